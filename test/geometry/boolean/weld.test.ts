/** Checks how closed outlines that nest, cross or touch are welded into a region. */

import { expect, test } from "vitest";
import { UNNAMED_SOURCE } from "../../../src/drawing/drawing.js";
import { linkLoops } from "../../../src/geometry/boolean/junctions.js";
import { weld } from "../../../src/geometry/boolean/weld.js";
import { bezier, halveBezier } from "../../../src/geometry/curves/bezier.js";
import { bulgeArc, close } from "../../../src/geometry/curves/curve.js";
import { line } from "../../../src/geometry/curves/segment.js";
import { point } from "../../../src/geometry/primitives/point.js";
import { areaOf, toRegion } from "../../../src/index.js";
import { distanceTo, isConnected, windingOf } from "../../support/oracle.js";
import { disc, drawingOf, gridDrawing, polygon, random, rectangle, seeds } from "../../support/shapes.js";

const { PI } = Math;
const regionOf = (...contours) => toRegion(drawingOf(...contours));
const areas = (...contours) =>
  regionOf(...contours)
    .loops.map(areaOf)
    .sort((a, b) => b - a);
const near = (...values) => values.map((value) => expect.closeTo(value, 8));
const messages = (...contours) => regionOf(...contours).warnings.map(({ message }) => message);

/** The outlines of one filled element. */
function filled(rule, ...contours) {
  const source = { ...UNNAMED_SOURCE, fill: { rule } };
  return contours.map((contour) => ({ ...contour, source }));
}

test("nested outlines alternate between solid and hole, with no warning", () => {
  const nested = [disc(0, 0, 2), disc(0, 0, 4), disc(0, 0, 1), disc(0, 0, 3)];
  expect(areas(...nested)).toEqual(near(16 * PI, 4 * PI, -PI, -9 * PI));
  expect(messages(...nested)).toEqual([]);
});

test("crossing outlines are united on their true curves, with a warning that gives the place", () => {
  const pair = [disc(0, 0, 5), disc(6, 0, 5)];
  expect(areas(...pair)).toEqual(near(50 * PI - (50 * Math.acos(0.6) - 24)));
  expect(regionOf(...pair).loops[0].segments.every(({ kind }) => kind === "arc")).toBe(true);
  const { warnings } = regionOf(...pair);
  expect(warnings).toMatchObject([{ code: "outlines-welded", message: expect.stringContaining("welded 2 outlines") }]);
  expect([warnings[0].at.x, Math.abs(warnings[0].at.y)]).toEqual(near(3, 4));
});

test("crossing holes become one hole", () => {
  expect(areas(rectangle(0, 0, 20, 20), rectangle(2, 2, 6, 6), rectangle(5, 5, 6, 6))).toEqual(near(400, -63));
});

test("outlines that share all or part of an edge are united", () => {
  expect(areas(rectangle(0, 0, 10, 10), rectangle(10, 0, 10, 10))).toEqual(near(200));
  expect(areas(rectangle(0, 0, 10, 10), rectangle(10, 3, 10, 4))).toEqual(near(140));
  expect(areas(rectangle(0, 0, 10, 10), polygon([0, 0], [2, 0], [0, 3]))).toEqual(near(100));
});

test("a curved edge that two shapes divide differently leaves no slivers", () => {
  const edge = bezier([
    { x: 0, y: 0 },
    { x: 10, y: 12 },
    { x: 25, y: -9 },
    { x: 30, y: 0 },
  ]);
  const [half, rest] = halveBezier(edge);
  const around = (y) => [line(edge.end, { x: 30, y }), line({ x: 30, y }, { x: 0, y })];
  const raised = bezier([edge.start, { x: 7.5, y: 9 }, { x: 17.5, y: 1.5 }, { x: 26.25, y: -6.75 }, edge.end]);
  for (const copy of [[...halveBezier(half), rest], [raised]]) {
    expect(areas(close([edge, ...around(20)]), close([...copy, ...around(-20)]))).toEqual(near(1200));
  }
});

test("outlines that touch at a point stay separate parts, or part and hole", () => {
  expect(areas(rectangle(0, 0, 5, 5), rectangle(5, 5, 5, 5))).toEqual(near(25, 25));
  expect(areas(disc(0, 0, 5), disc(3, 0, 2)).reduce((a, b) => a + b)).toBeCloseTo(21 * PI, 8);
});

test("an outline that crosses itself keeps both lobes", () => {
  expect(areas(polygon([0, 0], [10, 10], [10, 0], [0, 10]))).toEqual(near(25, 25));
});

test("within one element the fill rule decides", () => {
  const overlapping = [rectangle(0, 0, 10, 10), rectangle(5, 5, 10, 10)];
  expect(areas(...filled("nonzero", ...overlapping))).toEqual(near(175));
  expect(areas(...filled("evenodd", ...overlapping))).toEqual(near(75, 75));
  const nested = filled("nonzero", rectangle(0, 0, 10, 10), rectangle(2, 2, 5, 5));
  expect(areas(...nested)).toEqual(near(100));
  expect(regionOf(...nested).warnings).toMatchObject([
    { code: "subpath-inside-fill", message: expect.stringContaining("the fill rule fills both sides") },
  ]);
});

test("a bar across a ring fills part of its hole", () => {
  const frame = filled("evenodd", rectangle(0, 0, 10, 10), rectangle(2, 2, 6, 6));
  expect(areas(...frame, rectangle(-2, 4, 14, 2))).toEqual(near(108, -12, -12));
  expect(areas(...frame, rectangle(1, 4, 8, 2))).toEqual(near(100, -12, -12));
});

test("shapes on a coarse grid weld to what their fill rule paints", () => {
  for (const seed of seeds(60)) {
    const rng = random(seed);
    const rule = rng.pick(["nonzero", "evenodd"]);
    const outlines = filled(rule, ...gridDrawing(rng).outlines);
    const { loops } = regionOf(...outlines);
    expect(loops.every(isConnected), `seed ${seed}`).toBe(true);
    const [drawn, welded, away] = [windingOf(outlines), windingOf(loops), distanceTo(outlines)];
    const probes = Array.from({ length: 60 }, () => ({ x: rng.between(-2, 15), y: rng.between(-2, 15) }));
    const isPainted = (p) => (rule === "nonzero" ? drawn(p) : drawn(p) % 2) !== 0;
    expect(
      probes.filter((p) => welded(p) !== Number(isPainted(p)) && away(p) > 0.02),
      `seed ${seed}`,
    ).toEqual([]);
  }
});

test("curves that run just about the welding distance apart still weld", () => {
  for (const seed of seeds(200)) {
    const rng = random(seed);
    const pair = [disc(0, 0, 20), disc(rng.between(-0.003, 0.003), rng.between(-0.003, 0.003), 20)];
    expect(areas(...filled("nonzero", ...pair)), `seed ${seed}`).toEqual([expect.closeTo(400 * PI, 0)]);
  }
});

test("outlines that were given the same point objects, and cross only there, are still welded", () => {
  const [top, bottom] = [point(0, 5), point(0, -5)];
  const kite = (left, right) => {
    const corners = [bottom, point(right, 0), top, point(left, 0)];
    return { closed: true, curves: corners.map((corner, i) => line(corner, corners[(i + 1) % 4])) };
  };
  const { loops } = toRegion(drawingOf(kite(-4, 2), kite(-2, 4)));
  expect(loops.map(areaOf)).toEqual([expect.closeTo(40, 9)]);
});

test("curves that leave a junction at a tangent are told apart, although a very short edge ends there too", () => {
  const tip = point(0, 0);
  const [inner, outer] = [point(20, 20), point(21, 21)];
  const quarter = (from, to, sense) => bulgeArc(from, to, sense * Math.tan(PI / 8));
  const horn = [...quarter(tip, outer, 1), line(outer, inner), ...quarter(inner, tip, -1)];
  const [above, below] = [point(-0.002, 0.001), point(-0.002, -0.001)];
  const speck = [line(tip, above), line(above, below), line(below, tip)];
  const itself = (segment) => segment;
  expect(linkLoops([...horn, ...speck], itself, itself)).toEqual([horn, speck]);
  const fill = { rule: "nonzero" };
  const { loops } = weld(
    [horn, speck].map((segments) => ({ path: { closed: true, segments }, fill })),
    1e-4,
  );
  expect(loops.map(areaOf).sort((a, b) => a - b)).toEqual(
    [2e-6, 41 * (PI / 4 - 0.5)].map((area) => expect.closeTo(area, 9)),
  );
});
