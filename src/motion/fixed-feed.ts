/**
 * Converts a path to moves whose lengths suit the controller's step window. Curves are divided into steps, and
 * needlessly short moves are merged.
 */

import { lengthTo, pointAt, type Segment, turnTo } from "../geometry/curves/segment.js";
import { distance, distanceToChord, dot, type Point, subtract } from "../geometry/primitives/point.js";
import type { PlanarMove } from "./planar-move.js";
import { PROBED_SHARE, stepsOf } from "./steps.js";
import { MAX_ROUGH_LENGTH, type StepWindow } from "./window.js";

/** A true line may be skewed by this share of the tolerance, to absorb a micro-segment beside it. */
const SKEW_SHARE = 0.25;
/** This is the cosine of the sharpest turn across which steps are merged, unless both are micro-segments. */
const MIN_MERGE_COSINE = 0.9;
/** Each merge rechecks all the steps merged so far, so one move takes at most this many. */
const MAX_MERGED = 48;

interface Step extends PlanarMove {
  readonly segment: Segment;
  readonly tolerance: number;
  /**
   * A `micro` step is too short for the controller. It may merge with a neighbour, but it skews an `exact` line or arc
   * only a little. A `whole` step is a curve that needs just one step, and may merge with another. A `short` step is
   * one of a curve's several steps, or a line or arc shorter than `MAX_ROUGH_LENGTH`. A `kept` step is never merged.
   */
  readonly kind: "micro" | "whole" | "short" | "exact" | "kept";
}

export interface Stepping {
  readonly window: StepWindow;
  /** The feed is held this many millimetres to the left of the path. */
  readonly wall: number;
  /** Whether the output may have arcs. If not, arcs are divided into steps like any other curve. */
  readonly arcs: boolean;
  toleranceOf(segment: Segment): number;
  /** True for a line that must stay a move of its own, however short it is. */
  isKept(segment: Segment): boolean;
}

/** Returns a function that converts segments to moves. Each segment is divided once, however many passes follow it. */
export function fixedFeed(stepping: Stepping): (segments: readonly Segment[]) => PlanarMove[] {
  const cache = new Map<Segment, Step[]>();
  return (segments) => {
    const allSteps: Step[] = [];
    for (const segment of segments) {
      const own = cache.get(segment) ?? classifiedStepsOf(segment, stepping);
      cache.set(segment, own);
      for (const step of own) allSteps.push(step);
    }
    return mergeSteps(allSteps, stepping.window);
  };
}

function classifiedStepsOf(whole: Segment, { window, wall, arcs, toleranceOf, isKept }: Stepping): Step[] {
  const tolerance = toleranceOf(whole);
  const isCurve = whole.kind === "span" || (whole.kind === "arc" && !arcs);
  const steps = isCurve ? stepsOf(whole, (length) => window.allowedSag(length, tolerance), wall) : [whole];
  const meanLength = lengthTo(whole) / steps.length;
  return steps.map((segment) => {
    const length = steps.length > 1 ? distance(segment.start, segment.end) : meanLength;
    const arc = segment.kind === "arc" && arcs ? segment : undefined;
    const unsplitKind =
      length < window.microSegment ? "micro" : isCurve ? "whole" : length < MAX_ROUGH_LENGTH ? "short" : "exact";
    const kind = isKept(whole) ? "kept" : steps.length > 1 ? "short" : unsplitKind;
    return { end: segment.end, arc, length, turn: wall === 0 ? 0 : turnTo(segment), segment, tolerance, kind };
  });
}

function mergeSteps(allSteps: readonly Step[], window: StepWindow): PlanarMove[] {
  const moves: PlanarMove[] = [];
  for (let first = 0, end = 1; first < allSteps.length; first = end++) {
    let { length, turn } = allSteps[first];
    for (; end < allSteps.length && end - first < MAX_MERGED && canMerge(allSteps, first, end, window); end++) {
      length += allSteps[end].length;
      turn += allSteps[end].turn;
    }
    moves.push(end === first + 1 ? allSteps[first] : { end: allSteps[end - 1].end, arc: undefined, length, turn });
  }
  return moves;
}

const chordOf = ({ segment }: Step): Point => subtract(segment.end, segment.start);

/** True if one chord can replace the steps from `first` to `last`, given that it can replace those before `last`. */
function canMerge(allSteps: readonly Step[], first: number, last: number, window: StepWindow): boolean {
  const [before, next] = [allSteps[last - 1], allSteps[last]];
  if (before.kind === "kept" || next.kind === "kept") return false;
  const hasMicroSegment = before.kind === "micro" || next.kind === "micro";
  if (!hasMicroSegment && !(before.kind === "whole" && next.kind === "whole")) return false;
  const { start } = allSteps[first].segment;
  let allowed = Infinity;
  for (let i = first; i <= last; i++) {
    const { kind, tolerance } = allSteps[i];
    allowed = Math.min(allowed, kind === "exact" ? SKEW_SHARE * tolerance : tolerance);
  }
  const isSmooth = dot(chordOf(before), chordOf(next)) >= MIN_MERGE_COSINE * before.length * next.length;
  if (!isSmooth && (before.kind !== "micro" || next.kind !== "micro")) return false;
  allowed = PROBED_SHARE * window.allowedSag(distance(start, next.end), allowed);
  for (let i = first; i < last; i++) if (distanceToChord(allSteps[i].end, start, next.end) > allowed) return false;
  for (let i = first; i <= last; i++) {
    const { segment } = allSteps[i];
    if (segment.kind === "line") continue;
    for (const f of segment.kind === "span" && allSteps[i].kind === "micro" ? MIDDLE : QUARTERS)
      if (distanceToChord(pointAt(segment, f), start, next.end) > allowed) return false;
  }
  return true;
}

const MIDDLE = [0.5];
const QUARTERS = [0.5, 0.25, 0.75];
