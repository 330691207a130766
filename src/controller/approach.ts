/** The lines that bring the machine back into a program: after a tool change, or to resume it. */

import { formatNumber } from "../core/format.js";
import type { Modes } from "../gcode/interpreter.js";
import type { Machine } from "../tooling/machine.js";

/** The state that the program expects. Lengths are millimetres, in work coordinates. */
export interface ProgramState {
  readonly modes: Modes;
  readonly feed: number;
  readonly speed: number;
  /** An axis that the program has not placed yet is left alone. */
  readonly position: readonly (number | undefined)[];
}

/** Millimetres per minute: the fastest descent, since it may end in stock that was not cut after all. */
const MAX_PLUNGE_FEED = 200;

export const word = (letter: string, value: number | undefined): string =>
  value === undefined ? "" : letter + formatNumber(value, 4);

/** What the lines of this module assume. */
export const STANDARD_MODES = "G17G21G90G94";

/** Up to `safeZ` (if given), across, and down with the spindle at speed. All modes but the motion's are restored. */
export function approach(
  { modes, feed, speed, position: [x, y, z] }: ProgramState,
  safeZ: number | undefined,
  { laser, spinUp }: Machine,
): string[] {
  const across = word("X", x) + word("Y", y);
  const isSpinning = modes.spindle !== "M5";
  const spindle = [`G0${modes.spindle}${word("S", speed)}`, isSpinning && !laser && `G4${word("P", spinUp)}`];
  const down = z !== undefined && `G1${word("Z", z)}${word("F", Math.min(feed || Infinity, MAX_PLUNGE_FEED))}`;
  return [
    STANDARD_MODES + modes.system,
    modes.coolant,
    safeZ !== undefined && `G0${word("Z", safeZ)}`,
    across && `G0${across}`,
    // A laser would burn on its way down, so it comes on last, and under G0, in which it is dark.
    ...(laser ? [down, ...spindle] : [...spindle, down]),
    modes.feedMode === "G94" && feed > 0 && word("F", feed),
    modes.plane + modes.units + modes.distance + modes.feedMode,
  ].filter((code): code is string => Boolean(code));
}

/**
 * Puts the program's motion mode on the first line that relies on it. It cannot be restored on a line
 * of its own: Grbl refuses G2 with no axis words.
 */
export function motionRestorer(motion: string): (code: string) => string {
  let isPending = true;
  return (code) => {
    if (!isPending || code[0] === "$") return code;
    const setsMotion = /G0*([0-3]|38\.\d|80)(?![\d.])/.test(code);
    const reliesOnIt = !setsMotion && /[XYZ]/.test(code) && !/G0*(10|28|30|92|43\.1)(?![\d.])/.test(code);
    isPending = !setsMotion && !reliesOnIt;
    return reliesOnIt ? motion + code : code;
  };
}
