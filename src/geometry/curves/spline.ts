/** NURBS curves, and cubic splines through points, as exact Béziers. */

import { last } from "../../core/collections.js";
import { along, distance, type Point, point, scale, subtract, unit, type Vector } from "../primitives/point.js";
import { bezier, fromHomogeneous } from "./bezier.js";
import type { Curve } from "./curve.js";

export interface NurbsCurve {
  readonly degree: number;
  readonly points: readonly Point[];
  readonly weights: readonly number[];
  /** The knots never decrease, and there are `degree + 1` more of them than points. They need not be clamped. */
  readonly knots: readonly number[];
}

/** Returns one run of Béziers, or several if a knot is repeated so often that the curve may jump. */
export function beziersOf({ degree, points, weights, knots }: NurbsCurve): Curve[][] {
  const coordinates = [points.map((p, i) => p.x * weights[i]), points.map((p, i) => p.y * weights[i]), weights];
  const runs: Curve[][] = [];
  for (let k = degree; k < points.length; k++) {
    if (knots[k] === knots[k + 1]) continue;
    // A knot span's i-th Bézier coefficient is its blossom with i arguments at the span's end and the rest at its
    // start.
    const [x, y, w] = coordinates.map((values) =>
      Array.from({ length: degree + 1 }, (_, i) => {
        const column = values.slice(k - degree, k + 1);
        for (let level = 1; level <= degree; level++) {
          const t = knots[level <= i ? k + 1 : k];
          for (let j = degree; j >= level; j--) {
            const low = knots[k - degree + j];
            const share = (t - low) / (knots[k + 1 + j - level] - low);
            column[j] = (1 - share) * column[j - 1] + share * column[j];
          }
        }
        return column[degree];
      }),
    );
    if (runs.length === 0 || knots[k - degree] === knots[k]) runs.push([]);
    last(runs).push(fromHomogeneous(x, y, w, last(runs).at(-1)?.end));
  }
  return runs;
}

/**
 * A closed spline is solved as an open one that wraps round by this many points at each end. A point's influence more
 * than halves with each point in between, so the two ends then agree to within rounding.
 */
const WRAP_POINTS = 60;

/**
 * Returns the C² cubic spline through the points, parameterized by chord length, as CAD programs draw it. An end with
 * no given direction has zero curvature. Neighbouring points must differ.
 */
export function splineThrough(points: readonly Point[], closed: boolean, leaving?: Vector, arriving?: Vector): Curve[] {
  if (closed) {
    const count = points.length;
    const wound = Array.from(
      { length: count + 1 + 2 * WRAP_POINTS },
      (_, i) => points[(i + WRAP_POINTS * (count - 1)) % count],
    );
    return splineThrough(wound, false).slice(WRAP_POINTS, WRAP_POINTS + count);
  }
  const chords = points
    .slice(1)
    .map((p, i) => ({ length: distance(p, points[i]), direction: unit(subtract(p, points[i])) }));
  // This builds row i of a tridiagonal system for the derivatives. Elimination leaves dᵢ + aboveᵢ·dᵢ₊₁ = sumᵢ.
  const rows: { above: number; sum: Vector }[] = [];
  for (const i of points.keys()) {
    const given = i === 0 ? leaving : i === chords.length ? arriving : undefined;
    const [before, after] = [chords[i - 1], chords[i]].map((chord) => ({
      weight: chord ? 1 / chord.length : 0,
      ...chord,
    }));
    const previous = rows[i - 1] ?? { above: 0, sum: point(0, 0) };
    const pivot = 2 * (before.weight + after.weight) - before.weight * previous.above;
    let sum = scale(previous.sum, -before.weight);
    for (const side of [before, after]) if (side.weight > 0) sum = along(sum, side.direction, 3 * side.weight);
    rows.push(given ? { above: 0, sum: unit(given) } : { above: after.weight / pivot, sum: scale(sum, 1 / pivot) });
  }
  const derivatives = rows.map(({ sum }) => sum);
  for (let i = rows.length - 2; i >= 0; i--) derivatives[i] = along(rows[i].sum, derivatives[i + 1], -rows[i].above);
  return chords.map(({ length }, i) =>
    bezier([
      points[i],
      along(points[i], derivatives[i], length / 3),
      along(points[i + 1], derivatives[i + 1], -length / 3),
      points[i + 1],
    ]),
  );
}
