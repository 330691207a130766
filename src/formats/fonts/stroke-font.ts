/** Single-stroke fonts in the SVG font format, as plotter programs use them. */
import { boxOfOutlines } from "../../drawing/drawing.js";
import type { Font } from "../../drawing/lettering.js";
import { InputError, within } from "../../errors.js";
import { heightOf } from "../../geometry/box.js";
import { point } from "../../geometry/point.js";
import { parsePathData } from "../svg/path-data.js";
import { parseXml } from "../svg/xml.js";

export function parseStrokeFont(text: string, name: string): Font {
  const { elements } = parseXml(text);
  const named = (kind: string) => elements.filter((element) => element.name === kind);
  const glyphs = new Map(
    named("glyph").map(({ attributes, parent, line }) => {
      const advance = Number(attributes["horiz-adv-x"] ?? parent?.attributes["horiz-adv-x"] ?? 0);
      return [
        attributes.unicode,
        { advance, contours: within(`line ${line}`, () => parsePathData(attributes.d ?? "")) },
      ];
    }),
  );
  const kerning = new Map(named("hkern").map(({ attributes: { u1, u2, k } }) => [`${u1}${u2}`, Number(k)]));
  const capital = glyphs.get("H");
  if (!capital?.contours.length) throw new InputError("this is no SVG font, or it has no H to take its height from");
  const box = boxOfOutlines(capital.contours);
  return {
    name,
    isStroke: true,
    capHeight: heightOf(box),
    has: (character) => glyphs.has(character),
    set(content) {
      let advance = 0;
      const placed = [...content].map((character, i, all) => {
        const glyph = glyphs.get(character) ?? capital;
        // The strokes are centre lines, so they stand half a pen's width above the font's baseline.
        const at = point(advance, -box.minY);
        advance += glyph.advance - (kerning.get(character + all[i + 1]) ?? 0);
        return { contours: glyph.contours, at };
      });
      return { glyphs: placed, advance };
    },
  };
}
