/**
 * Closes outlines whose pieces overlap: curves of any kind that run along each other, up to the joining distance apart.
 * The shorter strand is cut back to where the longer one ends. Lines that only run close may both be meant, so unless
 * they coincide, that is done only where it closes a loop.
 */

import { type Contour, reverseCurve } from "../../geometry/curves/curve.js";
import { fitContour } from "../../geometry/curves/fit.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { lengthOf } from "../../geometry/curves/path.js";
import { pointAt, type Segment } from "../../geometry/curves/segment.js";
import { distance, type Point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { dashBetween } from "../dashes.js";
import type { Outline } from "../drawing.js";
import { DUPLICATE_TOLERANCE } from "./duplicate-curves.js";
import { COPY_TOLERANCE } from "./duplicate-loops.js";
import { curvesFrom, ENDPOINT_TOLERANCE } from "./ends.js";
import { type JoinResult, joinOutlines, wideLoopsOf } from "./join.js";
import { neighboursOf, type Strand, strandsOf } from "./strands.js";

/** An overlap is at least this many times as long as it is wide. Anything shorter is two ends that miss each other. */
const MIN_ASPECT_RATIO = 2;
/** An overlap is tested at this many even steps, as well as on each of its segments. */
const SAMPLE_STEPS = 16;

export interface JoinedOutlines {
  /** The open outlines, less what was drawn twice. */
  readonly pieces: readonly Outline[];
  readonly joined: JoinResult;
  /** A place on each stretch that was dropped. */
  readonly duplicates: readonly Point[];
}

/** Joins open outlines, overlapping ones included. One that lies wholly along a loop or a `closed` outline is dropped. */
export function joinOverlapping(open: readonly Outline[], closed: readonly Outline[], gap: number): JoinedOutlines {
  const joined = joinOutlines(open, gap);
  const unchanged = { pieces: open, joined, duplicates: [] };
  if (joined.unclosed.size === 0) return unchanged;
  const reach = Math.max(gap, DUPLICATE_TOLERANCE);
  const { strands, loops } = strandsOf(joined, reach);
  const neighbours = neighboursOf(strands, [...closed, ...loops], reach);
  const trims = new Map<Strand | Contour, Trim>([...neighbours.keys()].map((strand) => [strand, new Trim(strand)]));
  const longestFirst = [...trims.values()].filter(({ length }) => length > 0).sort((a, b) => b.length - a.length);
  const done = new Set<Trim>();
  for (const trim of longestFirst) {
    const near = neighbours.get(trim.strand) ?? new Set();
    const longer = [...near].flatMap((other) => trims.get(other) ?? []).filter((other) => done.has(other));
    // Cutting back to the end of one strand may bring the new end onto another.
    for (let round = 0; round < longer.length; round++)
      if (!longer.some((other) => trim.cutBackTo(other, reach))) break;
    if (near.has(trim.strand)) trim.cutBackToOwnEnd(reach);
    done.add(trim);
  }

  const piecesWith = (applied: readonly Trim[]): Outline[] => {
    const replaced = new Map(applied.flatMap((trim) => [...trim.remnants]));
    return open.flatMap((outline) => replaced.get(outline) ?? [outline]);
  };
  const cut = longestFirst.filter(({ places }) => places.length > 0);
  const looped = new Set(cut.length > 0 ? wideLoopsOf(joinOutlines(piecesWith(cut), gap), reach).flat() : []);
  const isInLoop = ({ remnants, cover }: Trim): boolean =>
    cover ? isInLoop(cover) : [...remnants.values()].flat().some((outline) => looped.has(outline));
  const applied = new Set(cut.filter((trim) => trim.width <= DUPLICATE_TOLERANCE || isInLoop(trim)));

  const indexes = new Map<Contour, DistanceIndex>();
  for (const trim of longestFirst.filter((each) => !applied.has(each) && !isInLoop(each))) {
    const whole = trim.places.length > 0 ? new Trim(trim.strand) : trim;
    for (const loop of neighbours.get(trim.strand) ?? []) {
      if ("heads" in loop) continue;
      const index = indexes.get(loop) ?? new DistanceIndex(fitted(loop));
      indexes.set(loop, index);
      if (whole.dropAlong(index, Math.min(reach, COPY_TOLERANCE))) applied.add(whole);
    }
  }
  if (applied.size === 0) return unchanged;
  const pieces = piecesWith([...applied]);
  return { pieces, joined: joinOutlines(pieces, gap), duplicates: [...applied].flatMap(({ places }) => places) };
}

const fitted = (contour: Contour): readonly Segment[] => fitContour(contour, ENDPOINT_TOLERANCE).segments;

/** A strand, and the range of distances along it that is kept. */
class Trim {
  readonly length: number;
  /** A place on each stretch that was dropped, and the greatest width of those overlaps. */
  readonly places: Point[] = [];
  width = 0;
  /** The strand along which the last of this one lay, if none of it is kept. */
  cover: Trim | undefined;
  private readonly measured: MeasuredPath;
  /** The length of each of its outlines. */
  private readonly lengths: number[];
  private from = 0;
  private to: number;
  private index: DistanceIndex | undefined;
  private known: Map<Outline, Outline[]> | undefined;

  constructor(readonly strand: Strand) {
    const runs = strand.heads.map((head) => fitted({ closed: false, curves: curvesFrom(head) }));
    this.lengths = runs.map((segments) => lengthOf({ closed: false, segments }));
    this.measured = new MeasuredPath({ closed: false, segments: runs.flat() });
    this.length = this.to = this.measured.length;
  }

  /** What is left of each of its outlines. Those that lie wholly in the range are as they were drawn. */
  get remnants(): ReadonlyMap<Outline, Outline[]> {
    let end = 0;
    this.known ??= new Map(
      this.strand.heads.map(({ outline, isStart }, i) => {
        const start = end;
        end += this.lengths[i];
        const [from, to] = [Math.max(start, this.from), Math.min(end, this.to)];
        if (!this.isGone && to - from >= this.lengths[i] - ENDPOINT_TOLERANCE) return [outline, [outline]];
        // A remnant that is short beside the width of the overlap would only make a curl at the joint.
        if (to - from <= Math.max(DUPLICATE_TOLERANCE, this.width / 2)) return [outline, []];
        const { segments } = dashBetween(this.measured, [from, to]);
        return [outline, [{ ...outline, curves: isStart ? segments : segments.map(reverseCurve).reverse() }]];
      }),
    );
    return this.known;
  }

  private get isGone(): boolean {
    return this.to - this.from <= ENDPOINT_TOLERANCE;
  }

  /** Drops what lies along the kept range of another strand, from either end. Returns true if anything did. */
  cutBackTo(other: Trim, reach: number): boolean {
    if (this.isGone || other.isGone) return false;
    other.index ??= new DistanceIndex(other.measured.between(other.from, other.to));
    const { index } = other;
    if (this.dropAlong(index, reach)) {
      this.cover = other;
      return true;
    }
    const count = this.places.length;
    for (const end of [other.from, other.to].map((s) => other.measured.at(s).point)) {
      const foot = this.measured.nearest(end);
      if (foot <= this.from || foot >= this.to || distance(this.measured.at(foot).point, end) > reach) continue;
      if (this.drop(this.from, foot, index, reach)) this.from = foot;
      else if (this.drop(foot, this.to, index, reach)) this.to = foot;
    }
    return this.places.length > count;
  }

  /** Drops the stretch at its start that its own end runs along. */
  cutBackToOwnEnd(reach: number): void {
    if (this.isGone) return;
    const middle = (this.from + this.to) / 2;
    const firstHalf = new MeasuredPath({ closed: false, segments: this.measured.between(this.from, middle) });
    const foot = this.from + firstHalf.nearest(this.measured.at(this.to).point);
    if (this.drop(this.from, foot, new DistanceIndex(this.measured.between(middle, this.to)), reach)) this.from = foot;
  }

  /** Drops all of it, if it lies along these segments. Returns true if it did. */
  dropAlong(index: DistanceIndex, reach: number): boolean {
    if (!this.drop(this.from, this.to, index, reach)) return false;
    this.to = this.from;
    return true;
  }

  /** Records a stretch as dropped, if it lies along these segments. Returns true if it does. */
  private drop(from: number, to: number, index: DistanceIndex, reach: number): boolean {
    if (to - from <= COPY_TOLERANCE) return false;
    const at = (share: number): Point => this.measured.at(from + share * (to - from)).point;
    const maxWidth = Math.min(reach, (to - from) / MIN_ASPECT_RATIO);
    if ([0, 1].some((share) => index.isClear(at(share), maxWidth))) return false;
    const samples = [
      ...Array.from({ length: SAMPLE_STEPS + 1 }, (_, i) => at(i / SAMPLE_STEPS)),
      ...this.measured.between(from, to).flatMap((segment) => [segment.start, pointAt(segment, 0.5)]),
    ];
    const width = [DUPLICATE_TOLERANCE, maxWidth].find((each) => samples.every((p) => !index.isClear(p, each)));
    if (width === undefined) return false;
    this.width = Math.max(this.width, width);
    this.places.push(at(0.5));
    this.known = undefined;
    return true;
  }
}
