import type { Warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatNumber } from "../core/format.js";
import type { Progress } from "../core/progress.js";
import type { Contour } from "../geometry/curves/curve.js";
import type { Segment } from "../geometry/curves/segment.js";
import { boxFromSides, containsPoint } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { ORIGIN, type Point, radians } from "../geometry/primitives/point.js";
import { type ResolvedJob, toolOf } from "../job/job.js";
import { hasTabs, levelsOf, type Operation, stepoverOf } from "../job/operation.js";
import { tabHeightOf } from "../job/resolve.js";
import { roughingsOf, sharesOutlines } from "../job/selections.js";
import type { Machine } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import { usesCone } from "../toolpath/cone.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import type { Cut } from "../toolpath/toolpath.js";
import type { Intent } from "./spec.js";

/** An operation, with all that it takes from its job and machine. */
export interface PlanContext {
  readonly operation: Operation;
  readonly tool: Tool;
  readonly budget: ToleranceBudget;
  /** The heights of its passes. A laser's are all the same, and a V-bit's follow from its cone. */
  readonly levels: readonly number[];
  readonly stepover: number;
  /** The drop of a ramp for each millimetre along; infinite to plunge. */
  readonly gradient: number;
  /** The height of the top of a tab. For a laser it is the top of the stock, where the beam is off. */
  readonly tabTop: number;
  /** Whether it cuts right through the stock, if the stock's thickness is known. */
  readonly isThrough: boolean | undefined;
  /** Where that is not known, whether it is the kind of cut that usually does. */
  readonly mayGoThrough: boolean;
  /** Whether there is stock at a place for a tab to be left in, or to hang from. */
  readonly hasStockAt: (p: Point) => boolean;
  /** For rest machining: the radius of the tool that went before, and how far its centre kept from the walls. */
  readonly before: { readonly radius: number; readonly clearance: number } | undefined;
  /** The tabs that operations like it have left before: where each crossed the tool's path, and how far from the wall. */
  readonly tabsLeft: readonly Disc[];
  /** Where the tool comes from. */
  readonly from: Point;
  /** The outlines of the drawing that it does not select. */
  readonly others: readonly Contour[];
  readonly progress?: Progress | undefined;
}

/** What an operation makes. */
export interface Toolpath {
  readonly cuts: readonly Cut[];
  /** How far to the left of the tool's centre the wall lies; negative if it is on the right. */
  readonly wall: number;
  /** Segments that leave no mark on the part, and how far their chords may stray. */
  readonly rough?: { readonly segments: ReadonlySet<Segment>; readonly tolerance: number };
  /** How many levels it cuts, if not those of its setting. */
  readonly passes?: number;
  readonly tabPlaces?: readonly Point[];
  /** Of an operation on circles: those that it cuts, or warns of. It passes over all else that it selects. */
  readonly holes?: readonly Disc[];
  /** What the verifier is to hold it to, beyond keeping the tool's radius from the outlines. */
  readonly intent: Partial<Intent>;
  readonly warnings: readonly Warning[];
}

export const isClimb = ({ operation }: PlanContext): boolean => operation.direction === "climb";

/** The spindle turns clockwise, so it climbs with the wall on its right. */
export const wallOf = (setting: PlanContext): number => ((isClimb(setting) ? -1 : 1) * setting.tool.diameter) / 2;

function beforeOf(job: ResolvedJob, index: number, tool: Tool): PlanContext["before"] {
  const operation = job.operations[index];
  const { op, rest, depth } = operation;
  const floor = job.operations[index - 1];
  if (op === "vcarve" && floor?.isFloor) {
    const radius = toolOf(job, floor, false).diameter / 2;
    return { radius, clearance: radius + floor.stockToLeave };
  }
  if (rest === false) return undefined;
  const { pockets, isWhole } = roughingsOf(job, operation);
  if (rest === true && !isWhole)
    throw new InputError(
      "rest needs an earlier pocket with the same selection, or the diameter of the tool that went before",
    );
  const isRoughing = (other: Operation): boolean =>
    other.op === "pocket" && !other.rest && !other.isFloor && sharesOutlines(job, other, operation);
  if (!isWhole && job.operations.slice(index).some(isRoughing))
    throw new InputError("rest machining must be listed after the pocket that roughs the same selection");
  const shallowest = Math.min(...pockets.map((pocket) => pocket.depth));
  if (shallowest < depth)
    throw new InputError(
      `rest machining cannot go deeper than the pocket before it, at ${formatNumber(shallowest)} mm`,
    );
  // What the widest tool cleared, keeping the most stock, each of them cleared.
  const radius = Math.max(rest === true ? 0 : rest, ...pockets.map((each) => toolOf(job, each, false).diameter)) / 2;
  if (2 * radius <= tool.diameter) throw new InputError("rest machining needs a smaller tool than the one before");
  return { radius, clearance: radius + Math.max(0, ...pockets.map((each) => (each.finish ? 0 : each.stockToLeave))) };
}

/** The energy that a laser puts into each millimetre, in no particular unit. */
const doseOf = ({ power, passes, feed }: Operation): number => (power * passes) / feed;

/** Of the strongest dose in a job: the most that a mark is taken to have. */
const MARKING = 0.5;

/** A laser's depth is not known. Beside an outline it is meant to cut, and on a line it marks if it is much weaker than elsewhere. */
function goesThrough({ operations, stock: { thickness } }: ResolvedJob, operation: Operation, isLaser: boolean) {
  if (!isLaser) return thickness === undefined ? undefined : operation.depth >= thickness;
  const isWeaker = operations.some((other) => doseOf(operation) < MARKING * doseOf(other));
  const marks = operation.op === "pocket" || (operation.op === "on" && isWeaker && !hasTabs(operation));
  return marks ? false : thickness === undefined ? undefined : true;
}

/** Throws if the operation cannot be done with its tool on this machine. */
export function settingOf(
  job: ResolvedJob,
  index: number,
  { laser }: Machine,
  budget: ToleranceBudget,
): PlanContext & { tool: { number: number } } {
  const operation = job.operations[index];
  const { op, depth, entry = op === "on" ? "plunge" : "ramp" } = operation;
  const tool = toolOf(job, operation, laser);
  const stepover = stepoverOf(operation, tool);
  const clears =
    ["pocket", "bore", "rough", "finish"].includes(op) || operation.band !== undefined || operation.sidePasses > 1;
  if (laser && (op === "drill" || op === "bore"))
    throw new InputError("a laser cannot drill or bore; cut the holes with inside");
  if (laser && operation.finish) throw new InputError("a laser has no finishing pass");
  if (clears && !(stepover >= budget.tolerance && stepover <= tool.diameter)) {
    throw new InputError(
      `the stepover is ${formatNumber(stepover)} mm, and must lie between the tolerance and the tool's diameter of ${formatNumber(tool.diameter)} mm`,
    );
  }
  const { thickness, box } = job.stock;
  const isThrough = goesThrough(job, operation, laser);
  return {
    operation,
    tool,
    budget,
    stepover,
    levels: laser ? new Array(operation.passes).fill(-depth) : usesCone(operation) ? [] : levelsOf(operation),
    gradient: laser || entry === "plunge" ? Infinity : Math.tan(radians(operation.rampAngle)),
    tabTop: laser ? 0 : Math.min(0, tabHeightOf(operation) - (thickness ?? depth)),
    isThrough,
    mayGoThrough: isThrough ?? (laser || op === "outside" || hasTabs(operation)),
    hasStockAt: (p) => !box || containsPoint(boxFromSides(box), p),
    before: beforeOf(job, index, tool),
    tabsLeft: [],
    from: ORIGIN,
    others: [],
  };
}
