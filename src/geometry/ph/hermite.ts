/** PH quintics through two points with given derivatives, and how well they follow other points. */

import type { Bezier } from "../curves/bezier.js";
import { isWithinMaxTurn, type Span, span } from "../curves/segment.js";
import { clamp, complexRoot, type Point, point, type Vector } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { PhCurve } from "./ph-curve.js";
import { quinticPose } from "./quintic.js";

/**
 * Returns the PH quintic with the given ends and derivatives, or undefined if it turns too far to be one span.
 *
 * Four quintics fit the data. In the chord's frame, the principal square roots give the fair one (Farouki and Neff,
 * 1995). In any frame, those are the roots on the same side as the square root of the chord.
 */
export function hermiteSpan(start: Point, leaving: Vector, end: Point, arriving: Vector): Span | undefined {
  const x = end.x - start.x;
  const y = end.y - start.y;
  if (!(leaving.x * x + leaving.y * y > 0 && arriving.x * x + arriving.y * y > 0)) return undefined;
  // A square root of the chord is parallel to the sum of the chord and a real number of the same magnitude.
  const length = Math.sqrt(x * x + y * y);
  const sideU = x >= 0 ? length + x : y;
  const sideV = x >= 0 ? y : length - x;
  const first = complexRoot(leaving);
  const second = complexRoot(arriving);
  const firstSign = first.x * sideU + first.y * sideV < 0 ? -1 : 1;
  const secondSign = second.x * sideU + second.y * sideV < 0 ? -1 : 1;
  const u0 = firstSign * first.x;
  const v0 = firstSign * first.y;
  const u2 = secondSign * second.x;
  const v2 = secondSign * second.y;
  const root = complexRoot(
    point(
      120 * x - 15 * (leaving.x + arriving.x) + 10 * (u0 * u2 - v0 * v2),
      120 * y - 15 * (leaving.y + arriving.y) + 10 * (u0 * v2 + v0 * u2),
    ),
  );
  const quarter = root.x * sideU + root.y * sideV < 0 ? -0.25 : 0.25;
  const u1 = quarter * root.x - 0.75 * (u0 + u2);
  const v1 = quarter * root.y - 0.75 * (v0 + v2);
  const piece = span(start, end, new PhCurve(start, [u0, u1, u2], [v0, v1, v2]), 0, 1, 0);
  return isWithinMaxTurn(piece) ? piece : undefined;
}

/**
 * The two middle basis functions of degree 5 sum to at most `MIDDLE_WEIGHT`. Each of the next two is at most
 * `OUTER_WEIGHT`.
 */
const MIDDLE_WEIGHT = 0.625;
const OUTER_WEIGHT = 0.41;

/**
 * Returns an upper bound on the distance, at equal parameters, between a Hermite span and a non-rational quadratic or
 * cubic with the same ends. It compares their control points in degree 5, and needs no samples.
 */
export function deviationBound({ curve: { u, v } }: Span, { points, start, end }: Bezier): number {
  const degree = points.length - 1;
  // These are the Bézier's derivatives at its ends, and the middle control vector of its hodograph when written as a
  // cubic.
  const ax = degree * (points[1].x - start.x);
  const ay = degree * (points[1].y - start.y);
  const cx = degree * (end.x - points[degree - 1].x);
  const cy = degree * (end.y - points[degree - 1].y);
  const bx = 3 * (end.x - start.x) - ax - cx;
  const by = 3 * (end.y - start.y) - ay - cy;
  // These are five times the differences between the two curves' control points 1 and 2, and 4 and 3.
  const x1 = u[0] * u[0] - v[0] * v[0] - ax;
  const y1 = 2 * u[0] * v[0] - ay;
  const x2 = x1 + u[0] * u[1] - v[0] * v[1] - (ax + bx) / 2;
  const y2 = y1 + u[0] * v[1] + v[0] * u[1] - (ay + by) / 2;
  const x4 = u[2] * u[2] - v[2] * v[2] - cx;
  const y4 = 2 * u[2] * v[2] - cy;
  const x3 = x4 + u[2] * u[1] - v[2] * v[1] - (cx + bx) / 2;
  const y3 = y4 + u[2] * v[1] + v[2] * u[1] - (cy + by) / 2;
  const middle = Math.sqrt(Math.max(x2 * x2 + y2 * y2, x3 * x3 + y3 * y3));
  const outer = Math.sqrt(Math.max(x1 * x1 + y1 * y1, x4 * x4 + y4 * y4));
  return (MIDDLE_WEIGHT * middle + 2 * OUTER_WEIGHT * outer) / 5;
}

const MAX_PROJECTION_STEPS = 3;

/** At most this fraction of the span may lie unchecked between the projections of two consecutive samples. */
const MAX_SAMPLE_GAP = 0.25;

const pose = blankPose();

/** True if the samples, taken in order along the original, are all within `tolerance` of a Hermite span and cover it. */
export function followsSamples(
  { curve: { start, u, v } }: Span,
  samples: readonly Point[],
  tolerance: number,
): boolean {
  let t = 0;
  let advance = 1 / (samples.length + 1);
  for (let i = 0; i < samples.length; i++) {
    const x = samples[i].x - start.x;
    const y = samples[i].y - start.y;
    const previous = t;
    t = Math.min(1, t + advance);
    for (let step = 0; ; step++) {
      quinticPose(u, v, t, pose);
      const missX = x - pose.x;
      const missY = y - pose.y;
      if (missX * missX + missY * missY <= tolerance * tolerance) break;
      if (step === MAX_PROJECTION_STEPS) return false;
      t = clamp(t + (missX * pose.tangentX + missY * pose.tangentY) / pose.speed, 0, 1);
    }
    advance = Math.max(0, t - previous);
    if (advance > MAX_SAMPLE_GAP) return false;
  }
  return 1 - t <= MAX_SAMPLE_GAP;
}
