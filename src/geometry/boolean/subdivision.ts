/** Gathers the edges of an arrangement of closed paths into chains, and finds the faces between the chains. */

import { addTo, last, mapped, minBy, sumBy } from "../../core/collections.js";
import { boxOfCurves } from "../curves/curve.js";
import { areaOf } from "../curves/path.js";
import { GENERIC_FRACTION, pointAt, reverse, type Segment, tangentAt } from "../curves/segment.js";
import { boundOf, boxOfBound, rayCrossings, type SegmentBound } from "../curves/segment-bound.js";
import { heightOf, unionOf, widthOf } from "../primitives/box.js";
import { along, distance, leftNormal, type Point, point } from "../primitives/point.js";
import { BoxTree } from "../spatial/box-tree.js";
import { type Arrangement, type Edge, SELF_TOUCH_TOLERANCE, TangleError, type Use } from "./arrangement.js";
import { linkLoops } from "./junctions.js";

/** Counts by key. A key whose count is zero is removed. */
export type Tally<K> = Map<K, number>;

export function tally<K>(counts: Tally<K>, key: K, amount: number): void {
  const sum = (counts.get(key) ?? 0) + amount;
  if (sum === 0) counts.delete(key);
  else counts.set(key, sum);
}

/** Edges joined end to end, from one junction to the next or all the way round a loop. */
export class Chain {
  /** The indices of the face loops on the chain's two sides. */
  left = 0;
  right = 0;

  constructor(
    readonly segments: readonly Segment[],
    /** If the chain is a whole path that meets nothing, the area inside it. */
    readonly area: number | undefined,
    /**
     * For each input path, the number of times that it runs along the chain, minus the times that it runs against it.
     */
    readonly paths: Tally<number>,
  ) {}
}

/** A chain with a direction. It borders the face on its left. */
export class DirectedChain {
  constructor(
    readonly chain: Chain,
    readonly forwards: boolean,
  ) {}
}

/** Returns the winding numbers on the left of a chain, or on its right if `isLeft` is false. */
export type Windings<K> = (chain: Chain, isLeft: boolean) => Tally<K>;

/** A chain's ray starts this many millimetres to its left, which is nearer than any other edge can be. */
const RAY_CLEARANCE = SELF_TOUCH_TOLERANCE / 100;

export function chainsOf({ edges, involved }: Arrangement): Chain[] {
  const isolated: Chain[] = [];
  const involvedEdges: Edge[] = [];
  for (let first = 0, next = 0; first < edges.length; first = next) {
    const { uses, segment } = edges[first];
    while (next < edges.length && edges[next].uses === uses) next++;
    const own = edges.slice(first, next);
    if (involved.has(uses[0].path) || last(own).segment.end !== segment.start) {
      for (const edge of own) involvedEdges.push(edge);
      continue;
    }
    const segments = mapped(own, (edge) => edge.segment);
    const area = areaOf({ closed: true, segments });
    isolated.push(new Chain(segments, area, pathsAlong(own[0])));
  }
  return involvedEdges.length === 0 ? isolated : [...isolated, ...chainsBetweenJunctions(involvedEdges)];
}

function chainsBetweenJunctions(edges: readonly Edge[]): Chain[] {
  // An edge that a path runs out along and back again bounds nothing.
  const live = edges.filter((edge) => edge.uses.length === 1 || pathsAlong(edge).size > 0);
  const meeting = new Map<Point, Edge[]>();
  for (const edge of live) {
    addTo(meeting, edge.segment.start, edge);
    addTo(meeting, edge.segment.end, edge);
  }
  const taken = new Set<Edge>();
  const follow = (from: Point): Segment[] => {
    const segments: Segment[] = [];
    for (let at = from; ; ) {
      const here = meeting.get(at) ?? [];
      const next = here.length === 2 ? here.find((edge) => !taken.has(edge)) : undefined;
      if (!next) return segments;
      taken.add(next);
      const segment = next.segment.start === at ? next.segment : reverse(next.segment);
      segments.push(segment);
      at = segment.end;
    }
  };
  /** Most edges of a path share one list of uses, and so can share one tally. */
  const tallies = new Map<readonly Use[], Tally<number>>();
  const chains: Chain[] = [];
  for (const edge of live) {
    if (taken.has(edge)) continue;
    taken.add(edge);
    const ahead = follow(edge.segment.end);
    const segments = follow(edge.segment.start).map(reverse).reverse().concat(edge.segment, ahead);
    const paths = tallies.get(edge.uses) ?? pathsAlong(edge);
    tallies.set(edge.uses, paths);
    chains.push(new Chain(segments, undefined, paths));
  }
  return chains;
}

function pathsAlong({ uses }: Edge): Tally<number> {
  const paths: Tally<number> = new Map();
  for (const { path, sense } of uses) tally(paths, path, sense);
  return paths;
}

export function linkDirectedChains(borders: readonly DirectedChain[]): DirectedChain[][] {
  const isolated = borders.filter(({ chain }) => chain.area !== undefined).map((border) => Array.of(border));
  if (isolated.length === borders.length) return isolated;
  const linked = linkLoops(
    borders.filter(({ chain }) => chain.area === undefined),
    ({ chain, forwards }) => (forwards ? chain.segments[0] : reverse(last(chain.segments))),
    ({ chain, forwards }) => (forwards ? last(chain.segments) : reverse(chain.segments[0])),
  );
  return [...isolated, ...linked];
}

/** One loop of a face's boundary. */
type FaceLoop = readonly DirectedChain[];

export class Subdivision {
  /** For one face loop of each connected group, the chains that a ray from its face crosses. */
  private readonly rays = new Map<number, Tally<Chain>>();
  /**
   * For every other face loop, a directed chain that has that loop on its right. The loop on the chain's left is
   * reached earlier.
   */
  private readonly steps: DirectedChain[] = [];

  constructor(readonly chains: readonly Chain[]) {
    const faceLoops: FaceLoop[] = linkDirectedChains(
      chains.flatMap((chain) => [new DirectedChain(chain, true), new DirectedChain(chain, false)]),
    );
    for (const [i, faceLoop] of faceLoops.entries())
      for (const { chain, forwards } of faceLoop) chain[forwards ? "left" : "right"] = i;
    const castFrom = rayCaster(chains);
    const reached = new Uint8Array(faceLoops.length);
    for (const chain of chains) {
      if (reached[chain.left]) continue;
      this.rays.set(chain.left, castFrom(chain));
      reached[chain.left] = 1;
      const queue = [faceLoops[chain.left]];
      for (const from of queue) {
        for (const across of from) {
          const to = faceLoopOf(across.chain, !across.forwards);
          if (reached[to]) continue;
          reached[to] = 1;
          queue.push(faceLoops[to]);
          this.steps.push(across);
        }
      }
      if (chain.area !== undefined) continue;
      // Euler's formula holds only if the order of the edges round every junction is one that the plane allows.
      const borders = queue.flat();
      const junctions = new Set(
        borders.map(({ chain: { segments }, forwards }) => (forwards ? segments[0].start : last(segments).end)),
      );
      if (junctions.size - borders.length / 2 + queue.length !== 2) throw new TangleError(chain.segments[0].start);
    }
  }

  /** Computes the winding numbers of a set of cycles. `cyclesAlong` says how often each cycle runs along a chain. */
  windings<K>(cyclesAlong: (chain: Chain) => Tally<K>): Windings<K> {
    const inFace = new Array<Tally<K>>(this.rays.size + this.steps.length);
    const cross = (counts: Tally<K>, chain: Chain, times: number): Tally<K> => {
      for (const [cycle, passes] of cyclesAlong(chain)) tally(counts, cycle, times * passes);
      return counts;
    };
    for (const [faceLoop, crossed] of this.rays) {
      inFace[faceLoop] = new Map();
      for (const [chain, times] of crossed) cross(inFace[faceLoop], chain, times);
    }
    for (const { chain, forwards } of this.steps)
      inFace[faceLoopOf(chain, !forwards)] = cross(
        new Map(inFace[faceLoopOf(chain, forwards)]),
        chain,
        forwards ? -1 : 1,
      );
    return (chain, isLeft) => inFace[faceLoopOf(chain, isLeft)];
  }
}

const faceLoopOf = (chain: Chain, isLeft: boolean): number => (isLeft ? chain.left : chain.right);

/** Returns a function that counts the chains crossed by a ray, which starts just to the left of a given chain. */
function rayCaster(chains: readonly Chain[]): (from: Chain) => Tally<Chain> {
  const boxes = mapped(chains, ({ segments }) => boxOfCurves(segments));
  const whole = unionOf(boxes);
  const ray = widthOf(whole) < heightOf(whole) ? point(1, 0) : point(0, 1);
  // A chain that closes counts only for points within its box, so it need not be looked for along the whole ray.
  const isLoop = mapped(chains, ({ segments }) => segments[0].start === last(segments).end);
  const [loops, others] = [true, false].map((kind) => [...chains.keys()].filter((i) => isLoop[i] === kind));
  const [loopTree, otherTree] = [loops, others].map((indices) => new BoxTree(indices.map((i) => boxes[i])));
  /** A chain is indexed when a ray first comes near it. */
  const indexed = new Map<Chain, ReturnType<typeof indexOf>>();
  return (chain) => {
    const longest = minBy(chain.segments, ({ start, end }) => -distance(start, end));
    const from = along(
      pointAt(longest, GENERIC_FRACTION),
      leftNormal(tangentAt(longest, GENERIC_FRACTION)),
      RAY_CLEARANCE,
    );
    const reach = { minX: from.x, minY: from.y, maxX: ray.x ? Infinity : from.x, maxY: ray.y ? Infinity : from.y };
    const near = [
      ...loopTree.around(from, RAY_CLEARANCE).map((k) => loops[k]),
      ...otherTree.overlapping(reach, RAY_CLEARANCE).map((k) => others[k]),
    ];
    const crossed: Tally<Chain> = new Map();
    if (chain.area !== undefined && chain.area > 0) tally(crossed, chain, 1);
    for (const i of near) {
      if (chain.area !== undefined && chains[i] === chain) continue;
      const index = indexed.get(chains[i]) ?? indexOf(chains[i]);
      indexed.set(chains[i], index);
      const bounds = index.tree?.overlapping(reach, RAY_CLEARANCE).map((k) => index.bounds[k]) ?? index.bounds;
      tally(
        crossed,
        chains[i],
        sumBy(bounds, (bound) => rayCrossings(bound, from, ray)),
      );
    }
    return crossed;
  };
}

/** A chain with more segments than this gets a box tree of its own. */
const MAX_UNINDEXED_SEGMENTS = 64;

function indexOf({ segments }: Chain): { bounds: readonly SegmentBound[]; tree: BoxTree | undefined } {
  const bounds = mapped(segments, (segment) => boundOf(segment));
  return { bounds, tree: bounds.length > MAX_UNINDEXED_SEGMENTS ? new BoxTree(mapped(bounds, boxOfBound)) : undefined };
}
