/**
 * Clones and blocks multiply, so a small file can ask for any amount of work. This module counts that work before any
 * of it is done.
 */

import { InputError } from "../core/errors.js";
import { checkElementCount } from "./drawing-builder.js";

export interface CopyGraph<Node> {
  /**
   * Returns the nodes that are drawn as part of a node. Nodes that draw the same children must return the same array.
   */
  childrenOf(node: Node): readonly Node[];
  /** Returns how many times the node's children are drawn. The default is once. */
  copiesOf?(node: Node): number;
  /** Returns the cost of reading the node itself, in any unit. */
  costOf(node: Node): number;
  readonly maxDepth: number;
  /** These return the error messages for a node that contains itself, and for one that is nested too deeply. */
  describeCycle(node: Node): string;
  describeDepth(node: Node): string;
}

interface Subtotal {
  elements: number;
  cost: number;
  levels: number;
}

/**
 * Returns the cost of the roots and all their descendants, counting every copy. Refuses a cycle, deep nesting and too
 * many elements.
 */
export function totalReadingCost<Node>(roots: readonly Node[], graph: CopyGraph<Node>): number {
  const totals = new Map<readonly Node[], Subtotal | "open">();
  const totalOf = (nodes: readonly Node[], depth: number): Subtotal => {
    const total = { elements: 0, cost: 0, levels: 0 };
    if (nodes.length === 0) return total;
    totals.set(nodes, "open");
    for (const node of nodes) {
      const children = graph.childrenOf(node);
      const known = totals.get(children);
      if (known === "open") throw new InputError(graph.describeCycle(node));
      if (depth + (known?.levels ?? 0) > graph.maxDepth) throw new InputError(graph.describeDepth(node));
      const { elements, cost, levels } = known ?? totalOf(children, depth + 1);
      const copies = graph.copiesOf?.(node) ?? 1;
      total.elements += copies * (1 + elements);
      total.cost += graph.costOf(node) + copies * cost;
      total.levels = Math.max(total.levels, 1 + levels);
      checkElementCount(total.elements);
    }
    totals.set(nodes, total);
    return total;
  };
  return totalOf(roots, 0).cost;
}
