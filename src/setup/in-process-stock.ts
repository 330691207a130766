/**
 * The in-process stock: the blank, less what the operations so far have removed. Planners ask it what is still there,
 * and keep no record of their own. It holds the exact moves, so it has no resolution, and makes a map from them only for
 * a planner that asks. The simulator's height map is kept apart from it, as the independent judge.
 */

import type { Progress } from "../core/progress.js";
import { repairedBounds } from "../drawing/repair/repair.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { line, type Segment } from "../geometry/curves/segment.js";
import { type Affine, mapPoint } from "../geometry/primitives/affine.js";
import { type Box, containsPoint, expandBox } from "../geometry/primitives/box.js";
import { distanceToChord, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { nearestOn } from "../geometry/spatial/nearest.js";
import { type Cutter, radiusAt } from "../tooling/cutter.js";
import type { Tabs } from "../toolpath/tabs.js";
import { type Cut, targetOf } from "../toolpath/toolpath.js";
import { type OutlineSet, shareOutlines } from "./outline-sets.js";
import type { StockBlank } from "./setup.js";
import { StockMap } from "./stock-map.js";

/** An area that a tool has cleared down to a flat floor, as a pocket does. */
export interface Clearing {
  /** The number of the operation. */
  readonly operation: number;
  /** The outlines of the area. They are left empty if only the operation itself may rely on the clearing. */
  readonly outlines: OutlineSet;
  readonly toolRadius: number;
  /** The stock that was left on the walls. */
  readonly allowance: number;
  /** The width of the fillet that the tool left along them. It is infinite if the tool leaves no flat floor at all. */
  readonly fillet: number;
  /** Whether the tool ran out past the area's open edges. */
  readonly isOpen: boolean;
  readonly depth: number;
}

/** Tabs that were left on some outlines, by operations of one kind. */
export interface StandingTabs {
  readonly kind: string;
  readonly outlines: OutlineSet;
  readonly tabs: Tabs;
}

/** What one operation did to the stock. Heights count from the top of the blank. */
export interface Removal {
  readonly cutter: Cutter;
  readonly cuts: readonly Cut[];
  readonly clearing?: Clearing | undefined;
  readonly tabs?: StandingTabs | undefined;
  /** For a 3D operation, the stock that it left all over its model. */
  readonly allowance?: number | undefined;
  /** The whole top was cut down to this height. */
  readonly newTop?: number | undefined;
}

/** Stock counts at a height only if the other side has left this many millimetres of it below there. */
const MIN_STOCK_BELOW = 0.5;

export class InProcessStock {
  /** The height of the highest stock. */
  top = 0;
  private removals: Removal[] = [];
  /** For each height that has been asked about, the kerfs of the removals, which are indexed on first use. */
  private kerfs = new Map<number, Kerf[]>();

  /** `join` is the job's gap for joining outlines. `underside` is the other side, if it has been cut, with the map to it. */
  constructor(
    readonly blank: StockBlank,
    private readonly join: number,
    private readonly underside?: { readonly stock: InProcessStock; readonly map: Affine },
  ) {}

  /** Returns the stock as it is now, for planning one part. Clearings in other parts then do not count as overlapping its own. */
  seenFrom(part: OutlineSet): InProcessStock {
    const view = new InProcessStock(this.blank, this.join, this.underside);
    view.top = this.top;
    view.kerfs = this.kerfs;
    view.removals = this.removals.map(({ clearing, ...removal }) => ({
      ...removal,
      clearing: clearing && {
        ...clearing,
        outlines: new Set([...part].filter((outline) => clearing.outlines.has(outline))),
      },
    }));
    return view;
  }

  record(removal: Removal): void {
    this.removals.push(removal);
    this.top = Math.min(this.top, removal.newTop ?? 0);
  }

  /** Whether the stock at `p` still reaches up to the height `z`. A sloping move counts only at its higher end. */
  hasStockAt(p: Point, z: number): boolean {
    if (z > this.top || (this.blank.box && !containsPoint(this.blank.box, p))) return false;
    const { stock, map } = this.underside ?? {};
    const { thickness } = stock?.blank ?? {};
    if (stock && map && thickness && !stock.hasStockAt(mapPoint(map, p), MIN_STOCK_BELOW - thickness - z)) return false;
    const kerfs = this.kerfs.get(z) ?? [];
    this.kerfs.set(z, kerfs);
    for (const removal of this.removals.slice(kerfs.length)) kerfs.push(new Kerf(removal, z));
    return !kerfs.some((kerf) => kerf.contains(p));
  }

  /** Whether any operation has been recorded. */
  get isCut(): boolean {
    return this.removals.length > 0;
  }

  /** The most stock that any 3D operation has been told to leave. */
  get maxAllowance(): number {
    return this.removals.reduce((max, { allowance = 0 }) => Math.max(max, allowance), 0);
  }

  /** Returns a new map of the stock in a box. What the other side has removed still counts as stock. */
  mapOver(box: Box, cell: number, progress?: Progress): StockMap {
    const map = new StockMap(box, cell, this.top, this.blank.box);
    // The later operations cut deepest, and a move above what is already gone is quick to sweep.
    for (const [i, { cutter, cuts }] of this.removals.toReversed().entries()) {
      progress?.("Mapping the stock", i / this.removals.length);
      map.remove(cutter, cuts);
    }
    return map;
  }

  /** The tabs that operations of this kind have left on any of these outlines. */
  tabsOn(outlines: OutlineSet, kind: string): Tabs[] {
    return this.removals.flatMap(({ tabs }) =>
      tabs?.kind === kind && shareOutlines(tabs.outlines, outlines) ? [tabs.tabs] : [],
    );
  }

  clearingBy(operation: number): Clearing | undefined {
    return this.removals.find(({ clearing }) => clearing?.operation === operation)?.clearing;
  }

  /** For each area that the outlines bound, its last clearing by an operation listed before this one. `isWhole` says that every area had one. */
  lastClearings(outlines: OutlineSet, operation: number): { clearings: Clearing[]; isWhole: boolean } {
    const remaining = new Set(outlines);
    const clearings = this.removals
      .flatMap(({ clearing }) => (clearing && clearing.operation < operation ? [clearing] : []))
      .sort((a, b) => b.operation - a.operation)
      .filter((clearing) => {
        const cleared = [...clearing.outlines].filter((outline) => remaining.has(outline));
        if (cleared.length === 0 || !boundSameAreas(clearing.outlines, outlines, this.join)) return false;
        for (const outline of cleared) remaining.delete(outline);
        return true;
      });
    return { clearings, isWhole: remaining.size === 0 };
  }
}

/** The area that a removal has cut at one height: segments, each with the cutter's radius at that height. */
class Kerf {
  private readonly swept: (readonly [segment: Segment, radius: number])[];
  private readonly tree: BoxTree;

  constructor({ cutter, cuts }: Removal, z: number) {
    const radii = new Map<Segment, number>();
    for (const { start, moves } of cuts) {
      let [at, height] = [start, Infinity];
      for (const move of moves) {
        const to = targetOf(move);
        const tip = to ? Math.max(height, move.z) : move.z;
        if (tip < z && (to || move.z < height)) {
          const segment = move.kind === "along" ? move.segment : line(at, to ?? at);
          radii.set(segment, Math.max(radii.get(segment) ?? 0, radiusAt(cutter, z - tip)));
        }
        [at, height] = [to ?? at, move.z];
      }
    }
    this.swept = [...radii];
    this.tree = new BoxTree(this.swept.map(([segment, radius]) => expandBox(boxOfCurves([segment]), radius)));
  }

  contains(p: Point): boolean {
    return this.tree.around(p, 0).some((i) => {
      const [segment, radius] = this.swept[i];
      const away =
        segment.kind === "line" ? distanceToChord(p, segment.start, segment.end) : nearestOn(segment, p).distance;
      return away < radius;
    });
  }
}

/** Whether the shared outlines bound the same areas in both sets: no outline that only one set has lies in or round them. */
function boundSameAreas(a: OutlineSet, b: OutlineSet, join: number): boolean {
  const unshared = [[...a].filter((each) => !b.has(each)), [...b].filter((each) => !a.has(each))];
  if (unshared.every(({ length }) => length === 0)) return true;
  const shared = [...a].filter((each) => b.has(each));
  const tree = new BoxTree(repairedBounds(shared, join).map(({ box }) => box));
  return unshared.every((some) => repairedBounds(some, join).every(({ box }) => tree.overlapping(box).length === 0));
}
