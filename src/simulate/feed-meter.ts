/** Measures on how much of a program the controller holds the programmed feed, and what slows it down elsewhere. */

import { formatNumber } from "../core/format.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { PlannerBlock } from "./planner.js";

const LIMIT_LABELS = {
  corners: "corners and stops",
  bends: "tight bends",
  shortMoves: "moves too short for the controller",
  topSpeed: "the machine's top speed",
} as const;

export type Limit = keyof typeof LIMIT_LABELS;

/** Fractions of the total length of the feed moves, which add up to 1. A feed within 5% counts as held. */
export interface FeedShares {
  readonly held: number;
  readonly limitedBy: Readonly<Record<Limit, number>>;
}

const MIN_HELD_RATIO = 0.95;
/** A turn between two moves is a corner, rather than part of a bend, if its cosine is below this (about 30°). */
const CORNER_COSINE = 0.87;
/** Two speeds, or two squared speeds, count as equal if they differ by less than this fraction. */
const SPEED_TOLERANCE = 1e-6;
/** A feed may lose this fraction when it is printed. */
const FEED_ROUNDING = 1e-3;

/**
 * Takes the planner's blocks in order. Each slow stretch is attributed to its slowest junction, because the machine
 * brakes for that junction and then accelerates away from it.
 */
export class FeedMeter {
  private heldLength = 0;
  private readonly slowLengths: Record<Limit, number> = { corners: 0, bends: 0, shortMoves: 0, topSpeed: 0 };
  /** The cause of the slowdown from which the machine is now accelerating. */
  private limit: Limit = "corners";
  /** The distance, in millimetres, spent braking for a junction whose cause is not yet known. */
  private brakingLength = 0;
  private previous: PlannerBlock<unknown> | undefined;
  private previousStart: Vec3 = [0, 0, 0];

  /** Moves at `linkFeed` or faster cut nothing, so they are left out, as rapids are. It is in millimetres per minute. */
  constructor(private readonly linkFeed = Infinity) {}

  /** A block that `isIdle`, as a laser's is with the beam off, is left out too. */
  add(block: PlannerBlock<unknown>, isIdle = false): void {
    const { length, entry, peak, exit, requested, nominal, acceleration } = block;
    const { previous } = this;
    const accelerating = (peak * peak - entry * entry) / (2 * acceleration);
    const decelerating = Math.min(length - accelerating, (peak * peak - exit * exit) / (2 * acceleration));
    const isAtEntryLimit = entry === 0 || entry * entry >= block.maxEntrySquared * (1 - SPEED_TOLERANCE);
    // Unless one ramp continues across this junction, a speed below the junction's limit means a starved look-ahead.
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
    if (isIdle || requested >= (this.linkFeed / 60) * (1 - FEED_ROUNDING)) return;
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

  private limitAtJoint({ to, length, entry, nominal }: PlannerBlock<unknown>): Limit {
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

/** A cause that accounts for a smaller fraction of the cut is not reported. */
const MIN_REPORTED_SHARE = 0.005;

export function describeFeed({ held, limitedBy }: FeedShares): string {
  const limits = (Object.keys(LIMIT_LABELS) as Limit[])
    .filter((limit) => limitedBy[limit] >= MIN_REPORTED_SHARE)
    .sort((a, b) => limitedBy[b] - limitedBy[a])
    .map((limit) => `${LIMIT_LABELS[limit]} (${formatNumber(100 * limitedBy[limit], 0)}%)`);
  return `held over ${formatNumber(100 * held, 0)}% of the cut${limits.length > 0 ? `; limited by ${limits.join(", ")}` : ""}`;
}
