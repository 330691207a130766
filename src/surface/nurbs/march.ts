/**
 * Traces the intersection of two offsets by marching through the four parameters of their faces. Steps are measured on
 * the faces themselves, where the curve stays smooth even when an offset folds into a cusp.
 */

import { last } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatPosition } from "../../core/format.js";
import { addScaled, cross3, dot3, length3, scale3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import { spanAt } from "./evaluate.js";
import { type Face, type OffsetPoint, offsetAt, wrapParameter } from "./face.js";
import { solveLinear } from "./linear.js";
import { AXES } from "./net.js";
import type { PerFace } from "./transitions.js";

export interface MarchLimits {
  /** The maximum distance between the curve and its chords, in millimetres. */
  readonly tolerance: number;
  /** The minimum crossing angle, in radians. Below it, the offsets count as tangent and the curve is not followed. */
  readonly shallowest: number;
  /** The maximum length of a chord, in millimetres. */
  readonly longestChord: number;
}

export interface OffsetPair extends MarchLimits {
  readonly faces: PerFace<Face>;
  /** The offset distances, along each face's normal. */
  readonly distances: PerFace<number>;
}

/** A point of the intersection. */
export interface MarchPoint {
  /** The parameters u and v of the first face, then those of the second. They are not wrapped at a seam. */
  readonly x: readonly number[];
  readonly onOffsets: PerFace<OffsetPoint>;
  /** The corresponding points on the two faces themselves, as one vector of six coordinates. */
  readonly basePoints: readonly number[];
  /** The unit tangent of the curve in that six-dimensional space. */
  readonly heading: readonly number[];
  /** The derivatives of `x` with respect to distance along `heading`. */
  readonly rates: readonly number[];
}

/** How a march ended: back at its start, on an edge, or at a point where the curve has no unique direction. */
export type Ending = "closed" | "edge" | "singular";

/** The fourth equation for Newton's method. Either one parameter is fixed, or `basePoints` must lie on a hyperplane. */
type Constraint =
  { readonly fixed: number } | { readonly through: readonly number[]; readonly normal: readonly number[] };

const PARAMETER_INDICES = [0, 1, 2, 3];
const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const addScaledN = (a: readonly number[], b: readonly number[], factor: number): number[] =>
  a.map((value, i) => value + factor * b[i]);
const distanceN = (a: readonly number[], b: readonly number[]): number => Math.hypot(...addScaledN(a, b, -1));

/** From a good guess, Newton's method needs three or four iterations. */
const MAX_CORRECTIONS = 8;

/**
 * Points on the two offsets coincide if they are within this many millimetres. That is about a thousand times the
 * rounding error at 100 mm.
 */
const CONVERGENCE_TOLERANCE = 1e-10;

/** Returns the point of the intersection near a guess, if Newton's method finds one at which the offsets cross. */
export function solveNear(
  { faces, distances, shallowest }: OffsetPair,
  guess: readonly number[],
  constraint: Constraint,
): MarchPoint | undefined {
  let x = guess;
  for (let step = 0; step < MAX_CORRECTIONS; step++) {
    const a = offsetAt(faces[0], [x[0], x[1]], distances[0]);
    const b = offsetAt(faces[1], [x[2], x[3]], distances[1]);
    const residual = subtract3(b.point, a.point);
    const columns = [...a.tangents, scale3(b.tangents[0], -1), scale3(b.tangents[1], -1)];
    const basePoints = [...a.base.point, ...b.base.point];
    const baseTangents = [
      [...a.base.du, 0, 0, 0],
      [...a.base.dv, 0, 0, 0],
      [0, 0, 0, ...b.base.du],
      [0, 0, 0, ...b.base.dv],
    ];
    const constraintRow =
      "fixed" in constraint
        ? [...PARAMETER_INDICES.map((i) => Number(i === constraint.fixed)), 0]
        : [
            ...baseTangents.map((tangent) => dot(tangent, constraint.normal)),
            dot(addScaledN(constraint.through, basePoints, -1), constraint.normal),
          ];
    if (length3(residual) <= CONVERGENCE_TOLERANCE && Math.abs(constraintRow[4]) <= CONVERGENCE_TOLERANCE) {
      if (length3(cross3(a.normal, b.normal)) < Math.sin(shallowest)) return undefined;
      // The signed minors of three equations in four unknowns solve them, and keep one direction along a whole branch.
      const minors = PARAMETER_INDICES.map((i) => {
        const [p, q, r] = columns.toSpliced(i, 1);
        return (-1) ** (i + 1) * dot3(p, cross3(q, r));
      });
      const velocity = basePoints.map((_, k) =>
        dot(
          minors,
          baseTangents.map((tangent) => tangent[k]),
        ),
      );
      const speed = Math.hypot(...velocity);
      if (!(speed > 0)) return undefined;
      return {
        x,
        onOffsets: [a, b],
        basePoints,
        heading: velocity.map((v) => v / speed),
        rates: minors.map((v) => v / speed),
      };
    }
    x = addScaledN(
      x,
      solveLinear([...[0, 1, 2].map((k) => [...columns.map((column) => column[k]), residual[k]]), constraintRow]),
      1,
    );
  }
  return undefined;
}

/** The fraction of its range by which rounding may carry a parameter past an edge. */
const EDGE_TOLERANCE = 1e-9;

/**
 * Returns the end of its range that parameter `i` has passed at the value `t`, or undefined if it has passed neither.
 */
function edgePassed({ faces }: OffsetPair, i: number, t: number): number | undefined {
  const [low, high] = faces[i >> 1].ranges[i % 2];
  if (faces[i >> 1].wraps[i % 2]) return undefined;
  const tolerance = EDGE_TOLERANCE * (high - low);
  return t < low - tolerance ? low : t > high + tolerance ? high : undefined;
}

export const isOnFaces = (offsets: OffsetPair, { x }: MarchPoint): boolean =>
  x.every((t, i) => edgePassed(offsets, i, t) === undefined);

/** The maximum turn in one step, in radians. A larger turn could be a jump to a neighbouring branch. */
const MAX_TURN = 0.25;

/**
 * The minimum step, in millimetres. Solutions that are closer together count as one, and a curve that needs shorter
 * steps is at a singular point.
 */
const MIN_STEP = 1e-6;

/**
 * Two solutions may also differ by this fraction of a chord, because a shallow crossing determines them less precisely.
 */
const SAME_BRANCH_TOLERANCE = 1e-4;

/** True if the curve passes through `candidate` between its consecutive points `from` and `to`. */
export function passesThrough(offsets: OffsetPair, from: MarchPoint, to: MarchPoint, candidate: MarchPoint): boolean {
  const [p, q, r] = [from.onOffsets[0].point, to.onOffsets[0].point, candidate.onOffsets[0].point];
  if (distanceToSegment(r, p, q) > 2 * offsets.tolerance + MIN_STEP) return false;
  const chord = addScaledN(to.basePoints, from.basePoints, -1);
  const length = Math.hypot(...chord);
  const along = dot(addScaledN(candidate.basePoints, from.basePoints, -1), chord) / length;
  if (along < -MIN_STEP || along > length + MIN_STEP) return false;
  if (dot(candidate.heading, from.heading) <= 0) return false;
  const guess = addScaledN(from.x, addScaledN(to.x, from.x, -1), along / length);
  const own = solveNear(offsets, guess, { through: candidate.basePoints, normal: candidate.heading });
  return (
    own !== undefined && distanceN(own.basePoints, candidate.basePoints) <= MIN_STEP + SAME_BRANCH_TOLERANCE * length
  );
}

/** The maximum number of steps in one march, including rejected ones. */
const MAX_STEPS = 2e5;

/**
 * Marches from `start`, along its heading or against it. The points begin with `start`, and a closed march ends with it
 * again.
 */
export function march(
  offsets: OffsetPair,
  start: MarchPoint,
  direction: 1 | -1,
): { points: MarchPoint[]; ending: Ending } {
  const points = [start];
  let step = Infinity;
  for (let count = 0; count < MAX_STEPS; count++) {
    const from = last(points);
    step = Math.min(step, ...PARAMETER_INDICES.map((i) => maxStep(offsets, i, from.x[i], direction * from.rates[i])));
    const next = advance(offsets, from, direction * step);
    if (!next) {
      step /= 2;
      if (step < MIN_STEP) return { points, ending: "singular" };
      continue;
    }
    if (next.to !== from) {
      if (from !== start && passesThrough(offsets, from, next.to, start)) {
        return {
          points: [...points, { ...start, x: start.x.map((t, i) => unwrapParameter(offsets, i, t, from.x[i])) }],
          ending: "closed",
        };
      }
      // A march that has jumped onto another loop would never end. It is caught when it passes its latest checkpoint
      // again.
      const checkpoint = points[2 ** Math.floor(Math.log2(points.length)) - 1];
      if (
        distanceN(checkpoint.basePoints, from.basePoints) > 2 * MIN_STEP &&
        passesThrough(offsets, from, next.to, checkpoint)
      )
        break;
      points.push(next.to);
    }
    if (next.isEdge) return { points, ending: "edge" };
    step *= next.growth;
  }
  throw new UnsafeError(
    `could not trace the intersection of two offset surfaces from ${formatPosition(start.onOffsets[0].point)}`,
  );
}

/** Returns the value of parameter `i` that is equivalent to `t` and nearest to `near`. */
function unwrapParameter({ faces }: OffsetPair, i: number, t: number, near: number): number {
  const [low, high] = faces[i >> 1].ranges[i % 2];
  return faces[i >> 1].wraps[i % 2] ? t + (high - low) * Math.round((near - t) / (high - low)) : t;
}

/** The fraction of a span by which a step may aim beyond an edge, so that it is sure to cross the edge. */
const OVERSHOOT = 1e-3;

/** Returns the longest step that parameter `i` allows. No step covers more than half a span, so no span is skipped. */
function maxStep({ faces }: OffsetPair, i: number, at: number, rate: number): number {
  const face = faces[i >> 1];
  const breaks = face.net.breaks[i % 2];
  const t = wrapParameter(face, AXES[i % 2], at);
  const span = spanAt(breaks, t);
  const spans = breaks.length - 1;
  const widthOf = (k: number): number => breaks[k + 1] - breaks[k];
  const next = span + (rate > 0 ? 1 : -1);
  const hasNext = face.wraps[i % 2] || (next >= 0 && next < spans);
  const beyond = hasNext ? widthOf((next + spans) % spans) / 2 : OVERSHOOT * widthOf(span);
  const left = Math.abs(breaks[rate > 0 ? span + 1 : span] - t);
  return Math.min(widthOf(span) / 2, left + beyond) / Math.abs(rate);
}

/** Step lengths are adjusted to use this fraction of the maximum that `stepRatioOf` allows. */
const TARGET_STEP_RATIO = 0.85;

/** Takes one step of a signed length, stopping early at an edge. Returns undefined if the step must be shorter. */
function advance(
  offsets: OffsetPair,
  from: MarchPoint,
  step: number,
): { to: MarchPoint; isEdge: boolean; growth: number } | undefined {
  const outward = (i: number, edge: number): boolean =>
    step * from.rates[i] * (edge === offsets.faces[i >> 1].ranges[i % 2][0] ? -1 : 1) > 0;
  const guess = addScaledN(from.x, from.rates, step);
  let to = solveNear(offsets, guess, {
    through: addScaledN(from.basePoints, from.heading, step),
    normal: from.heading,
  });
  // Beyond a pole the normal flips and there is no solution, so the guess must show which edge is crossed.
  const target = to?.x ?? guess;
  const [exit] = PARAMETER_INDICES.flatMap((i) => {
    const edge = edgePassed(offsets, i, target[i]);
    return edge === undefined ? [] : [{ i, edge, fraction: (edge - from.x[i]) / (target[i] - from.x[i]) }];
  }).sort((a, b) => a.fraction - b.fraction);
  if (exit) {
    if (!outward(exit.i, exit.edge)) return undefined;
    if (to && exit.fraction * Math.abs(step) <= MIN_STEP) return { to: from, isEdge: true, growth: 1 };
    to = solveNear(offsets, addScaledN(from.x, addScaledN(target, from.x, -1), exit.fraction).with(exit.i, exit.edge), {
      fixed: exit.i,
    });
  }
  if (!to || !isOnFaces(offsets, to)) return undefined;
  const length = Math.sign(step) * distanceN(to.basePoints, from.basePoints);
  const stepRatio = stepRatioOf(offsets, from, to, length);
  return stepRatio <= 1
    ? { to, isEdge: exit !== undefined, growth: Math.min(2, TARGET_STEP_RATIO / stepRatio) }
    : undefined;
}

/**
 * A step within this fraction of the tolerance may cross any kink at a knot, provided that it does not reverse
 * direction.
 */
const KINK_STEP_RATIO = 0.1;

/**
 * Returns the step's length as a fraction of the longest step that could be trusted. The estimate comes from the cubic
 * through the step's ends and tangents.
 */
function stepRatioOf(offsets: OffsetPair, from: MarchPoint, to: MarchPoint, length: number): number {
  const { faces, tolerance } = offsets;
  const chord = addScaledN(to.basePoints, from.basePoints, -1).map((value) => value / length);
  const leavesFace = PARAMETER_INDICES.some((i) => {
    const [before, after] = [from.rates[i], to.rates[i]];
    const extreme = from.x[i] + (length * before * before) / (2 * (before - after));
    return before * after < 0 && edgePassed(offsets, i, extreme) !== undefined;
  });
  if (leavesFace || dot(from.heading, to.heading) <= 0 || dot(from.heading, chord) <= 0) return Infinity;
  const spanOf = ({ x }: MarchPoint, i: number): number =>
    spanAt(faces[i >> 1].net.breaks[i % 2], wrapParameter(faces[i >> 1], AXES[i % 2], x[i]));
  if (
    Math.abs(length) <= KINK_STEP_RATIO * tolerance &&
    PARAMETER_INDICES.some((i) => spanOf(from, i) !== spanOf(to, i))
  )
    return TARGET_STEP_RATIO / 2;
  const handle = ({ onOffsets: [{ point, tangents }], rates }: MarchPoint, handleLength: number): Vec3 =>
    addScaled(addScaled(point, tangents[0], handleLength * rates[0]), tangents[1], handleLength * rates[1]);
  const [p, q] = [from.onOffsets[0].point, to.onOffsets[0].point];
  const bulge = Math.max(
    distanceToSegment(handle(from, length / 3), p, q),
    distanceToSegment(handle(to, -length / 3), p, q),
  );
  const turn = distanceN(from.heading, chord) + distanceN(to.heading, chord);
  return Math.max(turn / MAX_TURN, Math.sqrt(bulge / tolerance), distanceBetween(p, q) / offsets.longestChord);
}
