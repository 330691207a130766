import * as z from "zod";
import { length, number } from "./quantities.js";

const perAxis = (value: ReturnType<typeof length>) => z.strictObject({ x: value, y: value, z: value });

/** A machine profile. */
export const machineSchema = z.strictObject({
  version: z.literal(1, "this hodocam reads machine profiles of version 1").default(1),
  name: z.string().min(1),
  description: z.string().default(""),
  /** Millimetres per minute: Grbl's $110 to $112. */
  maxFeed: perAxis(length(z.number().positive(), 1e6)),
  /** Millimetres per second squared: $120 to $122. */
  acceleration: perAxis(length(z.number().positive(), 1e6)),
  /** Millimetres: $130 to $132. Left out, there is no limit. */
  travel: perAxis(length(z.number().positive())).optional(),
  /** Seconds to wait for the spindle after starting it. */
  spinUp: number(z.number().min(0).max(600)).default(3),
});

export type Machine = z.output<typeof machineSchema>;
