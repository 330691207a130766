/**
 * The intersection of two faces' offsets. An open branch ends on an edge. A loop goes round a seam, or else round the
 * transition point that it was born at. So the edges, the seams and a line through each such point cross every branch.
 */
import { addTo, last } from "../../core/collections.js";
import { InputError, UnsafeError } from "../../core/errors.js";
import { formatPosition } from "../../core/format.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { clampTo, type Face, wrapped } from "./face.js";
import { isOnFaces, type Limits, march, type Offsets, passesThrough, type Station, stationNear } from "./march.js";
import { AXES, otherAxis, type Uv, widthOf } from "./net.js";
import { gapBetween, leafPairs, type NormalTree } from "./normal-tree.js";
import { crossingsOf, NO_GAP } from "./scan.js";
import { crosses, edgesOf, type FacePair, type Line, type Two, WHICH } from "./transitions.js";

export interface Crossing {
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
  readonly crossings: readonly Crossing[];
}

/** Radians. At less, rounding moves a point of the intersection by a micrometre. */
const TOUCHING = 1e-7;

/** Singular points in one intersection. More are the crumbs of a contact all along a curve. */
const MAX_TOUCHES = 400;

/**
 * `distances` are along each face's normal, and the chords between crossings stay within `tolerance` of the curve.
 * The offsets are not trimmed. A branch is followed only while they cross at `shallowest` radians or more.
 */
export function intersectOffsets(
  pair: FacePair,
  distances: Two<number>,
  tolerance: number,
  { shallowest = TOUCHING, longestChord = Infinity }: Partial<Omit<Limits, "tolerance">> = {},
): Branch[] {
  const { faces, reach } = pair;
  if (!(Math.abs(distances[0]) + Math.abs(distances[1]) <= reach && tolerance > 0)) {
    throw new InputError(`the tolerance must be positive, and the two distances together no more than ${reach} mm`);
  }
  const offsets = { faces, distances, tolerance, shallowest, longestChord };
  const near = leafPairs(
    faces[0].tree,
    faces[1].tree,
    (a, b) => gapBetween(a.offsetBlock(distances[0]), b.offsetBlock(distances[1])) <= NO_GAP,
  );
  const traced: Trace[] = [];
  const searches = linesOf(pair);
  let touches = 0;
  for (const search of searches) {
    for (const seed of seedsOn(search, near, offsets)) {
      const isKnown = traced.some(({ stations }) =>
        stations.some((to, i) => i > 0 && passesThrough(offsets, stations[i - 1], to, seed)),
      );
      if (isKnown) continue;
      const trace = traceFrom(seed, offsets);
      if (trace.stations.length < 2) continue;
      traced.push(trace);
      touches += trace.singular.length;
      if (touches > MAX_TOUCHES) {
        throw new UnsafeError(`two offset surfaces all but coincide near ${formatPosition(seed.jets[0].point)}`);
      }
      searches.push(...trace.singular.flatMap((station) => linesAround(station, faces[0])));
    }
  }
  return traced.map(({ kind, stations }) => ({
    kind,
    crossings: stations.map(({ x, jets }) => {
      const [first, second] = WHICH.map(
        (i): Uv => [wrapped(faces[i], 0, x[2 * i]), wrapped(faces[i], 1, x[2 * i + 1])],
      );
      return { point: jets[0].point, parameters: [first, second], normals: [jets[0].normal, jets[1].normal] };
    }),
  }));
}

interface Trace {
  readonly kind: Branch["kind"];
  readonly stations: readonly Station[];
  /** Those of its ends that are not on an edge. */
  readonly singular: readonly Station[];
}

function traceFrom(seed: Station, offsets: Offsets): Trace {
  const ahead = march(offsets, seed, 1);
  if (ahead.ending === "closed") return { kind: "loop", stations: ahead.stations, singular: [] };
  const behind = march(offsets, seed, -1);
  const singular = [ahead, behind].filter(({ ending }) => ending === "singular").map(({ stations }) => last(stations));
  const stations = [...behind.stations.slice(1).reverse(), ...ahead.stations];
  return { kind: singular.length > 0 ? "singular" : "open", stations, singular };
}

interface Search {
  readonly line: Line;
  /** Where transition points lie along it, in order. */
  readonly marks: readonly number[];
}

function seedsOn({ line, marks }: Search, near: readonly Two<NormalTree>[], offsets: Offsets): Station[] {
  const fixed = 2 * line.which + otherAxis(line.axis);
  return near
    .filter((cells) => crosses(line, cells[line.which]))
    .flatMap((cells) => crossingsOf(offsets.faces, offsets.distances, line, marks, cells))
    .flatMap(({ parameters }) => stationNear(offsets, parameters.flat(), { fixed }) ?? [])
    .filter((seed) => isOnFaces(offsets, seed));
}

/** Share of the face between a singular point and the lines that fence it in. */
const FENCE = 1e-3;

/** Other branches may end at the same point, and cross no other line. */
function linesAround({ x }: Station, face: Face): Search[] {
  return AXES.flatMap((axis) =>
    [-FENCE, FENCE].map((share): Search => {
      const k = otherAxis(axis);
      const across = clampTo(face.ranges[k], wrapped(face, k, x[k] + share * widthOf(face.net, k)));
      return { line: { which: 0, axis, across }, marks: [wrapped(face, axis, x[axis])] };
    }),
  );
}

function linesOf({ faces, transitions }: FacePair): Search[] {
  const seams = WHICH.flatMap((which) =>
    AXES.filter((axis) => faces[which].wraps[otherAxis(axis)]).map((axis) => ({
      which,
      axis,
      across: faces[which].ranges[otherAxis(axis)][0],
    })),
  );
  const lines = new Map<string, Line>();
  const marks = new Map<string, number[]>();
  const named = (line: Line): string => {
    const name = `${line.which} ${line.axis} ${line.across}`;
    lines.set(name, line);
    return name;
  };
  [...edgesOf(faces), ...seams].forEach(named);
  for (const { edge, parameters } of transitions) {
    const line = edge ?? { which: 0, axis: 0, across: parameters[0][1] };
    addTo(marks, named(line), parameters[line.which][line.axis]);
  }
  return [...lines].map(([name, line]) => ({ line, marks: (marks.get(name) ?? []).sort((a, b) => a - b) }));
}
