/** Tests the problems that the simulator reports. */

import { expect, test } from "vitest";
import { InputError, simulate } from "../../src/index.js";
import { cut, grbl } from "../support/programs.js";
import { disc, drawingOf, rectangle } from "../support/shapes.js";

const START = "G0 Z5\nM3 S9000\n";
const problemsOf = (gcode, options = {}, machine = grbl) =>
  simulate(gcode, machine, { tool: { diameter: 6 }, resolution: 0.1, ...options }).problems;
/** Returns each problem as "line kind", followed by "!" if it is dangerous. */
const summaries = (...args) =>
  problemsOf(...args).map(({ line, kind, dangerous }) => `${line} ${kind}${dangerous ? "!" : ""}`);

test("cutter compensation and the tool table are refused, with their lines and Grbl's error number, and the run goes on", () => {
  const { problems, end } = simulate("G21\nG41 D1\nG43 H1\nG0 X5", grbl);
  expect(problems).toMatchObject(
    [2, 3].map((line) => ({
      line,
      kind: "refused",
      error: 20,
      dangerous: true,
      message: expect.stringContaining("error:20"),
    })),
  );
  expect(end).toEqual([5, 0, 0]);
});

test("G64 is refused, and a feed on a line of its own applies to the arcs that follow", () => {
  const simulation = simulate("G21 G90 G64\nF600\nG2 X20 I10\nG2 X0 I-10", grbl);
  expect(simulation.problems).toMatchObject([{ line: 1, error: 20 }]);
  expect(simulation.seconds).toBeCloseTo(2 * Math.PI, 1);
});

test("a full circle that float32 arithmetic skips is reported, and takes no time", () => {
  const circle = (offsets) => simulate(`G0 X110.7 Y149.9\nG2 X110.7 Y149.9 ${offsets} F600`, grbl);
  expect(circle("I0.8 J4.9").problems).toMatchObject([{ line: 2, kind: "skipped-circle", at: [110.7, 149.9, 0] }]);
  expect(circle("I5 J0").problems).toEqual([]);
  expect(circle("I5 J0").seconds - circle("I0.8 J4.9").seconds).toBeCloseTo(Math.PI, 1);
});

test.each([
  ["%\nG0 X1\n%", ["1 refused", "3 refused"]],
  ["G0 X1 (careful!)", ["1 real-time-byte"]],
  ["G0 X1 ~", ["1 real-time-byte!"]],
  ["G2 X0.001 Y-0.001 I5 F99", ["1 unmeant-circle"]],
  ["G93 G2 X10 I5 F9", ["1 inverse-time-arc"]],
  ["$H\nG38.2 Z-20 F50", ["1 not-simulated", "2 not-simulated"]],
])("%j is reported as %j", (gcode, expected) => expect(summaries(gcode)).toEqual(expected));

test("a rapid across the stock is flagged, with its line and place", () => {
  expect(problemsOf(`${START}G1 Z-1 F200\nG0 X30`)).toMatchObject([
    { line: 4, kind: "rapid-in-stock", dangerous: true, at: [expect.any(Number), expect.any(Number), -1] },
  ]);
  expect(summaries(`${START}G0 Z-1`)).toEqual(["3 rapid-in-stock!"]);
});

test("a rapid along a slot that is already cut, or beside the stock, is not flagged", () => {
  expect(summaries(`${START}G1 Z-2 F200\nX30 Y7\nG0 X0 Y0\nZ5\nX15 Y3.5\nZ-1.9`)).toEqual([]);
  expect(summaries(`${START}G0 X-9\nZ-5\nY20`, { stock: { box: { minX: 0, minY: 0, maxX: 20, maxY: 20 } } })).toEqual(
    [],
  );
});

test("a retract in machine coordinates does not drag the tool through the stock", () => {
  expect(summaries(`${START}G1 Z-2 F200\nG53 G0 Z-1\nG0 X40\nZ5\nG28 G91 Z0\nG28 X0 Y0`)).toEqual([]);
});

test("cutting with the spindle off is flagged once for each time that it is off", () => {
  const hole = (x) => `G0 X${x}\nG1 Z-1 F200\nG0 Z5\n`;
  expect(summaries(`G0 Z5\n${hole(0)}${hole(10)}M3 S9000\n${hole(20)}S0\n${hole(30)}`)).toEqual([
    "3 spindle-off!",
    "14 spindle-off!",
  ]);
});

test("a 15 mm cut with 10 mm flutes is dangerous, but in shallow passes it only risks rubbing the shank", () => {
  const tool = { diameter: 6, fluteLength: 10 };
  expect(summaries(`${START}G1 Z-15 F200\nX30`, { tool })).toContain("3 flutes!");
  expect(summaries(`${START}G1 Z-7 F200\nX30\nZ-14\nX0`, { tool })).toEqual(["5 flutes"]);
  expect(summaries(`${START}G1 Z-9 F200\nX30`, { tool })).toEqual([]);
});

test("a cut well into the bed is flagged", () => {
  expect([6.5, 9].map((depth) => summaries(`${START}G1 Z-${depth} F200`, { stock: { thickness: 6 } }))).toEqual([
    [],
    ["3 too-deep!"],
  ]);
});

test("a program that spans more than the travel is flagged where it first does, wherever it starts", () => {
  const machine = { ...grbl, travel: { x: 300, y: 200, z: 80 } };
  expect(summaries("G0 X500 Y500 Z5\nX800\nY700", { resolution: 1 }, machine)).toEqual([]);
  expect(problemsOf("G0 X-50 Z5\nX100\nX260", {}, machine)).toMatchObject([
    { line: 3, kind: "travel", message: "the program spans 310 mm in X, but grbl travels only 300 mm" },
  ]);
});

test("after 200 problems of one kind, the rest are only counted", () => {
  const problems = problemsOf("G0 X1\n".concat("G64\n".repeat(1000)));
  expect([problems.length, problems.at(-1).message]).toEqual([201, expect.stringContaining("800 more")]);
});

const job = cut(drawingOf(rectangle(0, 0, 40, 30), disc(20, 15, 8)), { depth: 2, stepDown: 2 });
const against = (gcode) => simulate(gcode, grbl, { job, resolution: 0.1 }).problems;
const lineOf = (gcode, text) => gcode.split("\n").findIndex((line) => line.includes(text)) + 1;

test("a program matches its own job, even with an extra plunge in the waste", () => {
  expect(against(job.gcode)).toEqual([]);
  expect(against(job.gcode.replace("M5", "G0 X20 Y15\nG1 Z-2\nG0 Z5\nM5"))).toEqual([]);
});

test("a gouge is found with the line that made it", () => {
  const gcode = job.gcode.replace("M5", "G0 X-3 Y10\nG1 Z-1\nG1 X-2.5\nG0 Z5\nM5");
  expect(against(gcode)).toMatchObject([
    {
      line: lineOf(gcode, "X-2.5"),
      kind: "gouge",
      dangerous: true,
      at: [expect.closeTo(0.25, 0), expect.closeTo(10, -1), -1],
    },
  ]);
});

test("stock that the job removes and the program leaves is found", () => {
  const problems = against(job.gcode.replace("Z-2", "Z-1.5"));
  expect(problems).toMatchObject([{ kind: "leftover", dangerous: false, message: expect.stringContaining("0.5 mm") }]);
  expect(Math.hypot(problems[0].at[0] - 20, problems[0].at[1] - 15)).toBeLessThan(8);
});

test.each(["(only a comment)", "Dear Sir,\nthank you."])("%j is not G-code", (text) => {
  expect(() => simulate(text, grbl)).toThrow(InputError);
});

test("a long run reports its progress", () => {
  const reports = [];
  simulate(`G91 G1 F900\n${"X1\nX-1\n".repeat(25_000)}`, grbl, {
    progress: (task, share) => reports.push([task, share]),
  });
  expect(reports).toEqual([0.4, 0.8].map((share) => ["Timing", expect.closeTo(share, 2)]));
});
