/** Tangent leads. The tool goes down on a circle in the waste that touches the loop, and leaves along it. */
import { flatten } from "../geometry/curve.js";
import { Obstacles } from "../geometry/nearest.js";
import type { Path, Region } from "../geometry/path.js";
import { add, distance, distanceToChord, leftNormal, scale } from "../geometry/point.js";
import { lengthTo, line } from "../geometry/segment.js";
import { Track } from "../geometry/track.js";
import { circleFrom, helix } from "./entry.js";
import { isClimb, type Setting } from "./setting.js";
import type { Tabs } from "./tabs.js";
import { type Cut, level, type Step } from "./toolpath.js";

/** Where the full radius does not fit, these shares of it are tried. */
const SHARES = [1, 0.5, 0.25];
/** So many of a loop's longest segments are tried, each at these shares of its length. */
const PLACES = 16;
const SPOTS = [0.5, 0.2, 0.8];

/** A lead reaches beyond the kerf, so it must also keep off outlines that are other operations' to cut. */
export function obstaclesToLeads({ loops }: Region, { others, budget }: Setting): Obstacles {
  const chords = others.flatMap(({ curves }) => {
    const points = flatten(curves, budget.measuring);
    return points.slice(1).flatMap((end, i) => (distance(points[i], end) > 0 ? [line(points[i], end)] : []));
  });
  return new Obstacles([...loops.flatMap(({ segments }) => segments), ...chords]);
}

/** Nothing is returned if no circle keeps `clearance` from the walls, and keeps off the stock that tabs hang from. */
export function passesWithLeads(
  loop: Path,
  walls: Obstacles,
  tabs: Tabs,
  clearance: number,
  levels: readonly number[],
  setting: Setting,
): Cut | undefined {
  const track = new Track(loop);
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
    for (const s of places) {
      const { point, tangent } = track.at(s);
      const toCentre = scale(leftNormal(tangent), sense * radius);
      const centre = add(point, toCentre);
      if (!walls.isClear(centre, clearance + radius - setting.budget.sliver)) continue;
      if (tabs.spines.some(({ start, end }) => distanceToChord(centre, start, end) < radius + tabs.reach)) continue;
      // The circle is taken from its far side, so that the tool goes down away from the wall.
      const far = add(point, scale(toCentre, 2));
      const circle = circleFrom(far, scale(toCentre, -1), sense);
      const [leadIn, leadOut] = [0, 0.5].map((from) =>
        circle.between(from * circle.length, (from + 0.5) * circle.length),
      );
      const lap = [...leadIn, ...track.between(s, s + track.length), ...leadOut];
      const steps = levels.flatMap((z, i): Step[] => [
        ...helix(circle, levels[i - 1] ?? 0, z, setting.gradient),
        ...level(lap, z),
      ]);
      return { start: far, steps: [{ kind: "plunge", z: 0 }, ...steps] };
    }
  }
  return undefined;
}
