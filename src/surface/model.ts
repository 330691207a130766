/** A 3D model: a solid or an open surface, in millimetres, with Z up and its top at Z0. */

import { sumBy } from "../core/collections.js";
import { type Affine, mapPoint } from "../geometry/primitives/affine.js";
import { type Box, boxOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import { meshOf } from "./nurbs/mesh.js";
import { boundsOfNurbs, mapNurbs, type Nurbs } from "./nurbs/nurbs.js";

/** Triangles and NURBS surfaces at any position. */
export interface Shapes {
  /** Each triangle takes nine numbers: x, y and z of its three corners. */
  readonly triangles: Float64Array;
  readonly surfaces: readonly Nurbs[];
}

/** What a 3D file holds, with its top at Z0. */
export interface Model extends Shapes {
  /** The bounding box in XY. */
  readonly box: Box;
  readonly height: number;
}

/** Applies `map`, which must be affine, to all the shapes. */
export function mapShapes({ triangles, surfaces }: Shapes, map: (p: Vec3) => Vec3): Shapes {
  const mapped = new Float64Array(triangles.length);
  for (let i = 0; i < triangles.length; i += 3) {
    const p = map([triangles[i], triangles[i + 1], triangles[i + 2]]);
    for (let axis = 0; axis < 3; axis++) mapped[i + axis] = p[axis];
  }
  return { triangles: mapped, surfaces: surfaces.map((surface) => mapNurbs(surface, map)) };
}

/** Lowers or raises the shapes until their top is at Z0. */
export function modelOf(shapes: Shapes): Model {
  const [low, high] = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
  for (const values of [shapes.triangles, shapes.surfaces.flatMap(boundsOfNurbs).flat()]) {
    for (let i = 0; i < values.length; i++) {
      low[i % 3] = Math.min(low[i % 3], values[i]);
      high[i % 3] = Math.max(high[i % 3], values[i]);
    }
  }
  return {
    ...mapShapes(shapes, ([x, y, z]) => [x, y, z - high[2]]),
    box: boxOf([point(low[0], low[1]), point(high[0], high[1])]),
    height: high[2] - low[2],
  };
}

/** Moves or mirrors the model in XY. */
export function mapModel(model: Model, map: Affine): Model {
  const { minX, minY, maxX, maxY } = model.box;
  const [a, b, c, d, e, f] = map;
  return {
    ...mapShapes(model, ([x, y, z]) => [a * x + c * y + e, b * x + d * y + f, z]),
    box: boxOf([point(minX, minY), point(maxX, maxY)].map((corner) => mapPoint(map, corner))),
    height: model.height,
  };
}

export function concatenate(...lists: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(sumBy(lists, ({ length }) => length));
  let filled = 0;
  for (const list of lists) {
    all.set(list, filled);
    filled += list.length;
  }
  return all;
}

/** Returns the shapes' triangles, followed by a mesh that approximates their surfaces within `tolerance`. */
export const trianglesOf = ({ triangles, surfaces }: Shapes, tolerance: number): Float64Array =>
  surfaces.length > 0 ? concatenate(triangles, meshOf(surfaces, tolerance)) : triangles;
