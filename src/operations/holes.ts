/** Drilling and helical boring, at the circles of a drawing. */
import { centreOf, sizeOf } from "../geometry/box.js";
import { boxOfCurves, type Contour, circle, flatten, wholeEllipse } from "../geometry/curve.js";
import { add, distance, type Point, point } from "../geometry/point.js";
import { line } from "../geometry/segment.js";
import type { Warning } from "../warning.js";
import { figure } from "../words.js";
import { circleFrom, helix } from "./entry.js";
import { orderPaths } from "./order.js";
import { isClimb, type Setting, type Toolpath, wallOf } from "./setting.js";
import { type Cut, countToCover, level, type Step } from "./toolpath.js";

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
export function chosen(holes: readonly Hole[], { operation, tool }: Setting): Hole[] {
  const [least, most = least] = operation.holes ?? (operation.op === "drill" ? [tool.diameter] : [0, Infinity]);
  return holes.filter(
    ({ diameter }) => diameter >= Math.min(least, most) - SAME_SIZE && diameter <= Math.max(least, most) + SAME_SIZE,
  );
}

/** Nearest first, leaving out with a warning those that the tool would make too large. */
function inTurn(holes: readonly Hole[], least: number, { tool, from }: Setting): [Hole[], Warning[]] {
  const fitting = new Map(
    holes
      .filter(({ diameter }) => diameter >= least)
      .map((hole) => [{ closed: false, segments: [line(hole.centre, hole.centre)] }, hole]),
  );
  const warnings = holes
    .filter(({ diameter }) => diameter < least)
    .map(({ centre, diameter }) => ({
      message: `the ${figure(tool.diameter)} mm tool is too big for a hole of ${figure(diameter)} mm, which is not cut`,
      at: centre,
    }));
  return [
    orderPaths([...fitting.keys()], from).flatMap(({ original }) => fitting.get(original as never) ?? []),
    warnings,
  ];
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

export function drill(holes: readonly Hole[], setting: Setting): Toolpath {
  const { operation, tool } = setting;
  const { depth, peck = depth } = operation;
  // A V-bit that only spots a hole is as wide as it is deep.
  const width =
    tool.shape === "v" ? Math.min(tool.diameter, 2 * depth * Math.tan((tool.angle * Math.PI) / 360)) : tool.diameter;
  const [ordered, warnings] = inTurn(holes, width - SAME_SIZE, setting);
  const steps = pecks(depth, peck);
  const walls = ordered.map(({ centre }): Contour => ({ closed: false, curves: [line(centre, centre)] }));
  return {
    cuts: ordered.map(({ centre }) => ({ start: centre, steps })),
    wall: 0,
    intent: { walls, side: "on", clearance: 0, furthest: 0 },
    warnings,
  };
}

/** Helices from the middle outwards, each ending in a level turn, so that no slug is left. A hole of the tool's size is pecked. */
export function bore(holes: readonly Hole[], setting: Setting): Toolpath {
  const { operation, tool, stepover, budget } = setting;
  const { depth, stepDown, stockToLeave } = operation;
  const radius = tool.diameter / 2;
  const clearance = radius + stockToLeave;
  const [ordered, warnings] = inTurn(holes, 2 * (clearance - budget.sliver), setting);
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
    warnings,
  };
}

/** Of the tool's radius: the largest first helix. */
const CORE_FREE = 0.9;
