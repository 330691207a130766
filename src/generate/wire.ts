/** A hot-wire job to G-code that has been read back and measured. */
import { sumBy } from "../core/collections.js";
import { groupDiagnostics } from "../core/diagnostics.js";
import { InputError, UnsafeError } from "../core/errors.js";
import { formatNumber } from "../core/format.js";
import { boxOfOutlines, type Drawing } from "../drawing/drawing.js";
import { dialectOf } from "../gcode/dialect.js";
import { outputUnitOf } from "../gcode/post.js";
import { runProgram } from "../gcode/program.js";
import { postWire } from "../gcode/wire-post.js";
import { distance } from "../geometry/primitives/point.js";
import { type Job, titleOf, toolOf } from "../job/job.js";
import { planWire } from "../operations/hotwire/plan.js";
import { requireTravel } from "../operations/hotwire/travel.js";
import { facesOf, pairOf } from "../setup/wire-setup.js";
import { FeedMeter } from "../simulate/feed-meter.js";
import { Planner } from "../simulate/planner.js";
import type { Machine } from "../tooling/machine.js";
import { toleranceBudget } from "../toolpath/tolerance-budget.js";
import { warningsOf } from "../verify/unreached.js";
import { measureWire, type PrintedMove } from "../verify/wire.js";
import type { Program } from "./program.js";

/** Of the cut: if the towers cannot keep up over more than this, it is warned of. */
const TOO_SLOW = 0.01;

export function generateWire(job: Job, drawing: Drawing, machine: Machine): Program {
  const operation = { ...job.operations[0], number: 1, depth: 0, stockToLeave: 0 };
  if (!machine.wire)
    throw new InputError(
      `${machine.name} is no hot-wire cutter; give --machine grbl-hotwire, or a profile with a wire`,
    );
  if (job.operations.length > 1) throw new InputError("a hot-wire job has one operation");
  const tool = toolOf(job, operation, false);
  const unit = outputUnitOf(job, machine);
  const budget = toleranceBudget(job.tolerance, unit, machine.decimals);
  const plan = planWire(job, operation, drawing, machine.wire, tool.diameter, budget);
  requireTravel(plan, operation, machine);
  const notes = [`hodocam: ${titleOf(job)}`, `Hot wire, kerf ${formatNumber(tool.diameter)} mm`];
  const { lines, kinds } = postWire(plan, notes, operation, machine, { unit, decimals: budget.decimals });
  const gcode = `${lines.join("\n")}\n`;

  const moves: PrintedMove[] = [];
  const meter = new FeedMeter();
  const planner = new Planner(machine, (leg) => meter.add(leg));
  runProgram(
    gcode,
    ({ number: line, code, actions, refusal }) => {
      if (refusal) throw new UnsafeError(`the controller would refuse line ${line} of the program: ${refusal.reason}`);
      planner.run(code, actions, undefined);
      for (const action of actions) {
        // An approach is laid from X0 Y0. Without one, where the wire first comes from is not known.
        if (action.kind === "motion")
          moves.push({
            line,
            from: pairOf(moves.length > 0 || plan.approach ? action.from : action.to),
            to: pairOf(action.to),
            kind: kinds.get(line),
          });
      }
    },
    dialectOf(machine),
  );
  const faces = measureWire(moves, plan, operation, tool.diameter, budget);
  const unreached = faces.flatMap((face) => face.unreached).filter(({ kind }) => kind !== "corner");
  const length = sumBy(
    moves.filter(({ kind }) => kind),
    ({ from, to }) =>
      Math.max(...facesOf(to, plan.setup).map((p, face) => distance(p, facesOf(from, plan.setup)[face]))),
  );
  const feed = meter.shares;
  const slow = {
    message: "the towers cannot keep up with the feed, so the wire will melt a wider kerf; lower the feed",
  };
  const drawn = plan.walls.flat();
  return {
    gcode,
    lines: lines.length,
    seconds: planner.clock,
    feed,
    tolerance: job.tolerance,
    drawn,
    walls: [drawn],
    box: boxOfOutlines(drawn),
    operations: [
      {
        ...operation,
        tool,
        passes: 1,
        cuts: 1,
        length,
        deviation: Math.max(...faces.map(({ deviation }) => deviation)),
        unreached,
      },
    ],
    warnings: groupDiagnostics([
      ...drawing.warnings,
      ...(drawing.tip?.warnings ?? []),
      ...plan.warnings,
      ...warningsOf(unreached, `the kerf of ${formatNumber(tool.diameter)} mm`),
      ...(feed.limitedBy.topSpeed > TOO_SLOW ? [slow] : []),
    ]),
    wire: plan,
  };
}
