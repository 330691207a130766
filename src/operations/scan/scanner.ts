/** Turns the rows of an operation into its cuts, and reports what their overscan runs into. */

import { minBy } from "../../core/collections.js";
import { note, risk, warning } from "../../core/diagnostics.js";
import { formatFeed, formatLength, formatMeasure, formatSize } from "../../core/format.js";
import { checkLimit, MAX_SCAN_LINES } from "../../core/limits.js";
import { mention } from "../../core/mentions.js";
import { type Box, boxOf, clipLineToBox, expandBox, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import { dot, leftNormal, type Point } from "../../geometry/primitives/point.js";
import { type Cut, endOf, positionAfter } from "../../toolpath/toolpath.js";
import { CLAMP_CLEARANCE } from "../../toolpath/travel.js";
import { checkMoves, countMoves } from "../../toolpath/workload.js";
import type { PlanContext } from "../context.js";
import type { ScanGrid, ScanSpec } from "../spec.js";
import { defaultScanFeed, Pace } from "./pace.js";
import type { Scanning } from "./params.js";
import { placeOn, type ScanRow } from "./rows.js";
import { rowByRow, shapeByShape, travelSeconds } from "./sweep-order.js";
import { boundedGap, cutOf, overscanOf, type Sweep, sweepsOf } from "./sweeps.js";

/** An overscan stops this many millimetres short of the room that travel keeps round a clamp, so that it may set off from there. */
const OBSTACLE_MARGIN = 0.02;
/** An overscan that lacks no more than this many millimetres is whole. */
const OVERSCAN_TOLERANCE = 1e-6;

export class Scanner {
  readonly cuts: Cut[] = [];
  readonly feed: number;
  /** The longest overscan that any direction has. */
  overscan = 0;
  private minOverscan = Infinity;
  private moves = 0;
  /** The distance that the head needs to reach the feed, if the overscan that was given is less. */
  private lackedRamp: number | undefined;
  /** A burn at whose end a clamp leaves the head no room to reach the feed. */
  private cramped: Point | undefined;

  constructor(
    private readonly operation: Scanning,
    private readonly context: PlanContext,
  ) {
    this.feed = operation.feed ?? defaultScanFeed(context.machine);
  }

  /**
   * Adds all the passes over some rows, which run at `degrees`. With `keepsRows` they are burnt in turn unless a clamp is
   * in the way, since a seam would show in a picture.
   */
  add(rows: readonly ScanRow[], grid: ScanGrid, degrees: number, keepsRows = false): void {
    const { operation, context, feed } = this;
    const { spacing, direction, offset } = grid;
    const pace = new Pace(context.machine, degrees);
    const { overscan = pace.overscanAt(feed), oneWay } = operation;
    const ramp = pace.rampAt(feed);
    // A gap is worth leaving out if crossing it takes longer than a turn does: two overscans, two ramps and a step aside.
    const stepSeconds = 2 * Math.sqrt(spacing / pace.acceleration);
    const maxGap = boundedGap(rows, 2 * overscan + 2 * ramp + pace.speedAt(feed) * stepSeconds);
    this.checkLines(rows.length);
    const room = context.tool.diameter / 2 + CLAMP_CLEARANCE + OBSTACLE_MARGIN;
    const obstacles = context.clamps.map(({ box }) => expandBox(box, room));
    const byRow = Array.from({ length: (rows.at(-1)?.row ?? -1) + 1 }, (): Sweep[] => []);
    for (const each of rows) byRow[each.row] = sweepsOf(each, { grid, overscan, maxGap, obstacles });
    this.measure(byRow.flat(), grid, overscan, ramp);

    const isParted = byRow.some((sweeps) => sweeps.length > 1 && crossesAny(sweeps, grid, obstacles));
    const at = positionAfter(this.cuts, context.from);
    const from = { distance: dot(at, direction), row: (dot(at, leftNormal(direction)) - offset) / spacing };
    const methods = isParted ? [shapeByShape] : keepsRows ? [rowByRow] : [rowByRow, shapeByShape];
    const cuts = minBy(
      methods.map((order) => order(byRow, { from, spacing, oneWay })),
      (ordered) => travelSeconds(ordered, spacing, pace, feed),
    ).map(({ sweep, isForward }) => cutOf(sweep, isForward, grid));
    this.checkLines(cuts.length);
    this.moves += operation.passes * countMoves(cuts);
    checkMoves(this.moves);
    for (let pass = 0; pass < operation.passes; pass++) for (const cut of cuts) this.cuts.push(cut);
  }

  /** Throws if every pass over this many more lines is too many. */
  checkLines(count: number): void {
    const what = `scan lines; check the drawing's size, or use a larger ${mention("stepover")} or fewer ${mention("passes")}`;
    checkLimit(this.cuts.length + this.operation.passes * count, MAX_SCAN_LINES, what);
  }

  private measure(sweeps: readonly Sweep[], grid: ScanGrid, overscan: number, ramp: number): void {
    this.overscan = Math.max(this.overscan, overscan);
    if (overscan < ramp - OVERSCAN_TOLERANCE) this.lackedRamp = ramp;
    for (const sweep of sweeps) {
      this.minOverscan = Math.min(this.minOverscan, overscanOf(sweep));
      if (overscanOf(sweep) >= Math.min(overscan, ramp) - OVERSCAN_TOLERANCE) continue;
      const { row, edges, low } = sweep;
      this.cramped ??= placeOn(grid, row, edges[edges[0] - low === overscanOf(sweep) ? 0 : edges.length - 1]);
    }
  }

  /** Reports on the overscan, and returns what the spec of every scan holds. */
  finish(): ScanSpec {
    const { operation, context, feed, lackedRamp, cramped } = this;
    const harm = "so the head is still slow there, and the edge may burn unevenly";
    if (lackedRamp !== undefined)
      context.report(
        warning(
          "short-overscan",
          `the head needs ${formatLength(lackedRamp, 1)} to reach ${formatFeed(feed, 0)}, which is more than the ${mention("overscan")} at each edge, ${harm}`,
        ),
      );
    if (cramped)
      context.report(
        warning(
          "short-overscan",
          `a clamp leaves no room for the overscan, ${harm}; move the clamp, or change ${mention("passAngle")} or ${mention("feed")}`,
          { at: cramped },
        ),
      );
    this.checkRoom();
    const { power, passes } = operation;
    return { feed, power, passes, overscan: this.minOverscan, reachesFeed: lackedRamp === undefined && !cramped };
  }

  /** The overscan cuts nothing, so it may leave the stock. It must not leave the machine. */
  private checkRoom(): void {
    const { machine, work, report, tolerance } = this.context;
    const { name, travel } = machine;
    const reach = unionOf([work, boxOf(this.cuts.flatMap((cut) => [cut.start, endOf(cut)]))]);
    const fits = (box: Box): boolean => !travel || (sizeOf(box)[0] <= travel.x && sizeOf(box)[1] <= travel.y);
    if (travel && fits(work) && !fits(reach))
      report(
        risk(
          "over-travel",
          `with its overscan the toolpath measures ${formatSize(sizeOf(reach))}, and ${name} travels only ${formatSize([travel.x, travel.y])}; set a lower ${mention("feed")} or a smaller ${mention("overscan")}`,
        ),
      );
    const negatives = (["X", "Y"] as const)
      .filter((axis) => work[`min${axis}`] >= -tolerance && reach[`min${axis}`] < -tolerance)
      .map((axis) => axis + formatMeasure(reach[`min${axis}`], 2));
    if (negatives.length > 0)
      report(
        note(
          "overscan-past-zero",
          `the overscan takes the head to ${negatives.join(" and ")}, with the beam off; leave it that room, or if X0 Y0 is the end of the travel, move the work with ${mention("at")}`,
        ),
      );
  }
}

/** Whether the way along a row from its first sweep to its last meets an obstacle. */
function crossesAny(sweeps: readonly Sweep[], grid: ScanGrid, obstacles: readonly Box[]): boolean {
  return obstacles.some((box) => {
    const [from, to] = clipLineToBox(box, placeOn(grid, sweeps[0].row, 0), grid.direction);
    return from < to && to > sweeps[0].high && from < sweeps[sweeps.length - 1].low;
  });
}
