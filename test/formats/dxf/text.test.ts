/** Tests the setting of DXF text, in a font whose every letter is a rectangle. */

import { describe, expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { fontFinder } from "../../../src/node/font-finder.js";
import { block, box, dxf } from "../../support/dxf.js";
import { rectangle } from "../../support/shapes.js";

/** Each letter is one unit square, except that p hangs down by 0.3. */
const squares = (heard) => ({
  name: "Squares",
  isStroke: false,
  capHeight: 1,
  has: () => true,
  set(text) {
    heard.push(text);
    const shapeOf = (letter) => (letter === "p" ? rectangle(0, -0.3, 1, 1) : rectangle(0, 0, 1, 1));
    const glyphs = [...text].map((letter, x) => ({
      contours: letter === " " ? [] : [shapeOf(letter)],
      at: { x, y: 0 },
    }));
    return { glyphs, advance: glyphs.length };
  },
});

async function read(entities, parts = {}) {
  const heard = [];
  const loadFonts = async () => () => ({ font: squares(heard), isSubstitute: false });
  const drawing = await dxf(
    entities,
    { tables: "0 STYLE 2 Standard 3 squares.ttf", ...parts },
    { include: ["text"], loadFonts },
  );
  return { ...drawing, heard };
}
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const boundsOf = (outlines) => Object.values(boxOfOutlines(outlines));
const cornersOf = ({ outlines }) => outlines.map((outline) => boundsOf([outline]).slice(0, 2));

describe("TEXT", () => {
  test.each([
    ["", [5, 7, 25, 17]],
    ["72 1", [40, 50, 60, 60]],
    ["72 2 73 3", [30, 40, 50, 50]],
    ["73 2", [50, 45, 70, 55]],
    ["73 1", [50, 53, 70, 63]],
    ["72 4", [40, 45, 60, 55]],
    ["41 0.5", [5, 7, 15, 17]],
    ["51 45 41 2", [5, 7, 55, 17]],
    ["50 90", [-5, 7, 5, 27]],
    ["71 2", [-15, 7, 5, 17]],
    ["71 4 50 90", [5, 7, 15, 27]],
    ["230 -1", [-25, 7, -5, 17]],
  ])("is placed by the groups %s", async (groups, bounds) => {
    const { outlines, warnings } = await read(`0 TEXT 1 AB 40 10 10 5 20 7 11 50 21 50 ${groups}`);
    expect([boundsOf(outlines), warnings]).toEqual([near(bounds), []]);
  });

  test("fitted text keeps its height, and aligned text its proportions", async () => {
    const between = async (kind) =>
      boundsOf((await read(`0 TEXT 1 AB 40 10 10 0 20 0 11 0 21 60 72 ${kind}`)).outlines);
    expect([await between(5), await between(3)]).toEqual([near([-10, 0, 0, 60]), near([-30, 0, 0, 60])]);
  });

  test("special characters are decoded, and spaces are kept", async () => {
    const { heard } = await read("0 TEXT 40 10 1 ·%%c9%%D%%p%%%%%065\\U+00e9\\M+182A0^·");
    expect(heard).toContain(" Ø9°±%Aéあ^");
  });

  test("an underline runs between its switches", async () => {
    const { outlines } = await read("0 TEXT 40 10 1 A%%uBC%%UD");
    expect(boundsOf(outlines.filter((outline) => boundsOf([outline])[1] < 0))).toEqual(near([10, -2.35, 30, -1.65]));
  });

  test("each letter is a fill of its own, and is not repaired", async () => {
    const [a, b] = (await read("0 TEXT 8 L 62 1 40 10 1 AB")).outlines.map(({ source }) => source);
    expect(a).toMatchObject({ layers: ["L"], fillColour: "#ff0000", isWhole: true, isText: true });
    expect(a.fill).not.toBe(b.fill);
  });

  test("visible attributes and constant definitions are set, and no others", async () => {
    const blocks = block("B", "0 ATTDEF 1 A 40 10 70 0 0 ATTDEF 1 C 40 10 70 2");
    const attributes = "0 ATTRIB 1 V 40 10 10 0 20 0 11 70 21 70 73 0 74 3 0 ATTRIB 1 H 40 10 70 1 0 SEQEND";
    const drawing = await read(`0 INSERT 8 Tags 2 B 10 30 20 0 ${attributes}`, { blocks });
    expect(cornersOf(drawing)).toEqual([
      [30, 0],
      [70, 60],
    ]);
    expect(drawing.outlines.map(({ source }) => source.layers[0])).toEqual(["Tags", "Tags"]);
  });
});

describe("MTEXT", () => {
  const mtext = (content, groups = "") => read(`0 MTEXT 10 0 20 0 40 6 ${groups} 1 ${content}`);

  test.each([
    [1, [0, -16, 12, 0]],
    [5, [-6, -8, 6, 8]],
    [9, [-12, 0, 0, 16]],
  ])("hangs from attachment point %i, whatever the width of its box", async (point, bounds) => {
    for (const width of [0, 100])
      expect(boundsOf((await mtext("AB\\PC", `71 ${point} 41 ${width}`)).outlines)).toEqual(near(bounds));
  });

  test.each([
    [
      "wraps at spaces",
      "A·B·C",
      "41 18",
      [
        [0, -6],
        [12, -6],
        [0, -16],
      ],
    ],
    [
      "does not wrap at a fixed space",
      "A\\~B",
      "41 6",
      [
        [0, -6],
        [12, -6],
      ],
    ],
    [
      "joins its chunks",
      "B",
      "3 A·",
      [
        [0, -6],
        [12, -6],
      ],
    ],
    [
      "keeps empty lines, and its spacing",
      "A\\P\\PB",
      "44 1.5",
      [
        [0, -6],
        [0, -36],
      ],
    ],
    [
      "makes room for taller letters",
      "A\\P\\H2x;B",
      "",
      [
        [0, -6],
        [0, -22],
      ],
    ],
    [
      "keeps an exact spacing",
      "A\\P\\H12;B",
      "73 2",
      [
        [0, -6],
        [0, -16],
      ],
    ],
    [
      "restores the format after braces",
      "{\\W2;A}B\\T2;CD",
      "",
      [
        [0, -6],
        [12, -6],
        [18, -6],
        [30, -6],
      ],
    ],
    [
      "aligns paragraphs",
      "\\pxqr;A\\P\\pqc;B",
      "41 30",
      [
        [24, -6],
        [12, -16],
      ],
    ],
    [
      "justifies all but the last line",
      "\\pqj;A·B·CD",
      "41 28",
      [
        [0, -6],
        [22, -6],
        [0, -16],
        [6, -16],
      ],
    ],
    [
      "hangs an indent",
      "\\pxi-2,l2;A^IB·C",
      "41 20",
      [
        [0, -6],
        [12, -6],
        [12, -16],
      ],
    ],
    [
      "has tab stops",
      "\\pt3;A^IB^IC",
      "",
      [
        [0, -6],
        [18, -6],
        [48, -6],
      ],
    ],
    [
      "stacks a tolerance",
      "\\SA^·B;",
      "",
      [
        [0, -6],
        [0, -14.4],
      ],
    ],
    [
      "centres a fraction on its bar",
      "\\S1/22;",
      "",
      [
        [3, -6],
        [0, -7.41],
        [0, -14.4],
        [6, -14.4],
      ],
    ],
    [
      "raises a superscript",
      "A\\H3;\\S2^;",
      "",
      [
        [0, -6],
        [6, -3.6],
      ],
    ],
    ["follows its direction before its angle", "A", "11 0 21 2 50 45", [[0, 0]]],
    ["turns by its angle", "A", "50 180", [[-6, 0]]],
  ])("%s", async (_, content, groups, corners) => {
    const drawing = await mtext(content, groups);
    expect([cornersOf(drawing), drawing.warnings]).toEqual([corners.map(near), []]);
  });

  test("escapes are letters, and colours can be selected", async () => {
    const { heard, outlines } = await mtext("\\\\P\\{\\}{\\C1;R}\\c16711680;B");
    expect(heard).toContain("\\P{}");
    expect(outlines.slice(-3).map(({ source }) => source.fillColour)).toEqual(["#000000", "#ff0000", "#0000ff"]);
  });

  test.each([
    ["A\\NB", "", "columns"],
    ["A", "72 3", "vertical direction"],
    ["A", "90 16", "frame"],
    ["\\pxsa2;A", "", "paragraph spacing"],
    ["\\ptr4;A", "", "tab stops"],
  ])("what is not followed is said: %s %s", async (content, groups, feature) => {
    const { warnings } = await mtext(content, groups);
    expect(warnings).toMatchObject([{ code: "text-style-ignored", message: expect.stringContaining(feature) }]);
  });
});

describe("fonts", () => {
  const inFont = (font, text = "H") =>
    dxf(
      `0 TEXT 7 s 40 10 1 ${text}`,
      { tables: `0 STYLE 2 S ${font}` },
      { include: ["text"], loadFonts: async () => fontFinder([]) },
    );

  test.each([
    ["3 DejaVuSans.ttf", true, []],
    ["3 other.ttf 1001 ACAD 1000 DejaVu·Sans", true, []],
    ["3 lost.ttf", true, [/DejaVu Sans.* stands in for the font "lost.ttf"/]],
    ["3 romans.shx", false, [/stroke font stands in for the font "romans.shx"/]],
    ["3 txt", false, [/stroke font/]],
  ])("the style %s gives capitals of the text's height", async (font, isFilled, messages) => {
    const { outlines, warnings } = await inFont(font);
    const [, bottom, , top] = boundsOf(outlines);
    expect([bottom, top, !!outlines[0].source.fill]).toEqual([...near([0, 10]), isFilled]);
    expect(warnings).toMatchObject(
      messages.map((each) => ({ code: "font-substituted", message: expect.stringMatching(each) })),
    );
  });

  test("the stroke font's plus-minus sign stays clear of the digit after it", async () => {
    const { outlines } = await inFont("3 txt", "%%p0");
    expect(boundsOf(outlines.slice(0, -1))[2]).toBeLessThan(boundsOf(outlines.slice(-1))[0]);
  });

  test("a letter that no font has is refused by name", async () => {
    await expect(inFont("3 txt", "A\\U+4E2D")).rejects.toThrow(/line \d+: TEXT: no installed font has "中"/);
  });

  test("without fonts, text is left out and reported", async () => {
    const { outlines, warnings } = await dxf(`${box(9, 9)}0 TEXT 40 3 1 A`, {}, { include: ["text"] });
    expect([outlines.length, warnings]).toMatchObject([1, [{ code: "annotation-skipped" }]]);
  });
});
