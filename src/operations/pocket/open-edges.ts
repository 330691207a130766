/** Open edges. A dado or a rebate ends at the edge of its part, and there the tool must run out past the drawn wall. */

import { warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { mention } from "../../core/mentions.js";
import { type DrawnRegion, toRegion } from "../../drawing/region.js";
import { combineRegions } from "../../geometry/boolean/combine.js";
import { boxOutline } from "../../geometry/curves/box-outline.js";
import { areaOf, type Path, type Region } from "../../geometry/curves/path.js";
import { pointAt } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import type { Point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { Enclosure } from "../../geometry/spatial/nesting.js";
import type { Tool } from "../../tooling/tool.js";
import type { PlanContext } from "../context.js";
import { drawingOf } from "../inputs.js";

/** The pocket is extended into the waste by this many tool diameters, so that the tool can clear a rebate of any width. */
const EXTENSION_DIAMETERS = 1.05;

export const extensionFor = ({ diameter }: Tool): number => EXTENSION_DIAMETERS * diameter;

/** Returns a test of whether a point lies on the drawn outline of a pocket. */
export function isOnWallOf({ loops }: Region, { tolerance }: PlanContext): (p: Point) => boolean {
  const drawn = new DistanceIndex(loops.flatMap(({ segments }) => segments));
  return (p) => !drawn.isClear(p, tolerance);
}

/** Returns the region extended past each wall that lies on the edge of a part. It never reaches into material. */
export function withOpenEdges(region: DrawnRegion, context: PlanContext): DrawnRegion {
  const { tool, budget, report } = context;
  const grown = offset(region, extensionFor(tool));
  const { loops } = combineRegions(
    [region.loops, grown, materialLoops(context)],
    ([inPocket, isNear, inMaterial]) => inPocket || (isNear && !inMaterial),
    budget.fit,
  );
  // Waste behind a thin wall is near the pocket too, but is not joined to it.
  const pockets = region.loops.filter((loop) => areaOf(loop) > 0).map(({ segments }) => new Enclosure(segments));
  const outers = loops
    .filter((loop) => areaOf(loop) > 0)
    .map((loop) => ({ loop, shape: new Enclosure(loop.segments) }));
  const joined = outers.filter(({ shape }) => pockets.some((pocket) => shape.relationOf(pocket) !== "other"));
  const kept = [
    ...joined.map(({ loop }) => loop),
    ...loops.filter(
      (loop) => areaOf(loop) < 0 && joined.some(({ shape }) => shape.locate(loop.segments[0].start) !== "outside"),
    ),
  ];
  const isOnWall = isOnWallOf(region, context);
  if (kept.every(({ segments }) => segments.every((segment) => isOnWall(pointAt(segment, 0.5))))) {
    const reason = "none of the pocket's walls lies on the edge of a part or of the stock";
    report(warning("no-effect", `${mention("openEdges")} has no effect, since ${reason}`));
    return region;
  }
  const walls = kept.map(({ segments }) => ({ closed: true, curves: segments }));
  return { ...region, loops: kept, walls, error: region.error + 2 * budget.fit };
}

/** The parts that the job cuts out. If it cuts none out, the stock is the part, or else the drawing's other outermost outlines. */
function materialLoops({ part, stock, others, join }: PlanContext): Path[] {
  const edges = part.edges.map(({ loop }) => loop);
  if (part.isCutOut) return edges;
  if (stock.blank.box) return [boxOutline(stock.blank.box), ...edges];
  const outers = toRegion(drawingOf(others), { join }).loops.filter((loop) => areaOf(loop) > 0);
  if (outers.length > 0) return [...outers, ...edges];
  throw new InputError(
    `${mention("openEdges")} needs the edge of a part; add its outline to the drawing, or set ${mention("size")}`,
  );
}
