/** Closed outlines that all but coincide. Taken at their word they would bound a hairline ring, with a hole for the part. */
import { groupBy, mapped } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { formatCount, formatList, formatXY } from "../core/format.js";
import { checkLimit, MAX_MEETINGS } from "../core/limits.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import { pointAt } from "../geometry/curves/segment.js";
import { boxOf, encloses } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import type { Outline } from "./drawing.js";

/** Millimetres. Outlines this close all the way round are one, drawn twice; up to the second figure, they may be. */
const SAME = 0.01;
const SUSPECT = 0.25;

const PROBES = [0, 0.25, 0.5, 0.75];

/** Drops the copies, however each is divided into curves, and warns of outlines that may be copies. */
export function dropTwins<T extends { outline: Outline; path: Path }>(
  all: readonly T[],
): { kept: T[]; warnings: Warning[] } {
  const closed = all.filter(({ path }) => path.closed);
  if (closed.length < 2) return { kept: [...all], warnings: [] };
  const boxes = mapped(closed, ({ path }) => boxOfCurves(path.segments));
  const corners = mapped(boxes, ({ minX, minY }) => point(minX, minY));
  const tree = new BoxTree(mapped(corners, (corner) => boxOf([corner])));
  const members = groupBy(closed, ({ outline }) => outline.source.fill ?? outline);
  /** Without one of its outlines, a filled element would be another shape. */
  const isAlone = ({ outline }: T): boolean => members.get(outline.source.fill ?? outline)?.length === 1;
  const dropped = new Set<T>();
  const suspects: string[] = [];
  let pairs = 0;
  for (const [i, a] of closed.entries()) {
    for (const j of tree.around(corners[i], SUSPECT)) {
      const b = closed[j];
      const isAlike = j > i && encloses(boxes[i], boxes[j], SUSPECT) && encloses(boxes[j], boxes[i], SUSPECT);
      const isOneShape = a.outline.source.fill && a.outline.source.fill === b.outline.source.fill;
      if (!isAlike || isOneShape || dropped.has(a) || dropped.has(b)) continue;
      pairs += a.path.segments.length;
      checkLimit(pairs, MAX_MEETINGS, "places where outlines all but coincide");
      if (!areWithin(a.path, b.path, SUSPECT)) continue;
      const copy = areWithin(a.path, b.path, SAME) ? [b, a].find(isAlone) : undefined;
      if (copy) dropped.add(copy);
      else suspects.push(formatXY(b.path.segments[0].start));
    }
  }
  const copies = [...dropped].map(({ path }) => formatXY(path.segments[0].start));
  const doubt = `within ${SUSPECT} mm of another all the way round, and may be a copy that turns a part into a hole`;
  const warnings = [
    ...(copies.length > 0
      ? [
          {
            message: `dropped ${formatCount(copies.length, "duplicate")}, within ${SAME} mm of another outline: ${formatList(copies)}`,
          },
        ]
      : []),
    ...(suspects.length > 0 ? [{ message: `an outline runs ${doubt}: ${formatList(suspects)}` }] : []),
  ];
  return { kept: all.filter((item) => !dropped.has(item)), warnings };
}

function areWithin(a: Path, b: Path, reach: number): boolean {
  const staysBy = ({ segments }: Path, other: DistanceIndex): boolean =>
    segments.every((segment) => PROBES.every((f) => !other.isClear(pointAt(segment, f), reach)));
  return staysBy(a, new DistanceIndex(b.segments)) && staysBy(b, new DistanceIndex(a.segments));
}
