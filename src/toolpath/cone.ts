import type { Operation } from "../job/operation.js";
import { type Cutter, cutterFor, endHeightOf } from "../tooling/cutter.js";
import type { Tool } from "../tooling/tool.js";

/** The cone's flank passes through the outline at the depth `start`, and its tip goes no deeper than `depth`. */
export interface Cone {
  readonly cutter: Cutter;
  readonly start: number;
  readonly depth: number;
}

/** Millimetres: the height of the ridges between a V-bit's passes over level ground. */
export const DEFAULT_RIDGE = 0.1;

/** Millimetres: under an inlay's plug, and between its base and the board. */
export const DEFAULT_GLUE_GAP = 0.5;
const DEFAULT_STAND_OFF = 2;

export function coneOf(operation: Operation, tool: Tool): Cone {
  const { op, depth, inlay, tipBelow, glueGap = DEFAULT_GLUE_GAP, standOff = DEFAULT_STAND_OFF } = operation;
  const bit = { cutter: cutterFor(tool) };
  if (op === "chamfer") return { ...bit, start: depth, depth: depth + tipBelow };
  if (inlay === "plug") return { ...bit, start: depth - glueGap, depth: depth - glueGap + standOff };
  return { ...bit, start: 0, depth: inlay ? depth : Math.min(depth, endHeightOf(cutterFor(tool))) };
}

/** How far the tip must keep from the outline at this depth. Above `start` that may be negative. */
export const clearanceAt = ({ cutter, start }: Cone, depth: number): number =>
  cutter.flat + (depth - start) * cutter.tanHalfAngle;

export const depthAt = ({ cutter, start }: Cone, clearance: number): number =>
  start + (clearance - cutter.flat) / cutter.tanHalfAngle;

export const usesCone = ({ op }: Pick<Operation, "op">): boolean => op === "vcarve" || op === "chamfer";
