/**
 * Converts HATCH, SOLID and TRACE entities to the loops of the areas that they fill. Outer loops run counter-clockwise
 * and holes clockwise, so that several areas unite under the nonzero rule.
 */

import { last, minBy } from "../../core/collections.js";
import { note, warning } from "../../core/diagnostics.js";
import { DEFAULT_JOIN_TOLERANCE } from "../../drawing/defaults.js";
import { boxOfOutlines, UNNAMED_SOURCE } from "../../drawing/drawing.js";
import { FIT_TOLERANCE } from "../../drawing/region.js";
import { ENDPOINT_TOLERANCE } from "../../drawing/repair/ends.js";
import { joinOutlines } from "../../drawing/repair/join.js";
import { SELF_TOUCH_TOLERANCE } from "../../geometry/boolean/arrangement.js";
import { weld } from "../../geometry/boolean/weld.js";
import {
  type Contour,
  type Curve,
  circle,
  close,
  type Ellipse,
  mapContour,
  moveEnds,
  reverseCurve,
} from "../../geometry/curves/curve.js";
import { fitContour } from "../../geometry/curves/fit.js";
import { areaOf } from "../../geometry/curves/path.js";
import { line } from "../../geometry/curves/segment.js";
import { sizeOf } from "../../geometry/primitives/box.js";
import { distance, leftNormal, norm, radians, scale } from "../../geometry/primitives/point.js";
import { toXY } from "../../geometry/primitives/vec3.js";
import { Enclosure, nestLoops } from "../../geometry/spatial/nesting.js";
import { arcOf, bulgesOf, checkRange, type EntityGeometry, ownPlaneOf, polyline } from "./entities.js";
import { type Frame, WORLD } from "./frames.js";
import { DamagedRecord, type DxfRecord, type Warn } from "./records.js";
import { fitPointWarning, fittedSplineOf, nurbsOf } from "./splines.js";

/** This flags a boundary path that is a polyline. Any other is a list of edges. */
const POLYLINE_PATH = 2;
const [LINE_EDGE, ARC_EDGE, ELLIPSE_EDGE, SPLINE_EDGE] = [1, 2, 3, 4];

/** For each hatch style, the deepest island that counts: all of them, only the outermost, or none. */
const MAX_ISLAND_DEPTHS = [Infinity, 1, 0];

/** A boundary path with more gaps than this is only a heap of lines. */
const MAX_GAPS = 100;

/** Loops that cross are fitted within this share of the hatch's size, so that a small one can still be enlarged. */
const FIT_SHARE = 1e-5;

export function areaOfSolid(record: DxfRecord, frame: Frame): EntityGeometry {
  const [first, second, third] = [10, 11, 12].map((code) => record.point(code));
  // The corners are stored in a zigzag, and a triangle repeats or omits the last.
  const corners = [first, second, record.point(13, third), third].map(toXY);
  const distinct = corners.filter((corner, i) => distance(corner, corners[(i + 1) % corners.length]) > 0);
  const { map, isTilted } = ownPlaneOf(record, frame, first[2]);
  const loops = polyline(distinct, [], true).map((loop) => mapContour(loop, map));
  checkRange(loops);
  return { contours: oriented(loops), isTilted };
}

export function areaOfHatch(record: DxfRecord, frame: Frame, warn: Warn): EntityGeometry {
  // The style follows the boundary paths. After it come the pattern and the seed points, which use the same codes.
  const [head, ...paths] = record.splitAt(75)[0].splitAt(98)[0].splitAt(92);
  const { map, isTilted } = ownPlaneOf(head, frame, head.number(30, 0));
  const loops = paths.flatMap((path) => {
    const drawn =
      path.number(92) & POLYLINE_PATH
        ? polyline(path.points(10).map(toXY), bulgesOf(path), true)
        : path
            .splitAt(72)
            .slice(1)
            .flatMap((edge) => contoursOfEdge(edge, warn));
    const edges = drawn.map((edge) => mapContour(edge, map));
    checkRange(edges);
    return loopsAlong(edges, warn);
  });
  if (head.number(70, 1) === 0)
    warn(
      note("hatch-pattern", "a hatch with a pattern is read as the whole area that it covers, and not as its lines"),
    );
  return { contours: withinDepth(oriented(loops), MAX_ISLAND_DEPTHS[record.number(75, 0)] ?? Infinity), isTilted };
}

function contoursOfEdge(edge: DxfRecord, warn: Warn): Contour[] {
  const kind = edge.number(72);
  switch (kind) {
    case LINE_EDGE:
      return polyline([edge.point(10), edge.point(11)].map(toXY), [], false);
    case ARC_EDGE:
      return arcOfEdge(edge, circle(toXY(edge.point(10)), Math.abs(edge.number(40))));
    case ELLIPSE_EDGE: {
      const u = toXY(edge.point(11));
      return arcOfEdge(edge, { centre: toXY(edge.point(10)), u, v: scale(leftNormal(u), Math.abs(edge.number(40))) });
    }
    case SPLINE_EDGE: {
      const isPeriodic = edge.number(74, 0) !== 0;
      if (edge.codes.includes(10))
        return nurbsOf(edge.number(94, 3), edge.points(10).map(toXY), edge.numbers(42), edge.numbers(40), isPeriodic);
      warn(fitPointWarning());
      return fittedSplineOf(edge, edge.points(11).map(toXY), WORLD, isPeriodic);
    }
    default:
      throw new DamagedRecord(`${kind} is not a kind of boundary edge`);
  }
}

/**
 * An edge's angles are true angles from the major axis, and not an ellipse's parameters. Those of a clockwise edge are
 * measured clockwise.
 */
function arcOfEdge(edge: DxfRecord, { centre, u, v }: Ellipse): Contour[] {
  if (norm(u) === 0 || norm(v) === 0) return [];
  const [from, to] = [50, 51].map((code) => {
    const angle = radians(edge.number(code));
    const parameter = Math.atan2(norm(u) * Math.sin(angle), norm(v) * Math.cos(angle));
    return parameter + 2 * Math.PI * Math.round((angle - parameter) / (2 * Math.PI));
  });
  return arcOf({ centre, u, v: edge.number(73, 1) ? v : scale(v, -1) }, from, to);
}

/** Joins the edges of one boundary path. They ought to be in order, but some files have them in any order or direction. */
function loopsAlong(edges: readonly Contour[], warn: Warn): Contour[] {
  if (edges.length === 0) return [];
  const following = (i: number): Curve => edges[(i + 1) % edges.length].curves[0];
  if (edges.every(({ curves }, i) => distance(last(curves).end, following(i).start) <= ENDPOINT_TOLERANCE)) {
    const curves = edges
      .flatMap(({ curves }) => curves)
      .filter(({ kind, start, end }) => kind !== "line" || distance(start, end) > 0);
    const ends = curves.map((_, i) => curves[(i + 1) % curves.length].start);
    return curves.length > 0
      ? [{ closed: true, curves: curves.map((curve, i) => moveEnds(curve, curve.start, ends[i])) }]
      : [];
  }
  const loose = edges.map(({ curves }) => ({ closed: false, curves, source: UNNAMED_SOURCE }));
  const { outlines } = joinOutlines(loose, DEFAULT_JOIN_TOLERANCE);
  const open = outlines.filter(({ closed }) => !closed);
  if (open.length === 0) return outlines;
  warn(warning("hatch-gap", "the boundary of a hatch has gaps, which are closed by straight lines"));
  return [...outlines.filter(({ closed }) => closed), ...closedAcrossGaps(open)];
}

/** Goes on from each chain to the nearest end of another, until its own start is nearer than that. */
function closedAcrossGaps(chains: readonly Contour[]): Contour[] {
  if (chains.length > MAX_GAPS) throw new DamagedRecord(`its boundary has more than ${MAX_GAPS} gaps`);
  const waiting = new Set(chains);
  const loops: Contour[] = [];
  for (const first of waiting) {
    waiting.delete(first);
    const curves = [...first.curves];
    while (waiting.size > 0) {
      const { end } = last(curves);
      const ways = [...waiting].flatMap((chain) => [
        { chain, at: chain.curves[0].start, isReversed: false },
        { chain, at: last(chain.curves).end, isReversed: true },
      ]);
      const { chain, at, isReversed } = minBy(ways, (way) => distance(way.at, end));
      if (distance(curves[0].start, end) < distance(at, end)) break;
      waiting.delete(chain);
      for (const curve of [line(end, at), ...(isReversed ? reversed(chain) : chain).curves]) curves.push(curve);
    }
    loops.push(close(curves));
  }
  return loops;
}

const reversed = ({ closed, curves }: Contour): Contour => ({ closed, curves: curves.map(reverseCurve).reverse() });

/** Returns the boundary of what the loops fill by the even-odd rule. A loop that meets no other keeps its exact curves. */
function oriented(loops: readonly Contour[]): Contour[] {
  const size = loops.length > 0 ? Math.max(...sizeOf(boxOfOutlines(loops))) : 0;
  if (size <= ENDPOINT_TOLERANCE) return [];
  const tolerance = Math.min(FIT_TOLERANCE, Math.max(FIT_SHARE * size, SELF_TOUCH_TOLERANCE));
  const fill = { rule: "evenodd" } as const;
  const fitted = loops
    .map((contour) => ({ contour, path: fitContour(contour, tolerance), fill }))
    .filter(({ path }) => path.segments.length > 0);
  const welded = weld(fitted, tolerance);
  return welded.loops.map((loop) => {
    const index = welded.intact.get(loop);
    if (index === undefined) return { closed: true, curves: loop.segments };
    const { contour, path } = fitted[index];
    return areaOf(path) * areaOf(loop) > 0 ? contour : reversed(contour);
  });
}

/** Keeps the loops that lie in at most `maxDepth` others. */
function withinDepth(loops: Contour[], maxDepth: number): Contour[] {
  if (maxDepth >= loops.length - 1) return loops;
  const nesting = nestLoops(loops.map(({ curves }) => new Enclosure(curves)));
  const depthOf = (i: number): number => {
    let depth = 0;
    for (let { parent } = nesting[i]; parent !== undefined && depth <= maxDepth; parent = nesting[parent].parent)
      depth++;
    return depth;
  };
  return loops.filter((_, i) => depthOf(i) <= maxDepth);
}
