#!/usr/bin/env node
import { compile, launch } from "./launch.js";

const V8_FLAGS = [
  // A run mostly waits for the optimiser. Less inlining gets optimised code in place sooner.
  "--max-inlined-bytecode-size-cumulative=200",
  // So does leaving out code that is only just hot. Later versions of V8 have no such flag, and complain of it.
  ...(process.versions.v8.startsWith("11.3.") ? ["--interrupt-budget=200000"] : []),
  // A run also makes much short-lived garbage, so the young generation may as well grow at one go.
  "--semi-space-growth-factor=16",
];

// Loading the commands' code would take most of the time that help does.
const isHelp = /^(\w+ )?(--help|-h)$|^(--version|-V)$/.test(process.argv.slice(2).join(" "));
const bundle = new URL(isHelp ? "cli/help.bundle.js" : "cli/command.bundle.js", import.meta.url);
launch(compile(bundle), bundle);

// Cached bytecode, Node's own too, is refused once a flag has changed. So this waits until the command's code is loaded.
setImmediate(() => {
  for (const flag of V8_FLAGS) process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}).unref();
