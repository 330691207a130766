/** The ends of open outlines, and how they are paired. */

import { last, sumBy } from "../../core/collections.js";
import { type Curve, reverseCurve, toBezier } from "../../geometry/curves/curve.js";
import { type Point, polylineLength } from "../../geometry/primitives/point.js";
import type { Outline } from "../drawing.js";

/**
 * Ends within this many millimetres differ only by a file's rounding, so one is moved onto the other. Across a wider
 * gap, two lines are extended to their corner, and other curves get a line between them.
 */
export const ENDPOINT_TOLERANCE = 1e-4;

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
