/** A whole program for one machine: its start, its tool changes, its operations and its end. */
import { InputError, UnsafeError } from "../core/errors.js";
import { formatNumber, quote } from "../core/format.js";
import type { Job } from "../job/job.js";
import type { Operation } from "../job/operation.js";
import { movesOf } from "../motion/moves.js";
import type { Plan } from "../operations/plan.js";
import { type Machine, powerWord } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import { checkMoves } from "../toolpath/workload.js";
import type { ProgramLine } from "./program.js";
import { checkLineRange } from "./range.js";
import { toolNote } from "./setup-notes.js";
import { Writer } from "./writer.js";

export interface Section {
  readonly title: string;
  readonly operation: Operation;
  readonly tool: Tool & { readonly number: number };
  readonly plan: Plan;
}

export const outputUnitOf = (job: Job, machine: Machine): number =>
  (job.outputUnits ?? machine.units) === "in" ? 25.4 : 1;

export const changesTools = (sections: readonly Section[]): boolean =>
  sections.some(({ tool }) => tool.number !== sections[0].tool.number);

/** The profile's own code is written in the profile's units, whatever this job or the last one chose. */
export const profileCode = (lines: readonly string[], { units }: Machine): string[] =>
  lines.length > 0 ? [units === "in" ? "G20" : "G21", ...lines] : [];

/** Runs `verify` on a line. A fault in it is the user's to mend, if the line comes from the machine's profile. */
export function attributeToProfileCode(
  { number, text, code, actions }: ProgramLine,
  machine: Machine,
  verify: () => void,
): void {
  const isOwn = machine.startCode.includes(text) || machine.endCode.includes(text);
  try {
    if (isOwn) checkLineRange(number, code, actions);
    verify();
  } catch (error) {
    if (!isOwn || !(error instanceof UnsafeError || error instanceof InputError)) throw error;
    throw new InputError(`${quote(text)}, in the start or end code of ${machine.name}: ${error.message}`);
  }
}

/** Also returns the first and last line of each section's moves. */
export function post(
  sections: readonly Section[],
  notes: readonly string[],
  job: Job,
  machine: Machine,
  budget: ToleranceBudget,
): { gcode: string; lines: number; ranges: [number, number][] } {
  const { laser, spinUp } = machine;
  const writer = new Writer({ decimals: budget.decimals, unit: outputUnitOf(job, machine), isLaser: laser });
  for (const note of notes) writer.comment(note);
  let loaded: number | undefined;
  let spindle: string | undefined;

  const ranges = sections.map(({ title, operation, tool, plan }): [number, number] => {
    if (tool.number !== loaded) {
      if (loaded !== undefined) writer.command("M5");
      writer.comment(toolNote(tool));
      if (loaded === undefined) writer.command(...profileCode(machine.startCode, machine));
      if (changesTools(sections) && !laser && machine.toolChange === "m6") {
        writer.command(`T${tool.number} M6`, ...(machine.controller === "linuxcnc" ? [`G43 H${tool.number}`] : []));
      } else if (loaded !== undefined && !laser) {
        writer.comment(`Change to tool ${tool.number}, set Z zero for it, and resume`);
        writer.command("M0");
      }
      writer.setModes();
      writer.move({ kind: "rapid", z: job.safeZ });
      [loaded, spindle] = [tool.number, undefined];
    }
    writer.comment(title);
    const wanted = laser ? `M4 ${powerWord(operation.power, machine)}` : `M3 S${formatNumber(operation.rpm, 0)}`;
    if (wanted !== spindle) writer.command(wanted, ...(spinUp > 0 && !laser ? [`G4 P${formatNumber(spinUp)}`] : []));
    spindle = wanted;
    const first = writer.lineCount + 1;
    const arcs = job.arcs ?? machine.arcs;
    if (operation.motion === "arcs" && !arcs)
      throw new InputError(
        `the motion is arcs, but ${job.arcs === false ? "the job" : machine.name} has arcs turned off`,
      );
    const chords = budget.chords(plan.fitError);
    // A fitted arc has used most of the tolerance, so it has less to spare for being printed.
    writer.tolerance = operation.motion === "arcs" ? Math.min(ARC_PRINTING * budget.digit, chords / 2) : chords;
    const tolerance =
      operation.motion === "arcs" ? chords - Math.max(0, writer.tolerance - Math.SQRT1_2 * budget.digit) : chords;
    const settings = { ...operation, machine, safeZ: job.safeZ, tolerance, arcs };
    for (const move of movesOf(plan, settings)) writer.move(move);
    checkMoves(writer.lineCount);
    return [first, writer.lineCount];
  });
  writer.command("M5", ...profileCode(machine.endCode, machine), "M2");
  return { gcode: writer.text, lines: writer.lineCount, ranges };
}

/** In units of the last printed digit. */
const ARC_PRINTING = 1.5;
