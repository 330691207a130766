/** Builds the lines that bring the machine back into a program, after a tool change or when resuming. */

import { formatNumber } from "../../core/format.js";
import type { Modes } from "../../gcode/interpreter.js";
import type { Machine } from "../../tooling/machine.js";

/** The state that the program expects. Lengths are in millimetres, in work coordinates. */
export interface ProgramState {
  readonly modes: Modes;
  readonly feed: number;
  readonly speed: number;
  /** An axis that the program has not positioned yet is undefined, and is not moved. */
  readonly position: readonly (number | undefined)[];
}

/** The maximum feed for the descent, in millimetres per minute. It is low because the tool may meet uncut stock. */
const MAX_PLUNGE_FEED = 200;

export const word = (letter: string, value: number | undefined): string =>
  value === undefined ? "" : letter + formatNumber(value, 4);

/** The modes that the sender's own moves assume: XY plane, millimetres, absolute distances and feed per minute. */
export const STANDARD_MODES = "G17G21G90G94";

/**
 * Returns lines that lift to `safeZ` (if given), move across, and descend with the spindle at speed. They restore every
 * mode except the motion mode.
 */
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
    // A laser would burn during the descent, so it is switched on last, and under G0, in which it does not fire.
    ...(laser ? [down, ...spindle] : [...spindle, down]),
    modes.feedMode === "G94" && feed > 0 && word("F", feed),
    modes.plane + modes.units + modes.distance + modes.feedMode,
  ].filter((code): code is string => Boolean(code));
}

/**
 * Returns a function that prefixes the program's motion mode to the first line that relies on it. The mode cannot be
 * restored on a line of its own, because Grbl refuses G2 without axis words.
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
