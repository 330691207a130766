/** Reads what a drawing for the Shaper Origin says of each cut: its kind by its colours, and its depth. */

import { channelsOf } from "../../core/colour.js";
import type { CutIntent } from "../../drawing/drawing.js";
import { MILLIMETRES_PER } from "../../drawing/drawing.js";
import type { Paints } from "./paint.js";
import { INCHES_PER, parseLength } from "./values.js";
import type { XmlElement } from "./xml.js";

type Cut = CutIntent["cut"];

const STATED_CUTS = new Map<string | undefined, Cut>([
  ["outside", "outside"],
  ["inside", "inside"],
  ["online", "on"],
  ["pocket", "pocket"],
  ["guide", "guide"],
  ["anchor", "anchor"],
]);

/** A grey's channels differ by no more than this, of 255. Black is darker than the first level, and white lighter than the second. */
const GREY_TOLERANCE = 16;
const GREY_LEVELS = [48, 224];

function hueOf(colour: string | undefined): string | undefined {
  if (colour === undefined) return undefined;
  const [red, green, blue] = channelsOf(colour);
  if (Math.max(red, green, blue) - Math.min(red, green, blue) <= GREY_TOLERANCE)
    return green < GREY_LEVELS[0] ? "black" : green > GREY_LEVELS[1] ? "white" : "grey";
  return blue > 1.5 * Math.max(red, green) ? "blue" : red > 2 * Math.max(green, blue) ? "red" : "other";
}

function cutByColour({ fill, stroke }: Paints): Cut | undefined {
  const [inner, line] = [fill, stroke].map((paint) => paint && (hueOf(paint.colour) ?? "other"));
  if (inner === "blue" || line === "blue") return "guide";
  if (inner === "red" && (line ?? "red") === "red") return "anchor";
  if (inner === "black" && (line ?? "black") === "black") return "outside";
  if (inner === "grey" && (line ?? "grey") === "grey") return "pocket";
  if ((inner ?? "white") === "white" && line === "grey") return "on";
  return inner === "white" && line === "black" ? "inside" : undefined;
}

/** Editors that cannot write the attribute have it in a name instead. */
const DEPTH_IN_NAME = /shaper:cutDepth\s*=\s*([\d.]+\s*[a-z]*)/i;

function statedDepthOf(element: XmlElement | undefined): string | undefined {
  if (!element) return undefined;
  const { attributes } = element;
  const name = attributes["inkscape:label"] ?? attributes["serif:id"] ?? attributes["data-name"] ?? "";
  return attributes["shaper:cutDepth"] ?? DEPTH_IN_NAME.exec(name)?.[1] ?? statedDepthOf(element.parent);
}

/** A depth with no unit is in the unit of the page's width, or else in millimetres. */
function depthOf(element: XmlElement, root: XmlElement): number | undefined {
  const depth = parseLength(statedDepthOf(element) ?? "");
  if (!depth || !(depth.value > 0)) return undefined;
  const pageUnit = parseLength(root.attributes.width ?? "")?.unit ?? "";
  const inches = INCHES_PER[depth.unit || (pageUnit in INCHES_PER ? pageUnit : "mm")];
  return inches && Number((depth.value * inches * MILLIMETRES_PER.in).toPrecision(12));
}

/** Returns what an element would mean to the Origin, if anything. */
export function shaperIntentOf(element: XmlElement, paints: Paints, root: XmlElement): CutIntent | undefined {
  const cut = STATED_CUTS.get(element.attributes["shaper:cutType"]) ?? cutByColour(paints);
  const depth = cut && depthOf(element, root);
  return cut && { cut, ...(depth !== undefined && { depth }) };
}

/**
 * Whether a drawing is meant for the Origin. It says so, or all its colours are the Origin's and they give a part
 * and another kind of cut. Black with blue is not enough, since laser drawings use those.
 */
export function isForShaper(intents: readonly (CutIntent | undefined)[], root: XmlElement): boolean {
  if ("xmlns:shaper" in root.attributes || intents.some((intent) => intent?.depth !== undefined)) return true;
  const cuts = new Set(intents.map((intent) => intent?.cut));
  const isCut = cuts.has("outside") || cuts.has("inside");
  return (
    !cuts.has(undefined) &&
    isCut &&
    (cuts.has("pocket") || cuts.has("on") || (cuts.has("outside") && cuts.has("inside")))
  );
}
