/** Rational Bézier curves: evaluation, halving and bounds. */

import { emptyList, last } from "../../core/collections.js";
import { combine, derivative, evaluate, type Polynomial, product, restrict, roots } from "../primitives/bernstein.js";
import { type Box, boxOf } from "../primitives/box.js";
import { distanceToChord, lerp, type Point, point } from "../primitives/point.js";

/**
 * A rational Bézier curve of any degree, with positive weights. `start` and `end` are its first and last control
 * points.
 */
export class Bezier {
  readonly kind = "bezier";

  constructor(
    readonly start: Point,
    readonly end: Point,
    readonly points: readonly Point[],
    readonly weights: readonly number[],
  ) {}
}

export function bezier(points: readonly Point[], weights: readonly number[] = points.map(() => 1)): Bezier {
  return new Bezier(points[0], last(points), points, weights);
}

/** Returns the curve (x, y)/w. Pass `start` and `end` to share those points with its neighbours. */
export function fromHomogeneous(x: Polynomial, y: Polynomial, w: Polynomial, start?: Point, end?: Point): Bezier {
  const points = w.map((weight, i) => point(x[i] / weight, y[i] / weight));
  return bezier([start ?? points[0], ...points.slice(1, -1), end ?? last(points)], w);
}

function homogeneous({ points, weights }: Bezier): [Polynomial, Polynomial] {
  return [points.map((p, i) => p.x * weights[i]), points.map((p, i) => p.y * weights[i])];
}

/**
 * True for a quadratic or cubic with equal weights, which is therefore not rational. Nearly all drawn Béziers are of
 * this kind.
 */
export function isQuadraticOrCubic({ weights }: Bezier): boolean {
  const degree = weights.length - 1;
  const weight = weights[0];
  return (degree === 2 || degree === 3) && weights[1] === weight && weights[2] === weight && weights[degree] === weight;
}

function quadraticOrCubicPoint(points: readonly Point[], t: number): Point {
  const s = 1 - t;
  const a = points[0];
  const b = points[1];
  const c = points[2];
  if (points.length === 3)
    return point(s * s * a.x + 2 * s * t * b.x + t * t * c.x, s * s * a.y + 2 * s * t * b.y + t * t * c.y);
  const d = points[3];
  return point(
    s * s * (s * a.x + 3 * t * b.x) + t * t * (3 * s * c.x + t * d.x),
    s * s * (s * a.y + 3 * t * b.y) + t * t * (3 * s * c.y + t * d.y),
  );
}

export function pointsOn(curve: Bezier, parameters: readonly number[]): Point[] {
  if (isQuadraticOrCubic(curve)) {
    const points = emptyList<Point>();
    for (let i = 0; i < parameters.length; i++) points.push(quadraticOrCubicPoint(curve.points, parameters[i]));
    return points;
  }
  const [x, y] = homogeneous(curve);
  return parameters.map((t) => {
    const weight = evaluate(curve.weights, t);
    return point(evaluate(x, t) / weight, evaluate(y, t) / weight);
  });
}

const knownSteps: number[][] = [];

/** Returns the parameters strictly between 0 and 1 that divide that interval into `count` equal steps. */
export function equalSteps(count: number): readonly number[] {
  knownSteps[count] ??= Array.from({ length: count - 1 }, (_, i) => (i + 1) / count);
  return knownSteps[count];
}

export function halveBezier(curve: Bezier): [Bezier, Bezier] {
  const { points, weights, start, end } = curve;
  if (isQuadraticOrCubic(curve)) {
    const firstHandle = lerp(start, points[1], 0.5);
    const lastHandle = lerp(points[points.length - 2], end, 0.5);
    if (points.length === 3) {
      const joint = lerp(firstHandle, lastHandle, 0.5);
      return [bezier([start, firstHandle, joint], weights), bezier([joint, lastHandle, end], weights)];
    }
    const middle = lerp(points[1], points[2], 0.5);
    const before = lerp(firstHandle, middle, 0.5);
    const after = lerp(middle, lastHandle, 0.5);
    const joint = lerp(before, after, 0.5);
    return [bezier([start, firstHandle, before, joint], weights), bezier([joint, after, lastHandle, end], weights)];
  }
  const before = sliceBezier(curve, 0, 0.5, start);
  return [before, sliceBezier(curve, 0.5, 1, before.end, end)];
}

/** Returns the part between two parameters. Pass `start` and `end` to share those points with its neighbours. */
export function sliceBezier(curve: Bezier, from: number, to: number, start?: Point, end?: Point): Bezier {
  const [x, y] = homogeneous(curve);
  return fromHomogeneous(restrict(x, from, to), restrict(y, from, to), restrict(curve.weights, from, to), start, end);
}

/** Returns an upper bound on the distance between the curve and its chord. */
export function bulgeOf({ points, start, end }: Bezier): number {
  let bulge = 0;
  for (let i = 1; i < points.length - 1; i++) bulge = Math.max(bulge, distanceToChord(points[i], start, end));
  return bulge;
}

/** Returns the exact bounding box. */
export function bezierBox(curve: Bezier): Box {
  const { weights } = curve;
  const isRational = weights.some((weight) => weight !== weights[0]);
  const extremes = homogeneous(curve).flatMap((p) =>
    roots(
      isRational ? combine(1, product(derivative(p), weights), -1, product(p, derivative(weights))) : derivative(p),
    ),
  );
  return boxOf([curve.start, curve.end, ...pointsOn(curve, extremes)]);
}
