/** What drilling and boring share: choosing circles by their size, ordering them, and pecking. */

import { warning } from "../../core/diagnostics.js";
import { displayUnits } from "../../core/display-units.js";
import { formatLength, formatList, formatMeasure } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { Path } from "../../geometry/curves/path.js";
import { line } from "../../geometry/curves/segment.js";
import { boxOf, expandBox } from "../../geometry/primitives/box.js";
import type { Disc } from "../../geometry/primitives/disc.js";
import { distance } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { countToCover } from "../../toolpath/passes.js";
import { orderPaths } from "../../toolpath/path-order.js";
import { type Move, vertical } from "../../toolpath/toolpath.js";
import { nameTool, nothingToCut } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { Hole } from "../definition.js";

/** A hole within this many millimetres of a diameter has that diameter. */
export const SIZE_TOLERANCE = 0.1;
/** A peck returns in a rapid to this many millimetres above the bottom of the hole. */
const PECK_CLEARANCE = 0.5;
/** Backing off by this many millimetres breaks the chip. */
const CHIP_BREAK = 0.25;

/** Returns a test for the circles whose diameter is one size, or lies between two. */
export const isOfSize =
  ([first, second = first]: readonly number[]) =>
  ({ diameter }: Hole): boolean =>
    diameter >= Math.min(first, second) - SIZE_TOLERANCE && diameter <= Math.max(first, second) + SIZE_TOLERANCE;

/** The circles of these sizes. Throws if there are none. */
export function holesOfSize(circles: readonly Hole[], sizes: readonly number[], wanted: string): Hole[] {
  const holes = circles.filter(isOfSize(sizes));
  if (holes.length > 0) return holes;
  throw nothingToCut(
    circles.length > 0
      ? `no circle matches ${wanted}. The drawing has circles of ${formatDiameters(circles)}; select them with ${mention("holes")}`
      : "the drawing has no circles",
  );
}

export const formatDiameters = (holes: readonly Hole[]): string =>
  `${formatList([
    ...new Set(
      holes
        .map(({ diameter }) => diameter)
        .sort((a, b) => a - b)
        .map((size) => formatMeasure(size, 2)),
    ),
  ])} ${displayUnits()}`;

export const discOf = ({ centre, diameter }: Hole): Disc => ({ centre, radius: diameter / 2 });

/** Orders the holes nearest first. Those under `minDiameter`, which the tool would make too large, are left out and reported. */
export function orderHoles(holes: readonly Hole[], minDiameter: number, { tool, from, report }: PlanContext): Hole[] {
  const fitting = new Map<Path, Hole>();
  for (const hole of holes) {
    const { centre, diameter } = hole;
    if (diameter >= minDiameter) fitting.set({ closed: false, segments: [line(centre, centre)] }, hole);
    else
      report(
        warning(
          "hole-too-small",
          `${nameTool(tool)} is too big for a hole of ${formatLength(diameter)}, which is not cut`,
          {
            at: centre,
            groupMessage: `${nameTool(tool)} is too big for some holes, which are not cut`,
          },
        ),
      );
  }
  return orderPaths([...fitting.keys()], from).flatMap(({ original }) => fitting.get(original) ?? []);
}

/** For each hole, the others that it overlaps. */
export function overlapsOf(holes: readonly Hole[]): Hole[][] {
  const boxes = holes.map(({ centre, diameter }) => expandBox(boxOf([centre]), diameter / 2));
  const tree = new BoxTree(boxes);
  return holes.map((hole, i) =>
    tree
      .overlapping(boxes[i])
      .filter((k) => k !== i && distance(hole.centre, holes[k].centre) < (hole.diameter + holes[k].diameter) / 2)
      .map((k) => holes[k]),
  );
}

export const liesIn = (inner: Hole, outer: Hole): boolean =>
  inner.diameter < outer.diameter && distance(inner.centre, outer.centre) <= (outer.diameter - inner.diameter) / 2;

/** Goes straight down to `depth`. After each `peck` it comes out to clear the chips, or only backs off to break them. */
export function pecks(depth: number, peck: number, breaksChips = false): Move[] {
  const bottoms = Array.from({ length: countToCover(depth, peck) }, (_, i) => -Math.min(depth, (i + 1) * peck));
  const rapid = (z: number): Move => ({ kind: "rapid", z, role: "link" });
  const retractFrom = (z: number): Move[] =>
    breaksChips ? [rapid(z + CHIP_BREAK)] : [rapid(PECK_CLEARANCE), rapid(z + PECK_CLEARANCE)];
  return bottoms.flatMap((z, i) => [...(i > 0 ? retractFrom(bottoms[i - 1]) : []), vertical(z, "cut")]);
}
