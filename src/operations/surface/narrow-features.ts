/**
 * A bore or a slot in which a tool has little play can lie between the nodes of a lattice. A narrower tool finds it:
 * that drops lower than any whole cell nearby. Each node there is then moved to the lowest place in its own square.
 */
import { type Point, point } from "../../geometry/primitives/point.js";
import { type Point3, point3 } from "../../geometry/primitives/point3.js";
import { DropCutter } from "../../surface/mesh/drop-cutter.js";
import type { Mesh } from "../../surface/mesh/mesh.js";
import { type Cutter, narrowCutter } from "../../tooling/cutter.js";
import type { SampleGrid } from "./sample-grid.js";

/** How often a node's square is quartered. The least play that is found is a pitch, halved as often. */
const MAX_SUBDIVISIONS = 5;
/** In pitches: how much lower than the cells round it a cranny is, and by how much a place in it must beat another. */
const MIN_DEPTH_RATIO = 0.2;

/** The nodes to move, and where. `heights` are those of the nodes, and `heightAt` gives any other. */
export function findNarrowFeatures(
  mesh: Mesh,
  cutter: Cutter,
  grid: SampleGrid,
  heights: Float64Array,
  heightAt: (p: Point) => number,
): Map<number, Point3> {
  const { columns, size, pitch } = grid;
  // Each drops at the middle of a square about as low as the tool does anywhere in it.
  const undersizeCutters = Array.from(
    { length: MAX_SUBDIVISIONS + 1 },
    (_, k) => new DropCutter(mesh, narrowCutter(cutter, (Math.SQRT1_2 * pitch) / 2 ** k)),
  );
  const lowestIn = (middle: Point, k: number, known: Point3): Point3 => {
    const z = heightAt(middle);
    let best = z < known.z - MIN_DEPTH_RATIO * pitch ? point3(middle.x, middle.y, z) : known;
    if (k === MAX_SUBDIVISIONS) return best;
    const [dx, dy] = [grid.cellWidth, grid.cellHeight].map((side) => side / 2 ** (k + 2));
    for (const x of [middle.x - dx, middle.x + dx])
      for (const y of [middle.y - dy, middle.y + dy])
        if (best.z > -Infinity && !undersizeCutters[k + 1].hits(x, y, best.z - MIN_DEPTH_RATIO * pitch))
          best = lowestIn(point(x, y), k + 1, best);
    return best;
  };
  const cellTops = new Float32Array(size).fill(Infinity);
  grid.forEachCell((cell) => {
    cellTops[cell] = Math.max(heights[cell], heights[cell + 1], heights[cell + columns], heights[cell + columns + 1]);
  });
  const moved = new Map<number, Point3>();
  for (let node = 0; node < size; node++) {
    let threshold = Infinity;
    for (let row = -2; row < 2; row++)
      for (let column = -2; column < 2; column++)
        threshold = Math.min(threshold, cellTops[node + row * columns + column] ?? threshold);
    threshold -= MIN_DEPTH_RATIO * pitch;
    if (!Number.isFinite(threshold + heights[node])) continue;
    const position = grid.placeOf(node);
    if (undersizeCutters[0].hits(position.x, position.y, threshold)) continue;
    const lowest = lowestIn(position, 0, point3(position.x, position.y, threshold));
    if (lowest.z < threshold) moved.set(node, lowest);
  }
  return moved;
}
