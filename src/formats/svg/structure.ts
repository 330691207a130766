/** The structure of an SVG document: which elements draw which others, and the viewports that they are drawn in. */

import { dictionary } from "../../core/collections.js";
import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { InputError, within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { type Affine, compose, translation } from "../../geometry/primitives/affine.js";
import { Box, heightOf, mapBox, widthOf } from "../../geometry/primitives/box.js";
import type { LengthReader } from "./shapes.js";
import type { Style, StyleSheet } from "./style.js";
import { styleOf } from "./style.js";
import { fitViewBox, type LengthBasis, lengthOr, parseLength, parseViewBox, toUserUnits } from "./values.js";
import { hrefOf, type XmlDocument, type XmlElement } from "./xml.js";

export const GROUPS = ["svg", "g", "a", "switch", "symbol"];
export const TEXT = ["text", "flowRoot"];

/** These elements paint nothing at their own place in the document. */
const UNPAINTED = new Set(
  `defs symbol marker pattern clipPath mask filter linearGradient radialGradient meshgradient solidColor hatch style
  title desc metadata view font font-face color-profile cursor`.split(/\s+/),
);

/** Reports a diagnostic about the element that is being read. */
export type Warn = (kind: Diagnostic) => void;

/** The size that a `use` gives to the symbol that it clones. */
export interface SymbolSize {
  readonly width: number | undefined;
  readonly height: number | undefined;
}

/** A document's ids and style rules. */
export class DocumentIndex {
  private readonly byId = new Map<string | undefined, XmlElement>();
  private readonly styles = new Map<XmlElement, Style>();

  constructor(
    { elements }: XmlDocument,
    readonly sheet: StyleSheet,
  ) {
    for (const element of elements.toReversed()) this.byId.set(element.attributes.id, element);
  }

  find(address: string): XmlElement | undefined {
    if (!address.startsWith("#")) return undefined;
    return this.byId.get(address.slice(1)) ?? this.byId.get(decoded(address.slice(1)));
  }

  /** Returns the style that an element has where it stands, rather than where it is used. */
  styleInPlace(element: XmlElement): Style {
    const style =
      this.styles.get(element) ?? styleOf(element, element.parent ? this.styleInPlace(element.parent) : {}, this.sheet);
    this.styles.set(element, style);
    return style;
  }

  originalOf(clone: XmlElement): XmlElement | undefined {
    return this.find(hrefOf(clone));
  }
}

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

export const placeOf = ({ line, name }: XmlElement): string => `line ${line}: <${name}>`;

/** Names an element in a message. */
export function describeElement(element: XmlElement): string {
  const textOf = ({ text, children }: XmlElement): string => [text, ...children.map(textOf)].join(" ");
  const label = TEXT.includes(element.name)
    ? textOf(element)
    : (element.attributes["inkscape:label"] ?? element.attributes.id);
  return `<${element.name}>${label?.trim() ? ` ${quote(label)}` : ""} (line ${element.line})`;
}

export function withinElement<T>(element: XmlElement, read: () => T): T {
  return within(placeOf(element), read);
}

/** The document is read as by a browser that is set to English. */
export const isForOurLanguage = ({ attributes: { systemLanguage = "en" } }: XmlElement): boolean =>
  /(^|,)\s*en\b/i.test(systemLanguage);

/** A symbol is drawn only by a `use`, which gives it a size. */
export const isDrawn = ({ name }: XmlElement, size: SymbolSize | undefined): boolean =>
  !name.includes(":") && (!UNPAINTED.has(name) || (name === "symbol" && size !== undefined));

export const isViewport = ({ name, parent }: XmlElement): boolean =>
  parent !== undefined && (name === "svg" || name === "symbol");

/**
 * Returns the children that are drawn. A switch draws only its first child that needs no extension or other language.
 * Illustrator puts its private data before that child.
 */
export function drawnChildrenOf({ name, children }: XmlElement): readonly XmlElement[] {
  const isPlain = (child: XmlElement): boolean =>
    !child.attributes.requiredExtensions &&
    isForOurLanguage(child) &&
    child.name !== "foreignObject" &&
    !UNPAINTED.has(child.name);
  const choice = name === "switch" ? children.find(isPlain) : undefined;
  return choice ? [choice] : children;
}

/**
 * Returns a reader of an element's lengths. Scripts write words such as "null" and "NaN" for lengths, and browsers
 * ignore them.
 */
export function lengthReader(style: Style, basis: LengthBasis, warn?: Warn): LengthReader {
  return (name, axis) => {
    const text = style[name];
    if (!text || text === "auto") return undefined;
    const length = parseLength(text);
    if (length) return toUserUnits(length, axis, basis);
    // A browser would work out a function such as calc(), so it cannot be ignored.
    if (text.includes("(")) throw new InputError(`${name}=${quote(text)} is not a length`);
    warn?.(warning("invalid-length", "a length that is not a number is ignored, as in a browser"));
    return undefined;
  };
}

export function frameOf(read: LengthReader): SymbolSize & { x: number; y: number } {
  return {
    x: read("x", "width") ?? 0,
    y: read("y", "height") ?? 0,
    width: read("width", "width"),
    height: read("height", "height"),
  };
}

const FONT_SIZES = dictionary({
  "xx-small": "9",
  "x-small": "10",
  small: "13",
  medium: "16",
  large: "18",
  "x-large": "24",
  "xx-large": "32",
  smaller: "83.33%",
  larger: "120%",
});

/** Reads the x, y, width and height of a mask or a pattern. With a `box`, they are shares of that. */
export function regionOf(attributes: XmlElement["attributes"], box: Box | undefined, basis: LengthBasis): Box {
  const read = (name: string, axis: "width" | "height"): number =>
    attributes[name] === undefined
      ? 0
      : lengthOr(attributes[name], axis, box ? { ...basis, width: 1, height: 1 } : basis, Number.NaN);
  const [x, y] = [read("x", "width"), read("y", "height")];
  const region = new Box(x, y, x + read("width", "width"), y + read("height", "height"));
  return box ? mapBox([widthOf(box), 0, 0, heightOf(box), box.minX, box.minY], region) : region;
}

/** Returns what relative lengths refer to in an element with this style. */
export function lengthBasisOf(style: Style, outer: LengthBasis): LengthBasis {
  const given = style["font-size"]?.toLowerCase() ?? "";
  const size = parseLength(FONT_SIZES[given] ?? given);
  if (!size || /^[sld]?v|^ch$/.test(size.unit)) return outer;
  return { ...outer, fontSize: toUserUnits(size, "width", { ...outer, width: outer.fontSize }) };
}

export interface Viewport {
  /**
   * `corner` maps coordinates measured from the viewport's corner to the parent's coordinates. `map` does so for the
   * content's coordinates.
   */
  readonly corner: Affine;
  readonly map: Affine;
  readonly width: number;
  readonly height: number;
  readonly basis: LengthBasis;
}

/** Returns nothing if the viewport or its viewBox has no size, and so shows nothing. */
export function viewportOf(
  { attributes }: XmlElement,
  read: LengthReader,
  outer: LengthBasis,
  size?: SymbolSize,
): Viewport | undefined {
  const view = parseViewBox(attributes.viewBox);
  const frame = frameOf(read);
  const width = size?.width ?? frame.width ?? outer.width;
  const height = size?.height ?? frame.height ?? outer.height;
  if ([width, height, view?.width, view?.height].includes(0)) return undefined;
  const corner = translation(frame.x, frame.y);
  const map =
    view && width + height >= 0
      ? compose(corner, fitViewBox(view, width, height, attributes.preserveAspectRatio))
      : corner;
  return {
    corner,
    map,
    width,
    height,
    basis: { ...outer, width: view?.width ?? width, height: view?.height ?? height },
  };
}
