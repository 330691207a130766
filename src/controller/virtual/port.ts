/** The virtual controller behind a port, with a cable that can be made to fail. */
import type { Machine } from "../../tooling/machine.js";
import { type Clock, type Port, realClock } from "../port.js";
import { Firmware, type FirmwareOptions } from "./firmware.js";

export interface VirtualOptions extends FirmwareOptions {
  /** Times real time. With Infinity, it goes as fast as it is fed. */
  readonly speed?: number | undefined;
  readonly clock?: Clock | undefined;
  /** Like an Arduino, it starts afresh when the port is opened. Default true. */
  readonly resetsOnOpen?: boolean | undefined;
}

/** Seconds of real time within which it does not bother to wake twice. */
const MIN_SLEEP = 0.002;

/** Grbl 1.1 as hodocam models it, to connect to in place of a machine. */
export class VirtualPort implements Port {
  readonly firmware: Firmware;
  received = 0;
  /** Faults: what each line from the controller, and each write to it, turns into on the way. */
  garbleReply: (line: string) => readonly string[] = (line) => [line];
  garbleWrite: (bytes: string) => string = (bytes) => bytes;
  private listener: { onLine: (line: string) => void; onClose: () => void } | undefined;
  private readonly clock: Clock;
  private readonly speed: number;
  private outgoing: string[] = [];
  private lastRun: number;
  private cancel = (): void => {};
  private isRunning = false;

  constructor(
    machine: Machine,
    private readonly options: VirtualOptions = {},
  ) {
    this.clock = options.clock ?? realClock;
    this.speed = options.speed ?? 1;
    this.lastRun = this.clock.now();
    this.firmware = new Firmware(machine, (line) => this.reply(line), options);
    this.firmware.advance(Infinity);
  }

  listen(onLine: (line: string) => void, onClose: () => void): void {
    this.listener = { onLine, onClose };
    this.disturb(() => (this.options.resetsOnOpen ?? true) && this.firmware.powerCycle());
  }

  write(bytes: string): void {
    if (!this.listener) return;
    this.disturb(() => {
      for (const byte of this.garbleWrite(bytes)) this.firmware.receive(byte);
    });
  }

  /** Does something to the controller, such as tripping a limit switch, at the present moment. */
  disturb(change: (firmware: Firmware) => unknown): void {
    if (this.isRunning) {
      this.clock.after(0, () => this.disturb(change));
      return;
    }
    this.isRunning = true;
    const now = this.clock.now();
    this.firmware.advance(this.speed === Infinity ? 0 : (now - this.lastRun) * this.speed);
    this.lastRun = now;
    change(this.firmware);
    this.firmware.advance(this.speed === Infinity ? Infinity : 0);
    this.isRunning = false;
    this.cancel();
    const due = this.firmware.due / this.speed;
    if (this.listener && due < Infinity)
      this.cancel = this.clock.after(Math.max(MIN_SLEEP, due), () => this.disturb(() => {}));
  }

  /** Pulls the cable. The controller runs on, and the port can be opened again. */
  unplug(): void {
    const { listener } = this;
    this.listener = undefined;
    this.outgoing = [];
    this.cancel();
    if (listener) this.clock.after(0, listener.onClose);
  }

  async close(): Promise<void> {
    this.unplug();
  }

  private reply(line: string): void {
    if (!this.listener) return;
    if (this.outgoing.length === 0) this.clock.after(0, () => this.deliver());
    this.outgoing.push(...this.garbleReply(line));
  }

  private deliver(): void {
    for (const line of this.outgoing.splice(0)) {
      this.received += line.length + 2;
      this.listener?.onLine(line);
    }
  }
}
