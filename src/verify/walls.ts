/** Measures a program's cuts against the outlines of the drawing. */
import { last, minBy } from "../core/collections.js";
import { UnsafeError } from "../core/errors.js";
import { formatNumber, formatXY } from "../core/format.js";
import { flatten } from "../geometry/curves/curve.js";
import { distance, type Point } from "../geometry/primitives/point.js";
import type { Intent } from "../operations/spec.js";
import { checkFloor } from "./floor.js";
import { leftOf, PolylineIndex, segmentsThrough } from "./polyline-index.js";
import type { CutMove } from "./trace.js";
import { type Unreached, unreachedOf } from "./unreached.js";

export interface Measurement {
  /** The furthest that the tool was found from where it should be, either way. */
  readonly deviation: number;
  readonly unreached: readonly Unreached[];
}

export function failAt(cut: CutMove, what: string): never {
  throw new UnsafeError(`line ${cut.line} of the program ${what}, at ${formatXY(last(cut.track))}`);
}

/** Throws if the tool goes too deep, cuts into a wall, leaves it, or skips a wall that it could reach. */
export function measure(cuts: readonly CutMove[], intent: Intent): Measurement {
  const { side, clearance, furthest, depth, tolerance, tabs, cleared } = intent;
  const outlines = intent.walls.map(({ curves }) => flatten(curves, intent.resolution));
  const walls = new PolylineIndex(outlines);
  const [reliefs, spines] = [intent.reliefs, tabs?.spines].map(
    (strokes = []) => new PolylineIndex(strokes.map(({ start, end }) => [start, end])),
  );
  const hasSide = (side === "inside" || side === "outside") && clearance > 2 * tolerance;
  let isSideUnseen = false;
  let deviation = 0;
  const seen = new Set<readonly Point[]>();
  for (const cut of cuts) {
    if (cut.low < -depth - tolerance) failAt(cut, `goes ${formatNumber(-depth - cut.low)} mm too deep`);
    const isRelief = !!intent.reliefs?.length && reliefs.rangeOf(cut.track, 2 * tolerance).most <= tolerance;
    // A path that keeps its distance never changes sides, so it is enough to look once after it enters.
    isSideUnseen ||= hasSide && cut.enters;
    if (isSideUnseen && !isRelief && walls.encloses(cut.track[0]) !== (side === "inside"))
      failAt(cut, "cuts on the wrong side of the outline");
    isSideUnseen &&= isRelief;
    if (
      tabs?.spines.length &&
      cut.low < tabs.top - tolerance &&
      spines.rangeOf(cut.track, tabs.reach).least < tabs.reach - tolerance
    )
      failAt(cut, "cuts into a tab");
    if (isRelief || seen.has(cut.track)) continue;
    seen.add(cut.track);
    const { least, most } = walls.rangeOf(cut.track, (furthest < Infinity ? furthest : clearance) + 2 * tolerance);
    const [gouge, stray] = [clearance - least, most - furthest];
    if (gouge > tolerance) failAt(cut, `cuts ${formatNumber(gouge, 4)} mm into the part`);
    if (stray > tolerance) failAt(cut, `strays more than ${formatNumber(tolerance, 4)} mm from the outline`);
    deviation = Math.max(deviation, gouge, stray);
  }
  const isOnFloor = ({ low, high, track }: CutMove): boolean =>
    (track.length === 2 && distance(track[0], track[1]) === 0 ? low : high) <= -depth + tolerance;
  const floor = new PolylineIndex(chained(cuts.filter(isOnFloor)));
  const earlier = new PolylineIndex(cleared?.loops.map(({ segments }) => flatten(segments, intent.resolution)) ?? []);
  const crossings = new PolylineIndex(
    chained(cuts.filter(({ high }) => tabs && Math.abs(high - tabs.top) <= tolerance)),
  );
  /** Another wall may lie as near to a tab as its own, so the tool must have passed, unless it leaves the stock there. */
  const isUnderTab = (p: Point, reach: number): boolean =>
    tabs !== undefined &&
    spines.isWithin(p, tabs.reach + reach) &&
    (tabs.top > -tolerance || crossings.isWithin(p, reach));
  /** Within `reach` of the tool's centre at full depth, or else under a tab or cleared before. */
  const isCut = (p: Point, reach: number): boolean =>
    floor.isWithin(p, reach) ||
    isUnderTab(p, reach) ||
    (cleared !== undefined &&
      (earlier.isWithin(p, cleared.radius + reach - (intent.floor?.radius ?? 0)) || earlier.encloses(p)));
  if (intent.floor) checkFloor(outlines, walls, isCut, intent.floor, tolerance);
  const missed = outlines.find(([first], i) => !intent.walls[i].closed && side === "on" && !isCut(first, tolerance));
  if (missed)
    throw new UnsafeError(`the program leaves out a place that the tool could reach, at ${formatXY(missed[0])}`);
  const facing =
    side === "on" || side === "left" ? outlines : outlines.map((outline) => withToolOnLeft(outline, walls, side));
  return { deviation, unreached: facing.flatMap((outline) => unreachedOf(outline, walls, isCut, intent)) };
}

/** The tracks of moves, run together where one follows on from another. */
function chained(cuts: readonly CutMove[]): Point[][] {
  const chains: Point[][] = [];
  for (const { track } of cuts) {
    if (chains.length === 0 || distance(last(last(chains)), track[0]) > 0) chains.push([track[0]]);
    for (let i = 1; i < track.length; i++) last(chains).push(track[i]);
  }
  return chains;
}

/** Millimetres beside a wall at which to ask which side is which. */
const BESIDE = 1e-6;

export function withToolOnLeft(outline: Point[], walls: PolylineIndex, side: "outside" | "inside"): Point[] {
  const longest = minBy(segmentsThrough(outline), ({ start, end }) => -distance(start, end));
  return walls.encloses(leftOf(longest, BESIDE)) === (side === "inside") ? outline : outline.toReversed();
}
