/**
 * Heights that were rounded to 8 bits turn a gentle slope into terraces, which show on a finished relief. This smooths
 * them out. A height is averaged only with those within a step of it, so walls and creases stay sharp, and it moves by at
 * most half a step, so it would still round to what the file holds.
 */

import { clamp } from "../geometry/primitives/point.js";
import type { HeightField } from "../surface/mesh/height-field.js";

/** A height is averaged with at most this many to each side of it. */
const MAX_REACH = 24;
/** Heights count as within one step of each other up to this many steps, which allows for rounding. */
const ONE_STEP = 1.5;

/** Changes the field's values. */
export function smoothTerraces({ width, height, values }: HeightField, step: number): void {
  const rounded = values.slice();
  const sums = new Float64Array(Math.max(width, height) + 1);
  const smoothLine = (first: number, stride: number, count: number): void => {
    for (let k = 0; k < count; k++) sums[k + 1] = sums[k] + values[first + k * stride];
    for (let k = 0, reach = 0; k < count; k++) {
      const i = first + k * stride;
      const own = rounded[i];
      const isLevel = (by: number): boolean =>
        Math.max(Math.abs(rounded[i - by * stride] - own), Math.abs(rounded[i + by * stride] - own)) < ONE_STEP * step;
      // Along one terrace the reach shrinks by at most one from each height to the next, so the search resumes there.
      reach = k > 0 && rounded[i - stride] === own ? Math.max(0, reach - 1) : 0;
      const max = Math.min(MAX_REACH, k, count - 1 - k);
      while (reach < max && isLevel(reach + 1)) reach++;
      values[i] = clamp((sums[k + reach + 1] - sums[k - reach]) / (2 * reach + 1), own - step / 2, own + step / 2);
    }
  };
  for (let y = 0; y < height; y++) smoothLine(y * width, 1, width);
  for (let x = 0; x < width; x++) smoothLine(x, width, height);
}
