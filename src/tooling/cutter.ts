/**
 * The cutter profile: the shape of a tool's end, as a solid of revolution. Contact with models, V-carving, the
 * in-process stock, the simulator and the viewer all take a tool's shape from here.
 */

import { radians } from "../geometry/primitives/point.js";
import type { Tool } from "./tool.js";

/** Above its end, a cutter continues for ever as a cylinder. */
export interface Cutter {
  readonly radius: number;
  readonly isBall: boolean;
  /** Unless it is a ball, its end is flat out to this radius. An end mill is flat out to its full radius. */
  readonly flat: number;
  /** Beyond the flat, the radius grows by this much for each millimetre of height. `slope` is the inverse. */
  readonly tanHalfAngle: number;
  readonly slope: number;
  /** How far its lowest point lies above the tip of the tool. It is zero unless the cutter has been offset. */
  readonly lift: number;
}

const cutter = (radius: number, isBall: boolean, flat: number, tanHalfAngle: number, lift: number): Cutter => ({
  radius,
  isBall,
  flat: Math.min(flat, radius),
  tanHalfAngle,
  slope: 1 / tanHalfAngle,
  lift,
});

export function cutterFor({ diameter, shape, angle, tipWidth = 0 }: Tool): Cutter {
  const radius = diameter / 2;
  if (shape === "v") return cutter(radius, false, tipWidth / 2, Math.tan(radians(angle) / 2), 0);
  return shape === "ball" ? cutter(radius, true, 0, 1, 0) : cutter(radius, false, radius, 1, 0);
}

/** The height of the cutter's end above its lowest point, at this squared distance from its axis. */
export function heightAtSquared({ radius, isBall, flat, slope }: Cutter, squared: number): number {
  if (isBall) return radius - Math.sqrt(Math.max(0, radius * radius - squared));
  return squared > flat * flat ? slope * (Math.sqrt(squared) - flat) : 0;
}

/** The cutter's radius at this height above its lowest point. */
export function radiusAt({ radius, isBall, flat, tanHalfAngle }: Cutter, height: number): number {
  if (!isBall) return Math.min(radius, flat + height * tanHalfAngle);
  return height < radius ? Math.sqrt(height * (2 * radius - height)) : radius;
}

/** The height at which the cutter reaches its full radius. For a V-bit this is the length of the cone. */
export const endHeightOf = ({ radius, isBall, flat, tanHalfAngle }: Cutter): number =>
  isBall ? radius : (radius - flat) / tanHalfAngle;

/** An upper bound on the radius of a cut at this depth. It is exact except for a ball, which counts at its full radius. */
export const maxCutRadius = (profile: Cutter, depth: number): number =>
  profile.isBall ? profile.radius : radiusAt(profile, depth);

export const maxCutWidth = (tool: Tool, depth: number): number => 2 * maxCutRadius(cutterFor(tool), depth);

/**
 * How far uphill of its axis the cutter touches a line that passes `aside` from the axis and rises at the slope `climb`.
 * `half` is half of the line's length under the cutter.
 */
export function contactOffset(
  { radius, isBall, flat, slope }: Cutter,
  aside: number,
  half: number,
  climb: number,
): number {
  if (isBall) return (half * climb) / Math.sqrt(1 + climb * climb);
  if (flat === radius || climb >= slope) return half;
  const onFlank = (climb * Math.abs(aside)) / Math.sqrt(slope * slope - climb * climb);
  return Math.min(half, Math.max(onFlank, Math.sqrt(Math.max(0, flat * flat - aside * aside))));
}

/** Moves every face outward, or inward if `by` is negative. Corners stay sharp, so growing errs on the large side. */
export function offsetCutter({ radius, isBall, flat, tanHalfAngle, slope, lift }: Cutter, by: number): Cutter {
  if (isBall || flat === radius) return cutter(radius + by, isBall, isBall ? 0 : radius + by, tanHalfAngle, lift - by);
  const wider = flat + (by * (Math.hypot(1, slope) - 1)) / slope;
  return cutter(radius + by, false, Math.max(0, wider), tanHalfAngle, lift - by - Math.min(0, wider) * slope);
}

/** Moves the sides inward, and leaves the tip where it was. */
export const narrowCutter = ({ radius, isBall, flat, tanHalfAngle, lift }: Cutter, by: number): Cutter =>
  cutter(radius - by, isBall, Math.max(0, flat - by), tanHalfAngle, lift);

/** The 45° cone that touches a ball has a flat of this share of the ball's radius. */
const BLUNT_FLAT_SHARE = Math.SQRT2 - 1;

/** Returns a cutter that contains this one, and whose end is flat over at least 0.4 of its radius. */
export function bluntCutter({ radius, isBall, flat, tanHalfAngle, lift }: Cutter): Cutter {
  return cutter(radius, false, Math.max(isBall ? 0 : flat, BLUNT_FLAT_SHARE * radius), tanHalfAngle, lift);
}

/** A cut may go this many millimetres below the stock, to be sure of getting through. */
export const BREAKTHROUGH = 1.5;

/** A V of at least this many degrees counts as a drill point. A sharper cone would go far into the bed. */
const MIN_DRILL_POINT_ANGLE = 110;

/** The length of a tool's drill point, if it has one. */
export const drillPointOf = (tool: Tool): number =>
  tool.shape === "v" && tool.angle >= MIN_DRILL_POINT_ANGLE ? endHeightOf(cutterFor(tool)) : 0;

/** How far below the stock a tool may go. A drill's point must come right through before its hole is of full width. */
export function maxBreakthrough(tool: Tool, isDrilling: boolean): number {
  return BREAKTHROUGH + (isDrilling ? drillPointOf(tool) : 0);
}
