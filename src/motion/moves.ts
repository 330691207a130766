/** A toolpath as the moves of a machine: rapids, plunges, lines and arcs, each with its feed. */
import { clamp, type Point } from "../geometry/point.js";
import { type Arc, lengthTo, type Segment } from "../geometry/segment.js";
import type { Toolpath } from "../operations/toolpath.js";
import { paceOf } from "./pace.js";
import { stepsOf } from "./steps.js";

export type Move =
  | { readonly kind: "rapid"; readonly to?: Point; readonly z: number }
  | { readonly kind: "line"; readonly to: Point; readonly z: number; readonly feed: number }
  | { readonly kind: "arc"; readonly arc: Arc; readonly z: number; readonly feed: number };

export interface MotionSettings {
  readonly feed: number;
  readonly plunge: number;
  readonly feedAt: "centre" | "edge";
  /** The fastest that the centre may go to hold the feed at the edge. */
  readonly maxFeed: number;
  readonly safeZ: number;
  /** How far a step may stray from its curve. */
  readonly tolerance: number;
}

/** Millimetres above the stock at which a descent slows to the plunge feed. */
const APPROACH = 1;

/** The centre is slowed to no less than this share of the feed, or the cutter would rub in tight bends. */
const SLOWEST_SHARE = 0.1;

/** Starts and ends at the safe height. */
export function movesOf({ cuts, wall }: Toolpath, settings: MotionSettings): Move[] {
  const { feed, plunge, safeZ, tolerance } = settings;
  const edge = settings.feedAt === "edge" ? wall : 0;
  const feedOf = (segment: Segment): number => {
    const share = edge === 0 ? 1 : lengthTo(segment) / paceOf(segment, edge).length || 1;
    return clamp(feed * share, feed * SLOWEST_SHARE, Math.max(feed, settings.maxFeed));
  };
  const stepped = new Map<readonly Segment[], Segment[]>();
  const moves: Move[] = [];
  for (const { passes } of cuts) {
    moves.push({ kind: "rapid", to: passes[0].segments[0].start, z: safeZ });
    moves.push({ kind: "rapid", z: Math.min(safeZ, APPROACH) });
    for (const { segments, z } of passes) {
      const steps =
        stepped.get(segments) ??
        segments.flatMap((segment): Segment[] =>
          segment.kind === "span" ? stepsOf(segment, tolerance, edge) : [segment],
        );
      stepped.set(segments, steps);
      moves.push({ kind: "line", to: segments[0].start, z, feed: plunge });
      for (const step of steps) {
        const common = { z, feed: feedOf(step) };
        moves.push(
          step.kind === "arc" ? { kind: "arc", arc: step, ...common } : { kind: "line", to: step.end, ...common },
        );
      }
    }
    moves.push({ kind: "rapid", z: safeZ });
  }
  return moves;
}
