/** How a job's tolerance, the whole distance allowed between drawing and G-code, is shared between the stages. */

import { InputError } from "../core/errors.js";
import { formatNumber } from "../core/format.js";
import { FIT_TOLERANCE } from "../drawing/region.js";

export interface ToleranceBudget {
  readonly tolerance: number;
  /** For fitting Béziers with PH curves. */
  readonly fit: number;
  /** For refitting runs of tiny lines, whose own roughness it must cover. */
  readonly polylineFit: number;
  /** By how much the tool's radius is understated, so that it enters a slot exactly as wide as itself. */
  readonly sliver: number;
  /** Decimals in the G-code. */
  readonly decimals: number;
  /** Millimetres in the last of them. */
  readonly digit: number;
  /** For the verifier's own error. */
  readonly measuring: number;
  /** What is left for the chords of curves, once the fit has taken `fitError`. */
  chords(fitError: number): number;
}

/** Millimetres. Under half the last printed digit, so that round sizes are still printed round. */
const MAX_SLIVER = 0.0004;

/** Of the tolerance: the most that rounding may take. */
const MAX_ROUNDING_SHARE = 0.3;
const MAX_DECIMALS = 6;

/**
 * `unit` is the millimetres in a unit of the output. Without `decimals`, as many are used as the tolerance needs.
 * Rounding a height moves the flank of a V-bit sideways, by `flare` times as much.
 */
export function toleranceBudget(
  tolerance: number,
  unit = 1,
  fixedDecimals?: number,
  tanHalfAngle = 0,
): ToleranceBudget {
  const roundingAt = (digits: number): number => unit * 10 ** -digits * (Math.SQRT1_2 + tanHalfAngle / 2);
  let decimals = fixedDecimals ?? (tolerance < 0.01 ? 4 : 3) + (unit > 1 ? 2 : 0);
  while (
    fixedDecimals === undefined &&
    decimals < MAX_DECIMALS &&
    roundingAt(decimals) > (MAX_ROUNDING_SHARE / 2) * tolerance
  )
    decimals++;
  const rounding = roundingAt(decimals);
  if (rounding > MAX_ROUNDING_SHARE * tolerance) {
    const minTolerance = formatNumber(Math.ceil((1000 * rounding) / MAX_ROUNDING_SHARE) / 1000);
    throw new InputError(
      `the machine prints ${decimals} decimals, too few for a tolerance of ${formatNumber(tolerance)} mm; give --tolerance ${minTolerance} or more`,
    );
  }
  const sliver = Math.min(MAX_SLIVER, tolerance / 25);
  const measuring = tolerance / 10;
  return {
    tolerance,
    fit: Math.min(FIT_TOLERANCE, tolerance / 10),
    polylineFit: 0.4 * tolerance,
    sliver,
    decimals,
    digit: unit * 10 ** -decimals,
    measuring,
    chords: (fitError) => tolerance - fitError - rounding - sliver - measuring,
  };
}
