/** The schema of a job, with its defaults. Job files and flags are checked by these same schemas. */

import * as z from "zod";
import { quote } from "../core/format.js";
import { MAX_JOB_ITEMS, MAX_TEXT_LENGTH } from "../core/limits.js";
import { length, number, positive, versionOne, xy } from "../core/quantities.js";
import { suggest, validate } from "../core/validate.js";
import { DEFAULT_JOIN_TOLERANCE } from "../drawing/defaults.js";
import type { Origin } from "../drawing/drawing.js";
import { ORIGINS } from "../drawing/origins.js";
import type { Process } from "../operations/param.js";
import { definitionOf, isKind } from "../operations/registry.js";
import { BREAKTHROUGH } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { checkedToolSchema, type Tool, toolSchema } from "../tooling/tool.js";
import {
  asWritten,
  OPERATION_KEYS,
  type OperationInput,
  operationSchema,
  PARAMS,
  type ParsedOperation,
  withKeys,
} from "./operation.js";
import { patternSchema } from "./pattern-schema.js";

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
  /** Its width in X and its length in Y. The origin says where it lies. */
  size: z.tuple([length(positive), length(positive)], "expected a width and a length").optional(),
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
  hold: z
    .enum(["clamps", "tape", "vacuum"])
    .optional()
    .describe("Clamps hold only the stock's edges; tape and vacuum hold every piece. Default: clamps"),
});

const sectionDepth = length(z.number().min(0), 1e4);

const modelKeys = {
  scale: number(z.number().min(1e-6).max(1e6)).optional().describe("Scale factor for the model"),
  up: z.enum(["z", "y", "x", "-z", "-y", "-x"]).optional().describe("The model's axis that points up. Default: z"),
  section: z
    .union([sectionDepth, z.array(sectionDepth).min(1).max(1000)], "expected a depth, or a list of depths")
    .transform((given) => [given].flat())
    .optional()
    .describe("Depths below a model's top, whose outlines the 2D operations cut"),
  silhouette: z.boolean().optional().describe("Add the model's outline as seen from above, as the layer silhouette"),
};

/** A through cut goes this many millimetres below the stock. */
export const DEFAULT_BREAKTHROUGH = 0.2;

export const DEFAULT_MACHINE = "grbl";
/** The bundled profiles for the machines that are not routers. */
export const BUNDLED_LASER = "grbl-laser";
export const BUNDLED_WIRE = "grbl-hotwire";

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
    join: length(z.number().min(0), 100).default(DEFAULT_JOIN_TOLERANCE),
    origin: z.enum(Object.keys(ORIGINS) as Origin[]).default("lower-left"),
    machine: z
      .string()
      .min(1)
      .default(DEFAULT_MACHINE)
      .describe("A bundled machine, or a file relative to the job file"),
    outputUnits: z.enum(["mm", "in"]).optional().describe("Default: as the machine says"),
    arcs: z.boolean().optional().describe("Write G2 and G3. Default: as the machine says"),
    tolerance: length(z.number().min(0.001), 1).default(0.01),
    safeZ: length(z.number().min(0.1), 1000).default(5),
    stock: stockSchema.default({}),
    breakthrough: length(z.number().min(0), BREAKTHROUGH)
      .optional()
      .describe(`How far a through cut goes below the stock. Default: ${DEFAULT_BREAKTHROUGH}`),
    tool: checkedToolSchema.optional().describe("The tool for operations that name none"),
    tools: z.record(z.string().min(1), checkedToolSchema).default({}),
    order: z
      .enum(["auto", "listed"])
      .default("auto")
      .describe("With auto, parts are freed last and tool changes are few"),
    accept: z
      .array(z.string().regex(/^[a-z]+(-[a-z0-9]+)*$/, "expected the code of a risk, such as part-not-held"))
      .max(MAX_JOB_ITEMS)
      .optional()
      .describe("The codes of the risks that you mean to take"),
    strict: z.boolean().optional().describe("Withhold a program that has a risk"),
    operations: z.array(operationSchema).min(1).max(MAX_JOB_ITEMS).prefault([{}]),
  })
  .superRefine(({ tools, operations, stock, origin }, context) => {
    if (stock.size && stock.box)
      context.addIssue({
        code: "custom",
        path: ["stock", "size"],
        message: "cannot go with the stock's corners; give only one of the two",
      });
    if (ORIGINS[origin]?.isOnStock && !stock.size)
      context.addIssue({ code: "custom", path: ["origin"], message: `${origin} needs the stock's size` });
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

/** Checks a job and fills in its defaults. */
export function parseJob(job: JobInput): Job {
  return validate(jobSchema, job, (path) => path.join(".") || "job");
}

const renamedFiles = (operation: OperationInput, rename: (name: string) => string): object =>
  Object.fromEntries(
    OPERATION_KEYS.flatMap((key) =>
      PARAMS[key].isFile && operation[key] ? [[key, rename(String(operation[key]))]] : [],
    ),
  );

/** Returns the job with each file that it names renamed. */
export function mapFiles<J extends JobInput>(job: J, rename: (name: string) => string): J {
  const { drawing, machine, lettering, operations } = job;
  return {
    ...job,
    ...(drawing && { drawing: rename(drawing) }),
    ...(operations && {
      operations: operations.map((each) => withKeys(each, renamedFiles(each, rename))),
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

/** The job with only those keys of its operations that were given. Parsing it again gives the same job. */
export const jobAsWritten = (job: Job): JobInput => ({ ...job, operations: job.operations.map(asWritten) });

export const isForWire = ({ operations }: Job): boolean =>
  operations.some(({ op }) => definitionOf(op).input === "sections");

/** Whether an operation cuts something from a drawing. Otherwise it works on the stock, or on a surface that it states itself. */
export const needsDrawing = ({ op, surface }: { op?: unknown; surface?: unknown }): boolean =>
  surface === undefined && !(isKind(op) && definitionOf(op).input === "stock");

export const mirrorsParts = ({ operations }: Job): boolean =>
  operations.some((operation) => {
    const definition = definitionOf(operation.op);
    return definition.input !== "sections" && definition.mirrorsParts?.(operation);
  });

/** What a job cuts, in a word or two. */
export function titleOf({ drawing, lettering, patterns, operations }: Job): string {
  const text = lettering.map((entry) => entry.text).join(" ");
  return (
    drawing?.replace(/.*[\\/]/, "") ??
    (text || (patterns.length > 0 ? "flat pattern" : (operations[0].surface?.kind ?? "stock")))
  );
}

export const processOf = ({ laser, wire }: Machine): Process => (wire ? "wire" : laser ? "laser" : "mill");

/** The kerf of a laser in millimetres, if a job names no tool. */
export const DEFAULT_KERF = 0.15;
const DEFAULT_DIAMETERS = { mill: undefined, laser: DEFAULT_KERF, wire: 1 };

export const defaultTool = (process: Process): Tool => toolSchema.parse({ diameter: DEFAULT_DIAMETERS[process] });

export type NumberedTool = Tool & { readonly number: number };

/** The tool of an operation, with its T number. */
export function toolOf(job: Job, { tool: name }: Pick<ParsedOperation, "tool">, process: Process): NumberedTool {
  const names = Object.keys(job.tools);
  const tool = name === undefined ? (job.tool ?? defaultTool(process)) : job.tools[name];
  return { ...tool, number: tool.number ?? 1 + (name === undefined ? names.length : names.indexOf(name)) };
}

/** The JSON Schema with which editors complete and check job files. */
export function jobJsonSchema(): object {
  return { title: "hodocam job", ...z.toJSONSchema(jobSchema, { io: "input" }) };
}
