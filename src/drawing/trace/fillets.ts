/** Fits an arc that leaves a line, or joins two lines, without a kink: a rounded corner, or the end of a slot. */

import { minBy } from "../../core/collections.js";
import { along, dot, leftNormal, type Point, subtract } from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import type { Run } from "./runs.js";
import { misfitOf, type Round, type Straight, stationOn } from "./shapes.js";

/** The search for the point of contact ends with steps of this many pixels. */
const MIN_STEP = 0.005;
const MAX_STEPS = 60;

/**
 * Returns the circle that touches `line` and fits the run best, if that is within the tolerance. It also touches `other`
 * if that is a line, and passes through it if that is a point. The search starts from a contact by the point `near`.
 */
export function fitFillet(
  chain: Chain,
  run: Run,
  line: Straight,
  near: Point,
  other: Straight | Point,
): Round | undefined {
  const normal = leftNormal(line.direction);
  const start = stationOn(line, near).at;
  const tryAt = (shift: number) => {
    const contact = along(start, line.direction, shift);
    const radius = "kind" in other ? radiusToLine(contact, normal, other) : radiusToPoint(contact, normal, other);
    const shape: Round = { kind: "arc", centre: along(contact, normal, radius), radius };
    return { shift, shape, ...misfitOf(shape, chain, ...chain.inner(run.first, run.last)) };
  };
  let best = tryAt(0);
  for (let step = run.length / 8, count = 0; step > MIN_STEP && count < MAX_STEPS; count++) {
    const found = minBy([best, tryAt(best.shift - step), tryAt(best.shift + step)], ({ squares }) => squares);
    if (found === best) step /= 2;
    best = found;
  }
  return best.worst <= 1 ? best.shape : undefined;
}

function radiusToLine(contact: Point, normal: Point, { origin, direction }: Straight): number {
  const otherNormal = leftNormal(direction);
  return dot(subtract(contact, origin), otherNormal) / (1 - dot(normal, otherNormal));
}

function radiusToPoint(contact: Point, normal: Point, through: Point): number {
  const chord = subtract(through, contact);
  return dot(chord, chord) / (2 * dot(chord, normal));
}
