/** Reads the width, the caps, the joins and the dashes of a stroke. A value that is not valid has its default, as in a browser. */

import { sumBy } from "../../core/collections.js";
import { measureContour } from "../../drawing/dashes.js";
import { MILLIMETRES_PER } from "../../drawing/drawing.js";
import type { DashPattern, StrokedShape } from "../../drawing/painted/scene.js";
import { type Contour, mapContour } from "../../geometry/curves/curve.js";
import type { Pen } from "../../geometry/offset/stroke.js";
import { compose, scaling, stretchesOf } from "../../geometry/primitives/affine.js";
import type { Figure } from "./figure.js";
import { hasKeyword } from "./style.js";
import { lengthOr, parseLength } from "./values.js";

const DEFAULT_MITER_LIMIT = 4;

/** A pen that is stretched by less than this share counts as round. Editors' rounding alone does that much. */
const ROUND_PEN_TOLERANCE = 2e-4;

function penOf({ context: { style, basis } }: Figure, factor: number): Pen {
  const width = lengthOr(style["stroke-width"], "diagonal", basis, 1);
  const limit = parseLength(style["stroke-miterlimit"] ?? "")?.value ?? 0;
  const choice = <T extends string>(property: string, keywords: readonly T[]): T =>
    keywords.find((keyword) => hasKeyword(style, property, keyword)) ?? keywords[0];
  return {
    width: factor * (width < 0 ? 1 : width),
    cap: choice("stroke-linecap", ["butt", "round", "square"]),
    join: choice("stroke-linejoin", ["miter", "round", "bevel"]),
    miterLimit: limit >= 1 ? limit : DEFAULT_MITER_LIMIT,
  };
}

/** Returns the dashes in user units times `factor`, or nothing for a solid line. */
function dashesOf({ context: { style, basis }, contours }: Figure, factor: number): DashPattern | undefined {
  const words = (style["stroke-dasharray"] ?? "").split(/[\s,]+/).filter(Boolean);
  const given = words.map((word) => lengthOr(word, "diagonal", basis, Number.NaN));
  const lengths = given.length % 2 === 1 ? [...given, ...given] : given;
  if (!lengths.every((length) => length >= 0) || !lengths.some((length, i) => i % 2 === 1 && length > 0))
    return undefined;
  const stated = Number(style.pathLength);
  const unit = stated > 0 ? sumBy(contours, (contour) => measureContour(contour)?.length ?? 0) / stated || 1 : 1;
  return {
    lengths: lengths.map((length) => length * unit * factor),
    phase: lengthOr(style["stroke-dashoffset"], "diagonal", basis, 0) * unit * factor,
  };
}

/** Returns a figure's stroke. `placed` is its contours in millimetres. */
export function strokeOf(figure: Figure, placed: readonly Contour[]): StrokedShape {
  const { map, style, basis } = figure.context;
  const [most, least] = stretchesOf(map);
  const isUnscaled = hasKeyword(style, "vector-effect", "non-scaling-stroke");
  const factor = isUnscaled ? MILLIMETRES_PER.in / basis.dpi : most;
  const stroke = { kind: "stroke", pen: penOf(figure, factor), dashes: dashesOf(figure, factor) } as const;
  if (isUnscaled || most - least <= ROUND_PEN_TOLERANCE * most) return { ...stroke, contours: placed };
  return {
    ...stroke,
    contours: figure.contours.map((contour) => mapContour(contour, scaling(most))),
    stretch: compose(map, scaling(1 / most)),
  };
}
