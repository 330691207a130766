/** Tests that outlines close, with their true areas, when their pieces overlap or are shared. */

import { describe, expect, test } from "vitest";
import { bezier } from "../../src/geometry/curves/bezier.js";
import { close, mapContour, reverseCurve } from "../../src/geometry/curves/curve.js";
import { translation } from "../../src/geometry/primitives/affine.js";
import { areaOf, lengthOf, toRegion } from "../../src/index.js";
import { drawingOf, polyline, random, rectangle, seeds } from "../support/shapes.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const on = (layer, contours) =>
  contours.map((each) => ({ ...each, source: { layers: [layer], ids: [], colours: [] } }));
const lines = (...corners) => corners.slice(1).map((corner, i) => polyline(corners[i], corner));

function summaryOf(contours) {
  const { loops, open, warnings } = toRegion(drawingOf(...contours));
  const codes = warnings.map(({ code }) => code);
  // A joint may leave a curl, far smaller than any tool.
  return {
    loops: loops.filter((loop) => Math.abs(areaOf(loop)) > 0.001).length,
    area: sum(loops.map(areaOf)),
    open: sum(open.map(lengthOf)),
    codes,
  };
}

function shuffled(contours, rng) {
  const turned = (each) => (rng.next() < 0.5 ? each : { ...each, curves: each.curves.map(reverseCurve).reverse() });
  return contours
    .map((each) => [rng.next(), turned(each)])
    .sort(([a], [b]) => a - b)
    .map(([, each]) => each);
}

const mix = (p, q, t) => ({ x: p.x + (q.x - p.x) * t, y: p.y + (q.y - p.y) * t });
const blossom = (points, ...ts) => ts.reduce((row, t) => row.slice(1).map((p, i) => mix(row[i], p, t)), points)[0];

/** A side from `a` to `b`. `at` gives its points, and `part` draws it between two parameters. */
function sideOf(kind, a, b, rng) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const beside = (t, by) => ({ x: a.x + t * dx + by * dy, y: a.y + t * dy - by * dx });
  const vertex = ({ x, y }, bulge = 0) => [x, y, bulge];
  if (kind === "line") {
    const at = (t) => mix(a, b, t);
    return { at, part: (s, t) => polyline(vertex(at(s)), vertex(at(t))) };
  }
  if (kind === "arc") {
    const sweep = rng.between(0.2, 0.9);
    const centre = beside(0.5, -0.5 / Math.tan(sweep / 2));
    const [radius, first] = [Math.hypot(a.x - centre.x, a.y - centre.y), Math.atan2(a.y - centre.y, a.x - centre.x)];
    const at = (t) => ({
      x: centre.x + radius * Math.cos(first + t * sweep),
      y: centre.y + radius * Math.sin(first + t * sweep),
    });
    return { at, part: (s, t) => polyline(vertex(at(s), Math.tan(((t - s) * sweep) / 4)), vertex(at(t))) };
  }
  const controls = [a, beside(0.3, rng.between(-0.1, 0.15)), beside(0.7, rng.between(-0.1, 0.15)), b];
  const part = (s, t) => ({
    closed: false,
    curves: [
      bezier(
        [
          [s, s, s],
          [s, s, t],
          [s, t, t],
          [t, t, t],
        ].map((ts) => blossom(controls, ...ts)),
      ),
    ],
  });
  return { at: (t) => blossom(controls, t, t, t), part };
}

function randomOutline(kinds, rng) {
  const count = rng.whole(4, 7);
  const corners = Array.from({ length: count }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * (i + rng.between(-0.2, 0.2))) / count, rng.between(30, 40)];
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
  const sides = corners.map((corner, i) => sideOf(rng.pick(kinds), corner, corners[(i + 1) % count], rng));
  const points = sides.flatMap(({ at }) => Array.from({ length: 500 }, (_, i) => at(i / 500)));
  const area = sum(points.map((p, i) => points.at(i - 1).x * p.y - points.at(i - 1).y * p.x)) / 2;
  return { corners, sides, area };
}

/** The ways in which a side is drawn, as ranges of its parameter, given two parameters in order. */
const COVERINGS = [
  () => [[0, 1]],
  (s, t) => [
    [0, t],
    [s, 1],
  ],
  (s) => [
    [0, s + 0.01],
    [s, 1],
  ],
  (s, t) => [
    [0, 1],
    [s, t],
  ],
  (s) => [
    [0, 1],
    [0, s],
  ],
  (s, t) => [
    [0, s + 0.05],
    [s, t + 0.05],
    [t, 1],
  ],
  (s, t) => [
    [0, t],
    [s, t],
    [s + 0.05, 1],
  ],
  (s, t) => [
    [0, s],
    [s, 1],
    [0.1, t],
  ],
  (s, t) => [
    [0, s],
    [s, 1],
    [0, t],
    [t, 1],
  ],
];

/** Draws a side in overlapping pieces, any two of which are up to `apart` from each other. */
function piecesOf({ part }, apart, rng) {
  const shift = () => rng.between(-1, 1) * (apart / Math.sqrt(8));
  const ranges = rng.pick(COVERINGS)(rng.between(0.2, 0.4), rng.between(0.55, 0.8));
  return ranges.map(([s, t]) => mapContour(part(s, t), translation(shift(), shift())));
}

/** No outline of `randomOutline` is longer than this. */
const PERIMETER = 260;

describe.each([[["line"]], [["arc"]], [["cubic"]], [["line", "arc", "cubic"]]])("sides of the kinds %s", (kinds) => {
  test.each([0, 0.003, 0.02, 0.08])("close with the true area when drawn in pieces up to %f mm apart", (apart) => {
    for (const seed of seeds(15)) {
      const rng = random(seed);
      const { sides, area } = randomOutline(kinds, rng);
      const found = summaryOf(
        shuffled(
          sides.flatMap((side) => piecesOf(side, apart, rng)),
          rng,
        ),
      );
      expect(found.loops, `seed ${seed}`).toBe(1);
      expect(Math.abs(found.area - area), `seed ${seed}`).toBeLessThan(PERIMETER * (0.001 + apart / 2));
      if (apart <= 0.01) expect(found.open, `seed ${seed}`).toBe(0);
    }
  });

  test.each([0, 0.003])("close a part that shares one with a closed outline, in pieces up to %f mm apart", (apart) => {
    for (const seed of seeds(15)) {
      const rng = random(seed);
      const { corners, sides, area } = randomOutline(kinds, rng);
      const [a, b] = corners;
      const out = ({ x, y }) => [x + b.y - a.y, y + a.x - b.x];
      const shared = sides[0].part(0, 1);
      const others = polyline([b.x, b.y], out(b), out(a), [a.x, a.y]);
      const neighbour = close([...shared.curves, ...others.curves]);
      const total = area + Math.abs(summaryOf([neighbour]).area);
      const loose = sides.slice(1).flatMap((side) => piecesOf(side, apart, rng));
      const found = summaryOf([neighbour, ...shuffled([shared, ...loose], rng)]);
      expect([found.loops, found.open], `seed ${seed}`).toEqual([1, 0]);
      expect(Math.abs(found.area - total), `seed ${seed}`).toBeLessThan(PERIMETER * (0.001 + apart));
    }
  });
});

const SQUARE = lines([0, 0], [40, 0], [40, 40], [0, 40], [0, 0]);

test.each([
  ["a closed outline", [rectangle(40, 0, 40, 40)], 3200],
  ["two closed outlines", [rectangle(40, 0, 40, 40), rectangle(-40, 0, 40, 40)], 4800],
  ["a part on another layer", on("b", lines([40, 0], [80, 0], [80, 40], [40, 40], [40, 0])), 3200],
])("a part that shares a whole side with %s is closed, in any order", (_, neighbours, area) => {
  for (const seed of seeds(10)) {
    const found = summaryOf(shuffled([...neighbours, ...SQUARE], random(seed)));
    expect([found.area, found.open, found.codes.includes("duplicate-lines")], `seed ${seed}`).toEqual([area, 0, false]);
  }
});

test("a loose copy of a closed outline, with a fold across it, makes no second part", () => {
  const found = summaryOf([rectangle(0, 0, 40, 40), ...SQUARE, polyline([0, 0], [40, 40])]);
  expect(found).toEqual({ loops: 1, area: 1600, open: expect.closeTo(40 * Math.SQRT2, 9), codes: ["duplicate-lines"] });
});

test("one polyline that runs on past its start, beside itself, is closed", () => {
  const found = summaryOf([polyline([10, 0], [40, 0], [40, 40], [0, 40], [0, 0.02], [25, 0.02])]);
  expect([found.loops, found.area, found.open]).toEqual([1, expect.closeTo(1599.5, 6), 0]);
});

test("an arc and the tiny lines of the same circle close it where they overlap", () => {
  const at = (degrees) => [20 * Math.cos((degrees * Math.PI) / 180), 20 * Math.sin((degrees * Math.PI) / 180)];
  const facets = lines(...Array.from({ length: 111 }, (_, i) => at(160 + 2 * i)));
  const found = summaryOf([polyline([...at(0), 1], at(180)), ...facets]);
  expect([found.loops, found.area, found.open]).toEqual([1, expect.closeTo(400 * Math.PI, 0), 0]);
});

test("arcs that pass each other at a corner, or along one circle, are joined without a curl", () => {
  const lens = [polyline([-0.03, 0.03, 0.4], [30.03, 0.03]), polyline([30.03, -0.03, 0.4], [-0.03, -0.03])];
  const halves = [polyline([10, 0, 1.004], [-10, -0.04]), polyline([-10.002, 0.03, 1], [10.002, 0.03])];
  for (const contours of [lens, halves]) expect(summaryOf(contours).codes).not.toContain("outlines-welded");
});

test("open Béziers that overlap in part are cut once", () => {
  const { part } = sideOf("cubic", { x: 0, y: 0 }, { x: 50, y: 0 }, random(1));
  expect(summaryOf([part(0, 0.7), part(0.4, 1)]).open).toBeCloseTo(summaryOf([part(0, 1)]).open, 3);
});

test("close lines that engrave an area are all kept, and so is a line beside an outline", () => {
  const shading = Array.from({ length: 40 }, (_, i) =>
    polyline([5 + (i % 3), 5 + 0.05 * i], [30 + (i % 4), 5 + 0.05 * i]),
  );
  const drawn = sum(shading.map(({ curves: [{ start, end }] }) => end.x - start.x)) + 20;
  const found = summaryOf([rectangle(0, 0, 40, 40), ...shading, polyline([10, 0.05], [30, 0.05])]);
  expect([found.area, found.open]).toEqual([1600, expect.closeTo(drawn, 6)]);
});
