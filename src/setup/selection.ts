/**
 * Selects from the parts of a setup. A selection is made once, on the artwork as it was read, and then holds for every
 * copy. So a name is unknown only if no part has it, on any sheet.
 */

import { concatenated } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { quote } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { suggest } from "../core/validate.js";
import type { Outline } from "../drawing/drawing.js";
import type { Picture } from "../drawing/picture.js";
import { describeSelection, type Selection, select } from "../drawing/select.js";
import type { Model } from "../surface/model.js";
import type { Artwork } from "./designs.js";
import { modelsIn, outlinesAsRead, outlinesIn, type PartInstance, type Setup } from "./setup.js";

type Choice = Omit<Selection, "except">;

/** Returns the parts that have these names, or all if none are given. Case matters only if it tells two names apart. */
export function withNames<T extends { readonly name: string }>(
  all: readonly T[],
  names: readonly string[] | undefined,
): readonly T[] {
  if (!names) return all;
  const found = names.flatMap((given) => {
    const exact = all.filter(({ name }) => name === given);
    const named = exact.length > 0 ? exact : all.filter(({ name }) => name.toLowerCase() === given.toLowerCase());
    if (named.length > 0) return named;
    throw new InputError(
      `there is no part ${quote(given)}${suggest(given, [...new Set(all.map(({ name }) => name))])}`,
    );
  });
  return all.filter((each) => found.includes(each));
}

/** Each part has coordinates of its own, so points belong to the one that is named, or else to the job's own drawing. */
function choose(from: readonly Artwork[], { part, ...choice }: Choice, join: number): readonly Outline[] {
  const named = withNames(from, part);
  const artworks = choice.at && named.length > 1 ? named.filter(({ isOwn }) => isOwn) : named;
  if (artworks.length === 0)
    throw new InputError('outlines are chosen by a point, so "part" must name the one part that they are in');
  const outlines = concatenated(artworks.map(({ asRead }) => asRead.outlines));
  const omitted = artworks.flatMap(({ asRead }) => asRead.omitted ?? []);
  const paper = artworks.flatMap(({ asRead }) => asRead.paper ?? []);
  return select({ ...artworks[0].asRead, outlines, paper, omitted }, choice, join).outlines;
}

/** The outlines that a selection chooses, as they were read. Throws if there are none in the whole job. */
export function selectAsRead(
  artworks: readonly Artwork[],
  { except, ...choice }: Selection,
  join: number,
): ReadonlySet<Outline> {
  const chosen = new Set(artworks.length > 0 ? choose(artworks, choice, join) : []);
  if (chosen.size > 0 && [...chosen].every((outline) => artworks.some(({ leftOut }) => leftOut.has(outline))))
    throw new InputError(`all that it selects has been left out of its part by ${mention("leaveOut")}`);
  if (!except || artworks.length === 0) return chosen;
  const from = except.at && !except.part ? withNames(artworks, choice.part) : artworks;
  for (const outline of choose(from, except, join)) chosen.delete(outline);
  if (chosen.size === 0)
    throw new InputError(`no outline is left in the selection: ${describeSelection({ ...choice, except })}`);
  return chosen;
}

/** The copies in a setup of outlines that were read. */
export function copiesIn(setup: Setup, chosen: ReadonlySet<Outline>): Outline[] {
  const asRead = outlinesAsRead(setup);
  return outlinesIn(setup).filter((_, i) => chosen.has(asRead[i]));
}

/** The copies in a setup of the models that a selection chooses. Throws if there are none in the whole job. */
export function selectModels(setup: Setup, { part, except }: Selection): PartInstance[] {
  const excepted = except?.part ? withNames(setup.artworks, except.part) : [];
  const chosen = withNames(setup.artworks, part).filter((each) => each.asRead.model && !excepted.includes(each));
  requireModel(chosen.at(0)?.asRead.model);
  return modelsIn(setup).filter(({ body }) => chosen.some(({ name }) => name === body.name));
}

/** The copies in a setup of the pictures that a selection chooses. Throws if there are none in the whole job. */
export function selectPictures(setup: Setup, { part, except, ...outlines }: Selection): Picture[] {
  const { part: exceptPart, ...exceptOutlines } = except ?? {};
  if ([outlines, exceptOutlines].flatMap(Object.values).some(Boolean))
    throw new InputError("a picture has no layers, ids or colours to select; it is chosen by the name of its part");
  const excepted = exceptPart ? withNames(setup.artworks, exceptPart) : [];
  const chosen = withNames(setup.artworks, part).filter((each) => each.asRead.picture && !excepted.includes(each));
  if (chosen.length === 0)
    throw new InputError(`needs a PNG or a JPEG; to burn the inside of outlines, set ${mention("op", "fill")}`);
  // A picture keeps its levels wherever it is placed.
  return setup.parts.flatMap(({ placed: { picture } }) =>
    picture && chosen.some(({ asRead }) => asRead.picture?.levels === picture.levels) ? [picture] : [],
  );
}

export function requireModel(model: Model | undefined): Model {
  if (model) return model;
  throw new InputError(
    "needs a 3D model: a file that ends in .stl, .nurbs.json or .3dm, or a PNG or JPEG as a height map",
  );
}
