/**
 * The outline of a path that is drawn with a wide pen: its two exact offsets, with caps and joins. The loops are not
 * trimmed. They wind once round a point for each place at which the pen passes over it, so the nonzero rule fills them.
 *
 * That count must never fall. So the inside of a corner goes by way of its vertex, and where a curve is tighter than
 * half the width, its offset is replaced by its centres of curvature, beyond which it would run backwards.
 */

import { last } from "../../core/collections.js";
import { type Path, reversePath } from "../curves/path.js";
import { arc, arcsAbout, line, poseAt, type Segment, senseOf, span, stretch, tangentAt } from "../curves/segment.js";
import {
  add,
  along,
  angleBetween,
  distance,
  leftNormal,
  type Point,
  point,
  polar,
  scale,
  type Vector,
} from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";

export interface Pen {
  readonly width: number;
  readonly cap: "butt" | "round" | "square";
  readonly join: "miter" | "round" | "bevel";
  /** A mitre that would be longer than this many widths is bevelled. */
  readonly miterLimit: number;
}

/** A corner within this many radians of a reversal has an outside on both of its sides. */
const REVERSAL_TOLERANCE = 1e-9;

/** The centres of curvature of a span lie inside the stroke, so this many chords follow them well enough. */
const EVOLUTE_CHORDS = 2;

/**
 * The pen's join applies at the `vertices`. Any other corner is a cusp within a drawn curve, which is always round. Ends
 * within `tolerance` of each other are made one.
 */
export function strokeOutline(path: Path, pen: Pen, vertices: ReadonlySet<Point>, tolerance: number): Path[] {
  const sides = [path, reversePath(path)].map(({ segments }) => segments);
  return (path.closed ? sides.map((side) => [side]) : [sides]).flatMap((ofLoop) => {
    const loop = new StrokeLoop(pen, tolerance);
    for (const segments of ofLoop) {
      for (const [i, segment] of segments.entries()) {
        loop.beside(segment);
        const join = vertices.has(segment.end) ? pen.join : "round";
        if (path.closed || i + 1 < segments.length) loop.join(segment, segments[(i + 1) % segments.length], join);
        else loop.cap(segment.end, tangentAt(segment, 1));
      }
    }
    return loop.close();
  });
}

/** Returns the outline of a stroke of no length, which is its two caps. */
export function dotOutline(centre: Point, direction: Vector, pen: Pen, tolerance: number): Path[] {
  if (pen.cap === "butt") return [];
  const loop = new StrokeLoop(pen, tolerance);
  loop.cap(centre, direction);
  loop.cap(centre, scale(direction, -1));
  return loop.close();
}

const pose = blankPose();

/** Builds a clockwise loop, always on the left of the path. */
class StrokeLoop {
  private readonly segments: Segment[] = [];
  private at: Point | undefined;
  private readonly radius: number;

  constructor(
    private readonly pen: Pen,
    private readonly tolerance: number,
  ) {
    this.radius = pen.width / 2;
  }

  beside(segment: Segment): void {
    const { radius } = this;
    const [start, end] = [0, 1].map((f) => this.leftOf(segment, f));
    this.lineTo(start);
    if (segment.kind === "arc") {
      const { centre, startAngle, sweep } = segment;
      const own = segment.radius - Math.sign(sweep) * radius;
      if (own > 0) this.add(arc(start, end, centre, own, startAngle, sweep));
      else {
        // The pen's far end sweeps a sector beyond the centre, which is walked clockwise like the rest.
        const [from, to] = [startAngle + sweep, startAngle].map((angle) => add(centre, polar(angle, own)));
        this.add(arc(from, to, centre, -own, startAngle + sweep + Math.PI, -sweep));
      }
    } else if (segment.kind === "span") {
      const { curve, t0, t1 } = segment;
      const total = segment.distance + senseOf(segment) * radius;
      const cusps = curve.cusps(total).map((t) => (t - t0) / (t1 - t0));
      const breaks = [0, ...cusps.filter((f) => f > 0 && f < 1).sort((a, b) => a - b), 1];
      for (let i = 1; i < breaks.length; i++) {
        const [from, to] = [breaks[i - 1], breaks[i]];
        poseAt(segment, (from + to) / 2, pose);
        if (pose.speed > radius * pose.turnRate) {
          const [a, b] = [from, to].map((f) => this.leftOf(segment, f));
          this.add(span(a, b, curve, t0 + from * (t1 - t0), t0 + to * (t1 - t0), total));
        } else {
          for (let k = 0; k <= EVOLUTE_CHORDS; k++)
            this.lineTo(this.leftOf(segment, from + ((to - from) * k) / EVOLUTE_CHORDS));
        }
      }
    }
    this.lineTo(end);
  }

  join(before: Segment, after: Segment, join: Pen["join"]): void {
    const { radius, pen } = this;
    const vertex = before.end;
    const [arriving, leaving] = [tangentAt(before, 1), tangentAt(after, 0)];
    const angle = angleBetween(arriving, leaving);
    const turn = angle > Math.PI - REVERSAL_TOLERANCE ? -Math.PI : angle;
    if (Math.abs(turn) * radius <= this.tolerance) return;
    if (turn > 0) {
      this.lineTo(vertex);
      return;
    }
    const [from, to] = [arriving, leaving].map((tangent) => along(vertex, leftNormal(tangent), radius));
    this.lineTo(from);
    if (join === "round") for (const piece of arcsAbout(vertex, from, to, turn)) this.add(piece);
    else if (join === "miter" && Math.cos(turn / 2) * pen.miterLimit >= 1)
      this.lineTo(along(from, arriving, -radius * Math.tan(turn / 2)));
    this.lineTo(to);
  }

  cap(end: Point, direction: Vector): void {
    const { radius, pen } = this;
    const [left, right] = [radius, -radius].map((by) => along(end, leftNormal(direction), by));
    this.lineTo(left);
    if (pen.cap === "round") for (const piece of arcsAbout(end, left, right, -Math.PI)) this.add(piece);
    if (pen.cap === "square") for (const corner of [left, right]) this.lineTo(along(corner, direction, radius));
    this.lineTo(right);
  }

  /** Returns the loop, or nothing if it has no size. */
  close(): Path[] {
    const { segments } = this;
    if (segments.length < 2) return [];
    const [{ start }, final] = [segments[0], last(segments)];
    if (distance(final.end, start) > this.tolerance) segments.push(line(final.end, start));
    else segments[segments.length - 1] = stretch(final, final.start, start);
    return [{ closed: true, segments }];
  }

  /** Returns the point half a width to the left of a segment, or its centre of curvature if that is nearer. */
  private leftOf(segment: Segment, f: number): Point {
    poseAt(segment, f, pose);
    const by = pose.speed > this.radius * pose.turnRate ? this.radius : pose.speed / pose.turnRate || 0;
    return point(pose.x - by * pose.tangentY, pose.y + by * pose.tangentX);
  }

  private lineTo(to: Point): void {
    if (this.at && distance(this.at, to) <= this.tolerance) return;
    if (this.at) this.segments.push(line(this.at, to));
    this.at = to;
  }

  private add(segment: Segment): void {
    const { start, end } = segment;
    this.lineTo(start);
    if (this.at && distance(start, end) > MIN_CURVE_TOLERANCES * this.tolerance) {
      this.segments.push(stretch(segment, this.at, end));
      this.at = end;
    } else this.lineTo(end);
  }
}

/** A curve whose chord is within this many tolerances becomes a line, since moving its end could turn it far. */
const MIN_CURVE_TOLERANCES = 4;
