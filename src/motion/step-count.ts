/** Estimates how many steps a toolpath's curves will take, before any is made. */

import { sumBy } from "../core/collections.js";
import { MAX_PATH_STEPS } from "../core/limits.js";
import { lengthTo, MAX_TURN, type Segment, turnTo } from "../geometry/curves/segment.js";
import { lengthOfCut, type Toolpath } from "../toolpath/toolpath.js";
import { checkMoves, checkPass, countMoves } from "../toolpath/workload.js";
import type { Stepping } from "./fixed-feed.js";

/** A curve of length l that turns by θ takes √(lθ/8s) chords that sag by s. */
const chordsFor = (lengthTimesTurn: number, sag: number): number => Math.sqrt(lengthTimesTurn / (8 * sag));

/** Throws if a toolpath would take too many steps: either in all, or without counting a segment again in later passes. */
export function checkSteps({ cuts }: Toolpath, { window, arcs, toleranceOf }: Stepping, tolerance: number): void {
  const count = countMoves(cuts);
  const length = sumBy(cuts, lengthOfCut);
  // By Cauchy and Schwarz this bounds the sum, and nearly every toolpath is far below it.
  if (count + chordsFor(length * count * MAX_TURN, window.allowedSag(0, tolerance)) <= MAX_PATH_STEPS) return;
  const stepsFor = (segment: Segment): number => {
    if (segment.kind === "line" || (segment.kind === "arc" && arcs)) return 1;
    const [whole, allowed] = [lengthTo(segment), toleranceOf(segment)];
    const size = whole * Math.abs(turnTo(segment));
    return Math.max(1, chordsFor(size, window.allowedSag(whole / Math.max(1, chordsFor(size, allowed)), allowed)));
  };
  const known = new Map<Segment, number>();
  let [all, distinct] = [0, 0];
  for (const { moves } of cuts) {
    for (const move of moves) {
      if (move.kind !== "along") continue;
      const own = known.get(move.segment) ?? stepsFor(move.segment);
      if (!known.has(move.segment)) distinct += own;
      known.set(move.segment, own);
      all += own;
      checkMoves(all);
      checkPass(distinct);
    }
  }
}
