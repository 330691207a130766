/**
 * Splices exact curves into the curves found on the mesh. An exact curve stops at the edge of its face, while the
 * mesh's curve continues as the ball rolls over that edge or onto triangles. The mesh's curve is therefore the guide:
 * it gives the order and fills the gaps.
 */

import { last, minBy, simplifyBy } from "../../core/collections.js";
import { boxOf } from "../../geometry/primitives/box.js";
import { clamp, cross, distance, dot, subtract } from "../../geometry/primitives/point.js";
import { distanceToSegment3, lerpPoint3, type Point3 } from "../../geometry/primitives/point3.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";

export interface SpliceOptions {
  /**
   * An exact curve within `matchDistance` millimetres of a guide is the same curve. Beyond `separateDistance` it is a
   * different one.
   */
  readonly matchDistance: number;
  readonly separateDistance: number;
  /** A move may pass this many millimetres from the exact points that it replaces. */
  readonly simplifyTolerance: number;
  readonly isSafe: (from: Point3, to: Point3) => boolean;
}

/** A point of an exact curve, and its distance along a guide. On a loop that distance may be more than one lap. */
interface GuideMatch {
  readonly at: Point3;
  readonly along: number;
}

/** The dot product of the vector from `from` to `p` and the vector from `a` to `b`. */
const dotOf = (from: Point3, p: Point3, a: Point3, b: Point3): number =>
  dot(subtract(p, from), subtract(b, a)) + (p.z - from.z) * (b.z - a.z);

class Guide {
  /** The distance to each point, measured in XY so that a climb up a wall and back adds nothing. */
  readonly lengths = [0];
  readonly length: number;
  readonly isLoop: boolean;
  readonly stretches: GuideMatch[][] = [];

  constructor(readonly points: readonly Point3[]) {
    for (let i = 1; i < points.length; i++) this.lengths.push(this.lengths[i - 1] + distance(points[i - 1], points[i]));
    this.length = last(this.lengths);
    this.isLoop = points[0] === last(points);
  }

  /** Returns the part of the guide between two distances along it, including both ends. */
  between(from: number, to: number): Point3[] {
    const { points, lengths, length } = this;
    const path: Point3[] = [];
    for (let base = this.isLoop ? Math.floor(from / length) * length : 0; base < to; base += length) {
      for (let i = 1; i < points.length; i++) {
        const [start, end] = [base + lengths[i - 1], base + lengths[i]];
        if (end <= from || start >= to) continue;
        if (path.length === 0)
          path.push(lerpPoint3(points[i - 1], points[i], Math.max(0, from - start) / (end - start)));
        path.push(end <= to ? points[i] : lerpPoint3(points[i - 1], points[i], (to - start) / (end - start)));
      }
    }
    return path;
  }
}

export class Splicer {
  private readonly guides: Guide[];
  private readonly chords: { guide: Guide; index: number; a: Point3; b: Point3 }[];
  private readonly tree: BoxTree;

  /** A guide that is a loop must end on the point object that it starts from. */
  constructor(
    guides: readonly (readonly Point3[])[],
    private readonly options: SpliceOptions,
  ) {
    this.guides = guides.map((points) => new Guide(points));
    this.chords = this.guides.flatMap((guide) =>
      guide.points.slice(1).map((b, index) => ({ guide, index, a: guide.points[index], b })),
    );
    this.tree = new BoxTree(this.chords.map(({ a, b }) => boxOf([a, b])));
  }

  /** True if no guide comes near. */
  isApart(p: Point3): boolean {
    return this.chordsNear(p, this.options.separateDistance).length === 0;
  }

  /** Records the parts of an exact curve that run beside a guide in the same direction. */
  add(run: readonly Point3[]): void {
    let latest: Guide | undefined;
    for (const [i, at] of run.entries()) {
      const [from, to] = [run[Math.max(0, i - 1)], run[Math.min(run.length - 1, i + 1)]];
      const near = this.chordsNear(at, this.options.matchDistance).filter(({ a, b }) => dotOf(from, to, a, b) > 0);
      if (near.length === 0) {
        latest = undefined;
        continue;
      }
      const { guide, index, a, b } = minBy(near, (chord) => distanceToSegment3(at, chord.a, chord.b));
      let along = guide.lengths[index] + clamp(dotOf(a, at, a, b) / dotOf(a, b, a, b), 0, 1) * distance(a, b);
      if (guide === latest) {
        const before = last(last(guide.stretches));
        if (guide.isLoop) along += guide.length * Math.round((before.along - along) / guide.length);
        if (Math.abs(along - before.along - distance(before.at, at)) <= 2 * this.options.matchDistance) {
          last(guide.stretches).push({ at, along });
          continue;
        }
      }
      guide.stretches.push([{ at, along }]);
      latest = guide;
    }
  }

  /** The spliced path for each guide. A guide stays as it is unless every move of its replacement is safe. */
  get paths(): (readonly Point3[])[] {
    return this.guides.map((guide) => {
      const path = this.splice(guide);
      return path.length > 2 * Number(guide.isLoop) &&
        path.every((p, i) => i === 0 || this.options.isSafe(path[i - 1], p))
        ? path
        : guide.points;
    });
  }

  private chordsNear(p: Point3, radius: number): Splicer["chords"] {
    return this.tree
      .around(p, radius)
      .map((i) => this.chords[i])
      .filter(({ a, b }) => distanceToSegment3(p, a, b) <= radius);
  }

  private splice(guide: Guide): Point3[] {
    const { matchDistance, isSafe } = this.options;
    const stretches = guide.stretches
      .filter((matches) => last(matches).along - matches[0].along > matchDistance)
      .sort((a, b) => a[0].along - b[0].along);
    if (stretches.length === 0) return [];
    // Round a loop, the last stretch may run on over the first ones.
    const end = guide.isLoop ? stretches.reduce((max, matches) => Math.max(max, last(matches).along), 0) : guide.length;
    const start = guide.isLoop ? Math.max(end - guide.length, stretches[0][0].along) : 0;
    const path: Point3[] = [];
    let reached = start;
    // A bridge is a part of the guide that fills a gap. Its ends lie on the guide's chords, slightly off the exact
    // curve, so the path skips them where that is safe.
    const bridgeTo = (along: number, next: Point3 | undefined): boolean => {
      const bridge = along - reached > matchDistance ? guide.between(reached, along) : [];
      for (const [i, each] of bridge.entries()) {
        const after = bridge[i + 1] ?? next;
        const isJog = (i === 0 || i === bridge.length - 1) && path.length > 0 && after && isSafe(last(path), after);
        if (!isJog) path.push(each);
      }
      return bridge.length > 0;
    };
    for (const matches of stretches) {
      if (last(matches).along <= reached) continue;
      const first = Math.max(0, matches.findIndex(({ along }) => along > reached) - 1);
      const points = simplifyExact(
        matches.slice(first).map(({ at }) => at),
        this.options,
      );
      if (!bridgeTo(matches[0].along, points[0]) && path.length > 1)
        [path[path.length - 1], points[0]] = jointOf(path.slice(-2), points, matchDistance);
      for (const each of points) if (each !== path.at(-1)) path.push(each);
      reached = last(matches).along;
    }
    const isBridged = guide.isLoop ? bridgeTo(start + guide.length, path[0]) : bridgeTo(guide.length, undefined);
    if (!guide.isLoop || last(path) === path[0]) return path;
    if (!isBridged) [path[path.length - 1], path[0]] = jointOf(path.slice(-2), path, matchDistance);
    return last(path) === path[0] ? path : [...path, path[0]];
  }
}

/** Drops the points of an exact curve that the tolerance does not need. */
export const simplifyExact = (points: readonly Point3[], { simplifyTolerance }: SpliceOptions): Point3[] =>
  simplifyBy(points, (p, a, b) => distanceToSegment3(p, a, b) <= simplifyTolerance);

/**
 * Returns where one exact path should end and the next should start. In a corner each was trimmed a little late, so
 * they cross, and both ends move back to the crossing. Otherwise the second must not start behind the end of the first.
 */
function jointOf([a, b]: readonly Point3[], [c, d]: readonly Point3[], matchDistance: number): [Point3, Point3] {
  const corner = lerpPoint3(a, b, cross(subtract(c, a), subtract(d, c)) / cross(subtract(b, a), subtract(d, c)));
  if (distance(corner, b) <= matchDistance && distanceToSegment3(corner, c, d) <= CROSSING_SHARE * matchDistance)
    return [corner, corner];
  return dotOf(c, b, c, d) > 0 ? [b, b] : [b, c];
}

/** Two paths in space count as crossing if they pass within this share of the match distance. */
const CROSSING_SHARE = 0.01;
