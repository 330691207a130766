import { expect, test } from "vitest";
import { generate, InputError, parseJob } from "../../../src/index.js";
import { cutsIn, cut as cutWith, grbl, messagesOf, movesIn } from "../../support/programs.js";
import {
  disc,
  drawingOf,
  gridDrawing,
  polygon,
  polyline,
  random,
  rectangle,
  seeds,
  slot,
  svg,
} from "../../support/shapes.js";

/** With plunge entries every cut is level, and each plunge marks the start of a path. */
const cut = (drawing, operation?, job?) => cutWith(drawing, { entry: "plunge", ...operation }, job);

const square = drawingOf(rectangle(0, 0, 40, 40));
const entries = (gcode) => movesIn(gcode).filter(({ from, Z }) => from.Z > 0 && Z < 0);
const turning = (moves) => Math.sign(moves.reduce((sum, { from, X, Y }) => sum + from.X * Y - from.Y * X, 0));
const extent = (moves, axis) => [
  Math.min(...moves.map((move) => move[axis])),
  Math.max(...moves.map((move) => move[axis])),
];

test.each([
  ["outside", [-3, 43]],
  ["inside", [3, 37]],
  ["on", [0, 40]],
])("%s keeps the tool where it should be", (op, range) => {
  expect(extent(cutsIn(cut(square, { op }).gcode), "X")).toEqual(range);
});

test("a program lifts first, waits for the spindle, and ends with the tool up and the spindle off", () => {
  const lines = cut(square, { rpm: 9000 }, { safeZ: 8 })
    .gcode.split("\n")
    .filter((line) => !line.startsWith("("));
  expect(lines.slice(0, 4)).toEqual(["G17 G21 G90 G94", "G0 Z8", "M3 S9000", "G4 P3"]);
  expect(lines.slice(-4)).toEqual(["G0 Z8", "M5", "M2", ""]);
});

test("depth passes are equal, no deeper than the step, and entered at the plunge feed", () => {
  const plunges = (options) => movesIn(cut(square, options).gcode).filter(({ from, Z }) => Z < 0 && Z < from.Z);
  expect(plunges({ depth: 5, stepDown: 2, plunge: 120 }).map(({ text }) => text)).toEqual([
    "G1 Z-1.667 F120",
    "G1 Z-3.333 F120",
    "G1 Z-5 F120",
  ]);
  expect(plunges({ depth: 2.1, stepDown: 0.7 })).toHaveLength(3);
});

test("climb goes clockwise round a part and counter-clockwise in a hole; conventional is the reverse", () => {
  const windingOf = (op, direction) => turning(cutsIn(cut(square, { op, direction }).gcode));
  expect([windingOf("outside", "climb"), windingOf("inside", "climb")]).toEqual([-1, 1]);
  expect([windingOf("outside", "conventional"), windingOf("inside", "conventional")]).toEqual([1, -1]);
});

test.each(["outside", "inside", "on"])("%s cuts what lies within an outline before the outline", (op) => {
  const nested = drawingOf(disc(0, 0, 40), disc(0, 0, 10), disc(0, 0, 30), disc(0, 0, 20));
  const radii = entries(cut(nested, { op, tool: 2 }).gcode).map(({ X, Y }) => Math.round(Math.hypot(X, Y) / 10));
  expect(radii).toEqual([1, 2, 3, 4]);
});

test("travel between cuts is at the safe height", () => {
  const rapids = movesIn(cut(drawingOf(disc(0, 0, 5), disc(30, 0, 5), disc(0, 30, 5))).gcode).filter(({ text }) =>
    /^G0 [XY]/.test(text),
  );
  expect(rapids.map(({ from, Z }) => [from.Z, Z])).toEqual(Array(3).fill([5, 5]));
});

test("a channel exactly as wide as the tool keeps its centre line", () => {
  const program = cut(drawingOf(rectangle(0, 0, 40, 40), rectangle(6, 15, 10, 10)), { op: "inside" });
  const alongChannel = cutsIn(program.gcode).filter(
    ({ from, X, Y }) => X === 3 && from.X === 3 && Math.abs(Y - from.Y) >= 10,
  );
  expect(alongChannel).toHaveLength(2);
  expect(program.operations[0].unreached.map(({ kind }) => kind)).toEqual(Array(4).fill("corner"));
});

test.each([
  ["square", rectangle(0, 0, 40, 6)],
  ["round", slot(0, 0, 40, 6)],
])("a %s-ended slot as wide as the tool gets one centre pass", (_, outline) => {
  const moves = cutsIn(cut(drawingOf(outline), { op: "inside" }).gcode);
  expect(moves.map(({ from, X, Y }) => [Math.abs(X - from.X), from.Y, Y])).toEqual([[34, 3, 3]]);
});

test("a slot that is too narrow is named in a warning, and the rest is cut", () => {
  const program = cut(drawingOf(rectangle(0, 0, 40, 5.9), disc(20, 30, 10)), { op: "inside" });
  expect(program.warnings).toMatchObject([
    {
      code: "hole-too-small",
      message: expect.stringMatching(/6 mm tool is too big.*slot of 40 x 5.9 mm/),
      at: { x: 20, y: 2.95 },
    },
  ]);
  expect(entries(program.gcode)).toHaveLength(1);
});

test("a notch that is too narrow is reported with its place", () => {
  const notched = polygon([0, 0], [40, 0], [40, 30], [22, 30], [22, 10], [18, 10], [18, 30], [0, 30]);
  const { warnings } = cut(drawingOf(notched));
  expect(warnings).toMatchObject([
    {
      code: "wall-not-reached",
      message: expect.stringContaining("narrow place"),
      at: { x: expect.closeTo(20, -1), y: expect.closeTo(10, -0.5) },
    },
  ]);
});

test("a 3.2 hole takes a 3 mm tool on a circle of 0.1, and a 2.9 hole is an error", () => {
  const moves = cutsIn(cut(drawingOf(disc(0, 0, 1.6)), { op: "inside", tool: 3 }).gcode);
  expect(moves.map(({ G, X, Y }) => [G, Math.hypot(X, Y)])).toEqual(Array(4).fill([3, 0.1]));
  const tooSmall = () => cut(drawingOf(disc(0, 0, 1.45)), { op: "inside", tool: 3 });
  expect(tooSmall).toThrow(InputError);
  expect(tooSmall).toThrow(/nothing to cut: the 3 mm tool is too big/);
});

test("a hole of just the tool's size is plunged", () => {
  const { gcode, warnings } = cut(drawingOf(disc(10, 10, 3)), { op: "inside" });
  expect([entries(gcode).map(({ X, Y }) => [X, Y]), cutsIn(gcode), warnings]).toEqual([[[10, 10]], [], []]);
});

test("a rounded rectangle is four lines and four arcs a lap", async () => {
  const moves = cutsIn(cut(await svg('<rect x="3.3" y="7" width="60" height="40" rx="5"/>')).gcode);
  expect(moves.map(({ G }) => G).sort()).toEqual([1, 1, 1, 1, 2, 2, 2, 2]);
});

test("a circle drawn as 2000 lines is cut as four arcs", () => {
  const corners = Array.from({ length: 2000 }, (_, i) =>
    [Math.cos, Math.sin].map((f) => Number((20 * f((i * Math.PI) / 1000)).toFixed(4))),
  );
  expect(cutsIn(cut(drawingOf(polygon(...corners))).gcode).map(({ G }) => G)).toEqual([2, 2, 2, 2]);
});

test("open paths are cut back and forth by `on`, and skipped with a warning by a profile", () => {
  const stroke = polyline([50, 0], [60, 0]);
  expect(cutsIn(cut(drawingOf(stroke), { op: "on", depth: 3 }).gcode).map(({ X, Z }) => [X, Z])).toEqual([
    [60, -1],
    [50, -2],
    [60, -3],
  ]);
  expect(cut(drawingOf(disc(0, 0, 9), stroke)).warnings).toMatchObject([
    { code: "open-path-skipped", message: expect.stringMatching(/skipped 1 open path/), at: { x: 50, y: 0 } },
  ]);
  expect(() => cut(drawingOf(stroke))).toThrow(
    expect.objectContaining({
      message: expect.stringMatching(/nothing to cut: the drawing has no closed outlines/),
      warnings: [expect.objectContaining({ code: "open-path-skipped", at: { x: 50, y: 0 } })],
    }),
  );
  expect(() => cut(drawingOf(), { op: "on" })).toThrow(/nothing to cut: the drawing has no outlines/);
});

test("with the feed held at the edge, the centre slows in a hole and speeds up round a boss", () => {
  const feeds = (op, feed, radius = 5) => [
    ...new Set(
      cutsIn(cut(drawingOf(disc(0, 0, radius)), { op, feed, feedAt: "edge" }).gcode).map(({ F }) => Math.round(F)),
    ),
  ];
  expect([feeds("inside", 1000), feeds("outside", 1000), feeds("outside", 4500, 20)]).toEqual([[400], [1600], [5000]]);
});

test.each([
  ["lower-left", [0, 20]],
  ["center", [-10, 10]],
  ["drawing", [30, 50]],
])("the origin %s places the drawing", (origin, range) => {
  expect(extent(cutsIn(cut(drawingOf(disc(40, 40, 10)), { op: "on" }, { origin }).gcode), "Y")).toEqual(range);
});

test.each([0.001, 0.01, 0.2])("a tolerance of %d is kept, and mostly used", async (tolerance) => {
  const [{ deviation }] = cut(await svg('<ellipse rx="50" ry="20"/>'), {}, { tolerance }).operations;
  expect(deviation).toBeLessThanOrEqual(tolerance);
  expect(deviation).toBeGreaterThan(tolerance / 2);
});

test("operations run in order, and the spindle is set again only when its speed changes", () => {
  const operations = [{ op: "on", depth: 0.5 }, { op: "inside" }, { op: "outside", rpm: 8000 }];
  const { gcode } = generate(parseJob({ drawing: "part.svg", operations }), square, grbl);
  expect(gcode.match(/^(\(Operation \d: \w+|M3.*)/gm)).toEqual([
    "(Operation 1: on",
    "M3 S12000",
    "(Operation 2: inside",
    "(Operation 3: outside",
    "M3 S8000",
  ]);
});

test("tangled shapes on a coarse grid always pass verification", () => {
  for (const seed of seeds(30)) {
    const rng = random(seed);
    const drawing = gridDrawing(rng);
    drawing.outlines.push(...drawingOf(rectangle(20, 0, 9, 9)).outlines);
    for (const op of ["outside", "inside", "on"]) {
      expect(
        cut(drawing, { op, tool: rng.pick([0, 0.2, 1, 2, 4]) }).operations[0].deviation,
        `seed ${seed}`,
      ).toBeLessThan(0.01);
    }
  }
});

test("a feed over the machine's limit and a depth past the flutes are warned of", () => {
  const tool = { diameter: 6, fluteLength: 4 };
  expect(messagesOf(cut(square, { feed: 9000, depth: 5 }, { tool }))).toEqual([
    expect.stringContaining("shank may rub"),
    expect.stringContaining("9000 mm/min is over the 5000"),
  ]);
});

test("a pass deeper than the flutes, or a depth well into the bed, is refused", () => {
  expect(() => cut(square, { depth: 5, stepDown: 5 }, { tool: { fluteLength: 4 } })).toThrow(/deeper than the flutes/);
  expect(() => cut(square, { depth: 9 }, { stock: { thickness: 6 } })).toThrow(/3 mm into the bed/);
});
