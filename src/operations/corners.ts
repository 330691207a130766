/** Dogbones and T-bones: short strokes into inside corners, so that a square peg fits. */
import { last } from "../collections.js";
import { BoxTree, boxOf } from "../geometry/box.js";
import type { Path, Region } from "../geometry/path.js";
import { add, along, angleBetween, distance, dot, leftNormal, radians, subtract, unit } from "../geometry/point.js";
import { lengthTo, line, type Segment, tangentAt } from "../geometry/segment.js";
import type { Stroke } from "../verify/strokes.js";

/** A slighter corner needs no relief, and a sharper one would get a slot. */
const TURNS = [radians(20), radians(136)];
/** Of the radius: how far a vertex of the outline may be from where straight walls would put it. */
const CURVED_WALLS = 0.25;

/** The loops have the tool's room on their left. Each relief takes the cutter's edge just to the corner. */
export function relieve(
  loops: readonly Path[],
  region: Region,
  radius: number,
  style: "dogbone" | "t-bone",
): [Path[], Stroke[]] {
  const vertices = region.loops.flatMap(({ segments }) =>
    segments.filter((segment, i) => Math.abs(turnAt(segments, segment, i)) > TURNS[0] / 2).map(({ start }) => start),
  );
  const tree = new BoxTree(vertices.map((vertex) => boxOf([vertex])));
  const reliefs: Stroke[] = [];
  const relieved = loops.map(({ closed, segments }) => ({
    closed,
    segments: segments.flatMap((after, i): Segment[] => {
      const turn = turnAt(segments, after, i);
      const before = segments[i - 1] ?? last(segments);
      if (turn < TURNS[0] || turn > TURNS[1] || (i === 0 && !closed)) return [after];
      const { start } = after;
      const normals = [tangentAt(before, 1), tangentAt(after, 0)].map(leftNormal);
      const found = tree.nearest(
        along(start, add(normals[0], normals[1]), -radius / (1 + dot(normals[0], normals[1]))),
        CURVED_WALLS * radius,
      );
      if (found === undefined) return [after];
      // A T-bone runs on along the longer wall, and so cuts into the shorter.
      const away =
        style === "dogbone"
          ? unit(subtract(start, vertices[found]))
          : normals[Number(lengthTo(after) > lengthTo(before))];
      const end = along(vertices[found], away, radius);
      if (distance(start, end) === 0) return [after];
      reliefs.push({ start, end });
      return [line(start, end), line(end, start), after];
    }),
  }));
  return [relieved, reliefs];
}

function turnAt(segments: readonly Segment[], segment: Segment, i: number): number {
  return angleBetween(tangentAt(segments[i - 1] ?? last(segments), 1), tangentAt(segment, 0));
}
