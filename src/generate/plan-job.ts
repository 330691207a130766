/** Plans a job: places its parts, resolves and orders its operations, and plans each against the stock. Nothing is printed yet. */

import { InputError, within, withWarnings } from "../core/errors.js";
import { MAX_LENGTH } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Progress } from "../core/progress.js";
import { boxOfOutlines, type Drawing } from "../drawing/drawing.js";
import { outputUnitOf } from "../gcode/post.js";
import { magnitudeOf } from "../geometry/primitives/box.js";
import { checkJob, checkMachine } from "../job/checks.js";
import { type Job, mirrorsParts, processOf } from "../job/job.js";
import { orderOperations } from "../job/operation-order.js";
import { placeIn, type ResolvedOperation, resolveJob } from "../job/resolve.js";
import { penetrationsOf } from "../job/through-cuts.js";
import { requireModel } from "../operations/inputs.js";
import { definitionOf, KINDS } from "../operations/registry.js";
import { boxOfWork, createSetup, modelIn, outlinesIn, type Setup } from "../setup/setup.js";
import { cutterFor } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { type ToleranceBudget, toleranceBudget } from "../toolpath/tolerance-budget.js";
import { checkReach } from "../toolpath/workload.js";
import type { PlannedJob } from "../verify/program.js";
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
    const resolved = resolveJob(job, machine, setup);
    requireDistinctToolNumbers(resolved);
    const budget = budgetFor(job, machine, resolved);
    const penetrations = penetrationsOf(resolved, setup.stock.thickness, processOf(machine));
    const listed = resolved.map((each, i) => ({ ...each, ...penetrations[i] }));
    for (const each of listed) within(placeIn(job, each.operation), () => requireOutlines(each, setup));
    const planner = new OperationPlanner(job, machine, setup, budget, (found) => diagnostics.push(found), progress);
    const operations = (job.order === "auto" ? orderOperations(listed, setup, job.join) : listed)
      .map((each) => within(placeIn(job, each.operation), () => planner.plan(each)))
      .filter(({ toolpath }) => toolpath.cuts.length > 0);
    // These checks come last, since only now is it known how deep a carving goes.
    diagnostics.push(...uncutOutlines(outlinesIn(setup), operations), ...checkJob(job, operations, setup, machine));
    return { job, machine, budget, setup, operations, diagnostics };
  });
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
function requireOutlines({ operation, definition, outlines }: ResolvedOperation, setup: Setup): void {
  if (outlines.size > 0) {
    if (magnitudeOf(boxOfWork(setup)) > MAX_LENGTH) checkReach(boxOfOutlines([...outlines]));
  } else if (definition.input === "model") checkReach(requireModel(modelIn(setup)).box);
  else if (modelIn(setup) && "select" in definition.params) {
    const kinds = KINDS.filter((kind) => definitionOf(kind).input === "model").join(", ");
    throw new InputError(
      `a model has no outlines for ${operation.op}; set ${mention("op", kinds)}, or a ${mention("section")} to cut`,
    );
  }
}
