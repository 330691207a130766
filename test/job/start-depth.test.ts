import { expect, test } from "vitest";
import { generate, parseJob } from "../../src/index.js";
import { cutsIn, grbl } from "../support/programs.js";
import { disc, drawingOf, rectangle } from "../support/shapes.js";
import { stockAfter } from "../support/stock.js";

const named = (id, contour) => ({ ...contour, source: { layers: [], ids: [id], colours: [] } });
const TRAY = {
  ...drawingOf(),
  outlines: [
    named("well", rectangle(0, 0, 60, 40)),
    named("mark", rectangle(20, 15, 20, 10)),
    named("hole", disc(10, 20, 3)),
  ],
};
const TOOLS = { mill: { diameter: 6 }, v: { diameter: 20, shape: "v" } };
const WELL = { op: "pocket", tool: "mill", depth: 5, stepDown: 5, select: { id: "well" } };

const run = (...operations) =>
  generate(parseJob({ drawing: "a.svg", origin: "drawing", tools: TOOLS, operations }), TRAY, grbl);
const risksOf = ({ warnings }) => warnings.filter(({ severity }) => severity === "risk");

test.each([
  [{ op: "pocket", depth: 7 }, [30, 20], -7],
  [{ op: "inside", depth: 7, lead: 1 }, [21, 20], -7],
  [{ op: "on" }, [20, 20], -8],
  [{ op: "vcarve", tool: "v", floorTool: false }, [30.05, 17.05], -7.05],
  [{ op: "chamfer", tool: "v" }, [19.55, 20.05], -5.55],
  [{ op: "drill", depth: 9, peck: 1, select: { id: "hole" } }, [10, 20], -9],
  [{ op: "bore", depth: 9, select: { id: "hole" } }, [10, 20], -9],
])("%j starts on a pocket's floor, and cuts %j to %f", (keys, [x, y], z) => {
  const program = run(WELL, { tool: "mill", startDepth: 5, select: { id: "mark" }, ...keys });
  expect(stockAfter(program)(x, y)).toBeCloseTo(z, 2);
  const second = program.gcode.slice(program.gcode.indexOf("(Operation 2"));
  expect(cutsIn(second).filter(({ Z }) => Z > -5)).toEqual([]);
  expect(risksOf(program)).toEqual([]);
});

test("a start inside solid stock is a risk, with its place", () => {
  const program = run({ op: "pocket", tool: "mill", startDepth: 5, depth: 7, select: { id: "mark" } });
  expect(risksOf(program)).toMatchObject([
    { code: "start-in-stock", setting: "startDepth", operation: 1, at: { x: expect.any(Number) } },
  ]);
});

test("a second cut that starts below the top of its inherited tabs still spares them whole", () => {
  const lap = { op: "outside", tool: "mill", select: { id: "well" } };
  const job = { drawing: "a.svg", origin: "drawing", tools: TOOLS, stock: { thickness: 6 } };
  const operations = [
    { ...lap, depth: 5, tabs: 2, tabHeight: 3 },
    { ...lap, startDepth: 5, depth: 6 },
  ];
  const program = generate(parseJob({ ...job, operations }), TRAY, grbl);
  const heightAt = stockAfter(program);
  expect(program.operations[1].tabAt.map(([x, y]) => heightAt(x, y))).toEqual([-3, -3]);
  expect(risksOf(program)).toEqual([]);
});

test("a depth that is not below the start is refused", () => {
  expect(() => run({ ...WELL, startDepth: 5 })).toThrow(/--depth is 5 mm and --start-depth is 5 mm down/);
});
