/** Tests that line types are cut as dashes. */

import { expect, test } from "vitest";
import { lengthOf, toRegion } from "../../../src/index.js";
import { block, box, dxf, each, lineEntity } from "../../support/dxf.js";
import { burn, risksOf } from "../../support/jobs.js";
import { cut, movesIn } from "../../support/programs.js";

const lineType = (name, lengths) => `0 LTYPE 2 ${name} 73 ${lengths.length} ${each(49, lengths)} `;
const tables = `${lineType("Dashed", [6, -4])}${lineType("Fine", [1, -0.002])}${lineType("DashDot", [6, -2, 0, -2])}${lineType("Plain", [])}0 LAYER 2 Fold 6 Dashed`;
const read = (entities, parts = {}, include = ["dashes"]) => dxf(entities, { tables, ...parts }, { include });
const spansOf = ({ outlines }) => outlines.map(({ curves }) => [curves[0].start.x, curves.at(-1).end.x]);
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 6)));
const lengthsOf = (drawing) => toRegion(drawing).open.map(lengthOf);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test("a line starts and ends with equal dashes, of at least half the first", async () => {
  expect(spansOf(await read(lineEntity(0, 0, 20, 0, "6 DASHED")))).toEqual(
    near([
      [0, 3],
      [7, 13],
      [17, 20],
    ]),
  );
  expect(spansOf(await read(lineEntity(0, 0, 28, 0, "8 Fold")))).toEqual(
    near([
      [0, 7],
      [11, 17],
      [21, 28],
    ]),
  );
});

test("the drawing's scale, the entity's, the block's and the unit all scale the pattern", async () => {
  const parts = {
    header: "9 $INSUNITS 70 5 9 $LTSCALE 40 0.5",
    blocks: block("B", lineEntity(0, 0, 2, 0, "6 Dashed 48 0.2")),
  };
  expect(spansOf(await read("0 INSERT 2 B 41 3 42 7", parts))).toEqual(
    near([
      [0, 9],
      [21, 39],
      [51, 60],
    ]),
  );
});

test("a circle holds a whole number of patterns", async () => {
  const lengths = lengthsOf(await read("0 CIRCLE 6 Dashed 10 0 20 0 40 10"));
  expect(lengths).toEqual(Array(6).fill(expect.closeTo(2 * Math.PI, 6)));
});

test("the pattern starts afresh on each side of a polyline, unless it is generated continuously", async () => {
  const dashed = box(14, 14).replace("70 1", "6 Dashed 70 1");
  expect(lengthsOf(await read(dashed))).toEqual(Array(4).fill(expect.closeTo(10, 6)));
  expect(lengthsOf(await read(dashed.replace("70 1", "70 129")))).toEqual(Array(6).fill(expect.closeTo(5.6, 6)));
});

test("dashes are not joined up again, however small their gaps", async () => {
  const { open, warnings } = toRegion(await read(lineEntity(0, 0, 10.02, 0, "6 Fine")));
  expect([open.length, warnings]).toEqual([11, []]);
});

test("a perforation that is drawn twice is cut once", async () => {
  expect(lengthsOf(await read(lineEntity(0, 0, 20, 0, "6 Dashed") + lineEntity(20, 0, 0, 0, "6 Dashed")))).toHaveLength(
    3,
  );
});

test("a tool that is wider than the gaps is a risk", async () => {
  const drawing = await read(lineEntity(0, 0, 40, 0, "6 Dashed"));
  const risksWith = (tool) => risksOf(cut(drawing, { op: "on", tool }));
  expect([risksWith(3), risksWith(5)]).toEqual([[], ["dashes-run-together"]]);
});

test("a laser burns the dashes and none of the gaps", async () => {
  const { gcode } = burn(await read(lineEntity(0, 0, 10.02, 0, "6 Fine")));
  const burnt = movesIn(gcode)
    .filter(({ G }) => G === 1)
    .map(({ from, X }) => Math.abs(X - from.X));
  expect(burnt.reduce((a, b) => a + b)).toBeCloseTo(10, 2);
});

test("a line type by block is that of the INSERT", async () => {
  const blocks = block("A", lineEntity(0, 0, 20, 0, "6 ByBlock")) + block("B", "0 INSERT 2 A 6 BYBLOCK");
  expect((await read("0 INSERT 2 B 8 Fold", { blocks })).outlines).toHaveLength(3);
  expect((await read("0 INSERT 2 B 6 Dashed", { blocks }, [])).warnings).toMatchObject([
    { code: "dashed-line", message: expect.stringContaining("--include dashes") },
  ]);
  expect(codesOf(await read("0 INSERT 2 B", { blocks }, []))).toEqual([]);
});

test.each([
  [lineEntity(0, 0, 9, 0, "6 Dashed"), 1, ["dashes-too-long"]],
  [lineEntity(0, 0, 20, 0, "6 Lost"), 1, ["line-type-missing"]],
  [lineEntity(0, 0, 20, 0, "6 DashDot"), 3, ["line-type-marks"]],
  [lineEntity(0, 0, 20, 0, "6 Plain"), 1, []],
])("what is not cut as its line type suggests is reported: %s", async (entity, count, codes) => {
  const drawing = await read(entity);
  expect([drawing.outlines.length, codesOf(drawing)]).toEqual([count, codes]);
});

test("a pattern that would make too many dashes is refused", async () => {
  await expect(read(lineEntity(0, 0, 900, 0, "6 Dashed 48 1e-9"))).rejects.toThrow(/LINE: .*limit/);
});
