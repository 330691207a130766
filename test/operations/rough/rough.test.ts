import { expect, test } from "vitest";
import { block, mill, revolvedMesh, sampledDrop } from "../../support/models.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";
import { BALL, FLAT, levelsOf, pathOf, rangeOf, TOLERANCE } from "../../support/surface-paths.js";

test("roughing leaves the stock asked for on walls and floors, and no more where the tool fits", async () => {
  const steps = [...block(0, 0, -9, 40, 30, -7.3), ...block(10, 10, -8, 30, 20, -3.4), ...block(10, 10, -8, 15, 20, 0)];
  const program = await mill(steps, FLAT, { op: "rough", stepDown: 2, stockToLeave: 0.5 });
  expect(levelsOf(program)).toEqual([-1.45, -2.9, -4.85, -6.8]);
  const heightAt = stockAfter(program);
  const away = (x, y) => fromRectangle(x, y, [10, 10, 30, 20]);
  expect(heightsOver(heightAt, [0, 0, 40, 30], (x, y) => away(x, y) > 0.7)).toEqual([-6.8]);
  expect(heightsOver(heightAt, [15.7, 9.6, 30.3, 20.4])).toEqual([-2.9]);
  expect(heightsOver(heightAt, [9.7, 9.7, 15.3, 20.3])).toEqual([0]);
});

test.each([BALL, { diameter: 4, shape: "v", angle: 60 }])("%o does not gouge a thin spike", async (tool) => {
  const needle = revolvedMesh((v) => [0.05 * v, -1.9 - 2 * v], 1, 3).map((corners) =>
    corners.map(([x, y, z]) => [x + 10.3, y + 7.7, z]),
  );
  const model = [...block(0, 0, -5, 20, 20, -4), ...block(0, 0, -5, 1, 1, 0), ...needle];
  const path = pathOf(
    await mill(model, tool, { op: "rough", stepDown: 2, stockToLeave: 0, entry: "plunge" }, { arcs: false }),
    20,
  );
  expect(rangeOf(path.map(([x, y, z]) => z - sampledDrop(needle, tool, x, y, 1)))[0]).toBeGreaterThan(-TOLERANCE);
});
