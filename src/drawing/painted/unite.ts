/**
 * Unites the selected areas of a painted drawing. Areas that meet have the same curves there, in opposite directions,
 * and moving them keeps their coordinates equal. So their union needs no geometry: such pairs are simply left out.
 */

import { addTo, groupBy, last } from "../../core/collections.js";
import { pointsOn } from "../../geometry/curves/bezier.js";
import { type Curve, moveEnds, toBezier } from "../../geometry/curves/curve.js";
import { distance, type Point } from "../../geometry/primitives/point.js";
import type { Outline, Source } from "../drawing.js";

/** Two curves between the same ends are one if their middles are within this many millimetres. */
const SAME_CURVE_TOLERANCE = 1e-6;

interface Edge {
  readonly curve: Curve;
  readonly source: Source;
  /** The same curve in the neighbouring area, if that is selected too. */
  twin?: Edge;
  isTaken?: boolean;
}

/**
 * Returns the outlines with the painted ones united. Other outlines stay as they are. With `keepsBorders`, the line
 * between two colours is kept too, once.
 */
export function unitePainted(outlines: readonly Outline[], keepsBorders: boolean): readonly Outline[] {
  const painted = outlines.filter(({ source }) => source.isPainted);
  if (painted.length === 0) return outlines;
  return [
    ...outlines.filter(({ source }) => !source.isPainted),
    ...[...groupBy(painted, ({ source }) => source.fill).values()].flatMap((own) => unite(own, keepsBorders)),
  ];
}

const keyOf = ({ x, y }: Point): string => `${x} ${y}`;
const middleOf = (curve: Curve): Point => pointsOn(toBezier(curve), [0.5])[0];

function unite(outlines: readonly Outline[], keepsBorders: boolean): Outline[] {
  const loops = outlines.map(({ curves, source }) => curves.map((curve): Edge => ({ curve, source })));
  const unpaired = new Map<string, Edge[]>();
  for (const edge of loops.flat()) {
    const { start, end } = edge.curve;
    const twin = unpaired
      .get(`${keyOf(end)} ${keyOf(start)}`)
      ?.find((other) => !other.twin && distance(middleOf(other.curve), middleOf(edge.curve)) <= SAME_CURVE_TOLERANCE);
    if (twin) [edge.twin, twin.twin] = [twin, edge];
    else addTo(unpaired, `${keyOf(start)} ${keyOf(end)}`, edge);
  }
  const isIntact = loops.map((edges) => edges.every(({ twin }) => !twin));
  const broken = loops.filter((_, i) => !isIntact[i]).flat();
  const isBorder = ({ source, twin }: Edge): boolean => !!twin && source.colours[0] < twin.source.colours[0];
  return [
    ...outlines.filter((_, i) => isIntact[i]),
    ...linked(broken.filter(({ twin }) => !twin)),
    ...(keepsBorders ? linked(broken.filter(isBorder)) : []),
  ];
}

/** Links edges end to end. A run is closed as soon as it comes back to its start. Those that cannot close come first. */
function linked(edges: readonly Edge[]): Outline[] {
  const leaving = groupBy(edges, ({ curve }) => keyOf(curve.start));
  const ends = new Set(edges.map(({ curve }) => keyOf(curve.end)));
  const outlines: Outline[] = [];
  for (const first of [...edges.filter(({ curve }) => !ends.has(keyOf(curve.start))), ...edges]) {
    if (first.isTaken) continue;
    const curves: Curve[] = [];
    const { start } = first.curve;
    for (let edge: Edge | undefined = first; edge; ) {
      edge.isTaken = true;
      const key = keyOf(edge.curve.end);
      const isBack = key === keyOf(start);
      curves.push(moveEnds(edge.curve, curves.at(-1)?.end ?? start, isBack ? start : edge.curve.end));
      edge = isBack ? undefined : leaving.get(key)?.find(({ isTaken }) => !isTaken);
    }
    outlines.push({ closed: last(curves).end === start, curves, source: first.source });
  }
  return outlines;
}
