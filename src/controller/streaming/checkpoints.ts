/**
 * Tracks the line from which it is safe to resume. An `ok` means only that a line is queued, so the safe line trails
 * the last acknowledged line by as many moves as the controller can hold. It advances only after a marker (`$G`) has
 * shown that no line or reply was lost up to that point.
 */

import type { Action } from "../../gcode/interpreter.js";
import type { Machine } from "../../tooling/machine.js";

/** Grbl's stepper buffer can hold this many moves in addition to those in its planner. */
const STEPPER_MOVES = 6;

export class Checkpoints {
  /** Every move before this line has been completed. */
  safeLine: number;
  /** This becomes `safeLine` once a marker confirms that the count of replies is right. */
  private unconfirmedLine: number;
  /** The line numbers of the most recently acknowledged moves. */
  private readonly recentMoveLines: number[] = [];
  private readonly minMove: number[];

  constructor(
    firstLine: number,
    private readonly machine: Machine,
  ) {
    this.safeLine = this.unconfirmedLine = firstLine;
    // A move shorter than one motor step takes no place in the planner, so only moves of two steps or more are counted.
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

  /** Records that all motion before this line has ended. */
  markMotionDone(line: number): void {
    this.unconfirmedLine = line;
    this.recentMoveLines.length = 0;
  }

  confirm(): void {
    this.safeLine = this.unconfirmedLine;
  }
}
