/** Plans a sheet: resolves and orders the operations of each side, and plans each against the stock. Nothing is printed yet. */

import type { Report, Warning } from "../core/diagnostics.js";
import { warning } from "../core/diagnostics.js";
import { InputError, within, withWarnings } from "../core/errors.js";
import { MAX_LENGTH } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Progress } from "../core/progress.js";
import { boxOfOutlines, type Outline } from "../drawing/drawing.js";
import { repair } from "../drawing/repair/repair.js";
import { outputUnitOf } from "../gcode/post.js";
import type { Region } from "../geometry/curves/path.js";
import { centreOf, expandBox, magnitudeOf, sizeOf } from "../geometry/primitives/box.js";
import { checkAsPainted } from "../job/as-painted.js";
import { checkJob } from "../job/checks.js";
import { findPart } from "../job/find-part.js";
import { checkGuests } from "../job/guests.js";
import { splitForInterleaving } from "../job/interleave.js";
import { type Job, processOf } from "../job/job.js";
import { findModelTop } from "../job/model-in-stock.js";
import { orderOperations } from "../job/operation-order.js";
import { checkOverlaps } from "../job/overlaps.js";
import type { PlannedJob, PlannedOperation } from "../job/planned-operation.js";
import { placeIn, type ResolvedOperation, resolveJob } from "../job/resolve.js";
import { afterFirstSide, checkTextReads, depthFromOtherSide, type ResolvedSide } from "../job/sides.js";
import { type Candidate, penetrationsOf } from "../job/through-cuts.js";
import { unusedSettings } from "../job/unused-settings.js";
import { NothingToCutError } from "../operations/common-checks.js";
import { selectsOutlines } from "../operations/definition.js";
import { InputReader } from "../operations/inputs.js";
import { definitionOf, KINDS } from "../operations/registry.js";
import type { Sheet } from "../setup/create-setups.js";
import { InProcessStock } from "../setup/in-process-stock.js";
import { Neighbourhood } from "../setup/neighbourhood.js";
import { boxOfWork, modelsIn, type Setup } from "../setup/setup.js";
import { cutterFor } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { type ToleranceBudget, toleranceBudget } from "../toolpath/tolerance-budget.js";
import { checkReach } from "../toolpath/workload.js";
import { Copies, rangeFor } from "./copies.js";
import { OperationPlanner } from "./operation-planner.js";
import { uncutOutlines, unusedPictures } from "./uncut.js";

/**
 * Returns the sides that have work, in the order in which they are cut. An error that this throws carries the
 * diagnostics that were found before it.
 */
export function planSheet(job: Job, sheet: Sheet, machine: Machine, progress?: Progress): PlannedJob[] {
  const setups = sheet.sides.map(sheet.setupOf);
  // Each side has a list of its own, since places are in that side's coordinates.
  const diagnostics: Warning[][] = [setups[0].parts.flatMap(({ placed }) => placed.warnings), []];
  const onSide = <T>(i: number, work: (report: Report) => T): T =>
    withWarnings(i > 0 ? diagnostics[0] : [], () =>
      withWarnings(diagnostics[i], () => work((found) => diagnostics[i].push(found))),
    );
  const sides: ResolvedSide[] = [];
  for (const [i, blank] of setups.entries()) {
    const setup = i > 0 ? afterFirstSide(blank, sides[0]) : blank;
    sides.push({
      setup,
      operations: onSide(i, (report) => withoutSpecks(resolveJob(job, machine, setup), job, report)),
    });
  }
  const planned: PlannedJob[] = [];
  for (const [i, side] of sides.entries()) {
    const around = { other: sides[1 - i], first: planned.at(0), diagnostics: diagnostics[i] };
    planned.push(onSide(i, (report) => planSide(job, side, around, machine, report, progress)));
  }
  diagnostics[0].push(
    ...uncutOutlines(planned),
    ...unusedPictures(planned),
    ...unusedSettings(
      planned.flatMap(({ operations }) => operations),
      processOf(machine),
    ),
  );
  const [first, ...later] = planned.filter(({ operations }) => operations.length > 0);
  return first ? [first === planned[0] ? first : { ...first, diagnostics: diagnostics.flat() }, ...later] : [];
}

/** What the planning of one side must know of the other, and the list that its diagnostics go to. */
interface Surroundings {
  readonly other: ResolvedSide | undefined;
  /** This is present on the second side. */
  readonly first: PlannedJob | undefined;
  readonly diagnostics: readonly Warning[];
}

function planSide(
  job: Job,
  side: ResolvedSide,
  { other, first, diagnostics }: Surroundings,
  machine: Machine,
  report: Report,
  progress?: Progress,
): PlannedJob {
  const { setup, operations: resolved } = side;
  requireDistinctToolNumbers(resolved);
  const budget = budgetFor(job, machine, resolved);
  const otherDepths = resolved.map((each) => (other ? depthFromOtherSide(each, side, other) : 0));
  const penetrations = penetrationsOf(resolved, otherDepths, setup, processOf(machine));
  const listed = resolved.map((each, i) => ({ ...each, ...penetrations[i] }));
  for (const each of listed) within(placeIn(job, each.operation), () => requireOutlines(each, setup));
  const neighbourhood = new Neighbourhood(setup.parts, rangeFor(resolved, setup), job.join);
  if (setup.parts.length > 1) checkOverlaps(neighbourhood, listed).forEach(report);
  checkGuests(setup, listed, job.join).forEach(report);
  const inputs = new InputReader(setup, budget, job.join);
  const regionOf = ({ operation, outlines }: ResolvedOperation): Region =>
    within(placeIn(job, operation), () => inputs.regionOf(outlines));
  const { part, operations: sided } = findPart(listed, regionOf, setup, job.join, report);
  checkAsPainted(resolved, setup).forEach(report);
  const stock = new InProcessStock(
    setup.stock,
    job.join,
    first && setup.flip && { stock: first.stock, map: setup.flip.map },
  );
  const copies = new Copies(setup, neighbourhood, resolved);
  const planner = new OperationPlanner({ job, machine, setup, part, inputs, budget, stock, copies, report, progress });
  const ordered =
    job.order === "auto" && sided.length > 0
      ? orderOperations(splitForInterleaving(sided, job.join), setup, job.join)
      : sided;
  const operations = planEach(ordered, planner, job, report).filter(({ toolpath }) => toolpath.cuts.length > 0);
  // These checks come last, since only now is it known how deep a carving goes.
  if (operations.length > 0)
    [...checkJob(job, operations, setup, machine), ...checkTextReads(operations, setup)].forEach(report);
  const tops = modelsIn(setup).map((copy) => ({ copy, top: findModelTop(copy, operations, setup, machine, report) }));
  const modelsToMake = () =>
    tops.flatMap(({ copy, top }) => (top === undefined ? [] : [{ ...inputs.model(copy), copy, top }]));
  return { job, machine, budget, setup, part, stock, modelsToMake, operations, diagnostics };
}

/** A 3D operation skips a model on which it has nothing to cut. It is refused only if that is so of all its models. */
function planEach(
  ordered: readonly Candidate[],
  planner: OperationPlanner,
  job: Job,
  report: Report,
): PlannedOperation[] {
  const skipped = new Set<Candidate>();
  return ordered.flatMap((each) =>
    within(placeIn(job, each.operation), () => {
      try {
        return [planner.plan(each)];
      } catch (error) {
        if (!(error instanceof NothingToCutError && each.model)) throw error;
        const { number, op } = each.operation;
        skipped.add(each);
        if (ordered.every((other) => other.operation.number !== number || skipped.has(other))) throw error;
        const message = `operation ${number} (${op}) skips a model, since ${error.reason}`;
        report(warning("model-skipped", message, { at: centreOf(each.model.box), operation: number }));
        return [];
      }
    }),
  );
}

/** An operation that selects only specks has nothing to cut, which must not refuse the rest of the job. */
function withoutSpecks(
  operations: readonly ResolvedOperation[],
  { join, tolerance }: Job,
  report: Report,
): readonly ResolvedOperation[] {
  if (operations.length <= 1) return operations;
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
function requireOutlines({ operation, definition, outlines, tool, model }: ResolvedOperation, setup: Setup): void {
  if (outlines.size > 0) {
    if (magnitudeOf(boxOfWork(setup)) + tool.diameter > MAX_LENGTH)
      checkReach(expandBox(boxOfOutlines([...outlines]), tool.diameter));
  } else if (model) checkReach(model.box);
  else if (modelsIn(setup).length > 0 && selectsOutlines(definition)) {
    const kinds = KINDS.filter((kind) => definitionOf(kind).input === "model").join(", ");
    throw new InputError(
      `a model has no outlines for ${operation.op}; set ${mention("op", kinds)}, or cut its ${mention("silhouette")} or a ${mention("section")}`,
    );
  }
}
