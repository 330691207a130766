/** Checks the medial axis on shapes whose axes are known, and on random shapes against a brute-force oracle. */

import { describe, expect, test } from "vitest";
import { wholeEllipse } from "../../../src/geometry/curves/curve.js";
import { tangentAt } from "../../../src/geometry/curves/segment.js";
import { rotation } from "../../../src/geometry/primitives/affine.js";
import { medialAxis, offset, pointAt, toRegion } from "../../../src/index.js";
import { distanceBetween, distanceTo, piecesOf, samples, windingOf } from "../../support/oracle.js";
import {
  disc,
  drawingOf,
  gridDrawing,
  phDrawing,
  polygon,
  random,
  rectangle,
  seeds,
  slot,
  transformed,
} from "../../support/shapes.js";

const axisOf = (...contours) => medialAxis(toRegion(drawingOf(...contours)));
const round = (value) => Math.round(value * 1e6) / 1e6 + 0;
const numbersOf = ({ centre, radius }) => [centre.x, centre.y, radius].map(round);
const discsOf = (axis) => [...new Set(axis.flat())];
const sorted = (discs) => discs.map(numbersOf).sort((a, b) => a[0] - b[0] || a[1] - b[1]);

describe("the ordinary cases", () => {
  test("a circle's axis is its centre", () => {
    expect(axisOf(disc(3, 4, 10)).map(sorted)).toEqual([[[3, 4, 10]]]);
  });

  test("parallel walls give one straight branch, with a spur to each corner", () => {
    const axis = axisOf(rectangle(0, 0, 40, 6));
    expect(axis.map((branch) => branch.length)).toEqual([2, 2, 2, 2, 2]);
    expect(sorted(discsOf(axis))).toEqual([
      [0, 0, 0],
      [0, 6, 0],
      [3, 3, 3],
      [37, 3, 3],
      [40, 0, 0],
      [40, 6, 0],
    ]);
  });

  test("a slot's axis ends at the centres of its ends", () => {
    expect(axisOf(slot(0, 0, 40, 6)).map(sorted)).toEqual([
      [
        [3, 3, 3],
        [37, 3, 3],
      ],
    ]);
  });

  test.each([3, 4, 5, 6, 12, 40])("the spurs of a regular polygon of %i sides meet in one disc", (sides) => {
    const corner = (_, i) => [50 * Math.cos((2 * Math.PI * i) / sides), 50 * Math.sin((2 * Math.PI * i) / sides)];
    const axis = axisOf(polygon(...Array.from({ length: sides }, corner)));
    expect(axis).toHaveLength(sides);
    expect(
      discsOf(axis)
        .filter(({ radius }) => radius > 0)
        .map(numbersOf),
    ).toEqual([[0, 0, round(50 * Math.cos(Math.PI / sides))]]);
  });

  test("a spur ends at the centre of its fillet", () => {
    const q = Math.SQRT2 - 1;
    const axis = axisOf(polygon([2, 0], [18, 0, q], [20, 2], [20, 18, q], [18, 20], [2, 20, q], [0, 18], [0, 2, q]));
    expect(sorted(discsOf(axis))).toEqual([
      [2, 2, 2],
      [2, 18, 2],
      [10, 10, 10],
      [18, 2, 2],
      [18, 18, 2],
    ]);
  });

  test("between concentric circles the axis is a ring", () => {
    const [ring, ...others] = axisOf(disc(0, 0, 10), disc(0, 0, 6));
    expect(others).toEqual([]);
    expect(ring.at(-1)).toBe(ring[0]);
    expect(
      new Set(ring.map(({ centre, radius }) => `${round(Math.hypot(centre.x, centre.y))} ${round(radius)}`)),
    ).toEqual(new Set(["8 2"]));
  });

  test("an ellipse's axis runs between its centres of greatest curvature", () => {
    const axis = axisOf(wholeEllipse({ centre: { x: 0, y: 0 }, u: { x: 20, y: 0 }, v: { x: 0, y: 10 } }));
    const xs = axis.flat().map(({ centre }) => centre.x);
    expect(Math.max(...axis.flat().map(({ centre }) => Math.abs(centre.y)))).toBeLessThan(0.05);
    expect([Math.min(...xs), Math.max(...xs)]).toEqual([expect.closeTo(-15, 0), expect.closeTo(15, 0)]);
  });

  test("a corner is left out only if the roof is within the tolerance without it", () => {
    // The corner stands 10·(1/cos(turn/2) − 1) = 0.008 mm proud of the disc under it.
    const blunt = toRegion(drawingOf(polygon([0, 0], [50, -2], [100, 0], [100, 18], [0, 18])));
    const corners = (tolerance) => discsOf(medialAxis(blunt, tolerance)).filter(({ radius }) => radius === 0).length;
    expect([corners(0.007), corners(0.01)]).toEqual([5, 4]);
  });

  test.each([
    ["a wall so thin that a disc's centre lies beyond it", 1315],
    ["a crescent that ends in a cusp", 805],
    ["a pinch, where two walls leave one point along one tangent", 10905],
  ])("no disc crosses the outline at %s", (_, seed) => {
    const rng = random(seed);
    const drawing = rng.next() < 0.7 ? gridDrawing(rng) : phDrawing(rng);
    const [size, turn] = [rng.pick([1, 1, 1, 0.2, 3, 10]), rng.pick([0, 0, rng.between(0, 7)])];
    const region = toRegion(
      transformed(
        drawing,
        rotation(turn).map((value) => value * size),
      ),
    );
    const distance = distanceTo(region.loops);
    const errors = discsOf(medialAxis(region, 0.006)).map(({ centre, radius }) => Math.abs(distance(centre) - radius));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
  });

  test("an empty region has no axis, and a tolerance of zero is refused", () => {
    expect(medialAxis({ loops: [] })).toEqual([]);
    expect(() => medialAxis(toRegion(drawingOf(disc(0, 0, 1))), 0)).toThrow(RangeError);
  });
});

const TOLERANCE = 0.005;
const DISTANCE_TOLERANCE = 1e-6;

const between = (a, b, t) => ({
  centre: { x: a.centre.x + t * (b.centre.x - a.centre.x), y: a.centre.y + t * (b.centre.y - a.centre.y) },
  radius: a.radius + t * (b.radius - a.radius),
});
const linksOf = (axis) => axis.flatMap((branch) => branch.map((end, i) => [branch[Math.max(0, i - 1)], end]));

/** The height over a point of the roof that the axis sweeps, by ternary search along each link. */
function roofOf(axis) {
  const links = linksOf(axis);
  return (p) => {
    let best = -Infinity;
    for (const [a, b] of links) {
      if (Math.max(a.radius, b.radius) + distanceBetween(a.centre, b.centre) - distanceBetween(p, a.centre) < best)
        continue;
      const height = (t) => between(a, b, t).radius - distanceBetween(p, between(a, b, t).centre);
      let [low, high] = [0, 1];
      for (let step = 0; step < 40; step++) {
        const third = (high - low) / 3;
        if (height(low + third) > height(high - third)) high -= third;
        else low += third;
      }
      best = Math.max(best, height(low));
    }
    return best;
  };
}

const FAMILIES = {
  "PH regions": phDrawing,
  "shapes on a coarse grid": gridDrawing,
  "shapes on a coarse grid, rotated and far from the origin": (rng) =>
    transformed(gridDrawing(rng), [1.2, 1.6, -1.6, 1.2, 1500, -700]),
};

describe.each(Object.entries(FAMILIES))("%s", (_, draw) => {
  const cases = seeds(12).map((seed) => {
    const region = toRegion(draw(random(seed)));
    return { seed, region, axis: medialAxis(region, TOLERANCE) };
  });

  test("every disc is empty, and touches twice unless it ends the axis", () => {
    for (const { seed, region, axis } of cases.filter(({ axis }) => axis.length > 0)) {
      const rng = random(seed);
      const [distance, winding] = [distanceTo(region.loops), windingOf(region.loops)];
      const ends = axis.flatMap((branch) => [branch[0], branch.at(-1)]);
      for (const found of discsOf(axis).filter(() => rng.next() < 60 / axis.flat().length)) {
        const { centre, radius, contacts } = found;
        expect(Math.abs(distance(centre) - radius), `seed ${seed}`).toBeLessThan(DISTANCE_TOLERANCE);
        if (radius > 0.05) expect(winding(centre), `seed ${seed}`).toBe(1);
        for (const contact of contacts)
          expect(
            Math.max(distance(contact), Math.abs(distanceBetween(contact, centre) - radius)),
            `seed ${seed}`,
          ).toBeLessThan(DISTANCE_TOLERANCE);
        if (!ends.includes(found))
          expect(
            Math.max(...contacts.map((contact) => distanceBetween(contact, contacts[0]))),
            `seed ${seed}`,
          ).toBeGreaterThan(0);
      }
    }
  });

  test("between its discs the axis keeps within the tolerance, and it reaches the whole outline", () => {
    for (const { seed, region, axis } of cases.filter(({ axis }) => axis.length > 0)) {
      const rng = random(seed);
      const [distance, roof, links] = [distanceTo(region.loops), roofOf(axis), linksOf(axis)];
      for (let i = 0; i < 40; i++) {
        const { centre, radius } = between(...rng.pick(links), rng.next());
        expect(radius - distance(centre), `seed ${seed}`).toBeLessThan(TOLERANCE);
      }
      for (const p of piecesOf(region.loops).flatMap((piece) => samples(piece, 3)))
        expect(Math.abs(roof(p)), `seed ${seed}`).toBeLessThan(TOLERANCE);
    }
  });

  test("each trimmed offset is a level line of the roof, with its corners on the axis", () => {
    for (const { seed, region, axis } of cases.filter(({ axis }) => axis.length > 0)) {
      const roof = roofOf(axis);
      const top = Math.max(...axis.flat().map(({ radius }) => radius));
      expect(offset(region, -top - TOLERANCE), `seed ${seed}`).toEqual([]);
      for (const level of [0.2, 0.5, 0.9].map((share) => share * top)) {
        const loops = offset(region, -level);
        expect(loops.length, `seed ${seed}`).toBeGreaterThan(0);
        for (const { segments } of loops) {
          for (const [i, segment] of segments.entries()) {
            expect(Math.abs(roof(pointAt(segment, 0.4)) - level), `seed ${seed}`).toBeLessThan(TOLERANCE);
            const [before, after] = [tangentAt(segments.at(i - 1), 1), tangentAt(segment, 0)];
            if (before.x * after.x + before.y * after.y > 0) continue;
            const flat = roofOf(axis.map((branch) => branch.map(({ centre }) => ({ centre, radius: 0 }))));
            expect(-flat(segment.start), `seed ${seed}`).toBeLessThan(3 * TOLERANCE);
          }
        }
      }
    }
  });
});
