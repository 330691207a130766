import type { Arc } from "../geometry/curves/segment.js";
import type { Point } from "../geometry/primitives/point.js";

/** One move in the plane, which stands for a part of the exact path: straight to `end`, or along `arc`. */
export interface PlanarMove {
  readonly end: Point;
  readonly arc: Arc | undefined;
  /** Of the path that it stands for. The turn is known only where the feed is held at the edge. */
  readonly length: number;
  readonly turn: number;
}
