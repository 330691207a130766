/**
 * Turns closed outlines, which may cross, touch or repeat, into a proper region.
 *
 * First each shape's fill rule turns it into parts, each an outer loop with its holes. A part that lies wholly inside
 * another is one level deeper. The parts of one level are united, and the levels alternate between solid and hole.
 * Where nothing crosses, the result is that of the even-odd rule.
 */

import { addTo, concatenated, mapped, minBy } from "../../core/collections.js";
import { areaOf, type Path, type Region } from "../curves/path.js";
import { reverse, type Segment } from "../curves/segment.js";
import type { Point } from "../primitives/point.js";
import { type Arrangement, arrange, SELF_TOUCH_TOLERANCE, TangleError } from "./arrangement.js";
import {
  type Chain,
  chainsOf,
  DirectedChain,
  linkDirectedChains,
  Subdivision,
  type Tally,
  tally,
} from "./subdivision.js";

export type FillRule = "nonzero" | "evenodd";

/** The outlines of one shape share this object, and its rule decides which areas between them are filled. */
export interface Fill {
  readonly rule: FillRule;
}

export interface Welded extends Region {
  /** Maps the index of each input outline that crossed or touched something to one point where it did. */
  readonly contacts: ReadonlyMap<number, Point>;
  /** Maps each loop that is one whole, unchanged input outline to the index of that outline. */
  readonly intact: ReadonlyMap<Path, number>;
  /**
   * The indices of the outlines that met nothing and bound nothing, because the fill rule treats both their sides
   * alike.
   */
  readonly redundant: readonly number[];
}

/** A simple loop of one shape. A hole belongs to the outer loop round it. */
class Ring {
  constructor(
    readonly fill: Fill,
    readonly borders: readonly DirectedChain[],
    readonly area: number,
  ) {}
}

/** Different outlines touch where they come within `tolerance` millimetres of each other. */
export function weld(outlines: readonly { path: Path; fill: Fill }[], tolerance: number): Welded {
  const { plane, contacts } = subdivide(
    mapped(outlines, ({ path }) => path),
    tolerance,
  );
  const rings = ringsOf(
    plane,
    mapped(outlines, ({ fill }) => fill),
  );
  const loops: Path[] = [];
  const intact = new Map<Path, number>();
  const kept = new Set<number>();
  for (const borders of linkDirectedChains(solidBorders(plane, rings))) {
    const loop = loopOf(borders);
    const sources = borders.flatMap(({ chain }) => [...chain.paths.keys()]);
    loops.push(loop);
    for (const index of sources) kept.add(index);
    // Outlines that share a point object have no contact there, and yet may be linked into other loops.
    const [index] = sources;
    const isWhole =
      sources.every((other) => other === index) && loop.segments.length === outlines[index].path.segments.length;
    if (isWhole && !contacts.has(index)) intact.set(loop, index);
  }
  return { loops, contacts, intact, redundant: [...outlines.keys()].filter((i) => !kept.has(i) && !contacts.has(i)) };
}

/**
 * Curves that run almost exactly `tolerance` apart can be snapped in contradictory ways. They are clearly apart at a
 * finer tolerance, so that is tried next.
 */
export function subdivide(
  paths: readonly Path[],
  tolerance: number,
): { plane: Subdivision; contacts: Arrangement["contacts"] } {
  try {
    const { chains, contacts } = chainsAmong(paths, tolerance);
    return { plane: new Subdivision(chains), contacts };
  } catch (error) {
    if (!(error instanceof TangleError) || tolerance <= SELF_TOUCH_TOLERANCE) throw error;
    return subdivide(paths, tolerance / 3);
  }
}

/** This is a separate function so that the arrangement can be garbage-collected before the faces are built. */
function chainsAmong(
  paths: readonly Path[],
  tolerance: number,
): { chains: Chain[]; contacts: Arrangement["contacts"] } {
  const arrangement = arrange(paths, tolerance);
  return { chains: chainsOf(arrangement), contacts: arrangement.contacts };
}

export function loopOf(borders: readonly DirectedChain[]): Path {
  const segmentsOf = ({ chain, forwards }: DirectedChain): readonly Segment[] =>
    forwards ? chain.segments : mapped(chain.segments, reverse).reverse();
  return { closed: true, segments: concatenated(mapped(borders, segmentsOf)) };
}

function areaInside(borders: readonly DirectedChain[]): number {
  const [{ chain, forwards }] = borders;
  return chain.area === undefined ? areaOf(loopOf(borders)) : forwards ? chain.area : -chain.area;
}

/** Applies each shape's own fill rule. */
function ringsOf(plane: Subdivision, fills: readonly Fill[]): Ring[] {
  const known = new Map<Tally<number>, Tally<Fill>>();
  const fillsAlong = ({ paths }: Chain): Tally<Fill> => {
    const counts: Tally<Fill> = known.get(paths) ?? new Map();
    if (known.has(paths)) return counts;
    for (const [path, passes] of paths) tally(counts, fills[path], passes);
    known.set(paths, counts);
    return counts;
  };
  const borders = new Map<Fill, DirectedChain[]>();
  const beside = plane.windings(fillsAlong);
  for (const chain of plane.chains) {
    const [left, right] = [beside(chain, true), beside(chain, false)];
    for (const fill of fillsAlong(chain).keys()) {
      const isPainted = (side: Tally<Fill>): boolean =>
        fill.rule === "nonzero" ? side.has(fill) : (side.get(fill) ?? 0) % 2 !== 0;
      if (isPainted(left) !== isPainted(right)) addTo(borders, fill, new DirectedChain(chain, isPainted(left)));
    }
  }
  return [...borders].flatMap(([fill, own]) =>
    linkDirectedChains(own).map((ring) => new Ring(fill, ring, areaInside(ring))),
  );
}

function solidBorders(plane: Subdivision, rings: readonly Ring[]): DirectedChain[] {
  const along = ringsAlong(rings);
  const beside = plane.windings(along);
  /** Returns, for each of a ring's borders, the rings that surround its solid side. */
  const surroundings = (ring: Ring): Tally<Ring>[] =>
    mapped(ring.borders, ({ chain, forwards }) => beside(chain, forwards));

  const parts = new Map(rings.map((ring) => [ring, ring.area > 0 ? ring : partOfHole(ring, surroundings(ring)[0])]));
  const levels = levelsOf(rings, parts, surroundings, along);
  const isSolid = (around: Tally<Ring>): boolean => {
    const inside: Tally<Ring | undefined> = new Map();
    for (const [ring, winding] of around) tally(inside, parts.get(ring), winding);
    return new Set([...inside.keys()].map((part) => levels.get(part))).size % 2 === 1;
  };
  return plane.chains.flatMap((chain) => {
    const isLeftSolid = isSolid(beside(chain, true));
    return isLeftSolid === isSolid(beside(chain, false)) ? [] : [new DirectedChain(chain, isLeftSolid)];
  });
}

/**
 * Returns a function that counts how often each ring runs along a chain. Most chains belong to just one ring, and share
 * its tally.
 */
function ringsAlong(rings: readonly Ring[]): (chain: Chain) => Tally<Ring> {
  const tallies = new Map<Chain, Tally<Ring>>();
  const copied = new Set<Tally<Ring>>();
  for (const ring of rings) {
    const alone: Tally<Ring>[] = [];
    for (const { chain, forwards } of ring.borders) {
      const sense = forwards ? 1 : -1;
      const known = tallies.get(chain);
      if (!known) {
        alone[Number(forwards)] ??= new Map([[ring, sense]]);
        tallies.set(chain, alone[Number(forwards)]);
        continue;
      }
      const own = copied.has(known) ? known : new Map(known);
      tally(own, ring, sense);
      copied.add(own);
      tallies.set(chain, own);
    }
  }
  const none: Tally<Ring> = new Map();
  return (chain) => tallies.get(chain) ?? none;
}

function partOfHole(hole: Ring, around: Tally<Ring>): Ring {
  const outers = [...around.keys()].filter((ring) => ring.fill === hole.fill && ring.area > 0);
  return minBy(outers, (ring) => ring.area);
}

/** Returns the nesting depth of each part. A part is identified by its outer ring. */
function levelsOf(
  rings: readonly Ring[],
  parts: ReadonlyMap<Ring, Ring>,
  surroundings: (ring: Ring) => Tally<Ring>[],
  along: (chain: Chain) => Tally<Ring>,
): Map<Ring | undefined, number> {
  const levels = new Map<Ring | undefined, number>();
  for (const ring of rings.filter(({ area }) => area > 0).sort((a, b) => b.area - a.area)) {
    const seen: Tally<Ring> = new Map();
    for (const around of surroundings(ring)) for (const other of around.keys()) tally(seen, other, 1);
    // A ring is not wholly inside a part if it crosses any ring of that part, even a hole, or shares an edge with one.
    const crossed = [...seen].filter(([, times]) => times < ring.borders.length).map(([other]) => other);
    const met = new Set(
      [...crossed, ...ring.borders.flatMap(({ chain }) => [...along(chain).keys()])].map((other) => parts.get(other)),
    );
    const containers = [...seen.keys()].filter((other) => other.area > 0 && !met.has(other));
    levels.set(ring, Math.max(0, ...containers.map((other) => (levels.get(other) ?? 0) + 1)));
  }
  return levels;
}
