/** Tool changes and pauses during a streamed job. */

import { expect, test } from "vitest";
import { home, jog, setZero, stream } from "../../src/index.js";
import { grbl } from "../support/programs.js";
import { testBench } from "../support/test-bench.js";

const CUT = ["M3 S9000", "G0 Z5", "X10 Y10", "G1 Z-3 F600", "X20"];
const idleOperator = { ask: async () => {} };

/** Returns a homed test bench with soft limits, and with Z0 60 mm below the top of the travel. */
async function homed(options = {}) {
  const machine = { ...grbl, travel: { x: 200, y: 200, z: 80 } };
  const bench = testBench({ machine, settings: { 20: 1, 22: 1 }, ...options });
  await bench.clock.run(home(await bench.connect()));
  await bench.stream("G10 L2 P1 X-100 Y-100 Z-60");
  return bench;
}

/** The operator puts in a tool that is 10 mm longer. */
const longerTool = ({ controller }) => ({
  ask: async () => void (await setZero(controller, { z: controller.link.status.work[2] - 10 })),
});

test.each([
  ["G53 G0 Z-1", "G0 X30", "G0 Z5", -45],
  ["G91 G28 Z0", "G90 G0 X30", "G0 Z5", -45],
  ["G53 G0 Z-2", "G0 X30", "G91 G0 Z-7", -9],
])("after %s, a longer tool is not driven into the top (%s, %s)", async (up, across, down, end) => {
  const bench = await homed();
  const program = [...CUT, "G0 Z5", "M5", up, "T2 M6", across, down];
  expect((await bench.stream(program, { toolChanging: longerTool(bench) })).error).toBeUndefined();
  expect(bench.firmware.drive.position).toEqual([-70, -90, end]);
});

test("a work height that the new tool cannot reach stops the job", async () => {
  const bench = await homed();
  const { error } = await bench.stream(["G0 X0 Y0 Z55", "T2 M6", "G91 G0 Z-9"], { toolChanging: longerTool(bench) });
  expect(error).toMatchObject({ message: expect.stringContaining("5 mm above the top"), resumeLine: 2 });
});

test("after a change at depth, a stopped tool stays up, or the program is refused", async () => {
  const bench = testBench();
  const outcome = await bench.stream([...CUT, "M5", "T2 M6", "G0 Z5", "M3", "X30"], { toolChanging: idleOperator });
  expect(outcome).toMatchObject({ position: [30, 10, 5] });
  expect(bench.moves.filter(({ to, from }) => to[2] < from[2]).map(({ code }) => code)).toEqual(["G1Z-3F600"]);
  expect(
    await testBench().stream([...CUT, "M5", "T2 M6", "M3", "G1 X30"], { toolChanging: idleOperator }),
  ).toMatchObject({
    sent: 0,
    error: { kind: "refused", line: 7, message: expect.stringContaining("lift the tool before M6") },
  });
});

test("a relative program that has lifted its tool is brought back to that height", async () => {
  const program = ["G0 Z-20", "G91 M3 S9000", "G1 Z-3 F600", "G0 Z3", "M5", "T2 M6", "M3", "G1 Z-3"];
  expect(await testBench().stream(program, { toolChanging: idleOperator })).toMatchObject({ position: [0, 0, -23] });
});

test("a tool that was jogged down is lifted before it goes to the probe", async () => {
  const bench = testBench({ surface: (x) => (x < 0 ? 0 : -Infinity) });
  const ask = async () => void (await jog(bench.controller, { z: -4 }));
  const probe = { at: { x: -10, y: 0 }, feed: 200, reach: 20 };
  await bench.stream([...CUT, "G0 Z5", "T2 M6", "G0 X30"], { toolChanging: { ask, probe } });
  expect(bench.moves.filter(({ from, to }) => from[0] > 0 && to[0] < 0).map(({ from }) => from[2])).toEqual([5]);
});

test.each([
  ["G92 X-20 Y-20", "G92"],
  ["G43.1 Z2", "G43.1"],
  ["G55", "G55"],
])("a reset at the prompt, which undoes %s, stops the job at a line that restores it", async (offset, name) => {
  const program = [offset, ...CUT, "G0 Z5", "T2 M6", "G0 X30 Y0 Z4"];
  const [whole, bench] = [testBench(), testBench()];
  await whole.stream(program, { toolChanging: idleOperator });
  const ask = async () => void (await bench.controller.link.halt());
  const { error } = await bench.stream(program, { toolChanging: { ask } });
  expect(error).toMatchObject({ message: expect.stringContaining(name), resumeLine: 8 });
  await bench.stream(program, { fromLine: 8, startedAt: [0, 0, 0], toolChanging: idleOperator });
  expect(bench.firmware.drive.position).toEqual(whole.firmware.drive.position);
});

test("from the top of a homed machine the probe is still found, and a miss names the flag", async () => {
  const program = [...CUT, "G0 Z5", "T2 M6", "G0 X30"];
  const toolChanging = (reach) => ({ ...idleOperator, probe: { at: { x: -10, y: 0 }, feed: 100, reach } });
  const surface = (x) => (x < -100 ? -65 : -Infinity);
  expect((await (await homed({ surface })).stream(program, { toolChanging: toolChanging(25) })).error).toBeUndefined();
  const { error } = await (await homed({ surface })).stream(program, { toolChanging: toolChanging(5) });
  expect(error.message).toMatch(/ALARM:5.*--probe-reach/);
});

test("a zero or a jog before the first move changes the starting position for a resume", async () => {
  const [bench, starts] = [testBench(), []];
  const ask = async () => void (await jog(bench.controller, { x: 7 }));
  await bench.stream(["T1 M6", "G91 G0 X1"], { toolChanging: { ask }, onStart: (start) => starts.push(start) });
  expect(starts).toEqual([[7, 0, 0]]);
});

test.each([
  ["at", false, 8],
  ["after", true, 9],
])("a job stopped %s an M0 is not resumed from before it", async (_, continues, resumeLine) => {
  const [bench, stopper, pauses] = [testBench(), new AbortController(), []];
  const prepared = await bench.prepare([...CUT, "G0 Z5", "M5", "M0", "M3", "G1 X90"]);
  const onPause = (line) => {
    pauses.push(line);
    if (continues) bench.controller.link.signal("resume");
    else stopper.abort();
  };
  const onProgress = ({ status }) => status.work[0] > 50 && stopper.abort();
  const { error } = await bench.clock.run(stream(prepared, { signal: stopper.signal, onPause, onProgress }));
  expect([error.resumeLine, pauses]).toEqual([resumeLine, [8]]);
});

test("a reset during an M0 is not mistaken for the end of the pause", async () => {
  const bench = testBench();
  const onPause = () => bench.controller.link.signal("reset");
  expect((await bench.stream([...CUT, "M0", "X90"], { onPause })).error).toMatchObject({
    kind: "reset",
    resumeLine: 6,
  });
});

test("a resume never sets a zero a second time", async () => {
  const [bench, stopper] = [testBench(), new AbortController()];
  const onProgress = ({ status }) => status.machine[0] > 50 && stopper.abort();
  const program = ["G0 X10", "G10 L20 P1 X0", "G1 X90 F600"];
  expect((await bench.stream(program, { signal: stopper.signal, onProgress })).error.resumeLine).toBe(3);
});
