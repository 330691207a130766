/**
 * Divides rows into sweeps. A sweep is one straight run at the feed: a run-up, the burns with the gaps between them,
 * and a run-out. The beam is off for all but the burns, and the head neither turns nor slows on the way.
 */

import { type Box, clipLineToBox } from "../../geometry/primitives/box.js";
import { type Cut, scan } from "../../toolpath/toolpath.js";
import type { ScanGrid } from "../spec.js";
import { placeOn, type ScanRow } from "./rows.js";

/** Part of a row. The head runs from `low` to `high`, or the other way, and those include the overscan. */
export interface Sweep extends ScanRow {
  readonly low: number;
  readonly high: number;
}

export interface SweepSettings {
  readonly grid: ScanGrid;
  readonly overscan: number;
  /** A longer gap is not crossed at the feed. It is at least twice the overscan. */
  readonly maxGap: number;
  /** The head keeps out of these boxes while its beam is off. */
  readonly obstacles: readonly Box[];
}

/** Returns a row's sweeps from low to high. They do not overlap. */
export function sweepsOf({ row, edges, powers }: ScanRow, settings: SweepSettings): Sweep[] {
  const { grid, overscan, maxGap, obstacles } = settings;
  const blocked = obstacles
    .map((box) => clipLineToBox(box, placeOn(grid, row, 0), grid.direction))
    .filter(([from, to]) => from < to);
  // A gap that lies wholly within the room round a clamp is no nearer to it than the burns on both sides.
  const isBlocked = (start: number, end: number): boolean =>
    blocked.some(([from, to]) => from < end && to > start && (from > start || to < end));
  const sweeps: Sweep[] = [];
  for (let first = 0, i = 1; i <= powers.length; i++) {
    const isBreak =
      i === powers.length ||
      (powers[i] === 0 && (edges[i + 1] - edges[i] > maxGap || isBlocked(edges[i], edges[i + 1])));
    if (!isBreak) continue;
    const [start, end] = [edges[first], edges[i]];
    let [low, high] = [start - overscan, end + overscan];
    for (const [from, to] of blocked) {
      if (from < start) low = Math.max(low, Math.min(start, to));
      if (to > end) high = Math.min(high, Math.max(end, from));
    }
    sweeps.push({ row, edges: edges.subarray(first, i + 1), powers: powers.subarray(first, i), low, high });
    first = i + 1;
  }
  return sweeps;
}

/** The shorter of a sweep's run-up and its run-out. */
export const overscanOf = ({ edges, low, high }: Sweep): number =>
  Math.min(edges[0] - low, high - edges[edges.length - 1]);

export function cutOf({ row, edges, powers, low, high }: Sweep, isForward: boolean, grid: ScanGrid): Cut {
  const count = powers.length;
  const [stops, inOrder] = [new Float64Array(count + 2), new Float32Array(count + 2)];
  for (let i = 0; i <= count; i++) stops[i] = isForward ? edges[i] - low : high - edges[count - i];
  for (let i = 0; i < count; i++) inOrder[i + 1] = powers[isForward ? i : count - 1 - i];
  stops[count + 1] = high - low;
  const [start, end] = (isForward ? [low, high] : [high, low]).map((distance) => placeOn(grid, row, distance));
  return { start, moves: [scan(end, stops, inOrder)] };
}

/** At most this many gaps are left out, since each adds a sweep. Beyond that, the shortest are crossed at the feed after all. */
const MAX_SKIPPED_GAPS = 60_000;

/** Returns `maxGap`, or as much more as keeps the number of sweeps within bounds. */
export function boundedGap(rows: readonly ScanRow[], maxGap: number): number {
  const gaps: number[] = [];
  for (const { edges, powers } of rows)
    for (let i = 0; i < powers.length; i++)
      if (powers[i] === 0 && edges[i + 1] - edges[i] > maxGap) gaps.push(edges[i + 1] - edges[i]);
  return Float64Array.from(gaps).sort().at(-MAX_SKIPPED_GAPS) ?? maxGap;
}
