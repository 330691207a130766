/**
 * The cells of a surface that a plane passes through. The signs of a cell's corners give its state, but they miss a loop
 * that lies inside it, so the cell is halved until the signs of all its control points leave room for only one arc.
 */
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import {
  AXES,
  type Axis,
  cornerIndices,
  extremesOf,
  halvesOf,
  heightsOf,
  isPatch,
  longerAxis,
  middleOf,
  mostOfRows,
  type Net,
  rangeOf,
  rimOf,
  SIDES,
  spansOf,
} from "./net.js";

export interface Plane {
  readonly origin: Vec3;
  /** Points to the side called above. */
  readonly normal: Vec3;
}

/** Millimetres. Nearer than this is on the plane: well over the rounding in a model some metres across. */
const ON_PLANE = 1e-9;

/** Millimetres by which a run of control points may fall back through rounding, and still count as rising. */
const HEIGHT_NOISE = 1e-11;

export type Sign = -1 | 0 | 1;
export const signOf = (height: number): Sign => (height < -ON_PLANE ? -1 : height > ON_PLANE ? 1 : 0);

/** How the plane meets a quadrilateral. */
export type CellState =
  "apart" | "corner" | "adjacent edges" | "corner and edge" | "opposite edges" | "diagonal" | "along an edge";

/** From the signs of the corners, in order round the cell. There is none if they call for more than one curve. */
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

/** A patch with one arc of the section in it, which crosses no line along `axis` twice. */
export interface CutCell {
  readonly net: Net;
  readonly state: CellState;
  readonly axis: Axis;
}

export interface PlaneCells {
  /** Those that hold the rim of the part below the plane. */
  readonly cut: CutCell[];
  /** The patches that lie in the plane. */
  readonly flat: Net[];
  /** Some control point is on the plane, so the surface may touch it without passing through. */
  readonly touches: boolean;
}

/** Nothing is returned if that takes more than `mostCells`, or cells narrower than their parameters allow. */
export function cellsOn(surface: Net, { origin, normal }: Plane, mostCells: number): PlaneCells | undefined {
  const cut: CutCell[] = [];
  const flat: Net[] = [];
  let touches = false;
  const pending = [surface];
  for (let net = pending.pop(), count = 0; net; net = pending.pop()) {
    if (++count > mostCells) return undefined;
    const heights = heightsOf(net, origin, normal);
    const [lowest, highest] = extremesOf(heights).map(signOf);
    touches ||= heights.some((height) => signOf(height) === 0);
    if (highest < 0 || (lowest >= 0 && highest > 0 && (lowest > 0 || isPatch(net)))) continue;
    if (!isPatch(net)) pending.push(...halvesOf(net, spansOf(net, 0) >= spansOf(net, 1) ? 0 : 1));
    else if (lowest === 0) flat.push(net);
    else {
      const { state, axis } = judge(net, heights);
      if (state) cut.push({ net, state, axis });
      else if (rangeOf(net, axis).includes(middleOf(net)[axis])) return undefined;
      else pending.push(...halvesOf(net, axis));
    }
  }
  return { cut, flat, touches };
}

/** Slopes within this factor are alike, as round a saddle. Cells are then kept square, so that they close in on it. */
const ALIKE = 0.25;

/** The patch's state and its steeper axis, or else the axis to halve. */
function judge(patch: Net, heights: readonly number[]): { state: CellState | undefined; axis: Axis } {
  const [u, v] = AXES.map((axis) =>
    mostOfRows(patch, heights, axis, (row) => {
      const [least, most] = extremesOf(row);
      return most - least;
    }),
  );
  const axis = u >= v ? 0 : 1;
  // The height has the sign of its numerator, which is a polynomial with these coefficients.
  const weighted = heights.map((height, i) => height * patch.values[4 * i + 3]);
  const turnsBack = (sense: number): boolean =>
    mostOfRows(patch, weighted, axis, (row) => fallOf(row, sense)) > HEIGHT_NOISE * patch.values[3];
  const unsettled = () => ({
    state: undefined,
    axis: Math.min(u, v) > ALIKE * Math.max(u, v) ? longerAxis(patch) : axis,
  });
  if (turnsBack(1) && turnsBack(-1)) return unsettled();
  const signs = heights.map(signOf);
  const crossedTwice = SIDES.find((side) => [1, -1].every((sense) => fallOf(rimOf(patch, signs, side), sense) > 0));
  if (crossedTwice !== undefined) return { state: undefined, axis: AXES[crossedTwice % 2] };
  const state = stateOf(cornerIndices(patch).map((i) => signs[i]));
  return state ? { state, axis } : unsettled();
}

/** The largest step against `sense`. */
const fallOf = (row: readonly number[], sense: number): number =>
  row.reduce((most, value, i) => (i === 0 ? 0 : Math.max(most, sense * (row[i - 1] - value))), 0);
