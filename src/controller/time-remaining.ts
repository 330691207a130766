import type { Action } from "../gcode/interpreter.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import { Planner } from "../simulate/planner.js";
import type { Machine } from "../tooling/machine.js";
import type { Status } from "./link.js";
import type { Preflight } from "./preflight.js";

/**
 * The time left. The planner model is fed each line as the controller accepts it, which brackets how far
 * the job has got: past all that the model has run, and short of all that it holds. In between, the clock runs.
 */
export class TimeRemaining {
  private readonly planner: Planner<undefined>;
  /** Seconds of the program, at its own feeds, that are done. */
  private secondsDone = 0;
  private feedOverride = 1;
  private lastTick: number | undefined;

  constructor(
    private readonly estimate: Pick<Preflight, "seconds" | "feedShare">,
    machine: Machine,
    start: Vec3,
  ) {
    this.planner = new Planner(machine);
    this.planner.place(start);
  }

  acknowledge(code: string, actions: readonly Action[]): void {
    this.planner.run(code, actions, undefined);
  }

  /** `dwell` is the seconds of the dwell that the controller is at, if it is at one. */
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

  private get timeScale(): number {
    return 1 + this.estimate.feedShare * (1 / this.feedOverride - 1);
  }
}
