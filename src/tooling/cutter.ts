/** The shape of a cutter, for finding where it touches. Above its end it goes on for ever as a cylinder. */
export interface Cutter {
  readonly radius: number;
  readonly isBall: boolean;
  /** Unless it is a ball, its end is flat out to this radius, and then rises at `slope`. An end mill is flat all over. */
  readonly flat: number;
  readonly slope: number;
  /** How far its lowest point lies above the tip of the tool that it stands for. */
  readonly lift: number;
}

const cutter = (radius: number, isBall: boolean, flat: number, slope: number, lift: number): Cutter => ({
  radius,
  isBall,
  flat: Math.min(flat, radius),
  slope,
  lift,
});

export const ball = (radius: number): Cutter => cutter(radius, true, 0, 1, 0);
export const cone = (radius: number, flat: number, slope: number): Cutter => cutter(radius, false, flat, slope, 0);
export const endMill = (radius: number): Cutter => cone(radius, radius, 1);

/** With every face moved outward, or inward if `by` is negative. Corners stay sharp, so growing errs on the large side. */
export function offsetCutter({ radius, isBall, flat, slope, lift }: Cutter, by: number): Cutter {
  if (isBall || flat === radius) return cutter(radius + by, isBall, isBall ? 0 : radius + by, slope, lift - by);
  const wider = flat + (by * (Math.hypot(1, slope) - 1)) / slope;
  return cutter(radius + by, false, Math.max(0, wider), slope, lift - by - Math.min(0, wider) * slope);
}

/** With its sides moved inward, and its tip where it was. */
export const narrowCutter = ({ radius, isBall, flat, slope, lift }: Cutter, by: number): Cutter =>
  cutter(radius - by, isBall, Math.max(0, flat - by), slope, lift);

/** How high its end stands above its lowest point, at this squared distance from its axis. */
export function heightAtSquared({ radius, isBall, flat, slope }: Cutter, squared: number): number {
  if (isBall) return radius - Math.sqrt(Math.max(0, radius * radius - squared));
  return squared > flat * flat ? slope * (Math.sqrt(squared) - flat) : 0;
}

/**
 * How far uphill of its axis it touches a line that passes `aside` from that, and rises by `climb`.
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

/** Of a ball's radius: the flat of the 45° cone that touches it. */
const BLUNT = Math.SQRT2 - 1;

/** A cutter that contains this one, and whose end is flat over at least 0.4 of its radius. */
export function bluntCutter({ radius, isBall, flat, slope, lift }: Cutter): Cutter {
  return cutter(radius, false, Math.max(isBall ? 0 : flat, BLUNT * radius), slope, lift);
}
