/**
 * Holds a burnt picture to its source. The printed moves are painted on the cells of each row. A cell in grey levels
 * must then have the power of the pixels under it. Dots have no tone of their own, so they are held to black and to
 * white cell by cell, and to the greys by how many of them fall on a stretch of a row and on a square patch.
 */

import { addTo, sumBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatCount, formatNumber, formatXY } from "../../core/format.js";
import type { Progress } from "../../core/progress.js";
import type { PictureSpec, ScannedPicture } from "../../operations/spec.js";
import type { Measurement } from "../printed-cuts.js";
import { DotCounter } from "./dots.js";
import { checkRun, distancesOf, failOffRow, isBurning, POWER_TOLERANCE, rowOf } from "./lines.js";
import { failOn, type PrintedScan } from "./reader.js";
import { SourceTones } from "./source-tones.js";

/** Two computations of one tone differ by less than this. */
const TONE_NOISE = 1e-5;

export function measurePictures(
  scans: readonly PrintedScan[],
  spec: PictureSpec,
  tolerance: number,
  progress?: Progress,
): Measurement {
  const checks = spec.pictures.map((scanned) => new PictureCheck(scanned, spec, tolerance));
  let current = checks[0];
  for (const scan of scans.filter(isBurning)) {
    // A scan that belongs to no picture is judged against the one before it.
    if (checks.length > 1 && !current.owns(scan)) current = checks.find((each) => each.owns(scan)) ?? current;
    current.add(scan);
    checkRun(scan, spec, tolerance);
  }
  const deviation = Math.max(...checks.map((each) => each.measure(progress)));
  const missing = spec.burntRows - sumBy(checks, ({ byRow }) => byRow.size);
  if (missing > 0) throw new UnsafeError(`the program leaves ${formatCount(missing, "row")} of the picture unburnt`);
  return { deviation, unreached: [] };
}

class PictureCheck {
  readonly byRow = new Map<number, PrintedScan[]>();
  private readonly source: SourceTones;
  /** For each cell of the row in hand: how often it is burnt, and the least and the greatest power of that. */
  private readonly burns: Uint16Array;
  private readonly weakest: Float32Array;
  private readonly strongest: Float32Array;
  private deviation = 0;

  constructor(
    private readonly scanned: ScannedPicture,
    private readonly spec: PictureSpec,
    private readonly tolerance: number,
  ) {
    this.source = new SourceTones(scanned);
    this.burns = new Uint16Array(scanned.columns);
    this.weakest = new Float32Array(scanned.columns);
    this.strongest = new Float32Array(scanned.columns);
  }

  /** Whether a scan lies on one of the rows, and starts to burn where the picture is not white. */
  owns(scan: PrintedScan): boolean {
    const { grid, rows, columns, start, pitch } = this.scanned;
    const { row, stray } = rowOf(scan, grid, this.tolerance);
    if (stray >= 0 || row < 0 || row >= rows) return false;
    const move = scan.powers.findIndex((power) => power > 0);
    const [from, to] = distancesOf(scan, grid).subarray(move, move + 2);
    const column = Math.floor((Math.min(from, to) - start) / pitch + 0.5);
    if (column < 0 || column >= columns) return false;
    this.source.load(row, column, column + 1);
    return this.source.highs[column] >= this.spec.blankTone - TONE_NOISE;
  }

  add(scan: PrintedScan): void {
    const { row, stray } = rowOf(scan, this.scanned.grid, this.tolerance);
    if (stray >= 0) failOffRow(scan, stray);
    if (row < 0 || row >= this.scanned.rows) failOn(scan, 0, "burns beside the picture");
    addTo(this.byRow, row, scan);
  }

  /** Returns the furthest that a burn starts or ends from the edge of its cell. */
  measure(progress?: Progress): number {
    const { rows, columns } = this.scanned;
    const dots = this.spec.tones === "dither" ? new DotCounter(columns, this.spec.blankTone) : undefined;
    for (let row = 0; row < rows; row++) {
      progress?.("Checking the picture", row / rows);
      this.source.load(row);
      this.burns.fill(0);
      this.weakest.fill(Infinity);
      this.strongest.fill(0);
      for (const scan of this.byRow.get(row) ?? []) this.paint(scan);
      this.checkCells(row);
      const fault = dots?.add(this.burns, this.source, row === rows - 1);
      if (fault) this.fail(`burns too ${fault.isDark ? "many" : "few"} dots for the picture's grey`, row, fault.column);
    }
    return this.deviation;
  }

  private paint(scan: PrintedScan): void {
    const { grid, start, pitch, columns } = this.scanned;
    const { burns, weakest, strongest } = this;
    const distances = distancesOf(scan, grid);
    for (let move = 0; move < scan.powers.length; move++) {
      const power = scan.powers[move];
      if (power === 0) continue;
      const from = (Math.min(distances[move], distances[move + 1]) - start) / pitch;
      const to = (Math.max(distances[move], distances[move + 1]) - start) / pitch;
      const first = Math.round(from);
      const end = Math.round(to);
      const off = pitch * Math.max(Math.abs(from - first), Math.abs(to - end));
      if (first < 0 || end > columns) failOn(scan, move, "burns beside the picture");
      if (off > this.tolerance) failOn(scan, move, "burns only part of a pixel");
      if (off > this.deviation) this.deviation = off;
      for (let column = first; column < end; column++) {
        burns[column]++;
        if (power < weakest[column]) weakest[column] = power;
        if (power > strongest[column]) strongest[column] = power;
      }
    }
  }

  private checkCells(row: number): void {
    const { tones, power, minPower, passes, blankTone, toneTolerance } = this.spec;
    const { burns, weakest, strongest } = this;
    const { lows, highs } = this.source;
    const isGrey = tones === "grey";
    // A cell may be burnt from the first of these tones on, and must be from the second.
    const mayBurn = (tones === "threshold" ? 0.5 : blankTone) - TONE_NOISE;
    const mustBurn = tones === "dither" ? 1 : mayBurn + 2 * TONE_NOISE;
    const range = power - minPower;
    const slack = POWER_TOLERANCE + (isGrey ? toneTolerance * range : 0);
    for (let column = 0; column < burns.length; column++) {
      if (burns[column] === 0) {
        if (lows[column] >= mustBurn) this.fail("leaves part of the picture unburnt", row, column);
        continue;
      }
      if (highs[column] < mayBurn) this.fail("burns where the picture is white", row, column);
      if (burns[column] !== passes)
        this.fail(
          `burns a pixel ${formatCount(burns[column], "time")}, and not ${formatCount(passes, "time")}`,
          row,
          column,
        );
      const least = isGrey ? minPower + range * lows[column] : power;
      const most = isGrey ? minPower + range * highs[column] : power;
      const isWeak = weakest[column] < least - slack;
      if (!isWeak && strongest[column] <= most + slack) continue;
      const [found, wanted] = (isWeak ? [weakest[column], least] : [strongest[column], most]).map((each) =>
        formatNumber(each, 1),
      );
      this.fail(`burns at ${found}% power where the picture needs ${wanted}%`, row, column);
    }
  }

  private fail(what: string, row: number, column: number): never {
    const { grid, start, pitch } = this.scanned;
    const { x, y } = grid.direction;
    const [ahead, aside] = [start + (column + 0.5) * pitch, grid.offset + row * grid.spacing];
    throw new UnsafeError(
      `the program ${what}, at ${formatXY({ x: x * ahead - y * aside, y: y * ahead + x * aside })}`,
    );
  }
}
