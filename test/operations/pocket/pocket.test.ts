import { expect, test } from "vitest";
import { InputError } from "../../../src/index.js";
import { burn } from "../../support/jobs.js";
import { cut, cutsIn, messagesOf, movesIn } from "../../support/programs.js";
import { burnsIn } from "../../support/scans.js";
import { disc, drawingOf, gridDrawing, polygon, random, rectangle, seeds, svg } from "../../support/shapes.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";

const pocket = (drawing, operation?, job?) => cut(drawing, { op: "pocket", ...operation }, job);
const square = drawingOf(rectangle(0, 0, 40, 40));
const lengthOf = ({ operations }, i = 0) => operations[i].length;

test.each(["50%", "90%", "100%"])(
  "a 20 degree wedge is left with no reachable stock at a stepover of %s",
  (stepover) => {
    const half = Math.PI / 18;
    const rise = 80 * Math.tan(half);
    const heightAt = stockAfter(pocket(drawingOf(polygon([0, 0], [80, -rise], [80, rise])), { stepover }));
    const inside = (x, y) => Math.min(x * Math.sin(half) - Math.abs(y) * Math.cos(half), 80 - x);
    const isReachable = (x, y) => inside(x, y) > 0.1 && x > 3 / Math.sin(half) && (x < 76 || Math.abs(y) < 10);
    expect(heightsOver(heightAt, [0, -15, 82, 15], isReachable)).toEqual([-1]);
    expect(heightsOver(heightAt, [0, -15, 82, 15], (x, y) => inside(x, y) < -0.1)).toEqual([0]);
  },
);

test.each([3.1, 4, 5, 5.9, 6])("a stepover of %s leaves no pillar round an island", (stepover) => {
  const heightAt = stockAfter(pocket(drawingOf(disc(0, 0, 30), disc(8, 3, 5)), { stepover }));
  const isFloor = (x, y) => Math.hypot(x, y) < 29.9 && Math.hypot(x - 8, y - 3) > 5.1;
  expect(heightsOver(heightAt, [-30, -30, 30, 30], isFloor, 0.1)).toEqual([-1]);
});

test("a gap narrower than the tool is left and reported, and both its walls stand", () => {
  const program = pocket(drawingOf(rectangle(0, 0, 50, 40), rectangle(4, 10, 10, 20)));
  expect(heightsOver(stockAfter(program), [-1, 14, 13.9, 26])).toEqual([0]);
  expect(messagesOf(program)).toContainEqual(expect.stringMatching(/6 mm tool is too big/));
});

test("no link at depth comes within the tool's radius of a thin rib", () => {
  const program = pocket(drawingOf(rectangle(0, 0, 50, 40), rectangle(24.5, 10, 1, 20)), { depth: 2 });
  expect(heightsOver(stockAfter(program), [24.6, 10.1, 25.4, 29.9], undefined, 0.1)).toEqual([0]);
  const nearest = cutsIn(program.gcode)
    .filter(({ G }) => G === 1)
    .flatMap(({ from, X, Y }) =>
      Array.from({ length: 51 }, (_, i) =>
        fromRectangle(from.X + ((X - from.X) * i) / 50, from.Y + ((Y - from.Y) * i) / 50, [24.5, 10, 25.5, 30]),
      ),
    );
  expect(Math.min(...nearest)).toBeCloseTo(3, 2);
});

test("in a dumbbell no rapid moves sideways below the top of the stock, and both lobes are cleared", () => {
  const half = [
    [0, 0],
    [30, 0],
    [30, 11],
    [50, 11],
    [50, 0],
    [80, 0],
  ];
  const program = pocket(drawingOf(polygon(...half, ...half.map(([x, y]) => [80 - x, 30 - y]))), { depth: 2 });
  expect(movesIn(program.gcode).filter(({ G, Z, text }) => G === 0 && Z < 0 && /[XY]/.test(text))).toEqual([]);
  expect(heightsOver(stockAfter(program), [0.1, 11.1, 79.9, 18.9])).toEqual([-2]);
});

test("a plain pocket is entered once, by a helix in its middle, and cut without lifting", () => {
  const program = pocket(square, { depth: 3 });
  const descents = movesIn(program.gcode).filter(({ Z, from }) => Z < from.Z && Z < 0);
  expect(program.operations[0].cuts).toBe(1);
  expect(new Set(descents.map(({ G }) => G))).toEqual(new Set([3]));
  expect(Math.max(...descents.map(({ X, Y }) => Math.hypot(X - 20, Y - 20)))).toBeLessThan(3);
});

test("where there is no room for a helix, the tool ramps no steeper than asked", () => {
  const descents = cutsIn(pocket(drawingOf(rectangle(0, 0, 40, 6.5)), { rampAngle: 3 }).gcode).filter(
    ({ Z, from }) => Z < from.Z,
  );
  const slopes = descents.map(({ X, Y, Z, from }) => (from.Z - Z) / Math.hypot(X - from.X, Y - from.Y));
  expect(descents.at(-1).Z).toBe(-1);
  expect(Math.max(...slopes)).toBeCloseTo(Math.tan(Math.PI / 60), 2);
});

test("stock to leave stays on the walls, until a finishing pass takes it", () => {
  const [rough, finished] = [false, true].map((finish) => stockAfter(pocket(square, { stockToLeave: 1, finish })));
  expect([-0.1, 0.1, 0.9, 1.1].map((x) => [rough(x, 20), finished(x, 20)])).toEqual([
    [0, 0],
    [0, -1],
    [0, -1],
    [-1, -1],
  ]);
});

test("a rest pass cuts the corners and the gap that the large tool left, and little else", () => {
  const tools = { large: { diameter: 8 }, small: { diameter: 2 } };
  const operations = [
    { op: "pocket", tool: "large", depth: 2 },
    { op: "pocket", tool: "small", depth: 2, rest: true },
  ];
  const drawing = drawingOf(rectangle(0, 0, 60, 40), rectangle(6, 14, 10, 12));
  const program = cut(drawing, {}, { tools, operations });
  const isFloor = (x, y) => fromRectangle(x, y, [1, 1, 59, 39]) < 0.9 && fromRectangle(x, y, [6, 14, 16, 26]) > 0.1;
  expect(heightsOver(stockAfter(program), [0, 0, 60, 40], isFloor, 0.1)).toEqual([-2]);
  expect(lengthOf(program, 1)).toBeLessThan(lengthOf(pocket(drawing, { tool: 2, depth: 2 })) / 8);
});

test.each([
  [{ stepover: 7 }, /stepover is 7 mm.*diameter of 6 mm/],
  [{ rest: true }, /rest needs an earlier pocket/],
  [{ rest: 4 }, /needs a smaller tool/],
  [{ tabs: 2 }, /tabs.*not with pocket/],
  [{ finish: true }, /needs some stock to leave/],
])("%j is refused", (operation, message) => {
  expect(() => pocket(square, operation)).toThrow(message);
});

test.each(seeds(25))("pockets of tangent and tied shapes pass the verifier, seed %i", (seed) => {
  const rng = random(seed);
  const operation = { tool: rng.pick([0.5, 1, 2]), stepover: rng.pick(["40%", "50%", "75%", "100%"]) };
  try {
    expect(pocket(gridDrawing(rng), operation).operations[0].deviation).toBeLessThanOrEqual(0.01);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/nothing to cut/);
  }
});

test.each(seeds(12))("a rest pass finds corners too blunt to show between its probes, seed %i", (seed) => {
  const sides = 10 + seed;
  const corners = seeds(sides).map((i) => [
    30 * Math.cos((2 * Math.PI * i) / sides),
    30 * Math.sin((2 * Math.PI * i) / sides),
  ]);
  const { gcode } = pocket(drawingOf(polygon(...corners)), { rest: 7, entry: "plunge" });
  const nearest = corners.map(([x, y]) => Math.min(...cutsIn(gcode).map(({ X, Y }) => Math.hypot(X - x, Y - y))));
  expect(nearest).toEqual(corners.map(() => expect.closeTo(3 / Math.cos(Math.PI / sides), 2)));
});

test("a pocket with a ball end is warned of", () => {
  expect(pocket(square, {}, { tool: { diameter: 6, shape: "ball" } }).warnings.slice(0, 2)).toMatchObject([
    { code: "tapered-tool", message: expect.stringMatching(/stops 0.764 mm short of the outline/) },
    { code: "floor-ridges", message: expect.stringMatching(/ball tool leaves ridges/) },
  ]);
});

test.each([true, 6])("with rest %s, a pass below the roughing, or before it, is refused", (rest) => {
  const tools = { large: { diameter: 6 }, small: { diameter: 2 } };
  const [rough, fine] = [
    { op: "pocket", tool: "large", depth: 2 },
    { op: "pocket", tool: "small", depth: 2, rest },
  ];
  expect(() => cut(square, {}, { tools, operations: [rough, { ...fine, depth: 5 }] })).toThrow(/cannot go deeper/);
  expect(() => cut(square, {}, { tools, operations: [fine, rough] })).toThrow(/earlier pocket|listed after/);
});

test.each(["ramp", "plunge"])(
  "in a pocket 1 mm deep with entry by %s, no descent below the top is a rapid",
  (entry) => {
    const descents = movesIn(cut(drawingOf(rectangle(0, 0, 40, 30)), { op: "pocket", entry }).gcode).filter(
      ({ Z, from }) => Z < 0 && Z < from.Z,
    );
    expect([descents.at(-1).Z, descents.filter(({ G }) => G === 0)]).toEqual([-1, []]);
  },
);

const wells = await svg(`<rect id="a" width="30" height="30"/><rect id="b" x="40" width="30" height="30"/>`);
const twoTools = (...operations) =>
  cut(wells, {}, { tools: { large: { diameter: 8 }, small: { diameter: 2 } }, operations });
const roughing = { op: "pocket", tool: "large", depth: 5, stepDown: 5 };
const resting = { op: "pocket", tool: "small", stepDown: 5, rest: true };

test("a rest pass goes as deep as the pocket before it, and if it is told not to, the corners are still reported", () => {
  const corners = (program) => messagesOf(program).filter((text) => /8 mm tool leaves/.test(text)).length;
  const [whole, shallow] = [twoTools(roughing, resting), twoTools(roughing, { ...resting, depth: 2 })];
  expect([stockAfter(whole)(0.6, 99.4), corners(whole)]).toEqual([-5, 0]);
  expect([stockAfter(shallow)(0.6, 99.4), corners(shallow)]).toEqual([-2, 1]);
});

test.each([true, 8])("with rest %s, earlier pockets are matched by their outlines, not by their selections", (rest) => {
  const [a, b, both] = ["a", "b", ["b", "a"]].map((id) => ({ select: { id } }));
  const [rough, fine] = [
    { ...roughing, stockToLeave: 0.5 },
    { ...resting, rest },
  ];
  for (const operations of [
    [rough, { ...fine, ...both }],
    [rough, { ...fine, ...a }],
    [{ ...rough, ...a }, { ...roughing, ...b }, fine],
  ])
    expect(stockAfter(twoTools(...operations))(15, 99.8)).toBe(-5);
  expect(() => twoTools(rough, { ...fine, ...a, depth: 6 })).toThrow(/cannot go deeper/);
  expect(() => twoTools({ ...fine, ...a }, rough)).toThrow(/earlier pocket|listed after/);
});

test("a rest pass does not take an island for a pocket that has been roughed", async () => {
  const drawing = await svg(
    `<rect id="rim" width="60" height="60"/><rect id="island" x="20" y="20" width="20" height="20"/>`,
  );
  const tools = { large: { diameter: 8 }, small: { diameter: 2 } };
  const after = (...operations) => cut(drawing, {}, { tools, operations: [roughing, ...operations] });
  for (const id of ["rim", "island"])
    expect(() => after({ ...resting, select: { id } })).toThrow(/needs an earlier pocket/);
  const lowered = after({ ...roughing, select: { id: "island" }, depth: 2 }, resting);
  expect(stockAfter(lowered)(0.6, 99.4)).toBe(-5);
});

test.each(["rings", "raster"])(
  "a laser's pocket in %s burns nothing on the way from one pass to the next",
  (strategy) => {
    const operation = { op: "pocket", strategy, stepover: 0.8, passes: 2 };
    const diamond = polygon([0, 10], [10, 0], [20, 10], [10, 20]);
    const { gcode } = burn(drawingOf(diamond), [operation], { tool: { diameter: 1 } });
    const isAlongWall = ({ from, to }) => Math.abs(Math.abs(to.x - from.x) - Math.abs(to.y - from.y)) < 0.003;
    const isOnLap = ({ to }) => Math.abs(10 - Math.abs(to.x - 10) - Math.abs(to.y - 10) - Math.SQRT1_2) < 0.01;
    const isPass = (move) => (strategy === "rings" ? isAlongWall(move) : move.from.y === move.to.y || isOnLap(move));
    expect([burnsIn(gcode).length > 40, burnsIn(gcode).filter((move) => !isPass(move))]).toEqual([true, []]);
  },
);
