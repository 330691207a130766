/** Tests how the simulator follows the tool through machine coordinates, probing, offsets and laser mode. */

import { describe, expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { grbl } from "../support/programs.js";

/** Simulates a program whose lines are separated by semicolons. */
const run = (lines, options = {}, machine = grbl) =>
  simulate(lines.replaceAll("; ", "\n"), machine, { tool: { diameter: 6 }, resolution: 0.2, ...options });
/** Returns each problem as "line kind", followed by "!" if it is dangerous. */
const summaries = (...args) =>
  run(...args).problems.map(({ line, kind, dangerous }) => `${line} ${kind}${dangerous ? "!" : ""}`);
const dangers = (...args) => summaries(...args).filter((problem) => problem.endsWith("!"));

/** A program of four lines that ends 5 mm deep at X20. */
const SLOT = "M3 S9000; G0 Z5; G1 Z-5 F300; X20";
const box = { minX: -5, minY: -5, maxX: 40, maxY: 20 };

describe("a move to a machine position", () => {
  test.each([
    "G53 G0 X-5 Y-5",
    "G53 G0 Y-5",
    "G53 G0 X10",
    "G53 G0 X20 Y0",
    "G53 G0 X-5 Y-5 Z-1",
    "G28",
    "G30",
    "G28 G91 X0 Y0",
    "G28 X0 Y30",
  ])("%s from within the stock is flagged, once", (move) => {
    expect(summaries(`${SLOT}; ${move}; M30`)).toEqual(["5 rapid-in-stock!"]);
  });

  test("is flagged where it starts, whatever the work offset, and cuts nothing", () => {
    const simulation = run(`G10 L2 P1 X-200 Y-100 Z-40; G0 X0 Y0; ${SLOT}; G53 G0 Y-5`, { stock: { box } });
    expect(simulation.problems).toMatchObject([{ line: 7, at: [20, 0, -5] }]);
    expect(simulation.cutStock().heightAt(20, 10)).toBe(0);
  });

  test.each(["G0 Z1; G53 G0 X-5 Y-5", "G53 G0 Z-1; G53 G0 X-5 Y-5", "G28 Z5; G28", "G28 G91 Z0; G28 X0 Y0"])(
    "%s is safe",
    (moves) => expect(summaries(`${SLOT}; ${moves}`)).toEqual([]),
  );

  test("at a feed is reported as not simulated, and is dangerous with the spindle off", () => {
    expect(summaries(`${SLOT}; G53 G1 Y-5`)).toEqual(["5 not-simulated"]);
    expect(summaries(`${SLOT}; M5; G53 G1 Y-5`)).toEqual(["6 spindle-off!"]);
  });

  test("from beside the stock is reported as not simulated, and over a faced stock is safe", () => {
    expect(summaries("G0 X-20 Z5; Z-5; G53 X-5", { stock: { box } })).toEqual(["3 not-simulated"]);
    expect(summaries(`${SLOT}; G53 G0 Y-5`, { stock: { box: { minX: 0, minY: -2, maxX: 20, maxY: 2 } } })).toEqual([]);
  });
});

describe("laser mode", () => {
  const CRASH = `${SLOT}; G0 Y10; Z5; M5`;
  const BURN = "G0 X0 Y15 Z-1; M4 S500; G1 X20 F900; G0 X30; M5";

  test("does not apply to the milling moves before $32=1", () => {
    expect(summaries(`${CRASH}; $32=1`)).toEqual(["5 rapid-in-stock!"]);
    expect(run(`${CRASH}; $32=1`).isLaser).toBe(false);
  });

  test("ends at $32=0, and what was burnt before stays a burn", () => {
    expect(summaries(`$32=1; ${BURN}; $32=0`)).toEqual([]);
    expect(run(`$32=1; ${BURN}; $32=0`).isLaser).toBe(true);
    expect(summaries(`$32=0; ${CRASH}`, {}, { ...grbl, laser: true })).toEqual(["6 rapid-in-stock!"]);
  });

  test("lets one program both mill and burn, each at its own width", () => {
    const simulation = run(`${CRASH}; $32=1; ${BURN}`, { stock: { box }, resolution: 0.1 });
    expect(simulation.problems).toMatchObject([{ line: 5 }]);
    const heights = [2, 15, 16].map((y) => simulation.cutStock().heightAt(10, y));
    expect(heights).toEqual([-5, expect.closeTo(-0.2, 5), 0]);
  });

  test("is not inferred for a program that mills before it keeps changing S", () => {
    const raster = Array.from({ length: 60 }, (_, i) => `G1 X${i} S${i + 1}`).join("; ");
    expect(run(`G0 Z5; M4 S500 F900; ${raster}`).isLaser).toBe(true);
    expect(summaries(`${CRASH}; M4 S500; ${raster}`)).toEqual(["5 rapid-in-stock!"]);
  });
});

describe("the tool's tip", () => {
  const FIRST = `${SLOT}; G0 Z20; M5; G0 X-20`;
  const SECOND = "G90 G0 Z20; M3 S9000; G0 X10 Y10; Z2; G1 Z-1 F300; X20";
  const PROBE = "G91 G38.2 Z-40 F100";
  const stock = { box, thickness: 6 };
  const MEASURED = [
    `${PROBE}; G10 L20 P1 Z10`,
    `${PROBE}; G10 L20 P0 Z0`,
    `${PROBE}; G92 Z10`,
    `${PROBE}; G20 G92 Z0.5; G21`,
    `${PROBE}; G0 Z2; G38.2 Z-5 F20; G1 Z3; G10 L20 P1 Z13`,
    `${PROBE}; G10 L20 P2 Z10; G90 G0 Z20; G55`,
    `G43.1 Z7; ${PROBE}; G10 L20 P1 Z10`,
    `${PROBE}; G92 Z10; G90 G0 Z20; ${PROBE}; G10 L20 P1 Z10`,
    "G91 G38.2 X30 F100; G10 L20 P1 X-8",
    "G53 G0 Z-1; G43.1 Z-12",
    "G43.1 Z12",
    "G43.1 Z-30; G0 Z5; G49; G0 X10",
  ];

  test.each(MEASURED)("cuts at the programmed place after %s", (change) => {
    for (const start of [FIRST, `G10 L2 P1 X-90 Z-40; ${FIRST}`, "G0 X-20 Z20"]) {
      // G55 has an offset of its own in X.
      if (change.includes("G55") && start.startsWith("G10")) continue;
      const simulation = run(`${start}; ${change}; ${SECOND}`, { stock });
      expect(
        simulation.problems.filter(({ dangerous }) => dangerous),
        start,
      ).toEqual([]);
      const heights = [6, 8, 22, 24].map((x) => simulation.cutStock().heightAt(x, 10));
      expect(heights, start).toEqual([0, -1, -1, 0]);
    }
  });

  test.each(MEASURED)("is still checked against the stock after %s", (change) => {
    const program = `${FIRST}; ${change}; ${SECOND}; G0 Y15`;
    expect(dangers(program, { stock })).toEqual([`${program.split("; ").length} rapid-in-stock!`]);
  });

  test("leaves no hole where a probe backs off", () => {
    const simulation = run(`G0 X10 Y10 Z5; ${PROBE}; G0 Z2; X5; G38.2 Z-5; G92 Z0; G90 G0 Z5`, { stock });
    expect(simulation.cutStock().heights.every((height) => height === 0)).toBe(true);
  });

  test("starts a ramp from where it was zeroed", () => {
    const simulation = run(`${PROBE}; G90 G92 Z0; M3 S9000; G1 X20 Z-2`, { stock });
    expect(simulation.cutStock().heightAt(7, 0)).toBeCloseTo(-1, 1);
  });

  test("is lower as soon as G43.1 gives a longer tool", () => {
    expect(dangers(`${FIRST}; G43.1 Z22; G0 X10 Y10`, { stock })).toEqual(["9 rapid-in-stock!"]);
  });

  test.each(["G92 Z30", "G10 L20 P1 Z30", "G10 L2 P1 Z-10", `${PROBE}; G90 G0 Z20; G92 Z30`])(
    "goes deeper after %s, which measures nothing",
    (change) => expect(dangers(`${FIRST}; ${change}; ${SECOND}`, { stock }).join()).toContain("rapid-in-stock!"),
  );

  test("is reported as uncertain if the tool length changes while the spindle runs", () => {
    expect(summaries(`${SLOT}; G0 Z5; G43.1 Z-2`)).toEqual(["6 not-simulated"]);
    expect(summaries(`${SLOT}; G0 Z5; M5; G43.1 Z-2`)).toEqual([]);
  });

  test("has the tool length added to it when the travel is checked", () => {
    const machine = { ...grbl, travel: { x: 300, y: 200, z: 40 } };
    const found = [10, 18].map((length) => summaries(`${FIRST}; G43.1 Z${length}; ${SECOND}`, { stock }, machine));
    expect(found).toEqual([[], ["9 travel!"]]);
  });
});
