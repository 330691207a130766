/**
 * The workbench's CAM thread. It runs the same code on the same JavaScript engine as the command line, so what the page
 * shows, downloads and streams is byte for byte what `generate` writes. Results are JSON text, which the server passes
 * on unchanged.
 */

import { statSync } from "node:fs";
import { basename } from "node:path";
import { parentPort } from "node:worker_threads";
import { TOOL_CHANGE } from "../controller/streaming/steps.js";
import { InputError, within } from "../core/errors.js";
import { throttleProgress } from "../core/progress.js";
import { risksIn } from "../core/verdict.js";
import { type Drawing, type Outline, UNNAMED_SOURCE } from "../drawing/drawing.js";
import { connectedGroups } from "../drawing/pick.js";
import { anyNamesPaper } from "../drawing/select.js";
import { isPictureFile } from "../formats/file-names.js";
import { stripLine } from "../gcode/words.js";
import { generate, generateAll, generateCuts } from "../generate/generate.js";
import type { Program } from "../generate/program.js";
import { boxOutline } from "../geometry/curves/box-outline.js";
import { boxFromSides } from "../geometry/primitives/box.js";
import { filesOf, isForWire, type Job, mirrorsParts, needsDrawing, parseJob, processOf } from "../job/job.js";
import { pictureUseOf } from "../job/picture-use.js";
import { sheetsOf } from "../job/sheets.js";
import { spacingOf } from "../job/spacing.js";
import { readArtwork } from "../node/artwork.js";
import { readGcode, readMachine } from "../node/files.js";
import { toViewerData } from "../render/page.js";
import { chooseSheet } from "../setup/create-setups.js";
import { copiesIn, selectAsRead } from "../setup/selection.js";
import { boxOfWork, drawingOfSetup, outlinesAsRead, outlinesIn, type Setup } from "../setup/setup.js";
import { describeFeed } from "../simulate/feed-meter.js";
import { simulate } from "../simulate/simulate.js";
import type { Machine } from "../tooling/machine.js";
import { type Failure, toFailure } from "./failure.js";
import { reword } from "./labels.js";
import type { DesignResult, DesignUpdate, DrawingView, Thumbnail } from "./protocol.js";
import { type ShownSetup, shownAmong } from "./protocol.js";
import {
  thumbnailOf,
  thumbnailOfModel,
  thumbnailOfPicture,
  thumbnailOfRulings,
  toDrawingView,
  toPictureViews,
  toToolpathView,
  toWireViews,
} from "./views.js";

/** The job has its files' real paths. A preview with a `program` runs that G-code file on the job's machine. */
export type WorkerTask = { readonly job: Job; readonly shown?: ShownSetup | undefined } & (
  | { readonly kind: "design"; readonly known: string }
  | { readonly kind: "thumbnail" }
  | ({ readonly kind: "preview"; readonly isToStream: boolean } & ProgramRequest)
  | { readonly kind: "gcode"; readonly isPerTool: boolean }
);

export interface ProgramRequest {
  readonly job: Job;
  readonly title: string;
  readonly program?: string | undefined;
  readonly shown?: ShownSetup | undefined;
}

export interface WorkerResult {
  readonly json: string;
  /** A preview's G-code, with the job's risks and the dangers that the simulator finds. */
  readonly program?: { readonly gcode: string; readonly dangers: readonly string[] };
}

/** For each task, the thread posts any number of updates, and then one result or failure. */
export type WorkerMessage = { readonly update: string } | WorkerResult | { readonly failure: Failure };

const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
const postUpdate = (value: DesignUpdate): void => post({ update: JSON.stringify(value) });

/** Returns a cache of one value. That is enough, since most edits leave the drawing as it is. */
function cacheLast<T>(): (key: string, make: () => T | Promise<T>) => Promise<T> {
  let known: { key: string; value: T } | undefined;
  return async (key, make) => {
    if (known?.key !== key) known = { key, value: await make() };
    return known.value;
  };
}

const drawingCache = cacheLast<Drawing>();
const viewCache = cacheLast<{ view: DrawingView; setup: Setup; groups: Outline[][] }>();

/**
 * A cache key for everything that a job's artwork may depend on, including the modification times of its files. It
 * leaves out only the keys that cannot affect the artwork.
 */
function artworkKeyOf(job: Job): string {
  const files = filesOf(job).map((file) => [file, statSync(file, { throwIfNoEntry: false })?.mtimeMs]);
  const pictures = [job, ...(job.parts ?? [])].filter(({ drawing = "" }) => isPictureFile(drawing));
  return JSON.stringify([
    files,
    anyNamesPaper(job.operations.map(({ select = {} }) => select)),
    pictures.map((entry) => pictureUseOf(job, entry)),
    {
      ...job,
      tool: 0,
      tools: 0,
      stock: 0,
      accept: 0,
      operations: [job.operations[0].surface?.kind, job.operations.some(needsDrawing)],
    },
  ]);
}

const artworkOf = (job: Job): Promise<Drawing> => drawingCache(artworkKeyOf(job), () => readArtwork(job));

/** Progress is reported at intervals of this many milliseconds. */
const PROGRESS_INTERVAL = 250;

let viewCount = 0;

const newViewKey = (): string => `${performance.timeOrigin} ${viewCount++}`;

async function design(job: Job, known: string, shown: ShownSetup | undefined): Promise<DesignResult> {
  const [drawn, machine] = [await artworkOf(job), await readMachine(job.machine)];
  const { seconds, lines, feed, operations, warnings } = await (isForWire(job) ? designWire : designCuts)(
    job,
    drawn,
    machine,
    known,
    shown,
  );
  return {
    seconds,
    lines,
    deviation: Math.max(...operations.map(({ deviation }) => deviation)),
    feed: describeFeed(feed),
    tools: new Set(operations.map(({ tool }) => JSON.stringify(tool))).size,
    warnings,
    corners: operations.flatMap(({ unreached }) =>
      unreached.filter(({ kind }) => kind === "corner").map(({ at }) => at),
    ),
  };
}

/** Shows the two faces one over the other, with the path of the wire on each. */
function designWire(job: Job, drawn: Drawing, machine: Machine): Program {
  const program = generate(job, drawn, machine);
  const [{ surface, mirror }] = job.operations;
  const faceOrder = mirror ? [1, 0] : [0, 1];
  const walls = faceOrder.map((face) => program.wire?.walls[face] ?? []);
  const groups = walls.flat().map((contour) => [{ ...contour, source: UNNAMED_SOURCE }]);
  const faces = (surface ? ["Near face", "Far face"] : ["Root", "Tip"]).map((name, face) => ({
    name,
    shapes: walls[face].map((_, i) => i + face * walls[0].length),
  }));
  postUpdate({
    sheet: {
      ...toDrawingView(newViewKey(), { ...drawn, outlines: [] }, groups, groups, undefined, job.join),
      faces,
      stock: job.stock.box && boxFromSides(job.stock.box),
    },
    selected: [],
    tracks: program.wire ? toWireViews(program.wire, faceOrder, program.operations[0].tool.diameter) : [],
  });
  return program;
}

async function designCuts(
  job: Job,
  drawn: Drawing,
  machine: Machine,
  known: string,
  shown: ShownSetup | undefined,
): Promise<Program> {
  const process = processOf(machine);
  const sides = new Set(job.operations.map(({ setup = "top" }) => setup));
  const placementKey = JSON.stringify([
    artworkKeyOf(job),
    job.stock,
    mirrorsParts(job),
    spacingOf(job, process),
    [...sides],
    shown,
  ]);
  const { view, setup, groups } = await viewCache(placementKey, () => {
    const { sheets } = sheetsOf(job, drawn, process);
    const setups = sheets.flatMap((sheet) =>
      sheet.sides
        .filter((side) => sides.has(side) || (job.flip?.dowels && side === sheet.sides[0]))
        .map((setup) => ({ sheet: sheet.number, setup })),
    );
    const chosen = shownAmong(setups, shown);
    const setup = chooseSheet(sheets, chosen.sheet).setupOf(chosen.setup);
    const placed = drawingOfSetup(setup, drawn);
    const groups = connectedGroups(placed.outlines, job.join);
    const asRead = outlinesAsRead(setup);
    const own = new Map(placed.outlines.map((outline, i) => [outline, asRead[i]]));
    const asDrawn = groups.map((group) => group.flatMap((outline) => own.get(outline) ?? []));
    const view = toDrawingView(newViewKey(), placed, groups, asDrawn, drawn.model, job.join);
    return {
      setup,
      groups,
      view: {
        ...view,
        box: boxOfWork(setup),
        pictures: toPictureViews(setup.parts.flatMap(({ placed }) => placed.picture ?? [])),
        stock: setup.stock.box,
        clamps: setup.clamps.map(({ box }) => box),
        setups,
      },
    };
  });
  const selected = job.operations.map((operation) => {
    try {
      const chosen = new Set(copiesIn(setup, selectAsRead(setup.artworks, operation.select, job.join)));
      return [...groups.keys()].filter((i) => groups[i].some((outline) => chosen.has(outline)));
    } catch (error) {
      // Planning will report this error, and name its operation.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  postUpdate({ selected, ...(view.key !== known && { sheet: view }) });
  const progress = throttleProgress(PROGRESS_INTERVAL, PROGRESS_INTERVAL, (text) => postUpdate({ progress: text }));
  const programs = generateCuts(job, drawn, machine, { progress }, (planned) => {
    const inView = planned.filter((side) => side.setup.sheet === setup.sheet && side.setup.side === setup.side);
    for (const { operations } of inView)
      postUpdate({ tracks: operations.map((operation) => toToolpathView(operation, view.stock)) });
  });
  return shownAmong(programs, { sheet: setup.sheet, setup: setup.side });
}

async function preview({ job, title, program, shown }: ProgramRequest, isToStream: boolean): Promise<WorkerMessage> {
  const machine = await readMachine(job.machine);
  // The sender does the tool changes, so that Z can be set at each.
  const programs = program
    ? []
    : generateAll(job, await artworkOf(job), isToStream ? { ...machine, toolChange: "m6" } : machine);
  const own = shownAmong(programs, shown);
  const { gcode, warnings } = program ? { gcode: await readGcode(program), warnings: [] } : own;
  const first = programs.find(({ sheet }) => sheet === own.sheet);
  const simulation = within(basename(program ?? title), () =>
    simulate(gcode, machine, { firstSide: first && first !== own ? simulate(first.gcode, machine) : undefined }),
  );
  const lines = isToStream ? gcode.split("\n") : [];
  const problems = simulation.problems.filter(
    ({ kind, line }) => !(kind === "refused" && TOOL_CHANGE.test(stripLine(lines[line - 1] ?? ""))),
  );
  const dangers = problems
    .filter(({ dangerous, kind }) => dangerous && kind !== "refused")
    .map(({ line, message }) => `line ${line}: ${message}`);
  const data = toViewerData({ ...simulation, problems }, title, risksIn(warnings).map(reword));
  return { json: JSON.stringify(data), program: { gcode, dangers: [...data.risks, ...dangers] } };
}

async function thumbnail(job: Job): Promise<Thumbnail> {
  const drawn = await readArtwork(job);
  const ops = [...new Set(job.operations.map(({ op }) => op))];
  if (drawn.model) return { ...thumbnailOfModel(drawn.model), ops };
  if (drawn.picture) return { ...thumbnailOfPicture(drawn.picture), ops };
  const plan = isForWire(job) ? generate(job, drawn, await readMachine(job.machine)).wire : undefined;
  if (plan && job.operations[0].surface) return { ...thumbnailOfRulings(plan), ops };
  const setup = plan ? undefined : sheetsOf(job, drawn, "mill").sheets[0].setupOf("top");
  const stock = setup?.stock.box;
  if (setup?.parts.length === 0 && stock)
    return { ...thumbnailOf([{ closed: true, curves: boxOutline(stock).segments }]), ops };
  return { ...thumbnailOf(plan?.walls[0] ?? (setup ? outlinesIn(setup) : [])), ops };
}

async function runTask(task: WorkerTask): Promise<WorkerMessage> {
  if (task.kind === "thumbnail") return { json: JSON.stringify(await thumbnail(task.job)) };
  if (task.kind === "design") return { json: JSON.stringify(await design(task.job, task.known, task.shown)) };
  if (task.kind === "preview") return preview(task, task.isToStream);
  const programs = generateAll(task.job, await artworkOf(task.job), await readMachine(task.job.machine), {
    byTool: task.isPerTool,
  });
  const chosen = shownAmong(programs, task.shown);
  const own = programs.filter(({ sheet, setup }) => sheet === chosen.sheet && setup === chosen.setup);
  return { json: JSON.stringify(own.map(({ gcode }) => gcode)) };
}

parentPort?.on("message", (task: WorkerTask) =>
  runTask({ ...task, job: parseJob(task.job) }).then(post, (error) => post({ failure: toFailure(error) })),
);
