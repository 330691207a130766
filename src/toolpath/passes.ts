/** Dividing a depth or a width into passes. */

/** An excess of this share of a step is rounding, and does not add a step. */
const COUNT_TOLERANCE = 1e-9;

/** The smallest number of steps of at most `step` that cover `amount`. */
export const countToCover = (amount: number, step: number): number => Math.ceil(amount / step - COUNT_TOLERANCE);

/** The depth may exceed a whole number of passes by this many millimetres of rounding without adding a pass. */
const DEPTH_TOLERANCE = 1e-9;

/** The heights of equal passes from Z0 down to `depth`, none deeper than `stepDown`. */
export function levelsOf(depth: number, stepDown: number): number[] {
  const passes = Math.max(1, Math.ceil((depth - DEPTH_TOLERANCE) / stepDown));
  return Array.from({ length: passes }, (_, i) => (-depth * (i + 1)) / passes);
}
