/**
 * Lofts a strip between two curves, called rails. The rulings are chosen to make it as nearly developable as possible.
 */

import { last, minBy } from "../../core/collections.js";
import {
  addScaled,
  angleBetween3,
  cross3,
  dot3,
  length3,
  lerp3,
  scale3,
  subtract3,
  unit3,
  type Vec3,
  ZERO,
} from "../../geometry/primitives/vec3.js";
import { spaceBezier } from "./space-curve.js";
import type { Ruling } from "./strip.js";

interface RailSample {
  readonly at: Vec3;
  readonly tangent: Vec3;
}

/**
 * A curve as a list of samples. At a corner, many samples share one point while the tangent turns. A closed rail ends
 * on its first sample.
 */
export interface Rail {
  readonly closed: boolean;
  readonly samples: readonly RailSample[];
}

const RAIL_STEPS = 4000;

const railOf = (closed: boolean, sampleAt: (t: number) => RailSample): Rail => ({
  closed,
  samples: Array.from({ length: RAIL_STEPS + 1 }, (_, i) => sampleAt(closed && i === RAIL_STEPS ? 0 : i / RAIL_STEPS)),
});

/** Returns the ellipse whose points are centre + u·cos a + v·sin a. */
export function ellipseRail(centre: Vec3, u: Vec3, v: Vec3): Rail {
  return railOf(true, (t) => {
    const [cosine, sine] = [Math.cos(2 * Math.PI * t), Math.sin(2 * Math.PI * t)];
    return {
      at: addScaled(addScaled(centre, u, cosine), v, sine),
      tangent: unit3(addScaled(scale3(v, cosine), u, -sine)),
    };
  });
}

export function bezierRail(points: readonly Vec3[]): Rail {
  const curve = spaceBezier(points);
  // The tangent is taken just inside the ends, where the curve has a direction even if its handles have no length.
  return railOf(false, (t) => ({
    at: curve(t)[0],
    tangent: unit3(curve(t + (0.5 - t) * Number.EPSILON ** 0.5)[1]),
  }));
}

/**
 * Returns a closed rail that starts in the middle of the first side, where a seam is easiest to close. Each corner has
 * twice as many samples as each side.
 */
export function polygonRail(corners: readonly Vec3[]): Rail {
  const samplesPerSide = 2 * Math.ceil(RAIL_STEPS / corners.length / 4);
  const at = (i: number): Vec3 => corners[i % corners.length];
  const side = (i: number): Vec3 => unit3(subtract3(at(i + 1), at(i)));
  const samples = corners.flatMap((_, i) => [
    ...Array.from({ length: samplesPerSide }, (_, k) => ({
      at: lerp3(at(i), at(i + 1), k / samplesPerSide),
      tangent: side(i),
    })),
    ...Array.from({ length: 2 * samplesPerSide }, (_, k) => ({
      at: at(i + 1),
      tangent: unit3(lerp3(side(i), side(i + 1), k / samplesPerSide / 2)),
    })),
  ]);
  return startingAt({ closed: true, samples: [...samples, samples[0]] }, samplesPerSide / 2);
}

const startingAt = ({ samples }: Rail, first: number): Rail => ({
  closed: true,
  samples: [...samples.slice(first, -1), ...samples.slice(0, first + 1)],
});

const reversed = ({ closed, samples }: Rail): Rail => ({
  closed,
  samples: samples.map(({ at, tangent }) => ({ at, tangent: scale3(tangent, -1) })).reverse(),
});

/**
 * Returns the warp of a ruling: the angle between the tangent planes at its two ends. It is 0 on a developable surface.
 */
function warpOf(a: RailSample, b: RailSample): number {
  const ruling = subtract3(b.at, a.at);
  return angleBetween3(cross3(a.tangent, ruling), cross3(b.tangent, ruling));
}

/** For a closed rail, returns twice its vector area. For an open rail, returns the vector from its start to its end. */
function orientationOf({ closed, samples }: Rail): Vec3 {
  if (!closed) return subtract3(last(samples).at, samples[0].at);
  return samples.slice(1).reduce((sum: Vec3, { at }, i) => addScaled(sum, cross3(samples[i].at, at), 1), [0, 0, 0]);
}

/** A closed rail faces the other if the cosine of the angle between its axis and the line joining them exceeds this. */
const MIN_FACING_COSINE = 0.1;

/**
 * True if the rails run in the same direction. Closed rails that face each other are compared as seen along the strip,
 * however they are tilted.
 */
function runSameWay(a: Rail, b: Rail): boolean {
  const orientations = [a, b].map((rail) => unit3(orientationOf(rail)));
  const [from, to] = [a, b].map(({ samples }) =>
    samples.reduce((sum, { at }) => addScaled(sum, at, 1 / samples.length), ZERO),
  );
  const facings = orientations.map((orientation) => dot3(orientation, unit3(subtract3(to, from))));
  const areFacing = a.closed && facings.every((facing) => Math.abs(facing) > MIN_FACING_COSINE);
  return !((areFacing ? facings[0] * facings[1] : dot3(orientations[0], orientations[1])) < 0);
}

export interface Loft {
  readonly rulings: readonly Ruling[];
  /** The maximum warp of any ruling, in radians. */
  readonly warp: number;
}

/** The warp, in radians, that one sampling step along a rail can account for. */
const WARP_TOLERANCE = (2 * Math.PI) / RAIL_STEPS;

/** Joins two rails with rulings. The rails must both be closed, or both be open. */
export function loft(from: Rail, other: Rail): Loft {
  const aligned = runSameWay(from, other) ? other : reversed(other);
  const [seam] = from.samples;
  const starts = [...aligned.samples.keys()].slice(0, -1);
  const minWarp = warpOf(seam, aligned.samples[minBy(starts, (i) => warpOf(seam, aligned.samples[i]))]);
  const candidates = starts.filter((i) => warpOf(seam, aligned.samples[i]) <= minWarp + Number.EPSILON ** 0.5);
  const to = aligned.closed
    ? startingAt(
        aligned,
        minBy(candidates, (i) => length3(subtract3(aligned.samples[i].at, seam.at))),
      )
    : aligned;
  const [even, leastWarped] = [evenPairs, leastWarpedPairs].map((pairing): Loft => {
    const pairs = pairing(from.samples, to.samples);
    return {
      rulings: pairs.map(([a, b]) => [a.at, b.at]),
      warp: pairs.reduce((max, [a, b]) => Math.max(max, warpOf(a, b)), 0),
    };
  });
  return even.warp <= leastWarped.warp + WARP_TOLERANCE ? even : leastWarped;
}

function evenPairs(a: readonly RailSample[], b: readonly RailSample[]): RailSample[][] {
  const count = Math.max(a.length, b.length) - 1;
  return Array.from({ length: count + 1 }, (_, i) =>
    [a, b].map((samples) => samples[Math.round((i * (samples.length - 1)) / count)]),
  );
}

/** Walks along both rails, always taking the step that gives the ruling with the smallest warp. */
function leastWarpedPairs(a: readonly RailSample[], b: readonly RailSample[]): RailSample[][] {
  const pairs = [[a[0], b[0]]];
  for (let [i, j] = [0, 0]; i < a.length - 1 || j < b.length - 1; ) {
    const steps = [
      [i + 1, j + 1],
      [i + 1, j],
      [i, j + 1],
    ].filter(([p, q]) => p < a.length && q < b.length);
    [i, j] = minBy(steps, ([p, q]) => warpOf(a[p], b[q]));
    pairs.push([a[i], b[j]]);
  }
  return pairs;
}
