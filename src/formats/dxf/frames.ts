/**
 * DXF places entities in 3D space. A frame maps the coordinates of a block or an entity to world coordinates, which are
 * then viewed from above.
 */

import type { Affine } from "../../geometry/primitives/affine.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { addScaled, cross3, unit3, ZERO } from "../../geometry/primitives/vec3.js";

import { DamagedRecord } from "./records.js";

/** The images of the three axes, and of the origin. */
export type Frame = readonly [x: Vec3, y: Vec3, z: Vec3, origin: Vec3];

export const Z_AXIS: Vec3 = [0, 0, 1];

export const scaledFrame = ([x, y, z]: Vec3, origin = ZERO): Frame => [[x, 0, 0], [0, y, 0], [0, 0, z], origin];

export const WORLD = scaledFrame([1, 1, 1]);

export function rotatedFrame(angle: number, origin: Vec3): Frame {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [[cos, sin, 0], [-sin, cos, 0], Z_AXIS, origin];
}

export const vectorIn = ([x, y, z]: Frame, v: Vec3): Vec3 =>
  addScaled(addScaled(addScaled(ZERO, x, v[0]), y, v[1]), z, v[2]);
export const pointIn = (frame: Frame, p: Vec3): Vec3 => addScaled(frame[3], vectorIn(frame, p), 1);

export function composeFrames(outer: Frame, [x, y, z, origin]: Frame): Frame {
  return [vectorIn(outer, x), vectorIn(outer, y), vectorIn(outer, z), pointIn(outer, origin)];
}

/** An extrusion this close to vertical takes its x axis from the world's y, not its z. */
const NEAR_VERTICAL = 1 / 64;

/** Returns the object coordinate system of an extrusion direction, by DXF's arbitrary axis algorithm. */
export function extrusionFrame(extrusion: Vec3): Frame {
  if (extrusion.every((value) => value === 0)) throw new DamagedRecord("its extrusion direction is zero");
  const z = unit3(extrusion);
  const x = unit3(cross3(Math.max(Math.abs(z[0]), Math.abs(z[1])) < NEAR_VERTICAL ? [0, 1, 0] : Z_AXIS, z));
  return [x, cross3(z, x), z, ZERO];
}

/** Returns the map from the frame's plane z = `elevation` to the world's XY plane, as seen from above. */
export function planeOf(frame: Frame, elevation: number): Affine {
  const [x, y] = frame;
  const origin = pointIn(frame, [0, 0, elevation]);
  return [x[0], x[1], y[0], y[1], origin[0], origin[1]];
}
