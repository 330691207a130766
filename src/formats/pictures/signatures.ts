/** Tells a picture's format from its first bytes, since a downloaded picture often has the wrong extension. */

import { textAt } from "./raster.js";

/** Each pattern matches the start of a file, with "." for each byte that is not printable ASCII. */
const SIGNATURES = {
  PNG: /^\.PNG\.{4}/,
  GIF: /^GIF8[79]a/,
  WebP: /^RIFF.{4}WEBP/,
  TIFF: /^(II\*\.|MM\.\*)/,
  BMP: /^BM.{4}\.{4}/,
  AVIF: /^\.{3}.ftypavi[fs]/,
  HEIC: /^\.{3}.ftyp(hei[cx]|m[is]f1)/,
  Photoshop: /^8BPS\./,
  "JPEG 2000": /^\.{4}jP {2}/,
  "JPEG XL": /^\.{4}JXL /,
  OpenEXR: /^v\/1\.{2}/,
};

/** Returns "PNG", "JPEG" or the name of a format that cannot be read, or nothing if the file is not a known picture. */
export function pictureFormatOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xd8 && bytes[2] === 0xff) return "JPEG";
  const head = textAt(bytes, 0, 12).replace(/[^ -~]/g, ".");
  return Object.entries(SIGNATURES).find(([, pattern]) => pattern.test(head))?.[0];
}
