/**
 * The entry point for reading drawings and models. It chooses a reader, and checks that the result has a plausible
 * size.
 */

import { InputError } from "../core/errors.js";
import { checkLimit, MAX_SMALL_FILE_BYTES } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Drawing, ReadOptions } from "../drawing/drawing.js";
import { checkSize } from "../drawing/plausible-size.js";
import { isModelFile } from "./file-names.js";
import { decodeText } from "./text/decode.js";

/**
 * Reads the bytes of a drawing. The file's name determines the format, and each reader is loaded only when it is
 * needed.
 */
export async function parseDrawing(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<Drawing> {
  const drawing = await parseFormat(bytes, name, options);
  return { ...drawing, warnings: [...checkSize(drawing, options.scale), ...drawing.warnings] };
}

async function parseFormat(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Drawing> {
  if (isModelFile(name)) return (await import("./models/parse-model.js")).parseModel(bytes, name, options);
  const misplaced = (["scale", "up", "section", "silhouette"] as const).find((key) => options[key] !== undefined);
  if (misplaced) throw new InputError(`${mention(misplaced)} works only with a 3D model`);
  if (/\.svg$/i.test(name)) {
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) throw new InputError("this file is compressed; save it as plain SVG");
    const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
    const declared = /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
    return (await import("./svg/read.js")).parseSvg(decodeText(bytes, declared), options);
  }
  if (options.artwork === "painted") throw new InputError(`${mention("artwork", "painted")} works only with an SVG`);
  if (/\.dxf$/i.test(name)) return (await import("./dxf/read.js")).parseDxf(bytes, options);
  if (/\.json$/i.test(name)) return (await import("./curves/ph-profile.js")).parsePhProfile(decodeText(bytes), options);
  if (/\.dat$/i.test(name)) {
    checkLimit(bytes.length / 1e6, MAX_SMALL_FILE_BYTES / 1e6, "MB for an airfoil");
    return (await import("./curves/airfoil.js")).parseAirfoil(decodeText(bytes));
  }
  throw new InputError(
    "the name does not tell the format: a drawing ends in .svg, .dxf, .ph.json or .dat, and a model in .stl, .nurbs.json or .3dm",
  );
}
