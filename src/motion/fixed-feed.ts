/** A path as steps in the controller's window. Curves are stepped, and pieces that are needlessly short are joined. */

import { lengthTo, pointAt, type Segment, turnTo } from "../geometry/curves/segment.js";
import { distance, distanceToChord, dot, type Point, subtract } from "../geometry/primitives/point.js";
import type { PlanarMove } from "./planar-move.js";
import { PROBED_SHARE, stepsOf } from "./steps.js";
import { ROUGH_PIECE, type StepWindow } from "./window.js";

/** Of the tolerance: how far a true line may be skewed to take in a crumb beside it. */
const SKEW_SHARE = 0.25;
/** The cosine of the sharpest turn over which a true line does so. */
const SOFT_TURN = 0.9;
/** Joining looks back over all that it has joined, so it stops at this many. */
const MAX_MERGED = 48;

interface Piece extends PlanarMove {
  readonly segment: Segment;
  readonly tolerance: number;
  /**
   * A `crumb` is too short for the controller, and may join any neighbour, though it moves a `true` line or arc
   * only a little. A `whole` curve needs just one step, and may join another.
   */
  readonly kind: "crumb" | "whole" | "short" | "true" | "kept";
}

export interface Stepping {
  readonly window: StepWindow;
  /** How far to the left of the path the feed is held. */
  readonly wall: number;
  /** Without arcs, they are stepped like any other curve. */
  readonly arcs: boolean;
  toleranceOf(segment: Segment): number;
  /** Such a line stays a move of its own, however short it is. */
  isKept(segment: Segment): boolean;
}

/** Each segment is stepped once, however many passes follow it. */
export function fixedFeed(stepping: Stepping): (segments: readonly Segment[]) => PlanarMove[] {
  const known = new Map<Segment, Piece[]>();
  return (segments) => {
    const pieces: Piece[] = [];
    for (const segment of segments) {
      const own = known.get(segment) ?? piecesOf(segment, stepping);
      known.set(segment, own);
      for (const piece of own) pieces.push(piece);
    }
    return joined(pieces, stepping.window);
  };
}

function piecesOf(whole: Segment, { window, wall, arcs, toleranceOf, isKept }: Stepping): Piece[] {
  const tolerance = toleranceOf(whole);
  const isCurve = whole.kind === "span" || (whole.kind === "arc" && !arcs);
  const steps = isCurve ? stepsOf(whole, (length) => window.allowedSag(length, tolerance), wall) : [whole];
  const even = lengthTo(whole) / steps.length;
  return steps.map((segment) => {
    const length = steps.length > 1 ? distance(segment.start, segment.end) : even;
    const arc = segment.kind === "arc" && arcs ? segment : undefined;
    const uncut = length < window.microSegment ? "crumb" : isCurve ? "whole" : length < ROUGH_PIECE ? "short" : "true";
    const kind = isKept(whole) ? "kept" : steps.length > 1 ? "short" : uncut;
    return { end: segment.end, arc, length, turn: wall === 0 ? 0 : turnTo(segment), segment, tolerance, kind };
  });
}

function joined(pieces: readonly Piece[], window: StepWindow): PlanarMove[] {
  const strides: PlanarMove[] = [];
  for (let first = 0, end = 1; first < pieces.length; first = end++) {
    let { length, turn } = pieces[first];
    for (; end < pieces.length && end - first < MAX_MERGED && mayJoin(pieces, first, end, window); end++) {
      length += pieces[end].length;
      turn += pieces[end].turn;
    }
    strides.push(end === first + 1 ? pieces[first] : { end: pieces[end - 1].end, arc: undefined, length, turn });
  }
  return strides;
}

const chordOf = ({ segment }: Piece): Point => subtract(segment.end, segment.start);

/** Whether one chord can stand for the pieces from `first` to `final`, given that it could without the last. */
function mayJoin(pieces: readonly Piece[], first: number, final: number, window: StepWindow): boolean {
  const [before, next] = [pieces[final - 1], pieces[final]];
  if (before.kind === "kept" || next.kind === "kept") return false;
  const hasCrumb = before.kind === "crumb" || next.kind === "crumb";
  if (!hasCrumb && !(before.kind === "whole" && next.kind === "whole")) return false;
  const { start } = pieces[first].segment;
  let allowed = Infinity;
  for (let i = first; i <= final; i++) {
    const { kind, tolerance } = pieces[i];
    allowed = Math.min(allowed, kind === "true" ? SKEW_SHARE * tolerance : tolerance);
  }
  const isSoft = dot(chordOf(before), chordOf(next)) >= SOFT_TURN * before.length * next.length;
  if (!isSoft && (before.kind !== "crumb" || next.kind !== "crumb")) return false;
  allowed = PROBED_SHARE * window.allowedSag(distance(start, next.end), allowed);
  for (let i = first; i < final; i++) if (distanceToChord(pieces[i].end, start, next.end) > allowed) return false;
  for (let i = first; i <= final; i++) {
    const { segment } = pieces[i];
    if (segment.kind === "line") continue;
    for (const f of segment.kind === "span" && pieces[i].kind === "crumb" ? MIDDLE : QUARTERS)
      if (distanceToChord(pointAt(segment, f), start, next.end) > allowed) return false;
  }
  return true;
}

const MIDDLE = [0.5];
const QUARTERS = [0.5, 0.25, 0.75];
