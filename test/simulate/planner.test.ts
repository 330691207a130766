/** Tests the model of Grbl's planner against closed forms, and the reading of `$$` listings. */

import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { machineFromSettings, parseSettings } from "../../src/tooling/grbl-settings.js";
import { cut, grbl } from "../support/programs.js";
import { disc, drawingOf } from "../support/shapes.js";

const machineWith = (text) => machineFromSettings(parseSettings(text), grbl, "shop");
const run = (gcode, settings = "") => simulate(gcode, machineWith(`$1=255 ${settings}`));
const seconds = (gcode, settings?) => run(gcode, settings).seconds;
const fastest = (gcode, settings?) => Math.max(...run(gcode, settings).timeline.feed);
const steps = (count, length, feed) => `G91 G1 F${feed}\n${`X${length}\n`.repeat(count)}`;

test("100 mm at F600 and 100 mm/s², then a dwell of 30 s, takes 40.1 s", () => {
  expect(seconds("G1 X100 F600\nG4 P30", "$120=100")).toBeCloseTo(40.1, 9);
});

test("a move too short to reach its feed has a triangular speed profile", () => {
  expect(seconds("G1 X1 F5000")).toBeCloseTo(2 * Math.sqrt(1 / 400), 9);
});

test("each axis limits speed and acceleration along a slanted move", () => {
  const [speed, acceleration] = [1000 / 60 / 0.6, 200 / 0.6];
  expect(seconds("G0 X80 Z60")).toBeCloseTo(100 / speed + speed / acceleration, 9);
});

test("a right angle is taken at the speed that the junction deviation allows, and a reversal stops the machine", () => {
  const atCorner = (gcode) => {
    const { x, feed } = run(gcode).timeline;
    return feed[x.indexOf(50)] / 60;
  };
  expect(atCorner("G1 X50 F3000\nY50")).toBeCloseTo(
    Math.sqrt((400 * Math.SQRT2 * 0.01 * Math.SQRT1_2) / (1 - Math.SQRT1_2)),
    4,
  );
  expect(atCorner("G1 X50 F3000\nX0")).toBe(0);
  expect(atCorner("G1 X50 F3000\nX100")).toBe(50);
});

test("the machine must be able to stop within fourteen more moves", () => {
  expect(fastest(steps(200, 0.5, 5000), "$120=50") / 60).toBeCloseTo(Math.sqrt(2 * 50 * 14 * 0.5), 3);
});

test("tiny moves are slowed by the processor, and long lines by the serial link", () => {
  const linesPerSecond = 3000 / seconds(steps(3000, 0.05, 3000));
  expect(linesPerSecond).toBeGreaterThan(380);
  expect(linesPerSecond).toBeLessThan(420);
  const slowSerial = simulate(steps(1000, "0.050000", 3000), { ...grbl, baud: 9600 });
  expect(slowSerial.seconds).toBeCloseTo((1000 * 10) / 960, 0);
});

test("an arc runs as Grbl's number of chords, and a move of less than a step is dropped", () => {
  const chords = Math.floor((Math.PI * 10) / (2 * Math.sqrt(0.002 * 19.998)));
  expect(run("G2 X20 I10 F5000").timeline.x).toHaveLength(1 + chords);
  expect(run("G1 X0.006 F100").timeline.x).toHaveLength(1);
});

test("under G93 a move takes 1/F minutes, and acceleration adds to that", () => {
  expect(seconds("G93 G1 X20 F30")).toBeCloseTo(2 + 10 / 400, 9);
});

test("a change of S stops the machine, unless it is in laser mode", () => {
  const gcode = "M4 S100\nG1 X50 F3000\nX100 S200";
  expect([seconds(gcode), seconds(gcode, "$32=1"), seconds(`$32=1\n${gcode}`)]).toEqual([2.25, 2.125, 2.125]);
});

test("the share of the cut at full feed is reported", () => {
  const { feeds } = run("G0 Y10\nG4 P0\nG1 X100 F3000");
  expect(feeds).toMatchObject({
    cutLength: 100,
    rapidLength: 10,
    held: expect.closeTo(1 - (0.95 * 50) ** 2 / 400 / 100, 9),
    meanReached: expect.closeTo(6000 / 2.125, 3),
  });
});

test("generate reports the same time as simulate", () => {
  const program = cut(drawingOf(disc(0, 0, 20)));
  expect(program.seconds).toBe(simulate(program.gcode, grbl).seconds);
  expect(program.seconds).toBeGreaterThan(3 + (46 * Math.PI * 60) / 800);
});

test("a $$ listing is read as consoles save it, and overrides the generic machine", () => {
  const machine = machineWith(
    ">>> $$\n12:00:01 < $11=0.020 (junction deviation, mm)\n$111 = 3000.000    ;Y-axis maximum rate\n$130=800\n$32=1\nok\n",
  );
  expect(machine).toMatchObject({
    junctionDeviation: 0.02,
    maxFeed: { x: 5000, y: 3000, z: 1000 },
    travel: { x: 800 },
    laser: true,
  });
});

test.each([
  ["ok", /neither a machine profile nor a \$\$ listing/],
  ["\n$110=fast", /line 2: \$110 is "fast", not a number/],
  ["$11=0,01", /line 1: \$11 .* decimal point/],
  ["$110=500\n$121=0", /line 2: \$121: must be at least 0.001/],
])("the listing %j is refused", (text, message) => expect(() => machineWith(text)).toThrow(message));
