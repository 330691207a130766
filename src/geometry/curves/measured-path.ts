/** Positions on a path, given by the distance along it. */

import { last, minBy } from "../../core/collections.js";
import { angleBetween, distance, type Point, type Vector } from "../primitives/point.js";
import { nearestOn } from "../spatial/nearest.js";
import { arcLengthMap } from "./arc-length.js";
import type { Path } from "./path.js";
import { lengthTo, pointAt, type Segment, slice, tangentAt } from "./segment.js";

/** A position within this many millimetres of a joint is taken to be at the joint. */
const JOINT_TOLERANCE = 1e-7;

/** A joint that turns by more than this many radians is a corner. */
const MIN_CORNER_ANGLE = 1e-3;

/** A path addressed by the distance along it. On a loop, distances may go round any number of times. */
export class MeasuredPath {
  readonly length: number;
  /** The distance to the start of each segment, and to the end of the last. */
  private readonly joints = [0];

  constructor(readonly path: Path) {
    for (const segment of path.segments) this.joints.push(last(this.joints) + lengthTo(segment));
    this.length = last(this.joints);
  }

  at(s: number): { point: Point; tangent: Vector } {
    const { index, within } = this.locate(s);
    const segment = this.path.segments[index];
    const f = Math.min(1, arcLengthMap(segment).fractionAt(within) || 0);
    return { point: pointAt(segment, f), tangent: tangentAt(segment, f) };
  }

  /** Returns the distance along the path to the first joint at or after `s`. */
  jointAfter(s: number): number {
    const { index, within } = this.locate(s);
    return within <= JOINT_TOLERANCE ? s : s - within + this.joints[index + 1] - this.joints[index];
  }

  /**
   * Returns the segments between two distances. A segment that is wholly included is the path's own object, not a copy.
   */
  between(from: number, to: number): Segment[] {
    const { segments } = this.path;
    const pieces: Segment[] = [];
    let { index, within } = this.locate(from);
    for (let remaining = to - from; remaining > JOINT_TOLERANCE && index < segments.length; within = 0) {
      const segment = segments[index];
      const whole = this.joints[index + 1] - this.joints[index];
      const [starts, ends] = [within <= JOINT_TOLERANCE, within + remaining >= whole - JOINT_TOLERANCE];
      const fraction = (covered: number): number => arcLengthMap(segment).fractionAt(covered);
      pieces.push(
        starts && ends
          ? segment
          : slice(segment, starts ? 0 : fraction(within), ends ? 1 : fraction(within + remaining)),
      );
      remaining -= whole - within;
      index = this.path.closed ? (index + 1) % segments.length : index + 1;
    }
    return pieces;
  }

  /**
   * Returns the distance along the path to the point nearest to `p`. A joint is preferred if it is no more than `slack`
   * further from `p`.
   */
  nearest(p: Point, slack = 0): number {
    const { segments } = this.path;
    const joint = minBy([...segments.keys()], (i) => distance(segments[i].start, p));
    const toJoint = distance(segments[joint].start, p);
    let best = { s: this.joints[joint], gap: toJoint - slack };
    for (const [i, segment] of segments.entries()) {
      if (distance(segment.start, p) - (this.joints[i + 1] - this.joints[i]) >= best.gap) continue;
      const foot = nearestOn(segment, p);
      if (foot.distance < best.gap) best = { s: this.joints[i] + lengthTo(segment, foot.f), gap: foot.distance };
    }
    return best.s;
  }

  /**
   * Returns the parts of the path where `isWanted` holds. It is tested at every corner and at least every `spacing`,
   * and each part is extended to the next sample where it does not hold. If it holds everywhere, the result is the path
   * itself.
   */
  partsWhere(isWanted: (point: Point, tangent: Vector) => boolean, spacing: number): Path[] {
    const count = Math.max(4, Math.ceil(this.length / spacing));
    const step = this.length / count;
    const wanted = Array.from({ length: count }, (_, i) => {
      const { point, tangent } = this.at(i * step);
      return isWanted(point, tangent);
    });
    for (const [i, segment] of this.path.segments.entries()) {
      const nearest = Math.round(this.joints[i] / step) % count;
      if (wanted[nearest]) continue;
      const [before, after] = [
        tangentAt(this.path.segments[i - 1] ?? last(this.path.segments), 1),
        tangentAt(segment, 0),
      ];
      wanted[nearest] = Math.abs(angleBetween(before, after)) > MIN_CORNER_ANGLE && isWanted(segment.start, after);
    }
    const first = wanted.indexOf(false);
    if (first < 0) return [this.path];
    const found: Path[] = [];
    for (let i = first, from = first; i < first + count; i++) {
      if (!wanted[i % count]) from = i;
      else if (!wanted[(i + 1) % count])
        found.push({ closed: false, segments: this.between(from * step, (i + 1) * step) });
    }
    return found;
  }

  private locate(s: number): { index: number; within: number } {
    const { joints, length } = this;
    const laps = this.path.closed ? Math.floor((s + JOINT_TOLERANCE) / length) : 0;
    const along = s - laps * length;
    let [low, high] = [0, joints.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (joints[middle] <= along + JOINT_TOLERANCE) low = middle;
      else high = middle - 1;
    }
    return { index: low, within: Math.max(0, along - joints[low]) };
  }
}
