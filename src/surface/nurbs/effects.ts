/** When a transition point takes effect, and what it then does to the intersection of two offsets. */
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
import { FACE_INDICES, type FacePair, type IsoLine, type Transition, type Two } from "./transitions.js";

/** What a transition point does to the intersection of two offsets. */
export interface Effect {
  /** What is left of the transition's distance between the two offsets. It takes effect as this passes zero. */
  readonly gap: number;
  /**
   * Inside, a `loop` is born or dies, or two branches `reconnect`. On an edge, an open `branch` is born or dies, or
   * one is `cut`, which opens a loop. A `degenerate` contact is along a curve or an area, or of a higher order.
   */
  readonly change: "loop" | "reconnect" | "branch" | "cut" | "degenerate";
}

/** Follows from the two offsets' second fundamental forms there. */
export function effectOf(pair: FacePair, transition: Transition, distances: Two<number>): Effect {
  return transition.edge
    ? effectOnEdge(pair, transition, transition.edge, distances)
    : effectInside(pair, transition, distances);
}

/** Per millimetre. Curvatures that differ by less, a radius of 100 m, are the same. */
const CURVATURE_TOLERANCE = 1e-5;

/** Follows from the difference of the offsets' second fundamental forms, taken with one normal: is it definite? */
function effectInside({ faces }: FacePair, { parameters }: Transition, distances: Two<number>): Effect {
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
  // Positive if the eigenvalues have one sign, and then the lesser of their sizes.
  const definiteness = Math.abs(e + g) / 2 - Math.hypot((e - g) / 2, f);
  return {
    gap: dot3(subtract3(a.point, b.point), b.normal),
    change:
      definiteness > CURVATURE_TOLERANCE ? "loop" : definiteness < -CURVATURE_TOLERANCE ? "reconnect" : "degenerate",
  };
}

/** Share of the edge over which the slope is differenced. */
const DIFFERENCE_STEP = 1e-5;

/** Newton's method, from the point's place before the offset. */
const NEWTON_STEPS = 8;

/** Millimetres, over the whole face. A gap that bends or slopes by less does not. */
const FLATNESS_TOLERANCE = 1e-5;

/** The gap turns along the edge. If it goes the same way into the face, this is its extreme, and a branch starts from it. */
function effectOnEdge({ faces }: FacePair, { parameters }: Transition, edge: IsoLine, distances: Two<number>): Effect {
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
