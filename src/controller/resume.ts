/** Starts a program in the middle. The lines before are read, never sent, to learn the state that they leave. */
import { InputError } from "../core/errors.js";
import type { Action, Interpreter } from "../gcode/interpreter.js";
import { addScaled, type Vec3 } from "../geometry/primitives/vec3.js";
import { approach, motionRestorer, STANDARD_MODES, word } from "./approach.js";
import { type Controller, type Snapshot, travelEnvelope } from "./connect.js";
import { PositionDependency, setsG92Offset, setsZeroFromPosition } from "./position-dependency.js";
import { isToolChange, rewriteSteps, type Step, type Steps, tryInterpretStep } from "./steps.js";

/** Millimetres above Z0 to which the tool is lifted at the least, and below the top of a homed machine at the most. */
const MIN_LIFT = 5;
const HEADROOM = 1;

/** The work Z to travel at: the highest that the program uses, and no lower than the tool is now. */
export function safeHeight(highest: number, controller: Controller, { status }: Snapshot, offsetZ: number): number {
  const top = (travelEnvelope(controller, status)?.[1][2] ?? Infinity) - HEADROOM - offsetZ;
  return Math.max(status.machine[2] - offsetZ, Math.min(Math.max(highest, MIN_LIFT), top));
}

/** What is known of one axis: nothing has moved it, its work coordinate is known, or it depends on something unknown. */
type AxisState = "untouched" | "known" | "lost";

const storesZero = (code: string): boolean => /G10(?![\d.])/.test(code) && /L0*2(?![\d.])/.test(code);

class AxisTracker {
  readonly axes: AxisState[];
  /** The first line that made something unknowable for good. */
  blocker: { line: number; reason: string } | undefined;

  /** The axes whose start is known in the coordinate system that the program began in. */
  readonly isStartKnown: boolean[];

  constructor(
    knowsStart: boolean,
    private readonly firstSystem: string,
  ) {
    this.axes = ["untouched", "untouched", "untouched"];
    this.isStartKnown = [knowsStart, knowsStart, knowsStart];
  }

  read(code: string, line: number, actions: readonly Action[], { modes }: Interpreter): void {
    const named = [..."XYZ"].map((letter) => code.includes(letter));
    const isKnown = (axis: number): boolean =>
      this.axes[axis] === "known" || (this.axes[axis] === "untouched" && this.isStartKnown[axis]);
    const stored = storesZero(code) ? Number(/P(\d+)/.exec(code)?.[1] ?? 0) : undefined;
    const movesFirstZero = stored !== undefined && (stored ? `G${53 + stored}` : modes.system) === this.firstSystem;
    for (let axis = 0; axis < 3; axis++) {
      if (setsG92Offset(code) && named[axis] && !isKnown(axis))
        this.blocker ??= { line, reason: "G92 there depends on where the tool stood" };
      if (setsZeroFromPosition(code) && named[axis]) this.axes[axis] = "known";
      if (movesFirstZero && named[axis]) this.isStartKnown[axis] = false;
      for (const action of actions) {
        if (action.kind !== "motion") continue;
        if (action.anchored[axis]) this.axes[axis] = "known";
        else if (!named[axis]) continue;
        else if (action.style === "probe") this.axes[axis] = "lost";
        else this.axes[axis] = modes.distance === "G90" || isKnown(axis) ? "known" : "lost";
      }
    }
  }
}

export interface ResumePlan {
  readonly steps: Steps;
  /** The tool that must be in the spindle, if the program has changed it. */
  readonly tool: number | undefined;
  /** A line that is passed over has moved the tool. */
  readonly hasMoved: boolean;
}

/**
 * `startedAt` is the work position from which the first run began. A program needs it if it counts or cuts from
 * there, even to be resumed at its first line, since the tool now stands where the job stopped.
 */
export async function planResume(
  steps: Steps,
  fromLine: number,
  controller: Controller,
  snapshot: Snapshot,
  startedAt?: Vec3,
): Promise<ResumePlan> {
  const { dialect, machine } = controller;
  const interpreter = snapshot.interpreter();
  if (startedAt) interpreter.position = addScaled(startedAt, interpreter.offset, 1);
  const startZ = interpreter.position[2];
  const tracker = new AxisTracker(startedAt !== undefined, interpreter.modes.system);
  const [remainderDependency, zDependency] = [new PositionDependency(), new PositionDependency()];
  let first: Step | undefined;
  let hasMoved = false;
  const changedOffsets = new Map<string, string>();
  let state: Interpreter | undefined;
  let highest = -Infinity;
  let hasChangedTool = false;
  for await (const batch of steps()) {
    for (const step of batch) {
      const { line, code } = step;
      if (line >= fromLine && !state) [state, first] = [interpreter.copy(), step];
      const actions = tryInterpretStep(code, interpreter, dialect);
      if (actions === "refused") continue;
      for (const action of actions ?? []) {
        if (action.kind === "motion" && !action.anchored[2] && action.style !== "home" && code.includes("Z"))
          // An offset still to come may put the work higher than its coordinates say.
          highest = Math.max(highest, action.to[2] - Math.min(interpreter.offset[2], state?.offset[2] ?? Infinity));
      }
      if (code.includes("Z")) zDependency.read(step, actions, interpreter.modes);
      if (state) {
        remainderDependency.read(step, actions, interpreter.modes);
        continue;
      }
      // Where the first run stood may not be known, so any move to a given place counts.
      hasMoved ||= (actions ?? []).some(
        (action) =>
          action.kind === "motion" &&
          action.style !== "home" &&
          (interpreter.modes.distance === "G90" || String(action.from) !== String(action.to)),
      );
      hasChangedTool ||= isToolChange(code);
      if (actions) tracker.read(code, line, actions, interpreter);
      else if (code[0] !== "$" && !isToolChange(code))
        tracker.blocker ??= { line, reason: "that line is beyond what hodocam can follow" };
      if (actions && storesZero(code)) {
        for (const [name, stored] of interpreter.stored)
          if (String(stored) !== String(snapshot.interpreter().stored.get(name)))
            changedOffsets.set(name, xyzWords(stored));
      }
    }
  }
  if (!state || !first)
    throw new InputError(`cannot resume at line ${fromLine}: the program has no command from there on`);
  const lost = tracker.axes.indexOf("lost");
  if (tracker.blocker)
    throw new InputError(`cannot resume after line ${tracker.blocker.line}: ${tracker.blocker.reason}`);
  if (lost >= 0)
    throw new InputError(
      `cannot resume at line ${fromLine}: ${"XYZ"[lost]} there depends on where the tool started or on a probe, which is not known`,
    );
  const usesZ = highest > -Infinity;
  const needsStart = (axis: number): boolean =>
    tracker.axes[axis] === "untouched" && remainderDependency.dependentLines[axis] !== undefined;
  const unknown = (usesZ ? [0, 1, 2] : [0, 1]).find((axis) => needsStart(axis) && !tracker.isStartKnown[axis]);
  if (unknown !== undefined)
    throw new InputError(
      `cannot resume at line ${fromLine}: line ${remainderDependency.dependentLines[unknown]} depends on the ${"XYZ"[unknown]} at which the tool started, which is not known. Put the tool back there, and run the program from its beginning`,
    );

  // The offsets are set up on a model of the controller, to learn where the tool then is.
  const now = snapshot.interpreter();
  const setUp = [
    `${STANDARD_MODES}${state.modes.system}`,
    "G92.1",
    state.toolLength === 0 ? "G49" : `G43.1${word("Z", state.toolLength)}`,
  ];
  for (const [name, words] of changedOffsets)
    if (name.startsWith("G5")) setUp.push(`G10L2P${Number(name.slice(1)) - 53}${words}`);
  for (const code of setUp) now.run(code);
  if (state.shift.some(Boolean))
    setUp.push(`G92${xyzWords(addScaled(addScaled(now.position, now.offset, -1), state.shift, -1))}`);
  const offsetZ = now.offset[2] + state.shift[2];
  const position = addScaled(state.position, state.offset, -1).map((value, axis) =>
    tracker.axes[axis] === "known" || (needsStart(axis) && tracker.isStartKnown[axis]) ? value : undefined,
  );
  // A program that never moves Z leaves a laser at its focus. A cutter must still be lifted over the work.
  if (!usesZ && tracker.axes[2] === "untouched")
    position[2] = machine.laser ? undefined : (position[2] ?? now.position[2] - offsetZ);
  // Where heights count from the start, Z0 says nothing of where the surface is.
  const aboveStart =
    zDependency.isPositioned[2] || !tracker.isStartKnown[2] ? -Infinity : startZ - state.offset[2] + MIN_LIFT;
  const safeZ =
    usesZ || !machine.laser
      ? safeHeight(Math.max(highest, position[2] ?? highest, aboveStart), controller, snapshot, offsetZ)
      : undefined;
  const { modes, feed, speed, tool } = state;
  // A standing cutter, which may be a new one, is not lowered to a height that the program has no more use for.
  if (usesZ && modes.spindle === "M5" && remainderDependency.dependentLines[2] === undefined) position[2] = undefined;
  const { line } = first;
  const lift = safeZ === undefined ? [] : [`G0${word("Z", safeZ)}`];
  // The spindle may hold either tool, so nothing goes down or turns until the change has been made.
  const isDeferred = hasMoved && isToolChange(first.code);
  const leadIn = [
    ...[...setUp, ...(isDeferred ? lift : [])].map((code): Step => ({ line, code, leadIn: "sent" })),
    ...approach({ modes, feed, speed, position }, safeZ, machine).map(
      (code): Step => ({ line, code, leadIn: isDeferred ? "deferred" : "sent" }),
    ),
  ];
  const remainder = rewriteSteps(steps, () => {
    const restore = motionRestorer(modes.motion);
    return (step) => (step.line < fromLine ? [] : [restore(step.code)]);
  });
  return {
    tool: hasChangedTool ? tool : undefined,
    hasMoved,
    steps: async function* () {
      yield leadIn;
      yield* remainder();
    },
  };
}

const xyzWords = (values: Vec3): string => values.map((value, axis) => word("XYZ"[axis], value)).join("");
