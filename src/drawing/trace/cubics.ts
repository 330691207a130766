/**
 * Fits a stretch of a chain with few cubics that meet without a kink. Each is made as long as it can be. One cubic is
 * fitted as Schneider does it (Graphics Gems, 1990): least squares, in turn with moving each point's parameter.
 */

import { bezier } from "../../geometry/curves/bezier.js";
import type { Curve } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import {
  along,
  clamp,
  cross,
  distance,
  dot,
  leftNormal,
  type Point,
  point,
  scale,
  subtract,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import type { Station } from "./shapes.js";

/** Where two curves meet: at or by the chain's point `index`. At a corner, the tangent need not be kept exactly. */
export interface Knot extends Station {
  readonly index: number;
  readonly isCorner?: boolean;
}

/** A knot keeps this many points from the end of the stretch, so that the last cubic has room to turn. */
const END_ROOM = 2;

/** `knotAt` gives the place and the direction of the edge at one of the chain's points, with the noise smoothed out. */
export function fitCubics(chain: Chain, start: Knot, end: Knot, knotAt: (index: number) => Knot): Curve[] {
  const curves: Curve[] = [];
  for (let from = start; ; ) {
    const whole = from.at === end.at ? undefined : fitCubic(chain, from, end);
    if (whole && (whole.worst <= 1 || end.index - from.index < 2 * END_ROOM)) return [...curves, whole.curve];
    const reach = (index: number) => {
      const knot = knotAt(index);
      return { knot, ...fitCubic(chain, from, knot) };
    };
    let [good, bad] = [reach(from.index + END_ROOM), end.index - END_ROOM + 1];
    // The step is doubled until it fails, and then bisected.
    for (let hasFailed = false; bad - good.knot.index > 1 + (good.knot.index - from.index) / 32; ) {
      const middle = (good.knot.index + bad) >> 1;
      const tried = reach(hasFailed ? middle : Math.min(middle, 4 * good.knot.index - 3 * from.index));
      if (tried.worst <= 1) good = tried;
      else [bad, hasFailed] = [tried.knot.index, true];
    }
    // If two cubics will do, they fit better when neither is stretched to its limit.
    const even = reach(Math.min(good.knot.index, (from.index + end.index) >> 1));
    const rest = even.worst <= 1 ? fitCubic(chain, even.knot, end) : undefined;
    if (rest && rest.worst <= 1) return [...curves, even.curve, rest.curve];
    curves.push(good.curve);
    from = good.knot;
  }
}

const FIT_ROUNDS = 12;
/** A fit that misses by this many tolerances after three rounds is given up. */
const HOPELESS_MISFIT = 6;
/** A handle is at least this share of the stretch's length, and at most this one, so that the cubic has no cusp or loop. */
const HANDLE_RANGE = [0.08, 0.7];
/** Where the points say little, the handles are drawn towards a third of the length with this weight. */
const HANDLE_PULL = 1e-3;

/** `worst` is the largest distance of a point from the curve, as a multiple of its tolerance. */
function fitCubic(chain: Chain, from: Knot, to: Knot): { curve: Curve; worst: number } {
  const first = from.index + 1;
  const count = Math.max(0, to.index - first);
  if (count < 2 && from.isCorner && to.isCorner) return { curve: line(from.at, to.at), worst: 0 };
  const parameters = new Float64Array(count);
  let length = 0;
  for (let k = 0; k <= count; k++) {
    length += distance(k > 0 ? chain.at(first + k - 1) : from.at, k < count ? chain.at(first + k) : to.at);
    if (k < count) parameters[k] = length;
  }
  for (let k = 0; k < count; k++) parameters[k] /= length;
  const handles = [handleOf(from, 1, length), handleOf(to, -1, length)];
  let best = { points: [from.at, handles[0].rest, handles[1].rest, to.at], worst: Infinity };
  for (let round = 0, points = best.points; round < FIT_ROUNDS; round++) {
    const [a, b] = solveHandles(chain, first, parameters, points, handles, round > 0);
    points = withoutLoop(from.at, a, b, to.at);
    const worst = moveParameters(chain, first, parameters, points);
    const hasSettled = worst > 0.97 * best.worst;
    if (worst < best.worst) best = { points, worst };
    if (round >= 2 && (hasSettled || worst > HOPELESS_MISFIT)) break;
  }
  return { curve: bezier(best.points), worst: best.worst };
}

/** Returns the control points, with the handles cut back to their crossing if they have one. */
function withoutLoop(start: Point, a: Point, b: Point, end: Point): Point[] {
  const [u, v, chord] = [subtract(a, start), subtract(b, end), subtract(end, start)];
  const [s, t] = [cross(chord, v) / cross(u, v), cross(chord, u) / cross(u, v)];
  const crossing = s > 0 && s < 1 && t > 0 && t < 1 ? along(start, u, s) : undefined;
  return [start, crossing ?? a, crossing ?? b, end];
}

/** An inner control point, which may move from `rest` along each of its `axes`: along the tangent, and at a corner across it. */
interface Handle {
  readonly rest: Point;
  readonly axes: readonly Vector[];
  /** That of the whole stretch. */
  readonly length: number;
}

function handleOf({ at, tangent, isCorner }: Knot, sense: number, length: number): Handle {
  const inwards = scale(tangent, sense);
  return { rest: along(at, inwards, length / 3), axes: isCorner ? [inwards, leftNormal(inwards)] : [inwards], length };
}

/** At a corner, a handle may leave the tangent by this slope. With more, the curve could hook round at its end. */
const MAX_HANDLE_SLOPE = 0.4;

function movedHandle({ rest, axes: [inwards], length }: Handle, ahead: number, aside = 0): Point {
  const reach = clamp(length / 3 + ahead, HANDLE_RANGE[0] * length, HANDLE_RANGE[1] * length);
  const across = clamp(aside, -MAX_HANDLE_SLOPE * reach, MAX_HANDLE_SLOPE * reach);
  return along(along(rest, inwards, reach - length / 3), leftNormal(inwards), across);
}

/** A point's error along the curve has this weight beside its error across it. A low one converges in few rounds. */
const SLIDE_WEIGHT = 0.02;

/** Returns the inner control points that fit best. With `slides`, the points may slide along the cubic `points`. */
function solveHandles(
  chain: Chain,
  first: number,
  parameters: Float64Array,
  points: readonly Point[],
  handles: readonly Handle[],
  slides: boolean,
): Point[] {
  const axes = handles.flatMap((handle) => handle.axes);
  const [size, split] = [axes.length, handles[0].axes.length];
  // These are the normal equations, each with its right-hand side last.
  const rows = axes.map((_, i) => Array.from({ length: size + 1 }, (_, j): number => (i === j ? HANDLE_PULL : 0)));
  const resting = [points[0], handles[0].rest, handles[1].rest, points[3]];
  const [across, ahead] = [new Float64Array(size + 1), new Float64Array(size + 1)];
  const weight = slides ? SLIDE_WEIGHT : 1;
  for (let k = 0; k < parameters.length; k++) {
    const t = parameters[k];
    const p = chain.at(first + k);
    const q = pointAt(resting, t);
    const velocity = velocityAt(points, t);
    const speed = Math.sqrt(dot(velocity, velocity)) || 1;
    for (let i = 0; i <= size; i++) {
      const basis = 3 * t * (1 - t) * (i < split ? 1 - t : t);
      const x = i < size ? basis * axes[i].x : p.x - q.x;
      const y = i < size ? basis * axes[i].y : p.y - q.y;
      across[i] = (velocity.x * y - velocity.y * x) / speed;
      ahead[i] = (velocity.x * x + velocity.y * y) / speed;
    }
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= size; j++) rows[i][j] += across[i] * across[j] + weight * ahead[i] * ahead[j];
  }
  // The matrix is positive definite, so elimination needs no pivoting.
  for (const pivot of rows.keys()) {
    for (const [i, row] of rows.entries()) {
      const factor = i === pivot ? 0 : row[pivot] / rows[pivot][pivot];
      for (let j = 0; j <= size; j++) row[j] -= factor * rows[pivot][j];
    }
  }
  const moves = rows.map((row, i) => row[size] / row[i]);
  return [moves.slice(0, split), moves.slice(split)].map(([forwards, aside], h) =>
    movedHandle(handles[h], forwards, aside),
  );
}

/** The curve may run this many pixels between the feet of two neighbouring points, which lie at most 1.5 apart. */
const MAX_FOOT_GAP = 3;

/** Moves each parameter to the foot of its point on the cubic, and returns the worst misfit. */
function moveParameters(chain: Chain, first: number, parameters: Float64Array, points: readonly Point[]): number {
  let worst = 0;
  let previous: Point | undefined;
  for (let k = 0; k < parameters.length; k++) {
    const p = chain.at(first + k);
    let foot = pointAt(points, parameters[k]);
    for (let step = 0; step < 2; step++) {
      const velocity = velocityAt(points, parameters[k]);
      const move = (velocity.x * (p.x - foot.x) + velocity.y * (p.y - foot.y)) / dot(velocity, velocity);
      parameters[k] = clamp(parameters[k] + (move || 0), 0, 1);
      foot = pointAt(points, parameters[k]);
    }
    const gap = previous ? distance(previous, foot) / MAX_FOOT_GAP : 0;
    worst = Math.max(worst, distance(p, foot) / chain.toleranceAt(first + k), gap > 1 ? gap : 0);
    previous = foot;
  }
  return worst;
}

function pointAt(p: readonly Point[], t: number): Point {
  const s = 1 - t;
  const a = s * s * s;
  const b = 3 * s * s * t;
  const c = 3 * s * t * t;
  const d = t * t * t;
  return point(a * p[0].x + b * p[1].x + c * p[2].x + d * p[3].x, a * p[0].y + b * p[1].y + c * p[2].y + d * p[3].y);
}

function velocityAt(p: readonly Point[], t: number): Vector {
  const a = 3 * (1 - t) * (1 - t);
  const b = 6 * (1 - t) * t;
  const c = 3 * t * t;
  return point(
    a * (p[1].x - p[0].x) + b * (p[2].x - p[1].x) + c * (p[3].x - p[2].x),
    a * (p[1].y - p[0].y) + b * (p[2].y - p[1].y) + c * (p[3].y - p[2].y),
  );
}
