/** The main job: a drawing and what to do with it, to G-code that has been read back and measured. */

import { last, sumBy } from "../core/collections.js";
import { groupDiagnostics } from "../core/diagnostics.js";
import type { Progress } from "../core/progress.js";
import type { Drawing } from "../drawing/drawing.js";
import { dialectOf } from "../gcode/dialect.js";
import { attributeToProfileCode, changesTools, post } from "../gcode/post.js";
import { runProgram } from "../gcode/program.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { boxOf, centreOf } from "../geometry/primitives/box.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { isForWire, type Job, toolOf } from "../job/job.js";
import type { Operation } from "../job/operation.js";
import { nameOf } from "../job/resolve.js";
import { covers, roughingsOf, selectsAlike } from "../job/selections.js";
import { SAME_SIZE } from "../operations/holes/holes.js";
import { cutterOf } from "../operations/plan.js";
import { FeedMeter } from "../simulate/feed-meter.js";
import { Planner } from "../simulate/planner.js";
import { cutterFor } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { lengthOfCut } from "../toolpath/toolpath.js";
import { checkCutLength } from "../toolpath/workload.js";
import { measureCone } from "../verify/cone.js";
import { gougesModel, measureOnModel } from "../verify/model.js";
import { gougesOtherPart } from "../verify/neighbours.js";
import { checkDepthOfCut } from "../verify/overload.js";
import { Tracer } from "../verify/trace.js";
import { type Unreached, warningsOf } from "../verify/unreached.js";
import { measure } from "../verify/walls.js";
import { checkWorkholding } from "../verify/workholding.js";
import { type Numbered, type Planned, planJob } from "./plan-job.js";
import type { OperationReport, Program } from "./program.js";
import { generateWire } from "./wire.js";

/** Throws an `InputError` if there is nothing to cut, and an `UnsafeError` if the program fails its verification. */
export function generate(job: Job, drawing: Drawing, machine: Machine, progress?: Progress): Program {
  if (isForWire(job)) return generateWire(job, drawing, machine);
  const planned = planJob(job, drawing, machine, progress);
  return programOf(planned, planned.sections, progress);
}

/** A program for each stint of one tool, to be run in this order. */
export function generateByTool(job: Job, drawing: Drawing, machine: Machine, progress?: Progress): Program[] {
  if (isForWire(job)) return [generate(job, drawing, machine)];
  const planned = planJob(job, drawing, machine, progress);
  const stints: Numbered[][] = [];
  for (const section of planned.sections) {
    if (stints.at(-1)?.[0].tool.number !== section.tool.number) stints.push([]);
    last(stints).push(section);
  }
  return stints.map((sections) => programOf(planned, sections, progress));
}

/** Prints some of a job's sections, and verifies them. */
export function programOf(planned: Planned, sections: readonly Numbered[], progress?: Progress): Program {
  const { job, machine, budget, drawing, box, notes } = planned;
  const lengths = sections.map(({ plan }) => sumBy(plan.cuts, lengthOfCut));
  checkCutLength(sumBy(lengths, Number));
  const { gcode, lines, ranges } = post(sections, notes, job, machine, budget);
  const tracer = new Tracer(budget.measuring / 2, machine.laser);
  const meter = new FeedMeter();
  const planner = new Planner(machine, (leg) => meter.add(leg));
  const hasOwnCode = machine.startCode.length + machine.endCode.length > 0;
  runProgram(
    gcode,
    (line, interpreter) => {
      if (hasOwnCode) attributeToProfileCode(line, machine, () => tracer.read(line, interpreter));
      else tracer.read(line, interpreter);
      planner.run(line.code, line.actions, undefined);
    },
    dialectOf(machine),
  );
  const cutsOf = ranges.map(([first, final]) => tracer.cuts.filter(({ line }) => line >= first && line <= final));
  const operations = sections.map(({ passes, operation, tool, plan }, i): OperationReport => {
    const intent = machine.laser ? { ...plan.intent, depth: Tracer.BURN } : plan.intent;
    const { deviation, unreached } = intent.model
      ? measureOnModel(cutsOf[i], intent, intent.model, progress)
      : intent.cone
        ? measureCone(cutsOf[i], intent, intent.cone)
        : measure(cutsOf[i], intent);
    return {
      ...operation,
      tool,
      passes,
      cuts: plan.cuts.length,
      length: lengths[i],
      deviation,
      unreached: notSeenTo(unreached, operation, planned),
    };
  });
  const pauses = !machine.laser && machine.toolChange === "pause" && changesTools(sections);
  const mesh = planned.sections.find(({ plan }) => plan.intent.model)?.plan.intent.model?.mesh;
  const warnings = [
    ...planned.warnings,
    ...sections.flatMap(({ plan }) => plan.warnings),
    ...sections.flatMap(({ operation, tool }, i) =>
      mesh && ["outside", "inside", "pocket"].includes(operation.op)
        ? gougesModel(cutsOf[i], mesh, cutterFor(tool), job.tolerance, nameOf(operation))
        : [],
    ),
    ...checkDepthOfCut(planned.sections, sections, box),
    ...checkWorkholding(planned.sections, sections, job),
    ...sections.flatMap((section, i) =>
      neighboursOf(section, planned).flatMap(({ plan, operation: { number } }) =>
        gougesOtherPart(cutsOf[i], section.tool.diameter / 2, plan.intent, [section.operation.number, number]),
      ),
    ),
    ...sections.flatMap(({ operation, tool, plan }, i) =>
      warningsOf(operations[i].unreached, cutterOf(operation, tool, plan.intent)),
    ),
    ...(pauses
      ? [
          {
            message:
              "the tool changes are pauses, in which Grbl cannot jog to set Z zero; stream the job file with hodocam, or use --file-per-tool",
          },
        ]
      : []),
  ];
  const walls = sections.map(({ plan }) => plan.intent.walls);
  return {
    gcode,
    lines,
    seconds: planner.clock,
    feed: meter.shares,
    tolerance: job.tolerance,
    box,
    drawn: drawing.outlines,
    walls,
    operations,
    warnings: groupDiagnostics(warnings),
  };
}

/** For an operation that cuts out a part, those that cut out other parts. */
function neighboursOf({ operation }: Numbered, { job, sections }: Planned): Numbered[] {
  const isNeighbour = (other: Operation): boolean => other.op === "outside" && !selectsAlike(job, other, operation);
  return operation.op === "outside" ? sections.filter((other) => isNeighbour(other.operation)) : [];
}

/**
 * What one operation leaves is no news if another takes it to the same depth: a smaller tool or a V-bit after it, or a drill for a
 * small hole. Nor is a corner rounded by a laser's beam.
 */
function notSeenTo(
  places: readonly Unreached[],
  operation: Operation,
  { job, sections, machine }: Planned,
): Unreached[] {
  if (operation.isFloor || places.length === 0) return [];
  const diameterOf = (each: Operation): number => toolOf(job, each, machine.laser).diameter;
  const asDeep = sections.filter(
    (other) => other.operation.depth >= Math.min(operation.depth, job.stock.thickness ?? Infinity),
  );
  const follows = ({ operation: other }: Numbered): boolean =>
    other.rest === false
      ? other.op === operation.op && other.number > operation.number && diameterOf(other) < diameterOf(operation)
      : roughingsOf(job, other).pockets.some(({ number }) => number === operation.number);
  if (asDeep.some((other) => follows(other) && covers(job, other.operation, operation))) return [];
  const holes = asDeep.flatMap(({ plan }) => (plan.holes ? plan.intent.walls : []));
  const centres = new BoxTree(holes.map(({ curves }) => boxOf([centreOf(boxOfCurves(curves))])));
  return places.filter(({ kind, at }) =>
    kind === "outline" ? centres.nearest(at, SAME_SIZE) === undefined : !(machine.laser && kind === "corner"),
  );
}
