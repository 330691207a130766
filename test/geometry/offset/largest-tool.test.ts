/** Checks the largest tool that `inspect` reports for each side of an outline. */

import { expect, test } from "vitest";
import { inspect } from "../../../src/index.js";
import { disc, drawingOf, polygon, rectangle, slot, svg } from "../../support/shapes.js";

const largest = (...contours) => inspect(drawingOf(...contours)).largestTool;
const about = (diameter) => expect.closeTo(diameter + 0.004, 2);

test("any tool goes round a convex part, and the inscribed circle limits the inside", () => {
  const { outside, inside } = largest(polygon([0, 0], [40, 0], [0, 30]));
  expect(outside).toEqual({ diameter: Infinity, at: undefined, sharpCorners: 0 });
  expect(inside).toMatchObject({ diameter: about(20), sharpCorners: 3 });
});

test("the smallest hole or slot limits the outside", () => {
  expect(largest(rectangle(0, 0, 60, 40), disc(10, 10, 2.5), slot(20, 20, 30, 6)).outside.diameter).toEqual(about(5));
  expect(largest(rectangle(0, 0, 60, 40), rectangle(10, 10, 30, 4)).outside).toMatchObject({
    diameter: about(4),
    sharpCorners: 4,
  });
});

test("the gap between two parts limits the outside, even from a point to a long edge", () => {
  const { diameter, at } = largest(rectangle(0, 0, 500, 10), polygon([123, 12], [140, 40], [110, 40])).outside;
  expect(diameter).toEqual(about(2));
  expect(at.x).toBeCloseTo(123, 1);
});

test("a fillet limits the tool to its own diameter", async () => {
  const { inside } = inspect(await svg('<rect width="60" height="40" rx="3"/>')).largestTool;
  expect(inside.diameter).toBeCloseTo(6, 1);
  expect(inside.sharpCorners).toBe(0);
});
