/**
 * Decides which point of the root section the wire joins to which point of the tip section. Corners are paired with
 * corners and the nose with the nose. Between those anchors, points are paired in proportion to arc length.
 */

import { last, minBy, sumBy } from "../../core/collections.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { lengthTo, tangentAt } from "../../geometry/curves/segment.js";
import { centreOf, heightOf, widthOf } from "../../geometry/primitives/box.js";
import {
  along,
  angleBetween,
  distance,
  leftNormal,
  type Point,
  point,
  radians,
  scale,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { WirePosition } from "../../setup/wire-setup.js";
import type { SectionLoop } from "./sections.js";

/** A parametrised path for the wire. `breakpoints` increase, and the path is smooth on both faces between them. */
export interface WirePath {
  readonly breakpoints: readonly number[];
  /**
   * The parameters at which a face passes smoothly from one curve to the next. Even a very short tight bend is near
   * one.
   */
  readonly joints?: readonly number[];
  at(parameter: number): WirePosition;
}

/** The drawn outline has a corner where it turns by at least this angle. */
const MIN_CORNER_ANGLE = radians(20);
/**
 * A joint of the wire's path that turns by more than this, in radians, is a breakpoint, so a move ends there. The same
 * number and its square also serve as margins for rounding in distances along the path.
 */
const KINK_TOLERANCE = 1e-3;
/** Corners within this fraction of a loop's length are merged, such as the two corners of a blunt trailing edge. */
const CORNER_MERGE_RATIO = 0.01;
/**
 * A distance, as a multiple of a loop's length. From a point this far away, the nearest point of the loop is its
 * extreme point in that direction.
 */
const FAR_DISTANCE_RATIO = 1e4;

/** The distances along the wire's path at which it starts and finishes going around a corner. */
type CornerRange = readonly [number, number];

interface LoopFeatures {
  readonly measured: MeasuredPath;
  readonly corners: readonly CornerRange[];
  readonly nose: number;
  readonly tail: number;
  /** Returns the position of the point at distance `s` within the path's bounding box, from −½ to ½ on each axis. */
  relativePosition(s: number): Point;
}

const wrap = (s: number, length: number): number => ((s % length) + length) % length;

function findFeatures({ drawn, offsetPath: way }: SectionLoop, aft: Vector, kerf: number): LoopFeatures {
  const measured = new MeasuredPath(way);
  const { length } = measured;
  const corners: [number, number][] = [];
  for (const [i, segment] of drawn.segments.entries()) {
    const tangents = [tangentAt(drawn.segments[i - 1] ?? last(drawn.segments), 1), tangentAt(segment, 0)];
    const turn = angleBetween(tangents[0], tangents[1]);
    if (Math.abs(turn) < MIN_CORNER_ANGLE) continue;
    // The wire's path goes around a convex corner in an arc, and has a sharp corner of its own at a concave one.
    const [from, to] = tangents.map((tangent) =>
      measured.nearest(turn > 0 ? along(segment.start, leftNormal(tangent), -kerf / 2) : segment.start),
    );
    corners.push([
      from,
      from + (to === from ? 0 : wrap(to - from + KINK_TOLERANCE ** 2, length) - KINK_TOLERANCE ** 2),
    ]);
  }
  corners.sort((a, b) => a[0] - b[0]);
  for (let i = corners.length - 1; i >= 0 && corners.length > 1; i--) {
    const next = corners[i + 1] ?? [corners[0][0] + length, corners[0][1] + length];
    if (next[0] - corners[i][1] > CORNER_MERGE_RATIO * length) continue;
    corners[i][1] = next[1];
    corners.splice((i + 1) % corners.length, 1);
  }
  const box = boxOfCurves(way.segments);
  const middle = centreOf(box);
  const extremeAlong = (direction: Vector): number =>
    measured.nearest(along(middle, direction, FAR_DISTANCE_RATIO * length));
  const relativePosition = (s: number): Point => {
    const { x, y } = measured.at(s).point;
    return point((x - middle.x) / widthOf(box), (y - middle.y) / heightOf(box));
  };
  return { measured, corners, nose: extremeAlong(scale(aft, -1)), tail: extremeAlong(aft), relativePosition };
}

/**
 * Returns the corners of both loops in matching order. If they have no corners, or different numbers of them, it
 * returns just the trailing edge of each.
 */
function matchCorners(root: LoopFeatures, tip: LoopFeatures): CornerRange[][] {
  const count = root.corners.length;
  if (count === 0 || count !== tip.corners.length) {
    return [root, tip].map(({ corners, tail, measured }) => [
      corners.find(
        ([from, to]) => wrap(tail - from + KINK_TOLERANCE, measured.length) <= to - from + 2 * KINK_TOLERANCE,
      ) ?? [tail, tail],
    ]);
  }
  const rotated = (by: number): CornerRange[] => [...tip.corners.slice(by), ...tip.corners.slice(0, by)];
  const mismatch = (by: number): number =>
    sumBy([...rotated(by).entries()], ([i, [s]]) =>
      distance(tip.relativePosition(s), root.relativePosition(root.corners[i][0])),
    );
  return [[...root.corners], rotated(minBy([...tip.corners.keys()], mismatch))];
}

/**
 * Returns the wire's path once around a root loop and a tip loop, starting at the first corner. `isMatched` says
 * whether their corners could be paired.
 */
export function pairLoops(
  loops: readonly SectionLoop[],
  afts: readonly Vector[],
  kerf: number,
): WirePath & { isMatched: boolean } {
  const faces = loops.map((loop, i) => findFeatures(loop, afts[i], kerf));
  const anchors = matchCorners(faces[0], faces[1]).map((list, i) => {
    const { length } = faces[i].measured;
    const [[first]] = list;
    return [
      ...list.flatMap(([from, to]) => [0, to - from].map((more) => first + wrap(from - first, length) + more)),
      first + length,
    ];
  });
  // The nose is an anchor too, if on both loops it lies between the same two corners and well away from them.
  const noses = faces.map(({ nose, measured }, i) => anchors[i][0] + wrap(nose - anchors[i][0], measured.length));
  const [side, other] = anchors.map((list, i) => {
    const margin = CORNER_MERGE_RATIO * faces[i].measured.length;
    return list.findIndex((s, k) => k % 2 === 0 && noses[i] < s - margin && noses[i] > list[k - 1] + margin);
  });
  if (side > 0 && side === other) for (const [i, list] of anchors.entries()) list.splice(side, 0, noses[i]);

  const breakpoints = new Set(anchors[0].keys());
  const joints: number[] = [];
  for (const [i, { measured }] of faces.entries()) {
    const { segments } = measured.path;
    let covered = 0;
    for (const [k, segment] of segments.entries()) {
      const s = anchors[i][0] + wrap(covered - anchors[i][0], measured.length);
      covered += lengthTo(segment);
      const before = segments[k - 1] ?? last(segments);
      const isBreakpoint =
        before.kind !== segment.kind ||
        Math.abs(angleBetween(tangentAt(before, 1), tangentAt(segment, 0))) > KINK_TOLERANCE;
      const after = anchors[i].findIndex((anchor) => anchor > s);
      if (after <= 0) continue;
      const joint = after - (anchors[i][after] - s) / (anchors[i][after] - anchors[i][after - 1]);
      if (isBreakpoint) breakpoints.add(joint);
      else joints.push(joint);
    }
  }
  const at = (parameter: number): WirePosition => {
    const lap = wrap(parameter, anchors[0].length - 1);
    const k = Math.floor(lap);
    const [root, tip] = faces.map(
      ({ measured }, i) => measured.at(anchors[i][k] + (lap - k) * (anchors[i][k + 1] - anchors[i][k])).point,
    );
    return [root, tip];
  };
  return {
    breakpoints: [...breakpoints].sort((a, b) => a - b),
    joints,
    at,
    isMatched: faces[0].corners.length === faces[1].corners.length,
  };
}
