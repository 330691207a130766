import { expect, test } from "vitest";
import { reliefOf } from "../../src/drawing/relief.js";
import { smoothTerraces } from "../../src/drawing/terraces.js";
import { meshHeightField } from "../../src/surface/mesh/height-field.js";
import { random, seeds } from "../support/shapes.js";

/** A pixel is a millimetre, and `shareAt` gives the height from 0 to 1. */
const pictureOf = (width, height, bits, shareAt) => ({
  width,
  height,
  levels: Uint16Array.from({ length: width * height }, (_, i) => {
    const max = 2 ** bits - 1;
    return (65535 / max) * Math.round(max * shareAt((i % width) + 0.5, height - Math.floor(i / width) - 0.5));
  }),
  map: [1, 0, 0, -1, 0, height],
});

function* cornersOf(triangles) {
  for (let i = 0; i < triangles.length; i += 9) yield [0, 3, 6].map((k) => triangles.subarray(i + k, i + k + 3));
}

const twiceArea = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** The mesh's height at each pixel's centre, by barycentric coordinates, with its x and y. */
function* heightsOf({ triangles }) {
  for (const [a, b, c] of cornersOf(triangles)) {
    const [xs, ys] = [0, 1].map((axis) => [a[axis], b[axis], c[axis]]);
    for (let x = Math.floor(Math.min(...xs)) + 0.5; x <= Math.max(...xs); x++) {
      for (let y = Math.floor(Math.min(...ys)) + 0.5; y <= Math.max(...ys); y++) {
        const weights = [twiceArea([x, y], b, c), twiceArea(a, [x, y], c), twiceArea(a, b, [x, y])];
        if (Math.min(...weights) >= 0)
          yield [x, y, (weights[0] * a[2] + weights[1] * b[2] + weights[2] * c[2]) / twiceArea(a, b, c)];
      }
    }
  }
}

const worstError = (model, heightAt) =>
  [...heightsOf(model)].reduce((max, [x, y, z]) => Math.max(max, Math.abs(z - heightAt(x, y))), 0);

test("the mesh covers the frame once, faces up, and is within half the tolerance at every pixel", () => {
  for (const seed of seeds(12)) {
    const rng = random(seed);
    const [width, height, wave, noise] = [
      rng.whole(2, 40),
      rng.whole(2, 40),
      rng.between(3, 30),
      rng.pick([0, 0, 0.2]),
    ];
    const picture = pictureOf(
      width,
      height,
      16,
      (x, y) => 0.4 + 0.3 * Math.sin(x / wave) * Math.cos(y / 9) + noise * rng.next(),
    );
    const { model } = reliefOf(picture, 4, 0.02);
    const areas = [...cornersOf(model.triangles)].map((corners) => twiceArea(...corners) / 2);
    expect(Math.min(...areas), `seed ${seed}`).toBeGreaterThan(0);
    expect(areas.reduce((a, b) => a + b)).toBeCloseTo(width * height, 6);
    const [low, high] = [Math.min(...picture.levels), Math.max(...picture.levels)];
    const heightAt = (x, y) => (4 * (picture.levels[(height - y - 0.5) * width + x - 0.5] - high)) / (high - low);
    expect(worstError(model, heightAt)).toBeLessThan(0.01 + 1e-6);
  }
});

test("the terraces of 8 bits become a slope, and a wall beside them stays sharp", () => {
  const truth = Float32Array.from({ length: 240 * 30 }, (_, i) => (i % 240) / 12 + (i < 240 * 20 ? 0 : 100));
  const values = truth.map(Math.round);
  smoothTerraces({ width: 240, height: 30, values }, 1);
  for (const [i, value] of values.entries()) {
    expect(Math.abs(value - Math.round(truth[i]))).toBeLessThanOrEqual(0.5);
    if (Math.abs((i % 240) - 120) < 100) expect(Math.abs(value - truth[i])).toBeLessThan(0.1);
  }
});

test("a height map of 8 bits states its step, and its mesh stays within one of the truth", () => {
  const shareAt = (x, y) => (y > 50 ? 1 : y < 10 ? 0 : 0.3 + x / 3000);
  const { model, warnings } = reliefOf(pictureOf(240, 60, 8, shareAt), 25.5);
  expect(worstError(model, (x, y) => 25.5 * (shareAt(x, y) - 1))).toBeLessThan(0.1);
  expect(warnings).toMatchObject([{ code: "picture-relief", message: expect.stringMatching(/steps of 0.1 mm/) }]);
});

test("a mesh that runs out of triangles reports its true error", () => {
  const rng = random(1);
  const values = Float32Array.from({ length: 400 }, rng.next);
  const { corners, error } = meshHeightField({ width: 20, height: 20, values }, 0, 100);
  expect(corners.length / 3).toBeLessThanOrEqual(100);
  const triangles = Float64Array.from(
    [...corners].flatMap((i) => [(i % 20) + 0.5, Math.floor(i / 20) + 0.5, values[i]]),
  );
  expect(worstError({ triangles }, (x, y) => values[20 * (y - 0.5) + x - 0.5])).toBeCloseTo(error, 6);
});

test("a very large height map is reduced, with a warning", () => {
  const picture = {
    width: 3000,
    height: 1500,
    levels: new Uint16Array(45e5).fill(1000, 15e5),
    map: [0.1, 0, 0, -0.1, 0, 150],
  };
  const { model, warnings } = reliefOf(picture, 2);
  expect(warnings.map(({ code }) => code)).toEqual(["picture-relief", "relief-reduced"]);
  expect([model.box.maxX, model.box.maxY]).toEqual([expect.closeTo(300), expect.closeTo(150)]);
});

test("a flat height map is refused", () => {
  expect(() =>
    reliefOf(
      pictureOf(5, 5, 8, () => 0.5),
      1,
    ),
  ).toThrow(/all of one shade/);
});
