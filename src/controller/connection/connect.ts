/** Identifies the controller on a port and reads its state. Nothing here moves the machine. */

import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { mention } from "../../core/mentions.js";
import { type Dialect, dialectOf } from "../../gcode/dialect.js";
import { Interpreter } from "../../gcode/interpreter.js";
import { addScaled, type Vec3 } from "../../geometry/primitives/vec3.js";
import { machineFromSettings, parseSettings } from "../../tooling/grbl-settings.js";
import type { Machine } from "../../tooling/machine.js";
import { Fault, Link, type Status } from "./link.js";
import { type Clock, type Port, realClock } from "./port.js";
import { parseVec3 } from "./replies.js";

/** A connected controller, with what it has reported about itself. */
export interface Controller {
  readonly link: Link;
  readonly dialect: Dialect;
  /** The firmware's name and version, such as "Grbl 1.1h". */
  readonly version: string;
  /** The profile given to `connect`, overridden by the controller's own settings. */
  readonly machine: Machine;
  readonly settings: ReadonlyMap<number, number>;
  /** The letters of the firmware's build options, from `$I`. */
  readonly options: string;
  readonly warnings: readonly Diagnostic[];
}

export interface ConnectOptions {
  readonly clock?: Clock | undefined;
  /**
   * Stops whatever the controller is still doing. Otherwise `connect` fails on a busy controller, and leaves it
   * running.
   */
  readonly interrupt?: boolean | undefined;
}

/** A board may take this many seconds to start after the port is opened. An ESP32 is the slowest. */
const STARTUP_TIMEOUT = 6;
/** An idle controller includes the work offset at least once in this many status reports. */
const OFFSET_REPORT_INTERVAL = 11;
/** These are the numbers of Grbl's `$` settings. */
const HOMING_SETTING = 22;
const REPORT_INCHES_SETTING = 13;

/** Connects to the controller on a port. The port is closed if this fails. */
export async function connect(port: Port, profile: Machine, options: ConnectOptions = {}): Promise<Controller> {
  const link = new Link(port, options.clock ?? realClock);
  link.axes = profile.wire?.axes.length ?? 3;
  try {
    return await handshake(link, port, profile, options);
  } catch (error) {
    await link.close();
    throw error;
  }
}

async function handshake(link: Link, port: Port, profile: Machine, { interrupt }: ConnectOptions): Promise<Controller> {
  const hasResponded = (): boolean => link.banners + link.reports > 0;
  // A controller that has hit a limit answers nothing but a reset. A reset is safe here, because a moving controller
  // would have sent a status report.
  const respondedInTime = await link.until(hasResponded, STARTUP_TIMEOUT);
  const wasReset = link.banners > 0;
  if (!respondedInTime) await link.restart(() => link.signal("reset"));
  if (!hasResponded()) {
    const garbled = `the device sends data, but not Grbl's replies. The baud rate is probably wrong: try ${mention("baud", 115200)}, 230400 or, for old boards, 9600`;
    throw new Fault(
      "silent",
      port.received > 0
        ? garbled
        : "the device is silent. Check that it is the controller, that it has power, and that it runs Grbl",
    );
  }
  let oldOffset: Vec3 | undefined;
  if (link.banners === 0) {
    const state = link.status?.state ?? "";
    if (/^(Run|Hold|Jog|Home|Door|Tool)/.test(state) && !interrupt) {
      throw new Fault(
        "refused",
        `the controller is still busy (${state}). Let it finish, or stop it with "hodocam reset"`,
      );
    }
    oldOffset = await readWorkOffset(link);
    // Its receive buffer may still hold half a line from the previous sender.
    await link.halt();
  } else await link.begin();

  /** Returns the reply to a query, or an empty string if this firmware does not know the command. */
  const text = (code: string): Promise<string> =>
    link.ask(code).then(
      (notes) => notes.join("\n"),
      (error) => {
        if (link.fault) throw error;
        return "";
      },
    );
  const identity = `${link.banner}\n${await text("$I")}`;
  const listing = await text("$$");
  const listed = /\$\d+=/.test(listing) ? parseSettings(listing) : new Map();
  const settings = new Map([...listed].map(([key, { value }]) => [key, Number(value)]));
  const kind = /FluidNC/.test(identity)
    ? "fluidnc"
    : /grblHAL/i.test(identity)
      ? "grblhal"
      : /Grbl 0\./.test(identity)
        ? "grbl-0.9"
        : "grbl";
  const dialect = dialectOf({ ...profile, controller: kind, toolChange: "pause" });
  const [, options = "", moves, bytes] = /\[OPT:([^,\]]*)(?:,(\d+),(\d+))?/.exec(identity) ?? [];
  const number = /FluidNC v?([\w.]+)/.exec(identity)?.[1] ?? /Grbl(?:HAL)? (\S+)/i.exec(identity)?.[1] ?? "";
  link.capacity = Number(bytes) || dialect.receiveBytes;
  link.isTerse = dialect.title === "Grbl";
  link.reportUnit = settings.get(REPORT_INCHES_SETTING) === 1 ? 25.4 : 1;
  link.offset = undefined;
  const base: Machine = {
    ...profile,
    controller: kind,
    plannerMoves: Number(moves) || dialect.plannerMoves,
    lineRate: dialect.lineRate,
  };
  const machine = machineFromSettings(listed, base, profile.name);

  const offset = await readWorkOffset(link);
  if (link.status && link.status.machine.length < link.axes)
    throw new Fault("refused", `the controller reports three axes, but ${profile.name} needs four`);
  const warnings: Diagnostic[] = [];
  if (wasReset && !settings.get(HOMING_SETTING)) {
    warnings.push(
      warning(
        "controller-restarted",
        "opening the port restarted the controller, which now treats its current position as machine zero; check the work position",
      ),
    );
  }
  if (oldOffset && offset && oldOffset.some((value, axis) => Math.abs(value * link.reportUnit - offset[axis]) > 0.01)) {
    warnings.push(
      warning(
        "work-zero-moved",
        "connecting cleared a G92 or tool offset, or switched back to G54, so the work zero has moved; check the work position",
      ),
    );
  }
  return { link, dialect, version: `${dialect.title} ${number}`.trim(), machine, settings, options, warnings };
}

async function readWorkOffset(link: Link): Promise<Vec3 | undefined> {
  for (let asked = 0; asked < OFFSET_REPORT_INTERVAL && !link.offset; asked++) {
    const { reports } = link;
    link.signal("status");
    await link.until(() => link.reports > reports, 1);
  }
  return link.offset;
}

/** The controller's position, modes and offsets at one moment. */
export interface Snapshot {
  readonly status: Status;
  /** Returns a new interpreter in that state. */
  interpreter(): Interpreter;
}

/** Reads the controller's position, modes and offsets. The machine must be at rest. */
export async function takeSnapshot({ link, dialect }: Controller): Promise<Snapshot> {
  const parameters = (await link.ask("$#")).join("\n");
  const modes = /\[(?:GC:)?(G\d.*)\]/.exec((await link.ask("$G")).join("\n"))?.[1].split(" ") ?? [];
  const read = (name: string): Vec3 => {
    const text = new RegExp(`\\[${name}:([^\\]]*)`).exec(parameters)?.[1];
    return addScaled([0, 0, 0], parseVec3(text, link.axes) ?? [0, 0, Number(text) || 0], link.reportUnit);
  };
  const createInterpreter = (): Interpreter => {
    const interpreter = new Interpreter(dialect);
    for (const name of ["G54", "G55", "G56", "G57", "G58", "G59", "G28", "G30"])
      interpreter.stored.set(name, read(name));
    interpreter.shift = read("G92");
    interpreter.toolLength = read("TLO")[2];
    for (const mode of modes.filter((word) => /^(G(0|1[789]|2[01]|5[4-9]|9[0134])|M[3458]|S\d+)$/.test(word)))
      interpreter.run(mode);
    return interpreter;
  };
  link.offset = createInterpreter().offset;
  const status = await link.freshStatus();
  return { status, interpreter: () => Object.assign(createInterpreter(), { position: status.machine }) };
}

/** Returns the minimum and maximum machine coordinates, or undefined if they are unknown, as on an unhomed machine. */
export function travelEnvelope({ settings, options, machine }: Controller, status: Status): [Vec3, Vec3] | undefined {
  const homing = settings.get(HOMING_SETTING) ?? 0;
  if (!machine.travel || !(homing & 1) || machine.controller === "fluidnc" || machine.wire || status.state === "Alarm")
    return undefined;
  // Some builds put machine zero at the homing switches. In the others, every axis has negative coordinates.
  const isZeroAtSwitch = options.includes("Z") || (homing & 8) !== 0;
  const { x, y, z } = machine.travel;
  const far = [x, y, z].map((travel, axis) =>
    isZeroAtSwitch && ((settings.get(23) ?? 0) >> axis) & 1 ? travel : -travel,
  );
  const [low, high] = [Math.min, Math.max].map((pick): Vec3 => [pick(0, far[0]), pick(0, far[1]), pick(0, far[2])]);
  // Unlocking without homing leaves the axes at or beyond zero, which homing never does. Soft limits ($20) apply
  // whether or not the machine was homed.
  const seemsHomed = status.machine.every(
    (value, axis) => value >= low[axis] && value <= high[axis] && (value !== 0 || isZeroAtSwitch),
  );
  return seemsHomed || settings.get(20) === 1 ? [low, high] : undefined;
}
