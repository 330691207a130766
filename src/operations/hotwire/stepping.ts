/** Approximates the wire's path by straight moves that stay within a tolerance on both faces of the block. */

import { distance, distanceToChord } from "../../geometry/primitives/point.js";
import type { WirePosition } from "../../setup/wire-setup.js";
import type { WirePath } from "./pairing.js";

const SAMPLE_FRACTIONS = [0.25, 0.5, 0.75];
/** The sampled error may be only this fraction of the tolerance, because the worst error lies between the samples. */
const SAMPLED_ERROR_RATIO = 0.9;
/**
 * An interval is divided into at most this many equal parts at a time, so that its straighter parts get fewer moves.
 */
const MAX_PARTS = 6;
/** A move shorter than this fraction of the tolerance is left out. */
const MIN_MOVE_RATIO = 0.05;

/** Returns the start of the path and the end of each straight move along it. */
export function flattenWirePath({ breakpoints, joints = [], at }: WirePath, tolerance: number): WirePosition[] {
  const ends: WirePosition[] = [at(breakpoints[0])];
  const subdivide = (from: number, to: number, start: WirePosition, end: WirePosition): void => {
    let chordError = 0;
    const within = joints.filter((joint) => joint > from && joint < to);
    for (const sample of [...SAMPLE_FRACTIONS.map((fraction) => from + fraction * (to - from)), ...within].map(at)) {
      chordError = Math.max(
        chordError,
        distanceToChord(sample[0], start[0], end[0]),
        distanceToChord(sample[1], start[1], end[1]),
      );
    }
    const parts =
      to - from > Number.EPSILON ** 0.5
        ? Math.min(MAX_PARTS, Math.ceil(Math.sqrt(chordError / (SAMPLED_ERROR_RATIO * tolerance))))
        : 1;
    if (parts > 1) {
      for (let k = 1, before = start; k <= parts; k++) {
        const next = k === parts ? end : at(from + (k / parts) * (to - from));
        subdivide(from + ((k - 1) / parts) * (to - from), from + (k / parts) * (to - from), before, next);
        before = next;
      }
    } else if (end.some((p, face) => distance(p, ends[ends.length - 1][face]) > MIN_MOVE_RATIO * tolerance))
      ends.push(end);
  };
  for (let i = 1; i < breakpoints.length; i++)
    subdivide(breakpoints[i - 1], breakpoints[i], at(breakpoints[i - 1]), at(breakpoints[i]));
  return ends;
}
