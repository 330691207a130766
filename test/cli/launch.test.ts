import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inProject, workshop } from "../support/command.js";

/** Copies the built command, changes some text in its bundle without changing the length, and returns a way to run it. */
function patchedCommand(before, after) {
  const { folder } = workshop({ "package.json": '{ "type": "module" }' });
  for (const path of ["dist/hodocam.js", "dist/cli", "machines"])
    cpSync(inProject(path), join(folder, path), { recursive: true });
  const bundle = join(folder, "dist/cli/command.bundle.js");
  const source = readFileSync(bundle, "latin1");
  expect([source.includes(before), after.length]).toEqual([true, before.length]);
  writeFileSync(bundle, source.replace(before, after), "latin1");
  return (...args) => spawnSync(process.execPath, ["dist/hodocam.js", ...args], { cwd: folder, encoding: "utf8" });
}

const FACING = ["generate", "--op", "face", "--stock-size", "20,20"];

test("a changed bundle is never run from the old bytecode, even if its length is the same", () => {
  expect(patchedCommand("G90 G94", "G94 G90")(...FACING).stdout).toContain("G21 G94 G90");
});

test("an internal error offers its stack, which names the source files", () => {
  const run = patchedCommand("setModes(){", "setMoods(){");
  expect(run(...FACING)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: internal error in hodocam: .*\n.*--debug/),
  });
  expect(run(...FACING, "--debug").stderr).toMatch(/TypeError.*\n {4}at src\/gcode\/post\.ts:\d+:\d+\n/);
});
