/** Test surfaces with closed forms, and an evaluator that shares no code with the one under test. */

import {
  addScaled,
  cross3,
  dot3,
  length3,
  subtract3,
  type Vec3,
  vec3From,
} from "../../src/geometry/primitives/vec3.js";
import { distanceToSegment } from "../../src/surface/nurbs/distance.js";
import { type Net, rangeOf, type Uv } from "../../src/surface/nurbs/net.js";
import { mapNurbs, type Nurbs, type NurbsDefinition, nurbs } from "../../src/surface/nurbs/nurbs.js";

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export const clamped = (degree: number, count: number): number[] =>
  range(count + degree + 1).map((i) => Math.max(0, Math.min(i, count) - degree) / (count - degree));

/** Evaluates a B-spline basis function by the Cox–de Boor recursion, straight from its definition. */
function basis(knots: readonly number[], i: number, degree: number, t: number): number {
  if (degree === 0) return Number(knots[i] <= t && t < knots[i + 1]);
  const rising = (t - knots[i]) / (knots[i + degree] - knots[i]);
  const falling = (knots[i + degree + 1] - t) / (knots[i + degree + 1] - knots[i + 1]);
  return (
    (Number.isFinite(rising) ? rising * basis(knots, i, degree - 1, t) : 0) +
    (Number.isFinite(falling) ? falling * basis(knots, i + 1, degree - 1, t) : 0)
  );
}

export function pointByDefinition({ degrees, knots, points, weights }: NurbsDefinition, [u, v]: Uv): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  let total = 0;
  for (const [i, row] of points.entries()) {
    for (const [j, p] of row.entries()) {
      const coefficient =
        basis(knots[0], i, degrees[0], u) * basis(knots[1], j, degrees[1], v) * (weights?.[i][j] ?? 1);
      sum = addScaled(sum, p, coefficient);
      total += coefficient;
    }
  }
  return vec3From((axis) => sum[axis] / total);
}

type Profile = readonly (readonly [radius: number, z: number, weight?: number])[];

const CIRCLE = range(9).map((i) => ({
  x: [1, 1, 0, -1, -1, -1, 0, 1, 1][i],
  y: [0, 1, 1, 1, 0, -1, -1, -1, 0][i],
  weight: i % 2 ? Math.SQRT1_2 : 1,
}));

const arcKnots = (arcs: number): number[] => [0, ...range(arcs + 1).flatMap((i) => [i / arcs, i / arcs]), 1];

/** Revolves a profile about the Z axis, with u going around it. The normal points outward where the profile rises. */
export const revolved = (profile: Profile, degree: number, knots = clamped(degree, profile.length)): Nurbs =>
  nurbs({
    degrees: [2, degree],
    knots: [arcKnots(4), knots],
    points: CIRCLE.map(({ x, y }) => profile.map(([radius, z]): Vec3 => [radius * x, radius * y, z])),
    weights: CIRCLE.map(({ weight }) => profile.map((p) => weight * (p[2] ?? 1))),
  });

export const sphere = (radius: number): Nurbs =>
  revolved(
    CIRCLE.slice(0, 5).map(({ x, y, weight }) => [radius * y, -radius * x, weight]),
    2,
    arcKnots(2),
  );

export const torus = (major: number, minor: number): Nurbs =>
  revolved(
    CIRCLE.map(({ x, y, weight }) => [major + minor * x, minor * y, weight]),
    2,
    arcKnots(4),
  );

export const cylinder = (radius: number, from: number, to: number): Nurbs =>
  revolved(
    [from, to].map((z) => [radius, z]),
    1,
  );

/** Returns a surface centred on the Z axis with its normal up. `height` gives the height of each control point. */
export function sheet(
  [width, depth]: readonly number[],
  [rows, columns]: readonly number[],
  degree: number,
  height: (i: number, j: number) => number,
): Nurbs {
  const knots = [clamped(degree, rows), clamped(degree, columns)] as const;
  // Control points at the Greville abscissae, the means of their knots, make x and y linear in u and v.
  const mean = (axis: number, i: number): number =>
    knots[axis].slice(i + 1, i + degree + 1).reduce((a, b) => a + b) / degree - 0.5;
  const points = range(rows).map((i) =>
    range(columns).map((j): Vec3 => [width * mean(0, i), depth * mean(1, j), height(i, j)]),
  );
  return nurbs({ degrees: [degree, degree], knots, points });
}

export const levelSquare = (size: number, z = 0): Nurbs => sheet([size, size], [2, 2], 1, () => z);

/** Returns the surface z = a·x² + b·y², for x and y within ±`half`. */
export const quadric = (a: number, b: number, half: number): Nurbs =>
  sheet([2 * half, 2 * half], [3, 3], 2, (i, j) => half * half * (a * (-1) ** i + b * (-1) ** j));

export const translated = (surface: Nurbs, by: Vec3): Nurbs => mapNurbs(surface, (p) => addScaled(p, by, 1));

/** Returns the rotation about a unit axis, by Rodrigues' formula. */
export const rotationAbout =
  (axis: Vec3, angle: number) =>
  (p: Vec3): Vec3 =>
    addScaled(
      addScaled(addScaled([0, 0, 0], p, Math.cos(angle)), cross3(axis, p), Math.sin(angle)),
      axis,
      dot3(axis, p) * (1 - Math.cos(angle)),
    );

export function randomParameters(surface: Net, random: () => number): Uv {
  const [[u0, u1], [v0, v1]] = [rangeOf(surface, 0), rangeOf(surface, 1)];
  return [u0 + random() * (u1 - u0), v0 + random() * (v1 - v0)];
}

export const trianglesOf = (mesh: Float64Array): Vec3[][] =>
  range(mesh.length / 9).map((i) => range(3).map((k) => vec3From((axis) => mesh[9 * i + 3 * k + axis])));

export function distanceToTriangle(p: Vec3, corners: readonly Vec3[]): number {
  const normal = cross3(subtract3(corners[1], corners[0]), subtract3(corners[2], corners[0]));
  const isOver = corners.every(
    (a, i) => dot3(cross3(subtract3(corners[(i + 1) % 3], a), subtract3(p, a)), normal) >= 0,
  );
  return isOver
    ? Math.abs(dot3(subtract3(p, corners[0]), normal)) / length3(normal)
    : Math.min(...corners.map((a, i) => distanceToSegment(p, a, corners[(i + 1) % 3])));
}
