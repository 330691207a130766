/**
 * Finds transition points, where the offsets of two faces are tangent at some pair of distances. A loop of their
 * intersection can appear or vanish only at such a point. An offset has the same normals as its face, so these points
 * are found once and serve for all distances.
 */

import { angleBetween3, dot3, length3, lerp3, subtract3, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { clampTo, type Face, offsetAt } from "./face.js";
import { solveDamped } from "./linear.js";
import {
  AXES,
  type Axis,
  controlPoints,
  middleOf,
  minMaxOf,
  type Net,
  orderByAxis,
  otherAxis,
  rangeOf,
  rowOf,
  type Uv,
  widthOf,
} from "./net.js";
import { box3Distance, box3Of, leafPairs, type NormalTree } from "./normal-tree.js";

/** One value for each of two faces. */
export type PerFace<T> = readonly [first: T, second: T];
export type FaceIndex = 0 | 1;
export const FACE_INDICES: readonly FaceIndex[] = [0, 1];

/** Returns a pair with `own` at this face's index and `other` at the other. */
export const orderByFace = <T>(which: FaceIndex, own: T, other: T): PerFace<T> =>
  which === 0 ? [own, other] : [other, own];

/** An isoparametric line of the face `which`. It runs along `axis`, with the other parameter fixed at `across`. */
export interface IsoLine {
  readonly which: FaceIndex;
  readonly axis: Axis;
  readonly across: number;
}

/**
 * A transition point is a pair of points, one on each face. Inside both faces, both normals lie on the line that joins
 * the points. If one point is on an edge, the other point's normal meets the edge there at a right angle.
 */
export interface Transition {
  readonly parameters: PerFace<Uv>;
  readonly points: PerFace<Vec3>;
  /**
   * The signed distance of the first point along the other's normal. If a point is on an edge, it takes the role of the
   * first.
   */
  readonly distance: number;
  readonly edge: IsoLine | undefined;
}

/** Two faces, ready to have their offsets intersected at any distances. */
export interface FacePair {
  readonly faces: PerFace<Face>;
  /**
   * These are sorted nearest first. Where transition points fill a curve or an area, as between a torus and a plane,
   * only some representatives are listed.
   */
  readonly transitions: readonly Transition[];
  /** The pair is valid for offset distances whose absolute values add up to no more than this. */
  readonly reach: number;
}

/** Returns the edges of both faces. A seam does not count as an edge. */
export const edgesOf = (faces: PerFace<Face>): IsoLine[] =>
  FACE_INDICES.flatMap((which) =>
    AXES.flatMap((axis) => {
      const { wraps, ranges } = faces[which];
      return wraps[otherAxis(axis)] ? [] : ranges[otherAxis(axis)].map((across) => ({ which, axis, across }));
    }),
  );

/** A cell is extended by this fraction of its width, so that a line on its side is not lost to rounding. */
const CELL_TOLERANCE = 1e-9;

export function crossesCell({ axis, across }: IsoLine, { net }: NormalTree): boolean {
  return Math.abs(across - middleOf(net)[otherAxis(axis)]) <= (0.5 + CELL_TOLERANCE) * widthOf(net, otherAxis(axis));
}

/**
 * The angle, in radians, by which normals may deviate from the line that joins their points. The normal at a pole is
 * taken from just beside it, and can be this far off.
 */
const ALIGNMENT_TOLERANCE = 1e-5;

/** Transition points within this many millimetres of each other are merged. */
const MERGE_TOLERANCE = 1e-4;

/** Finds the transition points for all pairs of offset distances whose absolute values add up to `reach` or less. */
export function pairOf(first: Face, second: Face, reach = Infinity): FacePair {
  const faces = [first, second] as const;
  const transitions: Transition[] = [];
  for (const edge of [undefined, ...edgesOf(faces)]) {
    const which = edge?.which ?? 0;
    const [own, other] = orderByFace(which, first, second);
    const found: Transition[] = [];
    for (const cells of leafPairs(own.tree, other.tree, edge ? edgeFilter(edge, reach) : interiorFilter(reach))) {
      const next = solveTransition([own, other], cells, edge);
      if (!next || Math.abs(next.distance) > reach) continue;
      const isKnown = found.some(({ points }) =>
        FACE_INDICES.every((i) => distanceBetween(points[i], next.points[i]) <= MERGE_TOLERANCE),
      );
      if (!isKnown) found.push(next);
    }
    for (const transition of found) transitions.push(transition);
  }
  return { faces, transitions: transitions.sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance)), reach };
}

/** Returns false for two cells that cannot contain a transition point. */
type CellFilter = (own: NormalTree, other: NormalTree) => boolean;

const interiorFilter =
  (reach: number): CellFilter =>
  (own, other) =>
    box3Distance(own.block, other.block) <= reach &&
    angleOfLines(own.normal, other.normal) <= own.spread + other.spread + ALIGNMENT_TOLERANCE &&
    normalsMayReach(own, other) &&
    normalsMayReach(other, own);

function edgeFilter(edge: IsoLine, reach: number): CellFilter {
  const boundsByCell = new Map<NormalTree, EdgeBounds>();
  return (own, other) => {
    if (!crossesCell(edge, own)) return false;
    const bounds = boundsByCell.get(own) ?? edgeBoundsIn(edge, own.net);
    boundsByCell.set(own, bounds);
    if (box3Distance(bounds.block, other.block) > reach || !normalsMayReach(other, bounds)) return false;
    const [min, max] = minMaxOf(bounds.directions.map((direction) => dot3(direction, other.normal)));
    return Math.max(min, -max) <= other.spread + ALIGNMENT_TOLERANCE;
  };
}

/**
 * Bounds on the part of an edge in one cell. It lies in the convex hull of its control points, and its tangents lie
 * between the `directions` of its control polygon.
 */
interface EdgeBounds extends Pick<NormalTree, "block" | "centre" | "radius"> {
  readonly directions: readonly Vec3[];
}

function edgeBoundsIn({ axis, across }: IsoLine, net: Net): EdgeBounds {
  const isLow = across < middleOf(net)[otherAxis(axis)];
  const points = rowOf(net, controlPoints(net), axis, isLow ? 0 : net.counts[otherAxis(axis)] - 1);
  const block = box3Of(points);
  const legs = points.slice(1).map((p, i) => subtract3(p, points[i]));
  // A pole is a point, not an edge, and gets no directions.
  const directions = legs.filter((leg) => length3(leg) > STEP_TOLERANCE).map(unit3);
  return { block, centre: lerp3(...block, 0.5), radius: distanceBetween(...block) / 2, directions };
}

/** Returns the angle between two undirected lines, in [0, π/2]. */
const angleOfLines = (a: Vec3, b: Vec3): number => Math.PI / 2 - Math.abs(Math.PI / 2 - angleBetween3(a, b));

/** True if a normal line of `cell` may pass through the bounding sphere of `other`. */
function normalsMayReach(cell: NormalTree, other: Pick<NormalTree, "centre" | "radius">): boolean {
  const sine = (cell.radius + other.radius) / distanceBetween(cell.centre, other.centre);
  return (
    sine >= 1 ||
    angleOfLines(cell.normal, subtract3(other.centre, cell.centre)) <=
      cell.spread + Math.asin(sine) + ALIGNMENT_TOLERANCE
  );
}

/** The limit is high because, at a contact of higher order, each step reduces the error by only a constant factor. */
const MAX_STEPS = 60;

/** The search stops after a step this short, in millimetres, because the next one would be lost in rounding. */
const STEP_TOLERANCE = 1e-10;

/** This damping keeps the equations solvable where a whole curve of points satisfies them. */
const MIN_DAMPING = 1e-15;

/** How far the search may go outside its cell, in cell widths. A solution further away is found from another cell. */
const SEARCH_MARGIN = 0.25;

/** A search that has been clamped to its limits more often than this is heading for another cell. */
const MAX_CLAMPS = 3;

/**
 * Solves for a transition point by the Levenberg–Marquardt method, starting from the middles of the cells. There are
 * four equations: the second point's normal is perpendicular to both tangents at the first point, and the line between
 * the points is perpendicular to both tangents at the second. On an edge, one of the first two equations drops out, and
 * the first face is the one with the edge.
 */
function solveTransition(
  faces: PerFace<Face>,
  cells: PerFace<NormalTree>,
  edge: IsoLine | undefined,
): Transition | undefined {
  const limits = FACE_INDICES.flatMap((i) =>
    AXES.map((axis) => {
      const [low, high] = rangeOf(cells[i].net, axis);
      const wide = [low - SEARCH_MARGIN * (high - low), high + SEARCH_MARGIN * (high - low)];
      return wide.map((t) => clampTo(faces[i].ranges[axis], t));
    }),
  );
  const start = middleOf(cells[0].net);
  const x = [...(edge ? orderByAxis(edge.axis, start[edge.axis], edge.across) : start), ...middleOf(cells[1].net)];
  const free = edge ? [edge.axis, 2, 3] : [0, 1, 2, 3];
  // Angles are multiplied by this distance, to make them comparable with lengths.
  const angleScale = Math.min(faces[0].tree.radius, faces[1].tree.radius);
  for (let step = 0, moved = Infinity, clampCount = 0; ; step++) {
    const parameters = [
      [x[0], x[1]],
      [x[2], x[3]],
    ] as const;
    const [{ base: a }, { base: b, normal, normalDerivatives }] = FACE_INDICES.map((i) =>
      offsetAt(faces[i], parameters[i], 0),
    );
    const separation = subtract3(a.point, b.point);
    const speeds = [a.du, a.dv, b.du, b.dv].map(length3);
    const normalEquation = (tangent: Vec3, ofU: Vec3, ofV: Vec3): number[] =>
      [
        dot3(normal, ofU),
        dot3(normal, ofV),
        ...normalDerivatives.map((derivative) => dot3(derivative, tangent)),
        -dot3(normal, tangent),
      ].map((value) => angleScale * value);
    const separationEquation = (tangent: Vec3, ofU: Vec3, ofV: Vec3): number[] => [
      dot3(a.du, tangent),
      dot3(a.dv, tangent),
      dot3(separation, ofU) - dot3(b.du, tangent),
      dot3(separation, ofV) - dot3(b.dv, tangent),
      -dot3(separation, tangent),
    ];
    const equations = [
      normalEquation(a.du, a.duu, a.duv),
      normalEquation(a.dv, a.duv, a.dvv),
      separationEquation(b.du, b.duu, b.duv),
      separationEquation(b.dv, b.duv, b.dvv),
    ];
    const rows = free.map((i) =>
      [...free.map((j) => equations[i][j] / speeds[j]), equations[i][4]].map((value) => value / speeds[i]),
    );
    const residual = Math.hypot(...rows.map((row) => row[free.length])) / angleScale;
    if (
      !(moved > STEP_TOLERANCE) ||
      step === MAX_STEPS ||
      (clampCount > MAX_CLAMPS && residual > ALIGNMENT_TOLERANCE)
    ) {
      if (!(residual <= ALIGNMENT_TOLERANCE)) return undefined;
      const which = edge?.which ?? 0;
      return {
        parameters: orderByFace<Uv>(which, ...parameters),
        points: orderByFace(which, a.point, b.point),
        distance: dot3(separation, normal),
        edge,
      };
    }
    const move = solveDamped(rows, MIN_DAMPING + Math.min(residual, 1) ** 4);
    moved = 0;
    for (const [k, i] of free.entries()) {
      const wanted = x[i] + move[k] / speeds[i];
      const next = clampTo(limits[i], wanted);
      if (next !== wanted && !faces[i >> 1].ranges[i % 2].includes(next)) clampCount++;
      moved = Math.max(moved, Math.abs(next - x[i]) * speeds[i]);
      x[i] = next;
    }
  }
}
