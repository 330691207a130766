/** Closes the holes in a mesh, through which a cutter would fall. The rim of an open sheet is no hole. */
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

/** Open edges, end to end. */
interface BoundaryLoop {
  readonly corners: readonly Vec3[];
  readonly isRim: boolean;
  /** All of it runs along the top of steep faces. */
  readonly isOnWalls: boolean;
}

export interface Hole {
  readonly at: Point;
  /** The longer side of its box, seen from above. */
  readonly width: number;
}

/** Square millimetres. Less than this is a crack, which holds up any cutter. */
const MIN_HOLE_AREA = 1e-3;
/** Of a sheet's size: by how much its rim may fall short of its outline. */
const RIM_TOLERANCE_RATIO = 0.01;
/** Two open edges run along one seam if they are within this share of the longer, and within so many millimetres. */
const SEAM_WIDTH_RATIO = 0.1;
const MAX_SEAM_WIDTH = 1;
/** The cosine of the widest angle between them. */
const MIN_SEAM_COSINE = 0.9;
/** Closing a hole takes time with the square of its corners. */
const MAX_CORNERS = 2000;

/**
 * The triangles that close the holes; and the holes, widest first, of which some may be too intricate to close.
 * Those that lie wholly at `bottom` or below do no harm. `cups` are rims that may be those of a solid without its top.
 */
export function capsOf(
  triangles: Float64Array,
  edges: Edges,
  bottom: number,
): { caps: number[]; closed: Hole[]; left: Hole[]; cups: Hole[] } {
  const loops = openLoops(triangles, edges);
  const isSignificant = (corners: readonly Vec3[]): boolean =>
    corners.some(([, , z]) => z > bottom) && length3(vectorAreaOf(corners)) > MIN_HOLE_AREA;
  const candidates = loops.filter(({ corners, isRim }) => !isRim && isSignificant(corners));
  const holes = candidates.length > 0 ? candidates.flatMap(holeFinder(loops)).filter(isSignificant) : [];
  const closable = holes.filter(({ length }) => length <= MAX_CORNERS);
  return {
    caps: closable.flatMap(triangulateHole),
    closed: describeHoles(closable),
    left: describeHoles(holes.filter(({ length }) => length > MAX_CORNERS)),
    cups: describeHoles(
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

/** One missing triangle may be as wide as the model. */
function isRimOf(sheet: Box, corners: readonly Vec3[]): boolean {
  return (
    corners.length > 3 && encloses(boxOf(corners.map(toXY)), sheet, RIM_TOLERANCE_RATIO * Math.max(...sizeOf(sheet)))
  );
}

/**
 * Faces that were meshed one by one do not share their corners, and yet leave no hole between them. A loop that runs
 * mostly along such a seam may go round a cavity that is meant, so only its stretches that leave the seam are holes.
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

/** Square to the loop, and as long as its area. */
function vectorAreaOf(corners: readonly Vec3[]): Vec3 {
  const spokes = corners.map((corner) => subtract3(corner, corners[0]));
  return spokes.reduce((sum, spoke, i) => addScaled(sum, cross3(spokes.at(i - 1) ?? spoke, spoke), 0.5), ZERO);
}

/** Clips the convex corner with the shortest diagonal, until none is left. */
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
    // A face that is there twice, or that parts two bodies, is bounded by edges of three triangles.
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

/** The slope of a face, as the cosine of its angle to the level, at which it is a wall. */
const MAX_WALL_COSINE = 0.5;

/** Whether the edge that leaves a corner lies along the top of its triangle, and that is steep. */
function isTopOfWall(triangles: Float64Array, corner: number): boolean {
  const [a, b, c] = [corner, nextCorner(corner), nextCorner(nextCorner(corner))].map((k) => cornerAt(triangles, k));
  const normal = cross3(subtract3(b, a), subtract3(c, a));
  return c[2] < Math.min(a[2], b[2]) && Math.abs(normal[2]) <= MAX_WALL_COSINE * length3(normal);
}

/** An even number of the edges meet at each vertex, so they fall into cycles. */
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
