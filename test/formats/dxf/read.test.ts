/** Tests the DXF reader. */

import { describe, expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import {
  areaOf,
  generate,
  InputError,
  lengthOf,
  parseDrawing,
  parseJob,
  select,
  toRegion,
} from "../../../src/index.js";
import {
  binaryDxf,
  block,
  box,
  controls,
  dxf,
  each,
  groupsOf,
  lineEntity,
  parse,
  section,
  textOf,
} from "../../support/dxf.js";
import { distanceTo, evaluate, piecesOf } from "../../support/oracle.js";
import { cut, grbl, messagesOf, movesIn } from "../../support/programs.js";

const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const bounds = ({ outlines }) => Object.values(boxOfOutlines(outlines));
const ends = ({ outlines }) =>
  outlines.map(({ curves }) => [curves[0].start, curves.at(-1).end].flatMap(({ x, y }) => [x, y]));
const away = (drawing, x, y) => distanceTo(drawing.outlines)({ x, y });

describe("curves", () => {
  test("an arc runs counter-clockwise, through zero if need be", async () => {
    const drawing = await dxf("0 ARC 10 0 20 0 40 10 50 350 51 10");
    expect(toRegion(drawing).open.map(lengthOf)).toEqual(near([(10 * Math.PI) / 9]));
    expect(away(drawing, 10, 0)).toBeLessThan(1e-7);
  });

  test.each([
    "0 LWPOLYLINE 90 2 10 0 20 0 42 1 10 10 20 0",
    "0 POLYLINE 66 1 10 0 20 0 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 10 20 0 0 SEQEND",
  ])("a positive bulge turns left: %s", async (entity) => {
    expect(bounds(await dxf(entity))).toEqual(near([0, -5, 10, 0]));
  });

  test("a bulge stays with its own vertex, the closing one too", async () => {
    const [loop] = toRegion(await dxf("0 LWPOLYLINE 70 1 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 42 1")).loops;
    expect(areaOf(loop)).toBeCloseTo(100 + 12.5 * Math.PI, 9);
  });

  test("the control frame of a spline-fitted polyline is not cut", async () => {
    const vertices = [
      [0, 50, 16],
      [0, 0, 8],
      [10, 5, 8],
    ]
      .map(([x, y, flag]) => `0 VERTEX 10 ${x} 20 ${y} 70 ${flag}`)
      .join(" ");
    expect(bounds(await dxf(`0 POLYLINE 70 4 ${vertices} 0 SEQEND`))).toEqual([0, 0, 10, 5]);
  });

  test("whole and partial ellipses are read", async () => {
    expect((await dxf("0 ELLIPSE 10 1 20 2 11 0 21 10 40 0.5 41 0 42 6.28319")).outlines[0].closed).toBe(true);
    const quarter = `0 ELLIPSE 10 0 20 0 11 0 21 10 40 0.5 41 0 42 ${Math.PI / 2}`;
    expect(ends(await dxf(quarter))).toEqual([near([0, 10, -5, 0])]);
    expect(ends(await dxf(`${quarter} 230 -1`))).toEqual([near([0, 10, 5, 0])]);
  });

  test("an extrusion downwards mirrors arcs and polylines, and leaves lines alone", async () => {
    expect(ends(await dxf("0 ARC 10 20 20 0 40 10 50 0 51 90 210 0 220 0 230 -1"))).toEqual([near([-30, 0, -20, 10])]);
    expect(bounds(await dxf("0 LWPOLYLINE 10 0 20 0 42 1 10 10 20 0 230 -1"))).toEqual(near([-10, -5, 0, 0]));
    expect(ends(await dxf(lineEntity(1, 2, 13, 4, "230 -1")))).toEqual([[1, 2, 13, 4]]);
  });

  test("a tilted circle is cut as seen from above, with a warning", async () => {
    const drawing = await dxf("0 CIRCLE 10 0 20 0 40 10 210 0 220 0.6 230 0.8");
    expect([bounds(drawing), messagesOf(drawing)]).toEqual([
      near([-10, -8, 10, 8]),
      [expect.stringContaining("not level")],
    ]);
  });
});

describe("splines", () => {
  test("the weights of control points are applied", async () => {
    const drawing = await dxf(
      `0 SPLINE 71 2 ${each(40, [0, 0, 0, 1, 1, 1])} ${each(41, [1, "0.70711", 1])} ${controls([10, 0], [10, 10], [0, 10])}`,
    );
    expect(Object.values(evaluate(piecesOf(drawing.outlines)[0], 0.5))).toEqual(near([7.071, 7.071], 3));
  });

  test("a repeated knot makes a corner", async () => {
    const drawing = await dxf(
      `0 SPLINE 71 2 ${each(40, [0, 0, 0, 1, 1, 3, 3, 3])} ${controls([0, 0], [5, 9], [10, 0], [15, 9], [20, 0])}`,
    );
    expect(piecesOf(drawing.outlines).map(({ points }) => points.flat())).toEqual([
      near([0, 0, 5, 9, 10, 0]),
      near([10, 0, 15, 9, 20, 0]),
    ]);
  });

  test("a periodic spline is the same with its points wrapped, with one period of knots, or with none", async () => {
    const square = [
      [0, 0],
      [12, 0],
      [12, 12],
      [0, 12],
    ];
    const forms = [
      `${each(40, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])} ${controls(...square, ...square.slice(0, 3))}`,
      `${each(40, [0, 1, 2, 3, 4])} ${controls(...square)}`,
      controls(...square),
    ];
    for (const form of forms) {
      const drawing = await dxf(`0 SPLINE 70 3 71 3 ${form}`);
      expect(bounds(drawing)).toEqual(near([0.5, 0.5, 11.5, 11.5]));
      expect(away(drawing, 2, 2)).toBeLessThan(1e-7);
      expect(toRegion(drawing).loops).toHaveLength(1);
    }
  });

  test("fit points alone give the natural spline, or one with the end directions given", async () => {
    const fit = "0 SPLINE 71 3 11 0 21 0 11 9 21 12 11 18 21 0";
    expect(piecesOf((await dxf(fit)).outlines)[0].points.flat()).toEqual(near([0, 0, 3, 6, 6, 12, 9, 12]));
    const [first, second] = piecesOf((await dxf(`${fit} 12 0 22 2 13 0 23 -1`)).outlines);
    expect([...first.points[1], ...second.points[2]]).toEqual(near([0, 5, 18, 5]));
  });

  test("closed fit points give a ring with no seam", async () => {
    const drawing = await dxf("0 SPLINE 70 1 11 10 21 0 11 0 21 10 11 -10 21 0 11 0 21 -10 11 10 21 0");
    expect(piecesOf(drawing.outlines).map(({ points }) => Math.hypot(...points[1]))).toEqual(
      near(Array(4).fill(Math.hypot(10, 5)), 9),
    );
  });
});

describe("blocks", () => {
  const blocks = block("Bar", lineEntity(0, 0, 10, 0)) + block("Pair", "0 INSERT 2 BAR 10 0 20 5 41 2", "10 1 20 1");

  test.each([
    ["turned and scaled", "2 Bar 10 50 20 0 41 2 42 2 50 90", [[50, 0, 50, 20]]],
    ["mirrored by its scale", "2 Bar 10 50 20 0 41 -1", [[50, 0, 40, 0]]],
    ["mirrored by its extrusion", "2 Bar 10 50 20 0 230 -1", [[-50, 0, -60, 0]]],
    ["nested, from a base point", "2 Pair 10 100 20 0 42 3", [[99, 12, 119, 12]]],
    [
      "arrayed: the spacing turns but does not scale",
      "2 Bar 10 0 20 0 41 2 50 90 70 2 71 2 44 30 45 7",
      [
        [0, 0, 0, 20],
        [0, 30, 0, 50],
        [-7, 0, -7, 20],
        [-7, 30, -7, 50],
      ],
    ],
  ])("%s", async (_, groups, expected) => {
    expect(ends(await dxf(`0 INSERT ${groups}`, { blocks }))).toEqual(expected.map((line) => near(line)));
  });

  test("an unevenly scaled circle is an ellipse", async () => {
    const drawing = await dxf("0 INSERT 2 O 10 0 20 0 41 -2", { blocks: block("O", "0 CIRCLE 10 0 20 0 40 5") });
    expect(away(drawing, 6, 4)).toBeLessThan(1e-7);
  });

  test("layer 0 and colour BYBLOCK come from the INSERT", async () => {
    const parts = {
      tables: "0 LAYER 2 Cut 62 1 0 LAYER 2 Mark 62 5",
      blocks: block(
        "B",
        lineEntity(0, 0, 9, 0, "8 0") +
          lineEntity(0, 1, 9, 1, "8 MARK") +
          lineEntity(0, 2, 9, 2, "62 0") +
          lineEntity(0, 3, 9, 3, "420 66051"),
      ),
    };
    const sources = (await dxf("0 INSERT 5 2F 8 Cut 62 3 2 B 10 0 20 0", parts)).outlines.map(({ source }) =>
      [...source.layers, ...source.ids, ...source.colours].join(),
    );
    expect(sources).toEqual(["Cut,2F,#ff0000", "Mark,2F,#0000ff", "Cut,2F,#00ff00", "Cut,2F,#010203"]);
  });

  test("through nested blocks, only layer 0 takes the layer of the nearest INSERT that has one", async () => {
    const blocks =
      block("A", box(9, 9) + lineEntity(0, 0, 9, 9, "8 Mark")) + block("B", "0 INSERT 2 A 0 INSERT 8 In 2 A");
    const { outlines } = await dxf("0 INSERT 8 Out 2 B 0 INSERT 2 A", { blocks });
    expect(outlines.map(({ source }) => source.layers.join())).toEqual(["Out", "Mark", "In", "Mark", "0", "Mark"]);
  });

  test.each([
    [1, [expect.stringMatching(/clip boundary is ignored.*"B" \(line \d+\)$/)]],
    [0, []],
  ])("a clip boundary is warned of if it is on: %i", async (enabled, warnings) => {
    const objects = `0 DICTIONARY 5 A1 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 3 SPATIAL 360 A3 0 SPATIAL_FILTER 5 A3 71 ${enabled}`;
    const inserts = "0 INSERT 102 {ACAD_XDICTIONARY 360 a1 102 } 2 B 0 INSERT 2 B 10 20 20 0";
    const drawing = await dxf(inserts, { blocks: block("B", box(9, 9)), objects });
    expect([drawing.outlines.length, messagesOf(drawing)]).toEqual([2, warnings]);
  });
});

test.each([
  [359.9995, 0, 0.0005],
  [0, 359.9999, 360],
  [0, 360.0001, 360],
  [360, 0, 360],
])("an ARC from %f° to %f° sweeps %f°", async (from, to, degrees) => {
  const [{ curves }] = (await dxf(`0 ARC 10 0 20 0 40 100 50 ${from} 51 ${to}`)).outlines;
  expect(lengthOf({ segments: curves })).toBeCloseTo((100 * degrees * Math.PI) / 180, 9);
});

describe("units", () => {
  const inches = { header: "9 $INSUNITS 70 1" };

  test("the header's unit is followed", async () => {
    expect(bounds(await dxf(box(2, 1), inches))).toEqual(near([0, 0, 50.8, 25.4]));
  });

  test("an implausible size is warned of, with the flag that corrects it", async () => {
    const drawing = await dxf(box(600, 100), inches);
    expect(messagesOf(drawing)).toEqual([
      "the drawing measures 15240 x 2540 mm, which is implausibly large; --units mm would make it 600 x 100 mm",
    ]);
    const machine = { ...grbl, travel: { x: 800, y: 800, z: 100 } };
    expect(messagesOf(generate(parseJob({}), drawing, machine))).toContainEqual(
      expect.stringMatching(/15240.*travels only 800 x 800/),
    );
    const mended = await dxf(box(600, 100), inches, { units: "mm", dpi: 72 });
    expect([bounds(mended), mended.warnings]).toEqual([[0, 0, 600, 100], []]);
    expect(messagesOf(await dxf(box(2, 1)))).toEqual([
      expect.stringContaining("--units in would make it 50.8 x 25.4 mm"),
    ]);
  });

  test("a file of entities alone is read in mm, and says so", async () => {
    const drawing = await parse(textOf(`${section("ENTITIES", box(20, 20))}0 EOF`.split(/ +/)));
    expect([toRegion(drawing).loops.map(areaOf), messagesOf(drawing)]).toEqual([
      [400],
      [expect.stringContaining("mm were assumed")],
    ]);
  });
});

test.each([
  [lineEntity(0, 0, 99, 9, "8 Off"), /layers that are off or frozen are not cut: "Off"/],
  [lineEntity(0, 0, 99, 9, "8 Frozen"), /off or frozen.*"Frozen"/],
  [lineEntity(0, 0, 99, 9, "60 1"), /hidden entities/],
  [lineEntity(0, 0, 99, 9, "67 1"), /paper space/],
  ["0 TEXT 1 Label", /text is not cut without --include text: TEXT "Label" \(line \d+\)/],
  ["0 DIMENSION", /annotations are not cut: DIMENSION/],
  ["0 HATCH", /not cut without --include hatches: HATCH/],
  ["0 POINT 10 1 20 1", /not drilled without --include points: POINT/],
  ["0 CIRCLE 8 DefPoints 10 4 20 4 40 1", /Defpoints is for dimensions and guides, and is not cut: CIRCLE/],
  ["0 POLYLINE 70 64 0 VERTEX 10 0 20 0 0 SEQEND", /POLYLINE entities are not cut/],
  ["0 CIRCLE 10 0 20 0 40 0", /zero size/],
  ["0 INSERT 2 Lost", /block that is not in the file.*"Lost"/],
])("%s is skipped and reported", async (entity, message) => {
  const drawing = await dxf(box(9, 9) + entity, { tables: "0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1" });
  expect([drawing.outlines.length, messagesOf(drawing)]).toEqual([1, [expect.stringMatching(message)]]);
});

test.each([
  [lineEntity(0, 0, 99, 9, "6 CENTER"), /may be dashed/],
  [lineEntity(0, 0, 99, 9, "8 Guide"), /not plotted/],
  ["0 LWPOLYLINE 43 5 10 0 20 0 10 9 20 0", /with a width/],
])("%s is cut, with a warning", async (entity, message) => {
  const drawing = await dxf(entity, { tables: "0 LAYER 2 Guide 290 0" });
  expect([drawing.outlines.length, messagesOf(drawing)]).toEqual([1, [expect.stringMatching(message)]]);
});

test("a ring of 16 shuffled arcs is two loops and two plunges, the inner first", async () => {
  const arcs = Array.from({ length: 16 }, (_, i) => (i * 7) % 16).map(
    (k) => `0 ARC 10 0 20 0 40 ${k < 8 ? 30 : 15} 50 ${45 * (k % 8)} 51 ${45 * ((k + 1) % 8)} `,
  );
  const plunges = movesIn(cut(await dxf(arcs.join("")), { entry: "plunge" }).gcode).filter(
    ({ from, Z }) => from.Z > 0 && Z < 0,
  );
  expect(plunges.map(({ X, Y }) => Math.hypot(X, Y))).toEqual(near([12, 33], 2));
});

describe("files", () => {
  const groups = groupsOf("0 CIRCLE 8 Cut 10 1.25 20 2 40 10 1001 APP 1071 7");

  const binary = (codeBytes) => binaryDxf(groups, codeBytes);

  test.each([
    ["binary, R12", binary(1)],
    ["binary, R13 on", binary(2)],
    ["CRLF, padded codes and Ctrl-Z", Buffer.from(`${groups.map((group) => `  ${group}`).join("\r\n")}\r\n\x1a`)],
    ["UTF-16", Buffer.from(`\ufeff${textOf(groups)}`, "utf16le")],
    ["a comment and decimal commas", Buffer.from(`999\nby hand\n${textOf(groups).replace("1.25", "1,25")}`)],
  ])("%s gives the same drawing", async (_, bytes) => {
    expect(await parseDrawing(bytes, "PART.DXF")).toEqual(await parse(textOf(groups)));
  });

  test.each([
    ["ANSI_1252", "T\xe4\x80", "Tä€", 0],
    ["ansi_1251", "\xd0\xe5\xe7", "Рез", 0],
    ["ANSI_1252", "T\xc3\xa4", "Tä", 0],
    ["ANSI_1252", "T\\U+00E4", "Tä", 0],
    ["KLINGON", "T\xe4", "Tä", 1],
  ])("under %s, the layer %j is %s", async (page, name, expected, warnings) => {
    const drawing = await dxf(lineEntity(0, 0, 9, 9, `8 ${name}`), {
      header: `9 $DWGCODEPAGE 3 ${page} 9 $INSUNITS 70 4`,
    });
    expect([drawing.outlines[0].source.layers, drawing.warnings.length]).toEqual([[expected], warnings]);
  });

  test.each([
    [textOf(groups.slice(0, 22)), /line 22: the file is cut short, inside its ENTITIES section/],
    [textOf(groups.slice(0, 10)), /line 10: the file ends with no ENTITIES/],
    [binary(2).subarray(0, 110).toString("latin1"), /byte \d+: the file is cut short/],
    ["<svg/>\n", /line 1: this is not a DXF file/],
    ["AC1032\0\0\0", /this is a DWG file/],
    [textOf(groupsOf("0 CIRCLE 10 0 20 x 40 1")), /line 16: CIRCLE: group 20 is "x", not a number/],
    [textOf(groupsOf("0 CIRCLE 10 0 20 0")), /line 16: CIRCLE: group 40 is missing/],
    [textOf(groupsOf("0 CIRCLE 10 0 20 0 oops 40 1")), /line 21: expected a group code, not "oops"/],
    [textOf(groupsOf(`0 SPLINE 71 1 40 0 40 1 40 1 ${controls([0, 0], [1, 1])}`)), /SPLINE: it has 3 knots/],
    [textOf(groupsOf("0 INSERT 2 A", { blocks: block("A", "0 INSERT 2 A") })), /the block "A" contains itself/],
    [
      textOf(groupsOf("0 INSERT 2 A 70 32000 71 32000 44 1 45 1", { blocks: block("A", "") })),
      /limit of 500,000 elements/,
    ],
  ])("a broken file is refused with its cause and place: %#", async (content, message) => {
    const reading = parse(content);
    await expect(reading).rejects.toThrow(InputError);
    await expect(reading).rejects.toThrow(message);
  });
});

describe("damaged entities", () => {
  const spline = (knots, count = 4) =>
    `0 SPLINE 71 3 ${each(40, knots)} ${controls(
      ...[
        [0, 0],
        [3, 6],
        [6, 6],
        [9, 0],
      ].slice(0, count),
    )}`;

  test.each([
    [spline([0, 0, 0, 1, 1, 1], 2), /SPLINE \(line \d+: 2 control points are too few/],
    [spline([1, 1, 1, 1, 1, 1, 1, 1]), /no length/],
    [spline([0, 0, 0, 0, 2, 1, 1, 1]), /out of order/],
    ["0 CIRCLE 10 0 20 nan 40 1", /CIRCLE \(line \d+: group 20 is "nan"/],
    ["0 ARC 10 0 20 0 40 1 50 0 51 9 230 0", /extrusion direction is zero/],
    ["0 LWPOLYLINE 10 0 20 0 10 5", /2 x coordinates and 1 y/],
    [lineEntity(0, 0, "1e20", 0), /km from the origin/],
    ["0 INSERT 2 B 44 wide", /INSERT \(line \d+: group 44/],
    ["0 INSERT 2 Bad", /CIRCLE \(line \d+: group 40 is missing/],
  ])("one among good ones is skipped, and named with its fault: %s", async (entity, message) => {
    const drawing = await dxf(`${entity} ${box(9, 9)}`, {
      blocks: block("B", "") + block("Bad", "0 CIRCLE 10 0 20 0"),
    });
    expect([drawing.outlines.length, drawing.warnings]).toEqual([
      1,
      [expect.objectContaining({ code: "damaged-entity", message: expect.stringMatching(message) })],
    ]);
  });

  test.each([
    [[0, 0, 0, 0, "1.0000000000000002", 1, 1, 1]],
    [[0, "-0.00000005", 0, 0, 1, 1, "0.99999995", 1]],
    [[0, 0, 0, "1e-17", 1, 1, 1, "1.0000000000000002"]],
  ])("knots that differ only by rounding are equal: %s", async (knots) => {
    const drawing = await dxf(spline(knots));
    expect([piecesOf(drawing.outlines).map(({ points }) => points.flat()), drawing.warnings]).toEqual([
      [near([0, 0, 3, 6, 6, 6, 9, 0])],
      [],
    ]);
  });
});

describe("selecting by layer", () => {
  test.each([
    ["0 POINT 8 L 10 1 20 1", "points"],
    ["0 SOLID 8 L", "hatches"],
    ["0 MTEXT 8 L 1 Label", "text"],
  ])("a layer that holds only %s says so, and names the flag", async (entity, kind) => {
    const drawing = await dxf(box(9, 9) + entity);
    expect(() => select(drawing, { layer: ["l"] })).toThrow(`holds only ${kind}, which --include ${kind} brings in`);
  });

  test("an INSERT's layer finds its block, unless something is drawn on that layer", async () => {
    const blocks = block("A", lineEntity(0, 0, 9, 9, "8 geom")) + block("B", "0 INSERT 8 inner 2 A");
    const inserts = "0 INSERT 8 parts 2 B 0 INSERT 8 other 2 A 10 20 20 0 ";
    expect(ends(select(await dxf(inserts, { blocks }), { layer: ["parts"] }))).toEqual([[0, 0, 9, 9]]);
    const mixed = await dxf(inserts + lineEntity(1, 2, 3, 4, "8 parts"), { blocks });
    expect(ends(select(mixed, { layer: ["parts"] }))).toEqual([[1, 2, 3, 4]]);
  });
});

test.each([
  [1, 1, 100, /says inches.*read as 2540 x 1270 mm; --units mm would make it 100 x 50 mm/],
  [4, 0, 8, /says mm.*--units in would make it 203.2 x 101.6 mm/],
  [1, 1, 6, undefined],
  [1, 0, 100, undefined],
  [4, 0, 100, undefined],
  [4, 1, 8, undefined],
])(
  "$INSUNITS %i with $MEASUREMENT %i, %i units long, is a risk only if the size is in doubt",
  async (unit, system, size, message) => {
    const parts = { header: `9 $INSUNITS 70 ${unit} 9 $MEASUREMENT 70 ${system}` };
    const expected = message && { code: "units-disagree", severity: "risk", message: expect.stringMatching(message) };
    expect((await dxf(box(size, size / 2), parts)).warnings).toMatchObject(expected ? [expected] : []);
    expect((await dxf(box(size, size / 2), parts, { units: unit === 1 ? "in" : "mm" })).warnings).toEqual([]);
  },
);
