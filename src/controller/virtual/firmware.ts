/**
 * A model of Grbl 1.1, built on the interpreter and the planner. It reproduces the behaviours that cause bugs in
 * senders. Its small receive buffer drops any overflow, each CR and each LF gets a reply, real-time bytes act even
 * inside comments, bytes are lost while the EEPROM is written, and an error does not stop the lines behind it.
 */

import { DIALECTS, dialectOf } from "../../gcode/dialect.js";
import { type Action, Interpreter, type Motion } from "../../gcode/interpreter.js";
import { Refusal, stripLine } from "../../gcode/words.js";
import { clamp } from "../../geometry/primitives/point.js";
import { addScaled, scale3, type Vec3, vec3From } from "../../geometry/primitives/vec3.js";
import { machineFromSettings, parseSettings } from "../../tooling/grbl-settings.js";
import type { Machine } from "../../tooling/machine.js";
import { REAL_TIME } from "../connection/port.js";
import { writesEeprom } from "../streaming/steps.js";
import { Drive } from "./drive.js";
import { formatLengths, listModes, listParameters, listSettings, PeriodicFields, settingsOf } from "./reports.js";

export interface FirmwareOptions {
  /** These `$` settings override the ones derived from the machine's profile. */
  readonly settings?: Readonly<Record<number, number>> | undefined;
  /** Returns the machine Z at which the probe touches. */
  readonly surface?: ((x: number, y: number) => number) | undefined;
  /**
   * Called as each line is taken from the buffer. If it returns an error number, the line is refused with that error.
   */
  readonly onLine?: ((code: string) => number | undefined) | undefined;
  /** Called when a line's motion has been completed. */
  readonly onMoved?: ((code: string, motion: Motion) => void) | undefined;
}

/** The main loop yields either a number of seconds to wait, or a condition to wait for. */
type Wait = number | (() => boolean);
type Coroutine<T = void> = Generator<Wait, T, void>;

const { receiveBytes, plannerMoves } = DIALECTS.grbl;
/** These four durations are in seconds. */
const EEPROM_WRITE_TIME = 0.02;
const ALARM_PAUSE_TIME = 0.5;
const HOMING_TIME = 4;
const RESTART_TIME = 0.025;
/** The probe's path is searched for contact in steps of this many millimetres. */
const PROBE_STEP = 0.0005;
/** These are the numbers of Grbl's `$` settings. */
const [SOFT_LIMITS, HOMING, PULL_OFF] = [20, 22, 27];

export class Firmware {
  readonly drive: Drive;
  readonly settings: Map<number, number>;
  interpreter: Interpreter;
  /** The maximum number of bytes that the receive buffer has held, and the number that have been dropped. */
  peakBytes = 0;
  lostBytes = 0;
  private buffer = "";
  private mode: "Ready" | "Alarm" | "Check" | "Jog" | "Home";
  /**
   * While unresponsive, it ignores every real-time byte except a reset. While writing the EEPROM, it loses every byte.
   */
  private isUnresponsive = false;
  private isWriting = false;
  private isExecuting = false;
  private spindleOverride = 100;
  private periodicFields = new PeriodicFields();
  private probeReport = "[PRB:0.000,0.000,0.000:0]";
  private coroutine: Coroutine;
  private wait: Wait = 0;

  constructor(
    private machine: Machine,
    private readonly print: (line: string) => void,
    private readonly options: FirmwareOptions,
  ) {
    this.settings = new Map([
      ...settingsOf(machine),
      ...Object.entries(options.settings ?? {}).map(([key, value]) => [Number(key), value] as const),
    ]);
    this.interpreter = new Interpreter({ ...DIALECTS.grbl, axes: dialectOf(machine).axes });
    this.drive = new Drive(machine, this.interpreter.position);
    this.applySettings();
    this.mode = this.settings.get(HOMING) ? "Alarm" : "Ready";
    this.coroutine = this.boot();
  }

  /** The time until the next event that needs no input, in seconds. */
  get due(): number {
    return Math.min(this.drive.due, typeof this.wait === "number" && !this.drive.isHeld ? this.wait : Infinity);
  }

  receive(byte: string): void {
    if (this.isWriting) this.lostBytes += Number(byte !== "?");
    else if (/[?!~\x80-\xff]/.test(byte) || byte === REAL_TIME.reset) this.handleRealTime(byte);
    else if (this.buffer.length >= receiveBytes) this.lostBytes++;
    else {
      this.buffer += byte;
      this.peakBytes = Math.max(this.peakBytes, this.buffer.length);
    }
  }

  /** Advances time by `seconds`. With Infinity, it runs until it needs more input from the sender. */
  advance(seconds: number): void {
    for (let left = seconds; ; ) {
      while (!this.drive.isHeld && (typeof this.wait === "number" ? this.wait <= 0 : this.wait()))
        this.wait = this.coroutine.next().value ?? Infinity;
      if (this.mode === "Jog" && !this.drive.isMoving) this.endJog();
      const step = Math.min(left, this.due);
      if (step === Infinity || (left <= 0 && this.due > 0)) return;
      const used = this.drive.advance(step);
      if (typeof this.wait === "number" && !this.drive.isHeld) this.wait -= used;
      left -= used;
    }
  }

  /** Restarts as after a brief loss of power, which also resets the position to zero. */
  powerCycle(): void {
    this.drive.flush(scale3(this.drive.position, 0));
    this.mode = this.settings.get(HOMING) ? "Alarm" : "Ready";
    this.switchTo(this.boot());
  }

  hitLimit(): void {
    this.switchTo(this.alarm(1));
  }

  private switchTo(coroutine: Coroutine): void {
    this.drive.flush();
    [this.coroutine, this.wait, this.isWriting] = [coroutine, 0, false];
  }

  private applySettings(): void {
    this.machine = machineFromSettings(
      parseSettings(listSettings(this.settings).join("\n")),
      this.machine,
      this.machine.name,
    );
    this.drive.flush(this.drive.position, this.machine);
  }

  private endJog(): void {
    this.mode = "Ready";
    this.drive.flush();
    this.interpreter.position = this.drive.position;
  }

  private handleRealTime(byte: string): void {
    const { drive } = this;
    const adjustOverride = (value: number, first: string): number => {
      const change = [100 - value, 10, -10, 1, -1][byte.charCodeAt(0) - first.charCodeAt(0)];
      return change === undefined ? value : clamp(value + change, 10, 200);
    };
    if (byte === REAL_TIME.reset) this.switchTo(this.reset(drive.isMoving));
    else if (this.isUnresponsive) return;
    else if (byte === REAL_TIME.status) this.print(this.status());
    else if (byte === REAL_TIME.resume) drive.release();
    else if (
      byte === REAL_TIME.hold ||
      byte === REAL_TIME.door ||
      (byte === REAL_TIME.cancelJog && this.mode === "Jog")
    ) {
      if (this.mode === "Ready" || this.mode === "Jog") drive.startHold();
    }
    drive.feedOverride = adjustOverride(drive.feedOverride, REAL_TIME.feedNormal);
    drive.rapidOverride = [100, 50, 25][byte.charCodeAt(0) - REAL_TIME.rapidFull.charCodeAt(0)] ?? drive.rapidOverride;
    this.spindleOverride = adjustOverride(this.spindleOverride, REAL_TIME.spindleNormal);
  }

  private status(): string {
    const { drive, interpreter, settings } = this;
    const [reportMask, inInches] = [settings.get(10) ?? 1, settings.get(13) === 1];
    const state =
      this.mode !== "Ready"
        ? this.mode
        : drive.isHeld
          ? `Hold:${Number(drive.isMoving)}`
          : drive.queued > 0
            ? "Run"
            : "Idle";
    const position =
      reportMask & 1
        ? `MPos:${formatLengths(drive.position, inInches)}`
        : `WPos:${formatLengths(addScaled(drive.position, interpreter.offset, -1), inInches)}`;
    const bufferState =
      reportMask & 2 ? `|Bf:${Math.max(0, plannerMoves - drive.queued)},${receiveBytes - this.buffer.length}` : "";
    const speed = interpreter.modes.spindle === "M5" ? 0 : (interpreter.speed * this.spindleOverride) / 100;
    const rates = `|FS:${(drive.feed / (inInches ? 25.4 : 1)).toFixed(Number(inInches))},${speed.toFixed(0)}`;
    const overrides = [drive.feedOverride, drive.rapidOverride, this.spindleOverride].join();
    const periodic = this.periodicFields.fields(
      formatLengths(interpreter.offset, inInches),
      overrides,
      !/Idle|Alarm|Check/.test(state),
    );
    return `<${state}|${position}${bufferState}${rates}${this.touches(drive.position) ? "|Pn:P" : ""}${periodic}>`;
  }

  private touches([x, y, z]: Vec3): boolean {
    return z <= (this.options.surface?.(x, y) ?? -Infinity);
  }

  /** A line that is interrupted by a reset still gets its `ok`. */
  private *reset(wasMoving: boolean): Coroutine {
    if (wasMoving) yield* this.alarm(3);
    if (this.isExecuting) this.print("ok");
    yield* this.boot();
  }

  private *boot(): Coroutine {
    this.isExecuting = false;
    this.isUnresponsive = true;
    yield RESTART_TIME;
    const { stored, dialect } = this.interpreter;
    this.interpreter = Object.assign(new Interpreter(dialect), { stored, position: this.drive.position });
    this.drive.feedOverride = this.drive.rapidOverride = this.spindleOverride = 100;
    [this.buffer, this.isUnresponsive, this.periodicFields] = ["", false, new PeriodicFields()];
    if (this.mode !== "Alarm") this.mode = "Ready";
    this.print("");
    this.print("Grbl 1.1h ['$' for help]");
    if (this.mode === "Alarm") this.print("[MSG:'$H'|'$X' to unlock]");
    // Grbl removes a line's bytes from the receive buffer as they arrive, without waiting for the end of the line.
    for (let line = ""; ; ) {
      yield () => this.buffer !== "";
      const end = this.buffer.search(/[\r\n]/);
      line += end < 0 ? this.buffer : this.buffer.slice(0, end);
      this.buffer = end < 0 ? "" : this.buffer.slice(end + 1);
      if (end < 0) continue;
      const code = stripLine(line);
      line = "";
      this.isExecuting = true;
      const error = this.options.onLine?.(code) ?? (yield* this.execute(code));
      this.isExecuting = false;
      this.print(error ? `error:${error}` : "ok");
      if (code === "$C" && !error && this.mode === "Ready") yield* this.boot();
    }
  }

  private *alarm(code: number): Coroutine {
    this.drive.flush();
    [this.mode, this.isUnresponsive] = ["Alarm", true];
    this.interpreter.position = this.drive.position;
    this.print(`ALARM:${code}`);
    yield ALARM_PAUSE_TIME;
    if (code <= 2) {
      this.print("[MSG:Reset to continue]");
      yield () => false;
    }
    this.isUnresponsive = false;
  }

  private *settle(): Coroutine {
    yield () => this.drive.queued === 0;
  }

  private *writeEeprom(): Coroutine {
    yield* this.settle();
    this.isWriting = true;
    yield EEPROM_WRITE_TIME;
    this.isWriting = false;
  }

  /** Executes a line. Returns its error number, or 0 on success. */
  private *execute(code: string): Coroutine<number> {
    if (code === "") return 0;
    try {
      if (code[0] === "$") return yield* this.command(code);
      if (this.mode === "Alarm" || this.mode === "Jog") return 9;
      const actions = this.interpreter.run(code);
      if (writesEeprom(code)) yield* this.writeEeprom();
      for (const action of actions) yield* this.perform(action, code);
      return 0;
    } catch (error) {
      if (error instanceof Refusal) return error.code;
      throw error;
    }
  }

  private isBeyondTravel(target: Vec3): boolean {
    return (
      this.settings.get(SOFT_LIMITS) === 1 &&
      target.some((value, axis) => value > 0 || value < -(this.settings.get(130 + axis) ?? 0))
    );
  }

  private *perform(action: Action, code: string): Coroutine {
    const { drive } = this;
    if (action.kind === "stop") {
      if (action.cause === "end") this.interpreter.endProgram();
      if (this.mode === "Check" || (action.cause === "speed" && this.machine.laser)) return;
      yield* this.settle();
      yield action.seconds;
      if (action.cause === "pause") drive.startHold();
      if (action.cause === "end") this.print("[MSG:Pgm End]");
      yield 0;
    } else if (this.isBeyondTravel(action.to)) yield* this.alarm(2);
    else if (this.mode === "Check") return;
    else if (action.style === "probe") yield* this.probe(action);
    else {
      const { onMoved } = this.options;
      drive.add(action, { isRapid: action.style !== "feed", onDone: onMoved && (() => onMoved(code, action)) });
      yield () => drive.queued <= plannerMoves;
    }
  }

  private *probe(motion: Motion): Coroutine {
    const { from, to } = motion;
    const kind = this.interpreter.modes.motion;
    const isAway = kind === "G38.4" || kind === "G38.5";
    yield* this.settle();
    if (this.touches(from) !== isAway) return yield* this.alarm(4);
    const travel = addScaled(to, from, -1);
    const length = Math.hypot(...travel);
    let reached = 0;
    while (reached < length && this.touches(addScaled(from, travel, reached / length)) === isAway)
      reached += PROBE_STEP;
    const end = addScaled(
      from,
      travel,
      Math.min(1, (reached + (motion.feed / 60) ** 2 / (2 * this.machine.acceleration.z)) / length),
    );
    this.drive.add({ ...motion, to: end }, { isRapid: false });
    yield* this.settle();
    this.interpreter.position = end;
    const hasTouched = reached < length;
    if (!hasTouched && (kind === "G38.2" || kind === "G38.4")) yield* this.alarm(5);
    this.probeReport = `[PRB:${formatLengths(addScaled(from, travel, Math.min(1, reached / length)), this.settings.get(13) === 1)}:${Number(hasTouched)}]`;
    this.print(this.probeReport);
  }

  private *command(code: string): Coroutine<number> {
    const { drive, settings } = this;
    const printAll = (...lines: string[]): number => {
      for (const line of lines) this.print(line);
      return 0;
    };
    if (code === "$G") return printAll(listModes(this.interpreter));
    if (code === "$C" && this.mode === "Check") {
      this.mode = "Ready";
      return printAll("[MSG:Disabled]");
    }
    if (code.startsWith("$J=")) return yield* this.jog(code.slice(3));
    if (code === "$X") {
      if (this.mode !== "Alarm") return 0;
      this.mode = "Ready";
      return printAll("[MSG:Caution: Unlocked]");
    }
    if (drive.queued > 0 || this.mode === "Check" || (code === "$C" && this.mode === "Alarm")) return 8;
    if (code === "$$") return printAll(...listSettings(settings));
    if (code === "$#") return printAll(...listParameters(this.interpreter, this.probeReport, settings.get(13) === 1));
    if (code === "$I") return printAll("[VER:1.1h.20190830:]", `[OPT:V,${plannerMoves},${receiveBytes}]`);
    if (code === "$N") return printAll("$N0=", "$N1=");
    if (code === "$C") {
      this.mode = "Check";
      return printAll("[MSG:Enabled]");
    }
    if (code === "$H") {
      if (!settings.get(HOMING)) return 5;
      [this.mode, this.isUnresponsive] = ["Home", true];
      yield HOMING_TIME;
      const pullOff = -(settings.get(PULL_OFF) ?? 0);
      drive.flush(vec3From(() => pullOff, drive.position.length));
      [this.mode, this.isUnresponsive, this.interpreter.position] = ["Ready", false, drive.position];
      return 0;
    }
    const [, key, value] = (/^\$(\d+)=(-?[\d.]+)$/.exec(code) ?? []).map(Number);
    if (!settings.has(key) || Number.isNaN(value)) return 3;
    if (value < 0 || (value === 0 && (key >= 100 || key === 12))) return 4;
    if (key === SOFT_LIMITS && value && !settings.get(HOMING)) return 10;
    yield* this.writeEeprom();
    settings.set(key, value);
    this.applySettings();
    return 0;
  }

  private *jog(words: string): Coroutine<number> {
    if (this.mode !== "Jog" && (this.mode !== "Ready" || this.drive.queued > 0)) return 8;
    if (/[MST]|G(?!2[01]|9[01]|53)/.test(words)) return 16;
    if (!words.includes("F")) return 22;
    const scratch = this.interpreter.copy();
    scratch.run("G94");
    for (const motion of scratch.run(`G1${words}`).filter((action) => action.kind === "motion")) {
      if (this.isBeyondTravel(motion.to)) return 15;
      this.drive.add(motion, { isRapid: false, onDone: () => this.options.onMoved?.(`$J=${words}`, motion) });
      [this.mode, this.interpreter.position] = ["Jog", motion.to];
      yield () => this.drive.queued <= plannerMoves;
    }
    return 0;
  }
}
