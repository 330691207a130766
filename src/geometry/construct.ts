/**
 * The library's constructors for points, segments, paths and regions. Unlike the internal ones, they check their
 * arguments, and throw an `InputError` for any that would not make valid geometry.
 */

import { last } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { formatXY } from "../core/format.js";
import { weld } from "./boolean/weld.js";
import { checkedPoint, checkSweep, JOIN_TOLERANCE, normalizeForOffset, normalizeRegion } from "./curves/normalize.js";
import type { Path, Region } from "./curves/path.js";
import { type Arc, arcsAbout, Line, type Segment } from "./curves/segment.js";
import { add, complexProduct, distance, type Point, polar, subtract } from "./primitives/point.js";

/** Loops that come within this many millimetres of each other touch. It is also the default for drawings. */
const WELD_TOLERANCE = 0.001;

/** Returns the point at `x` and `y`, in millimetres. Any other object with an `x` and a `y` serves as a point too. */
export function point(x: number, y: number): Point {
  return checkedPoint({ x, y }, "a point");
}

/** Returns the straight segment from `start` to `end`, which must be different points. */
export function line(start: Point, end: Point): Line {
  const from = checkedPoint(start, "the start of a line");
  const to = checkedPoint(end, "the end of a line");
  if (distance(from, to) <= JOIN_TOLERANCE)
    throw new InputError(`a line needs two different points, but both of its ends are at ${formatXY(from)}`);
  return new Line(from, to);
}

/**
 * Returns the arc that begins at `start` and turns about `centre` by `sweep` radians: counter-clockwise if that is
 * positive, and by up to a whole turn. One segment turns by at most 95 degrees, so the arc comes as an array of equal
 * segments, which `pathOf` takes as it is.
 */
export function arc(centre: Point, start: Point, sweep: number): Arc[] {
  const pivot = checkedPoint(centre, "the centre of an arc");
  const from = checkedPoint(start, "the start of an arc");
  checkSweep(sweep);
  if (distance(pivot, from) * Math.abs(sweep) <= JOIN_TOLERANCE)
    throw new InputError(`the arc at ${formatXY(from)} has no length: its sweep is zero, or it starts at its centre`);
  const isCircle = Math.abs(sweep) === 2 * Math.PI;
  const to = isCircle ? from : add(pivot, complexProduct(subtract(from, pivot), polar(sweep)));
  return arcsAbout(pivot, from, to, sweep);
}

/** Returns a circle as a closed path, which runs counter-clockwise from its rightmost point. */
export function circle(centre: Point, radius: number): Path {
  const { x, y } = checkedPoint(centre, "the centre of a circle");
  if (!(Number.isFinite(radius) && radius > 0))
    throw new InputError(`the radius of a circle must be a positive number, not ${radius}`);
  return { closed: true, segments: arc(centre, { x: x + radius, y }, 2 * Math.PI) };
}

/**
 * Returns the closed path of straight lines through three or more vertices, in the order given. A vertex that repeats
 * the one before it is skipped, and so is a last vertex that repeats the first.
 */
export function polygon(vertices: readonly Point[]): Path {
  if (!Array.isArray(vertices)) throw new InputError("a polygon needs an array of points");
  const corners: Point[] = [];
  for (const [i, vertex] of vertices.entries()) {
    const corner = checkedPoint(vertex, `vertex ${i} of a polygon`);
    if (i === 0 || distance(corner, last(corners)) > JOIN_TOLERANCE) corners.push(corner);
  }
  while (corners.length > 1 && distance(corners[0], last(corners)) <= JOIN_TOLERANCE) corners.pop();
  if (corners.length < 3) throw new InputError(`a polygon needs at least 3 different vertices, not ${corners.length}`);
  return { closed: true, segments: corners.map((corner, i) => new Line(corner, corners[(i + 1) % corners.length])) };
}

/**
 * Joins segments, and arrays of segments such as `arc` and `spansOf` return, into a path. Each must start within
 * 0.000001 mm of where the one before it ends. The path is closed if it also ends that near to its own start.
 */
export function pathOf(parts: readonly (Segment | readonly Segment[])[]): Path {
  const given = Array.isArray(parts) ? parts.flat() : [];
  const path = normalizeForOffset({ closed: false, segments: given });
  const { segments } = path;
  if (segments.length === 0) throw new InputError("a path needs an array of at least one segment that has a length");
  const closed = distance(segments[0].start, last(segments).end) <= JOIN_TOLERANCE;
  return closed ? normalizeForOffset({ closed, segments }) : path;
}

/**
 * Returns the region that closed paths bound, whichever way they run and in whatever order they come. As in a drawing,
 * a loop inside another is a hole, a loop inside a hole is an island, and loops that cross or share an edge are united.
 * In the result, outer loops run counter-clockwise and holes clockwise.
 */
export function regionOf(loops: readonly Path[]): Region {
  if (!Array.isArray(loops)) throw new InputError("a region needs an array of closed paths");
  const outlines = normalizeRegion({ loops }).loops.map((path) => ({ path, fill: { rule: "nonzero" as const } }));
  return { loops: weld(outlines, WELD_TOLERANCE).loops };
}
