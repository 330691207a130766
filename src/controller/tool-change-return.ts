/** Looks ahead from each tool change, to learn whether the new tool must go back to the height that the old one left. */
import type { Dialect } from "../gcode/dialect.js";
import type { Interpreter } from "../gcode/interpreter.js";
import { PositionDependency } from "./position-dependency.js";
import type { LineMessage } from "./preflight.js";
import { isToolChange, type Steps, tryInterpretStep } from "./steps.js";

export interface ToolChangeReturn {
  /** The axes that G53, G28 or G30 placed last. */
  readonly anchored: readonly boolean[];
  /** The program goes on from that height. Otherwise it gives Z itself, and the tool stays up until then. */
  readonly descends: boolean;
}

export interface ReturnPlan {
  /** By the line of the tool change. */
  readonly returns: ReadonlyMap<number, ToolChangeReturn>;
  /** The changes that could be returned from only by pushing a standing cutter into the work. */
  readonly refusals: readonly LineMessage[];
}

/** `interpreter` is in the state in which the whole program begins. */
export async function planToolChangeReturns(
  steps: Steps,
  interpreter: Interpreter,
  dialect: Dialect,
): Promise<ReturnPlan> {
  const changes: { line: number; anchored: boolean[]; isStuck: boolean; after: PositionDependency }[] = [];
  const anchored = [false, false, false];
  let [highest, hasPlunged] = [-Infinity, false];
  for await (const batch of steps()) {
    for (const step of batch) {
      const { line, code } = step;
      if (isToolChange(code)) {
        // The stock is not known. The tool is taken to be in it after a feed downwards, or if left low and below Z0.
        const z = interpreter.position[2];
        const isInCut = !anchored[2] && (hasPlunged || z < Math.min(highest, interpreter.offset[2]));
        const isStoppedInCut = isInCut && interpreter.modes.spindle === "M5";
        changes.push({ line, anchored: [...anchored], isStuck: isStoppedInCut, after: new PositionDependency() });
        continue;
      }
      const actions = tryInterpretStep(code, interpreter, dialect);
      if (actions === "refused") continue;
      changes.at(-1)?.after.read(step, actions, interpreter.modes);
      for (const action of actions ?? []) {
        if (action.kind !== "motion") continue;
        const { from, to, style } = action;
        for (let axis = 0; axis < 3; axis++) {
          const isGiven = code.includes("XYZ"[axis]) && interpreter.modes.distance === "G90";
          anchored[axis] = action.anchored[axis] || (anchored[axis] && !isGiven);
        }
        if (to[2] === from[2]) continue;
        hasPlunged = style === "feed" && to[2] < from[2];
        if (!anchored[2]) highest = Math.max(highest, to[2]);
      }
    }
  }
  return {
    returns: new Map(
      changes.map(({ line, anchored, after }) => [line, { anchored, descends: after.dependentLines[2] !== undefined }]),
    ),
    refusals: changes
      .filter(({ isStuck: isStoppedInCut, after }) => isStoppedInCut && after.dependentLines[2] !== undefined)
      .map(({ line, after }) => ({
        line,
        message: `the tool is changed down in the cut with the spindle off, and line ${after.dependentLines[2]} goes on from that depth; lift the tool before M6, and plunge again after it`,
      })),
  };
}
