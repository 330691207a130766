/** Recognises circles, whether they are drawn as arcs, as Béziers or as the polygons that meshes have. */

import { sumBy } from "../../core/collections.js";
import { boxOfCurves, type Contour, type Curve, flatten } from "../../geometry/curves/curve.js";
import { centreOf, sizeOf } from "../../geometry/primitives/box.js";
import {
  add,
  angleBetween,
  distance,
  dot,
  type Point,
  point,
  radians,
  subtract,
} from "../../geometry/primitives/point.js";
import type { Hole } from "../definition.js";

/** An outline may be off round by this many millimetres, or this share of its radius. Four Béziers are off by 0.03%. */
export const ROUNDNESS_TOLERANCE = 0.02;
const ROUNDNESS_SHARE = 0.005;

/** A polygon stands for the circle through its corners if it has at least this many sides. */
const MIN_SIDES = 16;
/** The sides of such a polygon lie inside its circle by at most this share of the radius. */
export const MAX_FACET_SHARE = 1 - Math.cos(Math.PI / MIN_SIDES);
/** A side may span this much more than its share of the circle, as rounded coordinates make it. */
const SIDE_ANGLE_TOLERANCE = radians(1.5);
/** A vertex at which the polygon turns by less only divides a side. */
const MIN_CORNER_TURN = radians(1);

export const holesIn = (outlines: readonly Contour[]): Hole[] =>
  outlines.flatMap(({ closed, curves }) => (closed && (asFacetedHole(curves) ?? asRoundHole(curves))) || []);

const toleranceFor = (radius: number): number => Math.max(ROUNDNESS_TOLERANCE, ROUNDNESS_SHARE * radius);

function asRoundHole(curves: readonly Curve[]): Hole | undefined {
  const box = boxOfCurves(curves);
  const [centre, [width, height]] = [centreOf(box), sizeOf(box)];
  const radius = (width + height) / 4;
  const tolerance = toleranceFor(radius);
  if (Math.abs(width - height) > 2 * tolerance) return undefined;
  const points = flatten(curves, tolerance / 4);
  const middles = points.slice(1).map((p, i) => point((p.x + points[i].x) / 2, (p.y + points[i].y) / 2));
  const isRound = [...points, ...middles].every((p) => Math.abs(distance(p, centre) - radius) <= tolerance);
  return isRound ? { centre, diameter: 2 * radius } : undefined;
}

function asFacetedHole(curves: readonly Curve[]): Hole | undefined {
  if (curves.length < MIN_SIDES || curves.some(({ kind }) => kind !== "line")) return undefined;
  const directions = curves.map(({ start, end }) => subtract(end, start));
  const corners = curves
    .filter((_, i) => Math.abs(angleBetween(directions.at(i - 1) ?? directions[i], directions[i])) >= MIN_CORNER_TURN)
    .map(({ start }) => start);
  if (corners.length < MIN_SIDES) return undefined;
  const centre = fitCircleCentre(corners);
  const radii = corners.map((corner) => distance(corner, centre));
  const radius = sumBy(radii, Number) / radii.length;
  const spans = corners.map((corner, i) =>
    angleBetween(subtract(corners.at(i - 1) ?? corner, centre), subtract(corner, centre)),
  );
  const isRound = radii.every((each) => Math.abs(each - radius) <= toleranceFor(radius));
  const isFine = spans.every((span) => Math.abs(span) <= (2 * Math.PI) / MIN_SIDES + SIDE_ANGLE_TOLERANCE);
  return isRound && isFine ? { centre, diameter: 2 * radius } : undefined;
}

/** The centre of the circle that fits the points best by algebraic least squares. */
function fitCircleCentre(points: readonly Point[]): Point {
  const mean = point(sumBy(points, ({ x }) => x) / points.length, sumBy(points, ({ y }) => y) / points.length);
  const local = points.map((p) => subtract(p, mean));
  const [xx, xy, yy] = [
    sumBy(local, ({ x }) => x * x),
    sumBy(local, ({ x, y }) => x * y),
    sumBy(local, ({ y }) => y * y),
  ];
  const [u, v] = [sumBy(local, (p) => p.x * dot(p, p)) / 2, sumBy(local, (p) => p.y * dot(p, p)) / 2];
  const determinant = xx * yy - xy * xy;
  return add(mean, point((u * yy - v * xy) / determinant, (v * xx - u * xy) / determinant));
}
