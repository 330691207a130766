/** Distances in space for inner loops. These functions allocate no temporary vectors. */

import type { Vec3 } from "../../geometry/primitives/vec3.js";

export const distanceBetween = (p: Vec3, q: Vec3): number =>
  Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2);

/** Returns the t in [0, 1] at which the segment from `a` to `b` is nearest to `p`. */
function nearestFraction(p: Vec3, a: Vec3, b: Vec3): number {
  const x = b[0] - a[0];
  const y = b[1] - a[1];
  const z = b[2] - a[2];
  const along = (p[0] - a[0]) * x + (p[1] - a[1]) * y + (p[2] - a[2]) * z;
  return along <= 0 ? 0 : Math.min(1, along / (x * x + y * y + z * z));
}

export function distanceToSegment(p: Vec3, a: Vec3, b: Vec3): number {
  const t = nearestFraction(p, a, b);
  const x = a[0] + t * (b[0] - a[0]) - p[0];
  const y = a[1] + t * (b[1] - a[1]) - p[1];
  const z = a[2] + t * (b[2] - a[2]) - p[2];
  return Math.sqrt(x * x + y * y + z * z);
}
