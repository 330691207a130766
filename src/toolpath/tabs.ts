/**
 * Tabs hold a part that is cut through. A tab is a straight bridge from the wall across the kerf, and the tool
 * is lifted wherever it would touch one. So a tab has its true width on any curve, and every pass spares it.
 */

import { addTo, minBy } from "../core/collections.js";
import { type Report, warning } from "../core/diagnostics.js";
import { formatCount } from "../core/format.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { areaOf, lengthOf, type Path } from "../geometry/curves/path.js";
import { lengthTo, type Segment } from "../geometry/curves/segment.js";
import { boundOf, boxOfBound } from "../geometry/curves/segment-bound.js";
import { offset } from "../geometry/offset/offset.js";
import { boxOfChord } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import {
  along,
  angleBetween,
  distance,
  distanceToChord,
  leftNormal,
  type Point,
} from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import { type ClippedSegment, divideAtEdges } from "./keep-out.js";
import { type Cut, type Move, vertical } from "./toolpath.js";

export interface Tabs {
  /** The centre line of each bridge, starting at the wall. */
  readonly spines: readonly LineSegment[];
  /** Where each tab crosses its loop. */
  readonly places: readonly Point[];
  readonly width: number;
  /** The tool's centre keeps this far from the spines while it is below `top`. */
  readonly reach: number;
  readonly top: number;
}

/** What tabs to place. */
export interface TabSettings {
  /** How many to put on each loop, and the places where the user wants one. */
  readonly count: number;
  readonly places: readonly Point[];
  readonly width: number;
  /** The height of their tops. For a laser it is Z0, where the beam is off. */
  readonly top: number;
  /** Tabs that earlier operations have left: where each crossed the tool's path, and how far that was from the wall. */
  readonly inherited: readonly Disc[];
  /** Whether there is stock at a place for a tab to be left in, or to hang from. */
  readonly hasStockAt: (p: Point) => boolean;
  readonly toolDiameter: number;
}

/** The tool may be lifted over at most this share of a loop. */
const MAX_LIFTED_SHARE = 0.6;
/** To get off a corner, a tab may move by this share of the spacing either way, which is tried in this many steps. */
const MAX_SHIFT_SHARE = 0.4;
const SHIFT_STEPS = 12;
/** Moving a tab as far as it may go is worthwhile if it avoids this many radians of bend. */
const SHIFT_COST = 0.15;
/** A loop is tested for stock to hang tabs from at this many places for each tab. */
const PROBES_PER_TAB = 32;
/** A slug narrower than this many tool diameters, or tab widths if those are larger, is a chip and is left to fall. */
const MIN_SLUG_WIDTH = 2;
/** A tab needs this many millimetres of stock beyond the kerf to hang from. */
const MIN_LEDGE = 1;
/** Tabs that two operations have left within this many millimetres of each other are the same tab. */
const SAME_TAB_TOLERANCE = 0.1;

const maxTabsOn = (length: number, { width, toolDiameter }: TabSettings): number =>
  Math.floor((MAX_LIFTED_SHARE * length) / (width + toolDiameter));

/** Whether the loop round a hole, whose kerf reaches `far` to its left, leaves a slug that needs tabs. */
export function leavesSlug(loop: Path, far: number, settings: TabSettings): boolean {
  const inset = far + (MIN_SLUG_WIDTH * Math.max(settings.toolDiameter, settings.width)) / 2;
  if (settings.count === 0 || areaOf(loop) < Math.PI * inset ** 2 || maxTabsOn(lengthOf(loop), settings) === 0)
    return false;
  return offset({ loops: [loop] }, -inset).length > 0;
}

/**
 * Inherited tabs are kept. A loop with none gets the settings' count if it is in `tabbed`, and each place that the user
 * gave goes on the nearest of `loops`. A spine runs between two distances to the left of its loop.
 */
export function placeTabs(
  loops: readonly Path[],
  tabbed: readonly Path[],
  [near, far]: readonly number[],
  settings: TabSettings,
  report: Report,
): Tabs {
  const { count, places, width, top, inherited } = settings;
  const liftedLength = width + settings.toolDiameter;
  const measured = places.length + inherited.length > 0 ? loops.map((loop) => new MeasuredPath(loop)) : [];
  const boxes = new BoxTree(measured.map(({ path }) => boxOfCurves(path.segments)));
  const nearestCrossing = (wanted: Point): TabCrossing => {
    const crossingOn = (i: number): TabCrossing => crossingAt(measured[i], measured[i].nearest(wanted));
    const distanceTo = (crossing: TabCrossing): number => distance(crossing.point, wanted);
    const guess = crossingOn(boxes.nearest(wanted) ?? 0);
    return minBy([guess, ...boxes.around(wanted, distanceTo(guess)).map(crossingOn)], distanceTo);
  };
  // Between a loop's inherited tabs the stock is already gone, so that loop can take no new ones.
  const kept = new Map<Path, TabCrossing[]>();
  for (const { centre, radius } of measured.length > 0 ? inherited : []) {
    const crossing = nearestCrossing(centre);
    const isKnown = kept.get(crossing.loop)?.some(({ point }) => distance(point, crossing.point) <= SAME_TAB_TOLERANCE);
    if (!isKnown && distance(crossing.point, centre) <= radius - near) addTo(kept, crossing.loop, crossing);
  }
  const crossings = [...kept.values()].flat();
  for (const loop of count > 0 ? tabbed.filter((each) => !kept.has(each)) : []) {
    const path = new MeasuredPath(loop);
    const found = spreadOver(path, far, settings);
    if (found.length < count)
      report(
        warning("fewer-tabs", `an outline has room for ${formatCount(found.length, "tab")}, not ${count}`, {
          at: loop.segments[0].start,
          setting: "tabs",
          groupMessage: `some outlines have room for fewer than ${formatCount(count, "tab")}`,
        }),
      );
    for (const s of found) crossings.push(crossingAt(path, s));
  }
  for (const wanted of measured.length > 0 ? places : []) {
    const crossing = nearestCrossing(wanted);
    if (kept.has(crossing.loop)) continue;
    if (distance(crossing.point, wanted) > liftedLength)
      report(
        warning("tab-moved", "a tab's place is far from any cut, so it was put on the nearest one", {
          at: wanted,
          setting: "tabAt",
        }),
      );
    crossings.push(crossing);
  }
  const spines = crossings.map(({ point, tangent }) => ({
    start: along(point, leftNormal(tangent), near),
    end: along(point, leftNormal(tangent), far),
  }));
  return { spines, places: crossings.map(({ point }) => point), width, reach: liftedLength / 2, top };
}

/** Where a tab crosses a loop. */
interface TabCrossing {
  readonly loop: Path;
  readonly point: Point;
  readonly tangent: Point;
}

const crossingAt = (loop: MeasuredPath, s: number): TabCrossing => ({ loop: loop.path, ...loop.at(s) });

/**
 * Returns distances along a loop, evenly spread over the parts of it that have stock beyond the kerf. In a narrow notch
 * a tab would only join the part to itself. A loop with too few such parts has its tabs spread all round.
 */
function spreadOver(loop: MeasuredPath, far: number, settings: TabSettings): number[] {
  const { count, width, toolDiameter } = settings;
  const ownKerf = new DistanceIndex(loop.path.segments);
  const hasStock = (s: number): boolean => {
    const { point, tangent } = loop.at(s);
    const aside = (by: number): Point => along(point, leftNormal(tangent), by);
    return (
      [point, aside(far + MIN_LEDGE)].every(settings.hasStockAt) &&
      ownKerf.isClear(aside(far + width / 2), far + width / 4)
    );
  };
  const step = loop.length / (PROBES_PER_TAB * count);
  const probes = Array.from({ length: PROBES_PER_TAB * count }, (_, i) => i * step);
  const withStock = probes.filter(hasStock);
  const usable = maxTabsOn(withStock.length * step, settings) > 0 ? withStock : probes;
  const fitting = Math.min(count, maxTabsOn(usable.length * step, settings));
  return Array.from({ length: fitting }, (_, i) => {
    const nominal = usable[Math.floor(((i + 0.5) * usable.length) / fitting)];
    return shiftOffCorners(loop, nominal, (usable.length * step) / fitting, width + toolDiameter, hasStock);
  });
}

function shiftOffCorners(
  loop: MeasuredPath,
  nominal: number,
  spacing: number,
  liftedLength: number,
  hasStock: (s: number) => boolean,
): number {
  const maxShift = Math.max(0, Math.min(MAX_SHIFT_SHARE * spacing, (spacing - liftedLength) / 2));
  const cost = (share: number): number => {
    const tangents = [-0.6, -0.3, 0, 0.3, 0.6].map(
      (step) => loop.at(nominal + share * maxShift + step * liftedLength).tangent,
    );
    return tangents
      .slice(1)
      .reduce((sum, next, i) => sum + Math.abs(angleBetween(tangents[i], next)), SHIFT_COST * Math.abs(share));
  };
  const shares = Array.from({ length: 2 * SHIFT_STEPS + 1 }, (_, i) => i / SHIFT_STEPS - 1);
  const withStock = shares.filter((share) => hasStock(nominal + share * maxShift));
  return nominal + maxShift * minBy(withStock.length > 0 ? withStock : shares, cost);
}

/** Lifts the cuts over the tabs. Between its probes, a cut can graze a tab by no more than `tolerance`. */
export function liftOverTabs(cuts: readonly Cut[], { spines, reach, top }: Tabs, tolerance: number): readonly Cut[] {
  if (spines.length === 0) return cuts;
  const tree = new BoxTree(spines.map(boxOfChord));
  const isOverTab = (p: Point): boolean =>
    tree.around(p, reach).some((i) => distanceToChord(p, spines[i].start, spines[i].end) < reach);
  const spacing = Math.sqrt(2 * reach * tolerance);
  const divided = new Map<Segment, ClippedSegment[]>();
  const divideAtTabs = (segment: Segment): ClippedSegment[] =>
    tree.overlapping(boxOfBound(boundOf(segment)), reach).length > 0
      ? divideAtEdges(segment, isOverTab, spacing)
      : [{ segment, isBlocked: false }];
  return cuts.map((cut) => {
    const moves: Move[] = [];
    let [at, wanted] = [cut.start, 0];
    for (const move of cut.moves) {
      if (move.kind !== "along") moves.push({ ...move, z: isOverTab(at) ? Math.max(top, move.z) : move.z });
      else {
        const parts = divided.get(move.segment) ?? divideAtTabs(move.segment);
        divided.set(move.segment, parts);
        const slope = (move.z - wanted) / lengthTo(move.segment) || 0;
        for (const [i, { segment, isBlocked }] of parts.entries()) {
          const floor = isBlocked ? top : -Infinity;
          const z = i === parts.length - 1 ? move.z : wanted + slope * lengthTo(segment);
          moves.push(vertical(Math.max(floor, wanted), move.role), { ...move, segment, z: Math.max(floor, z) });
          wanted = z;
        }
        at = move.segment.end;
      }
      wanted = move.z;
    }
    return { ...cut, moves };
  });
}
