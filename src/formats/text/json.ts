/**
 * Reads JSON as people write it, with comments and trailing commas. A schema checks the value, and errors give the
 * line.
 */

import { type JSONPath, printParseErrorCode, visit } from "jsonc-parser";
import type { z } from "zod";
import { last } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { checkLimit, MAX_NESTING, MAX_VALUES } from "../../core/limits.js";
import { type KeyPath, validate } from "../../core/validate.js";
import { lineAt } from "./decode.js";

const LENIENT = { allowTrailingComma: true };

export function parseJson<S extends z.ZodType>(text: string, schema: S): z.output<S> {
  return validate(schema, parseValue(text), (path) => {
    const name = path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${key}`)).join("");
    return `line ${lineAt(text, offsetOf(path, text))}${name && `: ${name}`}`;
  });
}

/** Parses the text. No syntax tree with positions is kept, since that would take many times the memory of the value. */
function parseValue(text: string): unknown {
  /** The arrays and objects that have begun and not ended. */
  const open: { items: unknown[]; keys?: Set<string> }[] = [{ items: [] }];
  let count = 0;
  const countOne = (): void => checkLimit(++count, MAX_VALUES, "keys and values");
  const add = (value: unknown): void => {
    countOne();
    last(open).items.push(value);
  };
  const begin = (level: (typeof open)[number]): void =>
    checkLimit(open.push(level) - 1, MAX_NESTING, "levels of brackets");
  const end = (): void => {
    const [{ items, keys }] = open.splice(-1);
    add(keys ? Object.fromEntries([...keys].map((key, i) => [key, items[i]])) : items.slice());
  };
  const visitor: Parameters<typeof visit>[1] = {
    onArrayBegin: () => begin({ items: [] }),
    onObjectBegin: () => begin({ items: [], keys: new Set() }),
    onArrayEnd: end,
    onObjectEnd: end,
    onLiteralValue: add,
    onObjectProperty(key, offset) {
      const { keys } = last(open);
      // An ordinary JSON parser would silently keep the last value.
      if (keys?.has(key)) throw new InputError(`line ${lineAt(text, offset)}: "${key}" is given twice`);
      countOne();
      keys?.add(key);
    },
    onError(error, offset) {
      const problem = printParseErrorCode(error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      const found =
        offset < text.trimEnd().length
          ? `at ${JSON.stringify(text.slice(offset, offset + 12).split("\n")[0])}`
          : "where the file ends";
      throw new InputError(`line ${lineAt(text, offset)}: not valid JSON: ${problem} ${found}`);
    },
  };
  visit(text, visitor, LENIENT);
  return open[0].items[0];
}

/**
 * Returns the offset at which the value at the path starts. If there is no such value, returns that of its nearest
 * ancestor.
 */
function offsetOf(wanted: KeyPath, text: string): number {
  let found = 0;
  const enter = (offset: number, _length: number, _line: number, _column: number, pathOf: () => JSONPath): void => {
    if (pathOf().every((key, i) => key === wanted[i])) found = offset;
  };
  visit(text, { onArrayBegin: enter, onObjectBegin: enter, onLiteralValue: (_, ...place) => enter(...place) }, LENIENT);
  return found;
}
