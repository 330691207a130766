/** Divides a toolpath where it enters and leaves places that the tool must keep out of. */

import { last } from "../core/collections.js";
import type { Path } from "../geometry/curves/path.js";
import { divide, lengthTo, pointAt, type Segment } from "../geometry/curves/segment.js";
import type { Point } from "../geometry/primitives/point.js";

const BISECTIONS = 40;

export interface ClippedSegment {
  readonly segment: Segment;
  readonly isBlocked: boolean;
}

/**
 * Divides a segment into parts that are each wholly blocked or wholly free, as far as probes `spacing` apart can tell.
 * The probes also decide which a part is, since any other point might fall in a gap between them.
 */
export function divideAtEdges(segment: Segment, isBlocked: (p: Point) => boolean, spacing: number): ClippedSegment[] {
  const probes = Math.ceil(lengthTo(segment) / spacing) + 1;
  const edges: number[] = [];
  let startsBlocked = isBlocked(segment.start);
  for (let i = 0, was = startsBlocked; i < probes; i++) {
    if (isBlocked(pointAt(segment, (i + 1) / probes)) === was) continue;
    let [low, high] = [i / probes, (i + 1) / probes];
    for (let step = 0; step < BISECTIONS; step++) {
      if (isBlocked(pointAt(segment, (low + high) / 2)) === was) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    if (low === 0) startsBlocked = !was;
    else if (high < 1) edges.push(high);
    was = !was;
  }
  const parts = edges.length > 0 ? divide(segment, edges) : [segment];
  return parts.map((part, i) => ({ segment: part, isBlocked: startsBlocked === (i % 2 === 0) }));
}

/** Returns what is left of an open path without its blocked parts. */
export function clipToFreeSpace({ segments }: Path, isBlocked: (p: Point) => boolean, spacing: number): Path[] {
  const runs: Segment[][] = [[]];
  for (const part of segments.flatMap((segment) => divideAtEdges(segment, isBlocked, spacing))) {
    if (part.isBlocked) runs.push([]);
    else last(runs).push(part.segment);
  }
  return runs.filter((run) => run.length > 0).map((run) => ({ closed: false, segments: run }));
}
