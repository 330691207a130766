/** Reads the operator's input: whole lines in answer to questions, and single keys while the machine runs. */

import { createInterface } from "node:readline";

export class Terminal {
  /** The line reader for piped input. It is undefined on a terminal, where keys are read directly. */
  private readonly piped = process.stdin.isTTY ? undefined : createInterface({ input: process.stdin });
  private readonly lines = this.piped?.[Symbol.asyncIterator]();
  /** The pending read of a piped line. The line goes to whichever caller still wants it when it arrives. */
  private nextLine: Promise<IteratorResult<string>> | undefined;
  private onKey: ((key: string) => void) | undefined;
  private closePrompt: (() => void) | undefined;
  private readonly listener = (data: Buffer): void => {
    for (const key of data.toString()) key === "\x03" ? this.onInterrupt() : this.onKey?.(key);
  };

  /** `onInterrupt` is called for Ctrl-C and for the signals that end a process. */
  constructor(private readonly onInterrupt: () => void) {
    for (const signal of TERMINATION_SIGNALS) process.on(signal, onInterrupt);
  }

  get isInteractive(): boolean {
    return !this.piped;
  }

  /** Prompts for a line. Returns undefined once the input has ended. */
  async ask(prompt: string): Promise<string | undefined> {
    if (this.lines) {
      process.stderr.write(`${prompt}\n`);
      return this.pipedLine();
    }
    const { onKey } = this;
    this.readKeys(undefined);
    const reader = createInterface({ input: process.stdin, output: process.stderr });
    this.closePrompt = () => reader.close();
    reader.on("SIGINT", () => {
      this.onInterrupt();
      reader.close();
    });
    const answer = await new Promise<string | undefined>((resolve) => {
      reader.once("close", () => resolve(undefined));
      reader.question(prompt, resolve);
    });
    reader.close();
    if (answer !== undefined) this.readKeys(onKey);
    return answer;
  }

  /**
   * Reads a piped line. Returns undefined if the input is not piped or has ended. If the line is no longer wanted when
   * it arrives, it also returns undefined, and keeps the line for the next call.
   */
  async pipedLine(isWanted = (): boolean => true): Promise<string | undefined> {
    this.nextLine ??= this.lines?.next();
    const next = await this.nextLine;
    if (!isWanted()) return undefined;
    this.nextLine = undefined;
    return next?.value;
  }

  readKeys(onKey: ((key: string) => void) | undefined): void {
    if (this.piped) return;
    this.onKey = onKey;
    process.stdin.setRawMode(onKey !== undefined).off("data", this.listener);
    if (onKey) process.stdin.on("data", this.listener).resume();
    else process.stdin.pause();
  }

  close(): void {
    this.closePrompt?.();
    this.readKeys(undefined);
    this.piped?.close();
    for (const signal of TERMINATION_SIGNALS) process.off(signal, this.onInterrupt);
  }
}

/** The signals that ask a process to end. */
export const TERMINATION_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
