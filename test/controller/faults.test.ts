/** Injects faults into running jobs, and checks that the machine stops and that the resume line skips nothing. */

import { expect, test } from "vitest";
import { jog, stream, unlock } from "../../src/index.js";
import { random, seeds } from "../support/shapes.js";
import { testBench, zigzag } from "../support/test-bench.js";

/** Streams a program, and calls `injectFault` when the controller reads program line number `at`. */
async function streamWith(injectFault, at = 50, program = zigzag(300), options = {}) {
  const bench = testBench({
    ...options,
    onLine(code, count) {
      if (count !== at) return undefined;
      bench.struckAt = bench.clock.time;
      return injectFault(bench, code);
    },
  });
  const controller = new AbortController();
  bench.abort = () => controller.abort();
  return { ...(await bench.stream(program, { signal: controller.signal })), bench, program };
}

/** Changes the next reply, or the next write, that matches. */
function garbleOnce({ port }, hook, pattern, change) {
  const original = port[hook];
  port[hook] = (text) => {
    if (!pattern.test(text)) return original(text);
    port[hook] = original;
    return change(text);
  };
}

/** Returns the first program line whose move was not made exactly and in order. */
function firstUncut({ bench, program }) {
  const moves = program.map((code, i) => [code, i + 1]).filter(([code]) => /X/.test(code));
  return moves.find(([code], i) => bench.moves[i]?.code !== code)?.[1] ?? Infinity;
}

const FAULTS = {
  "a lost ok": (bench) => garbleOnce(bench, "garbleReply", /^ok$/, () => []),
  "a doubled ok": (bench) => garbleOnce(bench, "garbleReply", /^ok$/, () => ["ok", "ok"]),
  "a garbled ok": (bench) => garbleOnce(bench, "garbleReply", /^ok$/, () => ["o\xeb"]),
  "bytes dropped across a line's end": (bench) =>
    garbleOnce(bench, "garbleWrite", /X.*\n/, (bytes) => bytes.slice(0, -3)),
  "a lost line": (bench) => garbleOnce(bench, "garbleWrite", /X.*\n/, () => ""),
  "a line split in two": (bench) => garbleOnce(bench, "garbleWrite", /X.*Y/, (bytes) => bytes.replace("Y", "\nY")),
  "an error": () => 33,
  "a dip in the power": ({ port }) => port.disturb((firmware) => firmware.powerCycle()),
  "the reset button": ({ port }) => port.disturb((firmware) => firmware.receive("\x18")),
  "a limit switch": ({ port }) => port.disturb((firmware) => firmware.hitLimit()),
  "a pulled cable": ({ port }) => port.unplug(),
  "a dead controller": ({ port }) => void Object.assign(port, { garbleReply: () => [] }),
  "Ctrl-C": (bench) => void bench.clock.after(0, bench.abort),
};

test("an error stops the machine before the lines behind it run, and is explained with the file's line", async () => {
  const program = ["(start)", "M3 S9000", "G1 Z-1 F300", "G1 X10", "", "G0 Z5", "G0 X40 Y20"];
  const { error, bench } = await streamWith(FAULTS["an error"], 4, program);
  expect(error).toMatchObject({
    kind: "error",
    line: 6,
    isStopped: true,
    message: expect.stringMatching(/"G0Z5" with error:33, the move's target/),
  });
  await bench.clock.pass(10);
  expect([
    bench.firmware.drive.position[1],
    bench.firmware.interpreter.modes.spindle,
    bench.controller.link.status.state,
  ]).toEqual([0, "M5", "Idle"]);
});

test("a lost ok is reported within seconds, and nothing is sent twice", async () => {
  const { error, bench, program } = await streamWith(FAULTS["a lost ok"], 50, zigzag(3000));
  expect(error.kind).toBe("lost-reply");
  expect(bench.clock.time - bench.struckAt).toBeLessThan(6);
  expect(bench.received).toEqual(program.slice(0, bench.received.length));
});

test("bytes dropped across a line's end are noticed, even if the spliced line parses", async () => {
  const program = ["G1F3000", ...Array.from({ length: 200 }, (_, i) => `${"XY"[i % 2]}${i}`)];
  const splice = (bench) => garbleOnce(bench, "garbleWrite", /^X\d+\n/, (bytes) => bytes.slice(0, -1));
  const { error, bench } = await streamWith(splice, 50, program);
  expect(error.kind).toBe("lost-reply");
  expect(error.resumeLine).toBeLessThanOrEqual(bench.received.findIndex((code) => /X.*Y/.test(code)) + 1);
});

test("a corrupted reply is a noise fault, reported at the last line acknowledged", async () => {
  const { error } = await streamWith(FAULTS["a garbled ok"]);
  expect(error).toMatchObject({
    kind: "noise",
    line: 49,
    isStopped: true,
    message: expect.stringContaining("line noise"),
  });
});

test("after a pulled cable the job fails, and connecting again sends no motion", async () => {
  const { error, bench } = await streamWith(FAULTS["a pulled cable"]);
  expect(error).toMatchObject({ kind: "disconnected", isStopped: false });
  await bench.clock.pass(10);
  bench.port.disturb(() => {});
  const { length } = bench.received;
  await bench.connect();
  await bench.clock.pass(10);
  expect(bench.received).toHaveLength(length);
});

test("after a reset with fifteen moves queued, the resume line comes before them", async () => {
  const outcome = await streamWith(FAULTS["a dip in the power"], 200);
  expect([outcome.error.kind, firstUncut(outcome)]).toEqual(["reset", 185]);
  expect(outcome.error.resumeLine).toBeLessThanOrEqual(185);
  expect(outcome.error.resumeLine).toBeGreaterThan(140);
});

test("a limit switch is explained, and the controller answers again afterwards", async () => {
  const { error, bench } = await streamWith(FAULTS["a limit switch"]);
  expect(error).toMatchObject({
    kind: "alarm",
    isStopped: true,
    message: expect.stringContaining("ALARM:1, a limit switch was hit"),
  });
  expect(bench.controller.link.status.state).toBe("Alarm");
});

test("a stop holds first, so the position is kept; then a jog moves only Z", async () => {
  const { error, bench, position } = await streamWith(FAULTS["Ctrl-C"], 50, ["M3 S9000", ...zigzag(300)]);
  expect([error.kind, bench.controller.link.status.state, bench.firmware.interpreter.modes.spindle]).toEqual([
    "stopped",
    "Idle",
    "M5",
  ]);
  await bench.clock.run(unlock(bench.controller));
  const { work } = await bench.clock.run(jog(bench.controller, { z: 5 }));
  expect(work).toEqual([position[0], position[1], 5]);
});

test("a stop during a tool change does not wait for the operator", async () => {
  const bench = testBench();
  const controller = new AbortController();
  const ask = () => new Promise(() => bench.clock.after(60, () => controller.abort()));
  const prepared = await bench.prepare(["G0 X5 Z5", "T2 M6", "G0 X9"]);
  const { error } = await bench.clock.run(stream(prepared, { toolChanging: { ask }, signal: controller.signal }));
  expect(error).toMatchObject({ kind: "stopped", resumeLine: 2 });
});

test("of 500 jobs with a fault at a random point, each arrives exactly or fails with a resume line that skips nothing", async () => {
  const kinds = new Set();
  for (const seed of seeds(500)) {
    const rng = random(seed);
    const [name, fault] = rng.pick(Object.entries(FAULTS));
    const stepLength = rng.pick([0.05, 0.5, 3]);
    const program = Array.from({ length: rng.whole(5, 120) }, (_, i) =>
      rng.next() < 0.06
        ? rng.pick(["G4P0.1", "M3S900", "M5", "G90"])
        : `G1X${((i + 1) * stepLength).toFixed(2)}Y${rng.whole(0, 1) * stepLength}F${rng.pick([900, 4000])}`,
    );
    const outcome = await streamWith(fault, rng.whole(1, program.length), program);
    const label = `seed ${seed}, ${name}`;
    kinds.add(outcome.error?.kind);
    if (outcome.error) expect(outcome.error.resumeLine, label).toBeLessThanOrEqual(firstUncut(outcome));
    else expect([outcome.bench.received, firstUncut(outcome)], label).toEqual([program, Infinity]);
    if (outcome.error?.isStopped) expect(outcome.bench.firmware.drive.queued, label).toBe(0);
  }
  expect([...kinds].sort()).toEqual([
    "alarm",
    "disconnected",
    "error",
    "lost-reply",
    "noise",
    "reset",
    "silent",
    "stopped",
    undefined,
  ]);
});
