/** Cuts a region with discs until straight links between them stand for the whole medial axis. */
import { minBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { type Segment, UNSPECIAL_FRACTION } from "../curves/segment.js";
import { type Cell, type Contact, largestDisc, type MedialDisc, placeOn, type Scale, splitCell } from "./cell.js";
import { type Misfit, misfitOf } from "./misfit.js";
import { openUp } from "./opening.js";
import { branchContact, extentOf, FEW_SITES, partWay, siteCount } from "./seeds.js";

/** Two discs that the axis joins; or one twice, where it ends. */
export interface Link {
  readonly from: MedialDisc;
  readonly to: MedialDisc;
  /** How far the outline beside it is from what it sweeps. */
  readonly misfit: number;
}

/** Of the tolerance: what the probes may see, since the worst place lies between them. */
const PROBED_SHARE = 0.88;
/** A cell that has been cut this often with no fewer sites to show for it will never be done. */
const MAX_IDLE_CUTS = 400;
/** The side that fits worst is the one divided, unless the other is this many times as long. */
const LOPSIDED = 3;

interface Task {
  readonly cell: Cell;
  /** Newton's method is tried only in turn with halving, which cannot fail. */
  readonly maySolve: boolean;
  readonly idle: number;
}

export function decompose(loops: readonly (readonly Segment[])[], tolerance: number, scale: Scale): Link[] {
  const allowed = PROBED_SHARE * tolerance;
  const links: Link[] = [];
  const tasks = openUp(loops, scale).map((cell): Task => ({ cell, maySolve: true, idle: 0 }));
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const { cell, maySolve, idle } = task;
    const longest = minBy([...cell.keys()], (i) => -siteCount(cell[i]));
    const isLong = siteCount(cell[longest]) > FEW_SITES;
    const misfit = misfitOf(cell, allowed, isLong || cell.length > 2);
    if (misfit.amount <= allowed) {
      for (const { disc } of cell) links.push({ from: misfit.hub, to: disc, misfit: misfit.amount / PROBED_SHARE });
      continue;
    }
    if (idle > MAX_IDLE_CUTS)
      throw new UnsafeError(`the medial axis does not settle near ${formatXY(cell[0].from.at)}`);
    const solved = !isLong && cell.length > 2 && maySolve ? branchContact(cell, scale.noise) : undefined;
    const seed = solved ?? (isLong ? middleSiteOf(cell, longest) : seedFor(cell, misfit, allowed));
    const { at, index, f } = seed.place;
    const { disc, contacts } =
      f === 0 && cell[seed.side].sites[index].startsAtCorner
        ? { disc: { centre: at, radius: 0, contacts: [at] }, contacts: [seed] }
        : largestDisc(cell, seed, scale);
    for (const part of splitCell(cell, disc, contacts)) {
      const isSimpler = part.length < cell.length;
      tasks.push({ cell: part, maySolve: isSimpler || !solved, idle: isSimpler || isLong ? 0 : idle + 1 });
    }
  }
  return links;
}

function middleSiteOf(cell: Cell, side: number): Contact {
  const { from, to } = cell[side];
  return { side, place: placeOn(cell[side], (from.index + to.index) >> 1, UNSPECIAL_FRACTION) };
}

function seedFor(cell: Cell, { hub, amount, side: worst, index, f }: Misfit, allowed: number): Contact {
  const { sites, from, to } = cell[worst];
  const isInside = (index > from.index || f > from.f) && (index < to.index || f < to.f);
  const isCorner = f === 0 && sites[index].startsAtCorner;
  if (isInside && (isCorner || (cell.length === 1 && f > 0)))
    return { side: worst, place: placeOn(cell[worst], index, f) };
  const extents = cell.map((side, i) => extentOf(side, hub.radius) * (i === worst && cell.length === 2 ? LOPSIDED : 1));
  const side = minBy([...cell.keys()], (i) => -extents[i]);
  // The misfit falls with the square of the length, which says how many equal links will do.
  const count = cell.length === 2 ? Math.ceil(Math.sqrt(amount / allowed)) : 2;
  return { side, place: partWay(cell[side], (count >> 1) / count, hub.radius) };
}
