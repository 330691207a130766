import { distance, distanceToChord } from "../../geometry/primitives/point.js";
import type { Pair } from "../../setup/wire-setup.js";
import type { Course } from "./pairing.js";

const PROBES = [0.25, 0.5, 0.75];
/** Of the tolerance: what the probes may see, since the worst place lies between them. */
const PROBED_SHARE = 0.9;
/** A stretch is divided into no more equal steps than this at a time, so that its straighter parts get fewer. */
const MAX_PARTS = 6;
/** Of the tolerance: a shorter move is left out. */
const SPECK_SHARE = 0.05;

/** The ends of straight moves along a course, its start included. On both faces they keep within the tolerance. */
export function stepsAlong({ stops, joints = [], at }: Course, tolerance: number): Pair[] {
  const ends: Pair[] = [at(stops[0])];
  const visit = (from: number, to: number, start: Pair, end: Pair): void => {
    let sag = 0;
    const within = joints.filter((joint) => joint > from && joint < to);
    for (const probe of [...PROBES.map((share) => from + share * (to - from)), ...within].map(at)) {
      sag = Math.max(sag, distanceToChord(probe[0], start[0], end[0]), distanceToChord(probe[1], start[1], end[1]));
    }
    const parts =
      to - from > Number.EPSILON ** 0.5
        ? Math.min(MAX_PARTS, Math.ceil(Math.sqrt(sag / (PROBED_SHARE * tolerance))))
        : 1;
    if (parts > 1) {
      for (let k = 1, before = start; k <= parts; k++) {
        const next = k === parts ? end : at(from + (k / parts) * (to - from));
        visit(from + ((k - 1) / parts) * (to - from), from + (k / parts) * (to - from), before, next);
        before = next;
      }
    } else if (end.some((p, face) => distance(p, ends[ends.length - 1][face]) > SPECK_SHARE * tolerance))
      ends.push(end);
  };
  for (let i = 1; i < stops.length; i++) visit(stops[i - 1], stops[i], at(stops[i - 1]), at(stops[i]));
  return ends;
}
