// Times whole commands on a noisy photograph of 200 mm at 0.1 mm, which is four million pixels, and on a large fill.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encode } from "fast-png";
import { hash, seascapeAt } from "../scripts/seascape.js";
import { folder, inProject, measure, printRow, timeAndMemory } from "./measure.js";

const SIDE = 2000;
/** Each pixel is off by up to this many of its 255 levels, as in a photograph taken in poor light. */
const GRAIN = 16;
const RUNS = 3;

const data = Uint8ClampedArray.from({ length: SIDE * SIDE }, (_, i) => {
  const [column, row] = [i % SIDE, Math.floor(i / SIDE)];
  return 255 * seascapeAt(column / SIDE, row / SIDE) + GRAIN * (hash(column, row) + hash(row + SIDE, column) - 1);
});
writeFileSync(
  join(folder, "photograph.png"),
  encode({ width: SIDE, height: SIDE, data: new Uint8Array(data.buffer), channels: 1 }),
);

const LASER = ["--machine", "grbl-laser"];
const PHOTOGRAPH = ["photograph.png", "--width", "200", "--op", "image", "--stepover", "0.1"];

for (const [title, args, file] of [
  ["200 mm photograph, grey", PHOTOGRAPH, "grey.nc"],
  ["200 mm photograph, dithered", [...PHOTOGRAPH, "--tones", "dither"], "out.nc"],
  ["200 mm photograph, grey at 45°", [...PHOTOGRAPH, "--pass-angle", "45"], "out.nc"],
  ["lettering, crosshatched", [inProject("bench/lettering.svg"), "--op", "fill", "--crosshatch"], "out.nc"],
]) {
  const figures = timeAndMemory(["generate", ...args, ...LASER, "-o", file], RUNS);
  const gcode = readFileSync(join(folder, file));
  const lines = gcode.reduce((count, byte) => count + Number(byte === 10), 0);
  printRow([
    title,
    ...figures,
    `${lines.toLocaleString("en")} lines`,
    `${(gcode.length / 1e6).toFixed(1)} MB of G-code`,
  ]);
}
measure("simulate the grey one to PNG", ["simulate", "grey.nc", ...LASER, "-o", "out.png"], 1);
