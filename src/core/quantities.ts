/** Schemas for numbers as people type them, in a flag or a file. */

import * as z from "zod";
import { MAX_LENGTH } from "./limits.js";

const MM_PER_UNIT: Readonly<Record<string, number>> = { "": 1, mm: 1, cm: 10, in: 25.4, inch: 25.4, '"': 25.4 };
const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const LENGTH = new RegExp(String.raw`^([-+]?)(?:(?:(\d+)[ -])?(\d+)/(\d+)|(${DECIMAL}))\s*(mm|cm|inch|in|"|)$`);
const NUMBER = new RegExp(`^[-+]?${DECIMAL}$`);

/** Parses a length such as `3`, `3mm`, `0.125in`, `1/8in` or `1 1/4in`, and returns it in millimetres. */
export function parseLength(text: string): number | undefined {
  const match = LENGTH.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const [, sign, whole = "0", numerator, denominator, decimal, unit] = match;
  // A fraction with no unit is probably meant in inches, so it is refused rather than read as millimetres.
  if (numerator && !unit) return undefined;
  const value = decimal ? Number(decimal) : Number(whole) + Number(numerator) / Number(denominator);
  return Number.isFinite(value) ? (sign === "-" ? -1 : 1) * value * MM_PER_UNIT[unit] : undefined;
}

function quantity(range: z.ZodNumber, parse: (text: string) => number | undefined, expected: string) {
  return z
    .union([z.number(), z.string()], {
      error: ({ input }) => (input === undefined ? "is missing" : `expected ${expected}`),
    })
    .transform((given, context) => {
      const value = typeof given === "number" ? given : parse(given);
      if (value === undefined) {
        const hint = /\d,\d/.test(String(given)) ? "; write decimals with a point" : "";
        context.addIssue({ code: "custom", message: `expected ${expected}, not ${JSON.stringify(given)}${hint}` });
      }
      return value ?? z.NEVER;
    })
    .pipe(range);
}

export const positive = z.number().positive();

/** A schema for a length, given in millimetres or with a unit. It also serves for feeds, as lengths per minute. */
export const length = (range: z.ZodNumber = z.number().min(-MAX_LENGTH), max = MAX_LENGTH) =>
  quantity(range.max(max), parseLength, "a length such as 3, 0.125in or 1/8in");

export const number = (range: z.ZodNumber) =>
  quantity(range, (text) => (NUMBER.test(text.trim().toLowerCase()) ? Number(text) : undefined), "a number");

/** A schema for the version of a file format, which must be 1. `files` names the format in the error message. */
export const versionOne = (files: string) =>
  z
    .literal([1, "1"], `this hodocam reads ${files} of version 1`)
    .transform((): 1 => 1)
    .default(1);

export const xy = z.tuple([length(), length()], "expected x and y");
