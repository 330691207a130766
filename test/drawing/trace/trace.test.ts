import { describe, expect, test } from "vitest";
import { blurPicture } from "../../../src/drawing/picture-filters.js";
import { tracePicture } from "../../../src/drawing/trace/trace.js";
import { flatten } from "../../../src/geometry/curves/curve.js";
import { angleBetween, distance, subtract } from "../../../src/geometry/primitives/point.js";
import { PolylineIndex } from "../../../src/geometry/spatial/polyline-index.js";
import { areaOf, parseDrawing, toRegion } from "../../../src/index.js";
import { greyJpeg, shaded } from "../../support/pictures.js";
import { drawingOf, random, seeds } from "../../support/shapes.js";

const SIZE = 100;

/** A pixel is a millimetre. */
const pictureOf = (greyAt, width = SIZE, height = width) => ({
  width,
  height,
  levels: Uint16Array.from({ length: width * height }, (_, i) => 257 * greyAt(i % width, Math.floor(i / width))),
  map: [1, 0, 0, -1, 0, height],
});
const traced = (greyAt, options = {}, size = SIZE) => tracePicture(pictureOf(greyAt, size), options);
const smooth = (isInside) => shaded(SIZE, isInside);
const stepped = (isInside) => (x, y) => (isInside(x + 0.5, SIZE - y - 0.5) ? 0 : 255);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const kindsOf = ({ curves }) => curves.map(({ kind }) => kind);
const regionOf = ({ outlines }) => toRegion(drawingOf(...outlines));

const cornersOf = ({ curves }) =>
  curves.flatMap((curve, i) => {
    const [before, after] = [curves.at(i - 1), curve].map((each) => flatten([each], 1e-6));
    const turn = angleBetween(subtract(before.at(-1), before.at(-2)), subtract(after[1], after[0]));
    return Math.abs(turn) > 0.01 ? [curve.start] : [];
  });

/** Coordinates about a point near the picture's middle, turned by a random angle. */
function frameOf(rng) {
  const [x0, y0, angle] = [rng.between(49, 51), rng.between(49, 51), rng.between(0, 2 * Math.PI)];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    local: (x, y) => [(x - x0) * cos + (y - y0) * sin, (y - y0) * cos - (x - x0) * sin],
    global: (u, v) => ({ x: x0 + u * cos - v * sin, y: y0 + u * sin + v * cos }),
  };
}

describe.each([
  ["anti-aliased", smooth, 0.12],
  ["black and white", stepped, 0.7],
])("a picture that is %s", (_, render, tolerance) => {
  test("gives a polygon as its lines, with sharp corners", () => {
    for (const seed of seeds(4)) {
      const [{ local, global }, count] = [frameOf(random(seed)), [3, 4, 6, 8][seed % 4]];
      const directions = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
      const inradius = 45 * Math.cos(Math.PI / count);
      const { outlines } = traced(
        render((x, y) => {
          const [u, v] = local(x, y);
          return directions.every((a) => u * Math.cos(a) + v * Math.sin(a) < inradius);
        }),
      );
      expect(outlines.map(kindsOf), `seed ${seed}`).toEqual([Array(count).fill("line")]);
      for (const a of directions) {
        const corner = global(45 * Math.cos(a + Math.PI / count), 45 * Math.sin(a + Math.PI / count));
        expect(Math.min(...outlines[0].curves.map(({ start }) => distance(start, corner)))).toBeLessThan(tolerance);
      }
    }
  });

  test("gives a ring as two circles, of which one is a hole", () => {
    const result = traced(render((x, y) => Math.abs(Math.hypot(x - 50.3, y - 49.2) - 30) < 12.4));
    for (const [i, radius] of [42.4, 17.6].entries()) {
      for (const arc of result.outlines[i].curves) {
        expect(Math.abs(arc.radius - radius)).toBeLessThan(tolerance / 4);
        expect(distance(arc.centre, { x: 50.3, y: 49.2 })).toBeLessThan(tolerance / 4);
      }
    }
    expect(
      regionOf(result)
        .loops.map((loop) => Math.sign(areaOf(loop)))
        .sort(),
    ).toEqual([-1, 1]);
  });

  test("gives an ellipse as a few curves with no corner", () => {
    for (const seed of seeds(3)) {
      const { local, global } = frameOf(random(seed));
      const { outlines } = traced(render((x, y) => Math.hypot(local(x, y)[0] / 45, local(x, y)[1] / 25) < 1));
      expect(outlines[0].curves.length).toBeLessThanOrEqual(8);
      expect(cornersOf(outlines[0]), `seed ${seed}`).toEqual([]);
      const index = new PolylineIndex([flatten(outlines[0].curves, 1e-3)]);
      for (let a = 0; a < 2 * Math.PI; a += 0.05)
        expect(index.isWithin(global(45 * Math.cos(a), 25 * Math.sin(a)), tolerance + 0.08)).toBe(true);
    }
  });
});

test("a rounded rectangle is lines and the arcs that touch them", () => {
  const { local } = frameOf(random(1));
  const [outline] = traced(
    smooth((x, y) => Math.hypot(...local(x, y).map((each, axis) => Math.max(0, Math.abs(each) - [26, 14][axis]))) < 12),
  ).outlines;
  expect(kindsOf(outline).sort()).toEqual([...Array(4).fill("arc"), ...Array(4).fill("line")]);
  expect(cornersOf(outline)).toEqual([]);
  for (const { kind, radius } of outline.curves) if (kind === "arc") expect(Math.abs(radius - 12)).toBeLessThan(0.2);
});

test("a noisy, faint JPEG gives the same square", async () => {
  const rng = random(3);
  const { local, global } = frameOf(rng);
  const clean = smooth((x, y) => local(x, y).every((each) => Math.abs(each) < 30));
  const file = greyJpeg(SIZE, SIZE, (x, y) => 70 + clean(x, y) / 2 + rng.between(-15, 15), 70);
  const { outlines } = await parseDrawing(file, "a.jpg", { units: "mm" });
  expect(outlines.map(kindsOf)).toEqual([Array(4).fill("line")]);
  expect(Math.min(...cornersOf(outlines[0]).map((p) => distance(p, global(30, 30))))).toBeLessThan(0.3);
});

test("a large blurred picture is averaged down, and keeps its corners and its circles", () => {
  const ramp = (outside) => 255 * Math.min(1, Math.max(0, 0.5 + outside / 7));
  const greyAt = (x, y) =>
    ramp(Math.max(Math.abs(x - 400) - 300, Math.abs(y - 300) - 200, 100 - Math.hypot(x - 400, y - 300)));
  const result = tracePicture(pictureOf(greyAt, 801, 603), {});
  expect(codesOf(result)).toContain("picture-blurred");
  expect(result.outlines.map(kindsOf)).toEqual([Array(4).fill("line"), Array(4).fill("arc")]);
  expect(regionOf(result).loops.reduce((sum, loop) => sum + areaOf(loop), 0) / (600 * 400 - Math.PI * 1e4)).toBeCloseTo(
    1,
    2,
  );
});

test("ink that reaches the frame ends exactly there", () => {
  const result = traced((x, y) => (Math.max(Math.abs(x - 49.5), Math.abs(y - 49.5)) < 10 ? 255 : 0));
  expect(regionOf(result).loops.map(areaOf).sort()).toEqual([expect.closeTo(-400, 6), expect.closeTo(1e4, 6)]);
  expect(codesOf(result)).toContain("picture-ground-traced");
});

test("the threshold chooses among shades, and the automatic one warns of them", () => {
  const greyAt = (x, y) => (x < 10 || x >= 90 || y < 20 || y >= 80 ? 255 : x < 50 ? 0 : 200);
  const areaAt = (threshold) => areaOf(regionOf(traced(greyAt, { threshold })).loops[0]);
  expect(areaAt(50) / 2400).toBeCloseTo(1, 1);
  expect(areaAt(90) / 4800).toBeCloseTo(1, 1);
  expect(codesOf(traced(greyAt))).toContain("picture-shaded");
  expect(codesOf(traced(greyAt, { threshold: 50 }))).toEqual(["picture-traced"]);
});

test("specks and pinholes are dropped, and their places given", () => {
  const within = (x, y, left, top, side) => x >= left && x < left + side && y >= top && y < top + side;
  const greyAt = (x, y) =>
    within(x, y, 5, 5, 2) || within(x, y, 80, 80, 6) || within(x, y, 20, 20, 40) !== within(x, y, 30, 30, 1) ? 0 : 255;
  expect([0, undefined, 7].map((speck) => traced(greyAt, { speck }).outlines.length)).toEqual([4, 2, 1]);
  expect(traced(greyAt).warnings[1]).toMatchObject({
    code: "specks-dropped",
    places: [
      { x: 6, y: 94 },
      { x: 30.5, y: 69.5 },
    ],
  });
});

test.each([
  ["is blank", () => 255, {}, /all of one shade/],
  ["is too light", (x) => 200 + x / 20, { threshold: 10 }, /nothing in it is darker than 10%/],
  ["has only specks", (x, y) => (x === 9 && y === 9 ? 0 : 255), {}, /all its marks are specks/],
  [
    "is like a photograph",
    (x, y) => (x % 8 < 4 && y % 8 < 4 && x < 200 ? 0 : 255 - Math.max(0, x - 200) / 2),
    {},
    /over 200 outlines/,
  ],
])("a picture that %s is not traced, and a risk says why", (_, greyAt, options, message) => {
  expect(traced(greyAt, options, 400)).toMatchObject({
    outlines: [],
    warnings: [{ code: "picture-not-traced", severity: "risk", message: expect.stringMatching(message) }],
  });
});

test("on random blots no outlines touch, and every pixel that is clear of them lies on its own side", () => {
  for (const seed of seeds(24)) {
    const rng = random(seed);
    const [width, height, gain] = [rng.whole(2, 40), rng.whole(2, 40), rng.pick([8, 1e6])];
    let blots = pictureOf(() => rng.whole(0, 255), width, height);
    for (let round = rng.whole(1, 4); round > 0; round--) blots = blurPicture(blots);
    const levels = blots.levels.map((level) => Math.min(65535, Math.max(0, 32767.5 + gain * (level - 32767.5))));
    const result = tracePicture({ ...blots, levels }, { threshold: 50, speck: 0 });
    const { loops, warnings } = regionOf(result);
    expect([loops.length, warnings], `seed ${seed}`).toEqual([result.outlines.length, []]);
    if (gain < 1e6) continue;
    const index = new PolylineIndex(result.outlines.map(({ curves }) => flatten(curves, 0.01)));
    for (const [i, level] of levels.entries()) {
      const centre = { x: (i % width) + 0.5, y: height - Math.floor(i / width) - 0.5 };
      // Edges as rough as these may be smoothed by up to 1.5 pixels.
      if (!index.isWithin(centre, 1.5)) expect(index.encloses(centre), `seed ${seed}`).toBe(level < 32768);
    }
  }
});
