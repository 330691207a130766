/** The printed moves of one operation, with the polylines and indexes that its specs share. */

import { last } from "../core/collections.js";
import { UnsafeError } from "../core/errors.js";
import { formatXY } from "../core/format.js";
import { type Contour, flatten } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import { distance, type Point } from "../geometry/primitives/point.js";
import { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import type { ClearedArea } from "../operations/spec.js";
import type { CutMove } from "./trace.js";
import type { UnreachedWall } from "./unreached.js";

export interface MeasuringLimits {
  /** How deep the operation is meant to cut. */
  readonly depth: number;
  readonly toolRadius: number;
  readonly tolerance: number;
  /** How finely curves are divided for measuring. */
  readonly resolution: number;
}

export interface Measurement {
  /** The furthest that the tool was found from where it should be, either way. */
  readonly deviation: number;
  readonly unreached: readonly UnreachedWall[];
}

export function failAt(cut: CutMove, what: string): never {
  throw new UnsafeError(`line ${cut.line} of the program ${what}, at ${formatXY(last(cut.polyline))}`);
}

interface Polylines {
  readonly outlines: Point[][];
  readonly index: PolylineIndex;
}

export class PrintedCuts {
  private readonly flattened = new Map<object, Polylines>();
  private floorIndex: PolylineIndex | undefined;

  constructor(
    readonly cuts: readonly CutMove[],
    readonly limits: MeasuringLimits,
  ) {}

  /** Walls, or the loops of a cleared area, as polylines. */
  polylinesOf(loops: readonly (Contour | Path)[]): Polylines {
    let known = this.flattened.get(loops);
    if (!known) {
      const outlines = loops.map((loop) =>
        flatten("curves" in loop ? loop.curves : loop.segments, this.limits.resolution),
      );
      known = { outlines, index: new PolylineIndex(outlines) };
      this.flattened.set(loops, known);
    }
    return known;
  }

  /** Whether the tool's centre passed within `reach` of a point at full depth, or an earlier tool cut as near to it. */
  isCutAtDepth(p: Point, reach: number, cleared: ClearedArea | undefined): boolean {
    this.floorIndex ??= indexOfMoves(this.cuts.filter((cut) => this.isAtDepth(cut)));
    if (this.floorIndex.isWithin(p, reach)) return true;
    if (!cleared) return false;
    const { index } = this.polylinesOf(cleared.loops);
    return index.isWithin(p, cleared.radius + reach - this.limits.toolRadius) || index.encloses(p);
  }

  /** A plunge counts by its lower end, and any other move by its higher end. */
  private isAtDepth({ low, high, polyline: track }: CutMove): boolean {
    const isPlunge = track.length === 2 && distance(track[0], track[1]) === 0;
    return (isPlunge ? low : high) <= -this.limits.depth + this.limits.tolerance;
  }
}

/** Indexes the tracks of moves, run together where one follows on from another. */
export function indexOfMoves(cuts: readonly CutMove[]): PolylineIndex {
  const chains: Point[][] = [];
  for (const { polyline: track } of cuts) {
    if (chains.length === 0 || distance(last(last(chains)), track[0]) > 0) chains.push([track[0]]);
    for (let i = 1; i < track.length; i++) last(chains).push(track[i]);
  }
  return new PolylineIndex(chains);
}
