import { countToCover } from "../../toolpath/passes.js";
import type { SurfaceContext } from "./context.js";
import type { Contours } from "./contours.js";

/** In squares of the tool's radius: the least area that counts as a floor of the model. */
const MIN_FLOOR = 4;
/** Millimetres within which heights are the same. */
const SAME_HEIGHT = 1e-4;
/** Of the step down: how close two levels may be. */
const CLOSEST = 0.1;

/** From the top down. Each level floor of the model has one, and between those they are evenly spaced. */
export function levelsFor(
  { cutter, floor }: SurfaceContext,
  stepDown: number,
  { heights, grid: lattice }: Contours,
): number[] {
  const nodes = new Map<number, number>();
  let lowest = 0;
  for (let node = 0; node < heights.length; node++) {
    const height = heights[node];
    lowest = Math.min(lowest, height);
    const tilt = Math.abs(height - heights[node - 1]) + Math.abs(height - heights[node - lattice.columns]);
    if (!(tilt < SAME_HEIGHT)) continue;
    const key = Math.round(height / SAME_HEIGHT);
    nodes.set(key, (nodes.get(key) ?? 0) + 1);
  }
  const bottom = Math.max(floor, lowest);
  if (bottom >= 0) return [];
  const stops = [0, bottom];
  for (const [key, count] of [...nodes].sort((a, b) => b[1] - a[1])) {
    if (count * lattice.pitch ** 2 < MIN_FLOOR * cutter.radius ** 2) break;
    const z = key * SAME_HEIGHT;
    if (z < 0 && z > bottom && stops.every((stop) => Math.abs(stop - z) >= CLOSEST * stepDown)) stops.push(z);
  }
  stops.sort((a, b) => b - a);
  return stops.slice(1).flatMap((stop, i) => {
    const count = Math.max(1, countToCover(stops[i] - stop - SAME_HEIGHT, stepDown));
    return Array.from({ length: count }, (_, k) => stop + ((stops[i] - stop) * (count - 1 - k)) / count);
  });
}
