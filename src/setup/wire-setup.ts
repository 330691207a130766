/**
 * The geometry of a hot wire, its two towers and its foam block. X and Y are the towers' axes, and z runs along the
 * wire from the first tower.
 */

import { InputError } from "../core/errors.js";
import { type RuledSurface, section } from "../geometry/ph/ruled.js";
import type { Box } from "../geometry/primitives/box.js";
import { lerp, type Point, point } from "../geometry/primitives/point.js";
import { length3, subtract3, type Vec3 } from "../geometry/primitives/vec3.js";

/**
 * A position of the wire, given by its points on the block's two faces or on the two towers. The point nearer the first
 * tower comes first.
 */
export type WirePosition = readonly [Point, Point];

export interface WireSetup {
  /** The letters of the first tower's two axes, followed by those of the second tower. */
  readonly axes: string;
  /** The distance between the towers, in millimetres. */
  readonly towers: number;
  /** The distance from the first tower to the nearer face of the block, in millimetres. */
  readonly rootAt: number;
  /** The length of the block along the wire, in millimetres. */
  readonly span: number;
  /** The outline of the foam block, seen along the wire. */
  readonly block: Box;
}

/**
 * A mirrored job measures `rootAt` from the second tower, whereas a setup measures it from the first. This converts in
 * either direction.
 */
export const convertRootAt = (
  rootAt: number,
  { span, towers }: Pick<WireSetup, "span" | "towers">,
  mirror = false,
): number => (mirror ? towers - span - rootAt : rootAt);

/** The sine of the minimum angle between a ruling and the planes of the towers. */
const MIN_RULING_SINE = 1e-6;

/** Returns the point where a ruling meets the plane at `z`. This is the section of a ruled surface of degree 0. */
export function crossingAt(through: Vec3, direction: Vec3, z: number): Point {
  const { x, y, w } = section({ base: [through], rulings: [direction] }, { normal: [0, 0, 1], offset: -z });
  if (!(Math.abs(w[0]) > MIN_RULING_SINE * length3(direction)))
    throw new InputError("a ruling is parallel to the towers, so no wire can lie along it");
  return point(x[0] / w[0], y[0] / w[0]);
}

const atZ = ({ x, y }: Point, z: number): Vec3 => [x, y, z];

/** Returns the wire's two points in 3D, given that they lie in the planes z = `from` and z = `to`. */
export const wireEndsIn3D = ([a, b]: WirePosition, from: number, to: number): Vec3[] => [atZ(a, from), atZ(b, to)];

/** Returns the tower positions that take the wire through these points on the block's faces. */
export function towerPoints(
  faces: WirePosition,
  { rootAt, span, towers }: Pick<WireSetup, "rootAt" | "span" | "towers">,
): WirePosition {
  const [root, tip] = wireEndsIn3D(faces, rootAt, rootAt + span);
  return [crossingAt(root, subtract3(tip, root), 0), crossingAt(root, subtract3(tip, root), towers)];
}

/** Returns the points where the wire crosses the block's faces, given the tower positions. */
export function facePoints([near, far]: WirePosition, { rootAt, span, towers }: WireSetup): WirePosition {
  return [lerp(near, far, rootAt / towers), lerp(near, far, (rootAt + span) / towers)];
}

/** Returns the surface that the wire sweeps in one straight move, between the planes z = `from` and z = `to`. */
export function sweptSurface(before: WirePosition, after: WirePosition, from: number, to: number): RuledSurface {
  const ends = [before, after].map((pair) => wireEndsIn3D(pair, from, to));
  return { base: ends.map(([start]) => start), rulings: ends.map(([start, end]) => subtract3(end, start)) };
}

/** Splits the machine's four coordinates into the positions of its two towers. */
export const towersFromAxes = ([x, y, u, v = 0]: Vec3): WirePosition => [point(x, y), point(u, v)];
