/**
 * From the cells that a plane cuts to chains of points on the section. The section is taken as the rim of the part
 * below the plane, which never branches, not even at a saddle or a pole. Cells are joined by the edges that they share.
 */
import { last } from "../../core/collections.js";
import { solveRising } from "../../geometry/primitives/solve.js";
import { cross3, dot3, length3, scale3, subtract3, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import { jetAt, pointAt } from "./evaluate.js";
import type { Sample } from "./fit.js";
import { AXES, type Axis, cornersOf, type Net, otherAxis, pairFor, rangeOf, SIDES, type Uv } from "./net.js";
import { type CutCell, type Plane, type PlaneCells, signOf } from "./plane-cells.js";
import { type Stop, Tiling } from "./tiling.js";

export interface Chain {
  readonly closed: boolean;
  /** A closed chain's last is at its first. */
  readonly samples: readonly Sample[];
}

/** The part of a chain in one cell, between two named places that its neighbours know by the same names. */
interface Link {
  readonly from: string;
  readonly to: string;
  readonly arcs: readonly Arc[];
}

interface Arc {
  readonly net: Net;
  /** For t in [0, 1]. */
  readonly at: (t: number) => Uv;
  /** Present if it runs along a side of its cell. */
  readonly along?: Axis;
}

/** The rim of the part below the plane, and the surface's own edges where it lies flat in it. Chords stray by at most `sag`. */
export function chainsOf(surface: Net, plane: Plane, { cut, flat }: PlaneCells, sag: number): Chain[] {
  const tiling = new Tiling(surface, [...cut.map(({ net }) => net), ...flat].map(cornersOf));
  const links = [
    ...cut.flatMap((cell) => linksThrough(cell, plane, tiling)),
    ...flat.flatMap((net) => outerLinks(net, surface, tiling)),
  ];
  const leaving = new Map(links.map((link) => [link.from, link]));
  const reached = new Set(links.map((link) => link.to));
  const chains: Chain[] = [];
  for (const { from } of [...links.filter((link) => !reached.has(link.from)), ...links]) {
    const arcs: Arc[] = [];
    let place = from;
    for (let link = leaving.get(place); link; link = leaving.get(place)) {
      leaving.delete(place);
      arcs.push(...link.arcs);
      place = link.to;
    }
    const samples = joined(arcs.map((arc) => samplesOf(arc, plane, sag)));
    if (samples.length > 1) chains.push({ closed: place === from, samples });
  }
  return chains;
}

const heightOf = (p: Vec3, { origin, normal }: Plane): number => dot3(subtract3(p, origin), normal);
const blend = (a: Uv, b: Uv, t: number): Uv => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
const axisBetween = (a: Uv, b: Uv): Axis => (a[0] === b[0] ? 1 : 0);
const sideArc = (net: Net, a: Uv, b: Uv): Arc => ({ net, at: (t) => blend(a, b, t), along: axisBetween(a, b) });

/** Newton's method, on a line along one axis over which the height changes sign at most once. */
function crossingBetween(net: Net, plane: Plane, a: Uv, b: Uv): Uv {
  const [first, second] = [a, b].map((uv) => heightOf(pointAt(net, uv), plane));
  if (first * second >= 0) return Math.abs(first) <= Math.abs(second) ? a : b;
  const axis = axisBetween(a, b);
  const sense = Math.sign(second);
  let slope = 0;
  const height = (t: number): number => {
    const { point, du, dv } = jetAt(net, blend(a, b, t));
    slope = sense * dot3(axis === 0 ? du : dv, plane.normal) * (b[axis] - a[axis]);
    return sense * heightOf(point, plane);
  };
  return blend(
    a,
    b,
    solveRising(height, () => slope, 0, 1, first / (first - second)),
  );
}

/** One for each stretch of the cell's rim that is not below the plane. */
function linksThrough({ net, state, axis }: CutCell, plane: Plane, tiling: Tiling): Link[] {
  const ring = tiling.sidesOf(cornersOf(net)).flat();
  const stopAt = (i: number): Stop => ring[i % ring.length];
  const signAt = (i: number): number => signOf(heightOf(stopAt(i).vertex.point, plane));
  const gateBetween = (below: number, other: number): { name: string; uv: Uv } => {
    const [a, b] = [stopAt(below).uv, stopAt(other).uv];
    return {
      name: `${stopAt(below).vertex.id} towards ${Math.sign(b[0] - a[0])} ${Math.sign(b[1] - a[1])}`,
      uv: signAt(other) === 0 ? b : crossingBetween(net, plane, a, b),
    };
  };
  return ring.flatMap((_, before) => {
    if (signAt(before) >= 0 || signAt(before + 1) < 0) return [];
    const stops: Uv[] = [];
    while (signAt(before + 1 + stops.length) >= 0) stops.push(stopAt(before + 1 + stops.length).uv);
    const start = gateBetween(before, before + 1);
    const end = gateBetween(before + stops.length + 1, before + stops.length);
    const arcs =
      state === "corner" || state === "along an edge"
        ? stops.slice(1).map((uv, i) => sideArc(net, stops[i], uv))
        : [innerArc(net, plane, axis, start.uv, end.uv)];
    return [{ from: start.name, to: end.name, arcs }];
  });
}

function innerArc(net: Net, plane: Plane, axis: Axis, start: Uv, end: Uv): Arc {
  const [low, high] = rangeOf(net, axis);
  const at = (t: number): Uv => {
    if (t === 0 || t === 1) return t === 0 ? start : end;
    const across = blend(start, end, t)[otherAxis(axis)];
    return crossingBetween(net, plane, pairFor(axis, low, across), pairFor(axis, high, across));
  };
  return { net, at };
}

/** The sides of a cell that are edges of the surface. */
function outerLinks(net: Net, surface: Net, tiling: Tiling): Link[] {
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

/** A middle point can lie on the chord by chance, as it does in an S. Two levels of them leave little chance. */
const FEWEST_HALVINGS = 2;

/** The parameter runs out of digits. */
const MAX_HALVINGS = 50;

/** Radians. Where the surface meets the plane at less, the direction of the section is lost in rounding. */
const GRAZING = 1e-9;

function samplesOf({ net, at, along }: Arc, plane: Plane, sag: number): Sample[] {
  const visit = (t: number): { t: number; point: Vec3; tangent: Vec3 | undefined } => {
    const { point, du, dv } = jetAt(net, at(t));
    const way = along === undefined ? cross3(unit3(cross3(du, dv)), plane.normal) : unit3([du, dv][along]);
    return { t, point, tangent: length3(way) > GRAZING ? unit3(way) : undefined };
  };
  const visits = [visit(0)];
  const reach = (to: (typeof visits)[0], depth: number): void => {
    const from = last(visits);
    const middle = visit((from.t + to.t) / 2);
    const isShort = distanceBetween(from.point, middle.point) + distanceBetween(middle.point, to.point) <= sag;
    // An arc strays from its chord by a quarter of what its tangents do.
    const chord = subtract3(to.point, from.point);
    const bulges = [from, middle, to].map(({ tangent }) => (tangent ? length3(cross3(tangent, chord)) / 4 : 0));
    const isStraight =
      depth >= FEWEST_HALVINGS && Math.max(...bulges, distanceToSegment(middle.point, from.point, to.point)) <= sag;
    if (isShort || depth === MAX_HALVINGS) visits.push(to);
    else if (isStraight) visits.push(middle, to);
    else for (const end of [middle, to]) reach(end, depth + 1);
  };
  reach(visit(1), 0);
  return visits.map(({ point, tangent }, i) => {
    const chord = subtract3(visits[Math.min(i + 1, visits.length - 1)].point, visits[Math.max(i - 1, 0)].point);
    const way = tangent ? scale3(tangent, dot3(tangent, chord) < 0 ? -1 : 1) : unit3(chord);
    return { point, arriving: way, leaving: way };
  });
}

/** Millimetres. Samples nearer together are one, as are all those of a pole. */
const SAME_PLACE = 1e-8;

function joined(runs: readonly (readonly Sample[])[]): Sample[] {
  const samples: Sample[] = [];
  for (const sample of runs.flat()) {
    const before = samples.at(-1);
    if (!before || distanceBetween(before.point, sample.point) > SAME_PLACE) samples.push(sample);
    else samples[samples.length - 1] = { ...before, leaving: sample.leaving };
  }
  return samples;
}
