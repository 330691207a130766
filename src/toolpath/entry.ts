/** Ways down into the stock, and the passes that follow them. */

import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { type Path, reversePath } from "../geometry/curves/path.js";
import { arcsAbout } from "../geometry/curves/segment.js";
import { add, type Point } from "../geometry/primitives/point.js";
import { type Cut, countToCover, level, type Step, slope } from "./toolpath.js";

/** Millimetres. There is no room to ramp on a shorter path. */
const SHORTEST_RAMP = 0.05;
/** A ramp steepens rather than take more laps, or more trips to and fro, than this. */
const MAX_TURNS = 8;
/** Millimetres by which a ramp is lengthened to end on a joint, which keeps the lap's lines and arcs whole. */
const TO_JOINT = 50;

/** Ramps down round a loop, from `s` along it. Returns the steps, and how far along they end. */
function rampRound(track: MeasuredPath, s: number, from: number, to: number, gradient: number): [Step[], number] {
  const length = Math.min((from - to) / gradient, MAX_TURNS * track.length);
  if (Math.min(length, track.length) < SHORTEST_RAMP) return [[{ kind: "plunge", z: to }], s];
  const joint = track.jointAfter(s + length);
  const end = joint - s - length <= TO_JOINT ? joint : s + length;
  return [slope(track.between(s, end), from, to), end];
}

/** Ramps down to and fro along the start of a path, and ends at its start. */
export function rampToAndFro(track: MeasuredPath, from: number, to: number, gradient: number): Step[] {
  const length = (from - to) / gradient;
  if (Math.min(length, track.length) < SHORTEST_RAMP) return [{ kind: "plunge", z: to }];
  const trips = Math.min(MAX_TURNS, Math.ceil(length / (2 * track.length)));
  const out = track.between(0, Math.min(track.length, length / (2 * trips)));
  const trip = [...out, ...reversePath({ closed: false, segments: out }).segments];
  return slope(Array.from({ length: trips }, () => trip).flat(), from, to);
}

/** A circle through `start`, counter-clockwise if `sense` is 1. */
export function circleFrom(start: Point, toCentre: Point, sense: number): MeasuredPath {
  return new MeasuredPath({
    closed: true,
    segments: arcsAbout(add(start, toCentre), start, start, sense * 2 * Math.PI),
  });
}

/** Whole turns down a circle, so that it ends where it starts. */
export function helix(circle: MeasuredPath, from: number, to: number, gradient: number, most = MAX_TURNS): Step[] {
  const turns = Math.min(most, countToCover((from - to) / gradient, circle.length));
  return turns > 0 ? slope(circle.between(0, turns * circle.length), from, to) : [{ kind: "plunge", z: to }];
}

/** Cuts a path at each level, staying down: round and round a loop, or to and fro along an open path. */
export function passesAlong(path: Path, levels: readonly number[], gradient: number, top = 0): Cut {
  const tracks = (path.closed ? [path] : [path, reversePath(path)]).map((way) => new MeasuredPath(way));
  const parts: Step[][] = [gradient < Infinity ? [{ kind: "plunge", z: top }] : []];
  let s = 0;
  for (const [i, z] of levels.entries()) {
    const track = tracks[i % tracks.length];
    const above = levels[i - 1] ?? top;
    const [ramp, end] = path.closed
      ? rampRound(track, s, above, z, gradient)
      : [rampToAndFro(track, above, z, gradient), 0];
    s = end;
    parts.push(ramp, level(track.between(s, s + track.length), z));
  }
  return { start: path.segments[0].start, steps: parts.flat() };
}
