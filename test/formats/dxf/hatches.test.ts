/** Tests that hatches and solids are read as the areas that they fill. */

import { expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { areaOf, select, toRegion } from "../../../src/index.js";
import { block, box, controls, dxf, each, lineEntity } from "../../support/dxf.js";

const { PI } = Math;
const read = (entities, parts?) => dxf(entities, parts, { include: ["hatches"] });
const hatch = (paths, { style = 0, more = "", isSolid = 1 } = {}) =>
  `0 HATCH 10 0 20 0 ${more} 70 ${isSolid} 71 0 91 ${paths.length} ${paths.join(" ")} 75 ${style} 76 1 98 1 10 77 20 77 `;
const corners = (x, y, size) => [
  [x, y],
  [x + size, y],
  [x + size, y + size],
  [x, y + size],
];
const square = (x, y, size) => `92 2 72 0 73 1 93 4 ${controls(...corners(x, y, size))} 97 0`;
const edges = (...list) => `92 1 93 ${list.length} ${list.join(" ")} 97 1 330 2F`;
const side = (x0, y0, x1, y1) => `72 1 10 ${x0} 20 ${y0} 11 ${x1} 21 ${y1}`;
const solid = (points, more = "") => `0 SOLID ${more} ${points.map(([x, y], i) => `1${i} ${x} 2${i} ${y}`).join(" ")} `;

function summaryOf(drawing) {
  const { loops, open, warnings } = toRegion(drawing);
  const graver = [...drawing.warnings, ...warnings].filter(({ severity }) => severity !== "note");
  return [loops.map(areaOf).sort((a, b) => b - a), open.length, graver.map(({ code }) => code)];
}
const clean = (...areas) => [areas.map((area) => expect.closeTo(area, 1)), 0, []];

/** The parameter of the point at 45° on an ellipse half as wide as it is long. */
const PARAMETER = Math.atan(2);
const AT_45 = 10 * Math.cos(PARAMETER);

test.each([
  ["a polyline with a bulge", "92 2 72 1 73 1 93 2 10 0 20 0 42 1 10 20 20 0 42 0 97 0", 50 * PI, [0, -10, 20, 0]],
  ["a whole circle", edges("72 2 10 0 20 0 40 10 50 0 51 360 73 1"), 100 * PI, [-10, -10, 10, 10]],
  ["a clockwise circle", edges("72 2 10 0 20 0 40 10 50 0 51 360 73 0"), 100 * PI, [-10, -10, 10, 10]],
  [
    "a clockwise arc",
    edges(side(0, 0, 0, 10), "72 2 10 0 20 0 40 10 50 270 51 360 73 0", side(10, 0, 0, 0)),
    25 * PI,
    [0, 0, 10, 10],
  ],
  ["a whole ellipse", edges("72 3 10 0 20 0 11 0 21 10 40 0.5 50 0 51 360 73 1"), 50 * PI, [-5, -10, 5, 10]],
  [
    "an elliptical arc, by its true angles",
    edges(side(0, 0, 10, 0), "72 3 10 0 20 0 11 10 21 0 40 0.5 50 0 51 45 73 1", side(AT_45, AT_45, 0, 0)),
    25 * PARAMETER,
    [0, 0, 10, AT_45],
  ],
  [
    "a clockwise elliptical arc",
    edges(side(0, 0, 10, 0), "72 3 10 0 20 0 11 10 21 0 40 0.5 50 0 51 45 73 0", side(AT_45, -AT_45, 0, 0)),
    25 * PARAMETER,
    [0, -AT_45, 10, 0],
  ],
  [
    "a rational spline",
    edges(
      side(0, 0, 10, 0),
      `72 4 94 2 73 1 74 0 95 6 96 3 ${each(40, [0, 0, 0, 1, 1, 1])} 10 10 20 0 42 1 10 10 20 10 42 ${Math.SQRT1_2} 10 0 20 10 42 1 97 0`,
      side(0, 10, 0, 0),
    ),
    25 * PI,
    [0, 0, 10, 10],
  ],
  [
    "edges in any order",
    edges(side(0, 0, 9, 0), side(0, 9, 9, 9), side(9, 0, 9, 9), side(0, 0, 0, 9)),
    81,
    [0, 0, 9, 9],
  ],
])("a boundary may be %s", async (_, path, area, bounds) => {
  const drawing = await read(hatch([path]));
  expect(summaryOf(drawing)).toEqual(clean(area));
  expect(Object.values(boxOfOutlines(drawing.outlines))).toEqual(bounds.map((value) => expect.closeTo(value, 6)));
});

test("gaps in a boundary are closed, with a warning", async () => {
  const drawing = await read(hatch([edges(side(0, 0, 20, 0), side(20, 5, 0, 5))]));
  expect(summaryOf(drawing)).toEqual([[100], 0, ["hatch-gap"]]);
});

test.each([
  [0, [1600, 400, -100, -900]],
  [1, [1600, -900]],
  [2, [1600]],
])("style %i keeps its islands, whichever way they run", async (style, areas) => {
  const paths = [square(10, 10, 20), square(0, 0, 40), square(15, 15, 10), square(5, 5, 30)];
  expect(summaryOf(await read(hatch(paths, { style })))).toEqual(clean(...areas));
});

test("a hatch lies in the plane of its extrusion, at its elevation", async () => {
  const boundsOf = async (more) =>
    Object.values(boxOfOutlines((await read(hatch([square(0, 0, 10)], { more }))).outlines));
  expect(await boundsOf("30 5 230 -1")).toEqual([-10, 0, 0, 10]);
  expect(await boundsOf("30 5 220 -0.6 230 0.8")).toEqual([0, -3, 10, 5].map((value) => expect.closeTo(value, 9)));
});

const RING = hatch([square(0, 0, 40), square(10, 10, 20)]);
const loose = (points) => points.map((p, i) => lineEntity(...p, ...points.at(i - 1))).join("");

test.each([
  ["polylines", `${box(40, 40)}0 LWPOLYLINE 70 1 ${controls(...corners(10, 10, 20))}`],
  ["loose lines", loose(corners(0, 0, 40)) + loose(corners(10, 10, 20))],
  [
    "lines that are divided differently",
    loose([
      [0, 0],
      [15, 0],
      [40, 0],
      [40, 40],
      [0, 40],
    ]),
  ],
  ["the same hatch", RING],
])("a hatch on its own boundary, drawn as %s, is the same region", async (_, boundary) => {
  expect(summaryOf(await read(RING + boundary))).toEqual(clean(1600, -400));
  expect(summaryOf(await read(`${boundary} ${RING}`))).toEqual(clean(1600, -400));
});

test("a hatch on a circle inside a plate is still one hole", async () => {
  const filled = hatch(["92 2 72 1 73 1 93 2 10 23 20 24 42 1 10 17 20 16 42 1 97 0"]);
  expect(summaryOf(await read(`${box(40, 40)}0 CIRCLE 10 20 20 20 40 5 ${filled}`))).toEqual(clean(1600, -25 * PI));
});

test("areas of one colour unite, whether they adjoin, fill an island, lie within another or are mirrored", async () => {
  const tile = solid([
    [0, 0],
    [10, 0],
    [0, 10],
    [10, 10],
  ]);
  const tiles = `${tile}0 INSERT 2 T 41 -1 ${solid([
    [10, 0],
    [20, 0],
    [10, 10],
  ]).replace("SOLID", "TRACE")}`;
  expect(summaryOf(await read(tiles, { blocks: block("T", tile) }))).toEqual(clean(250));
  expect(summaryOf(await read(RING + hatch([square(10, 10, 20)]) + hatch([square(2, 2, 3)])))).toEqual(clean(1600));
});

test("a solid whose corners are in order round it is a bow tie, as in a CAD program", async () => {
  expect(summaryOf(await read(solid(corners(0, 0, 10))))).toEqual(clean(25, 25));
});

test("a hatch is a fill, and a line is a stroke", async () => {
  const drawing = await read(
    hatch([square(0, 0, 10)], { more: "62 1", isSolid: 0 }) + lineEntity(20, 0, 30, 0, "62 1"),
  );
  const closed = (selection) => select(drawing, selection).outlines.map((outline) => outline.closed);
  expect([closed({ fill: ["red"] }), closed({ stroke: ["red"] })]).toEqual([[true], [false]]);
  expect(drawing.warnings).toMatchObject([{ code: "hatch-pattern" }]);
});
