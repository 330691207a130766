/**
 * A spatial index of polylines, with distance queries. The verifier measures with these alone, so that it shares none
 * of the curve arithmetic whose results it checks.
 */

import { sumBy } from "../../core/collections.js";
import { Box, boxOf } from "../primitives/box.js";
import type { LineSegment } from "../primitives/line-segment.js";
import { along, cross, leftNormal, lerp, type Point, point, subtract, unit } from "../primitives/point.js";
import { BoxTree } from "./box-tree.js";

export function segmentsThrough(points: readonly Point[]): LineSegment[] {
  return points.slice(1).map((end, i) => ({ start: points[i], end }));
}

/** Returns the point at the distance `by` to the left of a segment's midpoint. */
export function leftOf({ start, end }: LineSegment, by: number): Point {
  return along(lerp(start, end, 0.5), leftNormal(unit(subtract(end, start))), by);
}

/** Consecutive segments lie close together, so they are indexed in bundles of this many. */
const BUNDLE_SIZE = 8;

export class PolylineIndex {
  /** All the points, as x, y, x, y and so on. */
  private readonly coordinates: Float64Array;
  /** For each bundle, the indices in `coordinates` of its first and its last point. */
  private readonly firsts: number[] = [];
  private readonly lasts: number[] = [];
  private readonly tree: BoxTree;
  private lastHit = 0;

  constructor(polylines: readonly (readonly Point[])[]) {
    this.coordinates = new Float64Array(2 * sumBy(polylines, (points) => points.length));
    const boxes: Box[] = [];
    let at = 0;
    for (const points of polylines) {
      for (let first = 0; first < points.length - 1; first += BUNDLE_SIZE) {
        boxes.push(this.addBundle(points, first, Math.min(first + BUNDLE_SIZE, points.length - 1), at));
      }
      at += 2 * points.length;
    }
    this.tree = new BoxTree(boxes);
  }

  private addBundle(points: readonly Point[], first: number, last: number, at: number): Box {
    for (let i = first; i <= last; i++) {
      this.coordinates[at + 2 * i] = points[i].x;
      this.coordinates[at + 2 * i + 1] = points[i].y;
    }
    this.firsts.push(at + 2 * first);
    this.lasts.push(at + 2 * last);
    return boxOf(points.slice(first, last + 1));
  }

  /** True if any segment is within `maxDistance` of `p`. It is fastest when successive queries are close together. */
  isWithin(p: Point, maxDistance: number): boolean {
    if (this.firsts.length === 0) return false;
    if (this.isNear(this.lastHit, p, maxDistance)) return true;
    const found = this.tree.find(p, maxDistance, (bundle) => this.isNear(bundle, p, maxDistance));
    this.lastHit = found ?? this.lastHit;
    return found !== undefined;
  }

  private isNear(bundle: number, { x, y }: Point, maxDistance: number): boolean {
    const c = this.coordinates;
    for (let k = this.firsts[bundle]; k < this.lasts[bundle]; k += 2) {
      if (Math.sqrt(squaredDistance(x - c[k], y - c[k + 1], c[k + 2] - c[k], c[k + 3] - c[k + 1])) <= maxDistance)
        return true;
    }
    return false;
  }

  /**
   * Measures a polyline's distance from the indexed ones. `min` is the minimum over the whole polyline, and `max` is
   * the maximum over the midpoints and ends of its segments. Both are capped at `maxDistance`.
   */
  distanceRange(points: readonly Point[], maxDistance: number): { min: number; max: number } {
    const bundles = this.tree.overlapping(boxOf(points), maxDistance);
    if (bundles.length === 0) return { min: maxDistance, max: points.length > 1 ? maxDistance : 0 };
    let min = maxDistance;
    let max = 0;
    for (let k = 1; k < points.length; k++) {
      const start = points[k - 1];
      const end = points[k];
      const near = points.length > 2 ? this.tree.overlapping(boxOf([start, end]), maxDistance) : bundles;
      minSquared.fill(Infinity);
      for (let i = 0; i < near.length; i++) this.updateDistances(near[i], start, end, maxDistance);
      min = Math.min(min, Math.sqrt(minSquared[ANYWHERE]));
      max = Math.max(max, Math.min(maxDistance, Math.sqrt(Math.max(minSquared[AT_MIDDLE], minSquared[AT_END]))));
    }
    return { min, max };
  }

  /** Updates `minSquared` for one bundle. Unless two segments cross, they are nearest at an end of one of them. */
  private updateDistances(bundle: number, start: Point, end: Point, maxDistance: number): void {
    const c = this.coordinates;
    const dx = end.x - start.x;
    const dy = end.y - start.y;
    const cutoff = maxDistance + Math.sqrt(dx * dx + dy * dy) / 2;
    for (let k = this.firsts[bundle]; k < this.lasts[bundle]; k += 2) {
      // Relative to `start`, the bundle's segment runs from (x, y) to (x + u, y + v).
      const x = c[k] - start.x;
      const y = c[k + 1] - start.y;
      const u = c[k + 2] - c[k];
      const v = c[k + 3] - c[k + 1];
      const atMiddle = squaredDistance(dx / 2 - x, dy / 2 - y, u, v);
      if (atMiddle > cutoff * cutoff) continue;
      const atEnd = squaredDistance(dx - x, dy - y, u, v);
      const crosses =
        (dx * y - dy * x) * (dx * (y + v) - dy * (x + u)) < 0 && (v * x - u * y) * (u * (dy - y) - v * (dx - x)) < 0;
      minSquared[AT_MIDDLE] = Math.min(minSquared[AT_MIDDLE], atMiddle);
      minSquared[AT_END] = Math.min(minSquared[AT_END], atEnd);
      minSquared[ANYWHERE] = Math.min(
        crosses ? 0 : minSquared[ANYWHERE],
        atEnd,
        squaredDistance(-x, -y, u, v),
        squaredDistance(x, y, dx, dy),
        squaredDistance(x + u, y + v, dx, dy),
      );
    }
  }

  /** Returns the number of indexed segments that this segment crosses. */
  countCrossings({ start, end }: LineSegment): number {
    const c = this.coordinates;
    const isLeft = (p: Point, from: Point, to: Point): boolean => cross(subtract(to, from), subtract(p, from)) > 0;
    let count = 0;
    for (const bundle of this.tree.overlapping(boxOf([start, end]))) {
      for (let k = this.firsts[bundle]; k < this.lasts[bundle]; k += 2) {
        const [a, b] = [point(c[k], c[k + 1]), point(c[k + 2], c[k + 3])];
        if (isLeft(a, start, end) !== isLeft(b, start, end) && isLeft(start, a, b) !== isLeft(end, a, b)) count++;
      }
    }
    return count;
  }

  /** True if the point is inside by the even-odd rule. The polylines must form closed loops. */
  encloses({ x, y }: Point): boolean {
    const c = this.coordinates;
    let isInside = false;
    for (const bundle of this.tree.overlapping(new Box(x, y, x, Infinity))) {
      for (let k = this.firsts[bundle]; k < this.lasts[bundle]; k += 2) {
        const spans = c[k] > x !== c[k + 2] > x;
        if (spans && c[k + 1] + ((x - c[k]) / (c[k + 2] - c[k])) * (c[k + 3] - c[k + 1]) > y) isInside = !isInside;
      }
    }
    return isInside;
  }
}

/**
 * The minimum squared distances found so far for the segment being measured: from its midpoint, from its end, and from
 * anywhere on it.
 */
const minSquared = new Float64Array(3);
const [AT_MIDDLE, AT_END, ANYWHERE] = [0, 1, 2];

/** Returns the squared distance from the point (x, y) to the segment from the origin to (dx, dy). */
function squaredDistance(x: number, y: number, dx: number, dy: number): number {
  const projection = x * dx + y * dy;
  const lengthSquared = dx * dx + dy * dy;
  const t = projection <= 0 ? 0 : projection >= lengthSquared ? 1 : projection / lengthSquared;
  return (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
}
