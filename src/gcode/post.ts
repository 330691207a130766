/** A whole program for one machine: its start, its tool changes, its operations and its end. */
import type { Budget } from "../job/budget.js";
import type { Job, Operation, Tool } from "../job/job.js";
import type { Machine } from "../job/machine.js";
import { movesOf } from "../motion/moves.js";
import type { Plan } from "../operations/plan.js";
import { figure } from "../words.js";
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

/** Also returns the first and last line of each section's moves. */
export function post(
  sections: readonly Section[],
  notes: readonly string[],
  job: Job,
  machine: Machine,
  budget: Budget,
): { gcode: string; lines: number; ranges: [number, number][] } {
  const { laser, spinUp, maxFeed } = machine;
  const writer = new Writer({ decimals: budget.decimals, unit: outputUnitOf(job, machine), isLaser: laser });
  for (const note of notes) writer.comment(note);
  let loaded: number | undefined;
  let spindle: string | undefined;

  const ranges = sections.map(({ title, operation, tool, plan }): [number, number] => {
    if (tool.number !== loaded) {
      if (loaded !== undefined) writer.command("M5");
      writer.comment(toolNote(tool));
      if (loaded === undefined) writer.command(...machine.startCode);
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
    const wanted = laser
      ? `M4 S${figure((operation.power / 100) * (machine.maxRpm ?? FULL_POWER), 1)}`
      : `M3 S${figure(operation.rpm, 0)}`;
    if (wanted !== spindle) writer.command(wanted, ...(spinUp > 0 && !laser ? [`G4 P${figure(spinUp)}`] : []));
    spindle = wanted;
    const first = writer.lineCount + 1;
    writer.tolerance = budget.chords(plan.fitError);
    const settings = {
      ...operation,
      maxFeed: Math.min(maxFeed.x, maxFeed.y),
      safeZ: job.safeZ,
      tolerance: writer.tolerance,
      arcs: job.arcs ?? machine.arcs,
    };
    for (const move of movesOf(plan, settings)) writer.move(move);
    return [first, writer.lineCount];
  });
  writer.command("M5", ...machine.endCode, "M2");
  return { gcode: writer.text, lines: writer.lineCount, ranges };
}

/** Grbl's own $30. */
const FULL_POWER = 1000;
