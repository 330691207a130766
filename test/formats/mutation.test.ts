/** Tests that every reader gives a result or a clear error for a randomly damaged file. */

import { describe, expect, test } from "vitest";
import { explainError, parseReply } from "../../src/controller/connection/replies.js";
import { InputError, parseDrawing, toRegion } from "../../src/index.js";
import { cut, messagesOf } from "../support/programs.js";
import { READERS, readMutant } from "../support/readers.js";
import {
  GCODE,
  HEIGHT_MAP,
  JOBS,
  MACHINE,
  STL_TEXT,
  STROKE_FONT,
  SVG_ARTWORK,
  SVG_STYLES,
} from "../support/samples.js";
import { drawingOf, random, rectangle, seeds, svg } from "../support/shapes.js";

test.each(Object.keys(READERS))("%s: the undamaged samples are read", async (name) => {
  const { samples, use } = READERS[name];
  for (const sample of samples) expect(await use(Buffer.from(sample), random(1))).toMatch(/\d/);
});

test.each(Object.keys(READERS))("%s: a damaged file gives a result or a clear refusal", async (name) => {
  const outcomes = [];
  for (const seed of seeds(25))
    outcomes.push(await readMutant(READERS[name], seed).catch((error) => `seed ${seed}: ${error.stack}`));
  expect(outcomes.filter((outcome) => outcome !== "result" && outcome !== "refusal")).toEqual([]);
  expect(outcomes).toContain("result");
});

describe("inputs found by mutation", () => {
  const read = (name, sample, from, to) => READERS[name].use(Buffer.from(sample.replace(from, to)), random(1));

  test.each([
    ["SVG styles", SVG_STYLES, "15deg", "15constructor", /cannot read the transform/],
    ["SVG artwork, as painted", SVG_ARTWORK, "M5 90Q", "M5 -1e300Q", /10 km from the origin/],
    ["SVG artwork, as painted", SVG_ARTWORK, 'stroke-width="3"', 'stroke-width="1e21"', /width in a stroke/],
    ["SVG artwork, as painted", SVG_ARTWORK, 'markerHeight="3"', 'markerHeight="1e40"', /10 km from the origin/],
    ["stroke fonts", STROKE_FONT, 'k="40"', 'k="wide"', /line 6: the width "wide" is not a number/],
    ["stroke fonts", STROKE_FONT, /M100 0V[^"]*/, "M0 0H9", /its H has no height/],
    ["stroke fonts", STROKE_FONT, 'x="700"', 'x="1e40"', /10 km from the origin/],
    ["stroke fonts", STROKE_FONT, "M100 350H600", `M100 350H-1e40${"M99 350h1".repeat(9)}`, /10 km from the origin/],
    ["jobs", JOBS[1], '"floorTool": 6', '"floorTool": 1e6', /floor tool's diameter: must be at most/],
    ["jobs", JOBS[0], '"tabWidth": 3', '"tabWidth": 1e-9', /tabWidth: must be at least/],
    ["machine profiles", MACHINE, '"z": 400', '"z": 5e-324', /acceleration.z: must be at least/],
    ["machine profiles", MACHINE, "M8", "M15", /"M15", in the start or end code of shapeoko-3: .*error 20/],
    ["machine profiles", MACHINE, "G53 G0", "G0", /start or end code .* a rapid move in the stock/],
    ["G-code, levelled", GCODE, "X30.5", `X${"9".repeat(40)}`, /line 10: over the limit of 99,999,999/],
    ["height maps", HEIGHT_MAP, "0.25", "1e999", /heights\[0\]\[2\]: is too large a number/],
  ])("%s: %#", async (name, sample, from, to, message) => {
    const reading = (async () => read(name, sample, from, to))();
    await expect(reading).rejects.toThrow(InputError);
    await expect(reading).rejects.toThrow(message);
  });

  test("an origin named after an inherited property is ignored, with a warning", async () => {
    const { warnings } = await parseDrawing(Buffer.from(SVG_STYLES.replace("left 50%", "__proto__ 50%")), "a.svg");
    expect(warnings.map(({ code }) => code)).toContain("invalid-length");
  });

  test("a lead of almost zero size is left out, with a warning", () => {
    expect(messagesOf(cut(drawingOf(rectangle(0, 0, 9, 9)), { lead: 1e-300 }))).toEqual([
      expect.stringMatching(/no room for a lead/),
    ]);
  });

  test("thousands of curves that end at one place are refused, and do not overflow the stack", async () => {
    const drawing = await svg(`<path d="M50 10C60 0 70 20 80 10s10 20 0 20Q70 40 60 30t-10${"-0".repeat(3e4)}-5z"/>`);
    expect(() => toRegion(drawing)).toThrow(/places where outlines cross or touch/);
  });

  test("a face whose tilt underflows is treated as vertical", async () => {
    const finished = async (y) =>
      cut(await parseDrawing(Buffer.from(STL_TEXT.replace("9 7 4", `9 ${y} 4`)), "a.stl"), { op: "finish", depth: 4 })
        .gcode;
    expect(await finished(1e-300)).toBe(await finished(0));
  });

  test("a controller's reply may hold any number or word", () => {
    expect(parseReply("<Run|MPos:1,2,3|FS:1e999,0>").report.feed).toBeUndefined();
    expect(explainError("constructor")).toBe("error:constructor");
  });
});
