/** How Grbl's relatives differ from it. The figures for all but Grbl 1.1 are from their sources, and are untried. */

import type { Machine } from "../tooling/machine.js";

export interface Dialect {
  readonly title: string;
  /** The letters of its three or four axes. */
  readonly axes: string;
  /** Characters in a line, without its spaces and comments. */
  readonly longestLine: number;
  /** Used where the controller does not report its own. */
  readonly receiveBytes: number;
  readonly plannerMoves: number;
  /** Short moves a second. The 32-bit boards are taken to keep up with any wire. */
  readonly lineRate: number;
  /** It has `$J=` and overrides. */
  readonly canJog: boolean;
  /** Words that it accepts beyond Grbl's, and that change nothing which the interpreter follows. */
  readonly harmless?: RegExp;
  /** Lines that it accepts beyond Grbl's, and that the interpreter cannot follow. */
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

/** What a program for this machine may hold. If it changes tools with M6 and its controller cannot, a sender does. */
export function dialectOf({ controller, toolChange, wire }: Machine): Dialect {
  const dialect: Dialect = { ...DIALECTS[controller], ...(wire && { axes: wire.axes }) };
  return toolChange === "m6" ? { harmless: /M0?6(?!\d)/g, ...dialect } : dialect;
}
