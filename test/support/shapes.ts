/** Drawings for tests, given by hand or made from a seed. */

import { mapOutline, UNNAMED_SOURCE } from "../../src/drawing/drawing.js";
import { parseSvg } from "../../src/formats/svg/read.js";
import { bezier } from "../../src/geometry/curves/bezier.js";
import { bulgeArc, circle, close, wholeEllipse } from "../../src/geometry/curves/curve.js";
import { line } from "../../src/geometry/curves/segment.js";
import { PhCurve, spansOf } from "../../src/index.js";

/** Returns a seeded generator of numbers in [0, 1). It passes a Weyl sequence through an integer hash. */
export function random(seed) {
  let state = Math.imul(seed, 0x2545f491);
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return ((z ^ (z >>> 16)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + (high - low) * next();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return { next, between, whole, pick: (items) => items[whole(0, items.length - 1)] };
}

/** Returns the seeds of a property test. SEEDS=20 in the environment runs twenty times as many. */
export const seeds = (count) => Array.from({ length: count * Number(process.env.SEEDS ?? 1) }, (_, i) => i + 1);

export const drawingOf = (...contours) => ({
  outlines: contours.map((contour) => ({ source: UNNAMED_SOURCE, ...contour })),
  units: { millimetres: 1, reason: "mm" },
  warnings: [],
});

export const transformed = (drawing, map) => ({
  ...drawing,
  outlines: drawing.outlines.map((outline) => mapOutline(outline, map)),
});

/**
 * Returns an open contour through [x, y, bulge?] vertices. A bulge applies to the segment that starts at its vertex.
 */
export function polyline(...vertices) {
  const points = vertices.map(([x, y]) => ({ x, y }));
  return { closed: false, curves: points.slice(1).flatMap((end, i) => bulgeArc(points[i], end, vertices[i][2] ?? 0)) };
}

export const polygon = (...vertices) => close(polyline(...vertices, vertices[0]).curves);
export const rectangle = (x, y, w, h) => polygon([x, y], [x + w, y], [x + w, y + h], [x, y + h]);
export const disc = (x, y, radius) => wholeEllipse(circle({ x, y }, radius));
export const slot = (x, y, w, h) =>
  polygon([x + h / 2, y], [x + w - h / 2, y, 1], [x + w - h / 2, y + h], [x + h / 2, y + h, 1]);

export const workedCubic = () => new PhCurve({ x: 0, y: 0 }, [10, -1], [1, 10]);

/** A page of 100 mm whose user unit is the millimetre. */
export const svgText = (body, root = 'width="100mm" height="100mm" viewBox="0 0 100 100"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${root}>\n${body}\n</svg>`;
export const svg = (body, root?, options?) => parseSvg(svgText(body, root), options);

/** A loop of PH curves of degree 3, 5 and 7, lines and arcs, which goes roughly once round and may cross itself. */
function phLoop(rng, x, y, size) {
  const count = rng.whole(3, 8);
  const curves = [];
  let at = { x, y };
  for (let k = 0; k < count; k++) {
    const heading = (2 * Math.PI * k) / count;
    const reach = (size * rng.between(1.5, 4.5)) / count;
    const to = { x: at.x + reach * Math.cos(heading), y: at.y + reach * Math.sin(heading) };
    const preimage = Array.from({ length: rng.whole(2, 4) }, () => [
      heading / 2 + rng.between(-0.9, 0.9),
      Math.sqrt(reach) * rng.between(0.6, 1.5),
    ]);
    const u = preimage.map(([angle, length]) => length * Math.cos(angle));
    const v = preimage.map(([angle, length]) => length * Math.sin(angle));
    curves.push(
      ...(rng.next() < 0.75 ? spansOf(new PhCurve(at, u, v)) : bulgeArc(at, to, rng.pick([0, rng.between(-1, 1)]))),
    );
    at = curves.at(-1).end;
  }
  return close(curves);
}

/** A large PH loop with smaller ones in and around it. */
export function phDrawing(rng) {
  const others = Array.from({ length: rng.whole(0, 3) }, () =>
    phLoop(rng, rng.between(-10, 40), rng.between(0, 50), rng.between(4, 20)),
  );
  return drawingOf(phLoop(rng, 0, 0, 50), ...others);
}

/**
 * Rectangles, discs, slots, arc polygons and Béziers on a coarse grid, where tangencies and coincident points are
 * common.
 */
export function gridDrawing(rng) {
  const cell = () => rng.whole(0, 10);
  const gridPoint = () => ({ x: cell(), y: cell() });
  const makers = [
    () => rectangle(cell(), cell(), rng.whole(1, 8), rng.whole(1, 8)),
    () => disc(cell(), cell(), rng.whole(1, 5)),
    () => slot(cell(), cell(), rng.whole(5, 9), rng.pick([2, 4])),
    () =>
      polygon(
        ...Array.from({ length: rng.whole(3, 7) }, () => [
          cell(),
          cell(),
          rng.pick([0, 0, 0, 1, -1, Math.SQRT2 - 1, 1 - Math.SQRT2]),
        ]),
      ),
    () => {
      const [a, b, c] = [gridPoint(), gridPoint(), gridPoint()];
      return close([bezier([a, rng.pick([a, gridPoint()]), gridPoint(), b]), bezier([b, gridPoint(), c]), line(c, a)]);
    },
  ];
  return drawingOf(...Array.from({ length: rng.whole(1, 6) }, () => rng.pick(makers)()));
}
