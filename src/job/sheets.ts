import type { Diagnostic } from "../core/diagnostics.js";
import type { Drawing } from "../drawing/drawing.js";
import { drawingOf } from "../operations/inputs.js";
import type { Process } from "../operations/param.js";
import { definitionOf } from "../operations/registry.js";
import { createSheets, type Sheet } from "../setup/create-setups.js";
import type { Machine } from "../tooling/machine.js";
import { type Job, mirrorsParts, processOf } from "./job.js";
import { resolveJob } from "./resolve.js";
import type { ResolvedSide } from "./sides.js";
import { spacingOf } from "./spacing.js";

/** Lays a job's parts out on its sheets, spaced for its tools. `drawing` is what `readArtwork` returns for it. */
export const sheetsOf = (
  job: Job,
  drawing: Drawing,
  process: Process,
  part?: readonly string[],
): { sheets: Sheet[]; diagnostics: Diagnostic[] } =>
  createSheets(job, drawing, spacingOf(job, process), { isMirrored: mirrorsParts(job), part });

/** Resolves the operations of each side as far as that needs neither the drawing nor a model. So those on a model or a picture are left out. */
export function resolveWithoutParts(job: Job, machine: Machine): ResolvedSide[] {
  const operations = job.operations.filter(
    ({ op }) => !["model", "picture", "sections"].includes(definitionOf(op).input),
  );
  const [{ sides, setupOf }] = sheetsOf({ ...job, parts: [] }, drawingOf([]), processOf(machine)).sheets;
  return sides.map(setupOf).map((setup) => ({ setup, operations: resolveJob({ ...job, operations }, machine, setup) }));
}
