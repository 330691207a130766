/** What a job leaves to be understood: depths that follow from the operation, and the end mill's share of a carving. */

import { InputError, within } from "../core/errors.js";
import { formatNumber, quote } from "../core/format.js";
import { MAX_PASSES } from "../core/limits.js";
import { parseLength } from "../core/quantities.js";
import { suggest, validate } from "../core/validate.js";
import type { Drawing } from "../drawing/drawing.js";
import { select } from "../drawing/select.js";
import { cutterFor, endHeightOf, maxCutWidth, radiusAt } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { type Tool, toolSchema } from "../tooling/tool.js";
import { clearanceAt, coneOf, DEFAULT_GLUE_GAP, DEFAULT_RIDGE, usesCone } from "../toolpath/cone.js";
import { type Job, type ResolvedJob, titleOf, toolOf } from "./job.js";
import { DEEPEST, DEFAULT_DEPTH, type Operation } from "./operation.js";
import { isRelief } from "./relief.js";
import { roughingsOf } from "./selections.js";

/** Millimetres. */
const DEFAULT_CHAMFER = 1;
/** Millimetres of floor round a plug, to saw it out in; or this many diameters of the end mill, if that is more. */
const PLUG_MARGIN = 8;
const MILLS_IN_MARGIN = 1.5;

/** Millimetres that roughing leaves on a model. */
const DEFAULT_ALLOWANCE = 0.3;
const BALL_STEPOVER = "10%";
/** In tolerances. A cutter is measured by making it a tolerance thinner all round, and some of it must be left. */
const SMALLEST_TOOL = 4;

export const nameOf = ({ number, op }: Pick<Operation, "number" | "op">): string => `operation ${number} (${op})`;

/** Millimetres: the tallest tab, unless asked. */
const TAB_HEIGHT = 2;

export const tabHeightOf = ({ tabHeight, depth }: Operation): number => tabHeight ?? Math.min(TAB_HEIGHT, depth / 2);

/** Where an error in an operation is said to be. */
export const placeIn = (job: Job, operation: Pick<Operation, "number" | "op">): string =>
  job.operations.length > 1 ? nameOf(operation) : titleOf(job);

/** Without a drawing, nothing is selected. */
export function resolveJob(job: Job, machine: Machine, drawing: Drawing | undefined): ResolvedJob {
  const model = drawing?.model;
  const inlays = new Set(job.operations.map(({ inlay }) => inlay));
  if (inlays.has("pocket") && inlays.has("plug"))
    throw new InputError(
      "an inlay's pocket and its plug are cut in two boards; run the job once for each, with --inlay",
    );
  const tools = { ...job.tools };
  const operations = job.operations.flatMap((written, i): Operation[] => {
    const number = i + 1;
    const given = {
      ...written,
      stockToLeave: written.stockToLeave ?? (written.op === "rough" ? DEFAULT_ALLOWANCE : 0),
    };
    if (isRelief(given.op))
      return within(nameOf({ ...given, number }), () => {
        if (machine.laser)
          throw new InputError("a laser has no Z, and cannot cut a model; --section gives it outlines");
        if (!model) throw new InputError("needs a 3D model: a file that ends in .stl, .nurbs.json or .3dm");
        return [
          onModel({ ...given, number, depth: given.depth ?? model.height }, toolOf(job, given, false), job.tolerance),
        ];
      });
    if (!usesCone(given)) return [{ ...given, number, depth: given.depth ?? DEFAULT_DEPTH }];
    return within(nameOf({ ...given, number }), () => {
      if (machine.laser) throw new InputError("a laser has no V-bit");
      const bit = toolOf(job, given, false);
      const usual =
        given.op === "chamfer" ? DEFAULT_CHAMFER : given.inlay ? DEFAULT_DEPTH : endHeightOf(cutterFor(bit));
      const operation = { ...given, number, depth: given.depth ?? usual };
      checkBit(operation, bit);
      if (given.op === "chamfer") return [operation];
      const floorTool = floorToolOf(job, given.floorTool, tools);
      return withFloor({ ...operation, floorTool }, bit, floorTool === undefined ? undefined : tools[floorTool]);
    });
  });
  const selections = new Map(
    job.operations.map(({ op, select: selection }, i) => {
      const choose = () => (drawing && !isRelief(op) ? select(drawing, selection, job.join).outlines : []);
      return [i + 1, new Set(within(placeIn(job, { op, number: i + 1 }), choose))];
    }),
  );
  const full = { ...job, tools, operations, selections };
  for (const [i, operation] of operations.entries()) {
    const depths = roughingsOf(full, operation).pockets.map(({ depth }) => depth);
    if (depths.length > 0 && job.operations[operation.number - 1].depth === undefined)
      operations[i] = { ...operation, depth: Math.min(...depths) };
  }
  return full;
}

/** Fills in the stepover of a finishing pass, from the ridges that it may leave on level ground. */
function onModel(operation: Operation, tool: Tool, tolerance: number): Operation {
  const { op, depth, stepDown, select } = operation;
  const { shape, diameter } = tool;
  if (Object.keys(select).length > 0) throw new InputError("works on the whole model, so it selects no outlines");
  if (diameter < SMALLEST_TOOL * tolerance)
    throw new InputError(
      `the tool must be at least ${formatNumber(SMALLEST_TOOL * tolerance)} mm across, at this tolerance`,
    );
  if (depth < tolerance) throw new InputError("the model is flat; --up says which of its axes points up");
  if (depth > DEEPEST)
    throw new InputError(`the model is ${formatNumber(depth)} mm high; check --units and --scale, or give a --depth`);
  if (depth / stepDown > MAX_PASSES)
    throw new InputError(`the step down is so small that the model would take more than ${MAX_PASSES} passes`);
  if (op !== "finish" || operation.stepover !== undefined) return operation;
  if (shape === "flat" && operation.scallop !== undefined)
    throw new InputError("a flat end leaves no scallops on level ground; give a --stepover, or take a ball");
  if (shape === "flat") return operation;
  if (shape === "v") return { ...operation, stepover: maxCutWidth(tool, operation.scallop ?? DEFAULT_RIDGE) };
  const height = Math.min(diameter / 2, operation.scallop ?? 0);
  return { ...operation, stepover: height > 0 ? 2 * radiusAt(cutterFor(tool), height) : BALL_STEPOVER };
}

function checkBit(operation: Operation, bit: Tool): void {
  if (bit.shape !== "v")
    throw new InputError(`needs a V-bit, and the tool is ${bit.shape}; give --shape v and its --angle`);
  const { inlay, glueGap = DEFAULT_GLUE_GAP } = operation;
  if (inlay && glueGap >= operation.depth)
    throw new InputError(
      `a glue gap of ${formatNumber(glueGap)} mm leaves no room for a plug in ${formatNumber(operation.depth)} mm`,
    );
  const { depth } = coneOf(operation, bit);
  if (!(depth > 0) || depth > endHeightOf(cutterFor(bit)) * (1 + ROUNDING)) {
    const length = `the cone of the ${formatNumber(bit.diameter)} mm bit is ${formatNumber(endHeightOf(cutterFor(bit)))} mm long`;
    throw new InputError(`goes ${formatNumber(depth)} mm deep, and ${length}; take a wider bit, or less depth`);
  }
}

const ROUNDING = 1e-9;

/** The name of the end mill. One that is given by its diameter is added to `tools`. */
function floorToolOf(job: Job, given: Operation["floorTool"], tools: Record<string, Tool>): string | undefined {
  if (given === false || given === "none") return undefined;
  const drills = new Set(job.operations.filter(({ op }) => op === "drill").map(({ tool }) => tool));
  if (given === undefined)
    return Object.keys(job.tools).find((name) => tools[name].shape === "flat" && !drills.has(name));
  if (typeof given === "string" && Object.hasOwn(job.tools, given)) {
    if (tools[given].shape !== "flat") throw new InputError(`the floor tool ${quote(given)} must have a flat end`);
    return given;
  }
  const diameter = typeof given === "number" ? given : parseLength(given);
  if (diameter === undefined || !(diameter > 0))
    throw new InputError(
      `the floor tool ${quote(String(given))} is neither a diameter nor in tools${suggest(String(given), Object.keys(job.tools))}`,
    );
  const name = `floor tool of ${diameter} mm`;
  tools[name] = validate(toolSchema, { diameter }, () => "the floor tool's diameter");
  return name;
}

/** The end mill pockets the flat floor first, keeping off the sloping walls. */
function withFloor(operation: Operation, bit: Tool, mill: Tool | undefined): Operation[] {
  const cone = coneOf(operation, bit);
  const foot = clearanceAt(cone, cone.depth) - cone.cutter.flat;
  const margin = Math.max(PLUG_MARGIN, MILLS_IN_MARGIN * (mill?.diameter ?? 0));
  const carving = operation.inlay === "plug" ? { ...operation, frame: 2 * foot + margin } : operation;
  if (!mill) return [carving];
  const tool = String(operation.floorTool);
  return [
    { ...carving, op: "pocket", isFloor: true, tool, depth: cone.depth, stockToLeave: foot },
    { ...carving, stepover: undefined },
  ];
}
