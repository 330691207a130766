import * as z from "zod";
import { xy } from "../core/quantities.js";

const names = z
  .union([z.string(), z.array(z.string()).min(1)], "expected a name, or a list of names")
  .transform((given) => [given].flat());

export const outlineChoiceSchema = z.strictObject({
  part: names.optional(),
  layer: names.optional(),
  id: names.optional(),
  colour: names.optional(),
  fill: names.optional().describe("Colours of fills"),
  stroke: names.optional().describe("Colours of strokes, and of the lines of a DXF"),
  at: z.array(xy).min(1).optional().describe("Points on the outlines to choose, in the drawing's own coordinates"),
});
