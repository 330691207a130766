import { expect, test } from "vitest";
import { boxOfOutlines } from "../../src/drawing/drawing.js";
import { areaOf, InputError, parseJob, readArtwork, readFont, toRegion } from "../../src/index.js";
import { inProject } from "../support/command.js";
import { cut } from "../support/programs.js";

const written = (entry) => readArtwork(parseJob({ lettering: [entry] }));
const boxOfText = async (entry) => boxOfOutlines((await written(entry)).outlines);

test.each(["sans", "stroke", inProject("fonts/DejaVuSans.ttf")])(
  "in %s, capitals stand on the baseline at the height asked",
  async (font) => {
    expect(await boxOfText({ text: "H", font, height: "1in", at: [0, 7] })).toMatchObject({
      minY: expect.closeTo(7, 9),
      maxY: expect.closeTo(32.4, 9),
    });
  },
);

test("pairs are kerned", async () => {
  const font = await readFont("sans");
  expect(font.set("AV").advance).toBeLessThan(font.set("A").advance + font.set("V").advance - 50);
});

test("letters keep their counters", async () => {
  expect(
    toRegion(await written({ text: "Bé" }))
      .loops.map((loop) => Math.sign(areaOf(loop)))
      .sort(),
  ).toEqual([-1, -1, -1, 1, 1, 1]);
});

test("lines are spaced and aligned", async () => {
  const { minX, maxX, minY } = await boxOfText({
    text: "H\nHHH",
    height: 10,
    align: "center",
    lineSpacing: 2,
    at: [50, 0],
  });
  expect([(minX + maxX) / 2, minY]).toEqual([expect.closeTo(50, 1), expect.closeTo(-20, 9)]);
});

test.each(["sans", "stroke"])("a glyph that %s lacks is an error that names it", async (font) => {
  await expect(written({ text: "A字", font })).rejects.toThrow(/no glyph for "字" \(U\+5B57\)/);
});

test("a file that is no font is an error", async () => {
  await expect(readFont(inProject("package.json"))).rejects.toThrow(InputError);
  await expect(readFont("Comic")).rejects.toThrow(/there is no font "Comic"/);
});

const ASCII = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 33 + i));

test("every ASCII glyph is cut within the tolerance, and strokes need no repair", async () => {
  expect(cut(await written({ text: ASCII }), { tool: 1 }).operations[0].deviation).toBeLessThan(0.01);
  expect(cut(await written({ text: ASCII, font: "stroke", height: 4 }), { op: "on" }).warnings).toEqual([]);
});

test("text that runs both ways is refused rather than set backwards", async () => {
  await expect(written({ text: "שלום 123" })).rejects.toThrow(/runs both ways/);
  expect((await written({ text: "שלום\n123" })).outlines.length).toBeGreaterThan(6);
});
