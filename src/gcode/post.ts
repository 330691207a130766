/** A whole program for one machine: its start, its tool changes, its operations and its end. */

import { MM_PER_INCH } from "../core/display-units.js";
import { InputError, UnsafeError } from "../core/errors.js";
import { formatNumber, quote } from "../core/format.js";
import { describeSelection } from "../drawing/select.js";
import { boxOf, expandBox, unionOf } from "../geometry/primitives/box.js";
import { ORIGIN, type Point } from "../geometry/primitives/point.js";
import type { Job } from "../job/job.js";
import { linkFeedOf } from "../job/job.js";
import type { Operation } from "../job/operation.js";
import type { PlannedJob, PlannedOperation } from "../job/planned-operation.js";
import { ClearedSpace } from "../motion/cleared-space.js";
import { type MachineMove, toMachineMoves } from "../motion/moves.js";
import { takeShortcuts } from "../motion/shortcuts.js";
import { boxOfWork } from "../setup/setup.js";
import { cutterFor } from "../tooling/cutter.js";
import { fullPowerOf, type Machine, powerWord } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import { type LinkSettings, linkCuts } from "../toolpath/linking.js";
import { positionAfter } from "../toolpath/toolpath.js";
import { Travel } from "../toolpath/travel.js";
import { checkMoves } from "../toolpath/workload.js";
import type { ProgramLine } from "./program.js";
import { checkLineRange } from "./range.js";
import { toolNotes } from "./setup-notes.js";
import { Writer } from "./writer.js";

export const outputUnitOf = (job: Job, machine: Machine): number =>
  (job.outputUnits ?? machine.units) === "in" ? MM_PER_INCH : 1;

/** The height of the stock's top in the program. It is a whole number of printed digits, so that no depth is rounded twice. */
export function stockTopOf({ job, machine, setup, budget: { digit } }: PlannedJob): number {
  return job.zZero === "bed" && !machine.laser ? Math.round((setup.stock.thickness ?? 0) / digit) * digit : 0;
}

export const changesTools = (operations: readonly PlannedOperation[]): boolean =>
  operations.some(({ tool }) => tool.number !== operations[0].tool.number);

/** The profile's own code is written in the profile's units, whatever this job or the last one chose. */
export const profileCode = (lines: readonly string[], { units }: Machine): string[] =>
  lines.length > 0 ? [units === "in" ? "G20" : "G21", ...lines] : [];

/** Runs `verify` on a line. If the line comes from the machine's profile, a fault in it becomes an input error. */
export function attributeToProfileCode(
  { number, text, code, actions }: ProgramLine,
  machine: Machine,
  verify: () => void,
): void {
  const isProfileCode = machine.startCode.includes(text) || machine.endCode.includes(text);
  try {
    if (isProfileCode) checkLineRange(number, code, actions);
    verify();
  } catch (error) {
    if (!isProfileCode || !(error instanceof UnsafeError || error instanceof InputError)) throw error;
    throw new InputError(`${quote(text)}, in the start or end code of ${machine.name}: ${error.message}`);
  }
}

/** Returns the program, the first and last line of each operation's moves, and the lines that stay down between two cuts. */
export function post(
  operations: readonly PlannedOperation[],
  notes: readonly string[],
  side: PlannedJob,
): { gcode: string; lines: number; ranges: [number, number][]; links: Set<number> } {
  const { job, machine, budget } = side;
  const { laser, spinUp } = machine;
  const writer = new Writer({
    decimals: budget.decimals,
    unit: outputUnitOf(job, machine),
    isLaser: laser,
    top: stockTopOf(side),
    powerWord: (percent) => powerWord(percent, machine),
    fullPower: fullPowerOf(machine),
  });
  for (const note of notes) writer.comment(note);
  let loaded: number | undefined;
  let spindle: string | undefined;
  let position: Point | undefined;
  // A program counts only on what it has cleared itself, so that a file for one tool is safe alone.
  const space = new ClearedSpace();
  const links = new Set<number>();
  const write = (move: MachineMove, isLink?: boolean): void => {
    const before = writer.lineCount;
    writer.move(move);
    if (isLink && writer.lineCount > before) links.add(writer.lineCount);
  };

  const ranges = operations.map((planned, i): [number, number] => {
    const { operation, tool, toolpath } = planned;
    const travel = travelFor(tool, side);
    if (tool.number !== loaded) {
      if (loaded !== undefined) writer.command("M5");
      for (const note of toolNotes(tool)) writer.comment(note);
      if (loaded === undefined) writer.command(...profileCode(machine.startCode, machine));
      if (changesTools(operations) && !laser && machine.toolChange === "m6") {
        writer.command(`T${tool.number} M6`, ...(machine.controller === "linuxcnc" ? [`G43 H${tool.number}`] : []));
      } else if (loaded !== undefined && !laser) {
        writer.comment(
          `Change to tool ${tool.number}, set Z zero for it${stockTopOf(side) > 0 ? " on the bed" : ""}, and resume`,
        );
        writer.command("M0");
      }
      writer.setModes();
      writer.move({ kind: "rapid", z: laser ? job.safeZ : travel.clearZ });
      // A laser cannot rise over a clamp, so its way must start somewhere. It stays where it is, at first on X0 Y0.
      [loaded, spindle, position] = [tool.number, undefined, laser ? (position ?? ORIGIN) : undefined];
    }
    writer.comment(headingOf(operation, laser));
    // Under M3 the beam is on even at rest, so there, as in a scan, the power comes with the moves.
    const isConstant = machine.dynamicPower === false;
    const power = isConstant || planned.definition.isScanned ? 0 : operation.power;
    const wanted = laser
      ? `${isConstant ? "M3" : "M4"} ${powerWord(power, machine)}`
      : `M3 S${formatNumber(operation.rpm, 0)}`;
    if (wanted !== spindle) writer.command(wanted, ...(spinUp > 0 && !laser ? [`G4 P${formatNumber(spinUp)}`] : []));
    if (laser) writer.usePower(operation.power, wanted === spindle ? undefined : power);
    spindle = wanted;
    const first = writer.lineCount + 1;
    // The operator, or the machine's end code, may move the tool anywhere once it has finished.
    const endZ = laser || operations[i + 1]?.tool.number === tool.number ? job.safeZ : travel.clearZ;
    const moves = movesOf(writer, planned, side, { travel, from: position, endZ });
    if (laser) for (const move of moves) write(move);
    else takeShortcuts(moves, { space, machine, travel, ...shortcutsFor(planned, side) }, write);
    position = positionAfter(toolpath.cuts, ORIGIN);
    checkMoves(writer.lineCount);
    return [first, writer.lineCount];
  });
  writer.command("M5", ...profileCode(machine.endCode, machine), "M2");
  return { gcode: writer.text, lines: writer.lineCount, ranges, links };
}

function travelFor(tool: Tool, { job, machine, setup }: PlannedJob): Travel {
  const { safeZ, retractZ = safeZ } = job;
  const { laser, maxFeed } = machine;
  const area = unionOf([boxOfWork(setup), setup.stock.box ?? boxOfWork(setup)]);
  const climbCost = laser ? Infinity : Math.min(maxFeed.x, maxFeed.y) / maxFeed.z;
  const pins = (setup.flip?.isSecond ? setup.dowels : []).map(({ centre, diameter }) =>
    expandBox(boxOf([centre]), diameter / 2),
  );
  return new Travel({ safeZ, retractZ, clamps: setup.clamps, pins, tool, area, climbCost });
}

/** A drill that is not given as a V is taken to leave a cone of this many degrees. Twist drills are blunter. */
const DRILL_POINT_ANGLE = 90;

/** The tool stays down between cuts only in a job that lets it travel below the safe height. */
function shortcutsFor(planned: PlannedOperation, { job, machine, setup }: PlannedJob) {
  const { tool, definition, operation, isThrough, mayGoThrough, thickness = Infinity } = planned;
  const { frees, isDrilling } = definition;
  const mayFree = frees === "islands" ? mayGoThrough : frees !== undefined && isThrough !== false;
  const hasPoint = isDrilling && tool.shape !== "v";
  return {
    cutter: cutterFor(tool),
    leaves: cutterFor(hasPoint ? { ...tool, shape: "v", angle: DRILL_POINT_ANGLE, tipWidth: 0 } : tool),
    linkFeed: (job.retractZ ?? job.linkFeed) === undefined ? undefined : linkFeedOf(job, machine),
    freeingZ: mayFree && !setup.stock.isHeldAllOver ? job.tolerance - Math.min(operation.depth, thickness) : -Infinity,
  };
}

function headingOf({ number, op, power, depth, select, isDowels }: Operation, isLaser: boolean): string {
  const how = isLaser ? `${formatNumber(power)} percent` : `${formatNumber(depth)} mm deep`;
  return `Operation ${number}: ${isDowels ? "dowel holes" : op}, ${how} ${describeSelection(select)}`.trim();
}

/** Printing may move a fitted arc by this many units of the last printed digit. */
const ARC_PRINTING_DIGITS = 1.5;

/** Links an operation's cuts and turns them into machine moves. It tells the writer how far it may change their arcs. */
function movesOf(
  writer: Writer,
  { operation, plan, toolpath }: PlannedOperation,
  { job, machine, budget }: PlannedJob,
  links: Pick<LinkSettings, "travel" | "from" | "endZ">,
): MachineMove[] {
  const arcs = job.arcs ?? machine.arcs;
  const fitsArcs = operation.motion === "arcs";
  if (fitsArcs && !arcs)
    throw new InputError(
      `the motion is arcs, but ${job.arcs === false ? "the job" : machine.name} has arcs turned off`,
    );
  const chords = budget.chords(plan.fitError);
  // A fitted arc has used most of the tolerance, so it has less to spare for being printed.
  writer.tolerance = fitsArcs ? Math.min(ARC_PRINTING_DIGITS * budget.digit, chords / 2) : chords;
  const tolerance = fitsArcs ? chords - Math.max(0, writer.tolerance - Math.SQRT1_2 * budget.digit) : chords;
  const lowerFeed = Math.max(operation.plunge, Math.min(operation.feed, machine.maxFeed.z));
  const linked = linkCuts(toolpath.cuts, { ...links, lowerFeed, isLaser: machine.laser });
  return toMachineMoves(linked, toolpath, { ...operation, machine, tolerance, arcs });
}
