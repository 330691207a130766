/** Which cells of the stock a job means to keep. */

import { type Contour, flatten } from "../geometry/curves/curve.js";
import { point } from "../geometry/primitives/point.js";
import { definitionOf, isKind } from "../operations/registry.js";
import type { HeightMap } from "./height-map.js";
import type { ReferenceJob } from "./reference-job.js";

/** The polygon that is filled for a wall lies within this many millimetres of it. */
const WALL_TOLERANCE = 0.003;

/** The part is what the job's operations cut out as parts, or else all of the stock, less what they cut out as waste. */
export function partOf(map: HeightMap, { operations, walls }: ReferenceJob): Uint8Array {
  const freed = operations.map(({ op }) => {
    const definition = isKind(op) ? definitionOf(op) : undefined;
    return definition?.input === "sections" ? undefined : definition?.frees;
  });
  const isPart = new Uint8Array(map.heights.length).fill(Number(!freed.includes("part")));
  for (const kind of ["part", "waste"])
    for (const [i, frees] of freed.entries()) if (frees === kind) paint(isPart, map, walls[i], Number(kind === "part"));
  return isPart;
}

/** Fills what the loops enclose, row by row. */
function paint(
  cells: Uint8Array,
  { stock, cell, columns, rows }: HeightMap,
  loops: readonly Contour[],
  value: number,
): void {
  const crossings = Array.from({ length: rows }, (): number[] => []);
  for (const { curves } of loops) {
    const points = flatten(curves, WALL_TOLERANCE).map(({ x, y }) =>
      point((x - stock.box.minX) / cell - 0.5, (y - stock.box.minY) / cell - 0.5),
    );
    for (let k = 1; k < points.length; k++) {
      const [a, b] = [points[k - 1], points[k]];
      for (let row = Math.max(0, Math.ceil(Math.min(a.y, b.y))); row < Math.min(rows, Math.max(a.y, b.y)); row++) {
        crossings[row].push(Math.min(columns, Math.max(0, Math.ceil(a.x + ((row - a.y) / (b.y - a.y)) * (b.x - a.x)))));
      }
    }
  }
  for (const [row, stops] of crossings.entries()) {
    stops.sort((a, b) => a - b);
    for (let k = 1; k < stops.length; k += 2) cells.fill(value, row * columns + stops[k - 1], row * columns + stops[k]);
  }
}
