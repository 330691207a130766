/** Breaks lines into dashes, by their exact length. */

import { sumBy } from "../core/collections.js";
import { boxOfCurves, type Contour } from "../geometry/curves/curve.js";
import { fitContour } from "../geometry/curves/fit.js";
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import type { Path } from "../geometry/curves/path.js";
import { type Segment, slice } from "../geometry/curves/segment.js";
import { sizeOf } from "../geometry/primitives/box.js";
import { checkCoordinates, checkCurveCount } from "./drawing.js";
import type { DashPattern } from "./painted/scene.js";

export type { DashPattern };

/** A contour is fitted within this share of its size, so that its dashes stay true however far it is enlarged. */
const FIT_SHARE = 3e-7;

export function measureContour(contour: Contour): MeasuredPath | undefined {
  checkCoordinates(contour);
  const size = Math.max(...sizeOf(boxOfCurves(contour.curves)));
  const path = size > 0 ? fitContour(contour, FIT_SHARE * size) : undefined;
  return path?.segments.length ? new MeasuredPath(path) : undefined;
}

/**
 * Returns the distances along a path at which each dash starts and ends. A dot has two equal distances. On a loop, a
 * dash that runs through the start is one dash, which ends beyond the loop's length.
 */
export function dashRanges({ length, path }: MeasuredPath, { lengths, phase }: DashPattern): [number, number][] {
  const period = sumBy(lengths, Number);
  checkCurveCount((length / period) * (lengths.length / 2));
  const ranges: [number, number][] = [];
  for (
    let at = -(((phase % period) + period) % period), i = 0;
    at < length;
    at += lengths[i], i = (i + 1) % lengths.length
  ) {
    const end = at + lengths[i];
    if (i % 2 === 0 && (end > 0 || at === 0)) ranges.push([Math.max(0, at), Math.min(length, end)]);
  }
  const [first, final] = [ranges[0], ranges[ranges.length - 1]];
  if (!path.closed || ranges.length < 2 || first[0] > 0 || final[1] < length) return ranges;
  return [...ranges.slice(1, -1), [final[0], length + first[1]]];
}

/** Returns the part of a path between two distances. It has no segments if it is a dot. */
export function dashBetween(measured: MeasuredPath, [from, to]: readonly [number, number]): Path {
  if (to - from >= measured.length) return measured.path;
  const segments: Segment[] = [];
  for (const segment of measured.between(from, to))
    segments.push(slice(segment, 0, 1, segments.at(-1)?.end ?? segment.start, segment.end));
  return { closed: false, segments };
}

/** Returns the dashes of a contour. Dots are left out, since they have no length to cut. */
export function dashContour(contour: Contour, pattern: DashPattern): Contour[] {
  const measured = measureContour(contour);
  if (!measured) return [];
  return dashRanges(measured, pattern)
    .map((range) => dashBetween(measured, range))
    .flatMap(({ closed, segments }) => (segments.length > 0 ? [{ closed, curves: segments }] : []));
}
