/** The order of cuts: what lies inside an outline comes before it, and otherwise the nearest is next. */
import { last, minBy } from "../core/collections.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import { reversePath } from "../geometry/curves/path.js";
import { encloses, heightOf, widthOf } from "../geometry/primitives/box.js";
import { distance, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";

/**
 * Orders the paths, and starts each loop at the joint nearest to where the tool comes from. Whatever lies in a loop
 * lies in its bounding box, so boxes decide what must wait; an open path need only reach into a box. Where laps of
 * different numbers overlap, the lower number goes first.
 */
export function orderPaths(
  paths: readonly Path[],
  from: Point,
  lapOf = (_: Path): number => 0,
  mayReverse = (_: Path): boolean => false,
): { path: Path; original: Path }[] {
  const boxes = paths.map(({ segments }) => boxOfCurves(segments));
  const sizes = boxes.map((box) => widthOf(box) + heightOf(box));
  const tree = new BoxTree(boxes);
  const waitingFor = paths.map(() => 0);
  const precedes = (i: number, j: number): boolean => {
    if (lapOf(paths[i]) !== lapOf(paths[j])) return lapOf(paths[i]) < lapOf(paths[j]);
    return paths[j].closed && (!paths[i].closed || (sizes[j] > sizes[i] && encloses(boxes[j], boxes[i])));
  };
  const around = boxes.map((box, i) => {
    const later = tree.overlapping(box).filter((j) => j !== i && precedes(i, j));
    for (const j of later) waitingFor[j]++;
    return later;
  });

  const ordered: { path: Path; original: Path }[] = [];
  let remaining = [...paths.keys()];
  let nearby = tree;
  const done = new Set<number>();
  let at = from;
  while (ordered.length < paths.length) {
    // The index is rebuilt as it empties, or each search would have to skip all that is already cut.
    if (2 * (paths.length - ordered.length) < remaining.length) {
      remaining = remaining.filter((i) => !done.has(i));
      nearby = new BoxTree(remaining.map((i) => boxes[i]));
    }
    const isReady = (k: number): boolean => !done.has(remaining[k]) && waitingFor[remaining[k]] === 0;
    const next = remaining[nearby.nearest(at, Infinity, isReady) ?? 0];
    done.add(next);
    for (const j of around[next]) waitingFor[j]--;
    const path = startNear(paths[next], at);
    const isBackwards =
      mayReverse(paths[next]) && distance(last(path.segments).end, at) < distance(path.segments[0].start, at);
    ordered.push({ path: isBackwards ? reversePath(path) : path, original: paths[next] });
    at = last(last(ordered).path.segments).end;
  }
  return ordered;
}

function startNear(path: Path, near: Point): Path {
  if (!path.closed) return path;
  const { segments } = path;
  const first = minBy([...segments.keys()], (i) => distance(segments[i].start, near));
  return { closed: true, segments: [...segments.slice(first), ...segments.slice(0, first)] };
}
