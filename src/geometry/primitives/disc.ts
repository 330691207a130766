/**
 * Discs, and the area that a disc sweeps as its centre and radius change linearly. A V-bit that moves in a straight
 * line cuts that area.
 */

import { clamp, distance, lerp, type Point } from "./point.js";

export interface Disc {
  readonly centre: Point;
  readonly radius: number;
}

export const discBetween = (a: Disc, b: Disc, t: number): Disc => ({
  centre: lerp(a.centre, b.centre, t),
  radius: a.radius + t * (b.radius - a.radius),
});

/** Returns how far `inner` sticks out of `outer`. The result is negative if it lies inside. */
export const overhang = (inner: Disc, outer: Disc): number =>
  distance(inner.centre, outer.centre) + inner.radius - outer.radius;

/** Returns the distance from `p` to the convex hull of two discs. It is negative inside the hull. */
export function distanceToSweep(p: Point, a: Disc, b: Disc): number {
  const x = p.x - a.centre.x;
  const y = p.y - a.centre.y;
  const dx = b.centre.x - a.centre.x;
  const dy = b.centre.y - a.centre.y;
  const growth = b.radius - a.radius;
  const squared = dx * dx + dy * dy;
  const tangentSquared = squared - growth * growth;
  let t = growth > 0 ? 1 : 0;
  if (tangentSquared > 0)
    t = clamp((x * dx + y * dy + (Math.abs(x * dy - y * dx) * growth) / Math.sqrt(tangentSquared)) / squared, 0, 1);
  return Math.sqrt((x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy)) - a.radius - t * growth;
}
