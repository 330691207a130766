/** Flags, checked by the schemas of the job file. */
import type { z } from "zod";
import { InputError } from "../core/errors.js";
import { type KeyPath, validate } from "../core/validate.js";
import { type Drawing, placeOrigin } from "../drawing/drawing.js";
import { select } from "../drawing/select.js";
import { isDrawingFile, isJobFile } from "../formats/names.js";
import { type Job, jobSchema, letteringSchema, parseJob, stockSchema } from "../job/job.js";
import { operationSchema, selectionSchema } from "../job/operation.js";
import { readJob } from "../node/files.js";
import { toolSchema } from "../tooling/tool.js";
import { artworkFor } from "./memory.js";

export type Flags = Readonly<Record<string, string | undefined>>;

const TEXT_FLAGS = { text: "text", font: "font", height: "textHeight", at: "textAt", align: "textAlign" };

/** The flag that sets the key at the end of a path. */
function flagAt(path: KeyPath): string {
  const key = String(path.findLast((step) => typeof step === "string"));
  const renamed: Record<string, string | undefined> =
    path[0] === "lettering" ? TEXT_FLAGS : { diameter: "tool", box: "stock" };
  return `--${(renamed[key] ?? key).replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

function given(flags: Record<string, unknown>, schema: z.ZodObject): Record<string, unknown> {
  return Object.fromEntries(
    Object.keys(schema.shape).flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
  );
}

export const toolFlags = (flags: Flags) => given({ ...flags, diameter: flags.tool }, toolSchema);
export const stockFlags = (flags: Flags) => given({ ...flags, box: flags.stock?.split(",") }, stockSchema);

/** The values that were given, checked, and no defaults for the others. */
export function checked<S extends z.ZodObject>(schema: S, values: Record<string, unknown>): Partial<z.output<S>> {
  const own = given(values, schema);
  return Object.fromEntries(Object.entries(validate(schema, own, flagAt)).filter(([key]) => key in own)) as Partial<
    z.output<S>
  >;
}

function letteringFrom(flags: Flags): object[] {
  const entry = Object.fromEntries(Object.entries(TEXT_FLAGS).map(([key, flag]) => [key, flags[flag]]));
  const lettering = given({ ...entry, at: entry.at?.split(",") }, letteringSchema);
  return Object.keys(lettering).length > 0 ? [lettering] : [];
}

/** For the commands that take G-code or a job. */
export function refuseDrawing(input: string): void {
  if (isDrawingFile(input)) throw new InputError(`${input} is a drawing; make G-code of it with generate first`);
}

/** The job that a job file or a drawing makes, with the flags laid over it. */
export async function jobFrom(input: string | undefined, flags: Flags): Promise<Job> {
  const base = input && isJobFile(input) ? await readJob(input) : parseJob({ drawing: input || undefined });
  if (flags.tool && base.operations.some(({ tool }) => tool))
    throw new InputError("--tool: the job names its own tools; change them in the file");
  const [tabAt, spars] = [flags.tabAt, flags.spars].map(
    (list) => list && [list].flat().map((pair) => pair.replace("%", "").split(",")),
  );
  const job = {
    ...base,
    ...(flags.op === "hotwire" && base.machine === "grbl" && { machine: "grbl-hotwire" }),
    ...given(flags, jobSchema),
    lettering: [...base.lettering, ...letteringFrom(flags)],
    tool: Object.keys(toolFlags(flags)).length > 0 ? { ...base.tool, ...toolFlags(flags) } : base.tool,
    // The flag can only turn arcs off.
    arcs: String(flags.arcs) === "false" ? false : base.arcs,
    stock: { ...base.stock, ...stockFlags(flags) },
    operations: base.operations.map((operation) => ({
      ...operation,
      ...given(
        { ...flags, tool: undefined, holes: flags.holes?.split(","), place: flags.place?.split(","), tabAt, spars },
        operationSchema,
      ),
      select: { ...operation.select, ...given(flags, selectionSchema) },
    })),
  };
  return validate(jobSchema, job, flagAt);
}

/** The drawing for `inspect` and `offset`, which leave it where it was drawn unless asked. */
export async function drawingFrom(input: string | undefined, flags: Flags): Promise<{ drawing: Drawing; job: Job }> {
  const job = await jobFrom(input, { origin: "drawing", ...flags });
  const placed = placeOrigin(await artworkFor(job), job.origin);
  return { drawing: select(placed, checked(selectionSchema, flags)), job };
}
