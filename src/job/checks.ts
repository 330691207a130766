/** What is wrong or doubtful in a job, seen before any toolpath is made. */

import type { Warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatNumber, formatSize, formatXY } from "../core/format.js";
import { boxOfDrawing, type Drawing } from "../drawing/drawing.js";
import { Box, encloses, sizeOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import { cutterFor, endHeightOf, maxBreakthrough, radiusAt } from "../tooling/cutter.js";
import type { Machine } from "../tooling/machine.js";
import { describeTool } from "../tooling/tool.js";
import { usesCone } from "../toolpath/cone.js";
import { type ResolvedJob, toolOf } from "./job.js";
import { hasTabs, levelsOf, type Operation } from "./operation.js";
import { isRelief } from "./relief.js";
import { nameOf, tabHeightOf } from "./resolve.js";
import { outlinesOf, sharesOutlines } from "./selections.js";
import { ignoredSettings } from "./unused-settings.js";

/** `box` is the drawing's. Throws if the job would break the cutter or ruin the bed. */
export function doubtsAbout(job: ResolvedJob, drawing: Drawing, box: Box, machine: Machine): Warning[] {
  if (machine.laser && ["grbl-0.9", "linuxcnc"].includes(machine.controller))
    throw new InputError(`${machine.controller} has no laser mode, so the beam would stay on between cuts`);
  return [
    ...ignoredSettings(job, machine),
    ...overTravel(box, machine),
    ...overTravelInZ(job, machine),
    ...offStock(drawing, job),
    ...job.operations.flatMap((operation) => [
      ...(machine.laser
        ? []
        : [
            ...depthDoubts(operation, job),
            ...carvedThrough(operation, job),
            ...unheld(operation, job),
            ...underTabs(operation, job),
            ...pastCone(operation, job),
            ...ridges(operation, job),
            ...shortOfWall(operation, job),
            ...tallTabs(operation, job),
            ...buriedTabs(operation, job),
          ]),
      ...unnamedTool(operation, job, machine),
      ...overSpeed(operation, machine),
    ]),
  ];
}

function unnamedTool(operation: Operation, job: ResolvedJob, { laser }: Machine): Warning[] {
  if (operation.tool !== undefined || job.tool || Object.keys(job.tools).length === 0) return [];
  const usual = describeTool(toolOf(job, operation, laser));
  return [{ message: `${nameOf(operation)} names none of the job's tools, so it gets the default, ${usual}` }];
}

/** Only cuts that are meant to part the stock go through it without a word. */
function carvedThrough(operation: Operation, { stock: { thickness = Infinity } }: ResolvedJob): Warning[] {
  if (!usesCone(operation) || operation.depth < thickness) return [];
  const what = operation.op === "chamfer" ? "the tip of the chamfer's bit" : "the carving";
  return [
    {
      message: `${what} goes ${formatNumber(operation.depth)} mm deep, right through the ${formatNumber(thickness)} mm stock`,
    },
  ];
}

function unheld({ op, depth }: Operation, { stock: { thickness = Infinity }, tolerance }: ResolvedJob): Warning[] {
  return isRelief(op) && depth >= thickness - tolerance
    ? [
        {
          message: `${op} goes right through the ${formatNumber(thickness)} mm stock and leaves no tabs, so the part may come loose`,
        },
      ]
    : [];
}

/** The operations on a model know nothing of tabs. */
function underTabs(operation: Operation, { operations, stock, tolerance }: ResolvedJob): Warning[] {
  if (!isRelief(operation.op)) return [];
  return operations.flatMap((other) => {
    const top = Math.max(0, (stock.thickness ?? other.depth) - tabHeightOf(other));
    if (!hasTabs(other) || operation.depth <= top + tolerance) return [];
    const harm = `goes ${formatNumber(operation.depth)} mm deep, so it may cut away the tabs of ${nameOf(other)}`;
    return [{ message: `${nameOf(operation)} ${harm}; a depth of ${formatNumber(top)} mm spares them` }];
  });
}

/** A V-bit cuts only with its cone. A drill is given that shape for its point, and goes on. */
function pastCone(operation: Operation, job: ResolvedJob): Warning[] {
  const tool = toolOf(job, operation, false);
  const length = endHeightOf(cutterFor(tool));
  if (tool.shape !== "v" || operation.op === "drill" || operation.depth <= length + job.tolerance) return [];
  const depths = `${formatNumber(operation.depth)} mm deep and the V-bit's cone is ${formatNumber(length)} mm long`;
  return [{ message: `the cut is ${depths}, so what is above the cone runs in the stock` }];
}

/** Paths keep the full radius from a wall, which a tapered end has only from some depth on. */
function shortOfWall(operation: Operation, job: ResolvedJob): Warning[] {
  const { op, depth } = operation;
  const tool = toolOf(job, operation, false);
  const { shape, diameter } = tool;
  if (shape === "flat" || !["outside", "inside", "left", "right", "pocket", "bore"].includes(op)) return [];
  const width = 2 * radiusAt(cutterFor(tool), depth);
  const gap = (diameter - width) / 2;
  return gap > job.tolerance
    ? [
        {
          message: `at a depth of ${formatNumber(depth)} mm the ${shape} tool is ${formatNumber(width)} mm wide, so ${op} stops ${formatNumber(gap)} mm short of the outline`,
        },
      ]
    : [];
}

function tallTabs(operation: Operation, { stock }: ResolvedJob): Warning[] {
  const { tabHeight = 0, depth } = operation;
  return hasTabs(operation) && tabHeight >= (stock.thickness ?? depth)
    ? [{ message: `tabs ${formatNumber(tabHeight)} mm high reach the top of the stock, so nothing is cut above them` }]
    : [];
}

/** A roughing cut may stop above its tabs, and hand their places on to a deeper one. */
function buriedTabs(operation: Operation, job: ResolvedJob): Warning[] {
  const { thickness } = job.stock;
  if (thickness === undefined || !hasTabs(operation)) return [];
  const alike = job.operations.filter((other) => other.op === operation.op && sharesOutlines(job, other, operation));
  return alike.every(({ depth }) => depth <= thickness - tabHeightOf(operation))
    ? [{ message: "the tabs have no effect, since they stand on the bottom of the stock and the cut stops above them" }]
    : [];
}

function ridges(operation: Operation, job: ResolvedJob): Warning[] {
  const { shape } = toolOf(job, operation, false);
  return shape !== "flat" && ["pocket", "bore"].includes(operation.op)
    ? [{ message: `the ${operation.op} is planned for a flat end, and a ${shape} tool leaves ridges on its floor` }]
    : [];
}

function overSpeed({ feed, plunge, rpm }: Operation, { name, maxFeed, maxRpm = Infinity, laser }: Machine): Warning[] {
  const rates = [
    ["feed", feed, "mm/min", Math.min(maxFeed.x, maxFeed.y)],
    ["plunge", plunge, "mm/min", laser ? Infinity : maxFeed.z],
    ["spindle speed", rpm, "rpm", laser ? Infinity : maxRpm],
  ] as const;
  return rates
    .filter(([, rate, , limit]) => rate > limit)
    .map(([what, rate, unit, limit]) => ({
      message: `a ${what} of ${formatNumber(rate, 0)} ${unit} is over the ${formatNumber(limit, 0)} that ${name} can do`,
    }));
}

/** A depth that would break the cutter or ruin the bed is refused, and one that may only rub is warned of. */
function depthDoubts(operation: Operation, job: ResolvedJob): Warning[] {
  const { depth } = operation;
  const { stock } = job;
  const tool = toolOf(job, operation, false);
  const flutes = tool.fluteLength ?? Infinity;
  const step = operation.op === "drill" ? depth : -levelsOf(operation)[0];
  const below = depth - (stock.thickness ?? Infinity);
  if (step > flutes)
    throw new InputError(
      `a pass of ${formatNumber(step)} mm is deeper than the flutes, which are ${formatNumber(flutes)} mm long`,
    );
  if (below > maxBreakthrough(tool, operation.op === "drill"))
    throw new InputError(
      `a depth of ${formatNumber(depth)} mm goes ${formatNumber(below)} mm into the bed below the stock`,
    );
  return depth > flutes
    ? [
        {
          message: `the cut is ${formatNumber(depth)} mm deep and the flutes are ${formatNumber(flutes)} mm long, so the shank may rub the wall`,
        },
      ]
    : [];
}

function overTravel(box: Box, { name, travel }: Machine): Warning[] {
  const [width, height] = sizeOf(box);
  if (!travel || (width <= travel.x && height <= travel.y)) return [];
  return [
    {
      message: `the drawing measures ${formatSize([width, height])}, and ${name} travels only ${formatSize([travel.x, travel.y])}`,
    },
  ];
}

function overTravelInZ({ safeZ, operations }: ResolvedJob, { name, travel, laser }: Machine): Warning[] {
  const span = safeZ + Math.max(...operations.map(({ depth }) => depth));
  return travel && !laser && span > travel.z
    ? [
        {
          message: `from the safe height to the deepest cut is ${formatNumber(span)} mm, and ${name} travels only ${formatNumber(travel.z)} mm in Z`,
        },
      ]
    : [];
}

function offStock(drawing: Drawing, job: ResolvedJob): Warning[] {
  const { stock, tolerance } = job;
  if (!stock.box) return [];
  const [left, front, right, back] = stock.box;
  const work = boxOfDrawing({ ...drawing, outlines: job.operations.flatMap((each) => [...outlinesOf(job, each)]) });
  if (encloses(new Box(left, front, right, back), work, tolerance)) return [];
  const [from, to] = [point(work.minX, work.minY), point(work.maxX, work.maxY)].map(formatXY);
  return [{ message: `the outlines run from ${from} to ${to}, which is beyond the stock` }];
}
