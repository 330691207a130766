/** Reads a PNG or a JPEG as a drawing, which holds the picture upright and at its true size, with its corner at X0 Y0. */

import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { MM_PER_INCH } from "../../core/display-units.js";
import { InputError } from "../../core/errors.js";
import { formatLength, formatNumber, formatSize } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import {
  checkMagnitude,
  type Drawing,
  MILLIMETRES_PER,
  type Outline,
  type ReadOptions,
  type Units,
} from "../../drawing/drawing.js";
import { boxOfPicture, type Picture, WHITE_LEVEL } from "../../drawing/picture.js";
import { reliefOf } from "../../drawing/relief.js";
import { tracePicture } from "../../drawing/trace/trace.js";
import { boxOutline } from "../../geometry/curves/box-outline.js";
import { turnUpright } from "./exif.js";
import { parsePng } from "./png.js";
import type { Raster } from "./raster.js";
import { pictureFormatOf } from "./signatures.js";

export async function parsePicture(bytes: Uint8Array, options: ReadOptions): Promise<Drawing> {
  const warnings: Diagnostic[] = [];
  const raster = turnUpright(await parseRaster(bytes, warnings));
  const { width, height, levels } = raster;
  if (options.invert) invert(levels);
  const { units, aspect } = unitsOf(raster, options, warnings);
  const [across, down] = [units.millimetres, aspect * units.millimetres];
  checkMagnitude(Math.max(width * across, height * down));
  const picture: Picture = { width, height, levels, map: [across, 0, 0, -down, 0, height * down] };
  const { reliefDepth, silhouette, trace = reliefDepth === undefined && !silhouette } = options;
  const traced = trace ? tracePicture(picture, options) : { outlines: [], warnings: unusedTracing(options) };
  const relief = reliefDepth === undefined ? undefined : reliefOf(picture, reliefDepth, options.tolerance);
  return {
    outlines: [...traced.outlines, ...(silhouette ? [frameOf(picture, !!relief)] : [])],
    picture,
    ...(relief && { model: relief.model }),
    units,
    warnings: [...warnings, ...traced.warnings, ...(relief?.warnings ?? [])],
  };
}

/** A picture's silhouette is its frame. */
const frameOf = (picture: Picture, isFromModel: boolean): Outline => ({
  closed: true,
  curves: boxOutline(boxOfPicture(picture)).segments,
  source: { layers: ["silhouette"], ids: [], colours: [], isFromModel },
});

function unusedTracing(options: ReadOptions): Diagnostic[] {
  return (["threshold", "speck"] as const)
    .filter((key) => options[key] !== undefined)
    .map((key) => warning("no-effect", `${mention(key)} has no effect, since no operation traces the picture`));
}

async function parseRaster(bytes: Uint8Array, warnings: Diagnostic[]): Promise<Raster> {
  const format = pictureFormatOf(bytes);
  if (format === "JPEG") return (await import("./jpeg.js")).parseJpeg(bytes);
  if (format !== "PNG") {
    const what = format ? `this picture is in the ${format} format` : "this file is neither a PNG nor a JPEG";
    throw new InputError(`${what}; open it in a picture editor, and save it as a PNG or a JPEG`);
  }
  const raster = await parsePng(bytes);
  if (raster.levels.some((level) => level < WHITE_LEVEL)) return raster;
  const onBlack = await parsePng(bytes, 0);
  if (onBlack.levels.every((level) => level === onBlack.levels[0])) return raster;
  warnings.push(note("picture-white", "the picture is white on a transparent ground, so its white is read as black"));
  invert(onBlack.levels);
  return onBlack;
}

function invert(levels: Uint16Array): void {
  for (let i = 0; i < levels.length; i++) levels[i] = WHITE_LEVEL - levels[i];
}

const DEFAULT_DPI = 96;
/** Cameras and editors write these resolutions whatever the picture shows, so they say nothing of its size. */
const PLACEHOLDER_DPI = [72, DEFAULT_DPI];

/** The unit is a pixel's width, and `aspect` is its height over that. */
function unitsOf(raster: Raster, options: ReadOptions, warnings: Diagnostic[]): { units: Units; aspect: number } {
  const { width, height, scale = options.scale ?? 1 } = options.finalSize ?? {};
  const asked = options.units ? MM_PER_INCH / MILLIMETRES_PER[options.units] : options.dpi;
  const [ownDpi, ownDpiDown] = raster.dpi ?? [DEFAULT_DPI, DEFAULT_DPI];
  const aspect = ownDpi / ownDpiDown;
  const sized = (millimetres: number, cause: string) => ({
    units: { millimetres, reason: `1 pixel = ${formatLength(millimetres, 5)}, ${cause}` },
    aspect,
  });
  if (width !== undefined) return sized(width / raster.width, "for the width that was asked for");
  if (height !== undefined) return sized(height / raster.height / aspect, "for the height that was asked for");
  const dpi = asked ?? ownDpi;
  const millimetres = (scale * MM_PER_INCH) / dpi;
  const source = asked ? "as asked" : raster.dpi ? "as the file says" : "since the file states no resolution";
  const cause = `at ${formatNumber(dpi, 2)} dpi, ${source}${scale === 1 ? "" : `, and scaled by ${scale}`}`;
  if (!asked && PLACEHOLDER_DPI.includes(dpi)) {
    const doubt = raster.dpi
      ? `states ${dpi} dpi, as most do whatever their size`
      : `states no size, so ${dpi} dpi is assumed`;
    const size = formatSize([raster.width * millimetres, raster.height * millimetres * aspect], 1);
    warnings.push(warning("scale-assumed", `the picture ${doubt}; that makes it ${size}. Set its ${mention("width")}`));
  }
  return sized(millimetres, cause);
}
