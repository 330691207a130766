/** Tests what the reading by outlines makes of faulty, clipped, dashed and coded SVG elements. */

import { expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { fitOutlines } from "../../../src/drawing/region.js";
import { lengthOf, parseDrawing, select, toRegion } from "../../../src/index.js";
import { codesOf } from "../../support/jobs.js";
import { areaIn, readSvg } from "../../support/painted.js";

const SQUARE = '<rect x="10" y="10" width="10" height="10"/>';

test.each([
  ['<polygon points="50,50 60,50 60,60 50"/>', 50, "bad-shape-data"],
  ['<polygon points="50,50 60,50 60,60 NaN,NaN 50,60"/>', 50, "bad-shape-data"],
  ['<path d="M50 50h10v10L NaN NaN h-10"/>', 50, "bad-shape-data"],
  [`<svg x="50" viewBox="0 0 0 0">${SQUARE}</svg>`, 0, "empty-viewport"],
])("one bad element among good ones is read as a browser reads it: %s", async (body, area, code) => {
  const drawing = await readSvg(SQUARE + body);
  expect([areaIn(drawing), codesOf(drawing)]).toEqual([expect.closeTo(100 + area, 9), [code]]);
});

test.each(["1e18", "1e9", "1e300"])("an arc with a radius of %s is as good as straight", async (radius) => {
  expect(areaIn(await readSvg(`<path d="M10 10a${radius} ${radius} 0 0 1 40 0V50H10Z"/>`))).toBeCloseTo(1600, 3);
});

test("Illustrator's escapes in a layer's name are decoded, and the name as written still selects it", async () => {
  const drawing = await readSvg(`<g id="Cut_x20_Lines">${SQUARE}</g><circle cx="50" cy="50" r="9"/>`);
  expect(drawing.outlines[0].source.layers).toEqual(["Cut Lines"]);
  for (const name of ["Cut Lines", "Cut_x20_Lines"]) expect(areaIn(drawing, { layer: [name] })).toBeCloseTo(100, 9);
});

test("an element for another language is not drawn, even outside a switch", async () => {
  const other = (language) => `<circle cx="50" cy="50" r="9" systemLanguage="${language}"/>`;
  expect((await readSvg(SQUARE + other("xx"))).outlines).toHaveLength(1);
  expect((await readSvg(SQUARE + other("de, en-GB"))).outlines).toHaveLength(2);
});

test.each([
  ['style="transform:translate(40,0)"', 10],
  ['style="transform:translate(40px 0)"', 10],
  ['style="transform:rotate(90)" transform="translate(5)"', 15],
  ['style="transform:translate(40px,0)"', 50],
  ['style="transform:matrix(1,0,0,1,40,0)"', 50],
  ['transform="translate(40 0)"', 50],
])("a transform in CSS needs its units and commas: %s", async (attributes, x) => {
  expect(boxOfOutlines((await readSvg(`<g ${attributes}>${SQUARE}</g>`)).outlines).minX).toBeCloseTo(x, 9);
});

test.each([
  ['<rect width="100" height="100"/>', []],
  [SQUARE, []],
  ['<circle cx="15" cy="15" r="7.08"/>', []],
  ['<circle cx="15" cy="15" r="7"/>', ["clip-path-ignored"]],
  ['<path d="M0 0H99V99H0zM14 14v1h1v-1z"/>', ["clip-path-ignored"]],
  ["", ["clip-path-ignored"]],
  ['<rect width="calc(3px)" height="5"/>', ["clip-path-ignored"]],
  ["<text>I</text>", ["clip-path-ignored"]],
])("a clip is warned of only if it hides something: %s", async (clip, codes) => {
  expect(codesOf(await readSvg(`<clipPath id="c">${clip}</clipPath><g clip-path="url(#c)">${SQUARE}</g>`))).toEqual(
    codes,
  );
});

test("a path with a fill and a stroke but no Z is followed as open, and bounds its fill", async () => {
  const drawing = await readSvg('<path d="M10 10H50V50H10" fill="red" stroke="#000"/>');
  expect([
    fitOutlines(drawing).fitted[0].path.closed,
    areaIn(drawing),
    codesOf(toRegion(drawing, { closesFills: true })),
  ]).toEqual([false, expect.closeTo(1600, 9), ["closed-by-fill"]]);
});

test("filled and stroked pieces that meet are joined, and not closed one by one", async () => {
  const drawing = await readSvg('<g stroke="#000"><path d="M10 10H50V50"/><path d="M50 50H10V10"/></g>');
  expect([areaIn(drawing), toRegion(drawing, { closesFills: true }).warnings]).toEqual([expect.closeTo(1600, 9), []]);
});

test("dashes are cut as perforations, however small their gaps, and follow a stretch", async () => {
  const lengths = async (attributes) =>
    fitOutlines(await readSvg(`<path d="M5 10h10" stroke="#000" ${attributes}/>`, { include: ["dashes"] })).fitted.map(
      ({ path }) => lengthOf(path),
    );
  expect(await lengths('stroke-dasharray="3.95 0.05"')).toEqual([3.95, 3.95, 2].map((each) => expect.closeTo(each, 9)));
  expect(await lengths('stroke-dasharray="3 2" transform="scale(2 5)"')).toEqual(
    [6, 6].map((each) => expect.closeTo(each, 9)),
  );
});

test("a fill and a stroke of the same colour are told apart", async () => {
  const drawing = await readSvg(`${SQUARE}<rect x="50" width="20" height="20" fill="#fff" stroke="#000"/>`);
  expect(
    [{ fill: ["black"] }, { stroke: ["black"] }, { except: { fill: ["white"] } }].map((each) => areaIn(drawing, each)),
  ).toEqual([100, 400, 100]);
  expect(() => select(drawing, { stroke: ["white"] })).toThrow('nothing visible in the drawing has the stroke "white"');
});

const intentsOf = ({ outlines }) => outlines.map(({ source }) => source.intent);
const styled = (...styles) => styles.map((style, i) => `<rect x="${10 * i}" width="5" height="5" ${style}/>`).join("");

test("the Shaper Origin's colours and depths are read", async () => {
  const body = styled(
    'shaper:cutDepth="0.25in"',
    'fill="#fff" stroke="#000"',
    'fill="none" stroke="grey"',
    'fill="#0068ff"',
    'fill="red"',
    'fill="lime" shaper:cutType="online"',
  );
  const text = `<svg xmlns:shaper="http://www.shapertools.com/namespaces/shaper" width="4in" viewBox="0 0 100 100">${body}<g shaper:cutDepth="0.5">${styled('y="20" fill="#7f7f7f"')}</g></svg>`;
  expect(intentsOf(await parseDrawing(Buffer.from(text), "a.svg"))).toEqual([
    { cut: "outside", depth: 6.35 },
    { cut: "inside" },
    { cut: "on" },
    { cut: "guide" },
    { cut: "anchor" },
    { cut: "on" },
    { cut: "pocket", depth: 12.7 },
  ]);
});

test("without its namespace, only the Origin's own mix of colours counts", async () => {
  expect(intentsOf(await readSvg(styled("", 'fill="grey"')))).toEqual([{ cut: "outside" }, { cut: "pocket" }]);
  for (const other of ['fill="none" stroke="blue"', 'fill="green"'])
    expect(intentsOf(await readSvg(styled("", other)))).toEqual([undefined, undefined]);
});

test("a clip that is written again for each shape is one shape", async () => {
  const clipped = (id) => `<clipPath id="${id}"><circle r="99"/></clipPath><g clip-path="url(#${id})">${SQUARE}</g>`;
  const { scene } = await readSvg(clipped("a") + clipped("b"));
  expect(new Set(scene.marks.map(({ masks }) => masks[0].marks[0].shape)).size).toBe(1);
});

test("the copies of a clip do not count against the limit of curves", async () => {
  const clip = `<clipPath id="c"><path d="M-99 -99H200V200${"h-.1".repeat(2990)}z"/></clipPath>`;
  const dots = Array.from(
    { length: 200 },
    (_, i) => `<circle r=".1" transform="translate(${1 + i / 3} 9)" clip-path="url(#c)"/>`,
  );
  expect((await readSvg(clip + dots.join(""))).outlines).toHaveLength(200);
});
