import * as z from "zod";
import { length, number, xy } from "../../core/quantities.js";
import { xyz } from "../../core/xyz.js";
import { beam, selection, toolAndFeed } from "../common-params.js";
import { param, type Values } from "../param.js";

const size = length(z.number().positive(), 1e4);
const degrees = (max: number) => number(z.number().min(-max).max(max));

const surfaceSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({
      kind: z.literal("control-lines"),
      lines: z
        .array(z.strictObject({ point: xyz, direction: xyz }))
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

/** What the keys that shape the root and the tip have in common. */
const SECTIONS = {
  isStrict: true,
  isBasic: true,
  conflict: ({ surface }: { surface?: unknown }) =>
    surface !== undefined && "shapes sections, and cannot go with a surface",
};

export const hotwireParams = {
  ...selection,
  ...toolAndFeed,
  power: beam.power,
  surface: param({
    schema: surfaceSchema,
    auto: "sections",
    label: "Surface",
    help: "a ruled surface to cut in place of sections",
    flag: "none",
    isBasic: true,
    isStrict: true,
  }),
  tip: param({
    ...SECTIONS,
    schema: z.string().min(1),
    auto: "as the root",
    label: "Tip section",
    help: "the tip's section; the input is the root's",
    valueName: "file",
    isFile: true,
  }),
  span: param({
    schema: size,
    default: 500,
    label: "Span",
    unit: "mm",
    help: "distance from the root to the tip",
    isBasic: true,
    isStrict: true,
  }),
  rootAt: param({
    schema: length(z.number().min(0), 1e4),
    auto: "block in the middle",
    label: "Root at",
    unit: "mm",
    help: "distance from the first tower to the root",
    isStrict: true,
  }),
  towers: param({
    schema: size,
    auto: "the machine's",
    label: "Towers apart",
    unit: "mm",
    help: "distance between the towers",
    isStrict: true,
  }),
  chord: param({
    ...SECTIONS,
    schema: size,
    auto: "as drawn",
    label: "Chord",
    unit: "mm",
    help: "scale the root to this width",
  }),
  tipChord: param({
    ...SECTIONS,
    schema: size,
    auto: "as the root",
    label: "Tip chord",
    unit: "mm",
    help: "scale the tip to this width; without it, a tip from its own SVG or DXF keeps its drawn size",
  }),
  sweep: param({
    ...SECTIONS,
    schema: degrees(80),
    default: 0,
    label: "Sweep",
    unit: "°",
    help: "angle by which the tip lies further back",
  }),
  dihedral: param({
    ...SECTIONS,
    schema: degrees(80),
    default: 0,
    label: "Dihedral",
    unit: "°",
    help: "angle by which the tip lies higher",
  }),
  washout: param({
    ...SECTIONS,
    schema: degrees(90),
    default: 0,
    label: "Washout",
    unit: "°",
    help: "angle by which the tip's nose is turned down",
  }),
  mirror: param({
    ...SECTIONS,
    schema: z.boolean(),
    default: false,
    label: "Other hand",
    help: "cut the other hand: the root faces the second tower, and its distance counts from that tower",
  }),
  spars: param({
    ...SECTIONS,
    schema: z
      .array(z.tuple([number(z.number().gt(0).lt(100)), size], "expected a percentage of the chord, and a diameter"))
      .max(20),
    auto: "none",
    label: "Spars",
    help: "round holes, each as a percentage of the chord and a diameter",
    flag: "repeated",
    valueName: "percent,diameter",
  }),
  place: param({
    schema: xy,
    default: [0, 0],
    label: "Place",
    unit: "mm",
    help: "where the sections' origin lies",
    flag: "list",
    valueName: "x,y",
    isStrict: true,
  }),
  clamps: param({
    schema: z.array(z.strictObject({ from: xyz, to: xyz.optional(), radius: size })).max(50),
    auto: "none",
    label: "Clamps",
    help: "balls or rods that the wire must miss; their z counts from the first tower",
    flag: "none",
    isStrict: true,
  }),
};

export type Hotwire = Values<typeof hotwireParams>;
