/**
 * Arc length along a segment, and its inverse, either at the tool's centre or where its edge touches the wall.
 * The wall is the path moved `wall` to the left, so its length is s − wall·θ: closed form, with no quadrature.
 */

import { solveRising } from "../primitives/solve.js";
import { lengthTo, type Segment, speedAt, turnRateAt, turnTo } from "./segment.js";

/** A wall shorter than this share of the path is a corner, round which the point of contact stands still. */
export const MIN_WALL_RATIO = 1e-3;

export interface ArcLengthMap {
  /** The length along which the feed is held. */
  readonly length: number;
  /** The fraction of the segment at which so much of that length has been covered. */
  fractionAt(covered: number): number;
}

/** Round a sharp corner the edge covers no wall at all, so there the centre sets the pace. */
export function arcLengthMap(segment: Segment, wall = 0): ArcLengthMap {
  const atCentre = lengthTo(segment);
  const atWall = atCentre - wall * turnTo(segment);
  const [length, wallOffset] = atWall > MIN_WALL_RATIO * atCentre ? [atWall, wall] : [atCentre, 0];
  const fractionAt = (covered: number): number => {
    const proportional = covered / length;
    if (segment.kind !== "span" || proportional <= 0 || proportional >= 1) return proportional;
    return solveRising(
      (f) => lengthTo(segment, f) - (wallOffset && wallOffset * turnTo(segment, f)) - covered,
      (f) => speedAt(segment, f) - wallOffset * turnRateAt(segment, f),
      0,
      1,
      proportional,
    );
  };
  return { length, fractionAt };
}
