/** Cuts the runs of a raw offset into slices at every crossing. */

import { emptyList, last, mapped } from "../../core/collections.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import { type Crossing, crossings } from "../boolean/crossings.js";
import { GENERIC_FRACTION, poseAt } from "../curves/segment.js";
import { angleBound, boundOf, boxOfBound, boxOver, SegmentBound } from "../curves/segment-bound.js";
import type { Box } from "../primitives/box.js";
import { distance, type Point, point } from "../primitives/point.js";
import { blankPose, type Pose } from "../primitives/pose.js";
import { BoxTree } from "../spatial/box-tree.js";
import { type OffsetLevel, OffsetPiece, type Run } from "./raw-offset.js";
import { offsetPart, offsetPoseAt } from "./strip.js";

/**
 * A crossing, as seen from one of the two runs through it. Points just to the right of any run are nearer to the
 * outline than the offset distance, and so are invalid. At each crossing, one run therefore leaves the valid zone and
 * the other enters it.
 */
class CrossingNode {
  /** The same crossing on the other run. */
  twin: CrossingNode | undefined = undefined;
  /** The slice that starts here. */
  nextSlice: Slice | undefined = undefined;

  constructor(
    readonly at: Point,
    /** `index` is the piece's index in its run, and `f` is the fraction of its strip's segment. */
    readonly index: number,
    readonly f: number,
    readonly entersValid: boolean,
    /** The point of the outline that the other run is offset from. */
    readonly witness: Point,
  ) {}
}

/**
 * The part of a run between two crossings. `from` or `to` is missing at a loose end, and both are missing if the run is
 * closed and nothing crosses it.
 */
export class Slice {
  constructor(
    readonly run: Run,
    readonly from: CrossingNode | undefined,
    readonly to: CrossingNode | undefined,
    /** The slice's index among all the slices. */
    readonly index: number,
  ) {}
}

/** A smooth curve must turn by more than this before it can cross itself. */
const HALF_TURN = Math.PI;

export function slicesOf(runs: readonly Run[], level: OffsetLevel): Slice[] {
  const nodes = crossingNodesOf(runs, level);
  const slices: Slice[] = [];
  for (let r = 0; r < runs.length; r++) {
    const run = runs[r];
    const runNodes = sortByPosition(nodes[r]);
    const count = run.closed && runNodes.length > 0 ? runNodes.length : runNodes.length + 1;
    let from = run.closed && runNodes.length > 0 ? last(runNodes) : undefined;
    for (let i = 0; i < count; i++) {
      const slice = new Slice(run, from, i < runNodes.length ? runNodes[i] : undefined, slices.length);
      if (from) from.nextSlice = slice;
      slices.push(slice);
      from = slice.to;
    }
  }
  return slices;
}

/** Most runs have no more crossings than this, and for so few an insertion sort is quicker than the built-in one. */
const MAX_INSERTION_SORT = 16;

const byPosition = (p: CrossingNode, q: CrossingNode): number => p.index - q.index || p.f - q.f;

function sortByPosition(runNodes: CrossingNode[]): CrossingNode[] {
  if (runNodes.length > MAX_INSERTION_SORT) return runNodes.sort(byPosition);
  for (let i = 1; i < runNodes.length; i++) {
    const current = runNodes[i];
    let k = i;
    for (; k > 0 && byPosition(runNodes[k - 1], current) > 0; k--) runNodes[k] = runNodes[k - 1];
    runNodes[k] = current;
  }
  return runNodes;
}

/** Returns the crossings on each run, unsorted. */
function crossingNodesOf(runs: readonly Run[], { by, noise }: OffsetLevel): CrossingNode[][] {
  // The pieces of all the runs are numbered in one sequence.
  const firsts = new Int32Array(runs.length + 1);
  for (let r = 0; r < runs.length; r++) firsts[r + 1] = firsts[r] + runs[r].pieces.length;
  const count = firsts[runs.length];
  const runOf = new Int32Array(count);
  const boxes = emptyList<Box>();
  /**
   * For each piece, upper bounds on the total turn up to its start and up to its end. A break between runs counts as a
   * whole turn.
   */
  const turns = new Float64Array(2 * count);
  let turn = 0;
  for (let r = 0, i = 0; r < runs.length; r++) {
    const { pieces } = runs[r];
    turn += 2 * HALF_TURN;
    for (let k = 0; k < pieces.length; k++, i++) {
      const piece = pieces[k];
      const cone = piece.isMoved ? boundOfPiece(piece, by) : piece.strip.bound;
      runOf[i] = r;
      boxes.push(piece.isMoved ? boxOfBound(cone) : boxOver(piece.start, piece.end, cone.right, cone.left));
      turns[2 * i] = turn;
      turn += angleBound(cone.right, cone.left);
      turns[2 * i + 1] = turn;
    }
  }

  const nodes = mapped(runs, () => emptyList<CrossingNode>());
  let total = 0;
  new BoxTree(boxes).pairs(noise, { ranges: turns, limit: HALF_TURN }, (i, j) => {
    const first = runOf[i];
    const second = runOf[j];
    if (first === second && runs[first].closed) {
      const turnAcrossSeam =
        turns[2 * firsts[first + 1] - 1] - turns[2 * j] + turns[2 * i + 1] - turns[2 * firsts[first]];
      if (turnAcrossSeam <= HALF_TURN) return;
    }
    const a = runs[first].pieces[i - firsts[first]];
    const b = runs[second].pieces[j - firsts[second]];
    const found = crossings(boundOfPiece(a, by), boundOfPiece(b, by), noise);
    for (let k = 0; k < found.length; k++) {
      checkLimit(++total, MAX_CURVE_CONTACTS, "places where an offset crosses itself; use a smaller tool or distance");
      const node = nodesAt(found[k], a, i - firsts[first], b, j - firsts[second]);
      nodes[first].push(node);
      if (node.twin) nodes[second].push(node.twin);
    }
  });
  return nodes;
}

function boundOfPiece(piece: OffsetPiece, by: number): SegmentBound {
  if (piece.bound) return piece.bound;
  const { strip, from, to, start, end } = piece;
  const segment = offsetPart(strip, from, to, by, start, end);
  // An offset has the tangents of its source.
  const { bound } = strip;
  piece.bound =
    piece.isMoved || from !== bound.from || to !== bound.to
      ? boundOf(segment)
      : new SegmentBound(segment, 0, 1, start, end, bound.leaving, bound.arriving, bound.right, bound.left);
  return piece.bound;
}

const footOfA = blankPose();
const footOfB = blankPose();

/** Returns the crossing's node on the first piece. Its twin is the node on the second. */
function nodesAt(
  { at, onA, onB }: Crossing,
  a: OffsetPiece,
  indexA: number,
  b: OffsetPiece,
  indexB: number,
): CrossingNode {
  const f = a.from + onA * (a.to - a.from);
  const g = b.from + onB * (b.to - b.from);
  poseAt(a.strip.bound.segment, f, footOfA);
  poseAt(b.strip.bound.segment, g, footOfB);
  const entersValid = footOfB.tangentX * footOfA.tangentY > footOfB.tangentY * footOfA.tangentX;
  const own = new CrossingNode(at, indexA, f, entersValid, point(footOfB.x, footOfB.y));
  own.twin = new CrossingNode(at, indexB, g, !entersValid, point(footOfA.x, footOfA.y));
  own.twin.twin = own;
  return own;
}

/**
 * Returns the index of a slice's last piece in its run. If the slice wraps past the run's end, the index is past the
 * end too.
 */
function lastPieceIndex({ run: { pieces }, from, to }: Slice): number {
  const wraps = from && to && (to.index < from.index || (to.index === from.index && to.f <= from.f));
  return (to ? to.index : pieces.length - 1) + (wraps ? pieces.length : 0);
}

/** Sets `pose` at a point well inside the longest piece of a slice. Returns the sum of the pieces' chords. */
export function probe(slice: Slice, { by }: OffsetLevel, pose: Pose): number {
  const {
    run: { pieces },
    from,
    to,
  } = slice;
  const first = from ? from.index : 0;
  const lastIndex = lastPieceIndex(slice);
  let longest = first;
  let maxChord = 0;
  let sum = 0;
  for (let i = first; i <= lastIndex; i++) {
    const piece = pieces[i < pieces.length ? i : i - pieces.length];
    const chord = distance(from && i === first ? from.at : piece.start, to && i === lastIndex ? to.at : piece.end);
    sum += chord;
    if (chord > maxChord) longest = i;
    maxChord = Math.max(maxChord, chord);
  }
  const piece = pieces[longest % pieces.length];
  const low = from && longest === first ? from.f : piece.from;
  const high = to && longest === lastIndex ? to.f : piece.to;
  offsetPoseAt(piece.strip, low + GENERIC_FRACTION * (high - low), by, pose);
  return sum;
}

/** Returns the pieces of a slice. Those that no crossing cuts are the run's own objects, not copies. */
export function piecesOf(slice: Slice): OffsetPiece[] {
  const {
    run: { pieces },
    from,
    to,
  } = slice;
  const first = from ? from.index : 0;
  const lastIndex = lastPieceIndex(slice);
  const result = pieces.slice(first, lastIndex + 1);
  for (let i = pieces.length; i <= lastIndex; i++) result.push(pieces[i - pieces.length]);
  if (from) {
    const { strip, stripIndex, to: toFraction, end, isMoved } = result[0];
    result[0] = new OffsetPiece(strip, stripIndex, from.f, toFraction, from.at, end);
    result[0].isMoved = isMoved;
  }
  if (to) {
    const { strip, stripIndex, from: fromFraction, start, isSmoothJoint } = last(result);
    result[lastIndex - first] = new OffsetPiece(strip, stripIndex, fromFraction, to.f, start, to.at);
    last(result).isSmoothJoint = isSmoothJoint;
  }
  return result;
}
