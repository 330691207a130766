/** Tests the STL reader, sections of meshes, and the closing of holes in them. */

import { expect, test } from "vitest";
import { binaryStl } from "../../../scripts/stl.js";
import { sizeOf } from "../../../src/geometry/primitives/box.js";
import { areaOf, InputError, inspect, parseDrawing, select, toRegion } from "../../../src/index.js";
import { block, modelOf, revolvedMesh, sheet, textStl } from "../../support/models.js";
import { messagesOf } from "../../support/programs.js";
import { random } from "../../support/shapes.js";

const BOX = block(1, 2, 3, 41, 32, 13);
const TEXT = textStl(BOX);
const read = (content, options?) => parseDrawing(Buffer.from(content), "part.STL", options);
const sizesOf = ({ model }) => [...sizeOf(model.box), model.height].map((side) => Number(side.toFixed(9)));

test.each([
  ["binary", binaryStl(BOX)],
  ['binary that begins with "solid"', binaryStl(BOX, "solid part\nfacet normal".padEnd(80))],
  ["binary with a header in UTF-16", binaryStl(BOX, "s\0o\0l\0i\0d\0")],
  ["binary padded with zeros", Buffer.concat([binaryStl(BOX), Buffer.alloc(300)])],
  ["upper case with CRLF and a byte-order mark", `\ufeff${TEXT.toUpperCase().replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["one line", TEXT.replaceAll("\n", " ")],
  ["no name, and NaN for normals", TEXT.replaceAll(" part", "").replaceAll("normal 0 0 0", "normal -1.#IND nan NaN")],
  ["two solids", textStl(BOX.slice(0, 5)) + textStl(BOX.slice(5))],
])("%s reads as plain text does", async (_, content) => {
  const drawing = await read(content);
  expect(drawing).toEqual(await read(TEXT));
  expect([sizesOf(drawing), drawing.warnings]).toEqual([[40, 30, 10], []]);
});

test("a count that was never filled in loses no triangle", async () => {
  const drawing = await read(binaryStl(BOX).fill(0, 80, 84));
  expect(drawing.model.triangles).toHaveLength(9 * 12);
  expect(messagesOf(drawing)).toEqual(["the header counts 0 triangles, but there are 12; all were read"]);
});

test.each([
  ["", /the file is empty/],
  ["solid a\nendsolid a", /the model is empty/],
  [binaryStl([]), /the model is empty/],
  [binaryStl(BOX).subarray(0, 400), /cut short.*declares 12 triangles, but it ends after 6, at byte 400/],
  [binaryStl(BOX).subarray(0, 40), /cut short: it ends in its header/],
  [TEXT.slice(0, TEXT.indexOf("endsolid")), /line 85: the file is cut short/],
  [TEXT.slice(0, 300), /line \d+: the file is cut short/],
  [TEXT.replace("41 32", "41,5 32"), /line 6: expected a number with a decimal point, not "41,5"/],
  [TEXT.replace(" endloop", " vertex 1 1 1\n endloop"), /line 7: expected "endloop", not "vertex"/],
  [TEXT.replace("41 32", "1e300 32"), /lies more than 10 km from the origin/],
  [
    binaryStl([
      [
        [0, 0, 0],
        [1, 0, 0],
        [0, NaN, 0],
      ],
    ]),
    /triangle 1: a coordinate is not a number/,
  ],
  ["<svg></svg>\n", /line 1: expected "solid", not "<svg><\/svg>"/],
])("a broken file is refused with its cause and place: %#", async (content, message) => {
  await expect(read(content)).rejects.toThrow(InputError);
  await expect(read(content)).rejects.toThrow(message);
});

test("units and scale multiply, and a size that is implausible is warned of", async () => {
  expect(sizesOf(await read(TEXT, { units: "in", scale: 0.5 }))).toEqual([508, 381, 127]);
  expect(messagesOf(await read(textStl(block(0, 0, 0, 4, 2, 1))))).toEqual([
    expect.stringMatching(/implausibly small; --units in would make it 101.6 x 50.8 mm/),
  ]);
  await expect(parseDrawing(Buffer.from("<svg/>"), "a.svg", { scale: 2 })).rejects.toThrow(/only with a 3D model/);
});

test.each(["x", "y", "z", "-x", "-y", "-z"])("with %s up, that way points up and nothing is mirrored", async (up) => {
  const tips = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => (k === axis ? 10 : 0)));
  const { triangles } = (
    await modelOf(
      tips.map((tip) => [[0, 0, 0], tip, tip]),
      { up },
    )
  ).model;
  const [x, y, z] = [0, 9, 18].map((first) => [0, 1, 2].map((k) => triangles[first + 3 + k] - triangles[first + k]));
  expect({ x, y, z }[up.at(-1)][2]).toBe(up.length > 1 ? -10 : 10);
  expect(
    [0, 1, 2].reduce((sum, k) => sum + z[k] * (x[(k + 1) % 3] * y[(k + 2) % 3] - x[(k + 2) % 3] * y[(k + 1) % 3]), 0),
  ).toBe(1000);
});

test("sections are outlines in layers of their own, at the top and the bottom too", async () => {
  const frustum = revolvedMesh(
    (v) =>
      [
        [0, 10],
        [10, 10],
        [20, 0],
        [0, 0],
      ][Math.round(3 * v)],
    3,
    4,
  );
  const drawing = await modelOf(frustum, { section: [0, 5, 10] });
  const areas = [0, 5, 10].map((depth) => toRegion(select(drawing, { layer: [`section ${depth}`] })).loops.map(areaOf));
  expect(areas).toEqual([200, 450, 800].map((area) => [expect.closeTo(area, 6)]));
  expect(toRegion(select(drawing, { layer: ["section 5"] })).warnings).toEqual([]);
  expect(inspect(drawing).model).toEqual({ height: 10, triangles: 24, surfaces: 0 });
  await expect(modelOf(frustum, { section: [11] })).rejects.toThrow(/depth of 11 mm is empty; the model is 10 mm high/);
});

const areasIn = (drawing) => toRegion(drawing).loops.map((loop) => Number(areaOf(loop).toFixed(3)));
const flipped = (triangles) => triangles.map((corners) => corners.toReversed());

test.each([
  ["sunk into another", block(10, 10, 5, 20, 20, 20), [1200]],
  ["across the side of another", block(30, 10, 0, 50, 20, 20), [1300]],
  ["against the side of another", block(40, 10, 0, 50, 20, 20), [1300]],
  ["face to face with another", [...block(40, 0, 0, 50, 30, 10), ...block(0, 0, 15, 9, 9, 20)], [1500]],
])("in a section, a body %s merges with it", async (_, body, areas) => {
  const triangles = [...block(0, 0, 0, 40, 30, 10), ...body];
  for (const each of [triangles, flipped(triangles)])
    expect(areasIn(await modelOf(each, { section: [13] }))).toEqual(areas);
});

test("a void, and a bore whose wall faces the wrong way, are holes in a section", async () => {
  const hollow = [...block(0, 0, 0, 40, 30, 10), ...flipped(block(10, 10, 2, 20, 20, 8))];
  expect(areasIn(await modelOf(hollow, { section: [5] })).sort()).toEqual([-100, 1200]);
  const tube = revolvedMesh(
    (v) =>
      [
        [5, 0],
        [10, 0],
        [10, 9],
        [5, 9],
        [5, 0],
      ][4 * v],
    4,
    4,
  );
  expect(areasIn(await modelOf([...tube.slice(0, 24), ...flipped(tube.slice(24))], { section: [5] })).sort()).toEqual([
    -50, 200,
  ]);
});

test.each([-2e-6, 0, 2e-6])("a section at a floor that rounding has moved by %s runs just under it", async (shift) => {
  const steps = [...block(0, 0, 0, 40, 30, 5 + shift), ...block(10, 10, 5 + shift, 20, 20, 10)];
  expect(areasIn(await modelOf(steps, { section: [5] }))).toEqual([1200]);
});

test("a section at a bottom that is level to within rounding is the whole outline", async () => {
  const r = random(2);
  const rough = block(0, 0, 0, 40, 30, 10).map((corners) => corners.map(([x, y, z]) => [x, y, z + r.between(0, 1e-6)]));
  expect(areasIn(await modelOf(rough, { section: [10] }))).toEqual([1200]);
});

/** Returns the area, seen from above, of the triangles that were added to close holes. */
async function cappedArea(triangles) {
  const { model } = await modelOf(triangles);
  let area = 0;
  for (let i = 9 * triangles.length; i < model.triangles.length; i += 9) {
    const [ax, ay, , bx, by, , cx, cy] = model.triangles.subarray(i);
    area += Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;
  }
  return area;
}

test("a cavity stays open if its wall is meshed more coarsely than its brim, or lacks a triangle", async () => {
  const bowl = (sides) => revolvedMesh((v) => [10 * v, 5 * v * v - 5], 4, sides);
  const brim = revolvedMesh((v) => [10 + 10 * v, 0], 1, 67);
  expect(await cappedArea([...bowl(16), ...brim])).toBe(0);
  expect(await cappedArea([...bowl(16).slice(0, -1), ...brim])).toBeLessThan(6);
});

test("a cavity whose surface is there twice stays open", async () => {
  const bowl = revolvedMesh((v) => [10 * v, 5 * v * v - 5], 4, 16);
  expect(await cappedArea([...bowl, ...bowl, ...revolvedMesh((v) => [10 + 10 * v, 0], 1, 16)])).toBe(0);
});

test("corners that differ by rounding are merged, so a hole among them is found and nothing else is covered", async () => {
  const r = random(1);
  const plate = sheet((u, v) => [50 * u, 50 * v, -5 * Math.sin(3 * u) * Math.sin(3 * v)], 10).toSpliced(88, 2);
  for (const fraction of [0.1, 0.5, 1]) {
    const moved = (p) => (r.between(0, 1) < fraction ? p.map((at) => at + r.between(-1e-4, 1e-4)) : p);
    expect(await cappedArea(plate.map((corners) => corners.map(moved)))).toBeCloseTo(25, 2);
  }
});

test("the rim of a bowl is not a hole, and neither is a seam between faces that were meshed separately", async () => {
  const bowl = (sides) => revolvedMesh((v) => [10 * v, 5 * v * v - 5], 4, sides);
  const brim = revolvedMesh((v) => [10 + 10 * v, 0], 1, 64);
  for (const triangles of [bowl(48), [...bowl(48), ...brim]]) {
    const { model, warnings } = await modelOf(triangles);
    expect([model.triangles.length, warnings]).toEqual([9 * triangles.length, []]);
  }
});

test("a hole with a notch is closed without covering more than itself", async () => {
  const isHole = ([[x, y]]) => x >= 10 && x < 40 && y >= 10 && y < 40 && !(x >= 20 && y >= 20 && y < 30);
  const plate = sheet((u, v) => [50 * u, 50 * v, 0], 5).filter((corners) => !isHole(corners));
  const triangles = [...plate, ...block(60, 0, -5, 65, 5, 0)];
  expect(await cappedArea(triangles)).toBe(700);
  expect((await modelOf(triangles)).warnings).toEqual([
    {
      code: "mesh-hole-closed",
      severity: "warning",
      message: expect.stringMatching(/^closed 1 hole.* it is 30 mm across/),
      at: { x: 25, y: 25 },
    },
  ]);
});

test("a solid that lacks its top is warned of, and one that lacks its bottom is not", async () => {
  const without = async (z) =>
    (await modelOf(block(0, 0, -10, 30, 20, 0).filter((corners) => corners.some((corner) => corner[2] !== z))))
      .warnings;
  expect([await without(0), await without(-10)]).toEqual([
    [
      {
        code: "mesh-open-top",
        severity: "warning",
        message: expect.stringMatching(/open at the top of its walls/),
        at: { x: 15, y: 10 },
      },
    ],
    [],
  ]);
});

test("a zero-area triangle outside the model changes neither its size nor its origin", async () => {
  const dot = (p) => [p, p, p];
  const [stray, inside] = [await modelOf([...BOX, dot([-50, 0, 40])]), await modelOf([...BOX, dot([5, 5, 5])])];
  expect([sizesOf(stray), messagesOf(stray)]).toEqual([
    [40, 30, 10],
    [expect.stringMatching(/1 triangle of zero area/)],
  ]);
  expect([sizesOf(inside), messagesOf(inside)]).toEqual([[40, 30, 10], []]);
});
