/** Flags, checked by the schemas of the job file. */
import type { z } from "zod";
import { type Drawing, placeOrigin } from "../drawing/drawing.js";
import { readDrawing, readJob } from "../files.js";
import { type Job, jobSchema, operationSchema, readingSchema, toolSchema } from "../job/job.js";
import { type KeyPath, validate } from "../validate.js";

export type Flags = Readonly<Record<string, string | undefined>>;

/** The flag that sets the key at the end of a path. */
export function flagAt(path: KeyPath): string {
  const key = String(path.at(-1));
  return `--${key === "diameter" ? "tool" : key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

function given(flags: Flags, schema: z.ZodObject): Record<string, string> {
  return Object.fromEntries(
    Object.keys(schema.shape).flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
  );
}

/** Any JSON file but a PH profile. */
export const isJobFile = (input: string): boolean => /(?<!\.ph)\.json$/i.test(input);

/** The job that a job file or a drawing makes, with the flags laid over it. */
export async function jobFrom(input: string, flags: Flags): Promise<Job> {
  const base = isJobFile(input) ? await readJob(input) : { drawing: input, tool: {}, operations: [{}] };
  const job = {
    ...base,
    ...given(flags, jobSchema),
    tool: { ...base.tool, ...given({ ...flags, diameter: flags.tool }, toolSchema) },
    operations: base.operations.map((operation) => ({ ...operation, ...given(flags, operationSchema) })),
  };
  return validate(jobSchema, job, flagAt);
}

/** The drawing for `inspect` and `offset`, which leave it where it was drawn unless asked. */
export async function drawingFrom(input: string, flags: Flags): Promise<{ drawing: Drawing; join: number }> {
  const reading = validate(readingSchema, { origin: "drawing", ...given(flags, readingSchema) }, flagAt);
  return { drawing: placeOrigin(await readDrawing(input, reading), reading.origin), join: reading.join };
}
