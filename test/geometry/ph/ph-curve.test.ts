/** Checks PH curves against a cubic with known values, and against numerical estimates on random curves. */

import { describe, expect, test } from "vitest";
import { evaluate as valueAt } from "../../../src/geometry/primitives/bernstein.js";
import { gammaMap, lengthOf, offsetOpen, offsetSection, PhCurve, spansOf } from "../../../src/index.js";
import { distanceBetween, evaluate } from "../../support/oracle.js";
import { random, seeds, workedCubic } from "../../support/shapes.js";

const near = (values, digits = 6) =>
  values.map((value) => (Array.isArray(value) ? near(value, digits) : expect.closeTo(value, digits)));
const pointsOf = ({ x, y, w }) => w.map((weight, i) => [x[i] / weight, y[i] / weight]);

describe("the worked cubic", () => {
  const cubic = workedCubic();
  const trimmed = (distance) => offsetOpen({ closed: false, segments: spansOf(cubic) }, distance);

  test("has its control points and γ-map vectors", () => {
    expect(cubic.controlPoints.map(({ x, y }) => [x, y])).toEqual(
      near(
        [
          [0, 0],
          [33, 20 / 3],
          [79 / 3, 119 / 3],
          [-20 / 3, 33],
        ],
        12,
      ),
    );
    expect(gammaMap(cubic).rulings).toEqual(
      near(
        [
          [-20, 99, 101],
          [-99, -20, 0],
          [20, -99, 101],
        ],
        12,
      ),
    );
  });

  test("is 202/3 long, turns by π, and has covered a quarter of its length at t = 0.201964181", () => {
    expect(cubic.length).toBeCloseTo(202 / 3, 12);
    expect(cubic.tangentAt(1)).toEqual({ x: -cubic.tangentAt(0).x, y: -cubic.tangentAt(0).y });
    expect(cubic.parameterAt(202 / 12)).toBeCloseTo(0.201964181, 9);
  });

  test("has a minimum radius of 12.625 on the left, and none on the right", () => {
    expect(cubic.leastRadius("left")).toEqual({ radius: expect.closeTo(12.625, 12), t: expect.closeTo(0.5, 12) });
    expect(cubic.leastRadius("right").radius).toBe(Infinity);
  });

  test.each([3, 12.6, 15, -40])("has the same offset weights at %d", (distance) => {
    expect(offsetSection(cubic, distance).w).toEqual(near([101, 60.6, 40.4, 40.4, 60.6, 101], 11));
  });

  test("offset by 3 has the known control points and length", () => {
    expect(pointsOf(offsetSection(cubic, 3))).toEqual(
      near([
        [-0.594059, 2.940594],
        [30.445545, 9.211221],
        [15.042079, 30.329208],
        [18.969472, 10.888614],
        [24.966997, 36.330033],
        [-6.072607, 30.059406],
      ]),
    );
    expect(trimmed(3).map(lengthOf)).toEqual(near([57.908555]));
  });

  test("offset by 12.6 has no cusp yet, and by 12.625 just one", () => {
    expect(pointsOf(offsetSection(cubic, 12.6))[0]).toEqual(near([-2.49505, 12.350495]));
    expect(cubic.cusps(12.6)).toEqual([]);
    expect(trimmed(12.6).map(lengthOf)).toEqual(near([27.749266]));
    expect(cubic.speedAt(0.5, 12.625)).toBeCloseTo(0, 12);
    expect(cubic.cusps(12.625 + 1e-12)).toEqual(near([0.5, 0.5]));
    expect(trimmed(12.625).map(lengthOf)).toEqual(near([202 / 3 - 12.625 * Math.PI]));
  });

  test("offset by 15 loses the loop between its cusps", () => {
    expect(pointsOf(offsetSection(cubic, 15))[0]).toEqual(near([-2.970297, 14.70297]));
    expect(cubic.cusps(15)).toEqual(near([0.349992809, 0.650007191], 9));
    expect(trimmed(15).map(lengthOf)).toEqual(near([19.100341]));
    const [before, after] = trimmed(15)[0].segments;
    expect([before.t1, after.t0]).toEqual(near([0.208466555, 0.791533445], 9));
    expect([before.end.x, before.end.y]).toEqual(near([5.760181505, 18.337073705], 9));
  });
});

describe.each([1, 3, 5, 7, 9])("random PH curves of degree %d", (degree) => {
  const cases = seeds(8).map((seed) => {
    const rng = random(seed);
    const coefficients = (low, high) => Array.from({ length: (degree + 1) / 2 }, () => rng.between(low, high));
    const curve = new PhCurve({ x: 7, y: -3 }, coefficients(2, 6), coefficients(-5, 5));
    const piece = { points: curve.controlPoints.map(({ x, y }) => [x, y]), weights: curve.x.map(() => 1) };
    return { curve, piece, t: rng.between(0.1, 0.9), distance: rng.between(-5, 5) };
  });

  test("have the length of their fine polylines, and can invert it", () => {
    for (const { curve, piece, t } of cases) {
      expect(piece.points).toHaveLength(degree + 1);
      let length = 0;
      for (let i = 0; i < 2000; i++)
        length += distanceBetween(evaluate(piece, (t * i) / 2000), evaluate(piece, (t * (i + 1)) / 2000));
      expect(curve.lengthAt(t)).toBeCloseTo(length, 4);
      expect(curve.parameterAt(curve.lengthAt(t))).toBeCloseTo(t, 13);
    }
  });

  test("have the curvature of a circle through three near points, and minimum radii that bound it", () => {
    for (const { curve, piece, t } of cases) {
      const [a, b, c] = [-1e-4, 0, 1e-4].map((step) => evaluate(piece, t + step));
      const circle =
        (2 * ((b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x))) /
        (distanceBetween(a, b) * distanceBetween(b, c) * distanceBetween(a, c));
      expect(curve.curvatureAt(t)).toBeCloseTo(circle, 5);
      const curvatures = Array.from({ length: 4001 }, (_, i) => curve.curvatureAt(i / 4000));
      expect(1 / curve.leastRadius("left").radius).toBeCloseTo(Math.max(0, ...curvatures), 4);
      expect(-1 / curve.leastRadius("right").radius).toBeCloseTo(Math.min(0, ...curvatures), 4);
    }
  });

  test("have offsets whose closed form is the γ-map's section, of degree 2n − 1", () => {
    for (const { curve, t, distance } of cases) {
      const section = offsetSection(curve, distance);
      const [x, y, z] = [section.x, section.y, section.z].map((p) => valueAt(p, t) / valueAt(section.w, t));
      expect(section.w).toHaveLength(2 * degree);
      expect(distanceBetween({ x, y }, curve.pointAt(t, distance))).toBeLessThan(1e-12);
      expect(z).toBeCloseTo(distance, 12);
    }
  });
});
