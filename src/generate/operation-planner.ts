/** Plans operations one after another, each against the stock that those before it have left. */

import type { Report } from "../core/diagnostics.js";
import { type Diagnostic, mapPlaces, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { mention } from "../core/mentions.js";
import type { Progress } from "../core/progress.js";
import { RigidMotion } from "../geometry/curves/rigid-motion.js";
import { compose, IDENTITY, invert, mapPoint } from "../geometry/primitives/affine.js";
import { ORIGIN, radians } from "../geometry/primitives/point.js";
import { slowestFeed } from "../job/cutter-load.js";
import { type Job, linkFeedOf, processOf } from "../job/job.js";
import { whyUnused } from "../job/operation.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import { declaredRemoval } from "../job/resolve.js";
import type { Candidate } from "../job/through-cuts.js";
import { stepoverOf } from "../operations/common-params.js";
import type { PlanContext } from "../operations/context.js";
import type { OperationPlan } from "../operations/definition.js";
import type { InputReader } from "../operations/inputs.js";
import type { Body } from "../setup/designs.js";
import type { InProcessStock, Removal } from "../setup/in-process-stock.js";
import type { OutlineSet } from "../setup/outline-sets.js";
import type { Part } from "../setup/part.js";
import { boxOfWork, outlinesIn, type PartInstance, type Setup } from "../setup/setup.js";
import type { Machine } from "../tooling/machine.js";
import { levelsOf } from "../toolpath/passes.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import { type Cut, positionAfter, shiftCut, type Toolpath } from "../toolpath/toolpath.js";
import { checkMoves, countMoves } from "../toolpath/workload.js";
import { clearedByMoves, clearedInSpecs } from "../verify/width/cleared.js";
import { joinPlans, movePlan } from "./copied-plan.js";
import type { Copies } from "./copies.js";
import { slowDown, tracksOf } from "./slow-down.js";

/** All that the operations of one setup are planned with. */
export interface PlannerInputs {
  readonly job: Job;
  readonly machine: Machine;
  readonly setup: Setup;
  readonly part: Part;
  readonly inputs: InputReader;
  readonly budget: ToleranceBudget;
  readonly stock: InProcessStock;
  readonly copies: Copies;
  readonly report: Report;
  readonly progress: Progress | undefined;
}

/** A plan for one copy of a part, with what was reported on the way, to be moved to the others. */
interface SharedPlan {
  readonly part: PartInstance;
  readonly plan: OperationPlan;
  readonly found: readonly Diagnostic[];
}

export class OperationPlanner {
  private position = ORIGIN;
  private moves = 0;
  private readonly planned: PlannedOperation[] = [];
  private readonly modelPlans = new Map<Body, Map<string, SharedPlan>>();

  constructor(private readonly given: PlannerInputs) {}

  plan(resolved: Candidate): PlannedOperation {
    const { definition, model } = resolved;
    const context = this.contextFor(resolved);
    const { toolpath, ...plan } = model
      ? this.planModel(resolved, model, context)
      : (this.planCopies(resolved, context) ?? this.planIn(resolved, context));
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
      // A carving may stop short of the depth that it is allowed.
      isThrough: resolved.isThrough && (operation.depth >= depth || operation.depth >= (resolved.thickness ?? 0)),
      effects: definition.effects?.(operation) ?? {},
      plan,
      toolpath:
        startDepth > 0 ? { ...toolpath, cuts: toolpath.cuts.map((cut) => this.lowered(cut, startDepth)) } : toolpath,
      passes: plan.passes ?? context.levels.length,
      askedDepth: depth,
    };
    this.given.stock.record(this.removalOf(planned));
    this.planned.push(planned);
    return planned;
  }

  /** A plan that `isShared` is moved to other copies, so it must not depend on what lies round this one. */
  private planIn(resolved: Candidate, context: PlanContext, isShared = false): OperationPlan {
    const { definition, operation } = resolved;
    const plan = definition.plan(
      operation,
      this.given.inputs.read(definition.input, context.outlines, context.report, resolved),
      context,
    );
    const slows = operation.slowDown && !whyUnused(operation, "slowDown", context.process);
    return slows ? { ...plan, toolpath: this.slowedDown(plan, resolved, context, isShared) } : plan;
  }

  private slowedDown(plan: OperationPlan, resolved: Candidate, context: PlanContext, isShared: boolean): Toolpath {
    const { operation, tool, model } = resolved;
    const { feed, startDepth } = operation;
    const { job, machine, setup } = this.given;
    const minFeed = slowestFeed(resolved, job.stock.material, machine);
    if (minFeed >= feed)
      context.report(
        warning("no-effect", `${mention("slowDown")} has no effect, since the tool would rub at a lower feed`),
      );
    const earlier = this.planned
      .filter((each) => !isShared || (model && each.model === model))
      .flatMap((each) => clearedByMoves(tracksOf(each.toolpath.cuts, tool.diameter), each.tool, -startDepth))
      .map((each) => ({ ...each, z: each.z + startDepth }));
    return slowDown(plan.toolpath, {
      diameter: tool.diameter,
      stepover: context.stepover,
      stepDown: -context.levels[0],
      feed,
      minFeed,
      top: 0,
      blank: isShared ? undefined : setup.stock.box,
      cleared: [...clearedInSpecs(plan.specs, tool), ...earlier],
    });
  }

  private planShared(resolved: Candidate, part: PartInstance, context: PlanContext): SharedPlan {
    const found: Diagnostic[] = [];
    const isShared = this.given.setup.parts.length > 1;
    return { part, plan: this.planIn(resolved, { ...context, report: (each) => found.push(each) }, isShared), found };
  }

  /** The area that a 3D operation covers lies along the axes, so only copies that are turned alike share a plan. */
  private planModel(resolved: Candidate, model: PartInstance, context: PlanContext): OperationPlan {
    if (resolved.effects.looksAround) return this.planIn(resolved, context);
    const key = `${resolved.operation.number} ${model.map.slice(0, 4)}`;
    const known = this.modelPlans.get(model.body) ?? new Map<string, SharedPlan>();
    const shared = known.get(key) ?? this.planShared(resolved, model, context);
    this.modelPlans.set(model.body, known.set(key, shared));
    const plan = moveTo(model, shared, context.report);
    const { mesh } = this.given.inputs.model(model);
    return { ...plan, specs: plan.specs.map((spec) => (spec.kind === "model" ? { ...spec, mesh } : spec)) };
  }

  /** Plans each distinct part once. Returns nothing if there are no copies, or if some part alone gives the operation nothing to cut. */
  private planCopies(resolved: Candidate, context: PlanContext): OperationPlan | undefined {
    const { copies, rest } = this.given.copies.divide(resolved);
    if (copies.length === 0) return undefined;
    const found: Diagnostic[] = [];
    const report: Report = (each) => found.push(each);
    const onlyOn = (outlines: OutlineSet, scope: OutlineSet): PlanContext => ({
      ...context,
      outlines,
      others: [...scope].filter((outline) => !outlines.has(outline)),
      stock: context.stock.seenFrom(scope),
      report,
    });
    const shared = new Map<string, SharedPlan>();
    const plans: OperationPlan[] = [];
    try {
      if (rest.size > 0) {
        const copied = new Set(copies.flatMap(({ part }) => part.placed.outlines));
        const scope = new Set(outlinesIn(this.given.setup).filter((outline) => !copied.has(outline)));
        plans.push(this.planIn(resolved, onlyOn(rest, scope)));
      }
      const from = positionAfter(plans.at(0)?.toolpath.cuts ?? [], context.from);
      let moves = 0;
      for (const { part, outlines, key } of this.given.copies.inCuttingOrder(copies, from)) {
        const first =
          shared.get(key) ?? this.planShared(resolved, part, onlyOn(outlines, new Set(part.placed.outlines)));
        shared.set(key, first);
        moves += countMoves(first.plan.toolpath.cuts);
        checkMoves(moves);
        plans.push(moveTo(part, first, report));
      }
    } catch (error) {
      // Planned with the others, a part that is too small for the tool is reported, and does not refuse the job.
      if (error instanceof InputError) return undefined;
      throw error;
    }
    found.forEach(context.report);
    return joinPlans(plans);
  }

  private contextFor(resolved: Candidate): PlanContext {
    const { operation, definition, tool, outlines, isThrough, mayGoThrough } = resolved;
    const { job, machine, setup, part, budget, stock, report, progress } = this.given;
    const { laser } = machine;
    const depth = operation.depth - operation.startDepth;
    const millLevels = (): number[] =>
      "stepDown" in definition.params ? levelsOf(depth, operation.stepDown) : [-depth];
    return {
      kind: operation.op,
      machine,
      clamps: setup.clamps,
      work: boxOfWork(setup),
      tool,
      process: processOf(machine),
      tolerance: job.tolerance,
      budget,
      outlines,
      boundaryOutlines: resolved.boundary,
      others: outlinesIn(setup).filter((outline) => !outlines.has(outline)),
      part,
      join: job.join,
      stock,
      thickness: setup.flip?.isSecond ? resolved.thickness : setup.stock.thickness,
      depth,
      levels: laser ? new Array(operation.passes).fill(-depth) : millLevels(),
      stepover: stepoverOf(operation.stepover, tool),
      rampSlope: laser || operation.entry === "plunge" ? Infinity : Math.tan(radians(operation.rampAngle)),
      linkFeed: linkFeedOf(job, machine),
      isClimb: operation.direction === "climb",
      from: this.position,
      isThrough,
      mayGoThrough,
      report: (diagnostic) => report({ ...diagnostic, operation: operation.number }),
      progress,
    };
  }

  /** Moves a cut down to its start depth. The space above the stock's present top is known to be clear. */
  private lowered(cut: Cut, startDepth: number): Cut {
    const shifted = shiftCut(cut, -startDepth);
    return { ...shifted, clearZ: Math.max(this.given.stock.top, -startDepth) };
  }

  private removalOf(planned: PlannedOperation): Removal {
    const { operation, outlines, plan, toolpath, mayGoThrough } = planned;
    const { tabs } = plan;
    return {
      ...declaredRemoval(planned),
      // A laser's marks have a depth only in name.
      cuts: this.given.machine.laser && !mayGoThrough ? [] : toolpath.cuts,
      tabs: tabs?.places.length
        ? { kind: operation.op, outlines, tabs: { ...tabs, top: tabs.top - operation.startDepth } }
        : undefined,
    };
  }
}

function moveTo(copy: PartInstance, { part, plan, found }: SharedPlan, report: Report): OperationPlan {
  const map = copy === part ? IDENTITY : compose(copy.map, invert(part.map));
  for (const each of found) report(mapPlaces(each, (place) => mapPoint(map, place)));
  return copy === part ? plan : movePlan(plan, new RigidMotion(map));
}
