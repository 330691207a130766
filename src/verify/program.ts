/** Judges a printed program: each operation against its specs, and then the operations against each other. */

import type { Diagnostic, Warning } from "../core/diagnostics.js";
import type { Progress } from "../core/progress.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { boxOf, centreOf } from "../geometry/primitives/box.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Job } from "../job/job.js";
import { modelSpecOf, type PlannedOperation, wallsOf } from "../job/planned-operation.js";
import { isSameKind, nameOf } from "../job/resolve.js";
import { nameTool } from "../operations/common-checks.js";
import { SIZE_TOLERANCE } from "../operations/holes/holes.js";
import { includesAll } from "../setup/outline-sets.js";
import { boxOfWork, type Setup } from "../setup/setup.js";
import type { Unreached } from "../simulate/reference-job.js";
import { cutterFor } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import { gougesModel } from "./model.js";
import { gougesOtherParts } from "./neighbours.js";
import { checkDepthOfCut } from "./overload.js";
import type { Measurement } from "./printed-cuts.js";
import { measureSpecs } from "./specs.js";
import { type CutMove, Tracer } from "./trace.js";
import { reportUnreached } from "./unreached.js";
import { checkWorkholding } from "./workholding.js";

/** A job whose operations have all been planned. */
export interface PlannedJob {
  readonly job: Job;
  readonly machine: Machine;
  readonly budget: ToleranceBudget;
  readonly setup: Setup;
  /** In the order in which they are cut. */
  readonly operations: readonly PlannedOperation[];
  readonly diagnostics: readonly Warning[];
}

/**
 * `printed` are some of the job's operations, and `cutsOf` has the moves that were read back for each. Throws an
 * `UnsafeError` if one misses a spec.
 */
export function verifyOperations(
  planned: PlannedJob,
  printed: readonly PlannedOperation[],
  cutsOf: readonly (readonly CutMove[])[],
  progress?: Progress,
): { measurements: Measurement[]; diagnostics: Diagnostic[] } {
  const { job, machine, budget, setup, operations } = planned;
  const mesh = operations.map(modelSpecOf).find(Boolean)?.mesh;
  const diagnostics: Diagnostic[] = [];
  const measurements = printed.map((each, i): Measurement => {
    const { operation, definition, effects, tool, plan } = each;
    const { startDepth } = operation;
    const limits = {
      depth: machine.laser ? Tracer.LASER_DEPTH : (plan.depth ?? operation.depth - startDepth),
      toolRadius: tool.diameter / 2,
      tolerance: budget.tolerance,
      resolution: budget.measuring / 2,
    };
    const fromTop =
      startDepth > 0
        ? cutsOf[i].map((cut) => ({ ...cut, low: cut.low + startDepth, high: cut.high + startDepth }))
        : cutsOf[i];
    const { deviation, unreached } = measureSpecs(fromTop, plan.specs, limits, progress);
    const remaining = remainingUncut(unreached, each, planned);
    const keepsModel = effects.lowersTop || (definition.frees !== undefined && definition.frees !== "either");
    const found = [
      ...(mesh && keepsModel ? gougesModel(cutsOf[i], mesh, cutterFor(tool), job.tolerance, nameOf(operation)) : []),
      ...gougesOtherParts(each, cutsOf[i], limits, operations),
      ...reportUnreached(remaining, plan.cutterName ?? nameTool(tool)),
    ];
    diagnostics.push(...found.map((diagnostic) => ({ ...diagnostic, operation: operation.number })));
    return { deviation, unreached: remaining };
  });
  diagnostics.push(
    ...checkDepthOfCut(operations, printed, boxOfWork(setup)),
    ...checkWorkholding(operations, printed, setup.stock),
  );
  return { measurements, diagnostics };
}

/**
 * Drops the uncut places that another operation cuts to the same depth: a smaller tool or a V-bit after this one, or a
 * drill for a small hole. Corners that a laser's beam rounds are dropped too.
 */
function remainingUncut(
  places: readonly Unreached[],
  planned: PlannedOperation,
  { setup, operations, machine }: PlannedJob,
): Unreached[] {
  const { operation, tool, outlines } = planned;
  if (operation.isFloor || places.length === 0) return [];
  const asDeep = operations.filter(
    (other) => other.operation.depth >= Math.min(operation.depth, setup.stock.thickness ?? Infinity),
  );
  const follows = (other: PlannedOperation): boolean =>
    other.plan.continues?.includes(operation.number) ??
    (isSameKind(other, planned) && other.operation.number > operation.number && other.tool.diameter < tool.diameter);
  if (asDeep.some((other) => follows(other) && includesAll(other.outlines, outlines))) return [];
  const holes = asDeep.flatMap((other) => (other.plan.holes ? wallsOf(other) : []));
  const centres = new BoxTree(holes.map(({ curves }) => boxOf([centreOf(boxOfCurves(curves))])));
  return places.filter(({ kind, at }) =>
    kind === "outline" ? centres.nearest(at, SIZE_TOLERANCE) === undefined : !(machine.laser && kind === "corner"),
  );
}
