/** Ramps and helices down into the stock, and the passes that follow them. */
import { MeasuredPath } from "../geometry/curves/measured-path.js";
import { type Path, reversePath } from "../geometry/curves/path.js";
import { arcsAbout } from "../geometry/curves/segment.js";
import { add, type Point } from "../geometry/primitives/point.js";
import { countToCover } from "./passes.js";
import { type Cut, level, type Move, ramp, vertical } from "./toolpath.js";

/** There is no room to ramp on a path of fewer millimetres than this. */
const MIN_RAMP_LENGTH = 0.05;
/** A ramp gets steeper rather than take more laps, or more trips back and forth, than this. */
const MAX_TURNS = 8;
/** A ramp is lengthened by up to this many millimetres to end on a joint, which keeps the lap's lines and arcs whole. */
const MAX_RAMP_EXTENSION = 50;

/** Ramps down round a loop, from the distance `s` along it. Returns the moves, and the distance at which they end. */
function rampAroundLoop(loop: MeasuredPath, s: number, from: number, to: number, slope: number): [Move[], number] {
  const length = Math.min((from - to) / slope, MAX_TURNS * loop.length);
  if (Math.min(length, loop.length) < MIN_RAMP_LENGTH) return [[vertical(to)], s];
  const joint = loop.jointAfter(s + length);
  const end = joint - s - length <= MAX_RAMP_EXTENSION ? joint : s + length;
  return [ramp(loop.between(s, end), from, to), end];
}

/** Ramps down back and forth along the start of a path, and ends at its start. */
export function zigzagRamp(path: MeasuredPath, from: number, to: number, slope: number): Move[] {
  const length = (from - to) / slope;
  if (Math.min(length, path.length) < MIN_RAMP_LENGTH) return [vertical(to)];
  const trips = Math.min(MAX_TURNS, Math.ceil(length / (2 * path.length)));
  const out = path.between(0, Math.min(path.length, length / (2 * trips)));
  const trip = [...out, ...reversePath({ closed: false, segments: out }).segments];
  return ramp(Array.from({ length: trips }, () => trip).flat(), from, to);
}

/** Returns a circle through `start`. It runs counter-clockwise if `sense` is 1, and clockwise if it is -1. */
export function circleFrom(start: Point, toCentre: Point, sense: number): MeasuredPath {
  return new MeasuredPath({
    closed: true,
    segments: arcsAbout(add(start, toCentre), start, start, sense * 2 * Math.PI),
  });
}

/** Goes down a circle in whole turns, so that it ends under its start. */
export function helix(circle: MeasuredPath, from: number, to: number, slope: number, maxTurns = MAX_TURNS): Move[] {
  const turns = Math.min(maxTurns, countToCover((from - to) / slope, circle.length));
  return turns > 0 ? ramp(circle.between(0, turns * circle.length), from, to) : [vertical(to)];
}

/** Cuts a path at each level without lifting: round and round a loop, or back and forth along an open path. */
export function passesAlong(path: Path, levels: readonly number[], slope: number, top = 0): Cut {
  const directions = (path.closed ? [path] : [path, reversePath(path)]).map((each) => new MeasuredPath(each));
  const runs: Move[][] = [slope < Infinity ? [vertical(top)] : []];
  let s = 0;
  for (const [i, z] of levels.entries()) {
    const pass = directions[i % directions.length];
    const above = levels[i - 1] ?? top;
    const [entry, end] = path.closed
      ? rampAroundLoop(pass, s, above, z, slope)
      : [zigzagRamp(pass, above, z, slope), 0];
    s = end;
    runs.push(entry, level(pass.between(s, s + pass.length), z));
  }
  return { start: path.segments[0].start, moves: runs.flat() };
}
