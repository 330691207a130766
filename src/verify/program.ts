/** Judges a printed job: each operation against its own specs, and then all of them against the part. */

import type { Diagnostic } from "../core/diagnostics.js";
import type { Progress } from "../core/progress.js";
import { repairedLoops } from "../drawing/repair/repair.js";
import type { Enclosure } from "../geometry/spatial/nesting.js";
import type { PlannedJob } from "../job/planned-operation.js";
import { nameTool } from "../operations/common-checks.js";
import { boxOfWork, outlinesIn } from "../setup/setup.js";
import type { Unreached } from "../simulate/reference-job.js";
import { checkKeepsModels } from "./against-model.js";
import { checkCutsStock, checkStartIsClear } from "./air-cuts.js";
import { checkModelFinished } from "./left-on-model.js";
import { checkGoesThrough, checkWallsFinished, remainingUncut } from "./left-uncut.js";
import { checkWorkRemains } from "./lost-work.js";
import { checkNeighbours, checkOverruns } from "./neighbours.js";
import { checkDepthOfCut } from "./overload.js";
import type { Measurement } from "./printed-cuts.js";
import type { PrintedOperation, PrintedStock } from "./printed-stock.js";
import { checkScanFeed } from "./scan/feed.js";
import { measureSpecs } from "./specs.js";
import { checkTabsSpared } from "./tabs-spared.js";
import { Tracer } from "./trace.js";
import { checkDowelsClear, checkSidesApart, checkSidesMeet, checkTabsRemain, type FirstSide } from "./two-sides.js";
import { reportUnreached } from "./unreached.js";
import { peakWidths } from "./width/peak.js";
import { checkWorkholding } from "./workholding.js";

/** `printed` are one side's operations in cutting order. Throws an `UnsafeError` if one of them misses a spec. */
export function verifyJob(
  planned: PlannedJob,
  printed: readonly PrintedOperation[],
  stock: PrintedStock,
  firstSide: FirstSide | undefined,
  progress?: Progress,
): { measurements: OperationMeasurement[]; diagnostics: Diagnostic[] } {
  const { job, machine, setup } = planned;
  const own = printed.map((each) => measureOperation(each, planned, progress));
  const widths = peakWidths(printed, planned);
  const models = planned.modelsToMake();
  const unselected = unselectedLoops(planned);
  const diagnostics: Diagnostic[] = [];
  const measurements = printed.map((each, i): OperationMeasurement => {
    progress?.("Checking the part", i / printed.length);
    const unreached = remainingUncut(own[i].unreached, each, printed, stock, planned);
    const earlier = printed.slice(0, i);
    const lostWork = checkWorkRemains(each, printed, stock, planned);
    const found = [
      ...lostWork,
      ...checkOverruns(each, planned.part),
      ...checkNeighbours(each, printed, unselected, planned),
      ...checkKeepsModels(each, models, planned),
      ...(machine.laser
        ? checkScanFeed(each, machine)
        : [
            ...(lostWork.length > 0 ? [] : checkCutsStock(each, earlier, stock, job.tolerance)),
            ...checkStartIsClear(each, earlier, stock, setup.stock),
            ...(setup.stock.isHeldAllOver ? [] : checkTabsSpared(each, printed, stock)),
            ...checkWallsFinished(each, printed, stock, planned),
            ...checkGoesThrough(each, printed, planned),
          ]),
      ...reportUnreached(unreached, each.plan.cutterName ?? nameTool(each.tool)),
    ];
    diagnostics.push(...found.map((diagnostic) => ({ operation: each.operation.number, ...diagnostic })));
    return { deviation: own[i].deviation, unreached, ...(widths[i] !== undefined && { peakWidth: widths[i] }) };
  });
  diagnostics.push(
    ...checkDepthOfCut(printed, boxOfWork(setup)),
    ...checkWorkholding(printed, stock, planned, firstSide),
    ...(machine.laser ? [] : models).flatMap((model) => [
      ...checkModelFinished(
        printed.filter((each) => (each.model ?? model.copy) === model.copy && !each.operation.isDowels),
        stock,
        model,
        planned,
      ),
      ...(firstSide ? checkSidesMeet(printed, stock, firstSide, model) : []),
    ]),
    ...(firstSide ? checkSidesApart(printed, stock, firstSide) : []),
    ...(firstSide && !setup.stock.isHeldAllOver ? checkTabsRemain(printed, stock, firstSide, setup) : []),
    ...checkDowelsClear(printed, stock, planned),
  );
  return { measurements, diagnostics };
}

interface OperationMeasurement {
  readonly deviation: number;
  readonly unreached: readonly Unreached[];
  readonly peakWidth?: number;
}

function measureOperation(
  { operation, tool, plan, cuts, scanned }: PrintedOperation,
  { machine, budget }: PlannedJob,
  progress?: Progress,
): Measurement {
  const { startDepth } = operation;
  const limits = {
    depth: machine.laser ? Tracer.LASER_DEPTH : (plan.depth ?? operation.depth - startDepth),
    toolRadius: tool.diameter / 2,
    tolerance: budget.tolerance,
    resolution: budget.measuring / 2,
  };
  const fromTop =
    startDepth > 0 ? cuts.map((cut) => ({ ...cut, low: cut.low + startDepth, high: cut.high + startDepth })) : cuts;
  return measureSpecs(fromTop, plan.specs, limits, progress, scanned?.scans);
}

/** The closed outlines that no operation selects. A model's other sections are not parts of their own. */
function unselectedLoops({ setup, operations, job }: PlannedJob): Enclosure[] {
  const outlines = outlinesIn(setup).filter(
    (outline) =>
      !outline.source.isFromModel &&
      !operations.some((each) => each.outlines.has(outline) || each.boundary?.has(outline)),
  );
  return repairedLoops(outlines, job.join);
}
