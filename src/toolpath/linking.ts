/** Joins an operation's cuts into one run of moves. The tool lifts between them; `motion/shortcuts.ts` may shorten that later. */
import type { Point } from "../geometry/primitives/point.js";
import { type Cut, endOf, type Move, vertical } from "./toolpath.js";
import type { Travel } from "./travel.js";

/** A descent slows to the plunge rate this many millimetres above the stock. */
const APPROACH_HEIGHT = 1;

export interface LinkSettings {
  readonly travel: Travel;
  /** Where the tool is, if that is known. */
  readonly from: Point | undefined;
  /** The height to which it rises after the last cut. */
  readonly endZ: number;
  /** The feed for lowering the tool through a space that has been cleared. */
  readonly lowerFeed: number;
  /** A laser has no Z. Its beam is off on links, and wherever the toolpath is not below Z0, as over a tab. A scan has its own powers. */
  readonly isLaser: boolean;
}

const isDark = ({ kind, z, role }: Move): boolean => kind !== "scan" && (z >= 0 || role === "link");

export function linkCuts(cuts: readonly Cut[], { travel, from, endZ, lowerFeed, isLaser }: LinkSettings): Move[] {
  const linked: Move[] = [];
  for (const [i, { start, moves, clearZ = 0 }] of cuts.entries()) {
    const rapids = travel.between(i > 0 ? endOf(cuts[i - 1]) : from, start, i > 0);
    linked.push(...rapids, { kind: "rapid", z: Math.min(rapids[0].z, APPROACH_HEIGHT), role: "link" });
    if (clearZ + APPROACH_HEIGHT < 0) linked.push({ ...vertical(clearZ + APPROACH_HEIGHT, "link"), feed: lowerFeed });
    for (const move of moves) linked.push(isLaser && isDark(move) ? { ...move, power: 0 } : move);
  }
  linked.push({ kind: "rapid", z: endZ, role: "link" });
  return linked;
}
