import { restrict, roots } from "./bernstein.js";
import { type Box, BoxTree, unionOf } from "./box.js";
import { type Hull, hullBox, hullOf, leastDistance } from "./hull.js";
import { angleBetween, distance, dot, type Point, polar, subtract } from "./point.js";
import { type Arc, type Line, pointAt, type Segment } from "./segment.js";

/** Where a segment comes nearest to a point. */
export interface Foot {
  readonly f: number;
  readonly distance: number;
}

/** The nearest point of the true curve, to rounding. */
export function nearestOn(segment: Segment, p: Point): Foot {
  let best = { f: 0, distance: distance(segment.start, p) };
  for (const f of [...normalsThrough(segment, p), 1]) {
    const away = distance(pointAt(segment, f), p);
    if (away < best.distance) best = { f, distance: away };
  }
  return best;
}

/** The same, if it is nearer than `reach`. Most points are dismissed by the hull alone. */
export function footWithin(hull: Hull, p: Point, reach: number): Foot | undefined {
  if (leastDistance(hull, p) >= reach) return undefined;
  const foot = nearestOn(hull.segment, p);
  return foot.distance < reach ? foot : undefined;
}

/** The fraction abreast of `p` on the segment's whole line or circle, so perhaps outside [0, 1]. */
export function fractionOf(segment: Line | Arc, p: Point): number {
  if (segment.kind === "arc") {
    const middle = polar(segment.startAngle + segment.sweep / 2);
    return 0.5 + angleBetween(middle, subtract(p, segment.centre)) / segment.sweep;
  }
  const chord = subtract(segment.end, segment.start);
  return dot(subtract(p, segment.start), chord) / dot(chord, chord);
}

function normalsThrough(segment: Segment, p: Point): number[] {
  if (segment.kind !== "span") {
    const f = fractionOf(segment, p);
    return f > 0 && f < 1 ? [f] : [];
  }
  // An offset has the normals of its curve, so the distance plays no part.
  return roots(restrict(segment.curve.recessionFrom(p), segment.t0, segment.t1));
}

/** Segments indexed for the question whether a disc is empty of them. */
export class Obstacles {
  readonly box: Box;
  private readonly hulls: readonly Hull[];
  private readonly tree: BoxTree;
  /** One disc after another is mostly spoilt by the same segment, so that is asked first. */
  private suspect = 0;

  /** `segments` must not be empty. */
  constructor(segments: readonly Segment[]) {
    this.hulls = segments.map((segment) => hullOf(segment));
    const boxes = this.hulls.map(hullBox);
    this.tree = new BoxTree(boxes);
    this.box = unionOf(boxes);
  }

  /** Some point of the segments strictly inside the disc: the nearest one of its own segment. */
  intruder(centre: Point, radius: number): Point | undefined {
    if (this.isClear(centre, radius)) return undefined;
    const { segment } = this.hulls[this.suspect];
    return pointAt(segment, nearestOn(segment, centre).f);
  }

  /** Whether no point of the segments is strictly inside the disc. An end that is inside saves solving for the foot. */
  isClear(centre: Point, radius: number): boolean {
    const intrudes = (i: number): boolean => {
      const hull = this.hulls[i];
      const { start, end } = hull.segment;
      return (
        Math.min(distance(start, centre), distance(end, centre)) < radius ||
        footWithin(hull, centre, radius) !== undefined
      );
    };
    const found = intrudes(this.suspect) ? this.suspect : this.tree.nearest(centre, radius, intrudes);
    this.suspect = found ?? this.suspect;
    return found === undefined;
  }
}
