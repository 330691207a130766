/** Tests the reader of `.nurbs.json` files, and sections of their surfaces. */

import { expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.js";
import { parseNurbsJson } from "../../../src/formats/models/nurbs-json.js";
import { areaOf, parseDrawing, toRegion } from "../../../src/index.js";
import { pointAt } from "../../../src/surface/nurbs/evaluate.js";

const row = (y: number) => [
  [5, y, 0],
  [5, y, 5, Math.SQRT1_2],
  [0, y, 5],
];
const fileWith = (changes = {}, top = {}) =>
  JSON.stringify({
    version: 1,
    surfaces: [{ name: "vault", degreeU: 1, degreeV: 2, points: [row(0), row(9)], ...changes }],
    ...top,
  });

test("a quarter cylinder is read in the file's own units, with even knots unless it gives some", () => {
  const { surfaces, millimetres, warnings } = parseNurbsJson(fileWith({ knotsU: [2, 2, 5, 5] }, { units: "in" }));
  const [x, y, z] = pointAt(surfaces[0], [3, 0.3]);
  expect(Math.hypot(x, z)).toBeCloseTo(5, 12);
  expect(y).toBeCloseTo(3, 12);
  expect([millimetres, warnings]).toEqual([25.4, []]);
  expect(parseNurbsJson(fileWith()).millimetres).toBeUndefined();
});

test.each([
  ["", /the file is empty/],
  [fileWith().slice(0, 90), /line 1: not valid JSON/],
  ['{"contours": []}', /contours: unknown key/],
  [fileWith({}, { version: 2 }), /NURBS files of version 1/],
  [fileWith({}, { surfaces: [] }), /surfaces: needs at least 1 item/],
  [fileWith({ trims: [] }), /surfaces\[0\]\.trims: unknown key/],
  [fileWith({ degreeV: 3 }), /surfaces\[0\] "vault": along v: degree 3 needs at least 4 points, not 3/],
  [fileWith({ knotsV: [0, 0, 1, 1] }), /along v: 3 points of degree 2 need 6 knots, not 4/],
  [fileWith({ knotsV: [0, 0, 2, 1, 3, 3] }), /knot 3 is 1, less than the 2 before it/],
  [fileWith({ knotsU: [1, 1, 1, 1] }), /along u: knots 1 to 2 are all equal/],
  [
    fileWith({ knotsU: [0, 0, 1, 1, 2, 2], points: [0, 1, 2, 3].map(row) }),
    /knot 1 is repeated more often than the degree/,
  ],
  [fileWith({ knotsU: [0, 0, 1e-14, 1, 1], points: [0, 1, 2].map(row) }), /too close to tell apart/],
  [fileWith({ points: [row(0), row(1).slice(1)] }), /row 1 has 2 points, but row 0 has 3/],
  [fileWith({ points: [row(0), row(1).with(2, [0, 0, 0, 0])] }), /point \[1\]\[2\] has the weight 0/],
  [fileWith({ points: [row(0), row(1).with(2, [0, 0, 0, 1e9])] }), /its weights run from/],
  [fileWith({ points: [row(0), row(1).with(2, [0, 0])] }), /points\[1\]\[2\]: expected \[x, y, z\]/],
  [fileWith({ points: [row(0), row(Number.NaN)] }), /points\[1\]\[0\]\[1\]: expected number/],
  [fileWith({ points: [row(0), row(1e300)] }), /point \[1\]\[0\] has a coordinate .* beyond/],
])("fault %# is named with its place", (text, message) => {
  expect(() => parseNurbsJson(text)).toThrow(InputError);
  expect(() => parseNurbsJson(text)).toThrow(message);
});

/** Returns a body of square section, given its half width at each of several heights. */
const squareBody = (...profile) => ({
  degreeU: 1,
  degreeV: 1,
  points: profile.map(([half, z]) =>
    [
      [1, 1],
      [-1, 1],
      [-1, -1],
      [1, -1],
      [1, 1],
    ].map(([x, y]) => [x * half, y * half, z]),
  ),
});
const cuboid = (half, bottom, top) => squareBody([0, bottom], [half, bottom], [half, top], [0, top]);
async function sectionOf(depth, ...surfaces) {
  const drawing = await parseDrawing(Buffer.from(JSON.stringify({ surfaces })), "a.nurbs.json", { section: [depth] });
  return [toRegion(drawing).loops.map((loop) => Math.round(areaOf(loop))), drawing.warnings.length];
}

test("a section at a level face runs just under it, and at the bottom just over it", async () => {
  const stepped = [squareBody([0, 0], [10, 0], [10, 5], [5, 5], [5, 10], [0, 10])];
  for (const surfaces of [stepped, [cuboid(10, 0, 5), cuboid(5, 5, 10)]]) {
    const sections = await Promise.all([0, 5, 10].map((depth) => sectionOf(depth, ...surfaces)));
    expect(sections).toEqual([
      [[100], 0],
      [[400], 0],
      [[400], 0],
    ]);
  }
});

test("a body that is sunk into another is warned of, since its section is treated as a hole", async () => {
  expect((await sectionOf(7, cuboid(10, 0, 5), cuboid(5, 2, 10)))[1]).toBe(1);
});
