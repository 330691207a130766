import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { boxOfPicture } from "../../../src/drawing/picture.js";
import { sizeOf } from "../../../src/geometry/primitives/box.js";
import { InputError, parseDrawing } from "../../../src/index.js";
import { JPEGS, png, pngHeader, pngOfChunks, words } from "../../support/pictures.js";
import { random } from "../../support/shapes.js";

const read = (bytes, options = {}, name = "a.png") => parseDrawing(bytes, name, { trace: false, ...options });
const greysOf = ({ picture }) => [...picture.levels].map((level) => Math.round(level / 257));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const luma = ([red, green = red, blue = red]) => 0.299 * red + 0.587 * green + 0.114 * blue;

async function expectRefusal(reading, message) {
  await expect(reading).rejects.toThrow(InputError);
  await expect(reading).rejects.toThrow(message);
}

describe("PNG", () => {
  const KINDS = [
    ...[1, 2, 4, 8, 16].map((depth) => [0, depth, 1]),
    ...[1, 2, 4, 8].map((depth) => [3, depth, 1]),
    ...[8, 16].flatMap((depth) => [
      [2, depth, 3],
      [4, depth, 2],
      [6, depth, 4],
    ]),
  ];

  test.each(KINDS)(
    "colour type %i of %i bits is read on white paper, interlaced or not",
    async (type, depth, channels) => {
      const rng = random(100 * type + depth);
      const max = 2 ** depth - 1;
      const samples = (count, top) => Array.from({ length: count }, () => rng.whole(0, top));
      const palette = Array.from({ length: type === 3 ? max + 1 : 0 }, () => samples(4, 255));
      const chunks =
        type === 3
          ? [
              ["PLTE", palette.flatMap((each) => each.slice(0, 3))],
              ["tRNS", palette.map((each) => each[3])],
            ]
          : [];
      for (const [width, height, isInterlaced] of [
        [13, 11, false],
        [13, 11, true],
        [3, 1, true],
        [1, 9, true],
      ]) {
        const pixels = Array.from({ length: width * height }, () => samples(channels, max));
        const { picture } = await read(
          png(width, height, (x, y) => pixels[y * width + x], { depth, type, isInterlaced, chunks }),
        );
        for (const [i, pixel] of pixels.entries()) {
          const shares = type === 3 ? palette[pixel[0]].map((each) => each / 255) : pixel.map((each) => each / max);
          const opacity = shares.length % 2 === 0 ? shares.pop() : 1;
          expect(Math.abs(picture.levels[i] - 65535 * (1 - opacity + opacity * luma(shares)))).toBeLessThan(0.51);
        }
      }
    },
  );

  test("the one transparent colour is white", async () => {
    expect(greysOf(await read(png(3, 1, (x) => x, { depth: 2, chunks: [["tRNS", [0, 1]]] })))).toEqual([0, 255, 170]);
    const colours = png(2, 1, (x) => [9, 9, 9 + x], { type: 2, chunks: [["tRNS", [0, 9, 0, 9, 0, 9]]] });
    expect(greysOf(await read(colours))).toEqual([255, 9]);
  });

  test("white on a transparent ground is read as black, with a note", async () => {
    const drawing = await read(png(2, 1, (x) => [255, 255 * x], { type: 4 }));
    expect(greysOf(drawing)).toEqual([255, 0]);
    expect(codesOf(drawing)).toContain("picture-white");
  });

  const SOUND = png(9, 9, (x, y) => x * y);
  const withPixels = (header, bytes) => pngOfChunks(header, ["IDAT", deflateSync(Buffer.from(bytes))]);

  test.each([
    ["is cut short", SOUND.subarray(0, 60), /cut short/],
    ["has a wrong byte", SOUND.map((byte, i) => (i === 62 ? byte ^ 1 : byte)), /IDAT chunk at byte 50 does not match/],
    [
      "claims a huge size",
      withPixels(pngHeader(60_000, 60_000), [0]),
      /60000 x 60000 pixels, over the limit of 70 million/,
    ],
    ["claims a huge side", withPixels(pngHeader(1e6, 1), [0]), /65,535 pixels along a side/],
    ["has too few pixels", withPixels(pngHeader(8000, 8000), Buffer.alloc(9000)), /fewer than the 8000 x 8000 pixels/],
    ["inflates hugely", withPixels(pngHeader(9, 9), Buffer.alloc(30e6)), /more than the 9 x 9 pixels/],
    ["is not deflated", pngOfChunks(pngHeader(1, 1), ["IDAT", [1, 2, 3]]), /cannot be decompressed/],
    ["has no width", withPixels(pngHeader(0, 1), [0]), /width or its height is 0/],
    ["has no palette", withPixels(pngHeader(1, 1, 8, 3), [0, 0]), /palette is missing/],
    ["has too small a palette", png(1, 1, () => 1, { type: 3, chunks: [["PLTE", [0, 0, 0]]] }), /not in its palette/],
  ])("a file that %s is refused", (_, bytes, message) => expectRefusal(read(bytes), message));
});

describe("JPEG", () => {
  const QUARTERS = [76, 150, 29, 255];

  /** The greys in the middles of the quarters, each as the index of the nearest true one. */
  function quartersOf(drawing) {
    const { width, height } = drawing.picture;
    const greys = [0, 1, 2, 3].map(
      (i) => greysOf(drawing)[(((i >> 1) * 2 + 1) * height * width + ((i % 2) * 2 + 1) * width) / 4],
    );
    return greys.map((grey) => QUARTERS.findIndex((each) => Math.abs(each - grey) <= 2));
  }

  const withSegment = (marker, body, file = JPEGS.grey) =>
    Buffer.concat([file.subarray(0, 2), Buffer.from([0xff, marker, 0, body.length + 2, ...body]), file.subarray(2)]);
  const withHeader = (file, at, ...bytes) => {
    const changed = Buffer.from(file);
    changed.set(bytes, file.indexOf(Buffer.from([0xff, 0xc0])) + at);
    return changed;
  };

  test.each(Object.keys(JPEGS))("%s", async (kind) =>
    expect(quartersOf(await read(JPEGS[kind]))).toEqual([0, 1, 2, 3]),
  );

  test.each([
    [2, [1, 0, 3, 2]],
    [3, [3, 2, 1, 0]],
    [4, [2, 3, 0, 1]],
    [5, [0, 2, 1, 3]],
    [6, [2, 0, 3, 1]],
    [7, [3, 1, 2, 0]],
    [8, [1, 3, 0, 2]],
  ])("the EXIF orientation %i is applied", async (orientation, quarters) => {
    const exif = [...Buffer.from("Exif\0\0MM\0*"), ...words(8), 0, 1, ...words(0x1120003, 1, orientation << 16, 0)];
    const drawing = await read(withSegment(0xe1, exif));
    expect(drawing.picture.width).toBe(orientation < 5 ? 32 : 16);
    expect(quartersOf(drawing)).toEqual(quarters);
  });

  test("what follows the picture's end is ignored, and so is damaged EXIF data", async () => {
    const file = Buffer.concat([withSegment(0xe1, [...Buffer.from("Exif\0\0II*\0"), 255, 255]), JPEGS.RGB]);
    expect(quartersOf(await read(file))).toEqual([0, 1, 2, 3]);
  });

  test("JFIF states a resolution", async () => {
    const { picture } = await read(withSegment(0xe0, [...Buffer.from("JFIF\0"), 1, 1, 2, 0, 10, 0, 20, 0, 0]));
    expect(sizeOf(boxOfPicture(picture))).toEqual([expect.closeTo(32), expect.closeTo(8)]);
  });

  test.each([
    ["is cut short", JPEGS.progressive.subarray(0, -30), /cut short/],
    [
      "claims a huge size",
      withHeader(JPEGS.grey, 5, 99, 0, 99, 0),
      /25344 x 25344 pixels, over the limit of 26 million/,
    ],
    ["claims more than it holds", withHeader(JPEGS.grey, 5, 16, 0, 16, 0), /fewer than the 4096 x 4096 pixels/],
    ["lacks some restarts", withHeader(JPEGS.restarts, 5, 0, 32), /fewer than the 32 x 32 pixels/],
    ["is arithmetic-coded", withHeader(JPEGS.grey, 1, 0xc9), /a rare kind/],
  ])("a file that %s is refused", (_, bytes, message) => expectRefusal(read(bytes), message));
});

describe("any picture", () => {
  const plain = png(96, 48, (x) => x);
  const at = (dpi) =>
    png(96, 48, (x) => x, { chunks: [["pHYs", [...words(Math.round(dpi / 0.0254), Math.round(dpi / 0.0254)), 1]]] });

  test.each([
    [plain, {}, 25.4, true],
    [plain, { scale: 2 }, 50.8, true],
    [plain, { dpi: 48 }, 50.8, false],
    [plain, { units: "mm" }, 96, false],
    [plain, { finalSize: { width: 70 } }, 70, false],
    [at(300), { finalSize: { height: 70 } }, 140, false],
    [at(300), {}, 8.128, false],
    [at(300), { dpi: 96 }, 25.4, false],
    [at(72), {}, 33.8666667, true],
  ])("is sized by what is asked, then by its file, then at 96 dpi: %#", async (file, options, width, isAssumed) => {
    const drawing = await read(file, options);
    expect({ ...boxOfPicture(drawing.picture) }).toEqual({
      minX: 0,
      minY: 0,
      maxX: expect.closeTo(width, 6),
      maxY: expect.closeTo(width / 2, 6),
    });
    expect(codesOf(drawing).includes("scale-assumed")).toBe(isAssumed);
  });

  test("can be inverted", async () =>
    expect(
      greysOf(
        await read(
          png(2, 1, (x) => 9 * x),
          { invert: true },
        ),
      ),
    ).toEqual([255, 246]));

  test("is known by its content, whatever its name", async () => {
    for (const name of ["a.png", "a.svg", "download"])
      expect((await read(JPEGS.grey, {}, name)).picture.width).toBe(32);
    await expectRefusal(
      read(Buffer.from("RIFF\x01\x02\0\0WEBPVP8 "), {}, "a.jpg"),
      /in the WebP format; .* save it as a PNG/,
    );
    await expectRefusal(read(Buffer.from("\0\0\0\x18ftypheic"), {}, "a.heic"), /in the HEIC format/);
    await expectRefusal(read(Buffer.from("<html>")), /neither a PNG nor a JPEG/);
  });

  test("keys for other kinds of file are refused, both ways", async () => {
    await expectRefusal(read(plain, { section: [1] }), /--section works only with a 3D model/);
    await expectRefusal(
      read(Buffer.from("<svg/>"), { threshold: 40 }, "a.svg"),
      /--threshold works only with a PNG or a JPEG/,
    );
  });
});
