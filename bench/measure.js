// Runs the built command as a user does, and reports the median wall time and the peak memory of that run.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const RUNS = 5;
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("KB",process.resourceUsage().maxRSS))';

export const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The command runs in this temporary folder, which is removed on exit. */
export const folder = mkdtempSync(join(tmpdir(), "hodocam-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Returns the median run's time and peak memory, as text. */
export function timeAndMemory(args, runs) {
  const results = Array.from({ length: runs }, () => {
    const start = performance.now();
    const all = ["--import", REPORT_MEMORY, inProject("dist/hodocam.js"), ...args];
    const { status, stderr } = spawnSync(process.execPath, all, { cwd: folder, encoding: "utf8", maxBuffer: Infinity });
    if (status !== 0) throw new Error(stderr);
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(/KB (\d+)/.exec(stderr)[1]) / 1024 };
  });
  const { seconds, megabytes } = results.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
  return [`${seconds.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`];
}

export const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

export const measure = (title, args, runs = RUNS) => printRow([title, ...timeAndMemory(args, runs)]);
