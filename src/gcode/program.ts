/** Runs a whole program through the interpreter line by line, as a sender and a controller together would. */

import { last } from "../core/collections.js";
import type { Dialect } from "./dialect.js";
import { type Action, Interpreter } from "./interpreter.js";
import { Refusal, stripLine } from "./words.js";

export interface ProgramLine {
  readonly number: number;
  readonly text: string;
  /** The line as the controller's parser sees it, without comments or spaces. */
  readonly code: string;
  /** This is empty if the line is refused, is blank, or is a `$` command. */
  readonly actions: readonly Action[];
  readonly refusal: Refusal | undefined;
}

/** Calls `visit` for each line. During the call, the interpreter is in the state in which that line's actions run. */
export function runProgram(
  gcode: string,
  visit: (line: ProgramLine, interpreter: Interpreter) => void,
  dialect?: Dialect,
): Interpreter {
  const interpreter = new Interpreter(dialect);
  let number = 1;
  const run = (text: string, code: string): void => {
    let actions: readonly Action[] = [];
    let refusal: Refusal | undefined;
    try {
      if (code !== "" && code[0] !== "$") actions = interpreter.run(code);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
    visit({ number: number++, text, code, actions, refusal }, interpreter);
    const lastAction = actions.length > 0 ? last(actions) : undefined;
    if (lastAction?.kind === "stop" && lastAction.cause === "end") interpreter.endProgram();
  };
  for (let start = 0; start < gcode.length; ) {
    const end = endOfLine(gcode, start + BATCH_SIZE) + 1;
    forEachLine(gcode.slice(start, end), run);
    start = end;
  }
  return interpreter;
}

/** The program is stripped in batches of about this many characters. */
const BATCH_SIZE = 2 ** 15;

/** Most lines need only their spaces removed, and it is faster to do that for many lines at once. */
function forEachLine(lines: string, onLine: (text: string, code: string) => void): void {
  const packed = lines.replace(/ /g, "");
  const unusual = /[^A-Z0-9.\n-]/g;
  let nextUnusual = -1;
  for (let start = 0, packedStart = 0; start < lines.length; ) {
    const text = lines.slice(start, endOfLine(lines, start));
    const packedEnd = endOfLine(packed, packedStart);
    if (nextUnusual < packedStart) {
      unusual.lastIndex = packedStart;
      nextUnusual = unusual.test(packed) ? unusual.lastIndex - 1 : packed.length;
    }
    onLine(text, nextUnusual < packedEnd ? stripLine(text) : packed.slice(packedStart, packedEnd));
    start += text.length + 1;
    packedStart = packedEnd + 1;
  }
}

function endOfLine(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}
