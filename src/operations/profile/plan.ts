/** Cutting along outlines: outside them, inside them, on the line, or to one side of an open path. */
import { last, sumBy } from "../../core/collections.js";
import type { Warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { checkLimit, MAX_RINGS } from "../../core/limits.js";
import { areaOf, lengthOf, type Path, type Region, reversePath } from "../../geometry/curves/path.js";
import { tangentAt } from "../../geometry/curves/segment.js";
import { offsetOpen, offsets } from "../../geometry/offset/offset.js";
import { distance, dot, type Point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { levelsOf } from "../../job/operation.js";
import { addDogbones, breachesBy } from "../../toolpath/dogbones.js";
import { passesAlong } from "../../toolpath/entry.js";
import { clipToFreeSpace } from "../../toolpath/keep-out.js";
import { obstaclesToLeads, passesWithLeads } from "../../toolpath/leads.js";
import { orderPaths } from "../../toolpath/path-order.js";
import { leavesSlug, overTabs, placeTabs } from "../../toolpath/tabs.js";
import { type Cut, countToCover } from "../../toolpath/toolpath.js";
import { checkLaps, checkMoves } from "../../toolpath/workload.js";
import { isClimb, type PlanContext, type Toolpath, wallOf } from "../context.js";

/** Millimetres left under a roughing pass, so that the part is still held for its finishing pass. */
const SKIN = 0.5;

/** How far from the wall each lap runs, from the furthest to the nearest. */
function distancesOf({ operation, tool, stepover }: PlanContext): number[] {
  const { band, sidePasses, stockToLeave, finish } = operation;
  const nearest = tool.diameter / 2 + stockToLeave;
  if (band !== undefined && band < tool.diameter)
    throw new InputError(`a band of ${formatNumber(band)} mm is narrower than the tool`);
  // Laps more than a radius apart would leave pillars in the corners of a band.
  const steps =
    band === undefined ? sidePasses - 1 : countToCover(band - tool.diameter, Math.min(stepover, tool.diameter / 2));
  checkLimit(steps, MAX_RINGS, "laps side by side; take a larger tool or stepover");
  const step = band === undefined ? stepover : (band - tool.diameter) / (steps || 1);
  return [
    ...Array.from({ length: steps + 1 }, (_, i) => nearest + (steps - i) * step),
    ...(finish ? [tool.diameter / 2] : []),
  ];
}

/** Each distance is taken less a sliver, which lets the tool into slots of just its width. */
export function profile(
  region: Region,
  setting: PlanContext,
  side: "outside" | "inside",
  distances = distancesOf(setting),
): Toolpath {
  const { operation, tool, budget, gradient } = setting;
  checkMoves(distances.length * sumBy(region.loops, ({ segments }) => segments.length));
  const sign = side === "outside" ? 1 : -1;
  const slim = distances.map((away) => Math.max(0, away - budget.sliver));
  const grown = offsets(
    region,
    slim.map((away) => sign * away),
  );
  checkLaps(grown.flat(), setting.levels.length);
  // From here on every loop has the wall on its right, as a climbing cut does.
  const laps = grown.map((loops) => (sign > 0 ? loops.map(reversePath) : loops));
  const final = last(laps);
  const far = distances[0] - last(distances) + tool.diameter / 2;
  const tabbed = final.filter((loop) => sign < 0 || areaOf(loop) < 0 || leavesSlug(loop, far, setting));
  const [tabs, warnings] = placeTabs(final, tabbed, [-last(distances), far], setting);
  const [relieved, reliefs] =
    operation.corners === "round" ? [final, []] : addDogbones(final, region, last(slim), operation.corners);
  warnings.push(...breachesBy(reliefs, region, last(slim), side));

  const isLoose = (loop: Path): boolean => {
    // Loops that run clockwise go round parts and islands. The others free slugs, which only a lead runs into.
    if (areaOf(loop) >= 0 && operation.lead === 0) return false;
    const kerf = new DistanceIndex(loop.segments);
    return tabs.places.every((place) => kerf.isClear(place, budget.sliver));
  };
  const freesPart = operation.finish && laps.length > 1 && setting.mayGoThrough && final.some(isLoose);
  const roughLevels = freesPart ? levelsOf({ ...operation, depth: skinDepthOf(setting) }) : setting.levels;
  const walls = operation.lead > 0 ? obstaclesToLeads(region, setting) : undefined;
  const lapOf = new Map<Path, number>();
  const paths = [...laps.slice(0, -1), relieved].flatMap((loops, lap) =>
    loops.map((whole) => {
      const loop = centreLine(whole, budget.sliver) ?? whole;
      const path = isClimb(setting) ? loop : reversePath(loop);
      lapOf.set(path, lap);
      return path;
    }),
  );
  const cutOf = (path: Path, lap: number): Cut => {
    const isFinal = lap === laps.length - 1;
    const levels = isFinal ? setting.levels : roughLevels;
    const led =
      walls && isFinal && path.closed ? passesWithLeads(path, walls, tabs, slim[lap], levels, setting) : undefined;
    if (walls && isFinal && !led)
      warnings.push({
        message: "there is no room for a lead, so this outline is entered on its own path",
        at: path.segments[0].start,
      });
    return led ?? passesAlong(path, levels, gradient);
  };
  const ordered = orderPaths(paths, setting.from, (path) => lapOf.get(path) ?? 0);
  const cuts = ordered.map(({ path, original }) => cutOf(path, lapOf.get(original) ?? 0));
  const furthest = Math.max(distances[0], last(distances) + 2 * operation.lead);
  return {
    cuts: overTabs(cuts, tabs, budget.sliver),
    wall: wallOf(setting),
    tabPlaces: tabs.places,
    intent: { clearance: last(distances), furthest, tabs, reliefs },
    warnings,
  };
}

/** How deep a part can be roughed and still be held. A cut that goes into the bed must stop above the stock's bottom. */
function skinDepthOf({ operation: { depth }, isThrough, tabTop }: PlanContext): number {
  const short = Math.max(depth - SKIN, depth / 2);
  return isThrough ? Math.min(short, -tabTop) : short;
}

/** Runs the tool's centre along the paths. A loop goes round as the outside of a part would. */
export function engrave(paths: readonly Path[], setting: PlanContext): Toolpath {
  const { levels, gradient, budget, from, tool } = setting;
  checkLaps(paths, levels.length);
  const directed = paths.map((path) =>
    path.closed && areaOf(path) > 0 === isClimb(setting) ? reversePath(path) : path,
  );
  const clockwise = paths.filter(({ closed }) => closed).map((loop) => (areaOf(loop) > 0 ? reversePath(loop) : loop));
  const [tabs, warnings] = placeTabs(directed, clockwise, [-tool.diameter / 2, tool.diameter / 2], setting);
  if (setting.operation.tabs > 0 && clockwise.length === 0)
    warnings.push({ message: "tabs go on closed outlines, and there are none; tabAt puts one on an open path" });
  const cuts = orderPaths(directed, from).map(({ path }) => passesAlong(path, levels, gradient));
  return {
    cuts: overTabs(cuts, tabs, budget.sliver),
    wall: 0,
    tabPlaces: tabs.places,
    intent: { clearance: 0, furthest: 0, tabs },
    warnings,
  };
}

/** Cuts beside open paths. To keep the direction of cut, the tool comes up and goes back for each pass. */
export function beside(paths: readonly Path[], setting: PlanContext, side: "left" | "right"): Toolpath {
  const { tool, operation, budget, levels, gradient } = setting;
  checkLaps(paths, levels.length);
  const clearance = tool.diameter / 2 + operation.stockToLeave;
  const away = Math.max(0, clearance - budget.sliver) * (side === "left" ? 1 : -1);
  const warnings: Warning[] = [];
  const walls = new DistanceIndex(paths.flatMap(({ segments }) => segments));
  const least = Math.abs(away) - budget.sliver;
  const gouges = (p: Point): boolean => !walls.isClear(p, least);
  // An offset keeps off its own path, but knows nothing of the others. Between probes it can graze one by a sliver.
  const offOthers = (track: Path): Path[] =>
    paths.length > 1 && least > budget.tolerance
      ? clipToFreeSpace(track, gouges, Math.sqrt(8 * least * budget.sliver))
      : [track];
  const tracks = paths.flatMap((path) => {
    const found = offsetOpen(path, away).flatMap(offOthers);
    if (found.length === 0)
      warnings.push({
        message: `the tool does not fit to the ${side} of an open path, which is not cut`,
        at: path.segments[0].start,
      });
    return (side === "left") === isClimb(setting) ? found : found.map(reversePath);
  });
  const cuts = orderPaths(tracks, setting.from).flatMap(({ path }) =>
    levels.map((z, i) => passesAlong(path, [z], gradient, levels[i - 1])),
  );
  return { cuts, wall: wallOf(setting), intent: { clearance, furthest: clearance }, warnings };
}

/** In slivers: the widest loop that is taken for a line, and the longest segment that is part of a turn at its tip. */
const HAIRLINE = 4;
const ABOUT_TURN = -0.9;

/** In a plain slot as wide as the tool, the loop only goes out and comes back. One way is enough. */
export function centreLine(loop: Path, sliver: number): Path | undefined {
  const width = (2 * Math.abs(areaOf(loop))) / lengthOf(loop);
  if (width > HAIRLINE * sliver) return undefined;
  const long = loop.segments.filter(({ start, end }) => distance(start, end) > HAIRLINE * sliver);
  const tips = [...long.keys()].filter(
    (i) => dot(tangentAt(long[i - 1] ?? last(long), 1), tangentAt(long[i], 0)) < ABOUT_TURN,
  );
  if (tips.length !== 2) return undefined;
  const [first, final] = [long[tips[0]], long[tips[1] - 1]].map((segment) => loop.segments.indexOf(segment));
  return { closed: false, segments: loop.segments.slice(first, final + 1) };
}
