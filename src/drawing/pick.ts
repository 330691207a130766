/**
 * Picks outlines by pointing at them. A point picks one closed outline, one place to drill, or all the open outlines that are connected to
 * each other.
 */

import { last, minBy } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { formatXY } from "../core/format.js";
import { boxOfCurves, flatten } from "../geometry/curves/curve.js";
import { mapPoint } from "../geometry/primitives/affine.js";
import { boxOf } from "../geometry/primitives/box.js";
import { distance, distanceToChord, type Point, point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Drawing, Outline } from "./drawing.js";

/**
 * A point picks an outline within `PICK_TOLERANCE` millimetres. The distance is measured to within `FLATTEN_TOLERANCE`
 * millimetres.
 */
const PICK_TOLERANCE = 0.5;
const FLATTEN_TOLERANCE = 0.002;

/**
 * Groups the outlines that are picked together. Open outlines are connected if their ends are within `join` of each
 * other.
 */
export function connectedGroups(outlines: readonly Outline[], join: number): Outline[][] {
  const standsAlone = ({ closed, source }: Outline): boolean => closed || !!source.isPoint;
  const open = outlines.filter((outline) => !standsAlone(outline));
  const endsOf = ({ curves }: Outline): Point[] => [curves[0].start, last(curves).end];
  const ends = open.flatMap(endsOf);
  const tree = new BoxTree(ends.map((end) => boxOf([end])));
  const taken = new Set<Outline>();
  return outlines.flatMap((first) => {
    if (taken.has(first)) return [];
    const group = new Set([first]);
    for (const member of standsAlone(first) ? [] : group) {
      taken.add(member);
      for (const end of endsOf(member))
        for (const i of tree.around(end, join)) if (distance(end, ends[i]) <= join) group.add(open[i >> 1]);
    }
    return [[...group]];
  });
}

function distanceTo(group: readonly Outline[], p: Point): number {
  let minDistance = Infinity;
  for (const { curves } of group) {
    const points = flatten(curves, FLATTEN_TOLERANCE);
    for (let i = 1; i < points.length; i++)
      minDistance = Math.min(minDistance, distanceToChord(p, points[i - 1], points[i]));
  }
  return minDistance;
}

/**
 * Returns the outlines that the points pick. A point with no outline near it is an error, since the drawing must have
 * changed after the point was chosen.
 */
export function outlinesAt(drawing: Drawing, points: readonly (readonly [number, number])[], join: number): Outline[] {
  const groups = connectedGroups(drawing.outlines, join);
  const tree = new BoxTree(groups.map((group) => boxOfCurves(group.flatMap(({ curves }) => curves))));
  const chosen = new Set(
    points.flatMap(([x, y]) => {
      const p = drawing.placement ? mapPoint(drawing.placement, point(x, y)) : point(x, y);
      const near = tree
        .around(p, PICK_TOLERANCE)
        .sort((a, b) => a - b)
        .map((i) => ({ group: groups[i], gap: distanceTo(groups[i], p) }));
      const best = minBy(near, ({ gap }) => gap);
      if (!(best?.gap <= PICK_TOLERANCE))
        throw new InputError(`no outline passes the chosen point ${formatXY({ x, y })}; choose it again`);
      return best.group;
    }),
  );
  return drawing.outlines.filter((outline) => chosen.has(outline));
}
