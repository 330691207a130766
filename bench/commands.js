// Whole commands as a user runs them, with start-up, verification and writing. Each time is the median of five runs.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const RUNS = 5;
const COMMANDS = [
  ["bench/lettering.svg"],
  ["bench/blob-2000.svg", "--tool", "3"],
  ["bench/blob-2000.svg", "--tool", "3", "--op", "pocket"],
  ["toolpaths/tray.job.json"],
];

const folder = mkdtempSync(join(tmpdir(), "hodocam-"));
for (const args of COMMANDS) {
  const seconds = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    execFileSync(process.execPath, ["dist/hodocam.js", "generate", ...args, "-o", join(folder, "out.nc")], {
      cwd: join(import.meta.dirname, ".."),
      stdio: "pipe",
    });
    return (performance.now() - start) / 1000;
  }).sort((a, b) => a - b);
  console.log(`${seconds[RUNS >> 1].toFixed(2)} s  generate ${args.join(" ")}`);
}
rmSync(folder, { recursive: true });
