/**
 * Finds the seed points from which intersection curves are traced. They are the points where a line on one face's
 * offset passes through a cell of the other face's offset.
 */

import { findRisingRoot } from "../../geometry/primitives/solve.js";
import { dot3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { clampTo, type Face, offsetAt, parameterStepFor } from "./face.js";
import { AXES, middleOf, orderByAxis, rangeOf, type Uv } from "./net.js";
import { box3Distance, box3Of, type NormalTree } from "./normal-tree.js";
import { type IsoLine, orderByFace, type PerFace } from "./transitions.js";

/**
 * A point on the line's offset, with its position relative to the other offset. Its foot is its projection onto that.
 */
export interface GapSample {
  readonly t: number;
  readonly point: Vec3;
  /** The parameters of the point and of its foot, in the order of the faces. */
  readonly parameters: PerFace<Uv>;
  /** The signed distance from the foot to the point, along the normal at the foot. */
  readonly gap: number;
  /** The derivatives of `gap` along u and v. */
  readonly slopes: Uv;
}

/** The foot matters only near the other offset, and there this many steps find it to within rounding. */
const MAX_PROJECTION_STEPS = 12;

/** The tolerance for the foot, in millimetres. The error in the gap is only the square of the error in the foot. */
const PROJECTION_TOLERANCE = 1e-7;

/**
 * Returns a function that samples the gap between a line's offset and the other face's offset. The foot is kept within
 * `ranges`, and each projection starts from the previous foot.
 */
export function gapSampler(
  faces: PerFace<Face>,
  distances: PerFace<number>,
  line: IsoLine,
  ranges: readonly (readonly number[])[],
  start: Uv,
): (t: number) => GapSample {
  const { which, axis, across } = line;
  let foot = start;
  return (t) => {
    const uv = orderByAxis(axis, t, across);
    const { point, tangents } = offsetAt(faces[which], uv, distances[which]);
    let projected = offsetAt(faces[1 - which], foot, distances[1 - which]);
    for (let step = 0; step < MAX_PROJECTION_STEPS; step++) {
      const [du, dv] = parameterStepFor(projected, subtract3(point, projected.point));
      if (!Number.isFinite(du + dv)) break;
      const before = projected.point;
      foot = [clampTo(ranges[0], foot[0] + du), clampTo(ranges[1], foot[1] + dv)];
      projected = offsetAt(faces[1 - which], foot, distances[1 - which]);
      if (distanceBetween(before, projected.point) <= PROJECTION_TOLERANCE) break;
    }
    const { normal } = projected;
    const gap = dot3(subtract3(point, projected.point), normal);
    return {
      t,
      point,
      parameters: orderByFace(which, uv, foot),
      gap,
      slopes: [dot3(tangents[0], normal), dot3(tangents[1], normal)],
    };
  };
}

/** A gap within this many millimetres counts as zero, as happens where the line lies in the other offset. */
export const GAP_TOLERANCE = 1e-9;

/** Within one cell, a line deviates from a chord by less than this fraction of the chord's length. */
const MAX_BULGE = 0.25;

/** A long interval is halved until it is as short as the other cell's radius, but at most this many times. */
const MAX_HALVINGS = 24;

/**
 * Returns the points in one pair of cells at which the gap is zero. `cells` are in the order of the faces.
 * `turningPoints` are the sorted parameters of the transition points on the line. The gap has an extremum at each, so
 * sampling there separates two crossings however close together they are.
 */
export function crossingsOf(
  faces: PerFace<Face>,
  distances: PerFace<number>,
  line: IsoLine,
  turningPoints: readonly number[],
  cells: PerFace<NormalTree>,
): GapSample[] {
  const { which, axis } = line;
  const other = cells[1 - which];
  const box = other.offsetBlock(distances[1 - which]);
  const ranges = AXES.map((k) => rangeOf(other.net, k).map((t) => clampTo(faces[1 - which].ranges[k], t)));
  const sampleAt = gapSampler(faces, distances, line, ranges, middleOf(other.net));
  const found: GapSample[] = [];
  const solve = (
    a: GapSample,
    b: GapSample,
    value: (s: GapSample) => number,
    slope: (s: GapSample) => number,
  ): GapSample => {
    const sign = Math.sign(value(b));
    let latest = a;
    const valueAt = (fraction: number): number => {
      latest = sampleAt(a.t + fraction * (b.t - a.t));
      return sign * value(latest);
    };
    valueAt(findRisingRoot(valueAt, () => sign * slope(latest) * (b.t - a.t), 0, 1));
    return latest;
  };
  const slopeOf = ({ slopes }: GapSample): number => slopes[axis];
  const addCrossing = (a: GapSample, b: GapSample): void => {
    if (a.gap * b.gap < 0) found.push(solve(a, b, ({ gap }) => gap, slopeOf));
  };
  const search = (a: GapSample, b: GapSample, depth: number): void => {
    const chord = distanceBetween(a.point, b.point);
    if (depth > 0 && box3Distance(box3Of([a.point, b.point]), box) > MAX_BULGE * chord + GAP_TOLERANCE) return;
    if (depth === 0 || (chord > other.radius && depth < MAX_HALVINGS)) {
      const middle = sampleAt((a.t + b.t) / 2);
      search(a, middle, depth + 1);
      search(middle, b, depth + 1);
      return;
    }
    found.push(...[a, b].filter(({ gap }) => Math.abs(gap) <= GAP_TOLERANCE));
    const mayClose = [a, b].some((end) => Math.abs(end.gap) <= Math.abs(slopeOf(end)) * (b.t - a.t));
    if (slopeOf(a) * slopeOf(b) < 0 && mayClose) {
      // A transition point on an edge moves along it as its face is offset, so the extremum is located again.
      const turn = solve(a, b, slopeOf, () => (slopeOf(b) - slopeOf(a)) / (b.t - a.t));
      addCrossing(a, turn);
      addCrossing(turn, b);
    } else addCrossing(a, b);
  };
  const [low, high] = rangeOf(cells[which].net, axis).map((t) => clampTo(faces[which].ranges[axis], t));
  const samples = [low, ...turningPoints.filter((t) => t > low && t < high), high].map(sampleAt);
  for (let i = 1; i < samples.length; i++) search(samples[i - 1], samples[i], 0);
  return found;
}
