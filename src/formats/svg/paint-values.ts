/** Parses the values of `fill`, `stroke` and `color`. */

import { toHex } from "../../core/colour.js";

/** The first argument of `light-dark()` is the colour on a light page. */
const LIGHT_DARK = /^light-dark\(([^(),]*(?:\([^()]*\)\s*)?),.*$/is;

const PAINT_URL = /^url\(([^)]*)\)(.*)$/is;

/**
 * Matches colours that browsers paint, but that cannot be converted to #rrggbb here: other colour spaces, mixtures and
 * system colours.
 */
const NON_HEX_COLOUR =
  /^(?:(?:color|color-mix|contrast-color|(?:ok)?l(?:ab|ch)|hwb)\(|(?:rgb|hsl)a?\(.*(?:calc|from|none)|context-(?:fill|stroke)$|(?:accentcolor|active|button|canvas|field|gray|highlight|inactive|info|link|mark|menu|selecteditem|threed|visited|window)(?:text|face|border|caption|background|frame|shadow|highlight)?$)/is;

/** A paint is a colour or a keyword, or the address of a gradient or pattern with one of those to fall back on. */
export function parsePaint(value: string): { address: string | undefined; colour: string } {
  const [, address, rest = value] = PAINT_URL.exec(value) ?? [];
  // A colour may be followed by its value in an ICC profile.
  return {
    address: address?.replace(/["']/g, "").trim(),
    colour: rest.split("icc-color(")[0].trim().replace(LIGHT_DARK, "$1").trim(),
  };
}

export function kindOfPaint(value: string): "colour" | "unnamed" | "other" | "invalid" {
  const { address, colour } = parsePaint(value);
  if (address !== undefined || /^(none|currentcolor)$/i.test(colour)) return "other";
  return toHex(colour) ? "colour" : NON_HEX_COLOUR.test(colour) ? "unnamed" : "invalid";
}
