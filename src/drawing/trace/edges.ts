/**
 * Finds the edges of a picture's dark areas as closed polygons, by marching squares. There is a point wherever a dark
 * pixel has a light neighbour, on the line between their centres, and the grey levels say where on that line. The
 * polygons therefore never touch. Beyond the frame all is light.
 */

import { clamp, type Point, point } from "../../geometry/primitives/point.js";
import type { Pixels } from "../picture.js";
import type { Tones } from "./tones.js";

/** A point stays this many pixels from a pixel's centre, where another polygon could otherwise touch it. */
const CENTRE_CLEARANCE = 0.06;
/** A pixel counts as pure ink or pure paper within this share of their contrast. */
const PURITY_TOLERANCE = 0.03;

/** The steps to a pixel's four neighbours. Each is a quarter turn on from the one before. */
const STEPS_X = [1, 0, -1, 0];
const STEPS_Y = [0, 1, 0, -1];

export interface Edge {
  /** In pixels. The last point is joined to the first. */
  readonly points: readonly Point[];
  /** How many of the points lie by a grey pixel. The others are known only to within half a pixel. */
  readonly greyCount: number;
}

/** Pixels below `threshold` are dark. */
export function* edgesOf({ width, height, levels }: Pixels, threshold: number, { ink, paper }: Tones): Generator<Edge> {
  const levelAt = (x: number, y: number): number =>
    x >= 0 && y >= 0 && x < width && y < height ? levels[y * width + x] : Infinity;
  const coverAt = (x: number, y: number): number => clamp((paper - levelAt(x, y)) / (paper - ink), 0, 1);
  const isHalfway = Math.abs((paper - threshold) / (paper - ink) - 0.5) < PURITY_TOLERANCE;

  /** How far the edge lies from the centre of a dark pixel towards that of its light neighbour. */
  function edgeOffset(x: number, y: number, dx: number, dy: number): number {
    const dark = levelAt(x, y);
    const light = levelAt(x + dx, y + dy);
    if (light === Infinity) return 0.5;
    // Across a sharp edge the greys are the areas that the ink covers, and their sum places the edge exactly.
    const isSharp = isHalfway && coverAt(x - dx, y - dy) - coverAt(x + 2 * dx, y + 2 * dy) > 1 - PURITY_TOLERANCE;
    const offset = isSharp ? coverAt(x, y) + coverAt(x + dx, y + dy) - 0.5 : (threshold - dark) / (light - dark);
    return clamp(offset, CENTRE_CLEARANCE, 1 - CENTRE_CLEARANCE);
  }

  /** A pixel is marked once the edge to its right has been followed. */
  const isFollowed = new Uint8Array(levels.length);

  function follow(startX: number, startY: number): Edge {
    const points: Point[] = [];
    let [x, y, side, greyCount] = [startX, startY, 0, 0];
    do {
      const dx = STEPS_X[side];
      const dy = STEPS_Y[side];
      if (side === 0) isFollowed[y * width + x] = 1;
      const offset = edgeOffset(x, y, dx, dy);
      points.push(point(x + 0.5 + offset * dx, y + 0.5 + offset * dy));
      if (coverAt(x, y) - coverAt(x + dx, y + dy) < 1 - 4 * PURITY_TOLERANCE) greyCount++;
      const ahead = levelAt(x - dy, y + dx);
      const diagonal = levelAt(x - dy + dx, y + dx + dy);
      // Two dark pixels that meet at a corner are joined unless the four round that corner are light on the whole.
      const mean = (levelAt(x, y) + levelAt(x + dx, y + dy) + ahead + diagonal) / 4;
      if (diagonal < threshold && (ahead < threshold || mean <= threshold)) {
        x += dx - dy;
        y += dy + dx;
        side = (side + 3) % 4;
      } else if (ahead < threshold) {
        x -= dy;
        y += dx;
      } else side = (side + 1) % 4;
    } while (x !== startX || y !== startY || side !== 0);
    return { points, greyCount };
  }

  for (let y = 0; y < height; y++) {
    for (let x = 0, i = y * width; x < width; x++, i++) {
      if (levels[i] < threshold && !isFollowed[i] && (x === width - 1 || levels[i + 1] >= threshold))
        yield follow(x, y);
    }
  }
}
