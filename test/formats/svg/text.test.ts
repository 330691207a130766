/** Tests the setting of SVG text. In DejaVu Sans an em is 2048 units; an I is 604 wide, and its stem runs from 201 to 403 and is 1493 high. */

import { expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { select } from "../../../src/index.js";
import { inPackage } from "../../../src/node/files.js";
import { fontFinder } from "../../../src/node/font-finder.js";
import { codesOf } from "../../support/jobs.js";
import { areaIn, painted, readSvg } from "../../support/painted.js";

const FONT = 'font-family="DejaVu Sans" font-size="20.48"';
const read = (body) => readSvg(`<g ${FONT}>${body}</g>`, { include: ["text"] });

/** The left edge and the baseline of each letter, with Y down. */
const placesOf = ({ outlines }) =>
  outlines.map((each) => boxOfOutlines([each])).map(({ minX, minY }) => [minX, 100 - minY]);

test.each([
  ['<text x="10" y="50">II</text>', [12.01, 50], [18.05, 50]],
  ['<text x="10" y="50">\n  I   I </text>', [12.01, 50], [24.56, 50]],
  ['<text x="10" y="50" xml:space="preserve"> I</text>', [18.52, 50]],
  ['<text x="50" y="50" text-anchor="end">II</text>', [39.93, 50], [45.97, 50]],
  ['<text x="50" y="50" text-anchor="middle">I<tspan x="50" dy="1em">I</tspan></text>', [48.99, 50], [48.99, 70.48]],
  ['<text x="10 40" y="50">I<tspan dx="1" dy="-2">I</tspan>I</text>', [12.01, 50], [43.01, 48], [49.05, 48]],
  ['<text x="10" y="50" letter-spacing="3">II</text>', [12.01, 50], [21.05, 50]],
  ['<text x="10" y="50" textLength="50">II</text>', [12.01, 50], [55.97, 50]],
  [
    `<text y="50" style="font:10.24px 'DejaVu Sans'">I<tspan font-size="200%">I</tspan></text>`,
    [1.005, 50],
    [5.03, 50],
  ],
  [
    '<text x="10" y="50">I<tspan display="none">I</tspan><tspan visibility="hidden">I</tspan><title>I</title>I</text>',
    [12.01, 50],
    [24.09, 50],
  ],
  [
    '<defs><path id="p" d="M30 10v80"/></defs><text><textPath href="#p" startOffset="25%">I</textPath></text>',
    [30, 34.03],
  ],
])("%s is set as a browser sets it", async (body, ...places) => {
  const drawing = await read(body);
  expect([placesOf(drawing), drawing.warnings]).toEqual([
    places.map((place) => place.map((value) => expect.closeTo(value, 2))),
    [],
  ]);
});

test("painted text is set without being asked for, in its own colours", async () => {
  const drawing = await painted(`<text y="50" ${FONT}>I<tspan fill="red">II</tspan></text>`);
  expect(areaIn(drawing, { colour: ["red"] })).toBeCloseTo(2 * 2.02 * 14.93, 6);
});

test.each([
  ['font-family="Nonesuch, serif"', 'the font "Nonesuch"'],
  ['font-weight="bold"', 'the font "DejaVu Sans" in bold'],
  ['font-stretch="condensed"', 'the font "DejaVu Sans" in condensed'],
])("with %s, the substitute is named", async (attributes, wanted) => {
  const { warnings } = await read(`<text y="50" ${attributes}>I</text>`);
  expect(warnings).toMatchObject([
    { code: "font-substituted", message: expect.stringContaining(`DejaVu Sans Book stands in for ${wanted}`) },
  ]);
});

test("an installed font is found by its family and weight, or stands in for one with the same widths", () => {
  const path = inPackage("fonts/DejaVuSans.ttf");
  const find = fontFinder(
    ["Regular", "Bold", "Bold Italic"].map((style) => ({
      family: "Liberation Sans",
      style,
      aliases: [],
      index: 0,
      path,
    })),
  );
  const named = (request) => [find(request, "a").font.name, find(request, "a").isSubstitute];
  expect(named({ families: ["liberation sans"], weight: 700 })).toEqual(["Liberation Sans Bold", false]);
  expect(named({ families: ["Arial"] })).toEqual(["Liberation Sans Regular", true]);
});

test("a letter that no font has is an error, and a style that is not followed is a warning", async () => {
  await expect(read('<text y="50">木</text>')).rejects.toThrow(
    /line 2: <text>: no installed font has all the letters of "木"/,
  );
  expect(codesOf(await read('<text y="50" writing-mode="tb">I</text>'))).toEqual(["text-style-ignored"]);
});

test("a layer that holds only text says so, and names the key that brings it in", async () => {
  const drawing = await readSvg('<rect width="9" height="9"/><g id="Words"><text y="50">I</text></g>');
  expect(() => select(drawing, { layer: ["words"] })).toThrow(
    'the layer "words" holds only text, which --include text brings in',
  );
});

test.each([
  ['<text y="50" letter-spacing="1">fl</text>', '<text y="50" dx="0 1">fl</text>'],
  ['<text y="50" style="font-kerning:none">AV</text>', '<text y="50" x="0 14.01">AV</text>'],
  ['<text y="50" style="text-transform:capitalize">it is</text>', '<text y="50">It Is</text>'],
])("%s is set as %s", async (body, plain) => {
  const places = placesOf(await read(plain)).map((place) => place.map((value) => expect.closeTo(value, 6)));
  expect(placesOf(await read(body))).toEqual(places);
});

test("text counts for the box of a group that is masked", async () => {
  const mask = '<mask id="m"><rect width="99" height="99" fill="#fff"/></mask>';
  const drawing = await painted(`${mask}<g mask="url(#m)"><text y="50" ${FONT}>I</text></g>`);
  expect([areaIn(drawing), drawing.warnings]).toEqual([expect.closeTo(2.02 * 14.93, 6), []]);
});
