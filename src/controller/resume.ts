/** Starts a program in the middle. The lines before are read, never sent, to learn the state that they leave. */
import { InputError } from "../errors.js";
import type { Action, Interpreter } from "../gcode/interpreter.js";
import { Refusal } from "../gcode/words.js";
import { mix, type Triple } from "../geometry/triple.js";
import { approach, motionRestorer, PLAIN_MODES, word } from "./approach.js";
import { type Controller, envelopeOf, type Snapshot } from "./connect.js";
import { actionsOf, isToolChange, rewritten, type Steps } from "./steps.js";

/** Millimetres above Z0 to which the tool is lifted at the least, and below the top of a homed machine at the most. */
const LEAST_LIFT = 5;
const HEADROOM = 1;

/** The work Z to travel at: the highest that the program uses, and no lower than the tool is now. */
export function safeHeight(highest: number, controller: Controller, { status }: Snapshot, offsetZ: number): number {
  const top = (envelopeOf(controller, status)?.[1][2] ?? Infinity) - HEADROOM - offsetZ;
  return Math.max(status.machine[2] - offsetZ, Math.min(Math.max(highest, LEAST_LIFT), top));
}

/** What is known of one axis: nothing has moved it, its work coordinate is known, or it depends on something unknown. */
type Knowledge = "untouched" | "known" | "lost";

class Knowing {
  readonly axes: Knowledge[];
  /** The first line that made something unknowable for good. */
  doubt: { line: number; why: string } | undefined;

  constructor(private readonly knowsStart: boolean) {
    this.axes = ["untouched", "untouched", "untouched"];
  }

  read(code: string, line: number, actions: readonly Action[], { modes }: Interpreter): void {
    const named = [..."XYZ"].map((letter) => code.includes(letter));
    const isSure = (axis: number): boolean =>
      this.axes[axis] === "known" || (this.axes[axis] === "untouched" && this.knowsStart);
    for (let axis = 0; axis < 3; axis++) {
      if (/G92(?![\d.])/.test(code) && named[axis] && !isSure(axis))
        this.doubt ??= { line, why: "G92 there depends on where the tool stood" };
      if (/G10(?![\d.])/.test(code) && /L20/.test(code) && named[axis]) this.axes[axis] = "known";
      for (const action of actions) {
        if (action.kind !== "motion") continue;
        if (action.anchored[axis]) this.axes[axis] = "known";
        else if (!named[axis]) continue;
        else if (action.style === "probe") this.axes[axis] = "lost";
        else this.axes[axis] = modes.distance === "G90" || isSure(axis) ? "known" : "lost";
      }
    }
  }
}

export interface Resumption {
  readonly steps: Steps;
  /** The tool that must be in the spindle, if the program has changed it. */
  readonly tool: number | undefined;
}

/** `startedAt` is the work position from which the first run began. A program in G91, or with G92, needs it. */
export async function resume(
  steps: Steps,
  fromLine: number,
  controller: Controller,
  snapshot: Snapshot,
  startedAt?: Triple,
): Promise<Resumption> {
  const { dialect, machine } = controller;
  const interpreter = snapshot.interpreter();
  if (startedAt) interpreter.position = mix(startedAt, interpreter.offset, 1);
  const knowing = new Knowing(startedAt !== undefined);
  const stores = new Map<string, string>();
  let state: Interpreter | undefined;
  let highest = -Infinity;
  let hasChangedTool = false;
  for await (const batch of steps()) {
    for (const { line, code } of batch) {
      if (line >= fromLine) state ??= interpreter.copy();
      let actions: Action[] | undefined;
      try {
        actions = actionsOf(code, interpreter, dialect);
      } catch (error) {
        // The controller dropped such a line too, and one still to come is refused by the survey.
        if (!(error instanceof Refusal)) throw error;
        continue;
      }
      for (const action of actions ?? []) {
        if (action.kind === "motion" && !action.anchored[2] && action.style !== "home" && code.includes("Z"))
          highest = Math.max(highest, action.to[2] - interpreter.offset[2]);
      }
      if (state) continue;
      hasChangedTool ||= isToolChange(code);
      if (actions) knowing.read(code, line, actions, interpreter);
      else if (code[0] !== "$" && !isToolChange(code))
        knowing.doubt ??= { line, why: "that line is beyond what hodocam can follow" };
      if (actions && /G10(?![\d.])/.test(code) && /L0*2(?![\d.])/.test(code)) {
        for (const [name, stored] of interpreter.stored)
          if (String(stored) !== String(snapshot.interpreter().stored.get(name))) stores.set(name, wordsFor(stored));
      }
    }
  }
  if (!state) throw new InputError(`cannot resume at line ${fromLine}: the program has no command from there on`);
  const lost = knowing.axes.indexOf("lost");
  if (knowing.doubt) throw new InputError(`cannot resume after line ${knowing.doubt.line}: ${knowing.doubt.why}`);
  if (lost >= 0)
    throw new InputError(
      `cannot resume at line ${fromLine}: ${"XYZ"[lost]} there depends on where the tool started or on a probe, which is not known`,
    );

  // The offsets are set up on a model of the controller, to learn where the tool then is.
  const now = snapshot.interpreter();
  const setUp = [
    `${PLAIN_MODES}${state.modes.system}`,
    "G92.1",
    state.toolLength === 0 ? "G49" : `G43.1${word("Z", state.toolLength)}`,
  ];
  for (const [name, words] of stores)
    if (name.startsWith("G5")) setUp.push(`G10L2P${Number(name.slice(1)) - 53}${words}`);
  for (const code of setUp) now.run(code);
  if (state.shift.some(Boolean)) setUp.push(`G92${wordsFor(mix(mix(now.position, now.offset, -1), state.shift, -1))}`);
  const position = mix(state.position, state.offset, -1).map((value, axis) =>
    knowing.axes[axis] === "known" ? value : undefined,
  );
  const safeZ =
    highest > -Infinity
      ? safeHeight(Math.max(highest, position[2] ?? highest), controller, snapshot, now.offset[2] + state.shift[2])
      : undefined;
  const { modes, feed, speed, tool } = state;
  const preamble = [...setUp, ...approach({ modes, feed, speed, position }, safeZ, machine)];
  return {
    tool: hasChangedTool ? tool : undefined,
    steps: rewritten(steps, () => {
      const restore = motionRestorer(modes.motion);
      const owed = [...preamble];
      return ({ line, code }) => (line < fromLine ? [] : [...owed.splice(0), restore(code)]);
    }),
  };
}

const wordsFor = (values: Triple): string => values.map((value, axis) => word("XYZ"[axis], value)).join("");
