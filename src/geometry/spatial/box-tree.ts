/**
 * A static binary tree of boxes. Most boxes here come in chains, each touching the one before, as the segments of a
 * path do. A chain is halved in its own order, with no sorting. Only whole chains are partitioned by position.
 */

import { Box, encloses } from "../primitives/box.js";
import type { Point } from "../primitives/point.js";

/**
 * A longer chain is split, because otherwise the boxes of nested loops would overlap at too many levels of the tree.
 */
const MAX_CHAIN_LENGTH = 64;

/** Selects pairs of boxes to skip: those whose two ranges together span no more than `limit`. */
export interface PairFilter {
  /** For each box, where its range starts and where it ends. */
  readonly ranges: Float64Array;
  readonly limit: number;
}

/** The list of boxes may be empty. Queries return indices into that list. */
export class BoxTree {
  /** The nodes below this index are the boxes themselves. Every other node comes after its two children. */
  private readonly leaves: number;
  /** Each node has four values: minX, minY, maxX and maxY. */
  private readonly bounds: Float64Array;
  private readonly children: Int32Array;
  private root: number;

  constructor(boxes: readonly Box[]) {
    const leaves = boxes.length;
    const memory = new ArrayBuffer(2 * leaves * (4 * 8 + 2 * 4));
    this.leaves = leaves;
    this.bounds = new Float64Array(memory, 0, 8 * leaves);
    this.children = new Int32Array(memory, this.bounds.byteLength);
    this.root = leaves - 1;
    const { bounds } = this;
    for (let i = 0; i < leaves; i++) {
      const box = boxes[i];
      bounds[4 * i] = box.minX;
      bounds[4 * i + 1] = box.minY;
      bounds[4 * i + 2] = box.maxX;
      bounds[4 * i + 3] = box.maxY;
    }
    const chains: number[] = [];
    for (let first = 0, i = 1; i <= leaves; i++) {
      if (i < leaves && i - first < MAX_CHAIN_LENGTH && areNear(bounds, i - 1, i, 0)) continue;
      chains.push(this.joinInOrder(first, i));
      first = i;
    }
    if (leaves > 0) this.joinByPosition(chains, 0, chains.length);
  }

  /** The box round all the boxes. The tree must not be empty. */
  get box(): Box {
    const { bounds } = this;
    const at = 4 * this.root;
    return new Box(bounds[at], bounds[at + 1], bounds[at + 2], bounds[at + 3]);
  }

  /** Returns the boxes that come within `margin` of `box` along both axes. */
  overlapping(box: Box, margin = 0): number[] {
    const { bounds, children, leaves } = this;
    const minX = box.minX - margin;
    const minY = box.minY - margin;
    const maxX = box.maxX + margin;
    const maxY = box.maxY + margin;
    const found: number[] = [];
    let waiting = 0;
    for (let node = this.root; node >= 0; ) {
      const at = 4 * node;
      if (bounds[at] <= maxX && bounds[at + 2] >= minX && bounds[at + 1] <= maxY && bounds[at + 3] >= minY) {
        if (node >= leaves) {
          stack[waiting++] = children[2 * node + 1];
          node = children[2 * node];
          continue;
        }
        found.push(node);
      }
      node = waiting > 0 ? stack[--waiting] : -1;
    }
    return found;
  }

  /** Returns the boxes that come within `reach` of `p` along both axes. */
  around(p: Point, reach: number): number[] {
    return this.overlapping(new Box(p.x, p.y, p.x, p.y), reach);
  }

  /** Returns the nearest box within `reach` for which `accept` is true. */
  nearest(p: Point, reach = Infinity, accept?: (index: number) => boolean): number | undefined {
    const { bounds, children, leaves } = this;
    let minSquared = reach * reach;
    let found: number | undefined;
    const waiting = leaves > 0 ? [this.root] : [];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      const squared = squaredDistance(bounds, node, p);
      if (squared > minSquared || (squared === minSquared && found !== undefined)) continue;
      if (node >= leaves) {
        const first = children[2 * node];
        const second = children[2 * node + 1];
        if (squaredDistance(bounds, first, p) <= squaredDistance(bounds, second, p)) waiting.push(second, first);
        else waiting.push(first, second);
      } else if (!accept || accept(node)) {
        minSquared = squared;
        found = node;
      }
    }
    return found;
  }

  /** Returns any box within `reach` for which `accept` is true. Near boxes tend to be tried first. */
  find(p: Point, reach: number, accept: (index: number) => boolean): number | undefined {
    const { bounds, children, leaves } = this;
    const limit = reach * reach;
    const waiting = leaves > 0 && squaredDistance(bounds, this.root, p) <= limit ? [this.root] : [];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      while (node >= leaves) {
        const first: number = children[2 * node];
        const second: number = children[2 * node + 1];
        const toFirst = squaredDistance(bounds, first, p);
        const toSecond = squaredDistance(bounds, second, p);
        if (toFirst <= limit && toSecond <= limit) waiting.push(toFirst <= toSecond ? second : first);
        node = toFirst > limit && toSecond > limit ? -1 : toFirst <= toSecond ? first : second;
      }
      if (node >= 0 && accept(node)) return node;
    }
    return undefined;
  }

  /**
   * Visits each pair of boxes that come within `margin` of each other, unless the filter skips it. A pair is visited
   * once, with the lower index first.
   */
  pairs(margin: number, filter: PairFilter | undefined, visit: (i: number, j: number) => void): void {
    const { bounds, children, leaves, root } = this;
    const limit = filter ? filter.limit : -1;
    const ranges = new Float64Array(2 * (root + 1));
    if (filter) ranges.set(filter.ranges);
    const waiting: number[] = [];
    // For any two boxes, exactly one node has them under different children.
    for (let node = leaves; node <= root; node++) {
      let a = children[2 * node];
      let b = children[2 * node + 1];
      ranges[2 * node] = Math.min(ranges[2 * a], ranges[2 * b]);
      ranges[2 * node + 1] = Math.max(ranges[2 * a + 1], ranges[2 * b + 1]);
      for (let count = 0; ; ) {
        const isFiltered = ranges[2 * a + 1] - ranges[2 * b] <= limit && ranges[2 * b + 1] - ranges[2 * a] <= limit;
        if (!isFiltered && areNear(bounds, a, b, margin)) {
          if (a >= leaves || b >= leaves) {
            const opened = b < leaves || (a >= leaves && halfPerimeter(bounds, a) > halfPerimeter(bounds, b)) ? a : b;
            b = a + b - opened;
            a = children[2 * opened];
            waiting[count++] = children[2 * opened + 1];
            waiting[count++] = b;
            continue;
          }
          visit(Math.min(a, b), Math.max(a, b));
        }
        if (count === 0) break;
        b = waiting[--count];
        a = waiting[--count];
      }
    }
  }

  private join(first: number, second: number): number {
    const { bounds, children } = this;
    const node = ++this.root;
    children[2 * node] = first;
    children[2 * node + 1] = second;
    const at = 4 * node;
    const a = 4 * first;
    const b = 4 * second;
    bounds[at] = Math.min(bounds[a], bounds[b]);
    bounds[at + 1] = Math.min(bounds[a + 1], bounds[b + 1]);
    bounds[at + 2] = Math.max(bounds[a + 2], bounds[b + 2]);
    bounds[at + 3] = Math.max(bounds[a + 3], bounds[b + 3]);
    return node;
  }

  private joinInOrder(from: number, to: number): number {
    if (to - from === 1) return from;
    if (to - from === 2) return this.join(from, from + 1);
    const middle = (from + to) >> 1;
    return this.join(this.joinInOrder(from, middle), this.joinInOrder(middle, to));
  }

  /** Partitions the nodes at the mean of their centres, on the axis along which the centres spread most. */
  private joinByPosition(nodes: number[], from: number, to: number): number {
    if (to - from === 1) return nodes[from];
    if (to - from === 2) return this.join(nodes[from], nodes[from + 1]);
    const { bounds } = this;
    const originX = centre(bounds, nodes[from], 0);
    const originY = centre(bounds, nodes[from], 1);
    let sumX = 0;
    let sumY = 0;
    let excess = 0;
    for (let i = from + 1; i < to; i++) {
      const x = centre(bounds, nodes[i], 0) - originX;
      const y = centre(bounds, nodes[i], 1) - originY;
      sumX += x;
      sumY += y;
      excess += x * x - y * y;
    }
    const axis = excess * (to - from) >= sumX * sumX - sumY * sumY ? 0 : 1;
    const mean = axis === 0 ? originX + sumX / (to - from) : originY + sumY / (to - from);
    let middle = from;
    for (let i = from; i < to; i++) {
      const node = nodes[i];
      if (!(centre(bounds, node, axis) < mean)) continue;
      nodes[i] = nodes[middle];
      nodes[middle++] = node;
    }
    if (middle === from || middle === to) middle = (from + to) >> 1;
    return this.join(this.joinByPosition(nodes, from, middle), this.joinByPosition(nodes, middle, to));
  }
}

/** Returns, for each box, whether another box encloses it. */
export function areNested(boxes: readonly Box[], slack = 0): boolean[] {
  const tree = new BoxTree(boxes);
  return boxes.map((box, i) => tree.overlapping(box).some((k) => k !== i && encloses(boxes[k], box, slack)));
}

/** The nodes that `overlapping` has yet to visit. It makes no callbacks, so all its calls can share this stack. */
const stack: number[] = [];

const centre = (bounds: Float64Array, node: number, axis: number): number =>
  (bounds[4 * node + axis] + bounds[4 * node + axis + 2]) / 2;

const halfPerimeter = (bounds: Float64Array, node: number): number =>
  bounds[4 * node + 2] - bounds[4 * node] + bounds[4 * node + 3] - bounds[4 * node + 1];

function areNear(bounds: Float64Array, first: number, second: number, margin: number): boolean {
  const a = 4 * first;
  const b = 4 * second;
  return (
    bounds[a] - bounds[b + 2] <= margin &&
    bounds[b] - bounds[a + 2] <= margin &&
    bounds[a + 1] - bounds[b + 3] <= margin &&
    bounds[b + 1] - bounds[a + 3] <= margin
  );
}

function squaredDistance(bounds: Float64Array, node: number, { x, y }: Point): number {
  const at = 4 * node;
  const dx = x < bounds[at] ? bounds[at] - x : x > bounds[at + 2] ? x - bounds[at + 2] : 0;
  const dy = y < bounds[at + 1] ? bounds[at + 1] - y : y > bounds[at + 3] ? y - bounds[at + 3] : 0;
  return dx * dx + dy * dy;
}
