/**
 * A model of Grbl's motion planner, which gives the time and the speed of every move.
 *
 * Each move has a trapezoidal speed profile. It may end as fast as the next corner allows, provided that the machine
 * could still stop within the moves that the controller has received by then. A move enters the planner only once its
 * line has crossed the serial link, the queue has room, and the processor has had time to parse it. Short moves
 * therefore starve the look-ahead, and the model slows down just as a real machine does.
 */

import { sumBy } from "../core/collections.js";
import { type ArcGeometry, chordEnds } from "../gcode/arcs.js";
import type { Action, Motion, Stop } from "../gcode/interpreter.js";
import { type Vec3, vec3From } from "../geometry/primitives/vec3.js";
import { axisLimits, type Machine } from "../tooling/machine.js";

/** A straight move in the planner's queue, which Grbl calls a block. Speeds are in mm/s, and times in seconds. */
export interface PlannerBlock<Tag> {
  tag: Tag;
  /** The end point as programmed, not rounded to steps. */
  to: Vec3;
  length: number;
  /** The number of steps made by the axis that makes the most. */
  stepCount: number;
  acceleration: number;
  /** The programmed speed, which is infinite for a rapid. */
  requested: number;
  /** The programmed speed, reduced to what the axes allow. */
  nominal: number;
  /** The square of the maximum entry speed. */
  maxEntrySquared: number;
  /** The time at which the controller has received and parsed the move. */
  readyAt: number;
  /** The start time. This and the fields below are filled in when the block runs. */
  start: number;
  duration: number;
  entry: number;
  peak: number;
  exit: number;
}

/** Grbl raises any slower feed to 1 mm/min. */
const MIN_SPEED = 1 / 60;
/** If the cosine of a turn is beyond plus or minus this, the path goes straight on or straight back. */
const COLLINEAR_COSINE = 0.999999;
/** Each byte on the serial link also has a start bit and a stop bit. */
const BITS_PER_BYTE = 10;
/** The sender can run this many bytes ahead of the parser. */
const RECEIVE_BUFFER_BYTES = 128;

/**
 * The processor time that each task takes, in units of the time for the simplest line (1/`lineRate`). The values were
 * fitted to Grbl 1.1h on a simulated ATmega328P; docs/simulating.md has the comparison.
 */
const CPU_COST = { line: 0.38, byte: 0.0167, axis: 0.276, replanned: 0.034, chord: 0.44, interrupt: 0.0093 };

/**
 * Below these rates, in steps per second, Grbl's step interrupt runs two, four and eight times for each step, to make
 * the motion smoother.
 */
const OVERSAMPLING_RATES = [8000, 4000, 2000];
/** The maximum fraction of the processor's time that the step interrupt can take. */
const MAX_STEPPER_LOAD = 0.9;

export class Planner<Tag> {
  /** The time, in seconds from the start, at which the last block or wait that has run ended. */
  clock = 0;
  private readonly queue: PlannerBlock<Tag>[] = [];
  private readonly steps = new Float64Array(4);
  private readonly direction = new Float64Array(4);
  private readonly stepsPerMm: Vec3;
  private readonly maxSpeed: Vec3;
  private readonly maxAcceleration: Vec3;
  private speed = 0;
  private isMoving = false;
  /**
   * The times at which the serial link and the processor finish with the lines sent so far. After a stop they are minus
   * infinity, so that the first moves are ready at once.
   */
  private serialFreeAt = Number.NEGATIVE_INFINITY;
  private cpuFreeAt = Number.NEGATIVE_INFINITY;
  private stepperLoad = 0;
  private brakingBlocks = 0;

  constructor(
    private readonly machine: Machine,
    private readonly onBlock: (block: PlannerBlock<Tag>) => void = () => {},
  ) {
    // If the machine has no fourth axis, that axis never moves, so its limits do not matter.
    const padded = (limits: Machine["maxFeed"]): Vec3 => vec3From((axis) => axisLimits(machine, limits)[axis] ?? 1, 4);
    this.stepsPerMm = padded(machine.stepsPerMm);
    this.maxSpeed = vec3From((axis) => padded(machine.maxFeed)[axis] / 60, 4);
    this.maxAcceleration = padded(machine.acceleration);
  }

  /** The number of blocks that are queued and have not yet run. */
  get queued(): number {
    return this.queue.length;
  }

  /** A lower bound on the time that the queued blocks take, in seconds. */
  get queuedSeconds(): number {
    return sumBy(this.queue, ({ length, nominal }) => length / nominal);
  }

  /** Sets the machine's position. Call this before the first move. */
  setPosition(position: Vec3): void {
    for (let axis = 0; axis < position.length; axis++)
      this.steps[axis] = Math.round(position[axis] * this.stepsPerMm[axis]);
  }

  /** Receives a whole line and plans its actions. All its blocks get the same tag. */
  run(code: string, actions: readonly Action[], tag: Tag): void {
    if (code) this.receive(code.length + 1);
    for (let i = 0; i < actions.length; i++) {
      const action = actions[i];
      if (action.kind === "stop") this.stop(action);
      else this.move(action, tag);
    }
  }

  /** Accounts for the time to transmit and read a line of this length. Call this before planning its actions. */
  receive(bytes: number): void {
    const byteTime = BITS_PER_BYTE / this.machine.baud;
    this.serialFreeAt =
      Math.max(this.serialFreeAt, this.cpuFreeAt - RECEIVE_BUFFER_BYTES * byteTime) + bytes * byteTime;
    this.cpuFreeAt = Math.max(this.cpuFreeAt, this.serialFreeAt);
    this.spendCpuTime(CPU_COST.byte * bytes);
  }

  move({ from, to, style, feed, isInverseTime, turn }: Motion, tag: Tag): void {
    if (!turn) {
      const isRapid = style === "rapid" || style === "home";
      this.add(to, isRapid ? Infinity : feed / 60, isInverseTime && !isRapid, tag, CPU_COST.line);
      return;
    }
    const chords = grblChordCount(turn, this.machine);
    // Under G93, Grbl multiplies F by the number of chords and then treats the result as millimetres per minute.
    const speed = (isInverseTime && chords > 0 ? feed * chords : feed) / 60;
    const ends = chordEnds(from, to, turn, chords, turn.grblSweep);
    for (let i = 0; i < ends.length; i++) this.add(ends[i], speed, isInverseTime && chords === 0, tag, CPU_COST.chord);
  }

  /** Runs every queued block, and then waits. In laser mode, a change of power does not stop the machine. */
  stop({ cause, seconds }: Pick<Stop, "cause" | "seconds">, isLaser = this.machine.laser): void {
    if (cause === "speed" && isLaser) return;
    this.finish();
    this.clock += seconds + (this.isMoving ? this.machine.idleDelay : 0);
    this.isMoving = false;
  }

  finish(): void {
    while (this.queue.length > 0) this.runOldest();
    this.cpuFreeAt = this.serialFreeAt = Number.NEGATIVE_INFINITY;
  }

  private spendCpuTime(cost: number): void {
    this.cpuFreeAt += cost / (this.machine.lineRate * (1 - this.stepperLoad));
  }

  private add(to: Vec3, rate: number, isInverseTime: boolean, tag: Tag, cost: number): void {
    const { steps, stepsPerMm, direction, queue } = this;
    const stepX = roundToStep(to[0] * stepsPerMm[0]);
    const stepY = roundToStep(to[1] * stepsPerMm[1]);
    const stepZ = roundToStep(to[2] * stepsPerMm[2]);
    const x = (stepX - steps[0]) / stepsPerMm[0];
    const y = (stepY - steps[1]) / stepsPerMm[1];
    const z = (stepZ - steps[2]) / stepsPerMm[2];
    const stepW = to.length > 3 ? roundToStep(to[3] * stepsPerMm[3]) : 0;
    const w = (stepW - steps[3]) / stepsPerMm[3];
    const length = Math.sqrt(x * x + y * y + z * z + w * w);
    if (queue.length >= this.machine.plannerMoves) {
      this.runOldest();
      this.cpuFreeAt = Math.max(this.cpuFreeAt, this.clock);
    }
    this.spendCpuTime(cost);
    if (length === 0) return;
    this.spendCpuTime(
      CPU_COST.replanned * this.brakingBlocks +
        CPU_COST.axis * (Number(x !== 0) + Number(y !== 0) + Number(z !== 0) + Number(w !== 0)),
    );

    const requested = isInverseTime ? rate * length : rate;
    const nominal = Math.max(MIN_SPEED, Math.min(requested, limitAlong(this.maxSpeed, x, y, z, w) * length));
    const previous = queue.length > 0 ? queue[queue.length - 1] : undefined;
    const maxCornerSquared = previous ? this.maxCornerSpeedSquared(x / length, y / length, z / length, w / length) : 0;
    const maxEntrySquared = Math.min(maxCornerSquared, nominal * nominal, (previous?.nominal ?? 0) ** 2);
    const acceleration = limitAlong(this.maxAcceleration, x, y, z, w) * length;
    const readyAt = this.cpuFreeAt;
    const stepCount = Math.max(
      Math.abs(x) * stepsPerMm[0],
      Math.abs(y) * stepsPerMm[1],
      Math.abs(z) * stepsPerMm[2],
      Math.abs(w) * stepsPerMm[3],
    );
    queue.push({
      tag,
      to,
      length,
      stepCount,
      acceleration,
      requested,
      nominal,
      maxEntrySquared,
      readyAt,
      start: 0,
      duration: 0,
      entry: 0,
      peak: 0,
      exit: 0,
    });
    direction[0] = x / length;
    direction[1] = y / length;
    direction[2] = z / length;
    direction[3] = w / length;
    steps[0] = stepX;
    steps[1] = stepY;
    steps[2] = stepZ;
    steps[3] = stepW;
  }

  /**
   * Returns the square of the maximum speed for the turn into this direction: a·δ·s/(1 − s), where a is the
   * acceleration, δ is the junction deviation, and s = cos(turn/2).
   */
  private maxCornerSpeedSquared(x: number, y: number, z: number, w: number): number {
    const { direction } = this;
    const cosine = x * direction[0] + y * direction[1] + z * direction[2] + w * direction[3];
    if (Math.abs(cosine) > COLLINEAR_COSINE) return cosine > 0 ? Infinity : 0;
    const cosHalfTurn = Math.sqrt((1 + cosine) / 2);
    const acceleration =
      limitAlong(this.maxAcceleration, x - direction[0], y - direction[1], z - direction[2], w - direction[3]) *
      Math.sqrt(2 - 2 * cosine);
    return (acceleration * this.machine.junctionDeviation * cosHalfTurn) / (1 - cosHalfTurn);
  }

  /** Times the oldest block and removes it from the queue, which must not be empty. */
  runOldest(): void {
    const { queue } = this;
    const block = queue[0];
    const { length, acceleration, nominal } = block;
    const entry = this.speed;
    const squaredSpeedGain = 2 * acceleration * length;
    block.start = Math.max(this.clock, block.readyAt);
    const endsAt = block.start + length / Math.min(nominal, (entry + Math.sqrt(entry * entry + squaredSpeedGain)) / 2);
    // Plan backwards from a stop, through only those blocks that will have arrived when this one ends.
    let maxExitSquared = 0;
    let brakingBlocks = 0;
    let isBraking = true;
    for (let i = queue.length - 1; i > 0; i--) {
      const next = queue[i];
      if (next.readyAt > endsAt) continue;
      maxExitSquared += 2 * next.acceleration * next.length;
      if (maxExitSquared >= next.maxEntrySquared) {
        maxExitSquared = next.maxEntrySquared;
        isBraking = false;
      }
      if (isBraking) brakingBlocks++;
    }
    const exit = Math.sqrt(
      Math.max(Math.min(maxExitSquared, entry * entry + squaredSpeedGain), entry * entry - squaredSpeedGain, 0),
    );
    const peak = Math.max(
      entry,
      exit,
      Math.min(nominal, Math.sqrt((squaredSpeedGain + entry * entry + exit * exit) / 2)),
    );
    const cruise = Math.max(0, length - (2 * peak * peak - entry * entry - exit * exit) / (2 * acceleration));
    block.duration = (2 * peak - entry - exit) / acceleration + cruise / peak;
    block.entry = entry;
    block.peak = peak;
    block.exit = exit;
    this.clock = block.start + block.duration;
    this.speed = exit;
    this.isMoving = true;
    this.brakingBlocks = brakingBlocks;
    let interrupts = block.stepCount / block.duration;
    for (let i = 0; i < OVERSAMPLING_RATES.length; i++)
      if (block.stepCount / block.duration < OVERSAMPLING_RATES[i]) interrupts *= 2;
    this.stepperLoad = Math.min(MAX_STEPPER_LOAD, (CPU_COST.interrupt * interrupts) / this.machine.lineRate);
    queue.shift();
    this.onBlock(block);
  }
}

/** Returns the number of chords into which Grbl divides an arc. Zero means that it goes straight to the end. */
export function grblChordCount({ radius, grblSweep }: ArcGeometry, { arcTolerance }: Machine): number {
  const halfChord = Math.sqrt(arcTolerance * (2 * radius - arcTolerance));
  return Math.floor((Math.abs(grblSweep) * radius) / (2 * halfChord)) || 0;
}

/** Rounds to the nearest whole step. Halves round away from zero. */
const roundToStep = (steps: number): number => Math.round(Math.abs(steps)) * Math.sign(steps);

/**
 * Returns the largest factor by which the vector can be scaled while every axis stays within its limit. Multiplied by
 * the vector's length, this is the maximum speed or acceleration in that direction.
 */
function limitAlong(limits: Vec3, x: number, y: number, z: number, w: number): number {
  return (
    1 / Math.max(Math.abs(x) / limits[0], Math.abs(y) / limits[1], Math.abs(z) / limits[2], Math.abs(w) / limits[3])
  );
}
