import { expect, test } from "vitest";
import { areaOf, generateAll, lengthOf, simulate, toRegion } from "../../../src/index.js";
import { burn, codesOf, laser, layered, on, plate, withParts } from "../../support/jobs.js";
import { grbl } from "../../support/programs.js";
import { burnsIn, burntLength, laserMoves, scanWith } from "../../support/scans.js";
import { disc, drawingOf, gridDrawing, phDrawing, random, rectangle, seeds } from "../../support/shapes.js";
import { testBench } from "../../support/test-bench.js";

const fill = (drawing, keys = {}, job = {}, machine = laser) =>
  scanWith(drawing, { op: "fill", stepover: 0.5, ...keys }, job, machine);

const square = drawingOf(rectangle(20, 20, 10, 10));
const ring = drawingOf(disc(30, 30, 10), disc(30, 30, 5));

test("the lines are a stepover apart whatever the kerf, and end on the outline", () => {
  for (const diameter of [0, 0.15, 2]) {
    const burns = burnsIn(fill(square, {}, { tool: { diameter } }).gcode);
    expect(burns.map(({ from }) => from.y)).toEqual(Array.from({ length: 20 }, (_, i) => 20.25 + i / 2));
    expect(new Set(burns.map(({ from, to }) => `${from.x} ${to.x}`))).toEqual(new Set(["20 30", "30 20"]));
  }
});

test.each([0, 30, 90, -135])(
  "at %d°, a ring is burnt over its area, along that angle, and not in its hole",
  (passAngle) => {
    const { gcode } = fill(ring, { passAngle, stepover: 0.1 });
    expect((0.1 * burntLength(gcode)) / (75 * Math.PI)).toBeCloseTo(1, 2);
    const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((passAngle / 180) * Math.PI));
    for (const { from, to } of burnsIn(gcode)) {
      expect(Math.abs((to.x - from.x) * sin - (to.y - from.y) * cos)).toBeLessThan(0.002);
      expect(Math.hypot((from.x + to.x) / 2 - 30, (from.y + to.y) / 2 - 30)).toBeGreaterThan(4.99);
    }
  },
);

test("crosshatching and passes each burn the area again, and one way never comes back burning", () => {
  expect(burntLength(fill(square, { crosshatch: true, passes: 3 }).gcode)).toBe(6 * 200);
  expect(burnsIn(fill(square, { crosshatch: true }).gcode).filter(({ from, to }) => from.x === to.x)).toHaveLength(20);
  expect(burnsIn(fill(ring, { oneWay: true }).gcode).every(({ from, to }) => to.x > from.x)).toBe(true);
});

test("the overscan covers v²/2a for the acceleration along the lines", () => {
  const machine = { ...laser, acceleration: { x: 1000, y: 250, z: 200 } };
  for (const [passAngle, acceleration] of [
    [0, 1000],
    [90, 250],
    [30, 500],
  ]) {
    const { operations, gcode } = fill(square, { passAngle, feed: 3000 }, {}, machine);
    const ramp = 50 ** 2 / (2 * acceleration);
    expect(operations[0].overscan).toBeGreaterThan(ramp);
    expect(operations[0].overscan).toBeLessThan(1.2 * ramp);
    const { feed, power } = simulate(gcode, machine).timeline;
    const speeds = [...power.keys()].filter((i) => power[i] > 0).flatMap((i) => [feed[i - 1], feed[i]]);
    expect(Math.min(...speeds)).toBeGreaterThan(0.99 * 3000);
  }
});

test("a short gap is crossed at the feed with the beam off", () => {
  const moves = laserMoves(fill(drawingOf(rectangle(20, 20, 5, 0.5), rectangle(28, 20, 5, 0.5))).gcode);
  expect(moves.map(({ to, isRapid, power }) => [to.x, isRapid, power])).toEqual([
    [16.5, true, 0],
    [20, false, 0],
    [25, false, 500],
    [28, false, 0],
    [33, false, 500],
    [36.5, false, 0],
  ]);
});

test("shapes that lie far apart are filled one after another", () => {
  const { gcode, seconds } = fill(drawingOf(rectangle(20, 20, 10, 10), rectangle(220, 20, 10, 10)));
  expect(burnsIn(gcode).map(({ from }) => from.x > 100)).toEqual([...Array(20).fill(false), ...Array(20).fill(true)]);
  expect(seconds).toBeLessThan(2 * fill(square).seconds + 3);
});

test("an overscan that is too short is reported once, and one that passes X0 is noted", () => {
  expect(codesOf(fill(square))).toEqual([]);
  expect(codesOf(fill(square, { overscan: 0 }))).toEqual(["short-overscan"]);
  expect(codesOf(fill(square, {}, { origin: "lower-left" }))).toEqual(["overscan-past-zero"]);
});

test("the overscan may leave the stock, but not the machine's travel", () => {
  const job = { stock: { box: [20, 20, 30, 30] } };
  const within = (x) => codesOf(fill(square, {}, job, { ...laser, travel: { x, y: 100, z: 10 } }));
  expect([within(17), within(16)]).toEqual([[], ["over-travel"]]);
});

test("the head keeps off a clamp beside a shape, and goes round one between two", () => {
  const job = { stock: { size: [100, 60] }, origin: "drawing", clamps: [{ box: [34, 15, 38, 35], height: 10 }] };
  const program = fill(drawingOf(rectangle(20, 20, 10, 10), rectangle(42, 20, 10, 10)), {}, job);
  expect([codesOf(program), burntLength(program.gcode)]).toEqual([["short-overscan"], 400]);
  expect(simulate(program.gcode, laser).problems).toEqual([]);
  expect(laserMoves(program.gcode).filter(({ to }) => to.x > 30.95 && to.x < 41.05 && to.y > 12 && to.y < 38)).toEqual(
    [],
  );
  expect(() => fill(drawingOf(rectangle(20, 20, 30, 10)), {}, job)).toThrow(/passes over the clamp/);
});

test("a shape that the lines miss is reported, and a job with only such shapes is refused", () => {
  const sliver = (y) => rectangle(40, y, 10, 0.1);
  expect(codesOf(fill(drawingOf(rectangle(20, 20, 10, 10), sliver(25))))).toEqual(["shape-not-filled"]);
  expect(() => fill(drawingOf(sliver(20), sliver(21)))).toThrow(/no scan line meets a shape/);
});

test("detail that is too fine for the feed is reported", () => {
  const comb = drawingOf(...Array.from({ length: 100 }, (_, i) => rectangle(20 + 0.3 * i, 20, 0.15, 1)));
  expect([5000, 1500].map((feed) => codesOf(fill(comb, { feed })))).toEqual([["scan-too-fast"], []]);
});

test("a fill comes before the cut that frees its part, and is a risk if it is kept after it", () => {
  const drawing = layered({ edge: rectangle(10, 10, 40, 30), mark: disc(30, 25, 5) });
  const operations = [on("edge", { op: "outside" }), on("mark", { op: "fill" })];
  const program = burn(drawing, operations, { stock: { thickness: 3 } });
  expect([program.operations.map(({ op }) => op), codesOf(program)]).toEqual([["fill", "outside"], []]);
  expect(codesOf(burn(drawing, operations, { stock: { thickness: 3 }, order: "listed" }))).toEqual([
    "cuts-loose-piece",
  ]);
});

test("copies that are turned are all filled at the same angle", async () => {
  const places = [{ at: [10, 10] }, { at: [60, 10], rotate: 90 }, { at: [110, 10], rotate: 30 }];
  const keys = { machine: "grbl-laser", tool: undefined };
  const [{ gcode }] = generateAll(...(await withParts([plate(20, 10, { places })], [{ op: "fill" }], keys)), laser);
  expect(burnsIn(gcode).every(({ from, to }) => from.y === to.y)).toBe(true);
  expect((0.1 * burntLength(gcode)) / 600).toBeCloseTo(1, 2);
});

test("under M3 the power comes only with the moves, so the beam is never on at rest", () => {
  const machine = { ...laser, dynamicPower: false };
  for (const op of ["fill", "on"]) {
    const { gcode } = scanWith(square, { op }, {}, machine);
    expect(gcode.match(/^M[34].*/gm)).toEqual(["M3 S0"]);
    expect(burntLength(gcode)).toBeCloseTo(op === "on" ? 40 : 1000);
  }
});

test("a router refuses it, and so do lines that are too close or too many", () => {
  expect(() => fill(square, {}, { machine: "grbl" }, grbl)).toThrow(/router, which cannot run/);
  expect(() => fill(square, { stepover: "50%" }, { tool: { diameter: 0 } })).toThrow(/less than the tolerance/);
  expect(() => fill(square, { stepover: 0.01, passes: 300 })).toThrow(/250,000 scan lines/);
});

test("the streamer counts the overscan in its bounds, and resumes within a line at the right power", async () => {
  const { gcode } = fill(ring, { stepover: 2 });
  const bench = testBench({ machine: laser });
  const { low } = await bench.prepare(gcode);
  expect(low[0]).toBeLessThan(17);
  const burns = burnsIn(gcode).slice(5);
  const runs = [];
  const resumed = testBench({
    machine: laser,
    onMoved: (_, { from, to, style }) => style === "feed" && runs.push([from[0], to[0]]),
  });
  await resumed.stream(gcode, { fromLine: burns[0].line });
  expect(runs[0]).toEqual([burns[0].from.x, burns[0].to.x]);
  expect(resumed.received).toContain(`G1X${burns[0].to.x}S500`);
});

test("random regions are filled over their area, at any angle, in either unit", () => {
  for (const seed of seeds(40)) {
    const rng = random(seed);
    const drawing = (seed % 2 ? phDrawing : gridDrawing)(rng);
    const { loops } = toRegion(drawing);
    const [area, edge] = [areaOf, lengthOf].map((measure) => loops.reduce((sum, loop) => sum + measure(loop), 0));
    if (area < 2) continue;
    const [stepover, outputUnits] = [rng.pick([0.1, 0.25, 0.4]), rng.pick(["mm", "in"])];
    const keys = {
      stepover,
      passAngle: rng.pick([0, 90, 45, rng.between(-180, 180)]),
      overscan: rng.pick([undefined, 0]),
    };
    const { gcode } = fill(drawing, keys, { outputUnits, tolerance: rng.pick([0.002, 0.01, 0.1]) });
    const filled = stepover * burntLength(gcode) * (outputUnits === "in" ? 25.4 : 1);
    expect(Math.abs(filled - area), `seed ${seed}`).toBeLessThan((stepover * edge) / 2);
  }
});
