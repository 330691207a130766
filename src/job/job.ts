/** The schema of a job, with its defaults. Job files and flags are checked by these same schemas. */

import * as z from "zod";
import { formatList, quote } from "../core/format.js";
import { MAX_JOB_ITEMS } from "../core/limits.js";
import { feedRate, length, versionOne } from "../core/quantities.js";
import { type KeyPath, suggest, validate } from "../core/validate.js";
import { DEFAULT_JOIN_TOLERANCE, DEFAULT_TOLERANCE } from "../drawing/defaults.js";
import type { Origin } from "../drawing/drawing.js";
import { ORIGINS } from "../drawing/origins.js";
import { isFontPath } from "../formats/fonts/font-names.js";
import type { Process } from "../operations/param.js";
import { definitionOf, isKind } from "../operations/registry.js";
import { fileNameOf, partNameOf } from "../setup/layout.js";
import { checkPlacing, letteringSchema, partSchema, placingKeys, readingKeys } from "../setup/part-schema.js";
import { clampSchema, flipSchema, nestSchema, stockSchema } from "../setup/stock-schema.js";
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
import { withDisplayUnits } from "./typed-units.js";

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
    drawing: z
      .string()
      .min(1)
      .optional()
      .describe("An SVG, DXF, PH profile, picture or 3D model, relative to the job file"),
    lettering: z.array(letteringSchema).max(MAX_JOB_ITEMS).default([]),
    patterns: z
      .array(patternSchema)
      .max(100)
      .default([])
      .describe("Surfaces to unroll, whose outlines are added to the drawing"),
    ...readingKeys,
    ...placingKeys,
    parts: z
      .array(partSchema)
      .max(MAX_JOB_ITEMS)
      .optional()
      .describe("Drawings, models, shapes and texts to place on the stock"),
    nest: nestSchema.optional().describe("How parts that have no place of their own are laid out"),
    join: length(z.number().min(0), 100).default(DEFAULT_JOIN_TOLERANCE),
    origin: z.enum(Object.keys(ORIGINS) as Origin[]).default("lower-left"),
    zZero: z.enum(["top", "bed"]).optional().describe("Where Z0 lies: on top of the stock, or under it. Default: top"),
    machine: z
      .string()
      .min(1)
      .default(DEFAULT_MACHINE)
      .describe("A bundled machine, or a file relative to the job file"),
    outputUnits: z.enum(["mm", "in"]).optional().describe("Default: as the machine says"),
    displayUnits: z
      .enum(["mm", "in"])
      .optional()
      .describe(
        "The units of summaries and messages. Default: inches if the G-code is, or if the job's sizes are typed in them",
      ),
    arcs: z.boolean().optional().describe("Write G2 and G3. Default: as the machine says"),
    tolerance: length(z.number().min(0.001), 1).default(DEFAULT_TOLERANCE),
    safeZ: length(z.number().min(0.1), 1000).default(5),
    retractZ: length(z.number().min(0.1), 1000)
      .optional()
      .describe("The height above the stock for short hops that are clear of the clamps. Default: safeZ"),
    linkFeed: feedRate(z.number().min(1))
      .optional()
      .describe("The feed for moves that stay down where the stock has been cleared. Default: the machine's top speed"),
    stock: stockSchema.default({}),
    clamps: z.array(clampSchema).max(MAX_JOB_ITEMS).optional(),
    flip: flipSchema.optional().describe("How the stock is turned over for the operations on its bottom"),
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
  .superRefine((job, context) => {
    const { tools, operations, stock, origin, flip, retractZ = 0 } = job;
    const refuse = (path: KeyPath, message: string): void => context.addIssue({ code: "custom", path, message });
    checkPlacing(job, context);
    if (stock.size && stock.box)
      refuse(["stock", "size"], "cannot go with the stock's corners; give only one of the two");
    if (ORIGINS[origin]?.isOnStock && !stock.size) refuse(["origin"], `${origin} needs the stock's size`);
    if (job.zZero === "bed" && stock.thickness === undefined) refuse(["zZero"], "bed needs the stock's thickness");
    if (retractZ > job.safeZ) refuse(["retractZ"], "must not be above the safe height");
    if (flip && !stock.size && !stock.box)
      refuse(["flip"], "needs the stock's size, since it is turned about its centre line");
    const requireTool = (path: KeyPath, name: string | undefined): void => {
      if (name !== undefined && !Object.hasOwn(tools, name))
        refuse(path, `there is no tool ${quote(name)} in tools${suggest(name, Object.keys(tools))}`);
    };
    requireTool(["flip", "dowels", "tool"], flip?.dowels?.tool);
    for (const [i, { tool, setup }] of operations.entries()) {
      requireTool(["operations", i, "tool"], tool);
      if (setup === "bottom" && !flip)
        refuse(
          ["operations", i, "setup"],
          'bottom needs the job to say how the stock is turned over, as with "flip": { "axis": "y" }',
        );
    }
  });

/** A job as written, with lengths perhaps in inches and defaults left out. */
export type JobInput = z.input<typeof jobSchema>;
/** A job that has been checked, in millimetres and with its defaults. */
export type Job = z.output<typeof jobSchema>;

/** Checks a job and fills in its defaults. */
export function parseJob(job: JobInput): Job {
  return withDisplayUnits(
    validate(jobSchema, job, (path) => path.join(".") || "job"),
    job,
  );
}

const renamedFiles = (operation: OperationInput, rename: (name: string) => string): object =>
  Object.fromEntries(
    OPERATION_KEYS.flatMap((key) =>
      PARAMS[key].isFile && operation[key] ? [[key, rename(String(operation[key]))]] : [],
    ),
  );

/** A bundled or an installed font has a name, which is no file's. */
const renamedFont = ({ font }: { font?: string | undefined }, rename: (name: string) => string): object =>
  font && isFontPath(font) ? { font: rename(font) } : {};

/** Returns the job with each file that it names renamed. */
export function mapFiles<J extends JobInput>(job: J, rename: (name: string) => string): J {
  const { drawing, machine, lettering, operations, parts } = job;
  return {
    ...job,
    ...(drawing && { drawing: rename(drawing) }),
    ...(operations && {
      operations: operations.map((each) => withKeys(each, renamedFiles(each, rename))),
    }),
    ...(parts && {
      parts: parts.map((part) => ({
        ...part,
        ...(part.drawing && { drawing: rename(part.drawing) }),
        ...renamedFont(part, rename),
      })),
    }),
    ...(machine && { machine: rename(machine) }),
    ...(lettering && {
      lettering: lettering.map((entry) => ({ ...entry, ...renamedFont(entry, rename) })),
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

/** A title names at most this many parts. */
const MAX_TITLE_PARTS = 3;

/** What a job cuts, in a word or two. */
export function titleOf({ drawing, lettering, patterns, operations, parts = [] }: Job): string {
  if (parts.length > 0) {
    const own = [...(drawing ? [fileNameOf(drawing)] : []), ...lettering.map(({ text }) => text)];
    return formatList([...new Set([...own, ...parts.map(partNameOf)])], MAX_TITLE_PARTS);
  }
  const text = lettering.map((entry) => entry.text).join(" ");
  return (
    (drawing && fileNameOf(drawing)) ??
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

export const linkFeedOf = ({ linkFeed = Infinity }: Job, { maxFeed }: Machine): number =>
  Math.min(linkFeed, maxFeed.x, maxFeed.y);
