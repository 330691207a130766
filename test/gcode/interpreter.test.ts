/** Checks the interpreter against Grbl's error numbers, known end points and an independent package. */

import Toolpath from "gcode-toolpath";
import { expect, test } from "vitest";
import { runProgram } from "../../src/gcode/program.js";
import { random, seeds } from "../support/shapes.js";

function run(gcode) {
  const [motions, errors] = [[], []];
  const interpreter = runProgram(gcode, ({ actions, refusal }) => {
    motions.push(...actions.filter(({ kind }) => kind === "motion"));
    if (refusal) errors.push(refusal.code);
  });
  return { motions, errors, interpreter, ends: motions.map(({ to }) => to) };
}

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

test.each([
  ["%", 1],
  ["G1 X", 2],
  ["G1 X1 F-5", 4],
  [`G1 F9 X${"0".repeat(80)}`, 11],
  ["M6", 20],
  ["G41 D1", 20],
  ["G43 H1", 20],
  ["G64", 20],
  ["G0 A5", 20],
  ["G0 X1e-3", 20],
  ["G10 L1 P1 X0", 20],
  ["G20 G21", 21],
  ["G1 X5", 22],
  ["F9\nG93\nG1 X5", 22],
  ["G93 G1 X1 F9\nG94 X2", 22],
  ["G17.5", 23],
  ["G0 G49", 24],
  ["G0 X1 X2", 25],
  ["G2 F9 I1", 26],
  ["G92", 26],
  ["N99999999", 27],
  ["G4", 28],
  ["G10 L2 P7 X0", 29],
  ["G53 G2 X1 I1 F9", 30],
  ["G80 X1", 31],
  ["G2 Z1 I1 F9", 32],
  ["G2 X10.011 I5 F9", 33],
  ["G2 X0 R5 F9", 33],
  ["G2 X10.001 R5 F9", 34],
  ["G18 G2 X1 J1 F9", 35],
  ["G1 X1 P2 F9", 36],
  ["G43.1 X1", 37],
  ["T256", 38],
])("%j is refused with error %d", (gcode, error) => {
  expect(run(gcode).errors).toEqual([error]);
});

test("a refused line changes nothing, not even the modes that it names", () => {
  expect(run("G91 G20 G1 X1\nX2\nX2").ends).toEqual([
    [2, 0, 0],
    [2, 0, 0],
  ]);
});

test("case, spaces, comments and a leading slash make no difference, and only eight digits count", () => {
  expect(run("/ n5 g 0 x 1 (x9) .5 y+.5 ; z9\nX000000012.9").ends).toEqual([
    [1.5, 0.5, 0],
    [10, 0.5, 0],
  ]);
});

test("inches scale lengths and feeds, and G91 moves accumulate", () => {
  const { ends, motions } = run("G20 G91 G1 X1 F10\nX1 Z-.5");
  expect([ends[1], motions[1].feed]).toEqual([near([50.8, 0, -12.7]), 254]);
});

test("work offsets, G92 and the tool's length add up, and G53 ignores them", () => {
  const { ends } = run("G10 L2 P2 X100 Z-9\nG55 X1 Z0\nG92 X0\nX5\nG43.1 Z2\nZ0\nG53 X3\nG92.1\nG10 L20 P0 X50\nX51");
  expect(ends).toEqual([
    [101, 0, -9],
    [106, 0, -9],
    [106, 0, -7],
    [3, 0, -7],
    [4, 0, -7],
  ]);
});

test("G28 moves the named axes through the given point to the stored position", () => {
  expect(run("X7 Y8 Z9\nG28.1\nX1 Y1 Z1\nG91 G28 Z2\nG28").ends.slice(2)).toEqual([
    [1, 1, 3],
    [1, 1, 9],
    [7, 8, 9],
  ]);
});

test("M2 restores the modes, but not the units", () => {
  expect(run("G20 G91 G18 G55 M3 M8\nM2").interpreter.modes).toMatchObject({
    motion: "G1",
    units: "G20",
    distance: "G90",
    plane: "G17",
    system: "G54",
    spindle: "M5",
  });
});

test.each([
  ["G17 G2 X10 Y10 R10", [10, 0], -Math.PI / 2],
  ["G17 G2 X10 Y10 R-10", [0, 10], -1.5 * Math.PI],
  ["G17 G3 X0 Y0 Z-2 I5", [5, 0], 2 * Math.PI],
  ["G18 G3 X10 Z10 I10", [0, 10], Math.PI / 2],
  ["G19 G2 Y10 Z10 J10", [10, 0], -Math.PI / 2],
])("%s has the right centre and sweep", (line, centre, sweep) => {
  const [{ turn }] = run(`${line} F100`).motions;
  expect([...turn.centre, turn.sweep]).toEqual(near([...centre, sweep], 5));
});

/**
 * Returns a program of lines, arcs by centre and by radius, and helices, which keeps changing units and distance mode.
 */
function randomProgram(rng) {
  const lines = ["F500"];
  let at = [0, 0, 0];
  for (let i = 0; i < 40; i++) {
    const [unit, isRelative] = [rng.pick([1, 25.4]), rng.next() < 0.5];
    const step = [0, 1, 2].map(() => rng.pick([-1, 1]) * rng.whole(1, 9) * 2.54);
    const word = (letter, value) => `${letter}${(value / unit).toFixed(4)}`;
    const target = step.map((delta, axis) => word("XYZ"[axis], isRelative ? delta : at[axis] + delta)).join(" ");
    const arc = `G${rng.whole(2, 3)} ${target}`;
    const move = rng.pick([
      `G0 ${target}`,
      `G1 ${target}`,
      `${arc} ${word("I", step[0] / 2)} ${word("J", step[1] / 2)}`,
      `${arc} ${word("R", rng.pick([-50.8, 50.8]))}`,
    ]);
    lines.push(`${unit === 1 ? "G21" : "G20"} ${isRelative ? "G91" : "G90"}`, move);
    at = at.map((value, axis) => value + step[axis]);
  }
  return lines.join("\n");
}

test("end points and centres agree with the gcode-toolpath package", () => {
  for (const seed of seeds(20)) {
    const gcode = randomProgram(random(seed));
    const theirs = [];
    new Toolpath({
      addLine: (_, _from, to) => theirs.push([to.x, to.y, to.z]),
      addArcCurve: (_, _from, to, centre) => theirs.push([to.x, to.y, to.z, centre.x, centre.y]),
    }).loadFromStringSync(gcode);
    const { motions, errors } = run(gcode);
    expect([errors, theirs.length], `seed ${seed}`).toEqual([[], 40]);
    expect(
      motions.map(({ to, turn }) => [...to, ...(turn?.centre ?? [])]),
      `seed ${seed}`,
    ).toEqual(theirs.map((values) => near(values, 3)));
  }
});
