/**
 * A largest empty disc cuts a region into parts whose medial axes are independent (Choi, Choi and Moon, 1997).
 * A cell is such a part: stretches of outline, with a disc between each and the next.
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

/** A fraction `f` of the way along the site with this index. */
export interface Place {
  readonly index: number;
  readonly f: number;
  readonly at: Point;
}

export interface Stretch {
  /** Its loop, twice round, so that a stretch never wraps. */
  readonly sites: readonly Site[];
  readonly from: Place;
  readonly to: Place;
}

/** It starts on `disc`, and ends on the disc of the next side. */
export interface Side extends Stretch {
  readonly disc: MedialDisc;
}

export type Cell = readonly Side[];

/** A place on the stretch with this position in a list. */
export interface Contact {
  readonly side: number;
  readonly place: Place;
}

export const placeOn = ({ sites }: Stretch, index: number, f: number): Place => ({
  index,
  f,
  at: pointAt(sites[index].segment, f),
});

/** The fractions of a site that belong to a stretch. */
export const startIn = ({ from }: Stretch, index: number): number => (index === from.index ? from.f : 0);
export const endIn = ({ to }: Stretch, index: number): number => (index === to.index ? to.f : 1);

export function footIn(stretch: Stretch, index: number, p: Point): Place {
  return placeOn(stretch, index, footOn(stretch.sites[index], startIn(stretch, index), endIn(stretch, index), p));
}

export const mayReach = ({ segment, bulge }: Site, p: Point, reach: number): boolean =>
  distanceToChord(p, segment.start, segment.end) - bulge < reach;

export interface Scale {
  /** No disc is as large. */
  readonly largest: number;
  /** By this much the outline may enter a disc unnoticed. */
  readonly noise: number;
}

/** In units of the noise: the gap across which the outline still touches a disc. */
export const TOUCHING = 50;
/** Radians by which the normal at a contact may miss the centre. */
const ASKEW = 1e-5;
const MAX_SHRINKS = 100;

/**
 * The largest disc that touches at `seed` and has no point of the stretches in it, with its contacts in their order.
 * It shrinks to pass through each intruder in turn; the discs nest, so what has been cleared stays clear.
 */
export function largestDisc(
  stretches: readonly Stretch[],
  seed: Contact,
  { largest, noise }: Scale,
): { disc: MedialDisc; contacts: Contact[] } {
  const { at: p, index: own, f } = seed.place;
  const ownSite = stretches[seed.side].sites[own];
  const normal = normalAt(ownSite, f);
  let radius = largest;
  let centre = along(p, normal, radius);
  const shrinksTo = (q: Point): boolean => {
    const rise = (q.x - p.x) * normal.x + (q.y - p.y) * normal.y;
    const squared = (q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y);
    if (2 * radius * (rise - noise) <= squared) return false;
    radius = squared / (2 * rise);
    centre = along(p, normal, radius);
    return true;
  };
  for (const { sites, from, to } of stretches) {
    shrinksTo(from.at);
    shrinksTo(to.at);
    for (let index = from.index; index < to.index; index++) shrinksTo(sites[index].segment.end);
  }

  const near: Contact[] = [];
  let blocker: Contact | undefined;
  for (let side = 0; side < stretches.length; side++) {
    const stretch = stretches[side];
    for (let index = stretch.from.index; index <= stretch.to.index; index++) {
      const site = stretch.sites[index];
      if (site === ownSite ? site.mostCurvature * radius < 1 : !mayReach(site, centre, radius + TOUCHING * noise))
        continue;
      let foot = footIn(stretch, index, centre);
      for (let step = 0; step < MAX_SHRINKS && shrinksTo(foot.at); step++) {
        blocker = { side, place: foot };
        foot = footIn(stretch, index, centre);
      }
      if (distance(foot.at, centre) <= radius + TOUCHING * noise) near.push({ side, place: foot });
    }
  }
  if (radius === largest) throw new UnsafeError(`the medial axis could not be followed near ${formatXY(p)}`);

  const contacts = [seed];
  for (const { side, place: earlier } of near) {
    const site = stretches[side].sites[earlier.index];
    if (site === ownSite || !mayReach(site, centre, radius + TOUCHING * noise)) continue;
    const faces = (foot: Place): boolean =>
      distance(along(foot.at, normalAt(site, foot.f), radius), centre) <= ASKEW * radius + TOUCHING * noise;
    const foot = faces(earlier) ? earlier : footIn(stretches[side], earlier.index, centre);
    if (
      distance(foot.at, centre) <= radius + TOUCHING * noise &&
      faces(foot) &&
      !isInCorner(stretches[side], foot, TOUCHING * noise)
    )
      contacts.push({ side, place: foot });
  }
  // On the seed's own site the nearest point may be the seed, so a second contact there shows only while it intrudes.
  if (blocker && stretches[blocker.side].sites[blocker.place.index] === ownSite) contacts.push(blocker);
  contacts.sort(inOrder);
  return { disc: { centre, radius, contacts: contacts.map(({ place: { at } }) => at) }, contacts };
}

/** No disc reaches into a corner. Where the region pinches to a point, one may seem to, from the other side of the pinch. */
function isInCorner({ sites }: Stretch, { index, at }: Place, reach: number): boolean {
  const isAt = ({ startsAtCorner, segment }: Site): boolean => startsAtCorner && distance(segment.start, at) <= reach;
  return isAt(sites[index]) || isAt(sites[(index + 1) % sites.length]);
}

export const inOrder = (a: Contact, b: Contact): number =>
  a.side - b.side || a.place.index - b.place.index || a.place.f - b.place.f;

/** The cells between each contact of a disc and the next. */
export function splitCell(cell: Cell, disc: MedialDisc, contacts: readonly Contact[]): Cell[] {
  return contacts.map((first, i) => {
    const next = contacts[(i + 1) % contacts.length];
    const steps = next.side - first.side + (i === contacts.length - 1 ? cell.length : 0);
    const sides: Side[] = [];
    for (let step = 0; step <= steps; step++) {
      const side = cell[(first.side + step) % cell.length];
      sides.push({
        sites: side.sites,
        from: step === 0 ? first.place : side.from,
        to: step === steps ? next.place : side.to,
        disc: step === 0 ? disc : side.disc,
      });
    }
    return sides;
  });
}
