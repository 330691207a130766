/** Machine profiles: a machine's limits, its controller's settings, and the form of G-code that it needs. */

import * as z from "zod";
import { formatNumber } from "../core/format.js";
import { feedRate, length, number, versionOne } from "../core/quantities.js";
import { validate } from "../core/validate.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";

const perAxis = (value: ReturnType<typeof length>) => z.strictObject({ x: value, y: value, z: value });
/** Grbl stores a setting to three decimals, so this is the smallest positive value. */
const grblSetting = z.number().min(0.001);

const codeLine = z
  .string()
  .regex(/^[ "->@-}]{0,79}$/, "must be one line of plain ASCII, under 80 characters, without ?, ! or ~");

/** A machine profile. The defaults are those of Grbl 1.1 on an ATmega328P. */
export const machineSchema = z.strictObject({
  version: versionOne("machine profiles"),
  name: z.string().min(1),
  description: z.string().default(""),
  controller: z.enum(["grbl", "grbl-0.9", "grblhal", "fluidnc", "linuxcnc"]).default("grbl"),
  /** The maximum feed of each axis, in millimetres per minute (Grbl's $110 to $112). */
  maxFeed: perAxis(feedRate(grblSetting, 1e6)),
  /** The acceleration of each axis, in millimetres per second squared ($120 to $122). */
  acceleration: perAxis(length(grblSetting, 1e6)),
  /** The steps per millimetre of each axis ($100 to $102). */
  stepsPerMm: perAxis(number(grblSetting.max(1e6))).default({ x: 80, y: 80, z: 400 }),
  /** The travel of each axis, in millimetres ($130 to $132). If it is omitted, there is no limit. */
  travel: perAxis(length(z.number().positive())).optional(),
  /** The junction deviation, in millimetres ($11). It sets how fast corners are taken. */
  junctionDeviation: length(z.number().min(0), 100).default(0.01),
  /** The maximum distance between an arc and the chords that the controller makes of it, in millimetres ($12). */
  arcTolerance: length(z.number().min(1e-4), 10).default(0.002),
  /** The time for which the motors stay powered after each stop, in seconds ($1). */
  idleDelay: number(z.number().min(0).max(1)).default(0.025),
  /** Whether the controller is in laser mode ($32). */
  laser: z.boolean().default(false),
  /** Whether a laser's power follows its speed (M4). If this is false, the power is constant (M3). Default: true. */
  dynamicPower: z.boolean().optional(),
  /**
   * A hot-wire cutter has two towers, and each has the limits given for x and y. `axes` names the first tower's two
   * axes and then the second's. `towers` is the distance between them, in millimetres.
   */
  wire: z
    .strictObject({
      axes: z
        .string()
        .regex(/^(?!.*(.).*\1)[XYZABCUVW]{4}$/, "expected four different axis letters, such as XYUV")
        .default("XYUV"),
      towers: length(z.number().positive(), 1e4).default(1000),
    })
    .optional(),
  /** The number of moves that the controller's planner holds. */
  plannerMoves: number(z.int().min(2).max(1024)).default(15),
  /** The maximum number of short moves that the controller can process in a second. */
  lineRate: number(z.number().min(1).max(1e6)).default(545),
  baud: number(z.number().min(300).max(1e9)).default(115200),
  /** The spindle's maximum speed, or the S value of a laser at full power ($30). */
  maxRpm: number(z.number().positive().max(1e6)).optional(),
  /** How hard the frame and the spindle can push a cutter. Feeds and step downs from a material follow it. Default: light. */
  stiffness: z.enum(["desktop", "light", "medium", "heavy"]).optional(),
  /** The spindle's minimum speed. */
  minRpm: number(z.number().positive().max(1e6)).optional(),
  /** The units of the G-code. */
  units: z.enum(["mm", "in"]).default("mm"),
  /** The decimal places in the G-code. By default, as many are printed as the tolerance needs. */
  decimals: number(z.int().min(1).max(6)).optional(),
  arcs: z.boolean().default(true),
  toolChange: z.enum(["pause", "m6"]).default("pause"),
  /** Lines that are inserted before the program's first move, and after its last. */
  startCode: z.array(codeLine).default([]),
  endCode: z.array(codeLine).default([]),
  /** The time to wait after starting the spindle, in seconds. */
  spinUp: number(z.number().min(0).max(600)).default(3),
});

/** A validated machine profile, with its defaults filled in. */
export type Machine = z.output<typeof machineSchema>;

/** Checks a profile and fills in its defaults. */
export function parseMachine(profile: z.input<typeof machineSchema>): Machine {
  return validate(machineSchema, profile, (path) => path.join(".") || "machine");
}

/** Expands a limit given for x, y and z to the machine's axes: three, or four on a hot-wire cutter. */
export function axisLimits({ wire }: Machine, { x, y, z }: Machine["maxFeed"]): Vec3 {
  return wire ? [x, y, x, y] : [x, y, z];
}

/** Grbl's default for $30. */
const DEFAULT_MAX_RPM = 1000;

/** The S value of a laser or a hot wire at full power. */
export const fullPowerOf = ({ maxRpm = DEFAULT_MAX_RPM }: Machine): number => maxRpm;

/** Returns the S word that sets a laser or a hot wire to this percentage of full power. */
export const powerWord = (percent: number, machine: Machine): string =>
  `S${formatNumber((percent / 100) * fullPowerOf(machine), 1)}`;
