/** Finds the stretches of an outline that the tool never touches at full depth, and says why. */

import { last, minBy, sumBy } from "../core/collections.js";
import { type Diagnostic, note, warning } from "../core/diagnostics.js";
import { UnsafeError } from "../core/errors.js";
import { formatCount, formatSize, formatXY } from "../core/format.js";
import { boxOf, centreOf, sizeOf } from "../geometry/primitives/box.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import {
  angleBetween,
  clamp,
  distance,
  lerp,
  type Point,
  polylineLength,
  radians,
  subtract,
} from "../geometry/primitives/point.js";
import { leftOf, type PolylineIndex } from "../geometry/spatial/polyline-index.js";
import { MAX_FACET_SHARE } from "../operations/holes/circles.js";
import type { Unreached } from "../simulate/reference-job.js";

/** A corner turns the wall toward the tool by an angle in this range, and hides no more wall than this many radii. */
const CORNER_TURN_RANGE = [radians(1), radians(135)];
const MAX_CORNER_RADII = 5;

/** A straight wall is examined at points half the radius apart, but within this range of millimetres. */
const SPACING_RANGE = [0.1, 0.5] as const;
/** The points lie further apart on an outline that would otherwise have more than this many. */
const MAX_STEPS = 1e6;

/** This share of the tolerance is twice the error of the polylines that stand for the walls. */
const WALL_ERROR_SHARE = 0.1;

/** A stretch is reported at its middle, unless one vertex accounts for this share of its turning. */
const MIN_APEX_SHARE = 0.75;

interface ReachOptions {
  readonly side: "outside" | "inside" | "on" | "left";
  readonly clearance: number;
  readonly tolerance: number;
}

/** An uncut place, with the stretch of wall that it stands for. The tool's side is on the left of the steps. */
export interface UnreachedWall extends Unreached {
  readonly steps: readonly LineSegment[];
}

/** The tool must be on the outline's left. Throws if a wall is left where the tool would have fitted. */
export function findUnreached(
  outline: readonly Point[],
  walls: PolylineIndex,
  isCut: (p: Point, reach: number) => boolean,
  reach: ReachOptions,
): UnreachedWall[] {
  const radius = reach.clearance;
  const spacing = Math.max(clamp(radius / 2, ...SPACING_RANGE), polylineLength(outline) / MAX_STEPS);
  const steps = stepsAlong(outline, spacing);
  const isUncut = steps.map((step) => isLeftUncut(step, walls, isCut, reach));
  const first = isUncut.indexOf(false);
  if (first < 0) return steps.length > 0 ? [describe("outline", steps, centreOf(boxOf(outline)))] : [];
  return stretchesOf(steps, isUncut, first).map((stretch) => {
    const directions = stretch.map(({ start, end }) => subtract(end, start));
    const turns = directions.slice(1).map((direction, i) => angleBetween(directions[i], direction));
    const turn = sumBy(turns, Number);
    const length = sumBy(stretch, ({ start, end }) => distance(start, end));
    const isCorner =
      turn > CORNER_TURN_RANGE[0] && turn < CORNER_TURN_RANGE[1] && length <= MAX_CORNER_RADII * radius + 2 * spacing;
    const sharpest = minBy([...turns.keys()], (i) => -turns[i]);
    const at =
      stretch[turns[sharpest] > MIN_APEX_SHARE * turn && turn > CORNER_TURN_RANGE[0] ? sharpest : turns.length >> 1]
        .end;
    return describe(isCorner ? "corner" : "gap", stretch, at);
  });
}

function stepsAlong(outline: readonly Point[], spacing: number): LineSegment[] {
  const steps: LineSegment[] = [];
  for (let i = 1; i < outline.length; i++) {
    const parts = Math.ceil(distance(outline[i - 1], outline[i]) / spacing);
    for (let k = 1, start = outline[i - 1]; k <= parts; k++) {
      const end = k === parts ? outline[i] : lerp(outline[i - 1], outline[i], k / parts);
      steps.push({ start, end });
      start = end;
    }
  }
  return steps;
}

/** The little that a round tool leaves between the facets of a curve does not count. */
function isLeftUncut(
  step: LineSegment,
  walls: PolylineIndex,
  isCut: (p: Point, reach: number) => boolean,
  { side, clearance: radius, tolerance }: ReachOptions,
): boolean {
  const middle = lerp(step.start, step.end, 0.5);
  const nearEnough = (1 + MAX_FACET_SHARE) * radius + tolerance;
  if (isCut(middle, radius + tolerance)) return !isCut(step.end, nearEnough);
  const centre = leftOf(step, radius + 2 * tolerance);
  const wouldFit =
    !walls.isWithin(centre, radius + 1.5 * tolerance) &&
    (side === "left"
      ? !isBehindOtherPath(step, walls, radius, tolerance)
      : walls.encloses(centre) === (side === "inside"));
  if (side === "on" || wouldFit) {
    throw new UnsafeError(`the program leaves out a wall that the tool could reach, at ${formatXY(middle)}`);
  }
  return !isCut(middle, nearEnough) || !isCut(step.end, nearEnough);
}

/**
 * Open paths have no inside, so one may run just in front of another, as at a cusp, and keep the tool away from it. If
 * two paths are too close to tell which is in front, each counts as being behind the other.
 */
function isBehindOtherPath(step: LineSegment, walls: PolylineIndex, radius: number, tolerance: number): boolean {
  const wallError = WALL_ERROR_SHARE * tolerance;
  return (
    walls.isWithin(leftOf(step, radius), radius - wallError) ||
    walls.countCrossings({ start: leftOf(step, -2 * wallError), end: leftOf(step, 2 * wallError) }) > 1
  );
}

/** Returns the runs of uncut steps, going round the outline from `first`, which must be a step that was cut. */
function stretchesOf(steps: readonly LineSegment[], isUncut: readonly boolean[], first: number): LineSegment[][] {
  const stretches: LineSegment[][] = [];
  for (let k = first; k < first + steps.length; k++) {
    const i = k % steps.length;
    const next = (k + 1) % steps.length;
    if (!isUncut[i] && isUncut[next]) stretches.push([]);
    if (isUncut[i]) last(stretches).push(steps[i]);
    // The step after a stretch is taken with it, to show how the wall turns there.
    if (isUncut[i] && !isUncut[next]) last(stretches).push(steps[next]);
  }
  return stretches;
}

function describe(kind: Unreached["kind"], stretch: readonly LineSegment[], at: Point): UnreachedWall {
  const box = boxOf(stretch.map(({ end }) => end));
  return { kind, at, size: sizeOf(box), steps: stretch };
}

/** `cutterName` is the subject of the messages. Corners, which every round tool leaves, are only a note. */
export function reportUnreached(places: readonly Unreached[], cutterName: string): Diagnostic[] {
  const tooBig = `${cutterName} is too big for`;
  const found = places
    .filter(({ kind }) => kind !== "corner")
    .map(({ kind, at, size }) =>
      kind === "outline"
        ? warning("hole-too-small", `${tooBig} a hole or slot of ${formatSize(size, 2)}, which is not cut`, {
            at,
            groupMessage: `${tooBig} some holes or slots, which are not cut`,
          })
        : warning("wall-not-reached", `${tooBig} a narrow place, and leaves ${formatSize(size, 2)} of wall uncut`, {
            at,
            groupMessage: `${tooBig} some narrow places, and leaves their walls uncut`,
          }),
    );
  const corners = places.filter(({ kind }) => kind === "corner").map(({ at }) => at);
  const rounded = `${cutterName} leaves ${formatCount(corners.length, "inside corner")} rounded`;
  return corners.length > 0
    ? [
        ...found,
        note("corners-rounded", rounded, {
          places: corners,
          groupMessage: `${cutterName} leaves inside corners rounded`,
        }),
      ]
    : found;
}
