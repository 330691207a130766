import { expect, test } from "vitest";
import { lengthOf } from "../../src/geometry/curves/path.js";
import { GENERIC_FRACTION, line } from "../../src/geometry/curves/segment.js";
import { clipToFreeSpace } from "../../src/toolpath/keep-out.js";
import { cut, messagesOf } from "../support/programs.js";
import { drawingOf, gridDrawing, phDrawing, polyline, random, seeds } from "../support/shapes.js";

const path = { closed: false, segments: [line({ x: 0, y: 0 }, { x: 1, y: 0 })] };

test.each([0.5, GENERIC_FRACTION])(
  "a tiny exception at %s, between two probes, does not decide whether a whole stretch is blocked",
  (at) => {
    const isSpeck = ({ x }) => Math.abs(x - at) < 1e-6;
    expect(clipToFreeSpace(path, (p) => !isSpeck(p), 0.25)).toEqual([]);
    expect(clipToFreeSpace(path, isSpeck, 0.25).map(lengthOf)).toEqual([1]);
  },
);

test("a stretch that is blocked only at its very start is free", () => {
  expect(clipToFreeSpace(path, ({ x }) => x <= 0, 0.25).map(lengthOf)).toEqual([1]);
});

test("where one open path runs just in front of another, the wall behind is warned of", () => {
  const quarter = Math.SQRT2 - 1;
  const cusp = drawingOf(polyline([13, 0, quarter], [10, 3]), polyline([13, 0, quarter], [8, 5]));
  expect(messagesOf(cut(cusp, { op: "left", tool: 3 })).join()).toMatch(/too big for/);
});

test("tangled open paths are cut on either side, within the tolerance", () => {
  for (const seed of seeds(100)) {
    const rng = random(seed);
    const { outlines } = seed % 3 ? gridDrawing(rng) : phDrawing(rng);
    const open = outlines.map(({ curves }) => ({ closed: false, curves: curves.slice(0, -1) }));
    const drawing = drawingOf(...open, polyline([-99, 0], [-99, 9]));
    const { operations } = cut(drawing, { op: rng.pick(["left", "right"]), tool: rng.pick([0.5, 1, 2, 3]) });
    expect(operations[0].deviation, `seed ${seed}`).toBeLessThan(0.01);
  }
});
