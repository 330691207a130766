/**
 * Removes the material that a timeline's moves cut, and chooses how fine the height map can be. The viewer runs this
 * code too, to show the stock at any time in the run.
 */

import { heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { Stock } from "../setup/stock.js";
import type { WireSetup } from "../setup/wire-setup.js";
import { maxCutWidth } from "../tooling/cutter.js";
import type { Tool } from "../tooling/tool.js";
import type { Engagement, HeightMap } from "./height-map.js";
import { FROM_UNKNOWN_Z, LASER, lengthAt, NO_CUT, RAPID, SPINDLE_ON, type Timeline } from "./timeline.js";

/** A program's timeline, with everything that is needed to cut the stock along it. */
export interface Scene {
  readonly timeline: Timeline;
  /** The tools, indexed by the values in `timeline.tool`. */
  readonly tools: readonly Tool[];
  readonly stock: Stock;
  /** True if a laser does all the work. This decides only how the run is shown; each move has its own `LASER` flag. */
  readonly isLaser: boolean;
  /** Present if the machine is a hot-wire cutter. There is then no height map to cut. */
  readonly wire?: WireSetup | undefined;
  /** The run that cut the other side before the stock was turned over. The stock then has a `flip` and a thickness. */
  readonly firstSide?: Scene | undefined;
}

/** The depth, in millimetres, of the groove that represents a laser's burn. */
const BURN_DEPTH = 0.2;

/** Returns the two ends of the move to vertex `i`, or undefined if the move does not reach the stock. */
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

/**
 * Whether the move to vertex `i` goes below the top of the stock, or burns it. Loops over a whole program call this
 * instead of `cutSegmentAt`, because it allocates nothing.
 */
export function reachesStock({ timeline: { z, flags, asked }, stock }: TimelineAndTop, i: number): boolean {
  if (flags[i] & LASER) return (flags[i] & (SPINDLE_ON | RAPID)) === SPINDLE_ON && asked[i] > 0;
  return (
    !(flags[i] & NO_CUT) && Math.min(z[i], flags[i] & FROM_UNKNOWN_Z ? Infinity : z[i - 1]) < Math.fround(stock.top)
  );
}

/**
 * Returns the vertex whose X and Y are the start of the cut that ends at vertex `i`. A tool that comes from an unknown
 * height is assumed to come straight down.
 */
export const cutStartVertex = ({ flags }: Timeline, i: number): number =>
  (flags[i] & (LASER | FROM_UNKNOWN_Z)) === FROM_UNKNOWN_Z ? i : i - 1;

const cutHeightAt = ({ timeline, stock }: TimelineAndTop, i: number): number =>
  timeline.flags[i] & LASER ? stock.top - BURN_DEPTH : timeline.z[i];

/** Returns the Z of the deepest cut, the indices of the tools that cut, and whether a laser burns anything. */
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

/** If the stock's thickness is unknown, this many millimetres of it are shown under the deepest cut. */
const DEFAULT_FLOOR_THICKNESS = 3;

/** Returns the Z at which to draw the stock's underside. */
export function bedHeightOf(scene: Scene): number {
  const { top, thickness } = scene.stock;
  return thickness ? top - thickness : summariseCuts(scene).minZ - DEFAULT_FLOOR_THICKNESS;
}

/** A narrower tool is widened to this many cells, or its cut could pass between the cells' centres. */
const MIN_TOOL_CELLS = 1.5;

/** Adds `growth` millimetres to the tool's diameter, but keeps the tool wide enough to show on the map. */
export function resizeTool(tool: Tool, growth: number, { cell }: HeightMap): Tool {
  const diameter = Math.max(tool.diameter + growth, MIN_TOOL_CELLS * cell);
  return diameter === tool.diameter ? tool : { ...tool, diameter };
}

/** Cuts the move to vertex `i`, or only its part as far as `upTo`, and marks the cells that it lowers with `i`. */
export function sweepMove(scene: Scene, map: HeightMap, i: number, upTo?: Vec3): Engagement | undefined {
  const segment = cutSegmentAt(scene, i);
  if (!segment) return undefined;
  const [from, to] = segment;
  if (upTo && scene.timeline.flags[i] & FROM_UNKNOWN_Z && upTo[2] !== to[2]) return undefined;
  const end: Vec3 = upTo ? [upTo[0], upTo[1], scene.timeline.flags[i] & LASER ? to[2] : upTo[2]] : to;
  return map.sweep(resizeTool(scene.tools[scene.timeline.tool[i]], 0, map), from, end, i);
}

/** Cuts a whole program, without checking it. */
export function sweepAll(scene: Scene, map: HeightMap): HeightMap {
  for (let i = 1; i < scene.timeline.x.length; i++) sweepMove(scene, map, i);
  return map;
}

/** The smallest default cell, in millimetres. A hobby machine is not accurate enough for a finer one to show more. */
const MIN_CELL_SIZE = 0.02;

/** Each row that a move crosses takes as long as visiting this many cells, however narrow the tool is. */
const ROW_COST = 8;

/** Sums, over all cutting moves, the area swept in square millimetres and the travel along Y in millimetres. */
function measureSweep(scene: Scene): { sweptArea: number; travelY: number } {
  const { timeline, tools, stock } = scene;
  const area = widthOf(stock.box) * heightOf(stock.box);
  let [sweptArea, travelY] = [0, 0];
  for (let i = 1; i < timeline.x.length; i++) {
    if (!reachesStock(scene, i)) continue;
    const tool = tools[timeline.tool[i]];
    const depth = stock.top - Math.min(cutHeightAt(scene, i - 1), cutHeightAt(scene, i));
    // A collet nut that is below the top of the stock is swept too, to see whether it touches.
    const width = Math.max(maxCutWidth(tool, depth), depth > (tool.length ?? Infinity) ? (tool.collet ?? 0) : 0);
    sweptArea += Math.min(area, width * (width + lengthAt(timeline, i)));
    travelY += Math.min(heightOf(stock.box), Math.abs(timeline.y[i] - timeline.y[i - 1]));
  }
  return { sweptArea, travelY };
}

/** Estimates how many cells are visited in cutting the whole program, if each cell is `cell` millimetres wide. */
export function estimateCellVisits(scene: Scene, cell: number): number {
  const { sweptArea, travelY } = measureSweep(scene);
  return sweptArea / cell ** 2 + (ROW_COST * travelY) / cell;
}

/**
 * Returns about the smallest cell size, in millimetres, for which the map has at most `maxCells` cells and cutting the
 * program makes at most `maxVisits` visits to them.
 */
export function chooseCellSize(scene: Scene, maxCells: number, maxVisits: number): number {
  const [width, height] = sizeOf(scene.stock.box);
  const { sweptArea, travelY } = measureSweep(scene);
  const forSize = Math.max(Math.sqrt((width * height) / maxCells), Math.max(width, height) / MAX_CELLS_PER_SIDE);
  const forTime = Math.max(Math.sqrt(sweptArea / maxVisits), (ROW_COST * travelY) / maxVisits);
  return Number(Math.max(MIN_CELL_SIZE, forSize, forTime).toPrecision(2));
}

/** The viewer uses the map as a texture, and graphics cards accept textures at least 4096 pixels wide. */
export const MAX_CELLS_PER_SIDE = 3800;
