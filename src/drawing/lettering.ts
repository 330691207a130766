/** Sets text in a font, and returns the outlines of its glyphs. */

import { InputError } from "../core/errors.js";
import { formatLength, formatList, quote } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { mapContour } from "../geometry/curves/curve.js";
import { compose, scaling, translation } from "../geometry/primitives/affine.js";
import { radians } from "../geometry/primitives/point.js";
import { checkCoordinates, checkCurveCount, type Outline, type Source } from "./drawing.js";
import type { Font } from "./font.js";
import { type MappedGlyph, TextArc } from "./text-arc.js";

/** A text and how to set it. */
export interface Lettering {
  readonly text: string;
  /** The height of the capitals, in millimetres. */
  readonly height: number;
  /** A point of the first baseline: its left end, middle or right end, as `align` says. */
  readonly at: readonly [number, number];
  readonly align: "left" | "center" | "right";
  /** The distance from one baseline to the next, as a multiple of `height`. */
  readonly lineSpacing: number;
  readonly layer: string;
  /**
   * Bends the first baseline round a circle. If this is positive, the centre lies that far below `at` and the text
   * arches over it. If it is negative, the centre lies above. Further lines are concentric.
   */
  readonly radius?: number | undefined;
}

const RIGHT_TO_LEFT = /(?=\p{L})[\p{scx=Hebrew}\p{scx=Arabic}\p{scx=Syriac}\p{scx=Thaana}\p{scx=Nko}]/u;

/** Whether a line has both left-to-right and right-to-left characters. It would come out in the wrong order. */
export const isMixedDirection = (content: string): boolean =>
  new Set(content.match(/[\p{L}\p{Nd}]/gu)?.map((character) => RIGHT_TO_LEFT.test(character))).size > 1;

const ALIGNMENTS = { left: 0, center: 0.5, right: 1 };

/**
 * Returns the outlines of a text. A character that the font lacks is an error, since a sign with a letter missing is
 * scrap.
 */
export function outlinesOfText(lettering: Lettering, font: Font): Outline[] {
  const { text, radius, layer } = lettering;
  const lines = text.normalize("NFC").split(/\r\n?|\n/);
  const missing = [...new Set(lines.join(""))].filter((character) => !font.has(character));
  if (missing.length > 0) {
    const codeOf = (character: string): string =>
      (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    const names = missing.map((character) => `${JSON.stringify(character)} (U+${codeOf(character)})`);
    throw new InputError(`the font ${font.name} has no glyph for ${formatList(names)} in the text ${quote(text)}`);
  }
  const mixed = lines.find(isMixedDirection);
  if (mixed)
    throw new InputError(
      `the text ${quote(mixed)} mixes left-to-right and right-to-left characters, which would come out in the wrong order; put each part in a text of its own`,
    );
  let curves = 0;
  return lines.flatMap((content, row) => {
    const glyphs =
      radius === undefined
        ? setStraight(content, row, lettering, font)
        : setOnArc(content, row, radius, lettering, font);
    return glyphs.flatMap(({ contours, map }) => {
      const source: Source = {
        ...(!font.isStroke && { fill: { rule: "nonzero" } }),
        layers: [layer],
        ids: [],
        colours: [],
        isWhole: true,
        isText: true,
      };
      return contours.map((contour) => {
        const placed = mapContour(contour, map);
        curves += placed.curves.length;
        checkCurveCount(curves);
        checkCoordinates(placed);
        return { ...placed, source };
      });
    });
  });
}

function setStraight(
  content: string,
  row: number,
  { height, at, align, lineSpacing }: Lettering,
  font: Font,
): MappedGlyph[] {
  const { glyphs, advance } = font.set(content);
  const baseline = compose(translation(at[0], at[1] - row * lineSpacing * height), scaling(height / font.capHeight));
  return glyphs.map((glyph) => ({
    contours: glyph.contours,
    map: compose(baseline, translation(glyph.at.x - ALIGNMENTS[align] * advance, glyph.at.y)),
  }));
}

function setOnArc(
  content: string,
  row: number,
  radius: number,
  { height, at, align, lineSpacing }: Lettering,
  font: Font,
): MappedGlyph[] {
  if (content.trim() === "") return [];
  const scale = height / font.capHeight;
  const side = radius < 0 ? -1 : 1;
  const baselineRadius = side * (radius - row * lineSpacing * height);
  const arc = new TextArc(font.set(content), RIGHT_TO_LEFT.test(content), font.capHeight, side, baselineRadius / scale);
  const given = `a ${mention("radius")} of ${formatLength(radius)}`;
  if (baselineRadius <= arc.inward * scale)
    throw new InputError(
      `${given} is too small for letters ${formatLength(height)} high: the text ${quote(content)} would reach the centre of the circle`,
    );
  if (arc.sweep > 2 * Math.PI)
    throw new InputError(
      `the text ${quote(content)} is longer than its circle: with ${given} it takes ${Math.ceil(arc.sweep / radians(1))} degrees; use a larger circle, or smaller letters`,
    );
  const circle = compose(translation(at[0], at[1] - radius), scaling(scale));
  return arc.place(ALIGNMENTS[align]).map(({ contours, map }) => ({ contours, map: compose(circle, map) }));
}
