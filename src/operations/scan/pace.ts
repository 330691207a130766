/**
 * How fast a machine can scan in one direction. A picture has a line of G-code for each pixel, so it meets four limits
 * that longer moves do not: the controller's processor, its serial link, its look-ahead, and its cornering rule.
 */

import type { Machine } from "../../tooling/machine.js";
import { DEFAULT_SCAN_FEED } from "./params.js";

/**
 * The shares of its best line rate that a controller sustains while it steps, with one axis moving and with two. They
 * were measured on Grbl 1.1h, on a simulated ATmega328P.
 */
const SUSTAINED_SHARES = { straight: 0.52, oblique: 0.38 };
/** The most bytes that a pixel's line has, in millimetres and in inches, for each axis and for the rest. */
const LINE_BYTES = { axis: 9, rest: 6 };
/** Each byte on the serial link also has a start bit and a stop bit. */
const BITS_PER_BYTE = 10;
/** The planner is this many moves short of full when the one that is running ends. */
const MOVES_IN_TRANSIT = 3;
/** Rounding to motor steps bends an oblique line by up to this many steps from one move to the next. */
const JITTER_STEPS = 2;
/** A line is along an axis if its other component is less than this. */
const AXIS_TOLERANCE = 1e-9;

/** The head reaches its feed within this share of the overscan. The rest allows for a controller that ramps in steps. */
const RAMP_SHARE = 0.9;
/** An overscan is rounded up to this many millimetres, a pixel's pitch to this many, and a feed down to this many a minute. */
const [OVERSCAN_STEP, PITCH_STEP, FEED_STEP] = [0.1, 0.01, 50];

export class Pace {
  /** The machine's limits in this direction, in mm/s and mm/s². */
  readonly topSpeed: number;
  readonly acceleration: number;
  private readonly isOblique: boolean;

  constructor(
    private readonly machine: Machine,
    degrees: number,
  ) {
    const [x, y] = [Math.cos, Math.sin].map((ratio) => Math.abs(ratio((degrees / 180) * Math.PI)));
    const limitOf = (axes: Machine["maxFeed"]): number => Math.min(axes.x / x, axes.y / y);
    this.topSpeed = limitOf(machine.maxFeed) / 60;
    this.acceleration = limitOf(machine.acceleration);
    this.isOblique = Math.min(x, y) > AXIS_TOLERANCE;
  }

  /** The speed that a feed really gives, in mm/s. */
  speedAt(feed: number): number {
    return Math.min(feed / 60, this.topSpeed);
  }

  /** The distance in which the head reaches a feed from rest: v²/2a. */
  rampAt(feed: number): number {
    return this.speedAt(feed) ** 2 / (2 * this.acceleration);
  }

  overscanAt(feed: number): number {
    return roundUp(this.rampAt(feed) / RAMP_SHARE, OVERSCAN_STEP);
  }

  /** The highest feed that the controller holds if every move is `pitch` long. */
  feedFor(pitch: number): number {
    const speeds = this.limits.map(({ factor, exponent }) => factor * pitch ** exponent);
    const feed = 60 * Math.min(...speeds);
    return Math.max(1, Math.floor(feed / FEED_STEP) * FEED_STEP || Math.floor(feed));
  }

  /** The shortest moves at which the controller holds a feed. */
  pitchFor(feed: number): number {
    const pitches = this.limits.map(({ factor, exponent }) => (this.speedAt(feed) / factor) ** (1 / exponent));
    return roundUp(Math.max(...pitches), PITCH_STEP);
  }

  /** Each allows a speed of `factor` times the length of a move to the power of `exponent`. */
  private get limits(): { factor: number; exponent: number }[] {
    const { lineRate, baud, plannerMoves, junctionDeviation, stepsPerMm, acceleration } = this.machine;
    const { isOblique } = this;
    const bytes = (isOblique ? 2 : 1) * LINE_BYTES.axis + LINE_BYTES.rest;
    // Between moves that differ by a small angle θ, Grbl allows the speed √(8aδ)/θ.
    const cornering = Math.sqrt(8 * Math.min(acceleration.x, acceleration.y) * junctionDeviation);
    const jitter = JITTER_STEPS / Math.min(stepsPerMm.x, stepsPerMm.y);
    return [
      { factor: lineRate * SUSTAINED_SHARES[isOblique ? "oblique" : "straight"], exponent: 1 },
      { factor: baud / BITS_PER_BYTE / bytes, exponent: 1 },
      // The planner must be able to stop within the moves that it holds.
      { factor: Math.sqrt(2 * this.acceleration * Math.max(1, plannerMoves - MOVES_IN_TRANSIT)), exponent: 0.5 },
      ...(isOblique && cornering > 0 ? [{ factor: cornering / jitter, exponent: 1 }] : []),
    ];
  }
}

/** The feed of a scan that gives none, unless something else limits it. */
export const defaultScanFeed = ({ maxFeed }: Machine): number => Math.min(DEFAULT_SCAN_FEED, maxFeed.x, maxFeed.y);

/** An excess of this share of a step is only rounding. */
const STEP_TOLERANCE = 1e-9;

const roundUp = (value: number, step: number): number => Math.ceil(value / step - STEP_TOLERANCE) / (1 / step);
