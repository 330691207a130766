import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const COMMAND = inProject(JSON.parse(readFileSync(inProject("package.json"), "utf8")).bin.hodocam);

/** Makes a temporary folder with these files, in which to run the built command. It is removed when the test ends. */
export function workshop(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hodocam-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const run = (...args) =>
    spawnSync(process.execPath, [COMMAND, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 1e8 });
  return {
    folder,
    run,
    json: (...args) => JSON.parse(run(...args, "--json").stdout),
    read: (name, encoding = "utf8") => readFileSync(join(folder, name), encoding),
  };
}
