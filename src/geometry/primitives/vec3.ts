/**
 * Points and vectors in space, as tuples. The position of a hot-wire cutter is such a tuple with a fourth value,
 * because each of its two towers has two axes.
 */

import { type Point, point } from "./point.js";

export type Vec3 = readonly [x: number, y: number, z: number, ...fourth: number[]];

export const ZERO: Vec3 = [0, 0, 0];

/** Returns p + factor·v. */
export function addScaled(p: Vec3, v: Vec3, factor: number): Vec3 {
  const x = p[0] + factor * v[0];
  const y = p[1] + factor * v[1];
  const z = p[2] + factor * v[2];
  return p.length + v.length === 6 ? [x, y, z] : [x, y, z, (p[3] ?? 0) + factor * (v[3] ?? 0)];
}

/** Builds a vector by calling `value` for each of three or four axes. */
export const vec3From = (value: (axis: number) => number, axes = 3): Vec3 =>
  axes > 3 ? [value(0), value(1), value(2), value(3)] : [value(0), value(1), value(2)];

export const subtract3 = (p: Vec3, q: Vec3): Vec3 => addScaled(p, q, -1);
export const scale3 = (v: Vec3, factor: number): Vec3 => addScaled(ZERO, v, factor);
export const lerp3 = (p: Vec3, q: Vec3, t: number): Vec3 => addScaled(p, subtract3(q, p), t);
export const dot3 = (a: Vec3, b: Vec3): number =>
  a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + (a.length > 3 && b.length > 3 ? a[3] * b[3] : 0);
export const length3 = (v: Vec3): number => Math.sqrt(dot3(v, v));
export const unit3 = (v: Vec3): Vec3 => scale3(v, 1 / length3(v));
export const toXY = (p: Vec3): Point => point(p[0], p[1]);

export function cross3(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Returns the angle between two vectors, in [0, π]. */
export const angleBetween3 = (a: Vec3, b: Vec3): number => Math.atan2(length3(cross3(a, b)), dot3(a, b));

/** Returns an arbitrary unit vector that is perpendicular to `v`. */
export const perpendicularTo = (v: Vec3): Vec3 =>
  unit3(cross3(v, Math.abs(v[0]) < Math.abs(v[1]) ? [1, 0, 0] : [0, 1, 0]));
