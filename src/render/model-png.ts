/** Draws a shaded top view of a model that fills the picture. Pixels that the model does not cover are transparent. */

import { encode } from "fast-png";
import { sizeOf } from "../geometry/primitives/box.js";
import { cross3, dot3, subtract3, unit3, type Vec3 } from "../geometry/primitives/vec3.js";
import { type Model, trianglesOf } from "../surface/model.js";
import { FRESH_CUT, LIGHT } from "./palette.js";

/** The weights of the three terms of the brightness: ambient light, facing the light, and height in the model. */
const [AMBIENT, DIFFUSE, HEIGHT_SHADING] = [0.5, 0.36, 0.22];
/** The tolerance for meshing NURBS surfaces, in pixels. It is small because the shading makes facets visible. */
const MESH_TOLERANCE = 0.05;

/** `pixels` is the length of the picture's longer side. */
export function toModelPng(model: Model, pixels: number): Uint8Array {
  const { box } = model;
  const pixelSize = Math.max(...sizeOf(box)) / pixels || 1;
  const [width, height] = sizeOf(box).map((side) => Math.max(1, Math.round(side / pixelSize)));
  const triangles = trianglesOf(model, MESH_TOLERANCE * pixelSize);
  const depthBuffer = new Float32Array(width * height).fill(-Infinity);
  const data = new Uint8ClampedArray(4 * width * height);
  for (let first = 0; first < triangles.length; first += 9) {
    // The corners are in pixels. Rows run from the top down, and the pixels' centres are at whole numbers.
    const [a, b, c] = [first, first + 3, first + 6].map(
      (i): Vec3 => [
        (triangles[i] - box.minX) / pixelSize - 0.5,
        (box.maxY - triangles[i + 1]) / pixelSize - 0.5,
        triangles[i + 2] / pixelSize,
      ],
    );
    const [u, v] = [subtract3(b, a), subtract3(c, a)];
    const [nx, ny, area] = cross3(u, v);
    if (area === 0) continue;
    const facing = Math.max(0, dot3(unit3([nx / area, -ny / area, 1]), LIGHT));
    for (
      let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1])));
      y <= Math.min(height - 1, Math.max(a[1], b[1], c[1]));
      y++
    ) {
      const [from, to] = rowRange(y, [a, b, c]);
      for (let x = Math.max(0, Math.floor(from)); x <= Math.min(width - 1, Math.ceil(to)); x++) {
        const s = ((x - a[0]) * v[1] - (y - a[1]) * v[0]) / area;
        const t = ((y - a[1]) * u[0] - (x - a[0]) * u[1]) / area;
        const [z, at] = [a[2] + s * u[2] + t * v[2], y * width + x];
        if (Math.min(s, t, 1 - s - t) < -EDGE_TOLERANCE || z <= depthBuffer[at]) continue;
        depthBuffer[at] = z;
        const light = AMBIENT + DIFFUSE * facing + HEIGHT_SHADING * (1 + (z * pixelSize) / (model.height || 1));
        for (let k = 0; k < 3; k++) data[4 * at + k] = FRESH_CUT[k] * light;
        data[4 * at + 3] = 255;
      }
    }
  }
  return encode({ width, height, data, channels: 4 });
}

/**
 * Returns the range of x over which a row crosses a triangle. Scanning the triangle's bounding box instead would be
 * slow, because the box of a long diagonal triangle covers most of the picture.
 */
function rowRange(y: number, corners: readonly Vec3[]): [number, number] {
  let [from, to] = [Infinity, -Infinity];
  for (let k = 0; k < 3; k++) {
    const [a, b] = [corners[k], corners[(k + 1) % 3]];
    const fraction = (y - a[1]) / (b[1] - a[1]);
    if (!(fraction >= 0 && fraction <= 1)) continue;
    from = Math.min(from, a[0] + fraction * (b[0] - a[0]));
    to = Math.max(to, a[0] + fraction * (b[0] - a[0]));
  }
  return [from, to];
}

/**
 * The tolerance on barycentric coordinates. It ensures that a pixel on a shared edge belongs to at least one of the two
 * triangles, despite rounding.
 */
const EDGE_TOLERANCE = 1e-9;
