/** The virtual machine's motors. They execute the planner's moves as time passes, and obey a feed hold. */

import type { Motion } from "../../gcode/interpreter.js";
import { addScaled, type Vec3 } from "../../geometry/primitives/vec3.js";
import { Planner, type PlannerBlock } from "../../simulate/planner.js";
import type { Machine } from "../../tooling/machine.js";

export interface MoveOptions {
  readonly isRapid: boolean;
  /** Called when the move has been completed. */
  readonly onDone?: (() => void) | undefined;
}

export class Drive {
  position: Vec3;
  /** The overrides are percentages. */
  feedOverride = 100;
  rapidOverride = 100;
  private planner!: Planner<MoveOptions>;
  /** The moves that the planner has timed. The first one started from `origin`, and has run for `elapsed` seconds. */
  private legs: PlannerBlock<MoveOptions>[] = [];
  private origin: Vec3;
  private elapsed = 0;
  /**
   * During a feed hold, `left` is the fraction of the speed that remains, and `braking` is the fraction lost each
   * second.
   */
  private hold: { left: number; braking: number } | undefined;

  constructor(
    private machine: Machine,
    position: Vec3,
  ) {
    this.position = this.origin = position;
    this.flush();
  }

  /** The number of unfinished moves. */
  get queued(): number {
    return this.legs.length + this.planner.queued;
  }

  get isHeld(): boolean {
    return this.hold !== undefined;
  }

  get isMoving(): boolean {
    return this.queued > 0 && this.hold?.left !== 0;
  }

  /** The current feed, in millimetres per minute. */
  get feed(): number {
    const leg = this.legs.at(0);
    return leg
      ? 60 *
          this.speedFactor(leg) *
          Math.min(
            leg.peak,
            leg.entry + leg.acceleration * this.elapsed,
            leg.exit + leg.acceleration * (leg.duration - this.elapsed),
          )
      : 0;
  }

  /** The time until the next change of state, in seconds. */
  get due(): number {
    const leg = this.current();
    if (!leg || !this.isMoving) return Infinity;
    return this.hold ? BRAKING_STEP : (leg.duration - this.elapsed) / this.speedFactor(leg);
  }

  /** Discards all queued moves, and sets the position to `at`. */
  flush(at = this.position, machine = this.machine): void {
    this.machine = machine;
    // The planner's limit on lines per second is turned off, because the virtual controller feeds it the lines itself.
    this.planner = new Planner({ ...machine, lineRate: Infinity }, (leg) => this.legs.push(leg));
    this.planner.setPosition(at);
    [this.position, this.origin, this.legs, this.elapsed, this.hold] = [at, at, [], 0, undefined];
  }

  add(motion: Motion, options: MoveOptions): void {
    this.planner.move(motion, options);
  }

  startHold(): void {
    const leg = this.legs.at(0);
    const speed = this.feed / 60;
    this.hold ??= { left: Number(speed > 0), braking: leg && speed > 0 ? leg.acceleration / speed : 0 };
  }

  release(): void {
    if (!this.isMoving) this.hold = undefined;
  }

  /** Runs for at most `seconds`, stopping early at the next change of state. Returns the seconds used. */
  advance(seconds: number): number {
    const leg = this.current();
    if (!leg || !this.isMoving) return seconds;
    const used = Math.min(seconds, this.due);
    this.elapsed =
      !this.hold && used === this.due
        ? leg.duration
        : Math.min(leg.duration, this.elapsed + used * this.speedFactor(leg));
    if (this.hold) this.hold.left = Math.max(0, this.hold.left - used * this.hold.braking);
    const { entry, peak, exit, acceleration, duration, length } = leg;
    const accelerating = Math.min(this.elapsed, (peak - entry) / acceleration);
    const decelerating = Math.max(0, this.elapsed - duration + (peak - exit) / acceleration);
    const covered =
      peak * this.elapsed -
      (peak - entry) * accelerating +
      (acceleration * (accelerating * accelerating - decelerating * decelerating)) / 2;
    this.position = addScaled(this.origin, addScaled(leg.to, this.origin, -1), Math.min(1, covered / length));
    if (this.elapsed === duration) {
      [this.position, this.origin, this.elapsed] = [leg.to, leg.to, 0];
      this.legs.shift();
      if (this.current()?.tag !== leg.tag) leg.tag.onDone?.();
    }
    return used;
  }

  private current(): PlannerBlock<MoveOptions> | undefined {
    if (this.legs.length === 0 && this.planner.queued > 0) this.planner.runOldest();
    return this.legs.at(0);
  }

  private speedFactor({ tag }: PlannerBlock<MoveOptions>): number {
    return ((tag.isRapid ? this.rapidOverride : this.feedOverride) / 100) * (this.hold?.left ?? 1);
  }
}

/** Braking during a feed hold is simulated in steps of this many seconds. */
const BRAKING_STEP = 0.005;
