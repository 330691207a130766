/** Clones and blocks multiply, so a small file can ask for any amount of work. That is counted before any is done. */
import { InputError } from "../core/errors.js";
import { checkElements } from "./drawing-builder.js";

export interface Family<Node> {
  /** What is drawn as part of a node. Nodes that draw the same must give the same array. */
  partsOf(node: Node): readonly Node[];
  /** How many times over, if not once. */
  copiesOf?(node: Node): number;
  /** The work of reading the node itself, in any unit. */
  weightOf(node: Node): number;
  readonly deepest: number;
  /** For a node that is one of its own parts, and for one that lies too deep. */
  describeCycle(node: Node): string;
  describeDepth(node: Node): string;
}

interface Total {
  elements: number;
  weight: number;
  levels: number;
}

/** The weight of the roots and all their parts, with every copy. Refuses a cycle, deep nesting and too many elements. */
export function weighCopies<Node>(roots: readonly Node[], family: Family<Node>): number {
  const totals = new Map<readonly Node[], Total | "open">();
  const totalOf = (nodes: readonly Node[], depth: number): Total => {
    const total = { elements: 0, weight: 0, levels: 0 };
    if (nodes.length === 0) return total;
    totals.set(nodes, "open");
    for (const node of nodes) {
      const parts = family.partsOf(node);
      const known = totals.get(parts);
      if (known === "open") throw new InputError(family.describeCycle(node));
      if (depth + (known?.levels ?? 0) > family.deepest) throw new InputError(family.describeDepth(node));
      const { elements, weight, levels } = known ?? totalOf(parts, depth + 1);
      const copies = family.copiesOf?.(node) ?? 1;
      total.elements += copies * (1 + elements);
      total.weight += family.weightOf(node) + copies * weight;
      total.levels = Math.max(total.levels, 1 + levels);
      checkElements(total.elements);
    }
    totals.set(nodes, total);
    return total;
  };
  return totalOf(roots, 0).weight;
}
