/**
 * The window of step lengths at which a controller holds a feed. Steps must be short enough for the tolerance and
 * for its cornering rule, and long enough for its look-ahead and its processor. The tolerance always wins.
 */

import type { Machine } from "../tooling/machine.js";

/** A controller sustains this share of its best line rate when two axes are moving and its planner is busy. */
const SUSTAINED_SHARE = 0.55;
/**
 * Rounding to motor steps typically moves the end of a chord sideways by this many motor steps, relative to its
 * neighbours.
 */
const JITTER_STEPS = 1;
/**
 * A move shorter than this multiple of the shortest move that holds the feed is a micro-segment. It is merged with its
 * neighbours where possible.
 */
const MICRO_SEGMENT_FACTOR = 2;

/**
 * Beside a micro-segment, a line or arc shorter than this many millimetres is taken for part of a rough curve, rather
 * than for a true line or arc.
 */
export const MAX_ROUGH_LENGTH = 3;

export interface StepWindow {
  /** A move shorter than this many millimetres leaves the controller no margin. */
  readonly microSegment: number;
  /** Returns how far a chord of this length may be from its curve. */
  allowedSag(length: number, tolerance: number): number;
}

/** `feed` is in millimetres per minute. */
export function stepWindow(machine: Machine, feed: number): StepWindow {
  const { plannerMoves, junctionDeviation, arcTolerance, stepsPerMm, maxFeed } = machine;
  const speed = Math.min(feed, Math.hypot(maxFeed.x, maxFeed.y)) / 60;
  const acceleration = Math.min(machine.acceleration.x, machine.acceleration.y);
  const lineRate = SUSTAINED_SHARE * machine.lineRate;
  // The planner must be able to stop within the moves that it holds.
  const braking = 2 * acceleration * (plannerMoves - 1);
  // Between chords that differ by a small angle θ, Grbl allows the speed √(8aδ)/θ; and such chords sag by l·θ/8.
  const cornering = Math.sqrt(8 * acceleration * junctionDeviation);
  const jitter = JITTER_STEPS / Math.min(stepsPerMm.x, stepsPerMm.y);
  return {
    microSegment: MICRO_SEGMENT_FACTOR * Math.max((speed * speed) / braking, speed / lineRate),
    allowedSag(length, tolerance) {
      const reachable = Math.min(speed, Math.sqrt(braking * length), lineRate * length);
      const sag = ((length * cornering) / reachable - jitter) / 8;
      // The controller cuts its own arcs no finer, and finer chords would only let it overrun its acceleration.
      return Math.min(tolerance, Math.max(arcTolerance, sag || 0));
    },
  };
}
