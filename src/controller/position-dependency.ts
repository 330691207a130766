/** Whether a program, from some line on, depends on where the tool is, or sends it somewhere first. */
import type { Action, Modes } from "../gcode/interpreter.js";
import { isToolChange, type Step } from "./steps.js";

/** G10 L20 stores a work zero that is counted from where the tool is. */
export const setsZeroFromPosition = (code: string): boolean => /G10(?![\d.])/.test(code) && /L20/.test(code);

/** So is the shift that G92 sets. */
export const setsG92Offset = (code: string): boolean => /G92(?![\d.])/.test(code);

type AxisUse = "depends" | "positions" | undefined;

/** Reads steps until each axis has been either relied on or placed. */
export class PositionDependency {
  /** For each axis, the line that depends on its position, if one came before any that gives it. */
  readonly dependentLines: (number | undefined)[] = [undefined, undefined, undefined];
  readonly isPositioned = [false, false, false];

  /** `modes` are those that the step leaves. */
  read({ line, code }: Step, actions: readonly Action[] | undefined, modes: Modes): void {
    for (let axis = 0; axis < 3; axis++) {
      if (this.isPositioned[axis] || this.dependentLines[axis] !== undefined) continue;
      const use = axisUse(axis, code, actions, modes);
      if (use === "depends") this.dependentLines[axis] = line;
      this.isPositioned[axis] = use === "positions";
    }
  }
}

/** A rapid may start anywhere above the work, and so may a plunge to a given Z. Any other cut depends on its start. */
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
