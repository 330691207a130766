/** Getting a machine ready: homing, jogging, zeroing and probing. Each waits until the machine is at rest again. */
import { InputError } from "../errors.js";
import { mix } from "../geometry/triple.js";
import { figure } from "../words.js";
import { PLAIN_MODES, word } from "./approach.js";
import { type Controller, envelopeOf, snapshotOf } from "./connect.js";
import { Fault, type Status } from "./link.js";
import { tripleIn } from "./replies.js";

/** Millimetres along the axes that are given. */
export interface Axes {
  readonly x?: number | undefined;
  readonly y?: number | undefined;
  readonly z?: number | undefined;
}

export interface Probing {
  /** Millimetres per minute. */
  readonly feed: number;
  /** How far down to look. */
  readonly reach: number;
}

export const USUAL_PROBING: Probing = { feed: 100, reach: 25 };

function wordsOf({ x, y, z }: Axes): string {
  const words = word("X", x) + word("Y", y) + word("Z", z);
  if (!words) throw new InputError("no axis is given");
  return words;
}

export async function requireUnlocked({ link }: Controller): Promise<void> {
  if ((await link.freshStatus()).state !== "Alarm") return;
  throw new Fault(
    "refused",
    'the machine is locked by an alarm, or has not been homed. Home it ("hodocam home", or --home), or if its position does not matter, "hodocam unlock"',
  );
}

export async function home({ link }: Controller): Promise<Status> {
  await link.ask("$H");
  return link.freshStatus();
}

/** Lifts an alarm without homing, so the position may be wrong. */
export async function unlock({ link }: Controller): Promise<Status> {
  await link.ask("$X");
  return link.freshStatus();
}

/** Moves by so much. */
export async function jog(controller: Controller, by: Axes, feed = 1000): Promise<Status> {
  const { link, dialect } = controller;
  await requireUnlocked(controller);
  const move = `G21G91${wordsOf(by)}${word("F", feed)}`;
  if (!dialect.canJog) {
    await link.ask(`G94G1${move}`);
    await link.ask("G90");
    return link.settle();
  }
  await link.ask(`$J=${move}`);
  // G-code is refused during a jog, so a dwell cannot tell when it ends.
  await link.freshStatus();
  await link.until(() => link.status?.state !== "Jog");
  return link.freshStatus();
}

/** Makes the present position have these work coordinates. The controller stores that, so a reset keeps it. */
export async function setZero(controller: Controller, at: Axes = { x: 0, y: 0, z: 0 }): Promise<Status> {
  await requireUnlocked(controller);
  await controller.link.ask(`G21G10L20P0${wordsOf(at)}`);
  return (await snapshotOf(controller)).status;
}

/** Goes down until the probe touches, and returns the machine Z at which it did. The tool brakes a little below that. */
export async function touch(controller: Controller, { feed, reach }: Probing): Promise<number> {
  const { link } = controller;
  const status = await link.settle();
  if (status.pins.includes("P"))
    throw new Fault("refused", "the probe is already touching; check its clip and its wiring");
  // Soft limits would refuse a search that could end beyond the travel.
  const room = status.machine[2] - (envelopeOf(controller, status)?.[0][2] ?? -Infinity);
  const depth = Math.min(reach, room - 0.01);
  const notes = await link.ask(`G21G91G94G38.2${word("Z", -depth)}${word("F", feed)}`).catch((error) => {
    if (link.fault?.kind !== "alarm" || !link.fault.message.includes("ALARM:5")) throw error;
    const remedy = depth < reach ? "that is the end of the travel" : "--probe-reach makes it look further";
    link.fault = new Fault("alarm", `${link.fault.message}. It went down ${figure(depth)} mm; ${remedy}`);
    throw link.fault;
  });
  await link.ask("G90G0");
  const contact = tripleIn(/\[PRB:([^:\]]*):1\]/.exec(notes.join())?.[1]);
  if (!contact) throw new Fault("alarm", "the probe touched nothing");
  return mix([0, 0, 0], contact, link.reportUnit)[2];
}

/** Millimetres by which the tool is lifted off the plate afterwards. */
const LIFT_OFF = 5;

/** Finds a touch plate of that thickness under the tool, and makes its underside Z0. */
export async function probeZ(controller: Controller, plate: number, probing = USUAL_PROBING): Promise<Status> {
  const { link } = controller;
  await requireUnlocked(controller);
  const start = (await link.freshStatus()).machine[2];
  const contact = await touch(controller, probing);
  const stopped = (await link.settle()).machine[2];
  await setZero(controller, { z: plate + stopped - contact });
  await link.ask(`${PLAIN_MODES}G0${word("Z", plate + Math.min(LIFT_OFF, start - contact))}`);
  return link.settle();
}
