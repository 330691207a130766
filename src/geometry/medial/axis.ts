/** The medial axis: the centres of the discs in a region that lie in no other. It is the ridge of the trimmed γ-map. */
import { last, simplifyBy } from "../../core/collections.js";
import { linkLoops } from "../boolean/junctions.js";
import { boxOfCurves } from "../curves/curve.js";
import type { Region } from "../curves/path.js";
import type { Segment } from "../curves/segment.js";
import { heightOf, magnitudeOf, widthOf } from "../primitives/box.js";
import { discBetween, overhang } from "../primitives/disc.js";
import { distance, footOnChord } from "../primitives/point.js";
import { type MedialDisc, TOUCHING } from "./cell.js";
import { decompose, type Link } from "./decompose.js";

export type { MedialDisc };

/**
 * Discs in a row, from one end or fork of the axis to the next. Branches that meet share that disc. A ring starts
 * and ends on one disc, and the whole axis of a circle is one disc. A disc's radius is the clearance there.
 */
export type Branch = readonly MedialDisc[];

/** Millimetres. */
const AXIS_TOLERANCE = 0.001;
/** Rounding noise, as a share of the largest coordinate: about 1e-9 mm on a one-metre sheet. */
const NOISE = 2 ** -40;
/** In units of the noise: the least tolerance that can be held. */
const FINEST = 1000;

interface Vertex {
  readonly disc: MedialDisc;
  readonly neighbours: Vertex[];
  /** How much of the tolerance has been spent round it. */
  misfit: number;
}

/**
 * Every disc lies on the true axis and touches the true curves, to rounding. Between one and the next, a disc
 * whose centre and radius change evenly stays within `tolerance` of the outline, and so does the roof that it
 * sweeps. A branch is left out only if the roof is within that without it.
 */
export function medialAxis(region: Region, tolerance = AXIS_TOLERANCE): Branch[] {
  const boundary = region.loops.flatMap(({ segments }) => segments);
  if (boundary.length === 0) return [];
  const box = boxOfCurves(boundary);
  const scale = { largest: widthOf(box) + heightOf(box), noise: NOISE * magnitudeOf(box) };
  if (!(tolerance >= FINEST * scale.noise))
    throw new RangeError(`the tolerance of this medial axis must be at least ${FINEST * scale.noise} mm`);
  // Where loops touch, they are relinked so that each corner faces one wedge of the region.
  const itself = (segment: Segment): Segment => segment;
  const vertices = graphOf(decompose(linkLoops(boundary, itself, itself), tolerance, scale), TOUCHING * scale.noise);
  return chainsOf(pruned(vertices, tolerance)).map((chain) => straightened(chain, tolerance));
}

/** A disc that was found twice, as where many sides touch one, becomes one vertex. */
function graphOf(links: readonly Link[], apart: number): Vertex[] {
  const same = new Map<MedialDisc, MedialDisc>();
  const nameOf = (disc: MedialDisc): MedialDisc => {
    let name = disc;
    for (let next = same.get(name); next; next = same.get(name)) name = next;
    if (name !== disc) same.set(disc, name);
    return name;
  };
  for (const link of links) {
    if (link.from === link.to || distance(link.from.centre, link.to.centre) > apart) continue;
    const [a, b] = [nameOf(link.from), nameOf(link.to)];
    if (a.contacts.length < b.contacts.length) same.set(a, b);
    else if (a !== b) same.set(b, a);
  }
  const vertices = new Map<MedialDisc, Vertex>();
  const vertexOf = (found: MedialDisc, misfit: number): Vertex => {
    const disc = nameOf(found);
    const vertex = vertices.get(disc) ?? { disc, neighbours: [], misfit };
    vertex.misfit = Math.max(vertex.misfit, misfit);
    vertices.set(disc, vertex);
    return vertex;
  };
  for (const { from, to, misfit } of links) {
    const [a, b] = [vertexOf(from, misfit), vertexOf(to, misfit)];
    if (a === b || a.neighbours.includes(b)) continue;
    a.neighbours.push(b);
    b.neighbours.push(a);
  }
  return [...vertices.values()];
}

/** From `start` through `next`, as far as there is no choice. */
function chainFrom(start: Vertex, next: Vertex): Vertex[] {
  const chain = [start, next];
  for (let at = next; at.neighbours.length === 2 && at !== start; at = last(chain))
    chain.push(at.neighbours[at.neighbours[0] === chain[chain.length - 2] ? 1 : 0]);
  return chain;
}

/** Drops the twigs whose discs all but lie in the disc that they spring from: ripples of the fit, and very blunt corners. */
function pruned(vertices: readonly Vertex[], tolerance: number): Vertex[] {
  const dropped = new Set<Vertex>();
  // A fork's twigs are all judged against it before it may stop being one.
  for (let leaves = vertices.filter(({ neighbours }) => neighbours.length === 1); leaves.length > 0; ) {
    const twigs = leaves.map((leaf) => chainFrom(leaf, leaf.neighbours[0]));
    const forks = new Set<Vertex>();
    for (const twig of twigs) {
      const fork = last(twig);
      const lost = twig.slice(0, -1);
      const misfit = lost.reduce((most, { disc, misfit }) => Math.max(most, overhang(disc, fork.disc) + misfit), 0);
      if (misfit > tolerance || dropped.has(fork)) continue;
      for (const vertex of lost) dropped.add(vertex);
      fork.neighbours.splice(fork.neighbours.indexOf(last(lost)), 1);
      fork.misfit = Math.max(fork.misfit, misfit);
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

/** Leaves out the discs that the tolerance has no need of, such as those between straight walls. */
function straightened(chain: readonly Vertex[], tolerance: number): Branch {
  const kept = simplifyBy(chain, ({ disc, misfit }, { disc: a }, { disc: b }) => {
    const { centre, radius } = discBetween(a, b, footOnChord(disc.centre, a.centre, b.centre));
    return distance(disc.centre, centre) + Math.abs(disc.radius - radius) + misfit <= tolerance;
  });
  return kept.map(({ disc }) => disc);
}
