/** Unites the faces of a subdivision that have the same label into areas, and gives slivers to their neighbours. */

import { addTo, last, minBy, sumBy } from "../../core/collections.js";
import { areaOf, lengthOf, type Path } from "../curves/path.js";
import { arc, line, MAX_TURN, type Segment } from "../curves/segment.js";
import { cross, distance, dot, type Point, subtract } from "../primitives/point.js";
import { Edge } from "./arrangement.js";
import { Chain, chainsOf, DirectedChain, linkDirectedChains, Subdivision, type Tally, tally } from "./subdivision.js";
import { loopOf } from "./weld.js";

type LabelBeside = (chain: Chain, isLeft: boolean) => number;

/**
 * Returns the loops of each label, with its area on their left. Two areas that meet have the same segments there, in
 * opposite directions. An enclosed area whose mean width is under `minWidth` is a sliver, and takes the label of the
 * neighbour with which it shares most of its edge, unless it lies among other slivers that together are wider. Labels
 * that `areAlike` are preferred as neighbours. `slivers` has a place on each.
 */
export function labelledAreas(
  chains: readonly Chain[],
  labelBeside: LabelBeside,
  minWidth: number,
  areAlike: (a: number, b: number) => boolean,
): { areas: Map<number, Path[]>; slivers: Point[] } {
  const first = bordersAmong(chains, labelBeside);
  const slivers = first.length > 0 ? sliversAmong(first, minWidth) : [];
  const borders = slivers.length > 0 ? bordersAmong(first, withoutSlivers(slivers, areAlike)) : first;
  const byLabel = new Map<number, DirectedChain[]>();
  for (const { segments, paths } of borders) {
    const chain = new Chain(rejoined(segments), undefined, paths);
    for (const [label, sense] of paths) addTo(byLabel, label, new DirectedChain(chain, sense > 0));
  }
  return {
    areas: new Map([...byLabel].map(([label, own]) => [label, linkDirectedChains(own).map(loopOf)])),
    slivers: slivers.map(([{ chain }]) => chain.segments[0].start),
  };
}

/** Returns the chains between different labels, from junction to junction. `paths` holds 1 for the label on the left, and −1 for the other. */
function bordersAmong(chains: readonly Chain[], labelBeside: LabelBeside): Chain[] {
  const involved = new Set<number>();
  const edges = chains.flatMap((chain) => {
    const [left, right] = [labelBeside(chain, true), labelBeside(chain, false)];
    if (left === right) return [];
    involved.add(left);
    const uses = [
      { path: left, sense: 1 },
      { path: right, sense: -1 },
    ];
    return chain.segments.map((segment) => new Edge(segment, uses));
  });
  return chainsOf({ edges, involved, contacts: new Map() });
}

const labelOfBorder: LabelBeside = ({ paths }, isLeft) =>
  minBy([...paths], ([, sense]) => (isLeft ? -sense : sense))[0];

interface FaceLoop {
  readonly borders: readonly DirectedChain[];
  readonly area: number;
  readonly length: number;
}

/** Returns all the borders of each sliver, those round its holes included. */
function sliversAmong(chains: readonly Chain[], minWidth: number): (readonly DirectedChain[])[] {
  const sides = chains.flatMap((chain) => [new DirectedChain(chain, true), new DirectedChain(chain, false)]);
  const loops = linkDirectedChains(sides).map((borders): FaceLoop => {
    const path = loopOf(borders);
    return { borders, area: areaOf(path), length: lengthOf(path) };
  });
  const faces = new Map(loops.filter(({ area }) => area > 0).map((outer) => [outer, [outer]]));
  const outersAlong = new Map(chains.map((chain): [Chain, Tally<FaceLoop>] => [chain, new Map()]));
  const along = (chain: Chain): Tally<FaceLoop> => outersAlong.get(chain) ?? new Map();
  for (const outer of faces.keys())
    for (const { chain, forwards } of outer.borders) tally(along(chain), outer, forwards ? 1 : -1);
  const around = new Subdivision(chains).windings(along);
  for (const hole of loops.filter((loop) => !faces.has(loop))) {
    const [{ chain, forwards }] = hole.borders;
    const outers = [...around(chain, forwards).keys()];
    if (outers.length > 0) faces.get(minBy(outers, ({ area }) => area))?.push(hole);
  }
  const narrow = [...faces.values()]
    .map((face) => ({
      borders: face.flatMap(({ borders }) => borders),
      area: sumBy(face, ({ area }) => area),
      length: sumBy(face, ({ length }) => length),
    }))
    .filter(({ area, length }) => 2 * area < minWidth * length);
  return outsideWideBands(narrow, minWidth).map(({ borders }) => borders);
}

/** Leaves out the faces that make a wide band with those beside them, as do the stripes of a flattened gradient. */
function outsideWideBands(faces: readonly FaceLoop[], minWidth: number): FaceLoop[] {
  const beside = new Map<Chain, FaceLoop[]>();
  for (const face of faces) for (const { chain } of face.borders) addTo(beside, chain, face);
  const seen = new Set<FaceLoop>();
  return faces.flatMap((first) => {
    if (seen.has(first)) return [];
    const band = new Set([first]);
    let rim = 0;
    for (const face of band) {
      seen.add(face);
      for (const { chain } of face.borders) {
        const both = beside.get(chain) ?? [];
        if (both.length < 2) rim += lengthOfChain(chain);
        for (const other of both) band.add(other);
      }
    }
    return 2 * sumBy([...band], ({ area }) => area) < minWidth * rim ? [...band] : [];
  });
}

const lengthOfChain = ({ segments }: Chain): number => lengthOf({ closed: false, segments });

/** An edge counts this many times if the label across it is alike. So a thin rim stays with an area like itself. */
const ALIKE_WEIGHT = 3;

/** Slivers that lie side by side are given away from the outside in, so that none takes the label of another. */
function withoutSlivers(
  slivers: readonly (readonly DirectedChain[])[],
  areAlike: (a: number, b: number) => boolean,
): LabelBeside {
  const sides = [new Map<Chain, number | undefined>(), new Map<Chain, number | undefined>()];
  const setAll = (sliver: readonly DirectedChain[], label: number | undefined): void => {
    for (const { chain, forwards } of sliver) sides[Number(forwards)].set(chain, label);
  };
  const settled = (chain: Chain, isLeft: boolean): number | undefined =>
    sides[Number(isLeft)].has(chain) ? sides[Number(isLeft)].get(chain) : labelOfBorder(chain, isLeft);
  for (const sliver of slivers) setAll(sliver, undefined);
  for (let waiting = slivers; waiting.length > 0; ) {
    waiting = waiting.filter((sliver) => {
      const shared: Tally<number> = new Map();
      for (const { chain, forwards } of sliver) {
        const label = settled(chain, !forwards);
        if (label === undefined) continue;
        const weight = areAlike(label, labelOfBorder(chain, forwards)) ? ALIKE_WEIGHT : 1;
        shared.set(label, (shared.get(label) ?? 0) + weight * lengthOfChain(chain));
      }
      if (shared.size > 0) setAll(sliver, minBy([...shared], ([, length]) => -length)[0]);
      return shared.size === 0;
    });
  }
  return (chain, isLeft) => settled(chain, isLeft) ?? labelOfBorder(chain, isLeft);
}

/** Pieces of one line or circle agree within this many millimetres. */
const SAME_CURVE_TOLERANCE = 1e-7;

/** Joins the pieces into which a line or an arc was cut by edges that are now gone. */
function rejoined(segments: readonly Segment[]): Segment[] {
  const joined = [segments[0]];
  for (const next of segments.slice(1)) {
    const both = joinedWith(last(joined), next);
    joined[both ? joined.length - 1 : joined.length] = both ?? next;
  }
  return joined;
}

function joinedWith(a: Segment, b: Segment): Segment | undefined {
  const { start } = a;
  const { end } = b;
  if (a.kind === "line" && b.kind === "line") {
    const [first, second] = [subtract(a.end, start), subtract(end, b.start)];
    const isStraight =
      dot(first, second) > 0 && Math.abs(cross(first, second)) <= SAME_CURVE_TOLERANCE * distance(start, end);
    return isStraight ? line(start, end) : undefined;
  }
  if (a.kind !== "arc" || b.kind !== "arc") return undefined;
  const sweep = a.sweep + b.sweep;
  const isOne =
    a.sweep * b.sweep > 0 && Math.abs(sweep) <= MAX_TURN && distance(a.centre, b.centre) <= SAME_CURVE_TOLERANCE;
  return isOne ? arc(start, end, a.centre, a.radius, a.startAngle, sweep) : undefined;
}
