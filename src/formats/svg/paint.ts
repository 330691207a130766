/** Works out what a fill or a stroke paints. */

import { last } from "../../core/collections.js";
import { alphaOf, mixColours, toHex } from "../../core/colour.js";
import { MAX_NESTING } from "../../core/limits.js";
import { parsePaint } from "./paint-values.js";
import type { DocumentIndex } from "./structure.js";
import { opacityOf, type Style } from "./style.js";
import type { XmlElement } from "./xml.js";

export interface Paint {
  /** The colour as #rrggbb. A gradient or pattern has no single colour. */
  readonly colour?: string | undefined;
  /** For a gradient, the mean of its colours. */
  readonly meanColour?: string | undefined;
  /** From 0 to 1. For a gradient it is the mean. */
  readonly opacity: number;
  readonly pattern?: XmlElement;
}

export type Paints = Readonly<Record<"fill" | "stroke", Paint | undefined>>;

const PAINT_SERVERS = /^(?:\w+gradient|pattern|hatch|solidcolor)$/i;

/** Returns an element's fill and stroke. One that is invisible is undefined. */
export const paintsOf = (style: Style, index: DocumentIndex, context?: Paints): Paints => ({
  fill: paintOf(style, "fill", index, context),
  stroke: paintOf(style, "stroke", index, context),
});

function paintOf(style: Style, property: keyof Paints, index: DocumentIndex, context?: Paints): Paint | undefined {
  const opacity = opacityOf(style, `${property}-opacity`);
  if (opacity <= 0) return undefined;
  const { address, colour: given } = parsePaint(style[property] ?? (property === "fill" ? "black" : "none"));
  const server = address === undefined ? undefined : index.find(address);
  if (server?.name === "pattern") return { opacity, pattern: server };
  if (server && PAINT_SERVERS.test(server.name)) {
    const gradient = gradientPaint(server, index);
    return gradient && { ...gradient, opacity: opacity * gradient.opacity };
  }
  // A paint in another file is assumed to be visible, since that file is not loaded.
  if (given === "") return address?.startsWith("#") ? undefined : { opacity };
  if (context && /^context-/i.test(given)) return context[/fill$/i.test(given) ? "fill" : "stroke"];
  const colour = withCurrentColour(given, style);
  if (/^none$/i.test(colour) || alphaOf(colour) === 0) return undefined;
  return { colour: toHex(colour), opacity: opacity * alphaOf(colour) };
}

const withCurrentColour = (colour: string, style: Style): string =>
  /^currentcolor$/i.test(colour) ? parsePaint(style.color ?? "black").colour : colour;

const gradients = new WeakMap<XmlElement, Paint | undefined>();

/** Returns nothing if a gradient is clear. A gradient with no stops inherits those of the gradient that it refers to. */
function gradientPaint(gradient: XmlElement | undefined, index: DocumentIndex, depth = 0): Paint | undefined {
  if (!gradient || depth > MAX_NESTING) return undefined;
  if (!gradient.name.endsWith("Gradient") || gradient.name.startsWith("mesh")) return { opacity: 1 };
  if (!gradients.has(gradient)) {
    const stops = gradient.children.filter(({ name }) => name === "stop").map((stop) => index.styleInPlace(stop));
    gradients.set(
      gradient,
      stops.length > 0 ? meanOf(stops) : gradientPaint(index.originalOf(gradient), index, depth + 1),
    );
  }
  return gradients.get(gradient);
}

/** Each stop counts for the stretch from halfway to the one before it to halfway to the one after. */
function meanOf(stops: readonly Style[]): Paint | undefined {
  const offsets: number[] = [];
  for (const stop of stops) offsets.push(Math.max(offsets.at(-1) ?? 0, stop.offset ? opacityOf(stop, "offset") : 0));
  const bounds = [0, ...offsets.slice(1).map((offset, i) => (offsets[i] + offset) / 2), 1];
  const colours = stops.map((stop) => withCurrentColour(stop["stop-color"] ?? "black", stop));
  const opacities = stops.map((stop, i) => opacityOf(stop, "stop-opacity") * alphaOf(colours[i]));
  if (opacities.every((each) => each <= 0)) return undefined;
  const weights = opacities.map((each, i) => each * (bounds[i + 1] - bounds[i]));
  const opacity = weights.reduce((sum, weight) => sum + weight);
  return { meanColour: opacity > 0 ? mixColours(colours, weights) : toHex(last(colours)), opacity };
}
