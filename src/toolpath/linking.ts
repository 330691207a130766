/** Joins an operation's cuts into one run of moves. This is the only place that decides how the tool travels between cuts. */
import { type Cut, type Move, vertical } from "./toolpath.js";

/** A descent slows to the plunge rate this many millimetres above the stock. */
const APPROACH_HEIGHT = 1;

export interface LinkSettings {
  readonly safeZ: number;
  /** The feed for lowering the tool through a space that has been cleared. */
  readonly lowerFeed: number;
  /** A laser has no Z. Its beam is off wherever the toolpath is not below Z0, as over a tab. */
  readonly isLaser: boolean;
}

/** The result starts and ends at the safe height, and all travel is at that height. */
export function linkCuts(cuts: readonly Cut[], { safeZ, lowerFeed, isLaser }: LinkSettings): Move[] {
  const linked: Move[] = [];
  for (const { start, moves, clearZ = 0 } of cuts) {
    linked.push(
      { kind: "rapid", to: start, z: safeZ, role: "link" },
      { kind: "rapid", z: Math.min(safeZ, APPROACH_HEIGHT), role: "link" },
    );
    if (clearZ + APPROACH_HEIGHT < 0) linked.push({ ...vertical(clearZ + APPROACH_HEIGHT, "link"), feed: lowerFeed });
    for (const move of moves) linked.push(isLaser && move.z >= 0 ? { ...move, power: 0 } : move);
    linked.push({ kind: "rapid", z: safeZ, role: "link" });
  }
  return linked;
}
