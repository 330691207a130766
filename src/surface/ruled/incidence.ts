/**
 * Intersects a ruled surface B(t) + s·V(t) with a line, and measures its distance from a point. Only the part of the
 * surface with s and t in [0, 1] counts.
 */

import type { RuledSurface } from "../../geometry/ph/ruled.js";
import { combine, derivative, evaluate, type Polynomial, product, roots } from "../../geometry/primitives/bernstein.js";
import { clamp } from "../../geometry/primitives/point.js";
import {
  addScaled,
  cross3,
  dot3,
  length3,
  perpendicularTo,
  subtract3,
  unit3,
  type Vec3,
  vec3From,
} from "../../geometry/primitives/vec3.js";

const componentsAlong = (points: readonly Vec3[], direction: Vec3): Polynomial => points.map((p) => dot3(p, direction));
const coordinates = (points: readonly Vec3[]): Polynomial[] => [0, 1, 2].map((axis) => points.map((p) => p[axis]));
const valueAt = (points: readonly Vec3[], t: number): Vec3 =>
  vec3From((axis) => evaluate(coordinates(points)[axis], t));

const dotOf = (a: readonly Polynomial[], b: readonly Polynomial[]): Polynomial =>
  a.map((p, i) => product(p, b[i])).reduce((sum, p) => combine(1, sum, 1, p));

/**
 * Returns the points where the segment from `from` to `to` passes through the surface. In coordinates whose x axis is
 * the segment, they lie at the roots of By·Vz − Bz·Vy.
 */
export function meetingsWithLine({ base, rulings }: RuledSurface, from: Vec3, to: Vec3): Vec3[] {
  const direction = subtract3(to, from);
  const y = perpendicularTo(direction);
  const z = cross3(unit3(direction), y);
  const relative = base.map((p) => subtract3(p, from));
  const [by, bz, vy, vz] = [
    componentsAlong(relative, y),
    componentsAlong(relative, z),
    componentsAlong(rulings, y),
    componentsAlong(rulings, z),
  ];
  return roots(combine(1, product(by, vz), -1, product(bz, vy))).flatMap((t) => {
    const [p, q, u, v] = [by, bz, vy, vz].map((polynomial) => evaluate(polynomial, t));
    const s = -(p * u + q * v) / (u * u + v * v);
    const at = addScaled(valueAt(base, t), valueAt(rulings, t), s);
    const fraction = dot3(subtract3(at, from), direction) / dot3(direction, direction);
    return s >= 0 && s <= 1 && fraction >= 0 && fraction <= 1 ? [at] : [];
  });
}

/**
 * Returns the distance from `p` to the surface. With `p` moved to the origin, a ruling is at the distance |B × V|/|V|,
 * so `p` is on the surface where B × V = 0. The nearest point lies at a minimum of that quotient, or on one of the
 * surface's edges.
 */
export function distanceToSurface({ base, rulings }: RuledSurface, p: Vec3): number {
  const relative = base.map((q) => subtract3(q, p));
  const [b, v] = [coordinates(relative), coordinates(rulings)];
  const far = b.map((polynomial, axis) => combine(1, polynomial, 1, v[axis]));
  const squared = dotOf(v, v);
  const crossed = combine(1, product(dotOf(b, b), squared), -1, product(dotOf(b, v), dotOf(b, v)));
  const slopes = [
    combine(1, product(derivative(crossed), squared), -1, product(crossed, derivative(squared))),
    derivative(dotOf(b, b)),
    derivative(dotOf(far, far)),
  ];
  const distances = [0, 1, ...slopes.flatMap((slope) => roots(slope))].map((t) => {
    const [start, ruling] = [valueAt(relative, t), valueAt(rulings, t)];
    return length3(addScaled(start, ruling, clamp(-dot3(start, ruling) / dot3(ruling, ruling), 0, 1)));
  });
  return Math.min(...distances);
}
