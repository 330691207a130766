/** Schemas for numbers as people type them, in a flag or a file. */

import * as z from "zod";
import { MM_PER_INCH } from "./display-units.js";
import { MAX_LENGTH } from "./limits.js";

const INCH_NAMES = ["in", "inch", "inches", '"'];
const MM_PER_UNIT: Readonly<Record<string, number>> = {
  "": 1,
  mm: 1,
  cm: 10,
  ft: 12 * MM_PER_INCH,
  ...Object.fromEntries(INCH_NAMES.map((name) => [name, MM_PER_INCH])),
};
const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const LENGTH = new RegExp(
  String.raw`^([-+]?)(?:(?:(\d+)[ -])?(\d+)/(\d+)|(${DECIMAL}))\s*(${Object.keys(MM_PER_UNIT).join("|")})$`,
);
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

/** Parses a feed such as `1500`, `1500mm/min`, `25mm/s`, `60ipm` or `60in/min`, and returns it in millimetres per minute. */
export function parseFeed(text: string): number | undefined {
  const [, distance, time] = /^(.*?)(?:\/(min|sec|s))?$/s.exec(text.trim().toLowerCase().replace(/ipm$/, "in")) ?? [];
  const value = parseLength(distance);
  return value === undefined ? undefined : value * (time?.startsWith("s") ? 60 : 1);
}

/** Splits values such as "300,200" or "300x200,8". In a size such as "24x12in", the unit holds for both sides. */
export function splitList(text: string): string[] {
  return text.split(",").flatMap((item) => {
    const sides = item.split(/[x\u00d7]/i);
    const [unit = ""] = /[a-z"]+\s*$/i.exec(sides[sides.length - 1]) ?? [];
    return sides.map((side) => (/[\d.]\s*$/.test(side) ? side.trimEnd() + unit : side));
  });
}

/** Whether a length or a feed was typed in inches or feet. */
export const isInInches = (given: unknown): boolean =>
  typeof given === "string" && /(in|inch|inches|"|ft|ipm)(\/\w+)?$/i.test(given.trim());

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

/** A schema for a length, given in millimetres or with a unit. */
export const length = (range: z.ZodNumber = z.number().min(-MAX_LENGTH), max = MAX_LENGTH) =>
  quantity(range.max(max), parseLength, "a length such as 3, 0.125in or 1/8in");

/** A schema for a feed, given in millimetres per minute or with a unit. */
export const feedRate = (range: z.ZodNumber, max = MAX_LENGTH) =>
  quantity(range.max(max), parseFeed, "a feed such as 1500 or 60ipm");

const parseNumber = (text: string): number | undefined =>
  NUMBER.test(text.trim().toLowerCase()) ? Number(text) : undefined;

export const number = (range: z.ZodNumber) => quantity(range, parseNumber, "a number");

/** A schema for a number of percent, with or without the sign. */
export const percentage = (range: z.ZodNumber) =>
  quantity(range, (text) => parseNumber(text.replace(/%\s*$/, "")), "a percentage such as 50%");

/** A schema for the version of a file format, which must be 1. `files` names the format in the error message. */
export const versionOne = (files: string) =>
  z
    .literal([1, "1"], `this hodocam reads ${files} of version 1`)
    .transform((): 1 => 1)
    .default(1);

export const xy = z.tuple([length(), length()], "expected x and y");
