/** Dogbones and T-bones are short strokes into inside corners, which let a square peg fit. */

import { last, minBy, sumBy } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import type { Path, Region } from "../geometry/curves/path.js";
import { lengthTo, line, pointAt, type Segment, tangentAt } from "../geometry/curves/segment.js";
import { boundOf, boxOfBound } from "../geometry/curves/segment-bound.js";
import { boxOf } from "../geometry/primitives/box.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import {
  add,
  along,
  angleBetween,
  cross,
  distance,
  dot,
  leftNormal,
  type Point,
  polar,
  radians,
  scale,
  subtract,
  unit,
  type Vector,
} from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { nearestOn } from "../geometry/spatial/nearest.js";

/** Corners that turn by an angle in this range get a dogbone. A slighter one needs none, and a sharper one would get a slot. */
const TURN_RANGE = [radians(20), radians(136)];
/** A vertex of the outline may be this share of the radius from where straight walls would put it. */
const CURVED_CORNER_SHARE = 0.25;
/** At the end of a slot the share is small, since other open paths end in the middle of a wall. */
const SLOT_END_SHARE = 0.01;
/**
 * Walls whose lengths differ by less than this many millimetres count as equally long. A T-bone then cuts into the one
 * that is more nearly parallel to Y.
 */
const LENGTH_TOLERANCE = 0.01;
const NEARLY_VERTICAL = polar(radians(89));

/** The part of an outline between two corners, as seen from one of them. */
interface Wall {
  readonly tangent: Vector;
  readonly length: number;
  /** The corner at the far end turns the same way, so it gets a dogbone too. */
  readonly isShared: boolean;
}

interface Corner {
  readonly at: Point;
  /** 1 if the outline turns left, and -1 if right. */
  readonly sense: number;
  readonly walls: readonly [Wall, Wall];
}

/**
 * Returns the loops with dogbones added, and the dogbones themselves. Each takes the cutter's edge exactly to its
 * corner. The loops must have the space in which the tool moves on their left.
 */
export function addDogbones(
  loops: readonly Path[],
  region: Region,
  radius: number,
  style: "dogbone" | "t-bone",
): [Path[], LineSegment[]] {
  const corners = region.loops.flatMap(cornersOf);
  const tree = new BoxTree(corners.map(({ at }) => boxOf([at])));
  const dogbones: LineSegment[] = [];
  /** Finds the corner where walls with these normals meet, given that the tool touches both from `centre`. */
  const cornerAt = (centre: Point, [a, b]: readonly Vector[], slack: number): Corner | undefined =>
    corners[tree.nearest(along(centre, add(a, b), -radius / (1 + dot(a, b))), slack * radius) ?? -1];
  const thereAndBack = (start: Point, { at, sense, walls }: Corner): Segment[] => {
    const end =
      style === "dogbone"
        ? along(at, unit(subtract(start, at)), radius)
        : along(at, leftNormal(wallToSpare(walls, 2 * radius).tangent), sense * radius);
    if (distance(start, end) === 0) return [];
    dogbones.push({ start, end });
    return [line(start, end), line(end, start)];
  };
  /** A slot exactly as wide as the tool may be cut in one stroke, which has two corners at each end. */
  const atEndOfSlot = (centre: Point, inward: Vector): Segment[] => {
    const sides = [1, -1].map((sense) => scale(leftNormal(inward), sense));
    const found = sides.flatMap((side) => cornerAt(centre, [inward, side], SLOT_END_SHARE) ?? []);
    return found.length === 2 ? found.flatMap((corner) => thereAndBack(centre, corner)) : [];
  };
  const withDogbones = loops.map(({ closed, segments }) => {
    const turning = segments.flatMap((after, i): Segment[] => {
      const turn = turnAt(segments, i);
      if (turn < TURN_RANGE[0] || turn > TURN_RANGE[1] || (i === 0 && !closed)) return [after];
      const normals = [tangentAt(segments[i - 1] ?? last(segments), 1), tangentAt(after, 0)].map(leftNormal);
      const corner = cornerAt(after.start, normals, CURVED_CORNER_SHARE);
      return corner ? [...thereAndBack(after.start, corner), after] : [after];
    });
    if (closed || segments.length === 0) return { closed, segments: turning };
    const head = atEndOfSlot(segments[0].start, tangentAt(segments[0], 0));
    const tail = atEndOfSlot(last(segments).end, scale(tangentAt(last(segments), 1), -1));
    return { closed, segments: [...head, ...turning, ...tail] };
  });
  return [withDogbones, dogbones];
}

function cornersOf({ segments }: Path): Corner[] {
  const sharp = [...segments.keys()].filter((i) => Math.abs(turnAt(segments, i)) > TURN_RANGE[0] / 2);
  const senses = sharp.map((i) => Math.sign(turnAt(segments, i)));
  const lengths = sharp.map((i, k) =>
    sumBy(
      k + 1 < sharp.length ? segments.slice(i, sharp[k + 1]) : [...segments.slice(i), ...segments.slice(0, sharp[0])],
      (segment) => lengthTo(segment),
    ),
  );
  return sharp.map((i, k) => {
    const [previous, next] = [k + sharp.length - 1, k + 1].map((other) => other % sharp.length);
    const arriving = tangentAt(segments[i - 1] ?? last(segments), 1);
    return {
      at: segments[i].start,
      sense: senses[k],
      walls: [
        { tangent: arriving, length: lengths[previous], isShared: senses[previous] === senses[k] },
        { tangent: tangentAt(segments[i], 0), length: lengths[k], isShared: senses[next] === senses[k] },
      ],
    };
  });
}

/** A T-bone cuts into the shorter wall, unless that would leave none of it for the joint to bear on. */
function wallToSpare([first, second]: Corner["walls"], diameter: number): Wall {
  const remainder = ({ length, isShared }: Wall): number => length - (isShared ? 2 : 1) * diameter;
  const standing = [first, second].filter((wall) => remainder(wall) > LENGTH_TOLERANCE);
  if (standing.length === 1) return standing[0] === first ? second : first;
  return minBy(
    [first, second],
    ({ length, tangent }) => LENGTH_TOLERANCE * Math.abs(dot(tangent, NEARLY_VERTICAL)) - length,
  );
}

/**
 * Reports dogbones that break through a wall or meet another inside it. The verifier cannot, because it lets a dogbone
 * cut into the part.
 */
export function checkThinWalls(
  dogbones: readonly LineSegment[],
  region: Region,
  radius: number,
  side: "outside" | "inside",
): Diagnostic[] {
  if (dogbones.length === 0) return [];
  const segments = region.loops.flatMap((loop) => loop.segments);
  const tree = new BoxTree(segments.map((segment) => boxOfBound(boundOf(segment))));
  const tips = new BoxTree(dogbones.map(({ end }) => boxOf([end])));
  // Dogbones head into walls, so two that head for each other have a wall between them.
  const meetsAnother = ({ start, end }: LineSegment): boolean =>
    tips.around(end, 2 * radius).some((i) => {
      const other = dogbones[i];
      const between = subtract(other.end, end);
      const heading = Math.min(
        dot(unit(subtract(end, start)), between),
        dot(unit(subtract(other.start, other.end)), between),
      );
      return heading > LENGTH_TOLERANCE && distance(end, other.end) < 2 * radius;
    });
  const breaksThrough = ({ start, end }: LineSegment): boolean =>
    tree.around(end, radius).some((i) => {
      const { f, distance: away } = nearestOn(segments[i], end);
      const isBehind = (p: Point): boolean =>
        cross(tangentAt(segments[i], f), subtract(p, pointAt(segments[i], f))) < 0 === (side === "inside");
      return away < radius && f > 0 && f < 1 && isBehind(start) && isBehind(end);
    });
  const breaching = dogbones.filter((dogbone) => breaksThrough(dogbone) || meetsAnother(dogbone));
  const message = `a dogbone breaks through a thin wall; use a smaller tool, or ${mention("corners", "round")}`;
  return breaching.length > 0
    ? [risk("dogbone-breaks-wall", message, { places: breaching.map(({ end }) => end) })]
    : [];
}

/** Dogbones cut into the wall on purpose, so their tips stay in the program for the verifier to recognise. */
export const tipsOf = (dogbones: readonly LineSegment[]): Set<Point> => new Set(dogbones.map(({ end }) => end));

function turnAt(segments: readonly Segment[], i: number): number {
  return angleBetween(tangentAt(segments[i - 1] ?? last(segments), 1), tangentAt(segments[i], 0));
}
