import { warning } from "../../core/diagnostics.js";
import { formatLength } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { Contour } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { distance } from "../../geometry/primitives/point.js";
import { maxCutWidth } from "../../tooling/cutter.js";
import { countToCover } from "../../toolpath/passes.js";
import { checkMoves } from "../../toolpath/workload.js";
import { nameTool, nothingToCut, toolTooBig } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { Hole, OperationPlan } from "../definition.js";
import { ROUNDNESS_TOLERANCE } from "../holes/circles.js";
import {
  discOf,
  formatDiameters,
  holesOfSize,
  isOfSize,
  orderHoles,
  overlapsOf,
  pecks,
  SIZE_TOLERANCE,
} from "../holes/holes.js";
import type { Drill } from "./params.js";

/**
 * With no sizes given, a drill takes the points and the circles of its own size. Sizes choose among circles, so with
 * them it takes points only if it has nothing else.
 */
export function planDrill(operation: Drill, places: readonly Hole[], context: PlanContext): OperationPlan<Drill> {
  const { tool, depth, report } = context;
  const wanted = operation.holes ? "the sizes asked for" : `the ${formatLength(tool.diameter)} drill`;
  const circles = places.filter(({ diameter }) => diameter > 0);
  const marked = places.filter(({ diameter }) => diameter === 0);
  const points = operation.holes && circles.length > 0 ? [] : marked;
  const sizes = operation.holes ?? [tool.diameter];
  if (points.length < marked.length && !circles.some(isOfSize(sizes)))
    throw nothingToCut(
      `no circle matches ${wanted}. The drawing has circles of ${formatDiameters(circles)}, and points; leave out ${mention("holes")} to drill the points`,
    );
  const holes = points.length > 0 ? circles.filter(isOfSize(sizes)) : holesOfSize(circles, sizes, wanted);
  const width = maxCutWidth(tool, depth);
  const atPoints = points.map(({ centre }) => ({ centre, diameter: width }));
  const chosen = new Set(holes);
  const others = circles.filter((circle) => !chosen.has(circle));
  if (others.length > 0 && !operation.holes)
    report(
      warning(
        "circle-not-drilled",
        `circles of ${formatDiameters(others)} are not drilled, since they do not match ${wanted}; select them with ${mention("holes")}`,
      ),
    );
  const ordered = orderHoles(oncePerCentre([...holes, ...atPoints]), width - SIZE_TOLERANCE, context);
  if (ordered.length === 0) throw toolTooBig(nameTool(tool));
  const moves = pecks(depth, operation.peck ?? depth, operation.chipBreak);
  checkMoves(ordered.length * moves.length);
  const walls = ordered.map(({ centre }): Contour => ({ closed: false, curves: [line(centre, centre)] }));
  return {
    toolpath: { cuts: ordered.map(({ centre }) => ({ start: centre, moves })) },
    specs: [{ kind: "wall", walls, side: "on", clearance: 0, maxClearance: 0 }],
    fitError: 0,
    passes: countToCover(depth, operation.peck ?? depth),
    holes: [...(operation.holes ? holes : circles), ...points].map(discOf),
  };
}

/** Circles about one centre, as of a countersink, are one hole to a drill. The largest stands for them all, or the first of equals. */
function oncePerCentre(holes: readonly Hole[]): Hole[] {
  const overlaps = overlapsOf(holes);
  const order = new Map(holes.map((hole, i) => [hole, i]));
  return holes.filter((hole, i) =>
    overlaps[i].every(
      (other) =>
        distance(hole.centre, other.centre) > ROUNDNESS_TOLERANCE ||
        (hole.diameter - other.diameter || (order.get(other) ?? i) - i) > 0,
    ),
  );
}
