/**
 * Decides which joints between runs are corners. A corner is a turn that the runs' own misfit cannot explain. Pixels
 * round a corner off, so it is restored where the shapes on its two sides cross.
 */

import { angleBetween, distance, lerp, type Point, radians } from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import type { Run } from "./runs.js";
import { crossingOf, distanceTo, stationOn } from "./shapes.js";

/** A run, and the corner at its end unless it goes on smoothly. */
export interface Side extends Run {
  readonly corner: Point | undefined;
}

/**
 * If a line stands for a curve, what is left over is a parabola, and for an arc it is a cubic. At the run's ends, the
 * slope of that is this multiple of its root mean square over the run's length: 6√5 and 12√7, by Legendre's polynomials.
 */
const END_SLOPES = { line: 13.4, arc: 31.7 };
/** The least misfit that is assumed, as a share of the tolerance. */
const MIN_RMS_SHARE = 0.1;
/** No run's direction is taken to be less certain than this. */
const MAX_DOUBT = radians(28);
/** A corner turns by this much more than the doubt. */
const MIN_TURN = radians(2);

/** How far the direction at a run's end may be from that of the true edge. */
const doubtOf = ({ shape, rms, length }: Run, { tolerance }: Chain): number =>
  Math.min(MAX_DOUBT, (END_SLOPES[shape.kind] * Math.max(rms, MIN_RMS_SHARE * tolerance)) / Math.abs(length));

/** The rounding that pixels give a corner is at most this many pixels across. */
const ROUNDING_WIDTH = 2.6;
/** The edge passes a corner no further off than a circle of this many pixels' radius that fits into it. */
const ROUNDING_RADIUS = 1;
/** A very sharp tip is restored by no more than this many pixels. */
const MAX_TIP_LENGTH = 6;

export function sidesOf(chain: Chain, runs: readonly Run[]): Side[] {
  const runAt = (i: number): Run => runs[(i + runs.length) % runs.length];
  const widthOf = ({ first, last }: Run): number =>
    last - first > 3 * ROUNDING_WIDTH ? Infinity : distance(chain.at(first), chain.at(last));
  // A short run between two longer ones may be only the rounding of their corner.
  const bridges = runs.map((run, i) => {
    const [before, after] = [runAt(i - 1), runAt(i + 1)];
    const width = widthOf(run);
    const isShort = width <= ROUNDING_WIDTH + chain.tolerance && Math.min(widthOf(before), widthOf(after)) > width;
    return isShort && runs.length > 2 ? restoredCorner(chain, before, after, run.first, run.last) : undefined;
  });
  return runs.flatMap((run, i): Side[] => {
    if (bridges[i]) return [];
    const next = runAt(i + 1);
    const joint = chain.at(run.last);
    const corner =
      bridges[(i + 1) % runs.length] ??
      restoredCorner(chain, run, next, run.last, run.last) ??
      (turnAt(chain, run, next, joint) ? joint : undefined);
    return [{ ...run, corner }];
  });
}

/** The angle between two runs at a place, if that is enough for a corner. */
function turnAt(chain: Chain, before: Run, after: Run, at: Point): number | undefined {
  const turn = Math.abs(angleBetween(stationOn(before.shape, at).tangent, stationOn(after.shape, at).tangent));
  return turn > MIN_TURN + doubtOf(before, chain) + doubtOf(after, chain) ? turn : undefined;
}

/** Returns where two runs cross, if that is a corner of which the points from `first` to `last` are the rounding. */
function restoredCorner(chain: Chain, before: Run, after: Run, first: number, last: number): Point | undefined {
  const middle = lerp(chain.at(first), chain.at(last), 0.5);
  const corner = crossingOf(before.shape, after.shape, middle);
  const turn = corner && turnAt(chain, before, after, corner);
  if (!corner || !turn) return undefined;
  const tolerance = chain.toleranceAt(first);
  const strictness = tolerance / chain.tolerance;
  const tipLength = Math.min(MAX_TIP_LENGTH, ROUNDING_RADIUS * (1 / Math.cos(turn / 2) - 1));
  let nearest = Infinity;
  for (let i = first; i <= last; i++) {
    const p = chain.at(i);
    const offset = Math.min(distanceTo(before.shape, p), distanceTo(after.shape, p));
    if (offset > tolerance + (strictness * ROUNDING_RADIUS) / 2) return undefined;
    nearest = Math.min(nearest, distance(p, corner));
  }
  // Along a blunt corner the joint may lie well to one side.
  const slack = Math.min(tolerance / Math.sin(turn / 2), Math.min(before.length, after.length) / 3);
  return nearest <= strictness * (tipLength + ROUNDING_RADIUS / 2) + Math.max(tolerance, slack) ? corner : undefined;
}
