/** What a picture allows each cell of a scan to be, from 0 for white to 1 for black. */

import { WHITE_LEVEL } from "../../drawing/picture.js";
import { type Affine, compose, invert } from "../../geometry/primitives/affine.js";
import type { ScannedPicture } from "../../operations/spec.js";

/** A cell is upright in the picture if its bounding box there exceeds its own area by less than this share. */
const UPRIGHT_TOLERANCE = 1e-10;

/**
 * If the cells are upright in the picture, both bounds of a cell are the exact mean of the area that it covers.
 * Otherwise they are the lightest and the darkest pixel under its bounding box, and all round the picture is white.
 */
export class SourceTones {
  readonly lows: Float32Array;
  readonly highs: Float32Array;
  /** From a column and a row to the centre of that cell, in pixels. */
  private readonly map: Affine;
  private readonly isUpright: boolean;

  constructor(private readonly scanned: ScannedPicture) {
    const { picture, grid, start, pitch, columns } = scanned;
    const { x, y } = grid.direction;
    const cells: Affine = [pitch, 0, 0, grid.spacing, start + pitch / 2, grid.offset];
    this.map = compose(invert(picture.map), [x, y, -y, x, 0, 0], cells);
    const [a, b, c, d] = this.map.map(Math.abs);
    this.isUpright = (a + c) * (b + d) < (1 + UPRIGHT_TOLERANCE) * Math.max(a * d, b * c);
    this.lows = new Float32Array(columns);
    this.highs = new Float32Array(columns);
  }

  /** Fills `lows` and `highs` for a row, or for some of its columns. */
  load(row: number, first = 0, end = this.scanned.columns): void {
    const { width, height, levels } = this.scanned.picture;
    const { lows, highs, isUpright } = this;
    const [a, b, c, d, e, f] = this.map;
    const [wide, tall] = [Math.abs(a) + Math.abs(c), Math.abs(b) + Math.abs(d)];
    for (let column = first; column < end; column++) {
      const x = a * column + c * row + e - wide / 2;
      const y = b * column + d * row + f - tall / 2;
      const isPartlyOff = x < 0 || y < 0 || x + wide > width || y + tall > height;
      let lightest = isPartlyOff ? WHITE_LEVEL : 0;
      let darkest = WHITE_LEVEL;
      let total = 0;
      let weights = 0;
      for (let j = Math.max(0, Math.floor(y)); j < Math.min(height, y + tall); j++) {
        const rowWeight = overlapOf(j - y, tall);
        for (let i = Math.max(0, Math.floor(x)); i < Math.min(width, x + wide); i++) {
          const level = levels[j * width + i];
          const weight = rowWeight * overlapOf(i - x, wide);
          total += weight * level;
          weights += weight;
          if (level > lightest) lightest = level;
          if (level < darkest) darkest = level;
        }
      }
      const isExact = isUpright && weights > 0;
      lows[column] = 1 - (isExact ? total / weights : lightest) / WHITE_LEVEL;
      highs[column] = 1 - (isExact ? total / weights : darkest) / WHITE_LEVEL;
    }
  }
}

/** How much of a pixel that starts at `from` lies between 0 and `size`. */
const overlapOf = (from: number, size: number): number => Math.min(size, from + 1) - Math.max(0, from);
