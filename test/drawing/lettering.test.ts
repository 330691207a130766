/** Tests text in outline fonts and stroke fonts. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { boxOfOutlines } from "../../src/drawing/drawing.js";
import { parsePathData } from "../../src/formats/svg/path-data.js";
import { parseXml } from "../../src/formats/svg/xml.js";
import { distanceToChord, lerp } from "../../src/geometry/primitives/point.js";
import { areaOf, InputError, lengthOf, parseJob, readArtwork, readFont, toRegion } from "../../src/index.js";
import { cffFont } from "../support/cff-font.js";
import { inProject, workshop } from "../support/command.js";
import { distanceBetween, distanceTo, piecesOf, samples } from "../support/oracle.js";
import { cut } from "../support/programs.js";

const written = (entry) => readArtwork(parseJob({ lettering: [entry] }));
const boxOfText = async (entry) => boxOfOutlines((await written(entry)).outlines);

test.each(["sans", "stroke", inProject("fonts/DejaVuSans.ttf")])(
  "in %s, capitals stand on the baseline at the requested height",
  async (font) => {
    expect(await boxOfText({ text: "H", font, height: "1in", at: [0, 7] })).toMatchObject({
      minY: expect.closeTo(7, 9),
      maxY: expect.closeTo(32.4, 9),
    });
  },
);

test("pairs are kerned", async () => {
  const font = await readFont("sans");
  expect(font.set("AV").advance).toBeLessThan(font.set("A").advance + font.set("V").advance - 50);
});

describe("the stroke font", () => {
  const kerningOf = (font, [a, b]) =>
    (font.set(a).advance + font.set(b).advance - font.set(a + b).advance) / font.capHeight;
  const pointsOf = (font, text) =>
    font
      .set(text)
      .glyphs.map(({ contours, at }) =>
        piecesOf(contours).flatMap((piece) => samples(piece, 20).map(({ x, y }) => ({ x: x + at.x, y }))),
      );

  test("cuts each line of an H once", async () => {
    // In the font's units the uprights are 629.9 and 626.9 high, and 400 apart.
    const { outlines } = await written({ text: "H", font: "stroke", height: 629.9 });
    expect(outlines.map(({ curves }) => lengthOf({ segments: curves })).sort()).toEqual(
      [400, 626.9, 629.9].map((length) => expect.closeTo(length, 9)),
    );
  });

  test("loses no line of any glyph, and has none that goes back over another", async () => {
    const font = await readFont("stroke");
    const { elements } = parseXml(readFileSync(inProject("fonts/EMSReadability.svg"), "utf8"));
    const glyphs = elements.map(({ attributes }) => attributes).filter(({ unicode, d }) => unicode && d);
    expect(glyphs.length).toBeGreaterThan(150);
    for (const { unicode, d } of glyphs) {
      const { contours } = font.set(unicode).glyphs[0];
      const away = distanceTo(contours);
      const drawn = piecesOf(parsePathData(d)).flatMap((piece) => samples(piece, 4));
      expect(Math.max(...drawn.map((p) => away(p))), unicode).toBeLessThan(font.capHeight / 150);
      const lines = contours
        .flatMap(({ curves }) => curves)
        .filter(({ kind, start, end }) => kind === "line" && distanceBetween(start, end) > 20);
      const liesOn = (a, b) => [0.3, 0.7].every((f) => distanceToChord(lerp(a.start, a.end, f), b.start, b.end) < 0.5);
      expect(
        lines.filter((a) => lines.some((b) => a !== b && liesOn(a, b))),
        unicode,
      ).toEqual([]);
    }
  });

  test("closes up pairs that leave a wide gap, and no others", async () => {
    const font = await readFont("stroke");
    for (const pair of ["AV", "VA", "To", "LT", "P."]) expect(kerningOf(font, pair), pair).toBeGreaterThan(0.05);
    for (const pair of ["HH", "nn", "oo", "Hi", "74", "T "]) expect(kerningOf(font, pair), pair).toBeCloseTo(0, 9);
  });

  test("keeps kerned letters as far apart as round ones", async () => {
    const font = await readFont("stroke");
    const pairs = [..."AFLPTVYfkrvy"].flatMap((a) => [..."AJTVYafjoy."].map((b) => a + b));
    const kerned = pairs.filter((pair) => kerningOf(font, pair) > 1e-9);
    expect(kerned.length).toBeGreaterThan(30);
    for (const pair of kerned) {
      const [first, second] = pointsOf(font, pair);
      const gap = Math.min(...first.map((p) => Math.min(...second.map((q) => distanceBetween(p, q)))));
      expect(gap / font.capHeight, pair).toBeGreaterThan(0.3);
    }
  });
});

test("letters keep their counters", async () => {
  expect(
    toRegion(await written({ text: "Bé" }))
      .loops.map((loop) => Math.sign(areaOf(loop)))
      .sort(),
  ).toEqual([-1, -1, -1, 1, 1, 1]);
});

test("lines are spaced and aligned", async () => {
  const { minX, maxX, minY } = await boxOfText({
    text: "H\nHHH",
    height: 10,
    align: "center",
    lineSpacing: 2,
    at: [50, 0],
  });
  expect([(minX + maxX) / 2, minY]).toEqual([expect.closeTo(50, 1), expect.closeTo(-20, 9)]);
});

test.each(["sans", "stroke"])("a glyph that %s lacks is an error that names it", async (font) => {
  await expect(written({ text: "A字", font })).rejects.toThrow(/no glyph for "字" \(U\+5B57\)/);
});

test("a file that is not a font is an error", async () => {
  await expect(readFont(inProject("package.json"))).rejects.toThrow(InputError);
  await expect(readFont("Comic")).rejects.toThrow(/there is no font "Comic"/);
});

const ASCII = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 33 + i));

test("every ASCII glyph is cut within the tolerance, and strokes need no repair", async () => {
  expect(cut(await written({ text: ASCII }), { tool: 1 }).operations[0].deviation).toBeLessThan(0.01);
  expect(cut(await written({ text: ASCII, font: "stroke", height: 4 }), { op: "on" }).warnings).toEqual([]);
});

test("text that mixes writing directions is refused rather than set backwards", async () => {
  await expect(written({ text: "שלום 123" })).rejects.toThrow(/mixes left-to-right and right-to-left/);
  expect((await written({ text: "שלום\n123" })).outlines.length).toBeGreaterThan(6);
});

describe("an OTF font with CFF outlines", () => {
  // biome-ignore format: a contour to a line
  const glyphs = [
    { character: "H", advance: 600, contours: [[[0, 0], [500, 0], [0, 800], [-500, 0]]] },
    // Two cubic arches on a chord of 600 make a bowl 600 high, with a counter of half its size.
    { character: "O", advance: 700, contours: [
      [[0, 400], [0, -400, 600, 0, 0, 400], [0, 400, -600, 0, 0, -400]],
      [[150, 0], [0, 200, 300, 0, 0, -200], [0, -200, -300, 0, 0, 200]],
    ] },
  ];
  /** At this height a unit of the font is 0.1 mm. */
  const inFont = (text) => {
    const { folder } = workshop({ "tiny.otf": cffFont(glyphs, ["H", "O", -80]) });
    return { text, font: join(folder, "tiny.otf"), height: 80 };
  };

  test("has its true size", async () => {
    const { minX, minY, maxX, maxY } = await boxOfText(inFont("H"));
    expect([minX, minY, maxX, maxY]).toEqual([0, 0, 50, 80].map((edge) => expect.closeTo(edge, 9)));
  });

  test("keeps its cubics, and its counter is a hole", async () => {
    const drawing = await written(inFont("O"));
    expect(drawing.outlines.map(({ curves }) => curves.map(({ points }) => points.length))).toEqual([
      [4, 4],
      [4, 4],
    ]);
    // An arch with upright handles h on a chord w encloses 3wh/5.
    const areas = toRegion(drawing, { tolerance: 1e-4 })
      .loops.map(areaOf)
      .sort((a, b) => a - b);
    expect(areas).toEqual([expect.closeTo(-720, 1), expect.closeTo(2880, 1)]);
  });

  test("is kerned by its GPOS table, in the pair's order only", async () => {
    expect((await boxOfText(inFont("HO"))).maxX).toBeCloseTo(60 - 8 + 60, 9);
    expect((await boxOfText(inFont("OH"))).maxX).toBeCloseTo(70 + 50, 9);
  });
});
