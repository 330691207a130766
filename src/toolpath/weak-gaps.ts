/** Finds the places where cuts come so close that what is left between them holds nothing. */

import { groupBy, minBy } from "../core/collections.js";
import type { Path } from "../geometry/curves/path.js";
import { line, pointAt } from "../geometry/curves/segment.js";
import { boundOf, boxOfBound } from "../geometry/curves/segment-bound.js";
import { clamp, distance, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { nearestOn } from "../geometry/spatial/nearest.js";

/** Along two paths that run side by side, bridges are at least this many kerfs apart. */
const BRIDGE_SPACING_KERFS = 10;
/** An end is bridged to its own path only beyond this many times its reach along it. */
const OWN_PATH_REACHES = 3;
/** Stock of less than this many millimetres at the end of a cut cannot be relied on to hold a piece. */
const MIN_STRONG_GAP = 1;

/** Returns short lines, which are not to be cut. Each stands for a place where the sheet parts although the paths do not meet. */
export function bridgesBetween(paths: readonly Path[], kerf: number, tolerance: number): Path[] {
  const all = paths.flatMap(({ segments }, path) => {
    let covered = 0;
    return segments.map((segment) => {
      const from = covered;
      covered += distance(segment.start, segment.end);
      return { segment, path, from, to: covered };
    });
  });
  const tree = new BoxTree(all.map(({ segment }) => boxOfBound(boundOf(segment))));
  const lastBridged = new Map<string, number>();
  const bridges: Path[] = [];
  const bridgeFrom = (p: Point, path: number, s: number, isEnd: boolean): void => {
    const reach = isEnd ? kerf + MIN_STRONG_GAP : kerf;
    const near = tree
      .around(p, reach)
      .map((i) => all[i])
      .filter(
        (other) => other.path !== path || (isEnd && Math.max(other.from - s, s - other.to) > OWN_PATH_REACHES * reach),
      );
    const feet = [...groupBy(near, (each) => each.path)].flatMap(([other, candidates]) => {
      const key = `${path} ${other}`;
      if (!isEnd && s - (lastBridged.get(key) ?? -Infinity) < BRIDGE_SPACING_KERFS * kerf) return [];
      const foot = minBy(
        candidates.map(({ segment }) => pointAt(segment, nearestOn(segment, p).f)),
        (each) => distance(each, p),
      );
      return [{ key, foot, gap: distance(foot, p) }];
    });
    // Beyond the kerf, only the nearest path counts.
    const maxGap = clamp(Math.min(...feet.map(({ gap }) => gap)), kerf, reach);
    for (const { key, foot } of feet.filter(({ gap }) => gap > tolerance && gap <= maxGap)) {
      lastBridged.set(key, s);
      bridges.push({ closed: false, segments: [line(p, foot)] });
    }
  };
  for (const [i, { segment, path, from, to }] of all.entries()) {
    const isOpen = !paths[path].closed;
    bridgeFrom(segment.start, path, from, isOpen && all[i - 1]?.path !== path);
    if (isOpen && all[i + 1]?.path !== path) bridgeFrom(segment.end, path, to, true);
  }
  return bridges;
}
