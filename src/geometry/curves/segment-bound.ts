/**
 * A cheap, safe bound on part of a segment: its chord, and the cone that holds its tangents. Halving a bound makes its
 * bulge four times smaller, and searches on true curves rely on that.
 */

import { last } from "../../core/collections.js";
import { Preimage } from "../ph/quintic.js";
import { restrict } from "../primitives/bernstein.js";
import { Box } from "../primitives/box.js";
import { angleBetween, cross, distanceToChord, type Point, point, type Vector } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { parameterOf, pointAt, poseAt, type Segment, type Span, senseOf, tangentAt } from "./segment.js";

export class SegmentBound {
  /** The curve lies within this distance of the chord. */
  readonly bulge: number;

  constructor(
    readonly segment: Segment,
    readonly from: number,
    readonly to: number,
    readonly start: Point,
    readonly end: Point,
    /** The unit tangents at the ends. */
    readonly leaving: Vector,
    readonly arriving: Vector,
    /** `right` is the most clockwise unit tangent, and `left` the most counter-clockwise. */
    readonly right: Vector,
    readonly left: Vector,
  ) {
    this.bulge = right === left ? 0 : bulgeOver(start, end, right, left);
  }
}

export function boundOf(segment: Segment, from = 0, to = 1, start = segment.start, end = segment.end): SegmentBound {
  if (segment.kind === "span") return boundOfSpan(segment, from, to, start, end);
  const leaving = tangentAt(segment, from);
  if (segment.kind === "line")
    return new SegmentBound(segment, from, to, start, end, leaving, leaving, leaving, leaving);
  const arriving = tangentAt(segment, to);
  const right = segment.sweep > 0 ? leaving : arriving;
  const left = segment.sweep > 0 ? arriving : leaving;
  return new SegmentBound(segment, from, to, start, end, leaving, arriving, right, left);
}

/** The tangents are the squares of the preimage, which lies in the cone of its control points. */
function boundOfSpan(segment: Span, from: number, to: number, start: Point, end: Point): SegmentBound {
  const t0 = parameterOf(segment, from);
  const t1 = parameterOf(segment, to);
  const sense = senseOf(segment);
  if (!segment.curve.isQuintic) {
    const v = restrict(segment.curve.v, t0, t1);
    const tangents = restrict(segment.curve.u, t0, t1).map((u, i) => squared(u, v[i], sense));
    const right = tangents.reduce((outermost, next) => (cross(outermost, next) < 0 ? next : outermost));
    const left = tangents.reduce((outermost, next) => (cross(outermost, next) > 0 ? next : outermost));
    return new SegmentBound(segment, from, to, start, end, tangents[0], last(tangents), right, left);
  }
  const { u0, v0, u1, v1, u2, v2 } = preimage.set(segment.curve, t0, t1);
  const leaving = squared(u0, v0, sense);
  const arriving = squared(u2, v2, sense);
  const first = u0 * v1 - v0 * u1;
  const second = u1 * v2 - v1 * u2;
  const turnsLeft = u0 * v2 >= v0 * u2;
  let right = turnsLeft ? leaving : arriving;
  let left = turnsLeft ? arriving : leaving;
  if (first < 0 && second > 0) right = squared(u1, v1, sense);
  if (first > 0 && second < 0) left = squared(u1, v1, sense);
  return new SegmentBound(segment, from, to, start, end, leaving, arriving, right, left);
}

const preimage = new Preimage();

/** Returns 1 if the curve certainly never turns right, −1 if it never turns left, and 0 if it may do both. */
function turnDirection({ segment, leaving, arriving, right, left }: SegmentBound): number {
  if (segment.kind === "span" && !segment.curve.isQuintic) return 0;
  return right === leaving && left === arriving ? 1 : right === arriving && left === leaving ? -1 : 0;
}

/** Returns the unit vector along (u + iv)², times `sense`. */
function squared(u: number, v: number, sense: number): Vector {
  const factor = sense / (u * u + v * v);
  return point((u * u - v * v) * factor, 2 * u * v * factor);
}

/** Returns the maximum distance from its chord of a curve whose tangents lie between `right` and `left`. */
function bulgeOver(start: Point, end: Point, right: Vector, left: Vector): number {
  const x = end.x - start.x;
  const y = end.y - start.y;
  const sine = Math.abs(right.x * left.y - right.y * left.x);
  return (Math.sqrt(x * x + y * y) * sine) / (2 + 2 * (right.x * left.x + right.y * left.y));
}

/** Returns an upper bound on the angle between two unit vectors, without trigonometry. It is tight for small angles. */
export function angleBound(a: Vector, b: Vector): number {
  const cosine = a.x * b.x + a.y * b.y;
  return cosine > -0.1 ? (2 * Math.abs(a.x * b.y - a.y * b.x)) / (1 + cosine) : Math.PI;
}

/**
 * Returns a distance up to which the curve's offsets certainly have no cusp. `side` is 1 for its left and −1 for its
 * right.
 */
export function cuspFreeDistance(bound: SegmentBound, side: number): number {
  const { segment, from, to } = bound;
  if (segment.kind === "line" || turnDirection(bound) === -side) return Infinity;
  if (segment.kind === "arc") return segment.radius;
  const { least, most } = segment.curve.curvatures(parameterOf(segment, from), parameterOf(segment, to));
  const own = side * senseOf(segment);
  const maxCurvature = own > 0 ? most : -least;
  return maxCurvature <= 0 ? Infinity : 1 / maxCurvature - own * segment.distance;
}

/** Returns the largest angle between any two tangents that the bound allows. */
export const coneAngle = (bound: SegmentBound): number => Math.abs(angleBetween(bound.right, bound.left));

const pose = blankPose();

/** Returns the bound of the part after `f` if `side` is 1, or of the part before `f` if it is −1. */
export function cutAt(bound: SegmentBound, f: number, side: number): SegmentBound {
  const { segment, from, to, start, end, leaving, arriving } = bound;
  const sense = turnDirection(bound);
  if (sense === 0 || segment.kind === "line") {
    const at = pointAt(segment, f);
    return side > 0 ? boundOf(segment, f, to, at, end) : boundOf(segment, from, f, start, at);
  }
  poseAt(segment, f, pose);
  const at = point(pose.x, pose.y);
  const tangent = point(pose.tangentX, pose.tangentY);
  return side > 0
    ? convexBound(segment, f, to, at, end, tangent, arriving, sense)
    : convexBound(segment, from, f, start, at, leaving, tangent, sense);
}

/** Bounds a curve that turns only in the direction `sense`. The tangents at its ends are then the outermost ones. */
function convexBound(
  segment: Segment,
  from: number,
  to: number,
  start: Point,
  end: Point,
  leaving: Vector,
  arriving: Vector,
  sense: number,
): SegmentBound {
  return new SegmentBound(
    segment,
    from,
    to,
    start,
    end,
    leaving,
    arriving,
    sense > 0 ? leaving : arriving,
    sense > 0 ? arriving : leaving,
  );
}

export function halves(bound: SegmentBound): [SegmentBound, SegmentBound] {
  const { segment, from, to, end, arriving } = bound;
  const first = cutAt(bound, (from + to) / 2, -1);
  const sense = segment.kind === "line" ? 0 : turnDirection(bound);
  if (sense === 0) return [first, boundOf(segment, first.to, to, first.end, end)];
  return [first, convexBound(segment, first.to, to, first.end, end, first.arriving, arriving, sense)];
}

/** Returns a box round the curve. Along an axis on which the curve never turns back, its ends bound it exactly. */
export function boxOfBound({ start, end, right, left }: SegmentBound): Box {
  return boxOver(start, end, right, left);
}

/** Returns a box round any curve between two points whose tangents lie between `right` and `left`. */
export function boxOver(start: Point, end: Point, right: Vector, left: Vector): Box {
  const padX = right.x * left.x >= 0 ? 0 : bulgeOver(start, end, right, left);
  const padY = right.y * left.y >= 0 ? 0 : bulgeOver(start, end, right, left);
  return new Box(
    Math.min(start.x, end.x) - padX,
    Math.min(start.y, end.y) - padY,
    Math.max(start.x, end.x) + padX,
    Math.max(start.y, end.y) + padY,
  );
}

/** Returns a lower bound on the distance from `p` to the curve. */
export function minDistanceTo(bound: SegmentBound, p: Point): number {
  return distanceToChord(p, bound.start, bound.end) - bound.bulge;
}

/** After this many halvings, a bound is as short as rounding allows. */
export const MAX_HALVINGS = 48;

/**
 * Counts the crossings of the curve with the ray from `p` in the unit direction `ray`: those that go counter-clockwise
 * about `p`, minus those that go clockwise. The sum over a loop is its winding number.
 */
export function rayCrossings(bound: SegmentBound, p: Point, ray: Vector, depth = 0): number {
  if (bound.bulge > 0 && minDistanceTo(bound, p) <= 0 && depth < MAX_HALVINGS) {
    const [first, second] = halves(bound);
    return rayCrossings(first, p, ray, depth + 1) + rayCrossings(second, p, ray, depth + 1);
  }
  const a = point(bound.start.x - p.x, bound.start.y - p.y);
  const b = point(bound.end.x - p.x, bound.end.y - p.y);
  const change = Number(cross(ray, b) > 0) - Number(cross(ray, a) > 0);
  return change * cross(a, b) > 0 ? change : 0;
}
