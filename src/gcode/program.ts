/** Runs a whole program through the interpreter, line by line, as a sender and a controller would between them. */
import type { Dialect } from "./dialect.js";
import { type Action, Interpreter } from "./interpreter.js";
import { Refusal, strip } from "./words.js";

export interface ProgramLine {
  readonly number: number;
  readonly text: string;
  /** What is left of it for the controller's parser. */
  readonly code: string;
  /** None for a line that is refused, is blank, or is a `$` command. */
  readonly actions: readonly Action[];
  readonly refusal: Refusal | undefined;
}

/** While `visit` has a line, the interpreter is in the state that the line's actions run in. */
export function runProgram(
  gcode: string,
  visit: (line: ProgramLine, interpreter: Interpreter) => void,
  dialect?: Dialect,
): Interpreter {
  const interpreter = new Interpreter(dialect);
  for (let start = 0, number = 1; start < gcode.length; number++) {
    const end = gcode.indexOf("\n", start);
    const text = gcode.slice(start, end < 0 ? undefined : end);
    const code = strip(text);
    start += text.length + 1;
    let actions: readonly Action[] = [];
    let refusal: Refusal | undefined;
    try {
      if (code !== "" && code[0] !== "$") actions = interpreter.run(code);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
    visit({ number, text, code, actions, refusal }, interpreter);
    const final = actions.at(-1);
    if (final?.kind === "stop" && final.cause === "end") interpreter.endProgram();
  }
  return interpreter;
}
