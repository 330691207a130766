import { expect, test } from "vitest";
import { codesOf, cutParts, risksOf } from "../../support/jobs.js";
import { block, columns, modelOf } from "../../support/models.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";
import { metered, SOLIDS } from "../../support/surface-paths.js";

/** A pocket 5.37 mm deep, with a boss 2.21 mm down in it, and a ledge 1.5 mm wide along one wall. */
const TRAY = columns([0, 3, 4.5, 18, 24, 37, 40], [0, 3, 12, 18, 27, 30], (x, y) =>
  x < 3 || x > 37 || y < 3 || y > 27 ? 0 : x < 4.5 ? 3.03 : x === 21 && y === 15 ? 2.21 : 5.37,
);
const ROUGH = { op: "rough", tool: "small", stepDown: 2 };

test.each(["small", "bull"])(
  "the %s tool finishes each level face at its height, and keeps off the walls",
  async (tool) => {
    const program = await metered(TRAY, [
      { ...ROUGH, tool },
      { op: "flats", tool },
    ]);
    const [after, before] = [program, await metered(TRAY, { ...ROUGH, tool })].map((each) => stockAfter(each));
    const isOffBoss = (x, y) => fromRectangle(x, y, [18, 12, 24, 18]) > 1.7;
    expect(heightsOver(after, [7.2, 5.7, 34.3, 24.3], isOffBoss)).toEqual([-5.37]);
    expect(heightsOver(after, [18.1, 12.1, 23.9, 17.9])).toEqual([-2.21]);
    if (tool === "small") expect(heightsOver(after, [3.7, 6, 4.4, 24])).toEqual([-3.03]);
    for (let x = 36.7; x < 37.5; x += 0.05) expect(after(x, 15)).toBe(before(x, 15));
    expect(risksOf(program)).toEqual([]);
  },
);

test("flats leaves the stock and the wall clearance that it is given", async () => {
  const after = stockAfter(
    await metered(TRAY, [ROUGH, { op: "flats", tool: "small", stockToLeave: 0.1, wallClearance: 2 }]),
  );
  expect([34.7, 35.2].map((x) => after(x, 15))).toEqual([-5.27, -5.07]);
});

test("a rest finish leaves out the flats that are done", async () => {
  const finish = { op: "finish", tool: "ball", stepover: 0.6, rest: true };
  const [withFlats, without] = await Promise.all(
    [[{ op: "flats", tool: "small" }], []].map((flats) => metered(TRAY, [ROUGH, ...flats, finish])),
  );
  expect(withFlats.operations[2].minutes).toBeLessThan(without.operations[1].minutes);
  expect(risksOf(withFlats)).toEqual([]);
});

test("stock that is deeper than the tool is wide is a risk, under its middle or in a corner", async () => {
  expect(risksOf(await metered(TRAY, { op: "flats", tool: "small" }))).toEqual(["deep-cut"]);
  const pit = columns([0, 3, 33, 36], [0, 3, 33, 36], (x, y) => (x === 18 && y === 18 ? 7 : 0));
  const tools = { huge: { diameter: 12 }, small: { diameter: 3 } };
  const { warnings } = await metered(
    pit,
    [
      { ...ROUGH, tool: "huge" },
      { op: "flats", tool: "small" },
    ],
    { tools },
  );
  const { x, y } = warnings.find(({ code }) => code === "deep-cut").at;
  expect(Math.min(Math.abs(x - 18), Math.abs(y - 18))).toBeGreaterThan(10);
});

test("flats needs a flat end, a level face and stock on it", async () => {
  await expect(metered(TRAY, { op: "flats", tool: "ball" })).rejects.toThrow(/flat end/);
  await expect(metered(SOLIDS.cylinder.triangles, { op: "flats", tool: "small" })).rejects.toThrow(/no level face/);
  const step = [...block(0, 0, -5, 20, 20, -2), ...block(0, 0, -5, 5, 20, 0)];
  const flats = { op: "flats", tool: "small" };
  expect(codesOf(await metered(step, [flats, flats]))).toContain("no-stock-left");
});

test("a model with no level face is skipped, unless all are like that", async () => {
  const step = await modelOf([...block(0, 0, -2, 20, 20, -1), ...block(0, 0, -2, 5, 20, 0)]);
  const plain = await modelOf(block(0, 0, -2, 10, 10, 0));
  const flatsOn = async (...drawings) => {
    const parts = drawings.map((drawing, i) => ({ name: `model ${i}`, drawing, at: [10 + 40 * i, 10] }));
    return (await cutParts(parts, [{ op: "flats" }]))[0];
  };
  for (const i of [0, 1]) {
    const program = await (i === 0 ? flatsOn(plain, step) : flatsOn(step, plain));
    expect(program.warnings.filter(({ code }) => code === "model-skipped")).toMatchObject([
      { at: { x: 15 + 40 * i, y: 15 } },
    ]);
    expect(stockAfter(program)(65 - 40 * i, 20)).toBeCloseTo(-1, 2);
  }
  await expect(flatsOn(plain, plain)).rejects.toThrow(/no level face/);
});
