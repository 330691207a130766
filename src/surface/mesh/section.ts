/** Cuts a triangle mesh with a horizontal plane, and joins the resulting lines into loops. */

import { addTo, last } from "../../core/collections.js";
import type { Contour } from "../../geometry/curves/curve.js";
import { type Line, line } from "../../geometry/curves/segment.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { MESH_FILE_TOLERANCE } from "./edges.js";

/**
 * Returns the unjoined lines of the section, each with the back of its triangle on its left. Neighbouring triangles
 * produce identical end points, because an edge is always interpolated from its lower vertex. A vertex in the plane
 * counts as above it, or as below it if `isBottom` is true.
 */
export function linesAtLevel(triangles: Float64Array, level: number, isBottom: boolean): Line[] {
  const z = levelClearOfFaces(triangles, level, isBottom);
  const isAbove = (corner: number): boolean => (isBottom ? triangles[corner + 2] > z : triangles[corner + 2] >= z);
  const lines: Line[] = [];
  for (let first = 0; first < triangles.length; first += 9) {
    if (isAbove(first) === isAbove(first + 3) && isAbove(first) === isAbove(first + 6)) continue;
    const ends: Point[] = [];
    for (let k = 0; k < 9; k += 3) {
      const [a, b] = [first + k, first + ((k + 3) % 9)];
      if (isAbove(a) === isAbove(b)) continue;
      const [low, high] = isAbove(a) ? [b, a] : [a, b];
      const t = (z - triangles[low + 2]) / (triangles[high + 2] - triangles[low + 2]);
      const at = (axis: number): number => (1 - t) * triangles[low + axis] + t * triangles[high + axis];
      ends[isAbove(a) ? 0 : 1] = point(at(0), at(1));
    }
    if (ends[0].x !== ends[1].x || ends[0].y !== ends[1].y) lines.push(line(ends[0], ends[1]));
  }
  return lines;
}

/**
 * If a face lies in the plane to within the file's rounding, moves the level just enough to put that whole face on the
 * side where vertices in the plane are counted. Otherwise returns the level unchanged.
 */
function levelClearOfFaces(triangles: Float64Array, level: number, isBottom: boolean): number {
  let [z, hasFace] = [level, false];
  for (let first = 0; first < triangles.length; first += 9) {
    const nearHeights = [2, 5, 8]
      .map((k) => triangles[first + k])
      .filter((at) => Math.abs(at - level) <= MESH_FILE_TOLERANCE);
    z = isBottom ? Math.max(z, ...nearHeights) : Math.min(z, ...nearHeights);
    hasFace ||= nearHeights.length === 3;
  }
  return hasFace ? z : level;
}

/**
 * Joins the lines end to end into closed loops, or returns undefined if any chain stays open. Where two bodies touch,
 * their lines run in opposite directions and cancel out.
 */
export function loopsOf(lines: readonly Line[]): Contour[] | undefined {
  const keyOf = ({ x, y }: Point): string => `${x} ${y}`;
  const leaving = new Map<string, Line[]>();
  for (const each of lines) {
    const others = leaving.get(keyOf(each.end)) ?? [];
    const opposite = others.findIndex(({ end }) => end.x === each.start.x && end.y === each.start.y);
    if (opposite >= 0) others.splice(opposite, 1);
    else addTo(leaving, keyOf(each.start), each);
  }
  const loops: Contour[] = [];
  for (const [start, unused] of leaving) {
    for (let first = unused.pop(); first; first = unused.pop()) {
      const curves = [first];
      while (keyOf(last(curves).end) !== start) {
        const next = leaving.get(keyOf(last(curves).end))?.pop();
        if (!next) return undefined;
        curves.push(next);
      }
      loops.push({ closed: true, curves: curves.map(({ end }, i) => line((curves[i - 1] ?? last(curves)).end, end)) });
    }
  }
  return loops;
}
