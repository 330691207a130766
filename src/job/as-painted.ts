/** Reports where an operation takes a region from an SVG's outlines, although the picture shows another. */

import { groupBy, minBy } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import { mention } from "../core/mentions.js";
import type { Outline } from "../drawing/drawing.js";
import { type Cause, differenceFromPainted } from "../drawing/painted/compare.js";
import { pointsOn } from "../geometry/curves/bezier.js";
import { boxOfCurves, toBezier } from "../geometry/curves/curve.js";
import { type Affine, compose, invert, mapPoint, stretchesOf } from "../geometry/primitives/affine.js";
import { nearestIn } from "../geometry/primitives/box.js";
import { cross, distance, norm, type Point, subtract, type Vector } from "../geometry/primitives/point.js";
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
  const copies = new Map(asRead.map((outline, i) => [outline, placed[i]]));
  const chosenBy = new Map(
    operations.map((each) => [each, new Set(asRead.filter((_, i) => each.outlines.has(placed[i])))]),
  );
  const selected = new Set([...chosenBy.values()].flatMap((chosen) => [...chosen]));
  const mapOf = (outline: Outline): Affine => mapBetween(outline, copies.get(outline) ?? outline);
  return artworks.flatMap(({ asRead: drawing }) => {
    const elements = [...groupBy(drawing.outlines, ({ source }) => source)];
    const unselected = new Set(
      elements.filter(([, own]) => !own.some((each) => selected.has(each))).map(([source]) => source),
    );
    return onRegions.flatMap((each) => {
      const chosen = chosenBy.get(each);
      const outlines = elements.flatMap(([, own]) => (own.every((outline) => chosen?.has(outline)) ? own : []));
      if (outlines.length === 0) return [];
      // A profile follows edges, and leaves to other operations whatever lies on the part.
      const isProfile = each.effects.runsOn !== undefined;
      const covers = isProfile ? new Set<never>() : unselected;
      const difference = differenceFromPainted(drawing, outlines, {
        scale: stretchesOf(mapOf(outlines[0]))[0],
        covers,
        allowsHoles: isProfile,
      });
      if (!difference || difference.share < MATERIAL_SHARE) return [];
      const harm = `${nameOf(each.operation)} ${CAUSES[difference.cause]}, so ${formatNumber(100 * difference.share, 0)}% of its area differs from the picture`;
      const { at } = difference;
      const nearest = minBy(outlines, ({ curves }) => distance(at, nearestIn(boxOfCurves(curves), at)));
      const details = { at: mapPoint(mapOf(nearest), at), operation: each.operation.number };
      return [
        risk("not-as-painted", `${harm}; to cut what the picture shows, set ${mention("artwork", "painted")}`, details),
      ];
    });
  });
}

/**
 * Returns the map that takes an outline to its copy. A part may lie on another, or be split into pieces, so no one
 * placement need hold for a whole drawing.
 */
function mapBetween(outline: Outline, copy: Outline): Affine {
  const [from, to] = [outline, copy].map(({ curves }) =>
    curves.flatMap((curve) => pointsOn(toBezier(curve), [0, 0.5])),
  );
  const arm = (points: readonly Point[], i: number): Vector => subtract(points[i], points[0]);
  const far = minBy([...from.keys()], (i) => -norm(arm(from, i)));
  const turn = (points: readonly Point[], i: number): number => cross(arm(points, far), arm(points, i));
  const aside = minBy([...from.keys()], (i) => -Math.abs(turn(from, i)));
  const frameOf = (points: readonly Point[]): Affine => {
    const { x, y } = arm(points, far);
    const sense = turn(points, aside) < 0 ? -1 : 1;
    return [x, y, -sense * y, sense * x, points[0].x, points[0].y];
  };
  return compose(frameOf(to), invert(frameOf(from)));
}
