/** The codes by which every kind of DXF text spells characters that are not on a keyboard. */

import { dictionary } from "../../../core/collections.js";

/** CAD programs draw the diameter sign with this letter, which far more fonts have. */
const DIAMETER = "Ø";

const SYMBOLS = dictionary({ c: DIAMETER, d: "°", p: "±", "%": "%" });

/** The code pages that the first digit of \M+ stands for. */
const MULTIBYTE_PAGES = dictionary({ 1: "shift_jis", 2: "big5", 3: "euc-kr", 5: "gbk" });

/** Matches one code: %%c, %%d, %%p, %%% or %%nnn; \U+XXXX; \M+nXXXX; or a control character after a caret. */
export const SPECIAL_CHARACTER = /%%(?:[cdpCDP%]|\d{3})|\\[Uu]\+[\dA-Fa-f]{4}|\\[Mm]\+[1235][\dA-Fa-f]{4}|\^[ IJM]/;

export function decodeSpecial(code: string): string {
  if (code.startsWith("%%"))
    return (
      SYMBOLS[code[2].toLowerCase()] ?? new TextDecoder("windows-1252").decode(Uint8Array.of(Number(code.slice(2))))
    );
  if (code.startsWith("^")) return code === "^I" ? "\t" : code === "^J" ? "\n" : code === "^M" ? "" : "^";
  const value = Number.parseInt(code.slice(-4), 16);
  return /u/i.test(code[1])
    ? String.fromCharCode(value)
    : new TextDecoder(MULTIBYTE_PAGES[code[3]]).decode(Uint8Array.of(value >> 8, value & 255));
}

const EVERY_SPECIAL = new RegExp(SPECIAL_CHARACTER, "g");

export const decodeSpecials = (text: string): string => text.replace(EVERY_SPECIAL, decodeSpecial);

/** Returns the characters to look for in a font. Accents are composed, and every blank is a plain space. */
export const printable = (text: string): string =>
  text
    .normalize("NFC")
    .replace(/[\u2300\u2205]/g, DIAMETER)
    .replace(/\s/g, " ");
