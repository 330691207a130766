/** A span as straight steps of equal arc length, which is what a G-code controller can run. */
import { hullOf } from "../geometry/hull.js";
import { paceOf } from "../geometry/pace.js";
import { distanceToChord } from "../geometry/point.js";
import { divide, lengthTo, pointAt, type Span, turnTo } from "../geometry/segment.js";

/** Where a step's sag is measured. */
const PROBES = [0.25, 0.5, 0.75];
/** Of the tolerance: what the probes may see, since the worst place lies between them. */
const PROBED_SHARE = 0.92;
/** A span is halved if its tightest bend would force this many times the steps that it needs on average. */
const UNEVEN = 1.5;

/** The steps, each as the part of the span that it stands for. No chord strays by more than `tolerance`. */
export function stepsOf(span: Span, tolerance: number, wall = 0): Span[] {
  if (hullOf(span).bulge <= tolerance) return [span];
  const pace = paceOf(span, wall);
  const allowed = PROBED_SHARE * tolerance;
  // A step of length l that turns by θ sags by l·θ/8.
  const fewest = Math.max(1, Math.ceil(Math.sqrt((lengthTo(span) * Math.abs(turnTo(span))) / (8 * allowed))));
  for (let count = fewest; count <= UNEVEN * fewest + 1; ) {
    const fractions = Array.from({ length: count - 1 }, (_, i) => pace.fractionAt(((i + 1) * pace.length) / count));
    const steps = divide(span, fractions);
    const sag = steps.reduce((most, step) => Math.max(most, sagOf(step)), 0);
    if (sag <= allowed) return steps;
    count = Math.ceil(count * Math.sqrt(sag / allowed));
  }
  return divide(span, [0.5]).flatMap((half) => stepsOf(half, tolerance, wall));
}

function sagOf(step: Span): number {
  let sag = 0;
  for (const f of PROBES) sag = Math.max(sag, distanceToChord(pointAt(step, f), step.start, step.end));
  return sag;
}
