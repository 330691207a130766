/** Lines and arcs that run along each other for a stretch, however each is divided. */
import { addTo, last } from "../core/collections.js";
import { checkLimit, MAX_MEETINGS } from "../core/limits.js";
import type { Contour, Curve } from "../geometry/curves/curve.js";
import { type Arc, type Line, lengthTo, pointAt, slice } from "../geometry/curves/segment.js";
import { Box } from "../geometry/primitives/box.js";
import { clamp, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { fractionOf, nearestOn } from "../geometry/spatial/nearest.js";

type Piece = Line | Arc;
type Range = readonly [from: number, to: number];

/** A stretch is at least this many times as long as it is wide, so that tiny curves do not match their neighbours. */
const SLENDERNESS = 20;

/** A disc that holds more probes is searched in halves, or hatching would take quadratic time. */
const CROWD = 8;

interface Limits {
  /** Curves this close are on top of each other. */
  readonly width: number;
  /** A shorter stretch is only ends that pass each other, unless it is the whole of a curve. Several times `width`. */
  readonly overshoot: number;
}

export interface OverlapRules<C> extends Limits {
  /** What is left beside a dropped stretch goes with it, if it is no longer than this. By default, `width`. */
  readonly crumb?: number;
  /** These count as drawn first, and are not changed. */
  readonly fixed?: readonly C[];
  /** By default, any two can. */
  readonly canDouble?: (a: C, b: C) => boolean;
}

/**
 * Drops each stretch of the open contours that was drawn before. The contour that keeps it is parted at the stretch's
 * ends, so that what met the copy can be joined to it. Returns a place on each contour that lost something.
 */
export function dropOverlaps<C extends Contour>(
  open: readonly C[],
  rules: OverlapRules<C>,
): { contours: readonly C[]; doubles: Point[] } {
  const { crumb = rules.width, fixed = [], canDouble } = rules;
  const pieces: Piece[] = [];
  const owners: C[] = [];
  const gather = (contours: readonly C[]): number => {
    for (const contour of contours) {
      for (const curve of contour.curves) {
        if (!isPiece(curve)) continue;
        pieces.push(curve);
        owners.push(contour);
      }
    }
    return pieces.length;
  };
  const firstOpen = open.length > 0 ? gather(fixed) : 0;
  gather(open);
  const dropped = new Map<number, Range[]>();
  const partings = new Map<number, number[]>();
  forNeighbours(pieces, rules, (first, second) => {
    if (second < firstOpen || pieces[first].kind !== pieces[second].kind) return;
    const copy = sharedRange(pieces[second], pieces[first], rules);
    if (!copy || (canDouble && !canDouble(owners[first], owners[second]))) return;
    addTo(dropped, second, copy);
    for (const f of copy) addTo(partings, first, nearestOn(pieces[first], pointAt(pieces[second], f)).f);
  });
  if (dropped.size === 0) return { contours: open, doubles: [] };

  const doubles = new Map<C, Point>();
  for (const [i, [[from, to]]] of dropped) doubles.set(owners[i], pointAt(pieces[i], (from + to) / 2));
  let index = firstOpen;
  const contours = open.flatMap((contour) => {
    const runs: Curve[][] = [[]];
    for (const curve of contour.curves) {
      const i = isPiece(curve) ? index++ : -1;
      const isTouched = dropped.has(i) || partings.has(i);
      for (const part of isTouched ? partsOf(pieces[i], dropped.get(i), partings.get(i), crumb) : [curve]) {
        if (part) last(runs).push(part);
        else runs.push([]);
      }
    }
    return runs.filter((curves) => curves.length > 0).map((curves) => ({ ...contour, curves }));
  });
  return { contours, doubles: [...doubles.values()] };
}

const isPiece = (curve: Curve): curve is Piece =>
  (curve.kind === "line" || curve.kind === "arc") && lengthTo(curve) > 0;

/**
 * Visits every pair that may overlap, the earlier piece first, and some more than once. Each piece has a probe just
 * inside either end. Of two that overlap, one has a probe on the other; of two that only meet, neither has.
 */
function forNeighbours(
  pieces: readonly Piece[],
  { width, overshoot }: Limits,
  visit: (first: number, second: number) => void,
): void {
  const probeOf = (probe: number): Point => {
    const piece = pieces[probe >> 1];
    const inset = Math.min(0.25, overshoot / 2 / lengthTo(piece));
    return pointAt(piece, probe & 1 ? 1 - inset : inset);
  };
  const tree = new BoxTree(
    Array.from({ length: 2 * pieces.length }, (_, probe) => {
      const { x, y } = probeOf(probe);
      return new Box(x, y, x, y);
    }),
  );
  let pairs = 0;
  const search = (i: number, from: number, to: number): void => {
    const piece = pieces[i];
    const middle = (from + to) / 2;
    const radius = (middle - from) * lengthTo(piece);
    const near: number[] = [];
    const isCrowded = (probe: number): boolean =>
      probe >> 1 !== i && near.push(probe) > CROWD && radius > width && middle < to;
    if (tree.find(pointAt(piece, middle), radius + width, isCrowded) !== undefined) {
      search(i, from, middle);
      search(i, middle, to);
      return;
    }
    for (const probe of near) {
      const foot = nearestOn(piece, probeOf(probe));
      if (foot.distance > width || foot.f <= from || foot.f > to || foot.f === 1) continue;
      checkLimit(++pairs, MAX_MEETINGS, "pairs of curves that lie on top of each other");
      visit(Math.min(i, probe >> 1), Math.max(i, probe >> 1));
    }
  };
  for (let i = 0; i < pieces.length; i++) search(i, 0, 1);
}

/** The fractions of `piece` between which it runs along `other`. */
function sharedRange(piece: Piece, other: Piece, { width, overshoot }: Limits): Range | undefined {
  const [from, to] = [other.start, other.end].map((p) => clamp(fractionOf(piece, p), 0, 1)).sort((a, b) => a - b);
  const length = (to - from) * lengthTo(piece);
  const slack = Math.min(width, length / SLENDERNESS);
  if (length < Math.min(overshoot, lengthTo(piece) - slack, lengthTo(other) - slack)) return undefined;
  const isShared = [from, (from + to) / 2, to].every((f) => nearestOn(other, pointAt(piece, f)).distance <= slack);
  return isShared ? [from, to] : undefined;
}

/** What is left of a piece, in order, with nothing where its contour is parted. Crumbs up to `shortest` are not kept. */
function partsOf(
  piece: Piece,
  dropped: readonly Range[] = [],
  partings: readonly number[] = [],
  shortest: number,
): (Piece | undefined)[] {
  const crumb = Math.min(0.25, shortest / lengthTo(piece));
  const snapped = (f: number): number => (f <= crumb ? 0 : f >= 1 - crumb ? 1 : f);
  const breaks = [...dropped, ...partings.map((f): Range => [f, f])].sort((a, b) => a[0] - b[0]);
  const parts: (Piece | undefined)[] = [];
  let done = 0;
  for (const [from, to] of breaks.map((range) => range.map(snapped))) {
    const isApart = from - done > crumb;
    if (isApart) parts.push(slice(piece, done, from));
    if (isApart || to > from) done = Math.max(done, to);
    parts.push(undefined);
  }
  return done < 1 ? [...parts, slice(piece, done, 1)] : parts;
}
