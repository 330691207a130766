/** Turns flags into a job, which the schemas of the job file then check. */

import type { z } from "zod";
import { InputError } from "../core/errors.js";
import { asFlag, flagOf } from "../core/mentions.js";
import { splitList } from "../core/quantities.js";
import { respellName } from "../core/spelling.js";
import { capitalise } from "../core/text.js";
import { type KeyPath, validate } from "../core/validate.js";
import { outlineChoiceSchema } from "../drawing/selection-schema.js";
import { isDrawingFile, isJobFile } from "../formats/file-names.js";
import { BUNDLED_WIRE, DEFAULT_MACHINE, isForWire, type Job, jobSchema, parseJob } from "../job/job.js";
import { asWritten, OPERATION_KEYS, PARAMS } from "../job/operation.js";
import { withDisplayUnits } from "../job/typed-units.js";
import { readJob } from "../node/files.js";
import { definitionOf, isKind, KINDS } from "../operations/registry.js";
import { letteringSchema } from "../setup/part-schema.js";
import { stockSchema } from "../setup/stock-schema.js";
import { toolSchema } from "../tooling/tool.js";
import { layoutFlagAt, layoutFlags } from "./layout-flags.js";
import { namedTool } from "./named-tools.js";
import { nameSettingsWith } from "./output.js";

export type Flags = Readonly<Record<string, string | undefined>>;

const TEXT_FLAGS = {
  text: "text",
  font: "font",
  height: "textHeight",
  at: "textAt",
  align: "textAlign",
  radius: "textRadius",
};

const lastKeyOf = (path: KeyPath): string => String(path.findLast((step) => typeof step === "string"));

/** The flag that sets the key at the end of a path. */
function flagAt(path: KeyPath): string {
  const key = lastKeyOf(path);
  if (path.includes("except")) return flagOf(exceptFlagFor(key));
  const textFlags: Record<string, string | undefined> = path[0] === "lettering" ? TEXT_FLAGS : {};
  return flagOf(textFlags[key] ?? key);
}

/** Returns the flags that were given and are keys of the schema. */
function pickKeys(flags: Record<string, unknown>, schema: z.ZodObject): Record<string, unknown> {
  return Object.fromEntries(
    Object.keys(schema.shape).flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
  );
}

/** The keys of a tool whose flags have other names, as Commander stores them. */
export const TOOL_FLAG_NAMES: Readonly<Record<string, string | undefined>> = { diameter: "tool", length: "toolLength" };

export const toolFlags = (flags: Flags) =>
  pickKeys(
    Object.fromEntries(Object.keys(toolSchema.shape).map((key) => [key, flags[TOOL_FLAG_NAMES[key] ?? key]])),
    toolSchema,
  );
export const stockFlags = (flags: Flags) =>
  pickKeys(
    { ...flags, box: flags.stock?.split(","), size: flags.stockSize && splitList(flags.stockSize) },
    stockSchema,
  );

const exceptFlagFor = (key: string): string => `except${capitalise(key)}`;

/** The keys of a selection that the flags set. */
export function selectionFlags(flags: Flags): Record<string, unknown> {
  const excepted = Object.fromEntries(
    Object.keys(outlineChoiceSchema.shape).map((key) => [key, flags[exceptFlagFor(key)]]),
  );
  const except = pickKeys(
    { ...excepted, at: excepted.at && [excepted.at].flat().map((xy) => xy.split(",")) },
    outlineChoiceSchema,
  );
  // --at places a part, and --part chooses among a job's parts, so neither is a selection.
  return {
    ...pickKeys({ ...flags, at: undefined, part: undefined }, outlineChoiceSchema),
    ...(Object.keys(except).length > 0 && { except }),
  };
}

/** Checks the values that were given, and fills in no defaults for the others. */
export function parseFlags<S extends z.ZodObject>(schema: S, values: Record<string, unknown>): Partial<z.output<S>> {
  const own = pickKeys(values, schema);
  return Object.fromEntries(Object.entries(validate(schema, own, flagAt)).filter(([key]) => key in own)) as Partial<
    z.output<S>
  >;
}

function letteringFrom(flags: Flags): object[] {
  const entry = Object.fromEntries(Object.entries(TEXT_FLAGS).map(([key, flag]) => [key, flags[flag]]));
  const align = entry.align ?? (entry.radius && "center");
  const lettering = pickKeys({ ...entry, align, at: entry.at?.split(",") }, letteringSchema);
  return Object.keys(lettering).length > 0 ? [lettering] : [];
}

/** Throws if a command that takes G-code or a job is given a drawing. */
export function refuseDrawing(input: string): void {
  if (isDrawingFile(input)) throw new InputError(`${input} is a drawing; make G-code of it with generate first`);
}

/** The keys of an operation that the flags set. */
function operationFlags(flags: Flags): object {
  const keys = OPERATION_KEYS.filter((key) => PARAMS[key].flag !== "none" && flags[key] !== undefined);
  const values = keys.map((key) => {
    const [{ flag }, value = ""] = [PARAMS[key], flags[key]];
    if (flag === "repeated") return [key, [value].flat().map((list) => list.replace("%", "").split(","))];
    return [key, flag === "list" ? value.split(",") : value];
  });
  return { ...("op" in flags && { op: flags.op }), ...Object.fromEntries(values) };
}

const JOB_KEYS = new Set(
  [jobSchema, stockSchema, toolSchema].flatMap(({ shape }) => Object.keys(shape)).concat("op", OPERATION_KEYS),
);

/** Whether the flag that sets this key was given. Commander stores each flag under its name in camel case. */
const hasFlagFor = (key: string, flags: Flags): boolean =>
  flags[
    flagOf(key)
      .slice(2)
      .replace(/-(.)/g, (_, letter) => letter.toUpperCase())
  ] !== undefined;

/** Writes a suggested value as a job file would have it. It may be a list of alternatives. */
const asJson = (value: string): string =>
  value
    .split(", ")
    .map((each) => (Number.isNaN(Number(each)) ? JSON.stringify(each) : each))
    .join(", ");

/** Someone who runs a job file will change it there, so messages name its keys, except those that flags override. */
export function nameSettingsAsKeys(flags: Flags): void {
  nameSettingsWith((key, value) => {
    if (key === "except") return '"except" in its "select"';
    if (key === "exceptLayer") return `"select": { "except": { "layer": ${JSON.stringify(value)} } }`;
    if (key === "exceptAt") return `"select": { "except": { "at": [[${value}]] } }`;
    if (key === "nestMargin" && !flags.nestMargin) return '"margin" in "nest"';
    if (key === "nestGap" && !flags.gap) return '"gap" in "nest"';
    if (key === "hold" && !flags.hold) return `${value ? `"hold": ${asJson(value)}` : '"hold"'} in "stock"`;
    if (key === "accept" && value) return `"accept": [${asJson(value)}]`;
    if (key === "include" && value && !flags.include) return `"include": [${asJson(value.replaceAll(",", ", "))}]`;
    if (!JOB_KEYS.has(key) || hasFlagFor(key, flags)) return asFlag(key, value);
    return value === undefined ? `"${key}"` : `"${key}": ${asJson(value)}`;
  });
}

/** The values of a flag that may be repeated, each time with a list. */
const listOf = (given: string | string[]): string[] => [given].flat().flatMap((list) => list.split(","));

/** Returns the job for a job file or a drawing. The flags override its keys. */
export async function jobFrom(input: string | undefined, flags: Flags): Promise<Job> {
  const isFile = !!input && isJobFile(input);
  if (isFile) nameSettingsAsKeys(flags);
  const base = isFile ? await readJob(input) : parseJob({ drawing: input || undefined });
  if (flags.tool && base.operations.some(({ tool }) => tool))
    throw new InputError("--tool: the job names its own tools; change them in the file");
  const op = flags.op && respellName(flags.op, KINDS);
  const isWire = isKind(op) ? definitionOf(op).input === "sections" : isForWire(base);
  // A hot wire has a key of its own for the other hand.
  const [forLayout, forOperation] = isWire
    ? [{ ...flags, mirror: undefined }, flags]
    : [flags, { ...flags, mirror: undefined }];
  // Without a job file, the one operation is on the side that is asked for.
  const side = !isFile && flags.setup && { setup: flags.setup };
  const [stock, selection] = [stockFlags(flags), selectionFlags(flags)];
  const libraryTool = await namedTool("tool", flags.tool, flags.tools);
  const toolKeys = toolFlags(libraryTool ? { ...flags, tool: undefined } : flags);
  const { floorTool: floorName = "none" } = flags;
  const isInJob = floorName === "none" || Object.hasOwn(base.tools, floorName);
  const floorTool = isInJob ? undefined : await namedTool("floorTool", floorName, flags.tools);
  const job = {
    ...base,
    ...(isWire && op && base.machine === DEFAULT_MACHINE && { machine: BUNDLED_WIRE }),
    ...pickKeys(flags, jobSchema),
    ...layoutFlags(forLayout, base),
    accept: flags.accept ? [...(base.accept ?? []), ...listOf(flags.accept)] : base.accept,
    include: flags.include ? [...(base.include ?? []), ...listOf(flags.include)] : base.include,
    lettering: [...base.lettering, ...letteringFrom(flags)],
    tool: libraryTool || Object.keys(toolKeys).length > 0 ? { ...(libraryTool ?? base.tool), ...toolKeys } : base.tool,
    // The flag of this name is a library's file.
    tools: { ...base.tools, ...(floorTool && { [floorName]: floorTool }) },
    // The flag can only turn arcs off.
    arcs: String(flags.arcs) === "false" ? false : base.arcs,
    // A size or corners given as a flag replace either of those in the file.
    stock: { ...base.stock, ...(!!(stock.size || stock.box) && { size: undefined, box: undefined }), ...stock },
    operations: base.operations.map((operation) => ({
      ...asWritten(operation),
      ...operationFlags(forOperation),
      ...side,
      ...(Object.keys(selection).length > 0 && { select: { ...operation.select, ...selection } }),
    })),
  };
  // A flag can conflict with a key of the job file, so the setting at fault is not always a flag.
  const locate = (path: KeyPath): string => {
    const key = lastKeyOf(path);
    // No flag is called --select; several flags make up that key.
    const [selectionFlag] = key === "select" ? Object.keys(selection) : [];
    if (selectionFlag) return flagOf(selectionFlag);
    const ofLayout = layoutFlagAt(path, flags);
    if (ofLayout) return ofLayout;
    return isFile && path[0] !== "lettering" && !hasFlagFor(key, flags) ? `${input}: "${key}"` : flagAt(path);
  };
  return withDisplayUnits(validate(jobSchema, job, locate), job);
}
