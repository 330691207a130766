/** The ends of open outlines, and how they are paired. */

import { last, sumBy } from "../../core/collections.js";
import { type Curve, reverseCurve, toBezier } from "../../geometry/curves/curve.js";
import {
  distance,
  type Point,
  polylineLength,
  radians,
  subtract,
  unit,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { Outline } from "../drawing.js";
import { middleOf } from "./duplicate-curves.js";

/**
 * Ends within this many millimetres differ only by a file's rounding, so one is moved onto the other. Across a wider
 * gap, two lines are extended to their corner, and other curves get a line between them.
 */
export const ENDPOINT_TOLERANCE = 1e-4;

/** Two curves that turn by less than this angle where they meet are treated as one line that passes through. */
export const MAX_STRAIGHT_TURN = radians(20);

export class OutlineEnd {
  /** The other end of the same outline. */
  otherEnd: OutlineEnd = this;
  partner: OutlineEnd | undefined = undefined;
  /**
   * While this end is loose, `farEnd` is the opposite end of its chain, and `chainSize` is the total size of the
   * chain's outlines.
   */
  farEnd: OutlineEnd = this;
  chainSize: number;

  constructor(
    readonly outline: Outline,
    readonly at: Point,
    readonly isStart: boolean,
    /** The length of the outline's control polygon. */
    readonly size: number,
  ) {
    this.chainSize = size;
  }
}

export function endsOf(outline: Outline): OutlineEnd[] {
  const size = sumBy(outline.curves, (curve) =>
    polylineLength(curve.kind === "line" ? [curve.start, curve.end] : toBezier(curve).points),
  );
  const start = new OutlineEnd(outline, outline.curves[0].start, true, size);
  const end = new OutlineEnd(outline, last(outline.curves).end, false, size);
  start.otherEnd = start.farEnd = end;
  end.otherEnd = end.farEnd = start;
  return [start, end];
}

export function pairEnds(a: OutlineEnd, b: OutlineEnd): void {
  a.partner = b;
  b.partner = a;
}

/** Returns the outline's curves, running away from this end. */
export const curvesFrom = ({ outline: { curves }, isStart }: OutlineEnd): readonly Curve[] =>
  isStart ? curves : curves.map(reverseCurve).reverse();

/** Returns the first curve from this end that is longer than the endpoint tolerance. */
export function firstCurveOf(end: OutlineEnd): Curve {
  const { curves } = end.outline;
  const away = (i: number): Curve => (end.isStart ? curves[i] : reverseCurve(curves[curves.length - 1 - i]));
  const isLong = (curve: Curve): boolean => distance(curve.start, middleOf(curve)) > ENDPOINT_TOLERANCE;
  return away(
    Math.max(
      0,
      curves.findIndex((_, i) => isLong(away(i))),
    ),
  );
}

/** Returns the direction in which the outline leaves this end. */
export const tangentOf = (end: OutlineEnd): Vector => directionOf(firstCurveOf(end));

/** Returns the direction in which a curve starts. */
export function directionOf(curve: Curve): Vector {
  const { start, points } = toBezier(curve);
  return unit(subtract(points.find((p) => distance(p, start) > 0) ?? start, start));
}
