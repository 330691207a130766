/** Runs a program on the model of the controller, and collects what the program says about its tools and stock. */

import { MM_PER_INCH } from "../core/display-units.js";
import type { Progress } from "../core/progress.js";
import { dialectOf } from "../gcode/dialect.js";
import type { Interpreter, Motion, Stop } from "../gcode/interpreter.js";
import { type ProgramLine, runProgram } from "../gcode/program.js";
import { checkLineRange } from "../gcode/range.js";
import { readListedTool, readToolNote, StockNoteReader } from "../gcode/setup-notes.js";
import { addScaled, type Vec3 } from "../geometry/primitives/vec3.js";
import type { Stock } from "../setup/stock.js";
import { fullPowerOf, type Machine } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import { FeedMeter, type FeedShares } from "./feed-meter.js";
import { findLineProblems } from "./line-checks.js";
import { grblChordCount, Planner } from "./planner.js";
import type { ProblemList } from "./problems.js";
import {
  checkSegmentCount,
  DYNAMIC_POWER,
  FROM_UNKNOWN_Z,
  LASER,
  MACHINE_DEPENDENT,
  type MoveInfo,
  NO_CUT,
  RAPID,
  SPINDLE_ON,
  type Timeline,
  TimelineRecorder,
  TO_UNKNOWN_Z,
} from "./timeline.js";
import { TipTracker } from "./tip-tracker.js";

/**
 * The start of a move, from a known height, to a position in machine coordinates in X or Y. The simulator cannot know
 * in which direction such a move crosses the stock.
 */
export interface MachineMove extends Omit<MoveInfo, "machineOffset" | "power"> {
  readonly at: Vec3;
}

export interface Playback {
  /** The path of the tool's tip, in the work coordinates of the first feed move, since the stock must lie there. */
  readonly timeline: Timeline;
  /** These are in the timeline's coordinates, and in program order. */
  readonly machineMoves: readonly MachineMove[];
  /** The tool length in force from each of these lines on. The carriage's height is the tip's plus this length. */
  readonly toolLengths: readonly { readonly line: number; readonly length: number }[];
  readonly seconds: number;
  readonly feed: FeedShares;
  /** The last position, in the work coordinates that are in force at the end. */
  readonly end: Vec3;
  readonly lines: number;
  /** The number of pauses for the operator. They add no time to the simulation. */
  readonly pauses: number;
  /** The tools, indexed by the values in `timeline.tool`. An entry is undefined if the program does not name it. */
  readonly tools: readonly (Tool | undefined)[];
  /** As much as the program's comments say about the stock. */
  readonly stock: Partial<Stock>;
  /** True if a laser does all the work. Even if this is false, individual moves may have the `LASER` flag. */
  readonly isLaser: boolean;
  /** The number of stops caused only by a change of S. In laser mode the machine would not make them. */
  readonly powerStops: number;
}

const LINES_BETWEEN_REPORTS = 20_000;
/** A program that changes S more often than this is assumed to be setting a laser's power, not a spindle's speed. */
const MAX_SPEED_CHANGES = 50;
/** The timeline stores a tool's index in 16 bits, and one index is reserved for a laser. */
const MAX_TOOLS = 2 ** 16 - 1;
/**
 * Once the timeline has this many vertices, the program is read a second time to count the chords of its arcs. A
 * program with too many is then refused before it fills the memory.
 */
const ARC_CHECK_THRESHOLD = 4e6;

/** Refuses a program whose arcs have too many chords in total. A single arc may have thousands. */
function checkChordCount(gcode: string, machine: Machine): void {
  let chords = 0;
  const count = ({ actions }: ProgramLine): void => {
    for (const action of actions)
      if (action.kind === "motion" && action.turn) chords += grblChordCount(action.turn, machine);
    checkSegmentCount(chords);
  };
  runProgram(gcode, count, dialectOf(machine));
}

export function playProgram(gcode: string, machine: Machine, problems: ProblemList, progress?: Progress): Playback {
  const recorder = new TimelineRecorder();
  const meter = new FeedMeter();
  const planner = new Planner<MoveInfo>(machine, (block) => {
    recorder.addBlock(block);
    meter.add(block, (block.tag.flags & (LASER | SPINDLE_ON)) === LASER);
  });
  const toolTracker = new ToolTracker();
  const tip = new TipTracker();
  const laser = new LaserTracker(machine.laser);
  const machineMoves: MachineMove[] = [];
  const toolLengths: { line: number; length: number }[] = [];
  const stockNotes = new StockNoteReader();
  let [lines, pauses, charactersRead] = [0, 0, 0];
  let lastPosition: Vec3 = [0, 0, 0];
  /** True if the spindle has not stopped since the last cut, so that the tool cannot have been changed. */
  let isSameTool = false;
  let hasCheckedArcs = false;

  const moveInfo = (line: number, flags: number, power = 0): MoveInfo => ({
    line,
    power,
    flags: flags | (machine.wire ? NO_CUT : tip.isZUnknown ? NO_CUT | TO_UNKNOWN_Z : 0) | (laser.isOn ? LASER : 0),
    tool: toolTracker.current,
    machineOffset: tip.machineOffset,
  });

  const powerOf = ({ speed }: Interpreter): number => Math.min(1, speed / fullPowerOf(machine));

  const setOffsets = ({ number, code }: ProgramLine, interpreter: Interpreter): void => {
    const { machineOffset, length, isZUnknown } = tip;
    tip.setOffsets(code, interpreter);
    if (tip.machineOffset !== machineOffset || tip.isZUnknown !== isZUnknown)
      recorder.addJump(lastPosition, moveInfo(number, MACHINE_DEPENDENT | NO_CUT));
    if (tip.length === length || !isSameTool) return;
    const message =
      "the simulator assumes that G43.1 gives a new tool's length, but the spindle has not stopped; if the tool is the same, the cuts that follow are higher or lower than shown";
    const at = addScaled(lastPosition, interpreter.offset, -1);
    problems.add({ line: number, kind: "not-simulated", message, at, dangerous: false });
  };

  const stop = (action: Stop, line: ProgramLine, interpreter: Interpreter): void => {
    const { cause } = action;
    planner.stop(action, laser.isOn);
    // Under M3 a beam stays on during a dwell, unless the motion mode is G0.
    const { spindle, motion } = interpreter.modes;
    const power = cause === "dwell" && spindle === "M3" && motion !== "G0" ? powerOf(interpreter) : 0;
    if (cause !== "speed" || !laser.isOn) recorder.addWait(planner.clock, moveInfo(line.number, NO_CUT, power));
    if (cause === "speed" && !laser.isOn) laser.powerStops++;
    if (cause === "pause") pauses++;
    if (cause === "pause" || cause === "spindle" || cause === "end") isSameTool = false;
    if (cause === "offset") setOffsets(line, interpreter);
  };

  const move = (motion: Motion, { number, code }: ProgramLine, interpreter: Interpreter): void => {
    const { style, anchored, from } = motion;
    const { modes, speed } = interpreter;
    const { isZUnknown: wasZUnknown, machineOffset } = tip;
    tip.move(motion, code, interpreter);
    laser.move(motion, modes.spindle);
    const isSpindleOn = modes.spindle !== "M5" && speed > 0;
    isSameTool ||= isSpindleOn && style === "feed";
    const info = moveInfo(
      number,
      (style === "feed" ? 0 : RAPID) |
        (isSpindleOn ? SPINDLE_ON : 0) |
        (style === "probe" || anchored.includes(true) ? MACHINE_DEPENDENT | NO_CUT : 0) |
        (wasZUnknown && !machine.wire ? FROM_UNKNOWN_Z : 0) |
        (modes.spindle === "M4" ? DYNAMIC_POWER : 0),
      isSpindleOn && style === "feed" ? powerOf(interpreter) : 0,
    );
    // The move may have zero length in the model's coordinates, so the timeline may not contain it.
    if ((anchored[0] || anchored[1]) && !wasZUnknown && !laser.isOn)
      machineMoves.push({ ...info, at: addScaled(from, machineOffset, -1) });
    planner.move(motion, info);
    if (style === "probe") planner.stop({ cause: "dwell", seconds: 0 });
  };

  const visit = (line: ProgramLine, interpreter: Interpreter): void => {
    const { number, text, code, actions } = line;
    lines = number;
    if (recorder.vertexCount > ARC_CHECK_THRESHOLD && !hasCheckedArcs) {
      checkChordCount(gcode, machine);
      hasCheckedArcs = true;
    }
    charactersRead += text.length + 1;
    if (!line.refusal) checkLineRange(number, code, actions);
    if (number % LINES_BETWEEN_REPORTS === 0) progress?.("Timing", charactersRead / gcode.length);
    for (const problem of findLineProblems(line))
      problems.add({ line: number, at: addScaled(lastPosition, interpreter.offset, -1), ...problem });
    if (code === "") stockNotes.read(text.trim());
    else planner.receive(code.length + 1);
    if (code.startsWith("$32=")) laser.isOn = code === "$32=1";
    toolTracker.read(line, interpreter);
    for (const action of actions) {
      if (action.kind === "stop") stop(action, line, interpreter);
      else move(action, line, interpreter);
    }
    if (tip.length !== (toolLengths.at(-1)?.length ?? 0)) toolLengths.push({ line: number, length: tip.length });
    lastPosition = interpreter.position;
  };

  const finalState = runProgram(gcode, visit, dialectOf(machine));
  planner.finish();
  const origin = tip.originFor(finalState);
  const timeline = recorder.finish(origin);
  const { flags, power } = timeline;
  const implied = laser.isImplied ? LASER : 0;
  for (let i = 0; i < flags.length; i++) {
    flags[i] |= implied;
    if (!(flags[i] & LASER)) power[i] = 0;
  }
  return {
    timeline,
    machineMoves: laser.isImplied ? [] : machineMoves.map((each) => ({ ...each, at: addScaled(each.at, origin, -1) })),
    toolLengths,
    seconds: planner.clock,
    feed: meter.shares,
    end: addScaled(finalState.position, finalState.offset, -1),
    lines,
    pauses,
    tools: toolTracker.tools,
    stock: stockNotes.stock,
    isLaser: laser.isLaserOnly,
    powerStops: laser.powerStops,
  };
}

/** Tracks laser mode, and infers from the moves made outside it whether the program is meant for a laser. */
class LaserTracker {
  powerStops = 0;
  private burns = false;
  private mills = false;
  private usesM4 = false;
  private movesInZ = false;
  private plungesUnderM3 = false;

  constructor(public isOn: boolean) {}

  /**
   * True if the program looks like a laser's although laser mode is off. It must use M4, and must either never move in
   * Z, or change S many times without ever plunging under M3 as a mill does.
   */
  get isImplied(): boolean {
    return this.usesM4 && (!this.movesInZ || (this.powerStops > MAX_SPEED_CHANGES && !this.plungesUnderM3));
  }

  get isLaserOnly(): boolean {
    return this.isImplied || (!this.mills && (this.burns || this.isOn));
  }

  move({ style, from, to }: Motion, spindle: string): void {
    this.movesInZ ||= from[2] !== to[2];
    if (this.isOn) {
      this.burns ||= style === "feed";
      return;
    }
    this.mills ||= style === "feed";
    this.usesM4 ||= spindle === "M4";
    this.plungesUnderM3 ||= spindle === "M3" && style === "feed" && to[2] < from[2];
  }
}

/** Tracks which tool is in the spindle, from comments and T words. */
class ToolTracker {
  readonly tools: (Tool | undefined)[] = [undefined];
  private readonly listed = new Map<number, Tool>();
  private pending: Tool | undefined;

  get current(): number {
    return this.tools.length - 1;
  }

  read({ text, code, actions }: ProgramLine, { modes }: Interpreter): void {
    if (code === "") {
      const [noted, listed] = [readToolNote(text.trim(), this.tools.at(-1)), readListedTool(text.trim())];
      if (noted) this.load(noted);
      if (listed) this.listed.set(...listed);
      return;
    }
    // Grbl refuses a line with M6, including its T word, but the sender or the operator still changes the tool.
    if (this.listed.size > 0 && code.includes("T")) this.pending = this.listed.get(Number(/T(\d+)/.exec(code)?.[1]));
    // A program with one tool often leaves its T word out.
    if (this.listed.size === 1 && this.tools.length === 1) this.pending ??= [...this.listed.values()][0];
    if (this.pending && actions.some(({ kind }) => kind === "motion")) {
      const [{ diameter, cornerRadius }, unit] = [this.pending, modes.units === "G20" ? MM_PER_INCH : 1];
      this.load({
        ...this.pending,
        diameter: diameter * unit,
        ...(cornerRadius && { cornerRadius: cornerRadius * unit }),
      });
      this.pending = undefined;
    }
  }

  private load(tool: Tool): void {
    if (this.tools.length < MAX_TOOLS) this.tools.push(tool);
  }
}
