/** What the PNG and JPEG readers have in common: the grey levels that they return, and how they refuse a file. */

import { InputError } from "../../core/errors.js";
import { MAX_PICTURE_SIDE } from "../../core/limits.js";
import type { Pixels } from "../../drawing/picture.js";

/** A picture's pixels as they are stored, before it is turned upright and given a size. */
export interface Raster extends Pixels {
  /** The numbers of columns and of rows in an inch, if the file states them. */
  readonly dpi: readonly [number, number] | undefined;
  /** The EXIF orientation, from 1 to 8. With 1 the picture is stored upright. */
  readonly orientation: number;
}

/** The grey of a colour, by the weights of ITU-R BT.601. JPEG uses those, so a picture reads alike in both formats. */
export const greyOf = (red: number, green: number, blue: number): number => 0.299 * red + 0.587 * green + 0.114 * blue;

export const damaged = (format: string, fault: string): InputError =>
  new InputError(`this ${format} file is damaged: ${fault}`);

export const cutShort = (format: string): InputError =>
  new InputError(`this ${format} file is cut short; download or export it again`);

/** Refuses a size that a file's header states, before any memory is set aside for it. */
export function checkPixelCount(format: string, width: number, height: number, max: number): void {
  if (width === 0 || height === 0) throw damaged(format, "its width or its height is 0");
  if (width * height <= max && Math.max(width, height) <= MAX_PICTURE_SIDE) return;
  const limit =
    width * height > max
      ? `${max / 1e6} million pixels for a ${format}`
      : `${MAX_PICTURE_SIDE.toLocaleString("en")} pixels along a side`;
  throw new InputError(`the picture has ${width} x ${height} pixels, over the limit of ${limit}; scale it down`);
}

/** The bytes from `start` up to `end` as Latin-1 text, for comparing with the names in a file. */
export const textAt = (bytes: Uint8Array, start: number, end: number): string =>
  String.fromCharCode(...bytes.subarray(start, end));

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);
