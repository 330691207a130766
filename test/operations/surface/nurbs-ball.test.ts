import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { last, sumBy } from "../../../src/core/collections.js";
import type { Vec3 } from "../../../src/geometry/primitives/vec3.js";
import { generate, parseDrawing, parseJob } from "../../../src/index.js";
import { modelOf } from "../../../src/surface/model.js";
import { distanceBetween } from "../../../src/surface/nurbs/distance.js";
import { mapNurbs, type Nurbs, nurbs } from "../../../src/surface/nurbs/nurbs.js";
import { block } from "../../support/models.js";
import {
  clamped,
  cylinder,
  levelSquare,
  revolved,
  rotationAbout,
  sheet,
  sphere,
  torus,
  translated,
} from "../../support/nurbs.js";
import { cutsIn, grbl } from "../../support/programs.js";
import { drawingOf, random, seeds } from "../../support/shapes.js";

/** The tolerance is so coarse that the mesh alone would be some hundredths of a millimetre off. */
const TOLERANCE = 0.1;
/** This allows for rounding, and for the sliver by which a waterline is found above its level. */
const EXACT = 0.0015;
const RADIUS = 2;

/** The paths of the ball's centre, split wherever it goes straight up or down. The model's top must be at Z0. */
async function centresOf(surfaces: Nurbs[], operation, triangles = []): Promise<Vec3[][]> {
  const tool = { diameter: 2 * RADIUS, shape: "ball" };
  const job = parseJob({
    drawing: "part.nurbs.json",
    origin: "drawing",
    tolerance: TOLERANCE,
    tool,
    operations: [operation],
  });
  const model = modelOf({ surfaces, triangles: Float64Array.from(triangles.flat(2)) });
  const { gcode } = await generate(job, { ...drawingOf(), model }, grbl);
  const paths: Vec3[][] = [];
  for (const { from, X, Y, Z } of cutsIn(gcode).filter(
    ({ G, from, X, Y }) => G === 1 && (from.X !== X || from.Y !== Y),
  )) {
    const start: Vec3 = [from.X, from.Y, from.Z + RADIUS];
    if (paths.length === 0 || distanceBetween(last(last(paths)), start) > 0) paths.push([start]);
    last(paths).push([X, Y, Z + RADIUS]);
  }
  return paths;
}

/** A waterline at one level: its closed loops, without the links between them. */
async function loopsOf(surfaces: Nurbs[], depth: number, triangles = [], more = {}): Promise<Vec3[][]> {
  const paths = await centresOf(surfaces, { op: "waterline", depth, stepDown: depth, ...more }, triangles);
  return paths.flatMap((path) =>
    path.flatMap((p, i) => {
      const first = path.findIndex((q) => distanceBetween(p, q) === 0);
      // A loop starts in the middle of a chord.
      return i - first > 3 ? [path.slice(first + 1, i)] : [];
    }),
  );
}

const worst = (points: Vec3[], error: (p: Vec3) => number) => Math.max(...points.map((p) => Math.abs(error(p))));
const lengthOf = (path: Vec3[]) => sumBy([...path.keys()].slice(1), (i) => distanceBetween(path[i - 1], path[i]));
const areaOf = (loop: Vec3[]) =>
  sumBy([...loop.keys()], (i) => (loop.at(i - 1)[0] * loop[i][1] - loop[i][0] * loop.at(i - 1)[1]) / 2);
const mirrored = (surface: Nurbs) => mapNurbs(surface, ([x, y, z]) => [-x, y, z]);
const quad = (...[a, b, c, d]: Vec3[]) =>
  nurbs({
    degrees: [1, 1],
    knots: [clamped(1, 2), clamped(1, 2)],
    points: [
      [a, b],
      [d, c],
    ],
  });

describe("waterline", () => {
  const dome = translated(sphere(10), [0, 0, -10]);

  test.each([
    ["outward", dome],
    ["inward", mirrored(dome)],
  ])("is exact on a sphere whose normals point %s, and climbs", async (_, surface) => {
    const loops = await loopsOf([surface], 5, [], { stockToLeave: 0.5 });
    expect(loops).toHaveLength(1);
    expect(worst(loops[0], (p) => distanceBetween(p, [0, 0, -10]) - 12.5)).toBeLessThan(EXACT);
    expect(areaOf(loops[0]) / (Math.PI * (12.5 ** 2 - 7 ** 2))).toBeCloseTo(-1, 1);
  });

  test("is exact outside a torus and in its hole", async () => {
    const loops = await loopsOf([translated(torus(9, 3), [0, 0, -3])], 3);
    expect(loops.map((loop) => Math.sign(areaOf(loop))).sort()).toEqual([-1, 1]);
    expect(worst(loops.flat(), ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 9, z + 3) - 5)).toBeLessThan(EXACT);
  });

  test("is exact along a cylinder, and closed round its ends by the mesh", async () => {
    const loops = await loopsOf(
      [translated(mapNurbs(cylinder(8, 0, 20), rotationAbout([0, 1, 0], Math.PI / 2)), [0, 0, -8])],
      4,
    );
    const gapOf = ([x, y, z]: Vec3) =>
      Math.hypot(Math.max(0, -x, x - 20), Math.max(0, Math.hypot(y, z + 8) - 8)) - RADIUS;
    const beside = loops.flat().filter(([x]) => x > -EXACT && x < 20 + EXACT);
    expect(loops).toHaveLength(1);
    expect(beside.length).toBeGreaterThanOrEqual(4);
    expect(worst(beside, gapOf)).toBeLessThan(EXACT);
    expect(worst(loops[0], gapOf)).toBeLessThan(TOLERANCE / 2);
  });

  test("has exact corners where two spheres meet", async () => {
    const loops = await loopsOf([dome, translated(mirrored(dome), [13, 0, 0])], 5);
    const gapsOf = (p: Vec3) => [0, 13].map((x) => distanceBetween(p, [x, 0, -10]) - 12);
    expect(loops).toHaveLength(1);
    expect(worst(loops[0], (p) => Math.min(...gapsOf(p)))).toBeLessThan(TOLERANCE / 10);
    expect(loops[0].filter((p) => Math.max(...gapsOf(p)) < TOLERANCE / 10)).toHaveLength(2);
  });

  test("goes round triangles that stand in its way", async () => {
    const loops = await loopsOf([dome], 5, block(8, -1, -20, 14, 1, 0));
    const fromBlock = ([x, y]: Vec3) => Math.hypot(Math.max(0, 8 - x, x - 14), Math.max(0, Math.abs(y) - 1));
    expect(loops).toHaveLength(1);
    expect(worst(loops[0], (p) => Math.min(distanceBetween(p, [0, 0, -10]) - 12, fromBlock(p) - RADIUS))).toBeLessThan(
      TOLERANCE / 2,
    );
  });

  test("finds a loop that is too small for the sample grid", async () => {
    // The ball's centre can go down this cone until it is 2·√2 over the tip. It stops 0.2 short of that.
    const pit = revolved(
      [
        [6, 0],
        [0, -6],
      ],
      1,
    );
    const loops = await loopsOf([pit, levelSquare(30, -9)], 8 - 2 * Math.SQRT2 - 0.2);
    const inner = loops.filter((loop) => areaOf(loop) > 0);
    expect(inner).toHaveLength(1);
    expect(worst(inner[0], ([x, y]) => Math.hypot(x, y) - 0.2)).toBeLessThan(EXACT);
  });
});

describe("pencil", () => {
  test.each([
    ["up", (s: Nurbs) => s],
    ["down", mirrored],
  ])("is an exact circle round a dome on a floor whose normal points %s", async (_, flip) => {
    const paths = await centresOf([translated(sphere(10), [0, 0, -10]), flip(levelSquare(40, -6))], { op: "pencil" });
    expect(paths).toHaveLength(1);
    expect(worst(paths[0], (p) => Math.abs(distanceBetween(p, [0, 0, -10]) - 12) + Math.abs(p[2] + 4))).toBeLessThan(
      EXACT,
    );
    expect(lengthOf(paths[0]) / (2 * Math.PI * Math.sqrt(108))).toBeCloseTo(1, 2);
  });

  test("follows the foot of an upright wall, at a crease inside one surface", async () => {
    const paths = await centresOf(
      [
        revolved(
          [
            [15, 0],
            [10, 0],
            [10, -5],
            [0, -5],
          ],
          1,
        ),
      ],
      { op: "pencil" },
    );
    expect(paths).toHaveLength(1);
    expect(worst(paths[0], ([x, y, z]) => Math.abs(Math.hypot(x, y) - 8) + Math.abs(z + 3))).toBeLessThan(EXACT);
    expect(lengthOf(paths[0]) / (16 * Math.PI)).toBeCloseTo(1, 2);
  });

  test("leaves a fold that is too slight to be a crease", async () => {
    const valley = [-1, 1].map((side) => quad([0, 0, -3], [20 * side, 0, 0], [20 * side, 20, 0], [0, 20, -3]));
    const [path] = await centresOf(valley, { op: "pencil", creaseAngle: 15 });
    expect(worst(path, ([x, , z]) => Math.abs(x) + Math.abs(z + 3 - RADIUS * Math.hypot(1, 0.15)))).toBeLessThan(EXACT);
    await expect(centresOf(valley, { op: "pencil", creaseAngle: 20 })).rejects.toThrow(/meets no crease/);
  });
});

test("a fillet of the ball's own radius, whose offset collapses to a curve, is cut", async () => {
  const cup = revolved(
    [
      [10, 0],
      [10, -1.5],
      [10, -3],
      [10, -5, Math.SQRT1_2],
      [8, -5],
      [4, -5],
      [0, -5],
    ],
    2,
    [0, 0, 0, 1, 1, 2, 2, 3, 3, 3],
  );
  const inner = (await loopsOf([cup], 5)).filter((loop) => areaOf(loop) > 0);
  expect(inner).toHaveLength(1);
  expect(worst(inner[0], ([x, y]) => Math.hypot(x, y) - 8)).toBeLessThan(TOLERANCE);
});

test("on random hills that cross each other, both operations pass the verifier", async () => {
  for (const seed of seeds(2)) {
    const { between } = random(seed);
    const hills = [2, 3].map((degree) => sheet([24, 24], [6, 6], degree, () => between(-4, 4)));
    for (const op of ["waterline", "pencil"]) {
      expect(sumBy(await centresOf(hills, { op, stepDown: 1.5 }), lengthOf), `seed ${seed}`).toBeGreaterThan(2);
    }
  }
});

test("the example mould has one closed crease, round its starfish", async () => {
  const { model } = await parseDrawing(readFileSync("toolpaths/mould.nurbs.json"), "mould.nurbs.json", {});
  const paths = await centresOf([...model.surfaces], { op: "pencil" });
  expect(paths).toHaveLength(1);
  expect(distanceBetween(paths[0][0], last(paths[0]))).toBeLessThan(TOLERANCE);
});
