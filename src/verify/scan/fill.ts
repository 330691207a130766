/**
 * Holds a fill to its outlines. Along every row, the number of printed burns over each point must be the number of
 * passes inside the outlines, and zero outside. The two may differ only within the tolerance of an outline.
 */

import { addTo, minBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatCount, formatNumber, formatXY } from "../../core/format.js";
import { cross, dot, lerp, type Point, point, subtract } from "../../geometry/primitives/point.js";
import type { FillSpec, ScanGrid } from "../../operations/spec.js";
import type { Measurement, PrintedCuts } from "../printed-cuts.js";
import { checkRun, distancesOf, failOffRow, isBurning, POWER_TOLERANCE, rowOf } from "./lines.js";
import { failOn, type PrintedScan, placeAfter } from "./reader.js";

/** A place along a row at which a burn starts (1) or ends (−1), or at which an outline is crossed (0). */
interface RowEvent {
  readonly distance: number;
  readonly change: number;
}

/** A stretch that is burnt wrongly is tried against the outlines in this many pieces. */
const PROBE_PIECES = 8;

export function measureFill(printed: PrintedCuts, scans: readonly PrintedScan[], spec: FillSpec): Measurement {
  const { tolerance } = printed.limits;
  const { outlines, index } = printed.polylinesOf(spec.walls);
  const events = spec.grids.map((grid) => crossingsOf(outlines, grid));
  for (const scan of scans.filter(isBurning)) {
    const chord = subtract(placeAfter(scan, scan.powers.length - 1), scan.start);
    const grid = minBy(spec.grids, ({ direction }) => Math.abs(cross(direction, chord)));
    const { row, stray } = rowOf(scan, grid, tolerance);
    if (stray >= 0) failOffRow(scan, stray);
    checkRun(scan, spec, tolerance);
    addBurns(scan, grid, spec, (event) => addTo(events[spec.grids.indexOf(grid)], row, event));
  }
  let deviation = 0;
  for (const [i, { direction, offset, spacing }] of spec.grids.entries()) {
    for (const [row, onRow] of events[i]) {
      const aside = offset + row * spacing;
      const placeAt = (distance: number): Point =>
        point(direction.x * distance - direction.y * aside, direction.y * distance + direction.x * aside);
      onRow.sort((a, b) => a.distance - b.distance);
      let [burns, wanted] = [0, 0];
      for (let k = 0; k + 1 < onRow.length; k++) {
        const { distance: from, change } = onRow[k];
        burns += change;
        if (change === 0) wanted = spec.passes - wanted;
        const length = onRow[k + 1].distance - from;
        if (burns === wanted || length <= deviation) continue;
        const probes = Array.from({ length: PROBE_PIECES + 1 }, (_, n) => placeAt(from + (length * n) / PROBE_PIECES));
        const away = index.distanceRange([probes[0], ...probes], 2 * tolerance).max;
        if (away > tolerance)
          throw new UnsafeError(`the program ${faultOf(burns, wanted)}, at ${formatXY(placeAt(from + length / 2))}`);
        deviation = Math.max(deviation, away);
      }
    }
  }
  return { deviation, unreached: [] };
}

function faultOf(burns: number, wanted: number): string {
  if (wanted === 0) return "burns outside the shapes that it fills";
  return burns === 0
    ? "leaves a scan line unburnt"
    : `burns a scan line ${formatCount(burns, "time")}, and not ${formatCount(wanted, "time")}`;
}

function addBurns(scan: PrintedScan, grid: ScanGrid, { power }: FillSpec, add: (event: RowEvent) => void): void {
  const distances = distancesOf(scan, grid);
  for (const [i, own] of scan.powers.entries()) {
    if (own === 0) continue;
    if (Math.abs(own - power) > POWER_TOLERANCE)
      failOn(scan, i, `burns at ${formatNumber(own, 1)}% power, and not at ${formatNumber(power, 1)}%`);
    add({ distance: Math.min(distances[i], distances[i + 1]), change: 1 });
    add({ distance: Math.max(distances[i], distances[i + 1]), change: -1 });
  }
}

/** Where every row that meets the outlines crosses them, by the row's number. */
function crossingsOf(
  outlines: readonly (readonly Point[])[],
  { direction, offset, spacing }: ScanGrid,
): Map<number, RowEvent[]> {
  const rows = new Map<number, RowEvent[]>();
  for (const outline of outlines) {
    const heights = outline.map((p) => cross(direction, p) - offset);
    for (let i = 0, j = outline.length - 1; i < outline.length; j = i++) {
      const lastRow = Math.ceil(Math.max(heights[i], heights[j]) / spacing);
      for (let row = Math.floor(Math.min(heights[i], heights[j]) / spacing) + 0; row <= lastRow; row++) {
        const [before, after] = [heights[j] - row * spacing, heights[i] - row * spacing];
        if (before > 0 === after > 0) continue;
        const distance = dot(lerp(outline[j], outline[i], before / (before - after)), direction);
        addTo(rows, row, { distance, change: 0 });
      }
    }
  }
  return rows;
}
