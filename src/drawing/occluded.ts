/** Finds outlines that make a hole or an island by their nesting, although the picture shows no edge there. */

import { minBy, sumBy } from "../core/collections.js";
import { type Tally, tally } from "../geometry/boolean/subdivision.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import { GENERIC_FRACTION, pointAt } from "../geometry/curves/segment.js";
import { boundOf, boxOfBound, rayCrossings } from "../geometry/curves/segment-bound.js";
import { Box } from "../geometry/primitives/box.js";
import { type Point, point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Outline, PaintInfo, Source } from "./drawing.js";

const RAY_DIRECTION = point(1, 0);

/**
 * Returns a place on each loop that lies under an opaque element, or on an element of its own colour. `intact` holds
 * the indices in `closed` of the loops that meet no other, so testing one point of each is enough.
 */
export function occludedLoops(closed: readonly { outline: Outline; path: Path }[], intact: Iterable<number>): Point[] {
  const filled = closed.filter(({ outline: { source } }) => source.coat && source.fill);
  if (filled.length === 0 || closed.every(({ outline }) => outline.source === filled[0].outline.source)) return [];
  const tree = new BoxTree(filled.map(({ path }) => boxOfCurves(path.segments)));
  const windings = filled.map(({ path }) => windingAbout(path));
  return [...intact].flatMap((index) => {
    const { outline, path } = closed[index];
    const own = outline.source.coat;
    if (!own) return [];
    const probe = pointAt(path.segments[0], GENERIC_FRACTION);
    const around: Tally<Source> = new Map();
    for (const i of tree.around(probe, 0)) {
      const { source } = filled[i].outline;
      if (source !== outline.source) tally(around, source, windings[i](probe));
    }
    const paints = [...around].flatMap(([{ coat, fill }, winding]) =>
      coat && (fill?.rule === "evenodd" ? winding % 2 : winding) !== 0 ? [coat] : [],
    );
    return isOccluded(own, paints) ? [path.segments[0].start] : [];
  });
}

function isOccluded(own: PaintInfo, others: readonly PaintInfo[]): boolean {
  if (others.length === 0) return false;
  const isCovering = ({ isOpaque, veil }: PaintInfo): boolean => isOpaque && (!veil || veil === own.veil);
  if (others.some((other) => other.order > own.order && isCovering(other))) return true;
  const background = minBy(others, ({ order }) => (order < own.order ? -order : Infinity));
  return background.order < own.order && isCovering(background) && !own.hasRim && background.colour === own.colour;
}

/** Returns a function that gives the path's winding number about a point. The path is indexed on the first call. */
function windingAbout({ segments }: Path): (p: Point) => number {
  let tree: BoxTree | undefined;
  return (p) => {
    tree ??= new BoxTree(segments.map((segment) => boxOfBound(boundOf(segment))));
    return sumBy(tree.overlapping(new Box(p.x, p.y, Infinity, p.y)), (i) =>
      rayCrossings(boundOf(segments[i]), p, RAY_DIRECTION),
    );
  };
}
