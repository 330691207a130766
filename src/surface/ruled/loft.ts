/** A strip between two rails, with its rulings chosen to make it as nearly developable as they can. */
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
import type { Rung } from "./strip.js";

interface Spot {
  readonly at: Vec3;
  readonly tangent: Vec3;
}

/** Spots along a curve. At a corner many share one point, as the tangent swings round. A closed one ends on its first. */
export interface Rail {
  readonly closed: boolean;
  readonly spots: readonly Spot[];
}

const STEPS = 4000;

const railOf = (closed: boolean, spotAt: (t: number) => Spot): Rail => ({
  closed,
  spots: Array.from({ length: STEPS + 1 }, (_, i) => spotAt(closed && i === STEPS ? 0 : i / STEPS)),
});

/** The points centre + u·cos a + v·sin a. */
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
  // Just inside its ends, a curve has a direction even if its handles have no length.
  return railOf(false, (t) => ({
    at: curve(t)[0],
    tangent: unit3(curve(t + (0.5 - t) * Number.EPSILON ** 0.5)[1]),
  }));
}

/** It starts in the middle of its first side, where a seam is easiest to close. Half of its spots are in its corners. */
export function polygonRail(corners: readonly Vec3[]): Rail {
  const each = 2 * Math.ceil(STEPS / corners.length / 4);
  const at = (i: number): Vec3 => corners[i % corners.length];
  const side = (i: number): Vec3 => unit3(subtract3(at(i + 1), at(i)));
  const spots = corners.flatMap((_, i) => [
    ...Array.from({ length: each }, (_, k) => ({ at: lerp3(at(i), at(i + 1), k / each), tangent: side(i) })),
    ...Array.from({ length: 2 * each }, (_, k) => ({
      at: at(i + 1),
      tangent: unit3(lerp3(side(i), side(i + 1), k / each / 2)),
    })),
  ]);
  return startingAt({ closed: true, spots: [...spots, spots[0]] }, each / 2);
}

const startingAt = ({ spots }: Rail, first: number): Rail => ({
  closed: true,
  spots: [...spots.slice(first, -1), ...spots.slice(0, first + 1)],
});

const reversed = ({ closed, spots }: Rail): Rail => ({
  closed,
  spots: spots.map(({ at, tangent }) => ({ at, tangent: scale3(tangent, -1) })).reverse(),
});

/** The angle between the tangent planes at the two ends of a ruling. On a developable it is 0. */
function warpOf(a: Spot, b: Spot): number {
  const ruling = subtract3(b.at, a.at);
  return angleBetween3(cross3(a.tangent, ruling), cross3(b.tangent, ruling));
}

/** Twice the area that a closed rail encloses, as a vector; for an open one, the way that it goes. */
function senseOf({ closed, spots }: Rail): Vec3 {
  if (!closed) return subtract3(last(spots).at, spots[0].at);
  return spots.slice(1).reduce((sum: Vec3, { at }, i) => addScaled(sum, cross3(spots[i].at, at), 1), [0, 0, 0]);
}

/** The cosine of the angle to the way between two closed rails, within which one faces that way. */
const FACING = 0.1;

/** Closed rails that face each other must go the same way round as seen along the strip, however they are tilted. */
function runAlike(a: Rail, b: Rail): boolean {
  const senses = [a, b].map((rail) => unit3(senseOf(rail)));
  const [from, to] = [a, b].map(({ spots }) =>
    spots.reduce((sum, { at }) => addScaled(sum, at, 1 / spots.length), ZERO),
  );
  const facings = senses.map((sense) => dot3(sense, unit3(subtract3(to, from))));
  const areFacing = a.closed && facings.every((facing) => Math.abs(facing) > FACING);
  return !((areFacing ? facings[0] * facings[1] : dot3(senses[0], senses[1])) < 0);
}

export interface Loft {
  readonly rungs: readonly Rung[];
  /** Radians: the greatest warp of any ruling. */
  readonly warp: number;
}

/** Radians of warp that one step along a rail can account for. */
const STEP_WARP = (2 * Math.PI) / STEPS;

/** The rails must both be closed, or both be open. */
export function loft(from: Rail, given: Rail): Loft {
  const along = runAlike(from, given) ? given : reversed(given);
  const [seam] = from.spots;
  const starts = [...along.spots.keys()].slice(0, -1);
  const least = warpOf(seam, along.spots[minBy(starts, (i) => warpOf(seam, along.spots[i]))]);
  const fair = starts.filter((i) => warpOf(seam, along.spots[i]) <= least + Number.EPSILON ** 0.5);
  const to = along.closed
    ? startingAt(
        along,
        minBy(fair, (i) => length3(subtract3(along.spots[i].at, seam.at))),
      )
    : along;
  const [even, sought] = [evenPairs, leastWarpedPairs].map((pairing): Loft => {
    const pairs = pairing(from.spots, to.spots);
    return {
      rungs: pairs.map(([a, b]) => [a.at, b.at]),
      warp: pairs.reduce((most, [a, b]) => Math.max(most, warpOf(a, b)), 0),
    };
  });
  return even.warp <= sought.warp + STEP_WARP ? even : sought;
}

function evenPairs(a: readonly Spot[], b: readonly Spot[]): Spot[][] {
  const count = Math.max(a.length, b.length) - 1;
  return Array.from({ length: count + 1 }, (_, i) =>
    [a, b].map((spots) => spots[Math.round((i * (spots.length - 1)) / count)]),
  );
}

/** Walks along both rails, each time with whichever step leaves the ruling least warped. */
function leastWarpedPairs(a: readonly Spot[], b: readonly Spot[]): Spot[][] {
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
