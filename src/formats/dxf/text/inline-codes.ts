/** Parses the content of an MTEXT, whose formatting is written into it as codes that start with a backslash. */

import { dictionary, last } from "../../../core/collections.js";
import { clamp } from "../../../geometry/primitives/point.js";
import { colourOfIndex, type InheritedColours, trueColour } from "../colours.js";
import { decodeSpecial, decodeSpecials, SPECIAL_CHARACTER } from "./special-characters.js";
import { fontName, type Rule, type TextFormat, type Typesetter } from "./typesetter.js";

export interface InlineFormat extends TextFormat {
  /** Where the text stands in a line that holds something taller: from 0 at the bottom to 1 at the top. */
  readonly rise: number;
}

/** Two texts that are stacked: with a level bar between them (/), with a slash (#), or with nothing (^). */
export interface Stack {
  readonly upper: string;
  readonly divider: string;
  readonly lower: string;
}

export interface Span {
  content: string | Stack;
  readonly format: InlineFormat;
}

/** Indents and tab stops are multiples of the entity's text height. */
export interface ParagraphFormat {
  /** The indent of the first line, from that of the others. */
  readonly first: number;
  readonly left: number;
  readonly right: number;
  readonly tabs: readonly number[];
  /** From 0 for left to 1 for right. By default it follows the point of attachment. */
  readonly across?: number | undefined;
  readonly isJustified: boolean;
}

export interface Paragraph {
  readonly spans: Span[];
  format: ParagraphFormat;
  /** The height of its line if it is empty. */
  height: number;
}

/**
 * Matches one token: a special character, a stack, a code that has a number, a code that runs to a semicolon, any other
 * code, a rule's switch in the older spelling, or one character.
 */
const TOKEN = new RegExp(
  [
    SPECIAL_CHARACTER,
    /\\S(?:\\.|[^;\\])*;?/,
    /\\[ACcHQTW][-+.\deE]*[xX]?;?/,
    /\\[Ffp][^;]*;?/,
    /\\./,
    /%%[uokUOK]/,
    /./,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gs",
);
const WHOLE_SPECIAL = new RegExp(`^(?:${SPECIAL_CHARACTER.source})$`);

const RULE_CODES = dictionary<Rule>({ l: "under", u: "under", o: "over", k: "through" });
const ALIGNMENTS = dictionary({ l: 0, c: 0.5, r: 1, j: 0, d: 0 });

export function parseParagraphs(
  content: string,
  base: TextFormat,
  inherited: InheritedColours,
  typesetter: Typesetter,
): Paragraph[] {
  let format: InlineFormat = { ...base, rise: 0 };
  const outer: InlineFormat[] = [];
  const plain = { first: 0, left: 0, right: 0, tabs: [], isJustified: false };
  const paragraphs: Paragraph[] = [{ spans: [], format: plain, height: base.height }];
  const add = (text: string): void => {
    const paragraph = last(paragraphs);
    const span = paragraph.spans.at(-1);
    if (text === "\n") {
      paragraph.height = format.height;
      paragraphs.push({ ...paragraph, spans: [] });
    } else if (span?.format === format && typeof span.content === "string") span.content += text;
    else if (text !== "") paragraph.spans.push({ content: text, format });
  };
  const switchRule = (rule: Rule, isOn: boolean): void => {
    format = { ...format, rules: [...format.rules.filter((other) => other !== rule), ...(isOn ? [rule] : [])] };
  };
  for (const [token] of content.matchAll(TOKEN)) {
    const code = token[1];
    const argument = token.slice(2).replace(/(?<!\\);$/, "");
    const rule = RULE_CODES[last([...token]).toLowerCase()];
    if (token === "{") outer.push(format);
    else if (token === "}") format = outer.pop() ?? format;
    else if (token.length === 1) add(token);
    else if (WHOLE_SPECIAL.test(token)) add(decodeSpecial(token));
    else if (rule && token.startsWith("%%")) switchRule(rule, !format.rules.includes(rule));
    else if (rule && "LlOoKk".includes(code)) switchRule(rule, code === code.toUpperCase());
    else if (code === "S") last(paragraphs).spans.push({ content: stackOf(argument), format });
    else if (code === "p") last(paragraphs).format = withParagraphCodes(last(paragraphs).format, argument, typesetter);
    else if ("ACcHQTWFf".includes(code)) format = { ...format, ...changeOf(code, argument, format, inherited) };
    else if ("PXN".includes(code)) {
      if (code === "N") typesetter.ignore("columns");
      add("\n");
    } else add(code === "~" ? "\u00a0" : "\\{}".includes(code) ? code : token);
  }
  return paragraphs;
}

/** Returns what a code changes. A number that ends in x is a factor on the present value. */
function changeOf(
  code: string,
  argument: string,
  format: InlineFormat,
  inherited: InheritedColours,
): Partial<InlineFormat> {
  if (code === "f" || code === "F") {
    const [name, ...traits] = decodeSpecials(argument).split("|");
    // An SHX font may be followed by a comma and a second font for Asian characters.
    const [family, file] = code === "F" || /\.(shx|ttf|ttc|otf)$/i.test(name) ? ["", name.split(",")[0]] : [name, ""];
    return name === "" ? {} : { font: fontName(family, file, traits.includes("b1"), traits.includes("i1")) };
  }
  const value = Number.parseFloat(argument);
  if (!Number.isFinite(value)) return {};
  const sized = (present: number): number => Math.abs(/x/i.test(argument) ? present * value : value) || present;
  switch (code) {
    case "A":
      return { rise: clamp(value, 0, 2) / 2 };
    case "C":
      return { colour: colourOfIndex(Math.abs(Math.round(value)), inherited) };
    case "c":
      // Red is the lowest byte here, and the highest in group 420.
      return { colour: trueColour(((value & 0xff) << 16) | (value & 0xff00) | ((value >> 16) & 0xff)) };
    case "H":
      return { height: sized(format.height) };
    case "W":
      return { widthFactor: sized(format.widthFactor) };
    case "T":
      return { tracking: sized(format.tracking) };
    default:
      return { oblique: value };
  }
}

function stackOf(argument: string): Stack {
  const [, upper, divider = "", lower] = /^((?:\\.|[^\\/#^])*)(\^ ?|[/#])?(.*)$/s.exec(argument) ?? [];
  const decoded = (text: string): string => decodeSpecials(text).replace(/\\(.)/g, "$1");
  return { upper: decoded(upper), divider: divider.trim(), lower: decoded(lower) };
}

/** The argument is a list such as `xi-3,l3,qc,t4,8`. An asterisk restores a default, and the tab stops come last. */
function withParagraphCodes(given: ParagraphFormat, argument: string, typesetter: Typesetter): ParagraphFormat {
  const [, settings, stops] = /^(.*?)(?:(?<![qs])t(.*))?$/s.exec(argument) ?? [];
  let format = given;
  for (const [, key, value] of settings.matchAll(/(q|s[abmex]|[ilr])((?<=q).|[-+.\d]*)/g)) {
    const number = Number(value) || 0;
    if (key === "q") format = { ...format, across: ALIGNMENTS[value], isJustified: value === "j" || value === "d" };
    else if (key === "i") format = { ...format, first: number };
    else if (key === "l") format = { ...format, left: number };
    else if (key === "r") format = { ...format, right: number };
    else if (number !== (key === "sm" ? 1 : 0) && value !== "") typesetter.ignore("paragraph spacing");
    if (key === "q" && value === "d") typesetter.ignore("distributed alignment");
  }
  if (stops === undefined) return format;
  if (/[crD]/.test(stops)) typesetter.ignore("centred, right and decimal tab stops");
  return { ...format, tabs: (stops.match(/[.\d]+/g) ?? []).map(Number).sort((a, b) => a - b) };
}
