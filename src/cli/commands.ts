/** The commands and their flags. Each command's code is loaded only when it runs, so that help and errors come at once. */

import { Command, InvalidArgumentError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { type DisplayUnits, setDisplayUnits } from "../core/display-units.js";
import type { Flags } from "./flags.js";
import { OPERATION_FLAGS } from "./operation-flags.js";

export const program = new Command("hodocam")
  .description("CAM for GRBL machines. Lengths are mm unless suffixed (0.125in, 1/8in); feeds are per minute.")
  .version(manifest.version)
  .exitOverride();

function parseDisplayUnits(given: string): DisplayUnits {
  const units = given.toLowerCase();
  if (units !== "mm" && units !== "in") throw new InvalidArgumentError("It must be mm or in.");
  setDisplayUnits(units);
  return units;
}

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
    .addOption(
      new Option(
        "--display-units <unit>",
        "show lengths in mm or in (default: as the job is typed, or as its G-code is)",
      ).argParser(parseDisplayUnits),
    )
    .option("--debug", "print the stack of an error, for a bug report")
    .addHelpText("after", `\nExample:\n  hodocam ${example}`)
    .action(async function (this: Command) {
      await (await load()).run(this.processedArgs[0], this.opts());
    });
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function addDrawingFlags(target: Command, origin: string): Command {
  return target
    .optionsGroup("Reading the drawing:")
    .option("--units <unit>", "mm or in: what one unit of the file is, whatever it says")
    .option("--dpi <n>", "the size of an SVG px or a picture's pixel (default: by the file, or its editor)")
    .option("--artwork <reading>", "outlines, or painted: an SVG as a browser shows it (default: outlines)")
    .option("--include <what>", "also read points, hatches, text or dashes; may be repeated", collect)
    .option("--join <gap>", "join loose ends this close (default: 0.1)")
    .option(
      "--origin <place>",
      `where X0 Y0 lies: lower-left, center or drawing; with a stock size also stock-lower-left, stock-center, stock-upper-right and so on (default: ${origin})`,
    )
    .optionsGroup("Sizing and placing it:")
    .option("--scale <factor>", "scale it by this factor")
    .option("--width <length>", "scale it in proportion to this size in X")
    .option("--height <length>", "scale it in proportion to this size in Y")
    .option("--mirror", "mirror it left to right; for a hot wire, cut the other hand")
    .option("--rotate <degrees>", "turn it counter-clockwise")
    .option("--at <x,y>", "put the lower left corner of its box this far from the stock's; or center")
    .option("--grid <CxR>", "repeat it in columns and rows")
    .option("--grid-gap <length>", "between the boxes of the grid, or x,y (default: what the tool needs)")
    .optionsGroup("Reading a picture (.png or .jpg):")
    .option("--threshold <percent>", "trace what is darker than this, from 1% to 99% of white (default: automatic)")
    .option("--speck <length>", "drop marks and holes smaller than this (default: 2.5 pixels)")
    .option("--relief-depth <length>", "as a height map, how far its black lies below its white (default: --depth)")
    .option("--invert", "swap its black and white")
    .optionsGroup("Reading a 3D model (.stl, .nurbs.json or .3dm):")
    .option("--up <axis>", "which of its axes points up: z, y, x, -z, -y or -x (default: z)")
    .option("--section <depth>", "take its outlines this far below its top; may be repeated", collect)
    .option("--silhouette", "take its outline as seen from above, with its through holes")
    .optionsGroup("Selecting part of it (each may be repeated; inspect lists the names):")
    .option("--layer <name>", "only this layer", collect)
    .option("--id <name>", "only this element or group, or DXF handle", collect)
    .option("--colour <colour>", "only this stroke or fill colour, such as red or #ff0000", collect)
    .option("--fill <colour>", "only what is filled with this colour", collect)
    .option("--stroke <colour>", "only lines of this colour", collect)
    .option("--except-layer <name>", "leave out this layer", collect)
    .option("--except-id <name>", "leave out this element or group", collect)
    .option("--except-colour <colour>", "leave out this colour", collect)
    .option("--except-fill <colour>", "leave out what is filled with this colour", collect)
    .option("--except-stroke <colour>", "leave out lines of this colour", collect)
    .option("--except-at <x,y>", "leave out the outline at this point, in the drawing's own coordinates", collect)
    .optionsGroup("Text, with the drawing or instead of one:")
    .option("--text <text>", "what to write; repeat it for more lines", (line, above?: string) =>
      above === undefined ? line : `${above}\n${line}`,
    )
    .option("--font <font>", "sans, stroke, an installed font, or a TTF or OTF file (default: sans)")
    .option("--text-height <length>", "height of the capitals (default: 20)")
    .option("--text-at <x,y>", "where the first baseline starts (default: 0,0)")
    .option("--text-align <side>", "left, center or right of that point (default: left)")
    .option("--text-radius <length>", "bend it over the top of a circle, or if negative along the bottom")
    .optionsGroup("A shape, centred on the drawing or the text, or instead of them:")
    .option("--rectangle <width,length,radius>", "a rectangle; the radius of its corners is optional")
    .option("--circle <diameter>", "a circle")
    .option("--ellipse <width,length>", "an ellipse")
    .option("--polygon <sides,diameter>", "a regular polygon; the diameter is across its corners")
    .option("--slot <width,length>", "a slot with round ends, by its overall size");
}

function addSetupFlags(target: Command, heading: string): Command {
  return target
    .optionsGroup(heading)
    .option("--machine <name>", "a bundled machine, a profile, or a saved $$ listing (default: grbl)")
    .option("--tool <diameter>", "the cutter's diameter, or its name in the tool library (default: 3.175)")
    .option("--tools <file>", "a tool library to use in place of your own")
    .option("--shape <shape>", "the shape of its end: flat, ball, bull or v (default: flat)")
    .option("--corner-radius <length>", "radius of a bull nose's corner")
    .option("--angle <degrees>", "the included angle of a V-bit (default: 90)")
    .option("--tip-width <length>", "width of a V-bit's flat tip (default: 0)")
    .option("--flute-length <length>", "how much of the cutter can cut (default: no limit)")
    .option("--flutes <count>", "the cutter's number of flutes (default: 2)")
    .option("--tool-length <length>", "how far the cutter stands out of its collet (default: no limit)")
    .option("--collet <diameter>", "the width of the collet nut, which must clear the clamps")
    .option("--stock <x0,y0,x1,y1>", "the stock's corners (default: a margin round the work)")
    .option("--thickness <length>", "thickness of the stock (default: no limit)");
}

function addSheetFlags(target: Command): Command {
  return target
    .optionsGroup("Copies on a sheet, and clamps:")
    .option("--copies <count>", "how many to cut, on as many sheets as it takes (default: 1)")
    .option("--split", "nest a drawing's separate pieces apart (default: if each of them is cut out)")
    .option("--no-split", "keep them together")
    .option("--gap <length>", "between copies (default: what the tool and the tabs need)")
    .option("--nest-margin <length>", "between the copies and the stock's edges (default: likewise)")
    .option("--rotations <degrees>", "the angles by which a copy may be turned (default: 0,90,180,270)")
    .option(
      "--clamp <x0,y0,x1,y1,height>",
      "a clamp's corners from the stock's lower left, and its height above it; may be repeated",
      collect,
    );
}

function addChoiceFlags(target: Command): Command {
  return target
    .optionsGroup("Choosing part of a job:")
    .option("--part <name>", "only the copies of this part, where they lie; may be repeated", collect)
    .option("--sheet <number>", "only this sheet")
    .option("--setup <side>", "only this side: top or bottom");
}

/** The flags that set the keys of a job. */
function addJobFlags(target: Command): Command {
  target
    .option("--output-units <unit>", "mm or in (default: as the machine says)")
    .option("--no-arcs", "write no G2 or G3")
    .option("--safe-z <height>", "height for travel between cuts (default: 5)")
    .option("--retract-z <height>", "height for short hops that are clear of the clamps (default: the safe height)")
    .option("--link-feed <rate>", "feed for moves that stay down in cleared space (default: the machine's top speed)")
    .option("--z-zero <place>", "where Z0 lies: on top of the stock, or at the bed: top or bed (default: top)")
    .option("--tolerance <length>", "maximum distance between the drawing and the G-code (default: 0.01)")
    .option("--order <how>", "order of a job's operations: auto or listed (default: auto)")
    .option("--strict", "withhold the program if it has a risk, and exit with 1")
    .option("--accept <code>", "a risk that you mean to take; may be repeated", collect)
    .addHelpText("after", "\nWith a job file, a flag for an operation's key overrides that key in all its operations.");
  // One flag mirrors a part and a hot wire's sections alike, and is listed with those that place a part.
  for (const { usage, help, group, isRepeated } of OPERATION_FLAGS.filter(({ usage }) => usage !== "--mirror")) {
    const option = new Option(usage, help).helpGroup(`${group}:`);
    target.addOption(isRepeated ? option.argParser(collect) : option);
  }
  addSetupFlags(target, "Machine, tool and stock:")
    .option("--size, --stock-size <width,length>", "size of the stock in X and Y, in place of its corners")
    .option(
      "--hold <how>",
      "what holds the stock: clamps at its edges, or tape or vacuum under all of it (default: clamps)",
    )
    .option(
      "--material <name>",
      "softwood, hardwood, plywood, mdf, acrylic, hdpe, foam, aluminium or brass; gives the feeds",
    )
    .option("--breakthrough <length>", "how far --depth through goes below the stock (default: 0.2)");
  return addSheetFlags(addDrawingFlags(target, "lower-left"))
    .optionsGroup("Two sides:")
    .option("--flip <axis>", "turn the stock over about y (left to right) or x (front to back)")
    .option("--dowels <diameter>", "bore holes for locating pins through the stock and into the spoilboard")
    .option(
      "--elevation <height>",
      "of a model's underside above the stock's, or center (default: its top is at the stock's)",
    )
    .option("--model-tabs [width,height]", "add a tab to each of the model's four sides (default: 6,3)");
}

const generate = command(
  "generate [input]",
  "turn a drawing, a 3D model or a job file into verified G-code",
  "generate part.svg --tool 1/8in --depth 6 --step-down 1.5 -o part.nc",
  () => import("./generate.js"),
)
  .option("-o, --output <file>", "where to write the G-code (default: standard output)")
  .option("--file-per-tool", "write NAME-1.nc, NAME-2.nc and so on, a separate file at each tool change");
addChoiceFlags(addJobFlags(generate));

const nest = command(
  "nest [input]",
  "pack a job's parts onto its sheets by their true shapes, and save their places",
  "nest toolpaths/shelf-brackets.job.json --seconds 30 -o placed.job.json",
  () => import("./nest.js"),
)
  .requiredOption("-o, --output <file>", "where to write the job with its places; it may be the job itself")
  .option("--seconds <time>", "how long to search; Ctrl+C stops early, and keeps the best layout (default: 10)");
addJobFlags(nest);

const simulate = command(
  "simulate <program>",
  "run G-code or a job offline: its time, its cut, and what would go wrong",
  "simulate part.nc -o part.html",
  () => import("./simulate.js"),
)
  .option("-o, --output <file>", "a picture to write: .html, .png or .svg; may be repeated", collect)
  .option("--load", "colour an .svg picture by the width of cut, in place of the feed")
  .option("--job <file>", "the job that the G-code should do, to find gouges and leftover stock")
  .option("--resolution <length>", "cell size of the simulated stock (default: the finest that is still quick)");
addSetupFlags(simulate, "Machine, tool and stock (these override what the program says):").option(
  "--stock-top <z>",
  "the height of the stock's top (default: 0)",
);
addChoiceFlags(simulate);

const inspect = command(
  "inspect [drawing]",
  "report the size, units, outlines and problems of a drawing, or of a job's parts in their places",
  "inspect part.svg",
  () => import("./inspect.js"),
).option("-o, --output <file>", "draw it as .svg, with its medial axis and its problems");
addChoiceFlags(
  addDrawingFlags(
    inspect.option("--size, --stock-size <width,length>", "size of the stock that it is placed on"),
    "drawing, or a job's own",
  ),
);

const offset = command(
  "offset [drawing]",
  "compute the trimmed exact offset",
  "offset part.svg --distance 0.1 -o kerfed.dxf",
  () => import("./offset.js"),
)
  .requiredOption("--distance <length>", "positive grows a region, and is to the left of an open path")
  .option("-o, --output <file>", "write it at true size, as .svg or .dxf");
addDrawingFlags(offset, "drawing");

command(
  "unroll <job>",
  "lay a job's patterns flat, and describe their surfaces",
  "unroll toolpaths/lampshade.job.json -o shade.dxf",
  () => import("./unroll.js"),
).option("-o, --output <file>", "write them at true size, as .svg or .dxf");

command(
  "test-card",
  "write a laser's test card: squares at several powers and feeds, with their labels",
  "test-card --powers 10,20,30,40 --feeds 1500,3000 -o card.nc",
  () => import("./test-card.js"),
)
  .option("-o, --output <file>", "where to write the G-code, or a .job.json to edit (default: standard output)")
  .option("--powers <list>", "the power of each column, in percent (default: 20,40,60,80,100)")
  .option("--feeds <list>", "the feed of each row (default: 1000 to 5000, or with --cut 100 to 800)")
  .option("--cut", "cut round each square, in place of filling it")
  .option("--passes <count>", "how many times each square is burnt (default: 1)")
  .option("--stepover <length>", "distance between the scan lines (default: 0.1)")
  .option("--square <length>", "the side of a square (default: 10)")
  .option("--label-power <percent>", "power for the labels (default: 30)")
  .option("--label-feed <rate>", "feed for the labels (default: 1000)")
  .option("--machine <name>", "a bundled laser, a profile, or a saved $$ listing (default: grbl-laser)");

function addPortFlags(target: Command, isRequired = true): Command {
  const port = new Option("--port <port>", "a serial device, tcp://host:port, or virtual").makeOptionMandatory(
    isRequired,
  );
  return target
    .optionsGroup("The controller:")
    .addOption(port)
    .option("--baud <rate>", "baud rate of the serial port (default: 115200)")
    .option("--machine <name>", "a profile, for what the controller does not report (default: grbl)")
    .option("--home", "home the machine first")
    .option("--speed <factor>", "speed of the virtual controller, as a multiple of real time or max (default: 1)");
}

function addProbeFlags(target: Command, feed: number, reach: string): Command {
  return target
    .optionsGroup("Probing:")
    .option("--probe-feed <rate>", `feed rate of the probe (default: ${feed})`)
    .option("--probe-reach <length>", `maximum distance to probe downwards (default: ${reach})`);
}

const stream = command(
  "stream <program>",
  "send G-code or a job to a controller",
  "stream part.nc --port virtual --speed 20",
  () => import("./stream.js"),
)
  .option("--yes", "start without asking")
  .option("--dry-run", "have the controller check every line, and move nothing")
  .option("--from-line <line>", "resume at this line of the file")
  .option("--resume", "resume where the journal says")
  .option("--zeroed", "when resuming: the zero has been set again since the controller restarted")
  .option("--journal <file>", "the file that records where to resume (default: PROGRAM.resume.json)")
  .option("--level <map>", "follow a height map made by level");
addProbeFlags(addPortFlags(addChoiceFlags(stream)), 100, "25").option(
  "--probe-tool <x,y>",
  "measure tools on a probe at this work position, at each M6",
);

const ACTIONS = [
  ["status", "show the machine's state and position", ""],
  ["home", "home the machine", ""],
  ["unlock", "lift an alarm without homing", ""],
  ["reset", "hold the machine, wait for it to stop, and reset it", ""],
  ["jog <moves...>", "move by these distances, at f mm/min", "x10 y-2.5 f500"],
  ["zero [axes...]", "make this position the work zero of all axes, or of those named", "x y"],
  ["probe <thickness>", "find a touch plate under the tool, and set Z0 at its underside", "15"],
];
for (const [usage, summary, exampleArguments] of ACTIONS) {
  const [name] = usage.split(" ");
  const run = async (given: string | undefined, flags: Flags) =>
    (await import("./console.js")).runAction(name, [given ?? []].flat(), flags);
  const action = addPortFlags(
    command(usage, summary, `${name} ${exampleArguments} --port /dev/ttyUSB0`.replace("  ", " "), async () => ({
      run,
    })),
  );
  if (name === "probe") addProbeFlags(action, 100, "25");
}

const terminal = command("console", "type commands to a controller", "console --port virtual", async () => ({
  run: async (_, flags) => (await import("./console.js")).runConsole(flags),
}));
addProbeFlags(addPortFlags(terminal), 100, "25");

const level = command(
  "level",
  "probe a grid of heights, for stream --level or warp",
  "level --port virtual --area 0,0,80,60 --grid 5x4 -o board.level.json",
  async () => ({
    run: async (_, flags) => (await import("./level.js")).runLevel(flags),
  }),
)
  .requiredOption("--area <x0,y0,x1,y1>", "corners of the area, in work coordinates")
  .requiredOption("-o, --output <file>", "where to save the height map")
  .option("--grid <CxR>", "columns and rows of points (default: 5x5)")
  .option("--clearance <length>", "the height above the stock at which to move between them (default: 2)")
  .option("--stock-top <z>", "the height of the stock's top (default: 0)");
addProbeFlags(addPortFlags(level), 50, "5 below the stock's top");

command(
  "warp <program>",
  "write a program that follows a height map",
  "warp board.nc --level board.level.json -o levelled.nc",
  async () => ({
    run: async (input, flags) => (await import("./level.js")).runWarp(input ?? "", flags),
  }),
)
  .requiredOption("--level <map>", "a height map made by level")
  .requiredOption("-o, --output <file>", "where to write the G-code");

command(
  "ui [job]",
  "open the workbench: from a drawing to a running job, in the browser",
  "ui toolpaths/sign.job.json",
  () => import("./ui.js"),
)
  .option("--no-open", "print the address, and start no browser")
  .option("--listen <port>", "the port on this computer (default: any that is free)");

command("ports", "list the serial ports", "ports", async () => ({
  run: async (_, flags) => (await import("./machines.js")).runPorts(flags),
}));

command(
  "tools [action...]",
  "list your tool library, or edit it: list, add, set, rename, remove, copy or path",
  `tools --material plywood
  hodocam tools add downcut --tool 1/4in --flutes 2 --flute-length 22
  hodocam tools set downcut --flute-length none
  hodocam tools rename downcut spiral
  hodocam tools copy spiral v-60 sign.job.json
  hodocam tools remove spiral`,
  async () => ({
    run: async (words, flags) => (await import("./tools.js")).runTools([words ?? []].flat(), flags),
  }),
)
  .option("--tools <file>", "a tool library to use in place of your own")
  .option("--material <name>", "list each tool's starting feeds in this material")
  .option("--machine <name>", "the machine for those feeds (default: grbl)")
  .option("--replace", "let copy replace a job's tool of the same name")
  .optionsGroup("The tool, for add and set (none removes a value):")
  .option("--tool <diameter>", "the cutter's diameter")
  .option("--shape <shape>", "the shape of its end: flat, ball, bull or v (default: flat)")
  .option("--corner-radius <length>", "radius of a bull nose's corner")
  .option("--angle <degrees>", "the included angle of a V-bit (default: 90)")
  .option("--tip-width <length>", "width of a V-bit's flat tip (default: 0)")
  .option("--flutes <count>", "number of cutting edges (default: 2)")
  .option("--flute-length <length>", "how much of the cutter can cut (default: no limit)")
  .option("--tool-length <length>", "how far the tip stands out of the collet (default: no limit)")
  .option("--collet <length>", "width of the collet nut")
  .option("--number <n>", "its T number (default: by its place in a job)");

command(
  "fonts [name]",
  "list the fonts that a text can use, or those whose names contain this",
  "fonts serif",
  () => import("./fonts.js"),
);

const machines = command(
  "machines [import]",
  "list the bundled machines, or save a controller's settings as a profile",
  "machines import --port /dev/ttyUSB0 -o router.json",
  async () => ({
    run: async (action, flags) => (await import("./machines.js")).runMachines(action, flags),
  }),
).option("-o, --output <file>", "where to save the profile (default: machine.json)");
addPortFlags(machines, false);
