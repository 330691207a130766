/** Reads single-stroke fonts in the SVG font format, which plotter programs use. */

import { InputError, within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { boxOfOutlines, checkCoordinates, UNNAMED_SOURCE } from "../../drawing/drawing.js";
import type { Font } from "../../drawing/font.js";
import { joinOutlines } from "../../drawing/repair/join.js";
import { dropOverlaps } from "../../drawing/repair/overlaps.js";
import type { Contour } from "../../geometry/curves/curve.js";
import { heightOf } from "../../geometry/primitives/box.js";
import { point } from "../../geometry/primitives/point.js";
import { parsePathData } from "../svg/path-data.js";
import { parseXml } from "../svg/xml.js";
import { isKerned, kerningBetween, marginsOf } from "./kerning.js";

/**
 * A stroke that comes back within this fraction of a capital's height is retracing itself. The tolerance allows for the
 * font's coarse grid.
 */
const RETRACE_TOLERANCE = 1 / 150;
/** One stroke may pass the end of another by this fraction of a capital's height without counting as retraced. */
const MAX_OVERSHOOT = 1 / 50;

/**
 * Drops retraced lines. Plotter fonts go back over a stroke to avoid lifting the pen, but a laser would burn it twice.
 */
function withoutRetracing(contours: readonly Contour[], height: number): readonly Contour[] {
  const fixed = contours.filter(({ closed }) => closed);
  const open = contours.filter(({ closed }) => !closed);
  const width = RETRACE_TOLERANCE * height;
  const { contours: strokes, duplicates } = dropOverlaps(open, { width, overshoot: MAX_OVERSHOOT * height, fixed });
  if (duplicates.length === 0) return contours;
  return [
    ...fixed,
    ...joinOutlines(
      strokes.map((stroke) => ({ ...stroke, source: UNNAMED_SOURCE })),
      width,
    ).outlines,
  ];
}

function memoise<T>(make: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    const value = known.get(key) ?? make(key);
    known.set(key, value);
    return value;
  };
}

function parseWidth(text: string, line: number): number {
  const width = Number(text);
  if (!Number.isFinite(width)) throw new InputError(`line ${line}: the width ${quote(text)} is not a number`);
  return width;
}

export function parseStrokeFont(text: string, name: string): Font {
  const { elements } = parseXml(text);
  const named = (kind: string) => elements.filter((element) => element.name === kind);
  const glyphs = new Map(
    named("glyph").map(({ attributes, parent, line }) => {
      const advance = parseWidth(attributes["horiz-adv-x"] ?? parent?.attributes["horiz-adv-x"] ?? "0", line);
      return [
        attributes.unicode,
        { advance, contours: within(`line ${line}`, () => parsePathData(attributes.d ?? "")) },
      ];
    }),
  );
  const kerning = new Map(
    named("hkern").map(({ attributes: { u1, u2, k = "" }, line }) => [`${u1}${u2}`, parseWidth(k, line)]),
  );
  const capital = glyphs.get("H");
  if (!capital?.contours.length)
    throw new InputError("this is not an SVG font, or it has no letter H from which to measure its height");
  const box = boxOfOutlines(capital.contours);
  const height = heightOf(box);
  if (!(height > 0 && height < Infinity))
    throw new InputError("its H has no height, so the size of the font cannot be measured");
  const glyphOf = memoise((character) => {
    const { contours, advance } = glyphs.get(character) ?? capital;
    for (const contour of contours) checkCoordinates(contour);
    // A glyph that lies wholly beyond its own width, as the bundled font's plus-minus sign does, is centred in it.
    const { minX, maxX } = boxOfOutlines(contours);
    return {
      advance,
      shift: contours.length > 0 && advance > 0 && minX > advance ? (advance - minX - maxX) / 2 : 0,
      contours: withoutRetracing(contours, height),
      margins: marginsOf(contours, advance, height, box.minY),
    };
  });
  const kerningOf = memoise((pair) => {
    if (kerning.size > 0 || !isKerned(pair)) return kerning.get(pair) ?? 0;
    const [first, second] = [...pair].map((character) => glyphOf(character).margins);
    return height * kerningBetween(first, second);
  });
  return {
    name,
    isStroke: true,
    capHeight: height,
    has: (character) => glyphs.has(character),
    set(content) {
      let advance = 0;
      const placed = [...content].map((character, i, all) => {
        const glyph = glyphOf(character);
        // The strokes are centre lines, so they stand half a pen's width above the font's baseline.
        const at = point(advance + glyph.shift, -box.minY);
        advance += glyph.advance - kerningOf(character + (all[i + 1] ?? ""));
        return { contours: glyph.contours, at, isMark: glyph.advance === 0 };
      });
      return { glyphs: placed, advance };
    },
  };
}
