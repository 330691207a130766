/** A small job file can ask for any amount of cutting, so the work is estimated and limited before it is done. */

import { sumBy } from "../core/collections.js";
import { checkLimit, MAX_CUT_LENGTH, MAX_LENGTH, MAX_MOVES, MAX_PATH_STEPS } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import { lengthOf, type Path } from "../geometry/curves/path.js";
import { type Box, magnitudeOf } from "../geometry/primitives/box.js";
import type { Cut } from "./toolpath.js";

const ADVICE = "check the drawing's size, or use a larger tool, stepover or step down";
const MOVES = `moves; ${ADVICE}`;
const STEPS = "steps in one pass; check the drawing's size, or use a larger tool, stepover or tolerance";
const LENGTH = `km of cutting; ${ADVICE}`;

export const checkMoves = (moves: number): void => checkLimit(moves, MAX_MOVES, MOVES);

export const checkPass = (steps: number): void => checkLimit(steps, MAX_PATH_STEPS, STEPS);

export const checkCutLength = (millimetres: number): void =>
  checkLimit(millimetres / 1e6, MAX_CUT_LENGTH / 1e6, LENGTH);

/** Throws if following each of the paths `laps` times is too much work. */
export function checkLaps(paths: readonly Path[], laps: number): void {
  checkMoves(laps * sumBy(paths, ({ segments }) => segments.length));
  checkCutLength(laps * sumBy(paths, lengthOf));
}

/** A lower bound on the number of printed moves, since a curve is printed as several. */
export const countMoves = (cuts: readonly Cut[]): number =>
  sumBy(cuts, ({ moves }) => sumBy(moves, (move) => (move.kind === "scan" ? move.stops.length : 1)));

/** Grbl reads eight digits of a number, so too far from the origin it would lose the thousandths. */
export function checkReach(box: Box): void {
  const what = `m from X0 Y0; check the drawing's units, and ${mention("origin")}`;
  checkLimit(magnitudeOf(box) / 1000, MAX_LENGTH / 1000, what);
}
