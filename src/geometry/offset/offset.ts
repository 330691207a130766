/** Trimmed exact offsets of regions and of open paths. */

import { mapped } from "../../core/collections.js";
import { arrange, type Edge, TangleError } from "../boolean/arrangement.js";
import { areSeparate, linkLoops } from "../boolean/junctions.js";
import { boxOfCurves } from "../curves/curve.js";
import { type Path, type Region, reversePath } from "../curves/path.js";
import { pointAt, reverse, type Segment } from "../curves/segment.js";
import { BoxTree } from "../spatial/box-tree.js";
import { DistanceIndex } from "../spatial/nearest.js";
import type { OffsetPiece } from "./raw-offset.js";
import { offsetPart } from "./strip.js";
import { MAX_NUDGE, Trimmer } from "./trim.js";

/**
 * Returns the boundary of the region grown by `distance`, or shrunk if that is negative. Outer loops run
 * counter-clockwise and holes clockwise. A part with no width left, such as a slot exactly twice the distance wide,
 * disappears.
 */
export function offset(region: Region, distance: number): Path[] {
  return offsets(region, [distance])[0];
}

/** Returns the `offset` at each distance. Every one is taken from the region itself, so errors do not add up. */
export function offsets(region: Region, distances: readonly number[]): Path[][] {
  const offsetAt = offsetter(region);
  const levels = distances.map((): Path[] => []);
  const nearestFirst = [...distances.keys()].sort((i, j) => Math.abs(distances[i]) - Math.abs(distances[j]));
  for (const i of nearestFirst) levels[i] = offsetAt(distances[i]);
  return levels;
}

/**
 * Returns a function that offsets one region, for distances that are not known beforehand. It is quickest if their
 * magnitudes increase.
 */
export function offsetter(region: Region): (distance: number) => Path[] {
  const loops = mapped(region.loops, ({ segments }) => segments).filter((segments) => segments.length > 0);
  let inward: Trimmer | undefined;
  let outward: Trimmer | undefined;
  return (distance) => {
    if (!Number.isFinite(distance))
      throw new RangeError(`the distance of an offset must be a finite number, not ${distance}`);
    if (distance === 0 || loops.length === 0) return [...region.loops];
    if (distance < 0) {
      inward ??= trimmerFor(loops);
      return inward.offset(-distance).map((loop) => piecesToPath(loop, -distance, true));
    }
    outward ??= trimmerFor(mapped(loops, (segments) => mapped(segments, reverse).reverse()));
    return outward.offset(distance).map((loop) => piecesToReversedLoop(loop, distance));
  };
}

/**
 * Returns the curves that lie `distance` to the left of an open path (to the right if negative) and no nearer to any
 * other part of it. They run the same way as the path, and do not go round its ends. They are open paths even where
 * their ends meet, because they bound no region.
 */
export function offsetOpen(path: Path, distance: number): Path[] {
  if (distance === 0) return [path];
  if (distance < 0) return offsetOpen(reversePath(path), -distance).map(reversePath).reverse();
  // The path and its reverse bound a region with no area. Offset that region, and keep the pieces that came from the
  // forward path.
  const wanted = new Set<Segment>();
  const boundary = edgesOf(path).flatMap(({ segment, uses }) => {
    const back = reverse(segment);
    for (const { sense } of uses) wanted.add(sense > 0 ? segment : back);
    return [segment, back];
  });
  const isWanted = ({ strip: { corner, bound } }: OffsetPiece): boolean =>
    corner ? wanted.has(corner.before) && wanted.has(corner.after) : wanted.has(bound.segment);
  return new Trimmer(linkLoops(boundary, identity, identity))
    .offset(distance)
    .flatMap((loop) => wantedRuns(loop, isWanted))
    .map((pieces) => piecesToPath(pieces, distance, false));
}

/** An open path is bent by at most twice this many millimetres where it only just misses itself. */
const FINE_TOUCH_TOLERANCE = 2e-8;

/**
 * Splits a path where it meets itself. Welding bends it through each near miss, which would move its offset too, so it
 * is welded again more finely. A path that goes back along itself needs the usual tolerance to be seen as one line.
 */
function edgesOf(path: Path): readonly Edge[] {
  const { edges, contacts } = arrange([path], 0);
  if (contacts.size === 0 || edges.some(({ uses }) => uses.length > 1)) return edges;
  try {
    return arrange([path], 0, FINE_TOUCH_TOLERANCE).edges;
  } catch (error) {
    if (error instanceof TangleError) return edges;
    throw error;
  }
}

/**
 * Returns the loops of the region that contribute nothing to its offset: the holes that it fills, and the parts that
 * vanish.
 */
export function vanishedLoops({ loops }: Region, result: readonly Path[], distance: number): Path[] {
  const reach = Math.abs(distance) + MAX_NUDGE;
  const tree = new BoxTree(mapped(loops, ({ segments }) => boxOfCurves(segments)));
  const unmatched = new Map(mapped(loops, ({ segments }, i) => [i, new DistanceIndex(segments)]));
  for (const segment of result.flatMap(({ segments }) => segments)) {
    const middle = pointAt(segment, 0.5);
    for (const i of tree.around(middle, reach))
      if (unmatched.get(i)?.isClear(middle, reach) === false) unmatched.delete(i);
  }
  return [...unmatched.keys()].map((i) => loops[i]);
}

const identity = (segment: Segment): Segment => segment;

/** Where loops touch, they are relinked so that each corner faces one wedge of the side to be offset. */
function trimmerFor(loops: readonly (readonly Segment[])[]): Trimmer {
  return new Trimmer(areSeparate(loops) ? loops : linkLoops(loops.flat(), identity, identity));
}

function piecesToPath(pieces: readonly OffsetPiece[], by: number, closed: boolean): Path {
  return {
    closed,
    segments: mapped(pieces, ({ strip, from, to, start, end }) => offsetPart(strip, from, to, by, start, end)),
  };
}

function piecesToReversedLoop(pieces: readonly OffsetPiece[], by: number): Path {
  const segments = mapped(pieces, ({ strip, from, to, start, end }) => offsetPart(strip, to, from, by, end, start));
  return { closed: true, segments: segments.reverse() };
}

function wantedRuns(
  loop: readonly OffsetPiece[],
  isWanted: (piece: OffsetPiece) => boolean,
): (readonly OffsetPiece[])[] {
  const gap = loop.findIndex((piece) => !isWanted(piece));
  if (gap < 0) return [loop];
  const runs: OffsetPiece[][] = [];
  for (const piece of [...loop.slice(gap), ...loop.slice(0, gap)]) {
    if (isWanted(piece)) runs[runs.length - 1].push(piece);
    else runs.push([]);
  }
  return runs.filter((pieces) => pieces.length > 0);
}
