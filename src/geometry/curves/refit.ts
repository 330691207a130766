/**
 * Refits runs of tiny lines, which tracers and exporters write for curves, as lines, arcs and PH quintics. A vertex is
 * kept as a corner unless a smooth curve through it could stay within the tolerance of both its lines. A real polygon
 * therefore stays a polygon.
 */

import { last, mapped } from "../../core/collections.js";
import { followsSamples, hermiteSpan } from "../ph/hermite.js";
import {
  angleBetween,
  complexProduct,
  complexQuotient,
  distance,
  distanceToChord,
  lerp,
  type Point,
  radians,
  scale,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { nearestOn } from "../spatial/nearest.js";
import { bulgeArc, type Curve } from "./curve.js";
import { line, type Segment, tangentAt } from "./segment.js";

/** A run of fewer lines than this is not taken for a curve. */
const MIN_RUN_LINES = 4;
const MAX_SMOOTH_TURN = radians(30);
/** A fit may use this share of the tolerance at its samples, which are the vertices and points between them. */
const SAMPLED_SHARE = 0.9;
/** An arc or line inside a run may differ by this many radians from the tangent that its neighbour was given. */
const MAX_KINK = 0.01;
/** A piece is measured at no fewer points than this, however few lines it has. */
const MIN_SAMPLES = 12;

/** Returns the same array, not a copy, if there is nothing to refit. */
export function refitPolylines(curves: readonly Curve[], closed: boolean, tolerance: number): readonly Curve[] {
  const isSmooth = mapped(
    curves,
    (curve, i) => (i > 0 || closed) && isSmoothJoint(i > 0 ? curves[i - 1] : last(curves), curve, tolerance),
  );
  if (!isSmooth.includes(true)) return curves;
  const first = Math.max(0, isSmooth.indexOf(false));
  const isRing = !isSmooth.includes(false);
  const runs: Curve[][] = [];
  for (let k = 0; k < curves.length; k++) {
    const i = (first + k) % curves.length;
    if (k > 0 && isSmooth[i]) last(runs).push(curves[i]);
    else runs.push([curves[i]]);
  }
  if (runs.every((run) => run.length < MIN_RUN_LINES)) return curves;
  return runs.flatMap((run): Curve[] => {
    if (run.length < MIN_RUN_LINES) return run;
    const vertices = [run[0].start, ...run.map(({ end }) => end)];
    return new Polyline(vertices, isRing, SAMPLED_SHARE * tolerance).fit(0, run.length);
  });
}

function isSmoothJoint(before: Curve, after: Curve, tolerance: number): boolean {
  if (before.kind !== "line" || after.kind !== "line") return false;
  const turn = Math.abs(angleBetween(subtract(before.end, before.start), subtract(after.end, after.start)));
  const longer = Math.max(distance(before.start, before.end), distance(after.start, after.end));
  return turn < MAX_SMOOTH_TURN && (longer * turn) / 8 <= tolerance;
}

class Polyline {
  private readonly tangents = new Map<number, Vector>();

  /** A ring is a closed polyline with no corner at all. Its last vertex is its first. */
  constructor(
    private readonly vertices: readonly Point[],
    private readonly isRing: boolean,
    private readonly tolerance: number,
  ) {}

  fit(from: number, to: number): Segment[] {
    const [start, end] = [this.vertices[from], this.vertices[to]];
    if (to - from === 1) return [line(start, end)];
    const samples = this.samples(from, to);
    const simple = this.lineOrArc(from, to, samples);
    if (
      simple &&
      this.meetsSmoothly(from, tangentAt(simple[0], 0)) &&
      this.meetsSmoothly(to, tangentAt(last(simple), 1))
    ) {
      return simple;
    }
    let length = 0;
    for (let i = from; i < to; i++) length += distance(this.vertices[i], this.vertices[i + 1]);
    const piece = hermiteSpan(start, scale(this.tangent(from), length), end, scale(this.tangent(to), length));
    if (piece && followsSamples(piece, samples, this.tolerance)) return [piece];
    const middle = Math.floor((from + to) / 2);
    return [...this.fit(from, middle), ...this.fit(middle, to)];
  }

  /** Indices wrap round a ring. */
  private vertex(i: number): Point {
    const lines = this.vertices.length - 1;
    return this.vertices[this.isRing ? (i + lines) % lines : i];
  }

  private samples(from: number, to: number): Point[] {
    const each = 2 * Math.ceil(MIN_SAMPLES / (2 * (to - from)));
    const samples: Point[] = [];
    for (let i = from; i < to; i++) {
      for (let k = 1; k <= each; k++) samples.push(lerp(this.vertex(i), this.vertex(i + 1), k / each));
    }
    return samples;
  }

  private lineOrArc(from: number, to: number, samples: readonly Point[]): Segment[] | undefined {
    const [start, middle, end] = [from, Math.floor((from + to) / 2), to].map((i) => this.vertex(i));
    if (start === end) return undefined;
    if (samples.every((p) => distanceToChord(p, start, end) <= this.tolerance)) return [line(start, end)];
    const halfSweep = angleBetween(subtract(middle, start), subtract(end, middle));
    const arcs = bulgeArc(start, end, Math.tan(halfSweep / 2)).filter((curve) => curve.kind === "arc");
    const isNear = (p: Point): boolean => arcs.some((arc) => nearestOn(arc, p).distance <= this.tolerance);
    return samples.every(isNear) ? arcs : undefined;
  }

  private meetsSmoothly(i: number, direction: Vector): boolean {
    const isCorner = !this.isRing && (i === 0 || i === this.vertices.length - 1);
    return isCorner || Math.abs(angleBetween(this.tangent(i), direction)) <= MAX_KINK;
  }

  /**
   * Estimates the tangent at a vertex from the circle through it and two other vertices. Those are taken as far away as
   * the circle still fits, so that noise averages out.
   */
  private tangent(i: number): Vector {
    const lines = this.vertices.length - 1;
    const key = this.isRing ? i % lines : i;
    const known = this.tangents.get(key);
    if (known) return known;
    const window = (halfWidth: number): number[] => {
      const from = this.isRing ? key - halfWidth : Math.min(Math.max(key - halfWidth, 0), lines - 2 * halfWidth);
      return [from, from + halfWidth, from + 2 * halfWidth];
    };
    let halfWidth = 1;
    for (; 4 * halfWidth <= lines / (this.isRing ? 2 : 1); halfWidth *= 2) {
      const [from, , to] = window(2 * halfWidth);
      if (!this.lineOrArc(from, to, this.samples(from, to))) break;
    }
    // The widest window that fits is only just within the tolerance, so the one before it is the better guide.
    const [from, middle, to] = window(Math.max(1, halfWidth / 2));
    const others = key === from ? [middle, to] : key === to ? [from, middle] : [from, to];
    const [a, b] = others.map((j) => scale(subtract(this.vertex(j), this.vertex(key)), Math.sign(j - key)));
    const tangent = unit(
      complexQuotient(complexProduct(a, b), subtract(this.vertex(others[1]), this.vertex(others[0]))),
    );
    this.tangents.set(key, tangent);
    return tangent;
  }
}
