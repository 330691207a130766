/**
 * Which way outlines go on at junctions, where three or more ends meet. The chains between junctions form a plane
 * graph. The outer boundary of each of its blocks is a loop, and a chord, such as a fold line, is left open.
 */
import { groupBy, last, minBy } from "../core/collections.js";
import { pointsOn } from "../geometry/curves/bezier.js";
import { type Curve, flatten, toBezier } from "../geometry/curves/curve.js";
import { boxOf, sizeOf } from "../geometry/primitives/box.js";
import {
  areaThrough,
  distance,
  dot,
  heading,
  lengthThrough,
  type Point,
  radians,
  subtract,
  unit,
  type Vector,
} from "../geometry/primitives/point.js";
import { styleKey } from "./drawing.js";
import { middleOf, SAME } from "./duplicate-curves.js";
import { curvesFrom, type End, pair, ROUNDING_GAP } from "./ends.js";
import { blocksOf, rimOf, type Way } from "./network.js";

export type Junction = readonly End[];

/** Chords that turn by less than this at a junction are one line that passes through it. */
const STRAIGHT_ON = radians(20);

/** Millimetres. Areas only rank the faces of a block, so coarse chords will do. */
const AREA_FLATNESS = 0.01;

/** Halvings that find the point of a curve at a given distance from its start. */
const HALVINGS = 30;

/** In widths of a junction: by how much twins may differ in length, since each may go round through both. */
const TWIN_LENGTHS = 4;

/** A chain of outlines from one junction to another. */
class Branch implements Way<Branch> {
  back: Branch = this;

  constructor(
    readonly end: End,
    readonly from: Junction,
    readonly heading: number,
    readonly area: number,
    readonly length: number,
    readonly looks: ReadonlySet<string>,
  ) {}
}

/** Pairs the ends at the junctions anew. Returns a place in each block where the loops could have been others. */
export function resolveJunctions(junctions: readonly Junction[]): Point[] {
  const branches = withoutTwins(branchesBetween(junctions));
  for (const end of junctions.flat()) end.partner = undefined;
  const blocks = blocksOf(branches);
  const doubts = blocks
    .filter((block) => !closeLoops(block))
    .map((block) => minBy(block, ({ end: { at } }) => at.x + at.y).end.at);
  const onLoops = new Set(blocks.flat().map(({ end }) => end));
  for (const junction of junctions) pairRest(junction, onLoops);
  return doubts;
}

/** Chains that lead to a loose end are left out. */
function branchesBetween(junctions: readonly Junction[]): Branch[] {
  const junctionOf = new Map(junctions.flatMap((junction) => junction.map((end) => [end, junction])));
  const headings = new Map(junctions.flatMap(headingsAt));
  const branches = new Map<End, Branch>();
  for (const [first, from] of junctionOf) {
    if (branches.has(first)) continue;
    const chain = [first];
    for (let end = first.twin; !junctionOf.has(end) && end.partner; end = end.partner.twin) chain.push(end.partner);
    const final = last(chain).twin;
    const to = junctionOf.get(final);
    if (!to) continue;
    const points = [from[0].at, ...chain.flatMap((end) => flatten(curvesFrom(end), AREA_FLATNESS)), to[0].at];
    const area = areaThrough(points);
    const length = lengthThrough(points);
    const looks = new Set(chain.map(({ outline }) => styleKey(outline.source)));
    const out = new Branch(first, from, headings.get(first) ?? 0, area, length, looks);
    out.back = new Branch(final, to, headings.get(final) ?? 0, -area, length, looks);
    out.back.back = out;
    branches.set(first, out).set(final, out.back);
  }
  return [...branches.values()];
}

/**
 * Of branches that run side by side, no further apart than the ends at their junctions are, only the first is kept.
 * They are one line drawn twice, and which is on which side cannot be told.
 */
function withoutTwins(branches: readonly Branch[]): Branch[] {
  const twins = new Set<Branch>();
  const spreadOf = (junction: Junction): number => Math.hypot(...sizeOf(boxOf(junction.map(({ at }) => at))));
  for (const [from, fan] of groupBy(branches, (branch) => branch.from)) {
    for (const [to, bundle] of groupBy(fan, ({ back }) => back.from)) {
      if (bundle.length < 2 || to === from) continue;
      const width = SAME + Math.max(spreadOf(from), spreadOf(to));
      const kept: Branch[] = [];
      for (const branch of bundle.filter((each) => !twins.has(each))) {
        const isTwin = ({ area, length }: Branch): boolean =>
          Math.abs(area - branch.area) <= width * length && Math.abs(length - branch.length) <= TWIN_LENGTHS * width;
        if (kept.some(isTwin)) twins.add(branch).add(branch.back);
        else kept.push(branch);
      }
    }
  }
  return branches.filter((branch) => !twins.has(branch));
}

/** The first curve from this end that is more than rounding. */
function leadOf(end: End): Curve {
  const curves = curvesFrom(end);
  return curves.find((curve) => distance(curve.start, middleOf(curve)) > ROUNDING_GAP) ?? curves[0];
}

/** Taken where the curves leave one circle, which also orders those that share a tangent. */
function headingsAt(junction: Junction): [End, number][] {
  const leads = junction.map(leadOf);
  const radius = Math.min(...leads.map((curve) => distance(curve.start, middleOf(curve))));
  return leads.map((curve, i) => {
    let [t, outside] = [0.5, curve.end];
    if (curve.kind !== "line") {
      const shape = toBezier(curve);
      for (let k = 0, step = t / 2; k < HALVINGS; k++, step /= 2) {
        [outside] = pointsOn(shape, [t]);
        t += distance(curve.start, outside) < radius ? step : -step;
      }
    }
    return [junction[i], heading(subtract(outside, curve.start))];
  });
}

const isPaired = ({ end }: Branch): boolean => end.partner !== undefined;
const looksOf = (branches: readonly Branch[]): Set<string> => new Set(branches.flatMap(({ looks }) => [...looks]));
const looksLike = ({ looks }: Branch, others: ReadonlySet<string>): boolean =>
  [...looks].some((look) => others.has(look));

function closeLoop(loop: readonly Branch[]): void {
  for (const [i, { back }] of loop.entries()) pair(back.end, loop[(i + 1) % loop.length].end);
}

/** True if there was no choice, or if layers and colours bear it out. */
function closeLoops(block: readonly Branch[]): boolean {
  const rim = rimOf(block);
  const own = 2 * rim.length < block.length && looksOf(rim).size > 1 ? blocksOfOneLook(block, rim) : [];
  if (own.length === 0) return closeRim(block, rim);
  for (const part of own) closeRim(part, rimOf(part));
  const taken = new Set(own.flat());
  for (const part of blocksOf(block.filter((branch) => !taken.has(branch)))) closeRim(part, rimOf(part));
  return false;
}

/** Where a layer's lines close by themselves, and it has no others on the rim, lines of other layers only adjoin them. */
function blocksOfOneLook(block: readonly Branch[], rim: readonly Branch[]): Branch[][] {
  const plain = block.filter(({ looks }) => looks.size === 1);
  const parts = [...groupBy(plain, ({ looks }) => [...looks][0]).values()].flatMap(blocksOf);
  const closing = new Set(parts.flat());
  const unfinished = looksOf(rim.filter((branch) => !closing.has(branch)));
  return parts.filter(([branch]) => !looksLike(branch, unfinished));
}

/** Closes the rim and the holes that its chords lead to. True if no chord could as well have been part of an outline. */
function closeRim(block: readonly Branch[], rim: readonly Branch[]): boolean {
  closeLoop(rim);
  const chords = block.filter((branch) => !isPaired(branch));
  const corners = new Set(rim.map(({ from }) => from));
  const isOnRim = ({ from, back }: Branch): boolean => corners.has(from) || corners.has(back.from);
  const rimLooks = looksOf(rim);
  const inner = blocksOf(chords.filter((branch) => !isOnRim(branch)));
  return [
    ...inner.map(closeHole),
    !chords.some((branch) => isOnRim(branch) && looksLike(branch, rimLooks)),
    !blocksOf(chords).flat().some(isOnRim),
  ].every(Boolean);
}

/**
 * A fold may be broken by a hole. The inner cells of parts that share edges are no holes: lines like their own divide
 * them, or cross at their corners. True if no such line meets it at all.
 */
function closeHole(block: readonly Branch[]): boolean {
  const rim = rimOf(block);
  const looks = looksOf(rim);
  const alike = (junction: Junction): number =>
    junction.filter((end) => looks.has(styleKey(end.outline.source))).length;
  const most = rim.reduce((count, { from }) => Math.max(count, alike(from)), 0);
  const isDivided = block.filter((branch) => looksLike(branch, looks)).length > 2 * rim.length;
  if (most <= 3 && !isDivided) closeLoop(rim);
  return most <= 2;
}

function tangentOf(end: End): Vector {
  const { start, points } = toBezier(leadOf(end));
  return unit(subtract(points.find((p) => distance(p, start) > 0) ?? start, start));
}

/**
 * What no loop has taken goes on to the nearest end, then to one of its layer and colour, then the straightest way.
 * Two chords could close a loop, so they are paired only if they run straight on.
 */
function pairRest(junction: Junction, onLoops: ReadonlySet<End>): void {
  const rest = junction.filter(({ partner }) => !partner);
  if (rest.length < 2) return;
  const ways = rest.map((end) => ({ end, tangent: tangentOf(end), look: styleKey(end.outline.source) }));
  const choices = ways.flatMap((a, i) =>
    ways.slice(i + 1).map((b) => ({
      a: a.end,
      b: b.end,
      width: Math.max(distance(a.end.at, b.end.at), ROUNDING_GAP),
      unlikeness: Number(a.look !== b.look),
      bend: dot(a.tangent, b.tangent),
    })),
  );
  choices.sort((p, q) => p.width - q.width || p.unlikeness - q.unlikeness || p.bend - q.bend);
  for (const { a, b, bend } of choices) {
    const isCorner = onLoops.has(a) && onLoops.has(b) && bend > -Math.cos(STRAIGHT_ON);
    if (!a.partner && !b.partner && !isCorner) pair(a, b);
  }
}
