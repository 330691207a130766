import { countToCover } from "../../toolpath/passes.js";
import type { SurfaceContext } from "./context.js";
import type { Contours } from "./contours.js";

/** In squares of the tool's radius: the least area that counts as a floor of the model. */
const MIN_FLOOR_AREA = 4;
/** Millimetres within which heights are the same. */
const HEIGHT_TOLERANCE = 1e-4;
/** Of the step down: how close two levels may be. */
const MIN_LEVEL_GAP = 0.1;

/** From the top down. Each level floor of the model has one, and between those they are evenly spaced. */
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
