/** Checks developable strips, lofts between two curves, and the flat patterns made from them. */

import { describe, expect, test } from "vitest";
import { sumBy } from "../../../src/core/collections.js";
import { groupDiagnostics } from "../../../src/core/diagnostics.js";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { length3, lerp3, subtract3 } from "../../../src/geometry/primitives/vec3.js";
import { flatPattern, parseJob } from "../../../src/index.js";
import { flatPatterns } from "../../../src/job/flat-pattern.js";
import { ellipseRail, loft } from "../../../src/surface/ruled/loft.js";
import { frameAt, helix, spaceBezier } from "../../../src/surface/ruled/space-curve.js";
import { stripAlong } from "../../../src/surface/ruled/strip.js";
import { unroll } from "../../../src/surface/ruled/unroll.js";
import { workshop } from "../../support/command.js";
import { distanceBetween } from "../../support/oracle.js";

const CUBIC = [
  [0, 0, 0],
  [-5, 14, -2],
  [-7, 24, -2],
  [-12, 38, 0],
];
const ARCH = [
  [0, 0, 0],
  [30, 40, 0],
  [70, 40, 10],
  [100, 0, 30],
];
const GEODESIC = { kind: "geodesic" };

const patternOf = (pattern) => flatPattern(parseJob({ patterns: [pattern] }).patterns[0]);
const integral = (value) =>
  sumBy(
    Array.from({ length: 20_000 }, (_, i) => (i + 0.5) / 20_000),
    value,
  ) / 20_000;
const lengthOf = (points) => sumBy([...points.keys()].slice(1), (i) => distanceBetween(points[i - 1], points[i]));
const middleOf = ([a, b], fraction = 0.5) => ({ x: a.x + fraction * (b.x - a.x), y: a.y + fraction * (b.y - a.y) });
const perimeterOf = ({ outlines: [{ curves }] }) => sumBy(curves, ({ start, end }) => distanceBetween(start, end));

test("the helix (2 cos r, 2 sin r, r) has a curvature of 0.4 and a torsion of 0.2", () => {
  expect(frameAt(helix(2, 2 * Math.PI, 1), 0.3)).toMatchObject({
    curvature: expect.closeTo(0.4, 12),
    torsion: expect.closeTo(0.2, 12),
  });
});

test("the worked space cubic has its published length and torsion", () => {
  const frame = (t) => frameAt(spaceBezier(CUBIC), t);
  expect(integral((t) => frame(t).speed)).toBeCloseTo(40, 6);
  expect(frame(0.5).torsion).toBeCloseTo(-0.046933, 6);
  expect(integral((t) => frame(t).torsion * frame(t).speed)).toBeCloseTo(-1.655004, 6);
});

describe("a strip through a curve", () => {
  const CASES = [GEODESIC, { kind: "curvature-line", angle: 0.7 }].flatMap((role) => [
    [role, spaceBezier(CUBIC)],
    [role, spaceBezier(ARCH)],
    [role, helix(20, 30, 2.5)],
  ]);

  test.each(CASES)("unrolls with its lengths unchanged, along it and across it: %j", (role, curve) => {
    const { rulings, widths } = stripAlong([curve], role, 8);
    const flat = unroll(rulings);
    const own = flat.map((ruling) => middleOf(ruling, widths[0] / (widths[0] + widths[1])));
    expect(Math.abs(lengthOf(own) / integral((t) => frameAt(curve, t).speed) - 1)).toBeLessThan(1e-6);
    // A diagonal from corner to corner follows neither an edge nor a ruling.
    const slant = rulings.map(([a, b], i) => lerp3(a, b, i / (rulings.length - 1)));
    const inSpace = sumBy([...slant.keys()].slice(1), (i) => length3(subtract3(slant[i], slant[i - 1])));
    expect(
      Math.abs(lengthOf(flat.map((ruling, i) => middleOf(ruling, i / (flat.length - 1)))) / inSpace - 1),
    ).toBeLessThan(1e-6);
    if (role === GEODESIC) expect(Math.abs(distanceBetween(own[0], own.at(-1)) / lengthOf(own) - 1)).toBeLessThan(1e-9);
  });

  const FLAT_ARCH = ARCH.map(([x, y]) => [x, y, 0]);
  test.each([
    ["cylinder", { kind: "geodesic", helix: { radius: 20, pitch: 30, turns: 1 } }],
    ["cylinder", { kind: "curvature-line", curves: [FLAT_ARCH] }],
    ["cone", { kind: "curvature-line", helix: { radius: 20, pitch: 0, turns: 1 }, angle: 30 }],
    ["tangent surface", { kind: "curvature-line", curves: [FLAT_ARCH], angle: 30 }],
    ["tangent surface", { kind: "geodesic", curves: [ARCH] }],
  ])("is recognised as a %s", (shape, pattern) => {
    expect(patternOf({ ...pattern, width: 10 }).description).toBe(`a ${shape}, 10 mm wide`);
  });

  test("is narrowed to stay clear of its edge of regression, with a warning", () => {
    // The apex of this cone is 20/sin 30° = 40 from the circle.
    const { warnings, diagnostics } = patternOf({
      kind: "curvature-line",
      helix: { radius: 20, pitch: 0, turns: 1 },
      angle: 30,
      width: 100,
    });
    expect(warnings).toEqual([
      "the strip was narrowed from 100 to 86 mm, to stay clear of its edge of regression, where it would fold over",
    ]);
    expect(diagnostics).toMatchObject([{ code: "pattern-narrowed", severity: "warning", message: warnings[0] }]);
  });

  test.each([
    [
      [
        [0, 0, 0],
        [10, 10, 0],
        [20, -10, 0],
        [30, 0, 0],
      ],
      /curve 1: the curve has an inflection at t = 0.5/,
    ],
    [
      [
        [0, 0, 0],
        [1, 1, 1],
        [5, 5, 5],
      ],
      /curve 1: the curve is straight/,
    ],
  ])("refuses a curve that has no Frenet frame", (points, message) => {
    expect(() => patternOf({ kind: "geodesic", curves: [points], width: 5 })).toThrow(message);
  });

  test.each(["geodesic", "curvature-line"])(
    "as a %s, joins the next strip with G¹ continuity, or reports why it cannot",
    (kind) => {
      const pattern = {
        kind,
        curves: [
          ARCH,
          [
            [100, 0, 30],
            [110, -15, 36],
            [108, -45, 50],
            [80, -60, 70],
          ],
        ],
        width: 6,
      };
      expect(() => patternOf(pattern)).toThrow(/where curves 1 and 2 meet, their tangents differ by [\d.]+ degrees/);
      const [{ curves }] = patternOf({ ...pattern, smooth: true }).outlines;
      const headings = curves.map(({ start, end }) => Math.atan2(end.y - start.y, end.x - start.x));
      // The flat strip has its four corners, and no kink at the joint.
      expect(headings.filter((heading, i) => Math.cos(heading - headings.at(i - 1)) < Math.cos(0.01))).toHaveLength(4);
    },
  );

  test("a geodesic whose tangent plane would jump at a joint is refused", () => {
    const curves = [
      [
        [0, 0, 0],
        [10, 10, 0],
        [20, 10, 0],
      ],
      [
        [20, 10, 0],
        [30, 10, 0],
        [40, 10, 10],
      ],
    ];
    expect(() => patternOf({ kind: "geodesic", curves, width: 4 })).toThrow(/tangent planes differ by 90 degrees/);
  });
});

describe("a strip between two curves", () => {
  const circle = (radius, z) => ellipseRail([0, 0, z], [radius, 0, 0], [0, radius, 0]);

  test("a frustum unrolls to its annular sector", () => {
    // Radii of 60 and 30, 40 apart, give a slant height of 50, and so arcs of radius 100 and 50 over 0.6 of a turn.
    const { rulings, warp } = loft(circle(60, 0), circle(30, 40));
    const flat = unroll(rulings);
    const apex = middleOf(flat[0], 2);
    const errors = flat.flatMap(([outer, inner]) => [
      distanceBetween(outer, apex) / 100 - 1,
      distanceBetween(inner, apex) / 50 - 1,
    ]);
    expect(Math.max(...errors.map(Math.abs), warp)).toBeLessThan(1e-6);
    expect(Math.abs(lengthOf(flat.map(([outer]) => outer)) / 100 / (1.2 * Math.PI) - 1)).toBeLessThan(1e-6);
  });

  test("a duct from square to round is developable, whichever way round it is given, and bends only in its corners", () => {
    const points = [
      [50, -50, 0],
      [50, 50, 0],
      [-50, 50, 0],
      [-50, -50, 0],
    ];
    for (const corners of [points, points.toReversed()]) {
      const pattern = patternOf({
        kind: "between",
        from: { kind: "polygon", points: corners },
        to: { kind: "circle", centre: [0, 0, 80], diameter: 60 },
        bends: 16,
      });
      expect([pattern.warp < 0.2, pattern.warnings]).toEqual([true, []]);
      expect(perimeterOf(pattern) / (400 + 60 * Math.PI + 2 * Math.hypot(20, 80))).toBeCloseTo(1, 6);
      expect(
        new Set(
          pattern.outlines.slice(1).map(({ curves: [{ start }] }) => `${start.x.toFixed(4)} ${start.y.toFixed(4)}`),
        ).size,
      ).toBe(4);
    }
  });

  test("a prism has a bend line on every crease and on no face, however few are asked for", () => {
    const [from, to] = [0, 50].map((z) => ({
      kind: "polygon",
      points: Array.from({ length: 16 }, (_, i) =>
        [Math.cos, Math.sin].map((f) => 50 * f((i * Math.PI) / 8)).concat(z),
      ),
    }));
    const side = 100 * Math.sin(Math.PI / 16);
    const [, ...bends] = patternOf({ kind: "between", from, to, bends: 12 }).outlines;
    expect(bends.map(({ curves: [{ start }] }) => start.x / side)).toEqual(
      from.points.map((_, i) => expect.closeTo(i + 0.5, 6)),
    );
  });

  test("a strip that cannot lie flat reports how far it twists", () => {
    const line = (...points) => ({ kind: "bezier", points });
    const { warp, warnings, diagnostics } = patternOf({
      kind: "between",
      from: line([0, 0, 0], [100, 0, 0]),
      to: line([0, 50, -20], [100, 50, 20]),
    });
    expect([warp > 15, warnings]).toEqual([true, [expect.stringContaining("is not developable")]]);
    expect(diagnostics).toMatchObject([{ code: "pattern-not-developable", severity: "warning", message: warnings[0] }]);
  });

  test("rails that meet, or of which only one is closed, are refused", () => {
    const ring = { kind: "circle", diameter: 50 };
    expect(() => patternOf({ kind: "between", from: ring, to: ring })).toThrow(/the two curves meet/);
    expect(() => patternOf({ kind: "between", from: ring, to: { kind: "bezier", points: ARCH } })).toThrow(
      /one curve is closed/,
    );
  });
});

test("a strip that would overlap itself when flat is refused", () => {
  const coil = (turns) => ({ kind: "curvature-line", helix: { radius: 50, pitch: 0, turns }, width: 20, angle: 80 });
  expect(patternOf(coil(1)).warnings).toEqual([]);
  expect(() => patternOf(coil(1.1))).toThrow(/overlaps itself/);
});

test("a straight strip is laid out along X, even though its rulings are slanted", () => {
  const { minY, maxY } = boxOfOutlines(patternOf({ kind: "geodesic", curves: [ARCH], width: 10 }).outlines);
  expect(maxY - minY).toBeCloseTo(10, 4);
});

test("patterns with no position are placed clear of each other", () => {
  const tape = { kind: "geodesic", curves: [ARCH], width: 10 };
  const boxes = flatPatterns(parseJob({ patterns: [tape, { ...tape, at: [5, 40] }, tape] }).patterns).map(
    ({ outlines }) => boxOfOutlines(outlines),
  );
  expect(boxes.map(({ minY }) => minY)).toEqual([0, 40, boxes[1].maxY + 10]);
});

test("a warning names its pattern, and repeats of it are grouped with the position of each pattern", () => {
  const cone = (width, at) => ({
    kind: "curvature-line",
    helix: { radius: 20, pitch: 0, turns: 1 },
    angle: 30,
    width,
    at,
  });
  const flats = flatPatterns(parseJob({ patterns: [cone(100, [0, 0]), cone(120, [5, 400])] }).patterns);
  const diagnostics = flats.flatMap((flat) => flat.diagnostics);
  expect(flats.flatMap((flat) => flat.warnings)).toEqual(diagnostics.map(({ message }) => message));
  expect(diagnostics[1].message).toMatch(/^pattern 2: the strip was narrowed from 120/);
  expect(groupDiagnostics(diagnostics)).toMatchObject([
    {
      message: expect.stringMatching(/^some strips were narrowed/),
      places: [
        { x: 0, y: 0 },
        { x: 5, y: 400 },
      ],
    },
  ]);
});

test.each(["svg", "dxf"])("unroll writes %s at true size, with the bend lines on a layer of their own", (format) => {
  const tube = {
    kind: "between",
    from: { kind: "circle", diameter: 50 },
    to: { kind: "circle", diameter: 50, centre: [0, 0, 30] },
    bends: 5,
  };
  const shop = workshop({ "a.job.json": JSON.stringify({ patterns: [tube] }) });
  shop.run("unroll", "a.job.json", "-o", `a.${format}`);
  const { size, layers, ids } = shop.json("inspect", `a.${format}`);
  expect(size).toEqual([expect.closeTo(50 * Math.PI, 3), expect.closeTo(30, 3)]);
  expect([...layers, ...ids]).toEqual(
    expect.arrayContaining([
      { name: "pattern", outlines: 1 },
      { name: "bends", outlines: 5 },
    ]),
  );
});

const nearlyFlatS = (lift) => [
  [
    [0, 0, 0],
    [30, 40, 0],
    [70, -35, lift],
    [100, 0, 0],
  ],
];

test("a line of curvature that nearly has an inflection still unrolls straight", () => {
  const { minY, maxY } = boxOfOutlines(
    patternOf({ kind: "curvature-line", width: 20, curves: nearlyFlatS(0.01) }).outlines,
  );
  expect(maxY - minY).toBeCloseTo(20, 1);
});

test("a geodesic that nearly has an inflection is refused, because its strip has no width", () => {
  expect(() => patternOf({ kind: "geodesic", width: 20, curves: nearlyFlatS(0.5) })).toThrow(/no width/);
});

test.each([40, 45, 60])("circles that lean %i degrees toward each other are joined without a twist", (tilt) => {
  const circle = (z, lean) => ({ kind: "circle", diameter: 60, centre: [0, 0, z], tilt: lean });
  expect(patternOf({ kind: "between", from: circle(0, tilt), to: circle(100, -tilt) }).warp).toBeLessThan(0.2);
});
