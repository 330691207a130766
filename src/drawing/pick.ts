/**
 * Picks outlines by pointing at them. A point picks one closed outline, one place to drill, or all the open outlines that are connected to
 * each other.
 */

import { last, minBy } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { formatXY } from "../core/format.js";
import { pointsOn } from "../geometry/curves/bezier.js";
import { boxOfCurves, flatten, toBezier } from "../geometry/curves/curve.js";
import { GENERIC_FRACTION } from "../geometry/curves/segment.js";
import { mapPoint } from "../geometry/primitives/affine.js";
import { boxOf } from "../geometry/primitives/box.js";
import {
  along,
  distance,
  distanceToChord,
  leftNormal,
  type Point,
  point,
  polylineArea,
  subtract,
  unit,
} from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Drawing, Outline } from "./drawing.js";
import { ShapeProbe } from "./painted/probe.js";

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

/** A point that stands for a painted loop lies this many millimetres inside it, which is more than three decimals lose. */
const INSET = 0.002;

const polygonOf = ({ curves }: Outline): Point[] => flatten(curves, INSET / 10);

/** Painted loops share their edges. Of those along one, a point picks the smallest that is round it, or else the largest. */
function onSideOf(p: Point, loops: readonly Outline[]): Outline {
  const covers = new ShapeProbe(INSET / 10).at(p);
  const around = loops.filter((loop) => covers({ kind: "fill", contours: [loop], rule: "nonzero" }));
  const areaIn = (loop: Outline): number => Math.abs(polylineArea(polygonOf(loop)));
  return around.length > 0 ? minBy(around, areaIn) : minBy(loops, (loop) => -areaIn(loop));
}

/** Returns a point that picks an outline. For a painted one, it lies just on the side of its area. */
export function pointToPick({ curves, source }: Outline): Point {
  const longest = minBy(curves, ({ start, end }) => -distance(start, end));
  const [p, next] = pointsOn(toBezier(longest), [GENERIC_FRACTION, GENERIC_FRACTION + 1e-3]);
  return source.isPainted ? along(p, leftNormal(unit(subtract(next, p))), INSET) : p;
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
      const tied = near.filter(
        ({ group, gap }) => group[0].source.isPainted && gap <= best.gap + 2 * FLATTEN_TOLERANCE,
      );
      return tied.includes(best)
        ? onSideOf(
            p,
            tied.map(({ group }) => group[0]),
          )
        : best.group;
    }),
  );
  return drawing.outlines.filter((outline) => chosen.has(outline));
}
