/** Orders the curves that leave a shared point by direction, and uses that order to link them into loops. */

import { groupBy, sumBy } from "../../core/collections.js";
import { formatXY } from "../../core/format.js";
import { pointAt, reverse, type Segment, speedAt, tangentAt } from "../curves/segment.js";
import {
  angleBetween,
  distance,
  dot,
  hashPoint,
  heading,
  type Point,
  positiveAngle,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { findRisingRoot } from "../primitives/solve.js";

/** Directions are measured at this fraction of the shortest chord, which is well away from both of its ends. */
const PROBE_SHARE = 0.6;

/** Curves that are no further apart than this many millimetres at the probe are one curve. */
const SAME_CURVE_TOLERANCE = 1e-7;

/** Returns the heading from a segment's start to the point where it crosses a circle round that start. */
function headingAt(leaving: Segment, radius: number): number {
  if (leaving.kind === "line") return heading(subtract(leaving.end, leaving.start));
  if (leaving.kind === "arc") {
    const turn = Math.asin(Math.min(1, radius / (2 * leaving.radius)));
    return leaving.startAngle + Math.sign(leaving.sweep) * (Math.PI / 2 + turn);
  }
  const chordTo = (f: number): Vector => subtract(pointAt(leaving, f), leaving.start);
  const f = findRisingRoot(
    (g) => distance(pointAt(leaving, g), leaving.start) - radius,
    (g) => speedAt(leaving, g) * dot(tangentAt(leaving, g), unit(chordTo(g))),
    0,
    1,
  );
  return heading(chordTo(f));
}

const probeRadiusOf = (segments: readonly Segment[]): number =>
  PROBE_SHARE * Math.min(...segments.map(({ start, end }) => distance(start, end)));

/**
 * Returns the angle of the wedge on the left, in (0, 2π], between two segments that leave one point: `back` the way
 * that a path came, and `onward`. Turning straight back counts as 2π. The angle is measured on a circle that both curves
 * cross, because their tangents may be equal. The curves must not cross each other.
 */
function wedgeBetween(back: Segment, onward: Segment, radius = probeRadiusOf([back, onward])): number {
  const wedge = positiveAngle(headingAt(back, radius) - headingAt(onward, radius));
  return wedge * radius < SAME_CURVE_TOLERANCE ? 2 * Math.PI : wedge;
}

/** Curves that leave a junction within this many radians of each other are ordered by a circle of their own. */
const CLOSE_ANGLE = 0.1;

/**
 * Returns the index of the segment that makes the narrowest wedge on the left of `arriving`. One short segment makes the
 * common circle small, and tangent curves have not yet parted there. So each such pair is compared as far out as the
 * two of them allow.
 */
function narrowestWedge(arriving: Segment, leaving: readonly Segment[]): number {
  const back = reverse(arriving);
  const radius = probeRadiusOf([back, ...leaving]);
  const backHeading = headingAt(back, radius);
  const wedges = leaving.map((segment) => {
    const wedge = positiveAngle(backHeading - headingAt(segment, radius));
    if (Math.abs(wedge - Math.PI) < Math.PI - CLOSE_ANGLE) return wedge;
    const isNarrow = wedgeBetween(back, segment) < Math.PI;
    return isNarrow === wedge < Math.PI ? wedge : isNarrow ? 0 : 2 * Math.PI;
  });
  let best = 0;
  for (let i = 1; i < leaving.length; i++) {
    const isClose = Math.abs(wedges[i] - wedges[best]) < CLOSE_ANGLE;
    if (isClose ? wedgeBetween(leaving[i], leaving[best]) < Math.PI : wedges[i] < wedges[best]) best = i;
  }
  return best;
}

/** Within this many radians of a full reversal, tangents cannot be trusted to tell a spike from a crack. */
export const CUSP_ANGLE_TOLERANCE = 0.05;

/**
 * Returns the turn from one segment to the next. It is about −π round the tip of a spike on their right, and about π in
 * a crack.
 */
export function cornerTurn(before: Segment, after: Segment): number {
  const turn = angleBetween(tangentAt(before, 1), tangentAt(after, 0));
  if (Math.abs(turn) < Math.PI - CUSP_ANGLE_TOLERANCE) return turn;
  const isSpike = wedgeBetween(reverse(before), after) > Math.PI;
  if (isSpike) return turn > 0 ? turn - 2 * Math.PI : turn;
  return Math.abs(turn);
}

/**
 * Links directed runs of segments into loops. Where several meet, each continues round the face on its left. At each
 * point, as many runs must leave as arrive.
 */
export function linkLoops<T>(runs: readonly T[], firstOf: (run: T) => Segment, lastOf: (run: T) => Segment): T[][] {
  const firsts = runs.map(firstOf);
  const unused: Map<Point, number[]> = groupBy(firsts.keys(), (i) => firsts[i].start);
  const isTaken = new Uint8Array(runs.length);
  const loops: T[][] = [];
  for (let first = 0; first < runs.length; first++) {
    if (isTaken[first]) continue;
    const loop: T[] = [];
    let run = first;
    do {
      loop.push(runs[run]);
      const arriving = lastOf(runs[run]);
      const candidates = unused.get(arriving.end) ?? [];
      if (candidates.length === 0) throw new Error(`an outline does not close at ${formatXY(arriving.end)}`);
      const chosen =
        candidates.length > 1
          ? narrowestWedge(
              arriving,
              candidates.map((i) => firsts[i]),
            )
          : 0;
      run = candidates.splice(chosen, 1)[0];
      isTaken[run] = 1;
    } while (run !== first);
    // A copy has no spare capacity, which saves memory when there are very many loops.
    loops.push(loop.slice());
  }
  return loops;
}

/** True if every loop closes and no two segments start from one point, so that there is only one way to link them. */
export function areSeparate(loops: readonly (readonly Segment[])[]): boolean {
  // A Set would work, but it takes longer than all the rest of a simple offset.
  const bits = Math.ceil(Math.log2(2 * sumBy(loops, (loop) => loop.length) + 2));
  const table = new Array<Point | undefined>(2 ** bits);
  const mask = table.length - 1;
  for (const loop of loops) {
    for (let i = 0; i < loop.length; i++) {
      const { start } = loop[i];
      if (start !== loop[i > 0 ? i - 1 : loop.length - 1].end) return false;
      let slot = hashPoint(start, bits);
      for (; table[slot] !== undefined; slot = (slot + 1) & mask) if (table[slot] === start) return false;
      table[slot] = start;
    }
  }
  return true;
}
