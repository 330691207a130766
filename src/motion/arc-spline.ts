/**
 * Fits a few tangent-continuous arcs through a sequence of points, within a tolerance of each point.
 *
 * From a given position and heading, the curvature alone determines an arc. Each point allows a range of curvatures,
 * and the arc reaches as far as those ranges overlap. It need not end on the curve, or parallel to it. That freedom
 * lets arcs weave from one side of the tolerance band to the other, and so be longer than biarcs. A beam search keeps
 * the nodes from which the next arc reaches furthest.
 */

import { type Arc, arc, type Line, line } from "../geometry/curves/segment.js";
import {
  along,
  angleBetween,
  clamp,
  complexProduct,
  cross,
  distance,
  dot,
  heading,
  leftNormal,
  lerp,
  type Point,
  polar,
  subtract,
  unit,
  type Vector,
} from "../geometry/primitives/point.js";

/** The minimum curvature, per millimetre. The centre of a flatter arc is too far away for a controller's arithmetic. */
const MIN_CURVATURE = 1 / 2000;
/** This is the cosine of half the maximum sweep, which is a little less than half a turn. */
const MIN_HALF_SWEEP_COSINE = 0.1;
/** The search keeps this many nodes for each number of arcs. */
const BEAM_WIDTH = 8;
/**
 * An arc is tried with its end at these fractions of its reach, and with curvatures at these fractions of the allowed
 * range.
 */
const END_FRACTIONS = [1, 0.93, 0.86, 0.79, 0.72, 0.64, 0.55, 0.45, 0.3];
const CURVATURE_FRACTIONS = [0.02, 0.25, 0.5, 0.75, 0.98];
/**
 * At a free start, these headings are tried. Each is a sideways deflection over a typical arc, in multiples of the
 * tolerance.
 */
const START_DEFLECTIONS = [0, 2, -2, 4, -4, 7, -7, 11, -11];
/** A biarc is tried with these ratios between the tangent lengths of its two arcs. */
const BIARC_RATIOS = [1, 0.6, 1.7, 0.3, 3.3, 0.1, 10];
/** Two headings that differ by no more than this many radians are the same. */
const HEADING_TOLERANCE = 1e-6;

interface SearchNode {
  readonly at: Point;
  readonly heading: Vector;
  /** `index` is the last point that has been passed, and `reach` the last point that an arc from here can pass. */
  readonly index: number;
  reach: number;
  readonly before: SearchNode | undefined;
}

/** The points to fit, with the headings at both ends. The heading at a free end is only a starting guess. */
export interface SampledCurve {
  readonly points: readonly Point[];
  /**
   * For each point, the range of curvatures that keeps an arc near the curve between the previous point and this one.
   */
  readonly minCurvatures: readonly number[];
  readonly maxCurvatures: readonly number[];
  readonly leaving: Vector;
  readonly arriving: Vector;
  readonly isFree: readonly [start: boolean, end: boolean];
}

/** Returns the fitted arcs and lines, or undefined if the search comes to a dead end. */
export function arcSpline(samples: SampledCurve, tolerance: number): (Line | Arc)[] | undefined {
  const { points, minCurvatures, maxCurvatures, leaving, isFree } = samples;
  const [low, high] = [new Float64Array(points.length), new Float64Array(points.length)];
  /**
   * Returns the last point that an arc from the node can pass. It also fills `low` and `high` with the curvatures that
   * remain at each point.
   */
  const reachOf = ({ at, heading: ahead, index }: SearchNode): number => {
    let [min, max, furthest] = [-Infinity, Infinity, 0];
    for (let i = index + 1; i < points.length; i++) {
      const dx = points[i].x - at.x;
      const dy = points[i].y - at.y;
      const squared = dx * dx + dy * dy;
      min = Math.max(min, minCurvatures[i]);
      max = Math.min(max, maxCurvatures[i]);
      if (squared > tolerance * tolerance) {
        const forward = dx * ahead.x + dy * ahead.y;
        if (
          squared < furthest ||
          (squared > 9 * tolerance * tolerance && forward < MIN_HALF_SWEEP_COSINE * Math.sqrt(squared))
        )
          return i - 1;
        const aside = ahead.x * dy - ahead.y * dx;
        const scale = 2 / (squared - tolerance * tolerance);
        min = Math.max(min, scale * (aside - tolerance));
        max = Math.min(max, scale * (aside + tolerance));
        furthest = squared;
      }
      if (min > max) return i - 1;
      low[i] = min;
      high[i] = max;
    }
    return points.length - 1;
  };
  const nodeAt = (at: Point, ahead: Vector, index: number, before?: SearchNode): SearchNode => ({
    at,
    heading: ahead,
    index,
    reach: index,
    before,
  });

  const undeflected = nodeAt(points[0], leaving, 0);
  const typical = distance(points[0], points[reachOf(undeflected)]);
  let beam =
    isFree[0] && typical > 20 * tolerance
      ? START_DEFLECTIONS.map((deflection) =>
          nodeAt(points[0], complexProduct(leaving, polar((deflection * tolerance) / typical)), 0),
        )
      : [undeflected];
  if (isFree[0] && isFree[1])
    beam.push(nodeAt(points[0], headingThrough(points[0], points[points.length >> 1], points[points.length - 1]), 0));
  while (beam.length > 0) {
    for (const finish of [finishWithArc, finishWithBiarc]) {
      for (const node of beam) {
        const endNode = finish(node, samples, tolerance);
        if (endNode) return arcsTo(endNode);
      }
    }
    const next: SearchNode[] = [];
    for (const node of beam) {
      const reach = Math.min(reachOf(node), points.length - 2);
      for (const index of new Set(END_FRACTIONS.map((share) => node.index + Math.ceil(share * (reach - node.index))))) {
        if (index <= node.index || !Number.isFinite(high[index] - low[index])) continue;
        for (const share of CURVATURE_FRACTIONS) {
          const curvature = printableCurvature(low[index] + share * (high[index] - low[index]));
          const at = footOnArc(node, curvature, points[index]);
          if (curvature >= low[index] && curvature <= high[index] && isAhead(node, at))
            next.push(nodeAt(at, headingAfter(node, at), index, node));
        }
      }
    }
    for (const node of next) node.reach = reachOf(node);
    beam = selectBeam(
      next.filter(({ index, reach }) => reach > index).sort((a, b) => b.reach - a.reach || a.index - b.index),
    );
  }
  return undefined;
}

/** Keeps the best nodes, but at most two for any one point, because otherwise they could all share one dead end. */
function selectBeam(nodes: readonly SearchNode[]): SearchNode[] {
  const kept: SearchNode[] = [];
  for (const node of nodes) {
    if (kept.length === BEAM_WIDTH) break;
    if (kept.filter(({ index }) => index === node.index).length < 2) kept.push(node);
  }
  return kept;
}

const printableCurvature = (curvature: number): number =>
  Math.abs(curvature) >= MIN_CURVATURE ? curvature : MIN_CURVATURE * Math.round(curvature / MIN_CURVATURE);

/** Returns the heading at `a` of the circle through three points. */
function headingThrough(a: Point, b: Point, c: Point): Vector {
  return complexProduct(unit(subtract(b, a)), polar(-angleBetween(subtract(a, c), subtract(b, c))));
}

function footOnArc({ at, heading: ahead }: SearchNode, curvature: number, p: Point): Point {
  if (curvature === 0) return along(at, ahead, dot(subtract(p, at), ahead));
  const centre = along(at, leftNormal(ahead), 1 / curvature);
  return along(centre, unit(subtract(p, centre)), 1 / Math.abs(curvature));
}

const isAhead = ({ at, heading: ahead }: SearchNode, to: Point): boolean =>
  dot(subtract(to, at), ahead) > MIN_HALF_SWEEP_COSINE * distance(to, at);

/** An arc's two headings are mirror images in its chord. */
function headingAfter({ at, heading: ahead }: SearchNode, to: Point): Vector {
  const chord = unit(subtract(to, at));
  return subtract(along({ x: 0, y: 0 }, chord, 2 * dot(chord, ahead)), ahead);
}

function curvatureTo({ at, heading: ahead }: SearchNode, to: Point): number {
  const chord = subtract(to, at);
  return (2 * cross(ahead, chord)) / dot(chord, chord);
}

/** An arc that is too flat to print may become a line if its chord error is at most this share of the tolerance. */
const MAX_FLAT_SAG_SHARE = 0.02;

/**
 * Returns the node at `to`, if the arc that leads there passes near the points up to it. With `isLast`, the arc must
 * pass near all remaining points.
 */
function tryArc(
  node: SearchNode,
  to: Point,
  { points, minCurvatures, maxCurvatures }: SampledCurve,
  tolerance: number,
  isLast: boolean,
): SearchNode | undefined {
  if (!isAhead(node, to)) return undefined;
  const curvature = curvatureTo(node, to);
  const chord = distance(node.at, to);
  if (
    Math.abs(curvature) < MIN_CURVATURE * (1 - HEADING_TOLERANCE) &&
    (Math.abs(curvature) * chord * chord) / 8 > MAX_FLAT_SAG_SHARE * tolerance
  )
    return undefined;
  const ahead = headingAfter(node, to);
  let index = node.index + 1;
  for (; index < points.length; index++) {
    if (curvature < minCurvatures[index] || curvature > maxCurvatures[index]) return undefined;
    const toSample = subtract(points[index], node.at);
    const isPast = dot(subtract(points[index], to), ahead) > 0;
    if (isPast && !isLast) break;
    const off = Math.abs(
      (curvature * (dot(toSample, toSample) - tolerance * tolerance)) / 2 - cross(node.heading, toSample),
    );
    const isBeside = !isPast && dot(toSample, node.heading) >= 0;
    if (isBeside ? off > tolerance : distance(points[index], isPast ? to : node.at) > tolerance) return undefined;
  }
  return { at: to, heading: ahead, index: index - 1, reach: index - 1, before: node };
}

function finishWithArc(node: SearchNode, samples: SampledCurve, tolerance: number): SearchNode | undefined {
  const endNode = tryArc(node, samples.points[samples.points.length - 1], samples, tolerance, true);
  return endNode && (samples.isFree[1] || distance(endNode.heading, samples.arriving) <= HEADING_TOLERANCE)
    ? endNode
    : undefined;
}

/** The joint of a biarc divides the line between the tips of its two tangents in the ratio of their lengths. */
function finishWithBiarc(node: SearchNode, samples: SampledCurve, tolerance: number): SearchNode | undefined {
  const { points, arriving } = samples;
  const end = points[points.length - 1];
  const chord = subtract(end, node.at);
  for (const ratio of BIARC_RATIOS) {
    const reach = dot(chord, along(arriving, node.heading, ratio));
    const bend = 2 * ratio * (1 - clamp(dot(node.heading, arriving), -1, 1));
    const second = dot(chord, chord) / (reach + Math.sqrt(reach * reach + bend * dot(chord, chord)));
    if (!(second > 0 && second < Infinity)) continue;
    const joint = lerp(
      along(node.at, node.heading, ratio * second),
      along(end, arriving, -second),
      ratio / (1 + ratio),
    );
    const middle = tryArc(node, joint, samples, tolerance, false);
    const endNode = middle && tryArc(middle, end, samples, tolerance, true);
    if (endNode) return endNode;
  }
  return undefined;
}

function arcsTo(endNode: SearchNode): (Line | Arc)[] {
  const arcs: (Line | Arc)[] = [];
  for (let node = endNode; node.before; node = node.before) {
    const { at: start, heading: ahead } = node.before;
    const curvature = curvatureTo(node.before, node.at);
    const centre = along(start, leftNormal(ahead), 1 / curvature);
    const sweep = 2 * angleBetween(ahead, subtract(node.at, start));
    const isFlat = Math.abs(curvature) < MIN_CURVATURE * (1 - HEADING_TOLERANCE);
    arcs.push(
      isFlat
        ? line(start, node.at)
        : arc(start, node.at, centre, 1 / Math.abs(curvature), heading(subtract(start, centre)), sweep),
    );
  }
  return arcs.reverse();
}
