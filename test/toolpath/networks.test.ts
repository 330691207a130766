import { expect, test } from "vitest";
import { burn, codesOf, layered, on, risksOf, route } from "../support/jobs.js";
import { disc, drawingOf, polyline, random, rectangle, seeds } from "../support/shapes.js";
import { burnsIn, countLooseBurns } from "../support/sheet.js";

const BOX = [-20, -20, 90, 90];
const lengthBurnt = ({ operations }) => operations[0].length;
const grid = [
  rectangle(0, 0, 60, 60),
  ...[20, 40].flatMap((at) => [polyline([at, 0], [at, 60]), polyline([0, at], [60, at])]),
  ...[10, 30, 50].flatMap((x) => [10, 30, 50].map((y) => disc(x, y, 3))),
];

test.each([
  ["a grid of common lines", grid],
  ["slots that cross a part's edge", [rectangle(5, 5, 60, 40), rectangle(4.5, 20, 25, 3), rectangle(40.5, 30, 25, 3)]],
  ["loops that cross", [disc(20, 20, 18), disc(40, 20, 18), disc(30, 36, 18), disc(30, 25, 2)]],
  [
    "an outline with a gap too small to hold",
    [polyline([0, 0], [50, 0], [50, 50], [0, 50], [0, 0.3]), disc(40, 40, 4)],
  ],
])("%s: nothing is burnt on a piece that has dropped", (_, contours) => {
  const program = burn(drawingOf(...contours), [{ op: "on" }], { stock: { thickness: 3 } });
  expect([countLooseBurns(program.gcode, BOX), risksOf(program)]).toEqual([0, []]);
});

test("the oracle does find burns on a loose piece", () => {
  const program = burn(layered({ a: grid[0], b: grid.slice(1) }), [on("a", { op: "on" }), on("b", { op: "on" })], {
    order: "listed",
  });
  expect(countLooseBurns(program.gcode, BOX)).toBeGreaterThan(9);
  expect(risksOf(program)).toEqual(["cuts-loose-piece"]);
});

test.each([...new Set([...seeds(10), 25, 147])])(
  "random lines and loops %i are burnt whole, once, and never on a loose piece",
  (seed) => {
    const rng = random(seed);
    const at = () => 10 * rng.whole(0, 5);
    const makers = [
      () => rectangle(at(), at(), 10 * rng.whole(1, 3), 10 * rng.whole(1, 3)),
      () => disc(at(), at(), rng.pick([3, 7, 12])),
    ];
    const drawing = drawingOf(...Array.from({ length: 8 }, () => rng.pick(makers)()));
    const program = burn(drawing, [{ op: "on" }], { stock: { thickness: 3 } });
    expect([countLooseBurns(program.gcode, BOX), risksOf(program), program.operations[0].unreached]).toEqual([
      0,
      [],
      [],
    ]);
    expect(lengthBurnt(program)).toBeCloseTo(
      lengthBurnt(burn(drawing, [{ op: "on" }], { stock: { hold: "tape" } })),
      1,
    );
  },
);

test("a part in a window is cut before it, and the window before its frame, although one operation cuts both parts", () => {
  const drawing = layered({ parts: [rectangle(0, 0, 70, 70), disc(35, 35, 10)], window: rectangle(10, 10, 50, 50) });
  const program = burn(drawing, [on("window", { op: "on" }), on("parts", { op: "on" })]);
  expect([program.operations.map(({ number }) => number), countLooseBurns(program.gcode, BOX)]).toEqual([[2, 1, 2], 0]);
});

test("an edge that two parts share is burnt once", () => {
  const tiles = [0, 30].flatMap((x) => [0, 20].map((y) => rectangle(x, y, 30, 20)));
  expect(lengthBurnt(burn(drawingOf(...tiles)))).toBeCloseTo(3 * 60 + 3 * 40, 3);
});

test("a router's through cuts on the line are ordered in the same way", () => {
  const program = route(drawingOf(...grid), [{ op: "on", depth: "through", stepDown: 6.2 }], { tool: { diameter: 1 } });
  expect(risksOf(program)).toEqual(["part-not-held"]);
});

test("lines are split only where a piece could drop", () => {
  const rings = drawingOf(disc(20, 20, 18), disc(40, 20, 18), disc(30, 36, 18));
  expect(codesOf(burn(rings))).toEqual(["paths-split"]);
  expect(burnsIn(burn(rings, [{ op: "on" }], { stock: { hold: "tape" } }).gcode, 1).length).toBeLessThanOrEqual(3);
});

test("a hatching is burnt from one side to the other", () => {
  const lines = Array.from({ length: 30 }, (_, i) => polyline([0, 0.3 * i], [40, 0.3 * i]));
  const rows = burnsIn(burn(drawingOf(...lines)).gcode, 10).map(([[, y]]) => y);
  expect(rows).toEqual(rows.toSorted((a, b) => a - b));
});

test("a speck is dropped with a note", () => {
  for (const op of ["on", "outside", "pocket"]) {
    const program = burn(drawingOf(rectangle(0, 0, 4, 3), disc(2, 1.5, 0.002)), [{ op }]);
    expect([program.verdict, codesOf(program)]).toEqual(["verified", ["speck-dropped"]]);
  }
  const layers = layered({ cut: rectangle(0, 0, 4, 3), mark: disc(2, 1.5, 0.002) });
  expect(codesOf(burn(layers, [on("mark", { op: "on" }), on("cut", { op: "on" })]))).toContain("speck-dropped");
});

test("a living hinge gets one note, and no advice to join its slits", () => {
  const slits = Array.from({ length: 64 }, (_, i) =>
    polyline([10 + 2.5 * (i >> 2), 3 + 14 * (i & 3)], [10 + 2.5 * (i >> 2), 15.5 + 14 * (i & 3)]),
  );
  const { warnings } = burn(drawingOf(rectangle(0, 0, 60, 60), ...slits));
  expect(warnings).toMatchObject([{ code: "gap-kept", severity: "note", message: expect.not.stringMatching(/join/) }]);
});
