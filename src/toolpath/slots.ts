/** Slots that are exactly as wide as the tool. */

import { last } from "../core/collections.js";
import { areaOf, lengthOf, type Path } from "../geometry/curves/path.js";
import { tangentAt } from "../geometry/curves/segment.js";
import { distance, dot } from "../geometry/primitives/point.js";

/** A loop up to this many slivers wide counts as a line, and a segment up to this long is part of the turn at its tip. */
const MAX_SLOT_SLIVERS = 4;
/** A joint whose tangents have a dot product below this is a U-turn. */
const U_TURN_COSINE = -0.9;

/** In a plain slot as wide as the tool, the offset loop only goes out and comes back. Returns one way, which is enough. */
export function centreLine(loop: Path, sliver: number): Path | undefined {
  const width = (2 * Math.abs(areaOf(loop))) / lengthOf(loop);
  if (width > MAX_SLOT_SLIVERS * sliver) return undefined;
  const long = loop.segments.filter(({ start, end }) => distance(start, end) > MAX_SLOT_SLIVERS * sliver);
  const tips = [...long.keys()].filter(
    (i) => dot(tangentAt(long[i - 1] ?? last(long), 1), tangentAt(long[i], 0)) < U_TURN_COSINE,
  );
  if (tips.length !== 2) return undefined;
  const [from, to] = [long[tips[0]], long[tips[1] - 1]].map((segment) => loop.segments.indexOf(segment));
  return { closed: false, segments: loop.segments.slice(from, to + 1) };
}
