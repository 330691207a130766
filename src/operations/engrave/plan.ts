import { note, risk, warning } from "../../core/diagnostics.js";
import { mention } from "../../core/mentions.js";
import { type FittedOutline, maxFitError } from "../../drawing/region.js";
import { TangleError } from "../../geometry/boolean/arrangement.js";
import { areaOf, type Path, reversePath } from "../../geometry/curves/path.js";
import { passesAlong } from "../../toolpath/entry.js";
import { orderNetworks } from "../../toolpath/networks.js";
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
  const { levels, rampSlope, budget, tool, isClimb, report } = context;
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
  const { ordered, error } = inCuttingOrder(directed, maxFitError(outlines), context);
  const cuts = ordered.map((path) => passesAlong(path, levels, rampSlope));
  const walls = outlines.map(({ outline }) => outline);
  return {
    toolpath: { cuts: liftOverTabs(cuts, tabs, budget.sliver) },
    specs: [{ kind: "wall", walls, side: "on", clearance: 0, maxClearance: 0, tabs }],
    fitError: maxFitError(outlines) + error,
    tabs,
    decided: decidedTabs(tabSettings, tabs),
  };
}

/** Lines coincide if they are within this share of the tolerance. */
const SHARED_LINE_SHARE = 0.1;
/** However fine the beam, cuts within this many millimetres of each other leave nothing that holds. */
const MIN_KERF = 0.02;

/** `error` is how far the paths have moved where they were split. A groove frees nothing, so its paths are left whole. */
function inCuttingOrder(
  paths: readonly Path[],
  fitError: number,
  { from, tool, budget, process, mayGoThrough, stock, report }: PlanContext,
): { ordered: Path[]; error: number } {
  const tolerance = Math.min(SHARED_LINE_SHARE * budget.tolerance, budget.chords(fitError) / 4);
  const frees = mayGoThrough && !stock.blank.isHeldAllOver;
  try {
    if (process === "laser" || mayGoThrough) {
      const { ordered, isChanged } = orderNetworks(
        paths,
        from,
        frees ? Math.max(tool.diameter, MIN_KERF) : undefined,
        tolerance,
      );
      if (frees && ordered.length > paths.length) {
        const remedy = `if the lines are only marks, ${mention("hold", "tape")} leaves them whole`;
        report(
          note("paths-split", `lines that cross are split, so that no piece drops before it is finished; ${remedy}`),
        );
      }
      return { ordered, error: isChanged ? 2 * tolerance : 0 };
    }
  } catch (error) {
    if (!(error instanceof TangleError)) throw error;
    const harm =
      "the lines are too tangled to tell which cut frees which piece, so a piece may drop before it is finished";
    if (frees) report(risk("order-unknown", `${harm}; cut the inner lines in an operation of their own`));
  }
  return { ordered: orderPaths(paths, from).map(({ path }) => path), error: 0 };
}
