/**
 * Turns a program into steps, which are the lines to be sent. Comments, `%` lines and real-time bytes are removed, and
 * each M6 becomes a step of its own for the sender to carry out.
 */

import type { Dialect } from "../../gcode/dialect.js";
import type { Action, Interpreter } from "../../gcode/interpreter.js";
import { Refusal, stripLine } from "../../gcode/words.js";

/** A program's lines, in batches. Each call starts again from the first line, so the program need not fit in memory. */
export type ProgramSource = () => AsyncIterable<readonly string[]>;

/** Returns the source for a program that is already in memory. */
export function sourceOf(gcode: string): ProgramSource {
  return async function* () {
    yield gcode.split(/\r\n?|\n/);
  };
}

export interface Step {
  /** The line number in the file. A line that the sender adds has the number of the line that it was added for. */
  readonly line: number;
  readonly code: string;
  /**
   * Marks the lines that lead back into a resumed program. A deferred line is not sent, because the tool change that
   * follows it does the same work.
   */
  readonly leadIn?: "sent" | "deferred";
}

export type Steps = () => AsyncIterable<readonly Step[]>;

/** Matches M6. In a tool-change step it stands alone, after the new tool's T word if the line had one. */
export const TOOL_CHANGE = /M0*6(?![\d.])/;

export function stepsOf(source: ProgramSource): Steps {
  return async function* () {
    let line = 0;
    for await (const batch of source()) {
      const steps: Step[] = [];
      for (const text of batch) {
        const code = stripLine(text);
        line++;
        if (code === "" || code[0] === "%") continue;
        if (code[0] === "$" || !TOOL_CHANGE.test(code)) steps.push({ line, code });
        else {
          // The tool is changed before anything else on its line moves.
          const rest = code.replace(TOOL_CHANGE, "");
          steps.push({ line, code: `${/T\d+/.exec(code)?.[0] ?? ""}M6` }, ...(rest ? [{ line, code: rest }] : []));
        }
      }
      yield steps;
    }
  };
}

/**
 * Replaces each step with the lines that a rewriter returns for it. Each pass over the steps creates a new rewriter.
 */
export function rewriteSteps(steps: Steps, createRewriter: () => (step: Step) => readonly string[]): Steps {
  return async function* () {
    const rewrite = createRewriter();
    for await (const batch of steps())
      yield batch.flatMap((step) => rewrite(step).map((code) => ({ line: step.line, code })));
  };
}

export const isToolChange = (code: string): boolean => code.endsWith("M6") && code[0] !== "$";

/**
 * Grbl loses any bytes that arrive while it writes its EEPROM, so these lines must be sent with nothing else in flight.
 */
export const writesEeprom = (code: string): boolean => /G0*(10(?![\d.])|(28|30)\.1)/.test(code);

/**
 * Runs a step in the interpreter and returns its actions. Returns undefined for a `$` command, a tool change, or a line
 * that the firmware accepts but the interpreter cannot follow. Throws a `Refusal` if the controller would refuse it.
 */
export function interpretStep(code: string, interpreter: Interpreter, dialect: Dialect): Action[] | undefined {
  if (code[0] === "$" || isToolChange(code)) return undefined;
  try {
    const actions = interpreter.run(code);
    if (actions.some((action) => action.kind === "stop" && action.cause === "end")) interpreter.endProgram();
    return actions;
  } catch (error) {
    if (error instanceof Refusal && error.code !== 11 && dialect.beyond?.test(code)) return undefined;
    throw error;
  }
}

/**
 * Like `interpretStep`, but returns "refused" instead of throwing. A refused line changes nothing, so code that looks
 * ahead can skip it, and leave `preflight` to report it.
 */
export function tryInterpretStep(
  code: string,
  interpreter: Interpreter,
  dialect: Dialect,
): Action[] | undefined | "refused" {
  try {
    return interpretStep(code, interpreter, dialect);
  } catch (error) {
    if (error instanceof Refusal) return "refused";
    throw error;
  }
}
