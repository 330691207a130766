/** Lines and circles, fitted by least squares to a run of a chain's points. Each is directed as the chain is. */

import {
  along,
  cross,
  distance,
  dot,
  leftNormal,
  type Point,
  point,
  polar,
  scale,
  subtract,
  unit,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";

export interface Straight {
  readonly kind: "line";
  readonly origin: Point;
  readonly direction: Vector;
}

export interface Round {
  readonly kind: "arc";
  readonly centre: Point;
  /** It is negative if the circle runs clockwise. */
  readonly radius: number;
}

export type Shape = Straight | Round;

/** A circle with a larger radius than this many pixels is taken for a line. */
const MAX_RADIUS = 1e5;
/** The circle's fit converges quadratically, so this many steps are plenty. */
const CIRCLE_STEPS = 4;

/**
 * Fits the points from `first` to `last`, both included. The circle is Taubin's, which minimises the algebraic distance
 * over its mean gradient and so, unlike the plain algebraic fit, does not shrink a short arc.
 */
export function fitShapes(chain: Chain, first: number, last: number): { line: Straight; arc: Round | undefined } {
  const count = last - first + 1;
  let [meanX, meanY] = [0, 0];
  for (let i = first; i <= last; i++) {
    const p = chain.at(i);
    meanX += p.x / count;
    meanY += p.y / count;
  }
  // These are moments about the mean, with z = x² + y².
  let [xx, xy, yy, xz, yz, zz] = [0, 0, 0, 0, 0, 0];
  for (let i = first; i <= last; i++) {
    const p = chain.at(i);
    const x = p.x - meanX;
    const y = p.y - meanY;
    const z = x * x + y * y;
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xz += x * z;
    yz += y * z;
    zz += z * z;
  }
  const axis = polar(Math.atan2(2 * xy, xx - yy) / 2);
  const direction = dot(axis, subtract(chain.at(last), chain.at(first))) < 0 ? scale(axis, -1) : axis;
  const line: Straight = { kind: "line", origin: point(meanX, meanY), direction };
  let [a, b, shift] = [0, 0, 0];
  for (let step = 0; step < CIRCLE_STEPS; step++) {
    const determinant = 2 * ((xx - shift) * (yy - shift) - xy * xy);
    a = (xz * (yy - shift) - yz * xy) / determinant;
    b = (yz * (xx - shift) - xz * xy) / determinant;
    const residual = zz - (xx + yy) ** 2 / count + 4 * (a * a * xx + 2 * a * b * xy + b * b * yy - a * xz - b * yz);
    shift = residual / (4 * (a * a + b * b + (xx + yy) / count));
  }
  const radius = Math.sqrt(a * a + b * b + (xx + yy) / count);
  if (!(radius < MAX_RADIUS)) return { line, arc: undefined };
  const centre = point(meanX + a, meanY + b);
  const middle = (first + last) >> 1;
  const reach = Math.ceil(count / 8);
  const turn = cross(subtract(chain.at(middle - reach), centre), subtract(chain.at(middle + reach), centre));
  return { line, arc: { kind: "arc", centre, radius: turn < 0 ? -radius : radius } };
}

export interface Misfit {
  /** The largest distance from the shape, as a multiple of the tolerance there. Running backwards counts too. */
  readonly worst: number;
  /** The sum of the squares of the distances. */
  readonly squares: number;
  /** How far along the shape the points run. */
  readonly length: number;
}

export function misfitOf(shape: Shape, chain: Chain, first: number, last: number): Misfit {
  let [worst, squares, length, furthest] = [0, 0, 0, 0];
  for (let i = first, previous = chain.at(first); i <= last; i++) {
    const p = chain.at(i);
    const offset = distanceTo(shape, p);
    length += stepAlong(shape, previous, p);
    furthest = Math.max(furthest, length);
    worst = Math.max(worst, Math.max(offset, furthest - length) / chain.toleranceAt(i));
    squares += offset * offset;
    previous = p;
  }
  return { worst, squares, length };
}

export function distanceTo(shape: Shape, p: Point): number {
  if (shape.kind === "arc") return Math.abs(distance(p, shape.centre) - Math.abs(shape.radius));
  const { origin, direction } = shape;
  return Math.abs(direction.x * (p.y - origin.y) - direction.y * (p.x - origin.x));
}

/** The distance along the shape between two points that lie close together. */
function stepAlong(shape: Shape, p: Point, q: Point): number {
  if (shape.kind === "line") return shape.direction.x * (q.x - p.x) + shape.direction.y * (q.y - p.y);
  const { centre, radius } = shape;
  return ((p.x - centre.x) * (q.y - p.y) - (p.y - centre.y) * (q.x - p.x)) / radius;
}

/** A place on a curve, and the unit vector along the curve there. */
export interface Station {
  readonly at: Point;
  readonly tangent: Vector;
}

/** The place on the shape that is nearest to `p`. */
export function stationOn(shape: Shape, p: Point): Station {
  if (shape.kind === "line") {
    const { origin, direction } = shape;
    return { at: along(origin, direction, dot(subtract(p, origin), direction)), tangent: direction };
  }
  const { centre, radius } = shape;
  const outwards = unit(subtract(p, centre));
  return { at: along(centre, outwards, Math.abs(radius)), tangent: scale(leftNormal(outwards), Math.sign(radius)) };
}

/** Newton's method for a crossing takes at most this many steps, and has converged within this many pixels. */
const CROSSING_STEPS = 8;
const CROSSING_TOLERANCE = 1e-9;

/** Returns the crossing of two shapes that is reached from `near` by following their tangents, if there is one. */
export function crossingOf(first: Shape, second: Shape, near: Point): Point | undefined {
  for (let step = 0, p = near; step < CROSSING_STEPS; step++) {
    const [a, b] = [stationOn(first, p), stationOn(second, p)];
    if (distance(a.at, b.at) < CROSSING_TOLERANCE) return a.at;
    p = along(a.at, a.tangent, cross(subtract(b.at, a.at), b.tangent) / cross(a.tangent, b.tangent));
  }
  return undefined;
}
