/** A small job can ask for any amount of cutting, so the work is weighed before it is done. */
import { sumBy } from "../core/collections.js";
import { checkLimit, MAX_CUT_LENGTH, MAX_LENGTH, MAX_MOVES, MAX_STEPS } from "../core/limits.js";
import { lengthOf, type Path } from "../geometry/curves/path.js";
import { type Box, magnitudeOf } from "../geometry/primitives/box.js";
import type { Cut } from "./toolpath.js";

const ADVICE = "check the drawing's size, or take a larger tool, stepover or step down";
const MOVES = `moves; ${ADVICE}`;
const STEPS = "steps in one pass; check the drawing's size, or take a larger tool, stepover or tolerance";
const LENGTH = `km of cutting; ${ADVICE}`;

export const checkMoves = (moves: number): void => checkLimit(moves, MAX_MOVES, MOVES);

export const checkPass = (steps: number): void => checkLimit(steps, MAX_STEPS, STEPS);

export const checkCutLength = (millimetres: number): void =>
  checkLimit(millimetres / 1e6, MAX_CUT_LENGTH / 1e6, LENGTH);

/** Refuses to go along each of the paths so many times, if that is too much. */
export function checkLaps(paths: readonly Path[], laps: number): void {
  checkMoves(laps * sumBy(paths, ({ segments }) => segments.length));
  checkCutLength(laps * sumBy(paths, lengthOf));
}

/** At the least: a curve is printed as several. */
export const movesIn = (cuts: readonly Cut[]): number => sumBy(cuts, ({ steps }) => steps.length);

/** Grbl reads eight digits of a number, so further out it would lose the thousandths. */
export function checkReach(box: Box): void {
  checkLimit(magnitudeOf(box) / 1000, MAX_LENGTH / 1000, "m from X0 Y0; check the drawing's units, and --origin");
}
