import { warning } from "../../core/diagnostics.js";
import { mention } from "../../core/mentions.js";
import { type FittedOutline, maxFitError } from "../../drawing/region.js";
import { areaOf, reversePath } from "../../geometry/curves/path.js";
import { passesAlong } from "../../toolpath/entry.js";
import { orderPaths } from "../../toolpath/path-order.js";
import { liftOverTabs, placeTabs } from "../../toolpath/tabs.js";
import { checkLaps } from "../../toolpath/workload.js";
import type { PlanContext } from "../context.js";
import type { OperationPlan } from "../definition.js";
import { decidedTabs, tabSettingsFor } from "../inherited-tabs.js";
import type { Engrave } from "./params.js";

/** Runs the tool's centre along the outlines. A loop is cut in the direction that the outside of a part would be. */
export function planEngrave(
  operation: Engrave,
  outlines: readonly FittedOutline[],
  context: PlanContext,
): OperationPlan<Engrave> {
  const { levels, rampSlope, budget, from, tool, isClimb, report } = context;
  const paths = outlines.map(({ path }) => path);
  checkLaps(paths, levels.length);
  const directed = paths.map((path) => (path.closed && areaOf(path) > 0 === isClimb ? reversePath(path) : path));
  const clockwise = paths.filter(({ closed }) => closed).map((loop) => (areaOf(loop) > 0 ? reversePath(loop) : loop));
  const tabSettings = tabSettingsFor(operation, context);
  const tabs = placeTabs(directed, clockwise, [-tool.diameter / 2, tool.diameter / 2], tabSettings, report);
  if (operation.tabs > 0 && clockwise.length === 0)
    report(
      warning(
        "no-loop-for-tabs",
        `tabs go on closed outlines, and there are none; ${mention("tabAt")} puts one on an open path`,
      ),
    );
  const cuts = orderPaths(directed, from).map(({ path }) => passesAlong(path, levels, rampSlope));
  const walls = outlines.map(({ outline }) => outline);
  return {
    toolpath: { cuts: liftOverTabs(cuts, tabs, budget.sliver) },
    specs: [{ kind: "wall", walls, side: "on", clearance: 0, maxClearance: 0, tabs }],
    fitError: maxFitError(outlines),
    tabs,
    decided: decidedTabs(tabSettings, tabs),
  };
}
