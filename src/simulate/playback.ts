/** Plays a program on the model of the controller, and notes what it says of its tools and stock. */

import type { Progress } from "../core/progress.js";
import { dialectOf } from "../gcode/dialect.js";
import type { Interpreter, Motion, Stop } from "../gcode/interpreter.js";
import { type ProgramLine, runProgram } from "../gcode/program.js";
import { checkLineRange } from "../gcode/range.js";
import { readListedTool, readStockNote, readToolNote } from "../gcode/setup-notes.js";
import { addScaled, type Vec3 } from "../geometry/primitives/vec3.js";
import type { Stock } from "../setup/stock.js";
import type { Machine } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import { FeedMeter, type FeedShares } from "./feed-meter.js";
import { findingsOf } from "./line-checks.js";
import { grblChords, Planner } from "./planner.js";
import type { Problems } from "./problems.js";
import {
  ALOFT,
  ANCHORED,
  BEAM,
  BLIND,
  checkPieces,
  FROM_ALOFT,
  RAPID,
  Recorder,
  SPINNING,
  type Tag,
  type Timeline,
} from "./timeline.js";
import { Tip } from "./tip.js";

/** The start of a move to a machine position in X or Y, from a known height. Which way it goes over the stock is unknown. */
export interface Departure extends Omit<Tag, "datum"> {
  readonly at: Vec3;
}

export interface Playback {
  /** Of the tool's tip, in the work coordinates of the first feed move, which is where the stock must be. */
  readonly timeline: Timeline;
  /** In the timeline's coordinates and order. */
  readonly departures: readonly Departure[];
  /** The tool's length from each of these lines on, which the carriage must travel on top of the tip's height. */
  readonly toolLengths: readonly { readonly line: number; readonly length: number }[];
  readonly seconds: number;
  readonly feed: FeedShares;
  /** In the work coordinates in force at the end. */
  readonly end: Vec3;
  readonly lines: number;
  /** How often it waits for the operator, which takes no time here. */
  readonly pauses: number;
  /** The tools that the program names, by the timeline's numbers. A number with none is a tool that it does not name. */
  readonly tools: readonly (Tool | undefined)[];
  readonly stock: Stock | undefined;
  /** A laser does all of its work. Otherwise single moves may still be a laser's. */
  readonly isLaser: boolean;
  /** How often it stops only because S changes, which in laser mode it would not. */
  readonly powerStops: number;
}

const LINES_BETWEEN_REPORTS = 20_000;
/** No spindle is set to more speeds than this in one program. */
const MAX_SPEED_CHANGES = 50;
/** The timeline has 16 bits for a tool's number, and one number is kept for a laser. */
const MAX_TOOLS = 2 ** 16 - 1;
/** A timeline that grows past this is worth a second reading of the program, to refuse it before it fills the memory. */
const MANY_PIECES = 4e6;

/** A single arc may be thousands of chords. */
function checkArcs(gcode: string, machine: Machine): void {
  let chords = 0;
  const count = ({ actions }: ProgramLine): void => {
    for (const action of actions)
      if (action.kind === "motion" && action.turn) chords += grblChords(action.turn, machine);
    checkPieces(chords);
  };
  runProgram(gcode, count, dialectOf(machine));
}

export function play(gcode: string, machine: Machine, problems: Problems, progress?: Progress): Playback {
  const recorder = new Recorder();
  const meter = new FeedMeter();
  const planner = new Planner<Tag>(machine, (leg) => {
    recorder.leg(leg);
    meter.add(leg);
  });
  const rack = new ToolRack();
  const tip = new Tip();
  const laser = new LaserUse(machine.laser);
  const departures: Departure[] = [];
  const toolLengths: { line: number; length: number }[] = [];
  let stock: Stock | undefined;
  let [lines, pauses, read] = [0, 0, 0];
  let before: Vec3 = [0, 0, 0];
  /** The spindle has run without a break since a cut, so the tool cannot have been changed. */
  let isSameTool = false;
  let isWeighed = false;

  const tagOf = (line: number, flags: number): Tag => ({
    line,
    flags: flags | (machine.wire ? BLIND : tip.isAloft ? BLIND | ALOFT : 0) | (laser.isOn ? BEAM : 0),
    tool: rack.current,
    datum: tip.datum,
  });

  const setOffsets = ({ number, code }: ProgramLine, interpreter: Interpreter): void => {
    const { datum, length, isAloft } = tip;
    tip.setOffsets(code, interpreter);
    if (tip.datum !== datum || tip.isAloft !== isAloft) recorder.place(before, tagOf(number, ANCHORED | BLIND));
    if (tip.length === length || !isSameTool) return;
    const message =
      "G43.1 is taken for a new tool's length, but the spindle has not stopped; with the same tool, the cuts that follow are higher or lower than shown";
    const at = addScaled(before, interpreter.offset, -1);
    problems.add({ line: number, kind: "not-simulated", message, at, dangerous: false });
  };

  const stop = (action: Stop, line: ProgramLine, interpreter: Interpreter): void => {
    const { cause } = action;
    planner.stop(action, laser.isOn);
    if (cause !== "speed" || !laser.isOn) recorder.wait(planner.clock, tagOf(line.number, BLIND));
    if (cause === "speed" && !laser.isOn) laser.powerStops++;
    if (cause === "pause") pauses++;
    if (cause === "pause" || cause === "spindle" || cause === "end") isSameTool = false;
    if (cause === "offset") setOffsets(line, interpreter);
  };

  const move = (motion: Motion, { number, code }: ProgramLine, interpreter: Interpreter): void => {
    const { style, anchored, from } = motion;
    const { modes, speed } = interpreter;
    const { isAloft: wasAloft, datum } = tip;
    tip.move(motion, code, interpreter);
    laser.move(motion, modes.spindle);
    const isSpinning = modes.spindle !== "M5" && speed > 0;
    isSameTool ||= isSpinning && style === "feed";
    const tag = tagOf(
      number,
      (style === "feed" ? 0 : RAPID) |
        (isSpinning ? SPINNING : 0) |
        (style === "probe" || anchored.includes(true) ? ANCHORED | BLIND : 0) |
        (wasAloft && !machine.wire ? FROM_ALOFT : 0),
    );
    // In this model's coordinates the move may have no length, so the timeline cannot be relied on to hold it.
    if ((anchored[0] || anchored[1]) && !wasAloft && !laser.isOn)
      departures.push({ ...tag, at: addScaled(from, datum, -1) });
    planner.move(motion, tag);
    if (style === "probe") planner.stop({ cause: "dwell", seconds: 0 });
  };

  const visit = (line: ProgramLine, interpreter: Interpreter): void => {
    const { number, text, code, actions } = line;
    lines = number;
    if (recorder.count > MANY_PIECES && !isWeighed) {
      checkArcs(gcode, machine);
      isWeighed = true;
    }
    read += text.length + 1;
    if (!line.refusal) checkLineRange(number, code, actions);
    if (number % LINES_BETWEEN_REPORTS === 0) progress?.("Timing", read / gcode.length);
    for (const finding of findingsOf(line))
      problems.add({ line: number, at: addScaled(before, interpreter.offset, -1), ...finding });
    if (code === "") stock = readStockNote(text.trim()) ?? stock;
    else planner.receive(code.length + 1);
    if (code.startsWith("$32=")) laser.isOn = code === "$32=1";
    rack.read(line, interpreter);
    for (const action of actions) {
      if (action.kind === "stop") stop(action, line, interpreter);
      else move(action, line, interpreter);
    }
    if (tip.length !== (toolLengths.at(-1)?.length ?? 0)) toolLengths.push({ line: number, length: tip.length });
    before = interpreter.position;
  };

  const final = runProgram(gcode, visit, dialectOf(machine));
  planner.finish();
  const origin = tip.originFor(final);
  const timeline = recorder.finish(origin);
  if (laser.isImplied) for (let i = 0; i < timeline.flags.length; i++) timeline.flags[i] |= BEAM;
  return {
    timeline,
    departures: laser.isImplied ? [] : departures.map((each) => ({ ...each, at: addScaled(each.at, origin, -1) })),
    toolLengths,
    seconds: planner.clock,
    feed: meter.shares,
    end: addScaled(final.position, final.offset, -1),
    lines,
    pauses,
    tools: rack.tools,
    stock,
    isLaser: laser.doesAll,
    powerStops: laser.powerStops,
  };
}

/** Follows laser mode, and what the moves outside it say of the machine that they are meant for. */
class LaserUse {
  powerStops = 0;
  private burns = false;
  private mills = false;
  private usesM4 = false;
  private movesInZ = false;
  private plungesUnderM3 = false;

  constructor(public isOn: boolean) {}

  /** Though not in laser mode, the program uses M4 and either never moves in Z, or keeps changing S and never plunges as a mill does. */
  get isImplied(): boolean {
    return this.usesM4 && (!this.movesInZ || (this.powerStops > MAX_SPEED_CHANGES && !this.plungesUnderM3));
  }

  get doesAll(): boolean {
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

/** Follows which tool is in the spindle, from comments and T words. */
class ToolRack {
  readonly tools: (Tool | undefined)[] = [undefined];
  private readonly listed = new Map<number, Tool>();
  private wanted: Tool | undefined;

  get current(): number {
    return this.tools.length - 1;
  }

  read({ text, code, actions }: ProgramLine, { modes }: Interpreter): void {
    if (code === "") {
      const [own, listed] = [readToolNote(text.trim()), readListedTool(text.trim())];
      if (own) this.load(own);
      if (listed) this.listed.set(...listed);
      return;
    }
    // Grbl refuses M6 and the T beside it, but a sender or the operator does change the tool.
    if (this.listed.size > 0 && code.includes("T")) this.wanted = this.listed.get(Number(/T(\d+)/.exec(code)?.[1]));
    if (this.wanted && actions.some(({ kind }) => kind === "motion")) {
      this.load({ ...this.wanted, diameter: this.wanted.diameter * (modes.units === "G20" ? 25.4 : 1) });
      this.wanted = undefined;
    }
  }

  private load(tool: Tool): void {
    if (this.tools.length < MAX_TOOLS) this.tools.push(tool);
  }
}
