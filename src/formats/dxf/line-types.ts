/**
 * Breaks curves into the dashes of a line type. As in a CAD program, an open curve starts and ends with at least half of
 * the first dash, a loop holds a whole number of patterns, and a curve that is shorter than the pattern stays solid.
 */

import { last, sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { dashBetween, measureContour } from "../../drawing/dashes.js";
import { checkCurveCount } from "../../drawing/drawing.js";
import { type Contour, type Curve, mapContour, moveEnds } from "../../geometry/curves/curve.js";
import type { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { type Affine, invert, scaling, stretchesOf } from "../../geometry/primitives/affine.js";
import { distance } from "../../geometry/primitives/point.js";
import type { DxfRecord, Warn } from "./records.js";

/** A length that falls short of a whole number of patterns by this share of one is off only by rounding. */
const PATTERN_NOISE = 1e-9;
/** Dashes whose ends are within this many millimetres meet, as they do at the corner of a polyline. */
const JOINT_TOLERANCE = 1e-7;
/** A block that is flattened to less than this share of its size is seen edge-on. */
const MIN_STRETCH_RATIO = 1e-6;

/** Group 49 holds the length of each element of the pattern: positive for a dash, negative for a gap, and zero for a dot. */
export const hasGaps = (lineType: DxfRecord): boolean => lineType.numbers(49).some((length) => length < 0);

/**
 * Returns the dashes along an entity's contours, or nothing if they are all too short to hold the pattern. The pattern
 * is measured in the coordinates of the entity's block, which `block` maps to the world.
 */
export function dashesOf(
  contours: readonly Contour[],
  lineType: DxfRecord,
  scale: number,
  block: Affine,
  warn: Warn,
): Contour[] | undefined {
  const given = lineType.numbers(49).map((length) => length * scale);
  const first = Math.max(
    0,
    given.findIndex((length) => length >= 0),
  );
  const pattern = [...given.slice(first), ...given.slice(0, first)];
  const stretches = stretchesOf(block);
  const greatest = Math.max(...stretches);
  const toWorld = Math.min(...stretches) > MIN_STRETCH_RATIO * greatest ? block : scaling(greatest);
  const toBlock = invert(toWorld);
  let [isBroken, count] = [false, 0];
  const dashes = contours.flatMap((contour) => {
    const measured = measureContour(mapContour(contour, toBlock));
    if (!measured) return [];
    const ranges = rangesAlong(measured, pattern);
    if (!ranges) return [contour];
    isBroken = true;
    count += ranges.length;
    checkCurveCount(count);
    return ranges.flatMap((range) => {
      const curves = dashBetween(measured, range).segments;
      return curves.length > 0 ? [mapContour({ closed: false, curves }, toWorld)] : [];
    });
  });
  if (!isBroken) {
    const remedy = "reduce its line type scale, or for a polyline turn on line type generation";
    warn(
      warning(
        "dashes-too-long",
        `a line, or each side of a polyline, is shorter than its pattern of dashes, so it is cut as a solid line; ${remedy}`,
      ),
    );
    return undefined;
  }
  if (pattern.includes(0) || lineType.numbers(74).some(Boolean))
    warn(warning("line-type-marks", "the dots, symbols and letters of a line type are not cut; only its dashes are"));
  return joinedAtCorners(dashes);
}

/** Returns the distances at which each dash starts and ends, or nothing if the path is shorter than the pattern. */
function rangesAlong({ length, path }: MeasuredPath, pattern: readonly number[]): [number, number][] | undefined {
  const period = sumBy(pattern, Math.abs);
  const fitting = Math.floor(length / period + PATTERN_NOISE);
  if (fitting < 1) return undefined;
  if (pattern[0] < 0) return [];
  const repeats = path.closed ? Math.round(length / period) : fitting;
  checkCurveCount(repeats * pattern.length);
  const stretch = path.closed ? length / (repeats * period) : 1;
  const endDash = (length - stretch * (repeats * period - pattern[0])) / 2;
  const ranges: [number, number][] = [[0, endDash]];
  const addDash = (from: number, to: number): void => {
    if (from <= last(ranges)[1]) last(ranges)[1] = to;
    else ranges.push([from, to]);
  };
  let at = endDash;
  for (let i = 1; i < repeats * pattern.length; i++) {
    const element = stretch * pattern[i % pattern.length];
    if (element > 0) addDash(at, at + element);
    at += Math.abs(element);
  }
  addDash(at, length);
  return ranges;
}

/** Makes one dash of those that meet, so that the cut does not stop at a corner or at the start of a loop. */
function joinedAtCorners(dashes: readonly Contour[]): Contour[] {
  const meets = (before: readonly Curve[], [next]: readonly Curve[]): boolean =>
    distance(last(before).end, next.start) <= JOINT_TOLERANCE;
  const append = (run: Curve[], curves: readonly Curve[]): void => {
    for (const curve of curves) run.push(moveEnds(curve, last(run).end, curve.end));
  };
  const runs: Curve[][] = [];
  for (const { curves } of dashes) {
    if (runs.length > 0 && meets(last(runs), curves)) append(last(runs), curves);
    else runs.push([...curves]);
  }
  if (runs.length > 1 && meets(last(runs), runs[0])) append(last(runs), runs.shift() ?? []);
  return runs.map((curves) => ({ closed: false, curves }));
}
