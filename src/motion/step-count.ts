/** How many steps a toolpath's curves will take, judged before any is made. */

import { sumBy } from "../core/collections.js";
import { MAX_STEPS } from "../core/limits.js";
import { lengthTo, MAX_TURN, type Segment, turnTo } from "../geometry/curves/segment.js";
import type { Toolpath } from "../operations/context.js";
import { lengthOfCut } from "../toolpath/toolpath.js";
import { checkMoves, checkPass, movesIn } from "../toolpath/workload.js";
import type { Stepping } from "./fixed-feed.js";

/** A curve of length l that turns by θ takes √(lθ/8s) chords that sag by s. */
const chordsFor = (lengthTimesTurn: number, sag: number): number => Math.sqrt(lengthTimesTurn / (8 * sag));

/** Refuses a toolpath that would take too many: in all, or without counting a segment again in later passes. */
export function checkSteps({ cuts }: Toolpath, { window, arcs, toleranceOf }: Stepping, tolerance: number): void {
  const count = movesIn(cuts);
  const length = sumBy(cuts, lengthOfCut);
  // By Cauchy and Schwarz this bounds the sum, and nearly every toolpath is far below it.
  if (count + chordsFor(length * count * MAX_TURN, window.allowedSag(0, tolerance)) <= MAX_STEPS) return;
  const stepsFor = (segment: Segment): number => {
    if (segment.kind === "line" || (segment.kind === "arc" && arcs)) return 1;
    const [whole, allowed] = [lengthTo(segment), toleranceOf(segment)];
    const size = whole * Math.abs(turnTo(segment));
    return Math.max(1, chordsFor(size, window.allowedSag(whole / Math.max(1, chordsFor(size, allowed)), allowed)));
  };
  const known = new Map<Segment, number>();
  let [all, distinct] = [0, 0];
  for (const { steps } of cuts) {
    for (const step of steps) {
      if (step.kind !== "along") continue;
      const own = known.get(step.segment) ?? stepsFor(step.segment);
      if (!known.has(step.segment)) distinct += own;
      known.set(step.segment, own);
      all += own;
      checkMoves(all);
      checkPass(distinct);
    }
  }
}
