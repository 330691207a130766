/**
 * The order in which to cut lines that cross, touch or are shared, so that nothing is cut in a piece that is already loose.
 *
 * The lines are split where they meet, which divides the sheet into faces. Then time is run backwards: a line can be
 * the last to be cut if all of it borders the sheet that is still held. Taking such lines away joins their faces to
 * the sheet, and so on inwards. A path is split only when no whole path borders the sheet.
 */

import { addTo, groupBy, last, minBy } from "../core/collections.js";
import { arrange } from "../geometry/boolean/arrangement.js";
import { areaOf, lengthOf, type Path } from "../geometry/curves/path.js";
import { pointAt, reverse, type Segment } from "../geometry/curves/segment.js";
import { distance, type Point, subtract } from "../geometry/primitives/point.js";
import { orderPaths } from "./path-order.js";
import { bridgesBetween } from "./weak-gaps.js";

interface NetworkEdge {
  /** It runs in the direction of its path. */
  readonly segment: Segment;
  /** The first of the paths that run along it. A bridge has none. */
  readonly path: number | undefined;
}

/**
 * Returns the paths in cutting order, and whether any was changed. A shared stretch is in only one of them. Lines
 * within `tolerance` of each other coincide, so a changed path may have moved by twice that. `kerf` is the width of the
 * cut, or undefined if the lines are only marks, which free nothing. Throws a `TangleError` if the lines cannot be told apart.
 */
export function orderNetworks(
  paths: readonly Path[],
  from: Point,
  kerf: number | undefined,
  tolerance: number,
): { ordered: Path[]; isChanged: boolean } {
  const { edges, involved } = arrange(
    [...paths, ...(kerf === undefined ? [] : bridgesBetween(paths, kerf, tolerance))],
    tolerance,
  );
  const sharing = new Set(edges.flatMap(({ uses }) => (uses.length > 1 ? uses.map(({ path }) => path) : [])));
  const own = edges
    .filter(({ uses, segment }) => involved.has(uses[0].path) && segment.start !== segment.end)
    .map(({ segment, uses }): NetworkEdge => {
      const { path, sense } = minBy(uses, (use) => use.path);
      return { segment: sense > 0 ? segment : reverse(segment), path: path < paths.length ? path : undefined };
    });
  const edgeCounts = groupBy(own, ({ path }) => path);
  let isChanged = false;
  const piecesOf = (layer: readonly NetworkEdge[]): Path[] =>
    [...groupBy(layer, ({ path }) => path)].flatMap(([path = 0, some]) => {
      if (some.length === edgeCounts.get(path)?.length && !sharing.has(path)) return [paths[path]];
      isChanged = true;
      return chainSegments(some.map(({ segment }) => segment));
    });
  const apart = paths.filter((_, i) => !involved.has(i));
  if (kerf === undefined)
    return { ordered: orderPaths([...apart, ...piecesOf(own)], from).map(({ path }) => path), isChanged };

  // Each network stands in as one path while it is ordered among the other networks and the paths that meet nothing.
  const networks = new Map(
    connectedParts(own).map((network): [Path, NetworkEdge[][]] => {
      const { layers, enclosesArea } = peel(network);
      return [{ closed: enclosesArea, segments: network.map(({ segment }) => segment) }, layers];
    }),
  );
  const whole = new Set(paths);
  const ordered: Path[] = [];
  for (const { path, original } of orderPaths([...apart, ...networks.keys()], from)) {
    const layers = networks.get(original);
    if (!layers) ordered.push(path);
    for (const layer of layers ?? [])
      for (const piece of orderPaths(
        piecesOf(layer),
        ordered.at(-1)?.segments.at(-1)?.end ?? from,
        undefined,
        (path) => !whole.has(path),
      ))
        ordered.push(piece.path);
  }
  return { ordered, isChanged };
}

function edgesAtVertices(edges: readonly NetworkEdge[]): Map<Point, NetworkEdge[]> {
  const at = new Map<Point, NetworkEdge[]>();
  for (const edge of edges) for (const end of [edge.segment.start, edge.segment.end]) addTo(at, end, edge);
  return at;
}

function connectedParts(edges: readonly NetworkEdge[]): NetworkEdge[][] {
  const at = edgesAtVertices(edges);
  const seen = new Set<NetworkEdge>();
  return edges.flatMap((first) => {
    if (seen.has(first)) return [];
    const part = new Set([first]);
    for (const edge of part) {
      seen.add(edge);
      for (const end of [edge.segment.start, edge.segment.end]) for (const next of at.get(end) ?? []) part.add(next);
    }
    return [[...part]];
  });
}

/** A face narrower than this many millimetres, as between the lines of a hatching, is a chip. Nothing is lost if it moves. */
const MAX_CHIP_WIDTH = 0.6;
/** It must also be tiny, or a strip of this many widths. Several stubby faces together make a piece that matters. */
const MIN_STRIP_WIDTHS = 15;
/** Edges are ordered round a vertex by where they are at most this many millimetres from it. */
const MAX_PROBE_DISTANCE = 0.5;

/** For each edge in turn, the face on its left and then the face on its right; and the face outside them all. Chips that touch are one face. */
function facesOf(edges: readonly NetworkEdge[]): { faceOf: Int32Array; outer: number; count: number } {
  const sides = edges.flatMap(({ segment }) => [segment, reverse(segment)]);
  const next = new Int32Array(sides.length);
  for (const [vertex, leaving] of groupBy(sides.keys(), (i) => sides[i].start)) {
    const reach = Math.min(MAX_PROBE_DISTANCE, ...leaving.map((i) => distance(vertex, sides[i].end) / 2));
    const angleOf = (i: number): number => {
      const { x, y } = subtract(pointAt(sides[i], reach / distance(vertex, sides[i].end)), vertex);
      return Math.atan2(y, x);
    };
    const around = leaving.length > 2 ? leaving.toSorted((a, b) => angleOf(a) - angleOf(b)) : leaving;
    // Arriving along one edge, the face on the left continues along the next edge clockwise.
    for (const [k, side] of around.entries()) next[side ^ 1] = around.at(k - 1) ?? side;
  }
  const faceOf = new Int32Array(sides.length).fill(-1);
  const [areas, isChip]: [number[], boolean[]] = [[], []];
  for (let first = 0; first < sides.length; first++) {
    const segments: Segment[] = [];
    for (let side = first; faceOf[side] < 0; side = next[side]) {
      faceOf[side] = areas.length;
      segments.push(sides[side]);
    }
    if (segments.length === 0) continue;
    const area = areaOf({ closed: true, segments });
    areas.push(area);
    const length = lengthOf({ closed: true, segments }) / 2;
    const width = area / length;
    isChip.push(
      area > 0 && width < MAX_CHIP_WIDTH && (length < 2 * MAX_CHIP_WIDTH || length > MIN_STRIP_WIDTHS * width),
    );
  }
  const outer = minBy([...areas.keys()], (face) => areas[face]);
  const merged = [...areas.keys()];
  const rootOf = (face: number): number => {
    let root = face;
    for (; merged[root] !== root; root = merged[root]) merged[root] = merged[merged[root]];
    return root;
  };
  for (const [i, { path }] of edges.entries()) {
    const faces = [faceOf[2 * i], faceOf[2 * i + 1]];
    const isOpenToOuter = path === undefined && faces.includes(outer) && faces.some((face) => isChip[face]);
    if (isOpenToOuter || faces.every((face) => isChip[face] && face !== outer))
      merged[rootOf(faces[0])] = rootOf(faces[1]);
  }
  return { faceOf: faceOf.map(rootOf), outer: rootOf(outer), count: areas.length };
}

/** Returns the edges that are cut, in layers from the first to cut to the last. Within a layer, any order will do. */
function peel(edges: readonly NetworkEdge[]): { layers: NetworkEdge[][]; enclosesArea: boolean } {
  const { faceOf, outer, count } = facesOf(edges);
  const at = edgesAtVertices(edges);
  const isHeld = new Uint8Array(count).fill(1, outer, outer + 1);
  const remaining = new Map(edges.map((edge, i) => [edge, [faceOf[2 * i], faceOf[2 * i + 1]]]));
  const bordersSheet = (edge: NetworkEdge): boolean => !!remaining.get(edge)?.some((face) => isHeld[face]);
  const isCut = (edge: NetworkEdge): boolean => edge.path !== undefined;
  const remove = (edge: NetworkEdge): void => {
    for (const face of remaining.get(edge) ?? []) isHeld[face] = 1;
    remaining.delete(edge);
  };
  // A bridge is there only while something is cut at both its ends.
  const isIdleBridge = (edge: NetworkEdge): boolean =>
    !isCut(edge) &&
    bordersSheet(edge) &&
    [edge.segment.start, edge.segment.end].some(
      (end) => !at.get(end)?.some((each) => isCut(each) && remaining.has(each)),
    );
  const layers: NetworkEdge[][] = [];
  while (remaining.size > 0) {
    const left = [...remaining.keys()];
    const idle = left.filter(isIdleBridge);
    const whole =
      idle.length > 0
        ? idle
        : [...groupBy(left.filter(isCut), ({ path }) => path).values()]
            .filter((path) => path.every(bordersSheet))
            .flat();
    const bordering = whole.length > 0 ? whole : left.filter((edge) => isCut(edge) && bordersSheet(edge));
    const layer = bordering.length > 0 ? bordering : left.filter(bordersSheet);
    layer.forEach(remove);
    if (layer.some(isCut)) layers.push(layer);
  }
  return { layers: layers.reverse(), enclosesArea: count > 1 };
}

/** Joins segments end to end into as few paths as their directions allow. */
function chainSegments(segments: readonly Segment[]): Path[] {
  const leaving = groupBy(segments, ({ start }) => start);
  const ends = new Set(segments.map(({ end }) => end));
  const starts = [...segments.filter(({ start }) => !ends.has(start)), ...segments].map(({ start }) => start);
  return starts.flatMap((start) => {
    const chain: Segment[] = [];
    for (let next = leaving.get(start)?.shift(); next; next = leaving.get(next.end)?.shift()) chain.push(next);
    return chain.length > 0 ? [{ closed: last(chain).end === start, segments: chain }] : [];
  });
}
