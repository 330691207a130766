/** Converts the splines of a DXF file, which are entities or the edges of hatches, to exact contours. */

import { last } from "../../core/collections.js";
import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { checkCurveCount } from "../../drawing/drawing.js";
import { type Contour, close } from "../../geometry/curves/curve.js";
import { beziersOf, splineThrough } from "../../geometry/curves/spline.js";
import { distance, type Point, point, type Vector } from "../../geometry/primitives/point.js";
import { toXY, ZERO } from "../../geometry/primitives/vec3.js";
import { type Frame, vectorIn } from "./frames.js";
import { DamagedRecord, type DxfRecord } from "./records.js";

const MAX_DEGREE = 25;

/** The format's own tolerance for knots. A knot that falls short of the one before by no more than this equals it. */
const KNOT_TOLERANCE = 1e-7;
/** A knot that exceeds the one before by no more than this share of the knots' size is the same but for rounding. */
const KNOT_NOISE = 1e-14;

function withEqualKnots(given: readonly number[]): number[] {
  const noise = KNOT_NOISE * Math.max(Math.abs(given[0]), Math.abs(last(given)));
  const knots = [given[0]];
  for (const knot of given.slice(1)) {
    const step = knot - last(knots);
    if (step < -Math.max(KNOT_TOLERANCE, noise)) throw new DamagedRecord("its knots are out of order");
    knots.push(step > noise ? knot : last(knots));
  }
  return knots;
}

/** The weights and the knots may be empty, if the file gives none. */
export function nurbsOf(
  degree: number,
  given: readonly Point[],
  givenWeights: readonly number[],
  givenKnots: readonly number[],
  isPeriodic: boolean,
): Contour[] {
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE)
    throw new DamagedRecord(`its degree is ${degree}, but must be a whole number from 1 to ${MAX_DEGREE}`);
  const count = given.length;
  checkCurveCount(count);
  let knots = givenKnots;
  let points = given;
  let weights = givenWeights.length > 0 ? givenWeights : given.map(() => 1);
  if (weights.length !== count) throw new DamagedRecord(`it has ${count} control points and ${weights.length} weights`);
  if (weights.some((weight) => weight <= 0)) throw new DamagedRecord("its weights must be positive");
  if (isPeriodic && (knots.length === 0 || knots.length === count + 1) && count > degree) {
    // Only one period is given, so its first points are repeated at the end.
    const period = knots.length > 0 ? knots : Array.from({ length: count + 1 }, (_, i) => i);
    const periodLength = last(period) - period[0];
    knots = [
      ...period.slice(count - degree, count).map((k) => k - periodLength),
      ...period,
      ...period.slice(1, degree + 1).map((k) => k + periodLength),
    ];
    points = [...given, ...given.slice(0, degree)];
    weights = [...weights, ...weights.slice(0, degree)];
  }
  if (count <= degree) throw new DamagedRecord(`${count} control points are too few for degree ${degree}`);
  if (knots.length === 0)
    knots = Array.from({ length: count + degree + 1 }, (_, i) => Math.min(Math.max(i, degree), count));
  if (knots.length !== points.length + degree + 1) {
    throw new DamagedRecord(
      `it has ${knots.length} knots, and ${count} control points of degree ${degree} need ${count + degree + 1}`,
    );
  }
  knots = withEqualKnots(knots);
  if (knots[degree] === knots[points.length]) throw new DamagedRecord("its knots leave it no length");
  // A closed spline ends where it starts, so it is closed later, when loose ends are joined.
  return beziersOf({ degree, points, weights, knots }).map((curves) => ({ closed: false, curves }));
}

export const fitPointWarning = (): Diagnostic =>
  warning(
    "fit-point-spline",
    "a spline that has only fit points is read as a chord-length cubic, which may differ slightly from the CAD program's curve",
  );

/** The record holds the directions at the ends, if there are any. */
export function fittedSplineOf(record: DxfRecord, given: readonly Point[], frame: Frame, closed: boolean): Contour[] {
  const [startTangent, endTangent] = [12, 13].map((code): Vector | undefined => {
    const direction = toXY(vectorIn(frame, record.point(code, ZERO)));
    return distance(direction, point(0, 0)) > 0 ? direction : undefined;
  });
  const points = given.filter((p, i) => (i === 0 && !closed) || distance(p, given[i - 1] ?? last(given)) > 0);
  if (points.length < 2) return [];
  checkCurveCount(points.length);
  const curves = splineThrough(points, closed, startTangent, endTangent);
  return [closed ? close(curves) : { closed, curves }];
}
