/** Lays a strip flat, triangle by triangle. This preserves all lengths along its edges and its rulings. */

import { last } from "../../core/collections.js";
import {
  along,
  complexQuotient,
  cross,
  distance,
  leftNormal,
  lerp,
  norm,
  ORIGIN,
  type Point,
  point,
  radians,
  subtract,
  unit,
} from "../../geometry/primitives/point.js";
import {
  addScaled,
  angleBetween3,
  cross3,
  dot3,
  length3,
  subtract3,
  unit3,
  type Vec3,
} from "../../geometry/primitives/vec3.js";
import type { Ruling } from "./strip.js";

export type FlatRuling = readonly [left: Point, right: Point];

/** Returns the rulings laid flat, rotated so that the strip runs along X. */
export function unroll(rulings: readonly Ruling[]): FlatRuling[] {
  /** Lays a triangle flat ahead of a ruling, and returns its third corner. */
  const placeTriangle = (flat: FlatRuling, [left, right]: Ruling, corner: Vec3): Point => {
    const [ruling, spoke] = [unit3(subtract3(right, left)), subtract3(corner, left)];
    const across = unit(subtract(flat[1], flat[0]));
    return along(along(flat[0], across, dot3(spoke, ruling)), leftNormal(across), length3(cross3(spoke, ruling)));
  };
  const flats: FlatRuling[] = [[ORIGIN, point(0, -length3(subtract3(rulings[0][1], rulings[0][0])))]];
  for (let i = 1; i < rulings.length; i++) {
    const left = placeTriangle(last(flats), rulings[i - 1], rulings[i][0]);
    flats.push([left, placeTriangle([left, last(flats)[1]], [rulings[i][0], rulings[i - 1][1]], rulings[i][1])]);
  }
  const [left, right] = flats[flats.length >> 1];
  const run = subtract(lerp(...last(flats), 0.5), lerp(...flats[0], 0.5));
  // A ring ends near its start, so its direction is taken from the middle ruling instead.
  const direction = unit(norm(run) > distance(left, right) ? run : leftNormal(subtract(right, left)));
  return flats.map(([a, b]) => [complexQuotient(a, direction), complexQuotient(b, direction)]);
}

/** A strip whose total bend is less than this, in radians, is flat and needs no bend lines. */
const MIN_TOTAL_BEND = 1e-3;

/** A bend of more than this angle, in radians, between two neighbouring rulings is a crease. */
const MIN_CREASE_ANGLE = radians(2);
/**
 * The rounding error allowed in the running total of the bend, in radians. Without it, a bend line could land in the
 * middle of a flat face.
 */
const BEND_TOLERANCE = 1e-6;

/**
 * Returns the indices of the rulings to bend on. `count` of them are chosen so that an equal bend at each forms the
 * strip. Every crease is added too, but creases can be identified only on a developable strip.
 */
export function bendIndices(rulings: readonly Ruling[], count: number, isDevelopable: boolean): number[] {
  const totalBends = [0];
  let before: Vec3 | undefined;
  for (let i = 1; i < rulings.length; i++) {
    const [[a, b], [c, d]] = [rulings[i - 1], rulings[i]];
    const normal = cross3(subtract3(b, a), addScaled(subtract3(c, a), subtract3(d, b), 1));
    totalBends.push(last(totalBends) + (before && length3(normal) > 0 ? angleBetween3(before, normal) : 0));
    if (length3(normal) > 0) before = normal;
  }
  if (count === 0 || last(totalBends) < MIN_TOTAL_BEND) return [];
  const even = Array.from(
    { length: count },
    (_, k) => totalBends.findIndex((angle) => angle >= ((k + 0.5) / count) * last(totalBends) - BEND_TOLERANCE) - 1,
  );
  const creases = [...totalBends.keys()].filter(
    (i) => isDevelopable && totalBends[i + 1] - totalBends[i] > MIN_CREASE_ANGLE,
  );
  return [...new Set([...even, ...creases])].sort((a, b) => a - b);
}

/** The overlap test samples this many rulings, each at the following fractions of its length. */
const TEST_RULINGS = 100;
const TEST_FRACTIONS = [0.1, 0.5, 0.9];

/** True if the flat strip covers some point twice, in which case its outline winds twice around that point. */
export function overlapsItself(flats: readonly FlatRuling[], outline: readonly Point[]): boolean {
  const windingAt = (p: Point): number =>
    outline.reduce((sum, b, i) => {
      const a = outline[i - 1] ?? last(outline);
      if (a.y > p.y === b.y > p.y) return sum;
      return sum + Math.sign(cross(subtract(b, a), subtract(p, a))) / 2;
    }, 0);
  return Array.from(
    { length: TEST_RULINGS },
    (_, k) => flats[Math.floor(((k + 0.5) / TEST_RULINGS) * flats.length)],
  ).some(([left, right]) => TEST_FRACTIONS.some((fraction) => Math.abs(windingAt(lerp(left, right, fraction))) >= 2));
}
