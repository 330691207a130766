/**
 * The window of step lengths at which a controller holds a feed. Steps must be short enough for the tolerance and
 * for its cornering rule, and long enough for its look-ahead and its processor. The tolerance always wins.
 */
import type { Machine } from "../tooling/machine.js";

/** Of a controller's best line rate: what it keeps up with two axes moving and its planner busy. */
const SUSTAINED_SHARE = 0.55;
/** In motor steps: how far rounding to them typically moves the end of a chord sideways, against its neighbours. */
const JITTER_STEPS = 1;
/** A move shorter than this many times the least that holds the feed is joined to its neighbours where it can be. */
const MICRO_SEGMENT_FACTOR = 2;

/** Millimetres. Beside a crumb, a shorter line or arc is taken for part of a rough curve, rather than for a true one. */
export const MAX_ROUGH_LENGTH = 3;

export interface StepWindow {
  /** Millimetres: a move that is shorter leaves the controller no margin. */
  readonly microSegment: number;
  /** How far a chord of this length may be from its curve. */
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
