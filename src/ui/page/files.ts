/** Opens, uploads, saves and downloads files. */

import { isJobFile, isModelFile, isPictureFile, stemOf } from "../../formats/file-names.js";
import { BUNDLED_WIRE, filesOf, type JobInput } from "../../job/job.js";
import { definitionOf, type Kind } from "../../operations/registry.js";
import type { RawJob } from "../protocol.js";
import { shownAmong } from "../protocol.js";
import { drawingView } from "./design.js";
import {
  changeJob,
  draft,
  isBlank,
  isLaser,
  isWire,
  job,
  notice,
  showError,
  shownSetup,
  updateDraft,
  uploadCount,
} from "./draft.js";
import { ask } from "./socket.js";

export const DRAWING_TYPES = ".svg,.dxf,.png,.jpg,.jpeg,.stl,.3dm,.dat,.json,.nc,.gcode,.gc,.ngc,.tap,.cnc,.ttf,.otf";

const AIRFOIL = /\.dat$/i;
const GCODE = /\.(nc|gcode|gc|ngc|tap|cnc|g)$/i;
const FONT = /\.(ttf|otf|woff2?)$/i;

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(new Error(`${file.name} cannot be read`));
    reader.readAsDataURL(file);
  });
}

export async function upload(file: File): Promise<string> {
  const { name } = await ask("upload", { name: file.name, base64: await base64Of(file) });
  uploadCount.value++;
  return name;
}

function startJob(next: RawJob, name: string): void {
  changeJob({ version: 1, ...next }, "", { name, view: "design", operation: 0, program: undefined, shown: undefined });
}

/** The wing lies beside X0 Y0, so that the foam can be in place from the start. */
const DEFAULT_WING = { op: "hotwire", chord: 200, place: [-220, 30], feed: 250 };

const DEFAULT_MODEL_JOB = {
  tools: { mill: { diameter: 6 }, ball: { diameter: 3, shape: "ball" } },
  operations: [
    { op: "rough", tool: "mill" },
    { op: "finish", tool: "ball" },
  ],
};

/** Starts a job that needs no drawing, with a small board and a wide cutter. It stays on the same machine if that can run it. */
export function startOnStock(op: Kind): void {
  const { title, processes } = definitionOf(op);
  const keepsMachine = processes.includes(isWire.value ? "wire" : isLaser.value ? "laser" : "mill");
  const machine = keepsMachine ? job.value.machine : undefined;
  startJob(
    {
      machine,
      stock: { size: [200, 150] },
      tools: { surfacing: { diameter: 25 } },
      operations: [{ op, tool: "surfacing" }],
    },
    title.toLowerCase(),
  );
}

/**
 * An airfoil starts a hot-wire job, and a model starts a job that roughs and finishes it. On a laser, a picture starts a job that burns it. Any other drawing is added to
 * a job that has no drawing or pattern, or else starts a new job on the same machine.
 */
function openDrawing(drawing: string): void {
  const { machine, patterns, parts, drawing: earlier } = job.value;
  if (AIRFOIL.test(drawing)) {
    const cutter = isWire.value ? machine : BUNDLED_WIRE;
    startJob({ drawing, origin: "drawing", machine: cutter, operations: [DEFAULT_WING] }, stemOf(drawing));
  } else if (isModelFile(drawing)) {
    const router = isWire.value || isLaser.value ? undefined : machine;
    startJob({ drawing, machine: router, ...DEFAULT_MODEL_JOB }, stemOf(drawing));
  } else if (isPictureFile(drawing) && isLaser.value) {
    startJob({ drawing, machine, operations: [{ op: "image" }] }, stemOf(drawing));
  } else if (isBlank.value) startJob({ ...job.value, drawing }, stemOf(drawing));
  else if (earlier || patterns || parts || isWire.value)
    startJob({ drawing, machine: isWire.value ? undefined : machine }, stemOf(drawing));
  else changeJob({ ...job.value, drawing }, "", { view: "design", program: undefined });
}

/**
 * A job file opens with the files that came with it. A file that the job already uses is read again, and G-code is
 * previewed.
 */
export async function openFiles(files: readonly File[]): Promise<void> {
  notice.value = undefined;
  const used = filesOf(job.value as JobInput);
  const jobFile = files.find(
    ({ name }) => isJobFile(name) && !used.includes(name) && (files.length === 1 || /\.job\.json$/i.test(name)),
  );
  const names = await Promise.all(files.filter((file) => file !== jobFile).map(upload));
  const program = names.find((name) => GCODE.test(name));
  const [drawing, ...others] = names.filter((name) => !FONT.test(name));
  if (jobFile)
    startJob(await ask("openJob", { name: jobFile.name, base64: await base64Of(jobFile) }), stemOf(jobFile.name));
  else if (program) updateDraft({ program, view: "preview" });
  else if (names.every((name) => used.includes(name))) updateDraft({ view: "design", program: undefined });
  else if (!drawing) throw new Error("to use a font, add text and choose it as the text's font");
  else {
    openDrawing(drawing);
    if (others.length > 0)
      throw new Error(
        `a job has one drawing, so ${others.join(", ")} ${others.length > 1 ? "were" : "was"} not opened`,
      );
  }
}

/** Replaces the drawing, and keeps the rest of the job. */
export async function replaceDrawing([file]: readonly File[]): Promise<void> {
  changeJob({ ...job.value, drawing: await upload(file) });
}

export async function openProgram([file]: readonly File[]): Promise<void> {
  updateDraft({ program: await upload(file) });
}

export async function openExample(name: string): Promise<void> {
  startJob(await ask("openExample", { name }), name);
}

export const newJob = (): void => startJob({ machine: job.value.machine }, "untitled");

export function chooseFiles(accept: string, use: (files: File[]) => Promise<unknown>): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, accept });
  input.onchange = () => use([...(input.files ?? [])]).catch(showError);
  input.click();
}

export async function save(): Promise<void> {
  const request = { name: draft.value.name, job: job.value, overwrite: false };
  let { path, clash } = await ask("save", request);
  if (clash.length > 0) {
    if (!confirm(`Saving would replace what is in:\n\n${clash.join("\n")}\n\nReplace it?`)) return;
    ({ path } = await ask("save", { ...request, overwrite: true }));
  }
  updateDraft({ saved: request.job });
  notice.value = { text: `Saved ${path}`, isError: false };
}

/** A download's URL stays valid for this many milliseconds. */
const DOWNLOAD_URL_LIFETIME = 60_000;

export async function download(isPerTool: boolean): Promise<void> {
  const { setups = [] } = drawingView.value ?? {};
  const shown = shownAmong(setups, shownSetup.value);
  const tags = [
    ...(setups.some(({ sheet }) => sheet !== shown.sheet) ? [`sheet${shown.sheet}`] : []),
    ...(job.value.flip && shown ? [shown.setup] : []),
  ];
  for (const [i, gcode] of (await ask("gcode", { job: job.value, isPerTool, shown })).entries()) {
    const href = URL.createObjectURL(new Blob([gcode], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), {
      href,
      download: `${[draft.value.name, ...tags, ...(isPerTool ? [i + 1] : [])].join("-")}.nc`,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_LIFETIME);
  }
}
