import * as z from "zod";
import { formatNumber } from "../core/format.js";
import { length, number, versionOne } from "../core/quantities.js";
import { validate } from "../core/validate.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";

const perAxis = (value: ReturnType<typeof length>) => z.strictObject({ x: value, y: value, z: value });
/** Grbl keeps three decimals of a setting. */
const grblSetting = z.number().min(0.001);
const rate = length(grblSetting, 1e6);

const codeLine = z
  .string()
  .regex(/^[ "->@-}]{0,79}$/, "must be one line of plain ASCII, under 80 characters, without ?, ! or ~");

/** A machine profile. The defaults are those of Grbl 1.1 on an ATmega328P. */
export const machineSchema = z.strictObject({
  version: versionOne("machine profiles"),
  name: z.string().min(1),
  description: z.string().default(""),
  controller: z.enum(["grbl", "grbl-0.9", "grblhal", "fluidnc", "linuxcnc"]).default("grbl"),
  /** Millimetres per minute: Grbl's $110 to $112. */
  maxFeed: perAxis(rate),
  /** Millimetres per second squared: $120 to $122. */
  acceleration: perAxis(rate),
  /** $100 to $102. */
  stepsPerMm: perAxis(number(grblSetting.max(1e6))).default({ x: 80, y: 80, z: 400 }),
  /** Millimetres: $130 to $132. Left out, there is no limit. */
  travel: perAxis(length(z.number().positive())).optional(),
  /** Millimetres: $11. */
  junctionDeviation: length(z.number().min(0), 100).default(0.01),
  /** Millimetres: $12. */
  arcTolerance: length(z.number().min(1e-4), 10).default(0.002),
  /** Seconds that the motors stay powered after each stop: $1. */
  idleDelay: number(z.number().min(0).max(1)).default(0.025),
  /** $32. */
  laser: z.boolean().default(false),
  /** A hot-wire cutter has two towers, each with the limits of x and y. `axes` names the first's two and then the second's. */
  wire: z
    .strictObject({
      axes: z
        .string()
        .regex(/^(?!.*(.).*\1)[XYZABCUVW]{4}$/, "expected four different axis letters, such as XYUV")
        .default("XYUV"),
      towers: length(z.number().positive(), 1e4).default(1000),
    })
    .optional(),
  /** Moves that the controller's planner holds. */
  plannerMoves: number(z.int().min(2).max(1024)).default(15),
  /** Short moves that its processor gets through in a second, at best. */
  lineRate: number(z.number().min(1).max(1e6)).default(545),
  baud: number(z.number().min(300).max(1e9)).default(115200),
  /** The spindle's top speed, or the S word of a laser at full power: $30. */
  maxRpm: number(z.number().positive().max(1e6)).optional(),
  /** Of the G-code. Without `decimals`, as many are printed as the tolerance needs. */
  units: z.enum(["mm", "in"]).default("mm"),
  decimals: number(z.int().min(1).max(6)).optional(),
  arcs: z.boolean().default(true),
  toolChange: z.enum(["pause", "m6"]).default("pause"),
  /** Lines put before the program's first move, and after its last. */
  startCode: z.array(codeLine).default([]),
  endCode: z.array(codeLine).default([]),
  /** Seconds to wait for the spindle after starting it. */
  spinUp: number(z.number().min(0).max(600)).default(3),
});

/** A profile that has been checked, with its defaults. */
export type Machine = z.output<typeof machineSchema>;

/** Checks a profile and fills in its defaults. */
export function parseMachine(profile: z.input<typeof machineSchema>): Machine {
  return validate(machineSchema, profile, (path) => path.join(".") || "machine");
}

/** A limit for each of the machine's three or four axes. */
export function perAxisOf({ wire }: Machine, { x, y, z }: Machine["maxFeed"]): Vec3 {
  return wire ? [x, y, x, y] : [x, y, z];
}

/** Grbl's own $30. */
const DEFAULT_MAX_RPM = 1000;

/** The S word for a laser's or a wire's power in percent. */
export const powerWord = (percent: number, { maxRpm = DEFAULT_MAX_RPM }: Machine): string =>
  `S${formatNumber((percent / 100) * maxRpm, 1)}`;
