/** Finds the stretches of an outline that the tool never touches at full depth, and says why. */
import { last, minBy, sumBy } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { UnsafeError } from "../core/errors.js";
import { formatCount, formatList, formatSize, formatXY } from "../core/format.js";
import { boxOf, centreOf, sizeOf } from "../geometry/primitives/box.js";
import {
  angleBetween,
  clamp,
  distance,
  lengthThrough,
  lerp,
  type Point,
  radians,
  subtract,
} from "../geometry/primitives/point.js";
import type { LineSegment } from "../operations/spec.js";
import { leftOf, type PolylineIndex } from "./polyline-index.js";

/** A place that the tool was too big for. */
export interface Unreached {
  /** A whole outline; a slot, neck or narrow corner; or an ordinary inside corner, left rounded. */
  readonly kind: "outline" | "gap" | "corner";
  readonly at: Point;
  /** The width and height of the wall that is left. */
  readonly size: readonly [number, number];
}

/** A corner turns the wall toward the tool by an angle in this range, and hides no more wall than this many radii. */
const CORNER_TURNS = [radians(1), radians(135)];
const CORNER_LENGTH = 5;

/** Millimetres between the points of a straight wall that are examined: half the radius, within these bounds. */
const SPACINGS = [0.1, 0.5] as const;
/** They lie further apart on an outline so long that it would have more than this many. */
const MAX_STEPS = 1e6;

/** Of the tolerance: twice the error of the polylines that stand for the walls. */
const UNRESOLVED = 0.1;

/** A stretch is placed at its middle, unless one point has this share of its turn. */
const POINTED = 0.75;

interface Reach {
  readonly side: "outside" | "inside" | "on" | "left";
  readonly clearance: number;
  readonly tolerance: number;
}

/** The tool must be on the outline's left. Throws if a wall is left where the tool would have fitted. */
export function unreachedOf(
  outline: readonly Point[],
  walls: PolylineIndex,
  isCut: (p: Point, reach: number) => boolean,
  reach: Reach,
): Unreached[] {
  const radius = reach.clearance;
  const spacing = Math.max(clamp(radius / 2, ...SPACINGS), lengthThrough(outline) / MAX_STEPS);
  const steps = stepsAlong(outline, spacing);
  const isLeft = steps.map((step) => isLeftUncut(step, walls, isCut, reach));
  const first = isLeft.indexOf(false);
  if (first < 0) return steps.length > 0 ? [describe("outline", steps, centreOf(boxOf(outline)))] : [];
  return stretchesOf(steps, isLeft, first).map((stretch) => {
    const directions = stretch.map(({ start, end }) => subtract(end, start));
    const turns = directions.slice(1).map((direction, i) => angleBetween(directions[i], direction));
    const turn = sumBy(turns, Number);
    const length = sumBy(stretch, ({ start, end }) => distance(start, end));
    const isCorner = turn > CORNER_TURNS[0] && turn < CORNER_TURNS[1] && length <= CORNER_LENGTH * radius + 2 * spacing;
    const sharpest = minBy([...turns.keys()], (i) => -turns[i]);
    const at = stretch[turns[sharpest] > POINTED * turn && turn > CORNER_TURNS[0] ? sharpest : turns.length >> 1].end;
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

function isLeftUncut(
  step: LineSegment,
  walls: PolylineIndex,
  isCut: (p: Point, reach: number) => boolean,
  { side, clearance: radius, tolerance }: Reach,
): boolean {
  const middle = lerp(step.start, step.end, 0.5);
  if (isCut(middle, radius + tolerance)) return !isCut(step.end, radius + tolerance);
  const centre = leftOf(step, radius + 2 * tolerance);
  const wouldFit =
    !walls.isWithin(centre, radius + 1.5 * tolerance) &&
    (side === "left" ? !isScreened(step, walls, radius, tolerance) : walls.encloses(centre) === (side === "inside"));
  if (side === "on" || wouldFit) {
    throw new UnsafeError(`the program leaves out a wall that the tool could reach, at ${formatXY(middle)}`);
  }
  return true;
}

/**
 * Open paths have no inside, so one may run just in front of another, as at a cusp, and keep the tool off it. Of two
 * that are too close to tell which is in front, either may.
 */
function isScreened(step: LineSegment, walls: PolylineIndex, radius: number, tolerance: number): boolean {
  const blur = UNRESOLVED * tolerance;
  return (
    walls.isWithin(leftOf(step, radius), radius - blur) ||
    walls.crossingsOf({ start: leftOf(step, -2 * blur), end: leftOf(step, 2 * blur) }) > 1
  );
}

/** The runs of steps that are left, going round from `first`, which is not. */
function stretchesOf(steps: readonly LineSegment[], isLeft: readonly boolean[], first: number): LineSegment[][] {
  const stretches: LineSegment[][] = [];
  for (let k = first; k < first + steps.length; k++) {
    const i = k % steps.length;
    const next = (k + 1) % steps.length;
    if (!isLeft[i] && isLeft[next]) stretches.push([]);
    if (isLeft[i]) last(stretches).push(steps[i]);
    // The step after a stretch is taken with it, to show how the wall turns there.
    if (isLeft[i] && !isLeft[next]) last(stretches).push(steps[next]);
  }
  return stretches;
}

function describe(kind: Unreached["kind"], stretch: readonly LineSegment[], at: Point): Unreached {
  const box = boxOf(stretch.map(({ end }) => end));
  return { kind, at, size: sizeOf(box) };
}

/** A warning for each outline or gap. Corners, which every round tool leaves, share one. */
export function warningsOf(places: readonly Unreached[], tool: string): Warning[] {
  const warnings: Warning[] = places
    .filter(({ kind }) => kind !== "corner")
    .map(({ kind, at, size }) => {
      const what =
        kind === "outline"
          ? `a hole or slot of ${formatSize(size, 2)}, which is not cut`
          : `a narrow place, and leaves ${formatSize(size, 2)} of wall uncut`;
      return { message: `${tool} is too big for ${what}`, at };
    });
  const corners = places.filter(({ kind }) => kind === "corner").map(({ at }) => formatXY(at));
  if (corners.length > 0)
    warnings.push({
      message: `${tool} leaves ${formatCount(corners.length, "inside corner")} rounded: ${formatList(corners)}`,
    });
  return warnings;
}
