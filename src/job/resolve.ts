/** Resolves a job: gives each operation its definition, its tool, its outlines and all its defaults. */

import { InputError, within } from "../core/errors.js";
import { formatLength } from "../core/format.js";
import { mention } from "../core/mentions.js";
import type { Outline } from "../drawing/drawing.js";
import type { Picture } from "../drawing/picture.js";
import type { ResolveContext } from "../operations/context.js";
import type { Effects, OperationDefinition } from "../operations/definition.js";
import { selectsOutlines } from "../operations/definition.js";
import { takenBy } from "../operations/holes/points.js";
import type { Process } from "../operations/param.js";
import { THROUGH } from "../operations/param.js";
import { definitionOf, isDrilling, type Kind } from "../operations/registry.js";
import { withBoundaries } from "../setup/boundaries.js";
import { InProcessStock, type Removal } from "../setup/in-process-stock.js";
import type { OutlineSet } from "../setup/outline-sets.js";
import { copiesIn, selectAsRead, selectModels, selectPictures } from "../setup/selection.js";
import type { PartInstance, Setup } from "../setup/setup.js";
import { bottomDepthOf } from "../surface/model.js";
import { cutterFor, drillPointOf } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import { dowelOperation } from "./dowels.js";
import { DEFAULT_BREAKTHROUGH, type Job, type NumberedTool, processOf, titleOf, toolOf } from "./job.js";
import { materialFeeds } from "./material-feeds.js";
import {
  asWritten,
  conflictOf,
  fillOperation,
  type Operation,
  type ParsedOperation,
  withDefaults,
} from "./operation.js";

/** An operation for a router or a laser, with everything that follows from the job. */
export interface ResolvedOperation {
  readonly operation: Operation;
  readonly definition: OperationDefinition;
  readonly tool: NumberedTool;
  /** The outlines that it selects. */
  readonly outlines: OutlineSet;
  readonly effects: Effects;
  /** The operation of the job that it comes from. */
  readonly written: ParsedOperation;
  /** For a 3D operation, the one copy of a model that it works on. */
  readonly model?: PartInstance | undefined;
  /** The outlines that confine it there. */
  readonly boundary?: OutlineSet | undefined;
  /** For an operation on pictures, their copies in the setup. */
  readonly pictures?: readonly Picture[] | undefined;
}

export const nameOf = ({ number, op, isDowels }: Pick<Operation, "number" | "op" | "isDowels">): string =>
  isDowels ? "the boring of the dowel holes" : `operation ${number} (${op})`;

/** What to put before an error in an operation. A job of one operation goes by its title. */
export const placeIn = (job: Job, operation: Listed["place"]): string =>
  job.operations.length > 1 || operation.isDowels ? nameOf(operation) : titleOf(job);

export const isSameKind = (a: ResolvedOperation, b: ResolvedOperation): boolean => a.definition === b.definition;

/** What an operation removes, as far as it declares that before it is planned. */
export function declaredRemoval({ operation, tool, outlines, effects, model }: ResolvedOperation): Removal {
  const { number, depth, isFloor } = operation;
  return {
    cutter: cutterFor(tool),
    cuts: [],
    allowance: model && operation.stockToLeave,
    newTop: effects.lowersTop ? -depth : undefined,
    // A carving's floor keeps off the sloping walls, so only the carving itself may rely on it.
    clearing: effects.clears && {
      operation: number,
      outlines: isFloor ? new Set() : outlines,
      toolRadius: tool.diameter / 2,
      ...effects.clears,
      fillet: tool.shape === "ball" || tool.shape === "v" ? Infinity : cutterFor(tool).corner,
      depth,
    },
  };
}

/** An operation of the job, with what it works on in one setup. */
interface Listed {
  readonly parsed: ParsedOperation;
  readonly place: Pick<Operation, "number" | "op" | "isDowels">;
  readonly definition: OperationDefinition;
  readonly operation: ParsedOperation;
  readonly outlines: OutlineSet;
  readonly model?: PartInstance;
  readonly boundary?: OutlineSet;
  readonly pictures?: readonly Picture[];
}

/** Leaves out the operations of the other side, and those whose parts all lie on other sheets. A 3D operation is listed for each model. */
function listOperations(job: Job, machine: Machine, setup: Setup): Listed[] {
  const entryFor = (parsed: ParsedOperation, place: Listed["place"]) => {
    const definition = within(nameOf(place), () => definitionFor(parsed.op, machine));
    return { parsed, place, definition, operation: withDefaults(parsed), outlines: new Set<Outline>() };
  };
  const listed = job.operations.flatMap((parsed, i): Listed[] => {
    if ((parsed.setup ?? "top") !== setup.side) return [];
    const entry = entryFor(parsed, { op: parsed.op, number: i + 1 });
    if (entry.definition.input === "model")
      return within(nameOf(entry.place), () =>
        withBoundaries(selectModels(setup, parsed.select), parsed.boundary, setup, job.join),
      ).map((each) => ({ ...entry, ...each }));
    if (entry.definition.input === "picture") {
      const pictures = within(placeIn(job, entry.place), () => selectPictures(setup, parsed.select));
      return pictures.length > 0 ? [{ ...entry, pictures }] : [];
    }
    if (!selectsOutlines(entry.definition)) return [entry];
    const chosen = within(placeIn(job, entry.place), () =>
      takenBy(entry.definition, selectAsRead(setup.artworks, parsed.select, job.join)),
    );
    const outlines = new Set(copiesIn(setup, chosen));
    return outlines.size === 0 && chosen.size > 0 ? [] : [{ ...entry, outlines }];
  });
  const dowels = dowelOperation(job, setup, processOf(machine));
  if (!dowels) return listed;
  const place = { op: dowels.parsed.op, number: job.operations.length + 1, isDowels: true };
  return [...listed, { ...entryFor(dowels.parsed, place), outlines: new Set(dowels.outlines) }];
}

/** Returns the setup's operations in their listed order. One that is listed may stand for several, which share its number. */
export function resolveJob(job: Job, machine: Machine, setup: Setup): ResolvedOperation[] {
  const process = processOf(machine);
  const tools = { ...job.tools };
  const stock = new InProcessStock(setup.stock, job.join);
  const listed = listOperations(job, machine, setup);
  const drills = new Set(job.operations.filter(({ op }) => isDrilling(op)).map(({ tool }) => tool));
  const millNames = Object.keys(job.tools).filter((name) => !drills.has(name));

  return listed.flatMap(({ parsed, place, definition, operation: defaulted, outlines, ...subjects }) =>
    within(nameOf(place), () => {
      const { model } = subjects;
      const hasTop = "startDepth" in definition.params && process === "mill";
      const top = { number: place.number, startDepth: hasTop ? (parsed.startDepth ?? 0 - stock.top) : 0 };
      const context: ResolveContext<ParsedOperation> = {
        tool: toolOf(job, parsed, process),
        process,
        tolerance: job.tolerance,
        outlines,
        stock,
        machine,
        modelDepth: model?.placed.model && bottomDepthOf(model.placed.model),
        peers: listed.filter((other) => other.definition === definition),
        tools,
        millNames,
        derive: (kind, changes) =>
          ({
            ...withDefaults(fillOperation({ ...asWritten(parsed), op: kind as Kind })),
            ...top,
            ...changes,
          }) as Operation,
      };
      const started = { stockToLeave: 0, ...defaulted, ...top, ...(place.isDowels && { isDowels: true }) };
      const depth =
        parsed.depth ??
        (parsed.through && process === "mill"
          ? throughDepth(job, setup, defaulted, definition, context.tool)
          : undefined) ??
        definition.defaultDepth?.(started, context) ??
        top.startDepth + (defaulted.depth ?? 0);
      if (top.startDepth > 0 && depth <= top.startDepth) throw startsTooDeep(parsed, top.startDepth, depth);
      const whole = { ...started, depth };
      return ((definition.resolve?.(whole, context) ?? [whole]) as Operation[]).map((each) => {
        const own = definitionFor(each.op, machine);
        const tool = toolOf({ ...job, tools }, each, process);
        const inUse = { operation: each, definition: own, tool };
        const operation = { ...each, ...materialFeeds(inUse, parsed, job.stock.material, machine) };
        const effects = own.effects?.(operation) ?? {};
        const resolved = { operation, definition: own, tool, outlines, effects, written: parsed, ...subjects };
        stock.record(declaredRemoval(resolved));
        return resolved;
      });
    }),
  );
}

/** A drill goes further, so that its point comes right through. */
function throughDepth(
  { breakthrough = DEFAULT_BREAKTHROUGH }: Job,
  { stock }: Setup,
  operation: ParsedOperation,
  definition: OperationDefinition,
  tool: Tool,
): number {
  if (stock.thickness === undefined)
    throw new InputError(`${mention("depth", THROUGH)} needs the stock's ${mention("thickness")}`);
  const depth = stock.thickness + breakthrough + (definition.isDrilling ? drillPointOf(tool) : 0);
  const conflict = "stepDown" in definition.params && conflictOf({ ...operation, depth }, "stepDown");
  if (conflict) throw new InputError(`${mention("stepDown")} ${conflict}`);
  return depth;
}

/** Throws if the machine cannot run operations of this kind. */
function definitionFor(kind: Kind, machine: Machine): OperationDefinition {
  const definition = definitionOf(kind);
  const process = processOf(machine);
  if (definition.input !== "sections" && definition.processes.includes(process)) return definition;
  const advice = definition.input !== "sections" && definition.otherMachineAdvice;
  throw new InputError(
    `${machine.name} is a ${MACHINE_NAMES[process]}, which cannot run this operation${advice ? `; ${advice}` : ""}`,
  );
}

const MACHINE_NAMES: Readonly<Record<Process, string>> = { mill: "router", laser: "laser", wire: "hot-wire cutter" };

function startsTooDeep(parsed: ParsedOperation, startDepth: number, depth: number): InputError {
  const start = parsed.startDepth === undefined ? "the faced top" : mention("startDepth");
  return new InputError(
    `${mention("depth")} is ${formatLength(depth)} and ${start} is ${formatLength(startDepth)} down, so there is nothing to cut; both count from the stock's original top`,
  );
}
