/** Finds where a closed path crosses itself by more than rounding can explain. */

import { sumBy } from "../core/collections.js";
import { boxOfChord } from "../geometry/primitives/box.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import { cross, distance, lerp, type Point, subtract } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { segmentsThrough } from "../geometry/spatial/polyline-index.js";

const sideOf = ({ start, end }: LineSegment, p: Point): number => cross(subtract(end, start), subtract(p, start));
const straddles = (a: LineSegment, { start, end }: LineSegment): boolean => sideOf(a, start) * sideOf(a, end) < 0;

/** Returns twice the loop's area divided by its perimeter. */
function meanWidthOf(loop: readonly Point[]): number {
  const sides = segmentsThrough(loop);
  return (
    Math.abs(sumBy(sides, (side) => sideOf(side, loop[0]))) / sumBy(sides, ({ start, end }) => distance(start, end))
  );
}

/**
 * Returns the index of a segment at which the path crosses itself, or undefined. A crossing divides the path into two
 * loops, and counts only if the mean width of both exceeds `tolerance`. The reason is that the two sides of a feather
 * edge may cross through rounding alone.
 */
export function findSelfIntersection(segments: readonly LineSegment[], tolerance: number): number | undefined {
  const isRealCrossing = (i: number, j: number): boolean => {
    const [before, after] = [segments[j].start, segments[j].end].map((p) => sideOf(segments[i], p));
    const crossing = lerp(segments[j].start, segments[j].end, before / (before - after));
    return [segments.slice(i, j), [...segments.slice(j), ...segments.slice(0, i)]].every(
      (loop) => meanWidthOf([crossing, ...loop.map(({ end }) => end), crossing]) > tolerance,
    );
  };
  const tree = new BoxTree(segments.map(boxOfChord));
  const found = segments.findIndex((segment, i) =>
    tree
      .overlapping(boxOfChord(segment))
      .some((j) => j > i && straddles(segment, segments[j]) && straddles(segments[j], segment) && isRealCrossing(i, j)),
  );
  return found < 0 ? undefined : found;
}
