/**
 * Limits the numbers in G-code. Grbl accepts any number and simply runs into its limit switches, but a simulation would
 * run out of memory or precision.
 */

import { rethrowAt } from "../core/errors.js";
import { limitError, MAX_LENGTH, MAX_WORD_VALUE } from "../core/limits.js";
import type { Action } from "./interpreter.js";

const HUGE_WORD = new RegExp(String.raw`[A-Z][-+]?0*[1-9]\d{${String(MAX_WORD_VALUE).length}}`);

/** Throws an `InputError` if a stripped line has a number, or its actions have an arc, too large for any machine. */
export function checkLineRange(line: number, code: string, actions: readonly Action[]): void {
  if (HUGE_WORD.test(code)) rethrowAt(`line ${line}`, limitError(MAX_WORD_VALUE, "for a number in G-code"));
  for (const action of actions) {
    if (action.kind !== "motion" || !action.turn) continue;
    const { radius, sweep, grblSweep } = action.turn;
    const length = radius * Math.max(Math.abs(sweep), Math.abs(grblSweep));
    if (!(length <= MAX_LENGTH)) rethrowAt(`line ${line}`, limitError(MAX_LENGTH / 1000, "m along one arc"));
  }
}
