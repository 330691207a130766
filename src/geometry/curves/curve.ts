/** Curves as they are drawn: exact, and not yet fitted. Ellipses and NURBS are rational Béziers. */

import { concatenated, last, mapped } from "../../core/collections.js";
import { offsetSection } from "../ph/ruled.js";
import { type Affine, mapPoint, mapVector } from "../primitives/affine.js";
import { combine, restrict, roots } from "../primitives/bernstein.js";
import { Box, boxOf, boxOfChord, encloses, unionOf } from "../primitives/box.js";
import {
  add,
  along,
  cross,
  distance,
  leftNormal,
  lerp,
  norm,
  type Point,
  point,
  polar,
  scale,
  subtract,
  type Vector,
} from "../primitives/point.js";
import { type Bezier, bezier, bezierBox, equalSteps, fromHomogeneous, halveBezier, pointsOn } from "./bezier.js";
import { type Arc, arcsAbout, line, MAX_TURN, pointAt, reverse, type Segment, type Span, stretch } from "./segment.js";
import { boundOf, boxOfBound } from "./segment-bound.js";

export type Curve = Segment | Bezier;

/** Curves joined end to end, sharing their end points. A closed contour ends at the point that it starts from. */
export interface Contour {
  readonly closed: boolean;
  readonly curves: readonly Curve[];
}

/**
 * The maximum radius of an arc, in millimetres. The centre of a flatter arc is too far away to compute with, here or in
 * a controller.
 */
const MAX_RADIUS = 1e4;

/** An ellipse that differs from a circle by no more than this many millimetres is treated as a circle. */
const ROUNDNESS_TOLERANCE = 1e-6;

/** The points centre + u·cos a + v·sin a. */
export interface Ellipse {
  readonly centre: Point;
  readonly u: Vector;
  readonly v: Vector;
}

export const circle = (centre: Point, radius: number): Ellipse => ({
  centre,
  u: point(radius, 0),
  v: point(0, radius),
});

function pointOnEllipse({ centre, u, v }: Ellipse, angle: number, radiusFactor = 1): Point {
  return along(along(centre, u, radiusFactor * Math.cos(angle)), v, radiusFactor * Math.sin(angle));
}

/** Returns part of an ellipse, as true arcs if it is a circle and otherwise as exact conics. */
export function ellipticalArc(
  ellipse: Ellipse,
  from: number,
  sweep: number,
  start = pointOnEllipse(ellipse, from),
  end = pointOnEllipse(ellipse, from + sweep),
): Curve[] {
  const { centre, u, v } = ellipse;
  const sense = Math.sign(cross(u, v));
  if (norm(u) <= MAX_RADIUS && distance(scale(leftNormal(u), sense), v) <= ROUNDNESS_TOLERANCE && sense !== 0) {
    // The ellipse may be slightly out of round, and an arc must pass through its ends.
    return arcsAbout(centre, start, end, sense * sweep).map((arc) =>
      arc.end === end ? stretch(arc, arc.start, end) : arc,
    );
  }
  const count = Math.max(1, Math.ceil(Math.abs(sweep) / MAX_TURN));
  const step = sweep / count;
  const weight = Math.cos(step / 2);
  const joints = Array.from({ length: count }, (_, i) => (i === 0 ? start : pointOnEllipse(ellipse, from + i * step)));
  return joints.map((joint, i) => {
    const apex = pointOnEllipse(ellipse, from + (i + 0.5) * step, 1 / weight);
    return bezier([joint, apex, joints[i + 1] ?? end], [1, weight, 1]);
  });
}

export function wholeEllipse(ellipse: Ellipse): Contour {
  const start = pointOnEllipse(ellipse, 0);
  return { closed: true, curves: ellipticalArc(ellipse, 0, 2 * Math.PI, start, start) };
}

/** Returns the arc whose bulge is tan(sweep/4), positive counter-clockwise. A bulge of zero makes a line. */
export function bulgeArc(start: Point, end: Point, bulge: number): Curve[] {
  const across = leftNormal(subtract(end, start));
  if (bulge === 0 || norm(across) === 0) return [line(start, end)];
  const middle = lerp(start, end, 0.5);
  const sweep = 4 * Math.atan(bulge);
  const centre = along(middle, across, (1 - bulge * bulge) / (4 * bulge));
  if (distance(centre, start) <= MAX_RADIUS) return arcsAbout(centre, start, end, sweep);
  if (Math.abs(sweep) <= MAX_TURN) {
    return [bezier([start, along(middle, across, -Math.tan(sweep / 2) / 2), end], [1, Math.cos(sweep / 2), 1])];
  }
  const top = along(middle, across, -bulge / 2);
  const half = Math.tan(sweep / 8);
  return [...bulgeArc(start, top, half), ...bulgeArc(top, end, half)];
}

/** Converts any curve exactly to one rational Bézier. For a span, that is the section of its γ-map. */
export function toBezier(curve: Curve): Bezier {
  switch (curve.kind) {
    case "bezier":
      return curve;
    case "line":
      return bezier([curve.start, curve.end]);
    case "arc": {
      const weight = Math.cos(curve.sweep / 2);
      const apex = add(curve.centre, polar(curve.startAngle + curve.sweep / 2, curve.radius / weight));
      return bezier([curve.start, apex, curve.end], [1, weight, 1]);
    }
    case "span": {
      const points = curve.curve.controlPoints;
      const { x, y, w } =
        curve.distance === 0
          ? { x: points.map((p) => p.x), y: points.map((p) => p.y), w: points.map(() => 1) }
          : offsetSection(curve.curve, curve.distance);
      const [partX, partY, partW] = [x, y, w].map((p) => restrict(p, curve.t0, curve.t1));
      return fromHomogeneous(partX, partY, partW, curve.start, curve.end);
    }
  }
}

/**
 * Returns the exact bounding box. A curve's extremes are computed only if it may reach outside the box of all the
 * joints.
 */
export function boxOfCurves(curves: readonly Curve[]): Box {
  const joints = boxOfJoints(curves);
  const boxes = [joints];
  for (const curve of curves) {
    if (curve.kind === "line") continue;
    if (curve.kind === "bezier") {
      if (!encloses(joints, boxOf(curve.points))) boxes.push(bezierBox(curve));
    } else if (!encloses(joints, boxOfChord(curve), -MAX_BULGE * distance(curve.start, curve.end))) {
      if (!encloses(joints, boxOfBound(boundOf(curve)))) boxes.push(boxOf(extremesOf(curve)));
    }
  }
  return unionOf(boxes);
}

/** No segment is further from its chord than this share of the chord's length. */
const MAX_BULGE = Math.tan(MAX_TURN / 2) / 2;

function boxOfJoints(curves: readonly Curve[]): Box {
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (const { start, end } of curves) {
    minX = Math.min(minX, start.x, end.x);
    minY = Math.min(minY, start.y, end.y);
    maxX = Math.max(maxX, start.x, end.x);
    maxY = Math.max(maxY, start.y, end.y);
  }
  return new Box(minX, minY, maxX, maxY);
}

/**
 * Returns the points between a segment's ends at which it is parallel to an axis. For a span, x′ = (u − v)(u + v) and
 * y′ = 2uv.
 */
function extremesOf(segment: Arc | Span): Point[] {
  const fractions: number[] = [];
  if (segment.kind === "span") {
    const u = restrict(segment.curve.u, segment.t0, segment.t1);
    const v = restrict(segment.curve.v, segment.t0, segment.t1);
    fractions.push(...roots(u), ...roots(v), ...roots(combine(1, u, -1, v)), ...roots(combine(1, u, 1, v)));
  } else {
    const { startAngle, sweep } = segment;
    const quarters = (angle: number): number => angle / (Math.PI / 2);
    const low = quarters(startAngle + Math.min(0, sweep));
    for (let k = Math.floor(low) + 1; k < low + quarters(Math.abs(sweep)); k++)
      fractions.push((k - quarters(startAngle)) / quarters(sweep));
  }
  return fractions.map((f) => pointAt(segment, f));
}

export function reverseCurve(curve: Curve): Curve {
  return curve.kind === "bezier" ? bezier(curve.points.toReversed(), curve.weights.toReversed()) : reverse(curve);
}

/** Returns the curve with its ends moved a little. No point of it moves much further than they do. */
export function moveEnds(curve: Curve, start: Point, end: Point): Curve {
  if (start === curve.start && end === curve.end) return curve;
  if (curve.kind !== "bezier") return stretch(curve, start, end);
  // A handle of zero length must move with its end, or the curve would gain a hook there.
  const follow = (p: Point): Point => (distance(p, curve.start) === 0 ? start : distance(p, curve.end) === 0 ? end : p);
  return bezier([start, ...curve.points.slice(1, -1).map(follow), end], curve.weights);
}

/** Joins an open run of curves back to its start, with a line if it ends elsewhere. */
export function close(curves: readonly Curve[]): Contour {
  const { start } = curves[0];
  const lastCurve = last(curves);
  if (distance(lastCurve.end, start) > 0) return { closed: true, curves: [...curves, line(lastCurve.end, start)] };
  return { closed: true, curves: [...curves.slice(0, -1), moveEnds(lastCurve, lastCurve.start, start)] };
}

/**
 * Returns the exact image of the contour. Arcs stay arcs, and PH curves stay PH curves, under a map that preserves
 * shapes.
 */
export function mapContour({ closed, curves }: Contour, map: Affine): Contour {
  const joints = mapped(curves, (curve) => mapPoint(map, curve.start));
  joints.push(closed ? joints[0] : mapPoint(map, last(curves).end));
  return { closed, curves: concatenated(mapped(curves, (curve, i) => mapCurve(curve, map, joints[i], joints[i + 1]))) };
}

function mapCurve(curve: Curve, map: Affine, start: Point, end: Point): Curve[] {
  if (curve.kind === "line") return [line(start, end)];
  if (curve.kind === "arc") {
    const { centre, u, v } = circle(curve.centre, curve.radius);
    const image = { centre: mapPoint(map, centre), u: mapVector(map, u), v: mapVector(map, v) };
    return ellipticalArc(image, curve.startAngle, curve.sweep, start, end);
  }
  if (curve.kind === "span" && map[0] === map[3] && map[1] === -map[2]) return [stretch(curve, start, end)];
  const { points, weights } = toBezier(curve);
  const lastIndex = points.length - 1;
  return [
    bezier(
      mapped(points, (p, i) => (i === 0 ? start : i === lastIndex ? end : mapPoint(map, p))),
      weights,
    ),
  ];
}

/**
 * Returns points on the curves, such that the lines between them stay within `tolerance`. Use it only for measuring and
 * drawing.
 */
export function flatten(curves: readonly Curve[], tolerance: number): Point[] {
  const points = [curves[0].start];
  const visit = (piece: Bezier): void => {
    const steps = stepsToFlatten(piece, tolerance);
    if (steps > MAX_EVEN_STEPS) halveBezier(piece).forEach(visit);
    else points.push(...pointsOn(piece, equalSteps(steps)), piece.end);
  };
  for (const curve of curves) {
    if (curve.kind === "line") points.push(curve.end);
    else visit(toBezier(curve));
  }
  return points;
}

/** A curve that needs more steps than this is halved first, so that its straighter half gets fewer. */
const MAX_EVEN_STEPS = 32;

/** Wang's bound on the number of equal steps, in the form that Zheng and Sederberg gave it for rational curves. */
function stepsToFlatten({ points, weights, start, end }: Bezier, tolerance: number): number {
  const centre = lerp(start, end, 0.5);
  let radius = 0;
  let minWeight = Infinity;
  for (let i = 0; i < points.length; i++) {
    radius = Math.max(radius, distance(points[i], centre));
    minWeight = Math.min(minWeight, weights[i]);
  }
  let bend = 0;
  for (let i = 2; i < points.length; i++) {
    const weight = weights[i] - 2 * weights[i - 1] + weights[i - 2];
    const x = weights[i] * points[i].x - 2 * weights[i - 1] * points[i - 1].x + weights[i - 2] * points[i - 2].x;
    const y = weights[i] * points[i].y - 2 * weights[i - 1] * points[i - 1].y + weights[i - 2] * points[i - 2].y;
    bend = Math.max(bend, norm(point(x - weight * centre.x, y - weight * centre.y)) + radius * Math.abs(weight));
  }
  const degree = points.length - 1;
  return Math.max(1, Math.ceil(Math.sqrt((degree * (degree - 1) * bend) / (8 * minWeight * tolerance))));
}
