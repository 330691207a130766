/** What one operation of a job may say, which keys go with which kinds, and what follows from them. */
import * as z from "zod";
import { MAX_PASSES } from "../core/limits.js";
import { length, number, positive, xy } from "../core/quantities.js";
import type { Tool } from "../tooling/tool.js";
import { wireKeys } from "./pattern-schema.js";
import { DEFAULT_CREASE, isRelief, RELIEF_KINDS, reliefKeys } from "./relief.js";

const feed = length(z.number().min(1));

const names = z
  .union([z.string(), z.array(z.string()).min(1)], "expected a name, or a list of names")
  .transform((given) => [given].flat());

export const selectionSchema = z.strictObject({
  layer: names.optional(),
  id: names.optional(),
  colour: names.optional(),
  at: z.array(xy).min(1).optional().describe("Points on the outlines to choose, in the drawing's own coordinates"),
});

/** Millimetres. */
export const DEFAULT_DEPTH = 3;
export const DEEPEST = 1000;

const MAX_TABS = 1000;

const share = z.string().regex(/^\s*(\d+(?:\.\d*)?|\.\d+)\s*%\s*$/);
const switchOf = (about: string) => z.boolean().default(false).describe(about);

export const operationSchema = z
  .strictObject({
    op: z
      .enum([
        "outside",
        "inside",
        "on",
        "left",
        "right",
        "pocket",
        "drill",
        "bore",
        "vcarve",
        "chamfer",
        ...RELIEF_KINDS,
        "hotwire",
      ])
      .default("outside"),
    select: selectionSchema.default({}),
    tool: z.string().optional().describe("A name in tools. Without it, the job's tool is used"),
    depth: length(z.number().min(0.001), DEEPEST)
      .optional()
      .describe(
        "Default: 3; with rest, that of the pocket before; for chamfer 1; for vcarve, as deep as the shape and the bit allow; on a model, to its bottom",
      ),
    stepDown: length(positive).default(1).describe("The deepest single pass; for bore, the pitch"),
    stepover: z
      .union([share, length(positive)], "expected a length above 0, or a share of the diameter such as 40%")
      .optional()
      .describe("Default: 40%; for a V-bit, what leaves ridges 0.1 mm high; to finish with a ball, 10%"),
    feed: feed.default(800),
    plunge: feed.default(250),
    rpm: number(z.number().min(1).max(1e6)).default(12000),
    direction: z.enum(["climb", "conventional"]).default("climb"),
    feedAt: z.enum(["centre", "edge"]).default("centre"),
    motion: z
      .enum(["fixed-feed", "arcs"])
      .default("fixed-feed")
      .describe("Curves as equal steps, or fitted with tangent arcs"),
    entry: z.enum(["ramp", "plunge"]).optional().describe("Default: plunge for on, and otherwise a ramp or helix"),
    rampAngle: number(z.number().min(0.5).max(60)).default(5).describe("Degrees"),
    stockToLeave: length(z.number().min(0), 1000)
      .optional()
      .describe("On the walls, or all over a model. Default: 0; for rough 0.3"),
    finish: switchOf("Take the stock to leave off in a finishing pass"),
    rest: z
      .union([z.boolean(), length(positive, 1e4)], "expected true, or the diameter of the tool that went before")
      .default(false)
      .describe("Pocket only what the pocket before left, or what a tool of this diameter left"),
    sidePasses: number(z.number().int().min(1).max(1000)).default(1).describe("Laps side by side, a stepover apart"),
    band: length(positive, 1000).optional().describe("Clear a band this wide beside the wall"),
    lead: length(z.number().min(0), 1000).default(0).describe("The radius of tangent leads"),
    corners: z.enum(["round", "dogbone", "t-bone"]).default("round"),
    tabs: number(z.number().int().min(0).max(MAX_TABS)).default(0).describe("How many on each loop"),
    tabAt: z.array(xy).max(MAX_TABS).default([]).describe("Places for tabs, in the program's coordinates"),
    tabWidth: length(z.number().min(0.01), 1000).default(5),
    tabHeight: length(positive, 1000).optional().describe("Default: half the depth, and at most 2 mm"),
    holes: z
      .array(length(positive))
      .min(1)
      .max(2)
      .optional()
      .describe("The diameter of the circles, or the least and the most"),
    peck: length(z.number().min(0.01)).optional().describe("Drill this much at a time"),
    floorTool: z
      .union([z.string().min(1), positive, z.literal(false)], "expected a name in tools, a diameter, or false")
      .optional()
      .describe("The end mill for a carving's flat floor. Default: the first in tools that does not drill"),
    inlay: z.enum(["pocket", "plug"]).optional().describe("Which half to carve. The plug is mirrored"),
    glueGap: length(z.number().min(0), 1000).optional().describe("Under an inlay's plug. Default: 0.5"),
    standOff: length(positive, 1000)
      .optional()
      .describe("Between the base of an inlay's plug and the board. Default: 2"),
    side: z.enum(["outside", "inside"]).default("outside").describe("On which a chamfer's bit runs"),
    tipBelow: length(z.number().min(0), 1000).default(0).describe("How far below a chamfer the bit's tip runs"),
    power: number(z.number().positive().max(100)).default(50).describe("Of a laser or a hot wire, in percent"),
    passes: number(z.number().int().min(1).max(MAX_PASSES)).default(1).describe("Of a laser"),
    ...reliefKeys,
    ...wireKeys,
  })
  .refine(({ depth = DEFAULT_DEPTH, stepDown }) => !(depth / stepDown > MAX_PASSES), {
    path: ["stepDown"],
    error: `is so small that the depth would take more than ${MAX_PASSES} passes`,
  })
  .superRefine((operation, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    for (const [key, isSet, ops] of ONLY_FOR) {
      if (isSet(operation) && !ops.includes(operation.op))
        refuse(key, `works only with ${ops.join(", ")}, not with ${operation.op}`);
    }
    for (const key of ["glueGap", "standOff"] as const)
      if (operation[key] !== undefined && !operation.inlay) refuse(key, "works only with an inlay");
    if (operation.op === "vcarve" || operation.op === "chamfer") {
      if (operation.entry === "ramp") refuse("entry", "a V-bit goes straight down");
      if (operation.feedAt === "edge") refuse("feedAt", "a V-bit has no one edge to hold the feed at");
    }
    for (const [key, value] of Object.entries(operation)) {
      const isSet =
        key in wireKeys ? value !== undefined : operation.op === "hotwire" && JSON.stringify(value) !== usualOf(key);
      if (isSet && !takesKey(operation.op, key))
        refuse(
          key,
          key in wireKeys ? `works only with hotwire, not with ${operation.op}` : "means nothing to a hot wire",
        );
    }
    for (const key of ["tip", "chord", "tipChord", "sweep", "dihedral", "washout", "mirror", "spars"] as const)
      if (operation.surface && operation[key] !== undefined)
        refuse(key, "shapes sections, and cannot go with a surface");
    if (operation.scallop !== undefined && operation.stepover !== undefined)
      refuse("scallop", "decides the stepover, so give only one of the two");
    if (operation.finish && !operation.stockToLeave) refuse("finish", "needs some stock to leave");
    if (operation.corners !== "round" && operation.stockToLeave && !operation.finish)
      refuse("corners", "cannot be relieved while stock is left on the walls");
  });

const PROFILES = ["outside", "inside"];

/** A setting that an operation would silently ignore is an error. */
const ONLY_FOR: readonly [string, (operation: Record<string, unknown>) => unknown, readonly string[]][] = [
  [
    "stockToLeave",
    ({ stockToLeave }) => stockToLeave,
    [...PROFILES, "left", "right", "pocket", "bore", ...RELIEF_KINDS],
  ],
  ["finish", ({ finish }) => finish, [...PROFILES, "pocket"]],
  ["rest", ({ rest }) => rest, ["pocket"]],
  ["sidePasses", ({ sidePasses }) => sidePasses !== 1, PROFILES],
  ["band", ({ band }) => band, PROFILES],
  ["lead", ({ lead }) => lead, PROFILES],
  ["corners", ({ corners }) => corners !== "round", [...PROFILES, "pocket"]],
  ["tabs", ({ tabs }) => tabs, [...PROFILES, "on"]],
  ["tabAt", ({ tabAt }) => String(tabAt), [...PROFILES, "on"]],
  ["holes", ({ holes }) => holes, ["drill", "bore"]],
  ["peck", ({ peck }) => peck, ["drill"]],
  ["floorTool", ({ floorTool }) => floorTool, ["vcarve"]],
  ["inlay", ({ inlay }) => inlay, ["vcarve"]],
  ["side", ({ side }) => side !== "outside", ["chamfer"]],
  ["tipBelow", ({ tipBelow }) => tipBelow, ["chamfer"]],
  ["scallop", ({ scallop }) => scallop, ["finish"]],
  ["passAngle", ({ passAngle }) => passAngle, ["finish"]],
  ["margin", ({ margin }) => margin !== undefined, RELIEF_KINDS],
  ["creaseAngle", ({ creaseAngle }) => creaseAngle !== DEFAULT_CREASE, ["pencil"]],
];

/** Whether an operation of this kind can have the key. */
export function takesKey(op: string, key: string): boolean {
  if (key === "select" && isRelief(op)) return false;
  if (op === "hotwire" || key in wireKeys) return op === "hotwire" && (key in wireKeys || FOR_WIRE_TOO.includes(key));
  return ONLY_FOR.every(([name, , ops]) => name !== key || ops.includes(op));
}

const FOR_WIRE_TOO = ["op", "select", "tool", "feed", "power"];

/** As JSON. */
function usualOf(key: string): string | undefined {
  return JSON.stringify((operationSchema.shape as Record<string, z.ZodType>)[key].parse(undefined));
}

type GivenOperation = z.output<typeof operationSchema>;

export interface Operation extends GivenOperation {
  /** Its place in the job, from 1. */
  readonly number: number;
  readonly depth: number;
  readonly stockToLeave: number;
  /** It is the pocket that an end mill makes for the carving with the same number. */
  readonly isFloor?: boolean;
  /** For an inlay's plug: how far round the outlines the waste is taken. */
  readonly frame?: number;
}

/** Millimetres by which a pass may exceed the step, so that rounding does not add a pass. */
const STEP_SLACK = 1e-9;

/** The heights of equal passes, none deeper than the step. */
export function levelsOf({ depth, stepDown }: Pick<Operation, "depth" | "stepDown">): number[] {
  const passes = Math.max(1, Math.ceil((depth - STEP_SLACK) / stepDown));
  return Array.from({ length: passes }, (_, i) => (-depth * (i + 1)) / passes);
}

export const hasTabs = ({ tabs, tabAt }: Pick<Operation, "tabs" | "tabAt">): boolean => tabs + tabAt.length > 0;

export function stepoverOf({ stepover = "40%" }: Pick<Operation, "stepover">, { diameter }: Tool): number {
  return typeof stepover === "number" ? stepover : (Number.parseFloat(stepover) / 100) * diameter;
}
