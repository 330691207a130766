/**
 * Describes how other controllers differ from Grbl 1.1. Their figures come from their source code, and are untested.
 */

import type { Machine } from "../tooling/machine.js";

export interface Dialect {
  readonly title: string;
  /** The letters of the controller's three or four axes. */
  readonly axes: string;
  /** The maximum number of characters in a line, not counting spaces and comments. */
  readonly longestLine: number;
  /** The sizes of the receive buffer and the planner, used if the controller does not report its own. */
  readonly receiveBytes: number;
  readonly plannerMoves: number;
  /**
   * The number of short moves it can process each second. The 32-bit boards are assumed to keep up with any connection.
   */
  readonly lineRate: number;
  /** True if it supports `$J=` jogging and overrides. */
  readonly canJog: boolean;
  /** Matches the words that it accepts but Grbl does not, and that the interpreter can safely ignore. */
  readonly harmless?: RegExp;
  /** Matches the lines that it accepts but Grbl does not, and that the interpreter cannot follow. */
  readonly beyond?: RegExp;
}

const GRBL: Dialect = {
  title: "Grbl",
  axes: "XYZ",
  longestLine: 79,
  receiveBytes: 128,
  plannerMoves: 15,
  lineRate: 545,
  canJog: true,
};

export const DIALECTS = {
  grbl: GRBL,
  "grbl-0.9": { ...GRBL, receiveBytes: 127, plannerMoves: 17, canJog: false },
  grblhal: {
    ...GRBL,
    title: "grblHAL",
    longestLine: 255,
    plannerMoves: 100,
    lineRate: 1e4,
    beyond: /G0?(5|73|8[1-3]|9[89])(?!\d)|[ABCQUVW]/,
    harmless: /M0?[67](?!\d)/g,
  },
  fluidnc: {
    ...GRBL,
    title: "FluidNC",
    longestLine: 254,
    plannerMoves: 16,
    lineRate: 1e4,
    harmless: /M0?[67](?!\d)/g,
    beyond: /M6[2-8]|[ABC]/,
  },
  linuxcnc: {
    ...GRBL,
    title: "LinuxCNC",
    longestLine: 255,
    harmless: /M0?[67](?!\d)|G64(P[\d.]+)?(Q[\d.]+)?|G43(?![\d.])(H\d+)?/g,
  },
} as const satisfies Record<string, Dialect>;

/**
 * Returns the dialect of programs for this machine. If the machine changes tools with M6, then M6 is allowed even when
 * the controller lacks it, because the sender carries it out.
 */
export function dialectOf({ controller, toolChange, wire }: Machine): Dialect {
  const dialect: Dialect = { ...DIALECTS[controller], ...(wire && { axes: wire.axes }) };
  return toolChange === "m6" ? { harmless: /M0?6(?!\d)/g, ...dialect } : dialect;
}
