/** A drawing whose size is implausible has usually been read in the wrong units. */

import { type Diagnostic, risk, type Warning } from "../core/diagnostics.js";
import { formatSize } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { type Box, sizeOf } from "../geometry/primitives/box.js";
import { boxOfDrawing, type Drawing, isBlank, MILLIMETRES_PER } from "./drawing.js";

/**
 * The plausible range of a drawing's longer side, in millimetres: from a small pendant to the longest sheet that is
 * commonly sold.
 */
const PLAUSIBLE_SIZE_RANGE = [5, 3100];

export const isPlausibleSize = (size: readonly number[]): boolean =>
  Math.max(...size) >= PLAUSIBLE_SIZE_RANGE[0] && Math.max(...size) <= PLAUSIBLE_SIZE_RANGE[1];

/** `scale` is the factor by which a model was scaled as it was read. */
export function checkSize(drawing: Drawing, scale = 1): Diagnostic[] {
  const { units } = drawing;
  const size = sizeOf(boxOfDrawing(drawing));
  if (isBlank(drawing) || isPlausibleSize(size)) return [];
  const remedies = Object.entries(MILLIMETRES_PER).flatMap(([unit, millimetres]) => {
    const other = size.map((side) => (side / units.millimetres) * millimetres * scale);
    return isPlausibleSize(other) ? [`${mention("units", unit)} would make it ${formatSize(other)}`] : [];
  });
  const problem = `the drawing measures ${formatSize(size)}, which is implausibly ${Math.max(...size) < PLAUSIBLE_SIZE_RANGE[0] ? "small" : "large"}`;
  const remedy = drawing.picture
    ? `set its ${mention("width")}`
    : remedies.join(", and ") || "check its units, and look for stray lines";
  return [risk("implausible-size", `${problem}; ${remedy}`)];
}

const UNIT_DOUBTS = ["implausible-size", "scale-assumed", "units-assumed", "units-disagree"];

/** The warnings that still hold for a drawing that has been scaled. If its size `isStated`, its units no longer matter. */
export function warningsAfterScaling(scaled: Drawing, isStated: boolean): Warning[] {
  if (isStated) return scaled.warnings.filter(({ code = "" }) => !UNIT_DOUBTS.includes(code));
  return warningsOfPieces(scaled.warnings, [boxOfDrawing(scaled)]);
}

/** The warnings of a drawing that still hold for the pieces that are taken from it, which have these boxes. */
export function warningsOfPieces(warnings: readonly Warning[], boxes: readonly Box[]): Warning[] {
  const isAnyPlausible = boxes.some((box) => isPlausibleSize(sizeOf(box)));
  return warnings.filter(({ code }) => !isAnyPlausible || code !== "implausible-size");
}
