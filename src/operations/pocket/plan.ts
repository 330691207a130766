/** Clears a region from the inside out, ring by ring, staying down wherever the way is clear of the walls. */
import { last, minBy } from "../../core/collections.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { type Path, type Region, reversePath } from "../../geometry/curves/path.js";
import { line, type Segment } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import { add, distance, lerp, type Point, point } from "../../geometry/primitives/point.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import { addDogbones, breachesBy } from "../../toolpath/dogbones.js";
import { circleFrom, helix, rampToAndFro } from "../../toolpath/entry.js";
import { type Cut, endOf, level, type Step } from "../../toolpath/toolpath.js";
import { isClimb, type PlanContext, type Toolpath, wallOf } from "../context.js";
import { profile } from "../profile/plan.js";
import { type Area, areasOf } from "./rings.js";

/** Of the tool's radius: the largest helix, which still leaves no core, and the smallest that is worth it. */
const HELIX_RADII = [0.75, 0.25];

/** In tolerances: the most that the chords of an inner ring may stray. */
const ROUGHNESS = 10;

/** What is cut at one level without lifting. It starts at a place `room` further from the walls than it need be. */
interface StayDownPass {
  readonly room: number;
  readonly segments: Segment[];
  /** Those of its segments that are on inner rings. */
  readonly inner: Segment[];
}

export function pocket(region: Region, setting: PlanContext): Toolpath {
  const { operation, tool, budget, before } = setting;
  const radius = tool.diameter / 2;
  const first = radius + operation.stockToLeave - budget.sliver;
  const cleared = before ? offset(region, budget.sliver - before.clearance) : [];
  const areas = areasOf(region, first, setting, cleared);
  const reliefs =
    operation.corners === "round" || operation.finish
      ? []
      : areas.flatMap((area) => relieveWalls(area, region, first, setting));

  const { cuts, inner } = cutsOver(areas, region, first, setting);
  const at = cuts.length > 0 ? endOf(last(cuts)) : setting.from;
  const finishing = operation.finish ? profile(region, { ...setting, from: at }, "inside", [radius]) : undefined;
  const clearance = operation.finish ? radius : radius + operation.stockToLeave;
  return {
    cuts: [...cuts, ...(finishing?.cuts ?? [])],
    wall: wallOf(setting),
    rough: { segments: inner, tolerance: before ? 0 : roughnessOf(setting) },
    intent: {
      reliefs,
      ...finishing?.intent,
      clearance,
      furthest: Infinity,
      floor: { radius, clearance: first },
      cleared: before && { loops: cleared, radius: before.radius },
    },
    warnings: finishing?.warnings ?? breachesBy(reliefs, region, first, "inside"),
  };
}

/** Cuts all that lies `first` or more inside a region's walls, with the tool's centre. */
export function clear(region: Region, first: number, setting: PlanContext): Cut[] {
  return cutsOver(areasOf(region, first, setting, []), region, first, setting).cuts;
}

/** Also returns the segments of the inner rings. */
function cutsOver(
  areas: readonly Area[],
  region: Region,
  first: number,
  setting: PlanContext,
): { cuts: Cut[]; inner: Set<Segment> } {
  const { budget } = setting;
  const walls = new DistanceIndex(region.loops.flatMap(({ segments }) => segments));
  const waiting = [...areas];
  /** Between probes this far apart, a corner can reach into the way by no more than a sliver. */
  const spacing = Math.sqrt(8 * first * budget.sliver);
  const isClear = (from: Point, to: Point): boolean => {
    const probes = Math.ceil(distance(from, to) / spacing);
    for (let i = 1; i < probes; i++)
      if (!walls.isClear(lerp(from, to, i / probes), first - budget.sliver)) return false;
    return true;
  };
  const cuts: Cut[] = [];
  const inner = new Set<Segment>();
  let at = setting.from;
  while (waiting.length > 0) {
    const [area] = waiting.splice(
      minBy([...waiting.keys()], (i) => distance(placeOf(waiting[i]) ?? at, at)),
      1,
    );
    const stints = stintsOf(area, first, at, setting, isClear);
    if (stints.length === 0) continue;
    cuts.push(...passesOf(stints, setting, isClear));
    for (const stint of stints) for (const segment of stint.inner) inner.add(segment);
    at = endOf(last(cuts));
  }
  return { cuts, inner };
}

/** Two rings that both stray still leave no stock between them, and none comes near a wall. */
function roughnessOf({ tool, stepover, budget }: PlanContext): number {
  return Math.min(ROUGHNESS * budget.tolerance, (tool.diameter / 2 - stepover) / 3, stepover / 4);
}

function relieveWalls({ paths }: Area, region: Region, radius: number, { operation }: PlanContext) {
  const [relieved, reliefs] = addDogbones(paths, region, radius, operation.corners === "t-bone" ? "t-bone" : "dogbone");
  paths.splice(0, paths.length, ...relieved);
  return reliefs;
}

const placeOf = (area: Area): Point | undefined => area.paths.at(-1)?.segments[0].start;

/** The areas, each after all inside it. The tool starts in the deepest, where there is most room. */
function insideOut(root: Area): Area[] {
  const outsideIn = [root];
  for (const area of outsideIn) outsideIn.push(...area.inside);
  const depths = new Map<Area, number>();
  for (const area of outsideIn.toReversed())
    depths.set(area, Math.max(area.clearance, ...area.inside.map((inner) => depths.get(inner) ?? 0)));
  const backwards: Area[] = [];
  const stack = [root];
  for (let area = stack.pop(); area; area = stack.pop()) {
    backwards.push(area);
    stack.push(...area.inside.toSorted((a, b) => (depths.get(b) ?? 0) - (depths.get(a) ?? 0)));
  }
  return backwards.reverse();
}

function stintsOf(
  root: Area,
  first: number,
  from: Point,
  setting: PlanContext,
  isClear: (from: Point, to: Point) => boolean,
): StayDownPass[] {
  const stints: StayDownPass[] = [];
  let at = from;
  for (const { clearance, paths } of insideOut(root)) {
    const waiting = paths.map((path) => (isClimb(setting) ? path : reversePath(path)));
    while (waiting.length > 0) {
      // Open stretches go nearest first, and then the loops in their order, which ends on the wall.
      const open = [...waiting.keys()].filter((i) => !waiting[i].closed);
      const [path] = waiting.splice(
        open.length > 0 ? minBy(open, (i) => distance(waiting[i].segments[0].start, at)) : 0,
        1,
      );
      const segments = startingNear(path, at, setting.stepover / 4);
      if (segments.length === 0) continue;
      const { start } = segments[0];
      const room = clearance - first;
      // In rest machining the way between two corners is long and all air, so a rapid is quicker.
      const isFar = setting.before !== undefined && distance(at, start) > 4 * setting.before.radius;
      if (stints.length > 0 && !isFar && (distance(at, start) <= room || isClear(at, start)))
        last(stints).segments.push(line(at, start));
      else stints.push({ room, segments: [], inner: [] });
      for (const segment of segments) {
        last(stints).segments.push(segment);
        if (room > 0) last(stints).inner.push(segment);
      }
      at = last(segments).end;
    }
  }
  return stints;
}

function startingNear(path: Path, near: Point, slack: number): readonly Segment[] {
  if (!path.closed) return path.segments;
  const track = new MeasuredPath(path);
  const s = track.nearest(near, slack);
  return track.between(s, s + track.length);
}

/** Level by level. A pocket that is one stint is not left between levels, if the way back to its start is clear. */
function passesOf(
  stints: readonly StayDownPass[],
  setting: PlanContext,
  isClear: (from: Point, to: Point) => boolean,
): Cut[] {
  const { levels, gradient, tool } = setting;
  const entries = stints.map(({ room, segments }) => {
    const { start } = segments[0];
    const [largest, smallest] = HELIX_RADII.map((share) => (share * tool.diameter) / 2);
    const reach = Math.min(room, largest);
    if (reach < smallest || gradient === Infinity) {
      const track = new MeasuredPath({ closed: false, segments });
      return { start, down: (from: number, to: number) => rampToAndFro(track, from, to, gradient) };
    }
    const rim = add(start, point(reach, 0));
    const circle = circleFrom(rim, point(-reach, 0), isClimb(setting) ? 1 : -1);
    return {
      start: rim,
      down: (from: number, to: number) => [...helix(circle, from, to, gradient), ...level([line(rim, start)], to)],
    };
  });
  const { end } = last(last(stints).segments);
  const staysDown = stints.length === 1 && levels.length > 1 && isClear(end, entries[0].start);
  const cutOf = (k: number, i: number): Cut => {
    const { start, down } = entries[k];
    const [above, z] = [levels[i - 1] ?? 0, levels[i]];
    const approach: Step[] = staysDown && i > 0 ? level([line(end, start)], above) : [{ kind: "plunge", z: above }];
    return { start, steps: [...approach, ...down(above, z), ...level(stints[k].segments, z)] };
  };
  // The corners of a rest pass lie far apart, so each is taken to its full depth.
  const cuts = setting.before
    ? stints.flatMap((_, k) => levels.map((_, i) => cutOf(k, i)))
    : levels.flatMap((_, i) => stints.map((_, k) => cutOf(k, i)));
  return staysDown ? [{ start: cuts[0].start, steps: cuts.flatMap(({ steps }) => steps) }] : cuts;
}
