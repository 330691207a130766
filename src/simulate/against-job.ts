/** Compares the stock that a program leaves with what a job asks for, to find gouges and leftover stock. */

import { minBy } from "../core/collections.js";
import { formatArea, formatLength } from "../core/format.js";
import { distanceToChord, point } from "../geometry/primitives/point.js";
import { cutterFor } from "../tooling/cutter.js";
import { HeightMap } from "./height-map.js";
import { partOf } from "./part-mask.js";
import type { ProblemList } from "./problems.js";
import type { ReferenceJob } from "./reference-job.js";
import { CONTACT_TOLERANCE } from "./stock-checks.js";
import { type Scene, sweepAll } from "./stock-removal.js";
import { RAPID, type Timeline } from "./timeline.js";

/**
 * `jobScene` is the run of the job's own, verified program. It is cut twice: with slightly oversize tools, which gives
 * all the stock that may be removed, and with slightly undersize tools, which gives the stock that must be removed.
 * Waste may be cut down to the job's full depth. Depths count from the stock's top, wherever each program has Z0.
 * Nothing below `underside` counts, since the first side has removed it.
 */
export function checkAgainstJob(
  scene: Scene,
  map: HeightMap,
  underside: Float32Array | undefined,
  jobScene: Scene,
  job: ReferenceJob,
  problems: ProblemList,
): void {
  const margin = CONTACT_TOLERANCE + 2 * job.tolerance;
  const aboveUnderside = ({ heights }: HeightMap): Float32Array =>
    underside ? heights.map((height, i) => Math.max(height, underside[i])) : heights;
  const rise = jobScene.timeline === scene.timeline ? 0 : map.stock.top - jobScene.stock.top;
  const jobTimeline = rise ? { ...jobScene.timeline, z: jobScene.timeline.z.map((z) => z + rise) } : jobScene.timeline;
  const [oversizeHeights, undersizeHeights] = [margin, -margin].map((growth) => {
    const tools = jobScene.tools.map((tool) => ({ ...tool, diameter: tool.diameter + 2 * growth }));
    const resized = { ...jobScene, timeline: jobTimeline, tools, stock: map.stock };
    return aboveUnderside(sweepAll(resized, new HeightMap(map.stock, map.cell)));
  });
  const isPart = partOf(map, job);
  const floorZ = map.stock.top - Math.max(...job.operations.map(({ depth }) => depth));
  // On the sloping side of a V-bit or a ball, a sideways error shows as a larger error in height.
  const heightTolerance =
    margin *
    Math.max(
      1,
      ...jobScene.tools.map((tool) => (tool.shape === "v" ? cutterFor(tool).slope : tool.shape === "flat" ? 1 : 4)),
    );
  const heights = aboveUnderside(map);
  const { timeline } = scene;

  for (const { cell, amount, area } of findPatches(
    map,
    (i) => (isPart[i] ? oversizeHeights[i] : Math.min(floorZ, oversizeHeights[i])) - heights[i],
    heightTolerance,
  )) {
    const { x, y } = map.centreOf(cell);
    const what = isPart[cell] ? "into the part" : "below the job's depth";
    const message = `the tool cuts up to ${formatLength(amount, 2)} ${what}, over an area of ${formatArea(area, 2)}`;
    problems.add({
      line: timeline.line[map.marks?.[cell] ?? 0],
      kind: "gouge",
      message,
      at: [x, y, heights[cell]],
      dangerous: true,
    });
  }
  for (const { cell, amount, area } of findPatches(map, (i) => heights[i] - undersizeHeights[i], heightTolerance)) {
    const { x, y } = map.centreOf(cell);
    const message = `the program leaves up to ${formatLength(amount, 2)} of stock that the job removes, over an area of ${formatArea(area, 2)}`;
    problems.add({
      line: nearestLine(timeline, x, y),
      kind: "leftover",
      message,
      at: [x, y, heights[cell]],
      dangerous: false,
    });
  }
}

/** Reports the places that the job's own tool was too big for. */
export function reportUnreached({ timeline, stock }: Scene, job: ReferenceJob, problems: ProblemList): void {
  for (const { kind, at } of job.operations.flatMap(({ unreached }) => unreached)) {
    if (kind === "corner") continue;
    const message = `the job's tool is too big for ${kind === "outline" ? "a hole or slot" : "a narrow place"} here, so stock is left`;
    problems.add({
      line: nearestLine(timeline, at.x, at.y),
      kind: "leftover",
      message,
      at: [at.x, at.y, stock.top],
      dangerous: false,
    });
  }
}

interface Patch {
  /** The index of the cell with the largest excess. */
  cell: number;
  /** The excess in that cell, in millimetres. */
  amount: number;
  /** The area of the patch, in square millimetres. */
  area: number;
}

/** Returns the connected patches of cells whose excess is over `limit`, largest area first. */
function findPatches(
  { heights, columns, cell: cellSize }: HeightMap,
  excess: (cell: number) => number,
  limit: number,
): Patch[] {
  const isPending = new Uint8Array(heights.length).map((_, i) => Number(excess(i) > limit));
  const patches: Patch[] = [];
  for (let seed = isPending.indexOf(1); seed >= 0; seed = isPending.indexOf(1, seed)) {
    const patch = { cell: seed, amount: 0, area: 0 };
    const stack = [seed];
    isPending[seed] = 0;
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      patch.area += cellSize * cellSize;
      if (excess(cell) > patch.amount) [patch.cell, patch.amount] = [cell, excess(cell)];
      for (let next = cell - columns; next <= cell + columns; next += columns) {
        for (let i = next - Number(cell % columns > 0); i <= next + Number(cell % columns < columns - 1); i++) {
          if (isPending[i] === 1) stack.push(i);
          isPending[i] = 0;
        }
      }
    }
    patches.push(patch);
  }
  return patches.sort((a, b) => b.area - a.area).slice(0, MAX_PATCHES);
}

const MAX_PATCHES = 100;

/** Returns the line number of the feed move that passes nearest to a point, seen from above. */
function nearestLine({ x, y, line, flags }: Timeline, px: number, py: number): number {
  const distanceToMove = (i: number): number =>
    i === 0 || flags[i] & RAPID
      ? Infinity
      : distanceToChord(point(px, py), point(x[i - 1], y[i - 1]), point(x[i], y[i]));
  return Math.max(1, line[minBy([...line.keys()], distanceToMove)]);
}
