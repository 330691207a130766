/** Reads a printed program back, refusing anything unsafe whatever the drawing, and keeps where it cuts. */
import { UnsafeError } from "../errors.js";
import { chordEnds, chordsNeeded } from "../gcode/arcs.js";
import type { Interpreter, Motion } from "../gcode/interpreter.js";
import type { ProgramLine } from "../gcode/program.js";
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

/** Reads lines in turn. Arcs are taken as chords within `tolerance`. */
export class Tracer {
  readonly cuts: Cutting[] = [];
  /** Filed under a sum that few different moves share. */
  private readonly earlier = new Map<number, { motion: Motion; track: Point[] }>();

  constructor(private readonly tolerance: number) {}

  read({ number: line, actions, refusal }: ProgramLine, { modes }: Interpreter): void {
    if (refusal)
      throw new UnsafeError(
        `Grbl would refuse line ${line} of the program with error ${refusal.code}: ${refusal.reason}`,
      );
    for (const motion of actions) {
      if (motion.kind !== "motion") continue;
      const { from, to, turn } = motion;
      const fault = faultOf(motion, modes.spindle !== "M5");
      if (fault) throw new UnsafeError(`line ${line} of the program ${fault}, at ${place(fromAbove(to))}`);
      if (motion.style !== "feed" || Math.min(from[2], to[2]) >= 0) continue;
      const key = from[0] + Math.PI * to[1];
      let known = this.earlier.get(key);
      if (!known || !isAbove(known.motion, motion)) {
        const ends = turn ? chordEnds(from, to, turn, chordsNeeded(turn, this.tolerance)) : [to];
        known = { motion, track: [from, ...ends].map(fromAbove) };
        this.earlier.set(key, known);
      }
      this.cuts.push({ line, track: known.track, low: Math.min(from[2], to[2]), high: Math.max(from[2], to[2]) });
    }
  }
}

function isAbove(a: Motion, b: Motion): boolean {
  const hasSameEnds = a.from[0] === b.from[0] && a.from[1] === b.from[1] && a.to[0] === b.to[0] && a.to[1] === b.to[1];
  return hasSameEnds && a.turn?.sweep === b.turn?.sweep;
}

function faultOf({ from, to, style, turn }: Motion, isSpinning: boolean): string | undefined {
  if (turn && Math.max(Math.abs(turn.sweep), Math.abs(turn.grblSweep)) > Math.PI)
    return "turns more than half a circle";
  if (Math.min(from[2], to[2]) >= 0) return undefined;
  if (style === "feed") return isSpinning ? undefined : "cuts with the spindle off";
  return to[0] === from[0] && to[1] === from[1] && to[2] > from[2] ? undefined : "makes a rapid move in the stock";
}
