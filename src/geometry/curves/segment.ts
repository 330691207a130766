/**
 * The three kinds of segment that outlines, offsets and toolpaths are made of. The exact offset of each is a segment of
 * the same kind. A position on a segment is a fraction `f`, from 0 at its start to 1 at its end.
 *
 * Neighbours share one `Point` object, so paths are connected by identity. No segment turns by more than `MAX_TURN`;
 * `arcsAbout` and `spansOf` split curves to ensure that.
 */

import { PhCurve } from "../ph/ph-curve.js";
import { combine, restrict } from "../primitives/bernstein.js";
import {
  add,
  complexProduct,
  complexQuotient,
  complexRoot,
  distance,
  heading,
  leftNormal,
  lerp,
  norm,
  type Point,
  polar,
  radians,
  scale,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { blankPose, type Pose } from "../primitives/pose.js";

/** A straight segment. */
export class Line {
  readonly kind = "line";

  constructor(
    readonly start: Point,
    readonly end: Point,
  ) {}
}

/** Part of a circle. A positive sweep runs counter-clockwise. */
export class Arc {
  readonly kind = "arc";

  constructor(
    readonly start: Point,
    readonly end: Point,
    readonly centre: Point,
    readonly radius: number,
    readonly startAngle: number,
    readonly sweep: number,
  ) {}
}

/** The part of a PH curve from `t0` to `t1` (either may be the larger), moved `distance` to the curve's own left. */
export class Span {
  readonly kind = "span";

  constructor(
    readonly start: Point,
    readonly end: Point,
    readonly curve: PhCurve,
    readonly t0: number,
    readonly t1: number,
    readonly distance: number,
  ) {}
}

/** A line, an arc or a span. The exact offset of each is a segment of the same kind. */
export type Segment = Line | Arc | Span;

/**
 * The maximum turn of one segment, in radians. It is a little over a right angle, so that a quarter circle with
 * rounding errors stays in one piece.
 */
export const MAX_TURN = radians(95);

/**
 * The fraction at which to probe a segment. In symmetric shapes, curves touch at rational fractions and square roots,
 * so this number is neither.
 */
export const GENERIC_FRACTION = Math.LOG10E;

export const line = (start: Point, end: Point): Line => new Line(start, end);

export function arc(start: Point, end: Point, centre: Point, radius: number, startAngle: number, sweep: number): Arc {
  return new Arc(start, end, centre, radius, startAngle, sweep);
}

export function span(start: Point, end: Point, curve: PhCurve, t0: number, t1: number, distance: number): Span {
  return new Span(start, end, curve, t0, t1, distance);
}

/** Returns an arc of any sweep, as the fewest equal segments that each stay within `MAX_TURN`. */
export function arcsAbout(centre: Point, start: Point, end: Point, sweep: number): Arc[] {
  const whole = arc(start, end, centre, distance(centre, start), heading(subtract(start, centre)), sweep);
  const pieces = Math.max(1, Math.ceil(Math.abs(sweep) / MAX_TURN));
  return divide(
    whole,
    Array.from({ length: pieces - 1 }, (_, i) => (i + 1) / pieces),
  );
}

/** Returns a whole PH curve as spans. The curve's speed must not be zero anywhere. */
export function spansOf(curve: PhCurve, end = curve.pointAt(1)): Span[] {
  const halve = (piece: Span): Span[] => (isWithinMaxTurn(piece) ? [piece] : divide(piece, [0.5]).flatMap(halve));
  return halve(span(curve.start, end, curve, 0, 1, 0));
}

const MIN_COSINE = Math.cos(MAX_TURN / 2);

function areAligned(u0: number, v0: number, u1: number, v1: number): boolean {
  const product = u0 * u1 + v0 * v1;
  return product > 0 && product * product > MIN_COSINE ** 2 * (u0 * u0 + v0 * v0) * (u1 * u1 + v1 * v1);
}

/**
 * True if the span certainly turns by less than `MAX_TURN`. The preimage lies in the cone of its control points, and
 * the tangent turns twice as far as the preimage does.
 */
export function isWithinMaxTurn({ curve, t0, t1 }: Span): boolean {
  const u = restrict(curve.u, t0, t1);
  const v = restrict(curve.v, t0, t1);
  for (let i = 1; i < u.length; i++) {
    for (let j = 0; j < i; j++) if (!areAligned(u[i], v[i], u[j], v[j])) return false;
  }
  return true;
}

export const parameterOf = (piece: Span, f: number): number => (1 - f) * piece.t0 + f * piece.t1;

/** Returns 1 if the span runs the same way as its curve, and −1 if it runs the other way. */
export const senseOf = (piece: Span): number => (piece.t1 < piece.t0 ? -1 : 1);

/**
 * Returns the point at the fraction `f` of a segment's parameter. On a span, that is not the fraction of its length.
 */
export function pointAt(segment: Segment, f: number): Point {
  if (f === 0) return segment.start;
  if (f === 1) return segment.end;
  return truePointAt(segment, f);
}

/**
 * Evaluates the segment's own formula. An end that is shared with a neighbour matches the formula only to within
 * rounding.
 */
function truePointAt(segment: Segment, f: number): Point {
  switch (segment.kind) {
    case "line":
      return lerp(segment.start, segment.end, f);
    case "arc":
      return add(segment.centre, polar(segment.startAngle + f * segment.sweep, segment.radius));
    case "span":
      return segment.curve.pointAt(parameterOf(segment, f), segment.distance);
  }
}

/** Fills in `pose` for `f` by the segment's own formula. Its rates are per unit of `f`. */
export function poseAt(segment: Segment, f: number, pose: Pose): void {
  if (segment.kind === "span") {
    const range = segment.t1 - segment.t0;
    segment.curve.poseAt(parameterOf(segment, f), segment.distance, pose);
    pose.speed *= Math.abs(range);
    pose.turnRate *= range;
    if (range >= 0) return;
    pose.tangentX = -pose.tangentX;
    pose.tangentY = -pose.tangentY;
  } else if (segment.kind === "arc") {
    const { centre, radius, sweep } = segment;
    const cos = Math.cos(segment.startAngle + f * sweep);
    const sin = Math.sin(segment.startAngle + f * sweep);
    pose.x = centre.x + radius * cos;
    pose.y = centre.y + radius * sin;
    pose.tangentX = -Math.sign(sweep) * sin;
    pose.tangentY = Math.sign(sweep) * cos;
    pose.speed = radius * Math.abs(sweep);
    pose.turnRate = sweep;
  } else {
    const { start, end } = segment;
    const dx = end.x - start.x;
    const dy = end.y - start.y;
    pose.x = start.x + dx * f;
    pose.y = start.y + dy * f;
    pose.speed = Math.sqrt(dx * dx + dy * dy);
    pose.tangentX = dx / (pose.speed || 1);
    pose.tangentY = dy / (pose.speed || 1);
    pose.turnRate = 0;
  }
}

const scratch = blankPose();

/** Returns the unit tangent. It is defined even at a cusp that ends a span. */
export function tangentAt(segment: Segment, f: number): Vector {
  switch (segment.kind) {
    case "line":
      return unit(subtract(segment.end, segment.start));
    case "arc":
      return leftNormal(polar(segment.startAngle + f * segment.sweep, Math.sign(segment.sweep)));
    case "span":
      return scale(segment.curve.tangentAt(parameterOf(segment, f)), senseOf(segment));
  }
}

/** Returns the length per unit of `f`. */
export function speedAt(segment: Segment, f: number): number {
  switch (segment.kind) {
    case "line":
      return distance(segment.start, segment.end);
    case "arc":
      return segment.radius * Math.abs(segment.sweep);
    case "span":
      return segment.curve.speedAt(parameterOf(segment, f), segment.distance) * Math.abs(segment.t1 - segment.t0);
  }
}

/** Returns the angle turned between the start and `f`. */
export function turnTo(segment: Segment, f = 1): number {
  switch (segment.kind) {
    case "line":
      return 0;
    case "arc":
      return f * segment.sweep;
    case "span":
      return segment.curve.turnBetween(segment.t0, parameterOf(segment, f));
  }
}

/** Returns the angle turned per unit of `f`. */
export function turnRateAt(piece: Span, f: number): number {
  poseAt(piece, f, scratch);
  return scratch.turnRate;
}

/** Returns the length between the start and `f`. For a span that is s − d·θ, which needs no quadrature. */
export function lengthTo(segment: Segment, f = 1): number {
  if (segment.kind !== "span") return f * speedAt(segment, 0);
  const own = segment.curve.lengthAt(parameterOf(segment, f)) - segment.curve.lengthAt(segment.t0);
  return senseOf(segment) * (segment.distance === 0 ? own : own - segment.distance * turnTo(segment, f));
}

/** Returns the part between two fractions. Pass `start` and `end` to share those points with its neighbours. */
export function slice<S extends Segment>(segment: S, from: number, to: number, start?: Point, end?: Point): S;
export function slice(
  segment: Segment,
  from: number,
  to: number,
  start = pointAt(segment, from),
  end = pointAt(segment, to),
): Segment {
  switch (segment.kind) {
    case "line":
      return line(start, end);
    case "arc": {
      const { centre, radius, startAngle, sweep } = segment;
      return arc(start, end, centre, radius, startAngle + from * sweep, (to - from) * sweep);
    }
    case "span":
      return span(start, end, segment.curve, parameterOf(segment, from), parameterOf(segment, to), segment.distance);
  }
}

/** Splits a segment at increasing fractions, into connected pieces. */
export function divide<S extends Segment>(segment: S, fractions: readonly number[]): S[] {
  const pieces: S[] = [];
  let { start } = segment;
  for (let i = 0; i <= fractions.length; i++) {
    const to = i < fractions.length ? fractions[i] : 1;
    const end = pointAt(segment, to);
    pieces.push(slice(segment, i > 0 ? fractions[i - 1] : 0, to, start, end));
    start = end;
  }
  return pieces;
}

export function reverse<S extends Segment>(segment: S): S {
  return slice(segment, 1, 0, segment.end, segment.start);
}

/** Returns the segment moved, rotated and scaled as a whole, so that it joins two other points. */
export function stretch(segment: Segment, start: Point, end: Point): Segment {
  const from = truePointAt(segment, 0);
  const factor = complexQuotient(subtract(end, start), subtract(truePointAt(segment, 1), from));
  if (segment.kind === "line" || !(norm(factor) > 0 && norm(factor) < Infinity)) return line(start, end);
  const carry = (p: Point): Point => add(start, complexProduct(subtract(p, from), factor));
  if (segment.kind === "arc") {
    const { centre, radius, startAngle, sweep } = segment;
    return arc(start, end, carry(centre), radius * norm(factor), startAngle + heading(factor), sweep);
  }
  const root = complexRoot(factor);
  const { u, v } = segment.curve;
  const curve = new PhCurve(carry(segment.curve.start), combine(root.x, u, -root.y, v), combine(root.y, u, root.x, v));
  return span(start, end, curve, segment.t0, segment.t1, segment.distance * norm(factor));
}
