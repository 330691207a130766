/**
 * Raster clearing: straight passes to and fro, joined along the edge of the area, and then one lap of the walls. The
 * passes stop a little short of that lap, so that their ends leave no marks on the walls.
 */

import { addTo, last, sumBy } from "../../core/collections.js";
import { flatten } from "../../geometry/curves/curve.js";
import { areaOf, lengthOf, type Path, type Region } from "../../geometry/curves/path.js";
import { line, type Segment } from "../../geometry/curves/segment.js";
import { offsetter } from "../../geometry/offset/offset.js";
import { distance, dot, leftNormal, lerp, type Point, polar, type Vector } from "../../geometry/primitives/point.js";
import { enclosingLoopFinder } from "../../geometry/spatial/enclosing-loop.js";
import { countToCover } from "../../toolpath/passes.js";
import { centreLine } from "../../toolpath/slots.js";
import { checkCutLength, checkPass } from "../../toolpath/workload.js";
import { type RingArea, type RingSettings, reachOf } from "./rings.js";

/** The passes leave this share of the radius that cuts the floor for the lap of the walls. */
const WALL_ALLOWANCE_SHARE = 0.05;

/** Where a pass meets the edge of the area. */
interface Crossing {
  readonly at: Point;
  readonly row: number;
  /** The edge's polygon, and the index of the point after the crossing. */
  readonly polygon: readonly Point[];
  readonly index: number;
  /** The other end of the pass, and the next crossings along the edge, backwards and forwards. */
  opposite?: Crossing;
  neighbours?: readonly [Crossing, Crossing];
}

/**
 * One area for each piece of the pocket, with its passes inside it. `angle` is their direction, in radians. For a laser
 * the ways between the passes are links, so that they are not burnt.
 */
export function rasterOf(
  region: Region,
  firstRing: number,
  settings: RingSettings,
  angle: number,
  isLaser = false,
): RingArea[] {
  const { stepover, levels, budget } = settings;
  const allowance = WALL_ALLOWANCE_SHARE * reachOf(settings);
  // A point that the lap does not reach is then always within reach of a pass.
  const spacing = Math.min(stepover, 2 * (reachOf(settings) - 2 * allowance));
  // By the same reasoning, the pass that reaches such a point is at least this long. Shorter ones have no room for a ramp.
  const minLength = 2 * Math.sqrt((reachOf(settings) - 1.5 * allowance) ** 2 - (spacing / 2) ** 2);
  const offsetAt = offsetter(region);
  const laps = offsetAt(-firstRing);
  checkCutLength((levels.length * sumBy(laps, areaOf)) / spacing);
  const outers = laps.filter((loop) => areaOf(loop) > 0);
  const locate = enclosingLoopFinder(outers);
  const byArea = (loops: readonly Path[]): Map<number, Path[]> => {
    const found = new Map<number, Path[]>();
    for (const loop of loops) addTo(found, locate(loop.segments[0].start) ?? outers.length - 1, loop);
    return found;
  };
  const islands = byArea(laps.filter((loop) => areaOf(loop) <= 0));
  const edges = byArea(offsetAt(-firstRing - allowance));
  return outers.map((outer, i) => {
    const polygons = (edges.get(i) ?? []).map(({ segments }) => flatten(segments, allowance / 4));
    const crossings = crossingsOf(polygons, polar(angle), spacing);
    const passes = zigzags(crossings).filter((path) => lengthOf(path) >= minLength);
    const opposites = new Map(isLaser ? crossings.map(({ at, opposite }) => [at, opposite?.at]) : []);
    const isLink = isLaser ? ({ start, end }: Segment) => opposites.get(start) !== end : undefined;
    return {
      clearance: firstRing,
      paths: [...(islands.get(i) ?? []), outer].map((loop) => centreLine(loop, budget.sliver) ?? loop),
      inside: [{ clearance: firstRing + allowance / 2, paths: passes, inside: [], isLink }],
    };
  });
}

/** The crossings of evenly spaced rows with closed polygons, row by row. */
function crossingsOf(polygons: readonly Point[][], ahead: Vector, maxSpacing: number): Crossing[] {
  const aside = leftNormal(ahead);
  const offsets = polygons.flat().map((p) => dot(p, aside));
  const low = offsets.reduce((a, b) => Math.min(a, b), Infinity);
  const width = offsets.reduce((a, b) => Math.max(a, b), low) - low;
  if (!(width > 0)) return [];
  const spacing = width / Math.max(1, countToCover(width, maxSpacing));
  // Rows lie at whole numbers on this scale, and the outer ones half a spacing in from the sides.
  const rowOf = (p: Point): number => (dot(p, aside) - low) / spacing - 0.5;
  const rows = new Map<number, Crossing[]>();
  let count = 0;
  for (const polygon of polygons) {
    const inOrder: Crossing[] = [];
    for (let index = 1; index < polygon.length; index++) {
      const [from, to] = [rowOf(polygon[index - 1]), rowOf(polygon[index])];
      // A corner that lies exactly on a row counts as above it, so every row is crossed an even number of times.
      const [first, steps] = [Math.floor(from), Math.floor(to) - Math.floor(from)];
      count += Math.abs(steps);
      checkPass(count);
      for (let k = 0; k < Math.abs(steps); k++) {
        const row = steps > 0 ? first + 1 + k : first - k;
        inOrder.push({ at: lerp(polygon[index - 1], polygon[index], (row - from) / (to - from)), row, polygon, index });
        addTo(rows, row, last(inOrder));
      }
    }
    for (const [i, crossing] of inOrder.entries())
      crossing.neighbours = [inOrder[i - 1] ?? last(inOrder), inOrder[(i + 1) % inOrder.length]];
  }
  return [...rows]
    .sort(([a], [b]) => a - b)
    .flatMap(([, row]) => {
      row.sort((a, b) => dot(a.at, ahead) - dot(b.at, ahead));
      for (const [i, crossing] of row.entries()) crossing.opposite = row[i ^ 1];
      return row;
    });
}

/** Joins each pass to one in the next row, for as long as the edge leads straight to one that is still to be cut. */
function zigzags(crossings: readonly Crossing[]): Path[] {
  const done = new Set<Crossing>();
  return crossings.flatMap((first) => {
    const points: Point[] = [];
    for (let from: Crossing | undefined = first; from?.opposite && !done.has(from); ) {
      const to: Crossing = from.opposite;
      done.add(from).add(to);
      points.push(from.at, to.at);
      from = to.neighbours?.find((each) => each.row === to.row + 1 && !done.has(each));
      if (from) for (const corner of cornersBetween(to, from)) points.push(corner);
    }
    const segments = points.slice(1).flatMap((end, i) => (distance(points[i], end) > 0 ? [line(points[i], end)] : []));
    return segments.length > 0 ? [{ closed: false, segments }] : [];
  });
}

/** The corners of the edge on the way from a crossing to its neighbour. */
function cornersBetween(from: Crossing, to: Crossing): Point[] {
  if (from.neighbours?.[1] !== to) return cornersBetween(to, from).reverse();
  const { polygon, index } = from;
  return index <= to.index ? polygon.slice(index, to.index) : [...polygon.slice(index), ...polygon.slice(1, to.index)];
}
