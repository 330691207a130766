/** Plays a program on the model of the controller, and notes what it says of its tools and stock. */
import { dialectOf } from "../gcode/dialect.js";
import type { Interpreter, Motion } from "../gcode/interpreter.js";
import { type ProgramLine, runProgram } from "../gcode/program.js";
import { readListedTool, readStockNote, readToolNote, type Stock } from "../gcode/setup-notes.js";
import { mix, type Triple } from "../geometry/triple.js";
import type { Tool } from "../job/job.js";
import type { Machine } from "../job/machine.js";
import { findingsOf } from "./line-checks.js";
import { Planner } from "./planner.js";
import type { Problems } from "./problems.js";
import { ALOFT, ANCHORED, BLIND, FROM_ALOFT, RAPID, Recorder, SPINNING, type Tag, type Timeline } from "./timeline.js";

/** Told now and then how far a long task has got, as a share from 0 to 1. */
export type Progress = (task: string, share: number) => void;

export interface Playback {
  /** In the work coordinates of the first feed move, which is where the stock must be. */
  readonly timeline: Timeline;
  readonly seconds: number;
  /** In the work coordinates in force at the end. */
  readonly end: Triple;
  readonly lines: number;
  /** How often it waits for the operator, which takes no time here. */
  readonly pauses: number;
  /** The tools that the program names, by the timeline's numbers. A number with none is a tool that it does not name. */
  readonly tools: readonly (Tool | undefined)[];
  readonly stock: Stock | undefined;
  /** It is meant for a laser: by the machine's setting, or since it uses M4 and either never moves in Z or keeps changing S. */
  readonly isLaser: boolean;
  /** How often it stops only because S changes, which in laser mode it would not. */
  readonly powerStops: number;
}

const LINES_BETWEEN_REPORTS = 20_000;
/** No spindle is set to more speeds than this in one program. */
const MOST_SPEED_CHANGES = 50;
const MOST_TOOLS = 2 ** 16;

export function play(gcode: string, machine: Machine, problems: Problems, progress?: Progress): Playback {
  const recorder = new Recorder();
  const planner = new Planner<Tag>(machine, (leg) => recorder.leg(leg));
  const rack = new ToolRack();
  let stock: Stock | undefined;
  let origin: Triple | undefined;
  let [lines, pauses, powerStops, read] = [0, 0, 0, 0];
  let [isLaserMode, usesM4, movesInZ] = [machine.laser, false, false];
  /** The height of the tool is unknown until the program gives it. */
  let isAloft = true;

  const flagsOf = ({ style, anchored, from, to }: Motion, line: ProgramLine, { modes, speed }: Interpreter): number => {
    const isAnchored = style === "probe" || anchored.includes(true);
    const wasAloft = isAloft;
    if (anchored[2] || style === "probe") isAloft = anchored[2];
    else if (isAloft && line.code.includes("Z") && (modes.distance === "G90" || from[2] !== to[2])) isAloft = false;
    const isSpinning = modes.spindle !== "M5" && speed > 0;
    return (
      (style === "feed" ? 0 : RAPID) |
      (isSpinning ? SPINNING : 0) |
      (isAnchored ? ANCHORED : 0) |
      (isAnchored ? BLIND : 0) |
      (isAloft ? BLIND | ALOFT : 0) |
      (wasAloft ? FROM_ALOFT : 0)
    );
  };

  let before: Triple = [0, 0, 0];
  const final = runProgram(
    gcode,
    (line, interpreter) => {
      const { number, text, code, actions } = line;
      lines = number;
      read += text.length + 1;
      if (number % LINES_BETWEEN_REPORTS === 0) progress?.("Timing", read / gcode.length);
      for (const finding of findingsOf(line))
        problems.add({ line: number, at: mix(before, interpreter.offset, -1), ...finding });
      before = interpreter.position;
      if (code === "") stock = readStockNote(text.trim()) ?? stock;
      else planner.receive(code.length + 1);
      if (code.startsWith("$32=")) isLaserMode = code === "$32=1";
      rack.read(line, interpreter);
      for (const action of actions) {
        if (action.kind === "stop") {
          planner.stop(action, isLaserMode);
          if (action.cause !== "speed" || !isLaserMode)
            recorder.wait(planner.clock, { line: number, flags: BLIND | (isAloft ? ALOFT : 0), tool: rack.current });
          if (action.cause === "pause") pauses++;
          if (action.cause === "speed" && !isLaserMode) powerStops++;
          continue;
        }
        if (action.style === "feed") origin ??= interpreter.offset;
        usesM4 ||= interpreter.modes.spindle === "M4";
        movesInZ ||= action.from[2] !== action.to[2];
        planner.move(action, { line: number, flags: flagsOf(action, line, interpreter), tool: rack.current });
        if (action.style === "probe") planner.stop({ cause: "dwell", seconds: 0 });
      }
    },
    dialectOf(machine),
  );
  planner.finish();
  return {
    timeline: recorder.finish(origin ?? final.offset),
    seconds: planner.clock,
    end: mix(final.position, final.offset, -1),
    lines,
    pauses,
    tools: rack.tools,
    stock,
    isLaser: isLaserMode || (usesM4 && (!movesInZ || powerStops > MOST_SPEED_CHANGES)),
    powerStops,
  };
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
    if (this.tools.length < MOST_TOOLS) this.tools.push(tool);
  }
}
