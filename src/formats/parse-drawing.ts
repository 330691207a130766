/**
 * The entry point for reading drawings and models. It chooses a reader, and checks that the result has a plausible
 * size.
 */

import { InputError } from "../core/errors.js";
import { checkLimit, MAX_SMALL_FILE_BYTES } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Drawing, ReadOptions } from "../drawing/drawing.js";
import { checkSize } from "../drawing/plausible-size.js";
import { isModelFile, isPictureFile } from "./file-names.js";
import { pictureFormatOf } from "./pictures/signatures.js";
import { decodeText } from "./text/decode.js";

/**
 * Reads the bytes of a drawing. A picture is known by its content, and any other format by the file's name. Each reader
 * is loaded only when it is needed.
 */
export async function parseDrawing(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<Drawing> {
  const drawing = await parseFormat(bytes, name, options);
  return { ...drawing, warnings: [...checkSize(drawing, options.scale), ...drawing.warnings] };
}

const MODEL_KEYS = ["up", "section"] as const;
const PICTURE_KEYS = ["threshold", "speck", "invert", "reliefDepth"] as const;

async function parseFormat(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Drawing> {
  const refuse = (keys: readonly (keyof ReadOptions)[], needed: string): void => {
    const misplaced = keys.find((key) => options[key] !== undefined);
    if (misplaced) throw new InputError(`${mention(misplaced)} works only with ${needed}`);
  };
  if (isPictureFile(name) || (!isModelFile(name) && pictureFormatOf(bytes))) {
    refuse(MODEL_KEYS, "a 3D model, and this is a picture");
    return (await import("./pictures/parse-picture.js")).parsePicture(bytes, options);
  }
  refuse(PICTURE_KEYS, "a PNG or a JPEG");
  if (isModelFile(name)) return (await import("./models/parse-model.js")).parseModel(bytes, name, options);
  refuse(["scale", ...MODEL_KEYS, "silhouette"], "a 3D model");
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
    "the name does not tell the format: a drawing ends in .svg, .dxf, .ph.json or .dat, a picture in .png or .jpg, and a model in .stl, .nurbs.json or .3dm",
  );
}
