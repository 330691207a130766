/**
 * Converts a path to lines and tangent arcs. Its true lines and arcs are kept, and each smooth run of curves is fitted
 * as a whole.
 */

import { last, sumBy } from "../core/collections.js";
import {
  type Arc,
  divide,
  type Line,
  lengthTo,
  line,
  pointAt,
  type Segment,
  tangentAt,
} from "../geometry/curves/segment.js";
import { boundOf } from "../geometry/curves/segment-bound.js";
import {
  angleBetween,
  cross,
  distance,
  type Point,
  radians,
  subtract,
  type Vector,
} from "../geometry/primitives/point.js";
import { arcSpline } from "./arc-spline.js";
import type { Stepping } from "./fixed-feed.js";
import type { PlanarMove } from "./planar-move.js";
import { MAX_ROUGH_LENGTH } from "./window.js";

/**
 * The arcs may use the first of these shares of the tolerance at the samples, and may add the second between two
 * samples.
 */
const SAMPLED_SHARE = 0.92;
const BETWEEN_SHARE = 0.07;
/**
 * Samples are spaced for a chord error of about this share of the tolerance. A curve that is not tiny gets at least
 * `MIN_SAMPLES`.
 */
const SAG_SHARE = 0.08;
const MIN_SAMPLES = 8;
/**
 * These are in radians. A joint that turns by more than `MAX_SMOOTH_KINK` is a corner, and stays one. Beside a
 * micro-segment, a turn of up to `MAX_NOISE_KINK` is taken for noise. A turn of up to `MIN_KINK` is no kink at all.
 */
const MAX_SMOOTH_KINK = 0.02;
const MIN_KINK = 1e-3;
const MAX_NOISE_KINK = radians(25);
/**
 * The maximum sweep, in radians. A controller can be trusted to take an arc the right way round only if it is less than
 * half a turn.
 */
const MAX_SWEEP = radians(175);
/** Two arcs whose centres are within this many millimetres are parts of one circle. */
const SAME_CIRCLE_TOLERANCE = 1e-7;

/**
 * Returns a function that fits a run of segments. `before` and `after` are the segments that the tool comes from and
 * goes on to, if there are any.
 */
export function fittedArcs(
  stepping: Stepping,
): (segments: readonly Segment[], before?: Segment, after?: Segment) => PlanarMove[] {
  const { window, toleranceOf, isKept } = stepping;
  const isMicroSegment = ({ start, end }: Segment): boolean => distance(start, end) < window.microSegment;
  const isNegligible = (segment: Segment): boolean =>
    isMicroSegment(segment) && boundOf(segment).bulge < toleranceOf(segment) / 2;
  const kinkOf = (a: Segment, b: Segment): number => Math.abs(angleBetween(tangentAt(a, 1), tangentAt(b, 0)));
  const isSmooth = (a: Segment, b: Segment): boolean =>
    kinkOf(a, b) < (isMicroSegment(a) || isMicroSegment(b) ? MAX_NOISE_KINK : MAX_SMOOTH_KINK);
  /** Later passes follow the same runs, so each fit is cached under its run's first segment. */
  const cache = new Map<Segment, { run: readonly Segment[]; ends: string; fit: (Line | Arc)[] }>();

  return (segments, before, after) => {
    const fitted: (Line | Arc)[] = [];
    const isRoughAt = (i: number): boolean => {
      const [a, b] = [segments[i - 1], segments[i]];
      return (
        i > 0 &&
        i < segments.length &&
        isSmooth(a, b) &&
        (isNegligible(a) || isNegligible(b) || kinkOf(a, b) > MIN_KINK)
      );
    };
    const isFitted = segments.map(
      (segment, i) =>
        segment.kind === "span" ||
        (!isKept(segment) &&
          distance(segment.start, segment.end) < MAX_ROUGH_LENGTH &&
          (isRoughAt(i) || isRoughAt(i + 1))),
    );
    const isRun = (i: number): boolean => isFitted[i - 1] && isFitted[i] && isSmooth(segments[i - 1], segments[i]);
    for (let first = 0, end = 1; first < segments.length; first = end++) {
      const segment = segments[first];
      while (end < segments.length && isRun(end)) end++;
      if (segment.kind !== "span" && end === first + 1) {
        fitted.push(segment);
        continue;
      }
      const run = segments.slice(first, end);
      const [from, to] = [segments[first - 1] ?? before, segments[end] ?? after];
      const leaving = from && kinkOf(from, segment) < MAX_SMOOTH_KINK ? tangentAt(from, 1) : undefined;
      const arriving = to && kinkOf(last(run), to) < MAX_SMOOTH_KINK ? tangentAt(to, 0) : undefined;
      const ends = `${!leaving} ${!arriving}`;
      let entry = cache.get(segment);
      if (entry?.ends !== ends || entry.run.length !== run.length || last(entry.run) !== last(run)) {
        const tolerance = run.reduce((min, member) => Math.min(min, toleranceOf(member)), Infinity);
        entry = { run, ends, fit: fit(run, leaving, arriving, tolerance) };
        cache.set(segment, entry);
      }
      for (const piece of entry.fit) fitted.push(piece);
    }
    return mergeArcs(fitted).map((piece) => {
      const arc = piece.kind === "arc" ? piece : undefined;
      return { end: piece.end, arc, length: lengthTo(piece), turn: arc?.sweep ?? 0 };
    });
  };
}

/**
 * Fits one smooth run. An end with no given heading is free. If the search fails, each half is fitted separately, and a
 * negligibly small piece becomes a line.
 */
function fit(
  run: readonly Segment[],
  leaving: Vector | undefined,
  arriving: Vector | undefined,
  tolerance: number,
): (Line | Arc)[] {
  const points: Point[] = [run[0].start];
  const [minCurvatures, maxCurvatures] = [[-Infinity], [Infinity]];
  for (const segment of run) {
    const needed = Math.ceil(Math.sqrt(boundOf(segment).bulge / 2 / (SAG_SHARE * tolerance)));
    const count = Math.max(
      needed,
      Math.min(MIN_SAMPLES, Math.ceil(distance(segment.start, segment.end) / (10 * tolerance))),
      1,
    );
    for (let k = 1; k <= count; k++) {
      const [from, to] = [last(points), pointAt(segment, k / count)];
      const chord = distance(from, to);
      // An arc of curvature κ and length l has a chord error of κ·l²/8.
      const sag = cross(subtract(pointAt(segment, (k - 0.5) / count), from), subtract(to, from)) / chord || 0;
      points.push(to);
      minCurvatures.push((8 * (sag - BETWEEN_SHARE * tolerance)) / chord ** 2);
      maxCurvatures.push((8 * (sag + BETWEEN_SHARE * tolerance)) / chord ** 2);
    }
  }
  const samples = {
    points,
    minCurvatures,
    maxCurvatures,
    leaving: leaving ?? tangentAt(run[0], 0),
    arriving: arriving ?? tangentAt(last(run), 1),
    isFree: [!leaving, !arriving] as const,
  };
  if (sumBy(run, (segment) => lengthTo(segment)) <= tolerance) return [line(run[0].start, last(run).end)];
  const found = arcSpline(samples, SAMPLED_SHARE * tolerance);
  if (found) return found;
  if (run.length === 1 && boundOf(run[0]).bulge <= SAG_SHARE * tolerance) return [line(run[0].start, run[0].end)];
  const parts = run.length > 1 ? run : divide(run[0], [0.5]);
  const middle = parts.length >> 1;
  const joint = tangentAt(parts[middle], 0);
  return [
    ...fit(parts.slice(0, middle), leaving, joint, tolerance),
    ...fit(parts.slice(middle), joint, arriving, tolerance),
  ];
}

/** Merges consecutive arcs of one circle. */
function mergeArcs(pieces: readonly (Line | Arc)[]): (Line | Arc)[] {
  const merged: (Line | Arc)[] = [];
  for (const piece of pieces) {
    const before = merged.at(-1);
    const continues =
      before?.kind === "arc" &&
      piece.kind === "arc" &&
      distance(before.centre, piece.centre) <= SAME_CIRCLE_TOLERANCE &&
      before.sweep * piece.sweep > 0 &&
      Math.abs(before.sweep + piece.sweep) <= MAX_SWEEP;
    if (continues) merged[merged.length - 1] = { ...before, end: piece.end, sweep: before.sweep + piece.sweep };
    else merged.push(piece);
  }
  return merged;
}
