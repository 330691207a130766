/**
 * Triangulates surfaces. Each cell is halved across its bend until every triangle between points on its boundary is
 * proven to lie within the tolerance. Each cell is then triangulated together with its neighbours' corners on its
 * sides, so the mesh has no cracks.
 */

import { last, sumBy } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { addScaled, cross3, dot3, length3, subtract3, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import {
  AXES,
  type Axis,
  controlPoint,
  controlPoints,
  cornerIndices,
  cornersOf,
  halvesOf,
  heightsOf,
  isPatch,
  longerAxis,
  maxOverRows,
  minMaxOf,
  type Net,
  rowAlongSide,
  SIDES,
  spanCount,
  splitSingleSpan,
  type Uv,
} from "./net.js";
import type { Nurbs } from "./nurbs.js";
import { Tiling } from "./tiling.js";

/** The maximum number of cells for all the surfaces together. A cell makes two or three triangles. */
const MAX_CELLS = 1e6;

/** After this many halvings, a cell is as narrow as floating point allows, even if both axes shared them. */
const MAX_DEPTH = 120;

/**
 * Returns triangles of nine numbers each, wound counter-clockwise about the surface's normal, with their corners on the
 * surface. No point of the mesh is further than `tolerance` from the surfaces, and no point of the surfaces is further
 * than that from the mesh.
 */
export function meshOf(surfaces: readonly Nurbs[], tolerance: number): Float64Array {
  if (estimateCellCount(surfaces, tolerance) > ESTIMATE_MARGIN * MAX_CELLS) throw tooManyTriangles();
  const coordinates: number[] = [];
  for (const [i, cells] of cellsOf(surfaces, tolerance).entries()) {
    const surface = surfaces[i];
    const tiling = new Tiling(surface, cells);
    for (const corners of cells) {
      const sides = tiling.sidesOf(corners).map((side) => side.map(({ vertex }) => vertex.point));
      triangulate(sides, coordinates);
    }
  }
  return Float64Array.from(coordinates);
}

const tooManyTriangles = (): InputError =>
  new InputError("the surfaces need too many triangles at this tolerance; use a larger tolerance");

/** Returns the corners of each cell of each surface. */
function cellsOf(surfaces: readonly Nurbs[], tolerance: number): Uv[][][] {
  let count = 0;
  return surfaces.map((surface) => {
    const cells: Uv[][] = [];
    const visit = (cell: Net, depth: number): void => {
      const error = errorOf(cell, tolerance);
      if (count > MAX_CELLS || depth > MAX_DEPTH) throw tooManyTriangles();
      if (error <= tolerance) {
        cells.push(cornersOf(cell));
        count++;
      } else for (const half of halvesOf(cell, axisToHalve(cell, error))) visit(half, depth + 1);
    };
    visit(surface, 0);
    return cells;
  });
}

/** The number of cells is estimated from a trial at this multiple of the tolerance, so that a refusal comes quickly. */
const TRIAL_FACTOR = 256;
/** A mesh is refused in advance only if the estimate exceeds `MAX_CELLS` by this factor. */
const ESTIMATE_MARGIN = 1.25;
/** A trial with fewer cells than this does not yet show how their number grows. */
const MIN_TRIAL_CELLS = 500;

/**
 * The number of cells is proportional to tolerance⁻ᵖ for some p of at most 1. Two coarse trials show the value of p.
 */
function estimateCellCount(surfaces: readonly Nurbs[], tolerance: number): number {
  const countAt = (factor: number): number => sumBy(cellsOf(surfaces, factor * tolerance), ({ length }) => length);
  const coarse = countAt(TRIAL_FACTOR);
  if (coarse < MIN_TRIAL_CELLS) return coarse;
  const fine = countAt(Math.sqrt(TRIAL_FACTOR));
  return fine * Math.min(fine / coarse, Math.sqrt(TRIAL_FACTOR));
}

function errorOf(cell: Net, tolerance: number): number {
  const parametric = isPatch(cell) ? interpolationError(cell) : Infinity;
  return parametric <= tolerance
    ? parametric
    : Math.min(parametric, slabError(splitSingleSpan(splitSingleSpan(cell, 0), 1)));
}

/**
 * The error of linear interpolation over any triangle in the unit square is at most (|∂uu| + 2|∂uv| + |∂vv|)/8. Here
 * that bound is applied to w·(S − p), which is a polynomial, for every point p of the patch.
 */
function interpolationError(patch: Net): number {
  const { values, degrees, strides } = patch;
  const points = controlPoints(patch);
  const centre = addScaled(points[0], subtract3(last(points), points[0]), 0.5);
  let radius = 0;
  let minWeight = Infinity;
  for (let i = 0; i < points.length; i++) {
    radius = Math.max(radius, distanceBetween(points[i], centre));
    minWeight = Math.min(minWeight, values[4 * i + 3]);
  }
  const maxDifference = (first: Axis, second: Axis): number => {
    const [a, b] = [4 * strides[first], 4 * strides[second]];
    let max = 0;
    for (let i = 0; i <= degrees[0] - 2 + first + second; i++) {
      for (let j = 0; j <= degrees[1] - first - second; j++) {
        const at = 4 * (i * strides[0] + j);
        const difference = (k: number): number =>
          values[at + k] - values[at + a + k] - values[at + b + k] + values[at + a + b + k];
        max = Math.max(
          max,
          length3(addScaled([difference(0), difference(1), difference(2)], centre, -difference(3))) +
            radius * Math.abs(difference(3)),
        );
      }
    }
    return max * degrees[first] * (degrees[second] - Number(first === second));
  };
  return (maxDifference(0, 0) + 2 * maxDifference(0, 1) + maxDifference(1, 1)) / (8 * minWeight);
}

/**
 * The relative rounding error of a cross product. A side that has shrunk to a pole has only this noise for a direction.
 */
const AREA_TOLERANCE = 1e-13;

/**
 * Returns an error bound that does not depend on the parametrisation, and so is much tighter for flat and ruled faces.
 * The cell and its triangles lie in one slab. Seen along the slab's normal, both cover the convex quadrilateral of the
 * corners, to within a margin.
 */
function slabError(cell: Net): number {
  const corners = cornerIndices(cell).map((i) => controlPoint(cell, i));
  const normal = unit3(cross3(subtract3(corners[2], corners[0]), subtract3(corners[3], corners[1])));
  if (Number.isNaN(normal[0])) return Infinity;
  const heights = heightsOf(cell, corners[0], normal);
  const flat = controlPoints(cell).map((p, i) => addScaled(p, normal, -heights[i]));
  const outline = cornerIndices(cell).map((i) => flat[i]);
  const outward = outline.map((p, i) => cross3(subtract3(outline[(i + 1) % 4], p), normal));
  const noise = AREA_TOLERANCE * distanceBetween(outline[0], outline[2]) * (1 + length3(outline[0]));
  const isInside = (p: Vec3, side: number): boolean => dot3(subtract3(p, outline[side]), outward[side]) <= noise;
  const fromSide = (p: Vec3, side: number): number => distanceToSegment(p, outline[side], outline[(side + 1) % 4]);
  let overhang = 0;
  for (const p of flat) {
    if (SIDES.some((side) => !isInside(p, side)))
      overhang = Math.max(overhang, Math.min(...SIDES.map((side) => fromSide(p, side))));
  }
  const insets = SIDES.map((side) =>
    rowAlongSide(cell, flat, side).reduce((max, p) => (isInside(p, side) ? Math.max(max, fromSide(p, side)) : max), 0),
  );
  // Triangles may bridge a concave corner, by as much as its distance from the diagonal between its neighbours.
  const concavities = outline.map((corner, i) => {
    const isConvex = dot3(cross3(outward[(i + 3) % 4], outward[i]), normal) >= 0;
    return isConvex ? 0 : distanceToSegment(corner, outline[(i + 3) % 4], outline[(i + 1) % 4]);
  });
  const margin = overhang + Math.max(...insets) + Math.max(...concavities);
  const [lowest, highest] = minMaxOf(heights);
  return Math.hypot(highest - lowest, margin);
}

const bulgeOf = (row: readonly Vec3[]): number =>
  row.reduce((max, p) => Math.max(max, distanceToSegment(p, row[0], last(row))), 0);

/**
 * A bend smaller than this fraction of the error is not its cause. The cause is then a twist, which a cut along either
 * axis halves.
 */
const MIN_BEND_RATIO = 0.1;

function axisToHalve(cell: Net, error: number): Axis {
  const points = controlPoints(cell);
  const [u, v] = AXES.map((axis) => maxOverRows(cell, points, axis, bulgeOf));
  if (error === Infinity && u === v) return spanCount(cell, 0) >= spanCount(cell, 1) ? 0 : 1;
  if (error === Infinity || Math.max(u, v) > MIN_BEND_RATIO * error) return u >= v ? 0 : 1;
  return longerAxis(cell);
}

/**
 * Builds a triangle strip between the two paths around the cell from its first corner to its third, so that no triangle
 * has all its corners on one side.
 */
function triangulate(sides: readonly Vec3[][], coordinates: number[]): void {
  const right = [...sides[0].slice(1), ...sides[1]];
  const left = [...sides[2].slice(1), ...sides[3]].reverse();
  const add = (a: Vec3, b: Vec3, c: Vec3): void => {
    if (length3(cross3(subtract3(b, a), subtract3(c, a))) > 0) coordinates.push(...a, ...b, ...c);
  };
  add(sides[0][0], right[0], left[0]);
  for (let i = 0, j = 0; i + 1 < right.length || j + 1 < left.length; ) {
    const byRight = i + 1 < right.length ? distanceBetween(right[i + 1], left[j]) : Infinity;
    const byLeft = j + 1 < left.length ? distanceBetween(right[i], left[j + 1]) : Infinity;
    add(left[j], right[i], byRight <= byLeft ? right[++i] : left[++j]);
  }
  add(last(left), last(right), sides[2][0]);
}
