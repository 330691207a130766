/** Converts DXF's curve entities to exact contours. */

import { concatenated } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { checkCoordinates, checkCurveCount } from "../../drawing/drawing.js";
import {
  bulgeArc,
  type Contour,
  circle,
  type Ellipse,
  ellipticalArc,
  mapContour,
  wholeEllipse,
} from "../../geometry/curves/curve.js";
import type { Affine } from "../../geometry/primitives/affine.js";
import { type Point, positiveAngle, radians, scale } from "../../geometry/primitives/point.js";
import { cross3, length3, toXY, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { composeFrames, extrusionFrame, type Frame, planeOf, pointIn, vectorIn, Z_AXIS } from "./frames.js";
import { DamagedRecord, type DxfRecord } from "./records.js";
import { fittedSplineOf, nurbsOf } from "./splines.js";

/** An entity. For a POLYLINE, `members` holds its vertices, and for an INSERT its attributes. */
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
const CONTINUOUS_PATTERN = 128;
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

/** Where a flat entity lies. `map` takes its coordinates to the world's, as seen from above. */
export interface Plane {
  readonly map: Affine;
  readonly isTilted: boolean;
}

export const planeIn = (frame: Frame, elevation: number): Plane => ({
  map: planeOf(frame, elevation),
  isTilted: isSloped(frame[0], frame[1]),
});

/** Arcs, flat polylines, hatches and texts are drawn in the plane that their extrusion direction sets. */
export const ownPlaneOf = (record: DxfRecord, frame: Frame, elevation: number): Plane =>
  planeIn(composeFrames(frame, extrusionFrame(record.point(210, Z_AXIS))), elevation);

/**
 * Returns an entity's contours in world coordinates, or undefined for a kind of entity that is not a curve. With
 * `isDashed`, a polyline on whose every side the line type starts afresh has a contour for each side.
 */
export function geometryOf({ record, members }: Entity, frame: Frame, isDashed: boolean): EntityGeometry | undefined {
  const inOwnPlane = (elevation: number, contours: Contour[]): EntityGeometry => {
    const { map, isTilted } = ownPlaneOf(record, frame, elevation);
    return { contours: contours.map((contour) => mapContour(contour, map)), isTilted };
  };
  const through = (points: readonly Point[], bulges: readonly number[]): Contour[] =>
    polyline(points, bulges, record.hasFlag(CLOSED), isDashed && !record.hasFlag(CONTINUOUS_PATTERN));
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
      return inOwnPlane(record.number(38, 0), through(record.points(10).map(toXY), bulgesOf(record)));
    case "POLYLINE": {
      if (record.hasFlag(MESH)) return undefined;
      const vertices = members.filter((member) => member.type === "VERTEX" && !member.hasFlag(FRAME_VERTEX));
      const corners = vertices.map((vertex) => vertex.point(10));
      if (record.hasFlag(POLYLINE_3D)) return inSpace(corners, frame, (points) => through(points, []));
      const bulges = vertices.map((vertex) => vertex.number(42, 0));
      return inOwnPlane(record.number(30, 0), through(corners.map(toXY), bulges));
    }
    case "SPLINE":
      return record.codes.includes(10)
        ? inSpace(record.points(10), frame, (points) =>
            nurbsOf(
              record.number(71, 3),
              points,
              record.numbers(41),
              record.numbers(40),
              record.hasFlag(CLOSED | PERIODIC),
            ),
          )
        : inSpace(record.points(11), frame, (points) =>
            fittedSplineOf(record, points, frame, record.hasFlag(CLOSED | PERIODIC)),
          );
    default:
      return undefined;
  }
}

/** An entity with a coordinate that is out of range is damaged. */
export function checkRange(contours: readonly Contour[]): void {
  try {
    contours.forEach(checkCoordinates);
  } catch (error) {
    throw error instanceof InputError ? new DamagedRecord(error.message) : error;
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
export function bulgesOf(record: DxfRecord): number[] {
  const bulges: number[] = [];
  for (const [i, code] of record.codes.entries()) {
    if (code === 10) bulges.push(0);
    if (code === 42 && bulges.length > 0) bulges[bulges.length - 1] = record.numberAt(i);
  }
  return bulges;
}

export function polyline(
  points: readonly Point[],
  bulges: readonly number[],
  closed: boolean,
  isDivided = false,
): Contour[] {
  checkCurveCount(points.length);
  if (points.length < 2) return [];
  const ends = closed ? [...points.slice(1), points[0]] : points.slice(1);
  const sides = ends.map((end, i) => bulgeArc(points[i], end, bulges[i] ?? 0));
  return isDivided ? sides.map((curves) => ({ closed: false, curves })) : [{ closed, curves: concatenated(sides) }];
}

/** Returns the arc from one angle to the other, which always runs counter-clockwise in its own plane. */
export function arcOf(ellipse: Ellipse, from: number, to: number): Contour[] {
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
