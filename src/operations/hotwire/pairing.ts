/** Which point of the root a wire joins to which of the tip: corner to corner and nose to nose, and by arc length between. */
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
import type { Pair } from "../../setup/wire-setup.js";
import type { Rim } from "./sections.js";

/** A way for the wire, with a parameter. `stops` rise, and between two of them both faces are smooth. */
export interface Course {
  readonly stops: readonly number[];
  /** Where a face goes from one curve on to the next. A tight bend lies near one, however short it is. */
  readonly joints?: readonly number[];
  at(parameter: number): Pair;
}

const SHARP_CORNER = radians(20);
/** Radians. At a sharper joint of its way, the wire has a move end. */
const KINK = 1e-3;
/** Of a loop's length: corners this near are one, like the two of a blunt trailing edge. */
const ONE_CORNER = 0.01;
/** In sizes of a section: so far off, the nearest point of it is its furthest that way. */
const FAR_OFF = 1e4;

/** Distances along a way: where it starts to round a corner, and where it has. */
type Mark = readonly [number, number];

interface Marked {
  readonly track: MeasuredPath;
  readonly corners: readonly Mark[];
  readonly nose: number;
  readonly tail: number;
  /** Where a point of the way lies in its box, from −½ to ½. */
  whereIs(s: number): Point;
}

const wrapped = (s: number, length: number): number => ((s % length) + length) % length;

function marked({ drawn, way }: Rim, aft: Vector, kerf: number): Marked {
  const track = new MeasuredPath(way);
  const { length } = track;
  const corners: [number, number][] = [];
  for (const [i, segment] of drawn.segments.entries()) {
    const tangents = [tangentAt(drawn.segments[i - 1] ?? last(drawn.segments), 1), tangentAt(segment, 0)];
    const turn = angleBetween(tangents[0], tangents[1]);
    if (Math.abs(turn) < SHARP_CORNER) continue;
    // The way rounds a corner that sticks out, and has a corner of its own in one that does not.
    const [from, to] = tangents.map((tangent) =>
      track.nearest(turn > 0 ? along(segment.start, leftNormal(tangent), -kerf / 2) : segment.start),
    );
    corners.push([from, from + (to === from ? 0 : wrapped(to - from + KINK ** 2, length) - KINK ** 2)]);
  }
  corners.sort((a, b) => a[0] - b[0]);
  for (let i = corners.length - 1; i >= 0 && corners.length > 1; i--) {
    const next = corners[i + 1] ?? [corners[0][0] + length, corners[0][1] + length];
    if (next[0] - corners[i][1] > ONE_CORNER * length) continue;
    corners[i][1] = next[1];
    corners.splice((i + 1) % corners.length, 1);
  }
  const box = boxOfCurves(way.segments);
  const middle = centreOf(box);
  const furthest = (direction: Vector): number => track.nearest(along(middle, direction, FAR_OFF * length));
  const whereIs = (s: number): Point => {
    const { x, y } = track.at(s).point;
    return point((x - middle.x) / widthOf(box), (y - middle.y) / heightOf(box));
  };
  return { track, corners, nose: furthest(scale(aft, -1)), tail: furthest(aft), whereIs };
}

/** The corners of both in matching order, if they have equally many; else just the trailing edge of each. */
function matched(root: Marked, tip: Marked): Mark[][] {
  const count = root.corners.length;
  if (count === 0 || count !== tip.corners.length) {
    return [root, tip].map(({ corners, tail, track }) => [
      corners.find(([from, to]) => wrapped(tail - from + KINK, track.length) <= to - from + 2 * KINK) ?? [tail, tail],
    ]);
  }
  const turned = (by: number): Mark[] => [...tip.corners.slice(by), ...tip.corners.slice(0, by)];
  const misfit = (by: number): number =>
    sumBy([...turned(by).entries()], ([i, [s]]) => distance(tip.whereIs(s), root.whereIs(root.corners[i][0])));
  return [[...root.corners], turned(minBy([...tip.corners.keys()], misfit))];
}

/** Once round a pair of rims, from the first corner. Also says whether their corners could be paired. */
export function paired(rims: readonly Rim[], afts: readonly Vector[], kerf: number): Course & { isMatched: boolean } {
  const faces = rims.map((rim, i) => marked(rim, afts[i], kerf));
  const marks = matched(faces[0], faces[1]).map((list, i) => {
    const { length } = faces[i].track;
    const [[first]] = list;
    return [
      ...list.flatMap(([from, to]) => [0, to - from].map((more) => first + wrapped(from - first, length) + more)),
      first + length,
    ];
  });
  // The nose is a mark too, if both have it well inside the same side.
  const noses = faces.map(({ nose, track }, i) => marks[i][0] + wrapped(nose - marks[i][0], track.length));
  const [side, other] = marks.map((list, i) => {
    const margin = ONE_CORNER * faces[i].track.length;
    return list.findIndex((s, k) => k % 2 === 0 && noses[i] < s - margin && noses[i] > list[k - 1] + margin);
  });
  if (side > 0 && side === other) for (const [i, list] of marks.entries()) list.splice(side, 0, noses[i]);

  const stops = new Set(marks[0].keys());
  const joints: number[] = [];
  for (const [i, { track }] of faces.entries()) {
    const { segments } = track.path;
    let covered = 0;
    for (const [k, segment] of segments.entries()) {
      const s = marks[i][0] + wrapped(covered - marks[i][0], track.length);
      covered += lengthTo(segment);
      const before = segments[k - 1] ?? last(segments);
      const isStop =
        before.kind !== segment.kind || Math.abs(angleBetween(tangentAt(before, 1), tangentAt(segment, 0))) > KINK;
      const after = marks[i].findIndex((mark) => mark > s);
      if (after <= 0) continue;
      const joint = after - (marks[i][after] - s) / (marks[i][after] - marks[i][after - 1]);
      if (isStop) stops.add(joint);
      else joints.push(joint);
    }
  }
  const at = (parameter: number): Pair => {
    const lap = wrapped(parameter, marks[0].length - 1);
    const k = Math.floor(lap);
    const [root, tip] = faces.map(
      ({ track }, i) => track.at(marks[i][k] + (lap - k) * (marks[i][k + 1] - marks[i][k])).point,
    );
    return [root, tip];
  };
  return {
    stops: [...stops].sort((a, b) => a - b),
    joints,
    at,
    isMatched: faces[0].corners.length === faces[1].corners.length,
  };
}
