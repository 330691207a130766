/**
 * The serial protocol of a Grbl controller. Lines are sent by character counting: each line stays in a queue until its
 * `ok` arrives, and the queued bytes never exceed the controller's receive buffer. The link polls for status, and
 * raises a fault for anything that breaks this bookkeeping. After a fault it sends no line until `halt` has run.
 */

import { sumBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { addScaled, type Vec3 } from "../../geometry/primitives/vec3.js";
import { type Clock, type Port, REAL_TIME, type RealTime } from "./port.js";
import { explainAlarm, explainError, parseReply, type StatusReport } from "./replies.js";

export type FaultKind =
  "error" | "alarm" | "reset" | "lost-reply" | "noise" | "silent" | "disconnected" | "stopped" | "refused";

/** The controller or the connection to it has failed, or the job was stopped. `kind` says which. */
export class Fault extends UnsafeError {
  /**
   * `line` is the program line concerned, if any. `code` is the controller's own number for the alarm or the error,
   * such as 5 for ALARM:5. Other faults have no code, and Grbl 0.9 sends none.
   */
  constructor(
    readonly kind: FaultKind,
    message: string,
    readonly line?: number,
    readonly code?: number,
  ) {
    super(message);
  }
}

/** Returns the number of an alarm or an error, or undefined for the text that Grbl 0.9 sends instead. */
const numericCode = (code: string): number | undefined => (/^\d+$/.test(code) ? Number(code) : undefined);

/** The controller's status. Lengths are in millimetres, even if the controller reports in inches. */
export interface Status {
  /** Idle, Run, Hold:0, Alarm and so on. */
  readonly state: string;
  readonly machine: Vec3;
  readonly work: Vec3;
  readonly feed: number;
  /** The feed, rapid and spindle overrides, as percentages. */
  readonly overrides: Vec3;
  readonly pins: string;
}

export interface OutgoingLine {
  readonly code: string;
  readonly line?: number;
  /**
   * The extra seconds for which the controller may stay idle before it answers, beyond what the line itself implies.
   */
  readonly patience?: number | undefined;
  /** Called when the `ok` arrives, with the notes received since the previous reply. */
  readonly onOk?: (notes: readonly string[]) => void;
  /** If this is given, it receives an error reply, and the link raises no fault. */
  readonly onRefusal?: (fault: Fault) => void;
}

/** The time between status requests, in seconds. Grbl's authors advise no more than five requests a second. */
const POLL_INTERVAL = 0.2;
/** An idle controller must answer a line within this many seconds. */
const REPLY_TIMEOUT = 2;
/** A controller must answer a status request within this many seconds. */
const STATUS_TIMEOUT = 4;
/** A feed hold must bring the machine to rest within this many seconds. */
const HOLD_TIMEOUT = 15;
/** A reset may take this many seconds, which includes Grbl's pause after an alarm. */
const RESET_TIMEOUT = 3;
/** Homing may take this many seconds. Grbl sends nothing while it homes. */
const HOMING_TIMEOUT = 300;
/** grblHAL and FluidNC may wait this many seconds for a spindle drive to reach its speed. */
export const SPIN_UP_TIMEOUT = 30;
const MAX_NOTES = 500;

/** Returns the length of the line's G4 dwell in seconds, or 0 if it has none. */
export function dwellSeconds(code: string): number {
  return /G0*4(?![\d.])/.test(code) ? Number(/P\+?([\d.]+)/.exec(code)?.[1]) || 0 : 0;
}

/** Exchanges lines and their replies, real-time commands and status reports with a controller. */
export class Link {
  /**
   * The size of the controller's receive buffer, in bytes. Until it is known, the smallest size of any firmware is
   * used.
   */
  capacity = 127;
  /** The number of axes that are read from each report. */
  axes = 3;
  /** The length of the unit that reports use, in millimetres. */
  reportUnit = 1;
  /**
   * True for Grbl itself, which sends only lines that `parseReply` knows. grblHAL and FluidNC may send other text too.
   */
  isTerse = false;
  status: Status | undefined;
  /** The work offset (machine minus work coordinates), once a report has given it. */
  offset: Vec3 | undefined;
  /** The numbers of status reports and start-up banners received, and the text of the last banner. */
  reports = 0;
  banners = 0;
  banner = "";
  fault: Fault | undefined;
  /** Called with every line that is not an `ok` or a status report. */
  onNote: (line: string) => void = () => {};
  onStatus: (status: Status) => void = () => {};

  private readonly pending: OutgoingLine[] = [];
  private pendingBytes = 0;
  private notes: string[] = [];
  private waiters: (() => void)[] = [];
  /** Faults are raised only after `begin`, and not while halting. */
  private isWatching = false;
  private isOpen = true;
  /**
   * Timeouts are counted in polls rather than by the clock, so that a busy host is not mistaken for a dead controller.
   */
  private idlePolls = 0;
  private silentPolls = 0;
  private cancelPoll: () => void;

  constructor(
    private readonly port: Port,
    readonly clock: Clock,
  ) {
    port.listen(
      (line) => this.receive(line.trim()),
      () => this.handleClose(),
    );
    this.cancelPoll = clock.after(POLL_INTERVAL, () => this.poll());
  }

  /** The lines sent and not yet answered, oldest first. */
  get unanswered(): readonly OutgoingLine[] {
    return this.pending;
  }

  hasRoom(code: string): boolean {
    return !this.fault && (this.pendingBytes === 0 || this.pendingBytes + code.length + 1 <= this.capacity);
  }

  /** Sends a line without waiting for its reply. The caller must first check `hasRoom`. */
  send(outgoing: OutgoingLine): void {
    if (this.fault) throw this.fault;
    this.pending.push(outgoing);
    this.pendingBytes += outgoing.code.length + 1;
    this.port.write(`${outgoing.code}\n`);
  }

  signal(command: RealTime): void {
    if (this.isOpen) this.port.write(REAL_TIME[command]);
  }

  /**
   * Sends one line while no other is in flight, as EEPROM writes require, and returns the notes that answer it. An
   * error reply is thrown as a `Fault`. The link stays usable afterwards, because no line was queued behind this one.
   */
  async ask(code: string, options: Omit<OutgoingLine, "code"> = {}): Promise<readonly string[]> {
    await this.until(() => this.pending.length === 0);
    const { banners } = this;
    let answer: readonly string[] | Fault | undefined;
    const onOk = (notes: readonly string[]): void => {
      answer = notes;
      options.onOk?.(notes);
    };
    const onRefusal = (fault: Fault): void => {
      answer = fault;
    };
    this.notes = [];
    this.send({ ...options, code, onOk, onRefusal });
    await this.until(() => answer !== undefined || this.banners > banners);
    if (answer === undefined || answer instanceof Fault) throw answer ?? new Fault("reset", "the controller was reset");
    return answer;
  }

  /** Waits until all motion has ended. The `ok` of a dwell is the only reliable sign of that. */
  async settle(): Promise<Status> {
    await this.ask("G4P0");
    return this.freshStatus();
  }

  /**
   * Returns a status that was reported after this call. It waits for two reports, since one may already be in transit.
   */
  async freshStatus(): Promise<Status> {
    for (const wanted of [this.reports + 1, this.reports + 2]) {
      this.signal("status");
      await this.until(() => this.reports >= wanted);
    }
    return this.status as Status;
  }

  /** Resolves to true once the condition holds, or to false after `seconds`. Rejects if there is a fault. */
  async until(condition: () => boolean, seconds = Infinity): Promise<boolean> {
    const deadline = this.clock.now() + seconds;
    for (;;) {
      if (this.fault && (this.isWatching || !this.isOpen)) throw this.fault;
      if (condition()) return true;
      if (this.clock.now() >= deadline) return false;
      await new Promise<void>((wake) => this.waiters.push(wake));
    }
  }

  /**
   * Records a fault, unless there is one already. It sends a feed hold at once, because Grbl would otherwise run the
   * lines queued behind a bad one.
   */
  raise(fault: Fault): void {
    if (this.fault || !this.isWatching) return;
    this.fault = fault;
    this.signal("hold");
    this.wake();
  }

  /**
   * Sends a feed hold, waits for the machine to come to rest, and resets the controller. That empties its queue and
   * stops the spindle without losing the position. Clears the fault. Returns false if the controller did not confirm.
   */
  async halt(): Promise<boolean> {
    this.isWatching = false;
    try {
      // A feed hold does not stop homing, so go straight to the reset.
      const deadline = this.clock.now() + (this.pending[0]?.code.startsWith("$H") ? 0 : HOLD_TIMEOUT);
      for (let before: Status | undefined; this.clock.now() < deadline; before = this.status) {
        const { reports } = this;
        // The hold is repeated each time, because a byte can be lost while the EEPROM is being written.
        this.signal("hold");
        this.signal("status");
        // After a limit alarm, Grbl answers nothing but a reset.
        if (!(await this.until(() => this.reports > reports, this.fault?.kind === "alarm" ? 1 : STATUS_TIMEOUT))) break;
        if (before && this.status && isAtRest(before, this.status)) break;
        await this.until(() => this.reports > reports + 1, POLL_INTERVAL);
      }
      return await this.restart(() => this.signal("reset"));
    } catch {
      return false;
    }
  }

  /**
   * Calls `cause`, which must restart the controller, and waits for the restart. Returns false if it is not confirmed.
   */
  async restart(cause: () => void): Promise<boolean> {
    const { banners } = this;
    this.isWatching = false;
    cause();
    const hasRestarted = await this.until(() => this.banners > banners, RESET_TIMEOUT);
    // FluidNC's banner can be turned off.
    return (await this.begin()) && (hasRestarted || !this.isTerse);
  }

  /**
   * Resets the byte count after a banner, and starts watching for faults. Returns false if the controller does not
   * answer.
   */
  async begin(): Promise<boolean> {
    // The banner is followed by the start-up lines' results and any alarm-lock message. A report arrives after them
    // all.
    const { reports } = this;
    this.signal("status");
    const hasAnswered = await this.until(() => this.reports > reports, STATUS_TIMEOUT);
    this.pending.length = this.pendingBytes = this.idlePolls = this.silentPolls = 0;
    this.fault = undefined;
    this.isWatching = true;
    return hasAnswered;
  }

  async close(): Promise<void> {
    this.isWatching = false;
    this.handleClose();
    await this.port.close();
  }

  private handleClose(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.cancelPoll();
    this.fault ??= new Fault("disconnected", "the connection to the controller was lost");
    this.wake();
  }

  private wake(): void {
    const { waiters } = this;
    this.waiters = [];
    for (const wake of waiters) wake();
  }

  private poll(): void {
    this.cancelPoll = this.clock.after(POLL_INTERVAL, () => this.poll());
    this.signal("status");
    const patience = sumBy(this.pending, ({ code, patience = 0 }) => {
      const spinUp = !this.isTerse && /M0*[345](?!\d)|S/.test(code) ? SPIN_UP_TIMEOUT : 0;
      return patience + (code.startsWith("$H") ? HOMING_TIMEOUT : dwellSeconds(code) + spinUp);
    });
    const isHoming = this.pending[0]?.code.startsWith("$H");
    this.idlePolls =
      this.pending.length > 0 && /^(Idle|Check|Alarm|Sleep)/.test(this.status?.state ?? "") ? this.idlePolls + 1 : 0;
    if (++this.silentPolls * POLL_INTERVAL > STATUS_TIMEOUT + (isHoming ? patience : 0)) {
      this.raise(new Fault("silent", "the controller has stopped answering"));
    } else if (this.idlePolls * POLL_INTERVAL > REPLY_TIMEOUT + patience && this.silentPolls < 2) {
      this.raise(
        new Fault(
          "lost-reply",
          "a line or its reply was lost in transmission: the controller is idle, but has not answered every line. Check the connection",
        ),
      );
    }
    this.wake();
  }

  private receive(line: string): void {
    if (line === "") return;
    const reply = parseReply(line, this.axes);
    if (reply.kind !== "junk") this.silentPolls = 0;
    if (reply.kind === "status") this.handleStatus(reply.report);
    else if (reply.kind === "ok" || reply.kind === "error")
      this.handleReply(reply.kind === "error" ? reply.code : undefined);
    else {
      if (this.notes.length < MAX_NOTES) this.notes.push(line);
      if (reply.kind === "alarm") {
        const message = `the controller raised ${explainAlarm(reply.code)}`;
        this.raise(new Fault("alarm", message, this.pending[0]?.line, numericCode(reply.code)));
      }
      if (reply.kind === "junk" && (this.isTerse || /[^ -~]/.test(line)))
        this.raise(
          new Fault("noise", `line noise: received ${quote(line)}, which is not a valid reply. Check the connection`),
        );
      if (reply.kind === "banner") this.handleBanner(line);
      this.onNote(line);
    }
    this.wake();
  }

  private handleBanner(banner: string): void {
    this.banners++;
    this.banner = banner;
    this.offset = undefined;
    this.pending.length = this.pendingBytes = 0;
    this.raise(
      new Fault(
        "reset",
        "the controller was reset, by its reset button or a brief loss of power. Its position may be lost: home it, or set its zero again",
      ),
    );
  }

  private handleReply(error: string | undefined): void {
    const outgoing = this.pending.shift();
    const { notes } = this;
    if (notes.length > 0) this.notes = [];
    this.idlePolls = 0;
    if (!outgoing) {
      this.raise(new Fault("noise", "the controller answered a line that was never sent"));
      return;
    }
    this.pendingBytes -= outgoing.code.length + 1;
    if (error === undefined) {
      if (!this.fault) outgoing.onOk?.(notes);
      return;
    }
    const fault = new Fault(
      "error",
      `the controller refused ${quote(outgoing.code, 80)} with ${explainError(error)}`,
      outgoing.line,
      numericCode(error),
    );
    if (outgoing.onRefusal) outgoing.onRefusal(fault);
    else this.raise(fault);
  }

  private handleStatus(report: StatusReport): void {
    const [machine, work, offset] = [report.machine, report.work, report.offset].map(
      (value) => value && addScaled([0, 0, 0], value, this.reportUnit),
    );
    this.offset = offset ?? (machine && work ? addScaled(machine, work, -1) : this.offset);
    const workOffset = this.offset ?? [0, 0, 0];
    this.status = {
      state: report.state,
      machine: machine ?? addScaled(work as Vec3, workOffset, 1),
      work: work ?? addScaled(machine as Vec3, workOffset, -1),
      feed: (report.feed ?? 0) * this.reportUnit,
      overrides: report.overrides ?? this.status?.overrides ?? [100, 100, 100],
      pins: report.pins,
    };
    this.reports++;
    this.onStatus(this.status);
  }
}

/** Grbl 0.9 reports Hold both while slowing down and when stopped, so the position must also have stopped changing. */
function isAtRest(before: Status, now: Status): boolean {
  return (
    !/^(Run|Jog|Home|Hold:1|Door:[23])/.test(now.state) &&
    now.machine.every((value, axis) => value === before.machine[axis])
  );
}
