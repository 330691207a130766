import { type Report, warning } from "../../core/diagnostics.js";
import { formatCount } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { type FittedOutline, maxFitError } from "../../drawing/region.js";
import { reverseCurve } from "../../geometry/curves/curve.js";
import { type Path, reversePath } from "../../geometry/curves/path.js";
import { offsetOpen } from "../../geometry/offset/offset.js";
import type { Point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { wallSideOf } from "../../toolpath/cut-settings.js";
import { passesAlong } from "../../toolpath/entry.js";
import { clipToFreeSpace } from "../../toolpath/keep-out.js";
import { orderPaths } from "../../toolpath/path-order.js";
import { checkLaps } from "../../toolpath/workload.js";
import { nameToolLeaving, nothingToCut, toolTooBig } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { OperationPlan } from "../definition.js";
import type { OpenProfile } from "./params.js";

/** Cuts beside open paths. To keep the direction of cut, the tool comes up and goes back for each pass. */
export function planOpenProfile(
  { stockToLeave }: OpenProfile,
  outlines: readonly FittedOutline[],
  side: "left" | "right",
  context: PlanContext,
): OperationPlan<OpenProfile> {
  const { tool, budget, levels, rampSlope, report } = context;
  const open = openOnly(outlines, report);
  const paths = open.map(({ path }) => path);
  checkLaps(paths, levels.length);
  const clearance = tool.diameter / 2 + stockToLeave;
  const away = Math.max(0, clearance - budget.sliver) * (side === "left" ? 1 : -1);
  const index = new DistanceIndex(paths.flatMap(({ segments }) => segments));
  const minDistance = Math.abs(away) - budget.sliver;
  const gouges = (p: Point): boolean => !index.isClear(p, minDistance);
  // An offset keeps off its own path, but knows nothing of the others. Between probes it can graze one by a sliver.
  const clearOfOthers = (pass: Path): Path[] =>
    paths.length > 1 && minDistance > budget.tolerance
      ? clipToFreeSpace(pass, gouges, Math.sqrt(8 * minDistance * budget.sliver))
      : [pass];
  const passes = paths.flatMap((path) => {
    const found = offsetOpen(path, away).flatMap(clearOfOthers);
    if (found.length === 0)
      report(
        warning("no-room-beside-path", `the tool does not fit to the ${side} of an open path, which is not cut`, {
          at: path.segments[0].start,
        }),
      );
    return (side === "left") === context.isClimb ? found : found.map(reversePath);
  });
  if (passes.length === 0) throw toolTooBig(nameToolLeaving(tool, stockToLeave), "beside");
  const cuts = orderPaths(passes, context.from).flatMap(({ path }) =>
    levels.map((z, i) => passesAlong(path, [z], rampSlope, levels[i - 1])),
  );
  const walls = open.map(({ outline }) =>
    side === "left" ? outline : { closed: false, curves: outline.curves.map(reverseCurve).reverse() },
  );
  return {
    toolpath: { cuts, wall: wallSideOf(context) },
    specs: [{ kind: "wall", walls, side: "left", clearance, maxClearance: clearance }],
    fitError: maxFitError(open),
  };
}

function openOnly(outlines: readonly FittedOutline[], report: Report): FittedOutline[] {
  const places = outlines.filter(({ path }) => path.closed).map(({ path }) => path.segments[0].start);
  const skipped = `skipped ${formatCount(places.length, "closed outline")}: this operation needs open paths`;
  if (places.length > 0)
    report(warning("closed-outline-skipped", `${skipped}. Use ${mention("op", "outside, inside, on")}`, { places }));
  if (places.length === outlines.length) throw nothingToCut("the drawing has no open paths");
  return outlines.filter(({ path }) => !path.closed);
}
