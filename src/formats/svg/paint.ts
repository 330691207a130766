/** What a fill or a stroke shows. */
import { alphaOf, toHex } from "../../core/colour.js";
import { MAX_NESTING } from "../../core/limits.js";
import { parsePaint } from "./paint-values.js";
import type { Tree } from "./structure.js";
import { opacityOf, type Style, styleOf } from "./style.js";
import type { Element } from "./xml.js";

export interface Paint {
  /** As #rrggbb. A gradient or pattern has no one colour. */
  readonly colour?: string | undefined;
  /** Nothing shows through it, as far as can be told. */
  readonly isOpaque?: boolean;
  readonly isPattern?: boolean;
}

const SERVERS = /^(?:\w+gradient|pattern|hatch|solidcolor)$/i;

/** Nothing, if it cannot be seen. */
export function paintOf(style: Style, property: "fill" | "stroke", tree: Tree): Paint | undefined {
  const opacity = opacityOf(style, `${property}-opacity`);
  if (opacity <= 0) return undefined;
  const { address, colour: given } = parsePaint(style[property] ?? (property === "fill" ? "black" : "none"));
  const server = address === undefined ? undefined : tree.find(address);
  if (server && SERVERS.test(server.name))
    return isClearGradient(server, tree) ? undefined : { isPattern: server.name === "pattern" };
  // Another file is not loaded, and may well hold the paint.
  if (given === "") return address?.startsWith("#") ? undefined : {};
  const colour = /^currentcolor$/i.test(given) ? parsePaint(style.color ?? "black").colour : given;
  if (/^none$/i.test(colour) || alphaOf(colour) === 0) return undefined;
  const hex = toHex(colour);
  return { colour: hex, isOpaque: hex !== undefined && opacity * alphaOf(colour) >= 1 };
}

const clearness = new WeakMap<Element, boolean>();

/** A gradient with no stops takes those of the one that it points to. */
function isClearGradient(gradient: Element | undefined, tree: Tree, depth = 0): boolean {
  if (!gradient || depth > MAX_NESTING) return true;
  if (!gradient.name.endsWith("Gradient") || gradient.name.startsWith("mesh")) return false;
  const known = clearness.get(gradient);
  if (known !== undefined) return known;
  const stops = gradient.children.filter(({ name }) => name === "stop").map((stop) => styleOf(stop, {}, tree.sheet));
  const isClear =
    stops.length > 0
      ? stops.every((stop) => opacityOf(stop, "stop-opacity") * alphaOf(stop["stop-color"] ?? "black") <= 0)
      : isClearGradient(tree.originalOf(gradient), tree, depth + 1);
  clearness.set(gradient, isClear);
  return isClear;
}
