/** Reports where an operation takes a region from an SVG's outlines, although the picture shows another. */

import { groupBy } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import { mention } from "../core/mentions.js";
import type { Outline } from "../drawing/drawing.js";
import { type Cause, differenceFromPainted } from "../drawing/painted/compare.js";
import { compose, IDENTITY, invert, mapPoint, stretchesOf } from "../geometry/primitives/affine.js";
import { outlinesAsRead, outlinesIn, type Setup } from "../setup/setup.js";
import { nameOf, type ResolvedOperation } from "./resolve.js";

/** The readings differ materially if they do so over this share of their area. */
const MATERIAL_SHARE = 0.01;

const CAUSES: Readonly<Record<Cause, string>> = {
  white: "takes a white shape for material, or for an edge",
  stroke: "follows the middle of a wide stroke, and not its edges",
  clip: "cuts art that a clip or a mask hides",
  overlap: "takes a shape that lies on another for a hole in it",
};

export function checkAsPainted(operations: readonly ResolvedOperation[], setup: Setup): Diagnostic[] {
  const artworks = setup.artworks.filter(({ asRead }) => asRead.scene);
  const onRegions = operations.filter(
    ({ definition, operation }) => definition.input === "region" && !operation.isFloor,
  );
  if (artworks.length === 0 || onRegions.length === 0) return [];
  const [placed, asRead] = [outlinesIn(setup), outlinesAsRead(setup)];
  const selectedBy = (some: readonly ResolvedOperation[]): Set<Outline> =>
    new Set(asRead.filter((_, i) => some.some(({ outlines }) => outlines.has(placed[i]))));
  const selected = selectedBy(operations);
  return artworks.flatMap(({ asRead: drawing, name }) => {
    const elements = [...groupBy(drawing.outlines, ({ source }) => source)];
    const unselected = new Set(
      elements.filter(([, own]) => !own.some((each) => selected.has(each))).map(([source]) => source),
    );
    const copy = setup.parts.find(({ body }) => body.name === name);
    const map = copy?.placed.placement
      ? compose(copy.placed.placement, invert(drawing.placement ?? IDENTITY))
      : IDENTITY;
    return onRegions.flatMap((each) => {
      const chosen = selectedBy([each]);
      const outlines = elements.flatMap(([, own]) => (own.every((outline) => chosen.has(outline)) ? own : []));
      // A profile follows edges, and leaves to other operations whatever lies on the part.
      const isProfile = each.effects.runsOn !== undefined;
      const covers = isProfile ? new Set<never>() : unselected;
      const difference = differenceFromPainted(drawing, outlines, {
        scale: stretchesOf(map)[0],
        covers,
        allowsHoles: isProfile,
      });
      if (!difference || difference.share < MATERIAL_SHARE) return [];
      const harm = `${nameOf(each.operation)} ${CAUSES[difference.cause]}, so ${formatNumber(100 * difference.share, 0)}% of its area differs from the picture`;
      const details = { at: copy && mapPoint(map, difference.at), operation: each.operation.number };
      return [
        risk("not-as-painted", `${harm}; to cut what the picture shows, set ${mention("artwork", "painted")}`, details),
      ];
    });
  });
}
