import type { Box } from "../primitives/box.js";
import { point } from "../primitives/point.js";
import type { Path } from "./path.js";
import { line } from "./segment.js";

/** The sides of a box as a counter-clockwise loop, from its lower left corner. */
export function boxOutline({ minX, minY, maxX, maxY }: Box): Path {
  const corners = [point(minX, minY), point(maxX, minY), point(maxX, maxY), point(minX, maxY)];
  return { closed: true, segments: corners.map((corner, i) => line(corner, corners[(i + 1) % corners.length])) };
}
