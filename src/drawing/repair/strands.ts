/**
 * A strand is a run of joined outlines that does not double back. Strands overlap where a loose end of one lies on
 * another and runs the same way.
 */

import { last } from "../../core/collections.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import { boxOfCurves, type Contour, type Curve, flatten } from "../../geometry/curves/curve.js";
import { boxOf } from "../../geometry/primitives/box.js";
import {
  distance,
  distanceToChord,
  dot,
  lerp,
  type Point,
  polylineLength,
  subtract,
  unit,
} from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { curvesFrom, MAX_STRAIGHT_TURN, type OutlineEnd, tangentOf } from "./ends.js";
import { isWideLoop, type JoinResult } from "./join.js";

export interface Strand {
  /** The end by which it enters each of its outlines. */
  readonly heads: readonly OutlineEnd[];
  readonly curves: readonly Curve[];
  /** True if it is a side of a narrow loop. Its ends then count as loose. */
  readonly isInLoop: boolean;
}

/** Curves are searched as polylines that keep within this share of the reach. */
const FLATTEN_SHARE = 0.25;
/** If a search disc holds more ends than this, each half of its line is searched separately. */
const MAX_ENDS_PER_DISC = 32;

const isHairpin = (end: OutlineEnd): boolean =>
  end.partner !== undefined && dot(tangentOf(end), tangentOf(end.partner)) > Math.cos(MAX_STRAIGHT_TURN);

/**
 * Divides the open chains into strands, and returns them with the loops. A loop that doubles back, and is no wider than
 * `reach`, is divided too, since it may be a side that is drawn twice.
 */
export function strandsOf({ members }: JoinResult, reach: number): { strands: Strand[]; loops: Contour[] } {
  const strands: Strand[] = [];
  const loops: Contour[] = [];
  for (const [chain, all] of members) {
    const first = chain.closed ? all.findIndex(isHairpin) : 0;
    if (first < 0 || isWideLoop(chain, reach)) {
      loops.push(chain);
      continue;
    }
    const runs: OutlineEnd[][] = [];
    for (const head of [...all.slice(first), ...all.slice(0, first)]) {
      if (runs.length === 0 || isHairpin(head)) runs.push([head]);
      else last(runs).push(head);
    }
    for (const heads of runs) strands.push({ heads, curves: heads.flatMap(curvesFrom), isInLoop: chain.closed });
  }
  return { strands, loops };
}

/**
 * Returns, for each strand, the strands and loops that may overlap it within `reach`. A strand is its own neighbour if
 * its two ends overlap.
 */
export function neighboursOf(
  strands: readonly Strand[],
  loops: readonly Contour[],
  reach: number,
): Map<Strand, Set<Strand | Contour>> {
  const ends = strands.flatMap((strand) =>
    [strand.heads[0], last(strand.heads).otherEnd].flatMap((end, i) =>
      end.partner && !strand.isInLoop ? [] : [{ strand, end, isFirst: i === 0 }],
    ),
  );
  const tree = new BoxTree(ends.map(({ end }) => boxOf([end.at])));
  const neighbours = new Map<Strand, Set<Strand | Contour>>();
  let pairs = 0;
  const link = (strand: Strand, other: Strand | Contour): void => {
    neighbours.set(strand, (neighbours.get(strand) ?? new Set()).add(other));
  };
  const margin = (1 + FLATTEN_SHARE) * reach;
  for (const other of [...strands, ...loops]) {
    const { curves } = other;
    if (!("heads" in other) && tree.overlapping(boxOfCurves(curves), margin).length === 0) continue;
    const points = flatten(curves, FLATTEN_SHARE * reach);
    const half = polylineLength(points) / 2;
    const search = (from: Point, to: Point, along: number): void => {
      const [middle, radius] = [lerp(from, to, 0.5), distance(from, to) / 2];
      const near: number[] = [];
      const isCrowded = (i: number): boolean => near.push(i) > MAX_ENDS_PER_DISC && radius > margin;
      if (tree.find(middle, radius + margin, isCrowded) !== undefined) {
        search(from, middle, along);
        search(middle, to, along + radius);
        return;
      }
      for (const i of near) {
        const { strand, end, isFirst } = ends[i];
        if (distanceToChord(end.at, from, to) > margin) continue;
        const isOwnHalf = isFirst ? along < half : along + 2 * radius > half;
        if (strand === other && isOwnHalf) continue;
        checkLimit(++pairs, MAX_CURVE_CONTACTS, "pairs of curves that lie on top of each other");
        if (Math.abs(dot(tangentOf(end), unit(subtract(to, from)))) < Math.cos(MAX_STRAIGHT_TURN)) continue;
        link(strand, other);
        if ("heads" in other) link(other, strand);
      }
    };
    for (let i = 1, along = 0; i < points.length; i++) {
      const length = distance(points[i - 1], points[i]);
      if (length > 0) search(points[i - 1], points[i], along);
      along += length;
    }
  }
  return neighbours;
}
