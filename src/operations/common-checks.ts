/** Checks that several definitions share. */

import { type Diagnostic, risk, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatLength } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { BREAKTHROUGH, cutterFor, endHeightOf, radiusAt } from "../tooling/cutter.js";
import type { Tool } from "../tooling/tool.js";
import type { Cone } from "../toolpath/cone.js";
import { feedAt, hasTabs, ramping, stepoverOf, type tabbing } from "./common-params.js";
import type { CheckContext, ResolveContext } from "./context.js";
import { param, type Resolved, type ResolvedKeys } from "./param.js";

/** Throws unless passes this far apart cover the area between them. */
export function requireStepover(given: number | string | undefined, { tool, tolerance }: ResolveContext): void {
  const stepover = stepoverOf(given, tool);
  if (stepover >= tolerance && stepover <= tool.diameter) return;
  throw new InputError(
    `the stepover is ${formatLength(stepover)}, and must lie between the tolerance and the tool's diameter of ${formatLength(tool.diameter)}`,
  );
}

export function requireSpindleToFinish({ finish }: { finish: boolean }, { process }: ResolveContext): void {
  if (finish && process === "laser") throw new InputError("a laser has no finishing pass");
}

/** The error for an operation that has nothing to do. */
export class NothingToCutError extends InputError {
  constructor(readonly reason: string) {
    super(`nothing to cut: ${reason}`);
  }
}

export const nothingToCut = (reason: string): InputError => new NothingToCutError(reason);

export const nameTool = ({ diameter }: Tool): string => `the ${formatLength(diameter)} tool`;

/** Names the tool with its stock to leave, as the subject of a sentence. */
export const nameToolLeaving = (tool: Tool, stockToLeave: number): string =>
  nameTool(tool) + (stockToLeave > 0 ? `, with ${formatLength(stockToLeave)} of stock to leave,` : "");

export const toolTooBig = (cutterName: string, where = "inside"): InputError =>
  nothingToCut(`${cutterName} is too big to fit ${where} any outline`);

/** Paths keep the tool's full radius from a wall, and a tapered end has that radius only from some depth on. */
export function checkTaperedWall(
  { depth, startDepth }: ResolvedKeys,
  { tool, tolerance, thickness = Infinity }: CheckContext,
): Diagnostic[] {
  const width = 2 * radiusAt(cutterFor(tool), depth - startDepth);
  const gap = (tool.diameter - width) / 2;
  const lip = depth >= thickness ? tool.diameter / 2 - radiusAt(cutterFor(tool), depth - thickness) : 0;
  const { corner } = cutterFor(tool);
  const orDeeper =
    corner > 0 && corner <= BREAKTHROUGH ? `, or a ${mention("depth")} of ${formatLength(thickness + corner)}` : "";
  if (gap <= tolerance && lip > tolerance)
    return [
      risk(
        "tapered-tool",
        `the ${tool.shape} tool leaves a lip of ${formatLength(lip, 2)} at the bottom of the stock; use ${mention("shape", "flat")}${orDeeper}`,
      ),
    ];
  if (gap <= tolerance) return [];
  const cause = `at a depth of ${formatLength(depth - startDepth)} the ${tool.shape} tool is ${formatLength(width)} wide`;
  return [
    risk(
      "tapered-tool",
      `${cause}, so the cut stops ${formatLength(gap)} short of the outline; use ${mention("shape", "flat")}, or cut deeper`,
    ),
  ];
}

/** A bull nose is not reported here, since its floors are planned for its flat. */
export function checkFlatFloor({ tool }: CheckContext): Diagnostic[] {
  const message = `the floor is planned for a flat end, and a ${tool.shape} tool leaves ridges on it`;
  return tool.shape === "flat" || tool.shape === "bull" ? [] : [warning("floor-ridges", message, { setting: "shape" })];
}

/** Throws unless the tool is a V-bit. */
export function requireVBit({ shape }: Tool): void {
  if (shape !== "v")
    throw new InputError(
      `needs a V-bit, and the tool is ${shape}; set ${mention("shape", "v")} and its ${mention("angle")}`,
    );
}

/** A cut may exceed the length of the cone by this share, which is only rounding. */
const CONE_LENGTH_TOLERANCE = 1e-9;

/** Throws if the cut would go deeper than the V-bit's cone. */
export function requireLongCone({ cutter, depth }: Cone): void {
  const length = endHeightOf(cutter);
  if (depth > 0 && depth <= length * (1 + CONE_LENGTH_TOLERANCE)) return;
  const bit = `the cone of the ${formatLength(2 * cutter.radius)} bit is ${formatLength(length)} long`;
  throw new InputError(`goes ${formatLength(depth)} deep, and ${bit}; use a wider bit, or less ${mention("depth")}`);
}

/** Only cuts that are meant to part the stock may go through it unremarked. `what` is the subject of the message. */
export function checkCarvedThrough(what: string, depth: number, { thickness = Infinity }: CheckContext): Diagnostic[] {
  const harm = `${what} goes ${formatLength(depth)} deep, right through the ${formatLength(thickness)} stock`;
  return depth < thickness ? [] : [risk("carved-through", `${harm}; set a smaller ${mention("depth")}`)];
}

/** What a V-bit's operations have in place of the usual entry and feed parameters. */
export const vBitMotion = {
  entry: param({ ...ramping.entry, default: "plunge", conflict: () => "a V-bit goes straight down" }),
  feedAt: param({ ...feedAt, conflict: () => "a V-bit has no single edge to hold the feed at" }),
};

type Tabbed = Resolved<typeof tabbing>;

export function checkTabs(operation: Tabbed, { thickness }: CheckContext<Tabbed>): Diagnostic[] {
  const { tabHeight = 0, depth } = operation;
  if (!hasTabs(operation) || tabHeight < (thickness ?? depth)) return [];
  const harm = `tabs ${formatLength(tabHeight)} high reach the top of the stock, so nothing is cut above them`;
  return [warning("tall-tabs", harm, { setting: "tabHeight" })];
}

/** Of a V-bit, only the tip has to fit between the walls. */
export const nameVBit = (tipRadius: number): string =>
  tipRadius > 0 ? `the ${formatLength(2 * tipRadius)} tip of the V-bit` : "the V-bit";
