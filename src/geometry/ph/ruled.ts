/**
 * Ruled surfaces, their sections by planes, and the γ-map, whose level sections are a PH curve's offsets.
 * After C.-S. Chiang, "The Exact Representation for the Intersection of Ruled Surface with a Plane" (2008).
 */

import { combine, derivative, elevate, type Polynomial, product } from "../primitives/bernstein.js";
import type { Vec3 } from "../primitives/vec3.js";
import type { PhCurve } from "./ph-curve.js";

/**
 * The surface S(s, t) = B(t) + s·V(t), given by the control points of B and the control vectors of V. Their degrees may
 * differ.
 */
export interface RuledSurface {
  readonly base: readonly Vec3[];
  readonly rulings: readonly Vec3[];
}

/** The points p with normal·p + offset = 0. */
export interface Plane {
  readonly normal: Vec3;
  readonly offset: number;
}

/** The rational curve (x, y, z)/w. Weights may be zero or negative. At a root of w, the curve is at infinity. */
export interface HomogeneousCurve {
  readonly x: Polynomial;
  readonly y: Polynomial;
  readonly z: Polynomial;
  readonly w: Polynomial;
}

/** Returns the exact section ((N·V)·B − (N·B + D)·V)/(N·V). Its degree is the sum of the degrees of B and V. */
export function section({ base, rulings }: RuledSurface, { normal, offset }: Plane): HomogeneousCurve {
  const alongNormal = (p: Vec3): number => normal[0] * p[0] + normal[1] * p[1] + normal[2] * p[2];
  const rise = rulings.map(alongNormal);
  const height = base.map((p) => alongNormal(p) + offset);
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const coordinate = (p: Vec3): number => p[axis];
    return combine(1, product(rise, base.map(coordinate)), -1, product(height, rulings.map(coordinate)));
  });
  return { x, y, z, w: elevate(rise, x.length - 1) };
}

/** Returns the surface of the curve's left normals, each tilted up by 45°: V = (−y′, x′, σ). */
export function gammaMap(curve: PhCurve): RuledSurface {
  const dx = derivative(curve.x);
  const dy = derivative(curve.y);
  return {
    base: curve.controlPoints.map(({ x, y }) => [x, y, 0]),
    rulings: curve.speed.map((speed, i) => [-dy[i], dx[i], speed]),
  };
}

/**
 * Returns the untrimmed offset `distance` to the left of the curve, which is its γ-map cut by the plane z = distance.
 */
export function offsetSection(curve: PhCurve, distance: number): HomogeneousCurve {
  return section(gammaMap(curve), { normal: [0, 0, 1], offset: -distance });
}
