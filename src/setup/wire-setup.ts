/** How a hot wire stands to its block. X and Y are those of the towers, and z runs along the wire from the first tower. */
import { InputError } from "../core/errors.js";
import { type RuledSurface, section } from "../geometry/ph/ruled.js";
import type { Box } from "../geometry/primitives/box.js";
import { lerp, type Point, point } from "../geometry/primitives/point.js";
import { length3, subtract3, type Vec3 } from "../geometry/primitives/vec3.js";

/** A wire, by where it passes the block's two faces, the one nearer the first tower first; or the two towers. */
export type Pair = readonly [Point, Point];

export interface WireSetup {
  readonly axes: string;
  readonly towers: number;
  readonly rootAt: number;
  readonly span: number;
  /** The foam, seen along the wire. */
  readonly block: Box;
}

/** A mirrored job counts `rootAt` from the second tower, and a setup from the first. This turns either into the other. */
export const rootFrom = (
  rootAt: number,
  { span, towers }: Pick<WireSetup, "span" | "towers">,
  mirror = false,
): number => (mirror ? towers - span - rootAt : rootAt);

/** The sine of the least angle between a ruling and the towers. */
const MIN_RULING_SINE = 1e-6;

/** Where a ruling meets the plane at `z`: the section of a ruled surface of degree 0. */
export function crossingAt(through: Vec3, direction: Vec3, z: number): Point {
  const { x, y, w } = section({ base: [through], rulings: [direction] }, { normal: [0, 0, 1], offset: -z });
  if (!(Math.abs(w[0]) > MIN_RULING_SINE * length3(direction)))
    throw new InputError("a ruling is parallel to the towers, so no wire can lie along it");
  return point(x[0] / w[0], y[0] / w[0]);
}

const atZ = ({ x, y }: Point, z: number): Vec3 => [x, y, z];

/** The two ends, in space, of a wire that passes these points of two planes. */
export const inSpace = ([a, b]: Pair, from: number, to: number): Vec3[] => [atZ(a, from), atZ(b, to)];

export function towersOf(faces: Pair, { rootAt, span, towers }: Pick<WireSetup, "rootAt" | "span" | "towers">): Pair {
  const [root, tip] = inSpace(faces, rootAt, rootAt + span);
  return [crossingAt(root, subtract3(tip, root), 0), crossingAt(root, subtract3(tip, root), towers)];
}

export function facesOf([near, far]: Pair, { rootAt, span, towers }: WireSetup): Pair {
  return [lerp(near, far, rootAt / towers), lerp(near, far, (rootAt + span) / towers)];
}

/** What a wire sweeps between two planes, in one straight move. */
export function sweptBy(before: Pair, after: Pair, from: number, to: number): RuledSurface {
  const ends = [before, after].map((pair) => inSpace(pair, from, to));
  return { base: ends.map(([start]) => start), rulings: ends.map(([start, end]) => subtract3(end, start)) };
}

/** A machine's four coordinates. */
export const pairOf = ([x, y, u, v = 0]: Vec3): Pair => [point(x, y), point(u, v)];
