import { sumBy } from "../core/collections.js";
import { flatten } from "../geometry/curves/curve.js";
import { lengthTo, type Segment } from "../geometry/curves/segment.js";
import { distance, type Point } from "../geometry/primitives/point.js";
import { toXY, type Vec3 } from "../geometry/primitives/vec3.js";

/** Each step starts where the last ended, and ends at height `z`. */
export type Step =
  /** Along a segment, with the height changing evenly on the way. */
  | { readonly kind: "along"; readonly segment: Segment; readonly z: number }
  /** Straight to a point. It is one of the chords that stand for a curve in space, and so is kept as it is. */
  | { readonly kind: "straight"; readonly to: Point; readonly z: number }
  /** Straight up or down: at the plunge feed, at the cutting feed where it has been cleared, or in a rapid. */
  | { readonly kind: "plunge" | "lower" | "rapid"; readonly z: number };

/** All that the tool does between going down and coming up. */
export interface Cut {
  readonly start: Point;
  readonly steps: readonly Step[];
}

export const level = (segments: readonly Segment[], z: number): Step[] =>
  segments.map((segment) => ({ kind: "along", segment, z }));

/** Down from one height to another, at one slope. */
export function slope(segments: readonly Segment[], from: number, to: number): Step[] {
  const whole = sumBy(segments, (segment) => lengthTo(segment));
  let covered = 0;
  return segments.map((segment, i) => {
    covered += lengthTo(segment);
    return { kind: "along", segment, z: i === segments.length - 1 ? to : from + ((to - from) * covered) / whole };
  });
}

const placeAfter = (step: Step): Point | undefined =>
  step.kind === "along" ? step.segment.end : step.kind === "straight" ? step.to : undefined;

export function endOf({ start, steps }: Cut): Point {
  const final = steps.findLast(placeAfter);
  return (final && placeAfter(final)) ?? start;
}

/** As seen from above. */
export function lengthOfCut({ start, steps }: Cut): number {
  let at = start;
  return sumBy(steps, (step) => {
    const from = at;
    at = placeAfter(step) ?? at;
    return step.kind === "along" ? lengthTo(step.segment) : distance(from, at);
  });
}

/** The ends of straight moves that stay within `tolerance` of the cuts. */
export function* straightMoves(cuts: readonly Cut[], tolerance: number): Generator<Vec3[]> {
  for (const { start, steps } of cuts) {
    let at: Vec3 = [start.x, start.y, 0];
    for (const step of steps) {
      const ends =
        step.kind === "along"
          ? flatten([step.segment], tolerance).slice(1)
          : [step.kind === "straight" ? step.to : toXY(at)];
      const above = at[2];
      for (const [k, { x, y }] of ends.entries()) {
        const to: Vec3 = [x, y, above + ((step.z - above) * (k + 1)) / ends.length];
        yield [at, to];
        at = to;
      }
    }
  }
}

/** Of a step: rounding by this much does not add another. */
const COUNT_SLACK = 1e-9;

/** The fewest steps of at most `step` that cover `amount`. */
export const countToCover = (amount: number, step: number): number => Math.ceil(amount / step - COUNT_SLACK);
