/**
 * Finds out whether a program, from a given line on, depends on the tool's position or first moves the tool to a known
 * one.
 */

import type { Action, Modes } from "../../gcode/interpreter.js";
import { isToolChange, type Step } from "../streaming/steps.js";

/** True for G10 L20, which stores a work zero relative to the current position. */
export const setsZeroFromPosition = (code: string): boolean => /G10(?![\d.])/.test(code) && /L20/.test(code);

/** True for G92, whose offset is relative to the current position. */
export const setsG92Offset = (code: string): boolean => /G92(?![\d.])/.test(code);

type AxisUse = "depends" | "positions" | undefined;

/** Reads steps until, for each axis, the program has either depended on its position or moved it to a known one. */
export class PositionDependency {
  /** For each axis, the first line that depends on its position, unless an earlier line positioned it. */
  readonly dependentLines: (number | undefined)[] = [undefined, undefined, undefined];
  readonly isPositioned = [false, false, false];

  /** `modes` are the modes in force after the step. */
  read({ line, code }: Step, actions: readonly Action[] | undefined, modes: Modes): void {
    for (let axis = 0; axis < 3; axis++) {
      if (this.isPositioned[axis] || this.dependentLines[axis] !== undefined) continue;
      const use = axisUse(axis, code, actions, modes);
      if (use === "depends") this.dependentLines[axis] = line;
      this.isPositioned[axis] = use === "positions";
    }
  }
}

/**
 * Classifies a line's use of one axis. A rapid may start anywhere above the work, and so may a plunge to an absolute Z.
 * Any other cut depends on where it starts.
 */
function axisUse(axis: number, code: string, actions: readonly Action[] | undefined, modes: Modes): AxisUse {
  if (!actions) return code[0] !== "$" && !isToolChange(code) && /[XYZ]/.test(code) ? "depends" : undefined;
  const isNamed = code.includes("XYZ"[axis]);
  if (isNamed && (setsG92Offset(code) || setsZeroFromPosition(code))) return "depends";
  for (const action of actions) {
    if (action.kind !== "motion") continue;
    if (action.anchored[axis]) return "positions";
    const isGiven = isNamed && modes.distance === "G90";
    if (isNamed && !isGiven && action.to[axis] !== action.from[axis]) return "depends";
    if (action.style === "feed" || action.style === "probe")
      return axis === 2 && isGiven && !/[XY]/.test(code) ? "positions" : "depends";
    if (isGiven) return "positions";
  }
  return undefined;
}
