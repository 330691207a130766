/** Reads everything that a job draws. */

import { InputError, rethrowAt, rethrowWith, withWarnings } from "../core/errors.js";
import { mention } from "../core/mentions.js";
import { validate } from "../core/validate.js";
import { type Drawing, type Outline, type ReadOptions, UNNAMED_SOURCE } from "../drawing/drawing.js";
import type { Font } from "../drawing/font.js";
import { type Lettering, outlinesOfText } from "../drawing/lettering.js";
import { withPaperFor } from "../drawing/select.js";
import { DrawingBuilder } from "../formats/drawing-builder.js";
import { isModelFile, isPictureFile } from "../formats/file-names.js";
import { flatPatterns } from "../job/flat-pattern.js";
import { type Job, needsDrawing } from "../job/job.js";
import { pictureUseOf } from "../job/picture-use.js";
import { drawingOf } from "../operations/inputs.js";
import { factorToFit, labelOf } from "../setup/designs.js";
import { partNameOf } from "../setup/layout.js";
import { letteringSchema, type PartEntry, PLACING_KEYS, readingKeys } from "../setup/part-schema.js";
import { contourOfShape } from "../setup/shapes.js";
import { readDrawing } from "./drawings.js";
import { readFont } from "./fonts.js";

/** Reads a job's drawing, with its lettering and flat patterns added, and each of its parts. Nothing is placed yet. */
export async function readArtwork(job: Job): Promise<Drawing> {
  const [{ surface, tip }] = job.operations;
  const { parts = [] } = job;
  const hasOwn = job.drawing !== undefined || job.lettering.length + job.patterns.length > 0;
  if (hasOwn && surface) throw new InputError("a job cuts either a surface or its drawing, not both");
  if (!hasOwn && parts.length === 0 && job.operations.some(needsDrawing))
    throw new InputError("there is neither a drawing nor any text to work on");
  const unread = (Object.keys(readingKeys) as (keyof typeof readingKeys)[]).find((key) => job[key] !== undefined);
  if (unread && !job.drawing)
    throw new InputError(
      `${mention(unread)} says how to read a drawing or a model, and this job has none${parts.length > 0 ? " of its own; put it in the part" : ""}`,
    );
  const unplaced = PLACING_KEYS.find((key) => job[key] !== undefined);
  if (unplaced && !hasOwn && !surface)
    throw new InputError(
      `${mention(unplaced)} is for the job's own drawing or text, and it has none${parts.length > 0 ? "; put it in the part" : ""}`,
    );
  const fonts = new Map<string, Font>();
  const selections = job.operations.map(({ select = {} }) => select);
  const drawing = job.drawing ? withPaperFor(selections, await readAtSize(job.drawing, job, job)) : drawingOf([]);
  const letters = await readLettering(job.lettering, fonts).catch(rethrowWith(drawing.warnings));
  const flats = withWarnings(drawing.warnings, () => flatPatterns(job.patterns));
  const drawn: Drawing[] = [];
  for (const [i, part] of parts.entries())
    drawn.push(await readPart(part, job, fonts).catch((error) => rethrowAt(labelOf(i, partNameOf(part)), error)));
  return {
    ...drawing,
    outlines: [...drawing.outlines, ...letters, ...flats.flatMap(({ outlines }) => outlines)],
    warnings: [...drawing.warnings, ...flats.flatMap(({ diagnostics }) => diagnostics)],
    ...(tip && { tip: await readAtSize(tip, job, job).catch(rethrowWith(drawing.warnings)) }),
    ...(parts.length > 0 && { parts: drawn.map((part) => withPaperFor(selections, part)) }),
  };
}

/**
 * A drawing is scaled when it is placed. A model is scaled as it is read, since its sections lie at depths of the scaled
 * model, and so is a picture.
 */
async function readAtSize(path: string, keys: Job | PartEntry, job: Job): Promise<Drawing> {
  if (!isModelFile(path)) {
    const forPicture = isPictureFile(path) && pictureOptions(path, keys, job);
    return readDrawing(path, { ...keys, ...forPicture, scale: undefined, finalSize: keys });
  }
  if (!keys.section || (keys.width ?? keys.height) === undefined) return readDrawing(path, keys);
  const scale = factorToFit(await readDrawing(path, { ...keys, section: undefined, silhouette: undefined }), keys);
  return readDrawing(path, { ...keys, scale });
}

function pictureOptions(path: string, keys: Job | PartEntry, job: Job): ReadOptions {
  const { relief, ...options } = pictureUseOf(job, keys);
  const reliefDepth = keys.reliefDepth ?? relief?.depth;
  if (relief && reliefDepth === undefined)
    throw new InputError(
      `${path}: a 3D operation takes a picture as a height map; set ${mention("reliefDepth")} to how far its black lies below its white`,
    );
  return { ...options, reliefDepth };
}

async function readLettering(
  entries: readonly (Lettering & { font: string })[],
  fonts: Map<string, Font>,
): Promise<Outline[]> {
  const builder = new DrawingBuilder();
  for (const entry of entries) {
    const font = fonts.get(entry.font) ?? (await readFont(entry.font));
    fonts.set(entry.font, font);
    for (const outline of outlinesOfText(entry, font)) builder.add(outline, outline.source);
  }
  return builder.outlines;
}

async function readPart(part: PartEntry, job: Job, fonts: Map<string, Font>): Promise<Drawing> {
  const { drawing, shape, text, font, height, align, lineSpacing, radius, layer } = part;
  if (drawing) return readAtSize(drawing, part, job);
  if (shape)
    return drawingOf([{ ...contourOfShape(shape), source: { ...UNNAMED_SOURCE, layers: layer ? [layer] : [] } }]);
  const lettering = validate(
    letteringSchema,
    { text, font, height, align: align ?? (radius && "center"), lineSpacing, radius, layer },
    (path) => path.join("."),
  );
  return drawingOf(await readLettering([lettering], fonts));
}
