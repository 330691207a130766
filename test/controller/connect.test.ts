/** Connects to controllers in various states, and to imitations of other firmware. */

import { expect, test } from "vitest";
import { explainOpenFailure } from "../../src/node/transports.js";
import { testBench, zigzag } from "../support/test-bench.js";

test.each([true, false])(
  "connecting reads the version and the settings (the board resets on opening: %s)",
  async (resetsOnOpen) => {
    const bench = testBench({ resetsOnOpen, settings: { 110: 1234, 32: 1 } });
    const { version, machine, link, warnings } = await bench.connect();
    expect([version, link.capacity, machine.maxFeed.x, machine.laser, bench.received]).toEqual([
      "Grbl 1.1h",
      128,
      1234,
      true,
      [],
    ]);
    expect(warnings.map(({ code }) => code)).toEqual(resetsOnOpen ? ["controller-restarted"] : []);
  },
);

test("half a line left in the controller is never run, and a cleared G92 gives a warning", async () => {
  const bench = testBench({ resetsOnOpen: false });
  await bench.stream("G92 X5");
  bench.port.write("G0 X50");
  bench.port.unplug();
  const { warnings } = await bench.connect();
  expect([bench.moves, warnings]).toEqual([
    [],
    [{ code: "work-zero-moved", severity: "warning", message: expect.stringContaining("the work zero has moved") }],
  ]);
});

test("a controller that is still moving is left running, unless the interrupt option is set", async () => {
  const bench = testBench({ resetsOnOpen: false });
  await bench.clock.run((await bench.connect()).link.ask("G1 X900 F600"));
  bench.port.unplug();
  await expect(bench.connect()).rejects.toThrow(/still busy \(Run\)/);
  expect((await bench.connect({ interrupt: true })).link.status.state).toBe("Idle");
});

test("connecting resets a controller that has stopped answering after a limit switch", async () => {
  const bench = testBench({ resetsOnOpen: false });
  bench.port.disturb((firmware) => firmware.hitLimit());
  expect((await bench.connect()).link.status.state).toBe("Alarm");
});

test.each([
  [() => [], /the device is silent/],
  [() => ["\x80\xf8\x00\xfe"], /baud rate is probably wrong/],
])("a device that is silent or sends noise gets an explanation: %#", async (garbleReply, message) => {
  const bench = testBench();
  bench.port.garbleReply = garbleReply;
  await expect(bench.connect()).rejects.toThrow(message);
});

test("a locked machine is refused, and the message says how to unlock it", async () => {
  await expect(testBench({ settings: { 22: 1 } }).prepare("G0 X1")).rejects.toThrow(/locked.*hodocam home/);
});

test.each([
  ["Error Resource temporarily unavailable Cannot lock port", /in use; close any other sender/],
  ["Opening COM3: Access denied", /in use/],
  ["Error: Permission denied, cannot open /dev/ttyUSB0", /dialout/],
  ["Error: No such file or directory, cannot open /dev/ttyUSB0", /hodocam ports/],
])("the serial port error %j gets advice", (reason, advice) =>
  expect(explainOpenFailure("PORT", reason)).toMatch(advice),
);

/** Returns a test bench whose replies are rewritten to imitate another firmware. */
function posingAs(...replacements) {
  const bench = testBench();
  bench.port.garbleReply = (line) =>
    replacements.reduce((text, [pattern, form]) => text.replace(pattern, form), line).split("\n");
  return bench;
}

test("Grbl 0.9 is understood: its reports, its text errors, and its smaller buffer", async () => {
  const bench = posingAs(
    ["1.1h [", "0.9j ["],
    [/^\[VER.*/, "[0.9j.20160726:]"],
    [/^\[OPT.*/, ""],
    ["[GC:", "["],
    [/^<(\w+)(?::\d)?\|MPos:([^|]*).*/, "<$1,MPos:$2,WPos:$2>"],
    [/^(\$\d+=.*)/, "$1 (a description, mm)"],
    ["error:3", "error: Invalid statement"],
  );
  expect(await bench.stream(zigzag(100))).toMatchObject({ acknowledged: 100, position: [100, 1, 0] });
  expect([bench.controller.version, bench.controller.link.capacity]).toEqual(["Grbl 0.9j", 127]);
  expect((await bench.stream(["G1 X0 F900", "$Q"])).error).toMatchObject({
    line: 2,
    isStopped: true,
    message: expect.stringContaining("Invalid statement"),
  });
});

test("grblHAL's larger buffer, longer lines and extra codes are taken into account", async () => {
  const bench = posingAs([/^Grbl 1.1h/, "GrblHAL 1.1f"], [/^\[OPT.*/, "[OPT:VNMSL,100,1024,3,0]"]);
  const { refusals, warnings } = await bench.prepare(["M7", "G81 X1 Z-1 R1 F99", `G0 X1.${"0".repeat(100)}`, "G41"]);
  expect([bench.controller.version, bench.controller.link.capacity, bench.controller.machine.plannerMoves]).toEqual([
    "grblHAL 1.1f",
    1024,
    100,
  ]);
  expect([warnings.map(({ line }) => line), refusals.map(({ line }) => line)]).toEqual([[2], [4]]);
  expect(warnings[0].code).toBe("unchecked-line");
});

test("FluidNC's extra messages and fourth axis do not disturb a job", async () => {
  const bench = posingAs(
    [/^Grbl 1.1h.*/, "rst:0x1 (POWERON_RESET)\nGrbl 4.0 [FluidNC v4.0.1 (wifi) '$' for help]"],
    [/^\[OPT.*/, "[OPT:PHS]"],
    [/^(<.*MPos:[^|]*)(.*)/, "$1,0.000$2\n[GC:G1 G54 G17 G21 G90 G94 M5 M9 T0 F0 S0]\n[MSG:INFO: 25°C]"],
  );
  expect(await bench.stream(zigzag(100))).toMatchObject({ acknowledged: 100, position: [100, 1, 0] });
  expect(bench.controller.version).toBe("FluidNC 4.0.1");
});
