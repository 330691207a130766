/** Checks offsets of shapes whose results are known in closed form. */

import { expect, test } from "vitest";
import { bezier } from "../../../src/geometry/curves/bezier.js";
import { close } from "../../../src/geometry/curves/curve.js";
import { line } from "../../../src/geometry/curves/segment.js";
import { areaOf, lengthOf, offset, offsetOpen, offsets, toContourJson, toRegion } from "../../../src/index.js";
import { disc, drawingOf, polygon, polyline, rectangle, slot } from "../../support/shapes.js";

const { PI } = Math;
const regionOf = (...contours) => toRegion(drawingOf(...contours));
const areas = (loops) => loops.map(areaOf).sort((a, b) => b - a);
const near = (...values) => values.map((value) => expect.closeTo(value, 7));

test("a rectangle has rounded corners when grown and sharp ones when shrunk, at exactly the distance", () => {
  const [[grown], [shrunk]] = offsets(regionOf(rectangle(0, 0, 20, 10)), [2, -2]);
  expect([areaOf(grown), lengthOf(grown)]).toEqual(near(200 + 120 + 4 * PI, 60 + 4 * PI));
  expect(grown.segments.map(({ kind }) => kind).sort()).toEqual([...Array(4).fill("arc"), ...Array(4).fill("line")]);
  expect(shrunk.segments.map(({ start }) => `${start.x} ${start.y}`).sort()).toEqual(["18 2", "18 8", "2 2", "2 8"]);
});

test("outer loops run counter-clockwise and holes clockwise, however they were drawn", () => {
  const ring = regionOf(polygon([0, 0], [0, 40], [40, 40], [40, 0]), disc(20, 20, 10));
  expect(areas(offset(ring, 1))).toEqual(near(1600 + 160 + PI, -81 * PI));
  expect(areas(offset(ring, -1))).toEqual(near(38 * 38, -121 * PI));
});

test("shapes vanish once they have no width left", () => {
  expect(offset(regionOf(disc(0, 0, 1)), -1)).toEqual([]);
  expect(offset(regionOf(rectangle(0, 0, 20, 10)), -5)).toEqual([]);
  expect(offset(regionOf(rectangle(0, 0, 120, 40)), -30)).toEqual([]);
  expect(offset(regionOf(slot(0, 0, 40, 6)), -3)).toEqual([]);
  expect(offset(regionOf(disc(0, 0, 6), disc(0, 0, 4)), -1)).toEqual([]);
  expect(areas(offset(regionOf(disc(0, 0, 6), disc(0, 0, 4)), 4))).toEqual(near(100 * PI));
});

test("a neck splits the offset in two", () => {
  const dumbbell = regionOf(rectangle(0, 0, 10, 10), rectangle(5, 4, 20, 2), rectangle(20, 0, 10, 10));
  expect(offsets(dumbbell, [-0.999, -1, -1.001]).map((loops) => loops.length)).toEqual([1, 2, 2]);
});

test("a channel beside an island closes between 2.999 and 3.001", () => {
  const region = regionOf(rectangle(0, 0, 40, 40), rectangle(6, 15, 10, 10));
  expect(offsets(region, [-2.999, -3.001]).map((loops) => loops.length)).toEqual([2, 1]);
});

test("two close islands merge into one loop", () => {
  const loops = offset(regionOf(rectangle(0, 0, 50, 30), disc(19.5, 15, 5), disc(30.5, 15, 5)), -0.8);
  const lens = 2 * 5.8 ** 2 * Math.acos(5.5 / 5.8) - 11 * Math.sqrt(5.8 ** 2 - 5.5 ** 2);
  expect(areas(loops)).toEqual(near(48.4 * 28.4, -(2 * PI * 5.8 ** 2 - lens)));
});

test("a fillet of exactly the distance becomes a sharp corner", () => {
  const q = Math.SQRT2 - 1;
  const rounded = polygon([3, 0], [17, 0, q], [20, 3], [20, 7, q], [17, 10], [3, 10, q], [0, 7], [0, 3, q]);
  const [loop] = offset(regionOf(rounded), -3);
  expect(loop.segments).toHaveLength(4);
  expect(areaOf(loop)).toBeCloseTo(14 * 4, 9);
});

test.each([1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-2])(
  "a kink of %d radians is neither lost nor left open",
  (angle) => {
    for (const sign of [1, -1]) {
      const kinked = regionOf(polygon([0, 0], [50, sign * 25 * angle], [100, 0], [100, 30], [0, 30]));
      for (const distance of [3, -3]) {
        const straight = distance > 0 ? 3000 + 780 + 9 * PI : 94 * 24;
        expect(areas(offset(kinked, distance))).toEqual([
          expect.closeTo(straight - sign * 1250 * angle, -Math.log10(angle) > 8 ? 7 : -Math.log10(angle) - 2),
        ]);
      }
    }
  },
);

test("tangent circles grow into one loop", () => {
  expect(offsets(regionOf(disc(7, 4, 2), disc(4, 8, 3)), [0.001, 1, -1]).map((loops) => loops.length)).toEqual([
    1, 1, 2,
  ]);
});

test("a cusp that touches another outline does not disturb its offset", () => {
  const [a, b, c] = [
    { x: 6, y: 8 },
    { x: 7, y: 8 },
    { x: 6, y: 4 },
  ];
  const cusped = close([bezier([a, a, { x: 6, y: 5 }, b]), line(b, c), line(c, a)]);
  expect(areas(offset(regionOf(cusped, slot(1, 6, 5, 4)), -1.5))).toEqual(near(1 + PI / 4));
});

test("an open path is offset to its left, with its corners rounded or trimmed and its ends square", () => {
  const [path] = regionOf(polyline([0, 0], [10, 0], [10, 10])).open;
  const [[left], [right]] = [offsetOpen(path, 2), offsetOpen(path, -2)];
  expect([lengthOf(left), lengthOf(right)]).toEqual(near(16, 20 + PI));
  expect([left, right].map(({ segments: [{ start }] }) => [start.x, start.y])).toEqual([near(0, 2), near(0, -2)]);
  expect(offsetOpen(regionOf(polyline([0, 0], [10, 0], [10, 3], [0, 3])).open[0], 2)).toEqual([]);
});

test("an offset written as rational Béziers has positive weights and no gaps", () => {
  const wave = close([
    bezier([
      { x: 0, y: 0 },
      { x: 40, y: 30 },
      { x: -10, y: 30 },
      { x: 30, y: 0 },
    ]),
  ]);
  const contours = offset(regionOf(wave), 2).map(toContourJson);
  expect(contours.length).toBeGreaterThan(0);
  for (const { pieces } of contours) {
    expect(Math.min(...pieces.flatMap(({ weights }) => weights))).toBeGreaterThan(0);
    for (const [i, { points }] of pieces.entries()) expect(points[0]).toEqual(pieces.at(i - 1).points.at(-1));
  }
});

test("a many-sided hole disappears when the offset fills it, and not before", () => {
  const corners = Array.from({ length: 12 }, (_, i) => [
    20 + 3 * Math.cos((i * PI) / 6),
    20 + 3 * Math.sin((i * PI) / 6),
  ]);
  const inradius = 3 * Math.cos(PI / 12);
  const plate = regionOf(rectangle(0, 0, 40, 40), polygon(...corners));
  const levels = offsets(plate, [inradius - 1e-4, inradius + 1e-4, 3, -3]);
  expect(levels.map((loops) => loops.length)).toEqual([2, 1, 1, 2]);
});
