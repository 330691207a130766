/**
 * A cheap, safe bound on part of a segment: its chord and the cone that holds its tangents.
 * Halving a hull shrinks its bulge fourfold, which is what searches on true curves rely on.
 */
import type { Box } from "./box.js";
import {
  angleBetween,
  complexProduct,
  cross,
  distance,
  distanceToChord,
  dot,
  type Point,
  scale,
  type Vector,
} from "./point.js";
import { pointAt, preimageControls, type Segment, senseOf, tangentAt } from "./segment.js";

export interface Hull {
  readonly segment: Segment;
  readonly from: number;
  readonly to: number;
  readonly start: Point;
  readonly end: Point;
  /** The most clockwise and most counter-clockwise unit tangents. */
  readonly right: Vector;
  readonly left: Vector;
  /** The curve lies within this distance of the chord. */
  readonly bulge: number;
}

export function hullOf(segment: Segment, from = 0, to = 1, start = segment.start, end = segment.end): Hull {
  let right: Vector;
  let left: Vector;
  if (segment.kind === "span") {
    const controls = preimageControls(segment, from, to);
    right = left = controls[0];
    for (let i = 1; i < controls.length; i++) {
      if (cross(right, controls[i]) < 0) right = controls[i];
      if (cross(left, controls[i]) > 0) left = controls[i];
    }
    right = scale(complexProduct(right, right), senseOf(segment) / dot(right, right));
    left = scale(complexProduct(left, left), senseOf(segment) / dot(left, left));
  } else if (segment.kind === "arc") {
    right = tangentAt(segment, segment.sweep > 0 ? from : to);
    left = tangentAt(segment, segment.sweep > 0 ? to : from);
  } else {
    right = left = tangentAt(segment, from);
  }
  const bulge = (distance(start, end) * Math.abs(cross(right, left))) / (2 + 2 * dot(right, left));
  return { segment, from, to, start, end, right, left, bulge };
}

/** The most that the curve can turn. */
export const widthOfCone = (hull: Hull): number => Math.abs(angleBetween(hull.right, hull.left));

export function halves({ segment, from, to, start, end }: Hull): [Hull, Hull] {
  const middle = (from + to) / 2;
  const joint = pointAt(segment, middle);
  return [hullOf(segment, from, middle, start, joint), hullOf(segment, middle, to, joint, end)];
}

/** Along an axis on which the curve never turns back, its ends bound it exactly. */
export function hullBox({ start, end, right, left, bulge }: Hull): Box {
  const padX = right.x * left.x >= 0 ? 0 : bulge;
  const padY = right.y * left.y >= 0 ? 0 : bulge;
  return {
    minX: Math.min(start.x, end.x) - padX,
    minY: Math.min(start.y, end.y) - padY,
    maxX: Math.max(start.x, end.x) + padX,
    maxY: Math.max(start.y, end.y) + padY,
  };
}

/** No point of the curve is nearer to `p` than this. */
export function leastDistance(hull: Hull, p: Point): number {
  return distanceToChord(p, hull.start, hull.end) - hull.bulge;
}

/** After this many halvings a hull is as short as rounding allows. */
export const MOST_HALVINGS = 48;

/**
 * How often the curve crosses the ray from `p` in the unit direction `ray`, counter-clockwise about `p`,
 * less clockwise. Summed over a loop, this is its winding number.
 */
export function rayCrossings(hull: Hull, p: Point, ray: Vector, depth = 0): number {
  if (hull.bulge > 0 && leastDistance(hull, p) <= 0 && depth < MOST_HALVINGS) {
    const [first, second] = halves(hull);
    return rayCrossings(first, p, ray, depth + 1) + rayCrossings(second, p, ray, depth + 1);
  }
  const a = { x: hull.start.x - p.x, y: hull.start.y - p.y };
  const b = { x: hull.end.x - p.x, y: hull.end.y - p.y };
  const change = Number(cross(ray, b) > 0) - Number(cross(ray, a) > 0);
  return change * cross(a, b) > 0 ? change : 0;
}
