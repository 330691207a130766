/** A strip laid flat, triangle by triangle, which changes no length along its edges or its rulings. */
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
import type { Rung } from "./strip.js";

export type FlatRung = readonly [left: Point, right: Point];

/** The flat rungs, turned so that the strip runs along X. */
export function unroll(rungs: readonly Rung[]): FlatRung[] {
  /** Lays a triangle ahead of a ruling, and gives its third corner. */
  const ahead = (flat: FlatRung, [left, right]: Rung, corner: Vec3): Point => {
    const [ruling, spoke] = [unit3(subtract3(right, left)), subtract3(corner, left)];
    const across = unit(subtract(flat[1], flat[0]));
    return along(along(flat[0], across, dot3(spoke, ruling)), leftNormal(across), length3(cross3(spoke, ruling)));
  };
  const flats: FlatRung[] = [[ORIGIN, point(0, -length3(subtract3(rungs[0][1], rungs[0][0])))]];
  for (let i = 1; i < rungs.length; i++) {
    const left = ahead(last(flats), rungs[i - 1], rungs[i][0]);
    flats.push([left, ahead([left, last(flats)[1]], [rungs[i][0], rungs[i - 1][1]], rungs[i][1])]);
  }
  const [left, right] = flats[flats.length >> 1];
  const run = subtract(lerp(...last(flats), 0.5), lerp(...flats[0], 0.5));
  // A ring ends about where it starts.
  const way = unit(norm(run) > distance(left, right) ? run : leftNormal(subtract(right, left)));
  return flats.map(([a, b]) => [complexQuotient(a, way), complexQuotient(b, way)]);
}

/** Radians. A strip that bends less than this in all is flat. */
const FLAT = 1e-3;

/** Radians. A sharper bend between two neighbouring rungs is a crease. */
const CREASE = radians(2);
/** Radians of rounding in the bend so far, which must not put a line in the middle of a flat face. */
const BEND_NOISE = 1e-6;

/**
 * The positions of so many rungs, such that the same bend at each makes the strip; and of all its creases,
 * which only a developable strip can be told to have.
 */
export function bendsOf(rungs: readonly Rung[], count: number, isDevelopable: boolean): number[] {
  const turned = [0];
  let before: Vec3 | undefined;
  for (let i = 1; i < rungs.length; i++) {
    const [[a, b], [c, d]] = [rungs[i - 1], rungs[i]];
    const normal = cross3(subtract3(b, a), addScaled(subtract3(c, a), subtract3(d, b), 1));
    turned.push(last(turned) + (before && length3(normal) > 0 ? angleBetween3(before, normal) : 0));
    if (length3(normal) > 0) before = normal;
  }
  if (count === 0 || last(turned) < FLAT) return [];
  const even = Array.from(
    { length: count },
    (_, k) => turned.findIndex((angle) => angle >= ((k + 0.5) / count) * last(turned) - BEND_NOISE) - 1,
  );
  const creases = [...turned.keys()].filter((i) => isDevelopable && turned[i + 1] - turned[i] > CREASE);
  return [...new Set([...even, ...creases])].sort((a, b) => a - b);
}

/** So many rungs are tried, at these shares of their length. */
const TRIED_RUNGS = 100;
const TRIED_SHARES = [0.1, 0.5, 0.9];

/** Whether the flat strip covers some place twice, which its rim then winds twice round. */
export function overlapsItself(flats: readonly FlatRung[], rim: readonly Point[]): boolean {
  const windingAt = (p: Point): number =>
    rim.reduce((sum, b, i) => {
      const a = rim[i - 1] ?? last(rim);
      if (a.y > p.y === b.y > p.y) return sum;
      return sum + Math.sign(cross(subtract(b, a), subtract(p, a))) / 2;
    }, 0);
  return Array.from(
    { length: TRIED_RUNGS },
    (_, k) => flats[Math.floor(((k + 0.5) / TRIED_RUNGS) * flats.length)],
  ).some(([left, right]) => TRIED_SHARES.some((share) => Math.abs(windingAt(lerp(left, right, share))) >= 2));
}
