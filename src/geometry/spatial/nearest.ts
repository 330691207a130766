/** Nearest points on exact segments, and an index that tests whether a disc is clear of many segments. */

import { mapped } from "../../core/collections.js";
import { type Arc, type Line, pointAt, poseAt, type Segment, type Span } from "../curves/segment.js";
import { boundOf, boxOfBound, cuspFreeDistance, minDistanceTo, SegmentBound } from "../curves/segment-bound.js";
import { restrict, roots } from "../primitives/bernstein.js";
import type { Box } from "../primitives/box.js";
import { angleBetween, distance, dot, type Point, polar, subtract } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { findRisingRoot } from "../primitives/solve.js";
import { BoxTree } from "./box-tree.js";

/** The fraction at which a segment comes nearest to a point, and the distance there. */
export interface Foot {
  readonly f: number;
  readonly distance: number;
}

/** Returns the nearest point of the true curve, to within rounding. */
export function nearestOn(segment: Segment, p: Point): Foot {
  if (segment.kind === "span") return footOnSpan(segment, boundOf(segment), p);
  const f = fractionOf(segment, p);
  return nearestOf(segment, p, f > 0 && f < 1 ? [f] : []);
}

/**
 * Returns the nearest point of a whole segment, given its bound, if that point is nearer than `reach`. The bound alone
 * rules out most points.
 */
export function footWithin(bound: SegmentBound, p: Point, reach: number): Foot | undefined {
  if (minDistanceTo(bound, p) >= reach) return undefined;
  const { segment } = bound;
  const foot = segment.kind === "span" ? footOnSpan(segment, bound, p) : nearestOn(segment, p);
  return foot.distance < reach ? foot : undefined;
}

/** Returns the nearest of the segment's ends and the points at the given fractions. */
function nearestOf(segment: Segment, p: Point, fractions: readonly number[]): Foot {
  let f = 0;
  let minDistance = distance(segment.start, p);
  for (let i = 0; i <= fractions.length; i++) {
    const candidate = i < fractions.length ? fractions[i] : 1;
    const candidateDistance = distance(pointAt(segment, candidate), p);
    if (!(candidateDistance < minDistance)) continue;
    f = candidate;
    minDistance = candidateDistance;
  }
  return { f, distance: minDistance };
}

const pose = blankPose();

function footOnSpan(piece: Span, bound: SegmentBound, p: Point): Foot {
  // An offset has the same normals as its curve, so the offset distance does not affect the roots.
  if (!hasOneFoot(bound, p))
    return nearestOf(piece, p, roots(restrict(piece.curve.recessionFrom(p), piece.t0, piece.t1)));
  const { start, end, leaving, arriving } = bound;
  const atStart = (start.x - p.x) * leaving.x + (start.y - p.y) * leaving.y;
  const atEnd = (end.x - p.x) * arriving.x + (end.y - p.y) * arriving.y;
  if (atStart >= 0 || atEnd <= 0) return nearestOf(piece, p, []);
  const recession = (f: number): number => {
    poseAt(piece, f, pose);
    return (pose.x - p.x) * pose.tangentX + (pose.y - p.y) * pose.tangentY;
  };
  const slope = (): number =>
    pose.speed + pose.turnRate * ((pose.y - p.y) * pose.tangentX - (pose.x - p.x) * pose.tangentY);
  return nearestOf(piece, p, [findRisingRoot(recession, slope, 0, 1, atStart / (atStart - atEnd))]);
}

/** The distance from `p` has a single minimum if `p` is nearer than every centre of curvature on its side. */
function hasOneFoot(bound: SegmentBound, p: Point): boolean {
  const { start, end, right, left, bulge } = bound;
  const ax = p.x - start.x;
  const ay = p.y - start.y;
  const bx = p.x - end.x;
  const by = p.y - end.y;
  const furthest = Math.sqrt(Math.max(ax * ax + ay * ay, bx * bx + by * by)) + bulge;
  // These measure how far `p` is to the left of the outermost tangents, drawn through either end.
  const a = right.x * ay - right.y * ax;
  const b = right.x * by - right.y * bx;
  const c = left.x * ay - left.y * ax;
  const d = left.x * by - left.y * bx;
  const lowest = Math.min(a, b, c, d);
  const highest = Math.max(a, b, c, d);
  return (
    (highest < -bulge || furthest < cuspFreeDistance(bound, 1)) &&
    (lowest > bulge || furthest < cuspFreeDistance(bound, -1))
  );
}

/** Returns the fraction at which `p` projects onto the segment's whole line or circle. It may lie outside [0, 1]. */
export function fractionOf(segment: Line | Arc, p: Point): number {
  if (segment.kind === "arc") {
    const middle = polar(segment.startAngle + segment.sweep / 2);
    return 0.5 + angleBetween(middle, subtract(p, segment.centre)) / segment.sweep;
  }
  const chord = subtract(segment.end, segment.start);
  return dot(subtract(p, segment.start), chord) / dot(chord, chord);
}

/** An index of segments, for testing whether a disc is clear of them. */
export class DistanceIndex {
  readonly box: Box;
  private readonly bounds: readonly SegmentBound[];
  private readonly tree: BoxTree;
  /** Consecutive discs usually hit the same segment, so the one that was hit last is tested first. */
  private lastHit = 0;

  /**
   * There must be at least one segment. A caller that already has the bounds of whole segments may pass those instead.
   */
  constructor(segments: readonly (Segment | SegmentBound)[]) {
    this.bounds = mapped(segments, (segment) => (segment instanceof SegmentBound ? segment : boundOf(segment)));
    this.tree = new BoxTree(mapped(this.bounds, boxOfBound));
    this.box = this.tree.box;
  }

  /**
   * Returns a point strictly inside the disc, if any segment has one. It is that segment's nearest point to the centre.
   */
  intruder(centre: Point, radius: number): Point | undefined {
    if (this.isClear(centre, radius)) return undefined;
    const { segment } = this.bounds[this.lastHit];
    return pointAt(segment, nearestOn(segment, centre).f);
  }

  /**
   * True if no point of the segments is strictly inside the disc. Ends are tested first, which often avoids solving for
   * the nearest point.
   */
  isClear(centre: Point, radius: number): boolean {
    const intrudes = (i: number): boolean => {
      const bound = this.bounds[i];
      const { start, end } = bound.segment;
      return (
        Math.min(distance(start, centre), distance(end, centre)) < radius ||
        footWithin(bound, centre, radius) !== undefined
      );
    };
    const found = intrudes(this.lastHit) ? this.lastHit : this.tree.find(centre, radius, intrudes);
    this.lastHit = found ?? this.lastHit;
    return found === undefined;
  }
}
