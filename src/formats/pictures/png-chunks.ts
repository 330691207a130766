/** The chunks of a PNG file, checked against their checksums and against what the format allows. */

import { MM_PER_INCH } from "../../core/display-units.js";
import { checkLimit, MAX_PICTURE_CHUNKS, MAX_PNG_PIXELS } from "../../core/limits.js";
import { parseExif } from "./exif.js";
import { checkPixelCount, cutShort, damaged, type Raster, textAt, viewOf } from "./raster.js";

export interface PngFile extends Omit<Raster, "levels"> {
  /** The number of bits in a sample, and of samples in a pixel. */
  readonly depth: number;
  readonly channels: number;
  readonly isInterlaced: boolean;
  /** Three bytes for each colour, if the samples are indexes. */
  readonly palette: Uint8Array | undefined;
  /** The opacity of each of the palette's colours, or else the one colour that is transparent. */
  readonly transparency: Uint8Array | undefined;
  /** The compressed pixels, in the pieces in which the file has them. */
  readonly data: readonly Uint8Array[];
}

const INDEXED = 3;
const COLOUR_TYPES: Readonly<Record<number, { channels: number; depths: number[] } | undefined>> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [INDEXED]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

/** The chunks that affect the result. Any other is skipped unread, so a fault in it does no harm. */
const USED_CHUNKS = ["IHDR", "PLTE", "tRNS", "pHYs", "eXIf", "IDAT"];
const SIGNATURE_BYTES = 8;
/** A chunk's length, name and checksum take four bytes each. */
const FRAME_BYTES = 12;

export function parsePngChunks(bytes: Uint8Array): PngFile {
  const view = viewOf(bytes);
  const chunks = new Map<string, Uint8Array>();
  const data: Uint8Array[] = [];
  for (let at = SIGNATURE_BYTES, count = 1; textAt(bytes, at + 4, at + 8) !== "IEND"; count++) {
    checkLimit(count, MAX_PICTURE_CHUNKS, "chunks in a PNG");
    const end = at + FRAME_BYTES + (at + 4 <= bytes.length ? view.getUint32(at) : 0);
    if (end > bytes.length) throw cutShort("PNG");
    const name = textAt(bytes, at + 4, at + 8);
    if (USED_CHUNKS.includes(name)) {
      if (crcOf(bytes.subarray(at + 4, end - 4)) !== view.getUint32(end - 4))
        throw damaged("PNG", `the ${name} chunk at byte ${at} does not match its checksum`);
      const body = bytes.subarray(at + 8, end - 4);
      if (name === "IDAT") data.push(body);
      else chunks.set(name, body);
    }
    at = end;
  }
  const header = chunks.get("IHDR");
  if (header?.length !== 13) throw damaged("PNG", "it has no header");
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  checkPixelCount("PNG", width, height, MAX_PNG_PIXELS);
  const [depth, colourType, compression, filtering, interlacing] = header.subarray(8);
  const type = COLOUR_TYPES[colourType];
  if (!type?.depths.includes(depth) || compression !== 0 || filtering !== 0 || interlacing > 1)
    throw damaged("PNG", "its header names a kind of PNG that does not exist");
  const palette = colourType === INDEXED ? chunks.get("PLTE") : undefined;
  if (colourType === INDEXED && !palette) throw damaged("PNG", "its palette is missing");
  const exif = parseExif(chunks.get("eXIf"));
  return {
    width,
    height,
    depth,
    channels: type.channels,
    isInterlaced: interlacing === 1,
    palette,
    transparency: chunks.get("tRNS"),
    data,
    orientation: exif.orientation,
    dpi: dpiOf(chunks.get("pHYs")) ?? exif.dpi,
  };
}

/** A PNG states whole pixels per metre, so 300 dpi is stored as 299.9994. The whole number that was meant is restored. */
function dpiOf(chunk: Uint8Array | undefined): Raster["dpi"] {
  if (chunk?.length !== 9 || chunk[8] !== 1) return undefined;
  const metresPerInch = MM_PER_INCH / 1000;
  const [x, y] = [0, 4].map((at) => {
    const dpi = viewOf(chunk).getUint32(at) * metresPerInch;
    return Math.abs(dpi - Math.round(dpi)) < metresPerInch ? Math.round(dpi) : dpi;
  });
  return x * y > 0 ? [x, y] : undefined;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function crcOf(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
