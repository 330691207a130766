/** Points in space with named coordinates, as toolpaths use them. */

import type { Point } from "./point.js";

/** A point in space, such as the position of the tool's tip. */
export interface Point3 extends Point {
  readonly z: number;
}

class XYZ implements Point3 {
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}
}

export const point3 = (x: number, y: number, z: number): Point3 => new XYZ(x, y, z);

export const lerpPoint3 = (a: Point3, b: Point3, t: number): Point3 =>
  point3(a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t, a.z + (b.z - a.z) * t);

/** Returns the distance in space from `p` to the line segment between `a` and `b`. */
export function distanceToSegment3(p: Point3, a: Point3, b: Point3): number {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const dz = b.z - a.z;
  const along = (p.x - a.x) * dx + (p.y - a.y) * dy + (p.z - a.z) * dz;
  const t = along > 0 ? Math.min(1, along / (dx * dx + dy * dy + dz * dz)) : 0;
  return Math.sqrt((p.x - a.x - t * dx) ** 2 + (p.y - a.y - t * dy) ** 2 + (p.z - a.z - t * dz) ** 2);
}
