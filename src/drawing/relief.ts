/**
 * Takes a picture as a height map. Its lightest shade is the model's top and its darkest the bottom, with heights in
 * proportion between them. Each pixel gives the height at its centre.
 */

import { type Diagnostic, note, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatLength } from "../core/format.js";
import { MAX_RELIEF_PIXELS, MAX_RELIEF_TRIANGLES } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import { mapPoint } from "../geometry/primitives/affine.js";
import { point } from "../geometry/primitives/point.js";
import { type HeightField, meshHeightField } from "../surface/mesh/height-field.js";
import type { Model } from "../surface/model.js";
import { DEFAULT_TOLERANCE } from "./defaults.js";
import { BYTE_STEP, boxOfPicture, type Picture, pixelSizeOf } from "./picture.js";
import { reducePicture } from "./picture-filters.js";
import { smoothTerraces } from "./terraces.js";

/** The mesh follows the heights within this share of the job's tolerance. */
const MESH_SHARE = 0.5;
/** Heights of 8 bits are uncertain by half a step, so the mesh need not follow them more closely than this share of one. */
const STEP_SHARE = 0.75;

export function reliefOf(
  original: Picture,
  depth: number,
  tolerance = DEFAULT_TOLERANCE,
): { model: Model; warnings: Diagnostic[] } {
  const picture = reducePicture(original, Math.sqrt(original.levels.length / MAX_RELIEF_PIXELS));
  const { width, height, levels } = picture;
  if (Math.min(width, height) < 2) throw new InputError("a height map needs at least 2 x 2 pixels");
  const [darkest, lightest] = [Math.min, Math.max].map((pick) => levels.reduce((a, b) => pick(a, b)));
  if (darkest === lightest) throw new InputError("the picture is all of one shade, so as a height map it is flat");
  const perLevel = depth / (lightest - darkest);
  const step = original.levels.every((level) => level % BYTE_STEP === 0) ? BYTE_STEP * perLevel : 0;
  const values = new Float32Array(levels.length);
  for (let i = 0; i < levels.length; i++) values[i] = (levels[i] - lightest) * perLevel;
  const field = { width, height, values };
  if (step > 0) smoothTerraces(field, step);
  const wanted = Math.max(MESH_SHARE * tolerance, STEP_SHARE * step);
  const { corners, error } = meshHeightField(field, wanted, MAX_RELIEF_TRIANGLES);
  const triangles = trianglesOver(picture, field, corners);

  const range = `its lightest shade is the top and its darkest lies ${formatLength(depth)} lower`;
  const terraces = step > 0 ? `. Its 8 bits make steps of ${formatLength(step)}, which are smoothed` : "";
  const warnings = [
    note(
      "picture-relief",
      `the picture is a height map: ${range}${terraces}. The mesh is within ${formatLength(error)} of that`,
    ),
  ];
  if (picture !== original) {
    const size = `${width} x ${height} pixels of ${formatLength(pixelSizeOf(picture))}`;
    warnings.push(warning("relief-reduced", `the height map is averaged down to ${size}, so finer detail is lost`));
  }
  if (error > Math.max(wanted, tolerance)) {
    const cause = `the height map has more detail or noise than ${MAX_RELIEF_TRIANGLES.toLocaleString("en")} triangles can hold`;
    const effect = `heights are off by up to ${formatLength(error)}, which is more than the ${mention("tolerance")}`;
    warnings.push(warning("relief-simplified", `${cause}, so ${effect}`));
  }
  return { model: { triangles, surfaces: [], box: boxOfPicture(picture), height: depth }, warnings };
}

/** The mesh ends at the centres of the outermost pixels. Level strips carry it on from there to the picture's frame. */
function trianglesOver({ map }: Picture, { width, height, values }: HeightField, corners: Int32Array): Float64Array {
  const coordinates: number[] = [];
  const outwards = (at: number, size: number): number => (at === 0 ? -0.5 : at === size - 1 ? 0.5 : 0);
  const add = (index: number, isOnFrame = false): void => {
    const [column, row] = [index % width, Math.floor(index / width)];
    const [dx, dy] = isOnFrame ? [outwards(column, width), outwards(row, height)] : [0, 0];
    const { x, y } = mapPoint(map, point(column + 0.5 + dx, row + 0.5 + dy));
    coordinates.push(x, y, values[index]);
  };
  const isAlongFrame = (a: number, b: number): boolean =>
    [0, width - 1].some((column) => a % width === column && b % width === column) ||
    Math.max(a, b) < width ||
    Math.min(a, b) >= values.length - width;
  for (let i = 0; i < corners.length; i += 3) {
    // Rows run down the picture, so the corners are reversed to face up.
    const own = [corners[i + 2], corners[i + 1], corners[i]];
    for (const corner of own) add(corner);
    for (const [k, from] of own.entries()) {
      const to = own[(k + 1) % 3];
      if (!isAlongFrame(from, to)) continue;
      for (const [index, isOnFrame] of [
        [to, false],
        [from, false],
        [from, true],
        [from, true],
        [to, true],
        [to, false],
      ] as const)
        add(index, isOnFrame);
    }
  }
  return Float64Array.from(coordinates);
}
