/**
 * Decides how outlines continue at junctions, where three or more ends meet. The chains between junctions form a plane
 * graph. The outer boundary of each of its blocks (biconnected components) becomes a loop, and a chord, such as a fold
 * line, is left open.
 */

import { groupBy, last, minBy } from "../../core/collections.js";
import { pointsOn } from "../../geometry/curves/bezier.js";
import { flatten, toBezier } from "../../geometry/curves/curve.js";
import { boxOf, sizeOf } from "../../geometry/primitives/box.js";
import {
  distance,
  dot,
  heading,
  type Point,
  polylineArea,
  polylineLength,
  subtract,
} from "../../geometry/primitives/point.js";
import { styleKey } from "../drawing.js";
import { DUPLICATE_TOLERANCE, middleOf } from "./duplicate-curves.js";
import {
  curvesFrom,
  ENDPOINT_TOLERANCE,
  firstCurveOf,
  MAX_STRAIGHT_TURN,
  type OutlineEnd,
  pairEnds,
  tangentOf,
} from "./ends.js";
import { blocksOf, type HalfEdge, outerBoundaryOf } from "./plane-graph.js";

export type Junction = readonly OutlineEnd[];

/**
 * The chord tolerance for measuring areas, in millimetres. Areas only rank the faces of a block, so it can be coarse.
 */
const AREA_TOLERANCE = 0.01;

/** The number of bisection steps used to find the point of a curve at a given distance from its start. */
const BISECTION_STEPS = 30;

/**
 * Two duplicate branches may differ in length by this many junction widths, since each may detour through both
 * junctions.
 */
const DUPLICATE_LENGTH_FACTOR = 4;

/**
 * A chain of outlines from one junction to another, in one direction. `twin` is the same chain in the other direction.
 */
class JunctionBranch implements HalfEdge<JunctionBranch> {
  twin: JunctionBranch = this;

  constructor(
    readonly end: OutlineEnd,
    readonly from: Junction,
    readonly heading: number,
    readonly area: number,
    readonly length: number,
    readonly styles: ReadonlySet<string>,
  ) {}
}

/**
 * Pairs the ends at the junctions again, from scratch. Returns a place in each block whose loops could have been closed
 * in another way.
 */
export function resolveJunctions(junctions: readonly Junction[]): Point[] {
  const branches = withoutDuplicates(branchesBetween(junctions));
  for (const end of junctions.flat()) end.partner = undefined;
  const blocks = blocksOf(branches);
  const ambiguities = blocks
    .filter((block) => !closeLoops(block))
    .map((block) => minBy(block, ({ end: { at } }) => at.x + at.y).end.at);
  const onLoops = new Set(blocks.flat().map(({ end }) => end));
  for (const junction of junctions) pairRemainingEnds(junction, onLoops);
  return ambiguities;
}

/** Returns both directions of every chain between junctions. Chains that lead to a loose end are left out. */
function branchesBetween(junctions: readonly Junction[]): JunctionBranch[] {
  const junctionOf = new Map(junctions.flatMap((junction) => junction.map((end) => [end, junction])));
  const headings = new Map(junctions.flatMap(headingsAt));
  const branches = new Map<OutlineEnd, JunctionBranch>();
  for (const [first, from] of junctionOf) {
    if (branches.has(first)) continue;
    const chain = [first];
    for (let end = first.otherEnd; !junctionOf.has(end) && end.partner; end = end.partner.otherEnd)
      chain.push(end.partner);
    const lastEnd = last(chain).otherEnd;
    const to = junctionOf.get(lastEnd);
    if (!to) continue;
    const points = [from[0].at, ...chain.flatMap((end) => flatten(curvesFrom(end), AREA_TOLERANCE)), to[0].at];
    const area = polylineArea(points);
    const length = polylineLength(points);
    const styles = new Set(chain.map(({ outline }) => styleKey(outline.source)));
    const out = new JunctionBranch(first, from, headings.get(first) ?? 0, area, length, styles);
    out.twin = new JunctionBranch(lastEnd, to, headings.get(lastEnd) ?? 0, -area, length, styles);
    out.twin.twin = out;
    branches.set(first, out).set(lastEnd, out.twin);
  }
  return [...branches.values()];
}

/**
 * Keeps only the first of any branches that run side by side, no further apart than the ends at their junctions. They
 * are one line drawn twice, and their order from left to right cannot be determined.
 */
function withoutDuplicates(branches: readonly JunctionBranch[]): JunctionBranch[] {
  const duplicates = new Set<JunctionBranch>();
  const widthOfJunction = (junction: Junction): number => Math.hypot(...sizeOf(boxOf(junction.map(({ at }) => at))));
  for (const [from, outgoing] of groupBy(branches, (branch) => branch.from)) {
    for (const [to, parallel] of groupBy(outgoing, ({ twin }) => twin.from)) {
      if (parallel.length < 2 || to === from) continue;
      const width = DUPLICATE_TOLERANCE + Math.max(widthOfJunction(from), widthOfJunction(to));
      const kept: JunctionBranch[] = [];
      for (const branch of parallel.filter((each) => !duplicates.has(each))) {
        const isDuplicate = ({ area, length }: JunctionBranch): boolean =>
          Math.abs(area - branch.area) <= width * length &&
          Math.abs(length - branch.length) <= DUPLICATE_LENGTH_FACTOR * width;
        if (kept.some(isDuplicate)) duplicates.add(branch).add(branch.twin);
        else kept.push(branch);
      }
    }
  }
  return branches.filter((branch) => !duplicates.has(branch));
}

/**
 * Returns the direction in which each end leaves the junction. It is measured where the curves cross a common circle,
 * which also orders curves that share a tangent.
 */
function headingsAt(junction: Junction): [OutlineEnd, number][] {
  const firstCurves = junction.map(firstCurveOf);
  const radius = Math.min(...firstCurves.map((curve) => distance(curve.start, middleOf(curve))));
  return firstCurves.map((curve, i) => {
    let [t, outside] = [0.5, curve.end];
    if (curve.kind !== "line") {
      const shape = toBezier(curve);
      for (let k = 0, step = t / 2; k < BISECTION_STEPS; k++, step /= 2) {
        [outside] = pointsOn(shape, [t]);
        t += distance(curve.start, outside) < radius ? step : -step;
      }
    }
    return [junction[i], heading(subtract(outside, curve.start))];
  });
}

const isPaired = ({ end }: JunctionBranch): boolean => end.partner !== undefined;
const stylesOf = (branches: readonly JunctionBranch[]): Set<string> =>
  new Set(branches.flatMap(({ styles }) => [...styles]));
const sharesStyle = ({ styles }: JunctionBranch, others: ReadonlySet<string>): boolean =>
  [...styles].some((style) => others.has(style));

function closeLoop(loop: readonly JunctionBranch[]): void {
  for (const [i, { twin }] of loop.entries()) pairEnds(twin.end, loop[(i + 1) % loop.length].end);
}

/** Closes the loops of a block. Returns true if there was no choice, or if layers and colours confirm the choice. */
function closeLoops(block: readonly JunctionBranch[]): boolean {
  const boundary = outerBoundaryOf(block);
  const singleStyle =
    2 * boundary.length < block.length && stylesOf(boundary).size > 1 ? singleStyleBlocks(block, boundary) : [];
  if (singleStyle.length === 0) return closeBoundary(block, boundary);
  for (const part of singleStyle) closeBoundary(part, outerBoundaryOf(part));
  const taken = new Set(singleStyle.flat());
  for (const part of blocksOf(block.filter((branch) => !taken.has(branch)))) closeBoundary(part, outerBoundaryOf(part));
  return false;
}

/**
 * Returns the blocks that lines of one style (layer and colour) close by themselves, unless that style has other lines
 * on the outer boundary. Lines of other styles only adjoin these blocks, and do not extend them.
 */
function singleStyleBlocks(block: readonly JunctionBranch[], boundary: readonly JunctionBranch[]): JunctionBranch[][] {
  const unmixed = block.filter(({ styles }) => styles.size === 1);
  const parts = [...groupBy(unmixed, ({ styles }) => [...styles][0]).values()].flatMap(blocksOf);
  const closing = new Set(parts.flat());
  const unfinished = stylesOf(boundary.filter((branch) => !closing.has(branch)));
  return parts.filter(([branch]) => !sharesStyle(branch, unfinished));
}

/**
 * Closes the outer boundary, and the holes that its chords lead to. Returns true if no chord could equally have been
 * part of an outline.
 */
function closeBoundary(block: readonly JunctionBranch[], boundary: readonly JunctionBranch[]): boolean {
  closeLoop(boundary);
  const chords = block.filter((branch) => !isPaired(branch));
  const corners = new Set(boundary.map(({ from }) => from));
  const isOnBoundary = ({ from, twin }: JunctionBranch): boolean => corners.has(from) || corners.has(twin.from);
  const boundaryStyles = stylesOf(boundary);
  const inner = blocksOf(chords.filter((branch) => !isOnBoundary(branch)));
  return [
    ...inner.map(closeHole),
    !chords.some((branch) => isOnBoundary(branch) && sharesStyle(branch, boundaryStyles)),
    !blocksOf(chords).flat().some(isOnBoundary),
  ].every(Boolean);
}

/**
 * Closes an inner block if it is a hole, such as one that interrupts a fold line. The inner cells of parts that share
 * edges are not holes: lines of their own style divide them, or cross at their corners. Returns true if no other line
 * of that style meets the block.
 */
function closeHole(block: readonly JunctionBranch[]): boolean {
  const boundary = outerBoundaryOf(block);
  const styles = stylesOf(boundary);
  const countAlike = (junction: Junction): number =>
    junction.filter((end) => styles.has(styleKey(end.outline.source))).length;
  const maxAlike = boundary.reduce((count, { from }) => Math.max(count, countAlike(from)), 0);
  const isDivided = block.filter((branch) => sharesStyle(branch, styles)).length > 2 * boundary.length;
  if (maxAlike <= 3 && !isDivided) closeLoop(boundary);
  return maxAlike <= 2;
}

/**
 * Pairs the ends that no loop has used. It prefers the nearest end, then one of the same layer and colour, then the
 * straightest continuation. Two chords could close a loop, so they are paired only if they run straight on.
 */
function pairRemainingEnds(junction: Junction, onLoops: ReadonlySet<OutlineEnd>): void {
  const rest = junction.filter(({ partner }) => !partner);
  if (rest.length < 2) return;
  const candidates = rest.map((end) => ({ end, tangent: tangentOf(end), style: styleKey(end.outline.source) }));
  const choices = candidates.flatMap((a, i) =>
    candidates.slice(i + 1).map((b) => ({
      a: a.end,
      b: b.end,
      width: Math.max(distance(a.end.at, b.end.at), ENDPOINT_TOLERANCE),
      styleMismatch: Number(a.style !== b.style),
      bend: dot(a.tangent, b.tangent),
    })),
  );
  choices.sort((p, q) => p.width - q.width || p.styleMismatch - q.styleMismatch || p.bend - q.bend);
  for (const { a, b, bend } of choices) {
    const isCorner = onLoops.has(a) && onLoops.has(b) && bend > -Math.cos(MAX_STRAIGHT_TURN);
    if (!a.partner && !b.partner && !isCorner) pairEnds(a, b);
  }
}
