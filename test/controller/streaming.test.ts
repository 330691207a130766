/** Checks and streams programs on the virtual controller, with no faults injected. */

import { expect, test } from "vitest";
import { stream } from "../../src/index.js";
import { grbl } from "../support/programs.js";
import { testBench, zigzag } from "../support/test-bench.js";

test("a program arrives whole, with the buffer kept full and never overrun", async () => {
  const bench = testBench();
  const program = zigzag(300);
  expect(await bench.stream(program)).toEqual({ sent: 300, acknowledged: 300, position: [300, 1, 0], warnings: [] });
  expect(bench.received).toEqual(program);
  expect([bench.firmware.lostBytes, bench.firmware.peakBytes > 100]).toEqual([0, true]);
});

test("padded commands before a job do not upset the count of bytes", async () => {
  const bench = testBench();
  const { link } = await bench.connect();
  for (let i = 0; i < 100; i++) await bench.clock.run(link.ask(`  G90 ${" ".repeat(i % 40)}`));
  expect(await bench.stream(zigzag(100).map((line) => `  ${line}   `))).toMatchObject({ acknowledged: 100 });
  expect([bench.firmware.lostBytes, link.unanswered, link.hasRoom("x".repeat(127))]).toEqual([0, [], true]);
});

test("200 holds and resumes change nothing that is sent", async () => {
  const bench = testBench();
  const program = zigzag(400, 300);
  const prepared = await bench.prepare(program);
  for (let i = 0; i < 400; i++)
    bench.clock.after(0.5 + i * 0.15, () => bench.controller.link.signal(i % 2 ? "resume" : "hold"));
  expect(await bench.clock.run(stream(prepared))).toMatchObject({ acknowledged: 400, position: [400, 1, 0] });
  expect(bench.received).toEqual(program);
});

test("comments of any length, % lines and real-time bytes never reach the controller", async () => {
  const bench = testBench();
  let written = "";
  const prepared = await bench.prepare([
    "%",
    "G1 X1 F600 (Ärger ~ done? yes! 3×4)\r",
    `(${"long ".repeat(60)})`,
    "x2 ; why!",
    "",
    "%",
  ]);
  bench.port.garbleWrite = (bytes) => {
    if (bytes !== "?") written += bytes;
    return bytes;
  };
  await bench.clock.run(stream(prepared));
  expect(written).toBe("G1X1F600\nX2\n$G\nG4P0\n");
});

test("a line that is long only by its spaces runs; one that is really too long is refused before anything moves", async () => {
  const arc = "G2 X3 Y0 I1 J0";
  expect(await testBench().stream([`G1${" ".repeat(80)}X1 F600`, arc])).toMatchObject({
    acknowledged: 2,
    position: [3, 0, 0],
  });
  const bench = testBench();
  const { error } = await bench.stream(["G0 Y1", `G1 F600 X1.${"0".repeat(80)}`, arc]);
  expect([error, bench.received]).toMatchObject([
    { kind: "refused", line: 2, message: expect.stringContaining("error:11") },
    [],
  ]);
});

test("lines that write the EEPROM are sent one at a time, so no byte is lost", async () => {
  const bench = testBench();
  const program = ["G0X5", "G10L20P1X0", "G0X1", "G28.1", "G0X2", "$110=4000", "G0X3"];
  expect(await bench.stream(program)).toMatchObject({ acknowledged: 7, position: [3, 0, 0] });
  expect([bench.received, bench.firmware.lostBytes]).toEqual([program, 0]);
});

test("the job is done only when the motion has ended, whatever a report says", async () => {
  const bench = testBench();
  const prepared = await bench.prepare("G1 X100 F600");
  bench.port.garbleReply = (line) => [line.replace("<Run", "<Idle")];
  const start = bench.clock.time;
  bench.clock.after(1, () => {
    bench.port.garbleReply = (line) => [line];
  });
  expect(await bench.clock.run(stream(prepared))).toMatchObject({ position: [100, 0, 0] });
  expect(bench.clock.time - start).toBeGreaterThan(10);
});

test("a long dwell, a long move and a long pause do not cause a timeout", async () => {
  const bench = testBench();
  const prepared = await bench.prepare(["G4 P90", "G1 X100 F50", "M0", "G0 X0"]);
  bench.clock.after(400, () => bench.controller.link.signal("resume"));
  expect((await bench.clock.run(stream(prepared))).error).toBeUndefined();
});

test("halving the feed halfway through doubles the time left", async () => {
  const bench = testBench();
  const prepared = await bench.prepare("G1 X600 F600");
  const seen = [];
  bench.clock.after(30, () => [1, 2, 3, 4, 5].map(() => bench.controller.link.signal("feedDown")));
  await bench.clock.run(stream(prepared, { onProgress: (progress) => seen.push(progress) }));
  const change = seen.findIndex(({ status }) => status.overrides[0] === 50);
  expect([seen[change - 1].secondsLeft, seen[change].secondsLeft]).toEqual([
    expect.closeTo(30, -0.2),
    expect.closeTo(60, -0.3),
  ]);
  expect(seen.at(-1).secondsLeft).toBeLessThan(1);
});

test("positions are right with reports in inches, in work coordinates, and under an offset", async () => {
  const bench = testBench({ settings: { 10: 0, 13: 1 } });
  await bench.stream("G10 L2 P1 X25.4");
  expect(await bench.stream("G0 X50.8")).toMatchObject({ position: [expect.closeTo(50.8, 2), 0, 0], warnings: [] });
  expect(bench.firmware.drive.position[0]).toBeCloseTo(76.2, 9);
});

test("bounds and time are known before anything moves", async () => {
  const bench = testBench();
  const { low, high, seconds } = await bench.prepare(["G0 Z5", "X10 Y0", "G1 Z-1 F600", "G2 X30 I10", "G4 P7"]);
  expect([low, high].flat()).toEqual([10, 0, -1, 30, 10, 5].map((value) => expect.closeTo(value, 1)));
  expect([Math.round(seconds), bench.received]).toEqual([11, []]);
});

test("an unhomed machine checks only a program's size against the travel, and a homed one checks its position too", async () => {
  const machine = { ...grbl, travel: { x: 200, y: 200, z: 80 } };
  const refusals = async (bench, gcode) => (await bench.prepare(gcode)).refusals;
  expect(await refusals(testBench({ machine }), "G0 X300\nX490")).toEqual([]);
  expect(await refusals(testBench({ machine }), "G0 X0\nX210")).toMatchObject([
    { line: 2, message: expect.stringContaining("spans 210 mm in X") },
  ]);
  expect(await refusals(testBench({ machine }), "G91 G0 X210")).toHaveLength(1);
  const homed = testBench({ machine, settings: { 22: 1 } });
  await homed.clock.run((await homed.connect()).link.ask("$H"));
  await homed.stream("G10 L2 P1 X-50 Y-50 Z-20");
  expect(await refusals(homed, "G0 X49 Y0")).toEqual([]);
  expect(await refusals(homed, "G0 X40 Y0\nG3 X40 Y30 J15 F99")).toMatchObject([
    { line: 2, message: expect.stringMatching(/runs (5|4\.99\d*) mm past the end of the X axis/) },
  ]);
});

test("a dry run moves nothing, stores nothing, and finds what the controller refuses", async () => {
  const bench = testBench({ onLine: (code) => (code === "G0X9" ? 20 : undefined) });
  expect(await bench.stream(["G10 L2 P1 X7", "M3 S9", "G0 X5"], { dryRun: true })).toMatchObject({ acknowledged: 2 });
  expect((await bench.stream(["G0 X5", "G0 X9"], { dryRun: true })).error).toMatchObject({ line: 2 });
  expect([bench.moves, bench.firmware.interpreter.offset]).toEqual([[], [0, 0, 0]]);
  expect(await bench.stream("G0 X5")).toMatchObject({ position: [5, 0, 0] });
});

const TWO_TOOLS = [
  "T1 M6",
  "G0 Z10",
  "M3 S9000",
  "M8",
  "G0 X20 Y5",
  "G1 Z-1 F300",
  "G2 X30 I5",
  "T2 M06 (the ball)",
  "X40 I5",
  "G0 Z10",
  "M5",
];

test("M6 is never sent: the tool is lifted and stopped, the operator is asked, and the cut continues", async () => {
  const bench = testBench();
  const asked = [];
  const ask = async (message) =>
    asked.push([message, bench.firmware.drive.position, bench.firmware.interpreter.modes.spindle]);
  expect(await bench.stream(TWO_TOOLS, { toolChanging: { ask } })).toMatchObject({ position: [40, 5, 10] });
  expect(asked).toEqual([
    [expect.stringContaining("tool 1"), [0, 0, 0], "M5"],
    [expect.stringContaining("tool 2"), [30, 5, 10], "M5"],
  ]);
  expect(bench.received.filter((code) => /M0?6/.test(code))).toEqual([]);
  expect(bench.received.join(" ")).toMatch(/M8 G0X30Y5 G0M3S9000 G4P3 G1Z-1F200 F300 G17G21G90G94 T2 G2X40I5/);
});

test("with a tool probe, a longer tool cuts at the same depth", async () => {
  let length = 0;
  const bench = testBench({ surface: (x) => (x < 0 ? length : -Infinity) });
  const ask = async (message) => {
    if (message.includes("tool 2")) length = 3.5;
  };
  const probe = { at: { x: -10, y: 0 }, feed: 200, reach: 20 };
  expect((await bench.stream(TWO_TOOLS, { toolChanging: { ask, probe } })).error).toBeUndefined();
  expect(bench.moves.filter(({ turn }) => turn).map(({ to }) => to[2])).toEqual([-1, expect.closeTo(2.5, 2)]);
});

test("a program that looks meant for the other laser mode gives a warning", async () => {
  const [burn, mill] = ["M4 S500\nG0 X5\nG1 X9 F600", "M3 S9000\nG1 Z-1 F99\nX9"];
  const warnings = async (laser, gcode) =>
    (await testBench({ machine: { ...grbl, laser } }).prepare(gcode)).warnings.filter(({ message }) =>
      message.includes("set $32"),
    );
  expect(await warnings(false, burn)).toEqual([
    { line: 2, code: "m4-without-laser-mode", severity: "risk", message: expect.stringContaining("set $32=1") },
  ]);
  expect(await warnings(true, mill)).toEqual([
    { line: 2, code: "plunge-in-laser-mode", severity: "warning", message: expect.stringContaining("set $32=0") },
  ]);
  expect([await warnings(true, burn), await warnings(false, mill), await warnings(false, `$32=1\n${burn}`)]).toEqual([
    [],
    [],
    [],
  ]);
});
