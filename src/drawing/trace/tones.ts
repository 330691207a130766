/** What a picture's grey levels say about it: which are ink and which paper, and how clean and how sharp it is. */

import { BYTE_STEP, type Pixels, WHITE_LEVEL } from "../picture.js";

export interface Tones {
  /** The usual levels of the dark part and of the light part. They are equal if the picture has only one shade. */
  readonly ink: number;
  readonly paper: number;
}

/**
 * Otsu's method divides the levels into the two classes that lie furthest apart. Each tone is the median of its class,
 * which the grey pixels along edges hardly move.
 */
export function tonesOf({ levels }: Pixels): Tones {
  const counts = new Uint32Array(WHITE_LEVEL + 1);
  for (let i = 0; i < levels.length; i++) counts[levels[i]]++;
  const total = counts.reduce((sum, count, level) => sum + count * level, 0);
  let [darkCount, bestSpread] = [0, 0];
  for (let level = 0, count = 0, sum = 0; level < WHITE_LEVEL; level++) {
    count += counts[level];
    sum += counts[level] * level;
    const rest = levels.length - count;
    const spread = count * rest * (sum / count - (total - sum) / rest) ** 2;
    if (spread > bestSpread) [darkCount, bestSpread] = [count, spread];
  }
  return { ink: levelOfRank(counts, darkCount / 2), paper: levelOfRank(counts, (darkCount + levels.length) / 2) };
}

/** The level of the pixel that has this many before it, in order of level. */
function levelOfRank(counts: Uint32Array, rank: number): number {
  let level = 0;
  for (let below = counts[0]; below <= rank; below += counts[level]) level++;
  return level;
}

/** The standard deviation of the pixels' noise, in levels, from the median difference between neighbours. */
export function noiseOf({ levels }: Pixels): number {
  const counts = new Uint32Array(WHITE_LEVEL + 1);
  for (let i = 0; i < levels.length; i++) counts[Math.abs(levels[i] - levels[Math.max(0, i - 1)])]++;
  // For Gaussian noise, the median difference is 0.95 standard deviations.
  return levelOfRank(counts, levels.length / 2) / 0.95;
}

/** Returns the change of level from one pixel to the next across the sharper edges: the upper quartile of them all. */
export function steepnessOf({ width, levels }: Pixels, threshold: number): number {
  const counts = new Uint32Array(WHITE_LEVEL + 1);
  let total = 0;
  for (let i = width; i < levels.length; i++) {
    const isDark = levels[i] < threshold;
    const across = i % width > 0 && isDark !== levels[i - 1] < threshold;
    if (!across && isDark === levels[i - width] < threshold) continue;
    counts[Math.abs(levels[i] - levels[across ? i - 1 : i - width])]++;
    total++;
  }
  return total > 0 ? levelOfRank(counts, 0.75 * total) : WHITE_LEVEL;
}

/**
 * A level is a shade of its own if it differs from the ink and from the paper by this share of their contrast. One that
 * is darker than the ink must differ by twice that.
 */
const MIN_SHADE_DIFFERENCE = 0.1;
/** A pixel lies in an area of its shade, and not on an edge, if those this many pixels away are nearly the same. */
const AREA_REACH = 3;
const MAX_AREA_DIFFERENCE = 12 * BYTE_STEP;

/** The area that is evenly shaded, but is neither ink nor paper, as a share of all that is not paper. */
export function shadedShareOf({ width, height, levels }: Pixels, { ink, paper }: Tones): number {
  const margin = MIN_SHADE_DIFFERENCE * (paper - ink);
  let [shaded, marked] = [0, 0];
  for (let y = AREA_REACH; y < height - AREA_REACH; y++) {
    for (let i = y * width + AREA_REACH; i < (y + 1) * width - AREA_REACH; i++) {
      const level = levels[i];
      if (level > paper - margin) continue;
      marked++;
      if (level < ink + margin && level > ink - 2 * margin) continue;
      const across = Math.max(Math.abs(levels[i - AREA_REACH] - level), Math.abs(levels[i + AREA_REACH] - level));
      const down = Math.max(
        Math.abs(levels[i - AREA_REACH * width] - level),
        Math.abs(levels[i + AREA_REACH * width] - level),
      );
      if (Math.max(across, down) < MAX_AREA_DIFFERENCE) shaded++;
    }
  }
  return shaded / Math.max(1, marked);
}

/** The share of the pixels along the picture's frame that are dark. */
export function darkFrameShareOf({ width, height, levels }: Pixels, threshold: number): number {
  let dark = 0;
  for (let x = 0; x < width; x++)
    dark += Number(levels[x] < threshold) + Number(levels[(height - 1) * width + x] < threshold);
  for (let y = 0; y < height; y++)
    dark += Number(levels[y * width] < threshold) + Number(levels[(y + 1) * width - 1] < threshold);
  return dark / (2 * (width + height));
}
