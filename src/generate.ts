/** The main job: a drawing and what to do with it, to G-code that has been read back and measured. */
import { last, sumBy } from "./collections.js";
import { boxOfOutlines, type Drawing, placeOrigin } from "./drawing/drawing.js";
import { errorOf, fitOutlines, type RegionOptions, toRegion } from "./drawing/region.js";
import { describeSelection, select } from "./drawing/select.js";
import { InputError, within } from "./errors.js";
import { runProgram } from "./gcode/program.js";
import { stockBox, stockNote, toolNote } from "./gcode/setup-notes.js";
import { Writer } from "./gcode/writer.js";
import { type Box, grown, sizeOf } from "./geometry/box.js";
import type { Contour } from "./geometry/curve.js";
import { ORIGIN, type Point } from "./geometry/point.js";
import { lengthTo } from "./geometry/segment.js";
import { type Budget, budgetOf } from "./job/budget.js";
import { doubtsAbout } from "./job/doubts.js";
import { type Job, levelsOf, type Operation } from "./job/job.js";
import type { Machine } from "./job/machine.js";
import { movesOf } from "./motion/moves.js";
import { engrave, profile } from "./operations/profile.js";
import type { Toolpath } from "./operations/toolpath.js";
import { Planner } from "./simulate/planner.js";
import { Tracer } from "./verify/trace.js";
import { type Unreached, warningsOf } from "./verify/unreached.js";
import { measure } from "./verify/walls.js";
import { describeWarning, type Warning } from "./warning.js";
import { count, extent, figure, place, some } from "./words.js";

export interface OperationReport extends Operation {
  readonly passes: number;
  /** How often the tool goes down into the stock. */
  readonly cuts: number;
  /** Millimetres cut, over all passes. */
  readonly length: number;
  /** The worst distance measured between the printed path and the exact one. */
  readonly deviation: number;
  readonly unreached: readonly Unreached[];
}

export interface Program {
  readonly gcode: string;
  readonly lines: number;
  /** On the machine, by the model of its planner. */
  readonly seconds: number;
  readonly tolerance: number;
  /** The drawing's outlines, and the walls that each operation follows, in the program's coordinates. */
  readonly drawn: readonly Contour[];
  readonly walls: readonly (readonly Contour[])[];
  /** The drawing's bounding box, in the program's coordinates. */
  readonly box: Box;
  readonly operations: readonly OperationReport[];
  readonly warnings: readonly Warning[];
}

interface Plan {
  readonly toolpath: Toolpath;
  readonly walls: readonly Contour[];
  readonly fitError: number;
  readonly warnings: readonly Warning[];
}

/** Millimetres of stock taken to lie beyond the cuts, if the job does not say. */
const STOCK_MARGIN = 5;

/** Throws an `InputError` if there is nothing to cut, and an `UnsafeError` if the program fails its verification. */
export function generate(job: Job, drawn: Drawing, machine: Machine): Program {
  const drawing = placeOrigin(drawn, job.origin);
  const box = boxOfOutlines(drawing.outlines);
  const doubts = doubtsAbout(job, drawing, box, machine);
  const budget = budgetOf(job.tolerance);
  const { diameter } = job.tool;
  const writer = new Writer(budget.decimals);
  const title = job.drawing?.replace(/.*[\\/]/, "") ?? job.lettering.map(({ text }) => text).join(" ");
  writer.comment(`hodocam: ${title}`);
  writer.comment(`Drawing ${extent(sizeOf(box))}, origin ${job.origin}, Z0 on top`);
  writer.comment(toolNote(job.tool));
  const stock = job.stock.box ? stockBox(job.stock.box) : grown(box, diameter + STOCK_MARGIN);
  writer.comment(stockNote({ box: stock, top: 0, thickness: job.stock.thickness }));
  writer.begin(job.safeZ);

  let at = ORIGIN;
  const sections = job.operations.map((operation, i) => {
    const name = job.operations.length > 1 ? `operation ${i + 1} (${operation.op})` : title;
    const plan = within(name, () => planOperation(select(drawing, operation.select), job, operation, budget, at));
    const firstLine = writer.lineCount + 1;
    writer.comment(
      `Operation ${i + 1}: ${operation.op}, ${figure(operation.depth)} mm deep ${describeSelection(operation.select)}`.trim(),
    );
    writer.spindle(operation.rpm, machine.spinUp);
    const maxFeed = Math.min(machine.maxFeed.x, machine.maxFeed.y);
    const settings = { ...operation, maxFeed, safeZ: job.safeZ, tolerance: budget.chords(plan.fitError) };
    for (const move of movesOf(plan.toolpath, settings)) writer.move(move);
    at = last(last(last(plan.toolpath.cuts).passes).segments).end;
    return { operation, plan, firstLine, lastLine: writer.lineCount };
  });
  const gcode = writer.end();

  const resolution = budget.measuring / 2;
  const tracer = new Tracer(resolution);
  const planner = new Planner(machine);
  runProgram(gcode, (line, interpreter) => {
    tracer.read(line, interpreter);
    planner.run(line.code, line.actions, undefined);
  });
  const operations = sections.map(({ operation, plan: { toolpath, walls }, firstLine, lastLine }) => {
    const own = tracer.cuts.filter(({ line }) => line >= firstLine && line <= lastLine);
    const { op: side, depth } = operation;
    const radius = side === "on" ? 0 : diameter / 2;
    const passes = toolpath.cuts.flatMap((cut) => cut.passes);
    return {
      ...operation,
      passes: levelsOf(operation).length,
      cuts: toolpath.cuts.length,
      length: sumBy(passes, ({ segments }) => sumBy(segments, (segment) => lengthTo(segment))),
      ...measure(own, { walls, side, radius, depth, tolerance: job.tolerance, resolution }),
    };
  });
  const warnings = [
    ...drawing.warnings,
    ...doubts,
    ...sections.flatMap(({ plan }) => plan.warnings),
    ...operations.flatMap(({ unreached }) => warningsOf(unreached, diameter)),
  ];
  const distinct = [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
  const walls = sections.map(({ plan }) => plan.walls);
  return {
    gcode,
    lines: writer.lineCount,
    seconds: planner.clock,
    tolerance: job.tolerance,
    box,
    drawn: drawing.outlines,
    walls,
    operations,
    warnings: distinct,
  };
}

function planOperation(drawing: Drawing, job: Job, operation: Operation, budget: Budget, from: Point): Plan {
  const options: RegionOptions = { tolerance: budget.fit, polylineTolerance: budget.polylineFit, join: job.join };
  const nothingToCut = (reason: string, warnings: readonly Warning[]): InputError =>
    new InputError([`nothing to cut: ${reason}`, ...warnings.slice(0, 8).map(describeWarning)].join("\n  "));

  if (operation.op === "on") {
    const { fitted, warnings } = fitOutlines(drawing, options);
    if (fitted.length === 0) throw nothingToCut("the drawing has no outlines", [...drawing.warnings, ...warnings]);
    const paths = fitted.map(({ path }) => path);
    const walls = fitted.map(({ outline }) => outline);
    return { toolpath: engrave(paths, operation, from), walls, fitError: errorOf(fitted), warnings };
  }
  const region = toRegion(drawing, options);
  const ends = region.open.map(({ segments }) => `${place(segments[0].start)} to ${place(last(segments).end)}`);
  const skipped = `${count(ends.length, "open path")} skipped, since only "on" cuts those: ${some(ends)}`;
  const warnings = [...region.warnings, ...(ends.length > 0 ? [{ message: skipped }] : [])];
  if (region.loops.length === 0)
    throw nothingToCut("the drawing has no closed outlines", [...drawing.warnings, ...warnings]);
  const { diameter } = job.tool;
  const toolpath = profile(region, operation, diameter / 2, budget.sliver, from);
  if (toolpath.cuts.length === 0)
    throw nothingToCut(`the ${figure(diameter)} mm tool is too big to fit inside any outline`, []);
  return { toolpath, walls: region.walls, fitError: region.error, warnings };
}
