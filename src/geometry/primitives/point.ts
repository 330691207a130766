/**
 * Points and vectors in the plane.
 *
 * All of `geometry/` uses millimetres and radians, with Y up. Counter-clockwise turns are positive, and so are
 * distances to the left of the direction of travel.
 */

/** A point in the plane, in millimetres, with Y up. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A displacement or direction. Some functions read it as the complex number x + iy. */
export type Vector = Point;

/**
 * Values that are made by the thousand, here and elsewhere, come from constructors rather than object literals. V8
 * tracks each literal. If its first objects live long, as those of a drawing do, V8 allocates all later ones in the old
 * generation, where garbage costs far more.
 */
class XY {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

export const point = (x: number, y: number): Point => new XY(x, y);

export const ORIGIN = point(0, 0);

export const add = (p: Point, v: Vector): Point => point(p.x + v.x, p.y + v.y);
export const subtract = (p: Point, q: Point): Vector => point(p.x - q.x, p.y - q.y);
export const scale = (v: Vector, factor: number): Vector => point(v.x * factor, v.y * factor);
export const along = (p: Point, v: Vector, factor: number): Point => point(p.x + v.x * factor, p.y + v.y * factor);
export const lerp = (p: Point, q: Point, t: number): Point => point(p.x + (q.x - p.x) * t, p.y + (q.y - p.y) * t);
export const dot = (a: Vector, b: Vector): number => a.x * b.x + a.y * b.y;
export const cross = (a: Vector, b: Vector): number => a.x * b.y - a.y * b.x;
export const norm = (v: Vector): number => Math.sqrt(v.x * v.x + v.y * v.y);
export const distance = (p: Point, q: Point): number => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);
export const leftNormal = (v: Vector): Vector => point(-v.y, v.x);
export const polar = (angle: number, radius = 1): Vector => point(radius * Math.cos(angle), radius * Math.sin(angle));
export const heading = (v: Vector): number => Math.atan2(v.y, v.x);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
export const radians = (degrees: number): number => (degrees / 180) * Math.PI;

/** Returns the length of the polyline through the points. */
export function polylineLength(points: readonly Point[]): number {
  let length = 0;
  for (let i = 1; i < points.length; i++) length += distance(points[i - 1], points[i]);
  return length;
}

/**
 * Returns the signed area that a polyline sweeps about the origin. If the polyline is closed, that is the area inside
 * it.
 */
export function polylineArea(points: readonly Point[]): number {
  let area = 0;
  for (let i = 1; i < points.length; i++) area += cross(points[i - 1], points[i]) / 2;
  return area;
}

/** Returns the unit vector along `v`. The zero vector stays zero. */
export function unit(v: Vector): Vector {
  const length = norm(v) || 1;
  return point(v.x / length, v.y / length);
}

/** Returns the signed angle from `a` to `b`, in [−π, π]. */
export const angleBetween = (a: Vector, b: Vector): number => Math.atan2(cross(a, b), dot(a, b));

/** Returns the equivalent angle in [0, 2π). */
export const positiveAngle = (angle: number): number => angle - 2 * Math.PI * Math.floor(angle / (2 * Math.PI));

export const complexProduct = (a: Vector, b: Vector): Vector => point(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
export const complexQuotient = (a: Vector, b: Vector): Vector => scale(point(dot(a, b), cross(b, a)), 1 / dot(b, b));

/** Returns the principal square root, computed without cancellation. */
export function complexRoot(z: Vector): Vector {
  const larger = Math.sqrt((norm(z) + Math.abs(z.x)) / 2);
  const smaller = larger === 0 ? 0 : z.y / (2 * larger);
  return point(z.x >= 0 ? larger : Math.abs(smaller), z.x >= 0 ? smaller : z.y < 0 ? -larger : larger);
}

/** Returns the fraction of the way from `a` to `b` at which that chord comes nearest to `p`. */
export function footOnChord(p: Point, a: Point, b: Point): number {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  return clamp(((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
}

export function distanceToChord(p: Point, a: Point, b: Point): number {
  const t = footOnChord(p, a, b);
  return Math.sqrt((a.x + (b.x - a.x) * t - p.x) ** 2 + (a.y + (b.y - a.y) * t - p.y) ** 2);
}

/** These odd multipliers scatter the bits of a coordinate. */
const HASH_MULTIPLIERS = [0x9e3779b1, 0x85ebca6b] as const;
/** Coordinates are hashed as whole numbers, with this many units to the millimetre. */
const KEYS_PER_MM = 1e6;

/** Returns a slot for the point in a hash table of 2^`bits` slots. Equal points get the same slot. */
export function hashPoint({ x, y }: Point, bits: number): number {
  const key = Math.imul(x * KEYS_PER_MM, HASH_MULTIPLIERS[0]) ^ Math.imul(y * KEYS_PER_MM, HASH_MULTIPLIERS[1]);
  return Math.imul(key ^ (key >>> 15), HASH_MULTIPLIERS[0]) >>> (32 - bits);
}
