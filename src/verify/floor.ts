/** Checks that a floor has no pillar left on it, at points all over it. */

import { UnsafeError } from "../core/errors.js";
import { formatXY } from "../core/format.js";
import { boxOf, sizeOf } from "../geometry/primitives/box.js";
import { type Point, point } from "../geometry/primitives/point.js";
import type { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import type { FloorSpec } from "../operations/spec.js";
import type { Measurement, PrintedCuts } from "./printed-cuts.js";

/** The points lie a quarter of the tool's radius apart, or further if there would be more than this many. */
const MAX_POINTS = 10_000;

/** Rows are staggered by this share of the spacing, so that the points do not all fall between the same rings. */
const STAGGER = 0.382;

export function measureFloor(printed: PrintedCuts, { walls, clearance, cleared }: FloorSpec): Measurement {
  const { outlines, index } = printed.polylinesOf(walls);
  const { toolRadius: radius, tolerance } = printed.limits;
  checkFloor(outlines, index, (p, reach) => printed.isCutAtDepth(p, reach, cleared), { radius, clearance }, tolerance);
  // With no clearance the floor runs out to its very corners, which the grid would miss.
  const corner = outlines.flat().find((p) => clearance === 0 && !printed.isCutAtDepth(p, radius + tolerance, cleared));
  if (corner) throw stockLeftAt(corner);
  return { deviation: 0, unreached: [] };
}

const stockLeftAt = (p: Point): UnsafeError =>
  new UnsafeError(`the program leaves stock that the tool could reach, at ${formatXY(p)}`);

/** Wherever the tool's centre could have been, the tool must have passed within its radius. */
export function checkFloor(
  outlines: readonly (readonly Point[])[],
  walls: PolylineIndex,
  isCut: (p: Point, reach: number) => boolean,
  floor: { radius: number; clearance: number },
  tolerance: number,
): void {
  const box = boxOf(outlines.flat());
  const [width, height] = sizeOf(box);
  const spacing = Math.max(floor.radius / 4, Math.sqrt((width * height) / MAX_POINTS));
  for (let row = 0.5; row * spacing < height; row++) {
    for (let column = (row * STAGGER) % 1; column * spacing < width; column++) {
      const p = point(box.minX + column * spacing, box.minY + row * spacing);
      if (isCut(p, floor.radius + tolerance) || !walls.encloses(p) || walls.isWithin(p, floor.clearance + tolerance))
        continue;
      throw stockLeftAt(p);
    }
  }
}
