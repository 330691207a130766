import type { Segment } from "../geometry/segment.js";

/** A path of the tool's centre, cut at one height. */
export interface Pass {
  readonly segments: readonly Segment[];
  readonly z: number;
}

/** All that the tool does between going down and coming up. Each pass starts right under the end of the last. */
export interface Cut {
  readonly passes: readonly Pass[];
}

export interface Toolpath {
  readonly cuts: readonly Cut[];
  /** How far to the left of the tool's centre the finished wall lies; negative if it is on the right. */
  readonly wall: number;
}
