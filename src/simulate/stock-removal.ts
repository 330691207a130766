/** Takes a timeline's moves out of the stock. The viewer runs this too, to show the cut at any moment. */

import { heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { Stock } from "../setup/stock.js";
import type { WireSetup } from "../setup/wire-setup.js";
import { maxCutWidth } from "../tooling/cutter.js";
import type { Tool } from "../tooling/tool.js";
import type { Engagement, HeightMap } from "./height-map.js";
import { FROM_UNKNOWN_Z, LASER, lengthAt, NO_CUT, RAPID, SPINDLE_ON, type Timeline } from "./timeline.js";

/** A program's run, with all that is needed to cut it. */
export interface Scene {
  readonly timeline: Timeline;
  /** By the timeline's numbers. */
  readonly tools: readonly Tool[];
  readonly stock: Stock;
  /** A laser does all of the work, which decides how it is shown. What a move does is told by its own `BEAM` flag. */
  readonly isLaser: boolean;
  /** A hot wire does, and there is no stock to carve. */
  readonly wire?: WireSetup | undefined;
}

/** Millimetres: the mark that stands for a laser's burn. */
const BURN_DEPTH = 0.2;

/** The ends of the move to vertex `i`, if it goes below the top of the stock. */
export function cutSegmentAt(scene: TimelineAndTop, i: number): [Vec3, Vec3] | undefined {
  if (!reachesStock(scene, i)) return undefined;
  const { x, y, flags } = scene.timeline;
  const start = cutStartVertex(scene.timeline, i);
  const fromZ = flags[i] & LASER ? cutHeightAt(scene, i) : start === i ? scene.stock.top : scene.timeline.z[start];
  return [
    [x[start], y[start], fromZ],
    [x[i], y[i], cutHeightAt(scene, i)],
  ];
}

type TimelineAndTop = Pick<Scene, "timeline"> & { stock: Pick<Stock, "top"> };

/** Whether there is such a stroke. Passes over a whole program ask this, which makes no garbage. */
export function reachesStock({ timeline: { z, flags, asked }, stock }: TimelineAndTop, i: number): boolean {
  if (flags[i] & LASER) return (flags[i] & (SPINDLE_ON | RAPID)) === SPINDLE_ON && asked[i] > 0;
  return (
    !(flags[i] & NO_CUT) && Math.min(z[i], flags[i] & FROM_UNKNOWN_Z ? Infinity : z[i - 1]) < Math.fround(stock.top)
  );
}

/** The vertex over which it starts. A tool from an unknown height is taken to come straight down. */
export const cutStartVertex = ({ flags }: Timeline, i: number): number =>
  (flags[i] & (LASER | FROM_UNKNOWN_Z)) === FROM_UNKNOWN_Z ? i : i - 1;

const cutHeightAt = ({ timeline, stock }: TimelineAndTop, i: number): number =>
  timeline.flags[i] & LASER ? stock.top - BURN_DEPTH : timeline.z[i];

/** The height of the deepest cut, the numbers of the tools that cut, and whether a laser burns anything. */
export function summariseCuts(scene: Scene): { minZ: number; usedTools: Set<number>; burns: boolean } {
  const usedTools = new Set<number>();
  let minZ = scene.stock.top;
  let burns = false;
  for (let i = 1; i < scene.timeline.x.length; i++) {
    if (!reachesStock(scene, i)) continue;
    if (scene.timeline.flags[i] & LASER) burns = true;
    else usedTools.add(scene.timeline.tool[i]);
    minZ = Math.min(minZ, cutHeightAt(scene, i));
  }
  return { minZ, usedTools, burns };
}

/** Millimetres of stock shown under the deepest cut, when its thickness is not known. */
const DEFAULT_FLOOR_THICKNESS = 3;

/** The height at which to draw the stock's underside. */
export function bedHeightOf(scene: Scene): number {
  const { top, thickness } = scene.stock;
  return thickness ? top - thickness : summariseCuts(scene).minZ - DEFAULT_FLOOR_THICKNESS;
}

/** In cells: a narrower tool is widened to this, or its track would fall between their centres. */
const MIN_TOOL_CELLS = 1.5;

export function resizeTool(tool: Tool, growth: number, { cell }: HeightMap): Tool {
  const diameter = Math.max(tool.diameter + growth, MIN_TOOL_CELLS * cell);
  return diameter === tool.diameter ? tool : { ...tool, diameter };
}

/** Cuts the move to vertex `i`, or as much of it as leads to `upTo`, and marks the cells with `i`. */
export function sweepMove(scene: Scene, map: HeightMap, i: number, upTo?: Vec3): Engagement | undefined {
  const segment = cutSegmentAt(scene, i);
  if (!segment) return undefined;
  const [from, to] = segment;
  if (upTo && scene.timeline.flags[i] & FROM_UNKNOWN_Z && upTo[2] !== to[2]) return undefined;
  const end: Vec3 = upTo ? [upTo[0], upTo[1], scene.timeline.flags[i] & LASER ? to[2] : upTo[2]] : to;
  return map.sweep(resizeTool(scene.tools[scene.timeline.tool[i]], 0, map), from, end, i);
}

/** Millimetres. No finer cell shows anything that a hobby machine can hold. */
const MIN_CELL_SIZE = 0.02;

/** In cells: however narrow a stroke is, each row that it crosses takes as long as a stroke of this width would. */
const ROW_COST = 8;

/** The square millimetres that the tool passes over, and the millimetres that it goes in Y, over all its strokes. */
function measureSweep(scene: Scene): { sweptArea: number; travelY: number } {
  const { timeline, tools, stock } = scene;
  const area = widthOf(stock.box) * heightOf(stock.box);
  let [sweptArea, travelY] = [0, 0];
  for (let i = 1; i < timeline.x.length; i++) {
    if (!reachesStock(scene, i)) continue;
    const width = maxCutWidth(
      tools[timeline.tool[i]],
      stock.top - Math.min(cutHeightAt(scene, i - 1), cutHeightAt(scene, i)),
    );
    sweptArea += Math.min(area, width * (width + lengthAt(timeline, i)));
    travelY += Math.min(heightOf(stock.box), Math.abs(timeline.y[i] - timeline.y[i - 1]));
  }
  return { sweptArea, travelY };
}

/** About how many cells carving visits, if each has this side. */
export function estimateCellVisits(scene: Scene, cell: number): number {
  const { sweptArea, travelY } = measureSweep(scene);
  return sweptArea / cell ** 2 + (ROW_COST * travelY) / cell;
}

/** The finest cell with which the map has at most `cells`, and carving it visits about `visits` of them in all. */
export function chooseCellSize(scene: Scene, maxCells: number, maxVisits: number): number {
  const [width, height] = sizeOf(scene.stock.box);
  const { sweptArea, travelY } = measureSweep(scene);
  const forSize = Math.max(Math.sqrt((width * height) / maxCells), Math.max(width, height) / MAX_CELLS_PER_SIDE);
  const forTime = Math.max(Math.sqrt(sweptArea / maxVisits), (ROW_COST * travelY) / maxVisits);
  return Number(Math.max(MIN_CELL_SIZE, forSize, forTime).toPrecision(2));
}

/** Cells. Graphics cards take textures of at least 4096. */
const MAX_CELLS_PER_SIDE = 3800;
