/**
 * Splits paths wherever they cross, touch or overlap, so that the resulting edges meet only at shared ends.
 *
 * Each round examines the pairs of edges that the previous round changed. Near misses are settled first: ends that
 * nearly meet become one, and an edge that passes near an end is bent through it. An overlap then shows as two edges
 * between the same ends, which are merged. Only the remaining pairs are intersected, so the intersection code never
 * sees a degenerate case.
 */

import { concatenated, mapped } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import type { Path } from "../curves/path.js";
import { line, pointAt, type Segment, slice, stretch } from "../curves/segment.js";
import { angleBound, boundOf, boxOfBound, type SegmentBound } from "../curves/segment-bound.js";
import { magnitudeOf } from "../primitives/box.js";
import { distance, type Point } from "../primitives/point.js";
import { BoxTree } from "../spatial/box-tree.js";
import { footWithin } from "../spatial/nearest.js";
import { crossings, isAtSharedEnd, RELATIVE_NOISE } from "./crossings.js";

/** One traversal of an edge by an input path, in the edge's direction (1) or against it (−1). */
export interface Use {
  readonly path: number;
  readonly sense: number;
}

export class Edge {
  constructor(
    readonly segment: Segment,
    readonly uses: readonly Use[],
  ) {}
}

export interface Arrangement {
  readonly edges: readonly Edge[];
  /** The paths that met themselves or another, and one place where each did. */
  readonly contacts: ReadonlyMap<number, Point>;
  /**
   * The paths in `contacts`, and any that already shared a point in the input. The edges of every other path are its
   * own segments, in order.
   */
  readonly involved: ReadonlySet<number>;
}

/**
 * A path touches itself where it comes within this many millimetres. The value is tiny so that a thin spike keeps its
 * tip.
 */
export const SELF_TOUCH_TOLERANCE = 1e-5;

const MAX_ROUNDS = 32;

/** Snapping near misses together has led to a contradiction. */
export class TangleError extends UnsafeError {
  constructor(near: Point) {
    super(
      `the outlines are too tangled to weld near ${formatXY(near)}; remove or separate the curves that nearly coincide there`,
    );
  }
}

class SplitPoint {
  constructor(
    readonly f: number,
    readonly at: Point,
    readonly earlier: SplitPoint | undefined,
  ) {}
}

/**
 * An edge with the state that the rounds need. That state takes more memory than the edge itself, so it is not kept.
 */
class WorkingEdge {
  /** True if the edge has not yet been examined against its neighbours. */
  isNew = true;
  /** True if the edge met another in this round, and so must be examined again in the next. */
  needsRecheck = false;
  /** The points at which this round will split the edge, as a linked list that starts with the latest. */
  cut: SplitPoint | undefined = undefined;
  readonly bound: SegmentBound;

  constructor(
    readonly segment: Segment,
    readonly uses: readonly Use[],
  ) {
    this.bound = boundOf(segment);
  }
}

/**
 * Different paths touch where they come within `tolerance`, because two fits of one curve can be that far apart. A path
 * touches itself within `selfTolerance`.
 */
export function arrange(paths: readonly Path[], tolerance: number, selfTolerance = SELF_TOUCH_TOLERANCE): Arrangement {
  let edges = concatenated(
    mapped(paths, ({ segments }, path) => {
      const uses = [{ path, sense: 1 }];
      return mapped(segments, (segment) => new WorkingEdge(segment, uses));
    }),
  );
  const contacts = new Map<number, Point>();
  const involved = new Set<number>();
  for (let count = 0; ; count++) {
    const round = new Round(edges, Math.max(tolerance, selfTolerance), selfTolerance, contacts, involved);
    const change = round.examine();
    if (!change) return { edges: mapped(edges, ({ segment, uses }) => new Edge(segment, uses)), contacts, involved };
    if (count === MAX_ROUNDS) throw new TangleError(change);
    edges = round.apply();
  }
}

/**
 * Consecutive edges of one path that together turn by at most `MAX_SAFE_TURN` radians all advance in one direction, by
 * 0.3 of their length or more. So they cannot touch, unless one of them is shorter than `MIN_SAFE_CHORD` millimetres.
 */
const MAX_SAFE_TURN = 2.5;
const MIN_SAFE_CHORD = 10 * SELF_TOUCH_TOLERANCE;

/**
 * Returns, for each edge, upper bounds on the total turn up to its start and up to its end. A break between edges
 * counts as more than `MAX_SAFE_TURN`.
 */
function turnsAlong(edges: readonly WorkingEdge[]): Float64Array {
  const turns = new Float64Array(2 * edges.length);
  let turn = 0;
  for (let i = 0; i < edges.length; i++) {
    const { bound, uses } = edges[i];
    const before = edges[i > 0 ? i - 1 : 0];
    const follows = before.uses === uses && uses.length === 1 && before.bound.end === bound.start;
    turn += follows ? angleBound(before.bound.arriving, bound.leaving) : Math.PI;
    turns[2 * i] = turn;
    turn += distance(bound.start, bound.end) < MIN_SAFE_CHORD ? Math.PI : angleBound(bound.right, bound.left);
    turns[2 * i + 1] = turn;
  }
  return turns;
}

const hasOnePath = (uses: readonly Use[]): boolean => uses.every(({ path }) => path === uses[0].path);

class Round {
  private readonly mergedPoints = new Map<Point, Point>();
  /** The edges merged in this round. The edge that stays maps to its new uses, and the other to an empty list. */
  private readonly merged = new Map<WorkingEdge, Use[]>();
  private noise = 0;
  private change: Point | undefined;

  constructor(
    private readonly edges: WorkingEdge[],
    private readonly tolerance: number,
    private readonly selfTolerance: number,
    private readonly contacts: Map<number, Point>,
    private readonly involved: Set<number>,
  ) {}

  /** Records what must change. Returns the position of one such change, if there is any. */
  examine(): Point | undefined {
    const { edges } = this;
    if (edges.length === 0) return undefined;
    const tree = new BoxTree(mapped(edges, ({ bound }) => boxOfBound(bound)));
    this.noise = RELATIVE_NOISE * magnitudeOf(tree.box);
    let meetings = 0;
    tree.pairs(this.tolerance, { ranges: turnsAlong(edges), limit: MAX_SAFE_TURN }, (i, j) => {
      const a = edges[edges[i].isNew ? i : j];
      const b = edges[edges[i].isNew ? j : i];
      const at = a.isNew ? this.meet(a, b) : undefined;
      if (!at && !(a.isNew && a.bound.start === b.bound.start)) return;
      const uses = [...a.uses, ...b.uses];
      for (const { path } of uses) this.involved.add(path);
      if (!at) return;
      checkLimit(++meetings, MAX_CURVE_CONTACTS, "places where outlines cross or touch");
      this.change = at;
      a.needsRecheck = b.needsRecheck = true;
      for (const { path } of uses) if (!this.contacts.has(path)) this.contacts.set(path, at);
    });
    return this.change;
  }

  private meet(a: WorkingEdge, b: WorkingEdge): Point | undefined {
    const isOnePath =
      a.uses.length === 1 && b.uses.length === 1
        ? a.uses[0].path === b.uses[0].path
        : hasOnePath([...a.uses, ...b.uses]);
    const tolerance = isOnePath ? this.selfTolerance : this.tolerance;
    const startA = this.touch(a.segment.start, b, tolerance);
    const endA = this.touch(a.segment.end, b, tolerance);
    const startB = this.touch(b.segment.start, a, tolerance);
    const endB = this.touch(b.segment.end, a, tolerance);
    return startA ?? endA ?? startB ?? endB ?? this.overlap(a, b, tolerance) ?? this.cross(a, b, tolerance);
  }

  private touch(p: Point, edge: WorkingEdge, tolerance: number): Point | undefined {
    const { start, end } = edge.segment;
    const foot = p === start || p === end ? undefined : footWithin(edge.bound, p, tolerance);
    if (!foot) return undefined;
    const nearerEnd = distance(p, start) < distance(p, end) ? start : end;
    if (distance(p, nearerEnd) >= 2 * tolerance) {
      edge.cut = new SplitPoint(foot.f, p, edge.cut);
      return p;
    }
    const [from, to] = [this.representativeOf(p), this.representativeOf(nearerEnd)];
    // The test is repeated on the representatives, so that a row of close points does not collapse into one.
    if (from !== to && distance(from, to) < 2 * tolerance) this.mergedPoints.set(from, to);
    return p;
  }

  private overlap(a: WorkingEdge, b: WorkingEdge, tolerance: number): Point | undefined {
    const { start, end } = a.segment;
    const forwards = start === b.segment.start && end === b.segment.end;
    if (!forwards && !(start === b.segment.end && end === b.segment.start)) return undefined;
    if (![0.25, 0.5, 0.75].every((f) => footWithin(b.bound, pointAt(a.segment, f), 2 * tolerance))) return undefined;
    const usesA = this.merged.get(a) ?? a.uses;
    const usesB = this.merged.get(b) ?? b.uses;
    if (usesA.length > 0 && usesB.length > 0) {
      this.merged.set(a, [...usesA, ...usesB.map(({ path, sense }) => ({ path, sense: forwards ? sense : -sense }))]);
      this.merged.set(b, []);
    }
    return start;
  }

  private cross(a: WorkingEdge, b: WorkingEdge, tolerance: number): Point | undefined {
    const found = crossings(a.bound, b.bound, this.noise).filter(
      ({ at }) => !isAtSharedEnd(at, a.bound, b.bound, 2 * tolerance),
    );
    for (const { at, onA, onB } of found) {
      a.cut = new SplitPoint(onA, at, a.cut);
      b.cut = new SplitPoint(onB, at, b.cut);
    }
    return found[0]?.at;
  }

  private representativeOf(p: Point): Point {
    let representative = p;
    for (let next = this.mergedPoints.get(p); next; next = this.mergedPoints.get(next)) representative = next;
    // The path to the representative is compressed, because thousands of curves may end at one point.
    if (representative !== p) this.mergedPoints.set(p, representative);
    return representative;
  }

  /**
   * Returns the edges for the next round. Each old edge is released once it is processed, so that old and new are not
   * all in memory at once.
   */
  apply(): WorkingEdge[] {
    const next: WorkingEdge[] = [];
    const waiting = this.edges.reverse();
    for (let edge = waiting.pop(); edge; edge = waiting.pop()) {
      const uses = this.merged.get(edge) ?? edge.uses;
      const { segment } = edge;
      if (uses.length === 0) continue;
      if (edge.cut || this.mergedPoints.has(segment.start) || this.mergedPoints.has(segment.end)) {
        for (const piece of this.splitEdge(edge)) next.push(new WorkingEdge(piece, uses));
      } else if (uses !== edge.uses) {
        next.push(new WorkingEdge(segment, uses));
      } else {
        edge.isNew = edge.needsRecheck;
        edge.needsRecheck = false;
        next.push(edge);
      }
    }
    return next;
  }

  private splitEdge(edge: WorkingEdge): Segment[] {
    const { segment } = edge;
    const cuts: SplitPoint[] = [];
    for (let { cut } = edge; cut; cut = cut.earlier) cuts.push(cut);
    cuts.reverse().sort((p, q) => p.f - q.f);
    const pieces: Segment[] = [];
    let from = 0;
    let start = this.representativeOf(segment.start);
    for (const { f, at } of [...cuts, { f: 1, at: segment.end }]) {
      const end = this.representativeOf(at);
      if (end === start) continue;
      const piece = slice(segment, from, f);
      const isDegenerate =
        distance(piece.start, piece.end) < SELF_TOUCH_TOLERANCE || distance(start, end) < SELF_TOUCH_TOLERANCE;
      pieces.push(isDegenerate ? line(start, end) : stretch(piece, start, end));
      [from, start] = [f, end];
    }
    return pieces;
  }
}
