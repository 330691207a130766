/** What is wrong or doubtful in a planned job, as far as its settings tell. Each definition adds its own checks. */

import { type Diagnostic, risk, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import {
  formatFeed,
  formatLength,
  formatList,
  formatMeasure,
  formatNumber,
  formatSize,
  formatXY,
  quote,
} from "../core/format.js";
import { mention } from "../core/mentions.js";
import { boxOfOutlines } from "../drawing/drawing.js";
import { centreOf, encloses, expandBox, sizeOf, unionOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import type { CheckContext } from "../operations/context.js";
import { boxOfWork, gripsOf, modelsIn, type Setup } from "../setup/setup.js";
import { cutterFor, endHeightOf, maxBreakthrough } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { describeTool } from "../tooling/tool.js";
import { levelsOf } from "../toolpath/passes.js";
import { checkCutterLoad } from "./cutter-load.js";
import { BUNDLED_LASER, DEFAULT_MACHINE, type Job, processOf } from "./job.js";
import { isGiven, OPERATION_KEYS, type OperationKey, PARAMS } from "./operation.js";
import { checkPerforations } from "./perforations.js";
import type { PlannedOperation } from "./planned-operation.js";
import { isSameKind, nameOf } from "./resolve.js";

/** Throws if the job is meant for another kind of machine, or the machine cannot run it safely. */
export function checkMachine(job: Job, machine: Machine): Diagnostic[] {
  const { name, laser, controller } = machine;
  if (laser && ["grbl-0.9", "linuxcnc"].includes(controller))
    throw new InputError(`${controller} has no laser mode, so the beam would stay on between cuts`);
  const named = job.machine.toLowerCase();
  if (named === BUNDLED_LASER && !laser)
    throw new InputError(
      `the job is for the laser ${BUNDLED_LASER}, and ${name} is not a laser; change the job's ${mention("machine")}`,
    );
  const isGivenAnywhere = (key: OperationKey): boolean => job.operations.some((operation) => isGiven(operation, key));
  if (!laser && LASER_KEYS.some(isGivenAnywhere) && !ROUTER_KEYS.some(isGivenAnywhere))
    return [
      risk(
        "wrong-machine",
        `the job has only a laser's settings, and ${name} is a router, so a spindle will start and plunge; set ${mention("machine", BUNDLED_LASER)}, or give a ${mention("depth")}`,
      ),
    ];
  const namesOtherRouter =
    !/[./\\]/.test(job.machine) && ![DEFAULT_MACHINE, BUNDLED_LASER, name.toLowerCase()].includes(named);
  return laser && namesOtherRouter
    ? [
        risk(
          "wrong-machine",
          `the job is for ${job.machine}, and ${name} is a laser; change the job's ${mention("machine")}`,
        ),
      ]
    : [];
}

const LASER_KEYS = OPERATION_KEYS.filter((key) => PARAMS[key].unusedOn?.mill);
const ROUTER_KEYS = OPERATION_KEYS.filter((key) => PARAMS[key].unusedOn?.laser);

/** Throws if the job would break the cutter or ruin the bed. */
export function checkJob(job: Job, planned: readonly PlannedOperation[], setup: Setup, machine: Machine): Diagnostic[] {
  const process = processOf(machine);
  return [
    ...checkClampsHold(setup),
    ...checkTravel(job, planned, setup, machine),
    ...(job.zZero === "bed" ? [] : checkZeroAfterFacing(planned)),
    ...checkOnStock(planned, setup, job.tolerance),
    ...planned.flatMap((each) => {
      const { operation, definition, tool, outlines, thickness } = each;
      const peers = planned.filter((other) => isSameKind(other, each));
      const context = {
        tool,
        process,
        tolerance: job.tolerance,
        outlines,
        name: nameOf(operation),
        thickness,
        peers,
      };
      const cutterChecks =
        process === "mill"
          ? [...checkDepth(each, context, setup), ...(definition.check?.(operation, context) ?? [])]
          : [];
      const load = checkCutterLoad(each, job.stock.material, machine);
      return [
        ...cutterChecks,
        ...load,
        ...checkPerforations(each),
        ...checkToolNamed(each, job),
        ...checkRates(each, machine),
      ].map((found) => ({
        ...found,
        operation: operation.number,
      }));
    }),
  ];
}

/** Z0 stays at the stock's original top, so a tool that is zeroed on a faced surface would cut too deep. */
function checkZeroAfterFacing(planned: readonly PlannedOperation[]): Diagnostic[] {
  const facings = planned.filter(
    ({ effects, tool }, i) => effects.lowersTop && planned.slice(i).some((later) => later.tool.number !== tool.number),
  );
  if (facings.length === 0) return [];
  const faced = formatMeasure(-Math.max(...facings.map(({ operation }) => operation.depth)));
  const message = `facing removes the surface that is Z0, so a tool that is changed afterwards must touch the faced top at Z${faced}, not at Z0`;
  return [warning("zero-after-facing", message)];
}

function checkToolNamed({ operation, tool }: PlannedOperation, job: Job): Diagnostic[] {
  if (operation.tool !== undefined || job.tool || Object.keys(job.tools).length === 0) return [];
  const message = `${nameOf(operation)} names none of the job's tools, so it gets the default, ${describeTool(tool)}`;
  return [warning("default-tool", message, { setting: "tool" })];
}

const formatRate = (key: OperationKey, rate: number): string =>
  key === "rpm" ? `${formatNumber(rate, 0)} rpm` : formatFeed(rate, 0);

function checkRates(
  { operation }: PlannedOperation,
  { name, maxFeed, maxRpm = Infinity, laser }: Machine,
): Diagnostic[] {
  const rates = [
    ["feed", "feed", Math.min(maxFeed.x, maxFeed.y)],
    ["plunge", "plunge rate", laser ? Infinity : maxFeed.z],
    ["rpm", "spindle speed", laser ? Infinity : maxRpm],
  ] as const;
  return rates
    .filter(([key, , limit]) => operation[key] > limit)
    .map(([setting, what, limit]) =>
      warning(
        "rate-over-limit",
        `a ${what} of ${formatRate(setting, operation[setting])} is over the ${formatRate(setting, limit)} that ${name} can do`,
        { setting },
      ),
    );
}

/** A depth that would break the cutter or ruin the bed is refused. One at which the shank may only rub is reported. */
function checkDepth(
  { operation, definition, tool }: PlannedOperation,
  context: CheckContext,
  { stock }: Setup,
): Diagnostic[] {
  const { isDrilling = false, params } = definition;
  const depth = operation.depth - operation.startDepth;
  const flutes = tool.fluteLength ?? Infinity;
  const pass = isDrilling ? depth : "stepDown" in params ? -levelsOf(depth, operation.stepDown)[0] : 0;
  const intoBed = operation.depth - (stock.thickness ?? Infinity);
  if (pass > flutes)
    throw new InputError(
      `a pass of ${formatLength(pass)} is deeper than the flutes, which are ${formatLength(flutes)} long`,
    );
  if (!operation.isDowels && intoBed > maxBreakthrough(tool, isDrilling))
    throw new InputError(
      `${context.name}: a depth of ${formatLength(operation.depth)} goes ${formatLength(intoBed)} into the bed below the stock; check ${mention("depth")} and ${mention("thickness")}`,
    );
  const found: Diagnostic[] = [];
  const cut = `the cut is ${formatLength(depth)} deep`;
  if (depth > flutes)
    found.push(
      warning("short-flutes", `${cut} and the flutes are ${formatLength(flutes)} long, so the shank may rub the wall`, {
        setting: "fluteLength",
      }),
    );
  if (operation.depth > (tool.length ?? Infinity))
    found.push(
      risk(
        "collet-in-stock",
        `${context.name} goes ${formatLength(operation.depth)} deep and the tool stands only ${formatLength(tool.length ?? 0)} out of its collet, so the collet may hit the stock; give the tool more ${mention("length")}`,
      ),
    );
  // A V-bit cuts only with its cone. A drill is given that shape for its point, and cuts above it too.
  const coneLength = endHeightOf(cutterFor(tool));
  if (tool.shape === "v" && !isDrilling && depth > coneLength + context.tolerance)
    found.push(
      risk(
        "deeper-than-cone",
        `${cut} and the V-bit's cone is ${formatLength(coneLength)} long, so the shank runs in the stock; set a smaller ${mention("depth")}`,
      ),
    );
  return found;
}

function checkTravel(job: Job, planned: readonly PlannedOperation[], setup: Setup, machine: Machine): Diagnostic[] {
  const { name, travel, laser } = machine;
  if (!travel) return [];
  // An operation on the stock runs out past its edges.
  const overStock = planned.flatMap(({ definition, plan: { overhang = 0 }, tool }) =>
    definition.input === "stock" && setup.stock.box ? [expandBox(setup.stock.box, overhang - tool.diameter / 2)] : [],
  );
  const size = sizeOf(unionOf([boxOfWork(setup), ...overStock]));
  const height =
    Math.max(job.safeZ, ...setup.clamps.map((clamp) => clamp.height)) +
    Math.max(...planned.map(({ operation }) => operation.depth));
  const [what, advice] =
    overStock.length > 0
      ? ["toolpath", `set a smaller ${mention("margin")} or stock`]
      : ["drawing", `check its ${mention("units")}, or cut it in parts`];
  const found: Diagnostic[] = [];
  if (size[0] > travel.x || size[1] > travel.y)
    found.push(
      risk(
        "over-travel",
        `the ${what} measures ${formatSize(size)}, and ${name} travels only ${formatSize([travel.x, travel.y])}; ${advice}`,
      ),
    );
  if (!laser && height > travel.z)
    found.push(
      risk(
        "over-travel",
        `from the safe height to the deepest cut is ${formatLength(height)}, and ${name} travels only ${formatLength(travel.z)} in Z; set a lower ${mention("safeZ")}`,
      ),
    );
  return found;
}

/** A cut that is meant to run off the stock may be drawn this many tool diameters beyond it. */
const MAX_RUN_OFF_DIAMETERS = 3;

function checkOnStock(planned: readonly PlannedOperation[], setup: Setup, tolerance: number): Diagnostic[] {
  const { box } = setup.stock;
  if (!box) return [];
  // A trimming cut or an open pocket is often drawn a little beyond the stock.
  const mayRunOff = ({ definition, operation, outlines, tool }: PlannedOperation): boolean =>
    (!!operation.openEdges || (definition.input === "paths" && !definition.frees)) &&
    encloses(box, boxOfOutlines([...outlines]), MAX_RUN_OFF_DIAMETERS * tool.diameter);
  const work = unionOf([
    boxOfOutlines(planned.flatMap((each) => (mayRunOff(each) ? [] : [...each.outlines]))),
    ...modelsIn(setup).map((model) => model.box),
  ]);
  if (encloses(box, work, tolerance)) return [];
  const [from, to] = [point(work.minX, work.minY), point(work.maxX, work.maxY)].map(formatXY);
  const strays = setup.parts.length > 1 ? setup.parts.filter((part) => !encloses(box, part.box, tolerance)) : [];
  if (strays.length === 0) {
    const message = `the outlines run from ${from} to ${to}, which is beyond the stock; use larger stock, or check the ${mention("origin")}`;
    return [risk("beyond-stock", message)];
  }
  const names = formatList([...new Set(strays.map(({ body }) => quote(body.name)))]);
  const message = `${strays.length > 1 ? `${strays.length} parts lie` : "a part lies"} beyond the stock: ${names}; use larger stock, or check ${mention("at")}, or if they were nested, nest them again`;
  return [risk("beyond-stock", message, { places: strays.map((part) => centreOf(part.box)) })];
}

/** Clamps that are beside the stock are only kept clear of. */
function checkClampsHold(setup: Setup): Diagnostic[] {
  const { clamps, stock } = setup;
  if (clamps.length === 0 || !stock.box || stock.isHeldAllOver || gripsOf(setup).length > 0) return [];
  const message =
    "no clamp touches the stock, so it is taken to be held all round its edges; a clamp's box counts from the stock's lower left corner";
  return [warning("clamps-off-stock", message, { setting: "clamps" })];
}
