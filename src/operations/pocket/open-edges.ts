/** Open edges. A dado or a rebate ends at the edge of its part, and there the tool must run out past the drawn wall. */

import { warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { mention } from "../../core/mentions.js";
import { type DrawnRegion, toRegion } from "../../drawing/region.js";
import { repair } from "../../drawing/repair/repair.js";
import { combineRegions } from "../../geometry/boolean/combine.js";
import { boxOutline } from "../../geometry/curves/box-outline.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { areaOf, type Path, type Region } from "../../geometry/curves/path.js";
import { pointAt } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import type { Point } from "../../geometry/primitives/point.js";
import { along, type Vector } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { Enclosure, SAME_LINE_TOLERANCE, samplesAlong } from "../../geometry/spatial/nesting.js";
import type { PlanContext } from "../context.js";
import { drawingOf } from "../inputs.js";
import type { ClearedArea } from "../spec.js";
import { extensionFor } from "./params.js";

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
    [region.loops, grown, materialLoops(context), neighbourLoops(region, context)],
    ([inPocket, isNear, inMaterial, inNeighbour]) => inPocket || (isNear && !inMaterial && !inNeighbour),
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

/**
 * The part of an extended pocket that is known to be air, since it lies beyond the stock. The waste round a part is solid,
 * even if this job does not cut the part out, because a later one may.
 */
export function airBeside(extended: Region, { stock, tool, budget }: PlanContext): ClearedArea | undefined {
  if (!stock.blank.box) return undefined;
  const solid = [boxOutline(stock.blank.box)];
  const air = combineRegions([extended.loops, solid], ([inPocket, inStock]) => inPocket && !inStock, budget.fit);
  const radius = tool.diameter / 2;
  const loops = offset(air, budget.sliver - radius);
  return loops.length > 0 ? { loops, radius } : undefined;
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

/** A loop is compared with the pocket and the parts at this many places. */
const NEIGHBOUR_SAMPLES = 16;

/** Closed outlines that lie wholly in the waste near the pocket. They may be parts that a later job cuts out. */
function neighbourLoops({ loops }: Region, { part, others, join, tool }: PlanContext): readonly Path[] {
  if (!part.isCutOut) return [];
  const reach = new BoxTree(loops.map(({ segments }) => boxOfCurves(segments)));
  const neighbours = repair(others, join).outlines.filter(({ closed, curves }) => {
    const shape = new Enclosure(curves);
    if (!closed || reach.overlapping(shape.box, extensionFor(tool)).length === 0) return false;
    const isOnPart = ({ at, left }: { at: Point; left: Vector }): boolean =>
      [-1, 1].some((side) => part.isMaterial(along(at, left, side * SAME_LINE_TOLERANCE)));
    return (
      !loops.some(({ segments }) => shape.contains(segments[0].start)) &&
      !samplesAlong(shape.polygon.points, NEIGHBOUR_SAMPLES).some(isOnPart)
    );
  });
  return toRegion(drawingOf(neighbours), { join }).loops;
}
