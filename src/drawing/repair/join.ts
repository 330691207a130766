/** Joins open outlines end to end, nearest ends first. */

import { concatenated, last, mapped } from "../../core/collections.js";
import { checkLimit, MAX_CURVE_CONTACTS } from "../../core/limits.js";
import { type Curve, flatten, moveEnds } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { Box, boxOf, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import { distance, type Point, polylineArea, polylineLength } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import type { Outline } from "../drawing.js";
import { cornerOf, withoutOvershoot } from "./corners.js";
import { DUPLICATE_TOLERANCE } from "./duplicate-curves.js";
import { curvesFrom, ENDPOINT_TOLERANCE, endsOf, type OutlineEnd, pairEnds } from "./ends.js";
import { type Junction, resolveJunctions } from "./junctions.js";

/**
 * The search radius grows by this factor in each round, so that a round sees only a few neighbours of each end, even in
 * a dense drawing.
 */
const SEARCH_GROWTH = 10;

/** Two ends that might be joined, given by their indices in a list. */
class CandidatePair {
  constructor(
    readonly first: number,
    readonly second: number,
    readonly width: number,
  ) {}
}

export interface Gap {
  readonly at: Point;
  readonly width: number;
}

export interface JoinResult {
  readonly outlines: Outline[];
  /** For each of the outlines, the end by which it enters each input outline that it is made of. */
  readonly members: ReadonlyMap<Outline, readonly OutlineEnd[]>;
  /** The input outlines that are not part of any loop. */
  readonly unclosed: ReadonlySet<Outline>;
  /** The gaps that were closed, if they were wider than the endpoint tolerance. */
  readonly gaps: Gap[];
  /** One place for each set of branching lines that could have been closed in another way. */
  readonly ambiguities: Point[];
}

export function joinOutlines(open: readonly Outline[], gap: number): JoinResult {
  const maxGap = Math.max(gap, ENDPOINT_TOLERANCE);
  const ends = concatenated(open.map(endsOf));
  const conflicts = pairNearest(ends, maxGap);
  const ambiguities = resolveJunctions(junctionsOf([...conflicts, ...missedJoints(ends, maxGap)], maxGap));
  const taken = new Set<Outline>();
  const members = new Map<Outline, OutlineEnd[]>();
  const gaps: Gap[] = [];
  const followAll = (heads: readonly OutlineEnd[]): void => {
    for (const head of heads) {
      if (taken.has(head.outline)) continue;
      const chain: OutlineEnd[] = [];
      for (let end: OutlineEnd | undefined = head; end && !taken.has(end.outline); end = end.otherEnd.partner) {
        taken.add(end.outline);
        chain.push(end);
      }
      members.set(outlineAlong(chain, gaps), chain);
    }
  };
  // Chains are followed from a loose end, and if possible from one that keeps the drawn direction.
  const loose = ends.filter(({ partner }) => !partner);
  followAll([...loose.filter(({ isStart }) => isStart), ...loose]);
  const unclosed = new Set(taken);
  followAll(ends.filter(({ isStart }) => isStart));
  return { outlines: [...members.keys()], members, unclosed, gaps, ambiguities };
}

/** True for a loop whose mean width is over `minWidth`. A narrower one may be a line that is drawn twice. */
export function isWideLoop({ closed, curves }: Outline, minWidth: number): boolean {
  const points = closed ? flatten(curves, minWidth / 4) : [];
  return closed && 2 * Math.abs(polylineArea(points)) > minWidth * polylineLength(points);
}

/** Returns the input outlines of each wide loop. */
export const wideLoopsOf = ({ members }: JoinResult, minWidth: number): Outline[][] =>
  [...members].flatMap(([loop, heads]) => (isWideLoop(loop, minWidth) ? [heads.map(({ outline }) => outline)] : []));

/** Two ends that lie together but were not paired with each other. */
type Conflict = readonly [OutlineEnd, OutlineEnd];

function pairNearest(ends: readonly OutlineEnd[], maxGap: number): Conflict[] {
  const conflicts: Conflict[] = [];
  let loose = ends;
  for (let radius = DUPLICATE_TOLERANCE; loose.length > 0; radius *= SEARCH_GROWTH) {
    for (const { first, second, width } of candidatePairs(loose, Math.min(radius, maxGap))) {
      const a = loose[first];
      const b = loose[second];
      if (a.partner || b.partner) {
        conflicts.push([a, b]);
        continue;
      }
      // A short stroke must not be closed on itself just because it is short.
      if (a.farEnd === b && a.chainSize <= 2 * width + ENDPOINT_TOLERANCE) continue;
      const farA = a.farEnd;
      const farB = b.farEnd;
      pairEnds(a, b);
      farA.farEnd = farB;
      farB.farEnd = farA;
      farA.chainSize = farB.chainSize = a.chainSize + b.chainSize;
    }
    loose = loose.filter((end) => !end.partner);
    if (radius >= maxGap) break;
  }
  return conflicts;
}

const treeOf = (ends: readonly OutlineEnd[]): BoxTree =>
  new BoxTree(mapped(ends, ({ at }) => new Box(at.x, at.y, at.x, at.y)));

/** Returns the pairs of ends within `radius` of each other, nearest first. */
function candidatePairs(ends: readonly OutlineEnd[], radius: number): CandidatePair[] {
  const candidates: CandidatePair[] = [];
  treeOf(ends).pairs(radius, undefined, (i, j) => {
    const width = distance(ends[i].at, ends[j].at);
    if (width > radius) return;
    checkLimit(
      candidates.push(new CandidatePair(i, j, width)),
      MAX_CURVE_CONTACTS,
      "pairs of loose ends that lie together",
    );
  });
  return candidates.sort((p, q) => p.width - q.width || p.first - q.first || p.second - q.second);
}

/**
 * Takes each end that stayed loose or was paired across a gap, and returns it with the nearest other joint that it
 * might have been meant to meet.
 */
function missedJoints(ends: readonly OutlineEnd[], maxGap: number): Conflict[] {
  const gapAt = ({ at, partner }: OutlineEnd): number => (partner ? distance(at, partner.at) : Infinity);
  const unsettled = ends.filter((end) => gapAt(end) > ENDPOINT_TOLERANCE);
  if (unsettled.length === 0) return [];
  const paired = ends.filter(({ partner }) => partner);
  const tree = treeOf(paired);
  return unsettled.flatMap((end): Conflict[] => {
    const isOther = (i: number): boolean => paired[i] !== end && paired[i] !== end.partner;
    const nearest = tree.nearest(end.at, Math.min(maxGap, SEARCH_GROWTH * gapAt(end)), isOther);
    return nearest === undefined ? [] : [[end, paired[nearest]]];
  });
}

interface EndCluster {
  readonly ends: OutlineEnd[];
  box: Box;
  /** The size of the smallest outline that ends here. */
  size: number;
}

/**
 * Gathers conflicting ends and their partners into junctions. A junction is no wider than `maxGap`, since any two of
 * its ends may be paired. It must also be small compared with its outlines, or it would swallow the tiny outlines that
 * lie between two joints.
 */
function junctionsOf(conflicts: readonly Conflict[], maxGap: number): Junction[] {
  const clusters = new Map<OutlineEnd, EndCluster>();
  const clusterOf = (end: OutlineEnd): EndCluster => {
    const ends = end.partner ? [end, end.partner] : [end];
    return (
      clusters.get(end) ?? { ends, box: boxOf(ends.map(({ at }) => at)), size: Math.min(end.size, last(ends).size) }
    );
  };
  for (const conflict of conflicts) {
    const [small, large] = conflict.map(clusterOf).sort((a, b) => a.ends.length - b.ends.length);
    if (small === large) continue;
    const box = unionOf([small.box, large.box]);
    const size = Math.min(small.size, large.size);
    if (Math.hypot(...sizeOf(box)) > Math.min(maxGap, size / 2)) continue;
    large.box = box;
    large.size = size;
    large.ends.push(...small.ends);
    for (const end of [...small.ends, ...large.ends.slice(0, 2)]) clusters.set(end, large);
  }
  return [...new Set(clusters.values())].map(({ ends }) => ends);
}

function outlineAlong(chain: readonly OutlineEnd[], gaps: Gap[]): Outline {
  const [head] = chain;
  const curves: Curve[] = [];
  /** Makes the last curve end where the given one starts. Returns that one, whose start may have moved. */
  const meet = (given: Curve): Curve => {
    const drawn = last(curves);
    const width = distance(drawn.end, given.start);
    if (width > ENDPOINT_TOLERANCE) gaps.push({ at: given.start, width });
    const jointOf = (before: Curve, after: Curve): Point | undefined =>
      distance(before.end, after.start) <= ENDPOINT_TOLERANCE &&
      distance(before.start, before.end) > 2 * ENDPOINT_TOLERANCE
        ? after.start
        : cornerOf(before, after);
    const isApart = width > ENDPOINT_TOLERANCE && drawn !== given && !cornerOf(drawn, given);
    const [previous, next] = isApart ? withoutOvershoot(drawn, given) : [drawn, given];
    const joint = jointOf(previous, next);
    curves[curves.length - 1] = joint ? moveEnds(previous, previous.start, joint) : previous;
    if (!joint) curves.push(line(previous.end, next.start));
    return moveEnds(next, joint ?? next.start, next.end);
  };
  for (const end of chain) {
    for (const [i, curve] of curvesFrom(end).entries()) curves.push(i === 0 && curves.length > 0 ? meet(curve) : curve);
  }
  const closed = last(chain).otherEnd.partner !== undefined;
  if (closed) {
    const [first] = curves;
    const met = meet(first);
    // A loop of one curve has had its end moved too.
    curves[0] = curves[0] === first ? met : moveEnds(curves[0], met.start, curves[0].end);
  }
  // Once outlines of several elements are joined, no element's fill rule applies to the result.
  const { layers, ids, colours } = head.outline.source;
  const source = head.otherEnd.partner === head ? head.outline.source : { layers, ids, colours };
  return { closed, curves, source };
}
