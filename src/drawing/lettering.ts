/** Sets text in a font, and returns the outlines of its glyphs. */

import { InputError } from "../core/errors.js";
import { formatList, quote } from "../core/format.js";
import { type Contour, mapContour } from "../geometry/curves/curve.js";
import { compose, scaling, translation } from "../geometry/primitives/affine.js";
import type { Point } from "../geometry/primitives/point.js";
import { checkCoordinates, checkCurveCount, type Outline, type Source } from "./drawing.js";

/** A line of text in a font's own units, Y up, starting at the origin on its baseline. */
export interface TextLine {
  readonly glyphs: readonly { readonly contours: readonly Contour[]; readonly at: Point }[];
  readonly advance: number;
}

/** A font, as `readFont` returns it and `outlinesOfText` takes it. */
export interface Font {
  readonly name: string;
  /** True if the glyphs are centre lines to engrave, rather than outlines to fill. */
  readonly isStroke: boolean;
  /** The measured height of a capital H. */
  readonly capHeight: number;
  has(character: string): boolean;
  /** Sets one line of text, with the font's kerning and ligatures. */
  set(text: string): TextLine;
}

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
}

const RIGHT_TO_LEFT = /(?=\p{L})[\p{scx=Hebrew}\p{scx=Arabic}\p{scx=Syriac}\p{scx=Thaana}\p{scx=Nko}]/u;

const ALIGNMENTS = { left: 0, center: 0.5, right: 1 };

/**
 * Returns the outlines of a text. A character that the font lacks is an error, since a sign with a letter missing is
 * scrap.
 */
export function outlinesOfText({ text, height, at, align, lineSpacing, layer }: Lettering, font: Font): Outline[] {
  const lines = text.normalize("NFC").split(/\r\n?|\n/);
  const missing = [...new Set(lines.join(""))].filter((character) => !font.has(character));
  if (missing.length > 0) {
    const codeOf = (character: string): string =>
      (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    const names = missing.map((character) => `${JSON.stringify(character)} (U+${codeOf(character)})`);
    throw new InputError(`the font ${font.name} has no glyph for ${formatList(names)} in the text ${quote(text)}`);
  }
  const mixed = lines.find(
    (content) => new Set(content.match(/[\p{L}\p{Nd}]/gu)?.map((character) => RIGHT_TO_LEFT.test(character))).size > 1,
  );
  if (mixed)
    throw new InputError(
      `the text ${quote(mixed)} mixes left-to-right and right-to-left characters, which would come out in the wrong order; put each part in a text of its own`,
    );
  let curves = 0;
  return lines.flatMap((content, row) => {
    const { glyphs, advance } = font.set(content);
    const baseline = compose(translation(at[0], at[1] - row * lineSpacing * height), scaling(height / font.capHeight));
    return glyphs.flatMap((glyph) => {
      const map = compose(baseline, translation(glyph.at.x - ALIGNMENTS[align] * advance, glyph.at.y));
      const source: Source = {
        ...(!font.isStroke && { fill: { rule: "nonzero" } }),
        layers: [layer],
        ids: [],
        colours: [],
        isWhole: true,
      };
      return glyph.contours.map((contour) => {
        const placed = mapContour(contour, map);
        curves += placed.curves.length;
        checkCurveCount(curves);
        checkCoordinates(placed);
        return { ...placed, source };
      });
    });
  });
}
