/** Samples a path at equal intervals of time, for a controller that takes positions rather than G-code. */

import { last } from "../core/collections.js";
import { arcLengthMap } from "../geometry/curves/arc-length.js";
import type { Path } from "../geometry/curves/path.js";
import { pointAt } from "../geometry/curves/segment.js";
import type { Point } from "../geometry/primitives/point.js";

/** The feed, and the time between reference points. */
export interface Timing {
  /** The feed, in millimetres per minute. */
  readonly feed: number;
  /** The time between reference points, in seconds. */
  readonly period: number;
  /**
   * Set this to hold the feed at the cutting edge. It is how far to the left of the path the wall lies, and is negative
   * for the right. For a loop of `offset(region, d)` it is d, and for `offsetOpen(path, d)` it is −d. The default, 0,
   * holds the feed at the tool's centre.
   */
  readonly wall?: number;
}

/** The position of the tool at one tick. */
export interface ReferencePoint extends Point {
  /** The time since the start, in seconds. */
  readonly time: number;
}

/** A remainder shorter than this fraction of a step is only rounding, and gets no point of its own. */
const REMAINDER_NOISE = 1e-9;

/**
 * Yields the points that a tool passes at a fixed feed, one for each period, with no acceleration. The steps are equal
 * in arc length, across joints too. The last point is the end of the path, and may come before a whole period is over.
 */
export function* interpolate(path: Path, { feed, period, wall = 0 }: Timing): Generator<ReferencePoint> {
  const step = (feed / 60) * period;
  if (!(feed > 0 && step > 0 && step < Infinity))
    throw new RangeError(`the feed and the period must be positive numbers, not ${feed} and ${period}`);
  let tick = 0;
  let covered = 0;
  for (const [i, segment] of path.segments.entries()) {
    const lengthMap = arcLengthMap(segment, wall);
    const end = covered + lengthMap.length - (i === path.segments.length - 1 ? REMAINDER_NOISE * step : 0);
    for (; tick * step < end; tick++) {
      yield { ...pointAt(segment, lengthMap.fractionAt(tick * step - covered)), time: tick * period };
    }
    covered += lengthMap.length;
  }
  if (path.segments.length > 0) yield { ...last(path.segments).end, time: (covered / step) * period };
}
