/** The outline of a mesh as seen from above, with its through holes. */

import { sumBy } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { mention } from "../../core/mentions.js";
import { TangleError } from "../../geometry/boolean/arrangement.js";
import { combineRegions } from "../../geometry/boolean/combine.js";
import { areaOf, lengthOf, type Path } from "../../geometry/curves/path.js";
import { type Line, line } from "../../geometry/curves/segment.js";
import { boxOf, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { cross, type Point, point, subtract } from "../../geometry/primitives/point.js";
import { loopsOf } from "./section.js";

/** Outlines within this many millimetres of each other coincide. */
const WELD_TOLERANCE = 1e-4;
/** A loop narrower than this many millimetres is a crack between triangles. */
const MIN_LOOP_WIDTH = 0.005;

/** Folds with more lines than this are resolved in halves, since the places where they cross grow with its square. */
const MAX_FOLD_LINES = 1000;

/** A triangle as seen from above, counter-clockwise. */
type Shadow = readonly [Point, Point, Point];

export function silhouetteOf(triangles: Float64Array): Path[] {
  // Rounding makes walls that are all but vertical exactly so.
  const snap = (value: number): number => Math.round(value / WELD_TOLERANCE) * WELD_TOLERANCE + 0;
  const shadows: Shadow[] = [];
  for (let first = 0; first < triangles.length; first += 9) {
    const [a, b, c] = [0, 3, 6].map((k) => point(snap(triangles[first + k]), snap(triangles[first + k + 1])));
    const area = cross(subtract(b, a), subtract(c, a));
    if (area !== 0) shadows.push(area > 0 ? [a, b, c] : [a, c, b]);
  }
  return unionOfShadows(shadows).filter((loop) => (2 * Math.abs(areaOf(loop))) / lengthOf(loop) >= MIN_LOOP_WIDTH);
}

/**
 * Edges that two shadows share cancel, except where the surface folds over, and what remains winds round each point
 * once for each shadow on it. If that is too tangled, the shadows are united in two halves.
 */
function unionOfShadows(shadows: readonly Shadow[]): readonly Path[] {
  const lines = shadows.flatMap(([a, b, c]) => [line(a, b), line(b, c), line(c, a)]);
  const folds = (loopsOf(lines) ?? []).map(({ curves }): Path => ({ closed: true, segments: curves as Line[] }));
  const whole = sumBy(folds, ({ segments }) => segments.length) <= MAX_FOLD_LINES ? tryUnion(folds) : undefined;
  if (whole) return whole;
  const box = boxOf(shadows.map(([a]) => a));
  const axis = widthOf(box) > heightOf(box) ? "x" : "y";
  const sorted = shadows.toSorted(([a], [b]) => a[axis] - b[axis]);
  const halves = shadows.length > 1 ? [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)] : [];
  const united = tryUnion(halves.flatMap(unionOfShadows));
  if (!united)
    throw new InputError(`the model's silhouette is too intricate to work out; cut round a ${mention("section")}`);
  return united;
}

/** Lines that are almost exactly a tolerance apart can be snapped in contradictory ways, so coarser ones are tried too. */
function tryUnion(loops: readonly Path[]): readonly Path[] | undefined {
  for (const factor of [1, 2.7, 7.3]) {
    try {
      return combineRegions([loops], ([isCovered]) => isCovered, factor * WELD_TOLERANCE).loops;
    } catch (error) {
      if (!(error instanceof TangleError)) throw error;
    }
  }
  return undefined;
}
