/** The rows of a scan: parallel lines, and what is burnt along each. */

import { turning } from "../../geometry/primitives/affine.js";
import { along, dot, leftNormal, type Point, point, scale, type Vector } from "../../geometry/primitives/point.js";
import type { ScanGrid } from "../spec.js";

/**
 * What one row burns. The stretch from `edges[i]` to `edges[i + 1]` has the power `powers[i]`, in percent. The edges
 * rise, and are measured along the grid's direction. The first and the last stretch are lit.
 */
export interface ScanRow {
  readonly row: number;
  readonly edges: Float64Array;
  readonly powers: Float32Array;
}

/** The direction is exact for a multiple of 90°, so that only one axis moves. */
export function directionOf(degrees: number): Vector {
  const [x, y] = turning(degrees);
  return point(x, y);
}

/** The least and the greatest distance of some points along a direction. */
export function rangeAlong(points: readonly Point[], direction: Vector): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const p of points) {
    low = Math.min(low, dot(p, direction));
    high = Math.max(high, dot(p, direction));
  }
  return [low, high];
}

/** A grid whose first `count` rows lie in the middle of a range of offsets. */
export const centredGrid = (
  direction: Vector,
  [low, high]: readonly number[],
  spacing: number,
  count: number,
): ScanGrid => ({
  direction,
  spacing,
  offset: (low + high - (count - 1) * spacing) / 2,
});

export const placeOn = ({ direction, offset, spacing }: ScanGrid, row: number, distance: number): Point =>
  along(scale(leftNormal(direction), offset + row * spacing), direction, distance);
