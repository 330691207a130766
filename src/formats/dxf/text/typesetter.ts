/** Finds the fonts of a DXF text, and sets runs of characters that have one format. Lengths are in the text's own units. */

import { warning } from "../../../core/diagnostics.js";
import { InputError } from "../../../core/errors.js";
import { formatList, quote } from "../../../core/format.js";
import { boxOfOutlines } from "../../../drawing/drawing.js";
import type { Font, FontFinder, FontRequest } from "../../../drawing/font.js";
import { isMixedDirection } from "../../../drawing/lettering.js";
import type { Contour } from "../../../geometry/curves/curve.js";
import { type Affine, compose, IDENTITY, translation } from "../../../geometry/primitives/affine.js";
import { point, radians } from "../../../geometry/primitives/point.js";
import { keyOf } from "../document.js";
import { polyline } from "../entities.js";
import { DamagedRecord, type DxfRecord, type Warn } from "../records.js";
import { printable } from "./special-characters.js";

/** A font as a drawing names it. Either name may be empty. */
export interface FontName {
  readonly family: string;
  readonly file: string;
  readonly isBold: boolean;
  readonly isItalic: boolean;
}

/** The lines that can be drawn along a text, each with its height as a share of the capitals'. */
const RULE_HEIGHTS = { under: -0.2, through: 0.5, over: 1.2 };
export type Rule = keyof typeof RULE_HEIGHTS;

/** In an outline font, a rule is this share of the capitals' height thick. */
const RULE_THICKNESS = 0.07;

export interface TextFormat {
  readonly font: FontName;
  /** The height of the capitals. */
  readonly height: number;
  readonly widthFactor: number;
  /** The lean to the right, in degrees. */
  readonly oblique: number;
  /** The factor on the distance from each letter to the next. */
  readonly tracking: number;
  readonly rules: readonly Rule[];
  readonly colour: string;
}

/** A glyph or a rule. `map` puts its contours in their place. */
export interface Letter {
  readonly contours: readonly Contour[];
  readonly map: Affine;
  readonly colour: string;
  readonly isFilled: boolean;
}

/** Letters that start at the origin, on their baseline. */
export interface Run {
  readonly letters: readonly Letter[];
  readonly width: number;
}

export const mapLetters = (letters: readonly Letter[], map: Affine): Letter[] =>
  letters.map((letter) => ({ ...letter, map: compose(map, letter.map) }));

/** Flags of a STYLE, and of the font in its extended data. */
const VERTICAL = 4;
const ITALIC = 1 << 24;
const BOLD = 1 << 25;

/** The files of the commonest fonts, whose names end in their weight and slant. */
const COMMON_FILE = /^(arial|times|cour)(bd|bi|i)?\.ttf$/i;
const COMMON_FAMILIES: Readonly<Record<string, string>> = {
  arial: "Arial",
  times: "Times New Roman",
  cour: "Courier New",
};

export function fontName(family: string, path: string, isBold: boolean, isItalic: boolean): FontName {
  const file = path.replace(/.*[\\/]/, "");
  const [, stem, traits = ""] = COMMON_FILE.exec(file.toLowerCase()) ?? [];
  return {
    family: family || (stem ? COMMON_FAMILIES[stem] : ""),
    file,
    isBold: isBold || traits.includes("b"),
    isItalic: isItalic || traits.includes("i"),
  };
}

export class Typesetter {
  constructor(
    private readonly fonts: FontFinder,
    private readonly styles: ReadonlyMap<string, DxfRecord>,
    private readonly warn: Warn,
  ) {}

  /** Reports a feature of the text that is not followed. */
  ignore(feature: string): void {
    this.warn(warning("text-style-ignored", `text is set without its ${feature}`));
  }

  /** Returns the format that an entity's height and its STYLE give. */
  formatOf(record: DxfRecord, colour: string): TextFormat {
    const style = this.styles.get(keyOf(record.text(7) || "Standard")) ?? this.styles.get("STANDARD");
    if (style?.hasFlag(VERTICAL)) this.ignore("vertical direction");
    const height = record.number(40, 0) || (style?.number(40, 0) ?? 0);
    if (height <= 0) throw new DamagedRecord("it has no height");
    const traits = style?.number(1071, 0) ?? 0;
    return {
      font: fontName(style?.text(1000) ?? "", style?.text(3) ?? "", (traits & BOLD) !== 0, (traits & ITALIC) !== 0),
      height,
      widthFactor: style?.number(41, 1) || 1,
      oblique: style?.number(50, 0) ?? 0,
      tracking: 1,
      rules: [],
      colour,
    };
  }

  /** Returns one font for all of a text. A missing glyph is an error, since a sign with a letter missing is scrap. */
  fontFor(given: string, { family, file, isBold, isItalic }: FontName): Font {
    const text = printable(given);
    const traits = { weight: isBold ? 700 : 400, isItalic };
    const names = [family, file].filter((name) => name !== "" && !/\.shx$/i.test(name));
    // A file name with no ending is that of an SHX font, unless an installed font has that name.
    const isStroke = family === "" && !/\.(ttf|ttc|otf)$/i.test(file);
    const named = names
      .map((name) => this.fonts({ families: [name], ...traits }, text))
      .find((each) => each?.isSubstitute === false);
    const request: FontRequest = { families: isStroke ? [] : names, ...traits, isStroke };
    const found = named ?? this.fonts(request, text);
    if (!found) {
      const missing = [...new Set(text)].filter((character) => !this.fonts(request, character));
      const lack = missing.length > 0 ? formatList(missing.map((each) => JSON.stringify(each))) : "all the letters";
      throw new InputError(
        `no installed font has ${lack} of the text ${quote(text)}; install one, or explode the text into lines`,
      );
    }
    if (!named && text.trim() !== "") {
      const style = [isBold && "bold", isItalic && "italic"].filter(Boolean).join(" ");
      const wanted =
        family || file ? `the font ${quote(family || file, 60)}${style && ` in ${style}`}` : "a font that is not named";
      const substitute = found.font.isStroke ? "the bundled stroke font" : found.font.name;
      this.warn(
        warning("font-substituted", `${substitute} stands in for ${wanted}, so check the letters and their width`),
      );
    }
    return found.font;
  }

  /** `extraWidth` stretches a space, in a line that is justified. */
  set(given: string, font: Font, format: TextFormat, extraWidth = 0): Run {
    const text = printable(given);
    if (isMixedDirection(text))
      throw new InputError(
        `the text ${quote(text)} mixes left-to-right and right-to-left characters; explode it into lines`,
      );
    const { height, widthFactor, oblique, tracking, rules, colour } = format;
    const scale = height / font.capHeight;
    const shape: Affine = [scale * widthFactor, 0, scale * Math.tan(radians(oblique)), scale, 0, 0];
    const { glyphs, advance } = font.set(text);
    let shift = 0;
    const letters = glyphs.flatMap(({ contours, at, isMark }): Letter[] => {
      // An accent moves with its letter.
      if (!isMark) shift = (tracking - 1) * at.x;
      const map = compose(shape, translation(at.x + shift, at.y));
      return contours.length > 0 ? [{ contours, map, colour, isFilled: !font.isStroke }] : [];
    });
    const width = advance * tracking * scale * widthFactor + extraWidth;
    const lines = width > 0 ? rules.map((rule) => ruleOf(width, RULE_HEIGHTS[rule] * height, font, format)) : [];
    return { letters: [...letters, ...lines], width };
  }
}

/** Returns a line from X0 at the height `y`. Beside filled letters it is a filled bar. */
export function ruleOf(width: number, y: number, { isStroke }: Font, { height, colour }: TextFormat): Letter {
  const [low, high] = [-1, 1].map((side) => y + (side * RULE_THICKNESS * height) / 2);
  const corners = isStroke
    ? [point(0, y), point(width, y)]
    : [point(0, low), point(width, low), point(width, high), point(0, high)];
  return { contours: polyline(corners, [], !isStroke), map: IDENTITY, colour, isFilled: !isStroke };
}

/** Returns how far a font's letters reach below the baseline, as a share of the capitals' height. */
export function descentOf(font: Font): number {
  const [glyph] = font.has("p") ? font.set("p").glyphs : [];
  return glyph?.contours.length ? -(glyph.at.y + boxOfOutlines(glyph.contours).minY) / font.capHeight : 0;
}
