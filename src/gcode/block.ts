/** Sorts a line's words into commands and values, and makes the checks that do not depend on earlier lines. */

import { Refusal, readWords } from "./words.js";

/** Grbl 1.1's commands by modal group. A line may hold one from each group. `once` holds the non-modal commands. */
const GROUPS = {
  nonModal: "G4 G10 G28 G28.1 G30 G30.1 G53 G92 G92.1",
  motion: "G0 G1 G2 G3 G38.2 G38.3 G38.4 G38.5 G80",
  plane: "G17 G18 G19",
  distance: "G90 G91",
  centres: "G91.1",
  feedMode: "G93 G94",
  units: "G20 G21",
  compensation: "G40",
  toolLength: "G43.1 G49",
  system: "G54 G55 G56 G57 G58 G59",
  blending: "G61",
  flow: "M0 M1 M2 M30",
  spindle: "M3 M4 M5",
  coolant: "M8 M9",
} as const;

export type Group = keyof typeof GROUPS;

const GROUP_OF = new Map(
  Object.entries(GROUPS).flatMap(([group, names]) => names.split(" ").map((name) => [name, group as Group] as const)),
);

/** These commands use the line's axis words, so a line may hold only one of them. */
const AXIS_COMMANDS = new Set("G10 G28 G30 G92 G0 G1 G2 G3 G38.2 G38.3 G38.4 G38.5 G43.1 G49".split(" "));

/**
 * These commands have decimal variants, such as G28.1. Grbl reports a decimal on any other known command as "not an
 * integer" rather than as unsupported.
 */
const HAS_VARIANTS = new Set("G28 G30 G38 G43 G61 G90 G91 G92".split(" "));

const MAX_TOOL_NUMBER = 255;

/** Descriptions of the commands and words that other CAM programs often write but Grbl lacks. */
const UNSUPPORTED_FEATURES: readonly (readonly [RegExp, string])[] = [
  [/^M6$/, "tool change"],
  [/^M7$/, "mist coolant"],
  [/^G4[12]$/, "cutter compensation"],
  [/^(G43|H)$/, "tool length table"],
  [/^G64$/, "path blending"],
  [/^G(73|8[1-9]|9[89])$/, "canned cycle"],
  [/^G5(\.1)?$/, "spline"],
  [/^G90\.1$/, "absolute arc centres"],
  [/^[ABCUVW]$/, "extra axis"],
  [/^O$/, "program number"],
];

export interface Block {
  readonly commands: Partial<Record<Group, string>>;
  readonly values: Record<string, number | undefined>;
  /** The letters of the line's I, J, K, L, P and R words, which only some commands use. */
  parameterLetters: string;
  /** The command on this line that uses its axis words. */
  axisCommand: string | undefined;
}

/** Parses a stripped line. Throws a `Refusal` for the first error, in the order in which Grbl would find them. */
export function parseBlock(code: string, axes = "XYZ"): Block {
  const values: Block["values"] = { F: undefined, S: undefined, T: undefined, N: undefined };
  for (const letter of axes) values[letter] = undefined;
  const block: Block = { commands: {}, values, parameterLetters: "", axisCommand: undefined };
  readWords(code, (letter, value) =>
    letter === "G" || letter === "M" ? addCommand(block, letter, value) : addValue(block, letter, value),
  );
  return block;
}

function addCommand(block: Block, letter: string, value: number): void {
  const { commands, axisCommand } = block;
  const name = letter + Math.round(value * 100) / 100;
  const group = GROUP_OF.get(name);
  if (axisCommand && (AXIS_COMMANDS.has(name) || /^G([0-3]|38|43|49)(\.|$)/.test(name))) {
    throw new Refusal(24, `${axisCommand} and ${name} cannot share a line, since both use the axis words`);
  }
  if (!group) {
    const whole = letter + Math.trunc(value);
    const isFraction = name !== whole && (letter === "M" || (GROUP_OF.has(whole) && !HAS_VARIANTS.has(whole)));
    throw isFraction ? new Refusal(23, `${name} is not a whole number`) : unsupported(name);
  }
  if (commands[group]) throw new Refusal(21, `${commands[group]} and ${name} cannot share a line`);
  commands[group] = name;
  if (AXIS_COMMANDS.has(name)) block.axisCommand = name;
}

function addValue(block: Block, letter: string, value: number): void {
  const { values } = block;
  if (!(letter in values)) {
    if (!"IJKLPR".includes(letter)) throw unsupported(letter);
    block.parameterLetters += letter;
  }
  if (letter === "T" && value > MAX_TOOL_NUMBER)
    throw new Refusal(38, `a tool number may not exceed ${MAX_TOOL_NUMBER}`);
  if (values[letter] !== undefined) throw new Refusal(25, `${letter} is given twice`);
  if (value < 0 && "FNPST".includes(letter)) throw new Refusal(4, `${letter} may not be negative`);
  values[letter] = value;
}

function unsupported(name: string): Refusal {
  const meaning = UNSUPPORTED_FEATURES.find(([pattern]) => pattern.test(name))?.[1];
  return new Refusal(20, `${name}${meaning ? ` (${meaning})` : ""} is not supported`);
}
