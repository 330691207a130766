/** Where a line of one face's offset passes through a cell of the other's: the places that marches start from. */
import { solveRising } from "../../geometry/primitives/solve.js";
import { dot3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { clampTo, type Face, offsetAt, parameterStepFor } from "./face.js";
import { AXES, middleOf, orderByAxis, rangeOf, type Uv } from "./net.js";
import { box3Of, gapBetween, type NormalTree } from "./normal-tree.js";
import { type IsoLine, orderByFace, type Two } from "./transitions.js";

/** A point of the line's offset, and how it stands to the other offset. */
export interface GapSample {
  readonly t: number;
  readonly point: Vec3;
  /** Its own parameters and its foot's, in the order of the faces. */
  readonly parameters: Two<Uv>;
  /** How far it lies along the normal at its foot. */
  readonly gap: number;
  /** The derivatives of that along u and v. */
  readonly slopes: Uv;
}

/** Near the other offset, which is where the foot matters, these settle it to rounding. */
const MAX_PROJECTION_STEPS = 12;

/** Millimetres. The gap is off by only the square of the foot's error. */
const PROJECTION_TOLERANCE = 1e-7;

/** Sounds a line against the other face, keeping the foot within `ranges`. Each search starts from the foot before. */
export function gapSampler(
  faces: Two<Face>,
  distances: Two<number>,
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

/** Millimetres. A gap this small is none, as where the line itself runs in the other offset. */
export const GAP_TOLERANCE = 1e-9;

/** Within one cell, a line strays from a chord by less than this share of it. */
const MAX_BULGE = 0.25;

/** A long stretch is halved until it is as short as the other cell, but no more often than this. */
const MAX_HALVINGS = 24;

/**
 * `cells` are in the order of the faces. `marks` are where transition points lie on the line, in order: the gap turns
 * there, so sounding them catches two crossings however close together.
 */
export function crossingsOf(
  faces: Two<Face>,
  distances: Two<number>,
  line: IsoLine,
  turningPoints: readonly number[],
  cells: Two<NormalTree>,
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
    valueAt(solveRising(valueAt, () => sign * slope(latest) * (b.t - a.t), 0, 1));
    return latest;
  };
  const slopeOf = ({ slopes }: GapSample): number => slopes[axis];
  const addCrossing = (a: GapSample, b: GapSample): void => {
    if (a.gap * b.gap < 0) found.push(solve(a, b, ({ gap }) => gap, slopeOf));
  };
  const search = (a: GapSample, b: GapSample, depth: number): void => {
    const chord = distanceBetween(a.point, b.point);
    if (depth > 0 && gapBetween(box3Of([a.point, b.point]), box) > MAX_BULGE * chord + GAP_TOLERANCE) return;
    if (depth === 0 || (chord > other.radius && depth < MAX_HALVINGS)) {
      const middle = sampleAt((a.t + b.t) / 2);
      search(a, middle, depth + 1);
      search(middle, b, depth + 1);
      return;
    }
    found.push(...[a, b].filter(({ gap }) => Math.abs(gap) <= GAP_TOLERANCE));
    const mayClose = [a, b].some((end) => Math.abs(end.gap) <= Math.abs(slopeOf(end)) * (b.t - a.t));
    if (slopeOf(a) * slopeOf(b) < 0 && mayClose) {
      // A transition point on an edge drifts along it as its face is offset, so the turn is sought again.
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
