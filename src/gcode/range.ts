/** Grbl takes any number, and runs into its limits. A model of it would run out of memory or of precision instead. */

import { rethrowAt } from "../core/errors.js";
import { LARGEST_WORD, LONGEST, overLimit } from "../core/limits.js";
import type { Action } from "./interpreter.js";

const HUGE_WORD = new RegExp(String.raw`[A-Z][-+]?0*[1-9]\d{${String(LARGEST_WORD).length}}`);

/** Refuses a stripped line, which has led to these actions, if it is beyond any machine. */
export function checkLineRange(line: number, code: string, actions: readonly Action[]): void {
  if (HUGE_WORD.test(code)) rethrowAt(`line ${line}`, overLimit(LARGEST_WORD, "for a number in G-code"));
  for (const action of actions) {
    if (action.kind !== "motion" || !action.turn) continue;
    const { radius, sweep, grblSweep } = action.turn;
    const length = radius * Math.max(Math.abs(sweep), Math.abs(grblSweep));
    if (!(length <= LONGEST)) rethrowAt(`line ${line}`, overLimit(LONGEST / 1000, "m along one arc"));
  }
}
