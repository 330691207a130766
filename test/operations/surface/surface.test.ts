import { describe, expect, test } from "vitest";
import { programOf } from "../../../src/generate/generate.js";
import { planJob } from "../../../src/generate/plan-job.js";
import { generate, InputError, parseDrawing, parseJob, readMachine, UnsafeError } from "../../../src/index.js";
import {
  block,
  mill,
  modelOf,
  pointsAlong,
  randomModel,
  randomTool,
  revolvedMesh,
  sampledDrop,
  sheet,
} from "../../support/models.js";
import { cutsIn, grbl, messagesOf, movesIn } from "../../support/programs.js";
import { drawingOf, random, rectangle, seeds } from "../../support/shapes.js";
import { fromRectangle, heightsOver, stockAfter } from "../../support/stock.js";

const BALL = { diameter: 4, shape: "ball" };
const FLAT = { diameter: 4 };
const TOLERANCE = 0.01;

const pathOf = ({ gcode }, parts?) =>
  pointsAlong(
    cutsIn(gcode).filter(({ G }) => G === 1),
    parts,
  );
const rangeOf = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const levelsOf = ({ gcode }) => [
  ...new Set(
    cutsIn(gcode)
      .filter(({ from, Z }) => from.Z === Z)
      .map(({ Z }) => Z),
  ),
];

/** Each has its top at Z0. `from` gives a point's distance from it, and `facets` how far inside it the mesh may lie. */
const SOLIDS = {
  sphere: {
    triangles: revolvedMesh((v) => [10 * Math.sin(v * Math.PI), 10 * Math.cos(v * Math.PI) - 10], 80, 160),
    from: (x, y, z) => Math.hypot(x, y, z + 10) - 10,
    facets: 0.004,
  },
  torus: {
    triangles: revolvedMesh((v) => [9 + 3 * Math.sin(2 * v * Math.PI), 3 * Math.cos(2 * v * Math.PI) - 3], 96, 160),
    from: (x, y, z) => Math.hypot(Math.hypot(x, y) - 9, z + 3) - 3,
    facets: 0.004,
  },
  cylinder: {
    triangles: sheet((u, v) => [20 * u, 8 * Math.sin(2 * v * Math.PI), 8 * Math.cos(2 * v * Math.PI) - 8], 1, 240),
    from: (x, y, z) => Math.hypot(Math.max(0, -x, x - 20), Math.max(0, Math.hypot(y, z + 8) - 8)),
    facets: 0.001,
  },
};

describe.each(Object.entries(SOLIDS))("on a %s", (_, { triangles, from, facets }) => {
  test.each([{ op: "finish", stepover: 1, passAngle: 30 }, { op: "waterline" }])(
    "a ball keeps its radius from the closed form: %o",
    async (operation) => {
      const program = await mill(triangles, BALL, { depth: 4, ...operation });
      const all = pathOf(program).map(([x, y, z]) => ({ z, gap: from(x, y, z + 2) - 2 }));
      const levels = levelsOf(program);
      // Waterline leaves the model on its way from one loop to the next, and finish where it meets the floor.
      const onModel = all.filter(({ z }) => (operation.op === "finish" ? z > -3.98 : levels.includes(z)));
      const gaps = onModel.map(({ gap }) => gap).sort((a, b) => a - b);
      expect(onModel.length).toBeGreaterThan(40);
      expect(rangeOf(all.map(({ gap }) => gap))[0]).toBeGreaterThan(-TOLERANCE - facets);
      expect(gaps[Math.floor((operation.op === "finish" ? 1 : 0.7) * (gaps.length - 1))]).toBeLessThan(TOLERANCE);
    },
  );
});

test("a flat end and a V-bit keep to their closed forms on a sphere", async () => {
  const { triangles, facets } = SOLIDS.sphere;
  const distances = {
    flat: (away, z) => Math.hypot(Math.max(0, away - 2), z + 10) - 10,
    // The flank touches once the slope is over 45 degrees, until the shank does.
    v: (away, z) => {
      const up = Math.min(2, Math.max(0, (away - z - 10) / 2));
      return Math.hypot(away - up, z + up + 10) - 10;
    },
  };
  for (const [shape, from] of Object.entries(distances)) {
    const path = pathOf(await mill(triangles, { diameter: 4, shape }, { op: "finish", stepover: 2, depth: 8 }));
    const [least, most] = rangeOf(path.filter(([, , z]) => z > -7.98).map(([x, y, z]) => from(Math.hypot(x, y), z)));
    expect([least > -TOLERANCE * Math.SQRT2 - facets, most < TOLERANCE * Math.SQRT2], shape).toEqual([true, true]);
  }
});

describe("finish", () => {
  const boss = [...block(0, 0, -9, 30, 20, -8), ...block(12, 6, -8, 18, 14, 0)];

  test("it goes straight up and down a wall, a radius from it", async () => {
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

  test("it never goes down faster than the plunge feed", async () => {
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
    const [least, most] = rangeOf(ys.map((y) => (heightAt(2, y) + 1 + y * slope) / Math.hypot(1, slope)));
    expect(least).toBeGreaterThan(-2 * TOLERANCE);
    expect(most).toBeLessThan(0.1 + TOLERANCE);
    expect(most).toBeGreaterThan(0.06);
  });

  test("flipped normals change nothing, and missing triangles let the tool fall nowhere", async () => {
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
});

describe("waterline", () => {
  test.each([3, 8])("a plain box gets a closed loop at each level with a %s mm tool", async (diameter) => {
    const program = await mill(block(0, 0, 0, 40, 30, 10), { diameter }, { op: "waterline", stepDown: 2 });
    expect(levelsOf(program)).toEqual([-2, -4, -6, -8, -10]);
    expect(program.operations[0].length).toBeCloseTo(5 * (140 + Math.PI * diameter), 0);
    for (const gap of rangeOf(pathOf(program).map(([x, y]) => fromRectangle(x, y, [0, 0, 40, 30]))))
      expect(Math.abs(gap - diameter / 2)).toBeLessThan(TOLERANCE);
  });

  test("a pocket that is open on one side has its three walls traced at each level", async () => {
    const walls = [
      [0, 0, 10, 30],
      [30, 0, 40, 30],
      [10, 20, 30, 30],
    ];
    const model = [...walls.flatMap(([a, b, c, d]) => block(a, b, -10, c, d, 0)), ...block(10, 0, -10, 30, 20, -6)];
    const program = await mill(model, FLAT, { op: "waterline", stepDown: 2 });
    for (const z of [-2, -4, -6]) {
      const path = pathOf(program, 200).filter((p) => p[2] === z);
      for (const [x, y] of [
        [12, 5],
        [12, 18],
        [20, 18],
        [28, 18],
        [28, 5],
      ])
        expect(rangeOf(path.map((p) => Math.hypot(p[0] - x, p[1] - y)))[0], `${x} ${y} ${z}`).toBeLessThan(0.1);
    }
    expect(heightsOver(stockAfter(program), [10.1, 0.5, 13.9, 17.5])).toEqual([-6]);
  });

  test("the way from one boss to the next crosses no stock that the levels above have left", async () => {
    const bosses = [...block(-20, 0, -8, -10, 10, 0), ...block(1, 0, -8, 11, 10, 0)];
    const heightAt = stockAfter(await mill(bosses, FLAT, { op: "waterline", stepDown: 2 }));
    expect(heightsOver(heightAt, [-5.8, -4, -3.2, 14])).toEqual([0]);
  });

  test("a gap a hair narrower than the tool is not gone through", async () => {
    const posts = [0, 7.99].flatMap((x) =>
      revolvedMesh(
        (v) =>
          [
            [0, 0],
            [2, 0],
            [2, -3],
          ][2 * v],
        2,
      ).map((corners) => corners.map((p) => [p[0] + x, p[1], p[2]])),
    );
    const path = pathOf(await mill(posts, FLAT, { op: "waterline", stepDown: 3 }, { tolerance: 0.002 }), 20);
    expect(rangeOf(path.map(([x, y]) => Math.min(Math.hypot(x, y), Math.hypot(x - 7.99, y))))[0]).toBeGreaterThan(
      3.9965,
    );
    expect(rangeOf(path.map(([x]) => x))).toEqual([expect.closeTo(-4, 2), expect.closeTo(11.99, 2)]);
  });

  test("a loop that leaves the margin through a point just on it is not joined across the model", async () => {
    const operation = { op: "waterline", stepDown: 2, stockToLeave: 0.3, margin: 0, direction: "conventional" };
    const job = { tolerance: 0.002, origin: "lower-left" };
    const program = await mill(randomModel(random(1173)), { diameter: 3, shape: "ball" }, operation, job);
    expect(program.operations[0].deviation).toBeLessThanOrEqual(0.002);
    expect(rangeOf(pathOf(program).map(([, y]) => y))[1]).toBe(24);
  });

  test("climb has the wall on its right, and a margin keeps it off the outside", async () => {
    const cup = revolvedMesh(
      (v) =>
        [
          [0, -4],
          [8, -4],
          [8, 0],
          [12, 0],
          [12, -6],
        ][4 * v],
      4,
    );
    const areaOf = ({ gcode }) => cutsIn(gcode).reduce((sum, { from, X, Y }) => sum + (from.X * Y - from.Y * X) / 2, 0);
    const operation = { op: "waterline", depth: 2, stepDown: 2, margin: 0 };
    const tool = { diameter: 10 };
    expect(areaOf(await mill(cup, tool, operation))).toBeCloseTo(9 * Math.PI, 0);
    expect(areaOf(await mill(cup, tool, { ...operation, direction: "conventional" }))).toBeCloseTo(-9 * Math.PI, 0);
    const [, furthest] = rangeOf(
      pathOf(await mill(cup, FLAT, operation)).map(([x, y]) => Math.max(Math.abs(x), Math.abs(y))),
    );
    expect(furthest).toBeCloseTo(12, 3);
  });
});

describe.each([
  [FLAT, { op: "waterline" }, 0.05],
  [BALL, { op: "waterline" }, 0.05],
  [FLAT, { op: "rough", stockToLeave: 0 }, 0.2],
])("with little play, %o and %o", (tool, operation, play) => {
  const half = 2 + play / 2;
  const floorOf = async (triangles) =>
    pathOf(await mill(triangles, tool, { ...operation, stepDown: 3, depth: 5 }, { arcs: false }), 100).filter(
      ([, , z]) => z === -5,
    );
  const furthestOf = (places, path) =>
    Math.max(...places.map(([x, y]) => rangeOf(path.map((p) => Math.hypot(p[0] - x, p[1] - y)))[0]));

  test("go down a bore", async () => {
    const bore = revolvedMesh(
      (v) =>
        [
          [0, -6],
          [half, -6],
          [half, 0],
          [7, 0],
        ][3 * v],
      3,
    );
    expect(furthestOf([[0, 0]], await floorOf([...bore, ...block(7, 7, -6, 7.4, 7.3, 0)]))).toBeLessThan(play);
  });

  test.each([0, 0.3])("go all along a slot at an angle of %s", async (angle) => {
    const turn = ([x, y, z]) => [
      x * Math.cos(angle) - y * Math.sin(angle),
      x * Math.sin(angle) + y * Math.cos(angle),
      z,
    ];
    const walls = [...block(-8, -6, -6, 8, -half, 0), ...block(-8, half, -6, 8, 6.3, 0)];
    const middle = Array.from({ length: 57 }, (_, i) => turn([i / 4 - 7, 0, 0]));
    expect(furthestOf(middle, await floorOf(walls.map((corners) => corners.map(turn))))).toBeLessThan(0.2);
  });
});

describe("rough", () => {
  test("it leaves the stock asked for on walls and floors, and no more where it fits", async () => {
    const steps = [
      ...block(0, 0, -9, 40, 30, -7.3),
      ...block(10, 10, -8, 30, 20, -3.4),
      ...block(10, 10, -8, 15, 20, 0),
    ];
    const program = await mill(steps, FLAT, { op: "rough", stepDown: 2, stockToLeave: 0.5 });
    expect(levelsOf(program)).toEqual([-1.45, -2.9, -4.85, -6.8]);
    const heightAt = stockAfter(program);
    const away = (x, y) => fromRectangle(x, y, [10, 10, 30, 20]);
    expect(heightsOver(heightAt, [0, 0, 40, 30], (x, y) => away(x, y) > 0.7)).toEqual([-6.8]);
    expect(heightsOver(heightAt, [15.7, 9.6, 30.3, 20.4])).toEqual([-2.9]);
    expect(heightsOver(heightAt, [9.7, 9.7, 15.3, 20.3])).toEqual([0]);
  });

  test.each([BALL, { diameter: 4, shape: "v", angle: 60 }])("%o misses no needle", async (tool) => {
    const needle = revolvedMesh((v) => [0.05 * v, -1.9 - 2 * v], 1, 3).map((corners) =>
      corners.map(([x, y, z]) => [x + 10.3, y + 7.7, z]),
    );
    const model = [...block(0, 0, -5, 20, 20, -4), ...block(0, 0, -5, 1, 1, 0), ...needle];
    const path = pathOf(
      await mill(model, tool, { op: "rough", stepDown: 2, stockToLeave: 0, entry: "plunge" }, { arcs: false }),
      20,
    );
    expect(rangeOf(path.map(([x, y, z]) => z - sampledDrop(needle, tool, x, y, 1)))[0]).toBeGreaterThan(-TOLERANCE);
  });
});

describe("pencil", () => {
  test("in a V groove the ball runs once along the bottom", async () => {
    const groove = sheet((u, v) => [30 * u, 20 * v - 10, Math.abs(20 * v - 10) / 2 - 5], 1, 2);
    const program = await mill(groove, BALL, { op: "pencil" });
    expect(rangeOf(pathOf(program).map(([, y, z]) => Math.hypot(y, z + 7 - 2 * Math.hypot(1, 0.5))))[1]).toBeLessThan(
      TOLERANCE,
    );
    expect(program.operations[0]).toMatchObject({ cuts: 1, length: expect.closeTo(30, 0) });
    await expect(mill(groove, BALL, { op: "pencil", creaseAngle: 60 })).rejects.toThrow(/no crease of 60 degrees/);
  });

  test.each([BALL, FLAT])("%o goes round the foot of a wall, in one stroke", async (tool) => {
    const program = await mill([...block(0, 0, -6, 30, 30, -5), ...block(10, 10, -6, 20, 20, 0)], tool, {
      op: "pencil",
    });
    const errors = pathOf(program).map(([x, y, z]) => Math.hypot(fromRectangle(x, y, [10, 10, 20, 20]) - 2, z + 5));
    expect(rangeOf(errors)[1]).toBeLessThan(TOLERANCE);
    expect(program.operations[0]).toMatchObject({ cuts: 1, length: expect.closeTo(40 + 4 * Math.PI, 1) });
  });

  test("round a sphere in a floor it runs on the circle where the ball touches both", async () => {
    const { triangles, facets } = SOLIDS.sphere;
    const program = await mill([...triangles, ...block(-15, -15, -20, 15, 15, -6)], BALL, { op: "pencil" });
    const errors = pathOf(program).map(([x, y, z]) =>
      Math.hypot(Math.hypot(x, y) - Math.sqrt(12 ** 2 - 6 ** 2), z + 6),
    );
    expect(rangeOf(errors)[1]).toBeLessThan(TOLERANCE + 2 * facets);
    expect(program.operations[0].length).toBeCloseTo(2 * Math.PI * Math.sqrt(108), 0);
  });

  test("it keeps to the foot of a wall whose facets lean a little each way", async () => {
    const corner = (u, v) => {
      const radius = 10 + 0.01 * Math.sin(2 * Math.PI * (37 * u + 1.3 * v));
      return [radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u), -5 * v];
    };
    const program = await mill([...sheet(corner, 90, 4), ...block(-11, -11, -6, 11, 11, -5)], BALL, { op: "pencil" });
    const inside = pathOf(program).filter(([x, y]) => Math.hypot(x, y) < 9);
    expect(rangeOf(inside.map(([, , z]) => z))).toEqual([-5, -5]);
  });

  test("the four valleys of a pit meet at its bottom", async () => {
    const pit = revolvedMesh((v) => [15 * v, 10 * v - 10], 1, 4);
    const program = await mill(pit, BALL, { op: "pencil" });
    const lean = Math.hypot(1, (10 * Math.SQRT2) / 15);
    expect(program.operations[0].depth).toBeCloseTo(12 - 2 * lean, 2);
    const path = pathOf(program).filter(([x, y]) => Math.hypot(x, y) < 12);
    expect(rangeOf(path.map(([x, y]) => Math.min(Math.abs(x), Math.abs(y))))[1]).toBeLessThan(TOLERANCE);
  });
});

test("on random models no operation cuts in, by a brute-force measure", async () => {
  let cut = 0;
  for (const seed of seeds(12)) {
    const r = random(seed);
    const [triangles, tool] = [[...randomModel(r), ...block(0, 0, -8, 1, 1, 0)], randomTool(r)];
    const op = ["rough", "finish", "waterline", "pencil"][seed % 4];
    const path = pathOf(
      await mill(triangles, tool, { op, stepDown: 3, stepover: "50%", stockToLeave: 0 }, { arcs: false }),
    );
    const slim = { ...tool, diameter: tool.diameter - 2 * TOLERANCE };
    const rise = TOLERANCE / Math.sin(((tool.angle ?? 90) * Math.PI) / 360);
    for (const [x, y, z] of Array.from({ length: 100 }, () => r.pick(path)))
      expect(sampledDrop(triangles, slim, x, y, 40), `seed ${seed}`).toBeLessThan(z + rise);
    cut += path.length;
  }
  expect(cut).toBeGreaterThan(10_000);
});

describe("guards", () => {
  const dome = revolvedMesh((v) => [10 * Math.sin(1.5 * v), 10 * Math.cos(1.5 * v) - 10], 8, 24);

  test.each([
    [-0.03, /cuts more than 0.01 mm into the model/],
    [0.03, /strays more than 0.01 mm from the model/],
  ])("a pass that is %s mm off is refused", async (slip, message) => {
    const job = parseJob({ drawing: "a.stl", tool: BALL, operations: [{ op: "finish", stepover: 2 }] });
    const planned = planJob(job, await modelOf(dome), grbl);
    const [operation] = planned.operations;
    const slipped = (move) => (move.z > -2 ? { ...move, z: move.z + slip } : move);
    const cuts = operation.toolpath.cuts.map(({ start, moves }) => ({ start, moves: moves.map(slipped) }));
    const print = () => programOf(planned, [{ ...operation, toolpath: { cuts } }]);
    expect(print).toThrow(UnsafeError);
    expect(print).toThrow(message);
  });

  test("finishing in stock that was not roughed is warned of, with its depth", async () => {
    const finish = { op: "finish", stepover: 2 };
    expect(messagesOf(await mill(dome, BALL, finish))).toEqual([
      "operation 1 (finish) cuts up to 9.3 mm deep in one pass with a 4 mm tool, in stock that has not been roughed; rough it first",
    ]);
    const tools = { tools: { mill: { diameter: 6 } } };
    expect(messagesOf(await mill(dome, BALL, [{ op: "rough", tool: "mill", margin: 4 }, finish], tools))).toEqual([
      expect.stringMatching(/tool changes are M0 pauses/),
    ]);
  });

  test("cutting out along a section that is not the widest is warned of, and so is going through", async () => {
    const operations = [
      { op: "rough", depth: 2 },
      { op: "outside", depth: 9 },
    ];
    const harm = expect.stringMatching(/^operation 2 \(outside\) cuts into the model/);
    expect(messagesOf(await mill(dome, FLAT, operations, { section: 4 }))).toEqual([harm]);
    expect(messagesOf(await mill(dome, FLAT, operations, { section: 9.2 }))).toEqual([]);
    expect(messagesOf(await mill(dome, FLAT, { op: "waterline" }, { stock: { thickness: 9 } }))).toEqual([
      expect.stringMatching(/right through the 9 mm stock and leaves no tabs/),
    ]);
  });

  test("going lower than the tabs of a later cut is warned of", async () => {
    const cutOut = { op: "outside", depth: 9.3, tabs: 3, tabHeight: 2 };
    const warningsAt = async (depth) =>
      messagesOf(await mill(dome, FLAT, [{ op: "rough", margin: 3, depth }, cutOut], { section: 9.2 }));
    expect(await warningsAt(7)).toEqual([]);
    expect(await warningsAt(9)).toEqual([
      "operation 1 (rough) goes 9 mm deep, so it may cut away the tabs of operation 2 (outside); --depth 7.3 spares them",
    ]);
  });

  test.each([
    [dome, BALL, { op: "outside" }, /a model has no outlines for outside; set --op rough, finish/],
    [dome, FLAT, { op: "finish", scallop: 0.1 }, /a flat end leaves no scallops/],
    [dome, BALL, { op: "finish", scallop: 0.1, stepover: 1 }, /give only one of the two/],
    [dome, BALL, { op: "finish", stepover: 5 }, /stepover is 5 mm, and must lie between/],
    [dome, BALL, { op: "rough", select: { layer: "a" } }, /select: works only with .*not with rough/],
    [dome, { diameter: 0 }, { op: "finish" }, /tool must be at least 0.04 mm across/],
    [sheet((u, v) => [40 * u, 40 * v, 3], 1), BALL, { op: "finish" }, /the model is flat; --up/],
    [
      block(0, 0, 0, 40, 30, 10),
      FLAT,
      { op: "rough" },
      /nothing to cut: .* does not get below the model's top anywhere; --margin/,
    ],
    [block(0, 0, 0, 3000, 3000, 10), { diameter: 0.2 }, { op: "finish" }, /too fine for a model of this size/],
    [block(0, 0, 0, 3000, 3000, 10), { diameter: 0.2 }, { op: "rough" }, /too small for a model of this size/],
  ])("what cannot be cut is refused with the reason: %#", async (triangles, tool, operation, message) => {
    await expect(mill(triangles, tool, operation)).rejects.toThrow(InputError);
    await expect(mill(triangles, tool, operation)).rejects.toThrow(message);
  });

  test("a flat drawing and a laser are refused", async () => {
    const job = parseJob({ drawing: "a.stl", operations: [{ op: "finish" }] });
    const [model, laser] = [await modelOf(dome), await readMachine("grbl-laser")];
    expect(() => generate(job, drawingOf(rectangle(0, 0, 9, 9)), grbl)).toThrow(/needs a 3D model/);
    expect(() => generate(job, model, laser)).toThrow(
      /grbl-laser is a laser, which cannot run this operation; --section/,
    );
  });

  test("progress is told of each stage", async () => {
    const job = parseJob({ drawing: "a.stl", tool: BALL, operations: [{ op: "rough" }, { op: "finish" }] });
    const tasks = new Set();
    generate(job, await modelOf(dome), grbl, (task, share) => share >= 0 && share <= 1.1 && tasks.add(task));
    expect([...tasks]).toEqual(["Sampling the model", "Roughing", "Finishing", "Verifying"]);
  });
});

test("a level section of a NURBS dome is a drawing that a profile goes round", async () => {
  const arc = [
    [0, 20, 1],
    [20, 20, Math.SQRT1_2],
    [20, 0, 1],
  ];
  const points = arc.map(([radius, z, weight]) =>
    Array.from({ length: 9 }, (_, k) => {
      const [angle, own] = [(k * Math.PI) / 4, k % 2 ? Math.SQRT1_2 : 1];
      return [(radius / own) * Math.cos(angle), (radius / own) * Math.sin(angle), z, weight * own];
    }),
  );
  const file = { surfaces: [{ degreeU: 2, degreeV: 2, knotsV: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], points }] };
  const job = parseJob({ drawing: "dome.nurbs.json", origin: "drawing", section: 8, tool: FLAT, arcs: false });
  const program = generate(job, await parseDrawing(Buffer.from(JSON.stringify(file)), job.drawing, job), grbl);
  for (const radius of rangeOf(pathOf(program).map(([x, y]) => Math.hypot(x, y))))
    expect(Math.abs(radius - 16 - 2)).toBeLessThan(TOLERANCE);
});
