/**
 * Finds where two segments cross. Lines and arcs are intersected in closed form. Spans are halved until the two parts
 * are disjoint or have no parallel tangents. In the second case they cross at most once, and Newton's method finds
 * where.
 */

import { type Arc, type Line, poseAt, tangentAt } from "../curves/segment.js";
import { coneAngle, halves, MAX_HALVINGS, type SegmentBound } from "../curves/segment-bound.js";
import {
  add,
  along,
  angleBetween,
  clamp,
  cross,
  distance,
  dot,
  leftNormal,
  lerp,
  type Point,
  point,
  scale,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { fractionOf } from "../spatial/nearest.js";

/** A crossing, with the fraction at which it lies on each segment. */
export interface Crossing {
  readonly at: Point;
  readonly onA: number;
  readonly onB: number;
}

const MAX_NEWTON_STEPS = 12;

/** Rounding noise is this fraction of the largest coordinate, which is a few units in the last place. */
export const RELATIVE_NOISE = 8 * Number.EPSILON;

/**
 * Returns the crossings of two whole segments, other than an end that they share. `noise` is the rounding error of a
 * coordinate. Segments that touch without crossing give no crossing or two, and segments that overlap give none.
 */
export function crossings(a: SegmentBound, b: SegmentBound, noise: number): readonly Crossing[] {
  if (areDisjoint(a, b, noise)) return NONE;
  const first = a.segment;
  const second = b.segment;
  const found: Crossing[] = [];
  if (first.kind === "span" || second.kind === "span") {
    search(a, b, noise, 0, found);
    return found;
  }
  // Rounding splits a tangency into two points about this far from it.
  const tangencyTolerance = 8 * Math.sqrt(noise * Math.max(radiusOf(first), radiusOf(second)));
  for (const at of intersections(first, second)) {
    const onA = fractionOf(first, at);
    const onB = inRange(onA) ? fractionOf(second, at) : -1;
    if (inRange(onB) && !isAtSharedEnd(at, a, b, tangencyTolerance)) found.push({ at, onA, onB });
  }
  return found;
}

const NONE: readonly Crossing[] = [];

export function isAtSharedEnd(at: Point, a: SegmentBound, b: SegmentBound, reach: number): boolean {
  const isAt = (p: Point): boolean => (p === b.start || p === b.end) && distance(p, at) <= reach;
  return isAt(a.start) || isAt(a.end);
}

const inRange = (f: number): boolean => f >= 0 && f <= 1;
const radiusOf = (segment: Line | Arc): number => (segment.kind === "arc" ? segment.radius : 0);

/** Returns the points where the segments' whole lines or circles meet. */
function intersections(a: Line | Arc, b: Line | Arc): Point[] {
  if (a.kind === "arc") return b.kind === "arc" ? circlesMeet(a, b) : lineMeetsCircle(b, a);
  if (b.kind === "arc") return lineMeetsCircle(a, b);
  const f = chordIntersection(a, b);
  return Number.isFinite(f) ? [lerp(a.start, a.end, f)] : [];
}

function lineMeetsCircle(straight: Line, { centre, radius }: Arc): Point[] {
  const direction = tangentAt(straight, 0);
  const toCentre = subtract(centre, straight.start);
  const foot = along(straight.start, direction, dot(toCentre, direction));
  return chordEnds(foot, direction, radius, cross(direction, toCentre));
}

function circlesMeet(a: Arc, b: Arc): Point[] {
  const gap = distance(a.centre, b.centre);
  if (gap === 0) return [];
  const direction = unit(subtract(b.centre, a.centre));
  const reach = (gap + ((a.radius - b.radius) * (a.radius + b.radius)) / gap) / 2;
  return chordEnds(along(a.centre, direction, reach), leftNormal(direction), a.radius, reach);
}

/** Returns the ends of a circle's chord, given its middle and its distance from the centre. */
function chordEnds(middle: Point, direction: Vector, radius: number, height: number): Point[] {
  const half = Math.sqrt((radius - height) * (radius + height));
  return half > 0 ? [along(middle, direction, -half), along(middle, direction, half)] : [];
}

type Chord = Pick<SegmentBound, "start" | "end">;

/**
 * Returns the fraction of one chord at which its line meets the line of another. The result is not finite if they are
 * parallel.
 */
export function chordIntersection({ start, end }: Chord, other: Chord): number {
  const x = other.end.x - other.start.x;
  const y = other.end.y - other.start.y;
  return (
    ((other.start.x - start.x) * y - (other.start.y - start.y) * x) / ((end.x - start.x) * y - (end.y - start.y) * x)
  );
}

function search(a: SegmentBound, b: SegmentBound, noise: number, depth: number, found: Crossing[]): void {
  const joined = a.start === b.start || a.start === b.end || a.end === b.start || a.end === b.end;
  const crossing = !joined && neverParallel(a, b) ? newton(a, b, noise) : undefined;
  if (crossing) record(crossing, noise, found);
  else if (Math.max(a.bulge, b.bulge) <= noise || depth >= 2 * MAX_HALVINGS) {
    const f = chordIntersection(a, b);
    const g = chordIntersection(b, a);
    if (joined || !inRange(f) || !inRange(g)) return;
    record({ at: lerp(a.start, a.end, f), onA: fractionIn(a, f), onB: fractionIn(b, g) }, noise, found);
  } else {
    const halveA = a.bulge >= b.bulge;
    const parts = halves(halveA ? a : b);
    for (let i = 0; i < 2; i++) {
      const nextA = halveA ? parts[i] : a;
      const nextB = halveA ? b : parts[i];
      if (!areDisjoint(nextA, nextB, noise)) search(nextA, nextB, noise, depth + 1, found);
    }
  }
}

/** Adds a crossing unless it is a duplicate. A crossing on the border between two halves is found in both. */
function record(crossing: Crossing, noise: number, found: Crossing[]): void {
  for (const { at } of found) if (distance(at, crossing.at) <= 4 * noise) return;
  found.push(crossing);
}

const fractionIn = (bound: SegmentBound, f: number): number => bound.from + f * (bound.to - bound.from);

const p = blankPose();
const q = blankPose();

function newton(a: SegmentBound, b: SegmentBound, noise: number): Crossing | undefined {
  let onA = fractionIn(a, clamp(chordIntersection(a, b), 0, 1));
  let onB = fractionIn(b, clamp(chordIntersection(b, a), 0, 1));
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    if (!(onA >= a.from && onA <= a.to && onB >= b.from && onB <= b.to)) return undefined;
    poseAt(a.segment, onA, p);
    poseAt(b.segment, onB, q);
    const x = q.x - p.x;
    const y = q.y - p.y;
    if (x * x + y * y <= noise * noise) return { at: point(p.x, p.y), onA, onB };
    const turn = p.tangentX * q.tangentY - p.tangentY * q.tangentX;
    onA += (x * q.tangentY - y * q.tangentX) / (turn * p.speed);
    onB += (x * p.tangentY - y * p.tangentX) / (turn * q.speed);
  }
  return undefined;
}

function neverParallel(a: SegmentBound, b: SegmentBound): boolean {
  const { right, left } = b;
  const first = a.right.x * left.y - a.right.y * left.x;
  return (
    first * (a.left.x * right.y - a.left.y * right.x) > 0 &&
    first * (a.right.x * right.y - a.right.y * right.x) > 0 &&
    first * (a.left.x * left.y - a.left.y * left.x) > 0
  );
}

/** True if the curves certainly have no point in common, other than an end that they share. */
function areDisjoint(a: SegmentBound, b: SegmentBound, noise: number): boolean {
  if ((a.end === b.start || a.start === b.end) && diverge(a, b, -1)) return true;
  if ((a.start === b.start || a.end === b.end) && diverge(a, b, 1)) return true;
  const margin = a.bulge + b.bulge + noise;
  return clearOfChord(a, b, margin) || clearOfChord(b, a, margin);
}

/**
 * Seen from a shared end, each curve stays within its tangent cone, or the opposite cone if it ends there.
 * `sense` is −1 if just one of them ends there. Two lines that share an end cannot cross again.
 */
function diverge(a: SegmentBound, b: SegmentBound, sense: number): boolean {
  if (a.bulge === 0 && b.bulge === 0) return true;
  const between = Math.abs(angleBetween(add(a.right, a.left), scale(add(b.right, b.left), sense)));
  return between > (coneAngle(a) + coneAngle(b)) / 2 + ANGLE_NOISE;
}

/** Two computed tangents that differ by no more than this many radians may be the same. */
const ANGLE_NOISE = 1e-12;

/**
 * True if `other`'s chord lies wholly to one side of the first chord, or beyond one of its ends, by more than the
 * margin.
 */
function clearOfChord({ start, end }: Chord, other: Chord, margin: number): boolean {
  const x = end.x - start.x;
  const y = end.y - start.y;
  const squared = x * x + y * y;
  const scaledMargin = margin * Math.sqrt(squared);
  const firstX = other.start.x - start.x;
  const firstY = other.start.y - start.y;
  const lastX = other.end.x - start.x;
  const lastY = other.end.y - start.y;
  const firstAside = x * firstY - y * firstX;
  const lastAside = x * lastY - y * lastX;
  if (
    (firstAside > scaledMargin && lastAside > scaledMargin) ||
    (firstAside < -scaledMargin && lastAside < -scaledMargin)
  )
    return true;
  const firstAlong = x * firstX + y * firstY;
  const lastAlong = x * lastX + y * lastY;
  return (
    (firstAlong > squared + scaledMargin && lastAlong > squared + scaledMargin) ||
    (firstAlong < -scaledMargin && lastAlong < -scaledMargin)
  );
}
