/** A job to the toolpaths of its operations, in the order in which they are cut. Nothing is printed or verified yet. */
import { last } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { InputError, within } from "../core/errors.js";
import { formatNumber, formatSize } from "../core/format.js";
import { MAX_LENGTH } from "../core/limits.js";
import type { Progress } from "../core/progress.js";
import { boxOfDrawing, type Drawing, mirrored, placeOrigin } from "../drawing/drawing.js";
import { describeSelection } from "../drawing/select.js";
import { outputUnitOf } from "../gcode/post.js";
import { stockNote } from "../gcode/setup-notes.js";
import { type Box, boxFromSides, expandBox, magnitudeOf, sizeOf } from "../geometry/primitives/box.js";
import { ORIGIN } from "../geometry/primitives/point.js";
import { doubtsAbout } from "../job/checks.js";
import { type Job, type ResolvedJob, titleOf, toolOf } from "../job/job.js";
import { hasTabs } from "../job/operation.js";
import { prepares, sequence, sitesOf } from "../job/operation-order.js";
import { isRelief, RELIEF_KINDS } from "../job/relief.js";
import { placeIn, resolveJob } from "../job/resolve.js";
import { outlinesOf } from "../job/selections.js";
import { type PlanContext, settingOf } from "../operations/context.js";
import { type Done, followingUp } from "../operations/inherited-tabs.js";
import { planOperation } from "../operations/plan.js";
import { reliefPlanner } from "../operations/surface/plan.js";
import { cutterFor, maxCutWidth } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { usesCone } from "../toolpath/cone.js";
import { type ToleranceBudget, toleranceBudget } from "../toolpath/tolerance-budget.js";
import { endOf } from "../toolpath/toolpath.js";
import { checkMoves, checkReach, movesIn } from "../toolpath/workload.js";
import type { Parting } from "../verify/workholding.js";
import { uncutOutlines } from "./uncut.js";

export interface Numbered extends Parting {
  readonly passes: number;
}

export interface Planned {
  readonly job: ResolvedJob;
  readonly machine: Machine;
  readonly budget: ToleranceBudget;
  readonly drawing: Drawing;
  readonly box: Box;
  readonly notes: readonly string[];
  readonly sections: readonly Numbered[];
  readonly warnings: readonly Warning[];
}

/** Millimetres of stock taken to lie beyond the cuts, if the job does not say. */
const STOCK_MARGIN = 5;

/** The drawing in the program's coordinates. */
export function placedFor({ operations, origin }: Job, drawn: Drawing): Drawing {
  return placeOrigin(operations.some(({ inlay }) => inlay === "plug") ? mirrored(drawn) : drawn, origin);
}

export function planJob(given: Job, drawn: Drawing, machine: Machine, progress?: Progress): Planned {
  if (machine.wire) throw new InputError(`${machine.name} is a hot-wire cutter, and its one operation is hotwire`);
  const drawing = placedFor(given, drawn);
  const job = resolveJob(given, machine, drawing);
  const box = boxOfDrawing(drawing);
  const flares = job.operations
    .filter(usesCone)
    .map((operation) => cutterFor(toolOf(job, operation, false)).tanHalfAngle);
  const budget = toleranceBudget(job.tolerance, outputUnitOf(job, machine), machine.decimals, Math.max(0, ...flares));
  const title = titleOf(job);
  const tasks = job.operations.map((operation, i) =>
    within(placeIn(given, operation), () => {
      const setting = settingOf(job, i, machine, budget);
      const isOnModel = isRelief(operation.op);
      if (drawing.model && drawing.outlines.length === 0 && !isOnModel)
        throw new InputError(
          `a model has no outlines for ${operation.op}; give --op ${RELIEF_KINDS.join(", ")}, or a --section to cut`,
        );
      const selected = { ...drawing, outlines: [...outlinesOf(job, operation)] };
      if (magnitudeOf(box) > MAX_LENGTH) checkReach(boxOfDrawing(selected));
      const isOrdered = job.order === "auto" && job.operations.length > 1;
      const sites = isOnModel ? [{ box, frees: undefined }] : isOrdered ? sitesOf(selected, setting, job.join) : [];
      return { setting, selected, sites, tool: setting.tool.number, isTabbed: hasTabs(operation) };
    }),
  );
  const tools = new Map(tasks.map(({ setting: { tool } }) => [tool.number, JSON.stringify(tool)]));
  const clash = tasks.find(({ setting: { tool } }) => tools.get(tool.number) !== JSON.stringify(tool));
  if (clash) throw new InputError(`two different tools have the number ${clash.tool}`);

  const planRelief =
    drawing.model &&
    job.operations.some(({ op }) => isRelief(op)) &&
    reliefPlanner(drawing.model, job.tolerance, drawing.warnings);
  const done: Done[] = [];
  let from = ORIGIN;
  let moves = 0;
  const ordered =
    job.order === "auto" ? sequence(tasks, (a, b) => prepares(job, a.setting.operation, b.setting.operation)) : tasks;
  const depths = tasks.map(({ setting }) => (setting.mayGoThrough ? setting.operation.depth : 0));
  const bottom = -(job.stock.thickness ?? Math.max(...depths));
  const sections = ordered.flatMap(({ setting, selected }): Numbered[] => {
    const { tool, levels } = setting;
    const own = outlinesOf(job, setting.operation);
    const others = drawing.outlines.filter((outline) => !own.has(outline));
    const following = followingUp(job, done, setting);
    const whole = { ...following, from, others, progress };
    const { op } = setting.operation;
    const plan = within(placeIn(given, setting.operation), () =>
      planRelief && isRelief(op) ? planRelief(op, whole) : planOperation(selected, whole, job.join),
    );
    if (plan.cuts.length === 0) return [];
    moves += movesIn(plan.cuts);
    checkMoves(moves);
    done.push({ setting: following, toolpath: plan });
    from = endOf(last(plan.cuts));
    const tabAt = (plan.tabPlaces ?? []).map(({ x, y }): [number, number] => [x, y]);
    const inherited = following.tabsLeft.length > 0 && { tabs: 0, tabAt };
    const operation = { ...following.operation, ...inherited, depth: plan.intent.depth };
    const how = machine.laser ? `${formatNumber(operation.power)} percent` : `${formatNumber(operation.depth)} mm deep`;
    const heading =
      `Operation ${operation.number}: ${operation.op}, ${how} ${describeSelection(operation.select)}`.trim();
    const through = throughOf(setting, machine, bottom);
    return [{ title: heading, passes: plan.passes ?? levels.length, operation, tool, plan, through }];
  });
  // Only now is it known how deep a carving goes.
  const doubts = doubtsAbout({ ...job, operations: sections.map(({ operation }) => operation) }, drawing, box, machine);
  const uncut = uncutOutlines(drawing, job, sections);
  const reach = Math.max(...sections.map(reachOf));
  const stock = job.stock.box ? boxFromSides(job.stock.box) : expandBox(box, reach + STOCK_MARGIN);
  const notes = [
    `hodocam: ${title}`,
    `Drawing ${formatSize(sizeOf(box))}, origin ${job.origin}, Z0 on top`,
    stockNote({ box: stock, top: 0, thickness: job.stock.thickness }),
  ];
  return { job, machine, budget, drawing, box, notes, sections, warnings: [...drawing.warnings, ...uncut, ...doubts] };
}

/** Millimetres of stock under a cut that hold nothing. */
const FILM = 1e-3;

/** The height at which an operation is right through. A laser that only follows lines may be engraving, for all we know. */
function throughOf({ operation, isThrough, mayGoThrough }: PlanContext, { laser }: Machine, bottom: number): number {
  const mayMark = laser && operation.op === "on" && !hasTabs(operation) && isThrough === undefined;
  return !mayGoThrough || mayMark ? -Infinity : laser ? -FILM : bottom + FILM;
}

/** How far beyond the drawing's box an operation may cut. */
function reachOf({ operation: { op, frame = 0, margin, stockToLeave }, tool, plan: { intent } }: Numbered): number {
  if (intent.model) return tool.diameter / 2 + (margin ?? (op === "waterline" ? tool.diameter / 2 + stockToLeave : 0));
  const radius = intent.cone?.start === 0 ? 0 : maxCutWidth(tool, intent.depth) / 2;
  return frame + radius + (intent.side === "outside" ? (intent.cone ? intent.clearance : intent.furthest) : 0);
}
