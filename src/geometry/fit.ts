/** Drawn contours to paths: Béziers become PH quintics, and lines, arcs and PH curves stay what they are. */
import { last, sumBy } from "../collections.js";
import { type Bezier, bulgeOf, halveBezier, pointsOn } from "./bezier.js";
import { bulgeArc, type Contour, type Curve, moveEnds } from "./curve.js";
import { follows, hermiteSpan } from "./hermite.js";
import type { Path } from "./path.js";
import { add, angleBetween, distance, type Point, scale, subtract, unit, type Vector } from "./point.js";
import { refitPolylines } from "./refit.js";
import { line, type Segment, tangentAt } from "./segment.js";

/** Of the tolerance: the size of a curve that is dropped as a speck. */
const SPECK_SHARE = 0.1;
/** Of the tolerance: what a fit may use at its samples. The rest covers the specks and what lies between samples. */
const SAMPLED_SHARE = 0.8;
/** Of the tolerance: how near a Bézier must be to a line or an arc to have been meant as one. */
const EXACT_SHARE = 0.01;
/** Radians. A sharper joint is a corner, however small the curves. */
const SMOOTH_JOINT = 0.01;
/** A Bézier whose speed at an end differs from its chord by more than this factor is no guide to the quintic's. */
const EVEN_SPEED = 2.5;

export interface FittedPath extends Path {
  /** The path is no further than this from what was drawn. */
  readonly error: number;
}

/**
 * A path within `tolerance` of the contour; it has no segments if the contour is a mere speck.
 * Runs of tiny lines are refitted within `polylineTolerance`.
 */
export function fitContour(contour: Contour, tolerance: number, polylineTolerance = tolerance): FittedPath {
  const { closed } = contour;
  const curves = dropSpecks(contour, SPECK_SHARE * tolerance).flatMap((curve) =>
    recognise(curve, EXACT_SHARE * tolerance),
  );
  const refitted = refitPolylines(curves, closed, polylineTolerance - SPECK_SHARE * tolerance);
  const neighbour = (i: number): Curve | undefined => (closed ? refitted.at(i % refitted.length) : refitted[i]);
  const segments = refitted.flatMap((curve, i) => {
    if (curve.kind !== "bezier") return [curve];
    const leaving = jointTangent(curve, 0, neighbour(i - 1), tolerance);
    return fitBezier(curve, leaving, jointTangent(curve, 1, neighbour(i + 1), tolerance), tolerance);
  });
  const drawn = new Set(curves);
  const error = refitted.every((curve) => drawn.has(curve)) ? tolerance : Math.max(tolerance, polylineTolerance);
  return { closed, segments, error };
}

function sizeOf(curve: Curve): number {
  return curve.kind === "bezier"
    ? sumBy([...curve.points.keys()].slice(1), (i) => distance(curve.points[i - 1], curve.points[i]))
    : distance(curve.start, curve.end);
}

/** Repeated points and tiny closing lines point anywhere, so they go, and their neighbours close up. */
function dropSpecks({ curves }: Contour, speck: number): Curve[] {
  const kept: Curve[] = [];
  let { start } = curves[0];
  for (const curve of curves) {
    const isSpeck = sizeOf(curve) <= speck;
    if (isSpeck && distance(start, curve.end) <= speck) continue;
    kept.push(isSpeck ? line(start, curve.end) : moveEnds(curve, start, curve.end));
    start = curve.end;
  }
  const final = kept.pop();
  return final ? [...kept, moveEnds(final, final.start, last(curves).end)] : [];
}

/** Editors write lines as cubics, and circles as conics. */
function recognise(curve: Curve, tolerance: number): Curve[] {
  if (curve.kind !== "bezier") return [curve];
  const { start, end, points, weights } = curve;
  if (bulgeOf(curve) <= tolerance) return [line(start, end)];
  if (points.length !== 3 || weights[1] ** 2 >= weights[0] * weights[2]) return [curve];
  const sweep = angleBetween(subtract(points[1], start), subtract(end, points[1]));
  const arcs = bulgeArc(start, end, Math.tan(sweep / 4));
  const [first] = arcs;
  const isRound =
    first.kind === "arc" &&
    pointsOn(curve, [0.25, 0.5, 0.75]).every((p) => Math.abs(distance(p, first.centre) - first.radius) <= tolerance);
  return isRound ? arcs : [curve];
}

/** The direction at an end (0 or 1). A Bézier's comes from its first handle long enough to show. */
function endTangent(curve: Curve, end: number, tolerance: number): Vector {
  if (curve.kind !== "bezier") return tangentAt(curve, end);
  const inwards = end === 0 ? curve.points : curve.points.toReversed();
  const handle = inwards.find((p) => distance(p, inwards[0]) > SPECK_SHARE * tolerance) ?? last(inwards);
  return scale(unit(subtract(handle, inwards[0])), end === 0 ? 1 : -1);
}

/** A joint that is smooth but for the rounding of the file is made exactly smooth. */
function jointTangent(curve: Bezier, end: number, other: Curve | undefined, tolerance: number): Vector {
  const own = endTangent(curve, end, tolerance);
  if (!other) return own;
  const theirs = endTangent(other, 1 - end, tolerance);
  const kink = Math.abs(angleBetween(own, theirs));
  const moves = other.kind === "bezier";
  if (kink > SMOOTH_JOINT || kink * Math.max(sizeOf(curve), moves ? sizeOf(other) : 0) > tolerance) return own;
  return moves ? unit(add(own, theirs)) : theirs;
}

/** Hermite quintics, halving until they fit. Only the tip of a cusp ends up as a line. */
function fitBezier(curve: Bezier, leaving: Vector, arriving: Vector, tolerance: number): Segment[] {
  const { start, end } = curve;
  const [first, second] = endSpeeds(curve);
  const piece = hermiteSpan(start, scale(leaving, first), end, scale(arriving, second));
  if (piece && follows(piece, samplesOf(curve), SAMPLED_SHARE * tolerance)) return [piece];
  if (bulgeOf(curve) <= SAMPLED_SHARE * tolerance) return [line(start, end)];
  const [before, after] = halveBezier(curve);
  return [
    ...fitBezier(before, leaving, jointTangent(before, 1, after, tolerance), tolerance),
    ...fitBezier(after, jointTangent(after, 0, before, tolerance), arriving, tolerance),
  ];
}

function endSpeeds(curve: Bezier): number[] {
  const { points, weights } = curve;
  const n = points.length - 1;
  const chord = distance(curve.start, curve.end);
  const speeds = [
    (n * distance(points[0], points[1]) * weights[1]) / weights[0],
    (n * distance(points[n], points[n - 1]) * weights[n - 1]) / weights[n],
  ];
  const length = (chord + sizeOf(curve)) / 2;
  return speeds.every((speed) => speed < EVEN_SPEED * chord && EVEN_SPEED * speed > chord) ? speeds : [length, length];
}

function samplesOf(curve: Bezier): Point[] {
  const steps = 3 * Math.max(4, curve.points.length);
  return pointsOn(
    curve,
    Array.from({ length: steps - 1 }, (_, i) => (i + 1) / steps),
  );
}
