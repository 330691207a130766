/** Tangent leads. The tool goes down on a circle in the waste that touches the loop, and leaves along the same circle. */

import { type Contour, flatten } from "../geometry/curves/curve.js";
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { type Path, type Region, reversePath } from "../geometry/curves/path.js";
import { lengthTo, line, type Segment } from "../geometry/curves/segment.js";
import { add, distance, distanceToChord, leftNormal, scale } from "../geometry/primitives/point.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import type { CutSettings } from "./cut-settings.js";
import { circleFrom, helix, zigzagRamp } from "./entry.js";
import type { Tabs } from "./tabs.js";
import { type Cut, level, type Move, vertical } from "./toolpath.js";

/** Where the full radius does not fit, these shares of it are tried. */
const RADIUS_SHARES = [1, 0.5, 0.25];
/** This many of a loop's longest segments are tried, each at these shares of its length. */
const MAX_SEGMENTS_TRIED = 16;
const POSITION_SHARES = [0.5, 0.2, 0.8];

export interface Leads {
  readonly radius: number;
  readonly obstacles: DistanceIndex;
}

/** A lead reaches beyond the kerf, so it must also keep off the `others`: the outlines that other operations cut. */
export function leadsFor(radius: number, { loops }: Region, others: readonly Contour[], tolerance: number): Leads {
  const chords = others.flatMap(({ curves }) => {
    const points = flatten(curves, tolerance);
    return points.slice(1).flatMap((end, i) => (distance(points[i], end) > 0 ? [line(points[i], end)] : []));
  });
  return { radius, obstacles: new DistanceIndex([...loops.flatMap(({ segments }) => segments), ...chords]) };
}

/** Returns nothing if no lead circle keeps `clearance` from the obstacles and also keeps off the stock that tabs hang from. */
export function passesWithLeads(
  loop: Path,
  leads: Leads,
  tabs: Tabs,
  clearance: number,
  { tool, budget, levels, rampSlope, isClimb }: CutSettings,
): Cut | undefined {
  const lap = new MeasuredPath(loop);
  const sense = isClimb ? 1 : -1;
  let covered = 0;
  const ranges = loop.segments.map((segment) => {
    const length = lengthTo(segment);
    covered += length;
    return { from: covered - length, length };
  });
  const longest = ranges.sort((a, b) => b.length - a.length).slice(0, MAX_SEGMENTS_TRIED);
  const positions = longest.flatMap(({ from, length }) => POSITION_SHARES.map((share) => from + share * length));
  for (const radius of RADIUS_SHARES.map((share) => share * leads.radius)) {
    if (radius < budget.tolerance) break;
    for (const s of positions) {
      const { point, tangent } = lap.at(s);
      const toCentre = scale(leftNormal(tangent), sense * radius);
      const centre = add(point, toCentre);
      if (!leads.obstacles.isClear(centre, clearance + radius - budget.sliver)) continue;
      if (tabs.spines.some(({ start, end }) => distanceToChord(centre, start, end) < radius + tabs.reach)) continue;
      // The circle starts on its far side, so that the tool goes down away from the wall.
      const circle = circleFrom(add(point, scale(toCentre, 2)), scale(toCentre, -1), sense);
      const passes = radius <= tool.diameter / 2 ? withFullCircle : withQuarterCircles;
      return passes(circle, lap.between(s, s + lap.length), levels, rampSlope);
    }
  }
  return undefined;
}

const arcOf = (circle: MeasuredPath, from: number, to: number): Segment[] =>
  circle.between(from * circle.length, to * circle.length);

/** The circle starts on its far side, and touches the lap halfway round. The tool goes down it in a helix. */
function withFullCircle(circle: MeasuredPath, lap: readonly Segment[], levels: readonly number[], slope: number): Cut {
  const [leadIn, leadOut] = [arcOf(circle, 0, 0.5), arcOf(circle, 0.5, 1)];
  const moves = levels.flatMap((z, i) => [
    ...helix(circle, levels[i - 1] ?? 0, z, slope),
    ...lapWithLeads(leadIn, lap, leadOut, z),
  ]);
  return { start: leadIn[0].start, moves: [vertical(0), ...moves] };
}

/**
 * A whole circle larger than the tool would cut a core loose beside it. So this uses only a quarter turn in and a
 * quarter turn out. It ramps on the part that is furthest from the wall, and goes back along the leads for the next level.
 */
function withQuarterCircles(
  circle: MeasuredPath,
  lap: readonly Segment[],
  levels: readonly number[],
  slope: number,
): Cut {
  const [leadIn, leadOut] = [arcOf(circle, 0.25, 0.5), arcOf(circle, 0.5, 0.75)];
  const rampPath = new MeasuredPath({ closed: false, segments: arcOf(circle, 0.25, 0.375) });
  const back = reversePath({ closed: false, segments: [...leadIn, ...leadOut] }).segments;
  const moves = levels.flatMap((z, i): Move[] => {
    // A laser's passes are all at one level, and it goes back at Z0, where its beam is off.
    const above = i === 0 || levels[i - 1] === z ? 0 : levels[i - 1];
    return [
      vertical(above),
      ...(i > 0 ? level(back, above, "link") : []),
      ...zigzagRamp(rampPath, above, z, slope),
      ...lapWithLeads(leadIn, lap, leadOut, z),
    ];
  });
  return { start: leadIn[0].start, moves };
}

const lapWithLeads = (leadIn: Segment[], lap: readonly Segment[], leadOut: Segment[], z: number): Move[] => [
  ...level(leadIn, z, "lead"),
  ...level(lap, z),
  ...level(leadOut, z, "lead"),
];
