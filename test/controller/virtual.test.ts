/** Checks the virtual controller against exchanges that were observed with Grbl 1.1h. */

import { expect, test } from "vitest";
import { testBench } from "../support/test-bench.js";

const BANNER = "Grbl 1.1h ['$' for help]";

async function board(options = {}) {
  const { clock, port, firmware } = testBench(options);
  const replies = [];
  port.listen(
    (line) => line && replies.push(line),
    () => {},
  );
  /** Sends bytes, waits, and returns what came back. */
  const send = async (bytes, seconds = 0.05) => {
    port.write(bytes);
    await clock.pass(seconds);
    return replies.splice(0);
  };
  return { send, firmware, startup: await send("") };
}

test("the controller prints its banner, and answers the usual queries", async () => {
  const { send, startup } = await board();
  expect(startup).toEqual([BANNER]);
  expect(await send("$$\n")).toEqual(expect.arrayContaining(["$0=10", "$11=0.010", "$110=5000.000", "ok"]));
  expect(await send("$I\n$G\n")).toEqual([
    "[VER:1.1h.20190830:]",
    "[OPT:V,15,128]",
    "ok",
    "[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F0 S0]",
    "ok",
  ]);
  expect((await send("$#\n")).slice(-5)).toEqual([
    "[G30:0.000,0.000,0.000]",
    "[G92:0.000,0.000,0.000]",
    "[TLO:0.000]",
    "[PRB:0.000,0.000,0.000:0]",
    "ok",
  ]);
  expect(await send("???")).toEqual(
    ["|WCO:0.000,0.000,0.000", "|Ov:100,100,100", ""].map((more) => `<Idle|MPos:0.000,0.000,0.000|FS:0,0${more}>`),
  );
});

test("an error stops nothing: the rapid behind a refused retract runs at depth", async () => {
  const { send } = await board();
  expect(await send("G21 G90\nG1 Z-1 F300\nG1 X10 F1200\nG0 Z5 M6\nG0 X40 Y20\n")).toEqual([
    "ok",
    "ok",
    "ok",
    "error:20",
    "ok",
  ]);
  expect(await send("G4 P0\n", 1)).toEqual([]);
  expect(await send("", 0.4)).toEqual(["ok"]);
  expect(await send("?")).toEqual([expect.stringContaining("<Idle|MPos:40.000,20.000,-1.000|")]);
});

test("a hold slows and stops; a reset then keeps the position, and one in motion raises an alarm", async () => {
  const { send } = await board({ settings: { 10: 3 } });
  await send("G1 X200 F3000\n", 0.4);
  expect(await send("?!", 0.03)).toEqual([
    expect.stringMatching(/^<Run\|MPos:16\.\d+,0.000,0.000\|Bf:14,128\|FS:3000,0\|WCO/),
  ]);
  expect(await send("?", 0.4)).toEqual([expect.stringMatching(/^<Hold:1\|MPos:18\..*FS:22\d\d,0\|Ov/)]);
  const [held] = await send("?");
  expect(held).toMatch(/^<Hold:0\|MPos:20\./);
  expect(await send("\x18")).toEqual([BANNER]);
  expect(await send("?")).toEqual([expect.stringContaining(`<Idle|${held.split("|")[1]}|Bf:15,128`)]);
  await send("G1 X200 F3000\n", 0.3);
  expect(await send("\x18", 0.4)).toEqual(["ALARM:3"]);
  expect(await send("", 0.2)).toEqual([BANNER, "[MSG:'$H'|'$X' to unlock]"]);
  expect(await send("$X\n")).toEqual(["[MSG:Caution: Unlocked]", "ok"]);
});

test("with homing it starts locked; past a soft limit, a jog is refused and a move raises an alarm that needs a reset", async () => {
  const { send, startup } = await board({ settings: { 20: 1, 22: 1, 130: 200 } });
  expect(startup).toEqual([BANNER, "[MSG:'$H'|'$X' to unlock]"]);
  expect(await send("G0 X-5\n$H\n")).toEqual(["error:9"]);
  expect(await send("?", 4)).toEqual(["ok"]);
  expect(await send("?$J=G91 X10 F1000\nG1 X-50 F1200\n", 0.5)).toEqual([
    expect.stringContaining("MPos:-1.000,-1.000,-1.000"),
    "error:15",
    "ok",
  ]);
  expect(await send("G1 X-250\nG1 Y-10\n", 0.7)).toEqual(["ALARM:2", "[MSG:Reset to continue]"]);
  expect(await send("?", 0.5)).toEqual([]);
  expect(await send("\x18")).toEqual(["ok", BANNER, "[MSG:'$H'|'$X' to unlock]"]);
  expect(await send("?")).toEqual([expect.stringMatching(/^<Alarm\|MPos:-1[012]\./)]);
});

test("CRLF gets two replies, and real-time bytes act inside a comment", async () => {
  const { send } = await board();
  expect(await send("G21\r\n")).toEqual(["ok", "ok"]);
  expect(await send("(careful!)\n?")).toEqual([expect.stringContaining("<Hold:0")]);
  expect(await send("~")).toEqual(["ok"]);
});

test("the controller holds fifteen moves and 128 bytes, and drops what overflows or comes during an EEPROM write", async () => {
  const { send, firmware } = await board();
  const replies = [];
  for (let i = 1; i <= 20; i++) replies.push(...(await send(`G1X${10 * i}F60\n`, 0.001)));
  expect(replies).toHaveLength(15);
  await send("x".repeat(100));
  expect([firmware.peakBytes, firmware.lostBytes]).toEqual([128, 4 * "G1X170F60\n".length + 100 - 128]);

  const other = await board();
  await other.send("G10L20P1X0\n", 0.005);
  expect(await other.send("G0X1\n")).toEqual(["ok"]);
  expect(other.firmware.lostBytes).toBe(5);
});
