import { expect, test } from "vitest";
import { generate, parseJob } from "../../src/index.js";
import { cut, cutsIn, grbl, messagesOf } from "../support/programs.js";
import { disc, drawingOf, polyline, rectangle } from "../support/shapes.js";
import { heightsOver, stockAfter } from "../support/stock.js";

const named = (shapes) =>
  drawingOf(
    ...Object.entries(shapes).flatMap(([id, contours]) =>
      [contours].flat().map((contour) => ({ ...contour, source: { layers: [], ids: [id], colours: [] } })),
    ),
  );
const on = (id, operation) => ({ select: { id }, depth: 6, stepDown: 6, ...operation });
const sheet = { stock: { thickness: 6 }, tool: { diameter: 3 }, tools: { large: { diameter: 6 } } };
const run = (shapes, operations, job = {}) => cut(named(shapes), {}, { ...sheet, operations, ...job });
const burn = (shapes, operations, job = {}) =>
  generate(parseJob({ drawing: "a.svg", origin: "drawing", operations, ...job }), named(shapes), {
    ...grbl,
    laser: true,
  });
const orderOf = ({ operations }) => operations.map(({ number }) => number);
const looseIn = (program) => messagesOf(program).filter((text) => /loose/.test(text));

const part = rectangle(0, 0, 80, 50);
const sides = [
  polyline([0, 0], [80, 0]),
  polyline([80, 0], [80, 50]),
  polyline([80, 50], [0, 50]),
  polyline([0, 50], [0, 0]),
];

test.each([
  ["a notch across its edge", { part, work: rectangle(30, 40, 20, 20) }, { op: "inside" }],
  ["a slit from its edge", { part, work: polyline([40, 50], [40, 20]) }, { op: "on" }],
  ["a hole, if it is drawn as loose lines", { part: sides, work: disc(40, 25, 1.5) }, { op: "drill", stepDown: 1 }],
])("a part is freed after %s, and the other order is warned of", (_, shapes, operation) => {
  const operations = [on("part"), on("work", operation)];
  expect(orderOf(run(shapes, operations))).toEqual([2, 1]);
  expect(looseIn(run(shapes, operations, { order: "listed" }))).toEqual([
    expect.stringMatching(/^operation 2 \(\w+\) cuts a piece that operation 1 \(outside\) has already cut loose;/),
  ]);
  expect(looseIn(run(shapes, [on("part", { tabAt: [[0, 25]] }), operations[1]], { order: "listed" }))).toEqual([]);
});

test("a laser marks a part and cuts its hole before it cuts the part out", () => {
  const shapes = { part, hole: disc(20, 20, 5), mark: disc(60, 20, 5) };
  const operations = [
    ["part", 100],
    ["hole", 100],
    ["mark", 10],
  ].map(([id, power]) => ({ op: "on", select: { id }, power }));
  expect([{}, { stock: { thickness: 3 } }].map((job) => orderOf(burn(shapes, operations, job)))).toEqual([
    [2, 3, 1],
    [2, 3, 1],
  ]);
  const listed = (job) => looseIn(burn(shapes, operations, { order: "listed", ...job })).length;
  expect([listed({}), listed({ stock: { thickness: 3 } })]).toEqual([2, 2]);
});

test("a laser's finest tabs hold a part on a large sheet", () => {
  const shapes = { part: rectangle(0, 0, 2400, 1200), hole: disc(100, 100, 20) };
  const operations = [
    { select: { id: "part" }, tabs: 1, tabWidth: 0.2 },
    { op: "inside", select: { id: "hole" } },
  ];
  expect(looseIn(burn(shapes, operations, { order: "listed" }))).toEqual([]);
});

test("a line that crosses an outline is cut before it", () => {
  const { gcode } = run({ all: [part, polyline([40, 70], [40, 30])] }, [on("all", { op: "on" })]);
  expect(cutsIn(gcode)[0]).toMatchObject({ X: 40, Y: 30 });
});

const island = { ring: [rectangle(0, 0, 60, 60), rectangle(20, 20, 20, 20)], hole: disc(30, 30, 1.5) };

test("an island is drilled before a pocket frees it, and the rings that then run round it are warned of", () => {
  const program = run(island, [on("ring", { op: "pocket" }), on("hole", { op: "drill", stepDown: 1 })]);
  expect([orderOf(program), looseIn(program)]).toEqual([
    [2, 1],
    [expect.stringMatching(/pocket.*that it has already/)],
  ]);
});

test("a pocket that goes right through frees nothing, at any stepover", () => {
  for (const stepover of ["40%", "100%"])
    expect(looseIn(run({ part }, [on("part", { op: "pocket", stepover })]))).toEqual([]);
});

test("roughing inside leaves a skin under an island that is yet to be finished", () => {
  const program = run(island, [on("ring", { op: "inside", stockToLeave: 0.5, finish: true })]);
  const roughing = cutsIn(program.gcode).filter(({ X }) => Math.abs(X - 42) < 0.01);
  expect([Math.min(...roughing.map(({ Z }) => Z)), looseIn(program)]).toEqual([-4, []]);
});

test("the first of several laps that frees a part is warned of, and a lead that brushes its own slug is not", () => {
  expect(looseIn(run({ part }, [on("part", { sidePasses: 2 })]))).toHaveLength(1);
  expect(looseIn(run({ part }, [on("part", { op: "inside", lead: 8, depth: 7, stepDown: 0.5 })]))).toEqual([]);
});

test("a finishing cut of a tenth of a millimetre along the straight side of a loose part is seen", () => {
  for (const width of [80, 80.1, 80.2, 80.3, 80.4]) {
    const shapes = { part: rectangle(0, 0, width, 50), side: polyline([width, 45], [width, 5]) };
    const operations = [on("part", { stockToLeave: 0.1 }), on("side", { op: "left" })];
    expect(looseIn(run(shapes, operations, { order: "listed" }))).toHaveLength(1);
  }
});

test.each([
  ["also cuts a hole", { select: {}, tabs: 4 }],
  ["is shallower", { depth: 4 }],
])("finishing that %s stays after roughing, and the tabs stay too", (_, finishing) => {
  const shapes = { part, hole: disc(20, 20, 2.5) };
  const program = run(shapes, [on("part", { tool: "large", stockToLeave: 0.3, tabs: 4 }), on("part", finishing)]);
  expect([orderOf(program), looseIn(program)]).toEqual([[1, 2], []]);
  expect(heightsOver(stockAfter(program), [0, -1.5, 80, -1])).toEqual([-6, -4]);
});

test("parts that roughing could not get between are given tabs by the finishing tool", () => {
  const squares = [0, 1, 2].flatMap((i) => [0, 1, 2].map((k) => rectangle(33.5 * i, 33.5 * k, 30, 30)));
  const operations = [on("all", { tool: "large", stockToLeave: 0.3, tabs: 4 }), on("all", { tabs: 4 })];
  const program = run({ all: squares }, operations);
  expect(looseIn(program)).toEqual([]);
  expect(heightsOver(stockAfter(program), [35, 33, 62, 33.2])).toEqual([-6, -4]);
  expect(messagesOf(program).filter((text) => /6 mm tool is too big/.test(text))).toEqual([]);
});

test("tabs go where the stock reaches beyond the kerf, and are warned of if there is no such place", () => {
  const within = (box) => run({ part }, [on("part", { tabs: 2 })], { stock: { thickness: 6, box } });
  const program = within([-10, -2, 90, 52]);
  const heightAt = stockAfter(program);
  expect([heightsOver(heightAt, [-2, 0, -1, 50]), heightsOver(heightAt, [81, 0, 82, 50]), looseIn(program)]).toEqual([
    [-6, -4],
    [-6, -4],
    [],
  ]);
  expect(looseIn(within([-2, -2, 82, 52]))).toEqual([
    expect.stringMatching(/although operation 1 \(outside\) gives it tabs/),
  ]);
});

test("a tab that the kerf of the next part cuts away is warned of, and one that is placed later keeps off that kerf", () => {
  const shapes = { part, next: rectangle(83.5, -20, 40, 90) };
  const next = on("next", { tabAt: [[123.5, 25]] });
  expect(looseIn(run(shapes, [on("part", { tabAt: [[80, 25]] }), next]))).toEqual([
    expect.stringMatching(/although operation 1/),
  ]);
  const program = run(shapes, [next, on("part", { tabs: 4 })]);
  expect([heightsOver(stockAfter(program), [80.1, 2, 80.4, 48]), looseIn(program)]).toEqual([[-6], []]);
});

test("tabs that hang from a slug which is then cut loose are warned of", () => {
  const shapes = { window: part, inner: rectangle(12, 12, 56, 26) };
  const program = run(shapes, [on("window", { op: "inside" }), on("inner", { tabs: 4 })]);
  expect([orderOf(program), looseIn(program)]).toEqual([[2, 1], [expect.stringMatching(/although operation 2/)]]);
});

const pair = { part, next: rectangle(100, 0, 40, 50), hole: [disc(20, 20, 1.5), disc(120, 20, 1.5)] };

test("finishing with no tabs of its own inherits the largest of the earlier tabs", () => {
  const rough = { tool: "large", stockToLeave: 0.3 };
  const heightAt = stockAfter(
    run(pair, [
      on("part", { ...rough, tabAt: [[40, 0]], tabWidth: 10, tabHeight: 3 }),
      on("next", { ...rough, tabs: 2, tabWidth: 2, tabHeight: 0.5 }),
      on(["part", "next"]),
    ]),
  );
  expect(heightsOver(heightAt, [35.2, -2.9, 44.8, -0.1])).toEqual([-3]);
});

test("if some cut must come before the other work on its part, a cut with tabs is chosen", () => {
  const operations = [
    on("next"),
    on("part", { tool: "large", stockToLeave: 0.3, tabs: 4 }),
    on(["part", "next"], { op: "on", depth: 1 }),
    on("hole", { op: "drill", stepDown: 1 }),
    on("part"),
  ];
  const program = run(pair, operations);
  expect([orderOf(program), looseIn(program)]).toEqual([[2, 3, 4, 1, 5], []]);
});

test("work on the wall of a pocket that goes right through stays after it, and so does a chamfer that needs room", () => {
  const tools = { bit: { shape: "v", diameter: 12 } };
  const chamfer = { op: "chamfer", tool: "bit", depth: 1, tipBelow: 2 };
  expect(orderOf(run({ part }, [on("part", { op: "pocket" }), on("part", { op: "inside", depth: 5 })]))).toEqual([
    1, 2,
  ]);
  expect(orderOf(run({ part }, [on("part", { tabs: 4 }), on("part", chamfer)], { tools }))).toEqual([1, 2]);
});

test("a laser that cuts a hole a little more slowly still cuts the outline last", () => {
  const operations = [
    ["part", 300],
    ["hole", 250],
  ].map(([id, feed]) => ({ op: "on", select: { id }, feed }));
  expect(orderOf(burn(pair, operations))).toEqual([2, 1]);
});

test("a slug may leave with its part, and roughing leaves a skin under one that a lead will run into", () => {
  const shapes = { part, window: rectangle(20, 10, 30, 30), hole: disc(65, 25, 8) };
  expect(looseIn(run(shapes, [on("window", { op: "inside", tabs: 2 }), on("part")]))).toEqual([]);
  expect(looseIn(run(shapes, [on(["part", "hole"], { tabs: 4, lead: 3, stockToLeave: 0.3, finish: true })]))).toEqual(
    [],
  );
});
