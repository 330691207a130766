/** Tests that exported SVG and DXF files read back as the same geometry. */

import { expect, test } from "vitest";
import { areaOf, offset, offsetOpen, parseDrawing, placeOrigin, toDxf, toRegion, toSvg } from "../../src/index.js";
import { distanceTo, piecesOf, samples } from "../support/oracle.js";
import { drawingOf, svg } from "../support/shapes.js";

const region = toRegion(
  await svg(
    '<path d="M0 0h40v20C30 50 20-10 0 30z"/><circle cx="9" cy="9" r="4"/><path d="M50 0q9 9 0 20h9" fill="none" stroke="red"/>',
  ),
);
const paths = [...offset(region, 1.5), ...offsetOpen(region.open[0], 1.5)];
const written = drawingOf(...paths.map(({ closed, segments }) => ({ closed, curves: segments })));
const maxDistance = (from, to) =>
  Math.max(...piecesOf(from.outlines).flatMap((piece) => samples(piece, 3).map(distanceTo(to.outlines))));

test.each([
  ["dxf", toDxf, "drawing", 1e-7],
  ["svg", toSvg, "lower-left", 1e-4],
])("an offset written as %s reads back at true size", async (extension, write, origin, tolerance) => {
  const read = placeOrigin(await parseDrawing(Buffer.from(write(paths)), `a.${extension}`), origin);
  const original = placeOrigin(written, origin);
  expect(Math.max(maxDistance(read, original), maxDistance(original, read))).toBeLessThan(tolerance);
  const { loops, open, warnings } = toRegion(read);
  expect([loops.map((loop) => Math.sign(areaOf(loop))).sort(), open.length, warnings, read.warnings]).toEqual([
    [-1, 1],
    1,
    [],
    [],
  ]);
});

test("an offset that vanished is an empty drawing", async () => {
  expect((await parseDrawing(Buffer.from(toDxf([])), "a.dxf")).outlines).toEqual([]);
  expect((await parseDrawing(Buffer.from(toSvg([])), "a.svg")).outlines).toEqual([]);
});
