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
const QUARTERINGS = 5;
/** In pitches: how much lower than the cells round it a cranny is, and by how much a place in it must beat another. */
const MIN_GAIN = 0.2;

/** The nodes to move, and where. `heights` are those of the nodes, and `heightAt` gives any other. */
export function findNarrowFeatures(
  mesh: Mesh,
  cutter: Cutter,
  lattice: SampleGrid,
  heights: Float64Array,
  heightAt: (p: Point) => number,
): Map<number, Point3> {
  const { columns, size, pitch } = lattice;
  // Each drops at the middle of a square about as low as the tool does anywhere in it.
  const undersizeCutters = Array.from(
    { length: QUARTERINGS + 1 },
    (_, k) => new DropCutter(mesh, narrowCutter(cutter, (Math.SQRT1_2 * pitch) / 2 ** k)),
  );
  const lowestIn = (middle: Point, k: number, known: Point3): Point3 => {
    const z = heightAt(middle);
    let best = z < known.z - MIN_GAIN * pitch ? point3(middle.x, middle.y, z) : known;
    if (k === QUARTERINGS) return best;
    const [dx, dy] = [lattice.width, lattice.height].map((side) => side / 2 ** (k + 2));
    for (const x of [middle.x - dx, middle.x + dx])
      for (const y of [middle.y - dy, middle.y + dy])
        if (best.z > -Infinity && !undersizeCutters[k + 1].hits(x, y, best.z - MIN_GAIN * pitch))
          best = lowestIn(point(x, y), k + 1, best);
    return best;
  };
  const cells = new Float32Array(size).fill(Infinity);
  lattice.forEachCell((cell) => {
    cells[cell] = Math.max(heights[cell], heights[cell + 1], heights[cell + columns], heights[cell + columns + 1]);
  });
  const moved = new Map<number, Point3>();
  for (let node = 0; node < size; node++) {
    let brim = Infinity;
    for (let row = -2; row < 2; row++)
      for (let column = -2; column < 2; column++) brim = Math.min(brim, cells[node + row * columns + column] ?? brim);
    brim -= MIN_GAIN * pitch;
    if (!Number.isFinite(brim + heights[node])) continue;
    const place = lattice.placeOf(node);
    if (undersizeCutters[0].hits(place.x, place.y, brim)) continue;
    const lowest = lowestIn(place, 0, point3(place.x, place.y, brim));
    if (lowest.z < brim) moved.set(node, lowest);
  }
  return moved;
}
