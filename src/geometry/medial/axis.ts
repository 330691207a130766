/**
 * The medial axis is the set of centres of a region's maximal discs, which are the discs in it that lie in no other. It
 * is the ridge of the roof, which is the trimmed γ-map: the surface whose height at each point is the distance to the
 * outline.
 */

import { last, simplifyBy } from "../../core/collections.js";
import { linkLoops } from "../boolean/junctions.js";
import { boxOfCurves } from "../curves/curve.js";
import type { Region } from "../curves/path.js";
import type { Segment } from "../curves/segment.js";
import { heightOf, magnitudeOf, widthOf } from "../primitives/box.js";
import { discBetween, overhang } from "../primitives/disc.js";
import { distance, footOnChord } from "../primitives/point.js";
import { CONTACT_NOISE_FACTOR, type MedialDisc } from "./cell.js";
import { type AxisEdge, decompose } from "./decompose.js";

export type { MedialDisc };

/**
 * A sequence of discs from one end or fork of the axis to the next. Branches that meet share the disc at which they
 * meet. A ring starts and ends on one disc, and the whole axis of a circle is one disc. A disc's radius is the
 * clearance there.
 */
export type Branch = readonly MedialDisc[];

/** The default tolerance, in millimetres. */
const DEFAULT_TOLERANCE = 0.001;
/** Rounding noise is this fraction of the largest coordinate, which is about 1e-9 mm on a one-metre sheet. */
const RELATIVE_NOISE = 2 ** -40;
/** The smallest tolerance that can be held is this multiple of the rounding noise. */
const MIN_TOLERANCE_FACTOR = 1000;

interface Vertex {
  readonly disc: MedialDisc;
  readonly neighbours: Vertex[];
  /** The error, in millimetres, that has already been incurred near this vertex. */
  fitError: number;
}

/**
 * Returns the branches of the axis. Every disc lies on the true axis and touches the true curves, to within rounding. A
 * disc that is interpolated linearly between two neighbours stays within `tolerance` of the outline, and so does the
 * roof that it sweeps. A branch is left out only if the roof is within the tolerance without it.
 */
export function medialAxis(region: Region, tolerance = DEFAULT_TOLERANCE): Branch[] {
  const boundary = region.loops.flatMap(({ segments }) => segments);
  if (boundary.length === 0) return [];
  const box = boxOfCurves(boundary);
  const limits = { maxRadius: widthOf(box) + heightOf(box), noise: RELATIVE_NOISE * magnitudeOf(box) };
  if (!(tolerance >= MIN_TOLERANCE_FACTOR * limits.noise))
    throw new RangeError(
      `the tolerance of this medial axis must be at least ${MIN_TOLERANCE_FACTOR * limits.noise} mm, not ${tolerance}`,
    );
  // Where loops touch, they are relinked so that each corner faces one wedge of the region.
  const identity = (segment: Segment): Segment => segment;
  const vertices = graphOf(
    decompose(linkLoops(boundary, identity, identity), tolerance, limits),
    CONTACT_NOISE_FACTOR * limits.noise,
  );
  return chainsOf(prune(vertices, tolerance)).map((chain) => simplify(chain, tolerance));
}

/**
 * Builds the graph of the axis. A disc that was found twice, as happens where many sides touch it, becomes one vertex.
 */
function graphOf(edges: readonly AxisEdge[], mergeDistance: number): Vertex[] {
  const mergedInto = new Map<MedialDisc, MedialDisc>();
  const representativeOf = (disc: MedialDisc): MedialDisc => {
    let representative = disc;
    for (let next = mergedInto.get(representative); next; next = mergedInto.get(representative)) representative = next;
    if (representative !== disc) mergedInto.set(disc, representative);
    return representative;
  };
  for (const edge of edges) {
    if (edge.from === edge.to || distance(edge.from.centre, edge.to.centre) > mergeDistance) continue;
    const [a, b] = [representativeOf(edge.from), representativeOf(edge.to)];
    if (a.contacts.length < b.contacts.length) mergedInto.set(a, b);
    else if (a !== b) mergedInto.set(b, a);
  }
  const vertices = new Map<MedialDisc, Vertex>();
  const vertexOf = (found: MedialDisc, fitError: number): Vertex => {
    const disc = representativeOf(found);
    const vertex = vertices.get(disc) ?? { disc, neighbours: [], fitError };
    vertex.fitError = Math.max(vertex.fitError, fitError);
    vertices.set(disc, vertex);
    return vertex;
  };
  for (const { from, to, fitError } of edges) {
    const [a, b] = [vertexOf(from, fitError), vertexOf(to, fitError)];
    if (a === b || a.neighbours.includes(b)) continue;
    a.neighbours.push(b);
    b.neighbours.push(a);
  }
  return [...vertices.values()];
}

/** Follows the axis from `start` through `next` to a fork or an end, or until it is back at `start`. */
function chainFrom(start: Vertex, next: Vertex): Vertex[] {
  const chain = [start, next];
  for (let at = next; at.neighbours.length === 2 && at !== start; at = last(chain))
    chain.push(at.neighbours[at.neighbours[0] === chain[chain.length - 2] ? 1 : 0]);
  return chain;
}

/**
 * Drops each spur whose discs lie within the tolerance of the disc at its fork. Such spurs come from ripples of the
 * curve fit, and from very blunt corners.
 */
function prune(vertices: readonly Vertex[], tolerance: number): Vertex[] {
  const dropped = new Set<Vertex>();
  // All the spurs of a fork are collected before any is dropped, because dropping one may leave it no longer a fork.
  for (let leaves = vertices.filter(({ neighbours }) => neighbours.length === 1); leaves.length > 0; ) {
    const spurs = leaves.map((leaf) => chainFrom(leaf, leaf.neighbours[0]));
    const forks = new Set<Vertex>();
    for (const spur of spurs) {
      const fork = last(spur);
      const lost = spur.slice(0, -1);
      const fitError = lost.reduce((max, { disc, fitError }) => Math.max(max, overhang(disc, fork.disc) + fitError), 0);
      if (fitError > tolerance || dropped.has(fork)) continue;
      for (const vertex of lost) dropped.add(vertex);
      fork.neighbours.splice(fork.neighbours.indexOf(last(lost)), 1);
      fork.fitError = Math.max(fork.fitError, fitError);
      forks.add(fork);
    }
    leaves = [...forks].filter(({ neighbours }) => neighbours.length === 1);
  }
  return vertices.filter((vertex) => !dropped.has(vertex));
}

function chainsOf(vertices: readonly Vertex[]): Vertex[][] {
  const chains: Vertex[][] = [];
  const passed = new Set<Vertex>();
  const forks = vertices.filter(({ neighbours }) => neighbours.length !== 2);
  for (const start of [...forks, ...vertices]) {
    if (passed.has(start)) continue;
    passed.add(start);
    if (start.neighbours.length === 0) chains.push([start]);
    for (const next of start.neighbours) {
      if (passed.has(next)) continue;
      const chain = chainFrom(start, next);
      for (const vertex of chain.slice(1, -1)) passed.add(vertex);
      chains.push(chain);
    }
  }
  return chains;
}

/** Leaves out the discs that are not needed to hold the tolerance, such as those between straight walls. */
function simplify(chain: readonly Vertex[], tolerance: number): Branch {
  const kept = simplifyBy(chain, ({ disc, fitError }, { disc: a }, { disc: b }) => {
    const { centre, radius } = discBetween(a, b, footOnChord(disc.centre, a.centre, b.centre));
    return distance(disc.centre, centre) + Math.abs(disc.radius - radius) + fitError <= tolerance;
  });
  return kept.map(({ disc }) => disc);
}
