/** What a job may say, and its defaults. Job files and flags are checked by these same schemas. */

import * as z from "zod";
import { quote } from "../core/format.js";
import { MAX_JOB_ITEMS, MAX_TEXT_LENGTH } from "../core/limits.js";
import { length, number, positive, versionOne, xy } from "../core/quantities.js";
import { suggest, validate } from "../core/validate.js";
import type { Outline } from "../drawing/drawing.js";
import { DEFAULT_JOIN } from "../drawing/repair.js";
import { type Tool, toolSchema, wholeToolSchema } from "../tooling/tool.js";
import { type Operation, operationSchema } from "./operation.js";
import { patternSchema } from "./pattern-schema.js";
import { modelKeys } from "./relief.js";

export const letteringSchema = z.strictObject({
  text: z.string().min(1).max(MAX_TEXT_LENGTH),
  /** "sans", "stroke", or a file relative to the job file. */
  font: z.string().min(1).default("sans"),
  height: length(z.number().min(0.1), 1e4).default(20),
  at: xy.default([0, 0]),
  align: z.enum(["left", "center", "right"]).default("left"),
  lineSpacing: number(z.number().min(0.1).max(100)).default(1.6),
  layer: z.string().min(1).default("text"),
});

export const stockSchema = z.strictObject({
  /** Left, front, right and back, in the program's coordinates. If left out, there is a margin round the work. */
  box: z
    .tuple([length(), length(), length(), length()], "expected left, front, right and back")
    .refine(
      ([left, front, right, back]) => right > left && back > front,
      "must run from the left front to the right back",
    )
    .optional(),
  /** Unlimited if left out. */
  thickness: length(positive, 1000).optional(),
});

export const jobSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: versionOne("jobs"),
    drawing: z.string().min(1).optional().describe("An SVG, DXF, PH profile or 3D model, relative to the job file"),
    lettering: z.array(letteringSchema).max(MAX_JOB_ITEMS).default([]),
    patterns: z
      .array(patternSchema)
      .max(100)
      .default([])
      .describe("Surfaces to unroll, whose outlines are added to the drawing"),
    units: z.enum(["mm", "in"]).optional(),
    dpi: number(z.number().min(1).max(1e5)).optional(),
    ...modelKeys,
    join: length(z.number().min(0), 100).default(DEFAULT_JOIN),
    origin: z.enum(["lower-left", "center", "drawing"]).default("lower-left"),
    machine: z.string().min(1).default("grbl").describe("A bundled machine, or a file relative to the job file"),
    outputUnits: z.enum(["mm", "in"]).optional().describe("Default: as the machine says"),
    arcs: z.boolean().optional().describe("Write G2 and G3. Default: as the machine says"),
    tolerance: length(z.number().min(0.001), 1).default(0.01),
    safeZ: length(z.number().min(0.1), 1000).default(5),
    stock: stockSchema.default({}),
    tool: wholeToolSchema.optional().describe("For operations that name none"),
    tools: z.record(z.string().min(1), wholeToolSchema).default({}),
    order: z
      .enum(["auto", "listed"])
      .default("auto")
      .describe("With auto, parts are freed last and tool changes are few"),
    operations: z.array(operationSchema).min(1).max(MAX_JOB_ITEMS).prefault([{}]),
  })
  .superRefine(({ tools, operations }, context) => {
    for (const [i, { tool }] of operations.entries()) {
      if (tool === undefined || Object.hasOwn(tools, tool)) continue;
      const message = `there is no tool ${quote(tool)} in tools${suggest(tool, Object.keys(tools))}`;
      context.addIssue({ code: "custom", path: ["operations", i, "tool"], message });
    }
  });

/** A job as written, with lengths perhaps in inches and defaults left out. */
export type JobInput = z.input<typeof jobSchema>;
/** A job that has been checked, in millimetres and with its defaults. */
export type Job = z.output<typeof jobSchema>;

/** A job with nothing left to be understood. */
export interface ResolvedJob extends Job {
  readonly operations: Operation[];
  /** By the number of an operation. */
  readonly selections: ReadonlyMap<number, ReadonlySet<Outline>>;
}

/** Checks a job and fills in its defaults. */
export function parseJob(job: JobInput): Job {
  return validate(jobSchema, job, (path) => path.join(".") || "job");
}

/** The same job with other names for its drawing, its machine and its fonts. */
export function mapFiles<J extends JobInput>(job: J, rename: (name: string) => string): J {
  const { drawing, machine, lettering, operations } = job;
  return {
    ...job,
    ...(drawing && { drawing: rename(drawing) }),
    ...(operations && {
      operations: operations.map((each) => ({ ...each, ...(each.tip && { tip: rename(each.tip) }) })),
    }),
    ...(machine && { machine: rename(machine) }),
    ...(lettering && {
      lettering: lettering.map((entry) => ({ ...entry, ...(entry.font && { font: rename(entry.font) }) })),
    }),
  };
}

export function filesOf(job: JobInput): string[] {
  const names: string[] = [];
  mapFiles(job, (name) => names[names.push(name) - 1]);
  return names;
}

export const isForWire = ({ operations }: Job): boolean => operations.some(({ op }) => op === "hotwire");

/** What a job cuts, in a word or two. */
export function titleOf({ drawing, lettering, patterns, operations }: Job): string {
  const text = lettering.map((entry) => entry.text).join(" ");
  return (
    drawing?.replace(/.*[\\/]/, "") ??
    (text || (patterns.length > 0 ? "flat pattern" : (operations[0].surface?.kind ?? "")))
  );
}

/** Millimetres: the kerf of a laser, when a job names no tool. */
export const DEFAULT_KERF = 0.15;
const DEFAULT_WIRE_KERF = 1;

/** The tool of an operation, with its number. */
export function toolOf(
  job: Job,
  { tool: name, op }: Pick<Operation, "tool" | "op">,
  isLaser: boolean,
): Tool & { number: number } {
  const names = Object.keys(job.tools);
  const tool =
    name === undefined
      ? (job.tool ??
        toolSchema.parse({ diameter: op === "hotwire" ? DEFAULT_WIRE_KERF : isLaser ? DEFAULT_KERF : undefined }))
      : job.tools[name];
  return { ...tool, number: tool.number ?? 1 + (name === undefined ? names.length : names.indexOf(name)) };
}

/** For editors, to complete and check job files. */
export function jobJsonSchema(): object {
  return { title: "hodocam job", ...z.toJSONSchema(jobSchema, { io: "input" }) };
}
