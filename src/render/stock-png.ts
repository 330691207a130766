/**
 * Draws the cut stock as a shaded picture, seen from the front and above. The view is only tilted, and has no
 * perspective, so each column of cells maps to a column of pixels, which is painted from the front to the back.
 */

import { encode } from "fast-png";
import { boxOf, heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import { ORIGIN, type Point, point, radians } from "../geometry/primitives/point.js";
import { burnMapOf } from "../simulate/burn-map.js";
import { HeightMap } from "../simulate/height-map.js";
import { partOf } from "../simulate/part-mask.js";
import type { Simulation } from "../simulate/simulate.js";
import { bedHeightOf } from "../simulate/stock-removal.js";
import { heightsOpposite } from "../simulate/two-sides.js";
import { BED, BURN, blend, CLAMP, type Colour, FRESH_CUT, LIGHT, WOOD } from "./palette.js";
import { toWirePng } from "./wire-png.js";

/** The angle between the view and straight down. */
const TILT = radians(22);
const BACKGROUND: Colour = [246, 247, 249];
/** Stock that is not part of the finished job is shown pale. */
const WASTE = blend(WOOD, [236, 234, 230], 0.7);
/**
 * The approximate size of the picture, in pixels. A larger map is downsampled, which smooths its edges, and a much
 * smaller one is enlarged.
 */
const TARGET_SIZE = 1400;
/** The width of the border, as a fraction of the stock's size in the picture. */
const BORDER = 0.04;
const AMBIENT = 0.52;
const MAX_BURN_CELLS = 4e6;

/** A picture's pixels as red, green and blue, row by row from the top. */
interface Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray;
}

function blankPicture(width: number, height: number): Picture {
  const pixels = new Uint8ClampedArray(3 * width * height);
  for (let i = 0; i < pixels.length; i++) pixels[i] = BACKGROUND[i % 3];
  return { width, height, pixels };
}

/**
 * Draws the stock as the program leaves it. After a second side, the finished stock is drawn twice: on the left with its
 * first side up, and on the right with its second.
 */
export function toPng(simulation: Simulation): Uint8Array {
  if (simulation.wire) return toWirePng(simulation.timeline, simulation.wire);
  const { firstSide, stock } = simulation;
  const map = surfaceOf(simulation);
  let picture = drawSide(simulation, map, map.heights);
  if (firstSide && stock.flip) {
    const firstMap = surfaceOf(firstSide);
    const [bed, opposite] = [Math.fround(bedHeightOf(simulation)), heightsOpposite(firstMap, map, stock.flip.axis)];
    const pierced = firstMap.heights.map((height, i) => (opposite[i] <= bed ? -Infinity : height));
    picture = sideBySide(drawSide(firstSide, firstMap, pierced), picture);
  }
  const { width, height, pixels } = picture;
  return encode({ width, height, data: new Uint8Array(pixels.buffer), channels: 3 }, { zlib: { level: 4 } });
}

/** A laser's burn is shown by its tone alone, on a flat surface. */
const surfaceOf = (simulation: Simulation): HeightMap =>
  simulation.isLaser ? new HeightMap(simulation.stock, simulation.resolution) : simulation.cutStock();

/** The sides may have been cut in cells of different sizes, so the left picture is scaled to the right one's width. */
function sideBySide(left: Picture, right: Picture): Picture {
  const step = left.width / right.width;
  const leftHeight = Math.floor(left.height / step);
  const both = blankPicture(2 * right.width, Math.max(leftHeight, right.height));
  for (let y = 0; y < leftHeight; y++) {
    for (let x = 0; x < right.width; x++) {
      const from = 3 * (Math.floor(y * step) * left.width + Math.floor(x * step));
      both.pixels.set(left.pixels.subarray(from, from + 3), 3 * ((both.height - leftHeight + y) * both.width + x));
    }
  }
  for (let y = 0; y < right.height; y++) {
    const row = right.pixels.subarray(3 * y * right.width, 3 * (y + 1) * right.width);
    both.pixels.set(row, 3 * ((both.height - right.height + y) * both.width + right.width));
  }
  return both;
}

/** Draws one side of the stock with its clamps. `cutHeights` stands in for the heights of the simulation's map. */
function drawSide(simulation: Simulation, map: HeightMap, cutHeights: Float32Array): Picture {
  const burn = burnMapOf(simulation, MAX_BURN_CELLS);
  const { columns, rows, cell, stock } = map;
  const [top, bed] = [stock.top, bedHeightOf(simulation)].map(Math.fround);
  const heights = cutHeights.map((height) => Math.max(height, bed));
  const shadows = shadowsOf(heights, map);

  /** Returns where a point appears, in cells to the right of and above the stock's front left corner on the bed. */
  const project = (x: number, y: number, z: number): Point =>
    point((x - stock.box.minX) / cell, ((y - stock.box.minY) * Math.cos(TILT) + (z - bed) * Math.sin(TILT)) / cell);
  const clamps = stock.clamps ?? [];
  const view = boxOf([
    ORIGIN,
    point(columns, rows * Math.cos(TILT) + ((top - bed) * Math.sin(TILT)) / cell),
    ...clamps.flatMap(({ box, height }) => [
      project(box.minX, box.minY, bed),
      project(box.maxX, box.maxY, top + height),
    ]),
  ]);
  // `across` is the picture's longer side in cells, and `zoom` is the pixels per cell before downsampling.
  const across = Math.max(...sizeOf(view));
  const zoom =
    across > 2 * TARGET_SIZE ? (2 * TARGET_SIZE) / across : Math.max(1, Math.floor((1.6 * TARGET_SIZE) / across));
  const [perRow, perHeight] = [zoom * Math.cos(TILT), (zoom * Math.sin(TILT)) / cell];
  const border = Math.round(BORDER * zoom * across);
  const picture = blankPicture(
    Math.floor(zoom * widthOf(view)) + 2 * border,
    Math.ceil(zoom * heightOf(view)) + 2 * border,
  );
  const { width, height, pixels } = picture;
  /** The pixel at which that corner of the stock appears. */
  const [left, bottom] = [border + Math.floor(-zoom * view.minX), height - 1 - border - Math.floor(-zoom * view.minY)];
  const stockWidth = Math.floor(zoom * columns);

  const at = (column: number, row: number): number =>
    heights[Math.min(rows - 1, Math.max(0, row)) * columns + Math.min(columns - 1, Math.max(0, column))];
  /** The height, from the bottom, up to which each column of pixels has been painted. */
  const painted = new Int32Array(width);
  const paintUpTo = (x: number, limit: number, colour: Colour, light: number): void => {
    for (; painted[x] < limit; painted[x]++) {
      const i = 3 * ((bottom - painted[x]) * width + left + x);
      pixels[i] = colour[0] * light;
      pixels[i + 1] = colour[1] * light;
      pixels[i + 2] = colour[2] * light;
    }
  };
  const isPart = simulation.job && partOf(map, simulation.job);
  for (let row = 0; row < rows; row++) {
    for (let x = 0; x < stockWidth; x++) {
      const column = Math.floor(x / zoom);
      const z = heights[row * columns + column];
      const front = row * perRow + (z - bed) * perHeight;
      if (front + perRow <= painted[x]) continue;
      const depth = top - z;
      const isWall = row === 0 || z - at(column, row - 1) > WALL_SLOPE * cell;
      if (isWall) {
        // A wall is a staircase of cells, so its direction is estimated from several cells around this one.
        let [east, north] = [0, 0];
        for (let k = -3; k <= 3; k++) {
          for (let step = 1; step <= 3; step++) {
            east += at(column + step, row + k) - at(column - step, row + k);
            north += at(column + k, row + step) - at(column + k, row - step);
          }
        }
        paintUpTo(
          x,
          Math.round(front),
          WOOD,
          0.64 + (row === 0 ? 0.06 : (0.16 * east) / (Math.hypot(east, north) || 1)),
        );
      }
      const dx = slopeAt(z - at(column - 1, row), at(column + 1, row) - z, cell);
      const dy = slopeAt(z - at(column, row - 1), at(column, row + 1) - z, cell);
      const facing = Math.max(0, (LIGHT[2] - dx * LIGHT[0] - dy * LIGHT[1]) / Math.sqrt(1 + dx * dx + dy * dy));
      const light = AMBIENT + ((1 - AMBIENT) * facing * (1 - 0.6 * shadows[row * columns + column])) / LIGHT[2];
      const surface = isPart?.[row * columns + column] === 0 ? WASTE : WOOD;
      const tone = burn?.toneAt(stock.box.minX + ((x + 0.5) / zoom) * cell, stock.box.minY + (row + 0.5) * cell) ?? 0;
      const unburnt = depth > 0 ? FRESH_CUT : surface;
      const colour = z <= bed ? BED : tone > 0 ? blend(unburnt, BURN, tone) : unburnt;
      const grain = depth > 0 ? 1 - (0.12 * depth) / (top - bed) : grainAt(column * cell, row * cell);
      paintUpTo(x, Math.round(front + perRow), colour, light * grain);
    }
  }
  for (const { box, height: rise } of [...clamps].sort((a, b) => b.box.minY - a.box.minY)) {
    const [foot, sunk] = [bed, top].map((z) => Math.round(zoom * project(0, box.minY, z).y));
    const [edge, back] = [box.minY, box.maxY].map((y) => Math.round(zoom * project(0, y, top + rise).y));
    const [first, last] = [box.minX, box.maxX].map((x) => Math.round(zoom * project(x, 0, 0).x));
    for (let x = first; x < last; x++) {
      // The stock hides the foot of a clamp that stands in it or behind it.
      const isFootHidden = x >= 0 && x < stockWidth && box.minY > stock.box.minY;
      for (let y = isFootHidden ? sunk : foot; y < back; y++) {
        const i = 3 * ((bottom - y) * width + left + x);
        for (let channel = 0; channel < 3; channel++)
          pixels[i + channel] += CLAMP_OPACITY * (CLAMP[channel] * (y < edge ? 0.7 : 1) - pixels[i + channel]);
      }
    }
  }
  return downsample(picture, Math.max(width, height) > TARGET_SIZE ? 2 : 1);
}

/** A clamp is not quite opaque, so that a cut under it or behind it still shows. */
const CLAMP_OPACITY = 0.8;

/** A slope steeper than this between neighbouring cells is drawn as a wall. */
const WALL_SLOPE = 4;

/** Returns the slope at a cell from the rises on its two sides, ignoring a side that is a wall. */
function slopeAt(before: number, after: number, cell: number): number {
  const isBesideWall = Math.max(Math.abs(before), Math.abs(after)) > WALL_SLOPE * cell;
  const rise = isBesideWall ? (Math.abs(before) < Math.abs(after) ? before : after) : (before + after) / 2;
  return Math.abs(rise) > WALL_SLOPE * cell ? 0 : rise / cell;
}

/** Returns a brightness factor that draws faint wood grain, which makes the uncut surface easy to recognise. */
function grainAt(x: number, y: number): number {
  const across = y + 2.5 * Math.sin(x / 31 + y / 47) + 0.8 * Math.sin(x / 11);
  return 1 + 0.012 * Math.sin(across * 1.3) + 0.01 * Math.sin(across * 0.37);
}

/**
 * Returns each cell's shadow, from 0 in the light to 1 in full shadow. The light falls along the cells' diagonal, so a
 * single pass can extend each shadow from one row to the next.
 */
function shadowsOf(heights: Float32Array, { columns, rows, cell }: HeightMap): Float32Array {
  const shadowHeights = heights.slice();
  for (let row = rows - 2; row >= 0; row--) {
    for (let i = row * columns + 1; i < (row + 1) * columns; i++)
      shadowHeights[i] = Math.max(shadowHeights[i], shadowHeights[i + columns - 1] - Math.SQRT2 * cell);
  }
  return shadowHeights.map((shadowHeight, i) => Math.min(1, (shadowHeight - heights[i]) / (4 * cell)));
}

function downsample({ pixels, width: fullWidth, height: fullHeight }: Picture, factor: number): Picture {
  const [width, height] = [Math.floor(fullWidth / factor), Math.floor(fullHeight / factor)];
  const data = new Uint8ClampedArray(3 * width * height);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < 3; channel++) {
        let sum = 0;
        for (let k = 0; k < factor * factor; k++)
          sum += pixels[3 * ((factor * y + Math.floor(k / factor)) * fullWidth + factor * x + (k % factor)) + channel];
        data[i++] = Math.round(sum / (factor * factor));
      }
    }
  }
  return { width, height, pixels: data };
}
