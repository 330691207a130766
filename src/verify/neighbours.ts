/** An operation knows only the outlines that it selects. This looks for harm to the parts that other operations cut out. */

import { last } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import { flatten } from "../geometry/curves/curve.js";
import { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import { type PlannedOperation, wallsOf } from "../job/planned-operation.js";
import { includesAll } from "../setup/outline-sets.js";
import type { MeasuringLimits } from "./printed-cuts.js";
import type { CutMove } from "./trace.js";

/** It may be meant, as with a step round a boss, so the program is not withheld. */
export function gougesOtherParts(
  planned: PlannedOperation,
  cuts: readonly CutMove[],
  limits: MeasuringLimits,
  all: readonly PlannedOperation[],
): Diagnostic[] {
  const { operation, outlines, definition } = planned;
  const { toolRadius, tolerance, resolution } = limits;
  const cutsOtherPart = (other: PlannedOperation): boolean =>
    other.definition.frees === "part" &&
    !(other.outlines.size === outlines.size && includesAll(other.outlines, outlines));
  return (definition.frees === "part" ? all.filter(cutsOtherPart) : []).flatMap((other) => {
    const walls = new PolylineIndex(wallsOf(other).map(({ curves }) => flatten(curves, resolution)));
    const cut = cuts.find(({ polyline: track }) => walls.distanceRange(track, toolRadius).min < toolRadius - tolerance);
    const harm = `operation ${operation.number} cuts into the part that operation ${other.operation.number} cuts out`;
    const remedy = `move the parts apart, or use a smaller ${mention("diameter")}`;
    return cut
      ? [risk("gouges-other-part", `${harm}; ${remedy}`, { at: last(cut.polyline), operation: operation.number })]
      : [];
  });
}
