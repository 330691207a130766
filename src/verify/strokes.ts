/**
 * Plain straight strokes with distance queries. The verifier measures with these alone, so that it shares
 * none of the curve arithmetic whose results it checks.
 */
import { BoxTree, boxOf } from "../geometry/box.js";
import { along, cross, distanceToChord, leftNormal, lerp, type Point, subtract, unit } from "../geometry/point.js";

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

export class Strokes {
  private readonly tree: BoxTree;
  private recent = 0;

  constructor(private readonly strokes: readonly Stroke[]) {
    this.tree = new BoxTree(strokes.map(({ start, end }) => boxOf([start, end])));
  }

  /** Infinite if there are no strokes. */
  distanceTo(p: Point): number {
    let least = this.away(p, this.tree.nearest(p));
    for (const i of this.tree.around(p, least)) least = Math.min(least, this.away(p, i));
    return least;
  }

  /** Quick when one query follows close on another. */
  isWithin(p: Point, reach: number): boolean {
    const isNear = (i: number): boolean => this.away(p, i) <= reach;
    const found = [this.recent, this.recent + 1, this.recent - 1].find(isNear) ?? this.tree.nearest(p, reach, isNear);
    this.recent = found ?? this.recent;
    return found !== undefined;
  }

  /** The least distance from anywhere on a stroke, or `reach` if that is less. */
  clearanceOf({ start, end }: Stroke, reach: number): number {
    const side = (a: Point, b: Point, p: Point): number => cross(subtract(b, a), subtract(p, a));
    let least = reach;
    for (const i of this.tree.overlapping(boxOf([start, end]), reach)) {
      const { start: a, end: b } = this.strokes[i];
      if (side(start, end, a) * side(start, end, b) < 0 && side(a, b, start) * side(a, b, end) < 0) return 0;
      least = Math.min(
        least,
        distanceToChord(start, a, b),
        distanceToChord(end, a, b),
        distanceToChord(a, start, end),
        distanceToChord(b, start, end),
      );
    }
    return least;
  }

  /** The even-odd rule, for strokes that form loops. */
  encloses(p: Point): boolean {
    let isInside = false;
    for (const i of this.tree.overlapping({ minX: p.x, minY: p.y, maxX: p.x, maxY: Infinity })) {
      const { start, end } = this.strokes[i];
      const spans = start.x > p.x !== end.x > p.x;
      if (spans && start.y + ((p.x - start.x) / (end.x - start.x)) * (end.y - start.y) > p.y) isInside = !isInside;
    }
    return isInside;
  }

  private away(p: Point, index: number | undefined): number {
    const stroke: Stroke | undefined = this.strokes[index ?? -1];
    return stroke ? distanceToChord(p, stroke.start, stroke.end) : Infinity;
  }
}
