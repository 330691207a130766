/** Lines and circles, fitted by least squares to a run of a chain's points. Each is directed as the chain is. */

import { minBy } from "../../core/collections.js";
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

export const curvatureOf = (shape: Shape): number => (shape.kind === "arc" ? 1 / shape.radius : 0);

/** A circle with a larger radius than this many pixels is taken for a line. */
const MAX_RADIUS = 1e5;
/** The circle's fit converges quadratically, so this many steps are plenty. */
const CIRCLE_STEPS = 6;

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
  // The least residual is the smallest root of a cubic, to which Newton's method rises steadily from zero.
  const [spread, weight] = [zz - (xx + yy) ** 2 / count, (4 * (xx + yy)) / count];
  const determinantAt = (shift: number): number => (xx - shift) * (yy - shift) - xy * xy;
  let residual = 0;
  for (let step = 0; step < CIRCLE_STEPS; step++) {
    const [rest, determinant] = [spread - weight * residual, determinantAt(residual)];
    const value = rest * determinant - xz * xz * (yy - residual) - yz * yz * (xx - residual) + 2 * xz * yz * xy;
    residual -= value / (xz * xz + yz * yz - weight * determinant - rest * (xx + yy - 2 * residual));
  }
  const a = (xz * (yy - residual) - yz * xy) / (2 * determinantAt(residual));
  const b = (yz * (xx - residual) - xz * xy) / (2 * determinantAt(residual));
  const radius = Math.sqrt(a * a + b * b + (xx + yy) / count);
  if (!(radius < MAX_RADIUS)) return { line, arc: undefined };
  const centre = point(meanX + a, meanY + b);
  const middle = (first + last) >> 1;
  const reach = Math.ceil(count / 8);
  const turn = cross(subtract(chain.at(middle - reach), centre), subtract(chain.at(middle + reach), centre));
  return { line, arc: { kind: "arc", centre, radius: turn < 0 ? -radius : radius } };
}

/** The search for a centre line halves its range of slopes this many times. */
const CENTRE_LINE_STEPS = 10;

/** Returns the middle of the narrowest strip that holds the points. They must lie within a pixel or so of `near`. */
export function centreLine(near: Straight, chain: Chain, first: number, last: number): Straight {
  const { origin, direction } = near;
  const normal = leftNormal(direction);
  let [slope, middle] = [0, 0];
  for (let step = 0, change = 2 / distance(chain.at(first), chain.at(last)); ; step++, change /= 2) {
    let [low, high, lowAt, highAt] = [Infinity, -Infinity, 0, 0];
    for (let i = first; i <= last; i++) {
      const offset = subtract(chain.at(i), origin);
      const ahead = dot(offset, direction);
      const aside = dot(offset, normal) - slope * ahead;
      if (aside < low) [low, lowAt] = [aside, ahead];
      if (aside > high) [high, highAt] = [aside, ahead];
    }
    middle = (low + high) / 2;
    if (step === CENTRE_LINE_STEPS) break;
    // The strip's width is convex in the slope, and falls if the line tilts from the lowest point towards the highest.
    slope += Math.sign(highAt - lowAt) * change;
  }
  return { kind: "line", origin: along(origin, normal, middle), direction: unit(along(direction, normal, slope)) };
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

/** The circle, or the line if that fits no worse, with its misfit. */
export function bestShape(chain: Chain, first: number, last: number): Misfit & { readonly shape: Shape } {
  const { line, arc } = fitShapes(chain, first, last);
  const fits = (arc ? [line, arc] : [line]).map((shape) => ({ shape, ...misfitOf(shape, chain, first, last) }));
  return minBy(fits, ({ squares }) => squares);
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
