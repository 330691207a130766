/** An operation with a start depth goes straight down to it, and cuts as if nothing stood higher. This checks that nothing does. */

import { type Diagnostic, risk } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { distance } from "../geometry/primitives/point.js";
import { lerp3, toXY } from "../geometry/primitives/vec3.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import { nameOf } from "../job/resolve.js";
import type { InProcessStock } from "../setup/in-process-stock.js";
import { chordsOfCuts } from "../toolpath/toolpath.js";

/** Stock up to this many millimetres above the start depth, such as the ridges that a V-bit leaves, does no harm. */
const MAX_EXTRA_DEPTH = 0.2;
/** The toolpath is sampled this many millimetres apart, on chords that stray by at most the tolerance. */
const SAMPLE_SPACING = 1;
const CHORD_TOLERANCE = 0.05;

/** `stock` is as the operations before this one have left it. */
export function checkStartIsClear({ operation, toolpath }: PlannedOperation, stock: InProcessStock): Diagnostic[] {
  const { startDepth } = operation;
  const height = MAX_EXTRA_DEPTH - startDepth;
  if (height > stock.top) return [];
  for (const [from, to] of chordsOfCuts(toolpath.cuts, CHORD_TOLERANCE)) {
    const samples =
      Math.min(from[2], to[2]) < -startDepth ? Math.ceil(distance(toXY(from), toXY(to)) / SAMPLE_SPACING) : -1;
    for (let k = 0; k <= samples; k++) {
      const at = toXY(lerp3(from, to, k / Math.max(1, samples)));
      if (!stock.hasStockAt(at, height)) continue;
      const harm = `${nameOf(operation)} starts ${formatNumber(startDepth)} mm down, where no earlier operation has removed the stock`;
      return [risk("start-in-stock", `${harm}; clear it first, or set a smaller ${mention("startDepth")}`, { at })];
    }
  }
  return [];
}
