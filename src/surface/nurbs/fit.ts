/** A cubic spline through points of a curve in space, with the curve's own tangents at its joints and its corners kept. */
import { angleOfTriples, between, dotTriples, minus, mix, type Triple } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";

export interface Sample {
  readonly point: Triple;
  /** Unit tangents. They differ at a corner. */
  readonly arriving: Triple;
  readonly leaving: Triple;
}

/** The control points of a Bézier curve. */
export type Cubic = readonly [Triple, Triple, Triple, Triple];

/** Radians. A sharper kink is a better place for a joint than the middle is. */
const CORNER = 1e-3;

/** Each sample, and the middle of each chord between two, is within `tolerance` of the spline. */
export function splineOf(samples: readonly Sample[], tolerance: number): Cubic[] {
  const cubics: Cubic[] = [];
  const pending = [[0, samples.length - 1]];
  for (let run = pending.pop(); run; run = pending.pop()) {
    const [from, to] = run;
    const cubic = hermite(samples[from], samples[to]);
    if (follows(cubic, samples.slice(from, to + 1), tolerance)) cubics.push(cubic);
    else if (to === from + 1) {
      cubics.push([cubic[0], between(cubic[0], cubic[3], 1 / 3), between(cubic[0], cubic[3], 2 / 3), cubic[3]]);
    } else {
      const joint = jointBetween(samples, from, to);
      pending.push([joint, to], [from, joint]);
    }
  }
  return cubics;
}

/** The corner nearest to the middle, or else the middle. */
function jointBetween(samples: readonly Sample[], from: number, to: number): number {
  const middle = (from + to) >> 1;
  for (let away = 0; away < to - middle; away++) {
    for (const i of [middle - away, middle + away]) {
      if (i > from && angleOfTriples(samples[i].arriving, samples[i].leaving) > CORNER) return i;
    }
  }
  return middle;
}

/** Its handles have the length that suits an arc of a circle. */
function hermite(start: Sample, end: Sample): Cubic {
  const turn = angleOfTriples(start.leaving, end.arriving);
  const handle = distanceBetween(start.point, end.point) / (3 * Math.cos(turn / 4) ** 2);
  return [start.point, mix(start.point, start.leaving, handle), mix(end.point, end.arriving, -handle), end.point];
}

/** The feet are sought from the one before, which is close. */
const FOOT_STEPS = 3;

/** No more of the cubic than this may lie between two feet, unwatched. */
const WIDEST_GAP = 0.3;

function follows(cubic: Cubic, samples: readonly Sample[], tolerance: number): boolean {
  if (samples.length === 2) return cubic.every((p) => distanceToSegment(p, cubic[0], cubic[3]) <= tolerance);
  let t = 0;
  for (let i = 1; i < 2 * samples.length - 2; i++) {
    const target = between(samples[i >> 1].point, samples[(i + 1) >> 1].point, 0.5);
    const latest = t;
    for (let step = 0; ; step++) {
      const [a, b, c] = [0, 1, 2].map((k) => between(cubic[k], cubic[k + 1], t));
      const [before, after] = [between(a, b, t), between(b, c, t)];
      const miss = minus(target, between(before, after, t));
      if (step === FOOT_STEPS) {
        if (dotTriples(miss, miss) <= tolerance * tolerance && t - latest <= WIDEST_GAP) break;
        return false;
      }
      const chord = minus(after, before);
      t = Math.min(1, Math.max(0, t + dotTriples(miss, chord) / (3 * dotTriples(chord, chord))));
    }
  }
  return 1 - t <= WIDEST_GAP;
}
