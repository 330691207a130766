/** Measures a program's cuts against the outlines of the drawing. */
import { last, leastBy } from "../collections.js";
import { UnsafeError } from "../errors.js";
import { type Contour, flatten } from "../geometry/curve.js";
import { distance, type Point } from "../geometry/point.js";
import { figure, place } from "../words.js";
import { leftOf, Strokes, strokesThrough } from "./strokes.js";
import type { Cutting } from "./trace.js";
import { type Unreached, unreachedOf } from "./unreached.js";

/** What an operation set out to do. */
export interface Intent {
  readonly walls: readonly Contour[];
  readonly side: "outside" | "inside" | "on";
  /** How far the tool's centre should be from the walls. */
  readonly radius: number;
  readonly depth: number;
  readonly tolerance: number;
  /** How finely curves are divided for measuring. */
  readonly resolution: number;
}

export interface Measurement {
  /** The furthest that the tool was found from where it should be, either way. */
  readonly deviation: number;
  readonly unreached: readonly Unreached[];
}

/** Throws if the tool goes too deep, cuts into a wall, leaves it, or skips a wall that it could reach. */
export function measure(cuts: readonly Cutting[], intent: Intent): Measurement {
  const { side, radius, depth, tolerance } = intent;
  const outlines = intent.walls.map(({ curves }) => flatten(curves, intent.resolution));
  const walls = new Strokes(outlines);
  const fail = (cut: Cutting, what: string): never => {
    throw new UnsafeError(`line ${cut.line} of the program ${what}, at ${place(last(cut.track))}`);
  };
  let deviation = 0;
  const seen = new Set<readonly Point[]>();
  for (const cut of cuts) {
    if (cut.low < -depth - tolerance) fail(cut, `goes ${figure(-depth - cut.low)} mm too deep`);
    // A path that keeps its distance never changes sides, so it is enough to look where it enters.
    const hasSide = side !== "on" && radius > 2 * tolerance;
    if (hasSide && cut.high >= 0 && walls.encloses(last(cut.track)) !== (side === "inside"))
      fail(cut, "cuts on the wrong side of the outline");
    if (seen.has(cut.track)) continue;
    seen.add(cut.track);
    const { least, most } = walls.rangeOf(cut.track, radius + 2 * tolerance);
    const [gouge, stray] = [radius - least, most - radius];
    if (gouge > tolerance) fail(cut, `cuts ${figure(gouge, 4)} mm into the part`);
    if (stray > tolerance) fail(cut, `strays more than ${figure(tolerance, 4)} mm from the outline`);
    deviation = Math.max(deviation, gouge, stray);
  }
  const isOnFloor = ({ low, high, track }: Cutting): boolean =>
    (track.length === 2 && distance(track[0], track[1]) === 0 ? low : high) <= -depth + tolerance;
  const floor = new Strokes(chained(cuts.filter(isOnFloor)));
  const facing = side === "on" ? outlines : outlines.map((outline) => withToolOnLeft(outline, walls, side));
  return { deviation, unreached: facing.flatMap((outline) => unreachedOf(outline, walls, floor, intent)) };
}

/** The tracks of moves, run together where one follows on from another. */
function chained(cuts: readonly Cutting[]): Point[][] {
  const chains: Point[][] = [];
  for (const { track } of cuts) {
    if (chains.length === 0 || distance(last(last(chains)), track[0]) > 0) chains.push([track[0]]);
    for (let i = 1; i < track.length; i++) last(chains).push(track[i]);
  }
  return chains;
}

/** Millimetres beside a wall at which to ask which side is which. */
const BESIDE = 1e-6;

function withToolOnLeft(outline: Point[], walls: Strokes, side: "outside" | "inside"): Point[] {
  const longest = leastBy(strokesThrough(outline), ({ start, end }) => -distance(start, end));
  return walls.encloses(leftOf(longest, BESIDE)) === (side === "inside") ? outline : outline.toReversed();
}
