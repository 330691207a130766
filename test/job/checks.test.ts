import { expect, test } from "vitest";
import { generate, parseJob } from "../../src/index.js";
import { carve, cut, grbl, messagesOf } from "../support/programs.js";
import { disc, drawingOf, rectangle, slot } from "../support/shapes.js";

const round = drawingOf(disc(20, 20, 20));

test.each([
  [{ passes: 2 }, "--passes"],
  [{ op: "drill", holes: [40], feed: 90 }, "--feed"],
  [{ op: "bore", rampAngle: 2 }, "--ramp-angle"],
  [{ op: "on", rampAngle: 2 }, "--ramp-angle"],
  [{ op: "on", feedAt: "edge" }, "--feed-at"],
  [{ stepover: 2 }, "--stepover"],
  [{ band: 9, sidePasses: 4 }, "--side-passes"],
])("%j is not silently ignored", (operation, flag) => {
  expect(messagesOf(cut(round, operation))).toEqual([expect.stringMatching(`^${flag} has no effect, since `)]);
});

test.each([
  [{ op: "chamfer", stepover: 2 }, "--stepover"],
  [{ rampAngle: 2 }, "--ramp-angle"],
])("with a V-bit, %j is not silently ignored", (operation, flag) => {
  expect(messagesOf(carve(round, operation))).toEqual([expect.stringMatching(`^${flag} has no effect, since `)]);
});

test("a laser warns of a depth, which makes no passes, and of nothing by default", () => {
  const burn = (operation) =>
    messagesOf(generate(parseJob({ drawing: "a.svg", operations: [operation] }), round, { ...grbl, laser: true }));
  expect([burn({ power: 80, passes: 2 }), burn({ depth: 6 })]).toEqual([
    [],
    ["--depth has no effect, since a laser has no Z; --passes repeats its cut"],
  ]);
});

test("a value that all operations share, as from a flag, is not warned of if one uses it", () => {
  const operations = [{ op: "drill", holes: [40], feed: 500 }, { feed: 500 }];
  expect(messagesOf(cut(round, {}, { operations }))).toEqual([]);
});

test.each([
  [{}, { tool: { angle: 60 } }, /angle has no effect, since the tool's shape is flat/],
  [{ tabs: 3 }, { stock: { thickness: 10 } }, /does not go through the 10 mm stock, although it has tabs/],
  [{}, { tool: undefined, tools: { mill: { diameter: 6 } } }, /names none of the job's tools.*3.175 mm flat/],
  [{}, { tool: { diameter: 10, shape: "v", tipWidth: 1 } }, /is 3 mm wide, so the cut stops 3.5 mm short/],
  [{}, { tool: { diameter: 10, shape: "ball" } }, /is 6 mm wide, so the cut stops 2 mm short/],
  [{ op: "on", depth: 5 }, { tool: { diameter: 6, shape: "v" } }, /5 mm deep and the V-bit's cone is 3 mm long/],
  [{}, { stock: { box: [0, 0, 30, 50] } }, /from X0 Y0 to X40 Y40, which is beyond the stock/],
])("%j in a job with %j is warned of", (operation, job, message) => {
  expect(messagesOf(cut(round, operation, job))).toEqual([expect.stringMatching(message)]);
});

test("a carving or a chamfer that goes right through the stock is warned of", () => {
  const strip = drawingOf(slot(0, 0, 30, 8));
  const messages = (drawing, operation, thickness) =>
    messagesOf(carve(drawing, operation, {}, { stock: { thickness } }));
  expect(messages(strip, {}, 3.5)).toEqual([
    "the carving goes 4 mm deep, right through the 3.5 mm stock; set a smaller --depth",
  ]);
  expect(messages(strip, {}, 4.5)).toEqual([]);
  expect(messages(drawingOf(rectangle(0, 0, 20, 20)), { op: "chamfer", depth: 2, tipBelow: 2 }, 3)).toEqual([
    "the tip of the chamfer's bit goes 4 mm deep, right through the 3 mm stock; set a smaller --depth",
  ]);
});

test("a safe height and a depth that together exceed the travel in Z are warned of", () => {
  const messages = (safeZ) =>
    messagesOf(generate(parseJob({ drawing: "a.svg", safeZ }), round, { ...grbl, travel: { x: 99, y: 99, z: 40 } }));
  expect([messages(37), messages(38)]).toEqual([
    [],
    [expect.stringMatching(/is 41 mm, and grbl travels only 40 mm in Z/)],
  ]);
});
