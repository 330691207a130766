/** Evaluates points, derivatives and normals. Beyond the edges of a net, its outermost patches are extrapolated. */

import { cross3, length3, scale3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { type Axis, middleOf, type Net, type Uv, widthOf } from "./net.js";

/** A point of a surface, with its first and second derivatives. */
export class Derivatives {
  constructor(
    readonly point: Vec3,
    readonly du: Vec3,
    readonly dv: Vec3,
    readonly duu: Vec3,
    readonly duv: Vec3,
    readonly dvv: Vec3,
  ) {}
}

export const MAX_NURBS_DEGREE = 32;

/** Returns the index of the span that contains `t`. A break belongs to the span that starts there. */
export function spanAt(breaks: readonly number[], t: number): number {
  let low = 0;
  let high = breaks.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (breaks[middle] <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Scratch space for each axis. It holds the value, first derivative and second derivative of each Bernstein polynomial,
 * from the latest call of `fillBasis`.
 */
const bases = [new Float64Array(3 * MAX_NURBS_DEGREE + 3), new Float64Array(3 * MAX_NURBS_DEGREE + 3)];

/** Computes the basis of one axis, and returns the index offset of the first control point that it applies to. */
function fillBasis(net: Net, axis: Axis, at: number): number {
  const breaks = net.breaks[axis];
  const span = spanAt(breaks, at);
  const rate = 1 / (breaks[span + 1] - breaks[span]);
  const t = (at - breaks[span]) / (breaks[span + 1] - breaks[span]);
  const basis = bases[axis];
  basis[0] = 1;
  basis[1] = basis[2] = 0;
  for (let degree = 1; degree <= net.degrees[axis]; degree++) {
    let carried = 0;
    let carriedSlope = 0;
    let carriedSecond = 0;
    for (let k = 0; k < 3 * degree; k += 3) {
      const value = basis[k];
      const slope = basis[k + 1];
      const second = basis[k + 2];
      basis[k] = carried + (1 - t) * value;
      basis[k + 1] = carriedSlope + (1 - t) * slope - rate * value;
      basis[k + 2] = carriedSecond + (1 - t) * second - 2 * rate * slope;
      carried = t * value;
      carriedSlope = t * slope + rate * value;
      carriedSecond = t * second + 2 * rate * slope;
    }
    basis[3 * degree] = carried;
    basis[3 * degree + 1] = carriedSlope;
    basis[3 * degree + 2] = carriedSecond;
  }
  return span * net.degrees[axis] * net.strides[axis];
}

/**
 * Scratch space for the homogeneous point and its five derivatives: four numbers each, in the order of `Derivatives`.
 */
const sums = new Float64Array(24);

export function derivativesAt(net: Net, uv: Uv): Derivatives {
  const first = fillBasis(net, 0, uv[0]) + fillBasis(net, 1, uv[1]);
  const { values, degrees, strides } = net;
  const inU = bases[0];
  const inV = bases[1];
  sums.fill(0);
  for (let i = 0; i <= degrees[0]; i++) {
    for (let k = 0; k < 4; k++) {
      let value = 0;
      let slope = 0;
      let second = 0;
      for (let j = 0, at = 4 * (first + i * strides[0]) + k; j <= degrees[1]; j++, at += 4) {
        value += inV[3 * j] * values[at];
        slope += inV[3 * j + 1] * values[at];
        second += inV[3 * j + 2] * values[at];
      }
      sums[k] += inU[3 * i] * value;
      sums[4 + k] += inU[3 * i + 1] * value;
      sums[8 + k] += inU[3 * i] * slope;
      sums[12 + k] += inU[3 * i + 2] * value;
      sums[16 + k] += inU[3 * i + 1] * slope;
      sums[20 + k] += inU[3 * i] * second;
    }
  }
  // Leibniz's rule on w·S, solved for each derivative of S in turn.
  const w = sums[3];
  for (let k = 0; k < 3; k++) {
    sums[k] /= w;
    sums[4 + k] = (sums[4 + k] - sums[7] * sums[k]) / w;
    sums[8 + k] = (sums[8 + k] - sums[11] * sums[k]) / w;
    sums[12 + k] = (sums[12 + k] - 2 * sums[7] * sums[4 + k] - sums[15] * sums[k]) / w;
    sums[16 + k] = (sums[16 + k] - sums[7] * sums[8 + k] - sums[11] * sums[4 + k] - sums[19] * sums[k]) / w;
    sums[20 + k] = (sums[20 + k] - 2 * sums[11] * sums[8 + k] - sums[23] * sums[k]) / w;
  }
  return new Derivatives(sumAt(0), sumAt(4), sumAt(8), sumAt(12), sumAt(16), sumAt(20));
}

const VEC3_TEMPLATE = [0.5, 0.5, 0.5];

/**
 * Copies a template rather than using an array literal. A few results live for a long time, and V8 would then allocate
 * every array from that literal in its old generation.
 */
function sumAt(at: number): Vec3 {
  const sum = VEC3_TEMPLATE.slice() as [number, number, number];
  for (let k = 0; k < 3; k++) sum[k] = sums[at + k];
  return sum;
}

/** Returns the point at these parameters, which are on the scale of the knots. */
export const pointAt = (net: Net, uv: Uv): Vec3 => derivativesAt(net, uv).point;

/**
 * The normal is lost in rounding if the tangents span an area below this fraction of the longer one's squared length.
 */
const MIN_AREA_RATIO = 1e-9;

/**
 * Fractions of the distance to the middle of the surface, tried in turn until there is a normal. The larger ones are
 * needed where several rows of control points coincide.
 */
const INSET_FRACTIONS = [0, 1e-8, 1e-6, 1e-4, 1e-2];

/**
 * Returns the unit vector along ∂u × ∂v. At a pole, it is taken from just inside the surface. Returns undefined where
 * the surface has collapsed to a curve.
 */
export function normalAt(net: Net, [u, v]: Uv): Vec3 | undefined {
  const middle = middleOf(net);
  const [width, height] = [widthOf(net, 0), widthOf(net, 1)];
  for (const fraction of INSET_FRACTIONS) {
    const { du, dv } = derivativesAt(net, [u + fraction * (middle[0] - u), v + fraction * (middle[1] - v)]);
    const normal = cross3(du, dv);
    const area = length3(normal);
    const longer = Math.max(length3(du) * width, length3(dv) * height);
    if (area * width * height > MIN_AREA_RATIO * longer * longer) return scale3(normal, 1 / area);
  }
  return undefined;
}
