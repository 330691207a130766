/** Checks the fitting of drawn curves and dense polylines with lines, arcs and PH quintics. */

import { expect, test } from "vitest";
import { bezier } from "../../../src/geometry/curves/bezier.js";
import { wholeEllipse } from "../../../src/geometry/curves/curve.js";
import { fitContour } from "../../../src/geometry/curves/fit.js";
import { line, tangentAt } from "../../../src/geometry/curves/segment.js";
import { angleBetween } from "../../../src/geometry/primitives/point.js";
import { distanceTo, isConnected, piecesOf, samples } from "../../support/oracle.js";
import { disc, polygon, polyline, random, seeds } from "../../support/shapes.js";

const curveThrough = (...points) => ({ closed: false, curves: [bezier(points.map(([x, y]) => ({ x, y })))] });
const kinds = ({ segments }) => [...new Set(segments.map(({ kind }) => kind))];
const kinks = ({ segments }) =>
  segments.slice(1).map((next, i) => Math.abs(angleBetween(tangentAt(segments[i], 1), tangentAt(next, 0))));

/** The greater of the two one-way distances. */
function hausdorff(contour, path, steps = 100) {
  const oneWay = (from, to, count, finer) =>
    Math.max(...piecesOf([from]).flatMap((piece) => samples(piece, count).map(distanceTo([to], finer))));
  return Math.max(oneWay(contour, path, steps, 8), oneWay(path, contour, 7, steps * 2));
}

test("random Béziers, rational ones too, are fitted within 0.001 mm", () => {
  for (const seed of seeds(15)) {
    const rng = random(seed);
    const size = rng.pick([0.5, 20, 500]);
    const points = Array.from({ length: rng.whole(3, 5) }, () => ({
      x: rng.between(0, size),
      y: rng.between(0, size),
    }));
    const weights = points.map(() => (seed % 3 === 0 ? rng.between(0.2, 5) : 1));
    const contour = { closed: false, curves: [bezier(points, weights)] };
    const path = fitContour(contour, 0.001);
    expect(isConnected(path), `seed ${seed}`).toBe(true);
    expect(hausdorff(contour, path), `seed ${seed}`).toBeLessThan(0.001);
  }
});

test.each([
  [
    "a handle of zero length",
    [
      [0, 0],
      [0, 0],
      [10, 10],
      [20, 0],
    ],
  ],
  [
    "a cusp",
    [
      [0, 0],
      [20, 20],
      [0, 20],
      [20, 0],
    ],
  ],
  [
    "a cusp off the middle",
    [
      [-1, 1],
      [1, -1 / 3],
      [-2, -2 / 3],
      [8, 4],
    ],
  ],
  [
    "a loop that closes",
    [
      [0, 0],
      [30, 20],
      [-30, 20],
      [0, 0],
    ],
  ],
  [
    "collinear handles that overshoot",
    [
      [0, 0],
      [30, 0],
      [-10, 0],
      [10, 0],
    ],
  ],
])("a cubic with %s is fitted within 0.001 mm", (_, points) => {
  const contour = curveThrough(...points);
  expect(hausdorff(contour, fitContour(contour, 0.001))).toBeLessThan(0.001);
});

test("an ellipse becomes tangent-continuous PH quintics", () => {
  const ellipse = wholeEllipse({ centre: { x: 0, y: 0 }, u: { x: 50, y: 0 }, v: { x: 0, y: 30 } });
  const path = fitContour(ellipse, 0.001);
  expect(path.segments.map(({ curve }) => curve.controlPoints.length)).toEqual(path.segments.map(() => 6));
  expect(Math.max(...kinks(path))).toBeLessThan(1e-12);
  expect(hausdorff(ellipse, path)).toBeLessThan(0.001);
});

test("lines and arcs stay what they are, even when written as Béziers", () => {
  const drawn = polygon([0, 0], [10, 0, 0.4], [10, 10]);
  expect(fitContour(drawn, 0.001).segments).toEqual(drawn.curves);
  expect(kinds(fitContour(disc(3, 4, 5), 0.001))).toEqual(["arc"]);
  expect(kinds(fitContour(curveThrough([0, 0], [0, 0], [5, 5], [9, 9]), 0.001))).toEqual(["line"]);
  const conic = bezier(
    [
      { x: 10, y: 0 },
      { x: 10, y: 10 },
      { x: 0, y: 10 },
    ],
    [1, Math.SQRT1_2, 1],
  );
  expect(kinds(fitContour({ closed: false, curves: [conic] }, 0.001))).toEqual(["arc"]);
});

test("a joint whose kink is only rounding becomes exactly smooth, and a real corner stays", () => {
  const jointAfterLine = (rise) => {
    const [curve] = curveThrough([10, 0], [15, rise], [20, 5]).curves;
    return kinks(fitContour({ closed: false, curves: [line({ x: 0, y: 0 }, curve.start), curve] }, 0.001))[0];
  };
  expect(jointAfterLine(1e-5)).toBeLessThan(1e-14);
  expect(jointAfterLine(0.5)).toBeCloseTo(Math.atan(0.1), 9);
});

const ring = (count, at) => polygon(...Array.from({ length: count }, (_, i) => at((2 * Math.PI * i) / count)));

test("a circle of 2000 lines becomes four arcs", () => {
  const { segments } = fitContour(
    ring(2000, (a) => [20 * Math.cos(a), 20 * Math.sin(a)]),
    0.001,
  );
  expect(segments.map(({ radius }) => radius)).toEqual(Array(4).fill(expect.closeTo(20, 6)));
});

test("a dense, rounded polyline becomes a few curves, with its corners kept", () => {
  const wave = Array.from({ length: 601 }, (_, i) => [i / 20, Number((3 * Math.sin(i / 60)).toFixed(3))]);
  const drawn = polygon(...wave, [30, -10], [0, -10]);
  const path = fitContour(drawn, 0.001, 0.004);
  expect(path.segments.length).toBeLessThan(30);
  expect(path.error).toBe(0.004);
  expect(hausdorff(drawn, path, 2)).toBeLessThan(0.004);
  expect(path.segments.map(({ start }) => start)).toEqual(
    expect.arrayContaining([0, 600, 601, 602].map((i) => drawn.curves[i].start)),
  );
});

test("real polygons stay polygons", () => {
  const polygons = [
    ring(24, (a) => [10 * Math.cos(a), 10 * Math.sin(a)]),
    polyline(...Array.from({ length: 40 }, (_, i) => [i / 10, (i % 2) / 10])),
  ];
  for (const drawn of polygons) expect(fitContour(drawn, 0.001, 0.004).segments).toEqual(drawn.curves);
});
