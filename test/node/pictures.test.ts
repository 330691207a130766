/** Whole jobs whose drawings are pictures. */

import { join } from "node:path";
import { expect, test } from "vitest";
import { generate, nest, parseJob, readArtwork, readMachine } from "../../src/index.js";
import { mapFiles } from "../../src/job/job.js";
import { workshop } from "../support/command.js";
import { png, shaded } from "../support/pictures.js";
import { cutsIn, grbl, movesIn } from "../support/programs.js";

const FILES = {
  // A black rectangle from 10,10 to 50,30, with a hole of radius 6.
  "plate.png": png(
    60,
    40,
    shaded(40, (x, y) => x > 10 && x < 50 && y > 10 && y < 30 && Math.hypot(x - 30, y - 20) > 6),
  ),
  "ramp.png": png(41, 20, (x) => 1000 * x, { depth: 16 }),
  "dots.png": png(
    100,
    20,
    shaded(20, (x, y) => Math.hypot(Math.abs(x - 50) - 40, y - 10) < 8),
  ),
};

async function read(keys) {
  const { folder } = workshop(FILES);
  const job = mapFiles(parseJob(keys), (name) => (name in FILES ? join(folder, name) : name));
  return [job, await readArtwork(job)];
}

const rangeOf = (moves, axis) =>
  [Math.min, Math.max].map((pick) => expect.closeTo(pick(...moves.map((move) => move[axis])), 1));

test.each([{ width: 120 }, { height: 80 }, { scale: 2, units: "mm" }])("%o counts the whole frame", async (size) => {
  const keys = { drawing: "plate.png", ...size };
  for (const layout of [keys, { parts: [keys] }]) {
    const { gcode, verdict } = generate(
      ...(await read({ ...layout, tool: { diameter: 4 }, operations: [{ op: "pocket", depth: 1 }] })),
      grbl,
    );
    expect([
      [22, 98],
      [22, 58],
    ]).toEqual(["X", "Y"].map((axis) => rangeOf(cutsIn(gcode), axis)));
    expect(verdict).toBe("verified");
  }
});

test("a traced circle can be bored", async () => {
  const { gcode } = generate(
    ...(await read({ drawing: "plate.png", width: 60, operations: [{ op: "bore", depth: 1 }] })),
    grbl,
  );
  expect(cutsIn(gcode).length).toBeGreaterThan(0);
  for (const { X, Y } of cutsIn(gcode)) expect(Math.hypot(X - 30, Y - 20)).toBeLessThan(6 - 3.175 / 2 + 0.05);
});

test.each([
  [{}, { depth: 4 }, 1],
  [{ reliefDepth: 4 }, {}, 1],
  [{ reliefDepth: 4, invert: true }, {}, -1],
])("a ball follows a height map's slope: %o %o", async (keys, depth, sense) => {
  const operations = [{ op: "finish", stepover: 1, ...depth }];
  const [job, drawing] = await read({
    drawing: "ramp.png",
    width: 41,
    ...keys,
    tool: { diameter: 2, shape: "ball" },
    operations,
  });
  expect(drawing.outlines).toEqual([]);
  const moves = movesIn(generate(job, drawing, grbl).gcode).filter(({ Z }) => Z <= 0);
  const middles = moves.slice(1).map((to, i) => ["X", "Z"].map((axis) => (moves[i][axis] + to[axis]) / 2));
  const onSlope = middles.filter(([x]) => Math.abs(x - 20.5) < 19);
  expect(onSlope.length).toBeGreaterThanOrEqual(20);
  for (const [x, z] of onSlope)
    expect(Math.abs(z - (-2 + (sense * (x - 20.5)) / 10 + Math.hypot(1, 0.1) - 1))).toBeLessThan(0.015);
});

test("a height map needs a depth", () =>
  expect(read({ drawing: "ramp.png", operations: [{ op: "rough" }] })).rejects.toThrow(
    /ramp.png: .* set --relief-depth/,
  ));

test("each picture is traced or meshed only if an operation takes it so", async () => {
  const [, { parts }] = await read({
    parts: ["plate.png", "ramp.png", "dots.png"].map((drawing) => ({ drawing, width: 50, speck: 1 })),
    operations: [
      { op: "pocket", select: { part: "Plate" } },
      { op: "rough", depth: 2, select: { part: "ramp" } },
      { op: "finish", depth: 3, select: { except: { part: ["plate", "dots"] } } },
      { op: "on", select: { layer: "text" } },
    ],
  });
  expect(parts.map(({ outlines, model }) => [outlines.length, model?.height])).toEqual([
    [2, undefined],
    [0, 3],
    [0, undefined],
  ]);
  expect(parts[2].warnings).toMatchObject([{ code: "no-effect", setting: "speck" }]);
});

test("nesting moves a trace's pieces apart, but keeps the whole frame of a picture that is burnt", async () => {
  const placesOf = async (keys, machine) => {
    const [job, drawing] = await read({ parts: [{ drawing: "dots.png", width: 100, copies: 2 }], ...keys });
    return (await nest(job, drawing, machine, { seconds: 0 })).job.parts[0].places;
  };
  const cutOut = { op: "outside", depth: "through" };
  expect(await placesOf({ stock: { size: [70, 70], thickness: 3 }, operations: [cutOut] }, grbl)).toHaveLength(4);
  const onLaser = { stock: { size: [125, 70], thickness: 3 }, operations: [{ op: "image" }, { op: "outside" }] };
  const [first, second, ...others] = await placesOf(onLaser, await readMachine("grbl-laser"));
  expect(others).toEqual([]);
  expect(Math.abs(first.at[1] - second.at[1])).toBeGreaterThanOrEqual(20);
});

test("the command takes a picture's flags, and says what it did", () => {
  const { run, json } = workshop(FILES);
  const { size, contours, warnings } = json(
    "inspect",
    "plate.png",
    "--width",
    "120",
    "--threshold",
    "40%",
    "--speck",
    "1",
    "--invert",
  );
  expect([size, contours.length]).toEqual([[expect.closeTo(120), expect.closeTo(80)], 3]);
  expect(warnings.at(-1).message).toMatch(/darker than 40% \(the given --threshold\) to 3 outlines of 12 curves/);
  expect(
    run("generate", "ramp.png", "--width", "40", "--op", "rough", "--relief-depth", "3", "-o", "a.nc").status,
  ).toBe(0);
  expect(run("inspect", "plate.png", "--threshold", "128").stderr).toMatch(/--threshold: must be at most 99/);
});
