/** Discs, and what a disc sweeps as its centre and its radius change evenly: the mark of a cone moving in a straight line. */
import { clamp, distance, lerp, type Point } from "./point.js";

export interface Disc {
  readonly centre: Point;
  readonly radius: number;
}

export const discBetween = (a: Disc, b: Disc, t: number): Disc => ({
  centre: lerp(a.centre, b.centre, t),
  radius: a.radius + t * (b.radius - a.radius),
});

/** How far `inner` sticks out of `outer`. */
export const overhang = (inner: Disc, outer: Disc): number =>
  distance(inner.centre, outer.centre) + inner.radius - outer.radius;

/** The distance from `p` to the convex hull of two discs; negative inside it. */
export function beyondSweep(p: Point, a: Disc, b: Disc): number {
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
