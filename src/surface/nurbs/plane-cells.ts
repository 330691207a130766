/**
 * Finds the cells of a surface that a plane passes through. The signs of the heights at a cell's corners give its
 * state, but they cannot reveal a loop inside the cell. So each cell is halved until the signs at all its control
 * points allow only one arc of the section.
 */

import type { Vec3 } from "../../geometry/primitives/vec3.js";
import {
  AXES,
  type Axis,
  cornerIndices,
  halvesOf,
  heightsOf,
  isPatch,
  longerAxis,
  maxOverRows,
  middleOf,
  minMaxOf,
  type Net,
  rangeOf,
  rowAlongSide,
  SIDES,
  spanCount,
} from "./net.js";

/** A plane, given by a point on it and its normal. */
export interface PointNormalPlane {
  readonly origin: Vec3;
  /** The normal points to the side that is called above. */
  readonly normal: Vec3;
}

/**
 * A point within this many millimetres is on the plane. That is well above the rounding in a model some metres across.
 */
const PLANE_TOLERANCE = 1e-9;

/** A row of control points still counts as monotonic if rounding reverses it by no more than this many millimetres. */
const HEIGHT_TOLERANCE = 1e-11;

export type Sign = -1 | 0 | 1;
export const signOf = (height: number): Sign => (height < -PLANE_TOLERANCE ? -1 : height > PLANE_TOLERANCE ? 1 : 0);

/** How the plane meets a quadrilateral. */
export type CellState =
  "apart" | "corner" | "adjacent edges" | "corner and edge" | "opposite edges" | "diagonal" | "along an edge";

/**
 * Returns a cell's state from the signs at its corners, in order around it, or undefined if they imply several curves.
 */
export function stateOf(signs: readonly Sign[]): CellState | undefined {
  const sidesWith = (product: number): number => SIDES.filter((i) => signs[i] * signs[(i + 1) % 4] === product).length;
  const zeros = signs.filter((sign) => sign === 0).length;
  const crossed = sidesWith(-1);
  if (zeros === 0) {
    if (crossed === 2) return signs[0] === signs[2] || signs[1] === signs[3] ? "adjacent edges" : "opposite edges";
    return crossed === 0 ? "apart" : undefined;
  }
  if (zeros === 1) return crossed === 0 ? "corner" : crossed === 1 ? "corner and edge" : undefined;
  if (zeros === 2 && sidesWith(0) === 4) return signs.includes(1) && signs.includes(-1) ? "diagonal" : undefined;
  return crossed === 0 ? "along an edge" : undefined;
}

/** A patch that contains one arc of the section. The arc crosses each line along `axis` at most once. */
export interface CutCell {
  readonly net: Net;
  readonly state: CellState;
  readonly axis: Axis;
}

export interface PlaneCells {
  /** The cells that contain the boundary of the part below the plane. */
  readonly cut: CutCell[];
  /** The patches that lie in the plane. */
  readonly flat: Net[];
  /** True if a control point is on the plane, so that the surface may touch the plane without passing through it. */
  readonly touches: boolean;
}

/** Returns undefined if the search needs more than `maxCells` cells, or a cell is too narrow to be halved again. */
export function findPlaneCells(
  surface: Net,
  { origin, normal }: PointNormalPlane,
  maxCells: number,
): PlaneCells | undefined {
  const cut: CutCell[] = [];
  const flat: Net[] = [];
  let touches = false;
  const pending = [surface];
  for (let net = pending.pop(), count = 0; net; net = pending.pop()) {
    if (++count > maxCells) return undefined;
    const heights = heightsOf(net, origin, normal);
    const [lowest, highest] = minMaxOf(heights).map(signOf);
    touches ||= heights.some((height) => signOf(height) === 0);
    if (highest < 0 || (lowest >= 0 && highest > 0 && (lowest > 0 || isPatch(net)))) continue;
    if (!isPatch(net)) pending.push(...halvesOf(net, spanCount(net, 0) >= spanCount(net, 1) ? 0 : 1));
    else if (lowest === 0) flat.push(net);
    else {
      const { state, axis } = classifyPatch(net, heights);
      if (state) cut.push({ net, state, axis });
      else if (rangeOf(net, axis).includes(middleOf(net)[axis])) return undefined;
      else pending.push(...halvesOf(net, axis));
    }
  }
  return { cut, flat, touches };
}

/**
 * The slopes along u and v are similar if their ratio exceeds this, as happens around a saddle point. The longer axis
 * is then halved, which keeps the cells square so that they converge on that point.
 */
const SIMILAR_SLOPE_RATIO = 0.25;

/** Returns the patch's state and its steeper axis. If the state is still undecided, `axis` is the one to halve. */
function classifyPatch(patch: Net, heights: readonly number[]): { state: CellState | undefined; axis: Axis } {
  const [u, v] = AXES.map((axis) =>
    maxOverRows(patch, heights, axis, (row) => {
      const [min, max] = minMaxOf(row);
      return max - min;
    }),
  );
  const axis = u >= v ? 0 : 1;
  // The height has the sign of its numerator, which is a polynomial with these coefficients.
  const weighted = heights.map((height, i) => height * patch.values[4 * i + 3]);
  const turnsBack = (direction: number): boolean =>
    maxOverRows(patch, weighted, axis, (row) => maxReversal(row, direction)) > HEIGHT_TOLERANCE * patch.values[3];
  const undecided = () => ({
    state: undefined,
    axis: Math.min(u, v) > SIMILAR_SLOPE_RATIO * Math.max(u, v) ? longerAxis(patch) : axis,
  });
  if (turnsBack(1) && turnsBack(-1)) return undecided();
  const signs = heights.map(signOf);
  const crossedTwice = SIDES.find((side) =>
    [1, -1].every((direction) => maxReversal(rowAlongSide(patch, signs, side), direction) > 0),
  );
  if (crossedTwice !== undefined) return { state: undefined, axis: AXES[crossedTwice % 2] };
  const state = stateOf(cornerIndices(patch).map((i) => signs[i]));
  return state ? { state, axis } : undecided();
}

/** Returns the largest step between neighbouring values that goes against `direction`, which is 1 or -1. */
const maxReversal = (row: readonly number[], direction: number): number =>
  row.reduce((max, value, i) => (i === 0 ? 0 : Math.max(max, direction * (row[i - 1] - value))), 0);
