/**
 * The workbench's connection to the machine. It lives in the server, so a job keeps running even if no page is open.
 */

import { type Controller, connect } from "../controller/connection/connect.js";
import { Fault } from "../controller/connection/link.js";
import type { RealTime } from "../controller/connection/port.js";
import {
  type AxisValues,
  home,
  jog,
  jogWhile,
  probeZ,
  sendTyped,
  setZero,
  unlock,
} from "../controller/setup/commands.js";
import { requireMatchingLaserMode, requirePositionKept, stopPosition } from "../controller/streaming/guards.js";
import { isToolChange, sourceOf } from "../controller/streaming/steps.js";
import { type Outcome, type Prepared, prepare, stream } from "../controller/streaming/streamer.js";
import { describePrepared } from "../controller/streaming/summary.js";
import { errorMessage, InputError } from "../core/errors.js";
import { formatCount, formatPosition } from "../core/format.js";
import { fromTemplate, templateOf } from "../core/mentions.js";
import { stripLine } from "../gcode/words.js";
import type { ListedTool } from "../job/tool-list.js";
import { digestOf, Journal, type JournalEntry } from "../node/program-file.js";
import { openPortOrVirtual } from "../node/transports.js";
import type { Machine } from "../tooling/machine.js";
import { toFailure } from "./failure.js";
import { JOG_TIMEOUT, JOGGING, type MachineState } from "./protocol.js";

/** A program to run. */
export interface LoadedProgram {
  readonly title: string;
  readonly gcode: string;
  readonly dangers: readonly string[];
  /** The data from which the page draws the program, as JSON. */
  readonly viewing: string;
  /** True for a laser job. It is undefined for plain G-code. */
  readonly isLaser: boolean | undefined;
  readonly tools: readonly ListedTool[];
  readonly journal: string;
}

interface ReadyRun {
  readonly load: LoadedProgram;
  readonly prepared: Prepared;
  readonly entry: JournalEntry;
}

const MAX_DANGERS = 5;

/** Matches the replies to `$G` and `$#`. hodocam sends those queries so often that they are left out of the log. */
const ROUTINE_REPLY = /^\[(GC:|G\d|TLO|PRB)/;

export class MachineSession {
  state: MachineState = {};
  /** The `viewing` of the program that is running, or that ran last. */
  viewing = "null";
  private controller: Controller | undefined;
  private ready: ReadyRun | undefined;
  /** The journal entry of the last run, if it did not finish. */
  private unfinished: JournalEntry | undefined;
  /** The axes that have been homed or zeroed since the last run, or since connecting. */
  private readonly zeroed = new Set<string>();
  private running: Promise<void> | undefined;
  private halting: Promise<void> | undefined;
  private resolvePrompt: (() => void) | undefined;
  private jogUntil = 0;
  private runs = 0;

  constructor(
    private readonly onState: (state: MachineState) => void,
    private readonly onLog: (line: string) => void,
  ) {}

  private update(changes: MachineState): void {
    this.state = { ...this.state, ...changes };
    this.onState(this.state);
  }

  /** Shows a warning, and keeps any offer to resume the last run. */
  private warn(template: string): void {
    this.update({ ending: { ...this.state.ending, template: undefined, ...fromTemplate(template), isDone: false } });
  }

  private get connected(): Controller {
    if (!this.controller) throw new InputError("no machine is connected");
    return this.controller;
  }

  async connect(port: string, profile: Machine, speed: number): Promise<void> {
    if (this.controller || this.state.busy) throw new InputError("a machine is already connected");
    this.update({ busy: "Connecting" });
    try {
      const controller = await connect(await openPortOrVirtual(port, profile, profile.baud, speed), profile);
      const { link, version, dialect, warnings } = controller;
      this.controller = controller;
      this.zeroed.clear();
      link.onStatus = (status) => this.update({ status });
      link.onNote = (line) => (this.state.busy === "Sending" || !ROUTINE_REPLY.test(line)) && this.onLog(line);
      for (const line of [`Connected to ${version}`, ...warnings.map(({ message }) => `warning: ${message}`)])
        this.onLog(line);
      this.update({
        connection: { port, version, canJog: dialect.canJog, axes: dialect.axes.toLowerCase() },
        status: link.status,
      });
      if (warnings.length > 0) this.warn(warnings.map(templateOf).join("; "));
      void this.watchForFaults(controller);
    } finally {
      this.update({ busy: undefined });
    }
  }

  /** Stops the machine on any fault between jobs. A running job handles its own faults. */
  private async watchForFaults(controller: Controller): Promise<void> {
    const { link } = controller;
    while (this.controller === controller) {
      const fault: Fault = await link.until(() => false).then(String, (error) => error);
      if (this.controller !== controller) return;
      if (this.running) await this.running;
      else {
        this.jogUntil = 0;
        this.onLog(fault.kind === "stopped" ? "Stopped" : `error: ${fault.message}`);
        if (fault.kind !== "stopped") this.warn(templateOf(fault));
        this.cancel();
        this.update({ busy: "Stopping" });
        this.halting = link.halt().then(() => this.update({ busy: undefined }));
        await this.halting;
        this.halting = undefined;
      }
      if (link.fault) await this.release();
    }
  }

  private async release(): Promise<void> {
    const { controller } = this;
    this.controller = this.ready = undefined;
    await controller?.link.close();
    this.update({ connection: undefined, status: undefined, ready: undefined, busy: undefined });
  }

  async disconnect(): Promise<void> {
    if (this.running || this.state.busy || /^(Run|Hold|Jog)/.test(this.state.status?.state ?? ""))
      throw new InputError("stop the machine first");
    await this.release();
  }

  /**
   * Holds the machine, waits for it to come to rest, and resets it. A command that is waiting on the controller is
   * rejected with a `Fault` whose `kind` is "stopped".
   */
  stop(): void {
    this.jogUntil = 0;
    this.controller?.link.raise(new Fault("stopped", "stopped by the operator"));
  }

  async close(): Promise<void> {
    this.stop();
    await new Promise(setImmediate);
    await Promise.all([this.running, this.halting]);
    await this.release();
  }

  signal(command: RealTime): void {
    const { link, dialect } = this.connected;
    // A stop that is under way must not be undone.
    if (link.fault || this.halting) return;
    if (!dialect.canJog && command !== "hold" && command !== "resume")
      throw new InputError(`${dialect.title} has no overrides`);
    link.signal(command);
  }

  /**
   * Runs one command at a time. During a job, commands are allowed only at a tool change. Any prepared program is
   * discarded, because the command may invalidate its checks.
   */
  private async runExclusive<T>(busy: string, action: (controller: Controller) => Promise<T>): Promise<T> {
    const controller = this.connected;
    if (this.state.busy) throw new InputError(`the machine is busy: ${this.state.busy.toLowerCase()}`);
    if (this.running && !this.state.run?.isFree) throw new InputError("a job is running");
    this.cancel();
    this.update({ busy });
    try {
      return await action(controller);
    } finally {
      if (this.state.busy === busy) this.update({ busy: undefined });
    }
  }

  async home(): Promise<void> {
    await this.runExclusive("Homing", home);
    for (const axis of "xyz") this.zeroed.add(axis);
  }

  async zero(axes: readonly string[]): Promise<void> {
    await this.runExclusive("Setting zero", (controller) =>
      setZero(controller, Object.fromEntries(axes.map((axis) => [axis, 0]))),
    );
    for (const axis of axes) this.zeroed.add(axis);
  }

  async probe(plate: number): Promise<void> {
    await this.runExclusive("Probing", (controller) => probeZ(controller, plate));
    this.zeroed.add("z");
  }

  readonly unlock = () => this.runExclusive("Unlocking", unlock);
  readonly step = (by: AxisValues, feed: number) =>
    this.runExclusive(JOGGING, (controller) => jog(controller, by, feed));

  /** Starts a continuous jog, which lasts only as long as `keepJogging` keeps being called. */
  jog(direction: AxisValues, feed: number): Promise<unknown> {
    return this.runExclusive(JOGGING, (controller) => {
      this.jogUntil = performance.now() + JOG_TIMEOUT;
      return jogWhile(controller, direction, feed, () => performance.now() < this.jogUntil);
    });
  }

  keepJogging(): void {
    if (performance.now() < this.jogUntil) this.jogUntil = performance.now() + JOG_TIMEOUT;
  }

  endJog(): void {
    this.jogUntil = 0;
    if (this.state.busy === JOGGING && this.controller?.dialect.canJog) this.controller.link.signal("cancelJog");
  }

  async type(text: string): Promise<void> {
    this.onLog(`> ${text}`);
    try {
      if (isToolChange(stripLine(text)))
        throw new InputError("Grbl has no M6; hodocam carries out M6 only as part of a program");
      if (/^\s*[!~]\s*$/.test(text)) this.signal(text.includes("!") ? "hold" : "resume");
      else if (text.trim() === "?")
        this.onLog(`${this.connected.link.status?.state} at ${formatPosition(this.state.status?.work ?? [])}`);
      // The controller's other lines were logged as they arrived, so only the `ok` remains.
      else if ((await this.runExclusive("Sending", (controller) => sendTyped(controller, text))).length > 0)
        this.onLog("ok");
    } catch (error) {
      this.onLog(`error: ${errorMessage(error)}`);
    }
  }

  /** Checks a program against the controller, and moves nothing. */
  async prepare(load: LoadedProgram, fromLine: number | undefined): Promise<void> {
    if (this.running) throw new InputError("a job is running");
    await this.runExclusive("Checking", async (controller) => {
      requireMatchingLaserMode(controller, load.isLaser);
      const source = sourceOf(load.gcode);
      const program = await digestOf(source);
      const earlier =
        this.unfinished?.program === program ? this.unfinished : await new Journal(load.journal).read(program);
      const isResuming = fromLine !== undefined;
      if (isResuming && !earlier && this.unfinished?.resumeLine === fromLine)
        throw new InputError(
          "the program has changed since it stopped, so its line numbers may differ; undo the change, or start from the beginning",
        );
      if (isResuming && earlier?.level)
        throw new InputError("that run followed a height map; resume it with hodocam stream");
      const startedAt = isResuming ? earlier?.startedAt : undefined;
      const prepared = await prepare(controller, source, { fromLine, startedAt });
      if (prepared.steps === 0) throw new InputError("the file holds no G-code");
      if (earlier && isResuming && this.zeroed.size < 3) requirePositionKept(earlier.stoppedAt, prepared.snapshot);
      const entry = {
        version: 1,
        program,
        resumeLine: prepared.fromLine,
        startedAt: isResuming ? startedAt : prepared.snapshot.status.work,
      } as const;
      this.ready = { load, prepared, entry };
      const atLine = ({ line, message }: { line: number; message: string }): string => `line ${line}: ${message}`;
      const hint =
        earlier && !isResuming
          ? [`an earlier run of this program did not finish; it can be resumed from line ${earlier.resumeLine}`]
          : [];
      this.update({
        ready: {
          facts: describePrepared(
            prepared,
            load.title,
            load.tools.map(({ label }) => label),
          ),
          warnings: [...new Set([...hint, ...load.dangers.slice(0, MAX_DANGERS), ...prepared.warnings.map(atLine)])],
          refusals: prepared.refusals.map(atLine),
        },
      });
    });
  }

  cancel(): void {
    this.ready = undefined;
    if (this.state.ready) this.update({ ready: undefined });
  }

  start(): void {
    const { ready } = this;
    if (!ready || ready.prepared.refusals.length > 0 || this.running || this.state.busy)
      throw new InputError("no program is ready to start");
    this.cancel();
    this.viewing = ready.load.viewing;
    const { fromLine, seconds } = ready.prepared;
    this.update({
      ending: undefined,
      run: { id: ++this.runs, title: ready.load.title, lines: [fromLine, fromLine], share: 0, secondsLeft: seconds },
    });
    this.running = this.run(ready)
      .catch((error) => ({ ...toFailure(error), isDone: false }))
      .then((ending) => {
        this.running = this.resolvePrompt = undefined;
        this.onLog(ending.message);
        this.update({ run: undefined, ending });
      });
  }

  /** Continues the job once the operator has done what the prompt asked. */
  carryOn(): void {
    if (this.state.busy) throw new InputError(`the machine is busy: ${this.state.busy.toLowerCase()}`);
    this.resolvePrompt?.();
  }

  private async run({ load, prepared, entry: first }: ReadyRun): Promise<NonNullable<MachineState["ending"]>> {
    const { controller } = prepared;
    // A run on the virtual controller writes no journal.
    const journal = this.state.connection?.port === "virtual" ? undefined : new Journal(load.journal);
    let entry = first;
    const updateJournal = async (changes: Partial<JournalEntry>): Promise<void> => {
      entry = { ...entry, ...changes };
      await journal?.write(entry);
    };
    const show = (changes: Partial<MachineState["run"]>, more?: MachineState): void =>
      this.update({ ...more, run: this.state.run && { ...this.state.run, ...changes } });
    const prompt = (text: string | undefined, isFree = false, carryOn?: () => void, number?: number): void => {
      this.resolvePrompt = carryOn;
      show({ prompt: text, isFree, tool: load.tools.find((tool) => tool.number === number)?.label });
    };
    await updateJournal({});
    if (journal?.writeError) this.onLog(`warning: cannot save the journal for resuming: ${journal.writeError}`);
    const outcome = await stream(prepared, {
      toolChanging: {
        ask: (message, tool) =>
          new Promise((resolve) =>
            prompt(
              message,
              true,
              () => {
                prompt(undefined);
                resolve();
              },
              tool,
            ),
          ),
      },
      onProgress: ({ status, line, safeLine, share, secondsLeft }) => {
        if (safeLine !== entry.resumeLine) void updateJournal({ resumeLine: safeLine });
        show({ lines: [safeLine, line], share, secondsLeft }, { status });
      },
      onPause: (line, ended) => {
        prompt(`The program has paused at line ${line}`, false, () => this.signal("resume"));
        void ended.then(() => prompt(undefined));
      },
      onStart: (startedAt) => void updateJournal({ startedAt }),
    });
    const { error } = outcome;
    if (error) await updateJournal({ resumeLine: error.resumeLine, stoppedAt: await stopPosition(controller, error) });
    else await journal?.remove();
    this.unfinished = error && entry;
    this.zeroed.clear();
    return {
      message: describeOutcome(outcome),
      isDone: !error,
      resumeLine: controller.machine.wire ? undefined : error?.resumeLine,
    };
  }
}

function describeOutcome({ error, acknowledged, position, warnings }: Outcome): string {
  if (!error)
    return [`Finished: ${formatCount(acknowledged, "line")}, ending at ${formatPosition(position)}`, ...warnings].join(
      "; ",
    );
  const state = error.isStopped
    ? `The machine is stopped at ${formatPosition(position)}, with the spindle off.`
    : "THE MACHINE MAY STILL BE MOVING, WITH THE SPINDLE ON. Stop it by hand.";
  return `Near line ${error.line}: ${error.message}. ${state}`;
}
