import { CommanderError } from "commander";
import { errorMessage, InputError } from "../core/errors.js";
import { program } from "./commands.js";
import { EXIT_BAD_INPUT, EXIT_UNSAFE, printable } from "./output.js";

// A terminal that has gone must not end the process before it has stopped the machine.
process.stderr.on("error", () => {});
// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : EXIT_BAD_INPUT));

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  else {
    console.error(`error: ${errorMessage(error).split("\n").map(printable).join("\n")}`);
    process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : EXIT_UNSAFE;
  }
});
