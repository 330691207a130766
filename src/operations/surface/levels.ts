/** Chooses the heights at which roughing and waterline finishing cut a model. */

import { countToCover } from "../../toolpath/passes.js";
import type { SurfaceContext } from "./context.js";
import type { Contours } from "./contours.js";

/** A flat counts as a floor of the model if its area is at least this many times the square of the tool's radius. */
const MIN_FLOOR_AREA = 4;
/** Heights within this many millimetres count as equal. */
const HEIGHT_TOLERANCE = 1e-4;
/**
 * A floor gets its own level only if that is at least this share of the step down from the other floors, the top and
 * the bottom.
 */
const MIN_LEVEL_GAP = 0.1;

/**
 * Returns the levels from the top down. Each flat floor of the model gets one, and the levels between floors are evenly
 * spaced.
 */
export function levelsFor({ cutter, floor }: SurfaceContext, stepDown: number, { heights, grid }: Contours): number[] {
  const flatNodeCounts = new Map<number, number>();
  let lowest = 0;
  for (let node = 0; node < heights.length; node++) {
    const height = heights[node];
    lowest = Math.min(lowest, height);
    const tilt = Math.abs(height - heights[node - 1]) + Math.abs(height - heights[node - grid.columns]);
    if (!(tilt < HEIGHT_TOLERANCE)) continue;
    const key = Math.round(height / HEIGHT_TOLERANCE);
    flatNodeCounts.set(key, (flatNodeCounts.get(key) ?? 0) + 1);
  }
  const bottom = Math.max(floor, lowest);
  if (bottom >= 0) return [];
  const fixedLevels = [0, bottom];
  for (const [key, count] of [...flatNodeCounts].sort((a, b) => b[1] - a[1])) {
    if (count * grid.pitch ** 2 < MIN_FLOOR_AREA * cutter.radius ** 2) break;
    const z = key * HEIGHT_TOLERANCE;
    if (z < 0 && z > bottom && fixedLevels.every((stop) => Math.abs(stop - z) >= MIN_LEVEL_GAP * stepDown))
      fixedLevels.push(z);
  }
  fixedLevels.sort((a, b) => b - a);
  return fixedLevels.slice(1).flatMap((stop, i) => {
    const count = Math.max(1, countToCover(fixedLevels[i] - stop - HEIGHT_TOLERANCE, stepDown));
    return Array.from({ length: count }, (_, k) => stop + ((fixedLevels[i] - stop) * (count - 1 - k)) / count);
  });
}
