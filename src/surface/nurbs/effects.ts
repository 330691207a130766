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
import { clampTo, type OffsetJet, offsetAt, stepFor, wrapped } from "./face.js";
import { otherAxis, widthOf } from "./net.js";
import { sounder } from "./scan.js";
import { type FacePair, type Line, type Transition, type Two, WHICH } from "./transitions.js";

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
const SAME_CURVATURE = 1e-5;

/** Follows from the difference of the offsets' second fundamental forms, taken with one normal: is it definite? */
function effectInside({ faces }: FacePair, { parameters }: Transition, distances: Two<number>): Effect {
  const [a, b] = WHICH.map((i) => offsetAt(faces[i], parameters[i], distances[i]));
  const turnAlong = (jet: OffsetJet, direction: Vec3): Vec3 => {
    const [du, dv] = stepFor(jet, direction);
    return scale3(addScaled(scale3(jet.turns[0], du), jet.turns[1], dv), Math.sign(dot3(jet.normal, b.normal)));
  };
  const across = perpendicularTo(b.normal);
  const frame = [across, cross3(b.normal, across)];
  const [[e, f], [, g]] = frame.map((p) => frame.map((q) => dot3(subtract3(turnAlong(a, p), turnAlong(b, p)), q)));
  // Positive if the eigenvalues have one sign, and then the lesser of their sizes.
  const least = Math.abs(e + g) / 2 - Math.hypot((e - g) / 2, f);
  return {
    gap: dot3(subtract3(a.point, b.point), b.normal),
    change: least > SAME_CURVATURE ? "loop" : least < -SAME_CURVATURE ? "reconnect" : "degenerate",
  };
}

/** Share of the edge over which the slope is differenced. */
const DIFFERENCE = 1e-5;

/** Newton's method, from the point's place before the offset. */
const SETTLING_STEPS = 8;

/** Millimetres, over the whole face. A gap that bends or slopes by less does not. */
const LEVEL = 1e-5;

/** The gap turns along the edge. If it goes the same way into the face, this is its extreme, and a branch starts from it. */
function effectOnEdge({ faces }: FacePair, { parameters }: Transition, edge: Line, distances: Two<number>): Effect {
  const { which, axis, across } = edge;
  const face = faces[which];
  const sound = sounder(faces, distances, edge, faces[1 - which].ranges, parameters[1 - which]);
  const length = widthOf(face.net, axis);
  const step = DIFFERENCE * length;
  let at = sound(parameters[which][axis]);
  let bend = 0;
  for (let i = 0; i < SETTLING_STEPS; i++) {
    bend = (sound(at.t + step).slopes[axis] - sound(at.t - step).slopes[axis]) / (2 * step);
    if (!(Math.abs(bend) * length * length > LEVEL)) return { gap: at.gap, change: "degenerate" };
    at = sound(clampTo(face.ranges[axis], wrapped(face, axis, at.t - at.slopes[axis] / bend)));
  }
  const [low, high] = face.ranges[otherAxis(axis)];
  const inward = at.slopes[otherAxis(axis)] * (across === low ? high - low : low - high);
  return { gap: at.gap, change: Math.abs(inward) <= LEVEL ? "degenerate" : inward * bend > 0 ? "branch" : "cut" };
}
