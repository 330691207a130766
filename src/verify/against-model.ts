import { type Diagnostic, risk } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { boxOf } from "../geometry/primitives/box.js";
import { lerp, point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { PlannedJob } from "../job/planned-operation.js";
import { nameOf } from "../job/resolve.js";
import type { MeshedModel } from "../operations/definition.js";
import { MAX_FACET_SHARE } from "../operations/holes/circles.js";
import { DropCutter } from "../surface/mesh/drop-cutter.js";
import { cutterFor, offsetCutter } from "../tooling/cutter.js";
import { type PrintedOperation, type PrintedStock, withoutUpperPasses } from "./printed-stock.js";
import { pointsOf } from "./trace.js";

/** Only 3D operations are planned against the model, so any other that follows its outlines may cut into it. */
export function checkKeepsModel(
  printed: PrintedOperation,
  { model, mesh }: MeshedModel,
  { job, machine }: PlannedJob,
): Diagnostic[] {
  const { operation, definition, effects, outlines, tool, plan } = printed;
  // An engraving, a carving or a chamfer is meant to mark the model, and so is lettering that is pocketed into it.
  const isMarking = definition.frees === "either" || definition.toolShape === "v";
  const followsModel = [...outlines].some(({ source }) => source.isFromModel);
  if (isMarking || !(followsModel || effects.lowersTop || definition.frees === "part")) return [];
  // A section's outline may be off by a tolerance, and so may the cut along it. A round hole cuts into its facets too.
  const facets = MAX_FACET_SHARE * Math.max(0, ...(plan.holes ?? []).map(({ radius }) => radius));
  const cutter = cutterFor(tool);
  const undersize = new DropCutter(mesh, offsetCutter(cutter, -Math.min(2 * job.tolerance + facets, cutter.radius)));
  const dogbones = plan.specs.flatMap((spec) => (spec.kind === "wall" && spec.dogbones) || []);
  const tips = new BoxTree(dogbones.map(({ end }) => boxOf([end])));
  for (const cut of withoutUpperPasses(printed.cuts)) {
    if (cut.polyline.some((p) => tips.around(p, job.tolerance).length > 0)) continue;
    const points = pointsOf(machine.laser ? { ...cut, low: -model.height, high: -model.height } : cut);
    const at = points.find((to, i) => i > 0 && undersize.hitsBetween(points[i - 1], to));
    if (!at) continue;
    const remedy =
      definition.frees === "part" && followsModel
        ? `a section shows the model at only one depth, so cut round its ${mention("silhouette")}`
        : `check its ${mention("depth")} and its outlines`;
    return [risk("gouges-model", `${nameOf(operation)} cuts into the model; ${remedy}`, { at: point(at.x, at.y) })];
  }
  return [];
}

/** A tab that is cut down to less than this share of its height cannot be relied on. */
const MIN_TAB_SHARE = 0.5;

/** 3D operations know nothing of tabs, so they may cut through those of other operations. */
export function checkTabsSpared(
  { operation, plan, effects }: PrintedOperation,
  all: readonly PrintedOperation[],
  stock: PrintedStock,
): Diagnostic[] {
  const { tabs } = plan;
  const onModel = all.filter(({ definition }) => definition.input === "model");
  if (!tabs || effects.tabHeight === undefined) return [];
  const top = tabs.top - operation.startDepth;
  const lowest = top - (1 - MIN_TAB_SHARE) * effects.tabHeight;
  return tabs.spines.flatMap(({ start, end }) => {
    const [cutAway] = [0.1, 0.5, 0.9]
      .map((share) => stock.heightAt(lerp(start, end, share), onModel))
      .filter(({ z }) => z < lowest);
    if (!cutAway?.by) return [];
    const harm = `${nameOf(cutAway.by.operation)} cuts away the tabs of ${nameOf(operation)}`;
    return [
      risk("tabs-cut-away", `${harm}; ${mention("depth", formatNumber(-top))} spares them`, {
        at: start,
        operation: cutAway.by.operation.number,
      }),
    ];
  });
}
