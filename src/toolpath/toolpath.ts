/** Toolpaths: what the tool does, on exact curves. Nothing here is flattened or rounded yet. */

import { last, sumBy } from "../core/collections.js";
import { flatten } from "../geometry/curves/curve.js";
import { lengthTo, type Segment } from "../geometry/curves/segment.js";
import { distance, type Point } from "../geometry/primitives/point.js";
import { toXY, type Vec3 } from "../geometry/primitives/vec3.js";

/**
 * Why a move is made. A `cut` shapes the part, a `lead` joins or leaves a wall on a tangent, an `entry` goes down
 * into the stock, and a `link` gets from one of those to the next.
 */
export type Role = "cut" | "lead" | "entry" | "link";

/** A scan's stretches end at the distances `stops` from its start, and have the `powers` in percent. At zero the feed is kept. */
export interface Stretches {
  readonly stops: Float64Array;
  readonly powers: Float32Array;
}

type MoveGeometry =
  /** Along a segment, with the height changing evenly on the way. */
  | { readonly kind: "along"; readonly segment: Segment }
  /** Straight to a point. It is one of the chords of a curve in space, so it is printed as it is. */
  | { readonly kind: "straight"; readonly to: Point }
  /** Straight to a point, with a laser whose power changes on the way. */
  | ({ readonly kind: "scan"; readonly to: Point } & Stretches)
  /** Straight up or down, at a feed. */
  | { readonly kind: "vertical" }
  /** At the machine's top speed. Without `to`, it goes straight up or down. */
  | { readonly kind: "rapid"; readonly to?: Point };

/** Each move starts where the last one ended, and ends at the height `z`. */
export type Move = MoveGeometry & {
  readonly z: number;
  readonly role: Role;
  /** In millimetres per minute. It defaults to the operation's plunge rate if the move is vertical, and otherwise to its feed. */
  readonly feed?: number;
  /** A laser's power in percent. It defaults to the operation's, and at zero the move is a rapid. */
  readonly power?: number;
};

/** Everything that the tool does between going down and coming up again. */
export interface Cut {
  readonly start: Point;
  readonly moves: readonly Move[];
  /** Earlier cuts have cleared the stock under the start down to this height, so the tool can go there quickly. */
  readonly clearZ?: number | undefined;
}

/** The cuts of one operation, before they are linked. */
export interface Toolpath {
  readonly cuts: readonly Cut[];
  /** How far to the left of the tool's centre the wall lies. It is negative on the right, and absent if there is no single wall. */
  readonly wall?: number;
  /** Segments that leave no mark on the part, and how far their chords may stray. */
  readonly coarse?: { readonly segments: ReadonlySet<Segment>; readonly tolerance: number };
  /** A segment that starts or ends at one of these points is never merged with its neighbours. */
  readonly fixedPoints?: ReadonlySet<Point>;
}

export const vertical = (z: number, role: Role = "entry"): Move => ({ kind: "vertical", z, role });

export const straight = (to: Point, z: number, role: Role = "cut"): Move => ({ kind: "straight", to, z, role });

export const scan = (to: Point, stops: Float64Array, powers: Float32Array): Move => ({
  kind: "scan",
  to,
  stops,
  powers,
  z: 0,
  role: "cut",
});

export const follow = (segment: Segment, z: number, role: Role = "cut"): Move => ({ kind: "along", segment, z, role });

/** Follows the segments at one height. */
export const level = (segments: readonly Segment[], z: number, role: Role = "cut"): Move[] =>
  segments.map((segment) => follow(segment, z, role));

/** Follows the segments down from one height to another, at a constant slope. */
export function ramp(segments: readonly Segment[], from: number, to: number): Move[] {
  const whole = sumBy(segments, (segment) => lengthTo(segment));
  let covered = 0;
  return segments.map((segment, i) => {
    covered += lengthTo(segment);
    return follow(segment, i === segments.length - 1 ? to : from + ((to - from) * covered) / whole, "entry");
  });
}

/** Returns the cut moved up by `by`, or down if that is negative. */
export const shiftCut = ({ start, moves, clearZ }: Cut, by: number): Cut => ({
  start,
  moves: moves.map((move) => ({ ...move, z: move.z + by })),
  clearZ: clearZ === undefined ? undefined : clearZ + by,
});

/** Where a move ends, seen from above. A vertical move has no such point of its own. */
export const targetOf = (move: Move): Point | undefined =>
  move.kind === "along" ? move.segment.end : move.kind === "vertical" ? undefined : move.to;

export function endOf({ start, moves }: Cut): Point {
  const lastMove = moves.findLast(targetOf);
  return (lastMove && targetOf(lastMove)) ?? start;
}

/** Where the tool is after these cuts, if it was at `from` before them. */
export const positionAfter = (cuts: readonly Cut[], from: Point): Point => (cuts.length > 0 ? endOf(last(cuts)) : from);

/** The length of a cut, seen from above. */
export function lengthOfCut({ start, moves }: Cut): number {
  let at = start;
  return sumBy(moves, (move) => {
    const from = at;
    at = targetOf(move) ?? at;
    return move.kind === "along" ? lengthTo(move.segment) : distance(from, at);
  });
}

/** Yields the two ends of straight moves that stay within `tolerance` of the cuts. Each cut starts at Z0. */
export function* chordsOfCuts(cuts: readonly Cut[], tolerance: number): Generator<Vec3[]> {
  for (const { start, moves } of cuts) {
    let at: Vec3 = [start.x, start.y, 0];
    for (const move of moves) {
      const ends = move.kind === "along" ? flatten([move.segment], tolerance).slice(1) : [targetOf(move) ?? toXY(at)];
      const above = at[2];
      for (const [k, { x, y }] of ends.entries()) {
        const to: Vec3 = [x, y, above + ((move.z - above) * (k + 1)) / ends.length];
        yield [at, to];
        at = to;
      }
    }
  }
}
