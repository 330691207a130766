/** The structure of an SVG document: which elements draw which others, and the viewports that they are drawn in. */

import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { InputError, within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { type Affine, compose, translation } from "../../geometry/primitives/affine.js";
import type { LengthReader } from "./shapes.js";
import type { Style, StyleSheet } from "./style.js";
import { fitViewBox, type LengthBasis, parseLength, parseViewBox, toUserUnits } from "./values.js";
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

export function withinElement<T>(element: XmlElement, read: () => T): T {
  return within(placeOf(element), read);
}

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
  const isPlain = ({ name: kind, attributes: { requiredExtensions, systemLanguage = "en" } }: XmlElement): boolean =>
    !requiredExtensions && /\ben\b/.test(systemLanguage) && kind !== "foreignObject" && !UNPAINTED.has(kind);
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
    if (!/^[a-z]+$/i.test(text)) throw new InputError(`${name}=${quote(text)} is not a length`);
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

/** Returns what relative lengths refer to in an element with this style. */
export function lengthBasisOf(style: Style, outer: LengthBasis): LengthBasis {
  const size = parseLength(style["font-size"] ?? "");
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

export function viewportOf(
  { attributes }: XmlElement,
  read: LengthReader,
  outer: LengthBasis,
  size?: SymbolSize,
): Viewport {
  const view = parseViewBox(attributes.viewBox);
  const frame = frameOf(read);
  const width = size?.width ?? frame.width ?? outer.width;
  const height = size?.height ?? frame.height ?? outer.height;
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
