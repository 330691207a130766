/** Points and vectors in space. */
import { type Point, point } from "./point.js";

export type Triple = readonly [x: number, y: number, z: number];

/** p + factor·v */
export const mix = (p: Triple, v: Triple, factor: number): Triple => [
  p[0] + factor * v[0],
  p[1] + factor * v[1],
  p[2] + factor * v[2],
];

export const lengthOfTriple = (v: Triple): number => Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
export const unitTriple = (v: Triple): Triple => mix([0, 0, 0], v, 1 / lengthOfTriple(v));
export const fromAbove = (p: Triple): Point => point(p[0], p[1]);

export function crossTriples(a: Triple, b: Triple): Triple {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
