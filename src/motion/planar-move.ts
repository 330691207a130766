/** The moves that fixed-feed stepping and arc fitting both produce. */

import type { Arc } from "../geometry/curves/segment.js";
import type { Point } from "../geometry/primitives/point.js";

/** One move in the plane, which approximates a part of the exact path. It goes straight to `end`, or along `arc`. */
export interface PlanarMove {
  readonly end: Point;
  readonly arc: Arc | undefined;
  /**
   * `length` and `turn` are those of that part of the exact path. `turn` is reliable only where the feed is held at the
   * cutting edge.
   */
  readonly length: number;
  readonly turn: number;
}
