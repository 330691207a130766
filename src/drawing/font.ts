/** What hodocam needs of a font, and how a drawing asks for one. */
import type { Contour } from "../geometry/curves/curve.js";
import type { Point } from "../geometry/primitives/point.js";

export interface PlacedGlyph {
  readonly contours: readonly Contour[];
  readonly at: Point;
  /** True for an accent or other mark that takes no room, and belongs to the letter before it in reading order. */
  readonly isMark?: boolean;
}

/** A line of text in a font's own units, Y up, starting at the origin on its baseline. */
export interface TextLine {
  readonly glyphs: readonly PlacedGlyph[];
  readonly advance: number;
}

export interface FontFeatures {
  readonly isKerned: boolean;
  readonly hasLigatures: boolean;
}

/** A font, as `readFont` returns it and `outlinesOfText` takes it. */
export interface Font {
  readonly name: string;
  /** True if the glyphs are centre lines to engrave, rather than outlines to fill. */
  readonly isStroke: boolean;
  /** The measured height of a capital H. */
  readonly capHeight: number;
  /** The size of its em, which is what a font size measures. */
  readonly em?: number;
  has(character: string): boolean;
  /** Sets one line of text. An outline font may be asked to leave out its kerning or its ligatures. */
  set(text: string, features?: FontFeatures): TextLine;
}

/** The font that a text in a drawing asks for. */
export interface FontRequest {
  /** Family names, full names or file names, the most wanted first. */
  readonly families: readonly string[];
  /** From 100 to 900. Default 400; bold is 700. */
  readonly weight?: number;
  readonly isItalic?: boolean;
  readonly stretch?: "condensed" | "expanded" | undefined;
  /** The text is drawn in single lines, as in a CAD program's own fonts. */
  readonly isStroke?: boolean;
}

/** Returns the best font that has every character of `text`, if there is any, and whether it stands in for another. */
export type FontFinder = (request: FontRequest, text: string) => { font: Font; isSubstitute: boolean } | undefined;
