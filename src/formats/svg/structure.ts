/** Which elements draw which, and the frames that they are drawn in. */
import { InputError, within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { type Affine, compose, translation } from "../../geometry/primitives/affine.js";
import type { LengthReader } from "./shapes.js";
import type { Style, StyleSheet } from "./style.js";
import { fitViewBox, parseLength, parseViewBox, type Scale, toUserUnits } from "./values.js";
import { type Document, type Element, hrefOf } from "./xml.js";

export const GROUPS = ["svg", "g", "a", "switch", "symbol"];
export const TEXT = ["text", "flowRoot"];

/** Elements that paint nothing where they stand. */
const UNPAINTED = new Set(
  `defs symbol marker pattern clipPath mask filter linearGradient radialGradient meshgradient solidColor hatch style
  title desc metadata view font font-face color-profile cursor`.split(/\s+/),
);

/** Takes the start of a warning about the element in hand. */
export type Note = (kind: string) => void;

/** The size that a `use` gives to the symbol that it clones. */
export interface Size {
  readonly width: number | undefined;
  readonly height: number | undefined;
}

/** A document's ids and style rules. */
export class Tree {
  private readonly byId = new Map<string | undefined, Element>();

  constructor(
    { elements }: Document,
    readonly sheet: StyleSheet,
  ) {
    for (const element of elements.toReversed()) this.byId.set(element.attributes.id, element);
  }

  find(address: string): Element | undefined {
    if (!address.startsWith("#")) return undefined;
    return this.byId.get(address.slice(1)) ?? this.byId.get(decoded(address.slice(1)));
  }

  originalOf(clone: Element): Element | undefined {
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

export const placeOf = ({ line, name }: Element): string => `line ${line}: <${name}>`;

export function at<T>(element: Element, read: () => T): T {
  return within(placeOf(element), read);
}

/** A symbol is drawn only by a `use`, which gives it a size. */
export const isDrawn = ({ name }: Element, size: Size | undefined): boolean =>
  !name.includes(":") && (!UNPAINTED.has(name) || (name === "symbol" && size !== undefined));

export const isViewport = ({ name, parent }: Element): boolean =>
  parent !== undefined && (name === "svg" || name === "symbol");

/** A switch draws its first choice that needs nothing special. Illustrator puts its private data first. */
export function drawnChildrenOf({ name, children }: Element): readonly Element[] {
  const isPlain = ({ name: kind, attributes: { requiredExtensions, systemLanguage = "en" } }: Element): boolean =>
    !requiredExtensions && /\ben\b/.test(systemLanguage) && kind !== "foreignObject" && !UNPAINTED.has(kind);
  const choice = name === "switch" ? children.find(isPlain) : undefined;
  return choice ? [choice] : children;
}

/** Scripts write words such as "null" and "NaN" for lengths, and browsers pass over them. */
export function lengthReader(style: Style, scale: Scale, note?: Note): LengthReader {
  return (name, axis) => {
    const text = style[name];
    if (!text || text === "auto") return undefined;
    const length = parseLength(text);
    if (length) return toUserUnits(length, axis, scale);
    if (!/^[a-z]+$/i.test(text)) throw new InputError(`${name}=${quote(text)} is not a length`);
    note?.("a length that is not a number is ignored, as in a browser");
    return undefined;
  };
}

export function frameOf(read: LengthReader): Size & { x: number; y: number } {
  return {
    x: read("x", "width") ?? 0,
    y: read("y", "height") ?? 0,
    width: read("width", "width"),
    height: read("height", "height"),
  };
}

/** What relative lengths refer to in an element with this style. */
export function scaleOf(style: Style, outer: Scale): Scale {
  const size = parseLength(style["font-size"] ?? "");
  if (!size || /^[sld]?v|^ch$/.test(size.unit)) return outer;
  return { ...outer, fontSize: toUserUnits(size, "width", { ...outer, width: outer.fontSize }) };
}

export interface Viewport {
  /** From its corner, and from its content's coordinates, to those that it lies in. */
  readonly corner: Affine;
  readonly map: Affine;
  readonly width: number;
  readonly height: number;
  readonly scale: Scale;
}

export function viewportOf({ attributes }: Element, read: LengthReader, outer: Scale, size?: Size): Viewport {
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
    scale: { ...outer, width: view?.width ?? width, height: view?.height ?? height },
  };
}
