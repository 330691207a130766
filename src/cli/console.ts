/** The machine setup commands. Each can be run on its own, in the console, or at the prompt of a tool change. */

import { takeSnapshot } from "../controller/connection/connect.js";
import { Fault, type Status } from "../controller/connection/link.js";
import { type AxisValues, home, jog, probeZ, sendTyped, setZero, unlock } from "../controller/setup/commands.js";
import { isToolChange } from "../controller/streaming/steps.js";
import { InputError } from "../core/errors.js";
import { formatPosition, quote } from "../core/format.js";
import { length, parseLength } from "../core/quantities.js";
import { validate } from "../core/validate.js";
import { stripLine } from "../gcode/words.js";
import type { Flags } from "./flags.js";
import { printable } from "./output.js";
import { askUnlessFault, probeSettingsFrom, type Session, withSession } from "./session.js";

/** Parses words such as `x10 y-2.5 f500`. A letter alone means zero, so `z` is `z0`. */
function parseAxisValues(words: readonly string[], letters: string): AxisValues {
  const values = words.map((text) => {
    const [letter, value] = [text[0].toLowerCase(), parseLength(text.slice(1) || "0")];
    if (!letters.includes(letter) || value === undefined)
      throw new InputError(
        `${quote(text)} must be one of the letters ${[...letters].join(", ")} followed by a length, as in x-2.5`,
      );
    return [letter, validate(length(), value, () => quote(text))];
  });
  return Object.fromEntries(values);
}

type ConsoleCommand = (session: Session, words: readonly string[], flags: Flags) => Promise<Status>;

const COMMANDS: Readonly<Record<string, ConsoleCommand>> = {
  status: async ({ controller }) => (await takeSnapshot(controller)).status,
  home: ({ controller }) => home(controller),
  unlock: ({ controller }) => unlock(controller),
  jog: ({ controller }, words) => {
    const { f, ...by } = parseAxisValues(words, `${controller.dialect.axes.toLowerCase()}f`);
    return jog(controller, by, f);
  },
  zero: ({ controller }, words) =>
    setZero(controller, words.length > 0 ? parseAxisValues(words, controller.dialect.axes.toLowerCase()) : undefined),
  probe: ({ controller }, words, flags) => {
    const plate = parseLength(words.join(" "));
    if (plate === undefined || plate < 0)
      throw new InputError("probe needs the thickness of the plate, such as 15, or 0 for none");
    return probeZ(
      controller,
      validate(length(), plate, () => "the plate's thickness"),
      probeSettingsFrom(flags),
    );
  },
  reset: async ({ controller: { link } }) => {
    await link.halt();
    return link.freshStatus();
  },
};

const describeStatus = ({ state, work, machine }: Status): string =>
  `${state} at ${formatPosition(work)} (machine ${formatPosition(machine)})`;

export const CONSOLE_HELP =
  "jog x10 y-5 z1 f500, zero [x y z], probe THICKNESS, home, unlock, status, or any G-code or $ command";

/** Runs one typed line, and prints its result or its error. */
export async function runConsoleLine(
  session: Session,
  text: string,
  flags: Flags,
  print: (text: string) => void,
): Promise<void> {
  const { link } = session.controller;
  const [name, ...words] = text.trim().split(/\s+/);
  try {
    if (Object.hasOwn(COMMANDS, name)) print(describeStatus(await COMMANDS[name](session, words, flags)));
    else if (text.trim() === "?") print(describeStatus(await link.freshStatus()));
    else if (name === "help" || isToolChange(stripLine(text))) print(CONSOLE_HELP);
    else for (const line of await sendTyped(session.controller, text)) print(printable(line));
  } catch (error) {
    const isRecoverable = error instanceof InputError || (error instanceof Fault && !link.fault);
    if (!isRecoverable) throw error;
    print(`error: ${printable(error.message)}`);
  }
}

/** Runs one setup command given on the command line, such as `hodocam home`. */
export async function runAction(name: string, words: readonly string[], flags: Flags): Promise<void> {
  const status = await withSession(flags, (session) => COMMANDS[name](session, words, flags), {
    interrupt: name === "reset",
  });
  console.log(
    flags.json
      ? JSON.stringify({ state: status.state, position: status.work, machine: status.machine })
      : describeStatus(status),
  );
}

export function runConsole(flags: Flags): Promise<void> {
  return withSession(flags, async (session) => {
    const { link, version } = session.controller;
    console.error(`${version}. Type ${CONSOLE_HELP}. Ctrl-C stops the machine; type quit to exit.`);
    for (;;) {
      try {
        const text = await askUnlessFault(session, "> ");
        if (text === undefined || /^\s*(quit|exit)\s*$/.test(text)) break;
        await runConsoleLine(session, text, flags, console.log);
      } catch (error) {
        // An interactive user sees the fault and can continue. A piped script must stop.
        if (!(error instanceof Fault) || !session.terminal.isInteractive || !(await link.halt())) throw error;
        console.log(`\n${error.message}. The controller has been reset.`);
      }
    }
    await link.freshStatus();
    await link.until(() => !/^(Run|Jog)/.test(link.status?.state ?? ""));
  });
}
