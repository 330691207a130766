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

/**
 * Returns, for each segment that leaves the end of `arriving`, the angle of the wedge on the left, in (0, 2π]. Turning
 * straight back counts as 2π. The angle is measured on a circle that all the curves cross, because their tangents may
 * be equal. The curves must not cross each other.
 */
function wedges(arriving: Segment, leaving: readonly Segment[]): number[] {
  const radius = PROBE_SHARE * Math.min(...[arriving, ...leaving].map(({ start, end }) => distance(start, end)));
  const back = headingAt(reverse(arriving), radius);
  return leaving.map((segment) => {
    const wedge = positiveAngle(back - headingAt(segment, radius));
    return wedge * radius < SAME_CURVE_TOLERANCE ? 2 * Math.PI : wedge;
  });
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
  const isSpike = wedges(before, [after])[0] > Math.PI;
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
      const angles =
        candidates.length > 1
          ? wedges(
              arriving,
              candidates.map((i) => firsts[i]),
            )
          : [0];
      run = candidates.splice(Math.max(0, angles.indexOf(Math.min(...angles))), 1)[0];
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
