// Runs the bundled command on some typical work, and saves the bytecode that V8 has made of it by then.
import { once } from "node:events";
import { compile, launch, saveBytecode } from "../dist/cli/launch.js";

const WORK = [
  ["generate", "bench/blob-200.svg", "--op", "pocket", "--depth", "1", "--tool", "20"],
  ["generate", "toolpaths/bracket.job.json"],
  ["generate", "toolpaths/trivet.job.json"],
  ["generate", "toolpaths/sign.svg", "--id", "ornament", "--op", "vcarve", "--shape", "v", "--tool", "12"],
];

const bundle = new URL("../dist/cli/command.bundle.js", import.meta.url);
const script = compile(bundle);
for (const args of WORK) {
  process.argv.splice(2, Infinity, ...args);
  launch(script, bundle);
  await once(process, "beforeExit");
  if (process.exitCode) process.exit();
}
saveBytecode(script, bundle);
