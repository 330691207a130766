/** Over what share of a program's feed moves the controller holds the feed, and what holds it back elsewhere. */

import { formatNumber } from "../core/format.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import type { Leg } from "./planner.js";

const LIMITS = {
  corners: "corners and stops",
  bends: "tight bends",
  shortMoves: "moves too short for the controller",
  topSpeed: "the machine's top speed",
} as const;

type Limit = keyof typeof LIMITS;

/** Shares of the length moved at a feed, which add up to 1. The feed is held where it is within 5%. */
export interface FeedShares {
  readonly held: number;
  readonly limitedBy: Readonly<Record<Limit, number>>;
}

const HELD = 0.95;
/** The cosine of the least turn between two moves that is a corner rather than part of a bend. */
const CORNER = 0.87;
/** Squares of speeds that differ by less than this share are the same. */
const SAME = 1e-6;

/** Each slow stretch is put down to the slowest joint in it, whose limit the machine brakes for and speeds up from. */
export class FeedMeter {
  private held = 0;
  private readonly lost: Record<Limit, number> = { corners: 0, bends: 0, shortMoves: 0, topSpeed: 0 };
  private limit: Limit = "corners";
  /** Millimetres spent braking for a limit that is still to come. */
  private braking = 0;
  private before: Leg<unknown> | undefined;
  private from: Vec3 = [0, 0, 0];

  add(leg: Leg<unknown>): void {
    const { length, entry, peak, exit, asked, nominal, acceleration } = leg;
    const { before } = this;
    const rising = (peak * peak - entry * entry) / (2 * acceleration);
    const falling = Math.min(length - rising, (peak * peak - exit * exit) / (2 * acceleration));
    const isMet = entry === 0 || entry * entry >= leg.entryLimit * (1 - SAME);
    const isPassing =
      before && (before.exit >= before.peak ? before.entry < before.peak * (1 - SAME) : falling >= length * (1 - SAME));
    if (isMet || !isPassing) {
      this.limit = isMet ? this.limitAtJoint(leg) : "shortMoves";
      this.lost[this.limit] += this.braking;
      this.braking = 0;
    }
    this.from = before?.to ?? this.from;
    this.before = leg;
    if (asked === Infinity) return;
    if (nominal < HELD * asked) {
      this.lost.topSpeed += length;
      return;
    }
    const least = (HELD * asked) ** 2;
    const slowWhileRising =
      peak * peak < least ? length - falling : Math.max(0, least - entry * entry) / (2 * acceleration);
    const slowWhileFalling = Math.min(falling, Math.max(0, least - exit * exit) / (2 * acceleration));
    this.lost[this.limit] += slowWhileRising;
    this.braking += slowWhileFalling;
    this.held += length - slowWhileRising - slowWhileFalling;
  }

  private limitAtJoint({ to, length, entry, nominal }: Leg<unknown>): Limit {
    const { before, from } = this;
    if (!before || entry === 0 || entry >= Math.min(nominal, before.nominal) * (1 - SAME)) return "corners";
    let product = 0;
    for (let axis = 0; axis < to.length; axis++)
      product += (before.to[axis] - (from[axis] ?? 0)) * (to[axis] - before.to[axis]);
    return product < CORNER * length * before.length ? "corners" : "bends";
  }

  get shares(): FeedShares {
    const { corners, bends, shortMoves, topSpeed } = this.lost;
    const whole = this.held + corners + bends + shortMoves + topSpeed + this.braking || 1;
    return {
      held: this.held / whole,
      limitedBy: {
        corners: (corners + this.braking) / whole,
        bends: bends / whole,
        shortMoves: shortMoves / whole,
        topSpeed: topSpeed / whole,
      },
    };
  }
}

/** A smaller share is not worth a word. */
const SLIGHT = 0.005;

export function describeFeed({ held, limitedBy }: FeedShares): string {
  const limits = (Object.keys(LIMITS) as Limit[])
    .filter((limit) => limitedBy[limit] >= SLIGHT)
    .sort((a, b) => limitedBy[b] - limitedBy[a])
    .map((limit) => `${LIMITS[limit]} (${formatNumber(100 * limitedBy[limit], 0)}%)`);
  return `held over ${formatNumber(100 * held, 0)}% of the cut${limits.length > 0 ? `; limited by ${limits.join(", ")}` : ""}`;
}
