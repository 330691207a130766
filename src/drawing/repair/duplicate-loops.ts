/**
 * Finds closed outlines that nearly coincide. If both were kept, they would bound a hairline ring, and the part would
 * become its hole.
 */

import { groupBy, mapped } from "../../core/collections.js";
import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { formatCount, formatLength } from "../../core/format.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import type { Path } from "../../geometry/curves/path.js";
import { pointAt } from "../../geometry/curves/segment.js";
import { boxOf, encloses } from "../../geometry/primitives/box.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../../geometry/spatial/nearest.js";
import type { Outline } from "../drawing.js";

/**
 * Two outlines that stay within `COPY_TOLERANCE` millimetres of each other are one outline drawn twice. Within
 * `NEAR_COPY_TOLERANCE` millimetres they may be, so they are kept and reported.
 */
export const COPY_TOLERANCE = 0.01;
const NEAR_COPY_TOLERANCE = 0.25;

const SAMPLE_FRACTIONS = [0, 0.25, 0.5, 0.75];

/** Drops the copies, however each is divided into curves, and warns of outlines that may be copies. */
export function dropDuplicateLoops<T extends { outline: Outline; path: Path }>(
  all: readonly T[],
): { kept: T[]; warnings: Diagnostic[] } {
  const closed = all.filter(({ path }) => path.closed);
  if (closed.length < 2) return { kept: [...all], warnings: [] };
  const boxes = mapped(closed, ({ path }) => boxOfCurves(path.segments));
  const corners = mapped(boxes, ({ minX, minY }) => point(minX, minY));
  const tree = new BoxTree(mapped(corners, (corner) => boxOf([corner])));
  const members = groupBy(closed, ({ outline }) => outline.source.fill ?? outline);
  /**
   * Only an element's sole outline may be dropped, since a filled element would change its shape if it lost one of
   * several.
   */
  const isAlone = ({ outline }: T): boolean => members.get(outline.source.fill ?? outline)?.length === 1;
  const dropped = new Set<T>();
  const nearCopies: Point[] = [];
  let pairs = 0;
  for (const [i, a] of closed.entries()) {
    for (const j of tree.around(corners[i], NEAR_COPY_TOLERANCE)) {
      const b = closed[j];
      const isAlike =
        j > i && encloses(boxes[i], boxes[j], NEAR_COPY_TOLERANCE) && encloses(boxes[j], boxes[i], NEAR_COPY_TOLERANCE);
      const isOneShape = a.outline.source.fill && a.outline.source.fill === b.outline.source.fill;
      if (!isAlike || isOneShape || dropped.has(a) || dropped.has(b)) continue;
      pairs += a.path.segments.length;
      checkLimit(pairs, MAX_CURVE_CONTACTS, "places where outlines nearly coincide");
      if (!areWithin(a.path, b.path, NEAR_COPY_TOLERANCE)) continue;
      const copy = areWithin(a.path, b.path, COPY_TOLERANCE) ? [b, a].find(isAlone) : undefined;
      if (copy) dropped.add(copy);
      else nearCopies.push(b.path.segments[0].start);
    }
  }
  const copies = [...dropped].map(({ path }) => path.segments[0].start);
  const warnings: Diagnostic[] = [];
  if (copies.length > 0) {
    const where = `within ${formatLength(COPY_TOLERANCE)} of another outline`;
    warnings.push(
      note("duplicate-outline", `dropped ${formatCount(copies.length, "duplicate")}, ${where}`, {
        places: copies,
        groupMessage: `dropped duplicates, each ${where}`,
      }),
    );
  }
  if (nearCopies.length > 0) {
    warnings.push(
      warning(
        "near-duplicate-outline",
        `an outline runs within ${formatLength(NEAR_COPY_TOLERANCE)} of another all the way round, and may be a copy; if so, delete it, because it turns the part into a hole`,
        { places: nearCopies },
      ),
    );
  }
  return { kept: all.filter((item) => !dropped.has(item)), warnings };
}

function areWithin(a: Path, b: Path, tolerance: number): boolean {
  const staysNear = ({ segments }: Path, other: DistanceIndex): boolean =>
    segments.every((segment) => SAMPLE_FRACTIONS.every((f) => !other.isClear(pointAt(segment, f), tolerance)));
  return staysNear(a, new DistanceIndex(b.segments)) && staysNear(b, new DistanceIndex(a.segments));
}
