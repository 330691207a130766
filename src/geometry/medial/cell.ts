/**
 * A maximal empty disc cuts a region into parts whose medial axes are independent (Choi, Choi and Moon, 1997). A cell
 * is such a part. Its sides are ranges of the outline, with a disc between each side and the next.
 */

import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { pointAt } from "../curves/segment.js";
import type { Disc } from "../primitives/disc.js";
import { along, distance, distanceToChord, type Point } from "../primitives/point.js";
import { footOn, normalAt, type Site } from "./sites.js";

/** A disc inside a region that lies in no other. It touches the outline twice or more, except at an end of the axis. */
export interface MedialDisc extends Disc {
  readonly contacts: readonly Point[];
}

/** The point at the fraction `f` along the site with this index. */
export interface SitePosition {
  readonly index: number;
  readonly f: number;
  readonly at: Point;
}

export interface SiteRange {
  /** The sites of the range's loop, listed twice over so that a range never wraps round. */
  readonly sites: readonly Site[];
  readonly from: SitePosition;
  readonly to: SitePosition;
}

/** One side of a cell. It starts on `disc`, and ends on the disc of the next side. */
export interface CellSide extends SiteRange {
  readonly disc: MedialDisc;
}

export type Cell = readonly CellSide[];

/** A position on one of a list of ranges. `side` is that range's index in the list. */
export interface Contact {
  readonly side: number;
  readonly position: SitePosition;
}

export const positionOn = ({ sites }: SiteRange, index: number, f: number): SitePosition => ({
  index,
  f,
  at: pointAt(sites[index].segment, f),
});

/** `startIn` and `endIn` return the fractions of a site between which it belongs to a range. */
export const startIn = ({ from }: SiteRange, index: number): number => (index === from.index ? from.f : 0);
export const endIn = ({ to }: SiteRange, index: number): number => (index === to.index ? to.f : 1);

export function footIn(range: SiteRange, index: number, p: Point): SitePosition {
  return positionOn(range, index, footOn(range.sites[index], startIn(range, index), endIn(range, index), p));
}

export const mayReach = ({ segment, bulge }: Site, p: Point, reach: number): boolean =>
  distanceToChord(p, segment.start, segment.end) - bulge < reach;

export interface DiscLimits {
  /** A radius, in millimetres, that is larger than that of any disc in the region. */
  readonly maxRadius: number;
  /** The outline may enter a disc by this many millimetres without being detected. */
  readonly noise: number;
}

/** The outline touches a disc if the gap between them is at most this multiple of the rounding noise. */
export const CONTACT_NOISE_FACTOR = 50;
/** The normal at a contact may miss the disc's centre by this many radians. */
const NORMAL_ANGLE_TOLERANCE = 1e-5;
const MAX_SHRINKS = 100;

/**
 * Returns the largest disc that touches at `seed` and contains no point of the ranges, with its contacts in order. The
 * disc shrinks to pass through each intruding point in turn. Each disc lies inside the one before, so a point that has
 * been cleared stays clear.
 */
export function largestDisc(
  ranges: readonly SiteRange[],
  seed: Contact,
  { maxRadius, noise }: DiscLimits,
): { disc: MedialDisc; contacts: Contact[] } {
  const { at: p, index: own, f } = seed.position;
  const ownSite = ranges[seed.side].sites[own];
  const normal = normalAt(ownSite, f);
  let radius = maxRadius;
  let centre = along(p, normal, radius);
  const shrinksTo = (q: Point): boolean => {
    const rise = (q.x - p.x) * normal.x + (q.y - p.y) * normal.y;
    const squared = (q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y);
    if (2 * radius * (rise - noise) <= squared) return false;
    radius = squared / (2 * rise);
    centre = along(p, normal, radius);
    return true;
  };
  for (const { sites, from, to } of ranges) {
    shrinksTo(from.at);
    shrinksTo(to.at);
    for (let index = from.index; index < to.index; index++) shrinksTo(sites[index].segment.end);
  }

  const near: Contact[] = [];
  let blocker: Contact | undefined;
  for (let side = 0; side < ranges.length; side++) {
    const range = ranges[side];
    for (let index = range.from.index; index <= range.to.index; index++) {
      const site = range.sites[index];
      if (
        site === ownSite
          ? site.maxCurvature * radius < 1
          : !mayReach(site, centre, radius + CONTACT_NOISE_FACTOR * noise)
      )
        continue;
      let foot = footIn(range, index, centre);
      for (let step = 0; step < MAX_SHRINKS && shrinksTo(foot.at); step++) {
        blocker = { side, position: foot };
        foot = footIn(range, index, centre);
      }
      if (distance(foot.at, centre) <= radius + CONTACT_NOISE_FACTOR * noise) near.push({ side, position: foot });
    }
  }
  if (radius === maxRadius)
    throw new UnsafeError(`the medial axis could not be followed near ${formatXY(p)}; simplify the outline there`);

  const contacts = [seed];
  for (const { side, position: earlier } of near) {
    const site = ranges[side].sites[earlier.index];
    if (site === ownSite || !mayReach(site, centre, radius + CONTACT_NOISE_FACTOR * noise)) continue;
    const faces = (foot: SitePosition): boolean =>
      distance(along(foot.at, normalAt(site, foot.f), radius), centre) <=
      NORMAL_ANGLE_TOLERANCE * radius + CONTACT_NOISE_FACTOR * noise;
    const foot = faces(earlier) ? earlier : footIn(ranges[side], earlier.index, centre);
    if (
      distance(foot.at, centre) <= radius + CONTACT_NOISE_FACTOR * noise &&
      faces(foot) &&
      !isInCorner(ranges[side], foot, CONTACT_NOISE_FACTOR * noise)
    )
      contacts.push({ side, position: foot });
  }
  // On the seed's own site the nearest point may be the seed, so a second contact there shows only while it intrudes.
  if (blocker && ranges[blocker.side].sites[blocker.position.index] === ownSite) contacts.push(blocker);
  contacts.sort(compareContacts);
  return { disc: { centre, radius, contacts: contacts.map(({ position: { at } }) => at) }, contacts };
}

/**
 * True if the position is at a sharp corner, which no disc can touch. Where the region pinches to a point, a disc on
 * the other side of the pinch may seem to touch it.
 */
function isInCorner({ sites }: SiteRange, { index, at }: SitePosition, reach: number): boolean {
  const isAt = ({ startsAtCorner, segment }: Site): boolean => startsAtCorner && distance(segment.start, at) <= reach;
  return isAt(sites[index]) || isAt(sites[(index + 1) % sites.length]);
}

export const compareContacts = (a: Contact, b: Contact): number =>
  a.side - b.side || a.position.index - b.position.index || a.position.f - b.position.f;

/** Splits a cell at a disc, into one cell between each contact and the next. */
export function splitCell(cell: Cell, disc: MedialDisc, contacts: readonly Contact[]): Cell[] {
  return contacts.map((first, i) => {
    const next = contacts[(i + 1) % contacts.length];
    const steps = next.side - first.side + (i === contacts.length - 1 ? cell.length : 0);
    const sides: CellSide[] = [];
    for (let step = 0; step <= steps; step++) {
      const side = cell[(first.side + step) % cell.length];
      sides.push({
        sites: side.sites,
        from: step === 0 ? first.position : side.from,
        to: step === steps ? next.position : side.to,
        disc: step === 0 ? disc : side.disc,
      });
    }
    return sides;
  });
}
