/** Takes British and American spellings alike, and the names of choices in any letter case. */

import * as z from "zod";

const inBritish = (name: string): string =>
  name
    .replaceAll("center", "centre")
    .replaceAll("color", "colour")
    .replaceAll("aluminum", "aluminium")
    .replaceAll("gray", "grey");

const respellerBy =
  (fold: (name: string) => string) =>
  (given: string, known: readonly unknown[]): string =>
    known.includes(given)
      ? given
      : (known.find((name): name is string => typeof name === "string" && fold(name) === fold(given)) ?? given);

/** Returns the known key or flag that differs from `given` only in spelling, or else `given`. */
export const respellKey = respellerBy(inBritish);

/** The same for the name of a choice, whose letter case does not matter either. */
export const respellName = respellerBy((name) => inBritish(name.toLowerCase()));

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Returns the value with its keys and choices spelt as the schema has them. If nothing changes, it is the same object. */
export function respell(schema: z.core.$ZodType, value: unknown): unknown {
  if (schema instanceof z.ZodPipe) return respell(schema.in, value);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return respell(schema.unwrap(), value);
  if (schema instanceof z.ZodUnion) return schema.options.reduce((given, option) => respell(option, given), value);
  if (typeof value === "string") {
    if (schema instanceof z.ZodEnum) return respellName(value, schema.options);
    return schema instanceof z.ZodLiteral ? respellName(value, [...schema.values]) : value;
  }
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    const items = value.map((item) => respell(schema.element, item));
    return items.every((item, i) => item === value[i]) ? value : items;
  }
  if (!isRecord(value)) return value;
  if (schema instanceof z.ZodRecord) return mapEntries(value, (key, item) => [key, respell(schema.valueType, item)]);
  if (!(schema instanceof z.ZodObject)) return value;
  return mapEntries(value, (given, item) => {
    const key = respellKey(given, Object.keys(schema.shape));
    // A key that is given in two spellings stays unknown in one of them, so that neither value is dropped.
    if (!Object.hasOwn(schema.shape, key) || (key !== given && key in value)) return [given, item];
    return [key, respell(schema.shape[key], item)];
  });
}

function mapEntries(record: Record<string, unknown>, map: (key: string, item: unknown) => [string, unknown]): object {
  const before = Object.entries(record);
  const after = before.map(([key, item]) => map(key, item));
  const isSame = after.every(([key, item], i) => key === before[i][0] && Object.is(item, before[i][1]));
  return isSame ? record : Object.fromEntries(after);
}
