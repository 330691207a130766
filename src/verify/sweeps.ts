/**
 * A tree of bounding circles over sweeps. A sweep is the area covered by a disc as its centre and its radius change
 * linearly from one disc of a path to the next. With radii of zero, the paths are polylines.
 */

import { type Disc, distanceToSweep } from "../geometry/primitives/disc.js";
import { cross, distance, distanceToChord, lerp, type Point, subtract } from "../geometry/primitives/point.js";

/** A circle that encloses the sweeps from index `first` up to, but not including, `end`. */
interface TreeNode extends Disc {
  readonly first: number;
  readonly end: number;
  readonly halves: readonly [TreeNode, TreeNode] | undefined;
}

const MAX_LEAF_SIZE = 4;

export class Sweeps {
  private readonly starts: Disc[] = [];
  private readonly ends: Disc[] = [];
  private readonly root: TreeNode | undefined;
  private lastHit = 0;

  /** Consecutive sweeps lie close together, so the tree keeps them in order. */
  constructor(rows: Iterable<readonly Disc[]>) {
    for (const row of rows) {
      for (let i = 1; i < row.length; i++) {
        this.starts.push(row[i - 1]);
        this.ends.push(row[i]);
      }
    }
    if (this.starts.length > 0) this.root = this.buildNode(0, this.starts.length);
  }

  private buildNode(first: number, end: number): TreeNode {
    const middle = (first + end) >> 1;
    const halves =
      end - first > MAX_LEAF_SIZE ? ([this.buildNode(first, middle), this.buildNode(middle, end)] as const) : undefined;
    let bound = halves ? enclosing(halves[0], halves[1]) : enclosing(this.starts[first], this.ends[end - 1]);
    for (let i = first; !halves && i < end; i++) bound = enclosing(enclosing(bound, this.starts[i]), this.ends[i]);
    return { centre: bound.centre, radius: bound.radius, first, end, halves };
  }

  /**
   * True if a single sweep contains the whole disc of this radius around `p`. The radius may be negative. It is fastest
   * when successive queries are close together.
   */
  covers(p: Point, radius: number): boolean {
    if (!this.root) return false;
    const { starts, ends, lastHit } = this;
    return distanceToSweep(p, starts[lastHit], ends[lastHit]) <= -radius || this.coversIn(this.root, p, radius);
  }

  private coversIn(node: TreeNode, p: Point, radius: number): boolean {
    if (distance(p, node.centre) - node.radius > -radius) return false;
    const { halves } = node;
    if (halves) {
      const first = this.lastHit < halves[0].end ? 0 : 1;
      return this.coversIn(halves[first], p, radius) || this.coversIn(halves[1 - first], p, radius);
    }
    for (let i = node.first; i < node.end; i++) {
      if (distanceToSweep(p, this.starts[i], this.ends[i]) > -radius) continue;
      this.lastHit = i;
      return true;
    }
    return false;
  }

  /**
   * Returns the distance from the indexed paths, which must be polylines, to the sweep from `a` to `b`. It is negative
   * if they enter that sweep, and is capped at `maxGap`.
   */
  gapTo(a: Disc, b: Disc, maxGap: number): number {
    return this.root ? this.gapIn(this.root, a, b, maxGap) : maxGap;
  }

  private gapIn(node: TreeNode, a: Disc, b: Disc, maxGap: number): number {
    if (distanceToSweep(node.centre, a, b) - node.radius >= maxGap) return maxGap;
    const { halves } = node;
    if (halves) return this.gapIn(halves[1], a, b, this.gapIn(halves[0], a, b, maxGap));
    let minGap = maxGap;
    for (let i = node.first; i < node.end; i++)
      minGap = Math.min(minGap, gapToSegment(this.starts[i].centre, this.ends[i].centre, a, b));
    return minGap;
  }
}

function enclosing(a: Disc, b: Disc): Disc {
  const separation = distance(a.centre, b.centre);
  if (separation <= Math.abs(a.radius - b.radius)) return a.radius > b.radius ? a : b;
  const radius = (separation + a.radius + b.radius) / 2;
  return { centre: lerp(a.centre, b.centre, (radius - a.radius) / separation), radius };
}

/**
 * The minimum gap is at an end of the segment or of the sweep, or where the segment crosses the sweep's centre line.
 */
function gapToSegment(p: Point, q: Point, a: Disc, b: Disc): number {
  const gap = Math.min(
    distanceToSweep(p, a, b),
    distanceToSweep(q, a, b),
    distanceToChord(a.centre, p, q) - a.radius,
    distanceToChord(b.centre, p, q) - b.radius,
  );
  const before = (q.x - p.x) * (a.centre.y - p.y) - (q.y - p.y) * (a.centre.x - p.x);
  const after = (q.x - p.x) * (b.centre.y - p.y) - (q.y - p.y) * (b.centre.x - p.x);
  if (before * after >= 0) return gap;
  const direction = subtract(b.centre, a.centre);
  if (cross(direction, subtract(p, a.centre)) * cross(direction, subtract(q, a.centre)) > 0) return gap;
  return Math.min(gap, -a.radius - (before / (before - after)) * (b.radius - a.radius));
}
