/**
 * Polylines with distance queries. The verifier measures with these alone, so that it shares none of the
 * curve arithmetic whose results it checks.
 */
import { type Box, BoxTree, boxOf, boxOfChord } from "../geometry/box.js";
import { along, distance, leftNormal, lerp, type Point, subtract, unit } from "../geometry/point.js";

export interface Stroke {
  readonly start: Point;
  readonly end: Point;
}

export function strokesThrough(points: readonly Point[]): Stroke[] {
  return points.slice(1).map((end, i) => ({ start: points[i], end }));
}

/** The point so far to the left of a stroke's middle. */
export function leftOf({ start, end }: Stroke, by: number): Point {
  return along(lerp(start, end, 0.5), leftNormal(unit(subtract(end, start))), by);
}

/** Strokes that follow each other lie together, so they are indexed in bundles of this many. */
const BUNDLE = 8;

export class Strokes {
  /** Short polylines, each as x, y, x, y and so on. */
  private readonly bundles: Float64Array[] = [];
  private readonly tree: BoxTree;
  private recent = 0;

  constructor(polylines: Iterable<readonly Point[]>) {
    const boxes: Box[] = [];
    for (const points of polylines) {
      const coordinates = new Float64Array(2 * points.length);
      for (let i = 0; i < points.length; i++) {
        coordinates[2 * i] = points[i].x;
        coordinates[2 * i + 1] = points[i].y;
      }
      for (let first = 0; first < points.length - 1; first += BUNDLE) {
        boxes.push(boxOf(points.slice(first, first + BUNDLE + 1)));
        this.bundles.push(coordinates.subarray(2 * first, 2 * (first + BUNDLE + 1)));
      }
    }
    this.tree = new BoxTree(boxes);
  }

  /** Quick when one query follows close on another. */
  isWithin(p: Point, reach: number): boolean {
    if (this.bundles.length === 0) return false;
    if (distanceToBundle(p, this.bundles[this.recent]) <= reach) return true;
    const found = this.tree.around(p, reach).find((i) => distanceToBundle(p, this.bundles[i]) <= reach);
    this.recent = found ?? this.recent;
    return found !== undefined;
  }

  /**
   * The least distance from anywhere on a polyline, and the greatest from the middles and ends of its strokes.
   * Neither exceeds `reach`.
   */
  rangeOf(points: readonly Point[], reach: number): { least: number; most: number } {
    let least = reach;
    let most = 0;
    for (let k = 1; k < points.length; k++) {
      const start = points[k - 1];
      const end = points[k];
      const middle = lerp(start, end, 0.5);
      const half = distance(start, middle);
      let fromMiddle = reach;
      let fromEnd = reach;
      for (const i of this.tree.overlapping(boxOfChord({ start, end }), reach)) {
        const bundle = this.bundles[i];
        const away = distanceToBundle(middle, bundle);
        if (away - half > reach) continue;
        fromMiddle = Math.min(fromMiddle, away);
        fromEnd = Math.min(fromEnd, distanceToBundle(end, bundle));
        least = Math.min(least, k === 1 ? distanceToBundle(start, bundle) : least, approachOf(bundle, start, end));
      }
      least = Math.min(least, fromEnd);
      most = Math.max(most, fromMiddle, fromEnd);
    }
    return { least, most };
  }

  /** The even-odd rule, for strokes that form loops. */
  encloses({ x, y }: Point): boolean {
    let isInside = false;
    for (const i of this.tree.overlapping({ minX: x, minY: y, maxX: x, maxY: Infinity })) {
      const c = this.bundles[i];
      for (let k = 0; k < c.length - 2; k += 2) {
        const spans = c[k] > x !== c[k + 2] > x;
        if (spans && c[k + 1] + ((x - c[k]) / (c[k + 2] - c[k])) * (c[k + 3] - c[k + 1]) > y) isInside = !isInside;
      }
    }
    return isInside;
  }
}

/** From the point (x, y) to the stroke from the origin to (dx, dy). */
function squaredDistance(x: number, y: number, dx: number, dy: number): number {
  const reach = x * dx + y * dy;
  const whole = dx * dx + dy * dy;
  const t = reach <= 0 ? 0 : reach >= whole ? 1 : reach / whole;
  return (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
}

function distanceToBundle({ x, y }: Point, c: Float64Array): number {
  let least = Infinity;
  for (let k = 0; k < c.length - 2; k += 2) {
    least = Math.min(least, squaredDistance(x - c[k], y - c[k + 1], c[k + 2] - c[k], c[k + 3] - c[k + 1]));
  }
  return Math.sqrt(least);
}

/** How near a bundle's joints come to a stroke, or 0 if the two cross. */
function approachOf(c: Float64Array, start: Point, end: Point): number {
  const dx = end.x - start.x;
  const dy = end.y - start.y;
  let least = Infinity;
  let before = 0;
  for (let k = 0; k < c.length; k += 2) {
    const x = c[k] - start.x;
    const y = c[k + 1] - start.y;
    const side = dx * y - dy * x;
    if (side * before < 0) {
      const back = side / (side - before);
      const reach = (x + back * (c[k - 2] - c[k])) * dx + (y + back * (c[k - 1] - c[k + 1])) * dy;
      if (reach >= 0 && reach <= dx * dx + dy * dy) return 0;
    }
    before = side;
    least = Math.min(least, squaredDistance(x, y, dx, dy));
  }
  return Math.sqrt(least);
}
