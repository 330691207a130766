/** Works out what a fill or a stroke paints. */

import { alphaOf, toHex } from "../../core/colour.js";
import { MAX_NESTING } from "../../core/limits.js";
import { parsePaint } from "./paint-values.js";
import type { DocumentIndex } from "./structure.js";
import { opacityOf, type Style, styleOf } from "./style.js";
import type { XmlElement } from "./xml.js";

export interface Paint {
  /** The colour as #rrggbb. A gradient or pattern has no single colour. */
  readonly colour?: string | undefined;
  /** True if the paint is known to hide what lies beneath it. */
  readonly isOpaque?: boolean;
  readonly isPattern?: boolean;
}

const PAINT_SERVERS = /^(?:\w+gradient|pattern|hatch|solidcolor)$/i;

/** Returns an element's fill or stroke, or undefined if that is invisible. */
export function paintOf(style: Style, property: "fill" | "stroke", index: DocumentIndex): Paint | undefined {
  const opacity = opacityOf(style, `${property}-opacity`);
  if (opacity <= 0) return undefined;
  const { address, colour: given } = parsePaint(style[property] ?? (property === "fill" ? "black" : "none"));
  const server = address === undefined ? undefined : index.find(address);
  if (server && PAINT_SERVERS.test(server.name))
    return isTransparentGradient(server, index) ? undefined : { isPattern: server.name === "pattern" };
  // A paint in another file is assumed to be visible, since that file is not loaded.
  if (given === "") return address?.startsWith("#") ? undefined : {};
  const colour = /^currentcolor$/i.test(given) ? parsePaint(style.color ?? "black").colour : given;
  if (/^none$/i.test(colour) || alphaOf(colour) === 0) return undefined;
  const hex = toHex(colour);
  return { colour: hex, isOpaque: hex !== undefined && opacity * alphaOf(colour) >= 1 };
}

const transparencyCache = new WeakMap<XmlElement, boolean>();

/** True if a gradient paints nothing. A gradient with no stops inherits those of the gradient that it refers to. */
function isTransparentGradient(gradient: XmlElement | undefined, index: DocumentIndex, depth = 0): boolean {
  if (!gradient || depth > MAX_NESTING) return true;
  if (!gradient.name.endsWith("Gradient") || gradient.name.startsWith("mesh")) return false;
  const known = transparencyCache.get(gradient);
  if (known !== undefined) return known;
  const stops = gradient.children.filter(({ name }) => name === "stop").map((stop) => styleOf(stop, {}, index.sheet));
  const isTransparent =
    stops.length > 0
      ? stops.every((stop) => opacityOf(stop, "stop-opacity") * alphaOf(stop["stop-color"] ?? "black") <= 0)
      : isTransparentGradient(index.originalOf(gradient), index, depth + 1);
  transparencyCache.set(gradient, isTransparent);
  return isTransparent;
}
