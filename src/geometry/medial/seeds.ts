/**
 * Chooses where on its sides a cell's next disc is to touch. Any position gives a true disc, but a good one saves many
 * more.
 */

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

/** A side with more sites than this is halved before any other way of splitting is tried. */
export const MAX_SIDE_SITES = 6;

export const siteCount = ({ from, to }: CellSide): number => to.index - from.index + 1;

/** Estimates the length of the axis that belongs to a site, for discs of this radius. */
function extentIn(side: CellSide, index: number, radius: number): number {
  const { chord, turn } = side.sites[index];
  return (endIn(side, index) - startIn(side, index)) * (chord + radius * turn);
}

export function extentOf(side: CellSide, radius: number): number {
  let extent = 0;
  for (let index = side.from.index; index <= side.to.index; index++) extent += extentIn(side, index, radius);
  return extent;
}

/**
 * A contact is kept this fraction of a site away from its ends, because at a joint the normal may be that of either
 * site.
 */
const JOINT_MARGIN = 0.01;

/** Returns the position at about this fraction of a side's extent. */
export function positionAtFraction(side: CellSide, fraction: number, radius: number): SitePosition {
  let left = fraction * extentOf(side, radius);
  let { index } = side.from;
  for (; index < side.to.index && left > extentIn(side, index, radius); index++) left -= extentIn(side, index, radius);
  const within = Math.min(1 - JOINT_MARGIN, Math.max(JOINT_MARGIN, left / extentIn(side, index, radius) || 0));
  return positionOn(side, index, startIn(side, index) + within * (endIn(side, index) - startIn(side, index)));
}

/**
 * Returns how far a position is, as a fraction of its site, from the ends of the part of that site that belongs to the
 * side.
 */
const marginOf = (side: CellSide, { index, f }: SitePosition): number =>
  Math.min(f - startIn(side, index), endIn(side, index) - f);

/**
 * Returns the position nearest to `p`. At a joint, the fan is preferred to the ends that meet there, because it has the
 * normal that points to `p`.
 */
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
 * Returns a contact of the disc that touches three consecutive sides, if Newton's method finds one. Each step moves to
 * the point that is equally far from the tangents at the three nearest points.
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
