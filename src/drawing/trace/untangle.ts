/**
 * Fits all of a picture's chains so that no two outlines cross or touch, and none crosses itself. The chains do not, so
 * wherever the fitted curves do, or stray from their chain, the tolerance is tightened and they are fitted again. The last resort is the chain itself.
 */

import { addTo, last } from "../../core/collections.js";
import { type Contour, flatten, toBezier } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { boxOf, boxOfChord } from "../../geometry/primitives/box.js";
import {
  angleBetween,
  cross,
  distance,
  distanceToChord,
  lerp,
  type Point,
  polylineArea,
  radians,
  subtract,
} from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { PolylineIndex } from "../../geometry/spatial/polyline-index.js";
import type { Chain } from "./chain.js";
import { fitOutline } from "./outline.js";

/** Outlines keep this many pixels apart, as measured on polygons that follow them within a fifth of that. */
const CLEARANCE = 0.05;
const FLATTEN_TOLERANCE = CLEARANCE / 5;
/** Two places on one outline are held to the clearance only if they lie this many pixels apart along it. */
const MIN_SEPARATION = 1;
/** In each round, the tolerance within this many pixels of a contact is multiplied by this factor. */
const TIGHTENING_REACH = 3;
const TIGHTENING = 0.5;
/** After this many rounds, an outline that still touches another is left as its chain. */
const MAX_ROUNDS = 10;

/** A chain of fewer points surrounds at most two pixels, which say nothing of its shape. */
const MIN_FITTED_POINTS = 8;

interface Fit {
  readonly contour: Contour;
  readonly polygon: readonly Point[];
  /** The places where it is wrong by itself, whatever the other outlines do. */
  readonly faults: readonly Point[];
  readonly isLastResort: boolean;
}

/** `unsmoothed` has a place on each outline that could be fitted in no better way than its chain. */
export function fitOutlinesApart(chains: readonly Chain[]): { contours: Contour[]; unsmoothed: Point[] } {
  const fits = chains.map((chain) => fitOf(chain, chain.count < MIN_FITTED_POINTS));
  for (let round = 1; ; round++) {
    const contacts = contactsAmong(fits.map(({ polygon }) => polygon));
    let isSettled = true;
    for (const [i, { faults, isLastResort }] of fits.entries()) {
      const places = [...faults, ...(contacts.get(i) ?? [])];
      if (isLastResort || places.length === 0) continue;
      const tree = new BoxTree(places.map((p) => boxOf([p])));
      chains[i].tighten(TIGHTENING, (p) => tree.nearest(p, TIGHTENING_REACH + round) !== undefined);
      fits[i] = fitOf(chains[i], round >= MAX_ROUNDS);
      isSettled = false;
    }
    if (!isSettled) continue;
    const unsmoothed = chains.filter((chain, i) => fits[i].isLastResort && chain.count >= MIN_FITTED_POINTS);
    return { contours: fits.map(({ contour }) => contour), unsmoothed: unsmoothed.map(({ points }) => points[0]) };
  }
}

function fitOf(chain: Chain, isLastResort: boolean): Fit {
  const contour = isLastResort ? polygonOf(chain) : fitOutline(chain);
  const polygon = flatten(contour.curves, FLATTEN_TOLERANCE);
  return { contour, polygon, faults: [...straysOf(chain, polygon), ...cuspsOf(contour)], isLastResort };
}

/** A restored tip may reach this multiple of the chain's rounding beyond it. */
const MAX_TIP_REACH = 7;

/** Returns the points of the chain that the fit misses, and those of the fit that lie far from the chain. */
function straysOf({ points, tolerance, rounding }: Chain, polygon: readonly Point[]): readonly Point[] {
  const closed = [...points, points[0]];
  // A tiny loop could collapse, or turn inside out, within the tolerance.
  const ratio = polylineArea(polygon) / polylineArea(closed);
  if (!(ratio > 0.5 && ratio < 2)) return points;
  const [ofFit, ofChain] = [polygon, closed].map((each) => new PolylineIndex([each]));
  return [
    ...points.filter((p) => !ofFit.isWithin(p, tolerance + rounding)),
    ...polygon.filter((p) => !ofChain.isWithin(p, tolerance + MAX_TIP_REACH * rounding)),
  ];
}

/** A corner may turn by at most this much. Its sides would otherwise run too close together to be told apart. */
const MAX_TURN = radians(172);

/**
 * Returns the corners that are too sharp, or whose sides cross again closer by than the polygons can show. Such a corner
 * turns one way by its tangents, and the other way by its chords.
 */
function cuspsOf({ curves }: Contour): Point[] {
  const turnBetween = (before: readonly Point[], after: readonly Point[]): number =>
    angleBetween(subtract(last(before), before[before.length - 2]), subtract(after[1], after[0]));
  return curves.flatMap((curve, i) => {
    const before = curves[(i + curves.length - 1) % curves.length];
    const turn = turnBetween(toBezier(before).points, toBezier(curve).points);
    if (Math.abs(turn) < Math.PI / 2) return [];
    const byChords = turnBetween(flatten([before], FLATTEN_TOLERANCE), flatten([curve], FLATTEN_TOLERANCE));
    return turn * byChords < 0 || Math.max(Math.abs(turn), Math.abs(byChords)) > MAX_TURN ? [curve.start] : [];
  });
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
