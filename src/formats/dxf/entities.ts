/** Converts DXF's curve entities to exact contours. */

import { last } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { checkCurveCount } from "../../drawing/drawing.js";
import {
  bulgeArc,
  type Contour,
  circle,
  close,
  type Ellipse,
  ellipticalArc,
  mapContour,
  wholeEllipse,
} from "../../geometry/curves/curve.js";
import { beziersOf, splineThrough } from "../../geometry/curves/spline.js";
import {
  distance,
  type Point,
  point,
  positiveAngle,
  radians,
  scale,
  type Vector,
} from "../../geometry/primitives/point.js";
import { cross3, length3, toXY, unit3, type Vec3, ZERO } from "../../geometry/primitives/vec3.js";
import { composeFrames, extrusionFrame, type Frame, planeOf, pointIn, vectorIn, Z_AXIS } from "./frames.js";
import type { DxfRecord } from "./records.js";

/** An entity. For a POLYLINE, `members` holds its vertices. */
export interface Entity {
  readonly record: DxfRecord;
  readonly members: DxfRecord[];
}

export interface EntityGeometry {
  readonly contours: readonly Contour[];
  /** True if the entity is not level, so that the contours are only its projection onto the XY plane. */
  readonly isTilted: boolean;
}

const CLOSED = 1;
const PERIODIC = 2;
const POLYLINE_3D = 8;
const MESH = 16 | 64;
/** This flag marks a vertex of a spline's control frame, which is not on the curve. */
const FRAME_VERTEX = 16;

/**
 * An entity is level if its heights differ by no more than this many millimetres, or if its slope is no greater than
 * this.
 */
const LEVEL_TOLERANCE = 1e-4;
/** An arc whose sweep is within this many radians of 2π is a full turn, since files round 2π either way. */
const FULL_TURN_TOLERANCE = 2e-5;
/** A difference of less than this many radians is only rounding noise from converting degrees. */
const ANGLE_TOLERANCE = 1e-12;
const MAX_DEGREE = 25;

/** Returns an entity's contours in world coordinates, or undefined for a kind of entity that is not a curve. */
export function geometryOf({ record, members }: Entity, frame: Frame): EntityGeometry | undefined {
  /** Arcs and flat polylines are drawn in the plane that their extrusion direction sets. */
  const inOwnPlane = (elevation: number, contours: Contour[]): EntityGeometry => {
    const own = composeFrames(frame, extrusionFrame(record.point(210, Z_AXIS)));
    return {
      contours: contours.map((contour) => mapContour(contour, planeOf(own, elevation))),
      isTilted: isSloped(own[0], own[1]),
    };
  };
  switch (record.type) {
    case "LINE":
      return inSpace([record.point(10), record.point(11)], frame, (points) => polyline(points, [], false));
    case "CIRCLE":
    case "ARC": {
      const centre = record.point(10);
      const round = circle(toXY(centre), Math.abs(record.number(40)));
      const contours =
        record.type === "ARC"
          ? arcOf(round, radians(record.number(50)), radians(record.number(51)))
          : [wholeEllipse(round)];
      return inOwnPlane(centre[2], round.u.x > 0 ? contours : []);
    }
    case "ELLIPSE":
      return ellipseOf(record, frame);
    case "LWPOLYLINE":
      return inOwnPlane(
        record.number(38, 0),
        polyline(record.points(10).map(toXY), bulgesOf(record), record.hasFlag(CLOSED)),
      );
    case "POLYLINE": {
      if (record.hasFlag(MESH)) return undefined;
      const vertices = members.filter((member) => member.type === "VERTEX" && !member.hasFlag(FRAME_VERTEX));
      const corners = vertices.map((vertex) => vertex.point(10));
      if (record.hasFlag(POLYLINE_3D))
        return inSpace(corners, frame, (points) => polyline(points, [], record.hasFlag(CLOSED)));
      const bulges = vertices.map((vertex) => vertex.number(42, 0));
      return inOwnPlane(record.number(30, 0), polyline(corners.map(toXY), bulges, record.hasFlag(CLOSED)));
    }
    case "SPLINE":
      if (record.codes.includes(10)) return inSpace(record.points(10), frame, (points) => nurbsOf(record, points));
      return inSpace(record.points(11), frame, (points) => fittedSplineOf(record, points, frame));
    default:
      return undefined;
  }
}

const isSloped = (...directions: Vec3[]): boolean =>
  directions.some((v) => Math.abs(v[2]) > LEVEL_TOLERANCE * length3(v));

function inSpace(points: readonly Vec3[], frame: Frame, draw: (points: Point[]) => Contour[]): EntityGeometry {
  const placed = points.map((p) => pointIn(frame, p));
  return {
    contours: draw(placed.map(toXY)),
    isTilted: placed.some((p) => Math.abs(p[2] - placed[0][2]) > LEVEL_TOLERANCE),
  };
}

/** A bulge belongs to the vertex before it, and most vertices have none. */
function bulgesOf(record: DxfRecord): number[] {
  const bulges: number[] = [];
  for (const [i, code] of record.codes.entries()) {
    if (code === 10) bulges.push(0);
    if (code === 42 && bulges.length > 0) bulges[bulges.length - 1] = record.numberAt(i);
  }
  return bulges;
}

function polyline(points: readonly Point[], bulges: readonly number[], closed: boolean): Contour[] {
  checkCurveCount(points.length);
  if (points.length < 2) return [];
  const ends = closed ? [...points.slice(1), points[0]] : points.slice(1);
  return [{ closed, curves: ends.flatMap((end, i) => bulgeArc(points[i], end, bulges[i] ?? 0)) }];
}

/** Returns the arc from one angle to the other, which always runs counter-clockwise in its own plane. */
function arcOf(ellipse: Ellipse, from: number, to: number): Contour[] {
  if (from === to) return [];
  // An arc that starts just short of 360° and ends at 0° is a sliver, so only rounding noise is allowed in that
  // direction.
  if (Math.abs(Math.abs(to - from) - 2 * Math.PI) < (to > from ? FULL_TURN_TOLERANCE : ANGLE_TOLERANCE))
    return [wholeEllipse(ellipse)];
  return [{ closed: false, curves: ellipticalArc(ellipse, from, positiveAngle(to - from)) }];
}

function ellipseOf(record: DxfRecord, frame: Frame): EntityGeometry {
  const major = record.point(11);
  if (length3(major) === 0) return { contours: [], isTilted: false };
  const [, , normal] = extrusionFrame(record.point(210, Z_AXIS));
  const [u, across] = [major, unit3(cross3(normal, major))].map((axis) => vectorIn(frame, axis));
  const v = scale(toXY(across), length3(major) * record.number(40));
  const ellipse = { centre: toXY(pointIn(frame, record.point(10))), u: toXY(u), v };
  return {
    contours: arcOf(ellipse, record.number(41, 0), record.number(42, 2 * Math.PI)),
    isTilted: isSloped(u, across),
  };
}

function nurbsOf(record: DxfRecord, given: readonly Point[]): Contour[] {
  const degree = record.number(71, 3);
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE)
    throw new InputError(`its degree is ${degree}, but must be a whole number from 1 to ${MAX_DEGREE}`);
  const count = given.length;
  checkCurveCount(count);
  let knots = record.numbers(40);
  let points = given;
  let weights = record.codes.includes(41) ? record.numbers(41) : given.map(() => 1);
  if (weights.length !== count) throw new InputError(`it has ${count} control points and ${weights.length} weights`);
  if (weights.some((weight) => weight <= 0)) throw new InputError("its weights must be positive");
  if (record.hasFlag(CLOSED | PERIODIC) && (knots.length === 0 || knots.length === count + 1) && count > degree) {
    // Only one period is given, so its first points are repeated at the end.
    const period = knots.length > 0 ? knots : Array.from({ length: count + 1 }, (_, i) => i);
    const periodLength = last(period) - period[0];
    knots = [
      ...period.slice(count - degree, count).map((k) => k - periodLength),
      ...period,
      ...period.slice(1, degree + 1).map((k) => k + periodLength),
    ];
    points = [...given, ...given.slice(0, degree)];
    weights = [...weights, ...weights.slice(0, degree)];
  }
  if (count <= degree) throw new InputError(`${count} control points are too few for degree ${degree}`);
  if (knots.length === 0)
    knots = Array.from({ length: count + degree + 1 }, (_, i) => Math.min(Math.max(i, degree), count));
  if (knots.length !== points.length + degree + 1) {
    throw new InputError(
      `it has ${knots.length} knots, and ${count} control points of degree ${degree} need ${count + degree + 1}`,
    );
  }
  if (knots.some((knot, i) => knot < knots[i - 1])) throw new InputError("its knots are out of order");
  // A closed spline ends where it starts, so it is closed later, when loose ends are joined.
  return beziersOf({ degree, points, weights, knots }).map((curves) => ({ closed: false, curves }));
}

function fittedSplineOf(record: DxfRecord, given: readonly Point[], frame: Frame): Contour[] {
  const [startTangent, endTangent] = [12, 13].map((code): Vector | undefined => {
    const direction = toXY(vectorIn(frame, record.point(code, ZERO)));
    return distance(direction, point(0, 0)) > 0 ? direction : undefined;
  });
  const closed = record.hasFlag(CLOSED | PERIODIC);
  const points = given.filter((p, i) => (i === 0 && !closed) || distance(p, given[i - 1] ?? last(given)) > 0);
  if (points.length < 2) return [];
  checkCurveCount(points.length);
  const curves = splineThrough(points, closed, startTangent, endTangent);
  return [closed ? close(curves) : { closed, curves }];
}
