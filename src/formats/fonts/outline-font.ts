/** Reads TrueType, OpenType and WOFF fonts. */

import { create, type Glyph, type Font as Typeface } from "fontkit";
import { InputError } from "../../core/errors.js";
import type { Font, FontFeatures, TextLine } from "../../drawing/font.js";
import { type Contour, close } from "../../geometry/curves/curve.js";
import { point } from "../../geometry/primitives/point.js";
import { parsePathData } from "../svg/path-data.js";
import type { FaceChoice } from "./font-names.js";

/** The height of capitals as a fraction of the em, for a font that has no H to measure. */
const DEFAULT_CAP_HEIGHT = 0.7;

const SVG_COMMANDS: Readonly<Record<string, string>> = {
  moveTo: "M",
  lineTo: "L",
  quadraticCurveTo: "Q",
  bezierCurveTo: "C",
  closePath: "Z",
};

/** `choice` picks one of the fonts that a file holds. By default that is the first, with its default axis values. */
export function parseOutlineFont(bytes: Uint8Array, name: string, choice: FaceChoice = { index: 0 }): Font {
  /** The font's tables are read only when they are needed, so any call may find that the file is damaged. */
  const guarded = <T>(read: () => T): T => {
    try {
      return read();
    } catch (error) {
      throw new InputError(`cannot read ${name} as a TTF or OTF font: ${(error as Error).message}`);
    }
  };
  const face = guarded((): Typeface => {
    const file = create(bytes);
    const chosen = "fonts" in file ? file.fonts[choice.index] : file;
    return choice.axes ? chosen.getVariation(choice.axes) : chosen;
  });
  const has = (character: string): boolean => guarded(() => face.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
  const set = (
    text: string,
    { isKerned, hasLigatures }: FontFeatures = { isKerned: true, hasLigatures: true },
  ): TextLine => {
    const run = face.layout(text, {
      ...(!isKerned && { kern: false }),
      ...(!hasLigatures && { liga: false, clig: false }),
    });
    let advance = 0;
    const glyphs = run.positions.map(({ xAdvance, xOffset, yOffset }, i) => {
      const at = point(advance + xOffset, yOffset);
      advance += xAdvance;
      return { contours: contoursOf(run.glyphs[i]), at, isMark: xAdvance === 0 };
    });
    return { glyphs, advance };
  };
  const capHeight = guarded(() => (has("H") ? face.layout("H").glyphs[0].bbox.maxY : 0));
  return {
    name,
    isStroke: false,
    capHeight: capHeight > 0 ? capHeight : DEFAULT_CAP_HEIGHT * face.unitsPerEm,
    em: face.unitsPerEm,
    has,
    set: (text, features) => guarded(() => set(text, features)),
  };
}

/** Returns a glyph's contours. A contour of one point or one line is only an anchor for accents, so it is skipped. */
function contoursOf({ path }: Glyph): Contour[] {
  const data = path.commands.map(({ command, args }) => SVG_COMMANDS[command] + args.join(" ")).join("");
  return parsePathData(data)
    .filter(({ curves }) => curves.length > 2 || curves.some(({ kind }) => kind !== "line"))
    .map(({ curves }) => close(curves));
}
