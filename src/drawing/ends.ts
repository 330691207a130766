/** The ends of open outlines, and how they are paired. */
import { last, sumBy } from "../core/collections.js";
import { type Curve, reverseCurve, toBezier } from "../geometry/curves/curve.js";
import { lengthThrough, type Point } from "../geometry/primitives/point.js";
import type { Outline } from "./drawing.js";

/** Millimetres. Ends this close differ only by a file's rounding, so one is moved. Over a wider
 * gap, two lines run to their corner; other curves get a line between them.
 */
export const ROUNDING_GAP = 1e-4;

export class End {
  /** The other end of the same outline. */
  twin: End = this;
  partner: End | undefined = undefined;
  /** While this one is loose: the far end of the chain that it ends, and the sizes of that chain's outlines together. */
  far: End = this;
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

export function endsOf(outline: Outline): End[] {
  const size = sumBy(outline.curves, (curve) =>
    lengthThrough(curve.kind === "line" ? [curve.start, curve.end] : toBezier(curve).points),
  );
  const start = new End(outline, outline.curves[0].start, true, size);
  const end = new End(outline, last(outline.curves).end, false, size);
  start.twin = start.far = end;
  end.twin = end.far = start;
  return [start, end];
}

export function pair(a: End, b: End): void {
  a.partner = b;
  b.partner = a;
}

/** The outline's curves, running away from this end. */
export const curvesFrom = ({ outline: { curves }, isStart }: End): readonly Curve[] =>
  isStart ? curves : curves.map(reverseCurve).reverse();
