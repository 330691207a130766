/**
 * Measures how well a cell's own discs approximate its whole axis. If the cell's sides lie within some distance of the
 * convex hull of two discs, then so does every disc in the cell. Each of those discs then lies, to within the same
 * distance, inside one of the discs that sweep the hull.
 */

import { minBy } from "../../core/collections.js";
import { pointAt } from "../curves/segment.js";
import { type Disc, distanceToSweep, overhang } from "../primitives/disc.js";
import { cross, distance, dot, norm, type Point, subtract } from "../primitives/point.js";
import { type Cell, endIn, type MedialDisc, startIn } from "./cell.js";

/**
 * A curved site is measured at the ends of this many equal parts, or of more if its bulge is many times the tolerance.
 */
const MIN_PARTS = 4;
const MAX_PARTS = 48;
const PARTS_PER_CHORD = 4;

export interface FitError {
  /** The largest disc, to which the others are joined. */
  readonly hub: MedialDisc;
  /** The maximum distance of a side from the convex hull, outside or inside it. The other fields say where that is. */
  amount: number;
  side: number;
  index: number;
  f: number;
}

/** Returns the cell's largest error. With `stopEarly`, the search ends at the first error over `allowed`. */
export function fitErrorOf(cell: Cell, allowed: number, stopEarly: boolean): FitError {
  const enough = stopEarly ? allowed : Infinity;
  const hub = minBy(cell, ({ disc }) => -disc.radius).disc;
  const worst: FitError = { hub, amount: 0, side: 0, index: cell[0].from.index, f: cell[0].from.f };
  // At a fork, the edges to the hub are accurate enough once their discs stick out of the hub by less than the
  // tolerance.
  if (cell.length > 2) for (const { disc } of cell) worst.amount = Math.max(worst.amount, overhang(disc, hub));
  const measure = (p: Point, side: number, index: number, f: number): void => {
    const amount =
      cell.length === 2
        ? distanceToFlank(p, cell[side].disc, cell[1 - side].disc)
        : distance(p, hub.centre) - hub.radius;
    if (amount <= worst.amount) return;
    worst.amount = amount;
    worst.side = side;
    worst.index = index;
    worst.f = f;
  };
  const probe = (side: number, index: number, start: number, end: number, parts: number): void => {
    for (let k = 1; k < parts; k++) {
      const f = start + (k * (end - start)) / parts;
      measure(pointAt(cell[side].sites[index].segment, f), side, index, f);
    }
  };
  for (let i = 0; i < cell.length; i++) {
    const side = cell[i];
    const { sites, from, to } = side;
    measure(from.at, i, from.index, from.f);
    measure(to.at, i, to.index, to.f);
    for (let index = from.index; index <= to.index; index++) {
      if (worst.amount > enough) return worst;
      const { segment, bulge, chord } = sites[index];
      if (index > from.index && chord > 0) measure(segment.start, i, index, 0);
      if (bulge === 0) continue;
      const [start, end] = [startIn(side, index), endIn(side, index)];
      const needed = Math.min(MAX_PARTS, Math.ceil(PARTS_PER_CHORD * (end - start) * Math.sqrt(bulge / allowed / 2)));
      probe(i, index, start, end, MIN_PARTS);
      if (needed > MIN_PARTS && worst.amount <= allowed) probe(i, index, start, end, needed);
    }
  }
  return worst;
}

/**
 * Returns the distance from `p` to the right flank of the area swept between two discs, where `p` should lie. A point
 * of a thin wall may even lie to the left of the sweep's centre line.
 */
function distanceToFlank(p: Point, from: Disc, to: Disc): number {
  const beyond = distanceToSweep(p, from, to);
  if (beyond >= 0) return beyond;
  const [direction, toPoint] = [subtract(to.centre, from.centre), subtract(p, from.centre)];
  const isAcross =
    cross(direction, toPoint) > 0 && dot(direction, toPoint) > 0 && dot(direction, toPoint) < dot(direction, direction);
  return isAcross
    ? Math.min(overhang(from, to), overhang(to, from), (2 * cross(direction, toPoint)) / norm(direction) - beyond)
    : -beyond;
}
