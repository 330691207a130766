/** Joins open outlines end to end, nearest ends first. */
import { concatenated, last, mapped } from "../core/collections.js";
import { checkLimit, MAX_MEETINGS } from "../core/limits.js";
import { chordMeets } from "../geometry/boolean/crossings.js";
import { type Curve, moveEnds } from "../geometry/curves/curve.js";
import { line } from "../geometry/curves/segment.js";
import { Box, boxOf, sizeOf, unionOf } from "../geometry/primitives/box.js";
import { distance, lerp, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { type Junction, resolveJunctions } from "./branches.js";
import type { Outline } from "./drawing.js";
import { SAME } from "./duplicate-curves.js";
import { curvesFrom, type End, endsOf, pair, ROUNDING_GAP } from "./ends.js";

/** The search widens by this factor, so that it never sees more than a few ends of a dense drawing at once. */
const WIDENING = 10;

/** Two ends that might be joined, by their places in a list. */
class Match {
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

export interface Joined {
  readonly outlines: Outline[];
  /** Those of the given outlines that are in no loop. */
  readonly unclosed: ReadonlySet<Outline>;
  /** The gaps that were closed, if they were more than rounding. */
  readonly gaps: Gap[];
  /** A place wherever lines branch so that other loops could have been closed. */
  readonly doubts: Point[];
}

export function join(open: readonly Outline[], gap: number): Joined {
  const reach = Math.max(gap, ROUNDING_GAP);
  const ends = concatenated(open.map(endsOf));
  const rivals = pairNearest(ends, reach);
  const doubts = resolveJunctions(junctionsOf([...rivals, ...straysAmong(ends, reach)], reach));
  const taken = new Set<Outline>();
  const outlines: Outline[] = [];
  const gaps: Gap[] = [];
  const followAll = (heads: readonly End[]): void => {
    for (const head of heads) if (!taken.has(head.outline)) outlines.push(follow(head, taken, gaps));
  };
  // Chains are followed from a loose end, and if possible from one that keeps the drawn direction.
  const loose = ends.filter(({ partner }) => !partner);
  followAll([...loose.filter(({ isStart }) => isStart), ...loose]);
  const unclosed = new Set(taken);
  followAll(ends.filter(({ isStart }) => isStart));
  return { outlines, unclosed, gaps, doubts };
}

/** Ends that lie together but were not paired. */
type Rivals = readonly [End, End];

function pairNearest(ends: readonly End[], reach: number): Rivals[] {
  const rivals: Rivals[] = [];
  let loose = ends;
  for (let radius = SAME; loose.length > 0; radius *= WIDENING) {
    for (const { first, second, width } of matchesAmong(loose, Math.min(radius, reach))) {
      const a = loose[first];
      const b = loose[second];
      if (a.partner || b.partner) {
        rivals.push([a, b]);
        continue;
      }
      // A short stroke must not be closed on itself just because it is short.
      if (a.far === b && a.chainSize <= 2 * width + ROUNDING_GAP) continue;
      const farA = a.far;
      const farB = b.far;
      pair(a, b);
      farA.far = farB;
      farB.far = farA;
      farA.chainSize = farB.chainSize = a.chainSize + b.chainSize;
    }
    loose = loose.filter((end) => !end.partner);
    if (radius >= reach) break;
  }
  return rivals;
}

const treeOf = (ends: readonly End[]): BoxTree =>
  new BoxTree(mapped(ends, ({ at }) => new Box(at.x, at.y, at.x, at.y)));

/** Pairs of ends within `radius`, nearest first. */
function matchesAmong(ends: readonly End[], radius: number): Match[] {
  const matches: Match[] = [];
  treeOf(ends).pairs(radius, undefined, (i, j) => {
    const width = distance(ends[i].at, ends[j].at);
    if (width > radius) return;
    checkLimit(matches.push(new Match(i, j, width)), MAX_MEETINGS, "pairs of loose ends that lie together");
  });
  return matches.sort((p, q) => p.width - q.width || p.first - q.first || p.second - q.second);
}

/** Each end that stayed loose, or was paired over a gap, with the nearest other joint that it might have been meant for. */
function straysAmong(ends: readonly End[], reach: number): Rivals[] {
  const gapAt = ({ at, partner }: End): number => (partner ? distance(at, partner.at) : Infinity);
  const late = ends.filter((end) => gapAt(end) > ROUNDING_GAP);
  if (late.length === 0) return [];
  const paired = ends.filter(({ partner }) => partner);
  const tree = treeOf(paired);
  return late.flatMap((end): Rivals[] => {
    const isOther = (i: number): boolean => paired[i] !== end && paired[i] !== end.partner;
    const nearest = tree.nearest(end.at, Math.min(reach, WIDENING * gapAt(end)), isOther);
    return nearest === undefined ? [] : [[end, paired[nearest]]];
  });
}

interface Group {
  readonly ends: End[];
  box: Box;
  /** Of its smallest outline. */
  size: number;
}

/**
 * Gathers rivals and their partners. A junction is no wider than `reach`, since any two of its ends may be paired. It
 * is also small beside its outlines, or it would swallow the tiny ones that lie between two joints.
 */
function junctionsOf(rivals: readonly Rivals[], reach: number): Junction[] {
  const groups = new Map<End, Group>();
  const groupOf = (end: End): Group => {
    const ends = end.partner ? [end, end.partner] : [end];
    return groups.get(end) ?? { ends, box: boxOf(ends.map(({ at }) => at)), size: Math.min(end.size, last(ends).size) };
  };
  for (const both of rivals) {
    const [small, large] = both.map(groupOf).sort((a, b) => a.ends.length - b.ends.length);
    if (small === large) continue;
    const box = unionOf([small.box, large.box]);
    const size = Math.min(small.size, large.size);
    if (Math.hypot(...sizeOf(box)) > Math.min(reach, size / 2)) continue;
    large.box = box;
    large.size = size;
    large.ends.push(...small.ends);
    for (const end of [...small.ends, ...large.ends.slice(0, 2)]) groups.set(end, large);
  }
  return [...new Set(groups.values())].map(({ ends }) => ends);
}

/** Where two straight ends would meet, if that is no further from either than they are from each other. */
function cornerOf(before: Curve, after: Curve): Point | undefined {
  if (before.kind !== "line" || after.kind !== "line") return undefined;
  const [f, g] = [chordMeets(before, after), chordMeets(after, before)];
  const corner = lerp(before.start, before.end, f);
  const reach = distance(before.end, after.start) + ROUNDING_GAP;
  return f > 0.5 && g < 0.5 && Math.max(distance(corner, before.end), distance(corner, after.start)) <= reach
    ? corner
    : undefined;
}

function follow(head: End, taken: Set<Outline>, gaps: Gap[]): Outline {
  const curves: Curve[] = [];
  /** Makes the last curve end where the next starts, and returns that one, which may have had to move. */
  const meet = (next: Curve): Curve => {
    const final = last(curves);
    const width = distance(final.end, next.start);
    if (width > ROUNDING_GAP) gaps.push({ at: next.start, width });
    const isRounding = width <= ROUNDING_GAP && distance(final.start, final.end) > 2 * ROUNDING_GAP;
    const joint = isRounding ? next.start : cornerOf(final, next);
    if (joint) curves[curves.length - 1] = moveEnds(final, final.start, joint);
    else curves.push(line(final.end, next.start));
    return moveEnds(next, joint ?? next.start, next.end);
  };
  let end: End | undefined = head;
  for (; end && !taken.has(end.outline); end = end.twin.partner) {
    taken.add(end.outline);
    for (const [i, curve] of curvesFrom(end).entries()) curves.push(i === 0 && curves.length > 0 ? meet(curve) : curve);
  }
  if (end) {
    const { start } = meet(curves[0]);
    curves[0] = moveEnds(curves[0], start, curves[0].end);
  }
  // Outlines of several elements, once joined, are no longer under the fill rule of any.
  const { layers, ids, colours } = head.outline.source;
  const source = head.twin.partner === head ? head.outline.source : { layers, ids, colours };
  return { closed: end !== undefined, curves, source };
}
