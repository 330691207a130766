import { expect, test } from "vitest";
import { InProcessStock } from "../../src/setup/in-process-stock.js";
import { cutterFor } from "../../src/tooling/cutter.js";
import { straight, vertical } from "../../src/toolpath/toolpath.js";

const groove = (tool, z) => ({
  cutter: cutterFor({ angle: 90, ...tool }),
  cuts: [{ start: { x: 0, y: 0 }, moves: [vertical(z), straight({ x: 20, y: 0 }, z)] }],
});

test.each([
  [{ shape: "flat", diameter: 6 }, 3],
  [{ shape: "v", diameter: 6 }, 1],
  [{ shape: "ball", diameter: 6 }, Math.sqrt(5)],
])("1 mm above the floor of a groove, %j has removed %f mm to each side", (tool, radius) => {
  const stock = new InProcessStock({ box: undefined, thickness: undefined }, 0.1);
  expect(stock.hasStockAt({ x: 10, y: 0 }, -3)).toBe(true);
  stock.record(groove(tool, -4));
  expect([-0.01, 0.01].map((by) => stock.hasStockAt({ x: 10, y: radius + by }, -3))).toEqual([false, true]);
  expect(stock.hasStockAt({ x: 10, y: 0 }, -4)).toBe(true);
});

test("there is no stock beyond the blank, nor above a faced top", () => {
  const stock = new InProcessStock({ box: { minX: 0, minY: 0, maxX: 50, maxY: 50 }, thickness: 10 }, 0.1);
  stock.record({ ...groove({ shape: "flat", diameter: 1 }, -1), newTop: -1 });
  const at = (x, z) => stock.hasStockAt({ x, y: 25 }, z);
  expect([at(25, -2), at(51, -2), at(25, -0.5)]).toEqual([true, false, false]);
});
