/** NURBS surfaces. A definition is validated once, and the surface is then stored as rational Bézier patches. */

import { last } from "../../core/collections.js";
import { InputError, UnsafeError, within } from "../../core/errors.js";
import { MAX_COORDINATE } from "../../core/limits.js";
import { toBezier } from "../../geometry/curves/curve.js";
import { beziersOf } from "../../geometry/curves/spline.js";
import { point } from "../../geometry/primitives/point.js";
import { scale3, type Vec3, vec3From, ZERO } from "../../geometry/primitives/vec3.js";
import { MAX_NURBS_DEGREE } from "./evaluate.js";
import {
  AXES,
  controlPoints,
  cornerIndices,
  halvesOf,
  heightsOf,
  maxOverRows,
  minMaxOf,
  Net,
  type PerAxis,
} from "./net.js";

/** A NURBS surface, parametrised by its knots. `evaluate.ts` computes its points. Any part of one has the same type. */
export type Nurbs = Net;

/** A NURBS surface in its usual form: degrees, knots, control points and weights. */
export interface NurbsDefinition {
  readonly degrees: PerAxis<number>;
  /** Each list is non-decreasing, and has `degree + 1` more knots than there are points. It need not be clamped. */
  readonly knots: PerAxis<readonly number[]>;
  /** `points[i][j]` is the ith control point along u and the jth along v, not multiplied by its weight. */
  readonly points: readonly (readonly Vec3[])[];
  /** The weights have the same layout as the points. They all default to 1. */
  readonly weights?: readonly (readonly number[])[] | undefined;
}

/** Weights that differ by more than this factor squeeze a whole patch into a tiny range of its parameters. */
const MAX_WEIGHT_RATIO = 1e6;

/** A span shorter than this fraction of the largest knot contains too few floating-point values to be subdivided. */
const MIN_SPAN_RATIO = 1e-10;

/**
 * The maximum number of control points in all the patches of one surface. Each takes 32 bytes, and several times that
 * during processing.
 */
export const MAX_CONTROL_POINTS = 2e6;

/** Builds a surface. If the definition is invalid, it throws an `InputError` that names the fault. */
export function nurbs(definition: NurbsDefinition): Nurbs {
  const { degrees, knots, points } = definition;
  const weights = definition.weights ?? points.map((row) => row.map(() => 1));
  const counts = [points.length, points[0]?.length ?? 0];
  checkPoints(points, weights);
  const [us, vs] = AXES.map((axis) =>
    within(`along ${"uv"[axis]}`, () => breaksOf(degrees[axis], knots[axis], counts[axis])),
  );
  const size = (degrees[0] * (us.length - 1) + 1) * (degrees[1] * (vs.length - 1) + 1);
  if (size > MAX_CONTROL_POINTS) {
    throw new InputError(`its patches have ${size} control points, but the maximum is ${MAX_CONTROL_POINTS}`);
  }
  const maxWeight = minMaxOf(weights.flat())[1];
  const rows = points.map((row, i) =>
    toBezierForm(
      degrees[1],
      knots[1],
      row.map((at, j) => ({ at, weight: weights[i][j] / maxWeight })),
    ),
  );
  const values = new Float64Array(4 * size);
  for (const j of rows[0].keys()) {
    const column = rows.map((row) => row[j]);
    for (const [i, { at, weight }] of toBezierForm(degrees[0], knots[0], column).entries()) {
      values.set([...scale3(at, weight), weight], 4 * (i * rows[0].length + j));
    }
  }
  return new Net(degrees, [us, vs], values);
}

function checkPoints(points: NurbsDefinition["points"], weights: readonly (readonly number[])[]): void {
  if (weights.length !== points.length || weights.some((row, i) => row.length !== points[i].length)) {
    throw new InputError("there must be one weight for each point");
  }
  for (const [i, row] of points.entries()) {
    if (row.length !== points[0].length) {
      throw new InputError(`row ${i} has ${row.length} points, but row 0 has ${points[0].length}`);
    }
    for (const [j, at] of row.entries()) {
      const weight = weights[i][j];
      if (!(weight > 0 && weight < Infinity)) {
        throw new InputError(`point [${i}][${j}] has the weight ${weight}, and weights must be positive`);
      }
      if (!at.every((value) => Math.abs(value) <= MAX_COORDINATE)) {
        throw new InputError(
          `point [${i}][${j}] has a coordinate that is not a number, or is beyond ±${MAX_COORDINATE}`,
        );
      }
    }
  }
  const [minWeight, maxWeight] = minMaxOf(weights.flat());
  if (maxWeight > MAX_WEIGHT_RATIO * minWeight) {
    throw new InputError(
      `its weights run from ${minWeight} to ${maxWeight}, but may differ by at most a factor of ${MAX_WEIGHT_RATIO}`,
    );
  }
}

/** Validates the degree and the knots of one axis, and returns the distinct knots over which the surface is defined. */
function breaksOf(degree: number, knots: readonly number[], count: number): number[] {
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_NURBS_DEGREE) {
    throw new InputError(`the degree must be a whole number from 1 to ${MAX_NURBS_DEGREE}, not ${degree}`);
  }
  if (count <= degree) throw new InputError(`degree ${degree} needs at least ${degree + 1} points, not ${count}`);
  if (knots.length !== count + degree + 1) {
    throw new InputError(`${count} points of degree ${degree} need ${count + degree + 1} knots, not ${knots.length}`);
  }
  for (const [i, knot] of knots.entries()) {
    if (!(Math.abs(knot) <= MAX_COORDINATE))
      throw new InputError(`knot ${i} is not a number, or is beyond ±${MAX_COORDINATE}`);
    if (knot < knots[i - 1]) throw new InputError(`knot ${i} is ${knot}, less than the ${knots[i - 1]} before it`);
    if (knot > knots[degree] && knot < knots[count] && knot === knots[i + degree]) {
      throw new InputError(
        `the knot ${knot} is repeated more often than the degree, so the surface may have a gap there; split it into two surfaces`,
      );
    }
  }
  const breaks = [...new Set(knots.slice(degree, count + 1))];
  if (breaks.length < 2)
    throw new InputError(`knots ${degree} to ${count} are all equal, so the surface has no extent`);
  const minSpan = MIN_SPAN_RATIO * Math.max(-breaks[0], last(breaks), MIN_SPAN_RATIO);
  const crowded = breaks.findIndex((knot, i) => knot - breaks[i - 1] < minSpan);
  if (crowded > 0) {
    throw new InputError(
      `the knots ${breaks[crowded - 1]} and ${breaks[crowded]} are too close to tell apart; make them equal`,
    );
  }
  return breaks;
}

interface WeightedPoint {
  readonly at: Vec3;
  readonly weight: number;
}

/**
 * Returns the control points of a spline's Bézier spans, listing each joint once. The space curve is converted as two
 * plane curves, in XY and in XZ.
 */
function toBezierForm(degree: number, knots: readonly number[], controls: readonly WeightedPoint[]): WeightedPoint[] {
  const weights = controls.map(({ weight }) => weight);
  const [inXY, inXZ] = [1, 2].map((axis) =>
    beziersOf({ degree, knots, weights, points: controls.map(({ at }) => point(at[0], at[axis])) })[0].map(toBezier),
  );
  return inXY.flatMap((span, k) =>
    span.points
      .map(({ x, y }, i): WeightedPoint => ({ at: [x, y, inXZ[k].points[i].y], weight: span.weights[i] }))
      .slice(k === 0 ? 0 : 1),
  );
}

/** Returns the exact image of the surface under an affine map. */
export function mapNurbs(surface: Nurbs, map: (p: Vec3) => Vec3): Nurbs {
  const values = surface.values.slice();
  for (const [i, p] of controlPoints(surface).entries()) values.set(scale3(map(p), values[4 * i + 3]), 4 * i);
  return new Net(surface.degrees, surface.breaks, values);
}

/** The distance, in millimetres, by which the surface may extend beyond its computed bounds. */
const BOUNDS_TOLERANCE = 5e-7;

/** The worst case is a level ridge that runs across both axes, which needs some tens of thousands of halvings. */
const MAX_HALVINGS = 2e6;

/** Returns the minimum and maximum corners of the box around the surface itself, rather than its control points. */
export function boundsOfNurbs(surface: Nurbs): [Vec3, Vec3] {
  const extreme = (axis: number, sign: number): number =>
    sign *
    maxAlong(
      surface,
      vec3From((k) => (k === axis ? sign : 0)),
    );
  return [vec3From((axis) => extreme(axis, -1)), vec3From((axis) => extreme(axis, 1))];
}

/**
 * Finds the surface's maximum coordinate along `direction` by branch and bound. The corners of a part lie on the
 * surface, and no part extends further than its control points.
 */
function maxAlong(surface: Nurbs, direction: Vec3): number {
  let best = -Infinity;
  let halvings = 0;
  // The search is breadth first, so that no ridge is searched finely before a higher peak has been seen.
  for (let parts = [surface]; parts.length > 0; ) {
    const measured = parts.map((net) => ({ net, heights: heightsOf(net, ZERO, direction) }));
    for (const { net, heights } of measured) best = Math.max(best, ...cornerIndices(net).map((i) => heights[i]));
    parts = measured.flatMap(({ net, heights }) => {
      if (minMaxOf(heights)[1] <= best + BOUNDS_TOLERANCE) return [];
      if (++halvings > MAX_HALVINGS) throw new UnsafeError("could not compute the bounding box of a surface");
      const [u, v] = AXES.map((axis) =>
        maxOverRows(net, heights, axis, (row) => minMaxOf(row)[1] - Math.max(row[0], last(row))),
      );
      return halvesOf(net, u >= v ? 0 : 1);
    });
  }
  return best;
}
