import { expect, test } from "vitest";
import { block, mill, sheet } from "../../support/models.js";
import { messagesOf, movesIn } from "../../support/programs.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";
import { BALL, FLAT, pathOf, rangeOf, SOLIDS, TOLERANCE } from "../../support/surface-paths.js";

const boss = [...block(0, 0, -9, 30, 20, -8), ...block(12, 6, -8, 18, 14, 0)];

test("the tool goes straight up and down a wall, a radius from it", async () => {
  const program = await mill(boss, FLAT, { op: "finish", stepover: 1 });
  const beside = pathOf(program, 20).filter(([, , z]) => z < -TOLERANCE);
  expect(rangeOf(beside.map(([x, y]) => fromRectangle(x, y, [12, 6, 18, 14])))[0]).toBeCloseTo(2, 1.7);
  const heightAt = stockAfter(program);
  expect(heightsOver(heightAt, [12.1, 6.1, 17.9, 13.9])).toEqual([0]);
  expect(heightsOver(heightAt, [0, 0, 30, 20], (x, y) => fromRectangle(x, y, [12, 6, 18, 14]) > 1)).toEqual([-8]);
  expect(program.operations[0].cuts).toBe(1);
});

test("a flat top is skimmed at Z0, with a warning that the model may be upside down", async () => {
  const program = await mill(block(0, 0, 0, 20, 10, 5), BALL, { op: "finish", stepover: 2 });
  expect(program.operations[0]).toMatchObject({ depth: 0, length: 6 * 20 + 10 });
  expect(messagesOf(program)).toEqual([
    expect.stringMatching(/not get below the model's top anywhere.*--up turns the model over/),
  ]);
  expect(stockAfter(program)(10, 5)).toBe(0);
});

test("the tool never goes down faster than the plunge feed", async () => {
  const { gcode } = await mill(SOLIDS.torus.triangles, BALL, { op: "finish", stepover: 2, feed: 2000, plunge: 300 });
  const falls = movesIn(gcode).filter(({ G, from, Z }) => G === 1 && from.Z - Z > 0.2);
  const rates = falls.map(
    ({ from, X, Y, Z, F }) => (F * (from.Z - Z)) / Math.hypot(X - from.X, Y - from.Y, Z - from.Z),
  );
  expect(rangeOf(rates)[1]).toBeCloseTo(300, -0.7);
});

test.each([0, 30, 55])("scallops are as high as asked across a slope of %s degrees", async (degrees) => {
  const slope = Math.tan((degrees * Math.PI) / 180);
  const ramp = [...sheet((u, v) => [4 * u, 10 * v, -1 - 10 * v * slope], 1), ...block(20, 0, -20, 21, 1, 0)];
  const heightAt = stockAfter(await mill(ramp, BALL, { op: "finish", scallop: 0.1, margin: 0 }), 0.02);
  const ys = Array.from({ length: 200 }, (_, i) => 3.01 + 0.02 * i);
  const [min, max] = rangeOf(ys.map((y) => (heightAt(2, y) + 1 + y * slope) / Math.hypot(1, slope)));
  expect(min).toBeGreaterThan(-2 * TOLERANCE);
  expect(max).toBeLessThan(0.1 + TOLERANCE);
  expect(max).toBeGreaterThan(0.06);
});

test("flipped normals change nothing, and the tool does not fall through missing triangles", async () => {
  const hill = sheet((u, v) => [40 * u, 40 * v, -u - 5 * v], 5);
  const operation = { op: "finish", stepover: 1, depth: 20 };
  const whole = await mill(hill, BALL, operation);
  const flipped = await mill(
    hill.map((corners, i) => (i % 3 ? corners : corners.toReversed())),
    BALL,
    operation,
  );
  const holed = await mill(
    hill.filter((_, i) => ![12, 24, 25, 26].includes(i)),
    BALL,
    operation,
  );
  expect(flipped.gcode).toBe(whole.gcode);
  expect(holed.gcode).toBe(whole.gcode);
  expect(messagesOf(holed)).toContainEqual(expect.stringMatching(/^closed \d holes? in the mesh/));
  const box = block(0, 0, 0, 40, 30, 10);
  const [lidded, lidless] = await Promise.all(
    [box, box.toSpliced(2, 1)].map((each) => mill(each, BALL, { op: "finish", margin: 3 })),
  );
  expect(lidless.gcode).toBe(lidded.gcode);
  expect(heightsOver(stockAfter(lidless), [0.3, 0.3, 39.7, 29.7])).toEqual([0]);
});
