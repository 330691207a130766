/**
 * The flags of `generate` that set an operation's keys, derived from the definitions. This module exports only plain
 * data, which the build puts in its place, so that help loads neither the schemas nor the geometry.
 */

import * as z from "zod";
import { flagOf } from "../core/mentions.js";
import { describeDefaults, kindsWith, OPERATION_KEYS, type OperationKey, PARAMS } from "../job/operation.js";
import { DEFAULT_KIND, definitionOf, KINDS } from "../operations/registry.js";

const VALUE_NAMES = { mm: "length", "mm/min": "rate", "°": "degrees", "%": "percent", rpm: "speed" };

function flagFor(key: OperationKey) {
  const { schema, help, unit, valueName, group, flag } = PARAMS[key];
  const isSwitch = schema instanceof z.ZodBoolean;
  const choices = schema instanceof z.ZodEnum ? `: ${schema.options.join(", ")}` : "";
  return {
    usage: isSwitch ? flagOf(key) : `${flagOf(key)} <${valueName ?? (unit ? VALUE_NAMES[unit] : "choice")}>`,
    help: `${help}${choices}${flag === "repeated" ? "; may be repeated" : ""}${isSwitch ? "" : ` (default: ${describeDefaults(key)})`}`,
    group: group ?? definitionOf(kindsWith(key)[0]).title,
    isRepeated: flag === "repeated",
  };
}

export const OPERATION_FLAGS = [
  { usage: "--op <name>", help: `${KINDS.join(", ")} (default: ${DEFAULT_KIND})`, group: "The cut", isRepeated: false },
  ...OPERATION_KEYS.filter((key) => PARAMS[key].flag !== "none").map(flagFor),
];
