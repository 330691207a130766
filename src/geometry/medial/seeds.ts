/** Where on its sides to put a cell's next disc. Any place gives a true disc; a good one saves many. */
import { minBy } from "../../core/collections.js";
import { SELF_REACH } from "../boolean/arrangement.js";
import { along, cross, distance, dot, norm, ORIGIN, type Point, point, subtract, unit } from "../primitives/point.js";
import { type Cell, type Contact, endIn, footIn, mayReach, type Place, placeOn, type Side, startIn } from "./cell.js";
import { normalAt } from "./sites.js";

/** A side with more sites is halved before anything is asked of it. */
export const FEW_SITES = 6;

export const siteCount = ({ from, to }: Side): number => to.index - from.index + 1;

/** About the length of the axis that a site can own, with discs of this radius. */
function extentIn(side: Side, index: number, radius: number): number {
  const { chord, turn } = side.sites[index];
  return (endIn(side, index) - startIn(side, index)) * (chord + radius * turn);
}

export function extentOf(side: Side, radius: number): number {
  let extent = 0;
  for (let index = side.from.index; index <= side.to.index; index++) extent += extentIn(side, index, radius);
  return extent;
}

/** Of a site: so far from its ends a disc is kept, since at a joint the normal may be either site's. */
const OFF_JOINT = 0.01;

/** The place at about this share of a side's extent. */
export function partWay(side: Side, share: number, radius: number): Place {
  let left = share * extentOf(side, radius);
  let { index } = side.from;
  for (; index < side.to.index && left > extentIn(side, index, radius); index++) left -= extentIn(side, index, radius);
  const within = Math.min(1 - OFF_JOINT, Math.max(OFF_JOINT, left / extentIn(side, index, radius) || 0));
  return placeOn(side, index, startIn(side, index) + within * (endIn(side, index) - startIn(side, index)));
}

/** How far a place is from the ends of its site's share in a side, as a fraction. */
const marginOf = (side: Side, { index, f }: Place): number =>
  Math.min(f - startIn(side, index), endIn(side, index) - f);

/** At a joint, the fan is taken before the ends that meet there, since it has the normal that points to `p`. */
function footOnSide(side: Side, p: Point, noise: number): Place {
  let best = side.from;
  let least = Infinity;
  for (let index = side.from.index; index <= side.to.index; index++) {
    if (!mayReach(side.sites[index], p, least + noise)) continue;
    const foot = footIn(side, index, p);
    const away = distance(foot.at, p) - (marginOf(side, foot) > 0 ? noise : 0);
    if (away < least) [best, least] = [foot, away];
  }
  return best;
}

const NEWTON_STEPS = 12;

/**
 * A contact of the disc that touches three sides in a row, if Newton's method finds one: each step takes the
 * point that is equally far from the tangents at the three feet.
 */
export function branchContact(cell: Cell, noise: number): Contact | undefined {
  const positions = [0, 1, 2].map((k) => ((cell.length >> 1) + k) % cell.length);
  let centre = ORIGIN;
  for (const i of positions) centre = along(centre, cell[i].disc.centre, 1 / 3);
  for (let step = 0; step < NEWTON_STEPS && Number.isFinite(dot(centre, centre)); step++) {
    const from = centre;
    const feet = positions.map((side): Contact => ({ side, place: footOnSide(cell[side], from, noise) }));
    const spokes = feet.map(({ place }) => subtract(from, place.at));
    const [a, b, c] = spokes.map(norm);
    if (Math.max(a, b, c) - Math.min(a, b, c) <= noise) {
      // In the tip of a cusp, rounding cannot tell the walls apart, and a disc might seem to lie behind one.
      const isInside = feet.every(
        ({ side, place }, k) => dot(normalAt(cell[side].sites[place.index], place.f), spokes[k]) > SELF_REACH,
      );
      const best = minBy(feet, ({ side, place }) => -marginOf(cell[side], place));
      return isInside && marginOf(cell[best.side], best.place) > 0 ? best : undefined;
    }
    const [na, nb, nc] = spokes.map(unit);
    const [u, v] = [subtract(nb, na), subtract(nc, na)];
    centre = along(from, point((a - b) * v.y - (a - c) * u.y, (a - c) * u.x - (a - b) * v.x), 1 / cross(u, v));
  }
  return undefined;
}
