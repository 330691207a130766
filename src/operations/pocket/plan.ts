/** A pocket: its clearing, and then its finishing lap. */

import { InputError } from "../../core/errors.js";
import { formatLength } from "../../core/format.js";
import type { DrawnRegion } from "../../drawing/region.js";
import { boxOutline } from "../../geometry/curves/box-outline.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { type Region, reversePath } from "../../geometry/curves/path.js";
import { offset } from "../../geometry/offset/offset.js";
import { expandBox } from "../../geometry/primitives/box.js";
import type { LineSegment } from "../../geometry/primitives/line-segment.js";
import type { Clearing as EarlierClearing } from "../../setup/in-process-stock.js";
import { maxCutWidth } from "../../tooling/cutter.js";
import { wallSideOf } from "../../toolpath/cut-settings.js";
import { addDogbones, checkThinWalls, tipsOf } from "../../toolpath/dogbones.js";
import { positionAfter } from "../../toolpath/toolpath.js";
import { nameTool, nameToolLeaving, nothingToCut, toolTooBig } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { OperationPlan } from "../definition.js";
import { floorRadiusOf, reportRidges } from "../floor-passes.js";
import { tabSettingsFor } from "../inherited-tabs.js";
import { cutLaps } from "../profile/plan.js";
import type { ClearedArea } from "../spec.js";
import { type Clearing, type ClearingSettings, clear } from "./clear.js";
import { airBeside, isOnWallOf, withOpenEdges } from "./open-edges.js";
import type { Pocket } from "./params.js";
import { extensionFor } from "./params.js";
import { clearedBy } from "./ring-cuts.js";
import { type PreviousTool, widestGapIn } from "./rings.js";

export function planPocket(operation: Pocket, drawn: DrawnRegion, context: PlanContext): OperationPlan<Pocket> {
  const { stockToLeave, corners, finish, frame, isFloor, openEdges, strategy, passAngle } = operation;
  const { tool, budget, depth } = context;
  const region = frame !== undefined ? surroundingsOf(drawn, frame) : openEdges ? withOpenEdges(drawn, context) : drawn;
  const isExtended = frame === undefined && region !== drawn;
  const radius = tool.diameter / 2;
  const firstRing = radius + stockToLeave - budget.sliver;
  const { previousTool, earlier } = restOf(operation, context);
  const settings = { ...context, strategy, passAngle, previousTool, floorRadius: floorRadiusOf(context) };
  const isAdaptive = strategy === "adaptive";
  const cleared =
    isAdaptive && previousTool
      ? clearedToFloor(previousTool, earlier, earlier.every(({ isOpen }) => isOpen) ? region : drawn, context)
      : isAdaptive && isExtended
        ? airBeside(region, context)
        : clearedBy(previousTool, region, budget);
  const roughing = clearWithCorners(region, firstRing, settings, cleared, finish ? "round" : corners);
  const { cuts, coarse } = roughing;
  if (tool.shape === "bull") reportRidges(widestGapIn(region, firstRing, settings), operation.depth, context);

  const from = positionAfter(cuts, context.from);
  const finishing = !finish
    ? undefined
    : isAdaptive
      ? clearWithCorners(
          region,
          radius - budget.sliver,
          { ...settings, from },
          sweptIn(region, firstRing, radius),
          corners,
        )
      : finishingLap(operation, region, { ...context, from });
  const all = [...cuts, ...(finishing?.cuts ?? [])];
  // A carving may leave its end mill nothing to do.
  if (all.length === 0 && !isFloor)
    throw operation.rest
      ? nothingToCut(`the previous tool left nothing that ${nameTool(tool)} can reach`)
      : toolTooBig(nameToolLeaving(tool, stockToLeave));
  const { dogbones } = finishing ?? roughing;
  const slots = [...roughing.slots, ...(finishing?.slots ?? [])];
  const { walls } = region;
  const clearance = finish ? radius : radius + stockToLeave;
  return {
    toolpath: { cuts: all, wall: wallSideOf(context), coarse, fixedPoints: tipsOf(dogbones) },
    specs: [
      { kind: "wall", walls, side: "inside", clearance, maxClearance: Infinity, dogbones, cleared },
      { kind: "floor", walls, clearance: firstRing, cleared },
      ...(isAdaptive ? [{ kind: "width", maxWidth: context.stepover, slots, cleared } as const] : []),
    ],
    fitError: region.error,
    overhang: (frame ?? (isExtended ? extensionFor(tool) : 0)) + maxCutWidth(tool, depth) / 2,
    ...(isExtended && { isWall: isOnWallOf(drawn, context) }),
    continues: earlier.map((each) => each.operation),
  };
}

/** For rest machining: the tool that went before, and what it cleared in this job. */
function restOf(
  { rest, number, depth }: Pocket,
  { stock, outlines, tool }: PlanContext,
): { previousTool?: PreviousTool; earlier: EarlierClearing[] } {
  if (rest === false) return { earlier: [] };
  const { clearings } = stock.lastClearings(outlines, number);
  const shallowest = Math.min(...clearings.map((each) => each.depth));
  if (shallowest < depth)
    throw new InputError(`rest machining cannot go deeper than the pocket before it, at ${formatLength(shallowest)}`);
  // Assume the largest tool and allowance: every earlier pocket cleared at least that area.
  const radius = Math.max(rest === true ? 0 : rest / 2, ...clearings.map(({ toolRadius }) => toolRadius));
  if (2 * radius <= tool.diameter) throw new InputError("rest machining needs a smaller tool than the previous one");
  return {
    previousTool: { radius, clearance: radius + Math.max(0, ...clearings.map(({ allowance }) => allowance)) },
    earlier: clearings,
  };
}

/**
 * What the previous tool has cleared of a region right down to the floor. An adaptive path plunges there and crosses it
 * at the link feed, so a fillet counts as stock.
 */
function clearedToFloor(
  previous: PreviousTool,
  earlier: readonly EarlierClearing[],
  region: Region,
  { tool, budget }: PlanContext,
): ClearedArea | undefined {
  const flat = previous.radius - Math.max(0, ...earlier.map(({ fillet }) => fillet));
  if (flat <= 0) return undefined;
  // The radius of a cleared area must be no less than the tool's, so a smaller flat is given as a larger one further in.
  const radius = Math.max(flat, tool.diameter / 2);
  return clearedBy({ radius, clearance: previous.clearance + radius - flat }, region, budget);
}

interface PocketCuts extends Clearing {
  readonly dogbones: readonly LineSegment[];
}

function clearWithCorners(
  region: Region,
  firstRing: number,
  settings: ClearingSettings,
  cleared: ClearedArea | undefined,
  corners: Pocket["corners"],
): PocketCuts {
  const dogbones: LineSegment[] = [];
  const clearing = clear(region, firstRing, settings, cleared, (paths) => {
    if (corners === "round") return paths;
    const [withDogbones, added] = addDogbones(paths, region, firstRing, corners);
    for (const dogbone of added) dogbones.push(dogbone);
    return withDogbones;
  });
  checkThinWalls(dogbones, region, firstRing, "inside").forEach(settings.report);
  return { ...clearing, dogbones };
}

/** What a tool of this radius has cleared once its centre has been everywhere `clearance` or more inside the walls. */
const sweptIn = (region: Region, clearance: number, radius: number): ClearedArea => ({
  loops: offset(region, -clearance),
  radius,
});

function finishingLap(operation: Pocket, region: DrawnRegion, context: PlanContext): PocketCuts {
  const tabSettings = tabSettingsFor({ ...operation, tabs: 0, tabAt: [], tabWidth: 0, tabHeight: undefined }, context);
  const distances = [context.tool.diameter / 2];
  const { toolpath, spec } = cutLaps(
    region,
    { ...operation, side: "inside", distances, tabSettings, lead: 0 },
    context,
  );
  return { cuts: toolpath.cuts, slots: [], dogbones: spec.dogbones ?? [] };
}

/** Everything that lies round a region, out to a rectangle `margin` beyond it. */
export function surroundingsOf(region: DrawnRegion, margin: number): DrawnRegion {
  const frame = boxOutline(expandBox(boxOfCurves(region.loops.flatMap(({ segments }) => segments)), margin));
  return {
    ...region,
    loops: [frame, ...region.loops.map(reversePath)],
    walls: [{ closed: true, curves: frame.segments }, ...region.walls],
  };
}
