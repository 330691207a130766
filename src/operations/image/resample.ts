/** Resamples a picture on the cells of a scan. Each cell gets the mean darkness of the area that it covers. */

import { WHITE_LEVEL } from "../../drawing/picture.js";
import { invert, mapPoint, mapVector } from "../../geometry/primitives/affine.js";
import { leftNormal, norm, scale } from "../../geometry/primitives/point.js";
import { placeOn } from "../scan/rows.js";
import type { ScannedPicture } from "../spec.js";

/** The rows run along the picture's own if they leave them by less than this share of their length. */
const ALIGNMENT_TOLERANCE = 1e-9;

/**
 * Returns a function that fills in one row's tones, from 0 for white to 1 for black. A cell whose centre is off the
 * picture is white. The mean is exact if the rows run along the picture's rows or columns. Otherwise the cell is divided
 * into near squares, and each of those stands for the upright square of the same area.
 */
export function resampler({ picture, grid, start, pitch }: ScannedPicture): (row: number, tones: Float32Array) => void {
  const { width, height, levels } = picture;
  const toPixels = invert(picture.map);
  const ahead = mapVector(toPixels, scale(grid.direction, pitch));
  const aside = mapVector(toPixels, scale(leftNormal(grid.direction), grid.spacing));
  const isAligned = Math.min(Math.abs(ahead.x), Math.abs(ahead.y)) < ALIGNMENT_TOLERANCE * norm(ahead);
  const side = Math.min(norm(ahead), norm(aside)) / 2;
  const [lengthways, crossways] = [ahead, aside].map((edge) => (isAligned ? 1 : Math.round(norm(edge) / side)));
  const [halfWidth, halfHeight] = isAligned
    ? [Math.abs(ahead.x + aside.x) / 2, Math.abs(ahead.y + aside.y) / 2]
    : [side / 2, side / 2];

  return (row, tones) => {
    const first = mapPoint(toPixels, placeOn(grid, row, start + pitch / 2));
    for (let column = 0; column < tones.length; column++) {
      const centreX = first.x + column * ahead.x;
      const centreY = first.y + column * ahead.y;
      tones[column] = 0;
      if (centreX < 0 || centreX > width || centreY < 0 || centreY > height) continue;
      let sum = 0;
      let area = 0;
      for (let part = 0; part < lengthways * crossways; part++) {
        const u = ((part % lengthways) + 0.5) / lengthways - 0.5;
        const v = (Math.floor(part / lengthways) + 0.5) / crossways - 0.5;
        const x = centreX + u * ahead.x + v * aside.x;
        const y = centreY + u * ahead.y + v * aside.y;
        const left = Math.max(0, x - halfWidth);
        const right = Math.min(width, x + halfWidth);
        const top = Math.max(0, y - halfHeight);
        const bottom = Math.min(height, y + halfHeight);
        if (left >= right || top >= bottom) continue;
        area += (right - left) * (bottom - top);
        for (let j = Math.floor(top); j < bottom; j++) {
          const tall = Math.min(bottom, j + 1) - Math.max(top, j);
          for (let i = Math.floor(left); i < right; i++)
            sum += levels[j * width + i] * tall * (Math.min(right, i + 1) - Math.max(left, i));
        }
      }
      if (area > 0) tones[column] = 1 - sum / area / WHITE_LEVEL;
    }
  };
}
