/**
 * Divides curves into straight steps of equal arc length, which a G-code controller can run at a fixed feed. A step's
 * sag is its chord error: the largest distance between the chord and the curve.
 */

import { arcLengthMap } from "../geometry/curves/arc-length.js";
import { type Arc, divide, lengthTo, pointAt, type Span, turnTo } from "../geometry/curves/segment.js";
import { boundOf } from "../geometry/curves/segment-bound.js";
import { distance, distanceToChord } from "../geometry/primitives/point.js";

/** A step's sag is measured at these fractions. */
const PROBES = [0.25, 0.5, 0.75];
/** The probes may measure only this share of the tolerance, because the largest error lies between them. */
export const PROBED_SHARE = 0.92;
/** A span is halved if its tightest bend would force this many times the steps that it needs on average. */
const MAX_STEP_EXCESS = 1.5;

/**
 * Returns the steps, each as the part of the curve that its chord replaces. No step sags by more than `allowedSag`
 * gives for its length.
 */
export function stepsOf<S extends Span | Arc>(curve: S, allowedSag: (length: number) => number, wall = 0): S[] {
  if (boundOf(curve).bulge <= allowedSag(distance(curve.start, curve.end))) return [curve];
  const lengthMap = arcLengthMap(curve, wall);
  const length = lengthTo(curve);
  const allowedAt = (count: number): number => PROBED_SHARE * allowedSag(length / count);
  // A step of length l that turns by θ sags by l·θ/8.
  const wholeSag = (length * Math.abs(turnTo(curve))) / 8;
  let minCount = 1;
  while (wholeSag > allowedAt(minCount) * minCount * minCount)
    minCount = Math.max(minCount + 1, Math.floor(Math.sqrt(wholeSag / allowedSag(Infinity))));
  for (let count = minCount; count <= MAX_STEP_EXCESS * minCount + 1; ) {
    const fractions = Array.from({ length: count - 1 }, (_, i) =>
      lengthMap.fractionAt(((i + 1) * lengthMap.length) / count),
    );
    const steps = divide(curve, fractions);
    const sag = steps.reduce((max, step) => Math.max(max, sagOf(step)), 0);
    if (sag <= allowedAt(count)) return steps;
    count = Math.ceil(count * Math.sqrt(sag / allowedAt(count)));
  }
  return divide(curve, [0.5]).flatMap((half) => stepsOf(half, allowedSag, wall));
}

function sagOf(step: Span | Arc): number {
  let sag = 0;
  for (const f of PROBES) sag = Math.max(sag, distanceToChord(pointAt(step, f), step.start, step.end));
  return sag;
}
