/**
 * Where two segments cross. Lines and arcs meet in closed form. Spans are halved until the pair is
 * apart or has no parallel tangents; it then crosses at most once, and Newton's method finds where.
 */
import { type Hull, halves, MOST_HALVINGS, widthOfCone } from "./hull.js";
import { fractionOf } from "./nearest.js";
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
  scale,
  subtract,
  unit,
  type Vector,
} from "./point.js";
import { type Arc, type Line, pointAt, speedAt, tangentAt } from "./segment.js";

/** A crossing, with the fraction at which it lies on each segment. */
export interface Crossing {
  readonly at: Point;
  readonly onA: number;
  readonly onB: number;
}

const NEWTON_STEPS = 12;

/** Rounding noise as a share of the largest coordinate: a few units in the last place. */
export const RELATIVE_NOISE = 8 * Number.EPSILON;

/**
 * The crossings of two whole segments, other than an end that they share. `noise` is the rounding
 * error of a coordinate. Touching without crossing gives none or two; an overlap gives none.
 */
export function crossings(a: Hull, b: Hull, noise: number): Crossing[] {
  if (apart(a, b, noise)) return [];
  const first = a.segment;
  const second = b.segment;
  if (first.kind === "span" || second.kind === "span") {
    const found: Crossing[] = [];
    search(a, b, noise, 0, found);
    return found;
  }
  // Rounding splits a tangency into two points about this far from it.
  const blur = 8 * Math.sqrt(noise * Math.max(radiusOf(first), radiusOf(second)));
  return meetings(first, second)
    .map((at) => ({ at, onA: fractionOf(first, at), onB: fractionOf(second, at) }))
    .filter(({ at, onA, onB }) => inRange(onA) && inRange(onB) && !isAtSharedEnd(at, a, b, blur));
}

export function isAtSharedEnd(at: Point, a: Hull, b: Hull, reach: number): boolean {
  return [a.start, a.end].some((p) => (p === b.start || p === b.end) && distance(p, at) <= reach);
}

const inRange = (f: number): boolean => f >= 0 && f <= 1;
const radiusOf = (segment: Line | Arc): number => (segment.kind === "arc" ? segment.radius : 0);

/** Where the whole lines or circles meet. */
function meetings(a: Line | Arc, b: Line | Arc): Point[] {
  if (a.kind === "arc") return b.kind === "arc" ? circlesMeet(a, b) : lineMeetsCircle(b, a);
  if (b.kind === "arc") return lineMeetsCircle(a, b);
  const [f] = chordsMeet(a, b);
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

/** The ends of a circle's chord, from its middle and its distance from the centre. */
function chordEnds(middle: Point, direction: Vector, radius: number, height: number): Point[] {
  const half = Math.sqrt((radius - height) * (radius + height));
  return half > 0 ? [along(middle, direction, -half), along(middle, direction, half)] : [];
}

type Chord = Pick<Hull, "start" | "end">;

/** The fractions at which the lines through two chords meet; not finite if they are parallel. */
export function chordsMeet(a: Chord, b: Chord): [number, number] {
  const alongA = subtract(a.end, a.start);
  const alongB = subtract(b.end, b.start);
  const between = subtract(b.start, a.start);
  const turn = cross(alongA, alongB);
  return [cross(between, alongB) / turn, cross(between, alongA) / turn];
}

function search(a: Hull, b: Hull, noise: number, depth: number, found: Crossing[]): void {
  const joined = a.start === b.start || a.start === b.end || a.end === b.start || a.end === b.end;
  const record = (crossing: Crossing): void => {
    // A crossing on the border between two halves is found in both.
    if (found.every(({ at }) => distance(at, crossing.at) > 4 * noise)) found.push(crossing);
  };
  if (!joined && neverParallel(a, b)) {
    const crossing = newton(a, b, noise);
    if (crossing) {
      record(crossing);
      return;
    }
  }
  if (Math.max(a.bulge, b.bulge) <= noise || depth >= 2 * MOST_HALVINGS) {
    const [f, g] = chordsMeet(a, b);
    if (joined || !inRange(f) || !inRange(g)) return;
    record({ at: lerp(a.start, a.end, f), onA: fractionIn(a, f), onB: fractionIn(b, g) });
    return;
  }
  const halveA = a.bulge >= b.bulge;
  for (const half of halves(halveA ? a : b)) {
    const [nextA, nextB] = halveA ? [half, b] : [a, half];
    if (!apart(nextA, nextB, noise)) search(nextA, nextB, noise, depth + 1, found);
  }
}

const fractionIn = (hull: Hull, f: number): number => hull.from + f * (hull.to - hull.from);

function newton(a: Hull, b: Hull, noise: number): Crossing | undefined {
  let [onA, onB] = chordsMeet(a, b).map((f, i) => fractionIn(i === 0 ? a : b, clamp(f, 0, 1)));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    if (!(onA >= a.from && onA <= a.to && onB >= b.from && onB <= b.to)) return undefined;
    const at = pointAt(a.segment, onA);
    const gap = subtract(pointAt(b.segment, onB), at);
    if (dot(gap, gap) <= noise * noise) return { at, onA, onB };
    const tangentA = tangentAt(a.segment, onA);
    const tangentB = tangentAt(b.segment, onB);
    const turn = cross(tangentA, tangentB);
    onA += cross(gap, tangentB) / (turn * speedAt(a.segment, onA));
    onB += cross(gap, tangentA) / (turn * speedAt(b.segment, onB));
  }
  return undefined;
}

function neverParallel(a: Hull, b: Hull): boolean {
  const sign = Math.sign(cross(a.right, b.right));
  return sign * cross(a.right, b.left) > 0 && sign * cross(a.left, b.right) > 0 && sign * cross(a.left, b.left) > 0;
}

/** True if the curves surely have no point in common, but for an end that they share. */
function apart(a: Hull, b: Hull, noise: number): boolean {
  if ((a.end === b.start || a.start === b.end) && diverge(a, b, -1)) return true;
  if ((a.start === b.start || a.end === b.end) && diverge(a, b, 1)) return true;
  const margin = a.bulge + b.bulge + noise;
  return clearOfChord(a, b, margin) || clearOfChord(b, a, margin);
}

/**
 * Seen from a shared end, each curve stays within its tangent cone, or the opposite cone if it ends there.
 * `sense` is −1 if just one of them ends there. Two lines that share an end cannot cross again.
 */
function diverge(a: Hull, b: Hull, sense: number): boolean {
  if (a.bulge === 0 && b.bulge === 0) return true;
  const between = Math.abs(angleBetween(add(a.right, a.left), scale(add(b.right, b.left), sense)));
  return between > (widthOfCone(a) + widthOfCone(b)) / 2 + ANGLE_NOISE;
}

/** Radians by which two computed tangents may differ and yet be the same. */
const ANGLE_NOISE = 1e-12;

/** True if `other`'s chord lies wholly to one side of `base`'s, or beyond one of its ends, by the margin. */
function clearOfChord(base: Chord, other: Chord, margin: number): boolean {
  const chord = subtract(base.end, base.start);
  const squared = dot(chord, chord);
  const room = margin * Math.sqrt(squared);
  const p = subtract(other.start, base.start);
  const q = subtract(other.end, base.start);
  return (
    Math.min(cross(chord, p), cross(chord, q)) > room ||
    Math.max(cross(chord, p), cross(chord, q)) < -room ||
    Math.min(dot(chord, p), dot(chord, q)) > squared + room ||
    Math.max(dot(chord, p), dot(chord, q)) < -room
  );
}
