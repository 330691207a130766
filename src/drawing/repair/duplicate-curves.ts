/** Finds curves that a drawing holds twice. They would be cut twice, or would disturb the joining of loose ends. */

import { concatenated, groupBy, mapped } from "../../core/collections.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import { pointsOn } from "../../geometry/curves/bezier.js";
import { type Curve, toBezier } from "../../geometry/curves/curve.js";
import { boxOf, boxOfChord } from "../../geometry/primitives/box.js";
import { distance, lerp, type Point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { type Outline, styleKey } from "../drawing.js";

/** Two curves within this many millimetres of each other are the same curve. */
export const DUPLICATE_TOLERANCE = 1e-3;

/**
 * A curve whose chord is no longer than this multiple of `DUPLICATE_TOLERANCE` could match its own neighbour, so it is
 * ignored in comparisons.
 */
const MIN_CHORD_FACTOR = 4;

export interface Duplicate {
  readonly at: Point;
  /** The dropped curves that repeat only a closed outline or another layer's. They may yet close a part of their own. */
  readonly spares: readonly Outline[];
}

/**
 * Drops closed shapes that repeat an earlier shape, and curves of open outlines that repeat any other curve.
 * The outlines of a filled element are dropped or kept together.
 */
export function dropDuplicateCurves(outlines: readonly Outline[]): { outlines: Outline[]; duplicates: Duplicate[] } {
  const closed = outlines.filter((outline) => outline.closed);
  const shapes = [...groupBy(closed, (outline) => outline.source.fill ?? outline).values()];
  const groups = [...shapes.sort((a, b) => b.length - a.length), ...outlines.filter((o) => !o.closed).map((o) => [o])];
  if (groups.length < 2) return { outlines: [...outlines], duplicates: [] };
  const curvesOf = mapped(groups, (members) => concatenated(mapped(members, ({ curves }) => curves)));
  const all = concatenated(curvesOf);
  const groupOf = concatenated(mapped(curvesOf, (curves, group) => mapped(curves, () => group)));
  // Any box that holds the midpoint of a curve's chord will find the curve. The chord's box is quicker to index, but
  // open outlines may be hatching, whose boxes all overlap, so they are indexed by the midpoint alone.
  const tree = new BoxTree(
    mapped(all, (curve, i) => (groupOf[i] < shapes.length ? boxOfChord(curve) : boxOf([middleOfChord(curve)]))),
  );
  let pairs = 0;
  const originals = (curve: Curve, group: number): number[] => {
    const middle = middleOfChord(curve);
    const near = tree
      .around(middle, DUPLICATE_TOLERANCE)
      .filter((i) => distance(middleOfChord(all[i]), middle) <= DUPLICATE_TOLERANCE);
    pairs += near.length - 1;
    checkLimit(pairs, MAX_CURVE_CONTACTS, "pairs of curves that lie on top of each other");
    return near.filter((i) => groupOf[i] < group && isSame(all[i], curve)).map((i) => groupOf[i]);
  };

  const duplicates: Duplicate[] = [];
  const replacements = new Map<Outline, Outline[]>();
  for (const [group, members] of groups.entries()) {
    const curves = curvesOf[group];
    const first = curves.find(isSignificant);
    if (!first) continue;
    if (group < shapes.length) {
      const isOriginal = (candidate: number): boolean =>
        curves.every((curve) => !isSignificant(curve) || originals(curve, group).includes(candidate));
      if (!originals(first, group).some(isOriginal)) continue;
      for (const member of members) replacements.set(member, []);
      duplicates.push({ at: middleOf(first), spares: [] });
    } else {
      const significant = curves.filter(isSignificant);
      const repeated = significant.filter((curve) => originals(curve, group).length > 0);
      if (repeated.length === 0) continue;
      replacements.set(
        members[0],
        repeated.length === significant.length ? [] : withoutCurves(members[0], new Set(repeated)),
      );
      const style = styleKey(members[0].source);
      const isOwnKind = (other: number): boolean =>
        other >= shapes.length && styleKey(groups[other][0].source) === style;
      const spare = new Set(repeated.filter((curve) => !originals(curve, group).some(isOwnKind)));
      const others = new Set(significant.filter((curve) => !spare.has(curve)));
      const spares = withoutCurves(members[0], others).filter((run) => run.curves.some((curve) => spare.has(curve)));
      duplicates.push({ at: middleOf(repeated[0]), spares });
    }
  }
  return { outlines: outlines.flatMap((outline) => replacements.get(outline) ?? [outline]), duplicates };
}

const isSignificant = ({ start, end }: Curve): boolean => distance(start, end) > MIN_CHORD_FACTOR * DUPLICATE_TOLERANCE;
const middleOfChord = ({ start, end }: Curve): Point => lerp(start, end, 0.5);
export const middleOf = (curve: Curve): Point =>
  curve.kind === "line" ? middleOfChord(curve) : pointsOn(toBezier(curve), [0.5])[0];

function isSame(a: Curve, b: Curve): boolean {
  const [first, second] = [a, b].map((curve) => pointsOn(toBezier(curve), [0, 0.25, 0.5, 0.75, 1]));
  return [second, second.toReversed()].some((points) =>
    points.every((p, i) => distance(p, first[i]) <= DUPLICATE_TOLERANCE),
  );
}

function withoutCurves(outline: Outline, dropped: ReadonlySet<Curve>): Outline[] {
  const runs: Curve[][] = [[]];
  for (const curve of outline.curves) {
    if (dropped.has(curve)) runs.push([]);
    else runs[runs.length - 1].push(curve);
  }
  return runs.filter((curves) => curves.length > 0).map((curves) => ({ ...outline, curves }));
}
