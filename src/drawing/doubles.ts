/** Finds what a drawing holds twice, which would be cut twice or would spoil joining. */
import { groupBy } from "../collections.js";
import { pointsOn } from "../geometry/bezier.js";
import { BoxTree, boxOf } from "../geometry/box.js";
import { type Curve, toBezier } from "../geometry/curve.js";
import { distance, lerp, type Point } from "../geometry/point.js";
import type { Outline } from "./drawing.js";

/** Millimetres within which two curves are the same one. */
const SAME = 1e-3;

/** A curve this short, in units of `SAME`, may match its own neighbour, so it has no say. */
const SHORTEST = 4;

interface Print {
  readonly curve: Curve;
  readonly group: number;
  readonly middle: Point;
}

/**
 * Drops closed shapes that repeat an earlier shape, and curves of open outlines that repeat any other.
 * Returns a place on each thing dropped. The outlines of a filled element go or stay together.
 */
export function dropDoubles(outlines: readonly Outline[]): { outlines: Outline[]; doubles: Point[] } {
  const closed = outlines.filter((outline) => outline.closed);
  const shapes = [...groupBy(closed, (outline) => outline.source.fill ?? outline).values()];
  const groups = [...shapes.sort((a, b) => b.length - a.length), ...outlines.filter((o) => !o.closed).map((o) => [o])];
  const prints = groups.map((members, group) =>
    members.flatMap(({ curves }) => curves.map((curve): Print => ({ curve, group, middle: middleOf(curve) }))),
  );
  const all = prints.flat();
  const tree = new BoxTree(all.map(({ middle }) => boxOf([middle])));
  const originals = (print: Print): number[] =>
    tree
      .around(print.middle, SAME)
      .filter((i) => all[i].group < print.group && isSame(all[i].curve, print.curve))
      .map((i) => all[i].group);

  const doubles: Point[] = [];
  const remains = new Map<Outline, Outline[]>();
  for (const [group, members] of groups.entries()) {
    const telling = prints[group].filter(({ curve }) => distance(curve.start, curve.end) > SHORTEST * SAME);
    if (group < shapes.length) {
      const suspects = telling.length > 0 ? originals(telling[0]) : [];
      if (!suspects.some((suspect) => telling.every((print) => originals(print).includes(suspect)))) continue;
      for (const member of members) remains.set(member, []);
      doubles.push(telling[0].middle);
    } else {
      const repeated = telling.filter((print) => originals(print).length > 0);
      if (repeated.length === 0) continue;
      const isWhole = repeated.length === telling.length;
      remains.set(members[0], isWhole ? [] : without(members[0], new Set(repeated.map(({ curve }) => curve))));
      doubles.push(repeated[0].middle);
    }
  }
  return { outlines: outlines.flatMap((outline) => remains.get(outline) ?? [outline]), doubles };
}

function middleOf(curve: Curve): Point {
  return curve.kind === "line" ? lerp(curve.start, curve.end, 0.5) : pointsOn(toBezier(curve), [0.5])[0];
}

function isSame(a: Curve, b: Curve): boolean {
  const [first, second] = [a, b].map((curve) => pointsOn(toBezier(curve), [0, 0.25, 0.5, 0.75, 1]));
  return [second, second.toReversed()].some((points) => points.every((p, i) => distance(p, first[i]) <= SAME));
}

function without(outline: Outline, dropped: ReadonlySet<Curve>): Outline[] {
  const runs: Curve[][] = [[]];
  for (const curve of outline.curves) {
    if (dropped.has(curve)) runs.push([]);
    else runs[runs.length - 1].push(curve);
  }
  return runs.filter((curves) => curves.length > 0).map((curves) => ({ ...outline, curves }));
}
