/** Tests what the operator is told before a program is resumed. */

import { expect, test } from "vitest";
import { describePrepared } from "../../src/controller/streaming/summary.js";
import { grbl } from "../support/programs.js";
import { testBench } from "../support/test-bench.js";

test.each([
  [true, "the head will move there with the beam off"],
  [false, "the tool will lift, move across, then descend"],
])("a laser that keeps its height is not said to lift: laser %s", async (laser, approach) => {
  const bench = testBench({ machine: { ...grbl, laser } });
  const prepared = await bench.prepare(["M3 S0", "G0 X0 Y0", "G1 X5 F600 S500", "X10", "M5"], { fromLine: 4 });
  expect(Object.fromEntries(describePrepared(prepared, "", undefined)).Resuming).toBe(`from line 4: ${approach}`);
});
