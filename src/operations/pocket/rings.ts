/** The rings of a pocket, as a tree of the areas that they go round. */
import { last, minBy, sumBy } from "../../core/collections.js";
import { checkLimit, MAX_MOVES, MAX_PROBES, MAX_RINGS, MAX_STEPS } from "../../core/limits.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { areaOf, lengthOf, type Path, type Region } from "../../geometry/curves/path.js";
import { boundOf, boxOfBound, rayCrossings } from "../../geometry/curves/segment-bound.js";
import { offsetter } from "../../geometry/offset/offset.js";
import { unionOf } from "../../geometry/primitives/box.js";
import { along, leftNormal, type Point, point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { checkCutLength, checkMoves, checkPass } from "../../toolpath/workload.js";
import type { PlanContext } from "../context.js";
import { centreLine } from "../profile/plan.js";

/** All the points at least `clearance` from the walls that hang together. */
export interface Area {
  readonly clearance: number;
  /** To cut in this order, after the areas inside. Each has the uncut side on its left. */
  readonly paths: Path[];
  readonly inside: Area[];
}

/** So many rings are made to judge a large pocket by. */
const SAMPLES = 64;
/** Of the tool's radius: how far apart a ring is tried for stock, and by how much passes overlap at the least. */
const PROBE_SPACING = 0.2;
const OVERLAP = 0.03;

const obstaclesOf = (loops: readonly Path[]): DistanceIndex | undefined =>
  loops.length > 0 ? new DistanceIndex(loops.flatMap(({ segments }) => segments)) : undefined;

const segmentsIn = (loops: readonly Path[]): number => sumBy(loops, ({ segments }) => segments.length);

const checkRings = (rings: number): void =>
  checkLimit(rings, MAX_RINGS, "rings in a pocket; check the drawing's size, or take a larger tool or stepover");

function checkSegments(segments: number, { levels }: PlanContext): void {
  checkPass(segments);
  checkMoves(levels.length * segments);
}

const checkProbes = (probes: number): void =>
  checkLimit(
    probes,
    MAX_PROBES,
    "places to try for stock that a pocket leaves; take a larger tool, or a stepover of 50%",
  );

/** Refuses a pocket that is too much work, before its rings are made. `outermost` is the first of them. */
function checkWork(region: Region, outermost: readonly Path[], first: number, setting: PlanContext): void {
  const { tool, stepover, levels } = setting;
  const area = Math.max(0, sumBy(outermost, areaOf));
  checkCutLength((levels.length * area) / stepover);
  const radius = tool.diameter / 2;
  if (stepover > radius) checkProbes(area / stepover / ((PROBE_SPACING * radius) / 2));
  // No shape of this area has more rings than a disc.
  const mostRings = Math.sqrt(area / Math.PI) / stepover;
  if (mostRings <= MAX_RINGS && mostRings * segmentsIn(outermost) <= Math.min(MAX_STEPS, MAX_MOVES / levels.length))
    return;
  // Rings lose segments as they shrink, so each sample stands for those outside it.
  const stride = Math.ceil(mostRings / SAMPLES);
  const offsetAt = offsetter(region);
  for (let ring = stride, segments = 0; ring <= mostRings; ring += stride) {
    const loops = offsetAt(-first - ring * stepover);
    if (loops.length === 0) return;
    checkRings(ring);
    segments += stride * segmentsIn(loops);
    checkSegments(segments, setting);
  }
}

/** `first` is how far the outermost ring is from the walls. `cleared` are the loops that an earlier tool's centre kept within. */
export function areasOf(region: Region, first: number, setting: PlanContext, cleared: readonly Path[]): Area[] {
  const { tool, budget, before } = setting;
  const radius = tool.diameter / 2;
  const stepover = before ? Math.min(setting.stepover, radius) : setting.stepover;
  const spacing = PROBE_SPACING * radius;
  const earlier = obstaclesOf(cleared);
  const roots: Area[] = [];
  let areaAround = (_: Point): Area | undefined => undefined;
  const offsetAt = offsetter(region);
  let loops = offsetAt(-first);
  if (!before) checkWork(region, loops, first, setting);
  let [segments, probes] = [0, 0];
  /** Shrinking never makes a new hole. */
  let hasHoles = true;
  for (let ring = 0; loops.length > 0; ring++) {
    checkRings(ring);
    segments += segmentsIn(loops);
    checkSegments(segments, setting);
    if (before) probes += sumBy(loops, lengthOf) / spacing;
    checkProbes(probes);
    const clearance = first + ring * stepover;
    // Offsets are quickest if each lies further in than the one before, so this comes first.
    const edge = stepover > radius ? offsetAt(-clearance - radius) : [];
    const next = before && clearance + stepover >= before.clearance ? [] : offsetAt(-clearance - stepover);
    const outers: Path[] = hasHoles ? loops.filter((loop) => areaOf(loop) > 0) : loops;
    hasHoles = outers.length < loops.length;
    const areas = outers.map((): Area => ({ clearance, paths: [], inside: [] }));
    for (const [i, area] of areas.entries()) (areaAround(outers[i].segments[0].start)?.inside ?? roots).push(area);
    const locate = locator(outers);
    areaAround = (p) => areas[locate(p) ?? -1];

    /** In rest machining, only where the tool would meet stock. */
    const needed = (loop: Path): Path[] =>
      before
        ? new MeasuredPath(loop).stretches(
            (p) => earlier?.isClear(p, before.radius - radius + 4 * budget.sliver) ?? true,
            spacing,
          )
        : [(ring === 0 && centreLine(loop, budget.sliver)) || loop];
    for (const path of cleanUps(edge, next, radius, stepover)) areaAround(path.segments[0].start)?.paths.push(path);
    for (const hole of loops.filter((loop) => !outers.includes(loop)))
      (areaAround(hole.segments[0].start) ?? last(areas))?.paths.push(...needed(hole));
    for (const [i, area] of areas.entries()) area.paths.push(...needed(outers[i]));
    loops = next;
  }
  return roots;
}

/**
 * With a stepover over the tool's radius, stock is left in corners and along the middle of an arm. It all lies
 * within a radius of `edge`, the rim of what one ring leaves; so that is cut wherever the next ring falls short.
 */
function cleanUps(edge: readonly Path[], next: readonly Path[], radius: number, stepover: number): Path[] {
  if (edge.length === 0) return [];
  const inner = obstaclesOf(next);
  const depths = [0, 0.5, 1].map((share) => share * (stepover - radius));
  const isMissed = (p: Point): boolean => inner?.isClear(p, (1 - OVERLAP) * radius) ?? true;
  return edge.flatMap((loop) =>
    new MeasuredPath(loop).stretches(
      (p, tangent) => depths.some((depth) => isMissed(along(p, leftNormal(tangent), depth))),
      (PROBE_SPACING * radius) / 2,
    ),
  );
}

/** Finds the smallest of the loops that goes round a point. */
function locator(loops: readonly Path[]): (p: Point) => number | undefined {
  if (loops.length === 1) return () => 0;
  const hulls = loops.map(({ segments }) => segments.map((segment) => boundOf(segment)));
  const boxes = hulls.map((list) => unionOf(list.map(boxOfBound)));
  const tree = new BoxTree(boxes);
  return (p) => {
    const around = tree.around(p, 0).filter((i) => sumBy(hulls[i], (hull) => rayCrossings(hull, p, point(1, 0))) !== 0);
    return minBy(around, (i) => boxes[i].maxX - boxes[i].minX);
  };
}
