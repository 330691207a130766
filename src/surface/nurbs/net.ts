/**
 * The control net of a surface: a grid of rational Bézier patches that share their edges. The surface lies in the
 * convex hull of its control points, and subdivision makes them converge to it. Bounds, meshes, sections and
 * intersections all rely on those two facts.
 */

import { last } from "../../core/collections.js";
import { length3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";

/** 0 is u and 1 is v. */
export type Axis = 0 | 1;
export const AXES: readonly Axis[] = [0, 1];
export const otherAxis = (axis: Axis): Axis => (axis === 0 ? 1 : 0);

/** One value for u and one for v. */
export type PerAxis<T> = readonly [u: T, v: T];
export type Uv = PerAxis<number>;

/** Returns a pair with `along` at this axis and `across` at the other. */
export const orderByAxis = <T>(axis: Axis, along: T, across: T): PerAxis<T> =>
  axis === 0 ? [along, across] : [across, along];

export class Net {
  /** The number of control points along each axis. */
  readonly counts: PerAxis<number>;
  /** The difference in index between neighbouring control points along each axis. */
  readonly strides: PerAxis<number>;

  constructor(
    readonly degrees: PerAxis<number>,
    /** The parameters at which patches start and end, in increasing order. */
    readonly breaks: PerAxis<readonly number[]>,
    /** The homogeneous coordinates wx, wy, wz and w of each control point, with v varying fastest. */
    readonly values: Float64Array,
  ) {
    this.counts = [degrees[0] * (breaks[0].length - 1) + 1, degrees[1] * (breaks[1].length - 1) + 1];
    this.strides = [this.counts[1], 1];
  }
}

export const spanCount = (net: Net, axis: Axis): number => net.breaks[axis].length - 1;
export const isPatch = (net: Net): boolean => spanCount(net, 0) === 1 && spanCount(net, 1) === 1;
export const rangeOf = ({ breaks }: Net, axis: Axis): [number, number] => [breaks[axis][0], last(breaks[axis])];
export const widthOf = ({ breaks }: Net, axis: Axis): number => last(breaks[axis]) - breaks[axis][0];
export const middleOf = ({ breaks: [us, vs] }: Net): Uv => [(us[0] + last(us)) / 2, (vs[0] + last(vs)) / 2];

/** Returns the parameters of the four corners, counter-clockwise from the minimum u and v. */
export function cornersOf({ breaks: [us, vs] }: Net): Uv[] {
  return [
    [us[0], vs[0]],
    [last(us), vs[0]],
    [last(us), last(vs)],
    [us[0], last(vs)],
  ];
}

/** Returns the indices of the corner control points, in the order of `cornersOf`. */
export const cornerIndices = ({ counts: [rows, columns] }: Net): number[] => [
  0,
  (rows - 1) * columns,
  rows * columns - 1,
  columns - 1,
];

export function controlPoint({ values }: Net, index: number): Vec3 {
  const weight = values[4 * index + 3];
  return [values[4 * index] / weight, values[4 * index + 1] / weight, values[4 * index + 2] / weight];
}

export function controlPoints(net: Net): Vec3[] {
  const points: Vec3[] = [];
  for (let i = 0; i < net.values.length / 4; i++) points.push(controlPoint(net, i));
  return points;
}

/** Returns (p − origin)·direction for each control point p. */
export function heightsOf({ values }: Net, origin: Vec3, [x, y, z]: Vec3): number[] {
  const base = origin[0] * x + origin[1] * y + origin[2] * z;
  const heights: number[] = [];
  for (let i = 0; i < values.length; i += 4) {
    heights.push((values[i] * x + values[i + 1] * y + values[i + 2] * z) / values[i + 3] - base);
  }
  return heights;
}

/** Given a list with one item for each control point, returns the items of the `row`th row along the axis. */
export function rowOf<T>(net: Net, items: readonly T[], axis: Axis, row: number): T[] {
  const first = row * net.strides[otherAxis(axis)];
  const rowItems: T[] = [];
  for (let i = 0; i < net.counts[axis]; i++) rowItems.push(items[first + i * net.strides[axis]]);
  return rowItems;
}

/** Side k runs from corner k to the next, so the even ones run along u. */
export const SIDES = [0, 1, 2, 3] as const;

/** Returns the items along one side of the net, in order of increasing parameter. */
export function rowAlongSide<T>(net: Net, items: readonly T[], side: number): T[] {
  const axis = AXES[side % 2];
  return rowOf(net, items, axis, side === 1 || side === 2 ? net.counts[otherAxis(axis)] - 1 : 0);
}

/** Returns the maximum of `measure` over all the rows along the axis, or zero if that is greater. */
export function maxOverRows<T>(net: Net, items: readonly T[], axis: Axis, measure: (row: T[]) => number): number {
  let max = 0;
  for (let row = 0; row < net.counts[otherAxis(axis)]; row++) {
    max = Math.max(max, measure(rowOf(net, items, axis, row)));
  }
  return max;
}

/** Returns the axis that has the longest control polygon. */
export function longerAxis(net: Net): Axis {
  const points = controlPoints(net);
  const [u, v] = AXES.map((axis) =>
    maxOverRows(net, points, axis, (row) => row.slice(1).reduce((sum, p, i) => sum + distanceBetween(row[i], p), 0)),
  );
  return u >= v ? 0 : 1;
}

export function minMaxOf(numbers: readonly number[]): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] < min) min = numbers[i];
    if (numbers[i] > max) max = numbers[i];
  }
  return [min, max];
}

/** Returns the patches between the breaks with the indices `from` and `to`. */
export function sliceOf(net: Net, axis: Axis, from: number, to: number): Net {
  const breaks = orderByAxis(axis, net.breaks[axis].slice(from, to + 1), net.breaks[otherAxis(axis)]);
  const [rows, columns] = net.counts;
  const first = from * net.degrees[axis];
  const size = (to - from) * net.degrees[axis] + 1;
  if (axis === 0)
    return new Net(net.degrees, breaks, net.values.subarray(4 * first * columns, 4 * (first + size) * columns));
  const values = new Float64Array(4 * rows * size);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < 4 * size; k++) values[4 * i * size + k] = net.values[4 * (i * columns + first) + k];
  }
  return new Net(net.degrees, breaks, values);
}

/**
 * Returns the same surface with at least two spans along the axis. A single span is halved by de Casteljau's algorithm.
 */
export function splitSingleSpan(net: Net, axis: Axis): Net {
  if (spanCount(net, axis) > 1) return net;
  const across = otherAxis(axis);
  const degree = net.degrees[axis];
  const [from, to] = net.breaks[axis];
  const fine = new Net(
    net.degrees,
    orderByAxis(axis, [from, (from + to) / 2, to], net.breaks[across]),
    new Float64Array(4 * (2 * degree + 1) * net.counts[across]),
  );
  const { values } = fine;
  const step = 4 * fine.strides[axis];
  for (let row = 0; row < net.counts[across]; row++) {
    for (let k = 0; k < 4; k++) {
      const source = 4 * row * net.strides[across] + k;
      const target = 4 * row * fine.strides[across] + k;
      // The values start at the even indices, so each level of averages fits between those of the previous level.
      for (let i = 0; i <= degree; i++) values[target + 2 * i * step] = net.values[source + 4 * i * net.strides[axis]];
      for (let level = 1; level <= degree; level++) {
        for (let i = level; i <= 2 * degree - level; i += 2) {
          values[target + i * step] = (values[target + (i - 1) * step] + values[target + (i + 1) * step]) / 2;
        }
      }
    }
  }
  return fine;
}

/** Splits the net at its middle break, or at the middle of its only span. */
export function halvesOf(net: Net, axis: Axis): [Net, Net] {
  const fine = splitSingleSpan(net, axis);
  const spans = spanCount(fine, axis);
  return [sliceOf(fine, axis, 0, spans >> 1), sliceOf(fine, axis, spans >> 1, spans)];
}

/** Control points closer than this fraction of the largest coordinate differ only by the rounding in a file. */
const COINCIDENCE_TOLERANCE = 1e-10;

export interface Closure {
  /** For each axis, true if the surface ends on the curve that it starts from. */
  readonly seams: PerAxis<boolean>;
  /** For the low and the high end of each axis, true if the edge there is a single point. */
  readonly poles: PerAxis<readonly [low: boolean, high: boolean]>;
}

export function closureOf(net: Net): Closure {
  const points = controlPoints(net);
  const weights = points.map((_, i) => net.values[4 * i + 3]);
  const tolerance = COINCIDENCE_TOLERANCE * minMaxOf(points.map(length3))[1];
  const same = (p: Vec3, q: Vec3): boolean => distanceBetween(p, q) <= tolerance;
  const [u, v] = AXES.map((axis) => {
    const ends = [0, net.counts[axis] - 1];
    const [low, high] = ends.map((row) => rowOf(net, points, otherAxis(axis), row));
    const [lowWeights, highWeights] = ends.map((row) => rowOf(net, weights, otherAxis(axis), row));
    const ratios = lowWeights.map((weight, i) => (weight * highWeights[0]) / (highWeights[i] * lowWeights[0]));
    const poles = [low.every((p) => same(p, low[0])), high.every((p) => same(p, high[0]))] as const;
    return {
      poles,
      seam: !poles[0] && low.every((p, i) => same(p, high[i]) && Math.abs(ratios[i] - 1) <= COINCIDENCE_TOLERANCE),
    };
  });
  return { seams: [u.seam, v.seam], poles: [u.poles, v.poles] };
}
