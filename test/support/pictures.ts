/** Pictures for tests. The PNG writer shares nothing with the reader. */

import { deflateSync } from "node:zlib";
import jpeg from "jpeg-js";

function crcOf(bytes) {
  let crc = 0xffffffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return ~crc >>> 0;
}

export const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

/** A PNG file of these chunks, each a name and its bytes. */
export const pngOfChunks = (...chunks) =>
  Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...[...chunks, ["IEND", []]].flatMap(([name, body]) => {
      const named = Buffer.concat([Buffer.from(name), Buffer.from(body)]);
      return [words(body.length), named, words(crcOf(named))];
    }),
  ]);

export const pngHeader = (width, height, depth = 8, type = 0, isInterlaced = false) => [
  "IHDR",
  [...words(width, height), depth, type, 0, 0, Number(isInterlaced)],
];

/** The pass of an interlaced file in which each pixel of a block of 8 x 8 comes. */
const PASSES = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];

function filtered(row, above, filter, stride) {
  return row.map((byte, i) => {
    const [left = 0, up = 0, corner = 0] = [row[i - stride], above[i], above[i - stride]];
    const [nearest] = [left, up, corner].sort(
      (a, b) => Math.abs(left + up - corner - a) - Math.abs(left + up - corner - b),
    );
    return byte - [0, left, up, (left + up) >> 1, nearest][filter];
  });
}

/** `pixelAt` gives a pixel's sample, or a list of them. The rows use all five filters in turn. */
export function png(width, height, pixelAt, { depth = 8, type = 0, isInterlaced = false, chunks = [] } = {}) {
  const lines = [];
  const stride = Math.ceil(([pixelAt(0, 0)].flat().length * depth) / 8);
  for (const pass of isInterlaced ? "1234567" : "1") {
    let above = [];
    for (let y = 0; y < height; y++) {
      const columns = [...Array(width).keys()].filter((x) => !isInterlaced || PASSES[y % 8][x % 8] === pass);
      if (columns.length === 0) continue;
      const bits = columns.flatMap((x) => pixelAt(x, y)).map((sample) => sample.toString(2).padStart(depth, "0"));
      const row = bits
        .join("")
        .match(/.{1,8}/g)
        .map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
      lines.push(Buffer.from([lines.length % 5, ...filtered(row, above, lines.length % 5, stride)]));
      above = row;
    }
  }
  const data = deflateSync(Buffer.concat(lines));
  const header = pngHeader(width, height, depth, type, isInterlaced);
  return pngOfChunks(header, ...chunks, ["IDAT", data.subarray(0, 5)], ["IDAT", data.subarray(5)]);
}

export const greyJpeg = (width, height, greyAt, quality = 90) =>
  jpeg.encode(
    {
      width,
      height,
      data: Uint8Array.from({ length: 4 * width * height }, (_, i) =>
        greyAt((i >> 2) % width, Math.floor(i / 4 / width)),
      ),
    },
    quality,
  ).data;

/** Each is 32 x 16 pixels, with red and green quarters above blue and white ones. libjpeg wrote them. */
const JPEG_KINDS = {
  progressive:
    "/9j/4AAQSkZJRgABAQAAAQABAAD/2wBDAAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/2wBDAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wgARCAAQACADAREAAhEBAxEB/8QAFwABAQEBAAAAAAAAAAAAAAAAAAkICv/EABgBAQADAQAAAAAAAAAAAAAAAAAICQoH/9oADAMBAAIQAxAAAAHF8U7/AAUoi3hXEG9plrA7iKA+qD//xAAUEAEAAAAAAAAAAAAAAAAAAAAw/9oACAEBAAEFAg//xAAUEQEAAAAAAAAAAAAAAAAAAAAw/9oACAEDAQE/AQ//xAAUEQEAAAAAAAAAAAAAAAAAAAAw/9oACAECAQE/AQ//xAAUEAEAAAAAAAAAAAAAAAAAAAAw/9oACAEBAAY/Ag//xAAUEAEAAAAAAAAAAAAAAAAAAAAw/9oACAEBAAE/IQ//2gAMAwEAAgADAAAAEAAAAP/EABQRAQAAAAAAAAAAAAAAAAAAADD/2gAIAQMBAT8QD//EABQRAQAAAAAAAAAAAAAAAAAAADD/2gAIAQIBAT8QD//EABQQAQAAAAAAAAAAAAAAAAAAADD/2gAIAQEAAT8QD//Z",
  grey: "/9j/4AAQSkZJRgABAQAAAQABAAD/2wBDAAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wAALCAAQACABAREA/8QAFwABAQEBAAAAAAAAAAAAAAAAAAoJC//EABQQAQAAAAAAAAAAAAAAAAAAAAD/2gAIAQEAAD8AxfFKAg3HcQH/2Q==",
  CMYK: "/9j/7gAOQWRvYmUAZAAAAAAA/9sAQwABAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEB/8AAFAgAEAAgBEMRAE0RAFkRAEsRAP/EABYAAQEBAAAAAAAAAAAAAAAAAAALCv/EABQQAQAAAAAAAAAAAAAAAAAAAAD/2gAOBEMATQBZAEsAAD8A38J/6f8At/AAgDr/AAAAIA6/wAC/wv8AAAD/2Q==",
  YCCK: "/9j/7gAOQWRvYmUAZAAAAAAC/9sAQwABAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEB/9sAQwEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEB/8AAFAgAEAAgBAERAAIRAQMRAQQRAP/EABcAAQEBAQAAAAAAAAAAAAAAAAAKCQv/xAAUEAEAAAAAAAAAAAAAAAAAAAAA/8QAGAEBAQEBAQAAAAAAAAAAAAAAAAsJCAr/xAAUEQEAAAAAAAAAAAAAAAAAAAAA/9oADgQBAAIRAxEEAAA/ANmGrCf+v4AE17UhdYABeQivvKeADh3qADlcAH//2Q==",
  RGB: "/9j/7gAOQWRvYmUAZAAAAAAA/9sAQwABAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEB/8AAEQgAEAAgA1IRAEcRAEIRAP/EABYAAQEBAAAAAAAAAAAAAAAAAAALCv/EABQQAQAAAAAAAAAAAAAAAAAAAAD/2gAMA1IARwBCAAA/AN/Cf+n/AICAOv8AAAIA6/wAv8L/AAAP/9k=",
  restarts:
    "/9j/4AAQSkZJRgABAQAAAQABAAD/2wBDAAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/2wBDAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wAARCAAQACADAREAAhEBAxEB/8QAFwABAQEBAAAAAAAAAAAAAAAAAAoICf/EABQQAQAAAAAAAAAAAAAAAAAAAAD/xAAXAQEBAQEAAAAAAAAAAAAAAAAACgkL/8QAFBEBAAAAAAAAAAAAAAAAAAAAAP/dAAQAA//aAAwDAQACEQMRAD8A4vsp1/AClBlu4V7/0NYJX0U6Dd2mFWAD/9G/gAH/2Q==",
};

export const JPEGS = Object.fromEntries(
  Object.entries(JPEG_KINDS).map(([kind, text]) => [kind, Buffer.from(text, "base64")]),
);

const SAMPLES = 12;

/** Returns the grey of each pixel of a picture that is black where `isInside`, which takes x and y with y up. */
export const shaded = (height, isInside) => (column, row) => {
  let covered = 0;
  // No two samples share a row or a column, so an edge along either is placed finely too.
  for (let i = 0; i < SAMPLES ** 2; i++) {
    const [a, b] = [i % SAMPLES, Math.floor(i / SAMPLES)];
    covered += isInside(
      column + (a + (b + 0.5) / SAMPLES) / SAMPLES,
      height - row - (b + (a + 0.5) / SAMPLES) / SAMPLES,
    );
  }
  return Math.round(255 * (1 - covered / SAMPLES ** 2));
};
