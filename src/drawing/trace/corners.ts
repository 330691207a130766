/**
 * Decides which joints between runs are corners. A corner is a turn that the runs' own misfit cannot explain. Pixels
 * round a corner off, so it is restored where the shapes on its two sides cross.
 */

import { angleBetween, distance, lerp, type Point, radians } from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import type { Run } from "./runs.js";
import { bestShape, crossingOf, curvatureOf, distanceTo, misfitOf, stationOn } from "./shapes.js";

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

/** The rounding of a corner is at most this many pixels across, besides the diameter that the blur gives it. */
const ROUNDING_WIDTH = 1.5;
/** A very sharp tip is restored by no more than this multiple of the rounding's radius. */
const MAX_TIP_LENGTH = 6;
/** Restoring a tip adds at most this multiple of r(1 + r) square pixels, for that radius r. More would have shown in the picture. */
const MAX_TIP_AREA = 4;

export function sidesOf(chain: Chain, runs: readonly Run[]): Side[] {
  const runAt = (i: number): Run => runs[(i + runs.length) % runs.length];
  const maxWidth = ROUNDING_WIDTH + 2 * chain.rounding + chain.tolerance;
  const widthOf = ({ first, last }: Run): number =>
    last - first > 2 * maxWidth ? Infinity : distance(chain.at(first), chain.at(last));
  // A short run between two longer ones may be only the rounding of their corner.
  const bridges = runs.map((run, i) => {
    const [before, after] = [runAt(i - 1), runAt(i + 1)];
    const width = widthOf(run);
    const isShort = width <= maxWidth && Math.min(widthOf(before), widthOf(after)) > width;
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
  const doubt = MIN_TURN + doubtOf(before, chain) + doubtOf(after, chain);
  const bend = Math.abs(curvatureOf(before.shape)) + Math.abs(curvatureOf(after.shape));
  // Two shapes that should touch, but overlap by a little, cross at up to this angle.
  const grazing = Math.sqrt(2 * OVERLAP_SHARE * chain.tolerance * bend);
  const isCorner = turn > doubt && (turn > SURE_TURN || (turn > doubt + grazing && isPointed(chain, before, after)));
  return isCorner ? turn : undefined;
}

/** Two shapes that touch may be fitted so that they overlap by this share of the tolerance. */
const OVERLAP_SHARE = 0.3;
/** A turn of more than this needs no further test. */
const SURE_TURN = radians(50);
/** The test looks at this share of the shorter run's points to each side of the joint, and at no fewer than this many. */
const WINDOW_SHARE = 0.6;
const MIN_WINDOW_POINTS = 3;
/** At a corner, one circle leaves this many times the squared misfit of the two runs. */
const MIN_MISFIT_RATIO = 2;

/** Two arcs that stand for a smooth curve meet at an angle too. But there, one circle fits the joint as well as they do. */
function isPointed(chain: Chain, before: Run, after: Run): boolean {
  const shorter = Math.min(before.last - before.first, after.last - after.first);
  const reach = Math.min(shorter, Math.max(MIN_WINDOW_POINTS, Math.round(WINDOW_SHARE * shorter)));
  const start = after.first < before.last ? after.first + chain.count : after.first;
  const squares =
    misfitOf(before.shape, chain, before.last - reach, before.last - 1).squares +
    misfitOf(after.shape, chain, start + 1, start + reach).squares;
  const floor = 2 * reach * (MIN_RMS_SHARE * chain.tolerance) ** 2;
  return bestShape(chain, before.last - reach, start + reach).squares > MIN_MISFIT_RATIO * (squares + floor);
}

/** Returns where two runs cross, if that is a corner of which the points from `first` to `last` are the rounding. */
function restoredCorner(chain: Chain, before: Run, after: Run, first: number, last: number): Point | undefined {
  const middle = lerp(chain.at(first), chain.at(last), 0.5);
  const corner = crossingOf(before.shape, after.shape, middle);
  const turn = corner && turnAt(chain, before, after, corner);
  if (!corner || !turn) return undefined;
  const tolerance = chain.toleranceAt(first);
  const strictness = tolerance / chain.tolerance;
  // The edge passes the corner about as far off as a circle of the rounding's radius that fits into it.
  const tipLength = chain.rounding * Math.min(MAX_TIP_LENGTH, 1 / Math.cos(turn / 2) - 0.5);
  let nearest = Infinity;
  for (let i = first; i <= last; i++) {
    const p = chain.at(i);
    const offset = Math.min(distanceTo(before.shape, p), distanceTo(after.shape, p));
    if (offset > tolerance + (strictness * chain.rounding) / 2) return undefined;
    nearest = Math.min(nearest, distance(p, corner));
  }
  const width = distance(chain.at(first - 1), chain.at(last + 1));
  if (turn > Math.PI / 2 && (width * nearest) / 2 > MAX_TIP_AREA * chain.rounding * (1 + chain.rounding))
    return undefined;
  // Along a blunt corner the joint may lie well to one side.
  const slack = Math.min(tolerance / Math.sin(turn / 2), Math.min(before.length, after.length) / 3);
  return nearest <= strictness * tipLength + Math.max(tolerance, slack) ? corner : undefined;
}
