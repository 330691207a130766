/** Checks the closed forms and bounds for PH quintics. */

import { expect, test } from "vitest";
import { bezier, pointsOn } from "../../../src/geometry/curves/bezier.js";
import { close } from "../../../src/geometry/curves/curve.js";
import { span } from "../../../src/geometry/curves/segment.js";
import { deviationBound, hermiteSpan } from "../../../src/geometry/ph/hermite.js";
import { elevate } from "../../../src/geometry/primitives/bernstein.js";
import { distance, subtract } from "../../../src/geometry/primitives/point.js";
import { blankPose } from "../../../src/geometry/primitives/pose.js";
import { areaOf, PhCurve } from "../../../src/index.js";
import { random, seeds } from "../../support/shapes.js";

/** Returns a quintic, and the same curve in a higher degree, which is evaluated by the general formulas. */
function quinticAndElevated(rng) {
  const start = { x: rng.between(-50, 50), y: rng.between(-50, 50) };
  const [u, v] = [
    [2, 4],
    [-1, 1],
  ].map(([low, high]) => [0, 1, 2].map(() => rng.between(low, high)));
  return [new PhCurve(start, u, v), new PhCurve(start, elevate(u, 3), elevate(v, 3))];
}

test("the closed forms for quintics equal the general ones", () => {
  for (const seed of seeds(50)) {
    const rng = random(seed);
    const curves = quinticAndElevated(rng);
    const [t0, t1, by] = [rng.next(), rng.next(), rng.between(-30, 30)];
    const [quick, general] = curves.map((curve) => {
      const pose = blankPose();
      curve.poseAt(t0, by, pose);
      const piece = span(curve.pointAt(t0, by), curve.pointAt(t1, by), curve, t0, t1, by);
      const area = areaOf({ closed: true, segments: close([piece]).curves });
      return [...Object.values(pose), curve.lengthAt(t0), area, ...curve.cusps(by)];
    });
    expect(quick, `seed ${seed}`).toEqual(general.map((value) => expect.closeTo(value, 9)));
  }
});

test("the curvature keeps within its bounds", () => {
  for (const seed of seeds(50)) {
    const rng = random(seed);
    const [t0, t1] = rng.pick([
      [0, 1],
      [1, 0],
      [rng.next(), rng.next()],
    ]);
    for (const curve of quinticAndElevated(rng)) {
      const { least, most } = curve.curvatures(t0, t1);
      const curvatures = Array.from({ length: 21 }, (_, i) => curve.curvatureAt(t0 + ((t1 - t0) * i) / 20));
      expect(Math.min(...curvatures), `seed ${seed}`).toBeGreaterThan(least - 1e-12);
      expect(Math.max(...curvatures), `seed ${seed}`).toBeLessThan(most + 1e-12);
    }
  }
});

test("a Hermite span deviates from a Bézier by no more than its bound", () => {
  const steps = Array.from({ length: 51 }, (_, i) => i / 50);
  for (const seed of seeds(50)) {
    const rng = random(seed);
    const degree = rng.pick([2, 3]);
    const points = Array.from({ length: degree + 1 }, (_, i) => ({ x: 10 * i + rng.next(), y: rng.between(-2, 2) }));
    const curve = bezier(points);
    const slope = (i) => {
      const { x, y } = subtract(points[i + 1], points[i]);
      return { x: degree * x + rng.pick([0, 0.1]), y: degree * y };
    };
    const piece = hermiteSpan(curve.start, slope(0), curve.end, slope(degree - 1));
    const drifts = pointsOn(curve, steps).map((p, i) => distance(p, piece.curve.pointAt(steps[i])));
    expect(Math.max(...drifts), `seed ${seed}`).toBeLessThanOrEqual(deviationBound(piece, curve));
  }
});
