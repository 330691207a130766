/**
 * V-carving. With its tip under the medial axis, as deep as the clearance there allows, a V-bit sweeps the trimmed
 * γ-map. Where the region is too wide for the depth, the wall follows the offset, and rings clear the floor.
 */
import { last, runsWhere, simplifyBy, sumBy } from "../../core/collections.js";
import type { Warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { MAX_PASSES } from "../../core/limits.js";
import type { Region } from "../../geometry/curves/path.js";
import { medialAxis } from "../../geometry/medial/axis.js";
import { type Disc, discBetween } from "../../geometry/primitives/disc.js";
import { distance, distanceToChord } from "../../geometry/primitives/point.js";
import { stepoverOf } from "../../job/operation.js";
import { cutterFor, endHeightOf } from "../../tooling/cutter.js";
import { type Cone, clearanceAt, coneOf, DEFAULT_RIDGE, depthAt } from "../../toolpath/cone.js";
import { eulerTour, type Row } from "../../toolpath/euler-tour.js";
import { type Cut, countToCover, endOf, type Step } from "../../toolpath/toolpath.js";
import { checkMoves, movesIn } from "../../toolpath/workload.js";
import type { PlanContext, Toolpath } from "../context.js";
import { pocket } from "../pocket/plan.js";

/** Millimetres by which a roughing stroke may cut the corners of the axis, where the walls leave it room. */
const ROUGHNESS = 0.1;

/** `fitError` is how far the region may be from the drawing. */
export function vcarve(region: Region, fitError: number, setting: PlanContext): Toolpath {
  const { operation, tool, budget, before } = setting;
  const cone = coneOf(operation, tool);
  const tolerance = budget.chords(fitError);
  const axis = medialAxis(region, tolerance);
  const widest = axis.reduce((most, branch) => branch.reduce((high, { radius }) => Math.max(high, radius), most), 0);
  const limit = clearanceAt(cone, cone.depth);
  const depth = Math.min(cone.depth, depthAt(cone, widest));
  // Past where the end mill's centre went, it has cleared the floor.
  const ridge = between(axis, cone.cutter.flat, Math.max(limit, before?.clearance ?? Infinity) + budget.tolerance);
  const fine = fineStepover(cone, setting);
  const coarse = Math.max(fine, 2 * cone.cutter.flat + operation.stepDown * cone.cutter.tanHalfAngle);

  const steps = countToCover(depth - budget.tolerance, operation.stepDown);
  if (steps > MAX_PASSES)
    throw new InputError(`the step down is so small that it would take more than ${MAX_PASSES} passes`);
  const levels = [...Array.from({ length: Math.max(0, steps - 1) }, (_, i) => (i + 1) * operation.stepDown), depth];
  const cuts: Cut[] = [];
  const here = () => (cuts.length > 0 ? endOf(last(cuts)) : setting.from);
  let moves = 0;
  const floors = new Map<number, Toolpath>();
  for (const level of levels) {
    const isFinal = level === depth;
    if (widest + tolerance > limit) {
      const stepover = isFinal ? fine : coarse;
      const floor = floors.get(stepover) ?? floorOf(region, limit, stepover, { ...setting, from: here() });
      floors.set(stepover, floor);
      checkMoves((isFinal ? 1 : levels.length - 1) * movesIn(floor.cuts));
      for (const cut of floor.cuts) cuts.push(atDepth(cut, level));
    }
    const reach = clearanceAt(cone, level);
    const rows = isFinal
      ? ridge.map((row) => withStopsAt(row, reach))
      : between(ridge, reach, Infinity).map((row) => roughly(row, reach));
    moves += sumBy(rows, (row) => row.length);
    checkMoves(moves);
    for (const stroke of eulerTour(rows, here())) cuts.push(cutAlong(stroke, cone, level));
  }
  const cleared = floors.get(fine)?.intent.cleared;
  return {
    cuts: depth - cone.start > budget.sliver ? cuts : [],
    wall: 0,
    passes: levels.length,
    intent: { cone, clearance: cone.cutter.flat, depth, roof: { stepover: fine }, cleared },
    warnings: [
      ...(widest > limit + budget.tolerance ? floorDoubts(cone, fine, !!cleared?.loops.length, setting) : []),
      ...tipDoubts(cone, setting),
    ],
  };
}

function fineStepover(
  { cutter: { flat: tipRadius, tanHalfAngle: flare }, depth }: Cone,
  { operation, tool, budget }: PlanContext,
): number {
  const widest = 2 * (tipRadius + depth * flare);
  if (operation.stepover === undefined)
    return Math.max(budget.tolerance, 2 * (tipRadius + Math.min(DEFAULT_RIDGE, depth / 2) * flare));
  const stepover = stepoverOf(operation, tool);
  if (stepover >= budget.tolerance && stepover <= widest) return stepover;
  throw new InputError(
    `the stepover is ${formatNumber(stepover)} mm, and must lie between the tolerance and the ${formatNumber(widest)} mm that the bit cuts at its depth`,
  );
}

/**
 * The wall at the limit and the rings inside it, as the pocket of a tool that reaches from one ring to the next.
 * What rings leave lies along the axis, which is cut too.
 */
function floorOf(region: Region, limit: number, stepover: number, setting: PlanContext): Toolpath {
  const { operation, tool } = setting;
  return pocket(region, {
    ...setting,
    operation: { ...operation, stockToLeave: limit - stepover },
    tool: { ...tool, diameter: 2 * stepover },
    stepover,
    levels: [-1],
    gradient: Infinity,
  });
}

const atDepth = ({ start, steps }: Cut, depth: number): Cut => ({
  start,
  steps: steps.map((step) => ({ ...step, z: -depth })),
});

/** The row with a disc put in wherever its radius passes this one. */
function withStopsAt(row: Row, radius: number): Row {
  const stops: Disc[] = [];
  for (const disc of row) {
    const before = stops.at(-1) ?? disc;
    if ((before.radius - radius) * (disc.radius - radius) < 0)
      stops.push({ ...discBetween(before, disc, (radius - before.radius) / (disc.radius - before.radius)), radius });
    stops.push(disc);
  }
  return stops;
}

/** The parts of the rows whose radius lies in a range. */
function between(rows: readonly Row[], least: number, most: number): Row[] {
  return rows.flatMap((row) => {
    const parts = runsWhere(
      withStopsAt(withStopsAt(row, least), most),
      ({ radius }) => radius >= least && radius <= most,
    );
    return parts.filter((part) => part.length > (row.length > 1 ? 1 : 0));
  });
}

function roughly(row: Row, reach: number): Row {
  return simplifyBy(
    row,
    ({ centre, radius }, from, to) =>
      distanceToChord(centre, from.centre, to.centre) <= Math.min(ROUGHNESS, radius - Math.max(0, reach)),
  );
}

function cutAlong(stroke: Row, cone: Cone, level: number): Cut {
  const steps = stroke.map(({ centre, radius }, i): Step => {
    const z = -Math.min(level, depthAt(cone, radius));
    const from = stroke[i - 1]?.centre ?? centre;
    return distance(from, centre) > 0 ? { kind: "straight", to: centre, z } : { kind: "plunge", z };
  });
  return { start: stroke[0].centre, steps };
}

function floorDoubts(
  { cutter: { flat: tipRadius, tanHalfAngle: flare }, depth }: Cone,
  stepover: number,
  isMilled: boolean,
  { operation, tool, before }: PlanContext,
): Warning[] {
  const ridge = (stepover / 2 - tipRadius) / flare;
  const advice = before
    ? `the ${formatNumber(2 * before.radius)} mm end mill fits nowhere on it`
    : "--floor-tool names an end mill for it";
  const messages = [
    !operation.inlay &&
      operation.depth >= endHeightOf(cutterFor(tool)) &&
      `the ${formatNumber(tool.diameter)} mm bit is too narrow for the widest places, which get a flat floor ${formatNumber(depth)} mm down`,
    !isMilled && ridge > 0 && `the V-bit clears the floor, and leaves ridges ${formatNumber(ridge)} mm high; ${advice}`,
  ];
  return messages.flatMap((message) => (message ? [{ message }] : []));
}

function tipDoubts({ cutter: { flat: tipRadius } }: Cone, { operation }: PlanContext): Warning[] {
  return operation.inlay && tipRadius > 0
    ? [
        {
          message:
            "a flat tip rounds the corners of one half of an inlay and not of the other, so the plug may not seat",
        },
      ]
    : [];
}
