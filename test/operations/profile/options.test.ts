import { expect, test } from "vitest";
import { cut, cutsIn, messagesOf, movesIn } from "../../support/programs.js";
import { disc, drawingOf, polygon, polyline, rectangle } from "../../support/shapes.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";

const square = (side) => drawingOf(rectangle(0, 0, side, side));

/** How far each lap runs from the sides of a square, in the order of cutting. */
const lapsOf = ({ gcode }, side) => [
  ...new Set(cutsIn(gcode).map(({ X, Y }) => Math.round(100 * fromRectangle(X, Y, [0, 0, side, side])) / 100)),
];

test("by default the tool ramps in, and never goes down faster than the plunge feed", () => {
  const descents = movesIn(cut(square(40), { depth: 3, plunge: 50, rampAngle: 10 }).gcode).filter(
    ({ Z, from }) => Z < 0 && Z < from.Z,
  );
  expect(descents.at(-1).Z).toBe(-3);
  for (const { X, Y, Z, F, from } of descents) {
    const [drop, run] = [from.Z - Z, Math.hypot(X - from.X, Y - from.Y)];
    expect(drop / run).toBeLessThan(Math.tan(Math.PI / 18) * 1.12);
    if (run > 5) expect((F * drop) / Math.hypot(drop, run)).toBeLessThan(50.5);
  }
});

test("a band inside a square lies between its margin and its width", () => {
  const laps = lapsOf(cut(square(30), { op: "inside", tool: 3, stockToLeave: 1, band: 7 }), 30);
  expect([laps[0], laps.at(-1), laps.length]).toEqual([-6.5, -2.5, 5]);
});

test("two passes side by side come in towards the part", () => {
  expect(lapsOf(cut(square(40), { sidePasses: 2, stepover: 4 }), 40)).toEqual([7, 3]);
});

test("without tabs, roughing leaves a skin that holds the part for its finishing pass", () => {
  const moves = cutsIn(cut(square(40), { depth: 3, stockToLeave: 1, finish: true }).gcode);
  const deepest = (away) =>
    Math.min(
      ...moves.filter(({ X, Y }) => Math.abs(fromRectangle(X, Y, [0, 0, 40, 40]) - away) < 0.01).map(({ Z }) => Z),
    );
  expect([deepest(4), deepest(3)]).toEqual([-2.5, -3]);
});

test.each(["dogbone", "t-bone"])("a %s takes the cutter's edge just to each corner of a hole", (corners) => {
  const program = cut(square(20), { op: "inside", corners });
  const heightAt = stockAfter(program, 0.05);
  for (const [x, y] of [
    [0, 0],
    [20, 0],
    [20, 20],
    [0, 20],
  ]) {
    expect(Math.min(...cutsIn(program.gcode).map(({ X, Y }) => Math.hypot(X - x, Y - y)))).toBeCloseTo(3, 2);
    expect(heightAt(x + Math.sign(10 - x) * 0.1, y + Math.sign(10 - y) * 0.1)).toBe(-1);
  }
  expect(messagesOf(program)).toEqual([]);
  expect(cutsIn(cut(square(20), { corners }).gcode)).toEqual(cutsIn(cut(square(20)).gcode));
});

test("the tool goes down away from the wall on a lead, which shrinks rather than gouge", () => {
  const entry = (program) => cutsIn(program.gcode)[0].from;
  const { X, Y } = entry(cut(square(40), { lead: 4 }));
  expect(fromRectangle(X, Y, [0, 0, 40, 40])).toBeCloseTo(7, 2);
  const tight = cut(drawingOf(rectangle(0, 0, 40, 11)), { op: "inside", lead: 4 });
  expect(fromRectangle(entry(tight).X, entry(tight).Y, [0, 0, 40, 11])).toBeCloseTo(-4, 2);
  expect(heightsOver(stockAfter(tight), [-4, -4, 44, 15], (x, y) => fromRectangle(x, y, [0, 0, 40, 11]) > 0.1)).toEqual(
    [0],
  );
  expect(messagesOf(cut(drawingOf(disc(0, 0, 3.2)), { op: "inside", lead: 4 }))).toEqual([
    expect.stringMatching(/no room for a lead/),
  ]);
});

test.each([
  ["left", 3, 1],
  ["right", -3, -1],
])("%s of an open path is cut on that side, climbing at each level", (op, y, heading) => {
  const moves = cutsIn(cut(drawingOf(polyline([0, 0], [40, 0])), { op, depth: 2, entry: "plunge" }).gcode);
  expect(moves.map(({ X, Y, Z, from }) => [X - from.X, Y, Z])).toEqual([
    [40 * heading, y, -1],
    [40 * heading, y, -2],
  ]);
});

test("a path may start in a T-bone, with the tool's centre on the wall", () => {
  const wedge = drawingOf(polygon([0, 0], [40, 0], [10, 25]));
  for (const direction of ["climb", "conventional"])
    expect(cut(wedge, { op: "inside", corners: "t-bone", direction }).operations[0].deviation).toBeLessThan(0.002);
});

test("a lead wider than the tool cuts no core loose", () => {
  const program = cut(square(40), { tool: 3, lead: 5, depth: 3 });
  const { X, Y } = cutsIn(program.gcode)[0].from;
  const { I, J } = cutsIn(program.gcode)[0];
  const [x, y] = [X + I, Y + J];
  expect(fromRectangle(x, y, [0, 0, 40, 40])).toBeCloseTo(6.5, 2);
  // From the lead's centre outwards the stock is whole.
  const isBeyond = (u, v) => fromRectangle(u, v, [0, 0, 40, 40]) > 6.5 && Math.hypot(u - x, v - y) < 3.3;
  const heightAt = stockAfter(program);
  expect(heightsOver(heightAt, [x - 4, y - 4, x + 4, y + 4], isBeyond)).toEqual([0]);
  expect(heightsOver(heightAt, [-12, -12, 52, 52], (u, v) => fromRectangle(u, v, [0, 0, 40, 40]) > 8.1)).toEqual([0]);
});

test.each([
  ["inside", "dogbone"],
  ["inside", "t-bone"],
  ["pocket", "dogbone"],
  ["pocket", "t-bone"],
])("%s with a %s reaches the corners of a slot that is just as wide as the tool", (op, corners) => {
  const program = cut(drawingOf(rectangle(0, 0, 40, 6)), { op, corners, depth: 2 });
  const heightAt = stockAfter(program, 0.05);
  expect(heightsOver(heightAt, [0.1, 0.1, 39.9, 5.9])).toEqual([-2]);
  expect(heightsOver(heightAt, [6, 6.1, 34, 8])).toEqual([0]);
  expect(messagesOf(program)).toEqual([]);
});

test("T-bones that meet through a finger are warned of, and those in one notch are not", () => {
  const comb = (finger) => {
    const notch = (x) => [
      [x, 0],
      [x, 20],
      [x + 30, 20],
      [x + 30, 0],
    ];
    return drawingOf(polygon([0, 0], ...notch(10), ...notch(40 + finger), [90, 0], [90, 40], [0, 40]));
  };
  const warningsWith = (finger) => messagesOf(cut(comb(finger), { corners: "t-bone" }));
  expect([warningsWith(5), warningsWith(7)]).toEqual([[expect.stringMatching(/breaks through a thin wall/)], []]);
});

test("when the stock to leave is what keeps the tool out, the error says so", () => {
  expect(() => cut(square(20), { op: "inside", stockToLeave: 8 })).toThrow(/with 8 mm of stock to leave, is too big/);
});

test("a cut beside an open path stops for another, though the tool just fits at the middle of the blocked stretch", () => {
  const hook = polyline([36, 32], [60, 32, 1], [60, 40], [36, 40]);
  const program = cut(drawingOf(hook, polyline([64, 24], [64, 56])), { op: "left", tool: 8 });
  const heightAt = stockAfter(program);
  expect([26, 31, 41, 48].map((y) => heightAt(63, y))).toEqual([-1, 0, 0, -1]);
});
