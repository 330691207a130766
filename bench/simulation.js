// Times the whole `simulate` command on a very long program and on a large pocket.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, measure } from "./measure.js";

const START = ["G21 G90", "G0 Z5", "M3 S12000", "G0 X3 Y3", "G1 Z-1 F1500"];

/** A finishing raster over a wavy surface, in steps of 0.2 mm. */
function relief() {
  const moves = Array.from({ length: 1e6 }, (_, i) => {
    const row = Math.floor(i / 1000);
    const [x, y] = [0.2 * (row % 2 ? 999 - (i % 1000) : i % 1000), 0.2 * row];
    return `G1 X${x.toFixed(3)} Y${y.toFixed(3)} Z${(Math.sin(x / 9) * Math.cos(y / 7) - 2).toFixed(3)}`;
  });
  return ["(Tool 3 mm ball)", ...START, ...moves];
}

/** A 300 mm square cleared in rings with a 6 mm tool, at 40% stepover and in three levels. */
function pocket() {
  const rings = Array.from({ length: 62 }, (_, i) => [3 + 2.4 * i, 297 - 2.4 * i].map((side) => side.toFixed(1)));
  const level = rings.flatMap(([low, high]) => [`X${low} Y${low}`, `X${high}`, `Y${high}`, `X${low}`, `Y${low}`]);
  return ["(Tool 6 mm flat)", ...START, ...[-1, -2, -3].flatMap((z) => ["X3 Y3", `Z${z}`, ...level])];
}

for (const [title, lines, flags] of [
  ["A million lines, timed", relief(), []],
  ["A 300 mm pocket, to PNG at 0.2 mm", pocket(), ["--resolution", "0.2", "-o", "pocket.png"]],
]) {
  writeFileSync(join(folder, "program.nc"), `${lines.join("\n")}\n`);
  measure(title, ["simulate", "program.nc", ...flags]);
}
