/** The CSS cascade, which combines presentation attributes, style sheets, `style` attributes and inheritance. */

import { checkLimit, MAX_VARIABLE_EXPANSION } from "../../core/limits.js";
import { clamp } from "../../geometry/primitives/point.js";
import { kindOfPaint } from "./paint-values.js";
import type { XmlElement } from "./xml.js";

export type Style = Readonly<Record<string, string | undefined>>;

export interface Declaration {
  readonly property: string;
  readonly value: string;
  readonly important: boolean;
}

/** Returns the declarations of the style sheets that apply to an element, lowest priority first. */
export type StyleSheet = (element: XmlElement) => readonly Declaration[];

const INHERITED = new Set(
  `fill fill-rule fill-opacity stroke stroke-opacity stroke-width stroke-linecap stroke-linejoin stroke-miterlimit
  stroke-dasharray stroke-dashoffset paint-order clip-rule color visibility marker-start marker-mid marker-end
  font-family font-weight font-style font-variant letter-spacing word-spacing text-anchor text-transform text-decoration
  font-stretch font-kerning font-variant-caps font-variant-ligatures dominant-baseline direction writing-mode white-space xml:space`.split(
    /\s+/,
  ),
);

const isInherited = (property: string): boolean => INHERITED.has(property) || property.startsWith("--");

/**
 * Matches a comment, a string, a bracket or plain text. As in CSS, a comment or a bracket that is left open runs to the
 * end.
 */
const TOKEN = /\/\*.*?(?:\*\/|$)|"[^"]*"|'[^']*'|\([^)]*\)?|[^;"'(/]+|[;/]/gs;

/** Parses the text of a `style` attribute or of a rule's block. */
export function parseDeclarations(text: string): Declaration[] {
  const parts = [""];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === ";") parts.push("");
    else if (!token.startsWith("/*")) parts[parts.length - 1] += token;
  }
  return parts.flatMap((part) => {
    const colon = part.indexOf(":");
    const name = part.slice(0, colon).trim();
    const [value, priority] = part.slice(colon + 1).split("!");
    if (colon < 0 || value.trim() === "") return [];
    const property = name.startsWith("--") ? name : name.toLowerCase();
    return [{ property, value: value.trim(), important: priority?.trim().toLowerCase() === "important" }];
  });
}

/** These properties can be set only in CSS. An attribute of the same name does not set them. */
const ONLY_IN_CSS = ["translate", "rotate", "scale", "transform-box", "font", "font-kerning"];

const PAINTS = ["fill", "stroke", "color"];
const CSS_WIDE = /^(inherit|initial|unset)$/;

/** Matches `var()`. Its fallback may hold two levels of brackets. */
const VARIABLE = /var\(\s*(--[\w-]+)\s*(?:,([^()]*(?:\([^()]*(?:\([^()]*\)[^()]*)*\)[^()]*)*))?\)/g;

const CSS_PATH = /^path\(\s*(["'])([^"']*)\1\s*\)$/i;

const FONT = /^((?:[a-z-]+\s+|[1-9]00\s+)*)([\d.]+[a-z%]+|(?:x+-)?(?:small|large)|medium)(?:\s*\/\s*\S+)?\s+(.+)$/is;

/** Returns the properties that the `font` shorthand sets. */
function partsOfFont(value: string): [string, string][] {
  const [, traits, size, family] = (value.length <= MAX_VARIABLE_EXPANSION && FONT.exec(value)) || [];
  if (!family) return [];
  return [
    ["font-style", /italic|oblique/i.exec(traits)?.[0] ?? "normal"],
    ["font-weight", /bolder|bold|lighter|\d+/i.exec(traits)?.[0] ?? "normal"],
    ["font-variant", /small-caps/i.exec(traits)?.[0] ?? "normal"],
    ["font-stretch", /condensed|expanded/i.exec(traits)?.[0] ?? "normal"],
    ["font-size", size],
    ["font-family", family],
  ];
}

/** Returns an element's attributes, overlaid with the styles that it declares and inherits. */
export function styleOf(element: XmlElement, parent: Style, sheet: StyleSheet): Style {
  const style: Record<string, string | undefined> = Object.create(null);
  for (const property in parent) if (isInherited(property)) style[property] = parent[property];
  const own: Record<string, string | undefined> = Object.create(null);
  const set = (property: string, value: string): void => {
    if (PAINTS.includes(property) && !replacesPaint(value, own[property])) return;
    if (property === "marker") for (const place of ["start", "mid", "end"]) set(`marker-${place}`, value);
    if (property === "font") for (const [part, given] of partsOfFont(value)) set(part, given);
    const inherits = value === "inherit" || (isInherited(property) && (value === "unset" || value === ""));
    own[property] = inherits ? parent[property] : value === "initial" || value === "unset" ? undefined : value;
  };
  for (const [name, value = ""] of Object.entries(element.attributes))
    if (!ONLY_IN_CSS.includes(name)) set(name, value.trim());
  const declared = [...sheet(element), ...parseDeclarations(element.attributes.style ?? "")];
  for (const { property, value } of declared.sort((a, b) => Number(a.important) - Number(b.important))) {
    const plain = property === "d" && !/^none$|^var\(/.test(value) ? CSS_PATH.exec(value)?.[2] : value;
    if (plain !== undefined) set(property, plain);
  }
  Object.assign(style, own);
  let added = 0;
  const expand = (text: string): string =>
    text.replace(VARIABLE, (_, name, fallback = "") => {
      const value = style[name] ?? expand(fallback.trim());
      added += value.length;
      checkLimit(added, MAX_VARIABLE_EXPANSION, "characters that an element's CSS variables expand to");
      return value;
    });
  for (const property of [...declared.map((declaration) => declaration.property), ...PAINTS]) {
    if (!own[property]?.includes("var(")) continue;
    const expanded = expand(style[property] ?? "");
    style[property] = PAINTS.includes(property) && !replacesPaint(expanded) ? parent[property] : expanded;
  }
  return style;
}

/**
 * True if a paint overrides the earlier one. An invalid paint is ignored. So is a colour that cannot be converted to
 * #rrggbb, if the element has a plain colour to fall back on.
 */
function replacesPaint(value: string, earlier?: string): boolean {
  if (CSS_WIDE.test(value) || value.includes("var(")) return true;
  const kind = kindOfPaint(value);
  return kind !== "invalid" && !(kind === "unnamed" && earlier !== undefined && kindOfPaint(earlier) === "colour");
}

/** True if the property's value is one of the keywords. */
export const hasKeyword = (style: Style, property: string, ...keywords: string[]): boolean =>
  keywords.includes(style[property]?.toLowerCase() ?? "");

/** True if the property is set to something other than `none`. */
export const isSet = (style: Style, property: string): boolean => !hasKeyword(style, property, "", "none");

/** Returns an opacity, from 0 for transparent to 1 for opaque. */
export function opacityOf(style: Style, property: string): number {
  const text = style[property] ?? "";
  const value = Number.parseFloat(text) / (text.endsWith("%") ? 100 : 1);
  return Number.isNaN(value) ? 1 : clamp(value, 0, 1);
}
