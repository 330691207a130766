/** How a job's tolerance, the whole distance allowed between drawing and G-code, is shared between the stages. */
import { FIT_TOLERANCE } from "../drawing/region.js";

export interface Budget {
  /** For fitting Béziers with PH curves. */
  readonly fit: number;
  /** For refitting runs of tiny lines, whose own roughness it must cover. */
  readonly polylineFit: number;
  /** By how much the tool's radius is understated, so that it enters a slot exactly as wide as itself. */
  readonly sliver: number;
  /** Decimals in the G-code. */
  readonly decimals: number;
  /** For the verifier's own error. */
  readonly measuring: number;
  /** What is left for the chords of curves, once the fit has taken `fitError`. */
  chords(fitError: number): number;
}

/** Millimetres. Under half the last printed digit, so that round sizes are still printed round. */
const WIDEST_SLIVER = 0.0004;

export function budgetOf(tolerance: number): Budget {
  const decimals = tolerance < 0.01 ? 4 : 3;
  const rounding = 10 ** -decimals * Math.SQRT1_2;
  const sliver = Math.min(WIDEST_SLIVER, tolerance / 25);
  const measuring = tolerance / 10;
  return {
    fit: Math.min(FIT_TOLERANCE, tolerance / 10),
    polylineFit: 0.4 * tolerance,
    sliver,
    decimals,
    measuring,
    chords: (fitError) => tolerance - fitError - rounding - sliver - measuring,
  };
}
