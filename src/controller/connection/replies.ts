/** Parses the lines sent by Grbl 0.9, Grbl 1.1, grblHAL and FluidNC, and explains their error and alarm codes. */

import { dictionary } from "../../core/collections.js";
import { type Vec3, vec3From } from "../../geometry/primitives/vec3.js";

/** A status report as it was sent. Lengths may be in inches, and most fields appear in only some reports. */
export interface StatusReport {
  /** The state, including any substate number, as in Hold:0. */
  readonly state: string;
  readonly machine: Vec3 | undefined;
  readonly work: Vec3 | undefined;
  readonly offset: Vec3 | undefined;
  readonly feed: number | undefined;
  /** The feed, rapid and spindle overrides, as percentages. */
  readonly overrides: Vec3 | undefined;
  /** The letters of the input pins that are active. */
  readonly pins: string;
}

export type Reply =
  | { readonly kind: "ok" }
  /** `code` is a number, except that Grbl 0.9 sends a description instead. */
  | { readonly kind: "error" | "alarm"; readonly code: string }
  | { readonly kind: "banner" }
  | { readonly kind: "status"; readonly report: StatusReport }
  /** A setting, a bracketed message or the result of a start-up line. None of these acknowledges a line. */
  | { readonly kind: "note" }
  | { readonly kind: "junk" };

const OK = { kind: "ok" } as const;

/** Parses the first three or four numbers of a comma-separated list. A controller may report more axes than that. */
export function parseVec3(text: string | undefined, axes = 3): Vec3 | undefined {
  const values = text?.split(",", axes).map((value) => (/^-?\d+(\.\d+)?$/.test(value) ? Number(value) : Number.NaN));
  return values && values.length >= 3 && values.every(Number.isFinite)
    ? vec3From((axis) => values[axis], values.length)
    : undefined;
}

/** `line` must be trimmed and not empty. */
export function parseReply(line: string, axes = 3): Reply {
  if (line === "ok") return OK;
  // A board that is starting up may send a few stray bytes before its banner.
  if (/Grbl(HAL)? \S+ .*\[/i.test(line)) return { kind: "banner" };
  if (/^\[MSG:.*\]$/.test(line)) return { kind: "note" };
  if (/[^ -~]/.test(line)) return { kind: "junk" };
  const [, word, code] = /^(error|ALARM): ?(.+)$/.exec(line) ?? [];
  if (word) return { kind: word === "error" ? "error" : "alarm", code };
  const report = parseReport(line, axes);
  if (report) return { kind: "status", report };
  return { kind: /^(\[.*\]$|\$\S+=|>.*:(ok|error))/.test(line) ? "note" : "junk" };
}

function parseReport(line: string, axes: number): StatusReport | undefined {
  const state = /^<([A-Z][a-z]+(?::\d)?)[|,][^<>]*>$/.exec(line)?.[1];
  const field = (name: string): string | undefined => new RegExp(`[|,]${name}:([^|>]*)`).exec(line)?.[1];
  const [machine, work, offset, overrides] = ["MPos", "WPos", "WCO", "Ov"].map((name) => parseVec3(field(name), axes));
  const feed = Number.parseFloat(field("FS?") ?? "");
  return state && (machine || work)
    ? {
        state,
        machine,
        work,
        offset,
        overrides,
        feed: feed >= 0 && feed < Infinity ? feed : undefined,
        pins: field("Pn") ?? "",
      }
    : undefined;
}

const ERRORS = dictionary({
  1: "a word does not start with a letter",
  2: "a number is missing or malformed",
  3: "that $ command is not recognised",
  4: "a value may not be negative",
  5: "homing is turned off ($22)",
  6: "the step pulse is too short",
  7: "the stored settings could not be read, and were reset",
  8: "that $ command works only while the machine is idle",
  9: "the machine is locked by an alarm, or is jogging",
  10: "soft limits need homing to be enabled",
  11: "the line is too long",
  12: "that setting would exceed the maximum step rate",
  13: "the safety door is open",
  14: "the text is too long to store",
  15: "the jog would exceed the machine's travel",
  16: "the jog command is malformed",
  17: "laser mode needs a PWM output",
  20: "a command or word is not supported",
  21: "the line has two commands from the same modal group",
  22: "no feed has been set",
  23: "a command needs a whole number",
  24: "two commands on the line both use the axis words",
  25: "a word is given twice",
  26: "the command needs an axis word",
  27: "the line number is out of range",
  28: "P or L is missing",
  29: "there is no such coordinate system",
  30: "G53 needs G0 or G1",
  31: "axis words follow G80",
  32: "the arc has no axis word in its plane",
  33: "the move's target is impossible, as when an arc's ends are at different radii",
  34: "the arc's radius is too small for its ends",
  35: "the arc has no centre in its plane",
  36: "the line has a word that no command uses",
  37: "G43.1 takes only Z",
  38: "the tool number is too large",
});

const POSITION_LOST = "The position may be lost: home the machine, or set its zero again";
const HOMING_ADVICE = "Check the limit switches and the homing settings";

const ALARMS = dictionary({
  1: `a limit switch was hit. ${POSITION_LOST}`,
  2: "a move would exceed the machine's travel. The position has not been lost",
  3: `the controller was reset while moving. ${POSITION_LOST}`,
  4: "the probe was already touching. Check its clip and its wiring",
  5: "the probe touched nothing. Start closer to the surface, and check its clip",
  6: "homing was interrupted by a reset",
  7: "the door was opened while homing",
  8: `homing could not pull off a limit switch. ${HOMING_ADVICE}`,
  9: `homing found no limit switch. ${HOMING_ADVICE}`,
});

export const explainError = (code: string): string => `error:${code}${ERRORS[code] ? `, ${ERRORS[code]}` : ""}`;
export const explainAlarm = (code: string): string => `ALARM:${code}${ALARMS[code] ? `, ${ALARMS[code]}` : ""}`;
