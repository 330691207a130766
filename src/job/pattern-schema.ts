/** What a job may say of shapes in space: flat patterns, and all that a hot wire cuts. */
import * as z from "zod";
import { length, number, xy } from "../core/quantities.js";

const size = length(z.number().positive(), 1e4);
const place = z.tuple([length(), length(), length()], "expected x, y and z");
const degrees = (most: number) => number(z.number().min(-most).max(most));
const controlPoints = z.array(place).min(2).max(20);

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
      centre: place.default([0, 0, 0]),
      diameter: size,
      tilt: degrees(89).default(0).describe("Degrees from level, about the y axis"),
    }),
    z.strictObject({ kind: z.literal("polygon"), points: z.array(place).min(3).max(100) }),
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

const surfaceSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({
      kind: z.literal("control-lines"),
      lines: z
        .array(z.strictObject({ point: place, direction: place }))
        .min(2)
        .max(30),
    }),
    z.strictObject({ kind: z.literal("hyperbolic-paraboloid"), k: number(z.number().min(-1).max(1)), width: size }),
    z.strictObject({ kind: z.literal("cylinder"), radius: size }),
    z.strictObject({ kind: z.literal("cone"), radius: size, tilt: degrees(90) }),
    z.strictObject({ kind: z.literal("hyperboloid"), radius: size, tilt: degrees(90) }),
  ],
  'the kind must be "control-lines", "hyperbolic-paraboloid", "cylinder", "cone" or "hyperboloid"',
);

export type Surface = z.output<typeof surfaceSchema>;

/** The keys of an operation that only a hot wire has. */
export const wireKeys = {
  tip: z.string().min(1).optional().describe("The tip's section, if it is not the root's"),
  span: size.optional().describe("From the root to the tip. Default: 500"),
  rootAt: length(z.number().min(0), 1e4)
    .optional()
    .describe("From the first tower to the root. Default: the block is in the middle"),
  towers: size.optional().describe("Between the towers. Default: as the machine says"),
  chord: size.optional().describe("Scales the root to this width"),
  tipChord: size.optional().describe("The same for the tip"),
  sweep: degrees(80).optional().describe("Degrees by which the tip lies further back"),
  dihedral: degrees(80).optional().describe("Degrees by which the tip lies higher"),
  washout: degrees(90).optional().describe("Degrees by which the tip's nose is turned down"),
  mirror: z
    .boolean()
    .optional()
    .describe("Cut the other hand: the root faces the second tower, and rootAt is from that"),
  spars: z
    .array(z.tuple([number(z.number().gt(0).lt(100)), size], "expected a percentage of the chord, and a diameter"))
    .max(20)
    .optional()
    .describe("Round holes, each as a percentage of the chord and a diameter"),
  surface: surfaceSchema.optional().describe("A ruled surface to cut, instead of sections"),
  place: xy.optional().describe("Where the sections' origin lies. Default: 0, 0"),
  clamps: z
    .array(z.strictObject({ from: place, to: place.optional(), radius: size }))
    .max(50)
    .optional()
    .describe("Balls or rods that the wire must miss. Their z is from the first tower"),
};
