#!/usr/bin/env node
/** The executable. It loads the bundled command, and tunes V8 for a short run. */

import { compile, launch } from "./launch.js";

const V8_FLAGS = [
  // A run mostly waits for the optimiser. Less inlining gets optimised code in place sooner.
  "--max-inlined-bytecode-size-cumulative=200",
  // So does not optimising code that is barely hot. Later versions of V8 lack this flag, and print an error for it.
  ...(process.versions.v8.startsWith("11.3.") ? ["--interrupt-budget=200000"] : []),
  // A run also makes much short-lived garbage, so the young generation should grow to its full size in one step.
  "--semi-space-growth-factor=16",
];

// Help has a bundle of its own, since loading the commands' code would take most of its time.
const isHelp = /^(\w+ )?(--help|-h)$|^(--version|-V)$/.test(process.argv.slice(2).join(" "));
const bundle = new URL(isHelp ? "cli/help.bundle.js" : "cli/command.bundle.js", import.meta.url);
launch(compile(bundle), bundle);

// V8 rejects cached bytecode, including Node's own, once a flag has changed. So this waits until the command's code is
// loaded.
setImmediate(() => {
  for (const flag of V8_FLAGS) process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}).unref();
