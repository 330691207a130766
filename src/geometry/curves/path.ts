/** Paths and regions, with their exact lengths and areas. */

import { sumBy } from "../../core/collections.js";
import type { PhCurve } from "../ph/ph-curve.js";
import { quinticSweptTo } from "../ph/quintic.js";
import { combine, derivative, evaluate, integral, product } from "../primitives/bernstein.js";
import type { Point } from "../primitives/point.js";
import { blankPose } from "../primitives/pose.js";
import { lengthTo, reverse, type Segment, type Span, turnTo } from "./segment.js";

/** Segments joined end to end. A closed path, or loop, ends at the point that it starts from. */
export interface Path {
  readonly closed: boolean;
  readonly segments: readonly Segment[];
}

/** A path with the layer that it is to be written on in a drawing. */
export type LayeredPath = Path & { readonly layer?: string };

/** A part of the plane, bounded by loops that do not cross. It lies on their left, so holes run clockwise. */
export interface Region {
  readonly loops: readonly Path[];
}

export function reversePath({ closed, segments }: Path): Path {
  return { closed, segments: segments.map(reverse).reverse() };
}

/** Returns the exact length, in millimetres. */
export function lengthOf(path: Path): number {
  return sumBy(path.segments, (segment) => lengthTo(segment));
}

/** Returns the area inside a loop, in closed form. It is positive if the loop runs counter-clockwise. */
export function areaOf(loop: Path): number {
  const origin = loop.segments[0].start;
  return sumBy(loop.segments, (segment) => triangle(origin, segment.start, segment.end) + areaToChord(segment));
}

const triangle = (a: Point, b: Point, c: Point): number => ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;

/** Returns the signed area between a segment and its chord. */
function areaToChord(segment: Segment): number {
  switch (segment.kind) {
    case "line":
      return 0;
    case "arc":
      return (segment.radius ** 2 * (segment.sweep - Math.sin(segment.sweep))) / 2;
    case "span":
      return sweptArea(segment) - triangle(segment.curve.start, segment.start, segment.end);
  }
}

/**
 * Returns the area that the span sweeps about its curve's start. With p = r + d·n, ∫p × p′ = ∫r × r′ + d·[r·t] − 2d·s +
 * d²·θ.
 */
function sweptArea(piece: Span): number {
  const { curve, t0, t1, distance } = piece;
  if (distance === 0) return sweptBy(curve, t0, t1);
  const at = (t: number): number => {
    curve.poseAt(t, 0, pose);
    return (pose.x - curve.start.x) * pose.tangentX + (pose.y - curve.start.y) * pose.tangentY - 2 * curve.lengthAt(t);
  };
  return sweptBy(curve, t0, t1) + (distance * (at(t1) - at(t0)) + distance ** 2 * turnTo(piece)) / 2;
}

const pose = blankPose();

/** Returns half the integral of r × r′ from `t0` to `t1`. */
function sweptBy(curve: PhCurve, t0: number, t1: number): number {
  if (curve.isQuintic) return quinticSweptTo(curve, t1) - quinticSweptTo(curve, t0);
  const { x, y } = curve;
  const swept = integral(combine(0.5, product(x, derivative(y)), -0.5, product(y, derivative(x))));
  return evaluate(swept, t1) - evaluate(swept, t0);
}
