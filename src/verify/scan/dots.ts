/**
 * Counts a dithered picture's dots against its greys. Error diffusion carries at most half a dot from a cell, and a
 * little over half of that to the next row. So the count in any rectangle is right to within what crosses its sides.
 */

import type { SourceTones } from "./source-tones.js";

/** The side of a patch, in cells. */
const PATCH_SIZE = 32;
/** The most that the count can be off for each cell of a rectangle's width, and for each of its height. */
const [MAX_ERROR_PER_COLUMN, MAX_ERROR_PER_ROW] = [9 / 16, 11 / 16];

export class DotCounter {
  /** For each patch of the band in hand: its dots less the fewest that it needs, and less the most that it may have. */
  private readonly overLeast: Float64Array;
  private readonly overMost: Float64Array;
  private rows = 0;

  /** A tone below `blankTone` needs no dots. */
  constructor(
    private readonly columns: number,
    private readonly blankTone: number,
  ) {
    this.overLeast = new Float64Array(Math.ceil(columns / PATCH_SIZE));
    this.overMost = this.overLeast.slice();
  }

  /** Takes the next row. Returns a place where its own stretch of a patch is wrong, or the whole of a patch that it ends. */
  add(
    burns: Uint16Array,
    { lows, highs }: SourceTones,
    isLast: boolean,
  ): { column: number; isDark: boolean } | undefined {
    const isBandDone = ++this.rows === PATCH_SIZE || isLast;
    for (let patch = 0; patch < this.overLeast.length; patch++) {
      const [first, end] = [patch * PATCH_SIZE, Math.min(this.columns, (patch + 1) * PATCH_SIZE)];
      let [overLeast, overMost] = [0, 0];
      for (let i = first; i < end; i++) {
        const dot = Math.sign(burns[i]);
        overLeast += dot - (lows[i] < 2 * this.blankTone ? 0 : lows[i]);
        overMost += dot - highs[i];
      }
      this.overLeast[patch] += overLeast;
      this.overMost[patch] += overMost;
      const allowed = (rows: number): number => MAX_ERROR_PER_COLUMN * (end - first) + MAX_ERROR_PER_ROW * rows;
      const isDark = overMost > allowed(1) || (isBandDone && this.overMost[patch] > allowed(this.rows));
      const isLight = -overLeast > allowed(1) || (isBandDone && -this.overLeast[patch] > allowed(this.rows));
      if (isDark || isLight) return { column: (first + end) >> 1, isDark };
    }
    if (!isBandDone) return undefined;
    this.rows = 0;
    this.overLeast.fill(0);
    this.overMost.fill(0);
    return undefined;
  }
}
