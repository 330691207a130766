/** Reads a printed program back, refusing anything unsafe whatever the drawing, and keeps where it cuts. */
import { UnsafeError } from "../errors.js";
import { chordEnds, chordsNeeded } from "../gcode/arcs.js";
import { Interpreter, type Motion } from "../gcode/interpreter.js";
import { Refusal, strip } from "../gcode/words.js";
import { point } from "../geometry/point.js";
import { place } from "../words.js";
import type { Stroke } from "./strokes.js";

/** Part of a move that is in the stock, seen from above. */
export interface Cutting extends Stroke {
  readonly line: number;
  /** The lowest and the highest that the tool's tip is on the way. */
  readonly low: number;
  readonly high: number;
  /** The tool comes down into the stock here. */
  readonly enters: boolean;
}

/** Arcs are taken as chords within `tolerance`. */
export function traceCuts(gcode: string, tolerance: number): Cutting[] {
  const interpreter = new Interpreter();
  const cuts: Cutting[] = [];
  for (const [index, text] of gcode.split("\n").entries()) {
    const line = index + 1;
    for (const motion of motionsOf(interpreter, text, line)) {
      const { from, to, turn } = motion;
      const fault = faultOf(motion, interpreter.modes.spindle !== "M5");
      if (fault) throw new UnsafeError(`line ${line} of the program ${fault}, at ${place(point(to[0], to[1]))}`);
      if (motion.style !== "feed" || Math.min(from[2], to[2]) >= 0) continue;
      let a = from;
      for (const b of turn ? chordEnds(from, to, turn, chordsNeeded(turn, tolerance)) : [to]) {
        const [low, high] = [Math.min(a[2], b[2]), Math.max(a[2], b[2])];
        cuts.push({ start: point(a[0], a[1]), end: point(b[0], b[1]), line, low, high, enters: high >= 0 });
        a = b;
      }
    }
  }
  return cuts;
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
