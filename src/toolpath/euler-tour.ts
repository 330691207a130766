/**
 * Covers a graph with few continuous trails, so that the tool is seldom lifted. A trail has to end at each vertex where
 * an odd number of edges meet. Such vertices are therefore paired along short paths, which are then cut twice.
 * Hierholzer's algorithm joins the edges into trails.
 */

import { addTo, last, minBy } from "../core/collections.js";
import { boxOf } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { dot, type Point, polylineLength, subtract, unit } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";

/** A path of discs. Paths that meet share the same disc object there, which is a vertex of the graph. */
export type DiscPath = readonly Disc[];

/** A path is cut twice only if it is no longer than the branch into a corner, which is this many disc radii. */
const MAX_RETRACE_RADII = 3;
/** It must also be no longer than this, in millimetres, or lifting the tool would be quicker. */
const MAX_RETRACE_LENGTH = 10;

interface Edge {
  readonly discs: DiscPath;
  readonly length: number;
}

const endsOf = ({ discs }: Edge): Disc[] => [discs[0], last(discs)];
const farEnd = ({ discs }: Edge, from: Disc): Disc => (discs[0] === from ? last(discs) : discs[0]);

function edgesByVertex(edges: readonly Edge[]): Map<Disc, Edge[]> {
  const incident = new Map<Disc, Edge[]>();
  for (const edge of edges) for (const end of endsOf(edge)) addTo(incident, end, edge);
  return incident;
}

/**
 * Returns trails that cover all the paths, in the order and the direction in which to cut them, starting near `from`.
 */
export function eulerTour(paths: readonly DiscPath[], from: Point): DiscPath[] {
  const edges = paths.map((discs) => ({
    discs,
    length: polylineLength(discs.map(({ centre }) => centre)),
  }));
  return orderNearestFirst(eulerTrails([...edges, ...edgesToRetrace(edges).map((edge) => ({ ...edge }))]), from);
}

function edgesToRetrace(edges: readonly Edge[]): Edge[] {
  const incident = edgesByVertex(edges);
  const odd = new Set([...incident].filter(([, list]) => list.length % 2 === 1).map(([disc]) => disc));
  const detours: { ends: Disc[]; edges: Edge[]; length: number }[] = [];
  for (const start of odd) {
    const reached = new Map([[start, { edges: [] as Edge[], length: 0, radius: start.radius }]]);
    for (const [at, before] of reached) {
      for (const edge of incident.get(at) ?? []) {
        const next = farEnd(edge, at);
        const [length, radius] = [before.length + edge.length, Math.max(before.radius, next.radius)];
        if (
          reached.has(next) ||
          length > Math.min(MAX_RETRACE_LENGTH, MAX_RETRACE_RADII * radius) ||
          reached.size > MAX_SEARCH_VERTICES
        )
          continue;
        reached.set(next, { edges: [...before.edges, edge], length, radius });
        if (odd.has(next)) detours.push({ ends: [start, next], edges: [...before.edges, edge], length });
      }
    }
  }
  const components = componentsOf(incident);
  const twice = new Set<Edge>();
  for (const { ends, edges: detour } of detours.sort((a, b) => a.length - b.length)) {
    const component = components.get(ends[0]);
    // A single trail has two ends, so two odd vertices in each component can stay unpaired.
    if (!component || component.odd <= 2 || !ends.every((end) => odd.has(end))) continue;
    component.odd -= 2;
    for (const end of ends) odd.delete(end);
    for (const edge of detour) if (!twice.delete(edge)) twice.add(edge);
  }
  return [...twice];
}

/** The maximum number of vertices searched around each odd vertex. It bounds the work where many lie close together. */
const MAX_SEARCH_VERTICES = 24;

/** Maps each vertex to its connected component, which records its number of odd vertices. */
function componentsOf(incident: ReadonlyMap<Disc, Edge[]>): Map<Disc, { odd: number }> {
  const components = new Map<Disc, { odd: number }>();
  for (const start of incident.keys()) {
    if (components.has(start)) continue;
    const component = { odd: 0 };
    const members = new Set([start]);
    for (const at of members) {
      const edges = incident.get(at) ?? [];
      components.set(at, component);
      component.odd += edges.length % 2;
      for (const edge of edges) members.add(farEnd(edge, at));
    }
  }
  return components;
}

function eulerTrails(edges: readonly Edge[]): Disc[][] {
  const unused = edgesByVertex(edges);
  /** Follows unused edges, always taking the straightest one, until none is left at the current vertex. */
  const walk = (start: Disc): Disc[] => {
    const trail = [start];
    for (let candidates = unused.get(start); candidates?.length; candidates = unused.get(last(trail))) {
      const at = last(trail);
      const heading = subtract(at.centre, (trail.at(-2) ?? at).centre);
      const onward = ({ discs }: Edge): DiscPath => (discs[0] === at ? discs : discs.toReversed());
      const edge = minBy(
        candidates,
        (next) => -dot(heading, unit(subtract((onward(next)[1] ?? at).centre, at.centre))),
      );
      for (const end of endsOf(edge)) unused.get(end)?.splice(unused.get(end)?.indexOf(edge) ?? 0, 1);
      for (const disc of onward(edge).slice(1)) trail.push(disc);
    }
    return trail;
  };
  /** Splices the remaining loops into a trail. Once the odd vertices are used up, every walk returns to its start. */
  const withLoops = (trail: readonly Disc[]): Disc[] => {
    const whole: Disc[] = [];
    const ahead = trail.toReversed();
    for (let at = ahead.pop(); at; at = ahead.pop()) {
      if (unused.get(at)?.length) for (const disc of walk(at).reverse()) ahead.push(disc);
      else whole.push(at);
    }
    return whole;
  };
  const open: Disc[][] = [];
  for (const [disc, candidates] of unused) if (candidates.length % 2 === 1) open.push(walk(disc));
  const trails = open.map(withLoops);
  for (const [disc, candidates] of unused) if (candidates.length > 0) trails.push(withLoops([disc]));
  return trails;
}

function orderNearestFirst(trails: readonly DiscPath[], from: Point): DiscPath[] {
  const ordered: DiscPath[] = [];
  const done = new Set<DiscPath>();
  let at = from;
  while (ordered.length < trails.length) {
    // The index is rebuilt as it empties, so that searches do not have to skip many trails that are already ordered.
    const waiting = trails.filter((trail) => !done.has(trail));
    const tree = new BoxTree(waiting.flatMap((trail) => [boxOf([trail[0].centre]), boxOf([last(trail).centre])]));
    for (let left = Math.ceil(waiting.length / 2); left > 0; left--) {
      const end = tree.nearest(at, Infinity, (i) => !done.has(waiting[i >> 1])) ?? 0;
      const trail = waiting[end >> 1];
      done.add(trail);
      ordered.push(end % 2 === 0 ? trail : trail.toReversed());
      at = last(last(ordered)).centre;
    }
  }
  return ordered;
}
