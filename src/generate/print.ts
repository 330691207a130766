/** Prints one program, and reads each operation's moves back from it. */

import { last, sumBy } from "../core/collections.js";
import { inDisplayUnits } from "../core/display-units.js";
import { formatSize } from "../core/format.js";
import { capitalise } from "../core/text.js";
import { dialectOf } from "../gcode/dialect.js";
import { attributeToProfileCode, post, stockTopOf } from "../gcode/post.js";
import { runProgram } from "../gcode/program.js";
import { stockNotes } from "../gcode/setup-notes.js";
import { expandBox, sizeOf } from "../geometry/primitives/box.js";
import { linkFeedOf, titleOf } from "../job/job.js";
import type { PlannedJob, PlannedOperation } from "../job/planned-operation.js";
import { boxOfWork } from "../setup/setup.js";
import { FeedMeter } from "../simulate/feed-meter.js";
import { Planner } from "../simulate/planner.js";
import { maxCutWidth } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { lengthOfCut } from "../toolpath/toolpath.js";
import { checkCutLength } from "../toolpath/workload.js";
import { checkAirMoves } from "../verify/air-moves.js";
import { ClampGuard } from "../verify/clamps.js";
import type { PrintedOperation } from "../verify/printed-stock.js";
import { cutsOfScans, ScanReader } from "../verify/scan/reader.js";
import { Tracer } from "../verify/trace.js";

/** Two moves through one point may be printed this many units of the last digit apart, if one of them is an arc. */
const ROUNDING_DIGITS = 3;

/** Throws an `UnsafeError` if a move is unsafe whatever the drawing, as one into a clamp is. */
export function print(planned: PlannedJob, operations: readonly PlannedOperation[]) {
  const { machine, setup, budget } = planned;
  const lengths = operations.map(({ toolpath }) => sumBy(toolpath.cuts, lengthOfCut));
  checkCutLength(sumBy(lengths, Number));
  const header = inDisplayUnits("mm", () => headerOf(planned));
  const posted = post(operations, header, planned);
  const { gcode, lines, ranges } = posted;
  const guard = setup.clamps.length > 0 ? new ClampGuard(setup.clamps, operations, ranges, machine.laser) : undefined;
  const { cuts, airMoves, scanned, seconds, feed } = readBack(posted, operations, planned, guard);
  const inOperation = <T extends { line: number }>(moves: readonly T[], i: number): T[] =>
    moves.filter(({ line }) => line >= ranges[i][0] && line <= ranges[i][1]);
  const printed = operations.map(
    (each, i): PrintedOperation => ({
      ...each,
      cuts: scanned[i] ? cutsOfScans(scanned[i].scans) : inOperation(cuts, i),
      scanned: scanned[i],
    }),
  );
  checkAirMoves(
    printed.map((each, i) => ({ ...each, airMoves: inOperation(airMoves, i) })),
    budget.measuring + ROUNDING_DIGITS * budget.digit,
  );
  return { gcode, lines, seconds, feed, lengths, printed, diagnostics: guard?.diagnostics ?? [] };
}

/** Runs the printed program through the interpreter, for its cuts and for its time on the machine. */
function readBack(
  { gcode, ranges, links }: ReturnType<typeof post>,
  printed: readonly PlannedOperation[],
  planned: PlannedJob,
  guard: ClampGuard | undefined,
) {
  const { job, machine, budget, operations } = planned;
  const tracer = new Tracer(budget.measuring / 2, machine.laser, stockTopOf(planned), guard, links);
  const linkFeed = linkFeedOf(job, machine);
  const cutsSlower = operations.every(({ operation }) => operation.feed < linkFeed);
  const meter = new FeedMeter(cutsSlower && !machine.laser ? linkFeed : Infinity);
  const scanners = printed.map(({ definition }) => (definition.isScanned ? scanReaderFor(machine, guard) : undefined));
  const planner = new Planner<ScanTag | undefined>(machine, (block) => {
    meter.add(block, block.tag?.isIdle);
    block.tag?.meter.add(block, block.tag.isIdle);
  });
  let current = 0;
  const hasProfileCode = machine.startCode.length + machine.endCode.length > 0;
  const isInOperation = (line: number): boolean => line >= ranges[0][0] && line <= last(ranges)[1];
  runProgram(
    gcode,
    (line, interpreter) => {
      while (line.number > ranges[current]?.[1]) current++;
      const scanner = line.number >= ranges[current]?.[0] && !line.refusal ? scanners[current] : undefined;
      if (scanner) {
        const burns = scanner.reader.read(line, interpreter);
        planner.run(line.code, line.actions, burns ? scanner.burning : scanner.idle);
        return;
      }
      if (hasProfileCode)
        attributeToProfileCode(line, machine, () => tracer.read(line, interpreter, isInOperation(line.number)));
      else tracer.read(line, interpreter);
      planner.run(line.code, line.actions, undefined);
    },
    dialectOf(machine),
  );
  const scanned = scanners.map((each) => each && { scans: each.reader.finish(), feed: each.burning.meter.shares });
  return { cuts: tracer.cuts, airMoves: tracer.airMoves, scanned, seconds: planner.clock, feed: meter.shares };
}

/** What the planner's blocks carry in a scan: its operation's own meter, and whether the beam is off. */
interface ScanTag {
  readonly meter: FeedMeter;
  readonly isIdle: boolean;
}

function scanReaderFor(machine: Machine, guard: ClampGuard | undefined) {
  const meter = new FeedMeter();
  return { reader: new ScanReader(machine, guard), burning: { meter, isIdle: false }, idle: { meter, isIdle: true } };
}

/** If the job gives no stock, this many millimetres of it are taken to lie beyond the cuts. */
const STOCK_MARGIN = 5;

/** The comments at the head of the program. */
function headerOf(planned: PlannedJob): string[] {
  const { job, setup, operations } = planned;
  const { clamps, dowels, flip, stock } = setup;
  const [work, top] = [boxOfWork(setup), stockTopOf(planned)];
  const overhangs = operations.map(
    ({ plan, tool, operation }) => plan.overhang ?? maxCutWidth(tool, operation.depth - operation.startDepth) / 2,
  );
  const box = stock.box ?? expandBox(work, Math.max(...overhangs) + STOCK_MARGIN);
  const which = [...(setup.sheets > 1 ? [`Sheet ${setup.sheet}`] : []), ...(flip ? [`${setup.side} side up`] : [])];
  return [
    `hodocam: ${titleOf(job)}`,
    ...(which.length > 0 ? [capitalise(which.join(", "))] : []),
    `${setup.parts.length > 0 ? "Drawing" : "Area"} ${formatSize(sizeOf(work))}, origin ${setup.origin}, Z0 ${top > 0 ? "at the bed" : "on top"}`,
    ...stockNotes({ box, top, thickness: stock.thickness, clamps, dowels, flip }),
  ];
}
