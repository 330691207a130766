/** The area of a drawing that a 3D operation is confined to, as the places where its tool's centre may be. */

import { last } from "../../core/collections.js";
import { groupDiagnostics, warning } from "../../core/diagnostics.js";
import { formatCount } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { toRegion } from "../../drawing/region.js";
import { boxOfCurves, flatten } from "../../geometry/curves/curve.js";
import type { Path } from "../../geometry/curves/path.js";
import { offset } from "../../geometry/offset/offset.js";
import { type Box, boxOf, cornersOf, expandBox } from "../../geometry/primitives/box.js";
import { distance, lerp, type Point } from "../../geometry/primitives/point.js";
import { lerpPoint3, type Point3, point3 } from "../../geometry/primitives/point3.js";
import { PolylineIndex } from "../../geometry/spatial/polyline-index.js";
import type { OutlineSet } from "../../setup/outline-sets.js";
import { nameTool, nothingToCut } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import { drawingOf } from "../inputs.js";

/** The boundary is followed within this share of the job's tolerance. */
const TOLERANCE_SHARE = 0.2;

export class Boundary {
  /** It is slightly small, so that a pass along its side lies inside a boundary that runs there too. */
  readonly box: Box;
  private readonly index: PolylineIndex;

  constructor(
    readonly loops: readonly Path[],
    private readonly tolerance: number,
  ) {
    this.box = boxOf(cornersOf(expandBox(boxOfCurves(loops.flatMap(({ segments }) => segments)), -tolerance / 2)));
    this.index = new PolylineIndex(loops.map(({ segments }) => flatten(segments, tolerance)));
  }

  /** Whether the point lies inside, and further than `inset` from the edge. */
  contains(p: Point, inset = 0): boolean {
    return this.index.encloses(p) && !(inset > 0 && this.index.isWithin(p, inset));
  }

  /** The ends of the move may lie on the edge. */
  containsMove(start: Point, end: Point): boolean {
    const { index, tolerance } = this;
    const [a, b] = [start, end].map((p) => point3(p.x, p.y, 0));
    if (index.countCrossings({ start, end }) === 0 && this.contains(lerp(start, end, 0.5))) return true;
    const ends = [a, ...this.spansInside(a, b).flat(), b];
    return ends.every(
      (p, i) =>
        i % 2 === 0 ||
        [0, 0.5, 1].every((t) => p === ends[i - 1] || index.isWithin(lerp(ends[i - 1], p, t), 2 * tolerance)),
    );
  }

  /** Returns the parts of a path that lie inside. A loop is one whose last point is its first, and is not broken there. */
  clip(path: readonly Point3[]): Point3[][] {
    const parts: Point3[][] = [];
    for (let i = 1; i < path.length; i++) {
      for (const [a, b] of this.spansInside(path[i - 1], path[i])) {
        if (parts.at(-1)?.at(-1) === a) last(parts).push(b);
        else parts.push([a, b]);
      }
    }
    if (parts.length < 2 || parts[0][0] !== last(last(parts))) return parts;
    return [[...last(parts), ...parts[0].slice(1)], ...parts.slice(1, -1)];
  }

  /** The crossings are found by bisection, and each span ends on the inner side of its crossing. */
  private spansInside(start: Point3, end: Point3): [Point3, Point3][] {
    const middle = lerpPoint3(start, end, 0.5);
    if (this.index.countCrossings({ start, end }) === 0) return this.contains(middle) ? [[start, end]] : [];
    if (distance(start, end) <= this.tolerance) return [];
    const [before, after] = [this.spansInside(start, middle), this.spansInside(middle, end)];
    if (before.at(-1)?.[1] !== middle || after.at(0)?.[0] !== middle) return [...before, ...after];
    return [...before.slice(0, -1), [last(before)[0], after[0][1]], ...after.slice(1)];
  }
}

/** With `edge`, the whole tool stays inside the outlines. Throws if they leave it nowhere to go. */
export function boundaryOf(
  outlines: OutlineSet,
  boundaryAt: "centre" | "edge" | undefined,
  { tool, budget, join, report }: Pick<PlanContext, "tool" | "budget" | "join" | "report">,
): Boundary {
  const tolerance = TOLERANCE_SHARE * budget.tolerance;
  const region = toRegion(drawingOf([...outlines]), { tolerance, join, minSize: budget.tolerance, closesFills: true });
  groupDiagnostics(region.warnings).forEach(report);
  if (region.loops.length === 0) throw nothingToCut(`the ${mention("boundary")} has no closed outlines`);
  if (region.open.length > 0)
    report(
      warning(
        "open-path-skipped",
        `skipped ${formatCount(region.open.length, "open path")}: a ${mention("boundary")} needs closed outlines`,
        { places: region.open.map(({ segments }) => segments[0].start) },
      ),
    );
  // A pass that runs along the very outline counts as inside it.
  const loops = offset(region, budget.sliver - (boundaryAt === "edge" ? tool.diameter / 2 : 0));
  if (loops.length === 0) throw nothingToCut(`${nameTool(tool)} does not fit inside the ${mention("boundary")}`);
  return new Boundary(loops, tolerance);
}
