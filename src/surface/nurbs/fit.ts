/**
 * Fits a cubic spline to samples of a space curve. The spline has the curve's own tangents at its joints, and keeps the
 * curve's corners.
 */

import { addScaled, angleBetween3, dot3, lerp3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";

export interface CurveSample {
  readonly point: Vec3;
  /** The unit tangents before and after the point. They differ at a corner. */
  readonly arriving: Vec3;
  readonly leaving: Vec3;
}

/** The control points of a Bézier curve. */
export type Cubic = readonly [Vec3, Vec3, Vec3, Vec3];

/** A kink of more than this angle, in radians, is a better place to split a run of samples than its middle. */
const MIN_CORNER_ANGLE = 1e-3;

/**
 * Returns a spline that passes within `tolerance` of each sample, and of the midpoint of each chord between samples.
 */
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

/** Returns the index of the corner nearest to the middle of the run, or of the middle if there is no corner. */
function jointBetween(samples: readonly CurveSample[], from: number, to: number): number {
  const middle = (from + to) >> 1;
  for (let away = 0; away < to - middle; away++) {
    for (const i of [middle - away, middle + away]) {
      if (i > from && angleBetween3(samples[i].arriving, samples[i].leaving) > MIN_CORNER_ANGLE) return i;
    }
  }
  return middle;
}

/** Returns the cubic with these end points and tangents. Its handles have the length that best fits a circular arc. */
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

/**
 * A few steps are enough to project a point onto the cubic, because each search starts from the previous projection.
 */
const PROJECTION_STEPS = 3;

/** The maximum range of the cubic's parameter that may go unchecked between two projected points. */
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
