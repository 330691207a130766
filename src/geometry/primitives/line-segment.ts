import type { Point } from "./point.js";

/** The straight line between two points, where no other kind of segment can occur. */
export interface LineSegment {
  readonly start: Point;
  readonly end: Point;
}
