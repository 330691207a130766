/** The edges of closed paths' arrangement, gathered into chains, with what surrounds each. */
import { addTo, leastBy } from "../collections.js";
import { type Edge, SELF_REACH } from "./arrangement.js";
import { BoxTree, heightOf, unionOf, widthOf } from "./box.js";
import { hullBox, hullOf, rayCrossings } from "./hull.js";
import { along, distance, leftNormal, type Point, point } from "./point.js";
import { pointAt, reverse, type Segment, tangentAt, UNSPECIAL_FRACTION } from "./segment.js";

/** Counts by key, with no zeros. */
export type Tally<K> = Map<K, number>;

export function tally<K>(counts: Tally<K>, key: K, amount: number): void {
  const sum = (counts.get(key) ?? 0) + amount;
  if (sum === 0) counts.delete(key);
  else counts.set(key, sum);
}

/** Edges end to end, from one junction to the next or all the way round. */
export interface Chain {
  readonly segments: readonly Segment[];
  /** How often each input path runs along the chain, less how often against it. */
  readonly paths: Tally<number>;
  /** The chains crossed by a ray from just left of this one. Any cycle's winding number there follows from it. */
  readonly crossed: Tally<Chain>;
}

/** Millimetres to the left of a chain at which its ray starts: nearer than any other edge can be. */
const RAY_CLEARANCE = SELF_REACH / 100;

export function chainsOf(edges: readonly Edge[]): Chain[] {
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
  const chains: Chain[] = [];
  for (const edge of live) {
    if (taken.has(edge)) continue;
    taken.add(edge);
    const ahead = follow(edge.segment.end);
    const behind = follow(edge.segment.start).map(reverse).reverse();
    chains.push({ segments: [...behind, edge.segment, ...ahead], paths: pathsAlong(edge), crossed: new Map() });
  }
  castRays(chains);
  return chains;
}

function pathsAlong({ uses }: Edge): Tally<number> {
  const paths: Tally<number> = new Map();
  for (const { path, sense } of uses) tally(paths, path, sense);
  return paths;
}

function castRays(chains: readonly Chain[]): void {
  const entries = chains.flatMap((chain) => chain.segments.map((segment) => ({ chain, hull: hullOf(segment) })));
  const boxes = entries.map(({ hull }) => hullBox(hull));
  const tree = new BoxTree(boxes);
  const whole = unionOf(boxes);
  const ray = widthOf(whole) < heightOf(whole) ? point(1, 0) : point(0, 1);
  for (const chain of chains) {
    const longest = leastBy(chain.segments, ({ start, end }) => -distance(start, end));
    const from = along(
      pointAt(longest, UNSPECIAL_FRACTION),
      leftNormal(tangentAt(longest, UNSPECIAL_FRACTION)),
      RAY_CLEARANCE,
    );
    const reach = { minX: from.x, minY: from.y, maxX: ray.x ? Infinity : from.x, maxY: ray.y ? Infinity : from.y };
    for (const i of tree.overlapping(reach, RAY_CLEARANCE)) {
      tally(chain.crossed, entries[i].chain, rayCrossings(entries[i].hull, from, ray));
    }
  }
}

/**
 * The winding numbers on either side of a chain, of cycles that are given by how often they run along each chain.
 */
export function windings<K>(
  chain: Chain,
  cyclesAlong: (chain: Chain) => Tally<K>,
): { left: Tally<K>; right: Tally<K> } {
  const left: Tally<K> = new Map();
  for (const [other, times] of chain.crossed) {
    for (const [cycle, passes] of cyclesAlong(other)) tally(left, cycle, times * passes);
  }
  const right = new Map(left);
  for (const [cycle, passes] of cyclesAlong(chain)) tally(right, cycle, -passes);
  return { left, right };
}
