/**
 * Describes an outline by the sites that a disc on its left can touch: its segments, and a fan of normals at each right
 * turn.
 */

import { last } from "../../core/collections.js";
import { cornerTurn } from "../boolean/junctions.js";
import {
  arc,
  MAX_TURN,
  parameterOf,
  pointAt,
  type Segment,
  type Span,
  senseOf,
  slice,
  speedAt,
  tangentAt,
  turnRateAt,
} from "../curves/segment.js";
import { boundOf, coneAngle } from "../curves/segment-bound.js";
import { combine, derivative, restrict, roots } from "../primitives/bernstein.js";
import {
  clamp,
  cross,
  distance,
  dot,
  heading,
  leftNormal,
  type Point,
  polar,
  subtract,
  type Vector,
} from "../primitives/point.js";
import { fractionOf, nearestOn } from "../spatial/nearest.js";

export interface Site {
  /** For a fan, this is a clockwise arc of zero radius. */
  readonly segment: Segment;
  readonly chord: number;
  /** The site lies within `bulge` of its chord, and turns by no more than `turn`. */
  readonly bulge: number;
  readonly turn: number;
  /** Bounds on its curvature, positive to the left. */
  readonly minCurvature: number;
  readonly maxCurvature: number;
  /** True if the site starts at a sharp left turn, which only a disc of zero radius can touch. */
  readonly startsAtCorner: boolean;
}

/** A joint that turns by fewer radians than this is smooth, and the turn is only rounding. */
const MIN_CORNER_ANGLE = 1e-7;

export function sitesOf(loop: readonly Segment[]): Site[] {
  const sites: Site[] = [];
  for (const [i, segment] of loop.entries()) {
    const before = loop[i - 1] ?? last(loop);
    const turn = cornerTurn(before, segment);
    const fans = turn < -MIN_CORNER_ANGLE ? Math.ceil(-turn / MAX_TURN) : 0;
    for (let k = 0; k < fans; k++) {
      const { start } = segment;
      const from = heading(leftNormal(tangentAt(before, 1))) + (k * turn) / fans;
      sites.push(siteOf(arc(start, start, start, 0, from, turn / fans), false));
    }
    sites.push(siteOf(segment, turn > MIN_CORNER_ANGLE));
  }
  return sites;
}

function siteOf(segment: Segment, startsAtCorner: boolean): Site {
  const bound = boundOf(segment);
  const own = segment.kind === "arc" ? Math.sign(segment.sweep) / segment.radius : 0;
  const [minCurvature, maxCurvature] = segment.kind === "span" ? curvaturesOf(segment) : [own, own];
  const chord = distance(segment.start, segment.end);
  return { segment, chord, bulge: bound.bulge, turn: coneAngle(bound), minCurvature, maxCurvature, startsAtCorner };
}

/** Returns bounds on a span's curvature, from the control values of κ·σ² and σ. An offset's curvature is κ/(1 − κd). */
function curvaturesOf(span: Span): number[] {
  const { curve, t0, t1 } = span;
  const minSpeed = Math.min(...restrict(curve.speed, t0, t1));
  if (!(minSpeed > 0)) return [-Infinity, Infinity];
  const bending = restrict(curve.bending, t0, t1);
  const bounds = [Math.min(0, ...bending), Math.max(0, ...bending)].map((value) => {
    const curvature = value / (minSpeed * minSpeed);
    return (senseOf(span) * curvature) / Math.max(0, 1 - curvature * span.distance);
  });
  return senseOf(span) > 0 ? bounds : bounds.reverse();
}

export const normalAt = ({ segment }: Site, f: number): Vector => leftNormal(tangentAt(segment, f));

const MAX_NEWTON_STEPS = 40;
/** Newton's method doubles the correct digits, so after a step this small the next would be lost in rounding. */
const CONVERGENCE_TOLERANCE = 1e-8;

/** Returns the fraction between `from` and `to` at which the site is nearest to `p`. */
export function footOn(site: Site, from: number, to: number, p: Point): number {
  const { segment } = site;
  if (segment.kind !== "span") return clamp(fractionOf(segment, p) || 0, from, to);
  if (from === to) return from;
  if (!hasSingleMinimum(site, p)) return from + (to - from) * nearestOn(slice(segment, from, to), p).f;
  const [leaving, arriving] = [recession(segment, from, p), recession(segment, to, p)];
  if (leaving >= 0 || arriving <= 0) {
    const isStart =
      leaving >= 0 && (arriving > 0 || distance(pointAt(segment, from), p) < distance(pointAt(segment, to), p));
    return isStart ? from : to;
  }
  let f = from + ((to - from) * leaving) / (leaving - arriving);
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const at = pointAt(segment, f);
    const tangent = tangentAt(segment, f);
    const ahead = (at.x - p.x) * tangent.x + (at.y - p.y) * tangent.y;
    const aside = (p.y - at.y) * tangent.x - (p.x - at.x) * tangent.y;
    if (ahead < 0) from = f;
    else to = f;
    const next = f - ahead / (speedAt(segment, f) - aside * turnRateAt(segment, f));
    if (Math.abs(next - f) <= CONVERGENCE_TOLERANCE) return clamp(next, from, to);
    f = next > from && next < to ? next : (from + to) / 2;
  }
  return f;
}

/**
 * The distance from `p` has at most one minimum if `p` is nearer than every centre of curvature, or on the other side
 * of the site from them.
 */
function hasSingleMinimum(
  { segment: { start, end }, chord, bulge, minCurvature, maxCurvature }: Site,
  p: Point,
): boolean {
  const furthest = Math.max(distance(start, p), distance(end, p)) + bulge;
  if (maxCurvature * furthest >= 1) return false;
  return -minCurvature * (cross(subtract(end, start), subtract(p, start)) > bulge * chord ? chord : furthest) < 1;
}

/** Returns the rate at which the segment moves away from `p`, times its distance from `p`. */
const recession = (segment: Segment, f: number, p: Point): number =>
  dot(subtract(pointAt(segment, f), p), tangentAt(segment, f));

/** Returns the fractions at which the site's normal is the unit vector `direction` or its opposite. */
export function fractionsFacing({ segment }: Site, direction: Vector): number[] {
  if (segment.kind === "line") return [];
  if (segment.kind === "span") {
    const rate = combine(direction.x, derivative(segment.curve.x), direction.y, derivative(segment.curve.y));
    return roots(restrict(rate, parameterOf(segment, 0), parameterOf(segment, 1)));
  }
  const { centre } = segment;
  return [1, -1]
    .map((sense) => fractionOf(segment, subtract(centre, polar(heading(direction), sense))))
    .filter((f) => f >= 0 && f <= 1);
}
