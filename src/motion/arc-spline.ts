/**
 * Few tangent-continuous arcs through a row of points, within a tolerance of each.
 *
 * From a pose, a place and a heading, one curvature decides the arc. Each point allows a range of curvatures, and
 * the arc reaches as far as the ranges overlap. It need not end on the curve, nor along it: that freedom lets
 * arcs weave from one side of the tolerance to the other, and so be longer than biarcs. A beam search keeps the poses
 * from which the next arc reaches furthest.
 */

import { type Arc, arc, type Line, line } from "../geometry/curves/segment.js";
import {
  along,
  angleBetween,
  clamp,
  complexProduct,
  cross,
  distance,
  dot,
  heading,
  leftNormal,
  lerp,
  type Point,
  polar,
  subtract,
  unit,
  type Vector,
} from "../geometry/primitives/point.js";

/** Per millimetre. A flatter arc has its centre too far off for a controller's arithmetic. */
const FLATTEST = 1 / 2000;
/** The cosine of half the widest sweep, which is a little short of a half turn. */
const WIDEST_SWEEP = 0.1;
/** Poses kept for each number of arcs. */
const BEAM = 8;
/** Where an arc may end, as shares of its reach, and with which curvatures, as shares of the range. */
const ENDS = [1, 0.93, 0.86, 0.79, 0.72, 0.64, 0.55, 0.45, 0.3];
const CURVATURES = [0.02, 0.25, 0.5, 0.75, 0.98];
/** Headings tried at a free start, in tolerances of swerve over a typical arc. */
const SWERVES = [0, 2, -2, 4, -4, 7, -7, 11, -11];
/** Ratios between the two halves of a biarc. */
const BIARCS = [1, 0.6, 1.7, 0.3, 3.3, 0.1, 10];
/** Radians by which two headings may differ and be the same. */
const SAME_HEADING = 1e-6;

interface Pose {
  readonly at: Point;
  readonly heading: Vector;
  /** The last point that has been passed, and the last that an arc from here can pass. */
  readonly index: number;
  reach: number;
  readonly before: Pose | undefined;
}

/** The row, with the headings at its ends. One that is free is only a guide. */
export interface Course {
  readonly points: readonly Point[];
  /** For the way to each point from the one before: the least and the most curvature that keeps near the curve between them. */
  readonly leastBend: readonly number[];
  readonly mostBend: readonly number[];
  readonly leaving: Vector;
  readonly arriving: Vector;
  readonly isFree: readonly [start: boolean, end: boolean];
}

/** Nothing is returned if the search comes to a dead end. */
export function arcSpline(course: Course, tolerance: number): (Line | Arc)[] | undefined {
  const { points, leastBend, mostBend, leaving, isFree } = course;
  const [low, high] = [new Float64Array(points.length), new Float64Array(points.length)];
  /** Also fills in the range of curvatures that is left at each point. */
  const reachOf = ({ at, heading: ahead, index }: Pose): number => {
    let [least, most, furthest] = [-Infinity, Infinity, 0];
    for (let i = index + 1; i < points.length; i++) {
      const dx = points[i].x - at.x;
      const dy = points[i].y - at.y;
      const squared = dx * dx + dy * dy;
      least = Math.max(least, leastBend[i]);
      most = Math.min(most, mostBend[i]);
      if (squared > tolerance * tolerance) {
        const forward = dx * ahead.x + dy * ahead.y;
        if (squared < furthest || (squared > 9 * tolerance * tolerance && forward < WIDEST_SWEEP * Math.sqrt(squared)))
          return i - 1;
        const aside = ahead.x * dy - ahead.y * dx;
        const scale = 2 / (squared - tolerance * tolerance);
        least = Math.max(least, scale * (aside - tolerance));
        most = Math.min(most, scale * (aside + tolerance));
        furthest = squared;
      }
      if (least > most) return i - 1;
      low[i] = least;
      high[i] = most;
    }
    return points.length - 1;
  };
  const poseAt = (at: Point, ahead: Vector, index: number, before?: Pose): Pose => ({
    at,
    heading: ahead,
    index,
    reach: index,
    before,
  });

  const plain = poseAt(points[0], leaving, 0);
  const typical = distance(points[0], points[reachOf(plain)]);
  let beam =
    isFree[0] && typical > 20 * tolerance
      ? SWERVES.map((swerve) => poseAt(points[0], complexProduct(leaving, polar((swerve * tolerance) / typical)), 0))
      : [plain];
  if (isFree[0] && isFree[1])
    beam.push(poseAt(points[0], headingThrough(points[0], points[points.length >> 1], points[points.length - 1]), 0));
  while (beam.length > 0) {
    for (const finish of [byOneArc, byTwoArcs]) {
      for (const pose of beam) {
        const final = finish(pose, course, tolerance);
        if (final) return arcsTo(final);
      }
    }
    const next: Pose[] = [];
    for (const pose of beam) {
      const reach = Math.min(reachOf(pose), points.length - 2);
      for (const index of new Set(ENDS.map((share) => pose.index + Math.ceil(share * (reach - pose.index))))) {
        if (index <= pose.index || !Number.isFinite(high[index] - low[index])) continue;
        for (const share of CURVATURES) {
          const curvature = printable(low[index] + share * (high[index] - low[index]));
          const at = footOnArc(pose, curvature, points[index]);
          if (curvature >= low[index] && curvature <= high[index] && isAhead(pose, at))
            next.push(poseAt(at, headingAfter(pose, at), index, pose));
        }
      }
    }
    for (const pose of next) pose.reach = reachOf(pose);
    beam = varied(
      next.filter(({ index, reach }) => reach > index).sort((a, b) => b.reach - a.reach || a.index - b.index),
    );
  }
  return undefined;
}

/** The best poses, but few from any one place, or all would share one dead end. */
function varied(poses: readonly Pose[]): Pose[] {
  const kept: Pose[] = [];
  for (const pose of poses) {
    if (kept.length === BEAM) break;
    if (kept.filter(({ index }) => index === pose.index).length < 2) kept.push(pose);
  }
  return kept;
}

const printable = (curvature: number): number =>
  Math.abs(curvature) >= FLATTEST ? curvature : FLATTEST * Math.round(curvature / FLATTEST);

/** The heading at `a` of the circle through three points. */
function headingThrough(a: Point, b: Point, c: Point): Vector {
  return complexProduct(unit(subtract(b, a)), polar(-angleBetween(subtract(a, c), subtract(b, c))));
}

function footOnArc({ at, heading: ahead }: Pose, curvature: number, p: Point): Point {
  if (curvature === 0) return along(at, ahead, dot(subtract(p, at), ahead));
  const centre = along(at, leftNormal(ahead), 1 / curvature);
  return along(centre, unit(subtract(p, centre)), 1 / Math.abs(curvature));
}

const isAhead = ({ at, heading: ahead }: Pose, to: Point): boolean =>
  dot(subtract(to, at), ahead) > WIDEST_SWEEP * distance(to, at);

/** An arc's two headings are mirror images in its chord. */
function headingAfter({ at, heading: ahead }: Pose, to: Point): Vector {
  const chord = unit(subtract(to, at));
  return subtract(along({ x: 0, y: 0 }, chord, 2 * dot(chord, ahead)), ahead);
}

function curvatureTo({ at, heading: ahead }: Pose, to: Point): number {
  const chord = subtract(to, at);
  return (2 * cross(ahead, chord)) / dot(chord, chord);
}

/** Of the tolerance: the sag of an arc that is too flat to print, and may be a line. */
const UNSEEN_SAG = 0.02;

/** The pose at `to`, if the arc that leads there passes near the points up to it; or, if it `isLast`, near all that are left. */
function reaching(
  pose: Pose,
  to: Point,
  { points, leastBend, mostBend }: Course,
  tolerance: number,
  isLast: boolean,
): Pose | undefined {
  if (!isAhead(pose, to)) return undefined;
  const curvature = curvatureTo(pose, to);
  const chord = distance(pose.at, to);
  if (
    Math.abs(curvature) < FLATTEST * (1 - SAME_HEADING) &&
    (Math.abs(curvature) * chord * chord) / 8 > UNSEEN_SAG * tolerance
  )
    return undefined;
  const ahead = headingAfter(pose, to);
  let index = pose.index + 1;
  for (; index < points.length; index++) {
    if (curvature < leastBend[index] || curvature > mostBend[index]) return undefined;
    const spoke = subtract(points[index], pose.at);
    const isPast = dot(subtract(points[index], to), ahead) > 0;
    if (isPast && !isLast) break;
    const off = Math.abs((curvature * (dot(spoke, spoke) - tolerance * tolerance)) / 2 - cross(pose.heading, spoke));
    const isBeside = !isPast && dot(spoke, pose.heading) >= 0;
    if (isBeside ? off > tolerance : distance(points[index], isPast ? to : pose.at) > tolerance) return undefined;
  }
  return { at: to, heading: ahead, index: index - 1, reach: index - 1, before: pose };
}

function byOneArc(pose: Pose, course: Course, tolerance: number): Pose | undefined {
  const final = reaching(pose, course.points[course.points.length - 1], course, tolerance, true);
  return final && (course.isFree[1] || distance(final.heading, course.arriving) <= SAME_HEADING) ? final : undefined;
}

/** The joint of a biarc divides the line between the tips of its two tangents as their lengths do. */
function byTwoArcs(pose: Pose, course: Course, tolerance: number): Pose | undefined {
  const { points, arriving } = course;
  const end = points[points.length - 1];
  const chord = subtract(end, pose.at);
  for (const ratio of BIARCS) {
    const reach = dot(chord, along(arriving, pose.heading, ratio));
    const bend = 2 * ratio * (1 - clamp(dot(pose.heading, arriving), -1, 1));
    const second = dot(chord, chord) / (reach + Math.sqrt(reach * reach + bend * dot(chord, chord)));
    if (!(second > 0 && second < Infinity)) continue;
    const joint = lerp(
      along(pose.at, pose.heading, ratio * second),
      along(end, arriving, -second),
      ratio / (1 + ratio),
    );
    const middle = reaching(pose, joint, course, tolerance, false);
    const final = middle && reaching(middle, end, course, tolerance, true);
    if (final) return final;
  }
  return undefined;
}

function arcsTo(final: Pose): (Line | Arc)[] {
  const arcs: (Line | Arc)[] = [];
  for (let pose = final; pose.before; pose = pose.before) {
    const { at: start, heading: ahead } = pose.before;
    const curvature = curvatureTo(pose.before, pose.at);
    const centre = along(start, leftNormal(ahead), 1 / curvature);
    const sweep = 2 * angleBetween(ahead, subtract(pose.at, start));
    const isFlat = Math.abs(curvature) < FLATTEST * (1 - SAME_HEADING);
    arcs.push(
      isFlat
        ? line(start, pose.at)
        : arc(start, pose.at, centre, 1 / Math.abs(curvature), heading(subtract(start, centre)), sweep),
    );
  }
  return arcs.reverse();
}
