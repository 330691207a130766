/**
 * Closes the holes in a mesh, so that a cutter cannot fall through them. A sheet is a connected set of triangles. The
 * outer edge of an open sheet, called its rim, is not treated as a hole.
 */

import { addTo, groupBy, last, minBy, sumBy } from "../../core/collections.js";
import { type Box, boxOf, centreOf, encloses, expandBox, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import type { Point } from "../../geometry/primitives/point.js";
import { distanceToSegment3, point3 } from "../../geometry/primitives/point3.js";
import {
  addScaled,
  cross3,
  dot3,
  length3,
  lerp3,
  subtract3,
  toXY,
  type Vec3,
  ZERO,
} from "../../geometry/primitives/vec3.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { cornerAt, type Edges, nextCorner } from "./edges.js";

/** A closed chain of open edges. */
interface BoundaryLoop {
  readonly corners: readonly Vec3[];
  readonly isRim: boolean;
  /** True if the whole loop runs along the top edges of steep faces. */
  readonly isOnWalls: boolean;
}

export interface Hole {
  readonly at: Point;
  /** The longer side of the hole's bounding box in XY. */
  readonly width: number;
}

/** An opening with a smaller area, in square millimetres, is only a crack that no cutter can fall through. */
const MIN_HOLE_AREA = 1e-3;
/** A rim's bounding box may fall short of its sheet's by this fraction of the sheet's size. */
const RIM_TOLERANCE_RATIO = 0.01;
/** Two open edges belong to one seam only if their distance is within this fraction of the longer edge. */
const SEAM_WIDTH_RATIO = 0.1;
/** Their distance must also be within this many millimetres. */
const MAX_SEAM_WIDTH = 1;
/** The cosine of the maximum angle between two edges of one seam. */
const MIN_SEAM_COSINE = 0.9;
/** A hole with more corners is left open, because the time to close it grows with the square of their number. */
const MAX_CORNERS = 2000;

/**
 * Returns `caps`, the triangles that close the holes, and three lists that are each sorted widest first: the `closed`
 * holes; the `unclosed` holes, which have too many corners; and `openTops`, the rims that may belong to a solid whose
 * top face is missing. Holes that lie entirely at or below `bottom` are harmless and are ignored.
 */
export function capHoles(
  triangles: Float64Array,
  edges: Edges,
  bottom: number,
): { caps: number[]; closed: Hole[]; unclosed: Hole[]; openTops: Hole[] } {
  const loops = openLoops(triangles, edges);
  const isSignificant = (corners: readonly Vec3[]): boolean =>
    corners.some(([, , z]) => z > bottom) && length3(vectorAreaOf(corners)) > MIN_HOLE_AREA;
  const candidates = loops.filter(({ corners, isRim }) => !isRim && isSignificant(corners));
  const holes = candidates.length > 0 ? candidates.flatMap(holeFinder(loops)).filter(isSignificant) : [];
  const closable = holes.filter(({ length }) => length <= MAX_CORNERS);
  return {
    caps: closable.flatMap(triangulateHole),
    closed: describeHoles(closable),
    unclosed: describeHoles(holes.filter(({ length }) => length > MAX_CORNERS)),
    openTops: describeHoles(
      loops
        .filter(({ corners, isRim, isOnWalls }) => isRim && isOnWalls && isSignificant(corners))
        .map(({ corners }) => corners),
    ),
  };
}

function describeHoles(holes: readonly (readonly Vec3[])[]): Hole[] {
  const boxes = holes.map((corners) => boxOf(corners.map(toXY)));
  return boxes.map((box) => ({ at: centreOf(box), width: Math.max(...sizeOf(box)) })).sort((a, b) => b.width - a.width);
}

/**
 * True if the loop spans its whole sheet. Three corners never count: one missing triangle may be as wide as the model.
 */
function isRimOf(sheet: Box, corners: readonly Vec3[]): boolean {
  return (
    corners.length > 3 && encloses(boxOf(corners.map(toXY)), sheet, RIM_TOLERANCE_RATIO * Math.max(...sizeOf(sheet)))
  );
}

/**
 * Returns a function that finds the real holes in a loop. Faces that were meshed separately do not share their corners,
 * yet leave only a seam between them. A loop that runs mostly along such a seam may surround an intended cavity, so
 * only the parts of it that leave the seam count as holes.
 */
function holeFinder(loops: readonly BoundaryLoop[]): (loop: BoundaryLoop) => (readonly Vec3[])[] {
  const sidesOf = (loop: BoundaryLoop) =>
    loop.corners.map((from, i) => {
      const to = loop.corners[(i + 1) % loop.corners.length];
      return { loop, from, to, length: length3(subtract3(to, from)) };
    });
  const sides = loops.flatMap(sidesOf);
  const seamWidthOf = (length: number): number => Math.min(SEAM_WIDTH_RATIO * length, MAX_SEAM_WIDTH);
  const tree = new BoxTree(
    sides.map(({ from, to, length }) => expandBox(boxOf([from, to].map(toXY)), seamWidthOf(length))),
  );
  const toPoint3 = (p: Vec3) => point3(p[0], p[1], p[2]);
  return (loop) => {
    const own = sidesOf(loop);
    const isSeam = own.map(({ from, to, length }) => {
      const middle = toPoint3(lerp3(from, to, 0.5));
      const isAlong = (i: number): boolean => {
        const other = sides[i];
        const [direction, otherDirection] = [subtract3(to, from), subtract3(other.to, other.from)];
        return (
          other.loop !== loop &&
          Math.abs(dot3(direction, otherDirection)) >= MIN_SEAM_COSINE * length * other.length &&
          distanceToSegment3(middle, toPoint3(other.from), toPoint3(other.to)) <=
            seamWidthOf(Math.max(length, other.length))
        );
      };
      return tree.find(middle, seamWidthOf(length), isAlong) !== undefined;
    });
    if (sumBy([...own.keys()], (i) => (isSeam[i] ? own[i].length : -own[i].length)) <= 0) return [loop.corners];
    const runs: Vec3[][] = [];
    const first = isSeam.indexOf(true);
    for (let k = first; k < first + own.length; k++) {
      const { to } = own[k % own.length];
      if (isSeam[k % own.length]) runs.push([to]);
      else last(runs).push(to);
    }
    return runs;
  };
}

/** Returns the vector that is perpendicular to the loop and whose length is the loop's area. */
function vectorAreaOf(corners: readonly Vec3[]): Vec3 {
  const spokes = corners.map((corner) => subtract3(corner, corners[0]));
  return spokes.reduce((sum, spoke, i) => addScaled(sum, cross3(spokes.at(i - 1) ?? spoke, spoke), 0.5), ZERO);
}

/** Triangulates by ear clipping, always cutting off the convex corner with the shortest diagonal. */
function triangulateHole(hole: readonly Vec3[]): number[] {
  const normal = vectorAreaOf(hole);
  const corners = [...hole];
  const around = (i: number): Vec3[] => [i + corners.length - 1, i, i + 1].map((k) => corners[k % corners.length]);
  const costOf = (i: number): number => {
    const [before, corner, after] = around(i);
    const isConvex = dot3(cross3(subtract3(corner, before), subtract3(after, corner)), normal) > 0;
    return isConvex ? length3(subtract3(after, before)) : Number.MAX_VALUE;
  };
  const costs = corners.map((_, i) => costOf(i));
  const cap: number[] = [];
  while (corners.length >= 3) {
    const ear = minBy([...costs.keys()], (i) => costs[i]);
    cap.push(...around(ear).flat());
    corners.splice(ear, 1);
    costs.splice(ear, 1);
    for (const i of [ear + corners.length - 1, ear]) costs[i % corners.length] = costOf(i % corners.length);
  }
  return cap;
}

function openLoops(triangles: Float64Array, { vertexOf, edgeOf, useCounts, open }: Edges): BoundaryLoop[] {
  if (open.length === 0) return [];
  const sheets = Uint32Array.from({ length: triangles.length / 9 }, (_, i) => i);
  const sheetOf = (corner: number): number => {
    let root = Math.floor(corner / 3);
    while (sheets[root] !== root) root = sheets[root] = sheets[sheets[root]];
    return root;
  };
  for (const [corner, edge] of edgeOf.entries()) sheets[sheetOf(corner)] = sheetOf(edge);
  const openBySheet = groupBy(open, sheetOf);
  const boxes = new Map<number, Box>();
  for (let corner = 0; corner < edgeOf.length; corner += 3) {
    const sheet = sheetOf(corner);
    if (!openBySheet.has(sheet)) continue;
    const box = boxOf([0, 1, 2].map((k) => toXY(cornerAt(triangles, corner + k))));
    boxes.set(sheet, unionOf([box, boxes.get(sheet) ?? box]));
  }
  return [...boxes].flatMap(([sheet, box]) => {
    const own = openBySheet.get(sheet) ?? [];
    const isSingleTriangle = own.every((edge) => Math.floor(edge / 3) === Math.floor(own[0] / 3));
    const endsOf = (edge: number): number[] => [vertexOf[edge], vertexOf[nextCorner(edge)]];
    // A duplicated face, or one that separates two bodies, has edges shared by three triangles. Those bound no hole.
    const boundaryVertices = new Set(own.filter((edge) => useCounts[edge] === 1).flatMap(endsOf));
    const wallTops = new Set(own.filter((edge) => isTopOfWall(triangles, edge)).flatMap(endsOf));
    return cyclesOf(own.map(endsOf))
      .filter((cycle) => cycle.some((vertex) => boundaryVertices.has(vertex)))
      .map((cycle) => {
        const corners = cycle.map((vertex) => cornerAt(triangles, vertex));
        const isOnWalls = !isSingleTriangle && cycle.every((vertex) => wallTops.has(vertex));
        return { corners, isRim: isSingleTriangle || isRimOf(box, corners), isOnWalls };
      });
  });
}

/** A face is a wall if the cosine of its angle to the horizontal is no more than this. */
const MAX_WALL_COSINE = 0.5;

/** True if the edge that starts at this corner is the top edge of its triangle, and that triangle is a wall. */
function isTopOfWall(triangles: Float64Array, corner: number): boolean {
  const [a, b, c] = [corner, nextCorner(corner), nextCorner(nextCorner(corner))].map((k) => cornerAt(triangles, k));
  const normal = cross3(subtract3(b, a), subtract3(c, a));
  return c[2] < Math.min(a[2], b[2]) && Math.abs(normal[2]) <= MAX_WALL_COSINE * length3(normal);
}

/** Splits the edges into cycles. This is always possible, because an even number of them meet at each vertex. */
function cyclesOf(edges: readonly number[][]): number[][] {
  const neighbours = new Map<number, number[]>();
  for (const [a, b] of edges) {
    addTo(neighbours, a, b);
    addTo(neighbours, b, a);
  }
  const cycles: number[][] = [];
  for (const start of neighbours.keys()) {
    const walk = [start];
    const indexInWalk = new Map([[start, 0]]);
    for (let at = start, to = neighbours.get(at)?.pop(); to !== undefined; at = to, to = neighbours.get(at)?.pop()) {
      const back = neighbours.get(to) ?? [];
      back.splice(back.indexOf(at), 1);
      const index = indexInWalk.get(to);
      if (index === undefined) indexInWalk.set(to, walk.push(to) - 1);
      else {
        cycles.push(walk.slice(index));
        for (const vertex of walk.splice(index + 1)) indexInWalk.delete(vertex);
      }
    }
  }
  return cycles;
}
