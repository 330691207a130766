/** Tangent leads. The tool goes down on a circle in the waste that touches the loop, and leaves along it. */
import { flatten } from "../geometry/curves/curve.js";
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { type Path, type Region, reversePath } from "../geometry/curves/path.js";
import { lengthTo, line, type Segment } from "../geometry/curves/segment.js";
import { add, distance, distanceToChord, leftNormal, scale } from "../geometry/primitives/point.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import { isClimb, type PlanContext } from "../operations/context.js";
import { circleFrom, helix, rampToAndFro } from "./entry.js";
import type { Tabs } from "./tabs.js";
import { type Cut, level, type Step } from "./toolpath.js";

/** Where the full radius does not fit, these shares of it are tried. */
const SHARES = [1, 0.5, 0.25];
/** So many of a loop's longest segments are tried, each at these shares of its length. */
const PLACES = 16;
const SPOTS = [0.5, 0.2, 0.8];

/** A lead reaches beyond the kerf, so it must also keep off outlines that are other operations' to cut. */
export function obstaclesToLeads({ loops }: Region, { others, budget }: PlanContext): DistanceIndex {
  const chords = others.flatMap(({ curves }) => {
    const points = flatten(curves, budget.measuring);
    return points.slice(1).flatMap((end, i) => (distance(points[i], end) > 0 ? [line(points[i], end)] : []));
  });
  return new DistanceIndex([...loops.flatMap(({ segments }) => segments), ...chords]);
}

/** Nothing is returned if no circle keeps `clearance` from the walls, and keeps off the stock that tabs hang from. */
export function passesWithLeads(
  loop: Path,
  walls: DistanceIndex,
  tabs: Tabs,
  clearance: number,
  levels: readonly number[],
  setting: PlanContext,
): Cut | undefined {
  const track = new MeasuredPath(loop);
  const sense = isClimb(setting) ? 1 : -1;
  let covered = 0;
  const spans = loop.segments.map((segment) => {
    const length = lengthTo(segment);
    covered += length;
    return { from: covered - length, length };
  });
  const longest = spans.sort((a, b) => b.length - a.length).slice(0, PLACES);
  const places = longest.flatMap(({ from, length }) => SPOTS.map((share) => from + share * length));
  for (const radius of SHARES.map((share) => share * setting.operation.lead)) {
    if (radius < setting.budget.tolerance) break;
    for (const s of places) {
      const { point, tangent } = track.at(s);
      const toCentre = scale(leftNormal(tangent), sense * radius);
      const centre = add(point, toCentre);
      if (!walls.isClear(centre, clearance + radius - setting.budget.sliver)) continue;
      if (tabs.spines.some(({ start, end }) => distanceToChord(centre, start, end) < radius + tabs.reach)) continue;
      // The circle is taken from its far side, so that the tool goes down away from the wall.
      const circle = circleFrom(add(point, scale(toCentre, 2)), scale(toCentre, -1), sense);
      const passes = radius <= setting.tool.diameter / 2 ? roundWholeCircle : alongNearHalf;
      return passes(circle, track.between(s, s + track.length), levels, setting.gradient);
    }
  }
  return undefined;
}

const partOf = (circle: MeasuredPath, from: number, to: number): Segment[] =>
  circle.between(from * circle.length, to * circle.length);

/** The circle starts on its far side, and touches the lap halfway round. The tool goes down it in a helix. */
function roundWholeCircle(
  circle: MeasuredPath,
  lap: readonly Segment[],
  levels: readonly number[],
  gradient: number,
): Cut {
  const pass = [...partOf(circle, 0, 0.5), ...lap, ...partOf(circle, 0.5, 1)];
  const steps = levels.flatMap((z, i) => [...helix(circle, levels[i - 1] ?? 0, z, gradient), ...level(pass, z)]);
  return { start: pass[0].start, steps: [{ kind: "plunge", z: 0 }, ...steps] };
}

/**
 * A whole circle larger than the tool would cut a core loose beside it. So this keeps to a quarter in and a quarter
 * out, ramps on the part of those that is furthest from the wall, and goes back along them for the next level.
 */
function alongNearHalf(
  circle: MeasuredPath,
  lap: readonly Segment[],
  levels: readonly number[],
  gradient: number,
): Cut {
  const [leadIn, leadOut] = [partOf(circle, 0.25, 0.5), partOf(circle, 0.5, 0.75)];
  const ramp = new MeasuredPath({ closed: false, segments: partOf(circle, 0.25, 0.375) });
  const back = reversePath({ closed: false, segments: [...leadIn, ...leadOut] }).segments;
  const steps = levels.flatMap((z, i): Step[] => {
    // A laser's passes are all at one level, and it goes back dark.
    const above = i === 0 || levels[i - 1] === z ? 0 : levels[i - 1];
    return [
      { kind: "plunge", z: above },
      ...(i > 0 ? level(back, above) : []),
      ...rampToAndFro(ramp, above, z, gradient),
      ...level([...leadIn, ...lap, ...leadOut], z),
    ];
  });
  return { start: leadIn[0].start, steps };
}
