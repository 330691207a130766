import { last } from "../collections.js";
import { combine, derivative, evaluate, type Polynomial, product, restrict, roots } from "./bernstein.js";
import { type Box, boxOf } from "./box.js";
import { distanceToChord, type Point, point } from "./point.js";

/** A rational Bézier curve of any degree, with positive weights. `start` and `end` are its outer points. */
export interface Bezier {
  readonly kind: "bezier";
  readonly start: Point;
  readonly end: Point;
  readonly points: readonly Point[];
  readonly weights: readonly number[];
}

export function bezier(points: readonly Point[], weights: readonly number[] = points.map(() => 1)): Bezier {
  return { kind: "bezier", start: points[0], end: last(points), points, weights };
}

/** The curve (x, y)/w, given ends to share with its neighbours. */
export function fromHomogeneous(x: Polynomial, y: Polynomial, w: Polynomial, start?: Point, end?: Point): Bezier {
  const points = w.map((weight, i) => point(x[i] / weight, y[i] / weight));
  return bezier([start ?? points[0], ...points.slice(1, -1), end ?? last(points)], w);
}

function homogeneous({ points, weights }: Bezier): [Polynomial, Polynomial] {
  return [points.map((p, i) => p.x * weights[i]), points.map((p, i) => p.y * weights[i])];
}

export function pointsOn(curve: Bezier, parameters: readonly number[]): Point[] {
  const [x, y] = homogeneous(curve);
  return parameters.map((t) => {
    const weight = evaluate(curve.weights, t);
    return point(evaluate(x, t) / weight, evaluate(y, t) / weight);
  });
}

export function halveBezier(curve: Bezier): [Bezier, Bezier] {
  const [x, y] = homogeneous(curve);
  const part = (from: number, to: number, start?: Point, end?: Point): Bezier =>
    fromHomogeneous(restrict(x, from, to), restrict(y, from, to), restrict(curve.weights, from, to), start, end);
  const first = part(0, 0.5, curve.start);
  return [first, part(0.5, 1, first.end, curve.end)];
}

/** The curve is no further than this from its chord. */
export function bulgeOf({ points, start, end }: Bezier): number {
  return Math.max(...points.map((p) => distanceToChord(p, start, end)));
}

/** The exact bounding box. */
export function bezierBox(curve: Bezier): Box {
  const { weights } = curve;
  const extremes = homogeneous(curve).flatMap((p) =>
    roots(combine(1, product(derivative(p), weights), -1, product(p, derivative(weights)))),
  );
  return boxOf([curve.start, curve.end, ...pointsOn(curve, extremes)]);
}
