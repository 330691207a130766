/** A cubic spline through points of a curve in space, with the curve's own tangents at its joints and its corners kept. */
import { addScaled, angleBetween3, dot3, lerp3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";

export interface CurveSample {
  readonly point: Vec3;
  /** Unit tangents. They differ at a corner. */
  readonly arriving: Vec3;
  readonly leaving: Vec3;
}

/** The control points of a Bézier curve. */
export type Cubic = readonly [Vec3, Vec3, Vec3, Vec3];

/** Radians. A sharper kink is a better place for a joint than the middle is. */
const MIN_CORNER_ANGLE = 1e-3;

/** Each sample, and the middle of each chord between two, is within `tolerance` of the spline. */
export function fitSpline(samples: readonly CurveSample[], tolerance: number): Cubic[] {
  const cubics: Cubic[] = [];
  const pending = [[0, samples.length - 1]];
  for (let run = pending.pop(); run; run = pending.pop()) {
    const [from, to] = run;
    const cubic = hermite(samples[from], samples[to]);
    if (fitsSamples(cubic, samples.slice(from, to + 1), tolerance)) cubics.push(cubic);
    else if (to === from + 1) {
      cubics.push([cubic[0], lerp3(cubic[0], cubic[3], 1 / 3), lerp3(cubic[0], cubic[3], 2 / 3), cubic[3]]);
    } else {
      const joint = jointBetween(samples, from, to);
      pending.push([joint, to], [from, joint]);
    }
  }
  return cubics;
}

/** The corner nearest to the middle, or else the middle. */
function jointBetween(samples: readonly CurveSample[], from: number, to: number): number {
  const middle = (from + to) >> 1;
  for (let away = 0; away < to - middle; away++) {
    for (const i of [middle - away, middle + away]) {
      if (i > from && angleBetween3(samples[i].arriving, samples[i].leaving) > MIN_CORNER_ANGLE) return i;
    }
  }
  return middle;
}

/** Its handles have the length that suits an arc of a circle. */
function hermite(start: CurveSample, end: CurveSample): Cubic {
  const turn = angleBetween3(start.leaving, end.arriving);
  const handle = distanceBetween(start.point, end.point) / (3 * Math.cos(turn / 4) ** 2);
  return [
    start.point,
    addScaled(start.point, start.leaving, handle),
    addScaled(end.point, end.arriving, -handle),
    end.point,
  ];
}

/** The feet are sought from the one before, which is close. */
const PROJECTION_STEPS = 3;

/** No more of the cubic than this may lie between two feet, unwatched. */
const MAX_PARAMETER_GAP = 0.3;

function fitsSamples(cubic: Cubic, samples: readonly CurveSample[], tolerance: number): boolean {
  if (samples.length === 2) return cubic.every((p) => distanceToSegment(p, cubic[0], cubic[3]) <= tolerance);
  let t = 0;
  for (let i = 1; i < 2 * samples.length - 2; i++) {
    const target = lerp3(samples[i >> 1].point, samples[(i + 1) >> 1].point, 0.5);
    const previous = t;
    for (let step = 0; ; step++) {
      const [a, b, c] = [0, 1, 2].map((k) => lerp3(cubic[k], cubic[k + 1], t));
      const [before, after] = [lerp3(a, b, t), lerp3(b, c, t)];
      const residual = subtract3(target, lerp3(before, after, t));
      if (step === PROJECTION_STEPS) {
        if (dot3(residual, residual) <= tolerance * tolerance && t - previous <= MAX_PARAMETER_GAP) break;
        return false;
      }
      const chord = subtract3(after, before);
      t = Math.min(1, Math.max(0, t + dot3(residual, chord) / (3 * dot3(chord, chord))));
    }
  }
  return 1 - t <= MAX_PARAMETER_GAP;
}
