/** Works out when a transition point takes effect, and how it then changes the intersection of two offsets. */

import {
  addScaled,
  cross3,
  dot3,
  perpendicularTo,
  scale3,
  subtract3,
  type Vec3,
} from "../../geometry/primitives/vec3.js";
import { clampTo, type OffsetPoint, offsetAt, parameterStepFor, wrapParameter } from "./face.js";
import { otherAxis, widthOf } from "./net.js";
import { gapSampler } from "./seeds.js";
import { FACE_INDICES, type FacePair, type IsoLine, type PerFace, type Transition } from "./transitions.js";

/** What a transition point does to the intersection of two offsets. */
export interface Effect {
  /** The remaining distance between the two offsets at the transition point. It takes effect as this passes zero. */
  readonly gap: number;
  /**
   * Inside both faces, a `loop` appears or vanishes, or two branches `reconnect`. On an edge, an open `branch` appears
   * or vanishes, or a branch is `cut`, which opens a loop. A `degenerate` contact extends along a curve or over an
   * area, or is of a higher order.
   */
  readonly change: "loop" | "reconnect" | "branch" | "cut" | "degenerate";
}

/** Classifies a transition point from the second fundamental forms of the two offsets there. */
export function effectOf(pair: FacePair, transition: Transition, distances: PerFace<number>): Effect {
  return transition.edge
    ? effectOnEdge(pair, transition, transition.edge, distances)
    : effectInside(pair, transition, distances);
}

/** Curvatures that differ by less than this, per millimetre, count as equal. It corresponds to a radius of 100 m. */
const CURVATURE_TOLERANCE = 1e-5;

/**
 * Takes the difference of the offsets' second fundamental forms, with a common normal. A definite difference means a
 * loop, and an indefinite one means that branches reconnect.
 */
function effectInside({ faces }: FacePair, { parameters }: Transition, distances: PerFace<number>): Effect {
  const [a, b] = FACE_INDICES.map((i) => offsetAt(faces[i], parameters[i], distances[i]));
  const normalChangeAlong = (offset: OffsetPoint, direction: Vec3): Vec3 => {
    const [du, dv] = parameterStepFor(offset, direction);
    return scale3(
      addScaled(scale3(offset.normalDerivatives[0], du), offset.normalDerivatives[1], dv),
      Math.sign(dot3(offset.normal, b.normal)),
    );
  };
  const across = perpendicularTo(b.normal);
  const frame = [across, cross3(b.normal, across)];
  const [[e, f], [, g]] = frame.map((p) =>
    frame.map((q) => dot3(subtract3(normalChangeAlong(a, p), normalChangeAlong(b, p)), q)),
  );
  // The size of the smaller eigenvalue, positive if the two eigenvalues have the same sign and negative otherwise.
  const definiteness = Math.abs(e + g) / 2 - Math.hypot((e - g) / 2, f);
  return {
    gap: dot3(subtract3(a.point, b.point), b.normal),
    change:
      definiteness > CURVATURE_TOLERANCE ? "loop" : definiteness < -CURVATURE_TOLERANCE ? "reconnect" : "degenerate",
  };
}

/** The step for the finite difference of the slope, as a fraction of the edge's parameter range. */
const DIFFERENCE_STEP = 1e-5;

/** The number of steps of Newton's method, which starts from the point's position before the offset. */
const NEWTON_STEPS = 8;

/** A bend or a slope that changes the gap by less than this many millimetres over the whole face counts as zero. */
const FLATNESS_TOLERANCE = 1e-5;

/**
 * The gap has an extremum along the edge. If it changes in the same direction going into the face, this point is an
 * extremum over the face too, and a branch starts from it.
 */
function effectOnEdge(
  { faces }: FacePair,
  { parameters }: Transition,
  edge: IsoLine,
  distances: PerFace<number>,
): Effect {
  const { which, axis, across } = edge;
  const face = faces[which];
  const sampleAt = gapSampler(faces, distances, edge, faces[1 - which].ranges, parameters[1 - which]);
  const length = widthOf(face.net, axis);
  const step = DIFFERENCE_STEP * length;
  let sample = sampleAt(parameters[which][axis]);
  let secondDerivative = 0;
  for (let i = 0; i < NEWTON_STEPS; i++) {
    secondDerivative = (sampleAt(sample.t + step).slopes[axis] - sampleAt(sample.t - step).slopes[axis]) / (2 * step);
    if (!(Math.abs(secondDerivative) * length * length > FLATNESS_TOLERANCE))
      return { gap: sample.gap, change: "degenerate" };
    sample = sampleAt(
      clampTo(face.ranges[axis], wrapParameter(face, axis, sample.t - sample.slopes[axis] / secondDerivative)),
    );
  }
  const [low, high] = face.ranges[otherAxis(axis)];
  const inward = sample.slopes[otherAxis(axis)] * (across === low ? high - low : low - high);
  return {
    gap: sample.gap,
    change: Math.abs(inward) <= FLATNESS_TOLERANCE ? "degenerate" : inward * secondDerivative > 0 ? "branch" : "cut",
  };
}
