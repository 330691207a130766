/** Where a line of one face's offset passes through a cell of the other's: the places that marches start from. */
import { solveRising } from "../../geometry/primitives/solve.js";
import { dot3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { clampTo, type Face, offsetAt, stepFor } from "./face.js";
import { AXES, middleOf, pairFor, rangeOf, type Uv } from "./net.js";
import { blockOf, gapBetween, type NormalTree } from "./normal-tree.js";
import { type Line, type Two, twoFor } from "./transitions.js";

/** A point of the line's offset, and how it stands to the other offset. */
export interface Sounding {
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
const FOOT_STEPS = 12;

/** Millimetres. The gap is off by only the square of the foot's error. */
const FOOT_SETTLED = 1e-7;

/** Sounds a line against the other face, keeping the foot within `ranges`. Each search starts from the foot before. */
export function sounder(
  faces: Two<Face>,
  distances: Two<number>,
  line: Line,
  ranges: readonly (readonly number[])[],
  start: Uv,
): (t: number) => Sounding {
  const { which, axis, across } = line;
  let foot = start;
  return (t) => {
    const uv = pairFor(axis, t, across);
    const { point, tangents } = offsetAt(faces[which], uv, distances[which]);
    let under = offsetAt(faces[1 - which], foot, distances[1 - which]);
    for (let step = 0; step < FOOT_STEPS; step++) {
      const [du, dv] = stepFor(under, subtract3(point, under.point));
      if (!Number.isFinite(du + dv)) break;
      const before = under.point;
      foot = [clampTo(ranges[0], foot[0] + du), clampTo(ranges[1], foot[1] + dv)];
      under = offsetAt(faces[1 - which], foot, distances[1 - which]);
      if (distanceBetween(before, under.point) <= FOOT_SETTLED) break;
    }
    const { normal } = under;
    const gap = dot3(subtract3(point, under.point), normal);
    return {
      t,
      point,
      parameters: twoFor(which, uv, foot),
      gap,
      slopes: [dot3(tangents[0], normal), dot3(tangents[1], normal)],
    };
  };
}

/** Millimetres. A gap this small is none, as where the line itself runs in the other offset. */
export const NO_GAP = 1e-9;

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
  line: Line,
  marks: readonly number[],
  cells: Two<NormalTree>,
): Sounding[] {
  const { which, axis } = line;
  const other = cells[1 - which];
  const block = other.offsetBlock(distances[1 - which]);
  const ranges = AXES.map((k) => rangeOf(other.net, k).map((t) => clampTo(faces[1 - which].ranges[k], t)));
  const sound = sounder(faces, distances, line, ranges, middleOf(other.net));
  const found: Sounding[] = [];
  const solve = (
    a: Sounding,
    b: Sounding,
    value: (s: Sounding) => number,
    slope: (s: Sounding) => number,
  ): Sounding => {
    const sense = Math.sign(value(b));
    let latest = a;
    const valueAt = (share: number): number => {
      latest = sound(a.t + share * (b.t - a.t));
      return sense * value(latest);
    };
    valueAt(solveRising(valueAt, () => sense * slope(latest) * (b.t - a.t), 0, 1));
    return latest;
  };
  const slopeOf = ({ slopes }: Sounding): number => slopes[axis];
  const cross = (a: Sounding, b: Sounding): void => {
    if (a.gap * b.gap < 0) found.push(solve(a, b, ({ gap }) => gap, slopeOf));
  };
  const search = (a: Sounding, b: Sounding, depth: number): void => {
    const chord = distanceBetween(a.point, b.point);
    if (depth > 0 && gapBetween(blockOf([a.point, b.point]), block) > MAX_BULGE * chord + NO_GAP) return;
    if (depth === 0 || (chord > other.radius && depth < MAX_HALVINGS)) {
      const middle = sound((a.t + b.t) / 2);
      search(a, middle, depth + 1);
      search(middle, b, depth + 1);
      return;
    }
    found.push(...[a, b].filter(({ gap }) => Math.abs(gap) <= NO_GAP));
    const mayClose = [a, b].some((end) => Math.abs(end.gap) <= Math.abs(slopeOf(end)) * (b.t - a.t));
    if (slopeOf(a) * slopeOf(b) < 0 && mayClose) {
      // A transition point on an edge drifts along it as its face is offset, so the turn is sought again.
      const turn = solve(a, b, slopeOf, () => (slopeOf(b) - slopeOf(a)) / (b.t - a.t));
      cross(a, turn);
      cross(turn, b);
    } else cross(a, b);
  };
  const [low, high] = rangeOf(cells[which].net, axis).map((t) => clampTo(faces[which].ranges[axis], t));
  const stops = [low, ...marks.filter((t) => t > low && t < high), high].map(sound);
  for (let i = 1; i < stops.length; i++) search(stops[i - 1], stops[i], 0);
  return found;
}
