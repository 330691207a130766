/** Where on its sides to put a cell's next disc. Any place gives a true disc; a good one saves many. */
import { minBy } from "../../core/collections.js";
import { SELF_TOUCH_TOLERANCE } from "../boolean/arrangement.js";
import { along, cross, distance, dot, norm, ORIGIN, type Point, point, subtract, unit } from "../primitives/point.js";
import {
  type Cell,
  type CellSide,
  type Contact,
  endIn,
  footIn,
  mayReach,
  positionOn,
  type SitePosition,
  startIn,
} from "./cell.js";
import { normalAt } from "./sites.js";

/** A side with more sites is halved before anything is asked of it. */
export const MAX_SIDE_SITES = 6;

export const siteCount = ({ from, to }: CellSide): number => to.index - from.index + 1;

/** About the length of the axis that a site can own, with discs of this radius. */
function extentIn(side: CellSide, index: number, radius: number): number {
  const { chord, turn } = side.sites[index];
  return (endIn(side, index) - startIn(side, index)) * (chord + radius * turn);
}

export function extentOf(side: CellSide, radius: number): number {
  let extent = 0;
  for (let index = side.from.index; index <= side.to.index; index++) extent += extentIn(side, index, radius);
  return extent;
}

/** Of a site: so far from its ends a disc is kept, since at a joint the normal may be either site's. */
const JOINT_MARGIN = 0.01;

/** The place at about this share of a side's extent. */
export function positionAtFraction(side: CellSide, fraction: number, radius: number): SitePosition {
  let left = fraction * extentOf(side, radius);
  let { index } = side.from;
  for (; index < side.to.index && left > extentIn(side, index, radius); index++) left -= extentIn(side, index, radius);
  const within = Math.min(1 - JOINT_MARGIN, Math.max(JOINT_MARGIN, left / extentIn(side, index, radius) || 0));
  return positionOn(side, index, startIn(side, index) + within * (endIn(side, index) - startIn(side, index)));
}

/** How far a place is from the ends of its site's share in a side, as a fraction. */
const marginOf = (side: CellSide, { index, f }: SitePosition): number =>
  Math.min(f - startIn(side, index), endIn(side, index) - f);

/** At a joint, the fan is taken before the ends that meet there, since it has the normal that points to `p`. */
function footOnSide(side: CellSide, p: Point, noise: number): SitePosition {
  let best = side.from;
  let minDistance = Infinity;
  for (let index = side.from.index; index <= side.to.index; index++) {
    if (!mayReach(side.sites[index], p, minDistance + noise)) continue;
    const foot = footIn(side, index, p);
    const footDistance = distance(foot.at, p) - (marginOf(side, foot) > 0 ? noise : 0);
    if (footDistance < minDistance) [best, minDistance] = [foot, footDistance];
  }
  return best;
}

const MAX_NEWTON_STEPS = 12;

/**
 * A contact of the disc that touches three sides in a row, if Newton's method finds one: each step takes the
 * point that is equally far from the tangents at the three feet.
 */
export function branchContact(cell: Cell, noise: number): Contact | undefined {
  const sideIndices = [0, 1, 2].map((k) => ((cell.length >> 1) + k) % cell.length);
  let centre = ORIGIN;
  for (const i of sideIndices) centre = along(centre, cell[i].disc.centre, 1 / 3);
  for (let step = 0; step < MAX_NEWTON_STEPS && Number.isFinite(dot(centre, centre)); step++) {
    const from = centre;
    const feet = sideIndices.map((side): Contact => ({ side, position: footOnSide(cell[side], from, noise) }));
    const radials = feet.map(({ position }) => subtract(from, position.at));
    const [a, b, c] = radials.map(norm);
    if (Math.max(a, b, c) - Math.min(a, b, c) <= noise) {
      // In the tip of a cusp, rounding cannot tell the walls apart, and a disc might seem to lie behind one.
      const isInside = feet.every(
        ({ side, position }, k) =>
          dot(normalAt(cell[side].sites[position.index], position.f), radials[k]) > SELF_TOUCH_TOLERANCE,
      );
      const best = minBy(feet, ({ side, position }) => -marginOf(cell[side], position));
      return isInside && marginOf(cell[best.side], best.position) > 0 ? best : undefined;
    }
    const [na, nb, nc] = radials.map(unit);
    const [u, v] = [subtract(nb, na), subtract(nc, na)];
    centre = along(from, point((a - b) * v.y - (a - c) * u.y, (a - c) * u.x - (a - b) * v.x), 1 / cross(u, v));
  }
  return undefined;
}
