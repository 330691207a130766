/**
 * Turns the cells that a plane cuts into chains of points on the section. The section is defined as the boundary of the
 * part below the plane, which never branches, even at a saddle or a pole. Cells are joined by their shared edges.
 */

import { last } from "../../core/collections.js";
import { findRisingRoot } from "../../geometry/primitives/solve.js";
import { cross3, dot3, length3, scale3, subtract3, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import { derivativesAt, pointAt } from "./evaluate.js";
import type { CurveSample } from "./fit.js";
import { AXES, type Axis, cornersOf, type Net, orderByAxis, otherAxis, rangeOf, SIDES, type Uv } from "./net.js";
import { type CutCell, type PlaneCells, type PointNormalPlane, signOf } from "./plane-cells.js";
import { type CellVertex, Tiling } from "./tiling.js";

export interface Chain {
  readonly closed: boolean;
  /** In a closed chain, the last sample is at the same position as the first. */
  readonly samples: readonly CurveSample[];
}

/** The part of a chain in one cell. Its ends have names, and neighbouring cells give a shared end the same name. */
interface ChainLink {
  readonly from: string;
  readonly to: string;
  readonly arcs: readonly CellArc[];
}

interface CellArc {
  readonly net: Net;
  /** Returns the surface parameters at t in [0, 1]. */
  readonly at: (t: number) => Uv;
  /** If the arc runs along a side of its cell, this is the axis of that side. */
  readonly along?: Axis;
}

/**
 * Returns the boundary of the part below the plane, and the surface's own edges where it lies flat in the plane. The
 * chords between samples deviate from the curve by at most `chordTolerance`.
 */
export function chainsOf(
  surface: Net,
  plane: PointNormalPlane,
  { cut, flat }: PlaneCells,
  chordTolerance: number,
): Chain[] {
  const tiling = new Tiling(surface, [...cut.map(({ net }) => net), ...flat].map(cornersOf));
  const links = [
    ...cut.flatMap((cell) => linksThrough(cell, plane, tiling)),
    ...flat.flatMap((net) => outerLinks(net, surface, tiling)),
  ];
  const leaving = new Map(links.map((link) => [link.from, link]));
  const reached = new Set(links.map((link) => link.to));
  const chains: Chain[] = [];
  for (const { from } of [...links.filter((link) => !reached.has(link.from)), ...links]) {
    const arcs: CellArc[] = [];
    let current = from;
    for (let link = leaving.get(current); link; link = leaving.get(current)) {
      leaving.delete(current);
      arcs.push(...link.arcs);
      current = link.to;
    }
    const samples = joinSamples(arcs.map((arc) => samplesOf(arc, plane, chordTolerance)));
    if (samples.length > 1) chains.push({ closed: current === from, samples });
  }
  return chains;
}

const heightOf = (p: Vec3, { origin, normal }: PointNormalPlane): number => dot3(subtract3(p, origin), normal);
const lerpUv = (a: Uv, b: Uv, t: number): Uv => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
const axisBetween = (a: Uv, b: Uv): Axis => (a[0] === b[0] ? 1 : 0);
const sideArc = (net: Net, a: Uv, b: Uv): CellArc => ({ net, at: (t) => lerpUv(a, b, t), along: axisBetween(a, b) });

/** Finds where a line along one axis crosses the plane, by Newton's method. The height may change sign at most once. */
function crossingBetween(net: Net, plane: PointNormalPlane, a: Uv, b: Uv): Uv {
  const [first, second] = [a, b].map((uv) => heightOf(pointAt(net, uv), plane));
  if (first * second >= 0) return Math.abs(first) <= Math.abs(second) ? a : b;
  const axis = axisBetween(a, b);
  const sign = Math.sign(second);
  let slope = 0;
  const height = (t: number): number => {
    const { point, du, dv } = derivativesAt(net, lerpUv(a, b, t));
    slope = sign * dot3(axis === 0 ? du : dv, plane.normal) * (b[axis] - a[axis]);
    return sign * heightOf(point, plane);
  };
  return lerpUv(
    a,
    b,
    findRisingRoot(height, () => slope, 0, 1, first / (first - second)),
  );
}

/** Returns one link for each continuous part of the cell's boundary that is not below the plane. */
function linksThrough({ net, state, axis }: CutCell, plane: PointNormalPlane, tiling: Tiling): ChainLink[] {
  const ring = tiling.sidesOf(cornersOf(net)).flat();
  const vertexAt = (i: number): CellVertex => ring[i % ring.length];
  const signAt = (i: number): number => signOf(heightOf(vertexAt(i).vertex.point, plane));
  const edgeCrossing = (below: number, other: number): { name: string; uv: Uv } => {
    const [a, b] = [vertexAt(below).uv, vertexAt(other).uv];
    return {
      name: `${vertexAt(below).vertex.id} towards ${Math.sign(b[0] - a[0])} ${Math.sign(b[1] - a[1])}`,
      uv: signAt(other) === 0 ? b : crossingBetween(net, plane, a, b),
    };
  };
  return ring.flatMap((_, before) => {
    if (signAt(before) >= 0 || signAt(before + 1) < 0) return [];
    const uvs: Uv[] = [];
    while (signAt(before + 1 + uvs.length) >= 0) uvs.push(vertexAt(before + 1 + uvs.length).uv);
    const start = edgeCrossing(before, before + 1);
    const end = edgeCrossing(before + uvs.length + 1, before + uvs.length);
    const arcs =
      state === "corner" || state === "along an edge"
        ? uvs.slice(1).map((uv, i) => sideArc(net, uvs[i], uv))
        : [innerArc(net, plane, axis, start.uv, end.uv)];
    return [{ from: start.name, to: end.name, arcs }];
  });
}

function innerArc(net: Net, plane: PointNormalPlane, axis: Axis, start: Uv, end: Uv): CellArc {
  const [low, high] = rangeOf(net, axis);
  const at = (t: number): Uv => {
    if (t === 0 || t === 1) return t === 0 ? start : end;
    const across = lerpUv(start, end, t)[otherAxis(axis)];
    return crossingBetween(net, plane, orderByAxis(axis, low, across), orderByAxis(axis, high, across));
  };
  return { net, at };
}

/** Returns a link for each side of the cell that is an edge of the surface. */
function outerLinks(net: Net, surface: Net, tiling: Tiling): ChainLink[] {
  const corners = cornersOf(net);
  const outer = SIDES.filter((side) => {
    const across = otherAxis(AXES[side % 2]);
    return !tiling.closure.seams[across] && rangeOf(surface, across).includes(corners[side][across]);
  });
  const ends = outer.length > 0 ? tiling.sidesOf(corners).map((side) => side[0]) : [];
  return outer.map((side) => {
    const [from, to] = [ends[side], ends[(side + 1) % 4]];
    return { from: `${from.vertex.id}`, to: `${to.vertex.id}`, arcs: [sideArc(net, from.uv, to.uv)] };
  });
}

/** A midpoint can lie on the chord by chance, as it does in an S-curve. Two levels of midpoints make that unlikely. */
const MIN_HALVINGS = 2;

/** After this many halvings, the parameter has no precision left. */
const MAX_HALVINGS = 50;

/** Where the surface meets the plane at a smaller angle, in radians, the section's direction is lost in rounding. */
const MIN_CROSSING_ANGLE = 1e-9;

function samplesOf({ net, at, along }: CellArc, plane: PointNormalPlane, chordTolerance: number): CurveSample[] {
  const evaluateAt = (t: number): { t: number; point: Vec3; tangent: Vec3 | undefined } => {
    const { point, du, dv } = derivativesAt(net, at(t));
    const direction = along === undefined ? cross3(unit3(cross3(du, dv)), plane.normal) : unit3([du, dv][along]);
    return { t, point, tangent: length3(direction) > MIN_CROSSING_ANGLE ? unit3(direction) : undefined };
  };
  const evaluated = [evaluateAt(0)];
  const sampleUpTo = (to: (typeof evaluated)[0], depth: number): void => {
    const from = last(evaluated);
    const middle = evaluateAt((from.t + to.t) / 2);
    const isShort =
      distanceBetween(from.point, middle.point) + distanceBetween(middle.point, to.point) <= chordTolerance;
    // An arc deviates from its chord by a quarter as much as its tangents do over the chord's length.
    const chord = subtract3(to.point, from.point);
    const bulges = [from, middle, to].map(({ tangent }) => (tangent ? length3(cross3(tangent, chord)) / 4 : 0));
    const isStraight =
      depth >= MIN_HALVINGS &&
      Math.max(...bulges, distanceToSegment(middle.point, from.point, to.point)) <= chordTolerance;
    if (isShort || depth === MAX_HALVINGS) evaluated.push(to);
    else if (isStraight) evaluated.push(middle, to);
    else for (const end of [middle, to]) sampleUpTo(end, depth + 1);
  };
  sampleUpTo(evaluateAt(1), 0);
  return evaluated.map(({ point, tangent }, i) => {
    const chord = subtract3(
      evaluated[Math.min(i + 1, evaluated.length - 1)].point,
      evaluated[Math.max(i - 1, 0)].point,
    );
    const direction = tangent ? scale3(tangent, dot3(tangent, chord) < 0 ? -1 : 1) : unit3(chord);
    return { point, arriving: direction, leaving: direction };
  });
}

/** Samples within this many millimetres of each other are merged, as all the samples at a pole are. */
const MERGE_TOLERANCE = 1e-8;

function joinSamples(runs: readonly (readonly CurveSample[])[]): CurveSample[] {
  const samples: CurveSample[] = [];
  for (const sample of runs.flat()) {
    const before = samples.at(-1);
    if (!before || distanceBetween(before.point, sample.point) > MERGE_TOLERANCE) samples.push(sample);
    else samples[samples.length - 1] = { ...before, leaving: sample.leaving };
  }
  return samples;
}
