/**
 * Estimates the time left in a running job. Each line is fed to the planner model when the controller acknowledges it.
 * That brackets the job's progress: the machine has finished the moves that the model has run, and has not gone past
 * those that the model still queues. Between those bounds, the estimate advances with the clock.
 */

import type { Action } from "../../gcode/interpreter.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { Planner } from "../../simulate/planner.js";
import type { Machine } from "../../tooling/machine.js";
import type { Status } from "../connection/link.js";
import type { Preflight } from "./preflight.js";

/** Tracks one run's progress against the time that `preflight` estimated. */
export class TimeRemaining {
  private readonly planner: Planner<undefined>;
  /** The seconds of the program that are done, measured at its programmed feeds. */
  private secondsDone = 0;
  private feedOverride = 1;
  private lastTick: number | undefined;

  constructor(
    private readonly estimate: Pick<Preflight, "seconds" | "feedShare">,
    machine: Machine,
    start: Vec3,
  ) {
    this.planner = new Planner(machine);
    this.planner.setPosition(start);
  }

  acknowledge(code: string, actions: readonly Action[]): void {
    this.planner.run(code, actions, undefined);
  }

  /** Advances the estimate. `dwell` is the length in seconds of the dwell that the controller is executing, or 0. */
  tick(now: number, { state, overrides }: Status, dwell: number): void {
    const rate = state === "Run" ? 1 / this.timeScale : Number(state === "Idle" && dwell > 0);
    const { clock, queuedSeconds } = this.planner;
    this.secondsDone = Math.max(
      clock,
      Math.min(this.secondsDone + rate * (now - (this.lastTick ?? now)), clock + queuedSeconds + dwell),
    );
    this.lastTick = now;
    this.feedOverride = overrides[0] / 100;
  }

  get secondsLeft(): number {
    return Math.max(0, this.estimate.seconds - this.secondsDone) * this.timeScale;
  }

  get share(): number {
    return Math.min(1, this.secondsDone / this.estimate.seconds || 0);
  }

  /** The ratio of real time to programmed time at the current feed override. */
  private get timeScale(): number {
    return 1 + this.estimate.feedShare * (1 / this.feedOverride - 1);
  }
}
