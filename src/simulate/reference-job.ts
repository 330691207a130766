/** The job against which a simulated program is compared. */

import type { Contour } from "../geometry/curves/curve.js";
import type { Unreached } from "../verify/unreached.js";

/** The fields of `generate`'s result that are needed to compare another program with it. */
export interface ReferenceJob {
  readonly gcode: string;
  readonly tolerance: number;
  readonly drawn: readonly Contour[];
  readonly walls: readonly (readonly Contour[])[];
  readonly operations: readonly {
    readonly op: string;
    readonly depth: number;
    readonly unreached: readonly Unreached[];
  }[];
}
