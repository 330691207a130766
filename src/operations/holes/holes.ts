/** Drilling and helical boring, at the circles of a drawing. */

import { sumBy } from "../../core/collections.js";
import type { Warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatNumber, formatXY } from "../../core/format.js";
import { boxOfCurves, type Contour, circle, flatten, wholeEllipse } from "../../geometry/curves/curve.js";
import type { Path } from "../../geometry/curves/path.js";
import { line, MAX_TURN } from "../../geometry/curves/segment.js";
import { boxOf, centreOf, expandBox, sizeOf } from "../../geometry/primitives/box.js";
import { add, distance, type Point, point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { maxCutWidth } from "../../tooling/cutter.js";
import { circleFrom, helix } from "../../toolpath/entry.js";
import { orderPaths } from "../../toolpath/path-order.js";
import { type Cut, countToCover, level, type Step } from "../../toolpath/toolpath.js";
import { checkCutLength, checkMoves } from "../../toolpath/workload.js";
import { isClimb, type PlanContext, type Toolpath, wallOf } from "../context.js";

export interface Hole {
  readonly centre: Point;
  readonly diameter: number;
}

/** Millimetres, and a share of the radius, by which an outline may be off round. Four Béziers are off by 0.03%. */
const ROUNDNESS = [0.02, 0.005];
/** Millimetres within which a hole has the diameter asked for, or that of the drill. */
export const SAME_SIZE = 0.1;
/** Millimetres above the bottom of a hole to which a peck returns in a rapid. */
const PECK_GAP = 0.5;
/** Of the tool's radius: the largest first helix. */
const CORE_FREE = 0.9;
const ARCS_PER_TURN = Math.ceil((2 * Math.PI) / MAX_TURN);

/** The outlines that are circles, however they are drawn. */
export function holesIn(outlines: readonly Contour[]): Hole[] {
  return outlines.flatMap(({ closed, curves }) => {
    const box = boxOfCurves(curves);
    const [centre, [width, height]] = [centreOf(box), sizeOf(box)];
    const radius = (width + height) / 4;
    const slack = Math.max(ROUNDNESS[0], ROUNDNESS[1] * radius);
    if (!closed || Math.abs(width - height) > 2 * slack) return [];
    const points = flatten(curves, slack / 4);
    const middles = points.slice(1).map((p, i) => point((p.x + points[i].x) / 2, (p.y + points[i].y) / 2));
    return [...points, ...middles].every((p) => Math.abs(distance(p, centre) - radius) <= slack)
      ? [{ centre, diameter: 2 * radius }]
      : [];
  });
}

/** With no sizes given, a drill takes the holes of its own size, and a boring tool takes all. */
export function chosen(holes: readonly Hole[], { operation, tool }: PlanContext): Hole[] {
  const [least, most = least] = operation.holes ?? (operation.op === "drill" ? [tool.diameter] : [0, Infinity]);
  return holes.filter(
    ({ diameter }) => diameter >= Math.min(least, most) - SAME_SIZE && diameter <= Math.max(least, most) + SAME_SIZE,
  );
}

/** Nearest first, leaving out with a warning those that the tool would make too large. */
function inTurn(holes: readonly Hole[], least: number, { tool, from }: PlanContext): [Hole[], Warning[]] {
  const fitting = new Map<Path, Hole>(
    holes
      .filter(({ diameter }) => diameter >= least)
      .map((hole) => [{ closed: false, segments: [line(hole.centre, hole.centre)] }, hole]),
  );
  const warnings = holes
    .filter(({ diameter }) => diameter < least)
    .map(({ centre, diameter }) => ({
      message: `the ${formatNumber(tool.diameter)} mm tool is too big for a hole of ${formatNumber(diameter)} mm, which is not cut`,
      at: centre,
    }));
  return [orderPaths([...fitting.keys()], from).flatMap(({ original }) => fitting.get(original) ?? []), warnings];
}

/** For each hole, the others that it overlaps. */
function overlapsOf(holes: readonly Hole[]): Hole[][] {
  const boxes = holes.map(({ centre, diameter }) => expandBox(boxOf([centre]), diameter / 2));
  const tree = new BoxTree(boxes);
  return holes.map((hole, i) =>
    tree
      .overlapping(boxes[i])
      .filter((k) => k !== i && distance(hole.centre, holes[k].centre) < (hole.diameter + holes[k].diameter) / 2)
      .map((k) => holes[k]),
  );
}

const liesIn = (inner: Hole, outer: Hole): boolean =>
  inner.diameter < outer.diameter && distance(inner.centre, outer.centre) <= (outer.diameter - inner.diameter) / 2;

/** Circles about one centre, as of a countersink, are one hole to a drill: the largest stands for them. */
function oncePerCentre(holes: readonly Hole[]): Hole[] {
  const overlaps = overlapsOf(holes);
  return holes.filter(
    (hole, i) =>
      !overlaps[i].some((other) => liesIn(hole, other) && distance(hole.centre, other.centre) <= ROUNDNESS[0]),
  );
}

/** A circle round others may be the rim of a part, so it is bored only if its size is asked for, and then takes them with it. */
function withoutNesting(holes: readonly Hole[], { operation }: PlanContext): [Hole[], Warning[]] {
  const overlaps = overlapsOf(holes);
  const isLeftOut = (hole: Hole, i: number): boolean =>
    overlaps[i].some((other) => (operation.holes ? liesIn(hole, other) : liesIn(other, hole)));
  const kept = holes.filter((hole, i) => !isLeftOut(hole, i));
  const crossing = kept[overlapsOf(kept).findIndex((others) => others.length > 0)];
  if (crossing)
    throw new InputError(
      `the circle at ${formatXY(crossing.centre)} crosses another; pocket them, which joins them into one`,
    );
  const warnings = (operation.holes ? [] : holes.filter(isLeftOut)).map(({ centre, diameter }) => ({
    message: `a circle of ${formatNumber(diameter)} mm goes round others, and is not bored; --holes chooses`,
    at: centre,
  }));
  return [kept, warnings];
}

function pecks(depth: number, peck: number): Step[] {
  const bottoms = Array.from({ length: countToCover(depth, peck) }, (_, i) => -Math.min(depth, (i + 1) * peck));
  return bottoms.flatMap((z, i): Step[] => [
    ...(i > 0
      ? [{ kind: "rapid", z: PECK_GAP } as const, { kind: "rapid", z: bottoms[i - 1] + PECK_GAP } as const]
      : []),
    { kind: "plunge", z },
  ]);
}

export function drill(holes: readonly Hole[], setting: PlanContext): Toolpath {
  const { operation, tool } = setting;
  const { depth, peck = depth } = operation;
  const [ordered, warnings] = inTurn(oncePerCentre(holes), maxCutWidth(tool, depth) - SAME_SIZE, setting);
  const steps = pecks(depth, peck);
  checkMoves(ordered.length * steps.length);
  const walls = ordered.map(({ centre }): Contour => ({ closed: false, curves: [line(centre, centre)] }));
  return {
    cuts: ordered.map(({ centre }) => ({ start: centre, steps })),
    wall: 0,
    intent: { walls, side: "on", clearance: 0, furthest: 0 },
    warnings,
  };
}

/** Helices from the middle outwards, each ending in a level turn, so that no slug is left. A hole of the tool's size is pecked. */
export function bore(holes: readonly Hole[], setting: PlanContext): Toolpath {
  const { operation, tool, stepover, budget } = setting;
  const { depth, stepDown, stockToLeave } = operation;
  const radius = tool.diameter / 2;
  const clearance = radius + stockToLeave;
  const [apart, rims] = withoutNesting(holes, setting);
  const [ordered, warnings] = inTurn(apart, 2 * (clearance - budget.sliver), setting);
  const widths = ordered.map(({ diameter }) => Math.max(0, diameter / 2 - clearance));
  const turns = 1 + depth / stepDown;
  checkMoves(turns * sumBy(widths, (width) => ARCS_PER_TURN * (1 + width / stepover)));
  checkCutLength(turns * sumBy(widths, (width) => (Math.PI * width * width) / stepover));
  const cuts = ordered.flatMap(({ centre, diameter }) => {
    const outermost = diameter / 2 - clearance;
    if (outermost <= budget.tolerance / 2) return [{ start: centre, steps: pecks(depth, stepDown) }];
    const innermost = Math.min(outermost, CORE_FREE * radius);
    const steps = countToCover(outermost - innermost, stepover);
    return Array.from({ length: steps + 1 }, (_, i): Cut => {
      const reach = innermost + ((outermost - innermost) * i) / (steps || 1);
      const start = add(centre, point(reach, 0));
      const track = circleFrom(start, point(-reach, 0), isClimb(setting) ? 1 : -1);
      const down = helix(track, 0, -depth, stepDown / track.length, Infinity);
      return { start, steps: [{ kind: "plunge", z: 0 }, ...down, ...level(track.path.segments, -depth)] };
    });
  });
  const walls = ordered.map(({ centre, diameter }) => wholeEllipse(circle(centre, diameter / 2)));
  return {
    cuts,
    wall: wallOf(setting),
    intent: { walls, side: "inside", clearance, furthest: Infinity, floor: { radius, clearance } },
    warnings: [...rims, ...warnings],
  };
}
