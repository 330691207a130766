/** The operations that work on a model rather than on outlines. */
import * as z from "zod";
import { length, number } from "../core/quantities.js";

export const RELIEF_KINDS = ["rough", "finish", "waterline", "pencil"] as const;
export type ReliefKind = (typeof RELIEF_KINDS)[number];

export const isRelief = (op: string): op is ReliefKind => (RELIEF_KINDS as readonly string[]).includes(op);

/** Degrees. */
export const DEFAULT_CREASE = 20;

export const reliefKeys = {
  scallop: length(z.number().min(0.0001), 100)
    .optional()
    .describe("The height of the ridges between passes, in place of a stepover"),
  passAngle: number(z.number().min(-360).max(360)).default(0).describe("Of the passes, in degrees from X"),
  margin: length(z.number().min(0), 1000)
    .optional()
    .describe("How far beyond the model's box the tool's centre may go. Default: 0; for waterline, no limit"),
  creaseAngle: number(z.number().min(5).max(175))
    .default(DEFAULT_CREASE)
    .describe("The least fold that is a crease, in degrees"),
};

const depth = length(z.number().min(0), 1e4);

export const modelKeys = {
  scale: number(z.number().min(1e-6).max(1e6)).optional().describe("Of a model"),
  up: z.enum(["z", "y", "x", "-z", "-y", "-x"]).optional().describe("The model's axis that points up. Default: z"),
  section: z
    .union([depth, z.array(depth).min(1).max(1000)], "expected a depth, or a list of depths")
    .transform((given) => [given].flat())
    .optional()
    .describe("Depths below a model's top, whose outlines the 2D operations cut"),
};
