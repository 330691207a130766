/**
 * Tabs hold a part that is cut through. A tab is a straight bridge from the wall across the kerf, and the tool
 * is lifted wherever it would touch one. So it has its true width on any curve, and every pass spares it.
 */

import { addTo, minBy } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { formatCount } from "../core/format.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { areaOf, lengthOf, type Path } from "../geometry/curves/path.js";
import { lengthTo, type Segment } from "../geometry/curves/segment.js";
import { boundOf, boxOfBound } from "../geometry/curves/segment-bound.js";
import { offset } from "../geometry/offset/offset.js";
import { boxOfChord } from "../geometry/primitives/box.js";
import {
  along,
  angleBetween,
  distance,
  distanceToChord,
  leftNormal,
  type Point,
  point,
} from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import type { PlanContext } from "../operations/context.js";
import type { LineSegment } from "../operations/spec.js";
import { divideAtEdges, type Part } from "./keep-out.js";
import type { Cut, Step } from "./toolpath.js";

export interface Tabs {
  /** The middle line of each bridge. */
  readonly spines: readonly LineSegment[];
  /** Where each crosses its loop. */
  readonly places: readonly Point[];
  /** The tool's centre is kept this far from them, while it is below their top. */
  readonly reach: number;
  readonly top: number;
}

/** Of a loop: the most that may be lifted over tabs. */
const MAX_LIFTED = 0.6;
/** Of the spacing: how far a tab may be moved either way, to get off a corner; and in how many steps. */
const LEEWAY = 0.4;
const TRIALS = 12;
/** Radians of bend that are worth moving a tab by its whole leeway to avoid. */
const MOVING_COST = 0.15;
/** A loop is tried for stock to hang tabs from at so many places for each tab. */
const PROBES_PER_TAB = 32;
/** In tool diameters or tab widths, whichever is more: a narrower slug is a chip, and is left to fall. */
const NARROWEST_SLUG = 2;
/** Millimetres of stock beyond the kerf that a tab needs to hang from. */
const LEDGE = 1;
/** Millimetres within which the tabs that two operations have left are one. */
const SAME_TAB = 0.1;

const roomOn = (length: number, { operation, tool }: PlanContext): number =>
  Math.floor((MAX_LIFTED * length) / (operation.tabWidth + tool.diameter));

/** Whether the loop round a hole, whose kerf reaches `far` to its left, leaves a slug that needs tabs. */
export function leavesSlug(loop: Path, far: number, setting: PlanContext): boolean {
  const { operation, tool } = setting;
  const inset = far + (NARROWEST_SLUG * Math.max(tool.diameter, operation.tabWidth)) / 2;
  if (operation.tabs === 0 || areaOf(loop) < Math.PI * inset ** 2 || roomOn(lengthOf(loop), setting) === 0)
    return false;
  return offset({ loops: [loop] }, -inset).length > 0;
}

/**
 * Tabs that earlier operations have left are kept. Of the loops that have none, those in `tabbed` get the operation's
 * count, and places given by hand go on the nearest of `loops`.
 * A spine runs between two distances to the left of its loop.
 */
export function placeTabs(
  loops: readonly Path[],
  tabbed: readonly Path[],
  [near, far]: readonly number[],
  setting: PlanContext,
): [Tabs, Warning[]] {
  const { operation, tool, tabTop, tabsLeft } = setting;
  const lifted = operation.tabWidth + tool.diameter;
  const warnings: Warning[] = [];
  const tracks = operation.tabAt.length + tabsLeft.length > 0 ? loops.map((loop) => new MeasuredPath(loop)) : [];
  const boxes = new BoxTree(tracks.map(({ path }) => boxOfCurves(path.segments)));
  const footOf = (wanted: Point): Foot => {
    const footAt = (i: number): Foot => footOn(tracks[i], tracks[i].nearest(wanted));
    const away = (foot: Foot): number => distance(foot.point, wanted);
    const guess = footAt(boxes.nearest(wanted) ?? 0);
    return minBy([guess, ...boxes.around(wanted, away(guess)).map(footAt)], away);
  };
  /** Between the tabs that a loop has been left, the stock is gone. */
  const settled = new Map<Path, Foot[]>();
  for (const { centre, radius } of tracks.length > 0 ? tabsLeft : []) {
    const foot = footOf(centre);
    const isKnown = settled.get(foot.loop)?.some((other) => distance(other.point, foot.point) <= SAME_TAB);
    if (!isKnown && distance(foot.point, centre) <= radius - near) addTo(settled, foot.loop, foot);
  }
  const feet = [...settled.values()].flat();
  for (const loop of operation.tabs > 0 ? tabbed.filter((each) => !settled.has(each)) : []) {
    const track = new MeasuredPath(loop);
    const found = spreadOver(track, far, setting);
    if (found.length < operation.tabs) {
      warnings.push({
        message: `an outline has room for ${formatCount(found.length, "tab")}, not ${operation.tabs}`,
        at: loop.segments[0].start,
      });
    }
    for (const s of found) feet.push(footOn(track, s));
  }
  for (const wanted of tracks.length > 0 ? operation.tabAt.map(([x, y]) => point(x, y)) : []) {
    const foot = footOf(wanted);
    if (settled.has(foot.loop)) continue;
    if (distance(foot.point, wanted) > lifted)
      warnings.push({ message: "a tab's place is far from any cut, and it was put on the nearest", at: wanted });
    feet.push(foot);
  }
  const spines = feet.map(({ point: middle, tangent }) => ({
    start: along(middle, leftNormal(tangent), near),
    end: along(middle, leftNormal(tangent), far),
  }));
  return [{ spines, places: feet.map((foot) => foot.point), reach: lifted / 2, top: tabTop }, warnings];
}

/** Where a tab crosses a loop. */
interface Foot {
  readonly loop: Path;
  readonly point: Point;
  readonly tangent: Point;
}

const footOn = (track: MeasuredPath, s: number): Foot => ({ loop: track.path, ...track.at(s) });

/**
 * Distances along a loop, evenly spread over the parts of it that have stock beyond the kerf. In a narrow notch a tab
 * would only join the part to itself. A loop with too few such parts has its tabs all round.
 */
function spreadOver(track: MeasuredPath, far: number, setting: PlanContext): number[] {
  const { tabs, tabWidth } = setting.operation;
  const loop = new DistanceIndex(track.path.segments);
  const hasStock = (s: number): boolean => {
    const { point: middle, tangent } = track.at(s);
    const aside = (by: number): Point => along(middle, leftNormal(tangent), by);
    return (
      [middle, aside(far + LEDGE)].every(setting.hasStockAt) &&
      loop.isClear(aside(far + tabWidth / 2), far + tabWidth / 4)
    );
  };
  const step = track.length / (PROBES_PER_TAB * tabs);
  const probes = Array.from({ length: PROBES_PER_TAB * tabs }, (_, i) => i * step);
  const sound = probes.filter(hasStock);
  const usable = roomOn(sound.length * step, setting) > 0 ? sound : probes;
  const fitting = Math.min(tabs, roomOn(usable.length * step, setting));
  return Array.from({ length: fitting }, (_, i) => {
    const nominal = usable[Math.floor(((i + 0.5) * usable.length) / fitting)];
    return offCorners(track, nominal, (usable.length * step) / fitting, tabWidth + setting.tool.diameter, hasStock);
  });
}

function offCorners(
  track: MeasuredPath,
  nominal: number,
  spacing: number,
  lifted: number,
  hasStock: (s: number) => boolean,
): number {
  const leeway = Math.max(0, Math.min(LEEWAY * spacing, (spacing - lifted) / 2));
  const cost = (share: number): number => {
    const tangents = [-0.6, -0.3, 0, 0.3, 0.6].map(
      (step) => track.at(nominal + share * leeway + step * lifted).tangent,
    );
    return tangents
      .slice(1)
      .reduce((sum, next, i) => sum + Math.abs(angleBetween(tangents[i], next)), MOVING_COST * Math.abs(share));
  };
  const shares = Array.from({ length: 2 * TRIALS + 1 }, (_, i) => i / TRIALS - 1);
  const sound = shares.filter((share) => hasStock(nominal + share * leeway));
  return nominal + leeway * minBy(sound.length > 0 ? sound : shares, cost);
}

/** Lifts the cuts over the tabs. Between its probes a cut can graze a tab by no more than `tolerance`. */
export function overTabs(cuts: readonly Cut[], { spines, reach, top }: Tabs, tolerance: number): readonly Cut[] {
  if (spines.length === 0) return cuts;
  const tree = new BoxTree(spines.map(boxOfChord));
  const isOver = (p: Point): boolean =>
    tree.around(p, reach).some((i) => distanceToChord(p, spines[i].start, spines[i].end) < reach);
  const spacing = Math.sqrt(2 * reach * tolerance);
  const divided = new Map<Segment, Part[]>();
  const partsOf = (segment: Segment): Part[] =>
    tree.overlapping(boxOfBound(boundOf(segment)), reach).length > 0
      ? divideAtEdges(segment, isOver, spacing)
      : [{ segment, isBlocked: false }];
  return cuts.map(({ start, steps }) => {
    const lifted: Step[] = [];
    let [at, wanted] = [start, 0];
    for (const step of steps) {
      if (step.kind !== "along") lifted.push({ ...step, z: isOver(at) ? Math.max(top, step.z) : step.z });
      else {
        const parts = divided.get(step.segment) ?? partsOf(step.segment);
        divided.set(step.segment, parts);
        const drop = (step.z - wanted) / lengthTo(step.segment) || 0;
        for (const [i, { segment, isBlocked }] of parts.entries()) {
          const floor = isBlocked ? top : -Infinity;
          const z = i === parts.length - 1 ? step.z : wanted + drop * lengthTo(segment);
          lifted.push(
            { kind: "plunge", z: Math.max(floor, wanted) },
            { kind: "along", segment, z: Math.max(floor, z) },
          );
          wanted = z;
        }
        at = step.segment.end;
      }
      wanted = step.z;
    }
    return { start, steps: lifted };
  });
}
