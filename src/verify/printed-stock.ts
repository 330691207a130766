/**
 * The stock as the printed program cuts it. It answers for single points, exactly, from the moves that were read
 * back, so it has no cell size. An operation's moves are indexed only when a question first comes near them.
 */

import { type Box, boxOf, expandBox, unionOf } from "../geometry/primitives/box.js";
import { clamp, distance, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import type { FeedShares } from "../simulate/feed-meter.js";
import { type Cutter, contactOffset, cutterFor, heightAtSquared, maxCutRadius } from "../tooling/cutter.js";
import type { PrintedScan } from "./scan/reader.js";
import type { CutMove } from "./trace.js";

/** An operation with the moves that were read back for it. */
export interface PrintedOperation extends PlannedOperation {
  readonly cuts: readonly CutMove[];
  /** If it burns in scan lines: those, and how well the controller holds the feed where they burn. */
  readonly scanned?: { readonly scans: readonly PrintedScan[]; readonly feed: FeedShares } | undefined;
}

/** Consecutive moves lie close together, so they are indexed in bundles of this many. */
const BUNDLE_SIZE = 8;

export class PrintedStock {
  private readonly sweeps = new Map<PrintedOperation, SweptMoves>();

  /** The height that these operations leave at a point, and the one that cut deepest there. It is 0 where none has cut. */
  heightAt(p: Point, operations: readonly PrintedOperation[]): { z: number; by: PrintedOperation | undefined } {
    let lowest: { z: number; by: PrintedOperation | undefined } = { z: 0, by: undefined };
    for (const by of operations) {
      const sweep = this.sweeps.get(by) ?? new SweptMoves(by);
      this.sweeps.set(by, sweep);
      const z = sweep.heightAt(p);
      if (z < lowest.z) lowest = { z, by };
    }
    return lowest;
  }
}

class SweptMoves {
  private readonly cutter: Cutter;
  private readonly cuts: readonly CutMove[];
  private readonly tree: BoxTree;

  constructor({ tool, cuts, operation }: PrintedOperation) {
    this.cutter = cutterFor(tool);
    this.cuts = withoutUpperPasses(cuts);
    const radius = maxCutRadius(this.cutter, operation.depth + 1);
    const boxes: Box[] = [];
    for (let i = 0; i < this.cuts.length; i += BUNDLE_SIZE)
      boxes.push(
        expandBox(unionOf(this.cuts.slice(i, i + BUNDLE_SIZE).map(({ polyline }) => boxOf(polyline))), radius),
      );
    this.tree = new BoxTree(boxes);
  }

  heightAt(p: Point): number {
    let lowest = 0;
    for (const bundle of this.tree.around(p, 0)) {
      for (const { polyline, low, high, rises } of this.cuts.slice(bundle * BUNDLE_SIZE, (bundle + 1) * BUNDLE_SIZE)) {
        const step = ((rises ? 1 : -1) * (high - low)) / (polyline.length - 1);
        for (let i = 1, z = rises ? low : high; i < polyline.length && low < lowest; i++, z += step)
          lowest = Math.min(lowest, sweptHeight(this.cutter, polyline[i - 1], z, polyline[i], z + step, p));
      }
    }
    return lowest;
  }
}

/** Drops each move that a level move repeats at or below its height. */
export function withoutUpperPasses(cuts: readonly CutMove[]): CutMove[] {
  const deepest = new Map<readonly Point[], CutMove>();
  for (const cut of cuts)
    if (cut.low === cut.high && cut.low < (deepest.get(cut.polyline)?.low ?? Infinity)) deepest.set(cut.polyline, cut);
  return cuts.filter((cut) => {
    const level = deepest.get(cut.polyline);
    return !level || level === cut || cut.low < level.low;
  });
}

/** The lowest that the cutter's underside comes over `p`, as its tip goes straight from one point to another. */
export function sweptHeight(cutter: Cutter, from: Point, fromZ: number, to: Point, toZ: number, p: Point): number {
  const length = distance(from, to);
  const [ux, uy] = length > 0 ? [(to.x - from.x) / length, (to.y - from.y) / length] : [1, 0];
  const ahead = (p.x - from.x) * ux + (p.y - from.y) * uy;
  const aside = Math.abs((p.y - from.y) * ux - (p.x - from.x) * uy);
  const half = Math.sqrt(cutter.radius ** 2 - aside ** 2);
  if (!(ahead + half >= 0 && ahead - half <= length)) return Infinity;
  const slope = length > 0 ? (toZ - fromZ) / length : 0;
  const travelled = clamp(ahead - Math.sign(slope) * contactOffset(cutter, aside, half, Math.abs(slope)), 0, length);
  const tip = length > 0 ? fromZ + slope * travelled : Math.min(fromZ, toZ);
  return tip + heightAtSquared(cutter, aside ** 2 + (ahead - travelled) ** 2);
}
