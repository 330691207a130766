/** Affine maps of the plane. */

import { type Point, point, radians, type Vector } from "./point.js";

/** The map x′ = a·x + c·y + e and y′ = b·x + d·y + f. The numbers are in the order that SVG writes them. */
export type Affine = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

export const translation = (x: number, y: number): Affine => [1, 0, 0, 1, x, y];
export const scaling = (x: number, y = x): Affine => [x, 0, 0, y, 0, 0];
export const rotation = (angle: number): Affine => {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [cos, sin, -sin, cos, 0, 0];
};

/** Returns the rotation by an angle in degrees. A multiple of 90 is exact, so that straight sides stay along the axes. */
export function turning(degrees: number): Affine {
  if (degrees % 90 !== 0) return rotation(radians(degrees));
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => Math.round(ratio(radians(degrees))) + 0);
  return [cos, sin, 0 - sin, cos, 0, 0];
}

/** It swaps left and right. */
export const MIRROR: Affine = scaling(-1, 1);

export const isIdentity = (map: Affine): boolean => map.every((value, i) => value === IDENTITY[i]);

export function invert([a, b, c, d, e, f]: Affine): Affine {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

/** Returns the composition of the maps. The last one is applied first. */
export function compose(...maps: readonly Affine[]): Affine {
  return maps.reduce(
    ([a, b, c, d, e, f], [g, h, i, j, k, l]) => [
      a * g + c * h,
      b * g + d * h,
      a * i + c * j,
      b * i + d * j,
      a * k + c * l + e,
      b * k + d * l + f,
    ],
    IDENTITY,
  );
}

export const mapPoint = (m: Affine, { x, y }: Point): Point =>
  point(m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]);

export const mapVector = (m: Affine, { x, y }: Vector): Vector => point(m[0] * x + m[2] * y, m[1] * x + m[3] * y);

/** Returns the greatest and the least factor by which the map scales a length. */
export function stretchesOf([a, b, c, d]: Affine): [number, number] {
  const [turning, mirroring] = [Math.hypot(a + d, b - c), Math.hypot(a - d, b + c)];
  return [(turning + mirroring) / 2, Math.abs(turning - mirroring) / 2];
}
