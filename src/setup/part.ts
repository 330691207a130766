/**
 * The part: what is meant to be on the table when the job is done, seen from above. It is worked out once, from all the
 * cuts that go right through, and says on which side of each of their loops the material lies.
 */
import type { Path } from "../geometry/curves/path.js";
import type { Box } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Enclosure } from "../geometry/spatial/nesting.js";

/** A loop along which the job cuts right through. */
export interface PartEdge {
  /** It has the material on its left. */
  readonly loop: Path;
  readonly shape: Enclosure;
  /** It goes round material. Otherwise it goes round a hole. */
  readonly keepsInside: boolean;
  /** The number of the operation that cuts it. */
  readonly operation: number;
}

export class Part {
  /** Some edge cuts material out of the sheet. Otherwise the sheet itself is the part. */
  readonly isCutOut: boolean;
  private readonly tree: BoxTree;

  /** No two of the edges coincide. `outermost` are those that lie inside no other. */
  constructor(
    readonly edges: readonly PartEdge[],
    outermost: readonly PartEdge[],
  ) {
    this.isCutOut = outermost.some(({ keepsInside }) => keepsInside);
    this.tree = new BoxTree(edges.map(({ shape }) => shape.box));
  }

  /** The innermost edge that goes round a point. */
  edgeAround(p: Point): PartEdge | undefined {
    return this.tree
      .around(p, 0)
      .map((i) => this.edges[i])
      .sort((a, b) => a.shape.boxArea - b.shape.boxArea)
      .find(({ shape }) => shape.contains(p));
  }

  /** The edges round material whose boxes overlap a box. */
  partsNear(box: Box): PartEdge[] {
    return this.tree
      .overlapping(box)
      .map((i) => this.edges[i])
      .filter(({ keepsInside }) => keepsInside);
  }

  isMaterial(p: Point): boolean {
    return this.edgeAround(p)?.keepsInside ?? !this.isCutOut;
  }
}
