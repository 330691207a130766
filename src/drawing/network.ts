/** Loops in a plane graph. Each edge is a pair of ways, one in each direction, and every list of ways holds both. */
import { groupBy, last, sumBy } from "../core/collections.js";

export interface Way<Self> {
  /** The node that it leaves. */
  readonly from: object;
  readonly back: Self;
  /** The direction in which it leaves, in radians. */
  readonly heading: number;
  /** What it adds to the area of a loop that it is part of. */
  readonly area: number;
}

/**
 * The largest sets of edges in which any two lie on a common loop, by Hopcroft and Tarjan's depth-first search.
 * Blocks meet only at single nodes. An edge that lies on no loop is in none.
 */
export function blocksOf<W extends Way<W>>(ways: readonly W[]): W[][] {
  const isLoop = (way: W): boolean => way.from === way.back.from;
  const blocks: W[][] = [];
  const untried = groupBy(ways, ({ from }) => from);
  const depths = new Map<object, number>();
  const tried = new Set<W>();
  const pending: W[] = [];
  for (const root of untried.keys()) {
    if (depths.has(root)) continue;
    depths.set(root, 0);
    /** `reach` is the least depth that an edge from the node's subtree leads to; `first` is where its edges start in `pending`. */
    const trail = [{ node: root, reach: 0, first: 0 }];
    while (trail.length > 0) {
      const step = last(trail);
      const way = untried.get(step.node)?.pop();
      if (!way) {
        trail.pop();
        if (trail.length === 0) break;
        last(trail).reach = Math.min(last(trail).reach, step.reach);
        if (step.reach < trail.length - 1) continue;
        const block = pending.splice(step.first);
        if (block.length > 2) blocks.push(block);
      } else if (!tried.has(way.back)) {
        tried.add(way);
        const node = way.back.from;
        const depth = depths.get(node);
        if (depth === undefined) {
          depths.set(node, trail.length);
          trail.push({ node, reach: trail.length, first: pending.length });
        } else step.reach = Math.min(step.reach, depth);
        if (isLoop(way)) blocks.push([way, way.back]);
        else pending.push(way, way.back);
      }
    }
  }
  return blocks;
}

/**
 * The outer boundary of a block, in order and in one direction only: the largest of its faces. Where edges cross
 * between nodes, the walk round a face may pass a node twice, and is then taken as several loops.
 */
export function rimOf<W extends Way<W>>(block: readonly W[]): W[] {
  const onward = new Map<W, W>();
  for (const fan of groupBy(block, ({ from }) => from).values()) {
    fan.sort((a, b) => a.heading - b.heading);
    for (const [i, way] of fan.entries()) onward.set(way.back, fan[(i + 1) % fan.length]);
  }
  let [rim, largest]: [W[], number] = [[], -1];
  for (const first of block) {
    const walk: W[] = [];
    const passed = new Map<object, number>();
    for (let way = first, next = onward.get(way); next; way = next, next = onward.get(way)) {
      onward.delete(way);
      passed.set(way.from, walk.push(way) - 1);
      const start = passed.get(next.from);
      if (start === undefined) continue;
      const loop = walk.splice(start);
      for (const { from } of loop) passed.delete(from);
      const size = Math.abs(sumBy(loop, ({ area }) => area));
      if (size > largest && loop[0].back !== way) [rim, largest] = [loop, size];
    }
  }
  return rim;
}
