/** Checks the evaluation, the bounds and the meshes of NURBS surfaces. */

import { describe, expect, test } from "vitest";
import {
  addScaled,
  cross3,
  dot3,
  length3,
  scale3,
  subtract3,
  unit3,
  type Vec3,
} from "../../../src/geometry/primitives/vec3.js";
import { distanceBetween } from "../../../src/surface/nurbs/distance.js";
import { derivativesAt, normalAt, pointAt } from "../../../src/surface/nurbs/evaluate.js";
import { meshOf } from "../../../src/surface/nurbs/mesh.js";
import { closureOf } from "../../../src/surface/nurbs/net.js";
import { boundsOfNurbs, mapNurbs, type NurbsDefinition, nurbs } from "../../../src/surface/nurbs/nurbs.js";
import {
  clamped,
  cylinder,
  distanceToTriangle,
  levelSquare,
  pointByDefinition,
  quadric,
  randomParameters,
  range,
  revolved,
  rotationAbout,
  sheet,
  sphere,
  torus,
  trianglesOf,
} from "../../support/nurbs.js";
import { random, seeds } from "../../support/shapes.js";

/** Returns a random rational surface of mixed degrees. Its knots are uneven, unclamped and sometimes doubled. */
function randomDefinition(next: () => number): NurbsDefinition {
  const degrees = [1 + Math.floor(5 * next()), 1 + Math.floor(5 * next())] as const;
  const counts = degrees.map((degree) => degree + 2 + Math.floor(4 * next()));
  const [u, v] = degrees.map((degree, axis) => {
    let knot = -3;
    return range(counts[axis] + degree + 1).map(
      (i) => (knot += degree > 1 && i % 2 && next() < 0.3 ? 0 : 0.2 + next()),
    );
  });
  const grid = <T>(make: (i: number, j: number) => T) =>
    range(counts[0]).map((i) => range(counts[1]).map((j) => make(i, j)));
  return {
    degrees,
    knots: [u, v],
    points: grid((i, j): Vec3 => [10 * i + 4 * next(), 10 * j + 4 * next(), 10 * next()]),
    weights: grid(() => 0.5 + next()),
  };
}

describe("evaluation", () => {
  test("points match the B-spline definition, and derivatives match finite differences", () => {
    for (const seed of seeds(30)) {
      const { next } = random(seed);
      const definition = randomDefinition(next);
      const surface = nurbs(definition);
      const [u, v] = randomParameters(surface, next);
      const derivatives = derivativesAt(surface, [u, v]);
      expect(distanceBetween(derivatives.point, pointByDefinition(definition, [u, v])), `seed ${seed}`).toBeLessThan(
        1e-11,
      );
      const step = 1e-6;
      const rate = (key: keyof typeof derivatives, du: number, dv: number) =>
        scale3(
          subtract3(derivativesAt(surface, [u + du, v + dv])[key], derivativesAt(surface, [u - du, v - dv])[key]),
          0.5 / step,
        );
      const pairs = [
        [derivatives.du, rate("point", step, 0)],
        [derivatives.dv, rate("point", 0, step)],
        [derivatives.duu, rate("du", step, 0)],
        [derivatives.duv, rate("du", 0, step)],
        [derivatives.dvv, rate("dv", 0, step)],
      ];
      for (const [exact, measured] of pairs)
        expect(distanceBetween(exact, measured), `seed ${seed}`).toBeLessThan(1e-5);
    }
  });

  test("a sphere has the right radius and normals, including at its poles", () => {
    const ball = sphere(7);
    const { next } = random(1);
    for (const uv of [[0.3, 0], [1, 1], ...range(50).map(() => randomParameters(ball, next))] as [number, number][]) {
      expect(length3(pointAt(ball, uv))).toBeCloseTo(7, 12);
      expect(distanceBetween(normalAt(ball, uv), scale3(pointAt(ball, uv), 1 / 7))).toBeLessThan(1e-6);
    }
    expect(closureOf(ball)).toEqual({
      seams: [true, false],
      poles: [
        [false, false],
        [true, true],
      ],
    });
  });

  test("periodic knots close a surface smoothly", () => {
    const ring = range(9).map((i) =>
      [0, 5].map((z): Vec3 => [Math.cos((i * Math.PI) / 3), Math.sin((i * Math.PI) / 3), z]),
    );
    const tube = nurbs({ degrees: [3, 1], knots: [range(13), clamped(1, 2)], points: ring });
    expect(closureOf(tube).seams).toEqual([true, false]);
    expect(distanceBetween(derivativesAt(tube, [3, 0.5]).duu, derivativesAt(tube, [9, 0.5]).duu)).toBeLessThan(1e-12);
  });

  test("an affine map moves every point of a rational surface", () => {
    const map = ([x, y, z]: Vec3): Vec3 => [2 * x + z + 5, -z, y - x];
    const ring = torus(10, 3);
    expect(distanceBetween(pointAt(mapNurbs(ring, map), [0.1, 0.7]), map(pointAt(ring, [0.1, 0.7])))).toBeLessThan(
      1e-12,
    );
  });
});

describe("bounds", () => {
  test("the bounds of a tilted torus match their closed form", () => {
    const tilt = rotationAbout(unit3([1, 2, 0.5]), 0.7);
    const [low, high] = boundsOfNurbs(mapNurbs(torus(20, 6), tilt));
    for (const [axis, along] of tilt([0, 0, 1]).entries()) {
      const reach = 20 * Math.sqrt(1 - along * along) + 6;
      expect(Math.abs(high[axis] - reach)).toBeLessThan(1e-6);
      expect(Math.abs(low[axis] + reach)).toBeLessThan(1e-6);
    }
  });

  test("a level ridge across both axes is found, far below its control points", () => {
    const ridge = sheet(
      [60, 60],
      [3, 3],
      2,
      (i, j) => -([0, 0, 1][i] + [0, 0, 1][j] - (i * j) / 2 + 0.1 * (j - i)) * 10,
    );
    // z = −10·((u − v)² − 0.2·(u − v)), which is highest where u − v = 0.1.
    expect(Math.abs(boundsOfNurbs(ridge)[1][2] - 0.1)).toBeLessThan(1e-6);
  });
});

/** Returns the edges that have no matching edge in the opposite direction. */
function openEdges(mesh: Float64Array): Vec3[][] {
  const edges = trianglesOf(mesh).flatMap((corners) => corners.map((p, i) => [p, corners[(i + 1) % 3]]));
  const known = new Set(edges.map(String));
  return edges.filter(([p, q]) => !known.has(String([q, p])));
}

function pointIn([a, b, c]: readonly Vec3[], next: () => number): Vec3 {
  const [s, t] = [next(), next()].sort((x, y) => x - y);
  return addScaled(addScaled(scale3(a, s), b, t - s), c, 1 - t);
}

describe("meshes", () => {
  test.each([
    ["sphere", sphere(10), (p: Vec3) => length3(p) - 10, (4 / 3) * Math.PI * 1000],
    ["torus", torus(10, 3), ([x, y, z]: Vec3) => Math.hypot(Math.hypot(x, y) - 10, z) - 3, 180 * Math.PI ** 2],
  ])(
    "a %s is watertight, wound outward, and uses its tolerance without exceeding it",
    (_, surface, distance, volume) => {
      const mesh = meshOf([surface], 0.02);
      const triangles = trianglesOf(mesh);
      const { next } = random(1);
      const errors = triangles.flatMap((corners) => range(6).map(() => Math.abs(distance(pointIn(corners, next)))));
      const worst = errors.reduce((a, b) => Math.max(a, b));
      expect(worst).toBeLessThan(0.02);
      expect(worst).toBeGreaterThan(0.01);
      expect(openEdges(mesh)).toEqual([]);
      expect(triangles.reduce((sum, [a, b, c]) => sum + dot3(a, cross3(b, c)) / 6, 0) / volume).toBeCloseTo(1, 1);
    },
  );

  test("no point of a random surface is further from its mesh than the tolerance", () => {
    for (const seed of seeds(8)) {
      const { next } = random(seed);
      const surface = nurbs(randomDefinition(next));
      const triangles = trianglesOf(meshOf([surface], 0.2));
      for (const i of range(60)) {
        const [u, v] = randomParameters(surface, next);
        const p = pointAt(surface, [u, i % 3 ? v : surface.breaks[1][0]]);
        expect(
          triangles.some((corners) => distanceToTriangle(p, corners) <= 0.2),
          `seed ${seed}`,
        ).toBe(true);
      }
    }
  });

  test("cells of very different sizes leave no cracks", () => {
    const bump = sheet([60, 60], [14, 14], 3, (i, j) => (i === 4 && j === 8 ? 9 : 0));
    const open = openEdges(meshOf([bump], 0.01));
    expect(open.reduce((sum, [p, q]) => sum + distanceBetween(p, q), 0)).toBeCloseTo(240, 9);
  });

  test("a saddle's mesh is within the tolerance of it", () => {
    const { next } = random(2);
    for (const corners of trianglesOf(meshOf([quadric(0.02, -0.03, 20)], 0.05))) {
      const [x, y, z] = pointIn(corners, next);
      expect(Math.abs(z - 0.02 * x * x + 0.03 * y * y) / Math.hypot(1, 0.04 * x, 0.06 * y)).toBeLessThan(0.05);
    }
  });

  test("a mesh that would be far over the limit is refused", () => {
    expect(() => meshOf([sphere(100)], 0.0002)).toThrow(/too many triangles/);
  });

  test("flat and ruled faces need few triangles", () => {
    const size = (surface) => meshOf([surface], 0.01).length / 9;
    expect(size(levelSquare(100))).toBe(2);
    expect(
      size(
        mapNurbs(
          sheet([100, 50], [20, 20], 3, () => 0),
          rotationAbout([1, 0, 0], 1),
        ),
      ),
    ).toBe(2);
    // A circle of radius 10 needs 71 chords.
    expect(size(cylinder(10, 0, 500))).toBeLessThanOrEqual(256);
    expect(
      size(
        revolved(
          [
            [10, 0],
            [0, 30],
          ],
          1,
        ),
      ),
    ).toBeLessThanOrEqual(128);
    expect(
      size(
        revolved(
          [
            [10, 0],
            [0, 0],
          ],
          1,
        ),
      ),
    ).toBeLessThanOrEqual(128);
  });

  test("a surface that has collapsed to a line has no triangles", () => {
    expect(meshOf([mapNurbs(sphere(5), ([, , z]) => [0, 0, z])], 0.01)).toHaveLength(0);
  });
});
