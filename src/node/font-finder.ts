/** Finds the installed font that a drawing's text asks for, or the nearest stand-in. */

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { minBy } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import type { Font, FontFinder, FontRequest } from "../drawing/font.js";
import { parseOutlineFont } from "../formats/fonts/outline-font.js";
import { parseStrokeFont } from "../formats/fonts/stroke-font.js";
import { decodeText } from "../formats/text/decode.js";
import { inPackage } from "./files.js";
import { BUNDLED_FONTS, foldFontName, fullNameOf, type InstalledFace, installedFaces } from "./fonts.js";

/** The weights that the words in a style's name stand for. A longer word comes before any that it contains. */
const WEIGHTS: readonly (readonly [RegExp, number])[] = [
  [/thin|hairline/, 100],
  [/(extra|ultra)light/, 200],
  [/light/, 300],
  [/medium/, 500],
  [/(semi|demi)bold/, 600],
  [/(extra|ultra)bold/, 800],
  [/bold/, 700],
  [/black|heavy/, 900],
];
const REGULAR_WEIGHT = 400;

/** A face stands in for the one that was asked for if its weight differs by more than this. */
const WEIGHT_TOLERANCE = 150;

const weightOf = ({ style }: InstalledFace): number =>
  WEIGHTS.find(([word]) => word.test(foldFontName(style)))?.[1] ?? REGULAR_WEIGHT;
const isSlanted = ({ style }: InstalledFace): boolean => /italic|oblique/i.test(style);
const stretchOf = ({ family, style }: InstalledFace, isAsked: boolean): FontRequest["stretch"] => {
  // A family that is narrow by its name needs no more asking for.
  const name = isAsked ? `${family} ${style}` : style;
  return /condensed|narrow/i.test(name) ? "condensed" : /expanded|extended|wide/i.test(name) ? "expanded" : undefined;
};

/** Families that may stand in for another. Those for a named font have its letter widths, so the text keeps its length. */
const STAND_INS = new Map(
  Object.entries({
    arial: ["Liberation Sans", "Helvetica"],
    helvetica: ["Arial", "Liberation Sans"],
    timesnewroman: ["Liberation Serif", "Times"],
    times: ["Times New Roman", "Liberation Serif"],
    couriernew: ["Liberation Mono", "Courier"],
    courier: ["Courier New", "Liberation Mono"],
    serif: ["DejaVu Serif", "Times New Roman", "Liberation Serif"],
    monospace: ["DejaVu Sans Mono", "Courier New", "Liberation Mono"],
  }),
);

const BUNDLED_SANS: InstalledFace = {
  family: "DejaVu Sans",
  style: "Book",
  aliases: [],
  index: 0,
  path: inPackage(`fonts/${BUNDLED_FONTS.get("sans")}`),
};

export function fontFinder(installed: readonly InstalledFace[] = installedFaces()): FontFinder {
  const faces = [BUNDLED_SANS, ...installed];
  const fonts = new Map<InstalledFace, Font | undefined>();
  let strokeFont: Font | undefined;
  const fontOf = (face: InstalledFace): Font | undefined => {
    if (!fonts.has(face)) fonts.set(face, readFace(face));
    return fonts.get(face);
  };
  const matches = new Map<string, { face: InstalledFace; isSubstitute: boolean }[]>();
  return (request, text) => {
    const hasAll = (font: Font | undefined): boolean => [...text].every((character) => font?.has(character));
    if (request.isStroke) {
      strokeFont ??= readStrokeFont();
      if (hasAll(strokeFont)) return { font: strokeFont, isSubstitute: true };
    }
    const key = JSON.stringify(request);
    const candidates = matches.get(key) ?? candidatesFor(request, faces);
    matches.set(key, candidates);
    for (const { face, isSubstitute } of candidates) {
      const font = fontOf(face);
      if (font && hasAll(font)) return { font, isSubstitute };
    }
    const font = faces.map((face) => () => fontOf(face)).find((load) => hasAll(load()))?.();
    return font && { font, isSubstitute: true };
  };
}

/** Returns the faces to try, best first: the named families, their stand-ins, and the bundled family. */
function candidatesFor(
  { families, weight = REGULAR_WEIGHT, isItalic = false, stretch }: FontRequest,
  faces: readonly InstalledFace[],
): { face: InstalledFace; isSubstitute: boolean }[] {
  const misfit = (face: InstalledFace): number =>
    Math.abs(weightOf(face) - weight) +
    (isSlanted(face) === isItalic ? 0 : 1000) +
    (stretchOf(face, stretch !== undefined) === stretch ? 0 : 2000);
  const standIns = families.flatMap(
    (name) => STAND_INS.get(foldFontName(name).replace(/(ps)?(mt)?(\.ttf)?$/, "")) ?? [],
  );
  return [...families, ...standIns, BUNDLED_SANS.family].flatMap((name, i) => {
    const isWanted = (other: string): boolean => foldFontName(other) === foldFontName(name);
    const family = faces.filter((face) => isWanted(face.family));
    if (family.length > 0) {
      const face = minBy(family, misfit);
      return [{ face, isSubstitute: i > 0 || families.length === 0 || misfit(face) > WEIGHT_TOLERANCE }];
    }
    const face = faces.find((each) => [fullNameOf(each), basename(each.path), ...each.aliases].some(isWanted));
    return face ? [{ face, isSubstitute: i > 0 }] : [];
  });
}

/** A font that cannot be read is passed over. */
function readFace(face: InstalledFace): Font | undefined {
  try {
    return parseOutlineFont(readFileSync(face.path), fullNameOf(face), face);
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code) return undefined;
    throw error;
  }
}

const readStrokeFont = (): Font =>
  parseStrokeFont(decodeText(readFileSync(inPackage(`fonts/${BUNDLED_FONTS.get("stroke")}`))), "stroke");
