/** A picture on a laser. It is resampled on the scan's cells, and each run of cells that burn alike becomes one move. */

import { sumBy } from "../../core/collections.js";
import { note, risk } from "../../core/diagnostics.js";
import { formatFeed, formatLength } from "../../core/format.js";
import { checkLimit, MAX_MOVES, MAX_SCAN_CELLS } from "../../core/limits.js";
import { mention } from "../../core/mentions.js";
import { boxOfPicture, type Picture } from "../../drawing/picture.js";
import { mapPoint } from "../../geometry/primitives/affine.js";
import { Box, containsPoint, cornersOf, expandBox } from "../../geometry/primitives/box.js";
import { clamp, leftNormal } from "../../geometry/primitives/point.js";
import { checkReach } from "../../toolpath/workload.js";
import { nothingToCut } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { OperationPlan } from "../definition.js";
import { Pace } from "../scan/pace.js";
import { centredGrid, directionOf, placeOn, rangeAlong, type ScanRow } from "../scan/rows.js";
import { Scanner } from "../scan/scanner.js";
import type { ScannedPicture } from "../spec.js";
import { ditherer } from "./dither.js";
import type { Image } from "./params.js";
import { resampler } from "./resample.js";

/** A tone below this share of black is white. The white of a JPEG or of a scan is never quite even. */
const BLANK_TONE = 0.02;
/** Neighbouring cells whose tones all lie within this share of black of each other are burnt as one, at their mean. */
const TONE_TOLERANCE = 1 / 64;
/** To keep up with a feed, a pixel is made at most this many times as long as it is wide. */
const MAX_PIXEL_ASPECT = 3;

export function planImage(operation: Image, pictures: readonly Picture[], context: PlanContext): OperationPlan<Image> {
  const { passAngle, tones, minPower } = operation;
  const scanner = new Scanner(operation, context);
  const pitch = operation.pixelPitch ?? choosePitch(operation, scanner.feed, context);
  const scanned = pictures.map((picture) => cellsOver(picture, passAngle, context.stepover, pitch));
  checkLimit(
    sumBy(scanned, ({ rows, columns }) => rows * columns),
    MAX_SCAN_CELLS,
    `pixels to burn; check the picture's size, or use a larger ${mention("stepover")}`,
  );
  let burntRows = 0;
  for (const each of scanned) {
    const rows = rowsOf(each, operation, context);
    burntRows += rows.length;
    checkOnStock(rows, each, context);
    scanner.add(rows, each.grid, passAngle, true);
  }
  if (scanner.cuts.length === 0)
    throw nothingToCut(
      tones === "threshold" ? "no part of the picture is darker than mid-grey" : "the picture is white",
    );
  const shading = { tones, minPower, blankTone: BLANK_TONE, toneTolerance: TONE_TOLERANCE };
  return {
    toolpath: { cuts: scanner.cuts },
    specs: [{ kind: "picture", pictures: scanned, burntRows, ...shading, ...scanner.finish() }],
    fitError: 0,
    decided: { overscan: scanner.overscan, pixelPitch: pitch },
  };
}

/** Pixels are square, unless the controller needs longer ones to hold the feed. The verifier reports it if they are still too short. */
function choosePitch({ tones, passAngle }: Image, feed: number, { machine, stepover, report }: PlanContext): number {
  const pace = new Pace(machine, passAngle);
  if (tones === "threshold" || feed <= pace.feedFor(stepover)) return stepover;
  const pitch = clamp(pace.pitchFor(feed), stepover, MAX_PIXEL_ASPECT * stepover);
  if (pitch > stepover)
    report(
      note(
        "pixels-lengthened",
        `the pixels are ${formatLength(pitch)} long and ${formatLength(stepover)} wide, since the controller cannot take shorter moves at ${formatFeed(feed, 0)}; for square ones, set a ${mention("feed")} of ${formatFeed(pace.feedFor(stepover), 0)} or less`,
      ),
    );
  return pitch;
}

/** A side that is short of a whole number of cells by this share of a cell is only rounded. */
const FIT_TOLERANCE = 1e-6;
/** Where there is room, the cells start at a multiple of this many millimetres, which keeps their numbers short. */
const START_STEP = 0.01;

/** As many whole cells as fit on the picture, in its middle. */
function cellsOver(picture: Picture, degrees: number, spacing: number, pitch: number): ScannedPicture {
  checkReach(boxOfPicture(picture));
  const direction = directionOf(degrees);
  const corners = cornersOf(new Box(0, 0, picture.width, picture.height)).map((p) => mapPoint(picture.map, p));
  const [lengthways, crossways] = [direction, leftNormal(direction)].map((way) => rangeAlong(corners, way));
  const countIn = ([low, high]: readonly number[], size: number): number =>
    Math.max(1, Math.floor((high - low) / size + FIT_TOLERANCE));
  const [columns, rows] = [countIn(lengthways, pitch), countIn(crossways, spacing)];
  const centred = (lengthways[0] + lengthways[1] - columns * pitch) / 2;
  const rounded = Math.round(centred / START_STEP) * START_STEP;
  const start = Math.abs(rounded - centred) <= centred - lengthways[0] ? rounded : centred;
  return { picture, grid: centredGrid(direction, crossways, spacing, rows), rows, columns, start, pitch };
}

/** The rows that burn anything. */
function rowsOf(scanned: ScannedPicture, operation: Image, { progress }: PlanContext): ScanRow[] {
  const { rows, columns } = scanned;
  const [resample, dither, encode] = [resampler(scanned), ditherer(columns), runEncoder(scanned, operation)];
  const tones = new Float32Array(columns);
  const found: ScanRow[] = [];
  let moves = 0;
  for (let row = 0; row < rows; row++) {
    progress?.("Scanning the picture", row / rows);
    resample(row, tones);
    for (let i = 0; i < columns; i++) {
      if (operation.tones === "threshold") tones[i] = Number(tones[i] > 0.5);
      else if (tones[i] < BLANK_TONE) tones[i] = 0;
    }
    if (operation.tones === "dither") dither(tones);
    const each = encode(row, tones);
    if (!each) continue;
    moves += each.powers.length;
    checkLimit(
      moves,
      MAX_MOVES,
      `moves; make the picture smaller, or use a larger ${mention("stepover")} or ${mention("pixelPitch")}`,
    );
    found.push(each);
  }
  return found;
}

/** Returns a function that joins a row's cells into runs. It leaves out the white at both ends, and a row that is all white. */
function runEncoder(
  { columns, start, pitch }: ScannedPicture,
  { power, minPower }: Image,
): (row: number, tones: Float32Array) => ScanRow | undefined {
  const [edges, powers] = [new Float64Array(columns + 1), new Float32Array(columns)];
  return (row, tones) => {
    const end = tones.findLastIndex((tone) => tone > 0) + 1;
    if (end === 0) return undefined;
    let count = 0;
    for (let i = tones.findIndex((tone) => tone > 0); i < end; count++) {
      const first = i;
      let low = tones[i];
      let high = low;
      let sum = low;
      // The lightest grey is further from white than the tolerance, so no run holds both.
      for (i++; i < end; i++) {
        low = Math.min(low, tones[i]);
        high = Math.max(high, tones[i]);
        if (high - low > TONE_TOLERANCE) break;
        sum += tones[i];
      }
      edges[count] = start + first * pitch;
      powers[count] = sum === 0 ? 0 : minPower + ((power - minPower) * sum) / (i - first);
    }
    edges[count] = start + end * pitch;
    return { row, edges: edges.slice(0, count + 1), powers: powers.slice(0, count) };
  };
}

/** A picture's white margin may lie beyond the stock. */
function checkOnStock(rows: readonly ScanRow[], { grid }: ScannedPicture, context: PlanContext): void {
  const { box } = context.stock.blank;
  if (!box) return;
  const stock = expandBox(box, context.stepover + context.tolerance);
  const at = rows
    .flatMap(({ row, edges }) => [edges[0], edges[edges.length - 1]].map((distance) => placeOn(grid, row, distance)))
    .find((p) => !containsPoint(stock, p));
  if (!at) return;
  const remedy = `use larger stock, or check its ${mention("width")} and ${mention("at")}`;
  context.report(risk("beyond-stock", `the picture is burnt beyond the stock; ${remedy}`, { at }));
}
