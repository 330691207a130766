/** Root finding in one variable. */

/** Bisection alone resolves a double in fewer steps than this. */
const MAX_STEPS = 100;

/** Newton's method doubles the correct digits, so after a step this small the next would be lost in rounding. */
const CONVERGENCE_TOLERANCE = 1e-10;

/**
 * Returns the zero of a function that rises through it between `low` and `high`. It uses Newton's method, and bisects
 * whenever a step would leave the bracket. `slope` is always called just after `value`, with the same argument, so it
 * may reuse that call's work.
 */
export function findRisingRoot(
  value: (t: number) => number,
  slope: (t: number) => number,
  low: number,
  high: number,
  guess = (low + high) / 2,
): number {
  let t = guess;
  for (let step = 0; step < MAX_STEPS; step++) {
    const error = value(t);
    if (error === 0) break;
    if (error < 0) low = t;
    else high = t;
    const newton = t - error / slope(t);
    if (Math.abs(newton - t) <= CONVERGENCE_TOLERANCE) return Math.min(high, Math.max(low, newton));
    if (high - low <= Number.EPSILON) break;
    t = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return t;
}
