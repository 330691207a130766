/** Where two curves that are joined across a gap should meet. A line that bridged ends which pass each other would make a curl. */

import { chordIntersection } from "../../geometry/boolean/crossings.js";
import { pointsOn, sliceBezier } from "../../geometry/curves/bezier.js";
import { type Curve, moveEnds, reverseCurve } from "../../geometry/curves/curve.js";
import { pointAt, slice } from "../../geometry/curves/segment.js";
import { cross, distance, dot, lerp, type Point, subtract } from "../../geometry/primitives/point.js";
import { DUPLICATE_TOLERANCE } from "./duplicate-curves.js";
import { directionOf, ENDPOINT_TOLERANCE, MAX_STRAIGHT_TURN } from "./ends.js";

/** The number of bisection steps used to find the point of a curve at a given distance from its end. */
const BISECTION_STEPS = 40;
/** Curves that cross at a narrow angle do so up to this many times as far from their ends as those are from each other. */
const MAX_OVERSHOOT_GAPS = 10;

/**
 * Returns the corner at which two lines would meet, if that is no further from either end than the ends are from each
 * other.
 */
export function cornerOf(before: Curve, after: Curve): Point | undefined {
  if (before.kind !== "line" || after.kind !== "line") return undefined;
  const [f, g] = [chordIntersection(before, after), chordIntersection(after, before)];
  const corner = lerp(before.start, before.end, f);
  const maxGap = distance(before.end, after.start) + ENDPOINT_TOLERANCE;
  return f > 0.5 && g < 0.5 && Math.max(distance(corner, before.end), distance(corner, after.start)) <= maxGap
    ? corner
    : undefined;
}

/** Cuts two curves back to where they cross, or the first back to where the second starts beside it, if their ends pass each other. */
export function withoutOvershoot(before: Curve, after: Curve): [Curve, Curve] {
  const [back, on] = [directionOf(reverseCurve(before)), directionOf(after)];
  const step = subtract(after.start, before.end);
  // These are the distances from each end, along its own curve, to where the tangents cross.
  const [first, second] = [cross(step, on), cross(step, back)].map((value) => value / cross(back, on));
  const reach = MAX_OVERSHOOT_GAPS * distance(before.end, after.start);
  if (Math.min(first, second) > 0 && Math.max(first, second) <= reach) {
    const [head, tail] = [shortened(before, first), shortened(reverseCurve(after), second)];
    if (head && tail && distance(head.end, tail.end) < distance(before.end, after.start)) {
      const isMet = distance(head.end, tail.end) <= DUPLICATE_TOLERANCE;
      return [isMet ? moveEnds(head, head.start, tail.end) : head, reverseCurve(tail)];
    }
  }
  const isStraightOn = dot(back, on) < -Math.cos(MAX_STRAIGHT_TURN);
  const passed = dot(step, back);
  return [(isStraightOn && passed > ENDPOINT_TOLERANCE && shortened(before, passed)) || before, after];
}

/** Returns the curve up to the point at this distance from its end, unless that is in its first half. */
function shortened(curve: Curve, by: number): Curve | undefined {
  const distanceAt = (t: number): number =>
    distance(curve.kind === "bezier" ? pointsOn(curve, [t])[0] : pointAt(curve, t), curve.end);
  if (distanceAt(0.5) <= by) return undefined;
  let t = 0.75;
  for (let i = 0, step = 0.125; i < BISECTION_STEPS; i++, step /= 2) t += distanceAt(t) > by ? step : -step;
  return curve.kind === "bezier" ? sliceBezier(curve, 0, t, curve.start) : slice(curve, 0, t, curve.start);
}
