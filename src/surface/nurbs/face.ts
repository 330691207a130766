/**
 * Splits a surface into smooth faces, and evaluates their offsets. An offset tears at a crease, so each side of a
 * crease is a separate face.
 */

import { clamp } from "../../geometry/primitives/point.js";
import { addScaled, angleBetween3, cross3, dot3, length3, scale3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { type Derivatives, derivativesAt, normalAt, pointAt } from "./evaluate.js";
import {
  AXES,
  type Axis,
  closureOf,
  middleOf,
  type Net,
  orderByAxis,
  otherAxis,
  type PerAxis,
  rangeOf,
  sliceOf,
  spanCount,
  type Uv,
  widthOf,
} from "./net.js";
import { NormalTree } from "./normal-tree.js";
import type { Nurbs } from "./nurbs.js";

/** A part of a surface that has no crease, so that its offset is in one piece. */
export interface Face {
  readonly net: Net;
  /** The parameter ranges in which the face has a normal. They are the net's ranges, shortened slightly at a pole. */
  readonly ranges: PerAxis<readonly [low: number, high: number]>;
  /** For each axis, true if the face closes smoothly along it. Any value of that parameter then lies on the face. */
  readonly wraps: PerAxis<boolean>;
  readonly tree: NormalTree;
}

/**
 * The minimum angle of a crease, in radians. A smaller kink comes from rounding in a file, and opens a gap of only a
 * micrometre in an offset of 10 mm.
 */
const MIN_CREASE_ANGLE = 1e-4;

/** Cuts a surface along its creases. */
export function facesOf(surface: Nurbs): Face[] {
  const [us, vs] = AXES.map((axis) => [
    0,
    ...[...surface.breaks[axis].keys()].slice(1, -1).filter((i) => isCreased(surface, axis, i - 1, i)),
    spanCount(surface, axis),
  ]);
  return us
    .slice(1)
    .flatMap((u, i) => vs.slice(1).map((v, j) => sliceOf(sliceOf(surface, 0, us[i], u), 1, vs[j], v)))
    .filter((net) => normalAt(net, middleOf(net)))
    .map((net) => {
      const { seams } = closureOf(net);
      const [u, v] = AXES.map((axis) => seams[axis] && !isCreased(net, axis, spanCount(net, axis) - 1, 0));
      return { net, ranges: [regularRange(net, 0), regularRange(net, 1)], wraps: [u, v], tree: new NormalTree(net) };
    });
}

/** The fractions of each span at which the normals on the two sides of a break are compared. */
const SAMPLE_FRACTIONS = [0.1, 0.5, 0.9];

/** True if the normal jumps between the end of one span and the start of another. */
function isCreased(net: Net, axis: Axis, before: number, after: number): boolean {
  const sides = [sliceOf(net, axis, before, before + 1), sliceOf(net, axis, after, after + 1)];
  const across = net.breaks[otherAxis(axis)];
  return across.slice(1).some((end, span) =>
    SAMPLE_FRACTIONS.some((fraction) => {
      const t = across[span] + fraction * (end - across[span]);
      const [a, b] = sides.map((side, i) => normalAt(side, orderByAxis(axis, side.breaks[axis][1 - i], t)));
      return a && b ? angleBetween3(a, b) > MIN_CREASE_ANGLE : a !== b;
    }),
  );
}

/**
 * How far a face's range stays from a pole, in millimetres. Any closer, the normal's derivatives are lost in rounding.
 */
const POLE_CLEARANCE = 1e-5;

/** Fractions of the parameter range, tried in turn until one is `POLE_CLEARANCE` from the edge. */
const INSET_FRACTIONS = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];

/**
 * An edge has no normal unless the area there exceeds this, in square millimetres. The area is |∂u × ∂v| at the middle
 * of the edge, multiplied by the widths of both parameter ranges.
 */
const MIN_REGULAR_AREA = 1e-6;

function regularRange(net: Net, axis: Axis): [number, number] {
  const at = (t: number): Uv => orderByAxis(axis, t, middleOf(net)[otherAxis(axis)]);
  const [low, high] = rangeOf(net, axis).map((end, i) => {
    const { point, du, dv } = derivativesAt(net, at(end));
    if (length3(cross3(du, dv)) * widthOf(net, 0) * widthOf(net, 1) > MIN_REGULAR_AREA) return end;
    const inward = INSET_FRACTIONS.map((fraction) => end + (i === 0 ? fraction : -fraction) * widthOf(net, axis));
    return inward.find((t) => distanceBetween(pointAt(net, at(t)), point) >= POLE_CLEARANCE) ?? end;
  });
  return [low, high];
}

/** If the axis wraps, returns the equivalent parameter within the face's range. Otherwise returns `t`. */
export function wrapParameter({ ranges, wraps }: Face, axis: Axis, t: number): number {
  const [low, high] = ranges[axis];
  return wraps[axis] && (t < low || t > high) ? t - (high - low) * Math.floor((t - low) / (high - low)) : t;
}

export const clampTo = ([low, high]: readonly number[], t: number): number => clamp(t, low, high);

/** A point of an offset surface. */
export interface OffsetPoint {
  readonly point: Vec3;
  /** The derivatives of the offset point along u and v. */
  readonly tangents: PerAxis<Vec3>;
  /** The unit normal, which is the same for the face and its offset. */
  readonly normal: Vec3;
  readonly normalDerivatives: PerAxis<Vec3>;
  /** The point of the face that this one is offset from. */
  readonly base: Derivatives;
}

/** Evaluates the offset at `distance` along the normal. It is untrimmed: another part of the face may lie closer. */
export function offsetAt(face: Face, [u, v]: Uv, distance: number): OffsetPoint {
  const base = derivativesAt(face.net, [wrapParameter(face, 0, u), wrapParameter(face, 1, v)]);
  const { du, dv, duu, duv, dvv } = base;
  const cross = cross3(du, dv);
  const area = length3(cross);
  const normal = scale3(cross, 1 / area);
  const normalDerivative = (ofU: Vec3, ofV: Vec3): Vec3 => {
    const change = addScaled(cross3(ofU, dv), cross3(du, ofV), 1);
    return scale3(addScaled(change, normal, -dot3(change, normal)), 1 / area);
  };
  const normalDerivatives = [normalDerivative(duu, duv), normalDerivative(duv, dvv)] as const;
  return {
    point: addScaled(base.point, normal, distance),
    tangents: [addScaled(du, normalDerivatives[0], distance), addScaled(dv, normalDerivatives[1], distance)],
    normal,
    normalDerivatives,
    base,
  };
}

/** Returns the change of parameters that moves the point by the projection of `move` onto its tangent plane. */
export function parameterStepFor({ tangents: [a, b], normal }: OffsetPoint, move: Vec3): Uv {
  const area = dot3(cross3(a, b), normal);
  return [dot3(cross3(move, b), normal) / area, dot3(cross3(a, move), normal) / area];
}
