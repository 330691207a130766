/** The loops along which a job parts the stock, nested across all its operations. */

import { areaOf, type Region, reversePath } from "../geometry/curves/path.js";
import { Enclosure, nestLoops } from "../geometry/spatial/nesting.js";
import type { PartEdge } from "../setup/part.js";
import type { Candidate } from "./through-cuts.js";

/** A loop of one operation, with its place among the loops of all the operations. */
export interface NestedEdge extends PartEdge {
  readonly source: Candidate;
  parent: NestedEdge | undefined;
  copyOf: NestedEdge | undefined;
}

/** The loops of the operations that part the stock: profiles that reach its bottom, and pockets that are known to. */
export function nestedEdges(
  operations: readonly Candidate[],
  regionOf: (operation: Candidate) => Region,
): NestedEdge[] {
  const edges = operations
    .filter(({ definition: { frees }, reachesBottom, isThrough }) =>
      frees === "islands" ? isThrough : reachesBottom && (frees === "part" || frees === "waste"),
    )
    .flatMap((source) =>
      regionOf(source).loops.map((drawn): NestedEdge => {
        const loop = source.definition.frees === "part" ? drawn : reversePath(drawn);
        const shape = new Enclosure(loop.segments);
        const { number: operation } = source.operation;
        return { loop, shape, keepsInside: areaOf(loop) > 0, operation, source, parent: undefined, copyOf: undefined };
      }),
    );
  for (const [i, { parent, copyOf }] of nestLoops(edges.map(({ shape }) => shape)).entries())
    Object.assign(edges[i], { parent: edges[parent ?? -1], copyOf: edges[copyOf ?? -1] });
  return edges;
}
