/** Resumes programs partway through, and checks the approach moves and the restored state. */

import { expect, test } from "vitest";
import { testBench, zigzag } from "../support/test-bench.js";

async function resumed(program, fromLine, more = {}, options = {}) {
  const bench = testBench(options);
  const outcome = await bench.stream(program, { fromLine, ...more });
  expect([outcome.error, outcome.warnings]).toEqual([undefined, []]);
  return bench;
}

const START = ["G21 G90", "G0 Z5", "M3 S12000", "M8", "G0 X0 Y0", "G1 Z-1 F250"];
const indexOf = ({ received }, pattern) => received.findIndex((code) => pattern.test(code));

test("the coolant is on before any motion, and the spindle at speed before the descent", async () => {
  const bench = await resumed([...START, ...zigzag(320)], 300);
  const order = [/M8/, /G0Z5/, /G0X293Y0/, /M3S12000/, /G4P3/, /G1Z-1F200/, /G1X294/].map((pattern) =>
    indexOf(bench, pattern),
  );
  expect(order).toEqual(order.toSorted((a, b) => a - b).filter((index) => index >= 0));
  expect(indexOf(bench, /[XYZ]/)).toBe(order[1]);
});

test("no earlier cutting move is sent", async () => {
  const program = zigzag(100);
  const { received } = await resumed(program, 60);
  expect(received.filter((code) => /^G1X/.test(code))).toEqual(program.slice(59));
});

test("from every line of a two-part job, the tool goes up, across, then down, and ends where it should", async () => {
  const part = (x) => [`G0 X${x} Y0`, "G1 Z-2 F300", `X${x + 9} F900`, `G3 Y8 J4`, `G1 X${x}`, "Y0", "G0 Z6"];
  const program = ["G0 Z6", "M3 S9000", ...part(0), ...part(30), "M5"];
  for (let line = 2; line <= program.length; line++) {
    const bench = testBench();
    await bench.stream("G0 X70 Y70 Z-3");
    const before = bench.moves.length;
    expect(await bench.stream(program, { fromLine: line })).toMatchObject({ position: [30, 0, 6], warnings: [] });
    const [up, ...rest] = bench.moves.slice(before);
    expect(up.to, `line ${line}`).toEqual([70, 70, 6]);
    const sideways = rest.filter(
      ({ style, from, to }) => style === "rapid" && (from[0] !== to[0] || from[1] !== to[1]),
    );
    expect(
      sideways.flatMap(({ from, to }) => [from[2], to[2]]).filter((z) => z !== 6),
      `line ${line}`,
    ).toEqual([]);
    expect(
      rest.filter(({ style, to }) => style === "rapid" && to[2] < 0),
      `line ${line}`,
    ).toEqual([]);
  }
});

test("an arc line with no G word gets its G2", async () => {
  const { received } = await resumed([...START, "G2 X10 I5", "S9000", "X20 I5", "X30 I5"], 8);
  expect(received.slice(-3)).toEqual(["S9000", "G2X20I5", "X30I5"]);
});

test("inches, G91, the plane, the feed and all offsets are restored", async () => {
  const program = [
    "G10 L2 P2 X100",
    "G55 G20 G0 X0 Y0 Z1",
    "G92 X5",
    "G43.1 Z0.5",
    "G0 Z0.1",
    "G18 G91 G1 F10",
    "X1",
    "G2 X1 I0.5",
    "G1 Y1",
  ];
  const whole = testBench();
  await whole.stream(program);
  const { moves, firmware } = await resumed(program, 8);
  const lastTwoMoves = (list) =>
    list.slice(-2).map(({ to, feed }) => [...to, feed].map((value) => Number(value.toFixed(3))));
  expect(lastTwoMoves(moves)).toEqual(lastTwoMoves(whole.moves));
  expect(firmware.interpreter.modes).toEqual(whole.firmware.interpreter.modes);
});

test("a laser program is resumed with the beam off, and with no move in Z", async () => {
  const { moves, received } = await resumed(
    ["M3 S500", "G0 X0 Y0", "G1 X10 F900", "X20"],
    4,
    {},
    { settings: { 32: 1 } },
  );
  expect(moves.map(({ code }) => code)).toEqual(["G0X10Y0", "G1X20"]);
  expect(received.join(" ")).toMatch(/G0X10Y0 G0M3S500 F900/);
});

test("a program that depends on its starting position can be resumed only if that position is given", async () => {
  const relative = ["G91 G1 X5 F900", "Y5", "X5"];
  await expect(testBench().prepare(relative, { fromLine: 3 })).rejects.toThrow(
    /X at that line is not known, because it depends on where the tool started/,
  );
  await expect(testBench().prepare(["G92 X0", "G0 X5", "X9"], { fromLine: 3 })).rejects.toThrow(/after line 1: G92/);
  expect((await resumed(relative, 3, { startedAt: [10, 20, 0] })).firmware.drive.position).toEqual([20, 25, 0]);
});

test("the tool that must be in the spindle is named, and a line past the end is an error", async () => {
  const program = ["T1 M6", "G0 X1", "T4 M6", "G0 X2", "X3"];
  expect((await testBench().prepare(program, { fromLine: 5 })).tool).toBe(4);
  await expect(testBench().prepare(program, { fromLine: 6 })).rejects.toThrow(/no commands at or after that line/);
});

const cutsOf = ({ moves }) =>
  moves.filter(({ style, modes }) => style === "feed" && modes.spindle === "M3").map(({ to }) => to);

/** Returns a test bench whose tool has stopped away from the job's starting position. */
async function stoppedInTheCut() {
  const bench = testBench();
  await bench.stream("G0 X17 Y26 Z7");
  bench.moves.length = 0;
  return bench;
}

test.each([
  ["G92", ["G92 X0 Y0 Z0", "M3 S9000", "G0 Z5", "X0 Y0", "G1 Z-3 F600", "X20", "G0 Z5"]],
  ["G91", ["G91", "M3 S9000", "G1 X10 F200", "Z-2", "Y20", "Z2"]],
  ["a cut at the starting height", ["M3 S9000", "G1 X30 F200", "Y40", "G0 Z15"]],
])("with %s, a resume at any line, even the first, clears the work and makes the same cuts", async (_, program) => {
  const whole = testBench();
  await whole.stream("G0 X10 Y20 Z10");
  await whole.stream(program);
  for (let fromLine = 1; fromLine <= 3; fromLine++) {
    const bench = await stoppedInTheCut();
    expect((await bench.stream(program, { fromLine, startedAt: [10, 20, 10] })).error).toBeUndefined();
    expect(bench.moves[0].to, `line ${fromLine}`).toEqual([17, 26, 15]);
    expect(cutsOf(bench).slice(-2), `line ${fromLine}`).toEqual(cutsOf(whole).slice(-2));
    await expect(testBench().prepare(program, { fromLine })).rejects.toThrow(
      /where the tool|at which the tool started/,
    );
  }
});

test("an absolute program resumed at line 1 is lifted first, and needs no starting position", async () => {
  const bench = await stoppedInTheCut();
  await bench.stream(["G0 X0 Y0", "G0 Z12", "G1 Z8 F300"], { fromLine: 1 });
  expect(bench.moves.slice(0, 2).map(({ to }) => to)).toEqual([
    [17, 26, 12],
    [0, 0, 12],
  ]);
});

test("an axis that had not moved before the resume line is brought back to its start", async () => {
  const program = ["G91 M3 S9000", "G1 X5 F900", "X-5", "X5", "Z-1", "Y10", "Z1"];
  const bench = await stoppedInTheCut();
  await bench.stream(program, { fromLine: 4, startedAt: [0, 0, 0] });
  expect(cutsOf(bench).slice(-4).map(String)).toEqual(["5,0,0", "5,0,-1", "5,10,-1", "5,10,0"]);
  await expect(testBench().prepare(["G0 X0 Y0", "G91 G1 X5 F900", "Z-1"], { fromLine: 3 })).rejects.toThrow(
    /line 3 depends on the Z at which the tool started/,
  );
});

test("the starting position is not used once the program has moved the work zero", async () => {
  await expect(
    testBench().prepare(["G10 L2 P1 X50", "G91 G0 X5"], { fromLine: 2, startedAt: [0, 0, 0] }),
  ).rejects.toThrow(/depends on the X/);
});

test("a resume at a tool change asks for the zero, and neither descends nor starts the spindle first", async () => {
  const program = ["T1 M6", ...START, "X20", "T2 M6", "X30"];
  const askedFrom = async (fromLine) => {
    const [bench, asked] = [testBench(), []];
    await bench.stream("G0 X20 Y0 Z5");
    const ask = async (message) => asked.push([message, bench.received.filter((code) => /M3|Z-/.test(code))]);
    expect(await bench.stream(program, { fromLine, toolChanging: { ask } })).toMatchObject({ position: [30, 0, -1] });
    return asked[0];
  };
  expect(await askedFrom(9)).toEqual(["Put in tool 2, and set Z zero for it", []]);
  expect(await askedFrom(1)).toEqual(["The job starts with tool 1", []]);
});

test("a resume after a change at depth does not lower the stopped tool", async () => {
  const { moves } = await resumed([...START, "M5", "M0", "G0 Z5", "X9"], 9);
  expect(moves.filter(({ to }) => to[2] < 5)).toEqual([]);
});
