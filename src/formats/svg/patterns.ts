/** Lays out the tiles of a pattern. */

import { MAX_NESTING } from "../../core/limits.js";
import { type Affine, compose, IDENTITY, invert, scaling, translation } from "../../geometry/primitives/affine.js";
import { Box, heightOf, mapBox, widthOf } from "../../geometry/primitives/box.js";
import { type DocumentIndex, regionOf } from "./structure.js";
import { fitViewBox, type LengthBasis, parseTransform, parseViewBox } from "./values.js";
import type { XmlElement } from "./xml.js";

/** A pattern that takes more tiles than this to cover one shape is too fine to cut. */
export const MAX_TILES = 2500;

export interface Tiling {
  /** The pattern whose children are drawn. */
  readonly content: XmlElement;
  /** A tile, with its corner at the origin, and the map from the content to there. */
  readonly tile: Box;
  readonly fit: Affine;
  /** For each tile, the map from there to the user units of the painted element. */
  readonly places: readonly Affine[];
}

/**
 * Returns the tiles that cover `area`, or nothing if there would be too many. `box` is that of the element's geometry.
 * A pattern inherits what it lacks from the one that it refers to.
 */
export function tilingOf(
  pattern: XmlElement,
  box: Box,
  area: Box,
  basis: LengthBasis,
  index: DocumentIndex,
): Tiling | undefined {
  const chain: XmlElement[] = [];
  for (let next: XmlElement | undefined = pattern; next && chain.length < MAX_NESTING; next = index.originalOf(next))
    chain.push(next);
  const attributes: XmlElement["attributes"] = Object.assign({}, ...chain.toReversed().map((each) => each.attributes));
  const content = chain.find(({ children }) => children.length > 0) ?? pattern;
  const region = regionOf(attributes, attributes.patternUnits === "userSpaceOnUse" ? undefined : box, basis);
  const [width, height] = [widthOf(region), heightOf(region)];
  const view = parseViewBox(attributes.viewBox);
  const unit = attributes.patternContentUnits === "objectBoundingBox" ? scaling(widthOf(box), heightOf(box)) : IDENTITY;
  const fit = view ? fitViewBox(view, width, height, attributes.preserveAspectRatio) : unit;
  const turn = parseTransform(attributes.patternTransform ?? "", basis) ?? IDENTITY;
  const first = compose(turn, translation(region.minX, region.minY));
  const covered = mapBox(invert(first), area);
  const [left, top] = [Math.floor(covered.minX / width), Math.floor(covered.minY / height)];
  const [columns, rows] = [Math.ceil(covered.maxX / width) - left, Math.ceil(covered.maxY / height) - top];
  const count = width > 0 && height > 0 ? columns * rows || 0 : 0;
  if (count > MAX_TILES) return undefined;
  const places = Array.from({ length: count }, (_, i) =>
    compose(first, translation((left + (i % columns)) * width, (top + Math.floor(i / columns)) * height)),
  );
  return { content, tile: new Box(0, 0, width, height), fit, places };
}
