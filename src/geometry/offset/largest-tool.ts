/**
 * Finds the largest round tool that can follow a whole outline. No round tool gets into a sharp corner, so those
 * corners are counted instead, and the outline is split into sides at them. The tool must pass every neck and bend of a
 * side, and touch each side somewhere.
 */

import { last } from "../../core/collections.js";
import type { Path } from "../curves/path.js";
import { arcsAbout, pointAt, type Segment, tangentAt } from "../curves/segment.js";
import { heightOf, widthOf } from "../primitives/box.js";
import { along, angleBetween, dot, leftNormal, type Point, radians, subtract } from "../primitives/point.js";
import { DistanceIndex } from "../spatial/nearest.js";

/**
 * A disc may overlap the outline by this many millimetres, so that the ripple of a curve fit does not count as a bend.
 */
const OVERLAP_TOLERANCE = 0.002;
/** A corner that turns by fewer radians than this is not counted as sharp, and limits the disc as a bend does. */
const MIN_SHARP_TURN = radians(5);
const SAMPLES_PER_SEGMENT = 4;
/** A local minimum of the sampled radii is refined if it is within this factor of the smallest radius so far. */
const REFINE_FACTOR = 2;
const SEARCH_STEPS = 30;
const MAX_SHRINKS = 60;
/** A disc has converged once it would shrink by less than this fraction of its radius. */
const CONVERGENCE_TOLERANCE = 1e-7;

export interface Reach {
  /** The tool's diameter in millimetres. It is infinite if nothing limits it. */
  readonly diameter: number;
  /** The point of the outline that limits the diameter. */
  readonly at: Point | undefined;
  readonly sharpCorners: number;
}

/** Returns the limit for a tool that runs on the left of the loops. */
export function largestToolFor(loops: readonly Path[]): Reach {
  if (loops.length === 0) return { diameter: Infinity, at: undefined, sharpCorners: 0 };
  const distanceIndex = new DistanceIndex(loops.flatMap((loop) => loop.segments));
  const maxRadius = 10 * Math.hypot(widthOf(distanceIndex.box), heightOf(distanceIndex.box));
  const sides = loops.flatMap(sidesOf);
  let radius = maxRadius;
  let at: Point | undefined;
  for (const { closed, segments } of sides) {
    const cap = Math.min(maxRadius, REFINE_FACTOR * radius);
    /** `s` counts segments along the side. */
    const locate = (s: number): [Segment, number] => {
      const wrapped = closed ? (s + segments.length) % segments.length : s;
      const index = Math.min(Math.floor(wrapped), segments.length - 1);
      return [segments[index], wrapped - index];
    };
    const radiusAt = (s: number): number => largestDisc(distanceIndex, ...locate(s), cap);
    const step = 1 / SAMPLES_PER_SEGMENT;
    const positions = Array.from({ length: segments.length / step }, (_, i) => (i + 0.5) * step);
    const radii = positions.map(radiusAt);
    const consider = (i: number, sign: number): void => {
      const [low, high] = [positions[i] - step, positions[i] + step];
      const s = findMinimum(
        (t) => sign * radiusAt(t),
        closed ? low : Math.max(low, 0),
        closed ? high : Math.min(high, segments.length),
      );
      const found = sign * Math.min(sign * radiusAt(s), sign * radii[i]);
      if (found < radius) [radius, at] = [found, pointAt(...locate(s))];
    };
    for (const i of [...radii.keys()].sort((a, b) => radii[a] - radii[b])) {
      const neighbours = closed
        ? [radii[i - 1] ?? last(radii), radii[i + 1] ?? radii[0]]
        : [radii[i - 1], radii[i + 1]];
      const isDip = neighbours.every((other) => other >= radii[i] * (1 - CONVERGENCE_TOLERANCE));
      const isFlat = neighbours.every((other) => other <= radii[i] + OVERLAP_TOLERANCE);
      if (isDip && radii[i] < (isFlat ? radius - OVERLAP_TOLERANCE : Math.min(cap, REFINE_FACTOR * radius)))
        consider(i, 1);
    }
    const widest = radii.reduce((best, value, i) => (value > radii[best] ? i : best), 0);
    if (radii[widest] < radius) consider(widest, -1);
  }
  return { diameter: at ? 2 * radius : Infinity, at, sharpCorners: sides.filter((side) => !side.closed).length };
}

/** Splits a loop at its sharp left turns. A right turn becomes an arc of zero radius, for the tool to roll round. */
function sidesOf({ segments }: Path): Path[] {
  const sides: Segment[][] = [[]];
  for (const [i, segment] of segments.entries()) {
    const before = tangentAt(segments[i - 1] ?? last(segments), 1);
    const turn = angleBetween(before, tangentAt(segment, 0));
    const { start } = segment;
    if (turn > MIN_SHARP_TURN) sides.push([]);
    if (turn < -MIN_SHARP_TURN) {
      const fan = arcsAbout(start, along(start, leftNormal(before), 1), start, turn);
      last(sides).push(...fan.map((piece) => ({ ...piece, start, end: start, radius: 0 })));
    }
    last(sides).push(segment);
  }
  if (sides.length === 1) return [{ closed: true, segments: sides[0] }];
  const [first, ...rest] = sides;
  return rest.map((side) => ({ closed: false, segments: side === last(rest) ? [...side, ...first] : side }));
}

/** Returns the radius, up to `cap`, of the largest empty disc that touches the segment on its left. */
function largestDisc(distanceIndex: DistanceIndex, segment: Segment, f: number, cap: number): number {
  const contact = pointAt(segment, f);
  const normal = leftNormal(tangentAt(segment, f));
  let radius = cap;
  for (let step = 0; step < MAX_SHRINKS; step++) {
    const intruder = distanceIndex.intruder(
      along(contact, normal, radius),
      radius * (1 - CONVERGENCE_TOLERANCE) - OVERLAP_TOLERANCE,
    );
    if (!intruder) break;
    const away = subtract(intruder, contact);
    radius = (dot(away, away) - OVERLAP_TOLERANCE ** 2) / (2 * (dot(normal, away) - OVERLAP_TOLERANCE));
  }
  return radius;
}

/** Returns where `value` is smallest between `low` and `high`, by ternary search. */
function findMinimum(value: (s: number) => number, low: number, high: number): number {
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const third = (high - low) / 3;
    if (value(low + third) < value(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}
