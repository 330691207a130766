/** Tests the stock that the simulator leaves, and the tools that it cuts with. */

import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { HeightMap } from "../../src/simulate/height-map.js";
import { cut, grbl } from "../support/programs.js";
import { disc, drawingOf, random, seeds } from "../support/shapes.js";

const box = { minX: -10, minY: -10, maxX: 10, maxY: 10 };

function underside({ diameter, shape, angle }, distance) {
  const radius = diameter / 2;
  if (distance > radius) return Infinity;
  return shape === "flat"
    ? 0
    : shape === "v"
      ? distance / Math.tan((angle * Math.PI) / 360)
      : radius - Math.sqrt(radius ** 2 - distance ** 2);
}

test.each(["flat", "ball", "v"])(
  "the sweep of a %s tool matches the lowest of 2000 tool positions sampled along the move",
  (shape) => {
    for (const seed of seeds(12)) {
      const rng = random(seed);
      const tool = { diameter: rng.between(2, 9), shape, angle: rng.between(30, 150) };
      const from = [rng.between(-8, 8), rng.between(-8, 8), rng.between(-9, 1)];
      const to = from.map((value, axis) => ((seed >> axis) & 1 ? value + rng.between(-9, 9) : value));
      const map = new HeightMap({ box, top: 0 }, 0.5);
      map.sweep(tool, from, to, 1);
      const errors = [...map.heights].map((height, cell) => {
        const { x, y } = map.centreOf(cell);
        let lowest = 0;
        for (let k = 0; k <= 2000; k++) {
          const at = (axis) => from[axis] + ((to[axis] - from[axis]) * k) / 2000;
          lowest = Math.min(lowest, at(2) + underside(tool, Math.sqrt((x - at(0)) ** 2 + (y - at(1)) ** 2)));
        }
        return Math.abs(height - lowest);
      });
      expect(Math.max(...errors), `seed ${seed}`).toBeLessThan(0.02);
    }
  },
);

test("a program that only lifts removes nothing, even if the stock surrounds the origin", () => {
  const simulation = simulate("G0 Z50", grbl, { stock: { box, top: 10 }, resolution: 0.5 });
  expect([new Set(simulation.cutStock().heights), simulation.problems]).toEqual([new Set([10]), []]);
});

test("hodocam's own G-code names its tool and stock, and so needs no flags", () => {
  const tool = { diameter: 8, shape: "v", angle: 60, fluteLength: 12 };
  const { gcode } = cut(
    drawingOf(disc(0, 0, 20)),
    { op: "on", depth: 3 },
    { tool, stock: { box: [-30, -25, 30, 25], thickness: 9 } },
  );
  const simulation = simulate(gcode, grbl, { resolution: 0.05 });
  expect(simulation).toMatchObject({
    stock: { box: { minX: -30, maxY: 25 }, thickness: 9 },
    warnings: [],
    problems: [],
  });
  expect(simulation.tools.at(-1)).toEqual(tool);
  expect(simulation.cutStock().heightAt(21.025, 0.025)).toBeCloseTo(-3 + 1.025 * Math.sqrt(3), 1);
});

test("tool changes select from Fusion's tool list, whose sizes are in the program's units", () => {
  const gcode =
    "(T1 D=0.25 CR=0 - flat)\n(T2 D=0.5 CR=0.25 - ball)\nG20 M3 S9\nT1 M6\nG1 Z-.1 F9\nG0 Z1\nT2 M6\nG0 X1\nG1 Z-.1";
  expect(simulate(gcode, grbl).tools.slice(1)).toMatchObject([
    { diameter: 6.35, shape: "flat" },
    { diameter: 12.7, shape: "ball" },
  ]);
});

test("the simulator warns when it has to assume a tool", () => {
  const warnings = (options) => simulate("M3 S9\nG1 Z-1 F99", grbl, options).warnings;
  expect([warnings({}), warnings({ tool: { diameter: 6 } })]).toEqual([
    [
      {
        code: "tool-assumed",
        severity: "warning",
        setting: "diameter",
        template: expect.any(String),
        message: expect.stringMatching(/3\.175 mm was assumed.* --tool and --shape/),
      },
    ],
    [],
  ]);
});

test.each([
  ["tool-above-stock", "M3 S9\nG1 Z5 F99\nX9", grbl, /never goes below Z0.* Z5.* --stock-top/],
  ["laser-never-on", "G1 X9 F99", { ...grbl, laser: true }, /nothing is burnt/],
  ["laser-mode-off", "M4 S9\nG1 X5 F99\nX9 S20", grbl, /not in laser mode/],
  ["wire-block-unknown", "G1 X9 U9 F99", { ...grbl, wire: { axes: "XYUV", towers: 900 } }, /foam block/],
])("the simulator gives the warning %s for %j", (code, gcode, machine, message) => {
  expect(simulate(gcode, machine).warnings).toMatchObject([
    { code, severity: "warning", message: expect.stringMatching(message) },
  ]);
});

test("the stock lies where the program's own offset puts it", () => {
  const simulation = simulate("G0 X50 Z20\nG92 X0 Z5\nM3 S9\nG1 Z-1 F99\nX5", grbl, { resolution: 0.1 });
  expect([simulation.end, simulation.cutStock().heightAt(2, 0)]).toEqual([[5, 0, -1], -1]);
});

test("a laser marks the surface only where it is on", () => {
  const simulation = simulate("M4 S0\nG1 X5 F999\nX10 S500\nG0 X15\nG1 X20", grbl, {
    stock: { box: { ...box, maxX: 25 } },
    resolution: 0.1,
  });
  expect([2, 7, 12, 17].map((x) => simulation.cutStock().heightAt(x, 0) < 0)).toEqual([false, true, false, true]);
  expect(simulation.problems).toEqual([]);
});

test("the only tool that a program lists is used, although no T word loads it", () => {
  const { tools, warnings } = simulate(
    "(T1 D=6.35 CR=0 - ZMIN=-1 - flat end mill)\nG21\nM3 S9000\nG0 Z5\nG1 Z-1 F200\nX10\nG0 Z5\nM2\n",
    grbl,
  );
  expect([tools.at(-1).diameter, warnings]).toEqual([6.35, []]);
});
