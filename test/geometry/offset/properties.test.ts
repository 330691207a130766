/** Checks offsets of random shapes against a brute-force oracle. */

import { expect, test } from "vitest";
import { sumBy } from "../../../src/core/collections.js";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { compose, rotation, scaling, translation } from "../../../src/geometry/primitives/affine.js";
import { areaOf, lengthOf, offset, offsetOpen, offsets, toRegion } from "../../../src/index.js";
import { distanceTo, evaluate, isConnected, piecesOf, windingOf } from "../../support/oracle.js";
import { drawingOf, gridDrawing, phDrawing, polyline, random, seeds, transformed } from "../../support/shapes.js";

const DISTANCE_TOLERANCE = 1e-7;
/** Probes nearer than this to a boundary are not judged, since the oracle's winding uses chords. */
const MARGIN = 0.02;

const areaIn = (loops) => loops.reduce((sum, loop) => sum + areaOf(loop), 0);

/** Points of the offset that are not at its distance from the region's boundary. */
function pointsOffDistance(region, loops, distance, rng) {
  const distanceToRegion = distanceTo(region.loops);
  const points = piecesOf(loops).flatMap((piece) => [evaluate(piece, 0), evaluate(piece, rng.next())]);
  return points.filter((p) => !(Math.abs(distanceToRegion(p) - Math.abs(distance)) < DISTANCE_TOLERANCE));
}

/** Probes that the offset puts on the wrong side. They are scattered, and also laid just off the true offset. */
function misplaced(region, loops, distance, rng) {
  const distanceToRegion = distanceTo(region.loops);
  const [inRegion, inOffset] = [windingOf(region.loops), windingOf(loops)];
  const pieces = piecesOf(region.loops);
  const probes = Array.from({ length: pieces.length > 0 ? 150 : 0 }, (_, i) => {
    const { x, y } = evaluate(rng.pick(pieces), rng.next());
    const [angle, reach] = [
      rng.between(0, 7),
      Math.abs(distance) * (i % 2 ? rng.between(1, 1.3) : rng.between(0, 3)) + 2 * MARGIN,
    ];
    return { x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle) };
  });
  return probes.filter((p) => {
    const signed = distanceToRegion(p) * (inRegion(p) ? -1 : 1);
    return (
      Math.min(Math.abs(signed), Math.abs(signed - distance)) > MARGIN && inOffset(p) !== Number(signed < distance)
    );
  });
}

test("offsets of random PH regions keep their distance to 1e-7 mm, and no loop is missing", () => {
  for (const seed of seeds(25)) {
    const rng = random(seed);
    const region = toRegion(phDrawing(rng));
    for (const distance of [rng.between(0.05, 3), -rng.between(0.05, 3), rng.between(-12, 20)]) {
      const loops = offset(region, distance);
      const name = `seed ${seed} at ${distance}`;
      expect(loops.every(isConnected), name).toBe(true);
      expect(pointsOffDistance(region, loops, distance, rng), name).toEqual([]);
      expect(misplaced(region, loops, distance, rng), name).toEqual([]);
    }
  }
});

test("the check for missing loops fails when any one loop is removed", () => {
  const rng = random(1);
  const region = seeds(50)
    .map((seed) => toRegion(phDrawing(random(seed))))
    .find((candidate) => offset(candidate, 0.3).filter((loop) => Math.abs(areaOf(loop)) > 30).length >= 3);
  const loops = offset(region, 0.3);
  expect(loops.length).toBeGreaterThanOrEqual(3);
  for (const loop of loops.filter((candidate) => Math.abs(areaOf(candidate)) > 30)) {
    const others = loops.filter((other) => other !== loop);
    expect(misplaced(region, others, 0.3, rng)).not.toEqual([]);
  }
});

test("the offset of an open PH path is everywhere at its distance", () => {
  // The path of seed 153 passes within 0.00001 mm of its own start.
  for (const seed of [...seeds(20), 153]) {
    const rng = random(seed);
    const path = toRegion(drawingOf({ closed: false, curves: phDrawing(rng).outlines[0].curves.slice(0, -1) })).open[0];
    const distance = rng.between(0.1, 4) * rng.pick([1, -1]);
    const beside = offsetOpen(path, distance);
    expect(beside.length, `seed ${seed}`).toBeGreaterThan(0);
    expect(beside.every(isConnected), `seed ${seed}`).toBe(true);
    expect(pointsOffDistance({ loops: [path] }, beside, distance, rng), `seed ${seed}`).toEqual([]);
  }
});

test.each([3e-5, 7e-6, 1e-6, 1e-7, 1e-9, 0, -1e-7, -7e-6])(
  "a path that misses itself by %f mm is not bent to touch",
  (miss) => {
    const pathsWith = (by) =>
      [
        polyline([0, 0], [40, 0], [40, 20], [17, 20], [17, by]),
        polyline([0, 0], [40, 0], [40, 20], [20, by], [5, 20]),
        polyline([0, 0], [40, 0], [40, 30], [30, 10 + by, -1], [10, 10 + by]),
        polyline([0, 0], [40, 0], [40, 20], [0, 20], [0, by]),
      ].map(({ curves }) => ({ closed: false, segments: curves }));
    for (const [i, path] of pathsWith(miss).entries()) {
      for (const distance of [1.5, -1.5]) {
        const beside = offsetOpen(path, distance);
        expect(sumBy(beside, lengthOf), `path ${i}`).toBeGreaterThan(
          sumBy(offsetOpen(pathsWith(0.0001)[i], distance), lengthOf) - 0.5,
        );
        expect(pointsOffDistance({ loops: [path] }, beside, distance, random(1)), `path ${i}`).toEqual([]);
      }
    }
  },
);

const ROUND_DISTANCES = [
  -4,
  -2.5,
  -2,
  -1.5,
  -Math.SQRT2,
  -1,
  -Math.SQRT1_2,
  -0.5,
  -0.1,
  0,
  0.1,
  0.5,
  Math.SQRT1_2,
  1,
  1.5,
  2,
  3,
  5,
];

function expectMonotone(region, distances, name) {
  const levels = offsets(region, distances);
  expect(levels.flat().every(isConnected), name).toBe(true);
  const areas = levels.map(areaIn);
  for (let i = 1; i < areas.length; i++) {
    if (areas[i - 1] !== 0) expect(areas[i], `${name} at ${distances[i]}`).toBeGreaterThan(areas[i - 1]);
  }
  return areas;
}

test("shapes on a coarse grid offset correctly at round distances, where curves touch and overlap", () => {
  for (const seed of seeds(40)) {
    const rng = random(seed);
    const region = toRegion(gridDrawing(rng));
    expectMonotone(region, ROUND_DISTANCES, `seed ${seed}`);
    const distance = rng.pick([-2, -1, -0.5, 0.5, 1, 2]);
    const loops = offset(region, distance);
    expect(pointsOffDistance(region, loops, distance, rng), `seed ${seed} at ${distance}`).toEqual([]);
    expect(misplaced(region, loops, distance, rng), `seed ${seed} at ${distance}`).toEqual([]);
  }
});

test("shapes on a coarse grid give the same areas when rotated, scaled, mirrored and moved far from the origin", () => {
  for (const seed of seeds(40)) {
    const rng = random(seed);
    const drawing = gridDrawing(rng);
    const factor = rng.pick([1, 0.3, 2.54, 100]);
    const far = rng.pick([0, 1e3, 1e5]);
    const map = compose(
      translation(far, -far / 3),
      rotation(rng.between(0, 7)),
      scaling(factor, factor * rng.pick([1, -1])),
    );
    const image = toRegion(transformed(drawing, map), { tolerance: 0.001 * Math.min(1, factor) });
    const expected = offsets(toRegion(drawing), ROUND_DISTANCES).map(areaIn);
    const scaled = ROUND_DISTANCES.map((distance) => distance * factor);
    const box = boxOfOutlines(drawing.outlines);
    // The two fits may differ by twice the tolerance along the whole boundary, and by more at the tips of cusps.
    const allowed = 0.02 * (box.maxX - box.minX + box.maxY - box.minY);
    for (const [i, area] of expectMonotone(image, scaled, `seed ${seed}`).entries()) {
      expect(Math.abs(area / factor ** 2 - expected[i]), `seed ${seed} at ${ROUND_DISTANCES[i]}`).toBeLessThan(allowed);
    }
  }
});

test("a series of offsets, each reusing the one before, equals the same offsets taken singly", () => {
  for (const seed of seeds(60)) {
    const rng = random(seed);
    const region = toRegion(seed % 2 ? phDrawing(rng) : gridDrawing(rng));
    const step = rng.pick([1e-6, 0.01, 0.25, 1]) * rng.pick([1, -1]);
    const first = rng.pick([0, 1]) * Math.sign(step);
    const distances = Array.from({ length: 8 }, (_, i) => first + step * (i + 1));
    for (const [i, loops] of offsets(region, distances).entries()) {
      const single = offset(region, distances[i]);
      expect([loops.length, areaIn(loops)], `seed ${seed} at ${distances[i]}`).toEqual([
        single.length,
        expect.closeTo(areaIn(single), 7),
      ]);
    }
  }
});
