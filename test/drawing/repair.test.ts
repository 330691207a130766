/** Tests the closing of gaps and the dropping of duplicates. */

import { expect, test } from "vitest";
import { describeWarning } from "../../src/core/diagnostics.js";
import { repair } from "../../src/drawing/repair/repair.js";
import { areaOf, inspect, lengthOf, toRegion } from "../../src/index.js";
import { messagesOf } from "../support/programs.js";
import { disc, drawingOf, polyline, rectangle } from "../support/shapes.js";

const regionOf = (contours, join?) => toRegion(drawingOf(...contours), { join });
const warningLines = ({ warnings }) => warnings.map((warning) => describeWarning(warning));
const looseSquare = (gap) => [
  polyline([0, 20], [0, gap]),
  polyline([20, 0], [20, 20 - gap]),
  polyline([0, 0], [20 - gap, 0]),
  polyline([gap, 20], [20, 20]),
];

test("shuffled and reversed lines with small gaps make one loop, with no warning", () => {
  const region = regionOf(looseSquare(0.005));
  expect([region.loops.map(areaOf), region.open, region.warnings]).toEqual([[expect.closeTo(400, 6)], [], []]);
});

test("a wider gap is reported where it is closed", () => {
  const { loops, warnings } = regionOf([polyline([0, 0], [9, 0], [9, 9], [0, 9], [0, 0.05])]);
  expect([loops.length, warnings]).toEqual([
    1,
    [
      {
        code: "gap-closed",
        severity: "note",
        message: "closed a gap of 0.05 mm",
        groupMessage: expect.any(String),
        at: { x: 0, y: 0 },
      },
    ],
  ]);
});

test("a gap past the limit stays, and is reported with its place and the flag that closes it", () => {
  const gapped = [polyline([0, 0], [20, 0], [20, 20]), polyline([20, 20], [0, 20], [0, 1])];
  expect(regionOf(gapped).warnings).toEqual([
    expect.objectContaining({
      code: "gap-left-open",
      setting: "join",
      message: "a gap of 1 mm is left open; --join 1.01 would close it",
      at: { x: 0, y: 0.5 },
    }),
  ]);
  expect(regionOf(gapped, 1.01).loops).toHaveLength(1);
});

test("inspect gives one entry for each kind of gap, with every place and a setting that closes the widest", () => {
  const gapped = (x, gap) => polyline([x, 0], [x + 9, 0], [x + 9, 9], [x, 9], [x, gap]);
  const drawing = drawingOf(gapped(0, 0.05), gapped(20, 0.08), gapped(40, 0.5), gapped(60, 1));
  expect(warningLines(inspect(drawing))).toEqual([
    "gaps of up to 1 mm are left open; --join 1.01 would close them (at X40 Y0.25, X60 Y0.5)",
    "closed gaps between loose ends that were within 0.1 mm of each other (at X0 Y0, X20 Y0)",
  ]);
  expect(inspect(drawing, { join: 1.01 }).parts).toBe(4);
});

test("the nearest ends are joined first, so pieces shorter than the limit keep their order", () => {
  const at = (i) => [Math.cos(i / 50), Math.sin(i / 50)];
  const pieces = Array.from({ length: 100 }, (_, i) => polyline(at((i * 37) % 100), at(((i * 37) % 100) + 1)));
  const { outlines, warnings } = repair(drawingOf(...pieces).outlines);
  expect([outlines.map(({ closed, curves }) => [closed, curves.length]), warnings]).toEqual([[[false, 100]], []]);
});

test("a short stroke is not closed on itself", () => {
  expect(regionOf([polyline([0, 0], [0.05, 0])]).open.map(lengthOf)).toEqual([0.05]);
});

test("a spur at a corner does not keep a loop from closing", () => {
  const region = regionOf([polyline([-5, 0], [0, 0]), ...looseSquare(0), polyline([-9, 0], [-5, 0])]);
  expect([region.loops.map(areaOf), region.open.map(lengthOf)]).toEqual([[400], [9]]);
});

test("a reversed copy of one side is dropped and reported", () => {
  for (const square of [[rectangle(0, 0, 20, 20)], looseSquare(0)]) {
    const region = regionOf([...square, polyline([20, 20], [20, 0])]);
    expect([region.loops.map(lengthOf), region.open]).toEqual([[80], []]);
    expect(warningLines(region)).toEqual([expect.stringMatching(/dropped 1 duplicate.*X20 Y10/)]);
  }
});

test("a doubled hole is still a hole", () => {
  const region = regionOf([rectangle(0, 0, 20, 20), disc(9, 9, 2), disc(9, 9, 2)]);
  expect(region.loops.map(areaOf)).toEqual([400, expect.closeTo(-4 * Math.PI, 9)]);
});

test("a cell whose every side belongs to a neighbour is not a duplicate", () => {
  const cells = [
    [0, 1],
    [2, 1],
    [1, 0],
    [1, 2],
    [1, 1],
  ].map(([x, y]) => rectangle(x, y, 1, 1));
  expect(regionOf(cells).loops.map(areaOf)).toEqual([5]);
});

test("an outline of zero size is skipped and reported", () => {
  expect(warningLines(regionOf([polyline([3, 4], [3, 4])]))).toEqual(["skipped 1 outline of zero size (at X3 Y4)"]);
});

test("lines that overshoot or fall short of a corner are trimmed or extended to it", () => {
  for (const over of [0.03, -0.03]) {
    const sides = [
      [-over, 0, 40 + over, 0],
      [40, -over, 40, 30 + over],
      [-over, 30, 40 + over, 30],
      [0, -over, 0, 30 + over],
    ];
    const { loops } = regionOf(sides.map(([a, b, c, d]) => polyline([a, b], [c, d])));
    expect(loops.map((loop) => [loop.segments.length, areaOf(loop)])).toEqual([[4, expect.closeTo(1200, 9)]]);
  }
});

test("a copy that is slightly displaced, or divided differently, does not turn the part into a hole", () => {
  const halves = [polyline([0, -20, 1], [0, 20]), polyline([0, 20, 1], [0, -20])];
  for (const copy of [[disc(0, 0, 20.003)], [disc(0.002, -0.001, 20)], halves]) {
    const region = regionOf([disc(0, 0, 20), ...copy]);
    expect([region.loops.length, messagesOf(region)]).toEqual([1, [expect.stringContaining("dropped")]]);
  }
});

test("an outline that follows another closely is kept, with a warning", () => {
  const region = regionOf([rectangle(0, 0, 60, 40), rectangle(0.1, 0.1, 59.8, 39.8)]);
  expect([region.loops.length, messagesOf(region)]).toEqual([2, [expect.stringContaining("may be a copy")]]);
});
