/**
 * Fits all of a picture's chains so that no two outlines cross or touch, and none crosses itself. The chains do not, so
 * wherever the fitted curves do, the tolerance is tightened and they are fitted again. The last resort is the chain itself.
 */

import { addTo } from "../../core/collections.js";
import { type Contour, flatten } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { boxOfChord } from "../../geometry/primitives/box.js";
import {
  cross,
  distance,
  distanceToChord,
  lerp,
  type Point,
  polylineArea,
  subtract,
} from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import type { Chain } from "./chain.js";
import { fitOutline } from "./outline.js";

/** Outlines keep this many pixels apart, as measured on polygons that follow them within a third of that. */
const CLEARANCE = 0.03;
/** Two places on one outline are held to the clearance only if they lie this many pixels apart along it. */
const MIN_SEPARATION = 1;
/** In each round, the tolerance within this many pixels of a contact is multiplied by this factor. */
const TIGHTENING_REACH = 3;
const TIGHTENING = 0.5;
/** After this many rounds, an outline that still touches another is left as its chain. */
const MAX_ROUNDS = 6;

export function fitOutlinesApart(chains: readonly Chain[]): Contour[] {
  const fit = (chain: Chain, isLastResort: boolean) => {
    const contour = isLastResort ? polygonOf(chain) : fitOutline(chain);
    return { contour, polygon: flatten(contour.curves, CLEARANCE / 3), isLastResort };
  };
  const fits = chains.map((chain) => fit(chain, false));
  for (let round = 1; ; round++) {
    const faults = contactsAmong(fits.map(({ polygon }) => polygon));
    for (const [i, { polygon }] of fits.entries()) {
      // A tiny loop could collapse, or turn inside out, within the tolerance.
      const ratio = polylineArea(polygon) / polylineArea([...chains[i].points, chains[i].at(0)]);
      if (!(ratio > 0.5 && ratio < 2)) faults.set(i, [...chains[i].points]);
    }
    const open = [...faults].filter(([i]) => !fits[i].isLastResort);
    if (open.length === 0) return fits.map(({ contour }) => contour);
    for (const [i, places] of open) {
      const tree = new BoxTree(places.map((p) => boxOfChord({ start: p, end: p })));
      chains[i].tighten(TIGHTENING, (p) => tree.nearest(p, TIGHTENING_REACH + round) !== undefined);
      fits[i] = fit(chains[i], round >= MAX_ROUNDS);
    }
  }
}

const polygonOf = (chain: Chain): Contour => ({
  closed: true,
  curves: chain.points.map((p, i) => line(p, chain.at(i + 1))),
});

interface Chord {
  readonly start: Point;
  readonly end: Point;
  /** The index of its polygon, and how far round that it starts and ends. */
  readonly loop: number;
  readonly from: number;
  readonly to: number;
}

/** Returns the places where each polygon comes too close to another or to itself, by its index. */
function contactsAmong(polygons: readonly (readonly Point[])[]): Map<number, Point[]> {
  const chords: Chord[] = [];
  const perimeters = polygons.map((points, loop) => {
    let from = 0;
    for (let i = 1; i < points.length; i++) {
      const to = from + distance(points[i - 1], points[i]);
      if (to > from) chords.push({ start: points[i - 1], end: points[i], loop, from, to });
      from = to;
    }
    return from;
  });
  const contacts = new Map<number, Point[]>();
  new BoxTree(chords.map(boxOfChord)).pairs(CLEARANCE, undefined, (i, j) => {
    const [a, b] = [chords[i], chords[j]];
    const isApart = (from: number, to: number): boolean =>
      a.loop !== b.loop || Math.min(Math.abs(to - from), perimeters[a.loop] - Math.abs(to - from)) > MIN_SEPARATION;
    const place = crossingOf(a, b) ?? endNear(a, b, isApart) ?? endNear(b, a, isApart);
    if (place) for (const { loop } of [a, b]) addTo(contacts, loop, place);
  });
  return contacts;
}

const sideOf = ({ start, end }: Chord, p: Point): number => cross(subtract(end, start), subtract(p, start));

function crossingOf(a: Chord, b: Chord): Point | undefined {
  const [before, after] = [sideOf(a, b.start), sideOf(a, b.end)];
  const crosses = before * after < 0 && sideOf(b, a.start) * sideOf(b, a.end) < 0;
  return crosses ? lerp(b.start, b.end, before / (before - after)) : undefined;
}

/** The end of `a`, if it is too close to `b`. `isApart` is asked with their places round their polygons. */
function endNear(a: Chord, b: Chord, isApart: (from: number, to: number) => boolean): Point | undefined {
  const isNear = distanceToChord(a.end, b.start, b.end) < CLEARANCE;
  return isNear && isApart(a.to, b.from + distance(b.start, a.end)) ? a.end : undefined;
}
