/** Takes a timeline's moves out of the stock. The viewer runs this too, to show the cut at any moment. */

import { heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { Stock } from "../setup/stock.js";
import type { WireSetup } from "../setup/wire-setup.js";
import { maxCutWidth } from "../tooling/cutter.js";
import type { Tool } from "../tooling/tool.js";
import type { Engagement, HeightMap } from "./height-map.js";
import { BEAM, BLIND, FROM_ALOFT, lengthAt, RAPID, SPINNING, type Timeline } from "./timeline.js";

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
export function strokeAt(scene: OverStock, i: number): [Vec3, Vec3] | undefined {
  if (!isStroke(scene, i)) return undefined;
  const { x, y, flags } = scene.timeline;
  const start = startOfStroke(scene.timeline, i);
  const fromZ = flags[i] & BEAM ? depthAt(scene, i) : start === i ? scene.stock.top : scene.timeline.z[start];
  return [
    [x[start], y[start], fromZ],
    [x[i], y[i], depthAt(scene, i)],
  ];
}

type OverStock = Pick<Scene, "timeline"> & { stock: Pick<Stock, "top"> };

/** Whether there is such a stroke. Passes over a whole program ask this, which makes no garbage. */
export function isStroke({ timeline: { z, flags, asked }, stock }: OverStock, i: number): boolean {
  if (flags[i] & BEAM) return (flags[i] & (SPINNING | RAPID)) === SPINNING && asked[i] > 0;
  return !(flags[i] & BLIND) && Math.min(z[i], flags[i] & FROM_ALOFT ? Infinity : z[i - 1]) < Math.fround(stock.top);
}

/** The vertex over which it starts. A tool from an unknown height is taken to come straight down. */
export const startOfStroke = ({ flags }: Timeline, i: number): number =>
  (flags[i] & (BEAM | FROM_ALOFT)) === FROM_ALOFT ? i : i - 1;

const depthAt = ({ timeline, stock }: OverStock, i: number): number =>
  timeline.flags[i] & BEAM ? stock.top - BURN_DEPTH : timeline.z[i];

/** The height of the deepest cut, the numbers of the tools that cut, and whether a laser burns anything. */
export function cutsOf(scene: Scene): { lowest: number; used: Set<number>; burns: boolean } {
  const used = new Set<number>();
  let lowest = scene.stock.top;
  let burns = false;
  for (let i = 1; i < scene.timeline.x.length; i++) {
    if (!isStroke(scene, i)) continue;
    if (scene.timeline.flags[i] & BEAM) burns = true;
    else used.add(scene.timeline.tool[i]);
    lowest = Math.min(lowest, depthAt(scene, i));
  }
  return { lowest, used, burns };
}

/** Millimetres of stock shown under the deepest cut, when its thickness is not known. */
const UNDER_DEEPEST = 3;

/** The height at which to draw the stock's underside. */
export function bedOf(scene: Scene): number {
  const { top, thickness } = scene.stock;
  return thickness ? top - thickness : cutsOf(scene).lowest - UNDER_DEEPEST;
}

/** In cells: a narrower tool is widened to this, or its track would fall between their centres. */
const NARROWEST = 1.5;

export function widened(tool: Tool, by: number, { cell }: HeightMap): Tool {
  const diameter = Math.max(tool.diameter + by, NARROWEST * cell);
  return diameter === tool.diameter ? tool : { ...tool, diameter };
}

/** Cuts the move to vertex `i`, or as much of it as leads to `upTo`, and marks the cells with `i`. */
export function carveMove(scene: Scene, map: HeightMap, i: number, upTo?: Vec3): Engagement | undefined {
  const stroke = strokeAt(scene, i);
  if (!stroke) return undefined;
  const [from, to] = stroke;
  if (upTo && scene.timeline.flags[i] & FROM_ALOFT && upTo[2] !== to[2]) return undefined;
  const end: Vec3 = upTo ? [upTo[0], upTo[1], scene.timeline.flags[i] & BEAM ? to[2] : upTo[2]] : to;
  return map.sweep(widened(scene.tools[scene.timeline.tool[i]], 0, map), from, end, i);
}

/** Millimetres. No finer cell shows anything that a hobby machine can hold. */
const FINEST_CELL = 0.02;

/** In cells: however narrow a stroke is, each row that it crosses takes as long as a stroke of this width would. */
const ROW_COST = 8;

/** The square millimetres that the tool passes over, and the millimetres that it goes in Y, over all its strokes. */
function sweepOf(scene: Scene): { swept: number; length: number } {
  const { timeline, tools, stock } = scene;
  const area = widthOf(stock.box) * heightOf(stock.box);
  let [swept, length] = [0, 0];
  for (let i = 1; i < timeline.x.length; i++) {
    if (!isStroke(scene, i)) continue;
    const width = maxCutWidth(tools[timeline.tool[i]], stock.top - Math.min(depthAt(scene, i - 1), depthAt(scene, i)));
    swept += Math.min(area, width * (width + lengthAt(timeline, i)));
    length += Math.min(heightOf(stock.box), Math.abs(timeline.y[i] - timeline.y[i - 1]));
  }
  return { swept, length };
}

/** About how many cells carving visits, if each has this side. */
export function visitsFor(scene: Scene, cell: number): number {
  const { swept, length } = sweepOf(scene);
  return swept / cell ** 2 + (ROW_COST * length) / cell;
}

/** The finest cell with which the map has at most `cells`, and carving it visits about `visits` of them in all. */
export function cellFor(scene: Scene, cells: number, visits: number): number {
  const [width, height] = sizeOf(scene.stock.box);
  const { swept, length } = sweepOf(scene);
  const forSize = Math.max(Math.sqrt((width * height) / cells), Math.max(width, height) / LONGEST_SIDE);
  const forTime = Math.max(Math.sqrt(swept / visits), (ROW_COST * length) / visits);
  return Number(Math.max(FINEST_CELL, forSize, forTime).toPrecision(2));
}

/** Cells. Graphics cards take textures of at least 4096. */
const LONGEST_SIDE = 3800;
