/** The examples that are set up as in a shop, each judged by the stock that it leaves. */

import { expect, test } from "vitest";
import { generateAll, nest, readArtwork, readJob, simulate } from "../../src/index.js";
import { inProject } from "../support/command.js";
import { codesOf, laser } from "../support/jobs.js";
import { grbl } from "../support/programs.js";
import { meanPower } from "../support/scans.js";
import { stockAfter } from "../support/stock.js";

async function open(name) {
  const job = await readJob(inProject(`toolpaths/${name}.job.json`));
  return [job, await readArtwork(job)];
}

test("the name sign needs no drawing, and is carved, bored and cut out", async () => {
  const [job, artwork] = await open("name-sign");
  const [program] = generateAll(job, artwork, grbl);
  const heightAt = stockAfter(program, 0.25);
  const carved = Array.from({ length: 800 }, (_, i) => heightAt(-100 + i / 4, 0)).filter((z) => z < -0.5);
  expect([job.drawing, program.verdict, heightAt(-125, 0), heightAt(125, 0), heightAt(139, 0)]).toEqual([
    undefined,
    "verified",
    -18.2,
    -18.2,
    0,
  ]);
  expect(carved.length).toBeGreaterThan(50);
});

test("the shelf brackets are nested between their clamps on one sheet, where rows take two", async () => {
  const [job, artwork] = await open("shelf-brackets");
  const nested = await nest(job, artwork, grbl, { seconds: 0 });
  const programs = generateAll(nested.job, artwork, grbl);
  expect([programs.map(({ parts }) => parts), codesOf(programs[0]), generateAll(job, artwork, grbl).length]).toEqual([
    [16],
    [],
    2,
  ]);
  expect(simulate(programs[0].gcode, grbl, { resolution: 1 }).problems).toEqual([]);
});

test("the two sides of the worry stone leave it as thick as its model, in its tabs", async () => {
  const [job, artwork] = await open("worry-stone");
  const programs = generateAll(job, artwork, grbl);
  const [top, bottom] = programs.map((program) => stockAfter(program, 0.2));
  const thicknessAt = (x, y) => 16 + top(x, y) + bottom(90 - x, y);
  expect([programs[0].verdict, thicknessAt(45, 50), thicknessAt(71.5, 50)]).toEqual([
    "verified",
    expect.closeTo(10, 1),
    expect.closeTo(3, 1),
  ]);
  expect([thicknessAt(22, 34) < 0, top(45, 12), top(45, 88)]).toEqual([true, -22, -22]);
});

test("the coaster's picture and title are burnt before it is cut out", async () => {
  const [job, artwork] = await open("moonrise");
  const [program] = generateAll(job, artwork, laser);
  const [moon, hull, margin] = [
    [60, 72, 63, 74],
    [42, 36.5, 48, 38],
    [21, 84, 24, 87],
  ].map((box) => meanPower(program.gcode, box, 0.15));
  expect([program.operations.map(({ op }) => op), codesOf(program)]).toEqual([["image", "fill", "outside"], []]);
  expect([moon < 150, hull > 400, margin]).toEqual([true, true, 0]);
});
