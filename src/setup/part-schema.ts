/** The schema of a job's parts: what each is made from, how it is sized and turned, and where its copies lie. */

import * as z from "zod";
import { MAX_COPIES, MAX_SHEETS, MAX_TEXT_LENGTH } from "../core/limits.js";
import { length, number, percentage, positive, xy } from "../core/quantities.js";
import { ARTWORK_READINGS, INCLUSIONS } from "../drawing/reading-choices.js";
import { outlineChoiceSchema } from "../drawing/selection-schema.js";

export const sizeSchema = z.tuple([length(positive), length(positive)], "expected a width and a length");

export const angleSchema = number(z.number().min(-360).max(360));

const countSchema = (max: number) => number(z.number().int().min(1).max(max));

/** A polygon with more sides than this is better drawn as a circle. */
const MAX_SIDES = 1000;

export const shapeSchema = z.discriminatedUnion(
  "kind",
  [
    z
      .strictObject({
        kind: z.literal("rectangle"),
        size: sizeSchema,
        radius: length(z.number().min(0)).optional().describe("The radius of its corners"),
      })
      .refine(({ size, radius = 0 }) => 2 * radius <= Math.min(...size), {
        path: ["radius"],
        error: "must be at most half of the shorter side",
      }),
    z.strictObject({ kind: z.literal("circle"), diameter: length(positive) }),
    z.strictObject({ kind: z.literal("ellipse"), size: sizeSchema }),
    z.strictObject({ kind: z.literal("slot"), size: sizeSchema.describe("Its overall size, round ends included") }),
    z
      .strictObject({
        kind: z.literal("polygon"),
        sides: number(z.number().int().min(3).max(MAX_SIDES)).optional(),
        diameter: length(positive).optional().describe("Of the circle through its corners"),
        points: z.array(xy).min(3).max(MAX_SIDES).optional().describe("Its corners, in place of sides and a diameter"),
      })
      .refine(({ sides, diameter, points }) => (points ? !sides && !diameter : sides && diameter), {
        error: "a polygon needs either its sides and its diameter, or its points",
      }),
  ],
  "must be one of rectangle, circle, ellipse, polygon, slot",
);

export type Shape = z.output<typeof shapeSchema>;

export const letteringSchema = z.strictObject({
  text: z.string().min(1).max(MAX_TEXT_LENGTH),
  /** "sans", "stroke", the name of an installed font, or a file relative to the job file. */
  font: z.string().min(1).default("sans"),
  height: length(z.number().min(0.1), 1e4).default(20),
  at: xy.default([0, 0]),
  align: z.enum(["left", "center", "right"]).default("left"),
  lineSpacing: number(z.number().min(0.1).max(100)).default(1.6),
  radius: length()
    .refine((radius) => radius !== 0, "must not be 0")
    .optional()
    .describe("Bends the text over the top of a circle, or if it is negative along the bottom"),
  layer: z.string().min(1).default("text"),
});

const sectionDepth = length(z.number().min(0), 1e4);

/** How a drawing or a model is read. */
export const readingKeys = {
  units: z.enum(["mm", "in"]).optional(),
  dpi: number(z.number().min(1).max(1e5)).optional(),
  artwork: z
    .enum(ARTWORK_READINGS)
    .optional()
    .describe("Read an SVG by its outlines, or as a browser paints it on white paper. Default: outlines"),
  include: z
    .union([z.enum(INCLUSIONS), z.array(z.enum(INCLUSIONS))], `expected a list of ${INCLUSIONS.join(", ")}`)
    .transform((given) => [given].flat())
    .optional()
    .describe("What to read from a drawing that is otherwise left out"),
  threshold: percentage(z.number().min(1).max(99))
    .optional()
    .describe("What is darker than this percentage of white is traced from a picture. Default: automatic"),
  speck: length(z.number().min(0), 1000)
    .optional()
    .describe("Marks and holes in a picture that are less than this across are not traced. Default: 2.5 pixels"),
  reliefDepth: length(z.number().min(0.01), 1000)
    .optional()
    .describe("How far a height map's darkest shade lies below its lightest. Default: the depth of the 3D operations"),
  invert: z.boolean().optional().describe("Swap a picture's black and white"),
  up: z.enum(["z", "y", "x", "-z", "-y", "-x"]).optional().describe("The model's axis that points up. Default: z"),
  section: z
    .union([sectionDepth, z.array(sectionDepth).min(1).max(1000)], "expected a depth, or a list of depths")
    .transform((given) => [given].flat())
    .optional()
    .describe("Depths below a model's top, whose outlines the 2D operations cut"),
  silhouette: z.boolean().optional().describe("Add the model's outline as seen from above, as the layer silhouette"),
};

const placeSchema = z.strictObject({
  at: xy.describe("The lower left corner of its box, from the stock's"),
  rotate: angleSchema.optional().describe("Degrees counter-clockwise, on top of the part's own"),
  sheet: countSchema(MAX_SHEETS).optional().describe("Default: 1"),
  piece: countSchema(MAX_COPIES).optional().describe("Which of a drawing's separate pieces lies here. Default: all"),
});

export type FixedPlace = z.output<typeof placeSchema>;

const spacing = length(z.number().min(0));

/** These keys go on a part, or at the top of the job for its own drawing. */
export const placingKeys = {
  scale: number(z.number().min(1e-6).max(1e6)).optional().describe("Scale factor"),
  width: length(positive).optional().describe("Scale it in proportion to this size in X, before it is turned"),
  height: length(positive).optional().describe("The same in Y. For a part that is a text, the height of its capitals"),
  mirror: z.boolean().optional().describe("Mirror it left to right"),
  rotate: angleSchema.optional().describe("Degrees counter-clockwise"),
  at: z
    .union([xy, z.literal("center")], "expected x and y, or center")
    .optional()
    .describe("The lower left corner of its box, from the stock's; or center"),
  grid: z
    .strictObject({
      count: z.tuple([countSchema(MAX_COPIES), countSchema(MAX_COPIES)], "expected the numbers of columns and rows"),
      gap: z
        .union([spacing, z.tuple([spacing, spacing])], "expected a gap of 0 or more, or one for X and one for Y")
        .optional()
        .describe("Between the boxes. Default: as for nesting"),
    })
    .optional(),
  copies: countSchema(MAX_COPIES).optional().describe("How many to lay out or nest. Default: 1"),
  places: z
    .array(placeSchema)
    .min(1)
    .max(MAX_COPIES)
    .optional()
    .describe("A fixed place for each copy, as nest saves them"),
  split: z
    .boolean()
    .optional()
    .describe("Whether nest may move a drawing's separate pieces apart. Default: if each of them is cut out"),
  leaveOut: outlineChoiceSchema
    .omit({ part: true })
    .refine((choice) => Object.values(choice).some(Boolean), "expected a layer, an id, a colour or a point")
    .optional()
    .describe("Outlines of the drawing that are no part of it, such as a border. They still count for its width"),
  elevation: z
    .union([length(z.number().min(0), 1000), z.literal("center")], "expected a height of 0 or more, or center")
    .optional()
    .describe("The height of a model's underside above the stock's, or center. Default: its top is at the stock's"),
  modelTabs: z
    .strictObject({
      width: length(positive, 1000).default(6),
      height: length(positive, 1000).default(3),
    })
    .optional()
    .describe("Add a tab to each of the model's four sides, which the 3D operations leave standing"),
};

export type Placing = z.output<z.ZodObject<typeof placingKeys>>;

export const PLACING_KEYS = Object.keys(placingKeys) as (keyof Placing)[];

/** Reports the keys that cannot go together. */
export function checkPlacing(placing: Placing, context: z.RefinementCtx): void {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const [sizedBy, alsoSizedBy] = (["scale", "width", "height"] as const).filter((key) => placing[key] !== undefined);
  if (alsoSizedBy) refuse(alsoSizedBy, `cannot go with ${sizedBy}, since a part keeps its proportions`);
  const { at, copies = 1, places, grid } = placing;
  if (at && places) refuse("at", "cannot go with places; give only one of the two");
  if (at && copies > 1 && !grid)
    refuse("at", "would put all the copies in one place; use a grid, or leave it out and nest them");
  if (grid && (places || copies > 1))
    refuse("grid", `cannot go with ${places ? "places" : "copies"}; give only one of the two`);
  if (grid && grid.count[0] * grid.count[1] > MAX_COPIES) refuse("grid", `makes more than ${MAX_COPIES} copies`);
}

const { text, font, align, lineSpacing, radius } = letteringSchema.shape;

const textKeys = {
  font: font.unwrap().optional(),
  align: align.unwrap().optional(),
  lineSpacing: lineSpacing.unwrap().optional(),
  radius,
};

export const partSchema = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .optional()
      .describe("Default: the file's name without its extension, the text, or the shape's kind"),
    drawing: z
      .string()
      .min(1)
      .optional()
      .describe("An SVG, DXF, PH profile, picture or 3D model, relative to the job file"),
    shape: shapeSchema.optional(),
    text: text.optional(),
    ...readingKeys,
    ...textKeys,
    layer: z.string().min(1).optional().describe("The layer of a shape or a text. Default for a text: text"),
    ...placingKeys,
    on: z
      .string()
      .min(1)
      .optional()
      .describe("The name of a part that this one lies on, and is turned and copied with"),
  })
  .superRefine((part, context) => {
    const refuse = (keys: readonly string[], message: string): void => {
      const key = keys.find((each) => part[each as keyof typeof part] !== undefined);
      if (key) context.addIssue({ code: "custom", path: [key], message });
    };
    const [kind, ...others] = (["drawing", "shape", "text"] as const).filter((key) => part[key] !== undefined);
    if (!kind) context.addIssue({ code: "custom", message: "needs a drawing, a shape or a text" });
    refuse(others, `cannot go with ${kind}; make it a part of its own, with "on" if it is to move with this one`);
    if (kind !== "drawing") refuse([...Object.keys(readingKeys), "split"], "works only with a drawing or a model");
    if (kind !== "text") refuse(Object.keys(textKeys), "works only with a text");
    if (kind === "drawing")
      refuse(["layer"], "works only with a shape or a text; an operation selects a drawing's layers");
    if (part.on)
      refuse(
        ["copies", "places", "split", "leaveOut"],
        'cannot go with "on", since the part is copied with the one that it lies on',
      );
    checkPlacing(part, context);
  });

export type PartEntry = z.output<typeof partSchema>;
