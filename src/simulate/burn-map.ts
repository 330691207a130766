/**
 * What a laser burns, as the energy that falls on each cell of the stock. Under M3 the beam gives the same energy each
 * second, so it burns darker wherever the head is slow. Under M4 it gives the same for each millimetre. The viewer runs
 * this code too.
 */

import { type Box, sizeOf } from "../geometry/primitives/box.js";
import { MAX_CELLS_PER_SIDE, type Scene } from "./stock-removal.js";
import { DYNAMIC_POWER, lengthAt, type Timeline } from "./timeline.js";

/** A spot spreads over three cells each way. That is about the beam's own blur if a cell is this share of the kerf. */
const CELL_SHARE_OF_KERF = 0.6;
/** No cell is smaller than this many millimetres. */
const MIN_CELL_SIZE = 0.03;
/** The burns are laid down as at most about this many spots for each cell that the map may have. */
const MAX_SPOTS_PER_CELL = 10;

/**
 * Nothing is known of the material, so black is the dose that only this share of the burnt cells exceed. Cells with more
 * than this multiple of the median dose are left out, so that a through cut does not make an engraving look pale.
 */
const BLACK_SHARE = 0.01;
const MAX_BLACK_OVER_MEDIAN = 4;
/** That dose is estimated from about this many cells. */
const DOSE_SAMPLES = 100_000;

export class BurnMap {
  readonly box: Box;
  readonly cell: number;
  readonly columns: number;
  readonly rows: number;
  /** Row by row from the front left corner, in seconds at full power. */
  readonly doses: Float32Array;
  /** The dose that is shown as black. */
  readonly blackDose: number;
  private readonly timeline: Timeline;
  private shown = 0;

  /** Burns the whole program, on at most `maxCells` cells. */
  constructor({ timeline, tools, stock: { box } }: Scene, maxCells: number) {
    const [width, height] = sizeOf(box);
    let length = 0;
    for (let i = 1; i < timeline.x.length; i++) if (timeline.power[i] > 0) length += lengthAt(timeline, i);
    this.cell = Math.max(
      MIN_CELL_SIZE,
      CELL_SHARE_OF_KERF * tools[tools.length - 1].diameter,
      Math.sqrt((width * height) / maxCells),
      Math.max(width, height) / MAX_CELLS_PER_SIDE,
      length / (MAX_SPOTS_PER_CELL * maxCells),
    );
    [this.box, this.timeline] = [box, timeline];
    [this.columns, this.rows] = [width, height].map((side) => Math.max(1, Math.ceil(side / this.cell)));
    this.doses = new Float32Array(this.columns * this.rows);
    this.showUpTo(timeline.x.length - 1);
    this.blackDose = blackDoseOf(this.doses);
  }

  /** Burns on, or takes burns back, as far as a vertex. A fraction stands for that share of the next move's time. */
  showUpTo(vertex: number): void {
    const [from, to] = [Math.min(vertex, this.shown), Math.max(vertex, this.shown)];
    const sign = Math.sign(vertex - this.shown);
    for (let i = Math.floor(from) + 1; i - 1 < to; i++)
      if (this.timeline.power[i] > 0) this.burn(i, Math.max(0, from - i + 1), Math.min(1, to - i + 1), sign);
    this.shown = vertex;
  }

  /** How dark the stock is at a place, from 0 to 1. */
  toneAt(x: number, y: number): number {
    const { doses, columns, rows, cell, box } = this;
    const u = Math.max(0, Math.min(columns - 1, (x - box.minX) / cell - 0.5));
    const v = Math.max(0, Math.min(rows - 1, (y - box.minY) / cell - 0.5));
    const [near, far] = [Math.floor(v) * columns, Math.ceil(v) * columns];
    const along = (row: number): number =>
      doses[row + Math.floor(u)] * (1 - (u % 1)) + doses[row + Math.ceil(u)] * (u % 1);
    return Math.min(1, (along(near) * (1 - (v % 1)) + along(far) * (v % 1)) / this.blackDose);
  }

  /** Lays down the move to vertex `i` between two shares of its time. The move's spots are the same whatever those are. */
  private burn(i: number, from: number, to: number, sign: number): void {
    const { x, y, power, flags, feed, asked, seconds } = this.timeline;
    const length = lengthAt(this.timeline, i);
    const isDynamic = (flags[i] & DYNAMIC_POWER) !== 0;
    const energy = power[i] * (isDynamic ? (60 * length) / asked[i] : seconds[i] - seconds[i - 1]);
    // Under M3 the spots are evenly spaced in time, so they crowd towards the slower end.
    const skew = isDynamic ? 0 : (feed[i] - feed[i - 1]) / (feed[i] + feed[i - 1]) || 0;
    const spots = Math.max(1, Math.ceil(((1 + Math.abs(skew)) * length) / this.cell));
    for (let k = Math.round(from * spots); k < Math.round(to * spots); k++) {
      const time = (k + 0.5) / spots;
      const share = time - skew * time * (1 - time);
      this.addSpot(x[i - 1] + share * (x[i] - x[i - 1]), y[i - 1] + share * (y[i] - y[i - 1]), (sign * energy) / spots);
    }
  }

  /** The energy is spread as a quadratic B-spline, so that evenly spaced lines make no moiré with the cells. */
  private addSpot(x: number, y: number, energy: number): void {
    const { doses, columns, rows, cell, box } = this;
    const u = (x - box.minX) / cell;
    const v = (y - box.minY) / cell;
    const column = Math.floor(u);
    const row = Math.floor(v);
    for (let j = Math.max(0, row - 1); j <= Math.min(rows - 1, row + 1); j++) {
      const inRow = energy * splineAt(j + 0.5 - v);
      for (let i = Math.max(0, column - 1); i <= Math.min(columns - 1, column + 1); i++)
        doses[j * columns + i] += inRow * splineAt(i + 0.5 - u);
    }
  }
}

const splineAt = (t: number): number => (Math.abs(t) < 0.5 ? 0.75 - t * t : 0.5 * (1.5 - Math.abs(t)) ** 2);

function blackDoseOf(doses: Float32Array): number {
  const burnt = doses.filter((dose) => dose > 0);
  const stride = Math.ceil(burnt.length / DOSE_SAMPLES);
  const sorted = burnt.filter((_, i) => i % stride === 0).sort();
  const count = sorted.findLastIndex((dose) => dose <= MAX_BLACK_OVER_MEDIAN * sorted[sorted.length >> 1]) + 1;
  return sorted[Math.floor((1 - BLACK_SHARE) * count)] ?? Infinity;
}

/** Returns nothing if no laser burns. */
export const burnMapOf = (scene: Scene, maxCells: number): BurnMap | undefined =>
  scene.timeline.power.some((power) => power > 0) ? new BurnMap(scene, maxCells) : undefined;
