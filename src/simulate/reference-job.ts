/** The job against which a simulated program is compared. */

import type { Warning } from "../core/diagnostics.js";
import type { Contour } from "../geometry/curves/curve.js";
import type { Point } from "../geometry/primitives/point.js";

/** The fields of `generate`'s result that are needed to compare another program with it. */
export interface ReferenceJob {
  readonly gcode: string;
  readonly tolerance: number;
  readonly warnings?: readonly Warning[];
  readonly drawn: readonly Contour[];
  readonly walls: readonly (readonly Contour[])[];
  readonly operations: readonly {
    readonly op: string;
    readonly depth: number;
    readonly unreached: readonly Unreached[];
  }[];
}

/** A place that the tool was too big for. */
export interface Unreached {
  /** A whole outline; a slot, neck or narrow corner; or an ordinary inside corner, left rounded. */
  readonly kind: "outline" | "gap" | "corner";
  readonly at: Point;
  /** The width and height of the wall that is left. */
  readonly size: readonly [number, number];
}
