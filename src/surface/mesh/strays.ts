/**
 * Exporters leave triangles with no area, often at the origin. They are invisible, but they would change a model's size
 * and the position of its zero.
 */

import { cross3, length3, subtract3 } from "../../geometry/primitives/vec3.js";
import { cornerAt } from "./edges.js";

/**
 * Removes the zero-area triangles that extend beyond the bounding box of the real ones. Those inside the box are kept,
 * because they may close a seam.
 */
export function removeStrayTriangles(triangles: Float64Array): Float64Array {
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound, bound]);
  const degenerate: number[] = [];
  for (let first = 0; first < triangles.length; first += 9) {
    const a = cornerAt(triangles, first / 3);
    const normal = cross3(
      subtract3(cornerAt(triangles, first / 3 + 1), a),
      subtract3(cornerAt(triangles, first / 3 + 2), a),
    );
    if (length3(normal) === 0) degenerate.push(first);
    else {
      for (let k = 0; k < 9; k++) {
        low[k % 3] = Math.min(low[k % 3], triangles[first + k]);
        high[k % 3] = Math.max(high[k % 3], triangles[first + k]);
      }
    }
  }
  const isStray = (first: number): boolean =>
    triangles.subarray(first, first + 9).some((value, k) => value < low[k % 3] || value > high[k % 3]);
  const strays = new Set(9 * degenerate.length < triangles.length ? degenerate.filter(isStray) : []);
  return strays.size > 0 ? triangles.filter((_, i) => !strays.has(i - (i % 9))) : triangles;
}
