/** Points and vectors in space. The position of a hot-wire cutter is one too, with a fourth value: its towers have two each. */
import { type Point, point } from "./point.js";

export type Triple = readonly [x: number, y: number, z: number, ...fourth: number[]];

export const NOWHERE: Triple = [0, 0, 0];

/** p + factor·v */
export function mix(p: Triple, v: Triple, factor: number): Triple {
  const x = p[0] + factor * v[0];
  const y = p[1] + factor * v[1];
  const z = p[2] + factor * v[2];
  return p.length + v.length === 6 ? [x, y, z] : [x, y, z, (p[3] ?? 0) + factor * (v[3] ?? 0)];
}

/** A value for each of three or four axes. */
export const tripleOf = (value: (axis: number) => number, axes = 3): Triple =>
  axes > 3 ? [value(0), value(1), value(2), value(3)] : [value(0), value(1), value(2)];

export const minus = (p: Triple, q: Triple): Triple => mix(p, q, -1);
export const times = (v: Triple, factor: number): Triple => mix(NOWHERE, v, factor);
export const between = (p: Triple, q: Triple, t: number): Triple => mix(p, minus(q, p), t);
export const dotTriples = (a: Triple, b: Triple): number =>
  a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + (a.length > 3 && b.length > 3 ? a[3] * b[3] : 0);
export const lengthOfTriple = (v: Triple): number => Math.sqrt(dotTriples(v, v));
export const unitTriple = (v: Triple): Triple => times(v, 1 / lengthOfTriple(v));
export const fromAbove = (p: Triple): Point => point(p[0], p[1]);

export function crossTriples(a: Triple, b: Triple): Triple {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** In [0, π]. */
export const angleOfTriples = (a: Triple, b: Triple): number =>
  Math.atan2(lengthOfTriple(crossTriples(a, b)), dotTriples(a, b));

/** Some unit vector square to this one. */
export const squareTo = (v: Triple): Triple =>
  unitTriple(crossTriples(v, Math.abs(v[0]) < Math.abs(v[1]) ? [1, 0, 0] : [0, 1, 0]));
