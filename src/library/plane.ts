/**
 * The library's functions on regions, paths and segments. Callers may build these by hand or read them back from JSON,
 * so each function normalizes its argument before it calls the internal function of the same name. A gap between
 * segments, or an invalid segment, is an `InputError` that names the place.
 */

import * as json from "../formats/curves/contour-json.js";
import * as dxf from "../formats/dxf/write.js";
import * as svg from "../formats/svg/write.js";
import type { Contour } from "../geometry/curves/curve.js";
import {
  normalizeContour,
  normalizeForOffset,
  normalizePath,
  normalizeRegion,
  normalizeSegment,
} from "../geometry/curves/normalize.js";
import type { LayeredPath, Path, Region } from "../geometry/curves/path.js";
import * as paths from "../geometry/curves/path.js";
import type { Segment } from "../geometry/curves/segment.js";
import * as segments from "../geometry/curves/segment.js";
import * as medial from "../geometry/medial/axis.js";
import * as offsetting from "../geometry/offset/offset.js";
import type { Point } from "../geometry/primitives/point.js";
import * as motion from "../motion/interpolate.js";

/**
 * Returns the boundary of the region grown by `distance`, or shrunk if that is negative. Outer loops run
 * counter-clockwise and holes clockwise, in the result as in the region; `regionOf` makes a region from loops that run
 * either way. A part with no width left, such as a slot exactly twice the distance wide, disappears.
 */
export function offset(region: Region, distance: number): Path[] {
  return offsetting.offset(normalizeRegion(region), distance);
}

/** Returns the `offset` at each distance. Every one is taken from the region itself, so errors do not add up. */
export function offsets(region: Region, distances: readonly number[]): Path[][] {
  return offsetting.offsets(normalizeRegion(region), distances);
}

/**
 * Returns the curves that lie `distance` to the left of an open path (to the right if negative) and no nearer to any
 * other part of it. They run the same way as the path, and do not go round its ends. They are open paths even where
 * their ends meet, because they bound no region.
 */
export function offsetOpen(path: Path, distance: number): Path[] {
  return offsetting.offsetOpen(normalizeForOffset(path), distance);
}

/**
 * Returns the region's medial axis as branches of discs. Every disc lies on the true axis and touches the true curves,
 * to within rounding. A disc that is interpolated linearly between two neighbours stays within `tolerance` of the
 * outline, and so does the V-carved surface that it sweeps. A branch is left out only if that surface is within the
 * tolerance without it. The default tolerance is 0.001 mm.
 */
export function medialAxis(region: Region, tolerance?: number): medial.Branch[] {
  return medial.medialAxis(normalizeRegion(region), tolerance);
}

/** Returns the exact area inside a loop, in square millimetres. It is positive if the loop runs counter-clockwise. */
export function areaOf(loop: Path): number {
  const normal = normalizePath(loop);
  return normal.segments.length > 0 ? paths.areaOf(normal) : 0;
}

/** Returns the exact length of a path, in millimetres. */
export function lengthOf(path: Path): number {
  return paths.lengthOf(normalizePath(path));
}

/** Returns the point at the fraction `f`, from 0 to 1, of a segment's parameter. On a span, that is not the fraction of its length. */
export function pointAt(segment: Segment, f: number): Point {
  return segments.pointAt(normalizeSegment(segment), f);
}

/**
 * Yields the points that a tool passes at a fixed feed, one for each period, with no acceleration. The steps are equal
 * in arc length, across joints too. The last point is the end of the path, and may come before a whole period is over.
 */
export function interpolate(path: Path, timing: motion.Timing): Generator<motion.ReferencePoint> {
  return motion.interpolate(normalizePath(path), timing);
}

/** Returns a drawn contour or a path as exact rational Béziers. */
export function toContourJson(contour: Contour | Path): json.ContourJson {
  const isDrawn = typeof contour === "object" && contour !== null && "curves" in contour;
  return json.toContourJson(isDrawn ? normalizeContour(contour) : normalizePath(contour));
}

/** Returns the text of a DXF file at true size, in millimetres, with the curves exact. */
export function toDxf(paths: readonly LayeredPath[]): string {
  return dxf.toDxf(normalizeAll(paths));
}

/** Returns the text of an SVG file at true size. Lines and arcs are exact, and spans become cubic Béziers. */
export function toSvg(paths: readonly LayeredPath[]): string {
  return svg.toSvg(normalizeAll(paths));
}

const normalizeAll = (all: readonly LayeredPath[]): LayeredPath[] =>
  all.map((path) => normalizePath(path)).filter((path) => path.segments.length > 0);
