/** Reads a printed program back, refusing anything unsafe whatever the drawing, and keeps where it cuts. */
import { UnsafeError } from "../errors.js";
import { chordEnds, chordsNeeded } from "../gcode/arcs.js";
import { Interpreter, type Motion } from "../gcode/interpreter.js";
import { Refusal, strip } from "../gcode/words.js";
import type { Point } from "../geometry/point.js";
import { fromAbove } from "../geometry/triple.js";
import { place } from "../words.js";

/** A move that is at least partly in the stock. */
export interface Cutting {
  readonly line: number;
  /** Its way, seen from above. A move that repeats another at a different height mostly shares this array with it. */
  readonly track: readonly Point[];
  /** The lowest and the highest that the tool's tip is on the way. */
  readonly low: number;
  readonly high: number;
}

/** Arcs are taken as chords within `tolerance`. */
export function traceCuts(gcode: string, tolerance: number): Cutting[] {
  const interpreter = new Interpreter();
  const cuts: Cutting[] = [];
  /** Filed under a sum that few different moves share. */
  const earlier = new Map<number, { motion: Motion; track: Point[] }>();
  let line = 0;
  for (const text of gcode.split("\n")) {
    for (const motion of motionsOf(interpreter, text, ++line)) {
      const { from, to, turn } = motion;
      const fault = faultOf(motion, interpreter.modes.spindle !== "M5");
      if (fault) throw new UnsafeError(`line ${line} of the program ${fault}, at ${place(fromAbove(to))}`);
      if (motion.style !== "feed" || Math.min(from[2], to[2]) >= 0) continue;
      const key = from[0] + Math.PI * to[1];
      let known = earlier.get(key);
      if (!known || !isAbove(known.motion, motion)) {
        const ends = turn ? chordEnds(from, to, turn, chordsNeeded(turn, tolerance)) : [to];
        known = { motion, track: [from, ...ends].map(fromAbove) };
        earlier.set(key, known);
      }
      cuts.push({ line, track: known.track, low: Math.min(from[2], to[2]), high: Math.max(from[2], to[2]) });
    }
  }
  return cuts;
}

function isAbove(a: Motion, b: Motion): boolean {
  const hasSameEnds = a.from[0] === b.from[0] && a.from[1] === b.from[1] && a.to[0] === b.to[0] && a.to[1] === b.to[1];
  return hasSameEnds && a.turn?.sweep === b.turn?.sweep;
}

function motionsOf(interpreter: Interpreter, text: string, line: number): Motion[] {
  try {
    return interpreter.run(strip(text)).filter((action) => action.kind === "motion");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new UnsafeError(`Grbl would refuse line ${line} of the program with error ${error.code}: ${error.reason}`);
  }
}

function faultOf({ from, to, style, turn }: Motion, isSpinning: boolean): string | undefined {
  if (turn && Math.max(Math.abs(turn.sweep), Math.abs(turn.grblSweep)) > Math.PI)
    return "turns more than half a circle";
  if (Math.min(from[2], to[2]) >= 0) return undefined;
  if (style === "feed") return isSpinning ? undefined : "cuts with the spindle off";
  return to[0] === from[0] && to[1] === from[1] && to[2] > from[2] ? undefined : "makes a rapid move in the stock";
}
