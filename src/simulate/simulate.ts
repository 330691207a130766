/** Simulates a program, to find how long it takes, what it leaves of the stock, and what would go wrong. */

import { type Diagnostic, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatLength, formatMeasure, formatSize } from "../core/format.js";
import { checkLimit, MAX_CELL_VISITS, MAX_CELLS, MAX_MOVES } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Progress } from "../core/progress.js";
import { lineAt } from "../formats/text/decode.js";
import { readWireNotes } from "../gcode/setup-notes.js";
import { type Box, expandBox, heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import { DEFAULT_KERF } from "../job/job.js";
import type { Stock } from "../setup/stock.js";
import type { Machine } from "../tooling/machine.js";
import { type Tool, toolSchema } from "../tooling/tool.js";
import { checkAgainstJob, reportUnreached } from "./against-job.js";
import { checkClamps } from "./clamp-checks.js";
import type { FeedShares } from "./feed-meter.js";
import { HeightMap } from "./height-map.js";
import { type Playback, playProgram } from "./playback.js";
import { type Problem, ProblemList } from "./problems.js";
import type { ReferenceJob } from "./reference-job.js";
import { cutAndCheck, needsStockChecks } from "./stock-checks.js";
import { chooseCellSize, cutStartVertex, estimateCellVisits, reachesStock, type Scene } from "./stock-removal.js";
import { LASER, lengthAt, NO_CUT, RAPID } from "./timeline.js";
import { checkTravel } from "./travel.js";
import { undersideOf } from "./two-sides.js";
import { assumedSetup, checkWire } from "./wire.js";

/** Settings that the program does not give, and a job to compare it with. */
export interface SimulationOptions {
  /** `tool` and `stock` override what the program says about its tools and stock. */
  readonly tool?: Partial<Tool>;
  readonly stock?: Partial<Stock>;
  /** The side of a cell of the stock, in millimetres. The default is the finest that still simulates quickly. */
  readonly resolution?: number | undefined;
  /** The result of `generate` for the job that the program should do. With it, gouges and leftover stock are found. */
  readonly job?: ReferenceJob | undefined;
  /** The simulation of the program that cut the other side. The stock is then what that left, turned over. */
  readonly firstSide?: Simulation | undefined;
  readonly progress?: Progress;
}

export interface Feeds extends FeedShares {
  /** The total lengths of the feed moves and of the rapids, in millimetres. */
  readonly cutLength: number;
  readonly rapidLength: number;
  /** The mean programmed feed and the mean feed reached, in millimetres per minute. */
  readonly meanAsked: number;
  readonly meanReached: number;
}

/** What a program would do on a machine. */
export interface Simulation extends Scene {
  readonly gcode: string;
  readonly lines: number;
  readonly seconds: number;
  readonly pauses: number;
  /** The last position, in work coordinates. The run starts at 0, 0, 0. */
  readonly end: Vec3;
  readonly feeds: Feeds;
  readonly problems: readonly Problem[];
  /** What the simulator had to assume, and anything else that affects how its results should be read. */
  readonly warnings: readonly Diagnostic[];
  /** The side of a cell of the stock, in millimetres. */
  readonly resolution: number;
  readonly job: ReferenceJob | undefined;
  readonly firstSide?: Simulation | undefined;
  /**
   * Returns the stock as the program leaves it. The first call cuts it, unless the checks have already done so. Where
   * the cuts of two sides meet, the height is that of the bed.
   */
  cutStock(): HeightMap;
}

/** The default resolution keeps the stock's cells, and the visits made to them in cutting it, within these limits. */
const DEFAULT_MAX_CELLS = 4e6;
const DEFAULT_MAX_VISITS = 2.5e8;
/** A hot-wire program's setup comments are looked for in this many characters at its start. */
const HEADER_LENGTH = 2000;

/**
 * Runs G-code from any CAM program through a model of the controller's planner, and cuts the stock with it. Faults in
 * the G-code are returned as `problems`; they are not thrown.
 */
export function simulate(gcode: string, given: Machine, options: SimulationOptions = {}): Simulation {
  const { job, firstSide, progress } = options;
  checkLimit(lineAt(gcode, gcode.length - 1), MAX_MOVES, "lines to simulate");
  const notedWire = readWireNotes(gcode.slice(0, HEADER_LENGTH));
  const machine = notedWire && !given.wire ? { ...given, wire: notedWire } : given;
  const problems = new ProblemList();
  const playback = playProgram(gcode, machine, problems, progress);
  const { machineMoves, lines, seconds, pauses, end } = playback;
  checkIsGcode(gcode, playback, problems.all);
  const run = { gcode, lines, seconds, pauses, end, feeds: feedsOf(playback), job, firstSide };
  if (machine.wire) {
    const wire = notedWire ?? assumedSetup(playback.timeline, machine.wire);
    checkWire(
      playback.timeline,
      notedWire,
      gcode.split("\n").findIndex((line) => /^\s*M0*0\b/i.test(line)),
      machine,
      problems,
    );
    const warnings = notedWire
      ? []
      : [
          warning(
            "wire-block-unknown",
            "the program does not say where the foam block is, so rapid and unheated moves through it are not checked",
          ),
        ];
    const cutStock = (): never => {
      throw new InputError("a hot-wire simulation has no height map of the stock");
    };
    const scene = {
      timeline: playback.timeline,
      tools: [toolSchema.parse({ diameter: 0 })],
      stock: { box: wire.block, top: 0, thickness: undefined },
      isLaser: false,
      wire,
    };
    return { ...run, ...scene, problems: problems.all, warnings, resolution: 0, cutStock };
  }
  const jobPlayback = job && (job.gcode === gcode ? playback : playProgram(job.gcode, machine, new ProblemList()));
  const { scene, warnings } = buildScene(playback, options, jobPlayback);
  checkTravel(playback, machine, problems);
  checkClamps(scene, machineMoves, problems);

  const resolution = options.resolution ?? chooseCellSize(scene, DEFAULT_MAX_CELLS, DEFAULT_MAX_VISITS);
  const size = [widthOf(scene.stock.box), heightOf(scene.stock.box)];
  if (Math.max(1, size[0] / resolution) * Math.max(1, size[1] / resolution) > MAX_CELLS) {
    throw new InputError(
      `a resolution of ${formatLength(resolution, 5)} is too fine for a stock of ${formatSize(size)}: the limit is ${MAX_CELLS / 1e6} million cells; use a larger ${mention("resolution")}`,
    );
  }
  let map: HeightMap | undefined;
  let underside: Float32Array | undefined;
  const cut = (problemsFound?: ProblemList): HeightMap => {
    checkLimit(
      estimateCellVisits(scene, resolution),
      MAX_CELL_VISITS,
      `cells to cut; use a larger ${mention("resolution")}`,
    );
    map = new HeightMap(scene.stock, resolution);
    if (job) map.marks = new Uint32Array(map.heights.length);
    if (firstSide && scene.stock.flip) underside = undersideOf(map, firstSide.cutStock(), scene.stock.flip.axis);
    cutAndCheck(scene, machineMoves, map, underside, problemsFound, progress);
    return map;
  };
  // A laser's own program cannot differ from its job, and a picture's millions of moves take long to cut.
  const isCompared = job && !(scene.isLaser && jobPlayback === playback && !options.tool?.diameter);
  if (isCompared || needsStockChecks(scene, machineMoves)) cut(problems);
  if (map && isCompared && jobPlayback)
    checkAgainstJob(scene, map, underside, buildScene(jobPlayback, {}).scene, job, problems);
  if (job) reportUnreached(scene, job, problems);
  return { ...scene, ...run, problems: problems.all, warnings, resolution, cutStock: () => map ?? cut() };
}

/** Refuses a text that makes no move and has no line starting with a G or M word: it is some other kind of file. */
function checkIsGcode(gcode: string, { timeline }: Playback, problems: readonly Problem[]): void {
  if (timeline.x.length > 1 || /^[ \t]*(N\d+[ \t]*)?[GM][ \t]*\d/im.test(gcode)) return;
  const refused = problems.find(({ kind, dangerous }) => kind === "refused" && dangerous);
  throw new InputError(refused ? `line ${refused.line}: this is not G-code` : "the file holds no G-code");
}

function buildScene(
  playback: Playback,
  options: SimulationOptions,
  jobPlayback?: Playback,
): { scene: Scene; warnings: Diagnostic[] } {
  const { timeline, isLaser } = playback;
  const assumedTool = jobPlayback?.tools.at(-1) ?? toolSchema.parse(isLaser ? { diameter: DEFAULT_KERF } : {});
  const tools = playback.tools.map((tool) => ({ ...(tool ?? assumedTool), ...options.tool }));
  // In a program that both mills and burns, the laser gets its own entry in the list of tools.
  const millsAndBurns = !isLaser && timeline.flags.some((flags) => flags & LASER);
  if (millsAndBurns) {
    const beam = tools.push(toolSchema.parse({ diameter: DEFAULT_KERF })) - 1;
    for (let i = 0; i < timeline.tool.length; i++) if (timeline.flags[i] & LASER) timeline.tool[i] = beam;
  }
  const knownStock = { top: 0, thickness: undefined, ...jobPlayback?.stock, ...playback.stock, ...options.stock };
  const { box, usedTools } = cutExtent({ timeline, tools }, knownStock.top);
  const warnings: Diagnostic[] = [];
  if (usedTools.size === 0) {
    const maxFeedZ = timeline.z.reduce(
      (max, z, i) => (timeline.flags[i] & (RAPID | NO_CUT) || i === 0 ? max : Math.max(max, z)),
      knownStock.top,
    );
    const hint =
      maxFeedZ > knownStock.top && knownStock.top === 0
        ? `. It feeds as high as Z${formatMeasure(maxFeedZ)}; if Z0 is the bed, give the top of the stock with ${mention("stockTop")}`
        : "";
    warnings.push(
      isLaser
        ? warning("laser-never-on", "nothing is burnt: the laser is never on during a feed move")
        : warning(
            "tool-above-stock",
            `nothing is cut: the tool never goes below Z${formatMeasure(knownStock.top)}${hint}`,
          ),
    );
  }
  if (isLaser && playback.powerStops > 0) {
    warnings.push(
      warning(
        "laser-mode-off",
        "this is a laser program, but the machine is not in laser mode, so the time includes a stop at each change of power; set $32=1 to avoid the stops",
      ),
    );
  }
  if (
    !isLaser &&
    !jobPlayback &&
    options.tool?.diameter === undefined &&
    [...usedTools].some((number) => number < playback.tools.length && !playback.tools[number])
  ) {
    warnings.push(
      warning(
        "tool-assumed",
        `the program does not name its tool, so a diameter of ${formatLength(assumedTool.diameter)} was assumed; set the tool with ${mention("diameter")} and ${mention("shape")}`,
      ),
    );
  }
  const stock = { box, ...knownStock };
  const { firstSide } = options;
  return {
    scene: { timeline, tools, isLaser, stock: firstSide ? turnedOver(firstSide.stock, stock) : stock },
    warnings,
  };
}

/** The two sides' stocks may differ by this many millimetres, since their notes are rounded. */
const STOCK_SIZE_TOLERANCE = 0.02;

/** Returns the second side's stock, with its `flip`. Throws if it cannot be the first side's, turned over. */
function turnedOver(first: Stock, second: Stock): Stock {
  const axis = (second.flip ?? first.flip)?.axis;
  if (!axis) throw new InputError("neither side's program says about which axis the stock is turned over");
  if (first.flip && first.flip.axis !== axis)
    throw new InputError("the two sides' programs turn the stock over about different axes");
  if (!first.thickness || !second.thickness)
    throw new InputError(`to simulate two sides, each needs the stock's ${mention("thickness")}`);
  const [before, after] = [first, second].map(({ box }) => sizeOf(box));
  if (before.some((side, i) => Math.abs(side - after[i]) > STOCK_SIZE_TOLERANCE))
    throw new InputError(
      `the stock is ${formatSize(before)} on the first side, but ${formatSize(after)} on the second`,
    );
  if (second.thickness > first.thickness + STOCK_SIZE_TOLERANCE)
    throw new InputError(
      "the stock is thicker on the second side than on the first; are the sides in the right order?",
    );
  return { ...second, flip: { axis, isSecond: true } };
}

/** If the program does not give the stock's size, this many millimetres of stock are shown around the cuts. */
const DEFAULT_STOCK_MARGIN = 5;

/** Returns a box around all the cuts (or all the moves, if none cuts), and the indices of the tools that cut. */
function cutExtent(
  { timeline, tools }: Pick<Scene, "timeline" | "tools">,
  top: number,
): { box: Box; usedTools: Set<number> } {
  const scene = { timeline, stock: { top } };
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  const usedTools = new Set<number>();
  for (let i = 1; i < timeline.x.length; i++) {
    if (!reachesStock(scene, i)) continue;
    usedTools.add(timeline.tool[i]);
    const margin = DEFAULT_STOCK_MARGIN + tools[timeline.tool[i]].diameter / 2;
    for (let end = cutStartVertex(timeline, i); end <= i; end++) {
      box.minX = Math.min(box.minX, timeline.x[end] - margin);
      box.minY = Math.min(box.minY, timeline.y[end] - margin);
      box.maxX = Math.max(box.maxX, timeline.x[end] + margin);
      box.maxY = Math.max(box.maxY, timeline.y[end] + margin);
    }
  }
  if (usedTools.size > 0) return { box, usedTools };
  const [[minX, maxX], [minY, maxY]] = [timeline.x, timeline.y].map((values) =>
    [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))),
  );
  return { box: expandBox({ minX, minY, maxX, maxY }, DEFAULT_STOCK_MARGIN), usedTools };
}

function feedsOf({ timeline, feed }: Playback): Feeds {
  const { flags, asked, seconds } = timeline;
  let [cutLength, rapidLength, minutesAsked, minutes] = [0, 0, 0, 0];
  for (let i = 1; i < flags.length; i++) {
    const length = lengthAt(timeline, i);
    if (flags[i] & RAPID) rapidLength += length;
    else if (asked[i] > 0) {
      cutLength += length;
      minutesAsked += length / asked[i];
      minutes += (seconds[i] - seconds[i - 1]) / 60;
    }
  }
  return {
    cutLength,
    rapidLength,
    meanAsked: cutLength / minutesAsked || 0,
    meanReached: cutLength / minutes || 0,
    ...feed,
  };
}
