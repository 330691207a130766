/**
 * The untrimmed left offset of a loop, less what is sure to be trimmed: parts past the curvature
 * limit run backwards and are dropped here. Convex corners are rounded by their fans; concave ones leave
 * two loose ends, which cross.
 */
import { emptyList, last } from "../../core/collections.js";
import { parameterOf, type Span, senseOf, turnTo } from "../curves/segment.js";
import type { SegmentBound } from "../curves/segment-bound.js";
import { distance, lerp, type Point, point } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { endAt, offsetPoseAt, type Strip, startAt } from "./strip.js";

/** Part of a strip's offset. It becomes a segment only if it may cross another, or is kept. */
export class Piece {
  /** How far the outline turned unseen between the piece before and this one. */
  unseen = 0;
  /** It starts where its strip does, and the piece before ends there with no kink at all. */
  isFlush = false;
  /** An end has been put a little way off the point that its fraction gives. */
  isMoved = false;
  /** Of its segment, once that has been needed. */
  hull: SegmentBound | undefined = undefined;

  constructor(
    readonly strip: Strip,
    /** The strip's place in its loop. */
    readonly place: number,
    /** Fractions of the strip's segment. */
    public from: number,
    public to: number,
    public start: Point,
    public end: Point,
  ) {}
}

/** Pieces that join smoothly, end to end. */
export class Run {
  constructor(
    /** The loop's place among the loops. */
    readonly loop: number,
    readonly closed: boolean,
    readonly pieces: readonly Piece[],
  ) {}
}

/** A distance to offset by, with what rounding allows there. */
export interface Level {
  readonly by: number;
  /** The rounding error of a coordinate. */
  readonly noise: number;
  /** The least overlap that the trimmer can see. Ends that miss each other by less, across the curve, are joined. */
  readonly depth: number;
}

/** Two pieces count as joined only if the outline turns less than this between them. */
const SLIGHT_TURN = 0.01;

const pose = blankPose();

export function rawOffset(loops: readonly (readonly Strip[])[], level: Level): Run[] {
  const runs: Run[] = [];
  for (let loop = 0; loop < loops.length; loop++) {
    if (loops[loop].length === 0) continue;
    const pieces = forwardPieces(loops[loop], level);
    if (pieces.length > 0) addRuns(runs, loop, pieces, level);
  }
  return runs;
}

function forwardPieces(strips: readonly Strip[], { by, noise, depth }: Level): Piece[] {
  const pieces = emptyList<Piece>();
  let unseen = 0;
  /** The end of the strip before, if the last piece runs up to it. */
  let joint: Point | undefined;
  for (let place = 0; place < strips.length; place++) {
    const strip = strips[place];
    const { hull } = strip;
    const { segment } = hull;
    unseen += strip.kink;
    if (strip.corner && segment.kind === "arc" && by * segment.sweep * segment.sweep <= depth) {
      unseen -= segment.sweep;
      joint = undefined;
    } else if (by < strip.cuspFree && !strip.cracks) {
      const shared = unseen * by <= noise ? joint : undefined;
      joint = endAt(strip, by);
      const whole = new Piece(strip, place, hull.from, hull.to, shared ?? startAt(strip, by), joint);
      whole.isFlush = shared !== undefined;
      if (!shared) whole.unseen = unseen;
      pieces.push(whole);
      unseen = 0;
    } else {
      unseen = addForwardParts(pieces, strip, place, by, unseen);
      joint = undefined;
    }
  }
  if (pieces.length > 0) pieces[0].unseen += unseen;
  return pieces;
}

/** For a strip that may have cusps or cracks. Returns the turn that is unseen after it. */
function addForwardParts(pieces: Piece[], strip: Strip, place: number, by: number, turned: number): number {
  const { segment } = strip.hull;
  let from = Math.max(strip.hull.from, crackShare(strip, 0, by));
  const final = Math.min(strip.hull.to, 1 - crackShare(strip, 1, by));
  if (!(from < final)) return Infinity;
  const cusps = segment.kind === "span" && !(by < strip.cuspFree) ? cuspsOf(segment, from, final, by) : [];
  let unseen = turned;
  for (let i = 0; i <= cusps.length; i++) {
    const to = i < cusps.length ? cusps[i] : final;
    offsetPoseAt(strip, (from + to) / 2, by, pose);
    if (pose.speed > 0) {
      const part = new Piece(strip, place, from, to, pointOf(strip, from, by), pointOf(strip, to, by));
      part.unseen = unseen;
      pieces.push(part);
      unseen = 0;
    } else if (unseen < SLIGHT_TURN) {
      unseen += Math.abs(turnTo(segment, to) - turnTo(segment, from));
    }
    from = to;
  }
  return unseen;
}

function pointOf(strip: Strip, f: number, by: number): Point {
  if (f === strip.hull.from) return startAt(strip, by);
  if (f === strip.hull.to) return endAt(strip, by);
  offsetPoseAt(strip, f, by, pose);
  return point(pose.x, pose.y);
}

/**
 * The fraction of a segment to leave out at an end (0 or 1) that is the tip of a crack. Nothing there can survive, and
 * its offset would graze that of any other curve tangent at the tip, at every distance.
 */
function crackShare({ cracks, hull: { segment } }: Strip, end: number, by: number): number {
  return cracks?.[end] ? Math.min(cracks[end], by) / (10 * distance(segment.start, segment.end)) : 0;
}

/** The rising fractions, strictly between two, at which a span's offset has cusps. */
function cuspsOf(source: Span, from: number, to: number, by: number): number[] {
  const { curve, t0, t1 } = source;
  const away = source.distance + senseOf(source) * by;
  const { least, most } = curve.curvatures(parameterOf(source, from), parameterOf(source, to));
  if (Math.min(least * away, most * away) > 1) return [];
  const inside: number[] = [];
  for (const t of curve.cusps(away)) {
    const f = (t - t0) / (t1 - t0);
    if (f > from && f < to) inside.push(f);
  }
  return t0 < t1 ? inside : inside.reverse();
}

/** Joins the pieces of a loop where they all but meet, and parts them into runs where they do not. */
function addRuns(runs: Run[], loop: number, pieces: Piece[], { by, noise, depth }: Level): void {
  const starts: number[] = [];
  for (let i = 0; i < pieces.length; i++) {
    const after = pieces[i];
    if (after.isFlush) continue;
    const before = i > 0 ? pieces[i - 1] : last(pieces);
    const { unseen } = after;
    if (!(unseen < SLIGHT_TURN && unseen * distance(before.end, after.start) <= 2 * depth)) starts.push(i);
    else if (unseen * by <= noise && after.from === after.strip.hull.from && before.to === before.strip.hull.to) {
      after.start = before.end;
      after.isFlush = true;
    } else {
      before.end = after.start = lerp(before.end, after.start, 0.5);
      before.isMoved = after.isMoved = true;
    }
  }
  const add = (members: Piece[]): void => {
    thread(members, by, depth);
    if (members.length > 0) runs.push(new Run(loop, starts.length === 0, members));
  };
  if (starts.length === 0) add(pieces);
  for (let k = 1; k < starts.length; k++) add(pieces.slice(starts[k - 1], starts[k]));
  if (starts.length === 0) return;
  const final = pieces.slice(last(starts));
  for (let i = 0; i < starts[0]; i++) final.push(pieces[i]);
  add(final);
}

/**
 * Makes the fractions of pieces, which run end to end, suit the points that they have been given. A piece that those
 * turn round, or leave no longer than `shortest`, gives way to the next and is taken off the list.
 */
export function thread(pieces: Piece[], by: number, shortest: number): void {
  let { start } = pieces[0];
  const { end } = last(pieces);
  let count = 0;
  for (let i = 0; i < pieces.length; i++) {
    const member = pieces[i];
    if (member.start !== start) {
      member.start = start;
      member.isMoved = true;
      member.isFlush = false;
    }
    if (!advances(member, by, shortest)) continue;
    if (member.isMoved) slide(member, by);
    pieces[count++] = member;
    start = member.end;
  }
  if (count === pieces.length) return;
  pieces.length = count;
  if (count === 0 || start === end) return;
  last(pieces).end = end;
  last(pieces).isMoved = true;
  slide(last(pieces), by);
}

/** A piece that gets this many times as far as it must, along the middle of its strip's cone, needs no closer look. */
const AMPLE = 1000;

function advances({ strip, from, to, start, end }: Piece, by: number, shortest: number): boolean {
  const { right, left } = strip.hull;
  const x = end.x - start.x;
  const y = end.y - start.y;
  if (x * (right.x + left.x) + y * (right.y + left.y) > AMPLE * shortest) return true;
  offsetPoseAt(strip, (from + to) / 2, by, pose);
  return x * pose.tangentX + y * pose.tangentY > shortest;
}

/** Lengthens or shortens a piece to end at its two points, which lie on its curve near its ends. */
function slide(member: Piece, by: number): void {
  const from = member.isFlush ? member.from : fractionAt(member.strip, member.from, by, member.start);
  const to = fractionAt(member.strip, member.to, by, member.end);
  if (!(from < to)) return;
  member.from = from;
  member.to = to;
}

/** The square of so small a step in a fraction is lost in rounding. */
const SURE_STEP = 1e-8;

function fractionAt(strip: Strip, guess: number, by: number, target: Point): number {
  offsetPoseAt(strip, guess, by, pose);
  const x = target.x - pose.x;
  const y = target.y - pose.y;
  const step = (x * pose.tangentX + y * pose.tangentY) / pose.speed;
  if (Math.abs(step) <= SURE_STEP) return guess + step;
  // At a cusp the speed vanishes and Newton's step is no help.
  offsetPoseAt(strip, guess + step, by, pose);
  return (target.x - pose.x) ** 2 + (target.y - pose.y) ** 2 < x * x + y * y ? guess + step : guess;
}
