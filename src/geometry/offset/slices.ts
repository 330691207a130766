/** Cuts the runs of a raw offset into slices at every crossing. */
import { emptyList, last, mapped } from "../../core/collections.js";
import { checkLimit, MAX_MEETINGS } from "../../core/limits.js";
import { type Crossing, crossings } from "../boolean/crossings.js";
import { poseAt, UNSPECIAL_FRACTION } from "../curves/segment.js";
import { angleBound, boundOf, boxOfBound, boxOver, SegmentBound } from "../curves/segment-bound.js";
import type { Box } from "../primitives/box.js";
import { distance, type Point, point } from "../primitives/point.js";
import { blankPose, type Pose } from "../primitives/pose.js";
import { BoxTree } from "../spatial/box-tree.js";
import { type Level, Piece, type Run } from "./raw-offset.js";
import { offsetPart, offsetPoseAt } from "./strip.js";

/**
 * One run's passage through a crossing. Just to the right of any run, points are nearer the outline than
 * the offset is. So at each crossing one run dives into that zone, and the other emerges from it.
 */
class Passage {
  /** The other run's passage. */
  twin: Passage | undefined = undefined;
  /** The slice that starts here. */
  onward: Slice | undefined = undefined;

  constructor(
    readonly at: Point,
    /** The piece's place in its run, and the fraction of its strip's segment. */
    readonly index: number,
    readonly f: number,
    readonly emerges: boolean,
    /** The point of the outline that the other run is offset from. */
    readonly witness: Point,
  ) {}
}

/** A stretch of a run. `from` or `to` is missing at a loose end; both are if the run is closed and uncrossed. */
export class Slice {
  constructor(
    readonly run: Run,
    readonly from: Passage | undefined,
    readonly to: Passage | undefined,
    /** Its place among all the slices. */
    readonly index: number,
  ) {}
}

/** A smooth curve must turn by more than this before it can cross itself. */
const HALF_TURN = Math.PI;

export function slicesOf(runs: readonly Run[], level: Level): Slice[] {
  const passages = passagesOf(runs, level);
  const slices: Slice[] = [];
  for (let r = 0; r < runs.length; r++) {
    const run = runs[r];
    const stops = inOrder(passages[r]);
    const count = run.closed && stops.length > 0 ? stops.length : stops.length + 1;
    let from = run.closed && stops.length > 0 ? last(stops) : undefined;
    for (let i = 0; i < count; i++) {
      const slice = new Slice(run, from, i < stops.length ? stops[i] : undefined, slices.length);
      if (from) from.onward = slice;
      slices.push(slice);
      from = slice.to;
    }
  }
  return slices;
}

/** Most runs have fewer passages than this, and for so few the built-in sort is slow to start. */
const FEW_PASSAGES = 16;

const byPlace = (p: Passage, q: Passage): number => p.index - q.index || p.f - q.f;

function inOrder(stops: Passage[]): Passage[] {
  if (stops.length > FEW_PASSAGES) return stops.sort(byPlace);
  for (let i = 1; i < stops.length; i++) {
    const stop = stops[i];
    let k = i;
    for (; k > 0 && byPlace(stops[k - 1], stop) > 0; k--) stops[k] = stops[k - 1];
    stops[k] = stop;
  }
  return stops;
}

/** For each run, in no order. */
function passagesOf(runs: readonly Run[], { by, noise }: Level): Passage[][] {
  // The pieces of all the runs are numbered through.
  const firsts = new Int32Array(runs.length + 1);
  for (let r = 0; r < runs.length; r++) firsts[r + 1] = firsts[r] + runs[r].pieces.length;
  const count = firsts[runs.length];
  const runOf = new Int32Array(count);
  const boxes = emptyList<Box>();
  /** The most that the runs turn before each piece, and up to its end. A break between runs counts as a whole turn. */
  const turns = new Float64Array(2 * count);
  let turn = 0;
  for (let r = 0, i = 0; r < runs.length; r++) {
    const { pieces } = runs[r];
    turn += 2 * HALF_TURN;
    for (let k = 0; k < pieces.length; k++, i++) {
      const member = pieces[k];
      const cone = member.isMoved ? hullOfPiece(member, by) : member.strip.hull;
      runOf[i] = r;
      boxes.push(member.isMoved ? boxOfBound(cone) : boxOver(member.start, member.end, cone.right, cone.left));
      turns[2 * i] = turn;
      turn += angleBound(cone.right, cone.left);
      turns[2 * i + 1] = turn;
    }
  }

  const passages = mapped(runs, () => emptyList<Passage>());
  let total = 0;
  new BoxTree(boxes).pairs(noise, { ranges: turns, limit: HALF_TURN }, (i, j) => {
    const first = runOf[i];
    const second = runOf[j];
    if (first === second && runs[first].closed) {
      const roundTheBack =
        turns[2 * firsts[first + 1] - 1] - turns[2 * j] + turns[2 * i + 1] - turns[2 * firsts[first]];
      if (roundTheBack <= HALF_TURN) return;
    }
    const a = runs[first].pieces[i - firsts[first]];
    const b = runs[second].pieces[j - firsts[second]];
    const found = crossings(hullOfPiece(a, by), hullOfPiece(b, by), noise);
    for (let k = 0; k < found.length; k++) {
      checkLimit(++total, MAX_MEETINGS, "places where an offset crosses itself; take a smaller tool or distance");
      const passage = passagesThrough(found[k], a, i - firsts[first], b, j - firsts[second]);
      passages[first].push(passage);
      if (passage.twin) passages[second].push(passage.twin);
    }
  });
  return passages;
}

function hullOfPiece(member: Piece, by: number): SegmentBound {
  if (member.hull) return member.hull;
  const { strip, from, to, start, end } = member;
  const segment = offsetPart(strip, from, to, by, start, end);
  // An offset has the tangents of its source.
  const { hull } = strip;
  member.hull =
    member.isMoved || from !== hull.from || to !== hull.to
      ? boundOf(segment)
      : new SegmentBound(segment, 0, 1, start, end, hull.leaving, hull.arriving, hull.right, hull.left);
  return member.hull;
}

const footOfA = blankPose();
const footOfB = blankPose();

/** The passage of the first piece. That of the second is its twin. */
function passagesThrough({ at, onA, onB }: Crossing, a: Piece, indexA: number, b: Piece, indexB: number): Passage {
  const f = a.from + onA * (a.to - a.from);
  const g = b.from + onB * (b.to - b.from);
  poseAt(a.strip.hull.segment, f, footOfA);
  poseAt(b.strip.hull.segment, g, footOfB);
  const emerges = footOfB.tangentX * footOfA.tangentY > footOfB.tangentY * footOfA.tangentX;
  const own = new Passage(at, indexA, f, emerges, point(footOfB.x, footOfB.y));
  own.twin = new Passage(at, indexB, g, !emerges, point(footOfA.x, footOfA.y));
  own.twin.twin = own;
  return own;
}

/** The place of a slice's last piece in its run. If the slice goes past the run's end, so does this. */
function finalOf({ run: { pieces }, from, to }: Slice): number {
  const wraps = from && to && (to.index < from.index || (to.index === from.index && to.f <= from.f));
  return (to ? to.index : pieces.length - 1) + (wraps ? pieces.length : 0);
}

/** Sets `pose` at a point well inside the longest piece of a slice. Returns the sum of the pieces' chords. */
export function probe(slice: Slice, { by }: Level, pose: Pose): number {
  const {
    run: { pieces },
    from,
    to,
  } = slice;
  const first = from ? from.index : 0;
  const final = finalOf(slice);
  let longest = first;
  let most = 0;
  let sum = 0;
  for (let i = first; i <= final; i++) {
    const member = pieces[i < pieces.length ? i : i - pieces.length];
    const chord = distance(from && i === first ? from.at : member.start, to && i === final ? to.at : member.end);
    sum += chord;
    if (chord > most) longest = i;
    most = Math.max(most, chord);
  }
  const member = pieces[longest % pieces.length];
  const low = from && longest === first ? from.f : member.from;
  const high = to && longest === final ? to.f : member.to;
  offsetPoseAt(member.strip, low + UNSPECIAL_FRACTION * (high - low), by, pose);
  return sum;
}

/** Pieces that are not cut are the run's own objects. */
export function piecesOf(slice: Slice): Piece[] {
  const {
    run: { pieces },
    from,
    to,
  } = slice;
  const first = from ? from.index : 0;
  const final = finalOf(slice);
  const result = pieces.slice(first, final + 1);
  for (let i = pieces.length; i <= final; i++) result.push(pieces[i - pieces.length]);
  if (from) {
    const { strip, place, to: until, end, isMoved } = result[0];
    result[0] = new Piece(strip, place, from.f, until, from.at, end);
    result[0].isMoved = isMoved;
  }
  if (to) {
    const { strip, place, from: since, start, isFlush } = last(result);
    result[final - first] = new Piece(strip, place, since, to.f, start, to.at);
    last(result).isFlush = isFlush;
  }
  return result;
}
