// Times whole commands as a user runs them, including start-up, verification and writing the output.

import { spawnSync } from "node:child_process";
import { inProject, measure } from "./measure.js";

const COMMANDS = [
  ["bench/lettering.svg"],
  ["bench/lettering.svg", "--op", "vcarve", "--shape", "v", "--tool", "12"],
  ["bench/blob-2000.svg", "--tool", "3"],
  ["bench/blob-2000.svg", "--tool", "3", "--op", "pocket"],
  ["toolpaths/tray.job.json"],
  ["toolpaths/wing.job.json"],
];

for (const [input, ...flags] of COMMANDS)
  measure([input, ...flags].join(" "), ["generate", inProject(input), ...flags, "-o", "out.nc"]);

// These runs are timed without `measure`, because reporting the memory would take a large part of their time.
for (const args of [
  ["dist/hodocam.js", "--help"],
  ["-e", "0"],
]) {
  const times = Array.from({ length: 21 }, () => {
    const start = performance.now();
    spawnSync(process.execPath, args, { cwd: inProject("") });
    return performance.now() - start;
  });
  console.log(`| node ${args.join(" ")} | ${times.sort((a, b) => a - b)[10].toFixed(0)} ms | |`);
}
