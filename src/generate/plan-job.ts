/** Plans a job: places its parts, resolves and orders its operations, and plans each against the stock. Nothing is printed yet. */

import type { Report } from "../core/diagnostics.js";
import { InputError, within, withWarnings } from "../core/errors.js";
import { MAX_LENGTH } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Progress } from "../core/progress.js";
import { boxOfOutlines, type Drawing, type Outline } from "../drawing/drawing.js";
import { repair } from "../drawing/repair/repair.js";
import { outputUnitOf } from "../gcode/post.js";
import type { Region } from "../geometry/curves/path.js";
import { expandBox, magnitudeOf, sizeOf } from "../geometry/primitives/box.js";
import { checkJob, checkMachine } from "../job/checks.js";
import { findPart } from "../job/find-part.js";
import { splitForInterleaving } from "../job/interleave.js";
import { type Job, mirrorsParts, processOf } from "../job/job.js";
import { findModelTop } from "../job/model-in-stock.js";
import { orderOperations } from "../job/operation-order.js";
import type { PlannedJob } from "../job/planned-operation.js";
import { placeIn, type ResolvedOperation, resolveJob } from "../job/resolve.js";
import { penetrationsOf } from "../job/through-cuts.js";
import { InputReader, requireModel } from "../operations/inputs.js";
import { definitionOf, KINDS } from "../operations/registry.js";
import { boxOfWork, createSetup, modelIn, outlinesIn, type Setup } from "../setup/setup.js";
import { cutterFor } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { type ToleranceBudget, toleranceBudget } from "../toolpath/tolerance-budget.js";
import { checkReach } from "../toolpath/workload.js";
import { OperationPlanner } from "./operation-planner.js";
import { uncutOutlines } from "./uncut.js";

/** An error that this throws carries the diagnostics that were found before it. */
export function planJob(job: Job, drawing: Drawing, machine: Machine, progress?: Progress): PlannedJob {
  const setup = createSetup(job, drawing, mirrorsParts(job));
  const diagnostics = [
    ...(setup.parts.length > 0 ? setup.parts.flatMap(({ placed }) => placed.warnings) : drawing.warnings),
  ];
  return withWarnings(diagnostics, () => {
    diagnostics.push(...checkMachine(job, machine));
    const report: Report = (found) => diagnostics.push(found);
    const resolved = withoutSpecks(resolveJob(job, machine, setup), job, report);
    requireDistinctToolNumbers(resolved);
    const budget = budgetFor(job, machine, resolved);
    const penetrations = penetrationsOf(resolved, setup.stock.thickness, processOf(machine));
    const listed = resolved.map((each, i) => ({ ...each, ...penetrations[i] }));
    for (const each of listed) within(placeIn(job, each.operation), () => requireOutlines(each, setup));
    const inputs = new InputReader(setup, budget, job.join);
    const regionOf = ({ operation, outlines }: ResolvedOperation): Region =>
      within(placeIn(job, operation), () => inputs.regionOf(outlines));
    const { part, operations: sided } = findPart(listed, regionOf, setup, job.join, report);
    const planner = new OperationPlanner(job, machine, setup, part, inputs, budget, report, progress);
    const operations = (
      job.order === "auto" ? orderOperations(splitForInterleaving(sided, job.join), setup, job.join) : sided
    )
      .map((each) => within(placeIn(job, each.operation), () => planner.plan(each)))
      .filter(({ toolpath }) => toolpath.cuts.length > 0);
    // These checks come last, since only now is it known how deep a carving goes.
    diagnostics.push(...uncutOutlines(outlinesIn(setup), operations), ...checkJob(job, operations, setup, machine));
    const top = findModelTop(operations, setup, machine, report);
    const modelToMake = () => (top === undefined ? undefined : { ...inputs.model(), top });
    return { job, machine, budget, setup, part, modelToMake, operations, diagnostics };
  });
}

/** An operation that selects only specks has nothing to cut, which must not refuse the rest of the job. */
function withoutSpecks(
  operations: readonly ResolvedOperation[],
  { join, tolerance }: Job,
  report: Report,
): readonly ResolvedOperation[] {
  if (operations.length === 1) return operations;
  const isTiny = (outline: Outline): boolean => Math.max(...sizeOf(boxOfOutlines([outline]))) <= tolerance;
  const kept = operations.filter(({ outlines }) => {
    const repaired =
      outlines.size > 0 && [...outlines].every(isTiny) ? repair([...outlines], join, tolerance) : undefined;
    if (!repaired || repaired.outlines.length > 0) return true;
    repaired.warnings.forEach(report);
    return false;
  });
  return kept.length > 0 ? kept : operations;
}

function budgetFor(job: Job, machine: Machine, operations: readonly ResolvedOperation[]): ToleranceBudget {
  const vBits = operations.filter(({ definition }) => definition.toolShape === "v");
  const tanHalfAngle = Math.max(0, ...vBits.map(({ tool }) => cutterFor(tool).tanHalfAngle));
  return toleranceBudget(job.tolerance, outputUnitOf(job, machine), machine.decimals, tanHalfAngle);
}

function requireDistinctToolNumbers(operations: readonly ResolvedOperation[]): void {
  const tools = new Map(operations.map(({ tool }) => [tool.number, JSON.stringify(tool)]));
  const clash = operations.find(({ tool }) => tools.get(tool.number) !== JSON.stringify(tool));
  if (clash) throw new InputError(`two different tools have the number ${clash.tool.number}`);
}

/** Throws if an operation on outlines is given only a model, or if its outlines lie too far out. */
function requireOutlines({ operation, definition, outlines, tool }: ResolvedOperation, setup: Setup): void {
  if (outlines.size > 0) {
    if (magnitudeOf(boxOfWork(setup)) + tool.diameter > MAX_LENGTH)
      checkReach(expandBox(boxOfOutlines([...outlines]), tool.diameter));
  } else if (definition.input === "model") checkReach(requireModel(modelIn(setup)).box);
  else if (modelIn(setup) && "select" in definition.params) {
    const kinds = KINDS.filter((kind) => definitionOf(kind).input === "model").join(", ");
    throw new InputError(
      `a model has no outlines for ${operation.op}; set ${mention("op", kinds)}, or cut its ${mention("silhouette")} or a ${mention("section")}`,
    );
  }
}
