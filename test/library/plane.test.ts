/** Checks the library on geometry that is built by hand, read back from JSON, or made with its constructors. */

import { describe, expect, test } from "vitest";
import {
  arc,
  areaOf,
  circle,
  InputError,
  interpolate,
  lengthOf,
  line,
  medialAxis,
  offset,
  offsetOpen,
  offsets,
  PhCurve,
  pathOf,
  point,
  pointAt,
  polygon,
  regionOf,
  spansOf,
  toContourJson,
  toDxf,
  toRegion,
  toSvg,
} from "../../src/index.js";
import { isConnected } from "../support/oracle.js";
import { gridDrawing, phDrawing, random, seeds, svg, workedCubic } from "../support/shapes.js";

const { PI } = Math;
const viaJson = (value) => JSON.parse(JSON.stringify(value));
const near = (...values) => values.map((value) => expect.closeTo(value, 7));
const areas = (loops) => loops.map(areaOf).sort((a, b) => b - a);
const points = (...pairs) => pairs.map(([x, y]) => point(x, y));
const square = (x, y, size) => points([x, y], [x + size, y], [x + size, y + size], [x, y + size]);

const plainLine = ([x0, y0], [x1, y1]) => ({ kind: "line", start: { x: x0, y: y0 }, end: { x: x1, y: y1 } });
/** Plain lines through the vertices. No two of them share a point object. */
const plainLines = (...vertices) => vertices.slice(1).map((end, i) => plainLine(vertices[i], end));
const plainLoop = (...vertices) => ({ closed: true, segments: plainLines(...vertices, vertices[0]) });

function expectInputError(call, message) {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
}

const REGION_FUNCTIONS = {
  offset: (region) => offset(region, 0.7).map(toContourJson),
  offsets: (region) => offsets(region, [-1, -0.5, 0, 1]).map((loops) => loops.map(toContourJson)),
  medialAxis: (region) => medialAxis(region, 0.01),
  regionOf: ({ loops }) => regionOf(loops).loops.map(toContourJson),
};
const PATH_FUNCTIONS = {
  offsetOpen: (path) => [0.4, -0.4].map((distance) => offsetOpen(path, distance).map(toContourJson)),
  areaOf,
  lengthOf,
  interpolate: (path) => [...interpolate(path, { feed: 600, period: 0.3 })],
  toSvg: (path) => toSvg([{ ...path, layer: "cut" }]),
  toDxf: (path) => toDxf([{ ...path, layer: "cut" }]),
  toContourJson,
};

describe("geometry read back from JSON", () => {
  const regions = seeds(12).map((seed) => toRegion((seed % 2 ? phDrawing : gridDrawing)(random(seed))));
  const openPath = { closed: false, segments: spansOf(workedCubic()) };
  const paths = [openPath, ...regions.flatMap((region) => [...region.loops, ...offset(region, 0.5)])];

  test.each(Object.entries(REGION_FUNCTIONS))("%s gives the same result as for the original region", (_, use) => {
    for (const region of regions) expect(viaJson(use(viaJson(region)))).toEqual(viaJson(use(region)));
  });

  test.each(Object.entries(PATH_FUNCTIONS))("%s gives the same result as for the original path", (_, use) => {
    for (const path of paths) expect(viaJson(use(viaJson(path)))).toEqual(viaJson(use(path)));
  });

  test("pointAt gives the same point on lines, arcs and spans", () => {
    const segments = paths.flatMap((path) => path.segments);
    expect(new Set(segments.map(({ kind }) => kind)).size).toBe(3);
    for (const segment of segments) expect(pointAt(viaJson(segment), 0.3)).toEqual(pointAt(segment, 0.3));
  });

  test("toContourJson gives the same result for a region's walls, which are drawn contours", async () => {
    const drawn = toRegion(await svg('<path d="M0 0h40v20C30 50 20-10 0 30z"/>'));
    for (const wall of [drawn, ...regions].flatMap(({ walls }) => walls))
      expect(viaJson(toContourJson(viaJson(wall)))).toEqual(viaJson(toContourJson(wall)));
  });

  test("the caller's objects are not changed", () => {
    const copy = viaJson(regions[0]);
    const before = JSON.stringify(copy);
    for (const use of Object.values(REGION_FUNCTIONS)) use(copy);
    expect(JSON.stringify(copy)).toBe(before);
  });

  test("hodocam's own loops are used as they are, without being copied", () => {
    const region = regions[0];
    expect(offset(region, 0)[0]).toBe(region.loops[0]);
    expect(offsetOpen(openPath, 0)[0]).toBe(openPath);
  });
});

describe("geometry built from plain objects", () => {
  const plain = plainLoop([0, 0], [10, 0], [10, 10], [0, 10]);
  const built = polygon(square(0, 0, 10));

  test("ends that are equal but distinct objects work in every function", () => {
    for (const use of Object.values(REGION_FUNCTIONS)) expect(use({ loops: [plain] })).toEqual(use({ loops: [built] }));
    for (const use of Object.values(PATH_FUNCTIONS)) expect(use(plain)).toEqual(use(built));
    expect(areas(offset({ loops: [plain] }, 1))).toEqual(near(140 + PI));
  });

  test("ends that differ only by rounding are joined", () => {
    const segments = [...plainLines([0, 0], [0.1 + 0.2, 0]), ...plainLines([0.3, 0], [0.3, 0.4], [1e-12, 0])];
    expect(areas(offset({ loops: [{ closed: true, segments }] }, 1))).toEqual(near(0.06 + 1.2 + PI));
  });

  test("segments of zero length are ignored, wherever they are in the loop", () => {
    const loop = plainLoop([0, 0], [0, 0], [10, 0], [10, 0], [10, 10], [0, 10], [0, 0]);
    for (const use of Object.values(REGION_FUNCTIONS)) expect(use({ loops: [loop] })).toEqual(use({ loops: [built] }));
  });

  test("a last segment that is only as long as a rounding error is ignored", () => {
    const corners = Array.from({ length: 7 }, (_, i) => [10 * Math.cos((i * PI) / 3), 10 * Math.sin((i * PI) / 3)]);
    const region = { loops: [plainLoop(...corners)] };
    expect([offset(region, 0)[0].segments.length, medialAxis(region).length]).toEqual([6, 6]);
  });

  test("one arc may be a whole circle, and one span may turn by half a turn", () => {
    const [start, centre] = points([5, 0], [0, 0]);
    const whole = { kind: "arc", start, end: start, centre, radius: 5, startAngle: 0, sweep: 2 * PI };
    expect(areas(offset({ loops: [{ closed: true, segments: [whole] }] }, -1))).toEqual(near(16 * PI));
    expect(pointAt(whole, 0.5).x).toBeCloseTo(-5, 12);
    const curve = workedCubic();
    const bend = { kind: "span", start: curve.start, end: curve.pointAt(1), curve, t0: 0, t1: 1, distance: 0 };
    expect(offsetOpen(viaJson({ closed: false, segments: [bend] }), 3).map(lengthOf)).toEqual(near(202 / 3 - 3 * PI));
  });

  test("a hole may touch its outer loop at a vertex that each loop has its own object for", () => {
    const outer = [
      [0, 0],
      [10, 0],
      [20, 0],
      [20, 20],
      [0, 20],
    ];
    const hole = [
      [10, 0],
      [6, 8],
      [14, 8],
    ];
    const shapes = [outer, hole].map((vertices) => polygon(points(...vertices)));
    const summary = (region) => [
      ...offsets(region, [-1, 1]).flatMap(areas),
      new Set(
        medialAxis(region)
          .flat()
          .filter(({ radius }) => radius === 0),
      ).size,
    ];
    const expected = near(...summary(regionOf(shapes)));
    expect(summary({ loops: [plainLoop(...outer), plainLoop(...hole)] })).toEqual(expected);
    expect(summary({ loops: shapes })).toEqual(expected);
  });

  test("loops from separate calls to pathOf offset correctly where they touch", () => {
    for (const seed of seeds(45)) {
      const region = toRegion(gridDrawing(random(seed)));
      const loops = viaJson(region.loops).map(({ segments }) => pathOf(segments));
      expect(areas(offset({ loops }, 1)), `seed ${seed}`).toEqual(near(...areas(offset(region, 1))));
    }
  });

  test("a loop that does not close is refused by every function, with the place of the gap", () => {
    const gapped = { closed: true, segments: plainLines([0, 0], [10, 0], [10, 10], [0, 10], [0, 0.5]) };
    const message = "the loop does not close: there is a gap of 0.5 mm between X0 Y0.5 and X0 Y0";
    for (const use of Object.values(PATH_FUNCTIONS)) expectInputError(() => use(gapped), message);
    for (const use of Object.values(REGION_FUNCTIONS)) {
      expectInputError(() => use({ loops: [built, gapped] }), `loops[1]: ${message}`);
      expectInputError(() => use({ loops: [pathOf(gapped.segments)] }), `loops[0]: ${message}`);
    }
  });

  test("a gap in the middle of a path is refused, with its place", () => {
    const segments = [plainLine([0, 0], [5, 0]), plainLine([5, 2], [9, 2])];
    const message = "the path is broken: there is a gap of 2 mm between X5 Y0 and X5 Y2";
    expectInputError(() => offsetOpen({ closed: false, segments }, 1), message);
    expectInputError(() => pathOf(segments), message);
  });

  const [quarter] = arc(point(0, 0), point(5, 0), PI / 2);
  const [bend] = spansOf(workedCubic());
  const stalled = new PhCurve(point(0, 0), [1, -2], [0, 0]);
  test.each([
    ["an unknown kind", { ...quarter, kind: "circle" }, 'must be "line", "arc" or "span", not "circle"'],
    ["a coordinate that is not a number", plainLine([0, 0], [1, null]), "the end of the line needs an x and a y"],
    ["no radius", { ...quarter, radius: undefined }, "the arc from X5 Y0 needs"],
    ["an end off its arc", { ...quarter, sweep: -PI / 2 }, /is given as X0 Y5, but .* put it at X0 Y-5/],
    ["no curve", { ...bend, curve: undefined }, "the span from X0 Y0 needs"],
    ["a point of zero speed", { ...bend, curve: stalled, t0: 0, t1: 1, end: stalled.pointAt(1) }, "speed is zero"],
  ])("a segment with %s is refused, with its index", (_, segment, message) => {
    const measure = () => lengthOf({ closed: false, segments: [segment] });
    expectInputError(measure, message);
    expectInputError(measure, /^segment 0: /);
  });

  test("a path given in place of a region, or the reverse, is refused", () => {
    expectInputError(() => offset(built, 1), 'expected a region, which is an object with an array named "loops"');
    expectInputError(() => areaOf({ loops: [built] }), "expected a path");
  });
});

describe("the constructors", () => {
  test.each([0.1, PI / 2, 2, -PI, 5, 2 * PI, -2 * PI])(
    "an arc of %d radians comes as connected segments of at most 95 degrees",
    (sweep) => {
      const segments = arc(point(1, 2), point(4, 2), sweep);
      expect(isConnected({ closed: false, segments })).toBe(true);
      expect(Math.max(...segments.map((segment) => Math.abs(segment.sweep)))).toBeLessThanOrEqual((95 * PI) / 180);
      const path = pathOf([segments]);
      const { x, y } = segments.at(-1).end;
      expect([lengthOf(path), x, y]).toEqual(
        near(3 * Math.abs(sweep), 1 + 3 * Math.cos(sweep), 2 + 3 * Math.sin(sweep)),
      );
      expect(path.closed).toBe(Math.abs(sweep) === 2 * PI);
    },
  );

  test("pathOf joins lines and arcs, and closes the path if it returns to its start", () => {
    const [a, b, c, d] = points([0, 0], [20, 0], [20, 10], [0, 10]);
    const parts = [line(a, b), arc(point(20, 5), b, PI), line(c, d), arc(point(0, 5), d, PI)];
    const slot = pathOf(parts);
    expect([slot.closed, isConnected(slot), pathOf(parts.slice(0, 3)).closed]).toEqual([true, true, false]);
    expect(areas(offset(regionOf([slot]), -1))).toEqual(near(160 + 16 * PI));
  });

  test("pathOf joins the spans of a PH curve to other segments", () => {
    const cubic = workedCubic();
    const loop = pathOf([spansOf(cubic), line(cubic.pointAt(1), cubic.start)]);
    const [grown] = offset(regionOf([loop]), 2);
    expect([lengthOf(grown)]).toEqual(near(lengthOf(loop) + 4 * PI));
  });

  test("a polygon keeps its direction, and skips repeated vertices", () => {
    const [a, b, c, d] = square(0, 0, 10);
    const loop = polygon([d, c, c, b, a, d]);
    expect([loop.segments.length, areaOf(loop), isConnected(loop)]).toEqual([4, -100, true]);
  });

  test("regionOf finds parts, holes and islands, whichever way the loops run and in any order", () => {
    for (let reversed = 0; reversed < 4; reversed++) {
      const [outer, hole] = [square(0, 0, 40), square(10, 10, 20)].map((vertices, i) =>
        polygon((reversed >> i) & 1 ? vertices.toReversed() : vertices),
      );
      const region = regionOf([hole, circle(point(20, 20), 3), outer]);
      expect(areas(region.loops)).toEqual(near(1600, 9 * PI, -400));
      expect(areas(offset(region, -1))).toEqual(near(38 * 38, 4 * PI, -(480 + PI)));
    }
  });

  test("regionOf unites loops that cross or repeat, and keeps both lobes of a figure eight", () => {
    const first = polygon(square(0, 0, 10));
    expect(areas(regionOf([first, polygon(square(5, 5, 10).toReversed())]).loops)).toEqual(near(175));
    expect(areas(regionOf([first, first]).loops)).toEqual(near(100));
    expect(areas(regionOf([polygon(points([0, 0], [10, 10], [10, 0], [0, 10]))]).loops)).toEqual(near(25, 25));
    expect(regionOf([]).loops).toEqual([]);
  });

  const [origin, east] = points([0, 0], [1, 0]);
  test.each([
    ["a coordinate that is NaN", () => point(NaN, 0), "not NaN and 0"],
    ["a coordinate beyond the limit", () => point(0, 1e8), "within ±10,000,000 mm"],
    ["a line of zero length", () => line(east, east), "both of its ends are at X1 Y0"],
    ["a sweep in degrees", () => arc(origin, east, 90), "must be in radians"],
    ["a sweep of zero", () => arc(origin, east, 0), "has no length"],
    ["an arc that starts at its centre", () => arc(east, east, 1), "has no length"],
    ["a negative radius", () => circle(origin, -1), "must be a positive number, not -1"],
    ["a polygon of two vertices", () => polygon([origin, east, origin]), "at least 3 different vertices, not 2"],
    ["a vertex that is not a point", () => polygon([origin, east, [1, 1]]), "vertex 2 of a polygon"],
    ["a path of no segments", () => pathOf([]), "at least one segment"],
    ["a region of one path that is not in an array", () => regionOf(circle(origin, 1)), "an array of closed paths"],
  ])("%s is refused", (_, make, message) => expectInputError(make, message));
});
