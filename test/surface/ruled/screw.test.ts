/** Checks ruled surfaces made by screw motions, and their intersections and distances. */

import { describe, expect, test } from "vitest";
import { addScaled } from "../../../src/geometry/primitives/vec3.js";
import { distanceToSurface, fromControlLines, lineThrough, meetingsWithLine } from "../../../src/index.js";
import { cone, cylinder, footOf, hyperbolicParaboloid, hyperboloid } from "../../../src/surface/ruled/screw.js";

const STEPS = Array.from({ length: 21 }, (_, i) => i / 20);
const pointsOf = (rulings) =>
  STEPS.flatMap((t) => [-3, 0, 2].map((s) => addScaled(footOf(rulings(t)), rulings(t).direction, s)));
const near = (values) => values.map((value) => expect.closeTo(value, 9));

test.each([
  ["hyperbolic paraboloid", hyperbolicParaboloid(0.3, 8), ([x, y, z]) => y - 0.3 * x * z],
  ["cylinder", cylinder(2), ([x, y]) => x * x + y * y - 4],
  ["cone", cone(5, Math.atan(0.5)), ([x, y, z]) => x * x + y * y - (5 - z / 2) ** 2],
  ["hyperboloid", hyperboloid(1, Math.PI / 4), ([x, y, z]) => x * x + y * y - z * z - 1],
])("the %s satisfies its equation", (_, rulings, equation) => {
  expect(Math.max(...pointsOf(rulings).map((p) => Math.abs(equation(p))))).toBeLessThan(1e-12);
  expect(footOf(rulings(0.5))[0]).not.toBeCloseTo(footOf(rulings(0))[0]);
});

describe("control lines", () => {
  const upright = (x, y) => lineThrough([x, y, 7], [0, 0, 1]);

  test("the surface starts on the first and ends on the last, and all its rulings are lines", () => {
    const lines = [
      lineThrough([0, 0, 0], [0, 1, 4]),
      lineThrough([5, 9, 0], [1, 0, 3]),
      lineThrough([9, -2, 1], [-1, 1, 2]),
      upright(20, 3),
    ];
    const rulings = fromControlLines(lines);
    for (const [t, line] of [
      [0, lines[0]],
      [1, lines[3]],
    ])
      expect(rulings(t)).toEqual({ direction: near(line.direction), moment: near(line.moment) });
    for (const { direction, moment } of STEPS.map(rulings))
      expect([Math.hypot(...direction), direction.reduce((sum, value, i) => sum + value * moment[i], 0)]).toEqual(
        near([1, 0]),
      );
  });

  test("two skew lines give a helicoid: an even turn about their common perpendicular, and an even slide", () => {
    const rulings = fromControlLines([
      lineThrough([0, 0, 0], [0, 0, 1]),
      lineThrough([6, 0, 0], [0, Math.sin(1.2), Math.cos(1.2)]),
    ]);
    for (const [x, y, z] of pointsOf(rulings)) expect(y * Math.cos(0.2 * x) - z * Math.sin(0.2 * x)).toBeCloseTo(0, 12);
  });

  test("parallel lines give the cylinder over their Bézier curve", () => {
    const rulings = fromControlLines([upright(-1, 1), upright(0, -1), upright(1, 1)]);
    for (const [x, y] of pointsOf(rulings)) expect(y).toBeCloseTo(x * x, 12);
  });

  test("the surface closes smoothly when the first two lines and the last two lie in one plane", () => {
    const rulings = fromControlLines([upright(0, 0), upright(9, 0), upright(0, 20), upright(-9, 0), upright(0, 0)]);
    const [leaving, arriving] = [footOf(rulings(1e-7)), footOf(rulings(1 - 1e-7))];
    expect([leaving[1] / leaving[0], arriving[1] / arriving[0], leaving[0] / arriving[0]]).toEqual(
      [0, 0, -1].map((value) => expect.closeTo(value, 5)),
    );
  });
});

describe("a ruled surface", () => {
  /** The surface z = x·y, over the unit square. */
  const saddle = {
    base: [
      [0, 0, 0],
      [1, 0, 0],
    ],
    rulings: [
      [0, 1, 0],
      [0, 1, 1],
    ],
  };

  test("meets a segment at the exact points, and only within the extent of both", () => {
    expect(meetingsWithLine(saddle, [0.5, 0.4, -1], [0.5, 0.4, 1])).toEqual([near([0.5, 0.4, 0.2])]);
    expect(meetingsWithLine(saddle, [0, 1, 0.16], [1, 0, 0.16])).toEqual([
      near([0.2, 0.8, 0.16]),
      near([0.8, 0.2, 0.16]),
    ]);
    expect([
      meetingsWithLine(saddle, [0.5, 0.4, 0.3], [0.5, 0.4, 1]),
      meetingsWithLine(saddle, [0.5, 2, -9], [0.5, 2, 9]),
    ]).toEqual([[], []]);
  });

  test("is at zero distance from its own points, and at the exact distance from others", () => {
    const normal = [-0.4, -0.5, 1].map((value) => value / Math.hypot(0.4, 0.5, 1));
    const points = [[0.5, 0.4, 0.2], addScaled([0.5, 0.4, 0.2], normal, 0.05), [0.5, -2, 0], [-3, 0.5, 0]];
    expect(points.map((p) => distanceToSurface(saddle, p))).toEqual(near([0, 0.05, 2, 3]));
  });
});
