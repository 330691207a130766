/**
 * Converts drawn contours to paths. Béziers are fitted with PH quintics, while lines, arcs and PH curves stay as they
 * are.
 */

import { emptyList, last } from "../../core/collections.js";
import { deviationBound, followsSamples, hermiteSpan } from "../ph/hermite.js";
import {
  add,
  angleBetween,
  cross,
  distance,
  dot,
  point,
  polylineLength,
  scale,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { type Bezier, bulgeOf, equalSteps, halveBezier, isQuadraticOrCubic, pointsOn } from "./bezier.js";
import { bulgeArc, type Contour, type Curve, moveEnds } from "./curve.js";
import type { Path } from "./path.js";
import { refitPolylines } from "./refit.js";
import { line, type Segment, type Span, tangentAt } from "./segment.js";

/** A curve that is smaller than this share of the tolerance is dropped. */
const TINY_CURVE_SHARE = 0.1;
/**
 * A fit may use this share of the tolerance at its samples. The rest covers dropped curves and the error between
 * samples.
 */
const SAMPLED_SHARE = 0.8;
/** A Bézier that is within this share of the tolerance of a line or an arc is taken to be that line or arc. */
const EXACT_SHARE = 0.01;
/** A joint that turns by more than this many radians is a corner, however small the curves are. */
const MAX_SMOOTH_KINK = 0.01;
/**
 * If a Bézier's speed at an end differs from its chord length by more than this factor, the quintic does not copy its
 * speeds.
 */
const MAX_SPEED_RATIO = 2.5;

export interface FittedPath extends Path {
  /** The path is no further than this many millimetres from what was drawn. */
  readonly error: number;
}

/**
 * Returns a path within `tolerance` of the contour. It has no segments if the whole contour is far smaller than the
 * tolerance. Runs of tiny lines are refitted within `polylineTolerance`.
 */
export function fitContour(contour: Contour, tolerance: number, polylineTolerance = tolerance): FittedPath {
  const { closed } = contour;
  const curves = recogniseLinesAndArcs(dropTinyCurves(contour, TINY_CURVE_SHARE * tolerance), EXACT_SHARE * tolerance);
  const refitted = refitPolylines(curves, closed, polylineTolerance - TINY_CURVE_SHARE * tolerance);
  const segments = emptyList<Segment>();
  let joint: Joint | undefined;
  for (let i = 0; i < refitted.length; i++) {
    const curve = refitted[i];
    if (curve.kind !== "bezier") {
      segments.push(curve);
      joint = undefined;
      continue;
    }
    const before = i > 0 ? refitted[i - 1] : closed ? last(refitted) : undefined;
    const after = i + 1 < refitted.length ? refitted[i + 1] : closed ? refitted[0] : undefined;
    joint ??= before && jointOf(before, curve, tolerance);
    const leaving = joint ? joint.leaving : endTangent(curve, 0, tolerance);
    joint = after && jointOf(curve, after, tolerance);
    fitBezier(curve, leaving, joint ? joint.arriving : endTangent(curve, 1, tolerance), tolerance, segments);
  }
  const isAsDrawn = refitted === curves || polylineTolerance <= tolerance || isAmong(refitted, new Set(curves));
  return { closed, segments, error: isAsDrawn ? tolerance : polylineTolerance };
}

const isAmong = (curves: readonly Curve[], drawn: ReadonlySet<Curve>): boolean =>
  curves.every((curve) => drawn.has(curve));

/** Returns the length of a Bézier's control polygon, or of any other curve's chord. */
function sizeOf(curve: Curve): number {
  return curve.kind === "bezier" ? polylineLength(curve.points) : distance(curve.start, curve.end);
}

/**
 * Repeated points and tiny closing lines have arbitrary directions, so they are dropped and their neighbours are
 * joined.
 */
function dropTinyCurves({ curves }: Contour, minSize: number): Curve[] {
  const kept = emptyList<Curve>();
  let { start } = curves[0];
  for (const curve of curves) {
    const isTiny = distance(curve.start, curve.end) <= minSize && sizeOf(curve) <= minSize;
    if (isTiny && distance(start, curve.end) <= minSize) continue;
    kept.push(isTiny ? line(start, curve.end) : moveEnds(curve, start, curve.end));
    start = curve.end;
  }
  const lastCurve = kept.pop();
  if (lastCurve) kept.push(moveEnds(lastCurve, lastCurve.start, last(curves).end));
  return kept;
}

/** Editors often write lines as cubics and circular arcs as conics. This converts them back. */
function recogniseLinesAndArcs(curves: readonly Curve[], tolerance: number): Curve[] {
  const recognised = emptyList<Curve>();
  for (const curve of curves) {
    if (curve.kind !== "bezier") recognised.push(curve);
    else if (bulgeOf(curve) <= tolerance) recognised.push(line(curve.start, curve.end));
    else if (isQuadraticOrCubic(curve)) recognised.push(curve);
    else recognised.push(...asArcs(curve, tolerance));
  }
  return recognised;
}

/** Returns arcs if the curve is part of a circle, and otherwise the curve itself. */
function asArcs(curve: Bezier, tolerance: number): Curve[] {
  const { start, end, points, weights } = curve;
  if (points.length !== 3 || weights[1] ** 2 >= weights[0] * weights[2]) return [curve];
  const sweep = angleBetween(subtract(points[1], start), subtract(end, points[1]));
  const arcs = bulgeArc(start, end, Math.tan(sweep / 4));
  const [first] = arcs;
  const isRound =
    first.kind === "arc" &&
    pointsOn(curve, [0.25, 0.5, 0.75]).every((p) => Math.abs(distance(p, first.centre) - first.radius) <= tolerance);
  return isRound ? arcs : [curve];
}

/**
 * Returns the unit tangent at an end (0 or 1). For a Bézier, it points along the first handle that is not negligibly
 * short.
 */
function endTangent(curve: Curve, end: number, tolerance: number): Vector {
  if (curve.kind !== "bezier") return tangentAt(curve, end);
  const { points } = curve;
  const degree = points.length - 1;
  let x = 0;
  let y = 0;
  let length = 0;
  for (let i = 1; i <= degree && !(length > TINY_CURVE_SHARE * tolerance); i++) {
    const from = points[end === 0 ? 0 : degree - i];
    const to = points[end === 0 ? i : degree];
    x = to.x - from.x;
    y = to.y - from.y;
    length = Math.sqrt(x * x + y * y);
  }
  return point(x / (length || 1), y / (length || 1));
}

/** The unit tangents on the two sides of a joint. */
interface Joint {
  readonly arriving: Vector;
  readonly leaving: Vector;
}

/**
 * If a joint's kink is only the file's rounding, both sides get one tangent. Only a Bézier's tangent is ever changed.
 */
function jointOf(before: Curve, after: Curve, tolerance: number): Joint {
  const arriving = endTangent(before, 1, tolerance);
  const leaving = endTangent(after, 0, tolerance);
  const kink = dot(arriving, leaving) > 0 ? Math.abs(cross(arriving, leaving)) : Infinity;
  const lever = (curve: Curve): number => (curve.kind === "bezier" ? sizeOf(curve) : 0);
  if (kink > MAX_SMOOTH_KINK || kink * Math.max(lever(before), lever(after)) > tolerance) return { arriving, leaving };
  const both = before.kind !== "bezier" ? arriving : after.kind !== "bezier" ? leaving : unit(add(arriving, leaving));
  return { arriving: both, leaving: both };
}

/** Adds Hermite quintics to `fitted`, halving until they fit. Only the tip of a cusp ends up as a line. */
function fitBezier(curve: Bezier, leaving: Vector, arriving: Vector, tolerance: number, fitted: Segment[]): void {
  const piece = spanFor(curve, leaving, arriving);
  if (piece && fits(piece, curve, tolerance)) fitted.push(piece);
  else if (bulgeOf(curve) <= SAMPLED_SHARE * tolerance) fitted.push(line(curve.start, curve.end));
  else {
    const halves = halveBezier(curve);
    const joint = jointOf(halves[0], halves[1], tolerance);
    fitBezier(halves[0], leaving, joint.arriving, tolerance, fitted);
    fitBezier(halves[1], joint.leaving, arriving, tolerance, fitted);
  }
}

function spanFor(curve: Bezier, leaving: Vector, arriving: Vector): Span | undefined {
  const { points, weights, start, end } = curve;
  const n = points.length - 1;
  const chord = distance(start, end);
  let first = (n * distance(start, points[1]) * weights[1]) / weights[0];
  let second = (n * distance(end, points[n - 1]) * weights[n - 1]) / weights[n];
  const isEven = Math.max(first, second) < MAX_SPEED_RATIO * chord && MAX_SPEED_RATIO * Math.min(first, second) > chord;
  if (!isEven) first = second = (chord + sizeOf(curve)) / 2;
  return hermiteSpan(start, scale(leaving, first), end, scale(arriving, second));
}

/**
 * `deviationBound` is quick and safe, but it also counts harmless displacement along the curve. If it fails, samples
 * decide.
 */
function fits(piece: Span, curve: Bezier, tolerance: number): boolean {
  if (isQuadraticOrCubic(curve) && deviationBound(piece, curve) <= SAMPLED_SHARE * tolerance) return true;
  const samples = pointsOn(curve, equalSteps(3 * Math.max(4, curve.points.length)));
  return followsSamples(piece, samples, SAMPLED_SHARE * tolerance);
}
