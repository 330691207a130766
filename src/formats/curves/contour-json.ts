/** Writes contours as JSON, without approximating their curves. */

import { type Contour, toBezier } from "../../geometry/curves/curve.js";
import type { Path } from "../../geometry/curves/path.js";

/** Rational Béziers end to end, with positive weights. */
export interface ContourJson {
  readonly closed: boolean;
  readonly pieces: readonly { readonly points: readonly [number, number][]; readonly weights: readonly number[] }[];
}

/** Returns the exact form of a drawn contour or of an offset. */
export function toContourJson(contour: Contour | Path): ContourJson {
  const beziers = ("curves" in contour ? contour.curves : contour.segments).map(toBezier);
  return {
    closed: contour.closed,
    pieces: beziers.map(({ points, weights }) => ({ points: points.map(({ x, y }) => [x, y]), weights })),
  };
}
