/** A program as what is to be sent: no comments, `%` lines or real-time bytes, and M6 taken out for the sender to do. */
import type { Dialect } from "../gcode/dialect.js";
import type { Action, Interpreter } from "../gcode/interpreter.js";
import { Refusal, strip } from "../gcode/words.js";

/** A program's lines, in batches. Each call starts again from the first, so no program need be held in memory. */
export type ProgramSource = () => AsyncIterable<readonly string[]>;

/** A program that is already in memory. */
export function sourceOf(gcode: string): ProgramSource {
  return async function* () {
    yield gcode.split(/\r\n?|\n/);
  };
}

export interface Step {
  /** In the file. Lines that the sender adds have the number of the one that they serve. */
  readonly line: number;
  readonly code: string;
  /** Marks the lines that lead back into a resumed program. A deferred one is left for the tool change after it to do. */
  readonly leadIn?: "sent" | "deferred";
}

export type Steps = () => AsyncIterable<readonly Step[]>;

/** A step that is only this, with the new tool's T word if the line had one, is a tool change. */
export const TOOL_CHANGE = /M0*6(?![\d.])/;

export function stepsOf(source: ProgramSource): Steps {
  return async function* () {
    let line = 0;
    for await (const batch of source()) {
      const steps: Step[] = [];
      for (const text of batch) {
        const code = strip(text);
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

/** Passes each step through a function that gives the lines to send for it. `start` makes one for each reading. */
export function rewriteSteps(steps: Steps, createRewriter: () => (step: Step) => readonly string[]): Steps {
  return async function* () {
    const rewrite = createRewriter();
    for await (const batch of steps())
      yield batch.flatMap((step) => rewrite(step).map((code) => ({ line: step.line, code })));
  };
}

export const isToolChange = (code: string): boolean => code.endsWith("M6") && code[0] !== "$";

/** Grbl loses the bytes that arrive while it writes its EEPROM, so these lines go alone. */
export const writesEeprom = (code: string): boolean => /G0*(10(?![\d.])|(28|30)\.1)/.test(code);

/**
 * What a step does. There is no answer for a `$` command or a tool change, nor for a line of the dialect
 * that the interpreter cannot follow. Throws a `Refusal` if the controller would refuse it.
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

/** For looking ahead. A refused line changes nothing, and it is the survey that reports it. */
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
