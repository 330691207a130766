/**
 * Intersects the offsets of two faces. An open branch of the intersection ends on an edge. A loop either crosses a seam
 * or surrounds the transition point at which it appeared. So every branch crosses an edge, a seam or a line through a
 * transition point. Those lines are searched for seed points, and each branch is traced from a seed.
 */

import { addTo, last } from "../../core/collections.js";
import { InputError, UnsafeError } from "../../core/errors.js";
import { formatPosition } from "../../core/format.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { clampTo, type Face, wrapParameter } from "./face.js";
import {
  isOnFaces,
  type MarchLimits,
  type MarchPoint,
  march,
  type OffsetPair,
  passesThrough,
  solveNear,
} from "./march.js";
import { AXES, otherAxis, type Uv, widthOf } from "./net.js";
import { box3Distance, leafPairs, type NormalTree } from "./normal-tree.js";
import { crossingsOf, GAP_TOLERANCE } from "./seeds.js";
import { crossesCell, edgesOf, FACE_INDICES, type FacePair, type IsoLine, type PerFace } from "./transitions.js";

export interface IntersectionPoint {
  /** This point lies on both offsets. */
  readonly point: Vec3;
  /** The parameters of the point on each face that it is offset from. */
  readonly parameters: PerFace<Uv>;
  readonly normals: PerFace<Vec3>;
}

/** One curve in which two offsets meet. */
export interface OffsetBranch {
  /**
   * A loop ends on its first point, and an open branch ends on edges. A singular one stops where the offsets are
   * tangent.
   */
  readonly kind: "loop" | "open" | "singular";
  /** The points run along the first normal × the second, and in reverse where one of the offsets has folded over. */
  readonly crossings: readonly IntersectionPoint[];
}

/** Where offsets cross at a smaller angle, in radians, rounding moves a point of their intersection by a micrometre. */
const DEFAULT_MIN_ANGLE = 1e-7;

/** More singular points than this in one intersection mean that the offsets are tangent along a whole curve. */
const MAX_SINGULAR_POINTS = 400;

/**
 * Returns the curves in which the untrimmed offsets of two faces meet. `distances` are measured along each face's
 * normal. The chords between a branch's points stay within `tolerance` of the true curve. A branch is followed only
 * while the offsets cross at an angle of at least `shallowest` radians.
 */
export function intersectOffsets(
  pair: FacePair,
  distances: PerFace<number>,
  tolerance: number,
  { shallowest = DEFAULT_MIN_ANGLE, longestChord = Infinity }: Partial<Omit<MarchLimits, "tolerance">> = {},
): OffsetBranch[] {
  const { faces, reach } = pair;
  if (!(Math.abs(distances[0]) + Math.abs(distances[1]) <= reach && tolerance > 0)) {
    throw new InputError(
      `the tolerance must be positive, and the two offset distances must add up to no more than ${reach} mm`,
    );
  }
  const offsets = { faces, distances, tolerance, shallowest, longestChord };
  const nearCells = leafPairs(
    faces[0].tree,
    faces[1].tree,
    (a, b) => box3Distance(a.offsetBlock(distances[0]), b.offsetBlock(distances[1])) <= GAP_TOLERANCE,
  );
  const traced: TracedBranch[] = [];
  const seedLines = seedLinesOf(pair);
  let singularCount = 0;
  for (const seedLine of seedLines) {
    for (const seed of seedsOn(seedLine, nearCells, offsets)) {
      const isKnown = traced.some(({ points }) =>
        points.some((to, i) => i > 0 && passesThrough(offsets, points[i - 1], to, seed)),
      );
      if (isKnown) continue;
      const trace = traceFrom(seed, offsets);
      if (trace.points.length < 2) continue;
      traced.push(trace);
      singularCount += trace.singular.length;
      if (singularCount > MAX_SINGULAR_POINTS) {
        throw new UnsafeError(
          `could not intersect two offset surfaces, because they almost coincide near ${formatPosition(seed.onOffsets[0].point)}`,
        );
      }
      seedLines.push(...trace.singular.flatMap((end) => seedLinesAround(end, faces[0])));
    }
  }
  return traced.map(({ kind, points }) => ({
    kind,
    crossings: points.map(({ x, onOffsets }) => {
      const [first, second] = FACE_INDICES.map(
        (i): Uv => [wrapParameter(faces[i], 0, x[2 * i]), wrapParameter(faces[i], 1, x[2 * i + 1])],
      );
      return {
        point: onOffsets[0].point,
        parameters: [first, second],
        normals: [onOffsets[0].normal, onOffsets[1].normal],
      };
    }),
  }));
}

interface TracedBranch {
  readonly kind: OffsetBranch["kind"];
  readonly points: readonly MarchPoint[];
  /** The ends of the branch that are not on an edge. */
  readonly singular: readonly MarchPoint[];
}

function traceFrom(seed: MarchPoint, offsets: OffsetPair): TracedBranch {
  const ahead = march(offsets, seed, 1);
  if (ahead.ending === "closed") return { kind: "loop", points: ahead.points, singular: [] };
  const behind = march(offsets, seed, -1);
  const singular = [ahead, behind].filter(({ ending }) => ending === "singular").map(({ points }) => last(points));
  const points = [...behind.points.slice(1).reverse(), ...ahead.points];
  return { kind: singular.length > 0 ? "singular" : "open", points, singular };
}

/** A line of one face that is searched for points of the intersection. */
interface SeedLine {
  readonly line: IsoLine;
  /** The parameters along the line at which transition points lie, in increasing order. */
  readonly turningPoints: readonly number[];
}

function seedsOn(
  { line, turningPoints }: SeedLine,
  nearCells: readonly PerFace<NormalTree>[],
  offsets: OffsetPair,
): MarchPoint[] {
  const fixed = 2 * line.which + otherAxis(line.axis);
  return nearCells
    .filter((cells) => crossesCell(line, cells[line.which]))
    .flatMap((cells) => crossingsOf(offsets.faces, offsets.distances, line, turningPoints, cells))
    .flatMap(({ parameters }) => solveNear(offsets, parameters.flat(), { fixed }) ?? [])
    .filter((seed) => isOnFaces(offsets, seed));
}

/** The distance from a singular point to the seed lines around it, as a fraction of the face's parameter range. */
const SINGULAR_MARGIN = 1e-3;

/**
 * Surrounds a singular point with four seed lines, because other branches may end there without crossing any other
 * line.
 */
function seedLinesAround({ x }: MarchPoint, face: Face): SeedLine[] {
  return AXES.flatMap((axis) =>
    [-SINGULAR_MARGIN, SINGULAR_MARGIN].map((fraction): SeedLine => {
      const k = otherAxis(axis);
      const across = clampTo(face.ranges[k], wrapParameter(face, k, x[k] + fraction * widthOf(face.net, k)));
      return { line: { which: 0, axis, across }, turningPoints: [wrapParameter(face, axis, x[axis])] };
    }),
  );
}

function seedLinesOf({ faces, transitions }: FacePair): SeedLine[] {
  const seams = FACE_INDICES.flatMap((which) =>
    AXES.filter((axis) => faces[which].wraps[otherAxis(axis)]).map((axis) => ({
      which,
      axis,
      across: faces[which].ranges[otherAxis(axis)][0],
    })),
  );
  const lines = new Map<string, IsoLine>();
  const turningPoints = new Map<string, number[]>();
  const register = (line: IsoLine): string => {
    const name = `${line.which} ${line.axis} ${line.across}`;
    lines.set(name, line);
    return name;
  };
  [...edgesOf(faces), ...seams].forEach(register);
  for (const { edge, parameters } of transitions) {
    const line = edge ?? { which: 0, axis: 0, across: parameters[0][1] };
    addTo(turningPoints, register(line), parameters[line.which][line.axis]);
  }
  return [...lines].map(([name, line]) => ({
    line,
    turningPoints: (turningPoints.get(name) ?? []).sort((a, b) => a - b),
  }));
}
