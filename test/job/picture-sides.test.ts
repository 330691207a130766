/** Tests a picture's frame as an outline, and a picture on the bottom of the stock. */

import { encode } from "fast-png";
import { expect, test } from "vitest";
import { generateAll, parseJob, readArtwork } from "../../src/index.js";
import { workshop } from "../support/command.js";
import { CUT_OUT, laser, risksOf } from "../support/jobs.js";
import { grbl } from "../support/programs.js";
import { stockAfter } from "../support/stock.js";

/** It goes from black on the left to white on the right. */
const RAMP = encode({
  width: 32,
  height: 16,
  channels: 1,
  data: Uint8Array.from({ length: 512 }, (_, i) => Math.round(((i % 32) * 255) / 31)),
});

async function programsOf(keys, machine) {
  const job = parseJob({ drawing: `${workshop({ "a.png": RAMP }).folder}/a.png`, width: 40, ...keys });
  return generateAll(job, await readArtwork(job), machine);
}

test("a relief is cut out along its frame, and not through its carving", async () => {
  const operations = [
    { op: "finish", tool: "ball", depth: 1 },
    { ...CUT_OUT, tool: "mill" },
  ];
  const tools = { ball: { diameter: 3, shape: "ball" }, mill: { diameter: 3 } };
  const [program] = await programsOf({ silhouette: true, stock: { thickness: 6 }, tools, operations }, grbl);
  const heightAt = stockAfter(program);
  expect([risksOf(program), heightAt(20, 10), heightAt(41.5, 1) < -4]).toEqual([[], expect.closeTo(-0.5, 1), true]);
});

test("a picture on the bottom is a risk unless it is mirrored", async () => {
  const job = {
    machine: "grbl-laser",
    stock: { size: [60, 40], thickness: 3 },
    at: "center",
    flip: { axis: "y" },
    operations: [{ op: "image", stepover: 0.5, setup: "bottom" }],
  };
  expect((await programsOf(job, laser)).flatMap(risksOf)).toEqual(["text-backwards"]);
  expect((await programsOf({ ...job, mirror: true }, laser)).flatMap(risksOf)).toEqual([]);
});
