import { expect, test } from "vitest";
import { block, mill, revolvedMesh, sheet } from "../../support/models.js";
import { fromRectangle } from "../../support/stock.js";
import { BALL, FLAT, pathOf, rangeOf, SOLIDS, TOLERANCE } from "../../support/surface-paths.js";

test("in a V groove the ball runs once along the bottom", async () => {
  const groove = sheet((u, v) => [30 * u, 20 * v - 10, Math.abs(20 * v - 10) / 2 - 5], 1, 2);
  const program = await mill(groove, BALL, { op: "pencil" });
  expect(rangeOf(pathOf(program).map(([, y, z]) => Math.hypot(y, z + 7 - 2 * Math.hypot(1, 0.5))))[1]).toBeLessThan(
    TOLERANCE,
  );
  expect(program.operations[0]).toMatchObject({ cuts: 1, length: expect.closeTo(30, 0) });
  await expect(mill(groove, BALL, { op: "pencil", creaseAngle: 60 })).rejects.toThrow(/no crease of 60 degrees/);
});

test.each([BALL, FLAT])("%o goes round the foot of a wall, in one stroke", async (tool) => {
  const program = await mill([...block(0, 0, -6, 30, 30, -5), ...block(10, 10, -6, 20, 20, 0)], tool, {
    op: "pencil",
  });
  const errors = pathOf(program).map(([x, y, z]) => Math.hypot(fromRectangle(x, y, [10, 10, 20, 20]) - 2, z + 5));
  expect(rangeOf(errors)[1]).toBeLessThan(TOLERANCE);
  expect(program.operations[0]).toMatchObject({ cuts: 1, length: expect.closeTo(40 + 4 * Math.PI, 1) });
});

test("round a sphere in a floor, the ball runs on the circle where it touches both", async () => {
  const { triangles, facets } = SOLIDS.sphere;
  const program = await mill([...triangles, ...block(-15, -15, -20, 15, 15, -6)], BALL, { op: "pencil" });
  const errors = pathOf(program).map(([x, y, z]) => Math.hypot(Math.hypot(x, y) - Math.sqrt(12 ** 2 - 6 ** 2), z + 6));
  expect(rangeOf(errors)[1]).toBeLessThan(TOLERANCE + 2 * facets);
  expect(program.operations[0].length).toBeCloseTo(2 * Math.PI * Math.sqrt(108), 0);
});

test("the ball keeps to the foot of a wall whose facets lean a little each way", async () => {
  const corner = (u, v) => {
    const radius = 10 + 0.01 * Math.sin(2 * Math.PI * (37 * u + 1.3 * v));
    return [radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u), -5 * v];
  };
  const program = await mill([...sheet(corner, 90, 4), ...block(-11, -11, -6, 11, 11, -5)], BALL, { op: "pencil" });
  const inside = pathOf(program).filter(([x, y]) => Math.hypot(x, y) < 9);
  expect(rangeOf(inside.map(([, , z]) => z))).toEqual([-5, -5]);
});

test("the four valleys of a pit meet at its bottom", async () => {
  const pit = revolvedMesh((v) => [15 * v, 10 * v - 10], 1, 4);
  const program = await mill(pit, BALL, { op: "pencil" });
  const lean = Math.hypot(1, (10 * Math.SQRT2) / 15);
  expect(program.operations[0].depth).toBeCloseTo(12 - 2 * lean, 2);
  const path = pathOf(program).filter(([x, y]) => Math.hypot(x, y) < 12);
  expect(rangeOf(path.map(([x, y]) => Math.min(Math.abs(x), Math.abs(y))))[1]).toBeLessThan(TOLERANCE);
});
