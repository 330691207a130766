/** The outline of a mesh as seen from above, with its through holes. */

import { combineRegions } from "../../geometry/boolean/combine.js";
import { areaOf, lengthOf, type Path } from "../../geometry/curves/path.js";
import { type Line, line } from "../../geometry/curves/segment.js";
import { cross, point, subtract } from "../../geometry/primitives/point.js";
import { loopsOf } from "./section.js";

/** Outlines within this many millimetres of each other coincide. */
const WELD_TOLERANCE = 1e-4;
/** A loop narrower than this many millimetres is a crack between triangles. */
const MIN_LOOP_WIDTH = 0.005;

/**
 * Every triangle is taken counter-clockwise as seen from above. Edges that two triangles share then cancel, except where
 * the surface folds over, and what remains winds round each point once for each triangle above or below it.
 */
export function silhouetteOf(triangles: Float64Array): Path[] {
  const lines: Line[] = [];
  for (let first = 0; first < triangles.length; first += 9) {
    const [a, b, c] = [0, 3, 6].map((k) => point(triangles[first + k] + 0, triangles[first + k + 1] + 0));
    const area = cross(subtract(b, a), subtract(c, a));
    if (area > 0) lines.push(line(a, b), line(b, c), line(c, a));
    if (area < 0) lines.push(line(a, c), line(c, b), line(b, a));
  }
  const folds = (loopsOf(lines) ?? []).map(({ curves }) => ({ closed: true, segments: curves as Line[] }));
  const { loops } = combineRegions([folds], ([isCovered]) => isCovered, WELD_TOLERANCE);
  return loops.filter((loop) => (2 * Math.abs(areaOf(loop))) / lengthOf(loop) >= MIN_LOOP_WIDTH);
}
