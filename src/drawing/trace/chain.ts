/** The points of an edge as a chain without ends, each with how far a fitted curve may stray from it. Lengths are pixels. */

import type { Point } from "../../geometry/primitives/point.js";

export class Chain {
  readonly count: number;
  /** The tolerance at each point. It is tightened where the fitted curves would otherwise cross. */
  private readonly tolerances: Float64Array;

  constructor(
    readonly points: readonly Point[],
    readonly tolerance: number,
    /** The picture's blur rounds a sharp corner to about this radius. */
    readonly rounding: number,
  ) {
    this.count = points.length;
    this.tolerances = new Float64Array(this.count).fill(tolerance);
  }

  /** An index may run on round the loop, either way. */
  at(index: number): Point {
    return this.points[this.wrap(index)];
  }

  toleranceAt(index: number): number {
    return this.tolerances[this.wrap(index)];
  }

  /** The part of a run that is fitted. The points at its very ends are left out, since they may be a corner's rounding. */
  inner(first: number, last: number): [number, number] {
    const margin = Math.min(Math.round(this.rounding + 0.2), Math.floor((last - first - 1) / 2));
    return [first + margin, last - margin];
  }

  /** Multiplies the tolerance by `factor` at the points for which `isChosen` is true. */
  tighten(factor: number, isChosen: (p: Point) => boolean): void {
    for (const [i, p] of this.points.entries()) if (isChosen(p)) this.tolerances[i] *= factor;
  }

  private wrap(index: number): number {
    const { count } = this;
    return index >= 0 && index < count ? index : index - count * Math.floor(index / count);
  }
}
