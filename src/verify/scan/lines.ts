/** What every scan line is held to, whatever it burns: its feed, its row, and its overscan. */

import { formatFeed, formatLength } from "../../core/format.js";
import { cross, dot } from "../../geometry/primitives/point.js";
import type { ScanGrid, ScanSpec } from "../../operations/spec.js";
import { failOn, type PrintedScan } from "./reader.js";

/** A printed feed may be off by this many millimetres a minute, since in inches it has two decimals. */
const FEED_TOLERANCE = 0.2;
/** A printed power may be off by this many percent, which is one step of a controller's 8-bit output. */
export const POWER_TOLERANCE = 100 / 255;

/** Returns the row of a grid on which a scan starts, and the first move that ends off that row, or else −1. */
export function rowOf(
  { start, xs, ys }: PrintedScan,
  { direction, offset, spacing }: ScanGrid,
  tolerance: number,
): { row: number; stray: number } {
  const aside = cross(direction, start) - offset;
  const row = Math.round(aside / spacing) + 0;
  const off = aside - row * spacing;
  if (Math.abs(off) > tolerance) return { row, stray: 0 };
  for (let i = 0; i < xs.length; i++)
    if (Math.abs(off + direction.x * ys[i] - direction.y * xs[i]) > tolerance) return { row, stray: i };
  return { row, stray: -1 };
}

/** The distance along a grid's rows at which a scan starts, followed by that at which each of its moves ends. */
export function distancesOf({ start, xs, ys }: PrintedScan, { direction }: ScanGrid): Float64Array {
  const distances = new Float64Array(xs.length + 1).fill(dot(start, direction));
  for (let i = 0; i < xs.length; i++) distances[i + 1] += direction.x * xs[i] + direction.y * ys[i];
  return distances;
}

export const failOffRow = (scan: PrintedScan, move: number): never =>
  failOn(scan, move, scan.powers[move] > 0 ? "burns between the scan lines" : "leaves its scan line");

export const isBurning = ({ powers }: PrintedScan): boolean => powers.some((power) => power > 0);

/** Throws unless a scan that burns has the feed, and has the beam off for the overscan at both its ends. */
export function checkRun(scan: PrintedScan, { feed, overscan }: ScanSpec, tolerance: number): void {
  const { powers, xs, ys } = scan;
  const [first, last] = [powers.findIndex((power) => power > 0), powers.findLastIndex((power) => power > 0)];
  if (Math.abs(scan.feed - feed) > FEED_TOLERANCE)
    failOn(scan, first, `burns at ${formatFeed(scan.feed)}, and not at ${formatFeed(feed)}`);
  const lengthTo = (move: number): number => (move < 0 ? 0 : Math.hypot(xs[move], ys[move]));
  for (const [move, length] of [
    [first, lengthTo(first - 1)],
    [last, lengthTo(powers.length - 1) - lengthTo(last)],
  ])
    if (length < overscan - tolerance)
      failOn(scan, move, `has ${formatLength(length)} of overscan, and needs ${formatLength(overscan)}`);
}
