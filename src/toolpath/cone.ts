/** Where a V-bit's cone stands in the work, for carvings, inlays and chamfers. */
import type { Cutter } from "../tooling/cutter.js";

/** The cone's flank passes through the outline at the depth `start`, and its tip goes no deeper than `depth`. */
export interface Cone {
  readonly cutter: Cutter;
  readonly start: number;
  readonly depth: number;
}

/** How far the tip must keep from the outline at this depth. Above `start` the result may be negative. */
export const clearanceAt = ({ cutter, start }: Cone, depth: number): number =>
  cutter.flat + (depth - start) * cutter.tanHalfAngle;

/** The inverse of `clearanceAt`. */
export const depthAt = ({ cutter, start }: Cone, clearance: number): number =>
  start + (clearance - cutter.flat) / cutter.tanHalfAngle;
