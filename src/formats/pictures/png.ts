/**
 * Reads a PNG of any colour type and bit depth as grey levels. Its pixels are inflated as a stream and turned to grey a
 * row at a time, so memory holds only the result, and data that inflates beyond the stated size is refused at once.
 *
 * fast-png, which writes hodocam's own pictures, is not used here: it inflates without a bound, and it misreads
 * interlaced files of fewer than 8 bits.
 */

import { WHITE_LEVEL } from "../../drawing/picture.js";
import { type PngFile, parsePngChunks } from "./png-chunks.js";
import { damaged, greyOf, type Raster, viewOf } from "./raster.js";

/** `paper` is the level that shows through where the picture is transparent. */
export async function parsePng(bytes: Uint8Array, paper = WHITE_LEVEL): Promise<Raster> {
  const file = parsePngChunks(bytes);
  const { width, height, dpi, orientation } = file;
  const levels = new Uint16Array(width * height);
  const levelAt = pixelReader(file, paper);
  const pixelBytes = Math.ceil((file.depth * file.channels) / 8);
  const rows = rowsOf(file);
  let row = rows.next().value;
  let filled = 0;
  for await (const piece of inflated(file.data)) {
    for (let at = 0; at < piece.length; ) {
      if (!row) throw damaged("PNG", `it holds more than the ${width} x ${height} pixels that it states`);
      const part = piece.subarray(at, at + row.bytes.length - filled);
      row.bytes.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < row.bytes.length) break;
      const samples = row.bytes.subarray(1);
      unfilter(row.bytes[0], samples, row.above.subarray(1), pixelBytes);
      for (let i = 0; i < row.count; i++) levels[row.first + i * row.step] = levelAt(samples, i);
      row = rows.next().value;
      filled = 0;
    }
  }
  if (row) throw damaged("PNG", `it holds fewer than the ${width} x ${height} pixels that it states`);
  return { width, height, levels, dpi, orientation };
}

/** The inflater is fed this many bytes at a time. They can grow a thousandfold before they are looked at. */
const FEED_BYTES = 32_768;

async function* inflated(data: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream("deflate");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    for (const chunk of data) {
      for (let at = 0; at < chunk.length; at += FEED_BYTES)
        await writer.write(new Uint8Array(chunk.subarray(at, at + FEED_BYTES)));
    }
    await writer.close();
  };
  // Whatever stops the writer also reaches the reader, which reports it.
  const ignore = (): void => {};
  feed().catch(ignore);
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch {
    throw damaged("PNG", "its pixels cannot be decompressed");
  } finally {
    await reader.cancel().catch(ignore);
  }
}

interface Row {
  /** Room for its filter type and its samples, and the same of the row before it in its pass. */
  readonly bytes: Uint8Array;
  readonly above: Uint8Array;
  /** Its `count` pixels lie `step` apart in the picture, from the index `first`. */
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** The first column and row of each of the seven passes of an interlaced file, and its steps across and down. */
const ADAM7_PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function* rowsOf({ width, height, depth, channels, isInterlaced }: PngFile): Generator<Row, undefined> {
  for (const [left, top, step, down] of isInterlaced ? ADAM7_PASSES : [[0, 0, 1, 1]]) {
    const count = Math.ceil((width - left) / step);
    if (count <= 0) continue;
    let [bytes, above] = [0, 1].map(() => new Uint8Array(1 + Math.ceil((count * channels * depth) / 8)));
    for (let y = top; y < height; y += down) {
      yield { bytes, above, first: y * width + left, step, count };
      [bytes, above] = [above, bytes];
    }
  }
}

/** Each byte is stored as its difference from a prediction, which is made from the bytes to its left and above it. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  if (filter > 4) throw damaged("PNG", "a row of its pixels has an unknown filter");
  if (filter === 0) return;
  for (let i = 0; i < row.length; i++) {
    const left = i < pixelBytes ? 0 : row[i - pixelBytes];
    if (filter === 1) row[i] += left;
    else if (filter === 2) row[i] += above[i];
    else if (filter === 3) row[i] += (left + above[i]) >> 1;
    else row[i] += paeth(left, above[i], i < pixelBytes ? 0 : above[i - pixelBytes]);
  }
}

/** Returns whichever of the three is nearest to left + above − corner. */
function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}

type RowReader = (row: Uint8Array, index: number) => number;

function sampleReader(depth: number): RowReader {
  if (depth === 8) return (row, i) => row[i];
  if (depth === 16) return (row, i) => (row[2 * i] << 8) | row[2 * i + 1];
  return (row, i) => (row[(i * depth) >> 3] >> (8 - depth - ((i * depth) & 7))) & ((1 << depth) - 1);
}

/** Returns a function that gives the level of a pixel in a row. */
function pixelReader({ depth, channels, palette, transparency }: PngFile, paper: number): RowReader {
  const sampleAt = sampleReader(depth);
  const max = palette ? 255 : 2 ** depth - 1;
  const onPaper = (grey: number, opacity: number): number =>
    Math.round(paper + (((grey * WHITE_LEVEL) / max - paper) * opacity) / max);
  if (palette) {
    const levels = Uint16Array.from({ length: Math.min(256, Math.floor(palette.length / 3)) }, (_, i) =>
      onPaper(greyOf(palette[3 * i], palette[3 * i + 1], palette[3 * i + 2]), transparency?.[i] ?? max),
    );
    return (row, i) => levels[sampleAt(row, i)] ?? refuseIndex();
  }
  const [keyRed, keyGreen, keyBlue] = [0, 1, 2].map((i) =>
    transparency?.length === 2 * channels && i < channels ? viewOf(transparency).getUint16(2 * i) : -1,
  );
  if (channels === 1) return (row, i) => onPaper(sampleAt(row, i), sampleAt(row, i) === keyRed ? 0 : max);
  if (channels === 2) return (row, i) => onPaper(sampleAt(row, 2 * i), sampleAt(row, 2 * i + 1));
  return (row, i) => {
    const red = sampleAt(row, channels * i);
    const green = sampleAt(row, channels * i + 1);
    const blue = sampleAt(row, channels * i + 2);
    if (channels === 4) return onPaper(greyOf(red, green, blue), sampleAt(row, 4 * i + 3));
    return onPaper(greyOf(red, green, blue), red === keyRed && green === keyGreen && blue === keyBlue ? 0 : max);
  };
}

function refuseIndex(): never {
  throw damaged("PNG", "a pixel has a colour that is not in its palette");
}
