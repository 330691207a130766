/** Checks exact plane sections of ruled surfaces. */

import { expect, test } from "vitest";
import { evaluate, roots } from "../../../src/geometry/primitives/bernstein.js";
import { section } from "../../../src/index.js";

const { SQRT2, SQRT1_2 } = Math;
const near = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));
const pointOf = ({ x, y, z, w }, i) => [x[i] / w[i], y[i] / w[i], z[i] / w[i]];
const cone = (sign = 1) => ({
  base: [[0, 0, 0]],
  rulings: [[1, 0, 1], [1, 1, 1].map((c) => sign * SQRT1_2 * c), [0, 1, 1]],
});
const throughOnes = (normal) => ({ normal, offset: -(normal[0] + normal[1] + normal[2]) });

test.each([
  ["circle", [0, 0, 1], [1, SQRT1_2, 1], 1],
  ["ellipse", [1, 1, 3], [4, 5 * SQRT1_2, 4], 1.25],
  ["parabola", [1, 1, SQRT2], [1 + SQRT2, 1 + SQRT2, 1 + SQRT2], SQRT2],
  ["hyperbola", [1, 1, 0], [1, SQRT2, 1], 2],
])("a plane cuts the cone in a %s", (_, normal, weights, first) => {
  const conic = section(cone(), throughOnes(normal));
  expect(conic.w).toEqual(near(weights));
  expect(pointOf(conic, 0)).toEqual(near([first, 0, first]));
  expect(pointOf(conic, 1)).toEqual(near([1, 1, 1]));
  const [x, y, z] = [conic.x, conic.y, conic.z].map((p) => evaluate(p, 0.3));
  expect(x * x + y * y - z * z).toBeCloseTo(0, 12);
});

test("on the other three quarters of the cone, open conics go to infinity", () => {
  expect(evaluate(section(cone(-1), throughOnes([1, 1, SQRT2])).w, 0.5)).toBeCloseTo(0, 14);
  expect(roots(section(cone(-1), throughOnes([1, 1, 0])).w)).toEqual(near([1 - SQRT1_2, SQRT1_2]));
});

test("a quadratic base with linear rulings gives a rational cubic", () => {
  const surface = {
    base: [
      [0, 0, -1],
      [1, 1, -1],
      [0, 2, -1],
    ],
    rulings: [
      [-1, 1, SQRT2],
      [-1, -1, Math.sqrt(6)],
    ],
  };
  const cubic = section(surface, { normal: [0, 0, 1], offset: 0 });
  expect(cubic.w).toEqual(near([SQRT2, 1.759306, 2.104398, 2.44949], 6));
  const expected = [
    [-SQRT1_2, SQRT1_2, 0],
    [-0.032508, 0.725367, 0],
    [0.300795, 1.065611, 0],
    [-0.408248, 1.591752, 0],
  ];
  expect([0, 1, 2, 3].map((i) => pointOf(cubic, i))).toEqual(expected.map((p) => near(p, 6)));
});
