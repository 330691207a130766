/** Where a V-bit's cone stands in the work, for carving, inlays and chamfers. */
import { radians } from "../geometry/primitives/point.js";
import type { Operation } from "../job/operation.js";
import { ball, type Cutter, cone, endMill } from "../tooling/cutter.js";
import { BREAKTHROUGH, type Tool } from "../tooling/tool.js";

/** The cone's flank passes through the outline `start` below the top, and its tip goes no deeper than `depth`. */
export interface Cone {
  readonly tipRadius: number;
  /** How much wider its radius gets for each millimetre up. */
  readonly flare: number;
  readonly start: number;
  readonly depth: number;
}

export const flareOf = ({ angle }: Tool): number => Math.tan(radians(angle) / 2);

/** How deep a V-bit goes before its cone runs into its shank. */
export const coneLengthOf = (tool: Tool): number => (tool.diameter - (tool.tipWidth ?? 0)) / 2 / flareOf(tool);

/** How far below the stock a tool may go. A drill's point must come right through before its hole is of full width. */
export const breakthroughOf = (tool: Tool, isDrilling: boolean): number =>
  BREAKTHROUGH + (isDrilling && tool.shape === "v" && tool.angle >= BLUNT_AS_A_DRILL ? coneLengthOf(tool) : 0);

/** Degrees. A sharper cone would go far into the bed. */
const BLUNT_AS_A_DRILL = 110;

/** The width of the mark that a tool makes at this depth, or for a ball no less than that. */
export function widthAt(tool: Tool, depth: number): number {
  return tool.shape === "v" ? Math.min(tool.diameter, (tool.tipWidth ?? 0) + 2 * depth * flareOf(tool)) : tool.diameter;
}

export function cutterFor(tool: Tool): Cutter {
  const radius = tool.diameter / 2;
  if (tool.shape === "v") return cone(radius, (tool.tipWidth ?? 0) / 2, 1 / flareOf(tool));
  return tool.shape === "ball" ? ball(radius) : endMill(radius);
}

/** Millimetres: the height of the ridges between a V-bit's passes over level ground. */
export const DEFAULT_RIDGE = 0.1;

/** Millimetres: under an inlay's plug, and between its base and the board. */
export const DEFAULT_GLUE_GAP = 0.5;
const DEFAULT_STAND_OFF = 2;

export function coneOf(operation: Operation, tool: Tool): Cone {
  const { op, depth, inlay, tipBelow, glueGap = DEFAULT_GLUE_GAP, standOff = DEFAULT_STAND_OFF } = operation;
  const bit = { tipRadius: (tool.tipWidth ?? 0) / 2, flare: flareOf(tool) };
  if (op === "chamfer") return { ...bit, start: depth, depth: depth + tipBelow };
  if (inlay === "plug") return { ...bit, start: depth - glueGap, depth: depth - glueGap + standOff };
  return { ...bit, start: 0, depth: inlay ? depth : Math.min(depth, coneLengthOf(tool)) };
}

/** How far the tip must keep from the outline at this depth. Above `start` that may be negative. */
export const clearanceAt = ({ tipRadius, flare, start }: Cone, depth: number): number =>
  tipRadius + (depth - start) * flare;

export const depthAt = ({ tipRadius, flare, start }: Cone, clearance: number): number =>
  start + (clearance - tipRadius) / flare;

export const usesCone = ({ op }: Pick<Operation, "op">): boolean => op === "vcarve" || op === "chamfer";
