/**
 * Checks the intersections of offset surfaces against closed forms, and their topology against the transition points.
 */

import { describe, expect, test } from "vitest";
import { sumBy } from "../../../src/core/collections.js";
import { cross3, dot3, length3, lerp3, subtract3, unit3, type Vec3 } from "../../../src/geometry/primitives/vec3.js";
import { distanceBetween } from "../../../src/surface/nurbs/distance.js";
import { effectOf } from "../../../src/surface/nurbs/effects.js";
import { facesOf, offsetAt } from "../../../src/surface/nurbs/face.js";
import { intersectOffsets, type OffsetBranch } from "../../../src/surface/nurbs/intersection.js";
import { mapNurbs, type Nurbs } from "../../../src/surface/nurbs/nurbs.js";
import { levelSection } from "../../../src/surface/nurbs/section.js";
import { type FacePair, pairOf } from "../../../src/surface/nurbs/transitions.js";
import {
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
const pair = (a: Nurbs, b: Nurbs, reach?: number) => pairOf(facesOf(a)[0], facesOf(b)[0], reach);
const intersect = (facePair: FacePair, l: number, h: number) => intersectOffsets(facePair, [l, h], TOLERANCE);
const kinds = (branches: OffsetBranch[]) => branches.map(({ kind }) => kind).sort();
const pointsOf = (branches: OffsetBranch[]) => branches.flatMap(({ crossings }) => crossings.map(({ point }) => point));
const chordsOf = (branches: OffsetBranch[]) =>
  branches.flatMap(({ crossings }) => crossings.slice(1).map(({ point }, i) => [crossings[i].point, point] as const));
const lengthOf = (branches: OffsetBranch[]) => sumBy(chordsOf(branches), ([p, q]) => distanceBetween(p, q));
const worst = (points: Vec3[], error: (p: Vec3) => number) =>
  points.reduce((max, p) => Math.max(max, Math.abs(error(p))), 0);

describe("closed forms", () => {
  test("the offsets of two spheres meet in a circle at any distances, after one search for transition points", () => {
    const centre: Vec3 = [12, 9, 20];
    const facePair = pair(sphere(10), translated(sphere(8), centre));
    const inside = facePair.transitions.filter(({ edge }) => !edge);
    expect(inside.map(({ distance }) => Math.abs(distance).toFixed(8))).toEqual(
      [7, 23, 27, 43].map((d) => d.toFixed(8)),
    );
    expect(intersect(facePair, 3, 3.99)).toEqual([]);
    for (const [l, h] of [
      [3, 4.01],
      [1, 12],
      [20, -2],
      [9, 9],
    ]) {
      const branches = intersect(facePair, l, h);
      const along = (625 + (10 + l) ** 2 - (8 + h) ** 2) / 50;
      const radius = Math.sqrt((10 + l) ** 2 - along ** 2);
      const offCircle = (p: Vec3) => distanceBetween(p, lerp3([0, 0, 0], centre, along / 25)) - radius;
      expect(kinds(branches)).toEqual(["loop"]);
      expect(worst(pointsOf(branches), offCircle)).toBeLessThan(1e-8);
      expect(
        worst(
          chordsOf(branches).map(([p, q]) => lerp3(p, q, 0.5)),
          offCircle,
        ),
      ).toBeLessThan(TOLERANCE);
      expect(lengthOf(branches) / (2 * Math.PI * radius)).toBeCloseTo(1, 2);
    }
  });

  test("a torus meets a plane in two circles, which appear together along a whole curve of transition points", () => {
    const facePair = pair(torus(20, 4), levelSquare(100));
    const radii = intersect(facePair, 1, 3).map((branch) =>
      pointsOf([branch]).map(([x, y]) => Math.hypot(x, y).toFixed(8)),
    );
    expect(radii.map((all) => [...new Set(all)]).sort()).toEqual([["16.00000000"], ["24.00000000"]]);
    expect(kinds(intersect(facePair, 1, 4.9999))).toEqual(["loop", "loop"]);
    expect(intersect(facePair, 1, 5.0001)).toEqual([]);
    expect(effectOf(facePair, facePair.transitions[0], [1, 5]).change).toBe("degenerate");
  });

  test("a thin cylinder pierces a thick one in two loops, and an equal one in two ellipses", () => {
    const facePair = pair(cylinder(10, -30, 30), mapNurbs(cylinder(4, -30, 30), rotationAbout([0, 1, 0], Math.PI / 2)));
    const branches = intersect(facePair, 2, 3);
    expect(kinds(branches)).toEqual(["loop", "loop"]);
    expect(
      worst(pointsOf(branches), ([x, y, z]) => Math.abs(Math.hypot(x, y) - 12) + Math.abs(Math.hypot(y, z) - 7)),
    ).toBeLessThan(1e-8);
    const crossed = intersect(facePair, 2, 8);
    expect(worst(pointsOf(crossed), ([x, , z]) => Math.abs(x) - Math.abs(z))).toBeLessThan(1e-4);
    // The perimeter of an ellipse with semi-axes 1 and √2.
    expect(lengthOf(crossed)).toBeCloseTo(2 * 12 * 7.640396, 1);
  });

  test("a circle through both poles of a sphere is traced completely", () => {
    const branches = intersect(
      pair(
        mapNurbs(sphere(10), (p) => rotationAbout([0, 1, 0], Math.PI / 2)(rotationAbout([0, 0, 1], 0.3)(p))),
        levelSquare(100),
      ),
      2,
      0,
    );
    expect(worst(pointsOf(branches), (p) => length3(p) - 12)).toBeLessThan(1e-8);
    expect(lengthOf(branches)).toBeCloseTo(24 * Math.PI, 2);
  });
});

describe("changes of topology", () => {
  test("a loop appears between a plane and a dome, although only one of them is curved", () => {
    for (const dome of [quadric(-0.02, -0.05, 20), sphere(10)].map((surface, i) =>
      translated(surface, [0, 0, -10 * i]),
    )) {
      const facePair = pair(dome, levelSquare(100, 5));
      const [nearest] = facePair.transitions;
      expect(nearest.distance).toBeCloseTo(-5, 8);
      expect(effectOf(facePair, nearest, [2, -3])).toEqual({ gap: expect.closeTo(0, 8), change: "loop" });
      expect([intersect(facePair, 2, -2.999), intersect(facePair, 2, -3.001)].map(kinds)).toEqual([[], ["loop"]]);
    }
  });

  test("loops appear, merge and open as the distance grows, each at its transition point", () => {
    const hills = sheet([80, 40], [7, 3], 2, (i, j) => [-9, 0, 8, 1, 6, 0, -9][i] + [-8, 6, -5][j]);
    const facePair = pair(hills, levelSquare(200, 20));
    const events = facePair.transitions
      .map((transition) => ({ h: effectOf(facePair, transition, [1.5, 0]).gap, transition }))
      .filter(({ transition }) => transition.edge?.which !== 1)
      .sort((a, b) => b.h - a.h)
      .slice(0, 5);
    expect(events.map(({ transition, h }) => effectOf(facePair, transition, [1.5, h]).change)).toEqual([
      "loop",
      "loop",
      "reconnect",
      "cut",
      "cut",
    ]);
    const states = [[], ["loop"], ["loop", "loop"], ["loop"], ["open"], ["open", "open"]];
    for (const [i, { h }] of events.entries()) {
      expect(kinds(intersect(facePair, 1.5, h + 1e-5)), `before event ${i}`).toEqual(states[i]);
      expect(kinds(intersect(facePair, 1.5, h - 1e-5)), `after event ${i}`).toEqual(states[i + 1]);
    }
  });

  test("an open branch appears on an edge of either face", () => {
    const ramp = sheet([30, 30], [3, 3], 2, (i, j) => [0, 5, 1][i] + (i + 2) * j);
    for (const which of [0, 1]) {
      const facePair = which === 0 ? pair(ramp, levelSquare(100, 20)) : pair(levelSquare(100, 20), ramp);
      const distances = (h: number) => (which === 0 ? ([2, h] as const) : ([h, 2] as const));
      const { gap, change } = effectOf(facePair, facePair.transitions[0], distances(0));
      expect([facePair.transitions[0].edge?.which, change]).toEqual([which, "branch"]);
      expect([gap + 1e-5, gap - 1e-5].map((h) => kinds(intersect(facePair, ...distances(h))))).toEqual([[], ["open"]]);
    }
  });

  test("a loop too small for a 100 x 100 grid is found", () => {
    const dome = sheet([60, 90], [3, 3], 2, (i, j) => [0, 7, 1][i] + [0, 9, 2][j]);
    const facePair = pair(dome, levelSquare(200));
    const h = 49 / 13 + 81 / 16 + 3 - 1e-6;
    const grid = range(101).flatMap((i) =>
      range(101).map((j) => offsetAt(facePair.faces[0], [i / 100, j / 100], 3).point[2]),
    );
    expect(Math.max(...grid)).toBeLessThan(h);
    const branches = intersect(facePair, 3, h);
    expect(kinds(branches)).toEqual(["loop"]);
    expect(lengthOf(branches)).toBeGreaterThan(0.1);
    expect(lengthOf(branches)).toBeLessThan(0.15);
  });
});

describe("random hills", () => {
  const hillsOf = (seed: number, height: number) => {
    const { between: draw } = random(seed);
    return sheet([60, 60], [8, 8], 2 + (seed % 2), () => draw(-height, height));
  };

  test("with no offset, the branches are the curves of the section", () => {
    for (const seed of seeds(2)) {
      const hills = hillsOf(seed, 6);
      const facePair = pair(hills, levelSquare(200));
      for (const z of [-3, -1, 0.5, 2]) {
        const expected = levelSection([hills], z, TOLERANCE).map(({ closed }) => (closed ? "loop" : "open"));
        expect(kinds(intersect(facePair, 0, z)), `seed ${seed} at ${z}`).toEqual(expected.sort());
      }
    }
  });

  test("two surfaces give the same branches in either order, and after both are rotated", () => {
    for (const seed of seeds(2)) {
      const surfaces = [hillsOf(seed, 2), translated(hillsOf(seed + 100, 2), [3, 2, 3])];
      const [a, b] = surfaces.map((surface) => mapNurbs(surface, rotationAbout(unit3([1, 2, 3]), 1)));
      const [forward, backward] = [
        intersect(pair(surfaces[0], surfaces[1], 2), 1, -1),
        intersect(pair(b, a, 2), -1, 1),
      ];
      expect(forward.length, `seed ${seed}`).toBeGreaterThan(0);
      expect(kinds(forward), `seed ${seed}`).toEqual(kinds(backward));
      expect(lengthOf(forward), `seed ${seed}`).toBeCloseTo(lengthOf(backward), 1);
    }
  });
});

test("a branch runs along the first normal × the second, in chords no longer than asked", () => {
  const [{ crossings }] = intersectOffsets(pair(sphere(10), levelSquare(50)), [2, 5], 0.1, { longestChord: 0.5 });
  for (const [i, { point, normals }] of crossings.slice(0, -1).entries()) {
    const chord = subtract3(crossings[i + 1].point, point);
    expect(dot3(chord, cross3(...normals))).toBeGreaterThan(0);
    expect(length3(chord)).toBeLessThanOrEqual(0.5);
  }
});

test("a march continues through the cusps of an offset that folds", () => {
  const branches = intersect(
    pair(mapNurbs(quadric(0.25, 0, 10), rotationAbout([1, 0, 0], 0.3)), levelSquare(200)),
    3,
    4,
  );
  expect(kinds(branches)).toEqual(["open"]);
});

test("a surface is split at its creases, and not at its smooth knots", () => {
  expect(
    facesOf(
      revolved(
        [
          [20, 0],
          [15, 5],
          [10, 10],
          [0, 10],
        ],
        1,
      ),
    ).map(({ wraps }) => wraps),
  ).toEqual([
    [true, false],
    [true, false],
  ]);
  expect(facesOf(torus(9, 2)).map(({ wraps }) => wraps)).toEqual([[true, true]]);
});

test("distances beyond the reach of the search are refused", () => {
  expect(() => intersect(pair(sphere(5), levelSquare(20), 4), 3, 2)).toThrow(/no more than 4 mm/);
});
