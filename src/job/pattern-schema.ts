/** The schema of flat patterns: the surfaces that a job unrolls. */

import * as z from "zod";
import { length, number, xy } from "../core/quantities.js";
import { xyz } from "../core/xyz.js";

const size = length(z.number().positive(), 1e4);
const degrees = (max: number) => number(z.number().min(-max).max(max));
const controlPoints = z.array(xyz).min(2).max(20);

const placing = {
  at: xy.optional().describe("The lower left corner of the flat pattern. Default: above the one before"),
  bends: number(z.number().int().min(0).max(1000))
    .default(12)
    .describe("How many bend lines. Every crease gets one besides"),
  layer: z.string().min(1).default("pattern").describe("Of its outline. Bend lines are on the layer bends"),
};

const throughCurve = {
  ...placing,
  curves: z
    .array(controlPoints)
    .min(1)
    .max(50)
    .optional()
    .describe("Bézier curves end to end, by their control points"),
  helix: z.strictObject({ radius: size, pitch: length(), turns: number(z.number().positive().max(50)) }).optional(),
  width: size,
  smooth: z.boolean().default(false).describe("Move control points so that the strips join smoothly"),
};

const railSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({
      kind: z.literal("circle"),
      centre: xyz.default([0, 0, 0]),
      diameter: size,
      tilt: degrees(89).default(0).describe("Degrees from level, about the y axis"),
    }),
    z.strictObject({ kind: z.literal("polygon"), points: z.array(xyz).min(3).max(100) }),
    z.strictObject({ kind: z.literal("bezier"), points: controlPoints }),
  ],
  'the kind must be "circle", "polygon" or "bezier"',
);

export const patternSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({ kind: z.literal("geodesic"), ...throughCurve }),
    z.strictObject({
      kind: z.literal("curvature-line"),
      ...throughCurve,
      angle: degrees(360).default(0).describe("Degrees from the curve's normal to the strip's, at the start"),
    }),
    z.strictObject({ kind: z.literal("between"), ...placing, from: railSchema, to: railSchema }),
  ],
  'the kind must be "geodesic", "curvature-line" or "between"',
);

export type Pattern = z.output<typeof patternSchema>;
export type RailShape = z.output<typeof railSchema>;
