import { expect, test } from "vitest";
import { block, mill, randomModel, revolvedMesh } from "../../support/models.js";
import { cutsIn } from "../../support/programs.js";
import { random } from "../../support/shapes.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";
import { FLAT, levelsOf, pathOf, rangeOf, TOLERANCE } from "../../support/surface-paths.js";

test.each([3, 8])("a plain box gets a closed loop at each level with a %s mm tool", async (diameter) => {
  const program = await mill(block(0, 0, 0, 40, 30, 10), { diameter }, { op: "waterline", stepDown: 2 });
  expect(levelsOf(program)).toEqual([-2, -4, -6, -8, -10]);
  expect(program.operations[0].length).toBeCloseTo(5 * (140 + Math.PI * diameter), 0);
  for (const gap of rangeOf(pathOf(program).map(([x, y]) => fromRectangle(x, y, [0, 0, 40, 30]))))
    expect(Math.abs(gap - diameter / 2)).toBeLessThan(TOLERANCE);
});

test("a pocket that is open on one side has its three walls traced at each level", async () => {
  const walls = [
    [0, 0, 10, 30],
    [30, 0, 40, 30],
    [10, 20, 30, 30],
  ];
  const model = [...walls.flatMap(([a, b, c, d]) => block(a, b, -10, c, d, 0)), ...block(10, 0, -10, 30, 20, -6)];
  const program = await mill(model, FLAT, { op: "waterline", stepDown: 2 });
  for (const z of [-2, -4, -6]) {
    const path = pathOf(program, 200).filter((p) => p[2] === z);
    for (const [x, y] of [
      [12, 5],
      [12, 18],
      [20, 18],
      [28, 18],
      [28, 5],
    ])
      expect(rangeOf(path.map((p) => Math.hypot(p[0] - x, p[1] - y)))[0], `${x} ${y} ${z}`).toBeLessThan(0.1);
  }
  expect(heightsOver(stockAfter(program), [10.1, 0.5, 13.9, 17.5])).toEqual([-6]);
});

test("the link from one boss to the next crosses no stock that the levels above have left", async () => {
  const bosses = [...block(-20, 0, -8, -10, 10, 0), ...block(1, 0, -8, 11, 10, 0)];
  const heightAt = stockAfter(await mill(bosses, FLAT, { op: "waterline", stepDown: 2 }));
  expect(heightsOver(heightAt, [-5.8, -4, -3.2, 14])).toEqual([0]);
});

test("the tool does not go through a gap slightly narrower than itself", async () => {
  const posts = [0, 7.99].flatMap((x) =>
    revolvedMesh(
      (v) =>
        [
          [0, 0],
          [2, 0],
          [2, -3],
        ][2 * v],
      2,
    ).map((corners) => corners.map((p) => [p[0] + x, p[1], p[2]])),
  );
  const path = pathOf(await mill(posts, FLAT, { op: "waterline", stepDown: 3 }, { tolerance: 0.002 }), 20);
  expect(rangeOf(path.map(([x, y]) => Math.min(Math.hypot(x, y), Math.hypot(x - 7.99, y))))[0]).toBeGreaterThan(3.9965);
  expect(rangeOf(path.map(([x]) => x))).toEqual([expect.closeTo(-4, 2), expect.closeTo(11.99, 2)]);
});

test("a loop that leaves the margin through a point just on it is not joined across the model", async () => {
  const operation = { op: "waterline", stepDown: 2, stockToLeave: 0.3, margin: 0, direction: "conventional" };
  const job = { tolerance: 0.002, origin: "lower-left" };
  const program = await mill(randomModel(random(1173)), { diameter: 3, shape: "ball" }, operation, job);
  expect(program.operations[0].deviation).toBeLessThanOrEqual(0.002);
  expect(rangeOf(pathOf(program).map(([, y]) => y))[1]).toBe(24);
});

test("climb has the wall on its right, and a margin keeps it off the outside", async () => {
  const cup = revolvedMesh(
    (v) =>
      [
        [0, -4],
        [8, -4],
        [8, 0],
        [12, 0],
        [12, -6],
      ][4 * v],
    4,
  );
  const areaOf = ({ gcode }) => cutsIn(gcode).reduce((sum, { from, X, Y }) => sum + (from.X * Y - from.Y * X) / 2, 0);
  const operation = { op: "waterline", depth: 2, stepDown: 2, margin: 0 };
  const tool = { diameter: 10 };
  expect(areaOf(await mill(cup, tool, operation))).toBeCloseTo(9 * Math.PI, 0);
  expect(areaOf(await mill(cup, tool, { ...operation, direction: "conventional" }))).toBeCloseTo(-9 * Math.PI, 0);
  const [, furthest] = rangeOf(
    pathOf(await mill(cup, FLAT, operation)).map(([x, y]) => Math.max(Math.abs(x), Math.abs(y))),
  );
  expect(furthest).toBeCloseTo(12, 3);
});
