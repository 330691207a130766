/** A bevel along outlines. At an inside corner the bit climbs the mitre to the surface, so that the corner stays sharp. */
import { last } from "../../core/collections.js";
import { type Region, reversePath } from "../../geometry/curves/path.js";
import { tangentAt } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import { boxOf } from "../../geometry/primitives/box.js";
import type { Disc } from "../../geometry/primitives/disc.js";
import { add, along, cross, dot, leftNormal, norm, type Point, scale } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { levelsOf } from "../../job/operation.js";
import { clearanceAt, coneOf } from "../../toolpath/cone.js";
import { passesAlong } from "../../toolpath/entry.js";
import { orderPaths } from "../../toolpath/path-order.js";
import type { Cut, Step } from "../../toolpath/toolpath.js";
import { checkLaps } from "../../toolpath/workload.js";
import { isClimb, type PlanContext, type Toolpath } from "../context.js";

/** In widths of the chamfer: a longer mitre, at a corner of under 29°, is stopped short. */
const LONGEST_MITRE = 4;
/** Of the way from the path to its wall: how far curved walls may put a corner from where its tangents do. */
const CORNER_SLACK = 0.25;

export function chamfer(region: Region, setting: PlanContext): Toolpath {
  const { operation, tool, budget } = setting;
  const cone = coneOf(operation, tool);
  const limit = clearanceAt(cone, cone.depth);
  const width = cone.depth * cone.cutter.tanHalfAngle;
  // These have the waste on their left, and so run as a climbing cut does.
  const loops = operation.side === "inside" ? offset(region, -limit) : offset(region, limit).map(reversePath);
  const corners = new BoxTree(region.loops.flatMap(({ segments }) => segments.map(({ start }) => boxOf([start]))));
  const apexes = new Map<Point, Point>();
  for (const { segments } of loops) {
    for (const [i, segment] of segments.entries()) {
      const [before, after] = [tangentAt(segments[i - 1] ?? last(segments), 1), tangentAt(segment, 0)];
      const mitre = scale(leftNormal(add(before, after)), -1 / (1 + dot(before, after)));
      const length = norm(mitre);
      if (!(cross(before, after) > 0 && length < Infinity && width * (length - 1) > budget.tolerance / 2)) continue;
      // A path also turns where a slot is too narrow for the tip, and there the walls make no corner.
      const slack = CORNER_SLACK * limit * length + budget.tolerance;
      if (corners.around(along(segment.start, mitre, limit), slack).length > 0)
        apexes.set(segment.start, along(segment.start, mitre, width * Math.min(1, LONGEST_MITRE / length)));
    }
  }

  const levels = levelsOf({ ...operation, depth: cone.depth });
  checkLaps(loops, levels.length);
  const z = -cone.depth;
  const cuts = orderPaths(isClimb(setting) ? loops : loops.map(reversePath), setting.from).map(({ path }): Cut => {
    const { start, steps } = passesAlong(path, levels.slice(0, -1), Infinity);
    const lap = path.segments.flatMap((segment): Step[] => {
      const apex = apexes.get(segment.end);
      const step: Step = { kind: "along", segment, z };
      if (!apex) return [step];
      return [step, { kind: "straight", to: apex, z: 0 }, { kind: "straight", to: segment.end, z }];
    });
    return { start, steps: [...steps, { kind: "plunge", z }, ...lap] };
  });
  const mitres = [...apexes].map(([corner, apex]): Disc[] => [
    { centre: corner, radius: cone.cutter.flat + width },
    { centre: apex, radius: cone.cutter.flat },
  ]);
  return {
    cuts,
    wall: 0,
    passes: levels.length,
    intent: { cone, clearance: limit, depth: cone.depth, mitres },
    warnings: [],
  };
}
