/** Filters that make a picture smaller or less noisy. */

import { compose } from "../geometry/primitives/affine.js";
import type { Picture } from "./picture.js";

/** Returns a picture in the same frame, whose pixels are about `factor` times as wide. Each is the mean of what it covers. */
export function reducePicture(picture: Picture, factor: number): Picture {
  if (factor <= 1) return picture;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side / factor));
  const [across, down] = [picture.width / width, picture.height / height];
  const levels = new Uint16Array(width * height);
  const sums = new Float64Array(picture.width);
  for (let y = 0; y < height; y++) {
    sums.fill(0);
    for (let row = Math.floor(y * down); row < Math.min(picture.height, (y + 1) * down); row++) {
      const share = coveredShare(row, y, down);
      for (let x = 0; x < picture.width; x++) sums[x] += share * picture.levels[row * picture.width + x];
    }
    for (let x = 0; x < width; x++) {
      let sum = 0;
      for (let column = Math.floor(x * across); column < Math.min(picture.width, (x + 1) * across); column++)
        sum += coveredShare(column, x, across) * sums[column];
      levels[y * width + x] = Math.round(sum);
    }
  }
  return { width, height, levels, map: compose(picture.map, [across, 0, 0, down, 0, 0]) };
}

/** The share of a large pixel that a small one covers, along one axis. The large ones are `size` small ones wide. */
const coveredShare = (small: number, large: number, size: number): number =>
  (Math.min(small + 1, (large + 1) * size) - Math.max(small, large * size)) / size;

/** Blurs with the weights 1, 2, 1 each way, which leaves three eighths of the noise and does not move a straight edge. */
export function blurPicture(picture: Picture): Picture {
  const { width, height, levels: from } = picture;
  const levels = new Uint16Array(from.length);
  const sums = new Uint32Array(width);
  for (let y = 0; y < height; y++) {
    const [above, row, below] = [Math.max(0, y - 1) * width, y * width, Math.min(height - 1, y + 1) * width];
    for (let x = 0; x < width; x++) sums[x] = from[above + x] + 2 * from[row + x] + from[below + x];
    for (let x = 0; x < width; x++)
      levels[row + x] = (sums[Math.max(0, x - 1)] + 2 * sums[x] + sums[Math.min(width - 1, x + 1)] + 8) >> 4;
  }
  return { ...picture, levels };
}
