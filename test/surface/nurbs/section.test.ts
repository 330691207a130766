/** Checks plane sections of NURBS surfaces, including planes that only touch them. */

import { describe, expect, test } from "vitest";
import { last, sumBy } from "../../../src/core/collections.js";
import { dot3, length3, lerp3, subtract3, unit3, type Vec3 } from "../../../src/geometry/primitives/vec3.js";
import * as library from "../../../src/index.js";
import { distanceBetween } from "../../../src/surface/nurbs/distance.js";
import { pointAt } from "../../../src/surface/nurbs/evaluate.js";
import { mapNurbs, type Nurbs, nurbs } from "../../../src/surface/nurbs/nurbs.js";
import { findPlaneCells, type PointNormalPlane, stateOf } from "../../../src/surface/nurbs/plane-cells.js";
import { levelSection, planeSection, type SectionCurve } from "../../../src/surface/nurbs/section.js";
import {
  clamped,
  cylinder,
  levelSquare,
  quadric,
  range,
  revolved,
  rotationAbout,
  sheet,
  sphere,
  torus,
  translated,
} from "../../support/nurbs.js";
import { random, seeds } from "../../support/shapes.js";

const TOLERANCE = 1e-3;
const atHeight = (z: number): PointNormalPlane => ({ origin: [0, 0, z], normal: [0, 0, 1] });
const cut = (surface: Nurbs, plane: PointNormalPlane) => planeSection([surface], plane, TOLERANCE);

const casteljau = (points: readonly Vec3[], t: number): Vec3 =>
  points.length === 1
    ? points[0]
    : casteljau(
        points.slice(1).map((p, i) => lerp3(points[i], p, t)),
        t,
      );
const pointsOf = ({ cubics }: SectionCurve): Vec3[] =>
  cubics.flatMap((cubic) => range(33).map((i) => casteljau(cubic, i / 32)));
const jointsOf = (curves: SectionCurve[]): Vec3[] =>
  curves.flatMap(({ cubics }) => cubics.flatMap((cubic) => [cubic[0], cubic[3]]));
const lengthOf = (curves: SectionCurve[]): number =>
  sumBy(curves.map(pointsOf), (points) =>
    sumBy(range(points.length - 1), (i) => distanceBetween(points[i], points[i + 1])),
  );
const worst = (points: Vec3[], error: (p: Vec3) => number): number =>
  points.reduce((max, p) => Math.max(max, Math.abs(error(p))), 0);
const closedness = (curves: SectionCurve[]): boolean[] => curves.map(({ closed }) => closed);

describe("the seven states of a cell", () => {
  // The square extends from -1 to 1 in x and y, and the plane is a·x + b·y = c.
  test.each([
    ["apart", [1, 1, 3], 0],
    ["corner", [1, 1, 2], 0],
    ["adjacent edges", [1, 1, 1], Math.SQRT2],
    ["corner and edge", [2, 1, 1], Math.sqrt(5)],
    ["opposite edges", [1, 0, 0.5], 2],
    ["diagonal", [1, 1, 0], 2 * Math.SQRT2],
    ["along an edge", [1, 0, 1], 2],
  ])("a cell in the state %s is recognised and gives a section of the right length", (state, [a, b, c], length) => {
    for (const quarter of range(4)) {
      const turn = rotationAbout([0, 0, 1], (quarter * Math.PI) / 2);
      const plane = { origin: turn([c / a, 0, 0]), normal: turn(unit3([a, b, 0])) };
      expect(findPlaneCells(levelSquare(2), plane, 1).cut.map((cell) => cell.state)).toEqual(
        state === "apart" ? [] : [state],
      );
      for (const sign of [1, -1]) {
        const curves = cut(levelSquare(2), { ...plane, normal: turn([sign * a, sign * b, 0]) });
        expect(curves).toHaveLength(Math.sign(length));
        expect(lengthOf(curves)).toBeCloseTo(length, 9);
      }
    }
  });

  test("a cell whose corners have one sign is apart, and one that needs two curves has no state", () => {
    expect([stateOf([1, 1, 1, 1]), stateOf([-1, -1, -1, -1])]).toEqual(["apart", "apart"]);
    for (const signs of [
      [1, -1, 1, -1],
      [0, 1, -1, 1],
      [0, 0, 1, -1],
      [0, 1, 0, 1],
    ] as const)
      expect(stateOf(signs)).toBeUndefined();
  });
});

describe("accuracy", () => {
  test("on bicubic patches of 60 x 90 mm the joints are within 1e-6 mm, and the spline within its tolerance", () => {
    // Seed 62 has an arc that bulges between its samples unless their tangents are checked too.
    for (const seed of [...seeds(12), 62]) {
      const { between: draw } = random(seed);
      const patch = sheet([60, 90], [4, 4], 3, () => draw(-20, 20));
      const plane = {
        origin: pointAt(patch, [draw(0.2, 0.8), draw(0.2, 0.8)]),
        normal: unit3([draw(-1, 1), draw(-1, 1), draw(0, 3)]),
      };
      const curves = cut(patch, plane);
      const heightOver = ([x, y, z]: Vec3) => z - pointAt(patch, [x / 60 + 0.5, y / 90 + 0.5])[2];
      const offPlane = (p: Vec3) => dot3(subtract3(p, plane.origin), plane.normal);
      expect(lengthOf(curves), `seed ${seed}`).toBeGreaterThan(1);
      expect(worst(jointsOf(curves), heightOver) + worst(jointsOf(curves), offPlane), `seed ${seed}`).toBeLessThan(
        1e-6,
      );
      expect(worst(curves.flatMap(pointsOf), heightOver), `seed ${seed}`).toBeLessThan(TOLERANCE);
    }
  });

  test("every change of sign on a grid lies beside a curve, and open curves end on edges", () => {
    for (const seed of seeds(6)) {
      const { between: draw } = random(seed);
      // Integer heights put many control points, and some saddle points, exactly on the plane.
      const hills = sheet([40, 40], [9, 9], 1 + (seed % 3), () => Math.round(draw(-2, 2)));
      const curves = cut(hills, atHeight(0));
      const points = curves.flatMap(pointsOf);
      for (const [i, j] of range(40).flatMap((i) => range(41).map((j) => [i, j]))) {
        const [p, q] = [i, i + 1].map((k) => pointAt(hills, [k / 40, j / 40]));
        if (p[2] * q[2] < -1e-12)
          expect(
            points.some((r) => Math.hypot(r[0] - p[0] - 0.5, r[1] - p[1]) < 1),
            `seed ${seed}`,
          ).toBe(true);
      }
      const ends = curves.filter(({ closed }) => !closed).flatMap(({ cubics }) => [cubics[0][0], last(cubics)[3]]);
      expect(
        worst(ends, ([x, y]) => Math.max(Math.abs(x), Math.abs(y)) - 20),
        `seed ${seed}`,
      ).toBeLessThan(1e-6);
    }
  });

  test("a loop too small for a 100 x 100 grid is found", () => {
    const dome = sheet([60, 90], [3, 3], 2, (i, j) => [0, 7, 1][i] + [0, 9, 2][j]);
    const top = 49 / 13 + 81 / 16;
    expect(
      Math.max(...range(101).flatMap((i) => range(101).map((j) => pointAt(dome, [i / 100, j / 100])[2]))),
    ).toBeLessThan(top - 1e-6);
    expect(closedness(cut(dome, atHeight(top - 1e-6)))).toEqual([true]);
    expect(cut(dome, atHeight(top + 1e-6))).toEqual([]);
  });
});

describe("closed forms", () => {
  test.each([
    ["obliquely", [1, 2, 3], 4],
    ["along the equator, a row of knots", [0, 0, 1], 0],
    ["through the seam and both poles", [0, 1, 0], 0],
    ["through both poles", [1, 0.37, 0], 0],
    ["through one pole", [0.6, 0, 0.8], 8],
    ["close to a pole", [0, 0, 1], 9.999],
  ] as const)("a sphere cut %s gives one circle", (_, direction, distance) => {
    const normal = unit3(direction);
    const origin = lerp3([0, 0, 0], normal, distance);
    const radius = Math.sqrt(100 - distance ** 2);
    const curves = cut(sphere(10), { origin, normal });
    expect(closedness(curves)).toEqual([true]);
    expect(worst(jointsOf(curves), (p) => distanceBetween(p, origin) - radius)).toBeLessThan(1e-6);
    expect(worst(pointsOf(curves[0]), (p) => distanceBetween(p, origin) - radius)).toBeLessThan(TOLERANCE);
    expect(lengthOf(curves) / (2 * Math.PI * radius)).toBeCloseTo(1, 2);
    expect(curves[0].cubics.length).toBeLessThanOrEqual(16);
  });

  test("a slanted plane cuts a cylinder in an ellipse", () => {
    const curves = cut(cylinder(10, -20, 20), { origin: [0, 0, 0], normal: [0.6, 0, 0.8] });
    expect(closedness(curves)).toEqual([true]);
    expect(
      worst(pointsOf(curves[0]), ([x, y, z]) => Math.abs(Math.hypot(x, y) - 10) + Math.abs(0.6 * x + 0.8 * z)),
    ).toBeLessThan(TOLERANCE);
  });

  test("a torus gives two circles, one circle where it is touched, and the Villarceau circles through its two saddles", () => {
    const ring = torus(10, 6);
    expect(
      cut(ring, atHeight(3.6))
        .map((curve) => length3(subtract3(curve.cubics[0][0], [0, 0, 3.6])).toFixed(6))
        .sort(),
    ).toEqual(["14.800000", "5.200000"]);
    for (const z of [6, -6]) expect(lengthOf(cut(ring, atHeight(z)))).toBeCloseTo(20 * Math.PI, 1);
    const curves = cut(ring, { origin: [0, 0, 0], normal: [-0.6, 0, 0.8] });
    const offCircles = (p: Vec3) => Math.min(...[6, -6].map((y) => Math.abs(distanceBetween(p, [0, y, 0]) - 10)));
    expect(worst(curves.flatMap(pointsOf), offCircles)).toBeLessThan(TOLERANCE);
    expect(lengthOf(curves)).toBeCloseTo(40 * Math.PI, 1);
  });
});

describe("the exported Plane type", () => {
  // z = x·y over the unit square, both as a NURBS surface and as a ruled surface.
  const saddle = library.nurbs({
    degrees: [1, 1],
    knots: [clamped(1, 2), clamped(1, 2)],
    points: [0, 1].map((x) => [0, 1].map((y): Vec3 => [x, y, x * y])),
  });
  const ruled: library.RuledSurface = {
    base: [0, 1].map((x) => [x, 0, 0]),
    rulings: [0, 1].map((x) => [0, 1, x]),
  };

  test("planeSection and section agree on which plane it means, whatever the length of its normal", () => {
    // 2x + 8y + 4z = 5 meets the saddle's edges at (0, 5/8, 0) and (1, 1/4, 1/4).
    const plane: library.Plane = { normal: [2, 8, 4], offset: -5 };
    const curves = library.planeSection([saddle], plane, TOLERANCE);
    expect(closedness(curves)).toEqual([false]);
    expect(worst(jointsOf(curves), (p) => dot3(p, plane.normal) + plane.offset)).toBeLessThan(1e-6);
    const { x, y, z, w } = library.section(ruled, plane);
    const ends = [curves[0].cubics[0][0], last(curves[0].cubics)[3]].sort((a, b) => a[0] - b[0]);
    expect(ends).toEqual([0, -1].map((i) => [x, y, z].map((values) => expect.closeTo(values.at(i) / w.at(i), 6))));
  });

  test("it gives the same curves as the same plane through an origin", () => {
    const expected = library.planeSection([sphere(10)], atHeight(6), TOLERANCE);
    expect(closedness(expected)).toEqual([true]);
    expect(library.planeSection([sphere(10)], { normal: [0, 0, 2], offset: -12 }, TOLERANCE)).toEqual(expected);
  });

  test("an origin takes precedence over an offset on the same object", () => {
    const both = { ...atHeight(6), offset: 3 };
    expect(library.planeSection([sphere(10)], both, TOLERANCE)).toEqual(cut(sphere(10), atHeight(6)));
  });

  test.each<library.Plane>([
    { normal: [0, 0, 0], offset: 1 },
    { normal: [0, 0, 1], offset: Number.NaN },
    { normal: [0, 0, 1] } as never,
  ])("the invalid plane %o is an input error", (plane) => {
    expect(() => library.planeSection([saddle], plane, TOLERANCE)).toThrow(library.InputError);
  });
});

describe("planes that touch", () => {
  test("a saddle gives its two lines, wherever it lies in its cell", () => {
    expect(lengthOf(cut(quadric(0.1, -0.1, 10), atHeight(0)))).toBeCloseTo(40 * Math.SQRT2, 3);
    const twisted = sheet([10, 10], [2, 2], 1, (i, j) => (i - 0.3) * (j - 0.45));
    expect(lengthOf(cut(twisted, atHeight(0)))).toBeCloseTo(20, 3);
  });

  test("a point of contact gives no curve, and a line of contact gives one", () => {
    expect(cut(sphere(10), atHeight(10))).toEqual([]);
    const normal = unit3([1, 0.3, 0]);
    const curves = cut(cylinder(10, 0, 50), { origin: lerp3([0, 0, 0], normal, 10), normal });
    expect(closedness(curves)).toEqual([false]);
    expect(lengthOf(curves)).toBeCloseTo(50, 6);
  });

  test("a ridge that runs across both axes is given by curves close beside it", () => {
    const ridge = sheet([10, 10], [3, 3], 2, (i, j) => -([0, 0, 1][i] + [0, 0, 1][j] - (i * j) / 2) / 10);
    const curves = cut(ridge, atHeight(0));
    expect(lengthOf(curves)).toBeGreaterThan(14);
    expect(worst(jointsOf(curves), ([x, y]) => (x - y) ** 2 / 1000)).toBeLessThan(1e-6);
  });

  test("a face in the plane gives its outline, once, with sharp corners", () => {
    const ring = [
      [-5, -5],
      [5, -5],
      [5, 5],
      [-5, 5],
      [-5, -5],
    ];
    const walls = range(4).map((k) =>
      nurbs({
        degrees: [1, 1],
        knots: [clamped(1, 2), clamped(1, 2)],
        points: ring.slice(k, k + 2).map(([x, y]): Vec3[] => [
          [x, y, -3],
          [x, y, 0],
        ]),
      }),
    );
    const curves = planeSection([...walls, levelSquare(10)], atHeight(0), TOLERANCE);
    expect(curves.map(({ closed, cubics }) => [closed, cubics.length])).toEqual([[true, 4]]);
    expect(lengthOf(curves)).toBeCloseTo(40, 9);
  });

  test("a flat step in the plane gives both its inner and its outer edge", () => {
    const hat = revolved(
      [
        [20, -5],
        [15, 0],
        [8, 0],
        [0, 6],
      ],
      1,
    );
    const curves = cut(hat, atHeight(0));
    expect(closedness(curves)).toEqual([true, true]);
    expect(lengthOf(curves)).toBeCloseTo(2 * Math.PI * 23, 1);
  });
});

test("a level section is made of contours that share their joints", () => {
  const lying = mapNurbs(cylinder(5, 0, 20), rotationAbout([0, 1, 0], Math.PI / 2));
  const [loop, ...lines] = levelSection([translated(sphere(5), [-20, 0, 0]), lying], 3, TOLERANCE);
  expect(loop.closed && loop.curves.every((curve, i) => curve.start === loop.curves.at(i - 1).end)).toBe(true);
  expect(lines.map(({ closed, curves }) => [closed, curves.length, Math.abs(curves[0].start.y).toFixed(6)])).toEqual([
    [false, 1, "4.000000"],
    [false, 1, "4.000000"],
  ]);
  expect(() => levelSection([lying], Number.NaN, TOLERANCE)).toThrow(/a plane needs a point/);
});
