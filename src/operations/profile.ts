/** Cutting along outlines: outside them, inside them, or on the line. */
import { last } from "../collections.js";
import { offset } from "../geometry/offset.js";
import { areaOf, lengthOf, type Path, type Region, reversePath } from "../geometry/path.js";
import { distance, dot, type Point } from "../geometry/point.js";
import { tangentAt } from "../geometry/segment.js";
import { levelsOf, type Operation } from "../job/job.js";
import { orderPaths } from "./order.js";
import type { Cut, Toolpath } from "./toolpath.js";

/** Profiles a region with a tool of the given radius, less a sliver that lets it into slots of just its width. */
export function profile(region: Region, operation: Operation, radius: number, sliver: number, from: Point): Toolpath {
  const isOutside = operation.op === "outside";
  const isClimb = operation.direction === "climb";
  const loops = offset(region, Math.max(0, radius - sliver) * (isOutside ? 1 : -1));
  // The spindle turns clockwise, so it climbs with the wall on its right. An offset has the region on its left.
  const directed = loops.map((loop) => (isOutside === isClimb ? reversePath(loop) : loop));
  const paths = directed.map((loop) => centreLine(loop, sliver) ?? loop);
  return { cuts: cutsAlong(paths, operation, from), wall: isClimb ? -radius : radius };
}

/** Runs the tool's centre along the paths. A loop goes round as the outside of a part would. */
export function engrave(paths: readonly Path[], operation: Operation, from: Point): Toolpath {
  const isBackwards = (path: Path): boolean => path.closed && areaOf(path) > 0 === (operation.direction === "climb");
  const directed = paths.map((path) => (isBackwards(path) ? reversePath(path) : path));
  return { cuts: cutsAlong(directed, operation, from), wall: 0 };
}

/** The tool stays down between passes, so it goes to and fro along an open path. */
function cutsAlong(paths: readonly Path[], operation: Operation, from: Point): Cut[] {
  const levels = levelsOf(operation);
  return orderPaths(paths, from).map((path) => {
    const back = path.closed ? path : reversePath(path);
    return { passes: levels.map((z, i) => ({ segments: (i % 2 === 0 ? path : back).segments, z })) };
  });
}

/** In slivers: the widest loop that is taken for a line, and the longest segment that is part of a turn at its tip. */
const HAIRLINE = 4;
const ABOUT_TURN = -0.9;

/** In a plain slot as wide as the tool, the loop only goes out and comes back. One way is enough. */
function centreLine(loop: Path, sliver: number): Path | undefined {
  const width = (2 * Math.abs(areaOf(loop))) / lengthOf(loop);
  if (width > HAIRLINE * sliver) return undefined;
  const long = loop.segments.filter(({ start, end }) => distance(start, end) > HAIRLINE * sliver);
  const tips = [...long.keys()].filter(
    (i) => dot(tangentAt(long[i - 1] ?? last(long), 1), tangentAt(long[i], 0)) < ABOUT_TURN,
  );
  if (tips.length !== 2) return undefined;
  const [first, final] = [long[tips[0]], long[tips[1] - 1]].map((segment) => loop.segments.indexOf(segment));
  return { closed: false, segments: loop.segments.slice(first, final + 1) };
}
