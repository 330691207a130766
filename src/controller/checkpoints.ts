/**
 * The line from which it is safe to resume. An `ok` means only that a line is queued, so it lies behind the
 * last answered line by as many moves as the controller can hold. And it moves on only when a marker has
 * shown that no line or reply was lost up to there.
 */
import type { Action } from "../gcode/interpreter.js";
import type { Machine } from "../tooling/machine.js";

/** Moves that Grbl's stepper can hold beyond its planner. */
const STEPPER_MOVES = 6;

export class Checkpoints {
  /** No move before this line is still to be made. */
  safeLine: number;
  /** The same, if the count of replies is right. */
  private unconfirmedLine: number;
  /** The lines of the last moves answered. */
  private readonly recentMoveLines: number[] = [];
  private readonly minMove: number[];

  constructor(
    firstLine: number,
    private readonly machine: Machine,
  ) {
    this.safeLine = this.unconfirmedLine = firstLine;
    // A move of less than a step takes no place in the planner, so only those that surely do are counted.
    this.minMove = Object.values(machine.stepsPerMm).map((steps) => 2 / steps);
  }

  acknowledge(line: number, actions: readonly Action[]): void {
    for (const action of actions) {
      if (action.kind === "stop") {
        if (action.cause === "dwell") this.markMotionDone(line);
      } else if (this.minMove.some((min, axis) => Math.abs(action.to[axis] - action.from[axis]) >= min)) {
        this.recentMoveLines.push(line);
        if (this.recentMoveLines.length > this.machine.plannerMoves + STEPPER_MOVES)
          this.unconfirmedLine = this.recentMoveLines.shift() ?? line;
      }
    }
  }

  /** All motion before this line has ended. */
  markMotionDone(line: number): void {
    this.unconfirmedLine = line;
    this.recentMoveLines.length = 0;
  }

  confirm(): void {
    this.safeLine = this.unconfirmedLine;
  }
}
