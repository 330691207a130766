/** Finds lines and arcs that run along each other for part of their length, however each is divided. */

import { addTo, last } from "../../core/collections.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import type { Contour, Curve } from "../../geometry/curves/curve.js";
import { type Arc, type Line, lengthTo, pointAt, slice } from "../../geometry/curves/segment.js";
import { Box } from "../../geometry/primitives/box.js";
import { clamp, type Point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { fractionOf, nearestOn } from "../../geometry/spatial/nearest.js";

type LineOrArc = Line | Arc;
type FractionRange = readonly [from: number, to: number];

/**
 * An overlap must be at least this many times as long as it is wide, so that tiny curves do not match their neighbours.
 */
const MIN_ASPECT_RATIO = 20;

/**
 * If a search disc holds more probes than this, each half of its segment is searched separately. Otherwise hatching
 * would take quadratic time.
 */
const MAX_PROBES_PER_DISC = 8;

interface OverlapTolerances {
  /** Curves within this distance of each other overlap. */
  readonly width: number;
  /**
   * An overlap shorter than this is only two ends that pass each other, unless it covers a whole curve. It should be
   * several times `width`.
   */
  readonly overshoot: number;
}

export interface OverlapRules<C> extends OverlapTolerances {
  /** A remnant beside a dropped overlap is dropped too, unless it is longer than this. The default is `width`. */
  readonly minRemnant?: number;
  /** These contours count as drawn first, and are not changed. */
  readonly fixed?: readonly C[];
  /** Says whether one contour may count as a duplicate of the other. By default, any two may. */
  readonly canDuplicate?: (a: C, b: C) => boolean;
}

/**
 * Drops each stretch of the open contours that was already drawn. The contour that keeps the stretch is split at the
 * stretch's ends, so that lines which met the copy can be joined to it. Returns a place on each contour that lost a
 * stretch.
 */
export function dropOverlaps<C extends Contour>(
  open: readonly C[],
  rules: OverlapRules<C>,
): { contours: readonly C[]; duplicates: Point[] } {
  const { minRemnant = rules.width, fixed = [], canDuplicate } = rules;
  const segments: LineOrArc[] = [];
  const owners: C[] = [];
  const gather = (contours: readonly C[]): number => {
    for (const contour of contours) {
      for (const curve of contour.curves) {
        if (!isLineOrArc(curve)) continue;
        segments.push(curve);
        owners.push(contour);
      }
    }
    return segments.length;
  };
  const firstOpen = open.length > 0 ? gather(fixed) : 0;
  gather(open);
  const dropped = new Map<number, FractionRange[]>();
  const splits = new Map<number, number[]>();
  forEachNeighbourPair(segments, rules, (first, second) => {
    if (second < firstOpen || segments[first].kind !== segments[second].kind) return;
    const copy = sharedRange(segments[second], segments[first], rules);
    if (!copy || (canDuplicate && !canDuplicate(owners[first], owners[second]))) return;
    addTo(dropped, second, copy);
    for (const f of copy) addTo(splits, first, nearestOn(segments[first], pointAt(segments[second], f)).f);
  });
  if (dropped.size === 0) return { contours: open, duplicates: [] };

  const duplicates = new Map<C, Point>();
  for (const [i, [[from, to]]] of dropped) duplicates.set(owners[i], pointAt(segments[i], (from + to) / 2));
  let index = firstOpen;
  const contours = open.flatMap((contour) => {
    const runs: Curve[][] = [[]];
    for (const curve of contour.curves) {
      const i = isLineOrArc(curve) ? index++ : -1;
      const isTouched = dropped.has(i) || splits.has(i);
      for (const part of isTouched ? remainingParts(segments[i], dropped.get(i), splits.get(i), minRemnant) : [curve]) {
        if (part) last(runs).push(part);
        else runs.push([]);
      }
    }
    return runs.filter((curves) => curves.length > 0).map((curves) => ({ ...contour, curves }));
  });
  return { contours, duplicates: [...duplicates.values()] };
}

const isLineOrArc = (curve: Curve): curve is LineOrArc =>
  (curve.kind === "line" || curve.kind === "arc") && lengthTo(curve) > 0;

/**
 * Visits every pair of segments that may overlap, with the earlier one first. Some pairs are visited more than once.
 * Each segment has a probe point just inside either end. If two segments overlap, one has a probe on the other; if they
 * only meet, neither has.
 */
function forEachNeighbourPair(
  segments: readonly LineOrArc[],
  { width, overshoot }: OverlapTolerances,
  visit: (first: number, second: number) => void,
): void {
  const probeOf = (probe: number): Point => {
    const segment = segments[probe >> 1];
    const inset = Math.min(0.25, overshoot / 2 / lengthTo(segment));
    return pointAt(segment, probe & 1 ? 1 - inset : inset);
  };
  const tree = new BoxTree(
    Array.from({ length: 2 * segments.length }, (_, probe) => {
      const { x, y } = probeOf(probe);
      return new Box(x, y, x, y);
    }),
  );
  let pairs = 0;
  const search = (i: number, from: number, to: number): void => {
    const segment = segments[i];
    const middle = (from + to) / 2;
    const radius = (middle - from) * lengthTo(segment);
    const near: number[] = [];
    const isCrowded = (probe: number): boolean =>
      probe >> 1 !== i && near.push(probe) > MAX_PROBES_PER_DISC && radius > width && middle < to;
    if (tree.find(pointAt(segment, middle), radius + width, isCrowded) !== undefined) {
      search(i, from, middle);
      search(i, middle, to);
      return;
    }
    for (const probe of near) {
      const foot = nearestOn(segment, probeOf(probe));
      if (foot.distance > width || foot.f <= from || foot.f > to || foot.f === 1) continue;
      checkLimit(++pairs, MAX_CURVE_CONTACTS, "pairs of curves that lie on top of each other");
      visit(Math.min(i, probe >> 1), Math.max(i, probe >> 1));
    }
  };
  for (let i = 0; i < segments.length; i++) search(i, 0, 1);
}

/** Returns the fractions of `segment` between which it runs along `other`. */
function sharedRange(
  segment: LineOrArc,
  other: LineOrArc,
  { width, overshoot }: OverlapTolerances,
): FractionRange | undefined {
  const [from, to] = [other.start, other.end].map((p) => clamp(fractionOf(segment, p), 0, 1)).sort((a, b) => a - b);
  const length = (to - from) * lengthTo(segment);
  const tolerance = Math.min(width, length / MIN_ASPECT_RATIO);
  if (length < Math.min(overshoot, lengthTo(segment) - tolerance, lengthTo(other) - tolerance)) return undefined;
  const isShared = [from, (from + to) / 2, to].every(
    (f) => nearestOn(other, pointAt(segment, f)).distance <= tolerance,
  );
  return isShared ? [from, to] : undefined;
}

/**
 * Returns what is left of a segment, in order, with `undefined` wherever its contour is split. Remnants no longer than
 * `minLength` are not kept.
 */
function remainingParts(
  segment: LineOrArc,
  dropped: readonly FractionRange[] = [],
  splits: readonly number[] = [],
  minLength: number,
): (LineOrArc | undefined)[] {
  const minRemnant = Math.min(0.25, minLength / lengthTo(segment));
  const snapped = (f: number): number => (f <= minRemnant ? 0 : f >= 1 - minRemnant ? 1 : f);
  const breaks = [...dropped, ...splits.map((f): FractionRange => [f, f])].sort((a, b) => a[0] - b[0]);
  const parts: (LineOrArc | undefined)[] = [];
  let done = 0;
  for (const [from, to] of breaks.map((range) => range.map(snapped))) {
    const isApart = from - done > minRemnant;
    if (isApart) parts.push(slice(segment, done, from));
    if (isApart || to > from) done = Math.max(done, to);
    parts.push(undefined);
  }
  return done < 1 ? [...parts, slice(segment, done, 1)] : parts;
}
