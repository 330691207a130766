import type { Drawing, ReadOptions } from "../drawing/drawing.js";
import { InputError } from "../errors.js";
import { decodeText } from "./text.js";

/** Reads the bytes of a drawing. Its name tells the format; each reader is loaded only when it is needed. */
export async function parseDrawing(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<Drawing> {
  if (/\.svg$/i.test(name)) {
    const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
    const declared = /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
    return (await import("./svg/read.js")).parseSvg(decodeText(bytes, declared), options);
  }
  if (/\.json$/i.test(name)) return (await import("./ph-profile.js")).parsePhProfile(decodeText(bytes), options);
  throw new InputError("the name does not tell the format: a drawing ends in .svg or .ph.json");
}
