/** Cuts a pocket's rings from the inside out, staying down wherever the way to the next ring is clear of the walls. */

import { last, minBy } from "../../core/collections.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { lengthOf, type Path, type Region, reversePath } from "../../geometry/curves/path.js";
import { line, type Segment } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import { add, distance, lerp, type Point, point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import type { CutSettings } from "../../toolpath/cut-settings.js";
import { circleFrom, endOfRamp, partHelix, passesAlong, zigzagRamp } from "../../toolpath/entry.js";
import type { ToleranceBudget } from "../../toolpath/tolerance-budget.js";
import { type Cut, endOf, follow, type Move, ramp, type Toolpath, vertical } from "../../toolpath/toolpath.js";
import type { ClearedArea } from "../spec.js";
import { type PreviousTool, type RingArea, type RingSettings, reachOf, ringsOf } from "./rings.js";

/** As shares of the tool's radius: the largest helix that leaves no core, and the smallest that is worth making. */
const MAX_HELIX_SHARE = 0.75;
const MIN_HELIX_SHARE = 0.25;

/** Ramping forwards saves a ramp's length at each level, and costs two at the last. So it pays from this many levels. */
const MIN_LEVELS_FOR_FORWARD_RAMPS = 3;

/** The chords of an inner ring may stray by up to this many tolerances. */
const INNER_RING_TOLERANCES = 10;

/** In rest machining, a rapid is quicker than staying down if the next ring is over this many radii of the previous tool away. */
const MAX_REST_LINK_RADII = 4;

/** What is cut at one level without lifting. */
interface StayDownPass {
  /** How much further from the walls its start is than the outermost ring. */
  readonly room: number;
  /** The length of its first ring, or zero if that is not a whole loop. */
  readonly firstLoop: number;
  readonly segments: Segment[];
  /** Those of its segments that only join one ring to the next. */
  readonly links: Set<Segment>;
  /** Those of its segments that are on inner rings. */
  readonly inner: Segment[];
}

type IsClear = (from: Point, to: Point) => boolean;

/** Where the centre of the previous tool has been. */
export const clearedBy = (
  previous: PreviousTool | undefined,
  region: Region,
  { sliver }: ToleranceBudget,
): ClearedArea | undefined =>
  previous && { loops: offset(region, sliver - previous.clearance), radius: previous.radius };

/** Takes the tool's centre over everything that lies `firstRing` or more inside a region's walls. */
export function clearRegion(
  region: Region,
  firstRing: number,
  settings: RingSettings,
  cleared?: ClearedArea,
): readonly Cut[] {
  return cutRings(ringsOf(region, firstRing, settings, cleared?.loops ?? []), region, firstRing, settings).cuts;
}

/** With `isRaster`, the tool does not cut across the passes to get from one open path to the next. */
export function cutRings(
  areas: readonly RingArea[],
  region: Region,
  firstRing: number,
  settings: RingSettings,
  isRaster = false,
): Pick<Toolpath, "cuts" | "coarse"> {
  const { budget } = settings;
  const walls = new DistanceIndex(region.loops.flatMap(({ segments }) => segments));
  const waiting = [...areas];
  // Between probes this far apart, a corner can reach into the way by no more than a sliver.
  const spacing = Math.sqrt(8 * firstRing * budget.sliver);
  const isClear: IsClear = (from, to) => {
    const probes = Math.ceil(distance(from, to) / spacing);
    for (let i = 1; i < probes; i++)
      if (!walls.isClear(lerp(from, to, i / probes), firstRing - budget.sliver)) return false;
    return true;
  };
  const cuts: Cut[] = [];
  const inner = new Set<Segment>();
  let at = settings.from;
  while (waiting.length > 0) {
    const [area] = waiting.splice(
      minBy([...waiting.keys()], (i) => distance(startOf(waiting[i]) ?? at, at)),
      1,
    );
    const passes = stayDownPasses(area, firstRing, at, settings, isClear, isRaster);
    if (passes.length === 0) continue;
    cuts.push(...atEachLevel(passes, settings, isClear));
    for (const pass of passes) for (const segment of pass.inner) inner.add(segment);
    at = endOf(last(cuts));
  }
  return { cuts, coarse: { segments: inner, tolerance: settings.previousTool ? 0 : innerRingTolerance(settings) } };
}

/** Two rings that both stray by this much still leave no stock between them, and neither comes near a wall. */
function innerRingTolerance(settings: RingSettings): number {
  const { stepover, budget } = settings;
  return Math.min(INNER_RING_TOLERANCES * budget.tolerance, (reachOf(settings) - stepover) / 3, stepover / 4);
}

const startOf = (area: RingArea): Point | undefined => area.paths.at(-1)?.segments[0].start;

/** Lists each area after all those inside it. The tool starts in the innermost, where there is most room. */
function insideOut(root: RingArea): RingArea[] {
  const outsideIn = [root];
  for (const area of outsideIn) outsideIn.push(...area.inside);
  const maxClearances = new Map<RingArea, number>();
  for (const area of outsideIn.toReversed())
    maxClearances.set(area, Math.max(area.clearance, ...area.inside.map((inner) => maxClearances.get(inner) ?? 0)));
  const backwards: RingArea[] = [];
  const stack = [root];
  for (let area = stack.pop(); area; area = stack.pop()) {
    backwards.push(area);
    stack.push(...area.inside.toSorted((a, b) => (maxClearances.get(b) ?? 0) - (maxClearances.get(a) ?? 0)));
  }
  return backwards.reverse();
}

function stayDownPasses(
  root: RingArea,
  firstRing: number,
  from: Point,
  { isClimb, stepover, previousTool }: RingSettings,
  isClear: IsClear,
  isRaster: boolean,
): StayDownPass[] {
  const passes: StayDownPass[] = [];
  const maxLink = MAX_REST_LINK_RADII * (previousTool?.radius ?? Infinity);
  let at = from;
  for (const { clearance, paths, isLink } of insideOut(root)) {
    const waiting = paths.map((path) => (isClimb ? path : reversePath(path)));
    while (waiting.length > 0) {
      // Open stretches go first, nearest first. The loops follow in their order, which ends on the wall.
      const open = [...waiting.keys()].filter((i) => !waiting[i].closed);
      const [path] = waiting.splice(
        open.length > 0 ? minBy(open, (i) => distance(waiting[i].segments[0].start, at)) : 0,
        1,
      );
      const segments = startingNear(path, at, stepover / 4);
      if (segments.length === 0) continue;
      const { start } = segments[0];
      const room = clearance - firstRing;
      const isFar = distance(at, start) > (isRaster && !path.closed ? stepover : maxLink);
      if (passes.length > 0 && !isFar && (distance(at, start) <= room || isClear(at, start))) {
        const link = line(at, start);
        last(passes).segments.push(link);
        last(passes).links.add(link);
      } else
        passes.push({ room, firstLoop: path.closed ? lengthOf(path) : 0, segments: [], links: new Set(), inner: [] });
      for (const segment of segments) {
        last(passes).segments.push(segment);
        if (isLink?.(segment)) last(passes).links.add(segment);
        if (room > 0) last(passes).inner.push(segment);
      }
      at = last(segments).end;
    }
  }
  return passes;
}

function startingNear(path: Path, near: Point, tolerance: number): readonly Segment[] {
  if (!path.closed) return path.segments;
  const loop = new MeasuredPath(path);
  const s = loop.nearest(near, tolerance);
  return loop.between(s, s + loop.length);
}

/** A pass with its way down. `at` gives its moves for the level with that index, from the level above. */
interface EnteredPass {
  readonly start: Point;
  readonly at: (i: number) => Move[];
}

/** A helix where there is room for one, and otherwise a ramp along the pass. */
function withEntry(pass: StayDownPass, { tool, rampSlope, isClimb, levels }: CutSettings): EnteredPass {
  const { room, firstLoop, segments, links } = pass;
  const { start } = segments[0];
  const along = (some: readonly Segment[], z: number): Move[] =>
    some.map((segment) => follow(segment, z, links.has(segment) ? "link" : "cut"));
  const above = (i: number): number => levels[i - 1] ?? 0;
  const radius = Math.min(room, (MAX_HELIX_SHARE * tool.diameter) / 2);
  if (radius >= (MIN_HELIX_SHARE * tool.diameter) / 2 && rampSlope < Infinity) {
    const rim = add(start, point(radius, 0));
    const circle = circleFrom(rim, point(-radius, 0), isClimb ? 1 : -1);
    const at = (i: number): Move[] => {
      const moves = partHelix(circle, above(i), levels[i], rampSlope);
      const toStart = follow(line(endOf({ start: rim, moves }), start), levels[i], "entry");
      return [...moves, toStart, ...along(segments, levels[i])];
    };
    return { start: rim, at };
  }
  const path = new MeasuredPath({ closed: false, segments });
  const length = -levels[0] / rampSlope;
  if (
    levels.length < MIN_LEVELS_FOR_FORWARD_RAMPS ||
    !(length > tool.diameter / 2 && length < firstLoop - tool.diameter)
  )
    return { start, at: (i) => [...zigzagRamp(path, above(i), levels[i], rampSlope), ...along(segments, levels[i])] };
  // Each ramp lies under the one before, so only the last leaves a wedge, which the tool goes back over.
  // The first ring comes round to its start, and clears the place where the next level goes down.
  const end = endOfRamp(path, length);
  const [sloping, rest] = [path.between(0, end), path.between(end, path.length)];
  const backAndOn = [...reversePath({ closed: false, segments: sloping }).segments, ...segments];
  const at = (i: number): Move[] => [
    ...ramp(sloping, above(i), levels[i]),
    ...along(i < levels.length - 1 ? rest : backAndOn, levels[i]),
  ];
  return { start, at };
}

/** A pocket that is a single pass stays down between levels, if the way back to its start is clear. */
function atEachLevel(passes: readonly StayDownPass[], settings: RingSettings, isClear: IsClear): Cut[] {
  const { levels, rampSlope, previousTool } = settings;
  const { segments, links } = last(passes);
  const { end } = last(segments);
  if (passes.length === 1 && links.size === 0 && distance(segments[0].start, end) <= settings.budget.sliver)
    return [passesAlong({ closed: true, segments }, levels, rampSlope)];
  const entered = passes.map((pass) => withEntry(pass, settings));
  const staysDown = passes.length === 1 && levels.length > 1 && isClear(end, entered[0].start);
  const cutOf = ({ start, at }: EnteredPass, i: number): Cut => {
    const above = levels[i - 1] ?? 0;
    return { start, moves: [staysDown && i > 0 ? follow(line(end, start), above, "link") : vertical(above), ...at(i)] };
  };
  // The corners of a rest pass lie far apart, so each is cut to its full depth before the next.
  const cuts = previousTool
    ? entered.flatMap((pass) => levels.map((_, i) => cutOf(pass, i)))
    : levels.flatMap((_, i) => entered.map((pass) => cutOf(pass, i)));
  return staysDown ? [{ start: cuts[0].start, moves: cuts.flatMap(({ moves }) => moves) }] : cuts;
}
