/** Curves in space, and their Frenet frames. */

import { InputError } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { combine, derivative, evaluate, type Polynomial, product, roots } from "../../geometry/primitives/bernstein.js";
import { cross3, dot3, length3, unit3, type Vec3, vec3From } from "../../geometry/primitives/vec3.js";

/** Returns the point at a parameter from 0 to 1, followed by its first three derivatives. */
export type SpaceCurve = (t: number) => readonly Vec3[];

function derivativesOf(points: readonly Vec3[]): Polynomial[][] {
  const orders: Polynomial[][] = [[0, 1, 2].map((axis) => points.map((p) => p[axis]))];
  for (let order = 1; order <= 3; order++) orders.push(orders[order - 1].map((p) => derivative(p)));
  return orders;
}

export function spaceBezier(points: readonly Vec3[]): SpaceCurve {
  const orders = derivativesOf(points);
  return (t) => orders.map((order) => vec3From((axis) => evaluate(order[axis], t)));
}

/** Returns a helix about the z axis that rises by `pitch` in each turn. */
export function helix(radius: number, pitch: number, turns: number): SpaceCurve {
  const sweep = 2 * Math.PI * turns;
  return (t) =>
    [0, 1, 2, 3].map((order): Vec3 => {
      const angle = sweep * t + (order * Math.PI) / 2;
      const amplitude = radius * sweep ** order;
      return [amplitude * Math.cos(angle), amplitude * Math.sin(angle), pitch * turns * ([t, 1][order] ?? 0)];
    });
}

export interface Frame {
  readonly at: Vec3;
  readonly speed: number;
  readonly tangent: Vec3;
  readonly normal: Vec3;
  readonly binormal: Vec3;
  readonly curvature: number;
  readonly torsion: number;
}

/** Returns the Frenet frame at `t`. The curvature must not be zero there. */
export function frameAt(curve: SpaceCurve, t: number): Frame {
  const [at, first, second, third] = curve(t);
  const crossProduct = cross3(first, second);
  const [speed, tangent, binormal] = [length3(first), unit3(first), unit3(crossProduct)];
  const torsion = dot3(crossProduct, third) / dot3(crossProduct, crossProduct);
  return {
    at,
    speed,
    tangent,
    normal: cross3(binormal, tangent),
    binormal,
    curvature: length3(crossProduct) / speed ** 3,
    torsion,
  };
}

/** A curve has no usable frame where it turns more slowly than this, in radians per unit of the parameter. */
const MIN_TURN_RATE = 1e-6;

/** Throws if a Bézier curve lacks a Frenet frame anywhere: if it is straight, or has an inflection or a cusp. */
export function requireFrame(points: readonly Vec3[]): void {
  const [, first, second] = derivativesOf(points);
  const crossProduct = [0, 1, 2].map((axis) => {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    return combine(1, product(first[a], second[b]), -1, product(first[b], second[a]));
  });
  const squared = crossProduct.map((p) => product(p, p)).reduce((sum, p) => combine(1, sum, 1, p));
  const scale = Math.max(...first.flat().map((value) => value * value));
  const isFlat = (t: number): boolean =>
    Math.hypot(...crossProduct.map((p) => evaluate(p, t))) <= MIN_TURN_RATE * scale;
  if (squared.every((value) => Math.sqrt(Math.abs(value)) <= MIN_TURN_RATE * scale))
    throw new InputError(
      "the curve is straight, so it does not determine which way the strip faces; use a curve that bends",
    );
  const flat = [0, ...roots(derivative(squared)), 1].find(isFlat);
  if (flat !== undefined)
    throw new InputError(
      `the curve has an inflection at t = ${formatNumber(flat)}, where the strip's direction is undefined; end the curve before that point`,
    );
}
