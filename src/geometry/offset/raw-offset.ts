/**
 * The untrimmed left offset of a loop, without the parts that are certain to be trimmed. Parts beyond the radius of
 * curvature run backwards, and are dropped here. Convex corners are rounded by their fans. A concave corner leaves two
 * loose ends, which cross.
 */

import { emptyList, last } from "../../core/collections.js";
import { parameterOf, type Span, senseOf, turnTo } from "../curves/segment.js";
import type { SegmentBound } from "../curves/segment-bound.js";
import { distance, lerp, type Point, point } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { endAt, offsetPoseAt, type Strip, startAt } from "./strip.js";

/** Part of a strip's offset. It becomes a segment only if it may cross another, or is kept. */
export class OffsetPiece {
  /** The radians that the outline turned, at kinks and in dropped parts, between the previous piece and this one. */
  droppedTurn = 0;
  /** True if the piece starts where its strip does, and the previous piece ends there with no kink at all. */
  isSmoothJoint = false;
  /** True if an end has been moved slightly off the point that its fraction gives. */
  isMoved = false;
  /** The bound of the piece's segment, computed when it is first needed. */
  bound: SegmentBound | undefined = undefined;

  constructor(
    readonly strip: Strip,
    /** The strip's index in its loop. */
    readonly stripIndex: number,
    /** `from` and `to` are fractions of the strip's segment. */
    public from: number,
    public to: number,
    public start: Point,
    public end: Point,
  ) {}
}

/** Pieces that join smoothly, end to end. */
export class Run {
  constructor(
    /** The index of the loop that the run comes from. */
    readonly loop: number,
    readonly closed: boolean,
    readonly pieces: readonly OffsetPiece[],
  ) {}
}

/** A distance to offset by, with the tolerances that apply at it. All are in millimetres. */
export interface OffsetLevel {
  readonly by: number;
  /** The rounding error of a coordinate. */
  readonly noise: number;
  /**
   * The smallest overlap that the trimmer can detect. Ends that miss each other by less than this, across the curve,
   * are joined.
   */
  readonly minOverlap: number;
}

/** Two pieces are joined only if the outline turns by fewer radians than this between them. */
const MAX_JOINED_TURN = 0.01;

const pose = blankPose();

export function rawOffset(loops: readonly (readonly Strip[])[], level: OffsetLevel): Run[] {
  const runs: Run[] = [];
  for (let loop = 0; loop < loops.length; loop++) {
    if (loops[loop].length === 0) continue;
    const pieces = forwardPieces(loops[loop], level);
    if (pieces.length > 0) addRuns(runs, loop, pieces, level);
  }
  return runs;
}

function forwardPieces(strips: readonly Strip[], { by, noise, minOverlap }: OffsetLevel): OffsetPiece[] {
  const pieces = emptyList<OffsetPiece>();
  let droppedTurn = 0;
  /** The end of the previous strip's offset, if the last piece runs up to it. */
  let joint: Point | undefined;
  for (let stripIndex = 0; stripIndex < strips.length; stripIndex++) {
    const strip = strips[stripIndex];
    const { bound } = strip;
    const { segment } = bound;
    droppedTurn += strip.kink;
    if (strip.corner && segment.kind === "arc" && by * segment.sweep * segment.sweep <= minOverlap) {
      droppedTurn -= segment.sweep;
      joint = undefined;
    } else if (by < strip.cuspFree && !strip.cracks) {
      const shared = droppedTurn * by <= noise ? joint : undefined;
      joint = endAt(strip, by);
      const whole = new OffsetPiece(strip, stripIndex, bound.from, bound.to, shared ?? startAt(strip, by), joint);
      whole.isSmoothJoint = shared !== undefined;
      if (!shared) whole.droppedTurn = droppedTurn;
      pieces.push(whole);
      droppedTurn = 0;
    } else {
      droppedTurn = addForwardParts(pieces, strip, stripIndex, by, droppedTurn);
      joint = undefined;
    }
  }
  if (pieces.length > 0) pieces[0].droppedTurn += droppedTurn;
  return pieces;
}

/**
 * Adds the forward-running parts of a strip that may have cusps or cracks. Returns the turn dropped since the last
 * piece.
 */
function addForwardParts(pieces: OffsetPiece[], strip: Strip, stripIndex: number, by: number, turned: number): number {
  const { segment } = strip.bound;
  let from = Math.max(strip.bound.from, crackFraction(strip, 0, by));
  const lastFraction = Math.min(strip.bound.to, 1 - crackFraction(strip, 1, by));
  if (!(from < lastFraction)) return Infinity;
  const cusps = segment.kind === "span" && !(by < strip.cuspFree) ? cuspsOf(segment, from, lastFraction, by) : [];
  let droppedTurn = turned;
  for (let i = 0; i <= cusps.length; i++) {
    const to = i < cusps.length ? cusps[i] : lastFraction;
    offsetPoseAt(strip, (from + to) / 2, by, pose);
    if (pose.speed > 0) {
      const part = new OffsetPiece(strip, stripIndex, from, to, pointOf(strip, from, by), pointOf(strip, to, by));
      part.droppedTurn = droppedTurn;
      pieces.push(part);
      droppedTurn = 0;
    } else if (droppedTurn < MAX_JOINED_TURN) {
      droppedTurn += Math.abs(turnTo(segment, to) - turnTo(segment, from));
    }
    from = to;
  }
  return droppedTurn;
}

function pointOf(strip: Strip, f: number, by: number): Point {
  if (f === strip.bound.from) return startAt(strip, by);
  if (f === strip.bound.to) return endAt(strip, by);
  offsetPoseAt(strip, f, by, pose);
  return point(pose.x, pose.y);
}

/**
 * Returns the fraction of a segment to leave out at an end (0 or 1) that is the tip of a crack. No offset of that part
 * can survive trimming, and at every distance it would graze the offset of any other curve that is tangent at the tip.
 */
function crackFraction({ cracks, bound: { segment } }: Strip, end: number, by: number): number {
  return cracks?.[end] ? Math.min(cracks[end], by) / (10 * distance(segment.start, segment.end)) : 0;
}

/** Returns the fractions strictly between `from` and `to` at which a span's offset has cusps, in increasing order. */
function cuspsOf(source: Span, from: number, to: number, by: number): number[] {
  const { curve, t0, t1 } = source;
  const totalOffset = source.distance + senseOf(source) * by;
  const { least, most } = curve.curvatures(parameterOf(source, from), parameterOf(source, to));
  if (Math.min(least * totalOffset, most * totalOffset) > 1) return [];
  const inside: number[] = [];
  for (const t of curve.cusps(totalOffset)) {
    const f = (t - t0) / (t1 - t0);
    if (f > from && f < to) inside.push(f);
  }
  return t0 < t1 ? inside : inside.reverse();
}

/** Joins the pieces of a loop where their ends nearly meet, and splits them into runs everywhere else. */
function addRuns(runs: Run[], loop: number, pieces: OffsetPiece[], { by, noise, minOverlap }: OffsetLevel): void {
  const starts: number[] = [];
  for (let i = 0; i < pieces.length; i++) {
    const after = pieces[i];
    if (after.isSmoothJoint) continue;
    const before = i > 0 ? pieces[i - 1] : last(pieces);
    const { droppedTurn } = after;
    if (!(droppedTurn < MAX_JOINED_TURN && droppedTurn * distance(before.end, after.start) <= 2 * minOverlap))
      starts.push(i);
    else if (
      droppedTurn * by <= noise &&
      after.from === after.strip.bound.from &&
      before.to === before.strip.bound.to
    ) {
      after.start = before.end;
      after.isSmoothJoint = true;
    } else {
      before.end = after.start = lerp(before.end, after.start, 0.5);
      before.isMoved = after.isMoved = true;
    }
  }
  const add = (runPieces: OffsetPiece[]): void => {
    snapEnds(runPieces, by, minOverlap);
    if (runPieces.length > 0) runs.push(new Run(loop, starts.length === 0, runPieces));
  };
  if (starts.length === 0) add(pieces);
  for (let k = 1; k < starts.length; k++) add(pieces.slice(starts[k - 1], starts[k]));
  if (starts.length === 0) return;
  const lastFraction = pieces.slice(last(starts));
  for (let i = 0; i < starts[0]; i++) lastFraction.push(pieces[i]);
  add(lastFraction);
}

/**
 * Re-projects each piece's parameter range onto its snapped ends, and drops degenerate pieces, in place. The pieces
 * must run end to end. A piece is degenerate if its new ends reverse it or leave it no longer than `minLength`; the
 * next piece then starts where it started.
 */
export function snapEnds(pieces: OffsetPiece[], by: number, minLength: number): void {
  let { start } = pieces[0];
  const { end } = last(pieces);
  let count = 0;
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i];
    if (piece.start !== start) {
      piece.start = start;
      piece.isMoved = true;
      piece.isSmoothJoint = false;
    }
    if (!advances(piece, by, minLength)) continue;
    if (piece.isMoved) reproject(piece, by);
    pieces[count++] = piece;
    start = piece.end;
  }
  if (count === pieces.length) return;
  pieces.length = count;
  if (count === 0 || start === end) return;
  last(pieces).end = end;
  last(pieces).isMoved = true;
  reproject(last(pieces), by);
}

/**
 * A piece that advances by this many times the minimum length, along the middle of its strip's cone, needs no exact
 * check.
 */
const SAFE_ADVANCE_FACTOR = 1000;

function advances({ strip, from, to, start, end }: OffsetPiece, by: number, minLength: number): boolean {
  const { right, left } = strip.bound;
  const x = end.x - start.x;
  const y = end.y - start.y;
  if (x * (right.x + left.x) + y * (right.y + left.y) > SAFE_ADVANCE_FACTOR * minLength) return true;
  offsetPoseAt(strip, (from + to) / 2, by, pose);
  return x * pose.tangentX + y * pose.tangentY > minLength;
}

/** Lengthens or shortens a piece to end at its two points, which lie on its curve near its ends. */
function reproject(piece: OffsetPiece, by: number): void {
  const from = piece.isSmoothJoint ? piece.from : fractionAt(piece.strip, piece.from, by, piece.start);
  const to = fractionAt(piece.strip, piece.to, by, piece.end);
  if (!(from < to)) return;
  piece.from = from;
  piece.to = to;
}

/** The square of a step this small, as a fraction of a segment, is lost in rounding, so the step needs no check. */
const NEGLIGIBLE_STEP = 1e-8;

function fractionAt(strip: Strip, guess: number, by: number, target: Point): number {
  offsetPoseAt(strip, guess, by, pose);
  const x = target.x - pose.x;
  const y = target.y - pose.y;
  const step = (x * pose.tangentX + y * pose.tangentY) / pose.speed;
  if (Math.abs(step) <= NEGLIGIBLE_STEP) return guess + step;
  // At a cusp the speed vanishes and Newton's step is no help.
  offsetPoseAt(strip, guess + step, by, pose);
  return (target.x - pose.x) ** 2 + (target.y - pose.y) ** 2 < x * x + y * y ? guess + step : guess;
}
