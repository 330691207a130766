/** How Grbl's relatives differ from it. The figures for all but Grbl 1.1 are from their sources, and are untried. */

export interface Dialect {
  readonly title: string;
  /** Characters in a line, without its spaces and comments. */
  readonly longestLine: number;
  /** Used where the controller does not report its own. */
  readonly receiveBytes: number;
  readonly plannerMoves: number;
  /** Short moves a second. The 32-bit boards are taken to keep up with any wire. */
  readonly lineRate: number;
  /** It has `$J=` and overrides. */
  readonly canJog: boolean;
  /** Lines that it accepts beyond Grbl's, and that the interpreter cannot follow. */
  readonly beyond?: RegExp;
}

const GRBL: Dialect = {
  title: "Grbl",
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
    beyond: /G0?(5|73|8[1-3]|9[89])(?!\d)|M0?7(?!\d)|[ABCQUVW]/,
  },
  fluidnc: {
    ...GRBL,
    title: "FluidNC",
    longestLine: 254,
    plannerMoves: 16,
    lineRate: 1e4,
    beyond: /M(0?7|6[2-8])(?!\d)|[ABC]/,
  },
} as const satisfies Record<string, Dialect>;
