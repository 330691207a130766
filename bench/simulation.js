// The simulator on a very long program and on a large pocket, each as a whole run of the command.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../dist/hodocam.js", import.meta.url));
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("KB",process.resourceUsage().maxRSS))';
const START = ["G21 G90", "G0 Z5", "M3 S12000", "G0 X3 Y3", "G1 Z-1 F1500"];

/** A finishing raster over a wavy relief, in steps of 0.2 mm. */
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

const folder = mkdtempSync(join(tmpdir(), "hodocam-"));
console.log("| Run | Time | Peak memory |\n| --- | --- | --- |");
for (const [title, lines, flags] of [
  ["A million lines, timed", relief(), []],
  ["A 300 mm pocket, to PNG at 0.2 mm", pocket(), ["--resolution", "0.2", "-o", "pocket.png"]],
]) {
  writeFileSync(join(folder, "program.nc"), `${lines.join("\n")}\n`);
  const runs = Array.from({ length: 5 }, () => {
    const start = performance.now();
    const args = ["--import", REPORT_MEMORY, COMMAND, "simulate", "program.nc", ...flags];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    if (status !== 0) throw new Error(stderr);
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(/KB (\d+)/.exec(stderr)[1]) / 1024 };
  });
  const { seconds, megabytes } = runs.sort((a, b) => a.seconds - b.seconds)[2];
  console.log(`| ${title} | ${seconds.toFixed(1)} s | ${megabytes.toFixed(0)} MB |`);
}
rmSync(folder, { recursive: true });
