/** What a job may say, and its defaults. Job files and flags are checked by these same schemas. */
import * as z from "zod";
import { DEFAULT_JOIN } from "../drawing/repair.js";
import { validate } from "../validate.js";
import { figure } from "../words.js";
import { length, number, versionOne } from "./quantities.js";

const positive = z.number().positive();
const feed = length(z.number().min(1));

const names = z
  .union([z.string(), z.array(z.string()).min(1)], "expected a name, or a list of names")
  .transform((given) => [given].flat());

export const selectionSchema = z.strictObject({
  layer: names.optional(),
  id: names.optional(),
  colour: names.optional(),
});

export const letteringSchema = z.strictObject({
  text: z.string().min(1).max(1e4),
  /** "sans", "stroke", or a file relative to the job file. */
  font: z.string().min(1).default("sans"),
  height: length(z.number().min(0.1), 1e4).default(20),
  at: z.tuple([length(), length()], "expected x and y").default([0, 0]),
  align: z.enum(["left", "center", "right"]).default("left"),
  lineSpacing: number(z.number().min(0.1).max(100)).default(1.6),
  layer: z.string().min(1).default("text"),
});

export const toolSchema = z.strictObject({
  diameter: length(z.number().min(0), 1e4).default(3.175),
  shape: z.enum(["flat", "ball", "v"]).default("flat"),
  /** The included angle of a V-bit, in degrees. */
  angle: number(z.number().min(1).max(179)).default(90),
  /** Unlimited if left out. */
  fluteLength: length(positive, 1000).optional(),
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

/** More passes than this are a slip of the decimal point. */
const MOST_PASSES = 2000;

export const operationSchema = z
  .strictObject({
    op: z.enum(["outside", "inside", "on"]).default("outside"),
    select: selectionSchema.default({}),
    depth: length(z.number().min(0.001), 1000).default(3),
    stepDown: length(positive).default(1),
    feed: feed.default(800),
    plunge: feed.default(250),
    rpm: number(z.number().min(1).max(1e6)).default(12000),
    direction: z.enum(["climb", "conventional"]).default("climb"),
    feedAt: z.enum(["centre", "edge"]).default("centre"),
  })
  .refine(({ depth, stepDown }) => !(depth / stepDown > MOST_PASSES), {
    path: ["stepDown"],
    error: `is so small that the depth would take more than ${MOST_PASSES} passes`,
  });

export const jobSchema = z.strictObject({
  version: versionOne("jobs"),
  /** Relative to the job file. */
  drawing: z.string().min(1).optional(),
  lettering: z.array(letteringSchema).default([]),
  units: z.enum(["mm", "in"]).optional(),
  dpi: number(z.number().min(1).max(1e5)).optional(),
  join: length(z.number().min(0), 100).default(DEFAULT_JOIN),
  origin: z.enum(["lower-left", "center", "drawing"]).default("lower-left"),
  machine: z.string().min(1).default("grbl"),
  tolerance: length(z.number().min(0.001), 1).default(0.01),
  safeZ: length(z.number().min(0.1), 1000).default(5),
  tool: toolSchema.prefault({}),
  stock: stockSchema.default({}),
  operations: z.array(operationSchema).min(1).prefault([{}]),
});

/** A job as written, with lengths perhaps in inches and defaults left out. */
export type JobInput = z.input<typeof jobSchema>;
export type Job = z.output<typeof jobSchema>;
export type Operation = z.output<typeof operationSchema>;
export type Tool = z.output<typeof toolSchema>;

/** Checks a job and fills in its defaults. */
export function parseJob(job: JobInput): Job {
  return validate(jobSchema, job, (path) => path.join(".") || "job");
}

/** Programs carry this in a comment, from which the simulator reads it back. */
export function describeTool({ diameter, shape, angle, fluteLength }: Tool): string {
  const flutes = fluteLength ? `, flutes ${figure(fluteLength)} mm` : "";
  return `${figure(diameter)} mm ${shape}${shape === "v" ? ` ${figure(angle)} degrees` : ""}${flutes}`;
}

/** Millimetres by which a pass may exceed the step, so that rounding does not add a pass. */
const STEP_SLACK = 1e-9;

/** The heights of equal passes, none deeper than the step. */
export function levelsOf({ depth, stepDown }: Operation): number[] {
  const passes = Math.max(1, Math.ceil((depth - STEP_SLACK) / stepDown));
  return Array.from({ length: passes }, (_, i) => (-depth * (i + 1)) / passes);
}

/** Millimetres below the stock to which a cut may go, to be sure of getting through. */
export const BREAKTHROUGH = 1.5;
