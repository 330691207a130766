/**
 * Reads a baseline or progressive JPEG as grey levels. jpeg-js decodes it, but sets aside memory for whatever size the
 * file claims and fills in whatever is missing. So the file's segments are checked here first.
 */

import { decode } from "jpeg-js";
import { InputError } from "../../core/errors.js";
import { checkLimit, MAX_JPEG_PIXELS, MAX_JPEG_SCANS, MAX_PICTURE_CHUNKS } from "../../core/limits.js";
import { BYTE_STEP } from "../../drawing/picture.js";
import { parseExif } from "./exif.js";
import { checkPixelCount, cutShort, damaged, greyOf, type Raster, textAt, viewOf } from "./raster.js";

const MARKERS = {
  baseline: 0xc0,
  progressive: 0xc2,
  end: 0xd9,
  scan: 0xda,
  restartInterval: 0xdd,
  jfif: 0xe0,
  exif: 0xe1,
  adobe: 0xee,
};

const isRestart = (marker: number): boolean => (marker & 0xf8) === 0xd0;
const isFrame = (marker: number): boolean =>
  (marker & 0xf0) === 0xc0 && (marker === MARKERS.baseline || marker % 4 > 0);

interface Segment {
  readonly marker: number;
  readonly body: Uint8Array;
  /** The whole of it, with its marker and, for a scan, the coded data that follows. */
  readonly bytes: Uint8Array;
  /** The number of restart markers in that data. */
  readonly restarts: number;
}

interface Frame {
  readonly width: number;
  readonly height: number;
  /** Each component has this many blocks across and down in one coding unit. */
  readonly components: readonly { readonly id: number; readonly across: number; readonly down: number }[];
}

export function parseJpeg(bytes: Uint8Array): Raster {
  const segments = segmentsOf(bytes);
  const frame = frameOf(segments);
  checkScans(segments, frame);
  const bodyOf = (marker: number, name: string): Uint8Array | undefined =>
    segments.find((each) => each.marker === marker && textAt(each.body, 0, name.length) === name)?.body;
  const [jfif, adobe] = [bodyOf(MARKERS.jfif, "JFIF\0"), bodyOf(MARKERS.adobe, "Adobe")];
  const exif = parseExif(bodyOf(MARKERS.exif, "Exif\0")?.subarray(6));
  const { width, height, components } = frame;
  const ids = String.fromCharCode(...components.map(({ id }) => id));
  const data = decodeSamples(segments);
  const levels = new Uint16Array(width * height);
  // The samples are red, green and blue if the file has Adobe's segment or names them so. Otherwise the first is the grey.
  const isGreyFirst = !adobe && ids !== "RGB";
  for (let i = 0; i < levels.length; i++)
    levels[i] =
      BYTE_STEP * (isGreyFirst ? data[3 * i] : Math.round(greyOf(data[3 * i], data[3 * i + 1], data[3 * i + 2])));
  return { width, height, levels, orientation: exif.orientation, dpi: dpiOf(jfif) ?? exif.dpi };
}

/** Returns three bytes for each pixel. Only the segments that bear on the pixels are passed on. */
function decodeSamples(segments: readonly Segment[]): Uint8Array {
  const used = segments.filter(({ marker }) => marker < MARKERS.jfif || marker === MARKERS.adobe);
  const file = new Uint8Array(4 + used.reduce((sum, { bytes }) => sum + bytes.length, 0));
  file.set([0xff, 0xd8]);
  let at = 2;
  for (const { bytes } of used) {
    file.set(bytes, at);
    at += bytes.length;
  }
  file.set([0xff, MARKERS.end], at);
  try {
    return decode(file, { useTArray: true, formatAsRGBA: false, colorTransform: false, maxMemoryUsageInMB: 1000 }).data;
  } catch {
    // jpeg-js also fails on some sound files that are progressive and have restart markers.
    throw new InputError(
      "this JPEG's pixels cannot be decoded, so it is probably damaged; if a picture editor opens it, save it again as a PNG",
    );
  }
}

/** Returns the segments up to the end of the first picture. Phones put previews and films after that. */
function segmentsOf(bytes: Uint8Array): Segment[] {
  const segments: Segment[] = [];
  for (let at = 2; ; ) {
    at = bytes.indexOf(0xff, at);
    while (at >= 0 && bytes[at + 1] === 0xff) at++;
    const marker = bytes[at + 1];
    if (at >= 0 && marker === MARKERS.end) return segments;
    if (at < 0 || at + 4 > bytes.length) throw cutShort("JPEG");
    const bodyEnd = at + 2 + Math.max(2, (bytes[at + 2] << 8) | bytes[at + 3]);
    if (bodyEnd > bytes.length) throw cutShort("JPEG");
    let [end, restarts] = [bodyEnd, 0];
    for (; marker === MARKERS.scan; end += 2) {
      end = bytes.indexOf(0xff, end);
      if (end < 0) throw cutShort("JPEG");
      if (isRestart(bytes[end + 1])) restarts++;
      else if (bytes[end + 1] !== 0) break;
    }
    segments.push({ marker, body: bytes.subarray(at + 4, bodyEnd), bytes: bytes.subarray(at, end), restarts });
    checkLimit(segments.length, MAX_PICTURE_CHUNKS, "segments in a JPEG");
    at = end;
  }
}

function frameOf(segments: readonly Segment[]): Frame {
  const frames = segments.filter(({ marker }) => isFrame(marker));
  const [first] = frames;
  const count = first?.body[5];
  if (frames.length !== 1 || first.body.length !== 6 + 3 * count) throw damaged("JPEG", "it does not state one size");
  const { marker, body } = first;
  if (marker > MARKERS.progressive || body[0] !== 8 || ![1, 3, 4].includes(count))
    throw new InputError(
      "this JPEG is of a rare kind, such as lossless, 12-bit or arithmetic-coded; save it as an ordinary JPEG or a PNG",
    );
  const [height, width] = [1, 3].map((at) => viewOf(body).getUint16(at));
  checkPixelCount("JPEG", width, height, MAX_JPEG_PIXELS);
  const components = Array.from({ length: count }, (_, i) => {
    const [id, sampling] = body.subarray(6 + 3 * i);
    return { id, across: sampling >> 4, down: sampling & 15 };
  });
  if (components.some(({ across, down }) => Math.min(across, down) < 1 || Math.max(across, down) > 4))
    throw damaged("JPEG", "its header is impossible");
  return { width, height, components };
}

/** Refuses a file whose scans cannot cover the whole picture. */
function checkScans(segments: readonly Segment[], { width, height, components }: Frame): void {
  checkLimit(segments.filter(({ marker }) => marker === MARKERS.scan).length, MAX_JPEG_SCANS, "scans in a JPEG");
  const unitWidth = 8 * Math.max(...components.map(({ across }) => across));
  const unitHeight = 8 * Math.max(...components.map(({ down }) => down));
  const unscanned = new Set(components.map(({ id }) => id));
  const tooFew = damaged("JPEG", `it holds fewer than the ${width} x ${height} pixels that it states`);
  let interval = 0;
  for (const { marker, body, bytes, restarts } of segments) {
    if (marker === MARKERS.restartInterval) interval = (body[0] << 8) | body[1];
    if (marker !== MARKERS.scan) continue;
    const [count] = body;
    // A scan of one component takes its blocks one by one.
    const { across = 1, down = 1 } = (count === 1 && components.find(({ id }) => id === body[1])) || {};
    const units = Math.ceil((width * across) / unitWidth) * Math.ceil((height * down) / unitHeight);
    if (interval > 0 && restarts < Math.ceil(units / interval) - 1) throw tooFew;
    if (body[1 + 2 * count] !== 0) continue;
    // This scan holds the mean of each block, which takes a bit at least.
    if (8 * bytes.length < units) throw tooFew;
    for (let i = 0; i < count; i++) unscanned.delete(body[1 + 2 * i]);
  }
  if (unscanned.size > 0) throw tooFew;
}

/** The unit of a JFIF density is 1 for an inch and 2 for a centimetre. With 0 it is only a ratio. */
function dpiOf(jfif: Uint8Array | undefined): Raster["dpi"] {
  if (!jfif || jfif.length < 12) return undefined;
  const [x, y] = [8, 10].map((at) => viewOf(jfif).getUint16(at) * [0, 1, 2.54][jfif[7]]);
  return x * y > 0 ? [x, y] : undefined;
}
