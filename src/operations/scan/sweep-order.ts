/** The order of sweeps: row by row across everything, or one shape after another. */

import type { Pace } from "./pace.js";
import type { Sweep } from "./sweeps.js";

export interface DirectedSweep {
  readonly sweep: Sweep;
  readonly isForward: boolean;
}

/** A place in the grid's coordinates: the distance along the rows, and a row number that need not be whole. */
export interface GridPlace {
  readonly distance: number;
  readonly row: number;
}

export interface OrderSettings {
  readonly from: GridPlace;
  readonly spacing: number;
  readonly oneWay: boolean;
}

const startOf = ({ sweep, isForward }: DirectedSweep): number => (isForward ? sweep.low : sweep.high);
const endOf = ({ sweep, isForward }: DirectedSweep): number => (isForward ? sweep.high : sweep.low);

const runsForward = (low: number, high: number, at: number, oneWay: boolean): boolean =>
  oneWay || at <= (low + high) / 2;

/** `rows` holds the sweeps of each row, by its number. Each row is started from its nearer end. */
export function rowByRow(rows: readonly (readonly Sweep[])[], { from, oneWay }: OrderSettings): DirectedSweep[] {
  const ordered: DirectedSweep[] = [];
  let at = from.distance;
  for (const sweeps of from.row > rows.length / 2 ? rows.toReversed() : rows) {
    if (sweeps.length === 0) continue;
    const isForward = runsForward(sweeps[0].low, sweeps[sweeps.length - 1].high, at, oneWay);
    for (const sweep of isForward ? sweeps : sweeps.toReversed()) ordered.push({ sweep, isForward });
    at = endOf(ordered[ordered.length - 1]);
  }
  return ordered;
}

/** Goes on to a sweep that lies alongside the last for as long as there is one, and then to the nearest that is left. */
export function shapeByShape(rows: readonly (readonly Sweep[])[], settings: OrderSettings): DirectedSweep[] {
  const waiting = rows.map((sweeps) => [...sweeps]);
  const ordered: DirectedSweep[] = [];
  let [at, way] = [settings.from, 1];
  const alongside = (step: number): DirectedSweep | undefined => {
    const previous = ordered.at(-1)?.sweep;
    const next = previous && nearestIn(waiting[previous.row + step] ?? [], at.distance, settings.oneWay, previous);
    if (next) way = step;
    return next;
  };
  for (;;) {
    const next = alongside(way) ?? alongside(-way) ?? nearest(waiting, at, settings);
    if (!next) return ordered;
    const { sweep } = next;
    waiting[sweep.row].splice(firstEndingAfter(waiting[sweep.row], sweep.high), 1);
    ordered.push(next);
    at = { distance: endOf(next), row: sweep.row };
  }
}

/** The index of the first sweep that ends at a distance or after it. */
function firstEndingAfter(sweeps: readonly Sweep[], distance: number): number {
  let [low, high] = [0, sweeps.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sweeps[middle].high < distance) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The sweep of a row that starts nearest to a distance. With `beside`, it must overlap that one. */
function nearestIn(sweeps: readonly Sweep[], at: number, oneWay: boolean, beside?: Sweep): DirectedSweep | undefined {
  const index = firstEndingAfter(sweeps, at);
  let best: DirectedSweep | undefined;
  for (const sweep of sweeps.slice(Math.max(0, index - 1), index + 2)) {
    if (beside && (sweep.low > beside.high || sweep.high < beside.low)) continue;
    const each = { sweep, isForward: runsForward(sweep.low, sweep.high, at, oneWay) };
    if (!best || Math.abs(startOf(each) - at) < Math.abs(startOf(best) - at)) best = each;
  }
  return best;
}

function nearest(
  rows: readonly (readonly Sweep[])[],
  at: GridPlace,
  { spacing, oneWay }: OrderSettings,
): DirectedSweep | undefined {
  const middle = Math.min(rows.length - 1, Math.max(0, Math.round(at.row)));
  let [best, least]: [DirectedSweep | undefined, number] = [undefined, Infinity];
  for (const step of [1, -1]) {
    for (let row = middle; rows[row] && Math.abs(row - at.row) * spacing < least; row += step) {
      const found = rows[row].length > 0 ? nearestIn(rows[row], at.distance, oneWay) : undefined;
      const away = found ? Math.hypot(startOf(found) - at.distance, (row - at.row) * spacing) : Infinity;
      if (away < least) [best, least] = [found, away];
    }
  }
  return best;
}

/** The seconds that an order spends between its sweeps. The head stops at each turn, and keeps its speed along a row. */
export function travelSeconds(ordered: readonly DirectedSweep[], spacing: number, pace: Pace, feed: number): number {
  const { topSpeed, acceleration } = pace;
  const speed = pace.speedAt(feed);
  let seconds = 0;
  for (let i = 1; i < ordered.length; i++) {
    const [previous, next] = [ordered[i - 1], ordered[i]];
    const rows = next.sweep.row - previous.sweep.row;
    const length = Math.hypot(startOf(next) - endOf(previous), rows * spacing);
    const entry = rows === 0 && next.isForward === previous.isForward ? speed : 0;
    const peak = Math.min(topSpeed, Math.sqrt(entry * entry + acceleration * length));
    const cruise = length - (peak * peak - entry * entry) / acceleration;
    seconds += (2 * (peak - entry) + speed - entry) / acceleration + (peak > 0 ? cruise / peak : 0);
  }
  return seconds;
}
