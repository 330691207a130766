/** Makes the rings of a pocket by repeated offsetting, and arranges them as a tree of the areas that they enclose. */

import { last, sumBy } from "../../core/collections.js";
import { checkLimit, MAX_MOVES, MAX_PATH_STEPS, MAX_RINGS, MAX_STOCK_SAMPLES } from "../../core/limits.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { areaOf, lengthOf, type Path, type Region } from "../../geometry/curves/path.js";
import type { Segment } from "../../geometry/curves/segment.js";
import { offsetter } from "../../geometry/offset/offset.js";
import { along, leftNormal, type Point } from "../../geometry/primitives/point.js";
import { enclosingLoopFinder } from "../../geometry/spatial/enclosing-loop.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import type { CutSettings } from "../../toolpath/cut-settings.js";
import { centreLine } from "../../toolpath/slots.js";
import { checkCutLength, checkMoves, checkPass } from "../../toolpath/workload.js";

/** For rest machining, the radius of the previous tool and how far its centre kept from the walls. */
export interface PreviousTool {
  readonly radius: number;
  readonly clearance: number;
}

export interface RingSettings extends CutSettings {
  readonly previousTool?: PreviousTool | undefined;
  /** Every point of the floor is to lie within this distance of a ring. By default it is the tool's radius. */
  readonly floorRadius?: number;
}

export const reachOf = ({ tool, floorRadius }: RingSettings): number => floorRadius ?? tool.diameter / 2;

/** Rest machining makes no clean-up strokes, so its rings lie close enough to need none. */
const ringSpacingOf = (settings: RingSettings): number =>
  settings.previousTool ? Math.min(settings.stepover, reachOf(settings)) : settings.stepover;

/**
 * How far the floor between two rings lies from both. In a pocket too narrow for a second ring, it is the floor inside
 * the first that counts, with the clean-up stroke if there is one.
 */
export function widestGapIn(region: Region, firstRing: number, settings: RingSettings): number {
  const offsetAt = offsetter(region);
  let [low, high] = [0, ringSpacingOf(settings)];
  if (offsetAt(-firstRing - high).length > 0) return high / 2;
  while (high - low > settings.budget.tolerance) {
    const middle = (low + high) / 2;
    if (offsetAt(-firstRing - middle).length > 0) low = middle;
    else high = middle;
  }
  const reach = reachOf(settings);
  return low <= reach ? low : Math.max(reach / 2, low - reach);
}

/** A connected set of the points that are at least `clearance` from the walls. */
export interface RingArea {
  readonly clearance: number;
  /** The paths are cut in this order, after the areas inside. Each has the uncut side on its left. */
  readonly paths: Path[];
  readonly inside: RingArea[];
  /** Whether a segment of its paths only leads from one pass to the next. By default none does. */
  readonly isLink?: ((segment: Segment) => boolean) | undefined;
}

/** The work in a large pocket is estimated from this many rings. */
const SAMPLE_RINGS = 64;
/**
 * The spacing at which a ring is probed for stock, and the minimum overlap of passes. Both are shares of the tool's
 * radius.
 */
const PROBE_SPACING = 0.2;
const MIN_OVERLAP = 0.03;

const indexOf = (loops: readonly Path[]): DistanceIndex | undefined =>
  loops.length > 0 ? new DistanceIndex(loops.flatMap(({ segments }) => segments)) : undefined;

const segmentsIn = (loops: readonly Path[]): number => sumBy(loops, ({ segments }) => segments.length);

export const checkRings = (rings: number): void =>
  checkLimit(rings, MAX_RINGS, "rings in a pocket; check the drawing's size, or use a larger tool or stepover");

function checkSegments(segments: number, { levels }: RingSettings): void {
  checkPass(segments);
  checkMoves(levels.length * segments);
}

const checkProbes = (probes: number): void =>
  checkLimit(
    probes,
    MAX_STOCK_SAMPLES,
    "places to check for stock left in a pocket; use a larger tool, or a stepover of 50%",
  );

/**
 * Throws if a pocket would be too much work, before its rings are made. `outermost` holds the loops of the first ring.
 */
function checkWork(region: Region, outermost: readonly Path[], firstRing: number, settings: RingSettings): void {
  const { stepover, levels } = settings;
  const area = Math.max(0, sumBy(outermost, areaOf));
  checkCutLength((levels.length * area) / stepover);
  const radius = reachOf(settings);
  if (stepover > radius) checkProbes(area / stepover / ((PROBE_SPACING * radius) / 2));
  // No shape of this area has more rings than a disc.
  const maxRings = Math.sqrt(area / Math.PI) / stepover;
  if (maxRings <= MAX_RINGS && maxRings * segmentsIn(outermost) <= Math.min(MAX_PATH_STEPS, MAX_MOVES / levels.length))
    return;
  // Rings lose segments as they shrink, so each sample stands for those outside it.
  const interval = Math.ceil(maxRings / SAMPLE_RINGS);
  const offsetAt = offsetter(region);
  for (let ring = interval, segments = 0; ring <= maxRings; ring += interval) {
    const loops = offsetAt(-firstRing - ring * stepover);
    if (loops.length === 0) return;
    checkRings(ring);
    segments += interval * segmentsIn(loops);
    checkSegments(segments, settings);
  }
}

/** `firstRing` is how far the outermost ring is from the walls. `cleared` are the loops that an earlier tool's centre kept within. */
export function ringsOf(
  region: Region,
  firstRing: number,
  settings: RingSettings,
  cleared: readonly Path[],
): RingArea[] {
  const { tool, budget, previousTool } = settings;
  const radius = tool.diameter / 2;
  const reach = reachOf(settings);
  const stepover = ringSpacingOf(settings);
  const spacing = PROBE_SPACING * radius;
  const earlier = indexOf(cleared);
  const roots: RingArea[] = [];
  let areaAround = (_: Point): RingArea | undefined => undefined;
  const offsetAt = offsetter(region);
  let loops = offsetAt(-firstRing);
  if (!previousTool) checkWork(region, loops, firstRing, settings);
  let [segments, probes] = [0, 0];
  // Shrinking never makes a new hole.
  let hasHoles = true;
  for (let ring = 0; loops.length > 0; ring++) {
    checkRings(ring);
    segments += segmentsIn(loops);
    checkSegments(segments, settings);
    if (previousTool) probes += sumBy(loops, lengthOf) / spacing;
    checkProbes(probes);
    const clearance = firstRing + ring * stepover;
    // Offsets are quickest if each lies further in than the one before, so this comes first.
    const edge = stepover > reach ? offsetAt(-clearance - reach) : [];
    const next = previousTool && clearance + stepover >= previousTool.clearance ? [] : offsetAt(-clearance - stepover);
    const outers: Path[] = hasHoles ? loops.filter((loop) => areaOf(loop) > 0) : loops;
    hasHoles = outers.length < loops.length;
    const areas = outers.map((): RingArea => ({ clearance, paths: [], inside: [] }));
    for (const [i, area] of areas.entries()) (areaAround(outers[i].segments[0].start)?.inside ?? roots).push(area);
    const locate = enclosingLoopFinder(outers);
    areaAround = (p) => areas[locate(p) ?? -1];

    // Rest machining keeps only the stretches where the tool would meet stock.
    const needed = (loop: Path): Path[] =>
      previousTool
        ? new MeasuredPath(loop).partsWhere(
            (p) => earlier?.isClear(p, previousTool.radius - radius + 4 * budget.sliver) ?? true,
            spacing,
          )
        : [(ring === 0 && centreLine(loop, budget.sliver)) || loop];
    for (const path of cleanUpStrokes(edge, next, reach, stepover))
      areaAround(path.segments[0].start)?.paths.push(path);
    for (const hole of loops.filter((loop) => !outers.includes(loop)))
      (areaAround(hole.segments[0].start) ?? last(areas))?.paths.push(...needed(hole));
    for (const [i, area] of areas.entries()) area.paths.push(...needed(outers[i]));
    loops = next;
  }
  return roots;
}

/**
 * A stepover larger than the `radius` that cuts the floor leaves stock in corners and along the middle of narrow arms. All of that
 * stock lies within a radius of `edge`, the boundary of what one ring leaves. This returns the parts of `edge` where
 * the next ring does not reach the stock.
 */
function cleanUpStrokes(edge: readonly Path[], next: readonly Path[], radius: number, stepover: number): Path[] {
  if (edge.length === 0) return [];
  const inner = indexOf(next);
  const depths = [0, 0.5, 1].map((share) => share * (stepover - radius));
  const isMissed = (p: Point): boolean => inner?.isClear(p, (1 - MIN_OVERLAP) * radius) ?? true;
  return edge.flatMap((loop) =>
    new MeasuredPath(loop).partsWhere(
      (p, tangent) => depths.some((depth) => isMissed(along(p, leftNormal(tangent), depth))),
      (PROBE_SPACING * radius) / 2,
    ),
  );
}
