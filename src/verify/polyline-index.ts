/**
 * Polylines with distance queries. The verifier measures with these alone, so that it shares none of the
 * curve arithmetic whose results it checks.
 */
import { sumBy } from "../core/collections.js";
import { Box, boxOf } from "../geometry/primitives/box.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import { along, cross, leftNormal, lerp, type Point, point, subtract, unit } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";

export function segmentsThrough(points: readonly Point[]): LineSegment[] {
  return points.slice(1).map((end, i) => ({ start: points[i], end }));
}

/** The point so far to the left of a stroke's middle. */
export function leftOf({ start, end }: LineSegment, by: number): Point {
  return along(lerp(start, end, 0.5), leftNormal(unit(subtract(end, start))), by);
}

/** Strokes that follow each other lie together, so they are indexed in bundles of this many. */
const BUNDLE = 8;

export class PolylineIndex {
  /** All the points, as x, y, x, y and so on. */
  private readonly coordinates: Float64Array;
  /** For each bundle, where its first and its last point are among those. */
  private readonly firsts: number[] = [];
  private readonly finals: number[] = [];
  private readonly tree: BoxTree;
  private recent = 0;

  constructor(polylines: readonly (readonly Point[])[]) {
    this.coordinates = new Float64Array(2 * sumBy(polylines, (points) => points.length));
    const boxes: Box[] = [];
    let at = 0;
    for (const points of polylines) {
      for (let first = 0; first < points.length - 1; first += BUNDLE) {
        boxes.push(this.addBundle(points, first, Math.min(first + BUNDLE, points.length - 1), at));
      }
      at += 2 * points.length;
    }
    this.tree = new BoxTree(boxes);
  }

  private addBundle(points: readonly Point[], first: number, final: number, at: number): Box {
    for (let i = first; i <= final; i++) {
      this.coordinates[at + 2 * i] = points[i].x;
      this.coordinates[at + 2 * i + 1] = points[i].y;
    }
    this.firsts.push(at + 2 * first);
    this.finals.push(at + 2 * final);
    return boxOf(points.slice(first, final + 1));
  }

  /** Quick when one query follows close on another. */
  isWithin(p: Point, reach: number): boolean {
    if (this.firsts.length === 0) return false;
    if (this.isNear(this.recent, p, reach)) return true;
    const found = this.tree.find(p, reach, (bundle) => this.isNear(bundle, p, reach));
    this.recent = found ?? this.recent;
    return found !== undefined;
  }

  private isNear(bundle: number, { x, y }: Point, reach: number): boolean {
    const c = this.coordinates;
    for (let k = this.firsts[bundle]; k < this.finals[bundle]; k += 2) {
      if (Math.sqrt(squaredDistance(x - c[k], y - c[k + 1], c[k + 2] - c[k], c[k + 3] - c[k + 1])) <= reach)
        return true;
    }
    return false;
  }

  /**
   * The least distance from anywhere on a polyline, and the greatest from the middles and ends of its strokes.
   * Neither exceeds `reach`.
   */
  rangeOf(points: readonly Point[], reach: number): { least: number; most: number } {
    const bundles = this.tree.overlapping(boxOf(points), reach);
    if (bundles.length === 0) return { least: reach, most: points.length > 1 ? reach : 0 };
    let least = reach;
    let most = 0;
    for (let k = 1; k < points.length; k++) {
      const start = points[k - 1];
      const end = points[k];
      const near = points.length > 2 ? this.tree.overlapping(boxOf([start, end]), reach) : bundles;
      gaps.fill(Infinity);
      for (let i = 0; i < near.length; i++) this.lowerGaps(near[i], start, end, reach);
      least = Math.min(least, Math.sqrt(gaps[ANYWHERE]));
      most = Math.max(most, Math.min(reach, Math.sqrt(Math.max(gaps[AT_MIDDLE], gaps[AT_END]))));
    }
    return { least, most };
  }

  /** Two strokes are nearest at an end of one of them, unless they cross. */
  private lowerGaps(bundle: number, start: Point, end: Point, reach: number): void {
    const c = this.coordinates;
    const dx = end.x - start.x;
    const dy = end.y - start.y;
    const beyond = reach + Math.sqrt(dx * dx + dy * dy) / 2;
    for (let k = this.firsts[bundle]; k < this.finals[bundle]; k += 2) {
      // From `start`, the bundle's stroke begins at (x, y), and from there it runs by (u, v).
      const x = c[k] - start.x;
      const y = c[k + 1] - start.y;
      const u = c[k + 2] - c[k];
      const v = c[k + 3] - c[k + 1];
      const atMiddle = squaredDistance(dx / 2 - x, dy / 2 - y, u, v);
      if (atMiddle > beyond * beyond) continue;
      const atEnd = squaredDistance(dx - x, dy - y, u, v);
      const crosses =
        (dx * y - dy * x) * (dx * (y + v) - dy * (x + u)) < 0 && (v * x - u * y) * (u * (dy - y) - v * (dx - x)) < 0;
      gaps[AT_MIDDLE] = Math.min(gaps[AT_MIDDLE], atMiddle);
      gaps[AT_END] = Math.min(gaps[AT_END], atEnd);
      gaps[ANYWHERE] = Math.min(
        crosses ? 0 : gaps[ANYWHERE],
        atEnd,
        squaredDistance(-x, -y, u, v),
        squaredDistance(x, y, dx, dy),
        squaredDistance(x + u, y + v, dx, dy),
      );
    }
  }

  /** How many of the strokes this one crosses. */
  crossingsOf({ start, end }: LineSegment): number {
    const c = this.coordinates;
    const isLeft = (p: Point, from: Point, to: Point): boolean => cross(subtract(to, from), subtract(p, from)) > 0;
    let count = 0;
    for (const bundle of this.tree.overlapping(boxOf([start, end]))) {
      for (let k = this.firsts[bundle]; k < this.finals[bundle]; k += 2) {
        const [a, b] = [point(c[k], c[k + 1]), point(c[k + 2], c[k + 3])];
        if (isLeft(a, start, end) !== isLeft(b, start, end) && isLeft(start, a, b) !== isLeft(end, a, b)) count++;
      }
    }
    return count;
  }

  /** The even-odd rule, for strokes that form loops. */
  encloses({ x, y }: Point): boolean {
    const c = this.coordinates;
    let isInside = false;
    for (const bundle of this.tree.overlapping(new Box(x, y, x, Infinity))) {
      for (let k = this.firsts[bundle]; k < this.finals[bundle]; k += 2) {
        const spans = c[k] > x !== c[k + 2] > x;
        if (spans && c[k + 1] + ((x - c[k]) / (c[k + 2] - c[k])) * (c[k + 3] - c[k + 1]) > y) isInside = !isInside;
      }
    }
    return isInside;
  }
}

/** The squares of the least distances so far from the stroke that is being measured: from three places on it. */
const gaps = new Float64Array(3);
const [AT_MIDDLE, AT_END, ANYWHERE] = [0, 1, 2];

/** From the point (x, y) to the stroke from the origin to (dx, dy). */
function squaredDistance(x: number, y: number, dx: number, dy: number): number {
  const reach = x * dx + y * dy;
  const whole = dx * dx + dy * dy;
  const t = reach <= 0 ? 0 : reach >= whole ? 1 : reach / whole;
  return (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
}
