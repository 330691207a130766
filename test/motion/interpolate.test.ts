/** Checks interpolation at a fixed feed, and the division of curves into G-code steps. */

import { expect, test } from "vitest";
import { lengthTo } from "../../src/geometry/curves/segment.js";
import { interpolate, lengthOf, offset, offsetOpen, pointAt, spansOf, toRegion } from "../../src/index.js";
import { stepsOf } from "../../src/motion/steps.js";
import { distanceBetween } from "../support/oracle.js";
import { disc, drawingOf, phDrawing, random, rectangle, seeds, workedCubic } from "../support/shapes.js";

const cubic = workedCubic();
const besideCubic = (distance) => offsetOpen({ closed: false, segments: spansOf(cubic) }, distance)[0];

/** Returns the parameter of the cubic whose normal passes through a point of its offset, by bisection. */
function footParameter(p, distance, low = 0, high = 1) {
  for (let step = 0; step < 60; step++) {
    const t = (low + high) / 2;
    const [q, tangent] = [cubic.pointAt(t, distance), cubic.tangentAt(t)];
    if ((p.x - q.x) * tangent.x + (p.y - q.y) * tangent.y > 0) low = t;
    else high = t;
  }
  return low;
}

/** Arc length from chords alone, with Richardson's extrapolation. */
function measured(from, to, distance) {
  const chords = (count) => {
    const at = (i) => cubic.pointAt(from + ((to - from) * i) / count, distance);
    return Array.from({ length: count }, (_, i) => distanceBetween(at(i), at(i + 1))).reduce((a, b) => a + b);
  };
  return (4 * chords(64) - chords(32)) / 3;
}

test.each([
  ["centre", 3, 0],
  ["centre", -10, 0],
  ["edge", 3, -3],
  ["edge", -10, 10],
])("at the %s of an offset by %d, steps are equal in arc length to 1e-9", (_, distance, wall) => {
  const points = [...interpolate(besideCubic(distance), { feed: 3000, period: 0.01, wall })];
  const parameters = points.map((p, i) =>
    footParameter(p, distance, Math.max(0, i / points.length - 0.25), Math.min(1, i / points.length + 0.25)),
  );
  expect(points.length).toBeGreaterThan(100);
  for (let i = 1; i < points.length - 1; i++) {
    expect(Math.abs(measured(parameters[i - 1], parameters[i], distance + wall) / 0.5 - 1)).toBeLessThan(1e-9);
    expect(points[i].time).toBeCloseTo(i * 0.01, 12);
  }
  expect(points.at(-1).time).toBeCloseTo((202 / 3 - (distance + wall) * Math.PI) / 50, 9);
});

test("a step carries on round a trimmed corner, and the last point is the end of the path", () => {
  const path = besideCubic(15);
  const points = [...interpolate(path, { feed: 600, period: 0.1 })];
  expect(points).toHaveLength(21);
  const [before, after] = path.segments;
  const rest = measured(footParameter(points[9], 15, 0, before.t1), before.t1, 15);
  expect(rest + measured(after.t0, footParameter(points[10], 15, after.t0, 1), 15)).toBeCloseTo(1, 8);
  expect(points.at(-1)).toMatchObject(after.end);
});

test("a whole number of steps does not repeat the last point", () => {
  const [square] = toRegion(drawingOf(rectangle(0, 0, 3, 3))).loops;
  expect([...interpolate(square, { feed: 60, period: 0.1 })]).toHaveLength(121);
});

test("at the edge, a hole takes the time of its wall's length, and a sharp corner goes at the centre's feed", () => {
  const time = (contour, distance) => {
    const [loop] = offset(toRegion(drawingOf(contour)), distance);
    return [...interpolate(loop, { feed: 60, period: 1, wall: distance })].at(-1).time;
  };
  expect(time(disc(0, 0, 5), -3)).toBeCloseTo(10 * Math.PI, 9);
  expect(time(rectangle(0, 0, 10, 10), 2)).toBeCloseTo(40 + 4 * Math.PI, 9);
});

test("a feed or period of zero is refused", () => {
  expect(() => [...interpolate(besideCubic(1), { feed: 0, period: 1 })]).toThrow(RangeError);
});

test("G-code steps cover their span, and their chords keep within the tolerance", () => {
  for (const seed of seeds(10)) {
    const rng = random(seed);
    const spans = offset(toRegion(phDrawing(rng)), rng.between(-3, 3)).flatMap(({ segments }) =>
      segments.filter(({ kind }) => kind === "span"),
    );
    for (const span of spans) {
      const steps = stepsOf(span, () => 0.005);
      expect(lengthOf({ segments: steps })).toBeCloseTo(lengthTo(span), 9);
      const sags = steps.flatMap((step) => {
        const { start, end } = step;
        const sag = (p) =>
          Math.abs((p.x - start.x) * (end.y - start.y) - (p.y - start.y) * (end.x - start.x)) /
          distanceBetween(start, end);
        return Array.from({ length: 19 }, (_, i) => sag(pointAt(step, (i + 1) / 20)));
      });
      expect(Math.max(...sags), `seed ${seed}`).toBeLessThan(0.005);
    }
  }
});

test("on an evenly curved span, G-code steps are equal in length", () => {
  const lengths = stepsOf(besideCubic(-20).segments[0], () => 0.005).map((step) => lengthTo(step));
  expect(lengths.length).toBeGreaterThan(20);
  expect(Math.max(...lengths) / Math.min(...lengths) - 1).toBeLessThan(1e-9);
});
