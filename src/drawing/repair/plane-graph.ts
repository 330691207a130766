/**
 * Finds loops in a plane graph. Each edge is a pair of half-edges, one in each direction, and every list that is passed
 * in must hold both.
 */

import { groupBy, last, sumBy } from "../../core/collections.js";

export interface HalfEdge<Self> {
  /** The node that this half-edge leaves. */
  readonly from: object;
  readonly twin: Self;
  /** The direction in which it leaves, in radians. */
  readonly heading: number;
  /** The signed area that it contributes to any loop that contains it. */
  readonly area: number;
}

/**
 * Returns the blocks (biconnected components): the largest sets of edges in which any two lie on a common loop. They
 * are found by Hopcroft and Tarjan's depth-first search. Blocks meet only at single nodes. An edge that lies on no loop
 * is in no block.
 */
export function blocksOf<E extends HalfEdge<E>>(edges: readonly E[]): E[][] {
  const isLoop = (edge: E): boolean => edge.from === edge.twin.from;
  const blocks: E[][] = [];
  const untried = groupBy(edges, ({ from }) => from);
  const depths = new Map<object, number>();
  const tried = new Set<E>();
  const pending: E[] = [];
  for (const root of untried.keys()) {
    if (depths.has(root)) continue;
    depths.set(root, 0);
    /**
     * `lowPoint` is the minimum depth that an edge from the node's subtree leads to. `first` is the index in `pending`
     * at which the subtree's edges start.
     */
    const stack = [{ node: root, lowPoint: 0, first: 0 }];
    while (stack.length > 0) {
      const frame = last(stack);
      const edge = untried.get(frame.node)?.pop();
      if (!edge) {
        stack.pop();
        if (stack.length === 0) break;
        last(stack).lowPoint = Math.min(last(stack).lowPoint, frame.lowPoint);
        if (frame.lowPoint < stack.length - 1) continue;
        const block = pending.splice(frame.first);
        if (block.length > 2) blocks.push(block);
      } else if (!tried.has(edge.twin)) {
        tried.add(edge);
        const node = edge.twin.from;
        const depth = depths.get(node);
        if (depth === undefined) {
          depths.set(node, stack.length);
          stack.push({ node, lowPoint: stack.length, first: pending.length });
        } else frame.lowPoint = Math.min(frame.lowPoint, depth);
        if (isLoop(edge)) blocks.push([edge, edge.twin]);
        else pending.push(edge, edge.twin);
      }
    }
  }
  return blocks;
}

/**
 * Returns the outer boundary of a block, which is its largest face, in order and in one direction only. Where edges
 * cross between nodes, the walk round a face may pass a node twice, and is then split into several loops.
 */
export function outerBoundaryOf<E extends HalfEdge<E>>(block: readonly E[]): E[] {
  const successor = new Map<E, E>();
  for (const outgoing of groupBy(block, ({ from }) => from).values()) {
    outgoing.sort((a, b) => a.heading - b.heading);
    for (const [i, edge] of outgoing.entries()) successor.set(edge.twin, outgoing[(i + 1) % outgoing.length]);
  }
  let [boundary, largest]: [E[], number] = [[], -1];
  for (const first of block) {
    const walk: E[] = [];
    const visited = new Map<object, number>();
    for (let edge = first, next = successor.get(edge); next; edge = next, next = successor.get(edge)) {
      successor.delete(edge);
      visited.set(edge.from, walk.push(edge) - 1);
      const start = visited.get(next.from);
      if (start === undefined) continue;
      const loop = walk.splice(start);
      for (const { from } of loop) visited.delete(from);
      const size = Math.abs(sumBy(loop, ({ area }) => area));
      if (size > largest && loop[0].twin !== edge) [boundary, largest] = [loop, size];
    }
  }
  return boundary;
}
