/**
 * The intersection of two faces' offsets. An open branch ends on an edge. A loop goes round a seam, or else round the
 * transition point that it was born at. So the edges, the seams and a line through each such point cross every branch.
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
import { gapBetween, leafPairs, type NormalTree } from "./normal-tree.js";
import { crossingsOf, GAP_TOLERANCE } from "./seeds.js";
import { crossesCell, edgesOf, FACE_INDICES, type FacePair, type IsoLine, type Two } from "./transitions.js";

export interface IntersectionPoint {
  /** On both offsets. */
  readonly point: Vec3;
  /** Of the points of the two faces that it is offset from. */
  readonly parameters: Two<Uv>;
  readonly normals: Two<Vec3>;
}

/** One curve in which two offsets meet. */
export interface Branch {
  /** A loop ends on the point that it starts from, and an open branch on edges. A singular one stops where the offsets touch. */
  readonly kind: "loop" | "open" | "singular";
  /** They run along the first normal × the second, and backwards where one of the offsets has folded. */
  readonly crossings: readonly IntersectionPoint[];
}

/** Radians. At less, rounding moves a point of the intersection by a micrometre. */
const DEFAULT_MIN_ANGLE = 1e-7;

/** Singular points in one intersection. More are the crumbs of a contact all along a curve. */
const MAX_SINGULAR_POINTS = 400;

/**
 * `distances` are along each face's normal, and the chords between crossings stay within `tolerance` of the curve.
 * The offsets are not trimmed. A branch is followed only while they cross at `shallowest` radians or more.
 */
export function intersectOffsets(
  pair: FacePair,
  distances: Two<number>,
  tolerance: number,
  { shallowest = DEFAULT_MIN_ANGLE, longestChord = Infinity }: Partial<Omit<MarchLimits, "tolerance">> = {},
): Branch[] {
  const { faces, reach } = pair;
  if (!(Math.abs(distances[0]) + Math.abs(distances[1]) <= reach && tolerance > 0)) {
    throw new InputError(`the tolerance must be positive, and the two distances together no more than ${reach} mm`);
  }
  const offsets = { faces, distances, tolerance, shallowest, longestChord };
  const nearCells = leafPairs(
    faces[0].tree,
    faces[1].tree,
    (a, b) => gapBetween(a.offsetBlock(distances[0]), b.offsetBlock(distances[1])) <= GAP_TOLERANCE,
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
        throw new UnsafeError(`two offset surfaces all but coincide near ${formatPosition(seed.onOffsets[0].point)}`);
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
  readonly kind: Branch["kind"];
  readonly points: readonly MarchPoint[];
  /** Those of its ends that are not on an edge. */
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

interface SeedLine {
  readonly line: IsoLine;
  /** Where transition points lie along it, in order. */
  readonly turningPoints: readonly number[];
}

function seedsOn(
  { line, turningPoints }: SeedLine,
  nearCells: readonly Two<NormalTree>[],
  offsets: OffsetPair,
): MarchPoint[] {
  const fixed = 2 * line.which + otherAxis(line.axis);
  return nearCells
    .filter((cells) => crossesCell(line, cells[line.which]))
    .flatMap((cells) => crossingsOf(offsets.faces, offsets.distances, line, turningPoints, cells))
    .flatMap(({ parameters }) => solveNear(offsets, parameters.flat(), { fixed }) ?? [])
    .filter((seed) => isOnFaces(offsets, seed));
}

/** Share of the face between a singular point and the lines that fence it in. */
const SINGULAR_MARGIN = 1e-3;

/** Other branches may end at the same point, and cross no other line. */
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
