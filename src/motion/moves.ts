/** A toolpath as the moves of a machine: rapids, plunges, lines and arcs, each with its feed. */
import { paceOf } from "../geometry/pace.js";
import { clamp, type Point } from "../geometry/point.js";
import { type Arc, divide, lengthTo, type Segment } from "../geometry/segment.js";
import type { Toolpath } from "../operations/setting.js";
import { stepsOf } from "./steps.js";

export type Move =
  | { readonly kind: "rapid"; readonly to?: Point; readonly z: number }
  | { readonly kind: "line"; readonly to?: Point; readonly z: number; readonly feed: number }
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
  /** Without arcs, they are stepped like any other curve. */
  readonly arcs: boolean;
}

/** Millimetres above the stock at which a descent slows to the plunge feed. */
const APPROACH = 1;

/** The centre is slowed to no less than this share of the feed, or the cutter would rub in tight bends. */
const SLOWEST_SHARE = 0.1;

/** Starts and ends at the safe height. On a ramp the tool never goes down faster than the plunge feed. */
export function movesOf({ cuts, wall, rough }: Toolpath, settings: MotionSettings): Move[] {
  const { feed, plunge, safeZ } = settings;
  const edge = settings.feedAt === "edge" ? wall : 0;
  const feedOf = (segment: Segment): number => {
    const share = edge === 0 ? 1 : lengthTo(segment) / paceOf(segment, edge).length || 1;
    return clamp(feed * share, feed * SLOWEST_SHARE, Math.max(feed, settings.maxFeed));
  };
  const stepped = new Map<Segment, Segment[]>();
  const piecesOf = (segment: Segment): Segment[] => {
    const tolerance = Math.max(settings.tolerance, rough?.segments.has(segment) ? rough.tolerance : 0);
    if (segment.kind === "span") return stepsOf(segment, tolerance, edge);
    if (segment.kind === "line" || settings.arcs) return [segment];
    const count = Math.ceil(Math.abs(segment.sweep) * Math.sqrt(segment.radius / (8 * tolerance))) || 1;
    return divide(
      segment,
      Array.from({ length: count - 1 }, (_, i) => (i + 1) / count),
    );
  };
  const moves: Move[] = [];
  for (const { start, steps } of cuts) {
    let z = Math.min(safeZ, APPROACH);
    moves.push({ kind: "rapid", to: start, z: safeZ }, { kind: "rapid", z });
    for (const step of steps) {
      if (step.kind === "along") {
        const pieces = stepped.get(step.segment) ?? piecesOf(step.segment);
        stepped.set(step.segment, pieces);
        const gradient = step.z === z ? 0 : (z - step.z) / lengthTo(step.segment);
        const limit = gradient > 0 ? plunge * Math.hypot(1, 1 / gradient) : Infinity;
        for (const [i, piece] of pieces.entries()) {
          z = gradient === 0 || i === pieces.length - 1 ? step.z : z - gradient * lengthTo(piece);
          const rate = Math.min(limit, feedOf(piece));
          moves.push(
            piece.kind === "arc" && settings.arcs
              ? { kind: "arc", arc: piece, z, feed: rate }
              : { kind: "line", to: piece.end, z, feed: rate },
          );
        }
      } else if (step.z !== z)
        moves.push(step.kind === "rapid" ? { kind: "rapid", z: step.z } : { kind: "line", z: step.z, feed: plunge });
      z = step.z;
    }
    moves.push({ kind: "rapid", z: safeZ });
  }
  return moves;
}
