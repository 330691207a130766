/**
 * Arc length along a segment, and its inverse, measured either at the tool's centre or where its edge touches the wall.
 * The wall is the path offset by `wall` to the left, so its length is s − wall·θ, which needs no quadrature.
 */

import { findRisingRoot } from "../primitives/solve.js";
import { lengthTo, type Segment, speedAt, turnRateAt, turnTo } from "./segment.js";

/**
 * A wall that is shorter than this fraction of the path is a corner. The point of contact stands still while the tool
 * goes round it.
 */
export const MIN_WALL_RATIO = 1e-3;

export interface ArcLengthMap {
  /** The length along which the feed is held. */
  readonly length: number;
  /** Returns the fraction of the segment at which `covered` millimetres of that length have been travelled. */
  fractionAt(covered: number): number;
}

/** Round a sharp corner the tool's edge travels along no wall at all, so there the length is measured at the centre. */
export function arcLengthMap(segment: Segment, wall = 0): ArcLengthMap {
  const atCentre = lengthTo(segment);
  const atWall = atCentre - wall * turnTo(segment);
  const [length, wallOffset] = atWall > MIN_WALL_RATIO * atCentre ? [atWall, wall] : [atCentre, 0];
  const fractionAt = (covered: number): number => {
    const proportional = covered / length;
    if (segment.kind !== "span" || proportional <= 0 || proportional >= 1) return proportional;
    return findRisingRoot(
      (f) => lengthTo(segment, f) - (wallOffset && wallOffset * turnTo(segment, f)) - covered,
      (f) => speedAt(segment, f) - wallOffset * turnRateAt(segment, f),
      0,
      1,
      proportional,
    );
  };
  return { length, fractionAt };
}
