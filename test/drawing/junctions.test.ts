/** Tests how loose lines are joined where they branch or overlap. */

import { describe, expect, test } from "vitest";
import { describeWarning } from "../../src/core/diagnostics.js";
import { UNNAMED_SOURCE } from "../../src/drawing/drawing.js";
import { repair } from "../../src/drawing/repair/repair.js";
import { moveEnds, reverseCurve } from "../../src/geometry/curves/curve.js";
import { compose, rotation, scaling, translation } from "../../src/geometry/primitives/affine.js";
import { areaOf, lengthOf, toRegion } from "../../src/index.js";
import { disc, drawingOf, polyline, random, rectangle, seeds, transformed } from "../support/shapes.js";

const { PI, SQRT2 } = Math;
const QUARTER = SQRT2 - 1;

/** Returns each line or arc of a polyline as a separate contour. */
const loose = (...vertices) => vertices.slice(1).map((to, i) => polyline(vertices[i], to));
/** Parses loose lines from text of the form "x y [bulge], x y, ...". */
const run = (text) => loose(...text.split(",").map((vertex) => vertex.trim().split(" ").map(Number)));
const box = (x, y, w, h) => loose([x, y], [x + w, y], [x + w, y + h], [x, y + h], [x, y]);
const on = (layer, contours) =>
  contours.map((contour) => ({ ...contour, source: { ...UNNAMED_SOURCE, layers: [layer] } }));
const tiles = (side) =>
  Array.from({ length: side * side }, (_, i) => box(10 * (i % side), 10 * Math.floor(i / side), 10, 10)).flat();

const TAB = run("0 0, 100 0, 100 40, 70 40, 70 70, 30 70, 30 40, 0 40, 0 0");
const FOLD = run("30 40, 70 40");
const TRAY = run("20 0, 80 0, 80 20, 100 20, 100 60, 80 60, 80 80, 20 80, 20 60, 0 60, 0 20, 20 20, 20 0");
const PLATE = run("0 0, 60 0, 60 20, 60 40, 0 40, 0 20, 0 0");
const WINDOW = box(20, 20, 10, 10);
const EAR = run("60 0, 70 0, 70 40, 60 40");
const FILLETED = run(`0 0, 60 0, 60 20, 45 20 ${-QUARTER}, 40 25, 40 40, 20 40, 20 25 ${-QUARTER}, 15 20, 0 20, 0 0`);

/**
 * Shuffles, reverses, rotates, moves and perhaps mirrors the contours. Each end may be displaced by up to `jitter`
 * along each axis.
 */
function scrambled(contours, seed, jitter = 0) {
  const rng = random(seed);
  const off = ({ x, y }) => ({ x: x + rng.between(-jitter, jitter), y: y + rng.between(-jitter, jitter) });
  const shuffled = contours
    .map((contour) => [rng.next(), contour])
    .sort(([a], [b]) => a - b)
    .map(([, contour]) => {
      if (contour.closed) return contour;
      const curves = rng.next() < 0.5 ? [...contour.curves] : contour.curves.map(reverseCurve).reverse();
      curves[0] = moveEnds(curves[0], off(curves[0].start), curves[0].end);
      curves.push(moveEnds(curves.at(-1), curves.at(-1).start, off(curves.pop().end)));
      return { ...contour, curves };
    });
  const turn = rotation(rng.pick([0, PI / 2, rng.between(0, 7)]));
  const shift = translation(rng.between(-2000, 2000), rng.between(-2000, 2000));
  return transformed(drawingOf(...shuffled), compose(shift, turn, scaling(rng.pick([1, -1]), 1)));
}

const warningLines = ({ warnings }) => warnings.map((warning) => describeWarning(warning));

const sum = (values) => values.reduce((a, b) => a + b, 0);

function summaryOf(drawing) {
  const region = toRegion(drawing);
  const reports = (wanted) => region.warnings.some(({ code }) => code.startsWith(wanted));
  return {
    area: sum(region.loops.map(areaOf)),
    open: sum(region.open.map(lengthOf)),
    isAmbiguous: reports("ambiguous-junction"),
    hasDuplicates: reports("duplicate-"),
    hasGaps: reports("gap-left-open"),
  };
}

describe("where lines branch, the outer boundary closes and the other lines stay open", () => {
  const cases = [
    ["a tab with its fold", [...TAB, ...FOLD], 5200, 40, true],
    ["a fold on its own layer", [...TAB, ...on("bend", FOLD)], 5200, 40, false],
    ["an outline on two layers", [...on("a", TAB.slice(0, 1)), ...TAB.slice(1), ...FOLD], 5200, 40, true],
    ["a fold that overshoots", [...PLATE, ...run("-5 20, 0 20, 60 20, 65 20")], 2400, 70, true],
    ["a fold tangent to two fillets", [...FILLETED, ...run("15 20, 45 20")], 1650 - 12.5 * PI, 30, true],
    ["a tray", [...TRAY, ...box(20, 20, 60, 40)], 6400, 200, true],
    ["a tray with folds on their own layer", [...TRAY, ...on("bend", box(20, 20, 60, 40))], 6400, 200, true],
    ["a fold broken by a hole", [...PLATE, ...WINDOW, ...run("0 20, 20 20"), ...run("30 20, 60 20")], 2300, 50, true],
    ["a hole on the end of a line", [...PLATE, ...WINDOW, ...run("0 20, 20 20")], 2300, 20, false],
    ["a hole that touches a corner", [...PLATE, ...run("0 0, 20 10, 10 20, 0 0")], 2250, 0, false],
    ["diagonals that cross", [...box(0, 0, 30, 40), ...run("0 0, 30 40"), ...run("30 0, 0 40")], 1200, 100, true],
    ["another layer's lines outside", [...box(0, 0, 60, 40), ...on("size", EAR)], 2400, 60, true],
    ["parts that share a corner", [...box(0, 0, 40, 40), ...box(40, 40, 40, 40)], 3200, 0, false],
    ["spurs", [...PLATE, ...run("0 0, -9 0"), ...run("0 0, 0 -9"), ...run("60 20, 50 20")], 2400, 28, false],
  ];

  test.each(cases)("%s", (_, contours, area, open, isAmbiguous) => {
    for (const seed of seeds(20)) {
      expect(summaryOf(scrambled(contours, seed)), `seed ${seed}`).toEqual({
        area: expect.closeTo(area, 5),
        open: expect.closeTo(open, 6),
        isAmbiguous,
        hasDuplicates: false,
        hasGaps: false,
      });
    }
  });

  test.each(cases)("%s, with ends that do not quite meet", (_, contours, area, open) => {
    const length = sum(contours.map(({ curves }) => lengthOf({ segments: curves })));
    for (const seed of seeds(20)) {
      const jitter = [3e-5, 3e-4][seed % 2];
      const summary = summaryOf(scrambled(contours, seed, jitter));
      expect(Math.abs(summary.area - area), `seed ${seed}`).toBeLessThan(2 * jitter * length);
      expect(Math.abs(summary.open - open), `seed ${seed}`).toBeLessThan(4 * jitter * contours.length);
    }
  });

  test("a gap elsewhere, or at the fold, does not lose the tab", () => {
    for (const seed of seeds(40)) {
      const { area, open } = summaryOf(scrambled([...TAB, ...FOLD], seed, 0.02));
      expect(Math.abs(area - 5200), `seed ${seed}`).toBeLessThan(0.04 * 340);
      expect(Math.abs(open - 40), `seed ${seed}`).toBeLessThan(0.08);
    }
  });

  test.each([0.0006, 0.005, 0.05])("a line of %f mm between two long ones makes no junction", (step) => {
    const contours = run(`0 0, 40 0, 40 ${step}, 0 30, 0 0`);
    for (const seed of seeds(20)) {
      const { outlines, warnings } = repair(scrambled(contours, seed, step / 20).outlines);
      expect([outlines.map(({ closed }) => closed), warnings], `seed ${seed}`).toEqual([[true], []]);
    }
  });

  test("the warning gives a place where the fold ends", () => {
    expect(warningLines(toRegion(drawingOf(...TAB, ...FOLD)))).toEqual([
      expect.stringMatching(/^lines branch.*\(at X30 Y40\)$/),
    ]);
  });

  test.each([2, 3, 4, 5])(
    "parts that share edges, in a square grid of side %i, have one outline and no holes",
    (side) => {
      for (const seed of seeds(5)) {
        expect(summaryOf(scrambled(tiles(side), seed)), `seed ${seed}`).toMatchObject({
          area: expect.closeTo(100 * side * side, 5),
          open: expect.closeTo(20 * side * (side - 1), 6),
        });
      }
    },
  );

  test("a random outline keeps its area whatever chords meet at its vertices", () => {
    for (const seed of seeds(100)) {
      const rng = random(seed);
      const count = rng.whole(5, 12);
      const radii = Array.from({ length: count }, () => rng.between(10, 50));
      const corners = radii.map((r, i) => [r * Math.cos((2 * PI * i) / count), r * Math.sin((2 * PI * i) / count)]);
      const spokes = corners.filter(() => rng.next() < 0.5).map((corner) => polyline([0, 0], corner));
      const area = sum(radii.map((r, i) => (r * radii[(i + 1) % count] * Math.sin((2 * PI) / count)) / 2));
      const drawing = scrambled([...loose(...corners, corners[0]), ...spokes], seed);
      expect(summaryOf(drawing).area, `seed ${seed}`).toBeCloseTo(area, 5);
    }
  });
});

describe("a stretch of line that is drawn twice is dropped", () => {
  const arc = (from, to) => {
    const at = (degrees) => [10 * Math.cos((degrees * PI) / 180), 10 * Math.sin((degrees * PI) / 180)];
    return polyline([...at(from), Math.tan(((to - from) * PI) / 720)], at(to));
  };
  const THREE_SIDES = run("60 0, 60 60, 0 60, 0 0");

  test.each([
    ["lines that overlap", [...run("0 0, 60 0"), ...run("30 0, 90 0")], 0, 90],
    ["a line within another", [...run("0 0, 60 0"), ...run("20 0, 30 0")], 0, 60],
    ["a polyline that turns back", [polyline([0, 0], [60, 0], [20, 0], [20, 10])], 0, 70],
    ["arcs that overlap", [arc(0, 200), arc(130, 270)], 0, 15 * PI],
    ["arcs that overlap all the way round", [arc(0, 200), arc(170, 380)], 100 * PI, 0],
    ["an arc on a circle", [disc(0, 0, 10), arc(20, 130)], 100 * PI, 0],
    ["a line past the edge of a closed outline", [rectangle(0, 0, 60, 60), ...run("30 0, 70 0")], 3600, 10],
    ["an edge redrawn in halves", [...box(0, 0, 60, 60), ...run("0 0, 30 0, 60 0")], 3600, 0],
    ["the same on another layer", [...box(0, 0, 60, 60), ...on("b", run("0 0, 30 0, 60 0"))], 3600, 0],
    ["an edge of two lines that overlap", [...THREE_SIDES, ...run("0 0, 40 0"), ...run("20 0, 60 0")], 3600, 0],
    ["the same on two layers", [...THREE_SIDES, ...run("0 0, 40 0"), ...on("b", run("20 0, 60 0"))], 3600, 0],
    ["a fold drawn right across", [...TAB, ...run("0 40, 100 40")], 5200, 40],
    ["parts that share some of an edge", [...box(0, 0, 40, 40), ...box(40, 10, 40, 40)], 3200, 30],
  ])("%s", (_, contours, area, open) => {
    for (const seed of seeds(20)) {
      expect(summaryOf(scrambled(contours, seed)), `seed ${seed}`).toMatchObject({
        area: expect.closeTo(area, 5),
        open: expect.closeTo(open, 6),
        hasDuplicates: true,
        hasGaps: false,
      });
    }
  });

  test("the warning gives its place", () => {
    expect(warningLines(toRegion(drawingOf(...run("0 0, 60 0"), ...run("30 0, 90 0"))))).toEqual([
      "dropped 1 duplicate, drawn on top of other lines (at X45 Y0)",
    ]);
  });

  test.each([
    ["a closed outline", [rectangle(40, 10, 40, 40)]],
    ["a part on another layer", on("b", box(40, 10, 40, 40))],
  ])("it is kept if it closes a part beside %s", (_, neighbour) => {
    expect(summaryOf(drawingOf(...neighbour, ...box(0, 0, 40, 40)))).toMatchObject({ area: 3200, open: 0 });
  });

  test("lines that only run close, or cross at a slant, are both kept", () => {
    const lines = [...run("0 0, 60 0"), ...run("20 0.002, 80 0.002"), ...run("10 -0.01, 50 0.01")];
    expect(summaryOf(drawingOf(...lines))).toMatchObject({ open: expect.closeTo(160, 4), hasDuplicates: false });
  });
});

test.each([0.002, 0.02])("sides that are drawn again up to %f mm off do not break their outline", (jitter) => {
  const sides = box(0, 0, 50, 30);
  for (const seed of seeds(40)) {
    const { loops } = toRegion(
      scrambled([...sides, sides[0], sides[2], ...(seed % 2 ? [sides[1]] : [])], seed, jitter),
    );
    expect(Math.max(...loops.map(areaOf)), `seed ${seed}`).toBeCloseTo(1500, -1);
  }
});
