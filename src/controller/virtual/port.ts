/** A port to the virtual controller, with a simulated cable that tests can make fail. */

import type { Machine } from "../../tooling/machine.js";
import { type Clock, type Port, realClock } from "../connection/port.js";
import { Firmware, type FirmwareOptions } from "./firmware.js";

export interface VirtualOptions extends FirmwareOptions {
  /** The simulation's speed, as a multiple of real time. With Infinity, it runs as fast as lines are sent. */
  readonly speed?: number | undefined;
  readonly clock?: Clock | undefined;
  /** If true, which is the default, the controller restarts when the port is opened, as an Arduino does. */
  readonly resetsOnOpen?: boolean | undefined;
}

/** The simulation sleeps for at least this many seconds of real time between updates. */
const MIN_SLEEP = 0.002;

/** hodocam's model of Grbl 1.1, which can be connected to in place of a machine. */
export class VirtualPort implements Port {
  readonly firmware: Firmware;
  received = 0;
  /** Replace these two functions to corrupt, drop or repeat the controller's replies and the bytes written to it. */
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

  /** Brings the simulation up to the current time, and then applies a change such as tripping a limit switch. */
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

  /** Simulates pulling out the cable. The controller keeps running, and the port can be opened again. */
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
