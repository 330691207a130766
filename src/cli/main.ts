#!/usr/bin/env node
/** The command line. Each command's code is loaded only when it runs, so that help and errors come at once. */
import { setFlagsFromString } from "node:v8";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError, UnsafeError } from "../errors.js";
import type { Flags } from "./flags.js";
import { EXIT_BAD_INPUT, EXIT_UNSAFE, printable } from "./output.js";

// A run is short, and mostly waits for the optimiser. Less inlining gets optimised code in place sooner.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");

const program = new Command("hodocam")
  .description("CAM for GRBL machines. Lengths are mm unless suffixed (0.125in, 1/8in); feeds are per minute.")
  .version(manifest.version)
  .exitOverride();

function command(
  usage: string,
  summary: string,
  example: string,
  load: () => Promise<{ run(input: string | undefined, flags: Flags): Promise<void> }>,
): Command {
  return program
    .command(usage)
    .description(summary)
    .option("--json", "print one JSON document")
    .addHelpText("after", `\nExample:\n  hodocam ${example}`)
    .action(async (input: string | undefined, flags: Flags) => (await load()).run(input, flags));
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function readsDrawing(target: Command, origin: string): Command {
  return target
    .optionsGroup("Reading the drawing:")
    .option("--units <unit>", "mm or in: what one unit of the file is, whatever it says")
    .option("--dpi <n>", "the size of an SVG px (default: by the editor that wrote the file)")
    .option("--join <gap>", "join loose ends this close (default 0.1)")
    .option("--origin <place>", `where X0 Y0 lies: lower-left, center or drawing (default ${origin})`)
    .optionsGroup("Selecting part of it (each may be repeated; inspect lists the names):")
    .option("--layer <name>", "only this layer", collect)
    .option("--id <name>", "only this element or group, or DXF handle", collect)
    .option("--colour <colour>", "only this stroke or fill colour, such as red or #ff0000", collect)
    .optionsGroup("Text, with the drawing or instead of one:")
    .option("--text <text>", "what to write; repeat it for more lines", (line, above?: string) =>
      above === undefined ? line : `${above}\n${line}`,
    )
    .option("--font <font>", "sans, stroke, or a TTF or OTF file (default sans)")
    .option("--text-height <length>", "of the capitals (default 20)")
    .option("--text-at <x,y>", "where the first baseline starts (default 0,0)")
    .option("--text-align <side>", "left, center or right of that point (default left)");
}

function hasSetup(target: Command, heading: string): Command {
  return target
    .optionsGroup(heading)
    .option("--machine <name>", "a bundled machine, a profile, or a saved $$ listing (default grbl)")
    .option("--tool <diameter>", "the cutter's diameter (default 3.175)")
    .option("--shape <shape>", "its end: flat, ball or v (default flat)")
    .option("--angle <degrees>", "the included angle of a V-bit (default 90)")
    .option("--flute-length <length>", "how much of the cutter can cut (default: no limit)")
    .option("--stock <x0,y0,x1,y1>", "the stock's corners (default: a margin round the work)")
    .option("--thickness <length>", "of the stock (default: no limit)");
}

const generate = command(
  "generate [input]",
  "turn a drawing or a job file into verified G-code",
  "generate part.svg --tool 1/8in --depth 6 --step-down 1.5 -o part.nc",
  () => import("./generate.js"),
)
  .option("-o, --output <file>", "where to write the G-code (default: standard output)")
  .optionsGroup("The cut (with a job file, these override all its operations):")
  .option("--op <name>", "outside, inside or on (default outside)")
  .option("--depth <length>", "below the top of the stock (default 3)")
  .option("--step-down <length>", "the deepest single pass (default 1)")
  .option("--direction <way>", "climb or conventional (default climb)")
  .option("--feed <rate>", "along the cut (default 800)")
  .option("--feed-at <where>", "hold the feed at the tool's centre or edge (default centre)")
  .option("--plunge <rate>", "straight down (default 250)")
  .option("--rpm <speed>", "of the spindle (default 12000)")
  .option("--safe-z <height>", "for travel between cuts (default 5)")
  .option("--tolerance <length>", "between the drawing and the G-code (default 0.01)");
readsDrawing(hasSetup(generate, "Machine, tool and stock:"), "lower-left");

const simulate = command(
  "simulate <program>",
  "run G-code or a job offline: its time, its cut, and what would go wrong",
  "simulate part.nc -o part.html",
  () => import("./simulate.js"),
)
  .option("-o, --output <file>", "a picture to write: .html, .png or .svg; may be repeated", collect)
  .option("--job <file>", "the job that the G-code should do, to find gouges and leftover stock")
  .option("--resolution <length>", "of the simulated stock (default: as fine as is quick)");
hasSetup(simulate, "Machine, tool and stock (these override what the program says):").option(
  "--stock-top <z>",
  "the height of the stock's top (default 0)",
);

const inspect = command(
  "inspect [drawing]",
  "report a drawing's size, units, outlines and problems",
  "inspect part.svg",
  () => import("./inspect.js"),
);
readsDrawing(inspect, "drawing");

const offset = command(
  "offset [drawing]",
  "compute the trimmed exact offset",
  "offset part.svg --distance 0.1 -o kerfed.dxf",
  () => import("./offset.js"),
)
  .requiredOption("--distance <length>", "positive grows a region, and is to the left of an open path")
  .option("-o, --output <file>", "write it at true size, as .svg or .dxf");
readsDrawing(offset, "drawing");

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : EXIT_BAD_INPUT));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  else {
    const { message } = error as Error;
    const isExpected = error instanceof InputError || error instanceof UnsafeError;
    const text =
      error instanceof InputError
        ? message
        : `${isExpected ? "" : "a fault in hodocam: "}${message}; nothing was written`;
    console.error(`error: ${text.split("\n").map(printable).join("\n")}`);
    process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : EXIT_UNSAFE;
  }
}
