import { last } from "../core/collections.js";
import { arcLengthMap } from "../geometry/curves/arc-length.js";
import type { Path } from "../geometry/curves/path.js";
import { pointAt } from "../geometry/curves/segment.js";
import type { Point } from "../geometry/primitives/point.js";

/** How fast to go, and how often to say where. */
export interface Timing {
  /** Millimetres per minute. */
  readonly feed: number;
  /** Seconds between reference points. */
  readonly period: number;
  /**
   * To hold the feed at the cutting edge: how far to the left of the path the wall lies, negative for the right.
   * For a loop of `offset(region, d)` that is d; for `offsetOpen(path, d)` it is −d. Default 0: the centre.
   */
  readonly wall?: number;
}

/** Where the tool is to be at one tick. */
export interface ReferencePoint extends Point {
  /** Seconds from the start. */
  readonly time: number;
}

/** Of a step: a remainder shorter than this is rounding, and gets no point of its own. */
const REMAINDER_NOISE = 1e-9;

/**
 * The points that a tool moving at a fixed feed passes, one for each period, with no ramps of speed. Steps are
 * equal in arc length, across joints too. The last point is the end of the path, and may come early.
 */
export function* interpolate(path: Path, { feed, period, wall = 0 }: Timing): Generator<ReferencePoint> {
  const step = (feed / 60) * period;
  if (!(feed > 0 && step > 0 && step < Infinity)) throw new RangeError("the feed and the period must be positive");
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
