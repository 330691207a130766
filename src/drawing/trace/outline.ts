/**
 * Turns one chain into a closed contour. Its runs show where the corners are, and which stretches are truly straight or
 * circular. Those become lines and arcs, and cubics fill in between them.
 */

import { minBy } from "../../core/collections.js";
import { bulgeArc, type Contour, type Curve, circle, wholeEllipse } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { angleBetween, clamp, distance, dot, type Point, radians, subtract } from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import { type Side, sidesOf } from "./corners.js";
import { fitCubics, type Knot } from "./cubics.js";
import { fitFillet } from "./fillets.js";
import { runsOf } from "./runs.js";
import { bestShape, distanceTo, fitShapes, misfitOf, type Shape, stationOn } from "./shapes.js";

/** A side that is kept as a line or an arc, from one knot to another. */
interface Kept {
  readonly shape: Shape;
  /** The length of its run. */
  readonly length: number;
  start: Knot;
  end: Knot;
}

export function fitOutline(chain: Chain): Contour {
  const round = wholeCircle(chain);
  if (round) return round;
  const sides = sidesOf(chain, runsOf(chain));
  const kept = keptSides(chain, sides);
  // The cubics by a corner follow the side `i` from or to it, without the points that are the corner's rounding.
  const cornerKnot = (at: Point, i: number, isLeaving: boolean): Knot => {
    const { shape, first, last } = sides[(i + sides.length) % sides.length];
    const [from, to] = chain.inner(first, last);
    const index =
      chain.count * Math.floor(i / sides.length) + (isLeaving ? Math.max(first, from - 1) : Math.min(last, to + 1));
    return { index, at, tangent: stationOn(shape, at).tangent, isCorner: true };
  };
  // The loop is cut at each corner, and at the ends of each side that is kept. Cubics end at `start` and resume at `end`.
  const marks = sides.flatMap((side, i): { start: Knot; end: Knot; curves: Curve[] }[] => {
    const [own, corner] = [kept[i], sides.at(i - 1)?.corner];
    const start = corner ? cornerKnot(corner, i - 1, false) : own?.start;
    if (!own) return corner && start ? [{ start, end: cornerKnot(corner, i, true), curves: [] }] : [];
    const end = side.corner ? cornerKnot(side.corner, i + 1, true) : own.end;
    return [{ start: start ?? own.start, end, curves: curvesOf(own) }];
  });
  const knotAt = (index: number): Knot => smoothKnot(chain, sides, index);
  if (marks.length === 0) {
    const { first, last } = minBy(sides, ({ length }) => -length);
    const knot = knotAt((first + last) >> 1);
    marks.push({ start: knot, end: knot, curves: [] });
  }
  const curves = marks.flatMap(({ end, curves: own }, i) => {
    const { start: next } = marks[(i + 1) % marks.length];
    if (own.length > 0 && end.at === next.at) return own;
    const index = i + 1 < marks.length ? next.index : next.index + chain.count;
    return [...own, ...fitCubics(chain, end, { ...next, index }, knotAt)];
  });
  return { closed: true, curves };
}

/** A loop is a circle only if its points' mean distance from that is under this share of the tolerance. */
const MAX_CIRCLE_RMS_SHARE = 0.55;

function wholeCircle(chain: Chain): Contour | undefined {
  const { arc } = fitShapes(chain, 0, chain.count - 1);
  if (!arc) return undefined;
  const { worst, squares } = misfitOf(arc, chain, 0, chain.count - 1);
  if (!(worst <= 1 && Math.sqrt(squares / chain.count) <= MAX_CIRCLE_RMS_SHARE * chain.tolerance)) return undefined;
  const { centre, u, v } = circle(arc.centre, Math.abs(arc.radius));
  return wholeEllipse(arc.radius > 0 ? { centre, u, v } : { centre, u: v, v: u });
}

/** A line that goes on smoothly is at least this many pixels long, and this many tolerances. */
const MIN_LINE_LENGTH = 6;
const MIN_LINE_TOLERANCES = 16;
/**
 * A curve has flat stretches too, where it turns back. So a line counts only if its neighbours' curvature would bow it by
 * this many tolerances, or if it is this many tolerances long.
 */
const MIN_FLATNESS = 5;
const SURE_LINE_TOLERANCES = 150;
/** The middle of such a line bows by less than this share of the tolerance. */
const MAX_BOW_SHARE = 0.4;
/** An arc among free curves is kept if it turns this far, since little but a circle stays so long within the tolerance. */
const MIN_LONE_SWEEP = radians(150);
/** Where a side goes on smoothly, this share of it, or of its neighbour if that is shorter, is left for the transition. */
const TRANSITION_SHARE = 0.15;

/** For each side, how it is kept, or nothing if it is left to the cubics. */
function keptSides(chain: Chain, sides: readonly Side[]): (Kept | undefined)[] {
  const around = (i: number): number[] => [(i + sides.length - 1) % sides.length, (i + 1) % sides.length];
  const kept = sides.map((side, i): Kept | undefined => {
    const [before, after] = around(i).map((k) => sides[k]);
    const { shape, first, last, length } = side;
    const isBetweenCorners = before.corner && side.corner;
    if (sides.length === 1 || !(isBetweenCorners || isTrueToShape(chain, side, [before, after]))) return undefined;
    if ([before.corner, side.corner].some((p) => p && distanceTo(shape, p) > chain.tolerance) && last - first > 2)
      return undefined;
    const knotAt = (index: number, inwards: number, corner: Point | undefined, neighbour: Side): Knot => {
      if (corner) return { index, ...stationOn(shape, corner), at: corner };
      const moved =
        index + inwards * Math.ceil(TRANSITION_SHARE * Math.min(last - first, neighbour.last - neighbour.first));
      return { index: moved, ...stationOn(shape, chain.at(moved)) };
    };
    return { shape, length, start: knotAt(first, 1, before.corner, before), end: knotAt(last, -1, side.corner, after) };
  });
  for (const [i, side] of sides.entries()) {
    const [before, after] = around(i);
    if (side.shape.kind === "arc" && sides.length > 1)
      kept[i] = asFillet(chain, side, sides[before].corner ?? kept[before], side.corner ?? kept[after]) ?? kept[i];
  }
  return kept;
}

function isTrueToShape(chain: Chain, side: Side, [before, after]: readonly Side[]): boolean {
  const { shape, first, last, length } = side;
  if (shape.kind === "arc") return length > MIN_LINE_LENGTH && length / Math.abs(shape.radius) >= MIN_LONE_SWEEP;
  if (length < Math.max(MIN_LINE_LENGTH, MIN_LINE_TOLERANCES * chain.tolerance)) return false;
  const bendOf = (other: Side, at: Point): number =>
    other.shape.kind === "arc"
      ? 1 / Math.abs(other.shape.radius)
      : (2 * Math.abs(angleBetween(shape.direction, stationOn(other.shape, at).tangent))) / (length + other.length);
  const bend = Math.max(
    before.corner ? 0 : bendOf(before, chain.at(first)),
    side.corner ? 0 : bendOf(after, chain.at(last)),
  );
  if ((bend * length ** 2) / 8 < MIN_FLATNESS * chain.tolerance && length < SURE_LINE_TOLERANCES * chain.tolerance)
    return false;
  const margin = Math.ceil(TRANSITION_SHARE * (last - first));
  const { arc } = fitShapes(chain, first + margin, last - margin);
  const chord = distance(chain.at(first + margin), chain.at(last - margin));
  return !arc || chord ** 2 / (8 * Math.abs(arc.radius)) < MAX_BOW_SHARE * chain.tolerance;
}

/** Keeps an arc that has a line on one side, and a line or a corner on the other. The lines then end where it touches them. */
function asFillet(
  chain: Chain,
  side: Side,
  before: Kept | Point | undefined,
  after: Kept | Point | undefined,
): Kept | undefined {
  const [from, to] = [before, after].map((each) => (each && "shape" in each ? each.shape : each));
  const isLine = (each: typeof from) => !!each && "kind" in each && each.kind === "line";
  if (!before || !after || !from || !to) return undefined;
  const { first, last, length } = side;
  const [line, near, other] = isLine(from) ? [from, first, to] : [to, last, from];
  if (!("kind" in line) || line.kind !== "line" || ("kind" in other && other.kind === "arc")) return undefined;
  const shape = fitFillet(chain, side, line, chain.at(near), other);
  if (!shape) return undefined;
  const knotBy = (neighbour: Kept | Point, index: number): Knot =>
    "shape" in neighbour
      ? { index, ...stationOn(neighbour.shape, shape.centre) }
      : { index, ...stationOn(shape, neighbour), at: neighbour };
  const [start, end] = [knotBy(before, first), knotBy(after, last)];
  const leavesLine = (a: Knot, b: Knot, { tangent }: Knot): boolean => dot(subtract(b.at, a.at), tangent) > 1;
  if ("shape" in before && !leavesLine(before.start, start, start)) return undefined;
  if ("shape" in after && !leavesLine(end, after.end, end)) return undefined;
  if ("shape" in before) before.end = start;
  if ("shape" in after) after.start = end;
  return { shape, length, start, end };
}

function curvesOf({ shape, length, start, end }: Kept): Curve[] {
  if (shape.kind === "line") return [line(start.at, end.at)];
  const angle = angleBetween(subtract(start.at, shape.centre), subtract(end.at, shape.centre));
  const sweep = angle + 2 * Math.PI * Math.round((length / shape.radius - angle) / (2 * Math.PI));
  return bulgeArc(start.at, end.at, Math.tan(sweep / 4));
}

/** A knot is smoothed over this share of its run's points to each side, and over at least this many. */
const SMOOTHING_SHARE = 0.3;
const MIN_SMOOTHING_POINTS = 2;

/** The place and the direction of the edge at a point, from a circle that is fitted to the points round it. */
function smoothKnot(chain: Chain, sides: readonly Side[], index: number): Knot {
  const lap = chain.count * Math.floor((index - sides[0].first) / chain.count);
  const own = index - lap;
  const k = sides.findLastIndex(({ first }) => first <= own);
  const { first, last, corner } = sides[k];
  const room = Math.min(sides.at(k - 1)?.corner ? own - first : Infinity, corner ? last - own : Infinity);
  const most = Math.round(clamp(SMOOTHING_SHARE * (last - first), 0, room));
  for (let reach = Math.max(MIN_SMOOTHING_POINTS, most); ; reach >>= 1) {
    const { shape, worst } = bestShape(chain, own - reach, own + reach);
    if (reach < 2 || worst <= 1) return { index, ...stationOn(shape, chain.at(own)) };
  }
}
