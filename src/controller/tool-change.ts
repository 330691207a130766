/** M6, done by the sender: retract, stop the spindle, ask for the tool, perhaps measure it, and go back. */
import type { Interpreter } from "../gcode/interpreter.js";
import type { Point } from "../geometry/point.js";
import { mix } from "../geometry/triple.js";
import { approach, PLAIN_MODES, word } from "./approach.js";
import { type Controller, envelopeOf, snapshotOf } from "./connect.js";
import { safeHeight } from "./resume.js";
import { type Probing, setZero, touch } from "./setting-up.js";

export interface ToolChanging {
  /** Resolves once the operator has done what the message asks. They may jog and set zero meanwhile. */
  ask(message: string): Promise<void>;
  /** A touch plate or tool setter at this work position. The old tool and the new are both measured on it. */
  readonly probe?: (Probing & { readonly at: Point }) | undefined;
}

/**
 * `program` is in the state before the change, and `highest` is the highest work Z that it uses. Before its
 * first move there is nothing to retract from or return to, and the tool that was zeroed is the one to use.
 */
export async function changeTool(
  controller: Controller,
  program: Interpreter,
  tool: number,
  highest: number,
  hasMoved: boolean,
  { ask, probe }: ToolChanging,
): Promise<void> {
  const { link, machine } = controller;
  const send = async (...codes: string[]): Promise<void> => {
    for (const code of codes) await link.ask(code);
    await link.settle();
  };
  /** A homed machine goes right up, for room to work. */
  const lift = async (): Promise<void> => {
    await link.settle();
    const snapshot = await snapshotOf(controller);
    const height = safeHeight(
      envelopeOf(controller, snapshot.status) ? Infinity : highest,
      controller,
      snapshot,
      snapshot.interpreter().offset[2],
    );
    await send(`${PLAIN_MODES}G0${word("Z", height)}`);
  };
  const measure = async ({ at, ...probing }: Probing & { at: Point }): Promise<number> => {
    await send(`G0${word("X", at.x)}${word("Y", at.y)}`);
    const start = (await link.settle()).machine[2];
    const contact = await touch(controller, probing);
    await send(`G53G0${word("Z", start)}`);
    return contact;
  };

  const position = mix(program.position, program.offset, -1);
  if (hasMoved) await lift();
  await send("M5", "M9");
  if (probe && hasMoved) {
    await ask("Connect the probe, to measure the tool that is in the spindle");
    const before = await measure(probe);
    await ask(`Put in tool ${tool}, and connect the probe`);
    await lift();
    const longer = (await measure(probe)) - before;
    await setZero(controller, { z: (await link.settle()).work[2] - longer });
    await ask("Take the probe away");
  } else {
    await ask(hasMoved ? `Put in tool ${tool}, and set Z zero for it` : `The job starts with tool ${tool}`);
  }
  // The zero may have moved, so the safe height is worked out again.
  if (hasMoved) await lift();
  const { modes, feed, speed } = program;
  await send(...approach({ modes, feed, speed, position: hasMoved ? position : [] }, undefined, machine));
}
