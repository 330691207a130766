/**
 * Describes an outline by the strips that its normals sweep to the left: one for each segment, and a fan at each convex
 * corner. Nothing in a strip depends on the distance, so it is computed once for any number of offsets.
 *
 * A crack is a concave corner at which the outline turns straight back on itself.
 */

import { emptyList, last } from "../../core/collections.js";
import { CUSP_ANGLE_TOLERANCE, cornerTurn } from "../boolean/junctions.js";
import {
  type Arc,
  arc,
  line,
  MAX_TURN,
  parameterOf,
  poseAt,
  type Segment,
  senseOf,
  span,
  tangentAt,
} from "../curves/segment.js";
import { cuspFreeDistance, cutAt, SegmentBound } from "../curves/segment-bound.js";
import { cross, distance, dot, type Point, point } from "../primitives/point.js";
import type { Pose } from "../primitives/pose.js";

class Corner {
  constructor(
    readonly before: Segment,
    readonly after: Segment,
  ) {}
}

export class Strip {
  constructor(
    /** The part of the outline that the normals start from. For a fan, that is an arc of zero radius. */
    readonly bound: SegmentBound,
    /**
     * The radians that the outline turns between the previous strip and this one. It is infinite if a part between them
     * has been removed.
     */
    readonly kink: number,
    /** The strip's offsets have no cusps up to this distance. */
    readonly cuspFree: number,
    /** For a fan, the segments that meet at its corner. */
    readonly corner: Corner | undefined,
    /** For each end, the shorter of the two chords that meet there if it is the tip of a crack, and otherwise 0. */
    readonly cracks: readonly number[] | undefined,
  ) {}
}

/** A corner that turns by fewer radians than this cannot be told from rounding at any offset distance. */
const MIN_CORNER_ANGLE = 1e-7;

/** Returns the strips of a loop, given the bounds of its whole segments. */
export function stripsOf(bounds: readonly SegmentBound[]): Strip[] {
  const strips = emptyList<Strip>();
  let before = last(bounds);
  let turn = turnBetween(before, bounds[0]);
  for (let i = 0; i < bounds.length; i++) {
    const bound = bounds[i];
    const after = bounds[i + 1 < bounds.length ? i + 1 : 0];
    const nextTurn = turnBetween(bound, after);
    const hasFan = turn < -MIN_CORNER_ANGLE;
    if (hasFan) addFan(strips, before, bound, turn);
    const hasCrack = Math.max(turn, nextTurn) >= Math.PI - CUSP_ANGLE_TOLERANCE;
    const cracks = hasCrack ? [crackAt(before, bound, turn), crackAt(bound, after, nextTurn)] : undefined;
    strips.push(new Strip(bound, hasFan ? 0 : Math.abs(turn), cuspFreeDistance(bound, 1), undefined, cracks));
    before = bound;
    turn = nextTurn;
  }
  return strips;
}

function turnBetween(before: SegmentBound, after: SegmentBound): number {
  const sine = cross(before.arriving, after.leaving);
  const cosine = dot(before.arriving, after.leaving);
  if (cosine > 0 && Math.abs(sine) <= MIN_CORNER_ANGLE) return sine;
  return cosine > -Math.cos(2 * CUSP_ANGLE_TOLERANCE)
    ? Math.atan2(sine, cosine)
    : cornerTurn(before.segment, after.segment);
}

function crackAt(before: SegmentBound, after: SegmentBound, turn: number): number {
  return turn < Math.PI - CUSP_ANGLE_TOLERANCE
    ? 0
    : Math.min(distance(before.start, before.end), distance(after.start, after.end));
}

function addFan(strips: Strip[], before: SegmentBound, after: SegmentBound, turn: number): void {
  const { start } = after;
  const count = Math.ceil(-turn / MAX_TURN);
  const startAngle = Math.atan2(before.arriving.x, -before.arriving.y);
  const corner = new Corner(before.segment, after.segment);
  let leaving = before.arriving;
  for (let k = 0; k < count; k++) {
    const segment = arc(start, start, start, 0, startAngle + (k * turn) / count, turn / count);
    const arriving = k === count - 1 ? after.leaving : tangentAt(segment, 1);
    const bound = new SegmentBound(segment, 0, 1, start, start, leaving, arriving, arriving, leaving);
    strips.push(new Strip(bound, 0, Infinity, corner, undefined));
    leaving = arriving;
  }
}

/** Returns the part of a strip between two fractions of its segment. */
export function sliceStrip(strip: Strip, from: number, to: number, kink: number): Strip {
  const { bound: whole, corner, cracks } = strip;
  if (from === whole.from && to === whole.to) return new Strip(whole, kink, strip.cuspFree, corner, cracks);
  const tail = from === whole.from ? whole : cutAt(whole, from, 1);
  const bound = to === whole.to ? tail : cutAt(tail, to, -1);
  return new Strip(bound, kink, cuspFreeDistance(bound, 1), corner, cracks);
}

/** Returns the point `by` to the left of a strip's start. */
export function startAt({ bound: { start, leaving } }: Strip, by: number): Point {
  return point(start.x - by * leaving.y, start.y + by * leaving.x);
}

export function endAt({ bound: { end, arriving } }: Strip, by: number): Point {
  return point(end.x - by * arriving.y, end.y + by * arriving.x);
}

/** Fills in `pose` for the offset at a fraction of the strip's segment. Where that runs backwards, its speed is negative. */
export function offsetPoseAt(strip: Strip, f: number, by: number, pose: Pose): void {
  poseAt(strip.bound.segment, f, pose);
  pose.x -= by * pose.tangentY;
  pose.y += by * pose.tangentX;
  pose.speed -= by * pose.turnRate;
}

/** Returns the exact offset between two fractions of the strip's segment. It runs backwards if `from` is the larger. */
export function offsetPart(strip: Strip, from: number, to: number, by: number, start: Point, end: Point): Segment {
  const { segment } = strip.bound;
  switch (segment.kind) {
    case "line":
      return line(start, end);
    case "arc": {
      const { centre, startAngle, sweep } = segment;
      return arc(start, end, centre, radiusAt(segment, by), startAngle + from * sweep, (to - from) * sweep);
    }
    case "span": {
      const totalOffset = segment.distance + senseOf(segment) * by;
      return span(start, end, segment.curve, parameterOf(segment, from), parameterOf(segment, to), totalOffset);
    }
  }
}

const radiusAt = ({ radius, sweep }: Arc, by: number): number => radius - Math.sign(sweep) * by;
