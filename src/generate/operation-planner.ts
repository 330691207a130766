/** Plans operations one after another, each against the stock that those before it have left. */

import type { Report } from "../core/diagnostics.js";
import type { Progress } from "../core/progress.js";
import { ORIGIN, radians } from "../geometry/primitives/point.js";
import { type Job, processOf } from "../job/job.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import { declaredRemoval } from "../job/resolve.js";
import type { Candidate } from "../job/through-cuts.js";
import { stepoverOf } from "../operations/common-params.js";
import type { PlanContext } from "../operations/context.js";
import type { InputReader } from "../operations/inputs.js";
import { InProcessStock, type Removal } from "../setup/in-process-stock.js";
import type { Part } from "../setup/part.js";
import { outlinesIn, type Setup } from "../setup/setup.js";
import type { Machine } from "../tooling/machine.js";
import { levelsOf } from "../toolpath/passes.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import { type Cut, positionAfter, shiftCut } from "../toolpath/toolpath.js";
import { checkMoves, countMoves } from "../toolpath/workload.js";

export class OperationPlanner {
  private readonly stock: InProcessStock;
  private position = ORIGIN;
  private moves = 0;

  constructor(
    private readonly job: Job,
    private readonly machine: Machine,
    private readonly setup: Setup,
    private readonly part: Part,
    private readonly inputs: InputReader,
    private readonly budget: ToleranceBudget,
    private readonly report: Report,
    private readonly progress: Progress | undefined,
  ) {
    this.stock = new InProcessStock(setup.stock, job.join);
  }

  plan(resolved: Candidate): PlannedOperation {
    const { definition, outlines } = resolved;
    const context = this.contextFor(resolved);
    const input = this.inputs.read(definition.input, outlines, context.report);
    const { toolpath, ...plan } = definition.plan(resolved.operation, input, context);
    this.moves += countMoves(toolpath.cuts);
    checkMoves(this.moves);
    this.position = positionAfter(toolpath.cuts, this.position);

    const { startDepth, depth } = resolved.operation;
    const operation = {
      ...resolved.operation,
      ...plan.decided,
      depth: plan.depth === undefined ? depth : startDepth + plan.depth,
    };
    const planned = {
      ...resolved,
      operation,
      effects: definition.effects?.(operation) ?? {},
      plan,
      toolpath:
        startDepth > 0 ? { ...toolpath, cuts: toolpath.cuts.map((cut) => this.lowered(cut, startDepth)) } : toolpath,
      passes: plan.passes ?? context.levels.length,
      askedDepth: depth,
    };
    this.stock.record(this.removalOf(planned));
    return planned;
  }

  private contextFor(resolved: Candidate): PlanContext {
    const { operation, definition, tool, outlines, isThrough, mayGoThrough } = resolved;
    const { laser } = this.machine;
    const depth = operation.depth - operation.startDepth;
    const millLevels = (): number[] =>
      "stepDown" in definition.params ? levelsOf(depth, operation.stepDown) : [-depth];
    return {
      kind: operation.op,
      tool,
      process: processOf(this.machine),
      tolerance: this.job.tolerance,
      budget: this.budget,
      outlines,
      others: outlinesIn(this.setup).filter((outline) => !outlines.has(outline)),
      part: this.part,
      join: this.job.join,
      stock: this.stock,
      depth,
      levels: laser ? new Array(operation.passes).fill(-depth) : millLevels(),
      stepover: stepoverOf(operation.stepover, tool),
      rampSlope: laser || operation.entry === "plunge" ? Infinity : Math.tan(radians(operation.rampAngle)),
      isClimb: operation.direction === "climb",
      from: this.position,
      isThrough,
      mayGoThrough,
      report: (diagnostic) => this.report({ ...diagnostic, operation: operation.number }),
      progress: this.progress,
    };
  }

  /** Moves a cut down to its start depth. The space above the stock's present top is known to be clear. */
  private lowered(cut: Cut, startDepth: number): Cut {
    const shifted = shiftCut(cut, -startDepth);
    return { ...shifted, clearZ: Math.max(this.stock.top, -startDepth) };
  }

  private removalOf(planned: PlannedOperation): Removal {
    const { operation, outlines, plan, toolpath, mayGoThrough } = planned;
    const { tabs } = plan;
    return {
      ...declaredRemoval(planned),
      // A laser's marks have a depth only in name.
      cuts: this.machine.laser && !mayGoThrough ? [] : toolpath.cuts,
      tabs: tabs?.places.length
        ? { kind: operation.op, outlines, tabs: { ...tabs, top: tabs.top - operation.startDepth } }
        : undefined,
    };
  }
}
