/** Splits a region with discs, until straight edges between those discs approximate the whole medial axis. */

import { minBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { GENERIC_FRACTION, type Segment } from "../curves/segment.js";
import {
  type Cell,
  type Contact,
  type DiscLimits,
  largestDisc,
  type MedialDisc,
  positionOn,
  splitCell,
} from "./cell.js";
import { type FitError, fitErrorOf } from "./fit-error.js";
import { initialCells } from "./initial-cells.js";
import { branchContact, extentOf, MAX_SIDE_SITES, positionAtFraction, siteCount } from "./seeds.js";

/** Two discs that the axis joins. Where the axis ends, `from` and `to` are the same disc. */
export interface AxisEdge {
  readonly from: MedialDisc;
  readonly to: MedialDisc;
  /** The distance, in millimetres, between the outline beside the edge and the area that the edge sweeps. */
  readonly fitError: number;
}

/** The probes may measure only this share of the tolerance, because the largest error lies between them. */
const PROBED_SHARE = 0.88;
/** A cell that has been split this many times without becoming simpler will never converge. */
const MAX_STALLED_CUTS = 400;
/** The side with the largest error is the one that is split, unless the other side is this many times as long. */
const LENGTH_BIAS = 3;

interface PendingCell {
  readonly cell: Cell;
  /** Whether Newton's method may be tried. It alternates with halving, which cannot fail. */
  readonly maySolve: boolean;
  readonly stalledCuts: number;
}

export function decompose(loops: readonly (readonly Segment[])[], tolerance: number, limits: DiscLimits): AxisEdge[] {
  const allowed = PROBED_SHARE * tolerance;
  const edges: AxisEdge[] = [];
  const pending = initialCells(loops, limits).map((cell): PendingCell => ({ cell, maySolve: true, stalledCuts: 0 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { cell, maySolve, stalledCuts } = next;
    const longest = minBy([...cell.keys()], (i) => -siteCount(cell[i]));
    const isLong = siteCount(cell[longest]) > MAX_SIDE_SITES;
    const fitError = fitErrorOf(cell, allowed, isLong || cell.length > 2);
    if (fitError.amount <= allowed) {
      for (const { disc } of cell)
        edges.push({ from: fitError.hub, to: disc, fitError: fitError.amount / PROBED_SHARE });
      continue;
    }
    if (stalledCuts > MAX_STALLED_CUTS)
      throw new UnsafeError(
        `the medial axis does not converge near ${formatXY(cell[0].from.at)}; simplify the outline there, or use a larger tolerance`,
      );
    const solved = !isLong && cell.length > 2 && maySolve ? branchContact(cell, limits.noise) : undefined;
    const seed = solved ?? (isLong ? middleSiteOf(cell, longest) : seedFor(cell, fitError, allowed));
    const { at, index, f } = seed.position;
    const { disc, contacts } =
      f === 0 && cell[seed.side].sites[index].startsAtCorner
        ? { disc: { centre: at, radius: 0, contacts: [at] }, contacts: [seed] }
        : largestDisc(cell, seed, limits);
    for (const part of splitCell(cell, disc, contacts)) {
      const isSimpler = part.length < cell.length;
      pending.push({
        cell: part,
        maySolve: isSimpler || !solved,
        stalledCuts: isSimpler || isLong ? 0 : stalledCuts + 1,
      });
    }
  }
  return edges;
}

function middleSiteOf(cell: Cell, side: number): Contact {
  const { from, to } = cell[side];
  return { side, position: positionOn(cell[side], (from.index + to.index) >> 1, GENERIC_FRACTION) };
}

function seedFor(cell: Cell, { hub, amount, side: worst, index, f }: FitError, allowed: number): Contact {
  const { sites, from, to } = cell[worst];
  const isInside = (index > from.index || f > from.f) && (index < to.index || f < to.f);
  const isCorner = f === 0 && sites[index].startsAtCorner;
  if (isInside && (isCorner || (cell.length === 1 && f > 0)))
    return { side: worst, position: positionOn(cell[worst], index, f) };
  const extents = cell.map(
    (side, i) => extentOf(side, hub.radius) * (i === worst && cell.length === 2 ? LENGTH_BIAS : 1),
  );
  const side = minBy([...cell.keys()], (i) => -extents[i]);
  // The error falls with the square of the length, which gives the number of equal edges that are needed.
  const count = cell.length === 2 ? Math.ceil(Math.sqrt(amount / allowed)) : 2;
  return { side, position: positionAtFraction(cell[side], (count >> 1) / count, hub.radius) };
}
