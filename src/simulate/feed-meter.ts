/** Over what share of a program's feed moves the controller holds the feed, and what holds it back elsewhere. */

import { formatNumber } from "../core/format.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { Leg } from "./planner.js";

const LIMIT_LABELS = {
  corners: "corners and stops",
  bends: "tight bends",
  shortMoves: "moves too short for the controller",
  topSpeed: "the machine's top speed",
} as const;

type Limit = keyof typeof LIMIT_LABELS;

/** Shares of the length moved at a feed, which add up to 1. The feed is held where it is within 5%. */
export interface FeedShares {
  readonly held: number;
  readonly limitedBy: Readonly<Record<Limit, number>>;
}

const MIN_HELD_RATIO = 0.95;
/** The cosine of the least turn between two moves that is a corner rather than part of a bend. */
const CORNER_COSINE = 0.87;
/** Squares of speeds that differ by less than this share are the same. */
const SPEED_TOLERANCE = 1e-6;

/** Each slow stretch is put down to the slowest joint in it, whose limit the machine brakes for and speeds up from. */
export class FeedMeter {
  private heldLength = 0;
  private readonly slowLengths: Record<Limit, number> = { corners: 0, bends: 0, shortMoves: 0, topSpeed: 0 };
  private limit: Limit = "corners";
  /** Millimetres spent braking for a limit that is still to come. */
  private brakingLength = 0;
  private previous: Leg<unknown> | undefined;
  private previousStart: Vec3 = [0, 0, 0];

  add(block: Leg<unknown>): void {
    const { length, entry, peak, exit, requested, nominal, acceleration } = block;
    const { previous } = this;
    const accelerating = (peak * peak - entry * entry) / (2 * acceleration);
    const decelerating = Math.min(length - accelerating, (peak * peak - exit * exit) / (2 * acceleration));
    const isAtEntryLimit = entry === 0 || entry * entry >= block.maxEntrySquared * (1 - SPEED_TOLERANCE);
    const isMidRamp =
      previous &&
      (previous.exit >= previous.peak
        ? previous.entry < previous.peak * (1 - SPEED_TOLERANCE)
        : decelerating >= length * (1 - SPEED_TOLERANCE));
    if (isAtEntryLimit || !isMidRamp) {
      this.limit = isAtEntryLimit ? this.limitAtJoint(block) : "shortMoves";
      this.slowLengths[this.limit] += this.brakingLength;
      this.brakingLength = 0;
    }
    this.previousStart = previous?.to ?? this.previousStart;
    this.previous = block;
    if (requested === Infinity) return;
    if (nominal < MIN_HELD_RATIO * requested) {
      this.slowLengths.topSpeed += length;
      return;
    }
    const minHeldSquared = (MIN_HELD_RATIO * requested) ** 2;
    const slowWhileAccelerating =
      peak * peak < minHeldSquared
        ? length - decelerating
        : Math.max(0, minHeldSquared - entry * entry) / (2 * acceleration);
    const slowWhileDecelerating = Math.min(
      decelerating,
      Math.max(0, minHeldSquared - exit * exit) / (2 * acceleration),
    );
    this.slowLengths[this.limit] += slowWhileAccelerating;
    this.brakingLength += slowWhileDecelerating;
    this.heldLength += length - slowWhileAccelerating - slowWhileDecelerating;
  }

  private limitAtJoint({ to, length, entry, nominal }: Leg<unknown>): Limit {
    const { previous, previousStart } = this;
    if (!previous || entry === 0 || entry >= Math.min(nominal, previous.nominal) * (1 - SPEED_TOLERANCE))
      return "corners";
    let dotProduct = 0;
    for (let axis = 0; axis < to.length; axis++)
      dotProduct += (previous.to[axis] - (previousStart[axis] ?? 0)) * (to[axis] - previous.to[axis]);
    return dotProduct < CORNER_COSINE * length * previous.length ? "corners" : "bends";
  }

  get shares(): FeedShares {
    const { corners, bends, shortMoves, topSpeed } = this.slowLengths;
    const total = this.heldLength + corners + bends + shortMoves + topSpeed + this.brakingLength || 1;
    return {
      held: this.heldLength / total,
      limitedBy: {
        corners: (corners + this.brakingLength) / total,
        bends: bends / total,
        shortMoves: shortMoves / total,
        topSpeed: topSpeed / total,
      },
    };
  }
}

/** A smaller share is not worth a word. */
const MIN_REPORTED_SHARE = 0.005;

export function describeFeed({ held, limitedBy }: FeedShares): string {
  const limits = (Object.keys(LIMIT_LABELS) as Limit[])
    .filter((limit) => limitedBy[limit] >= MIN_REPORTED_SHARE)
    .sort((a, b) => limitedBy[b] - limitedBy[a])
    .map((limit) => `${LIMIT_LABELS[limit]} (${formatNumber(100 * limitedBy[limit], 0)}%)`);
  return `held over ${formatNumber(100 * held, 0)}% of the cut${limits.length > 0 ? `; limited by ${limits.join(", ")}` : ""}`;
}
