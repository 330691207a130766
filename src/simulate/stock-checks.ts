/** Cuts the stock move by move, and watches for moves that the cutter would not survive. */

import { formatNumber } from "../core/format.js";
import type { Progress } from "../core/progress.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import { BREAKTHROUGH, maxBreakthrough } from "../tooling/cutter.js";
import { carveMove, type Scene, strokeAt, widened } from "./carving.js";
import type { HeightMap } from "./height-map.js";
import type { Departure } from "./playback.js";
import type { Problem, Problems } from "./problems.js";
import { BEAM, RAPID, SPINNING } from "./timeline.js";

/** Millimetres by which a tool may brush the stock, as when it goes back along its own cut. */
export const GRAZE = 0.03;

const MOVES_BETWEEN_REPORTS = 2000;

const isRetract = ([from, to]: [Vec3, Vec3]): boolean => to[2] >= from[2] && to[0] === from[0] && to[1] === from[1];

function isSuspect(scene: Scene, i: number, stroke: [Vec3, Vec3]): boolean {
  return (scene.timeline.flags[i] & (RAPID | SPINNING)) !== SPINNING && !isRetract(stroke);
}

function depthOf({ stock }: Scene, [from, to]: [Vec3, Vec3]): number {
  return stock.top - Math.min(from[2], to[2]);
}

/** False if no move could be at fault, so that the stock need not be cut to find out. */
export function needsStock(scene: Scene, departures: readonly Departure[]): boolean {
  const { timeline, tools, stock } = scene;
  if (departures.some(({ at }) => at[2] < stock.top - GRAZE)) return true;
  for (let i = 1; i < timeline.x.length; i++) {
    if (timeline.flags[i] & BEAM) continue;
    const stroke = strokeAt(scene, i);
    const limit = Math.min(
      tools[timeline.tool[i]].fluteLength ?? Infinity,
      (stock.thickness ?? Infinity) + BREAKTHROUGH,
    );
    if (stroke && (isSuspect(scene, i, stroke) || depthOf(scene, stroke) > limit)) return true;
  }
  return false;
}

/**
 * The way to a machine position could lie in any direction, so no cut that is already there makes it safe:
 * it is at fault if any stock at all stands above the tip. From beside the stock it may well lead away.
 */
function checkDeparture({ stock, tools }: Scene, map: HeightMap, departure: Departure, problems: Problems): void {
  const { line, flags, tool, at } = departure;
  const [x, y, z] = at;
  if (z >= stock.top - GRAZE || !map.heights.some((height) => height > z + GRAZE)) return;
  const { minX, minY, maxX, maxY } = stock.box;
  const isOver =
    Math.hypot(Math.max(minX - x, 0, x - maxX), Math.max(minY - y, 0, y - maxY)) < tools[tool].diameter / 2;
  const where = `sideways for a machine position, ${formatNumber(stock.top - z, 2)} mm below the top of the stock`;
  if (!isOver || (flags & (RAPID | SPINNING)) === SPINNING) {
    const message = `the tool leaves ${where}; what it meets on the way is not simulated`;
    problems.add({ line, kind: "not-simulated", dangerous: false, message, at });
  } else if (flags & RAPID) {
    problems.add({ line, kind: "rapid-in-stock", dangerous: true, message: `a rapid move leaves ${where}`, at });
  } else {
    const message = `with the spindle off, the tool is driven ${where}`;
    problems.add({ line, kind: "spindle-off", dangerous: true, message, at });
  }
}

export function carveAndCheck(
  scene: Scene,
  departures: readonly Departure[],
  map: HeightMap,
  problems?: Problems,
  progress?: Progress,
): void {
  const { timeline, tools, stock } = scene;
  /** A fault that goes on from move to move is reported once, until the tool comes out of the stock or the spindle starts. */
  const ongoing = new Set<string>();
  let [departed, lastRapidFault] = [0, 0];
  const departBefore = (line: number): void => {
    for (; problems && departed < departures.length && departures[departed].line < line; departed++) {
      // G28 and G30 may have been reported already, on the way to their intermediate point.
      if (departures[departed].line !== lastRapidFault) checkDeparture(scene, map, departures[departed], problems);
    }
  };
  for (let i = 1; i < timeline.x.length; i++) {
    departBefore(timeline.line[i]);
    if (i % MOVES_BETWEEN_REPORTS === 0) progress?.("Cutting the stock", i / timeline.x.length);
    const stroke = strokeAt(scene, i);
    if (!stroke || !problems || timeline.flags[i] & BEAM) {
      for (const key of ongoing)
        if (timeline.flags[i] & SPINNING || !key.startsWith("spindle-off")) ongoing.delete(key);
      carveMove(scene, map, i);
      continue;
    }
    const [from, to] = stroke;
    const tool = tools[timeline.tool[i]];
    const report = (kind: Problem["kind"], dangerous: boolean, cell: number, message: string): void => {
      const key = `${kind} ${dangerous} ${kind === "rapid-in-stock" ? timeline.line[i] : ""}`;
      const { x, y } = map.centreOf(cell);
      if (!ongoing.has(key))
        problems.add({ line: timeline.line[i], kind, dangerous, message, at: [x, y, Math.min(from[2], to[2])] });
      ongoing.add(key);
      if (kind === "rapid-in-stock") lastRapidFault = timeline.line[i];
    };
    if (isSuspect(scene, i, stroke)) {
      const { depth, cell } = map.sweep(widened(tool, -2 * GRAZE, map), from, to);
      const isRapid = (timeline.flags[i] & RAPID) !== 0;
      const what = isRapid ? "a rapid move runs" : "with the spindle off, the tool is driven";
      if (depth > GRAZE)
        report(
          isRapid ? "rapid-in-stock" : "spindle-off",
          true,
          cell,
          `${what} ${formatNumber(depth, 2)} mm deep into the stock`,
        );
    }
    const bite = carveMove(scene, map, i);
    if (!bite || bite.depth <= GRAZE) continue;
    const depth = depthOf(scene, stroke);
    const flutes = tool.fluteLength ?? Infinity;
    const { reach } = bite;
    if (reach > flutes + GRAZE)
      report(
        "flutes",
        true,
        bite.cell,
        `the cut is ${formatNumber(reach, 2)} mm deep, and the flutes are ${formatNumber(flutes)} mm long`,
      );
    else if (depth > flutes + GRAZE) {
      report(
        "flutes",
        false,
        bite.cell,
        `the tool is ${formatNumber(depth, 2)} mm down and its flutes are ${formatNumber(flutes)} mm long, so its shank may rub the wall`,
      );
    }
    const below = depth - (stock.thickness ?? Infinity);
    if (below > maxBreakthrough(tool, from[0] === to[0] && from[1] === to[1]))
      report("too-deep", true, bite.cell, `the cut goes ${formatNumber(below, 2)} mm into the bed below the stock`);
  }
  departBefore(Infinity);
}
