/** Travel between cuts: at the usual height where the way is clear, and otherwise over or round the clamps. */

import { minBy } from "../core/collections.js";
import { type Box, clipLineToBox, containsPoint, cornersOf, expandBox } from "../geometry/primitives/box.js";
import { clamp, distance, type Point, polylineLength, subtract } from "../geometry/primitives/point.js";
import type { Tool } from "../tooling/tool.js";
import type { Move } from "./toolpath.js";

/** While the tool's centre is over this box, its tip must be at `clearZ` or higher. */
interface Obstacle {
  readonly box: Box;
  readonly clearZ: number;
}

export interface TravelSettings {
  readonly safeZ: number;
  /** The height for short hops that are far from every clamp. */
  readonly retractZ: number;
  /** Their heights count from the stock's top. */
  readonly clamps: readonly { readonly box: Box; readonly height: number }[];
  /** Dowel pins, which may stand proud of the stock, though not up to the safe height. */
  readonly pins: readonly Box[];
  readonly tool: Tool;
  /** A way round a clamp stays in this box, since the machine may not be able to go further. */
  readonly area: Box;
  /** How many millimetres the tool travels sideways in the time that it takes to rise by one. It is infinite for a laser. */
  readonly climbCost: number;
}

/** The tool passes a clamp by at least this many millimetres, sideways or above. Clamps are measured with a ruler. */
export const CLAMP_CLEARANCE = 3;
/** A hop at the retract height is at most this many millimetres long, and keeps this many from every clamp. */
const MAX_HOP = 100;
const HOP_CLEARANCE = 10;
/** A way round turns this many millimetres outside an obstacle's corner, so that rounding cannot put it inside. */
const CORNER_CLEARANCE = 0.01;

export class Travel {
  /** The height at which the tool clears everything. It goes there when its next place is not known. */
  readonly clearZ: number;
  private readonly obstacles: readonly Obstacle[];
  private readonly hopObstacles: readonly Obstacle[];

  constructor(private readonly settings: TravelSettings) {
    this.obstacles = this.obstaclesAt(CLAMP_CLEARANCE);
    const { pins, tool, safeZ } = settings;
    const ofPins = pins.map((box) => ({ box: expandBox(box, tool.diameter / 2 + CLAMP_CLEARANCE), clearZ: safeZ }));
    this.hopObstacles = [...this.obstaclesAt(HOP_CLEARANCE), ...ofPins];
    this.clearZ = Math.max(safeZ, ...this.obstacles.map(({ clearZ }) => clearZ));
  }

  private obstaclesAt(clearance: number): Obstacle[] {
    const { clamps, tool, climbCost } = this.settings;
    const { diameter, collet, length = 0 } = tool;
    return clamps.flatMap(({ box, height }) => {
      const clearZ = climbCost < Infinity ? height + CLAMP_CLEARANCE : Infinity;
      const ofCollet = collet ? [{ box: expandBox(box, collet / 2 + clearance), clearZ: clearZ - length }] : [];
      return [{ box: expandBox(box, diameter / 2 + clearance), clearZ }, ...ofCollet];
    });
  }

  /** The rapids that lift the tool at `from` and take it to `to`. Only within an operation `mayHop` at the retract height. */
  between(from: Point | undefined, to: Point, mayHop: boolean): Move[] {
    const { safeZ, retractZ, climbCost, area } = this.settings;
    if (!from) return rapidsThrough([to], this.clearZ);
    if (mayHop && distance(from, to) <= MAX_HOP && this.isFarFromClamps(from, to, retractZ))
      return rapidsThrough([to], retractZ);
    const inTheWay = blockers(this.obstacles, from, to, safeZ);
    if (inTheWay.length === 0) return rapidsThrough([to], safeZ);
    const overZ = Math.max(...inTheWay.map(({ clearZ }) => clearZ));
    // A laser has no other way than round, so it may leave the stock if it must.
    const round =
      this.wayRound(from, to, area) ??
      (climbCost < Infinity ? undefined : this.wayRound(from, to, expandBox(area, Infinity)));
    const isQuicker = round && polylineLength([from, ...round]) < distance(from, to) + 2 * (overZ - safeZ) * climbCost;
    // A laser that finds no way round goes straight, and the verifier then names the clamp.
    return isQuicker ? rapidsThrough(round, safeZ) : rapidsThrough([to], overZ < Infinity ? overZ : safeZ);
  }

  /** Whether the straight way with the tip at the height `z` keeps the room that low travel needs. */
  isFarFromClamps(from: Point, to: Point, z: number): boolean {
    return blockers(this.hopObstacles, from, to, z).length === 0;
  }

  /** The shortest way at the safe height, by Dijkstra's method on the obstacles' corners. It leaves out `from`. */
  private wayRound(from: Point, to: Point, area: Box): Point[] | undefined {
    const { safeZ, climbCost } = this.settings;
    const obstacles = this.obstacles
      .map((each) => (climbCost < Infinity ? each : { ...each, box: clearOf(each.box, [from, to]) }))
      .filter(({ clearZ }) => clearZ > safeZ);
    const corners = obstacles.flatMap(({ box }) => cornersOf(expandBox(box, CORNER_CLEARANCE)));
    const open = [to, ...corners.filter((p) => containsPoint(area, p))].map((at) => ({
      at,
      length: Infinity,
      way: [] as Point[],
    }));
    for (let reached = { at: from, length: 0, way: [] as Point[] }; reached.length < Infinity; ) {
      if (reached.at === to) return reached.way;
      for (const next of open) {
        const length = reached.length + distance(reached.at, next.at);
        if (length < next.length && blockers(obstacles, reached.at, next.at, safeZ).length === 0)
          Object.assign(next, { length, way: [...reached.way, next.at] });
      }
      [reached] = open.splice(open.indexOf(minBy(open, ({ length }) => length)), 1);
    }
    return undefined;
  }
}

/** A laser cannot rise. So where it cuts nearer to a clamp than the clearance, its way round may come as near. */
function clearOf(box: Box, ends: readonly Point[]): Box {
  const depths = ends.map(({ x, y }) => Math.min(x - box.minX, box.maxX - x, y - box.minY, box.maxY - y));
  return expandBox(box, -clamp(Math.max(...depths) + CORNER_CLEARANCE, 0, CLAMP_CLEARANCE));
}

function blockers(obstacles: readonly Obstacle[], from: Point, to: Point, z: number): Obstacle[] {
  return obstacles.filter(({ box, clearZ }) => {
    if (clearZ <= z) return false;
    const [enters, leaves] = clipLineToBox(box, from, subtract(to, from));
    return Math.max(0, enters) <= Math.min(1, leaves);
  });
}

const rapidsThrough = (points: readonly Point[], z: number): Move[] => [
  { kind: "rapid", z, role: "link" },
  ...points.map((to): Move => ({ kind: "rapid", to, z, role: "link" })),
];
