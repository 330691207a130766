/**
 * Combines the properties that move an element: `translate`, `rotate`, `scale` and `transform`. They act about an
 * origin in a reference box.
 */

import { dictionary } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { type Affine, compose, IDENTITY } from "../../geometry/primitives/affine.js";
import { type Box, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { lengthReader, type Warn } from "./structure.js";
import { hasKeyword, isSet, type Style } from "./style.js";
import { aboutPoint, type LengthBasis, parseTransform } from "./values.js";
import type { XmlElement } from "./xml.js";

const ORIGIN_WORDS = dictionary({
  left: "0%",
  top: "0%",
  center: "50%",
  right: "100%",
  bottom: "100%",
});

/** These are listed in the order in which CSS composes them. */
const PROPERTIES = ["translate", "rotate", "scale", "transform"];

/** Returns an element's whole transform. `measure` gives the box of the element's own geometry, if it has any. */
export function transformOf(
  element: XmlElement,
  style: Style,
  outer: LengthBasis,
  measure: () => Box | undefined,
  warn?: Warn,
): Affine {
  const given = PROPERTIES.filter((property) => isSet(style, property));
  if (given.length === 0) return IDENTITY;
  if (hasKeyword(style, "transform-box", "stroke-box", "border-box")) {
    throw new InputError(
      `transform-box: ${style["transform-box"]} is not supported; apply the transform in the editor`,
    );
  }
  const box = hasKeyword(style, "transform-box", "fill-box", "content-box") ? measure() : undefined;
  const basis = box ? { ...outer, width: widthOf(box), height: heightOf(box) } : outer;
  const steps = given.map((property) => {
    const value = style[property] ?? "";
    const step = parseTransform(
      asList(property, value),
      basis,
      property !== "transform" || value !== element.attributes.transform?.trim(),
    );
    if (step) return step;
    // A bare word, such as "null", cannot have been meant to move anything.
    if (/\d/.test(value))
      warn?.(warning("invalid-transform", "a transform that is not well formed is ignored, as in a browser"));
    return (property === "transform" && parseTransform(element.attributes.transform ?? "", basis)) || IDENTITY;
  });
  const [first, second = "center"] = (style["transform-origin"] || "0 0").toLowerCase().split(/\s+/);
  const isSwapped = first === "top" || first === "bottom" || second === "left" || second === "right";
  const [x, y] = (isSwapped ? [second, first] : [first, second]).map((word) => ORIGIN_WORDS[word] ?? word);
  const read = lengthReader({ x, y }, basis, warn);
  const origin = [(box?.minX ?? 0) + (read("x", "width") ?? 0), (box?.minY ?? 0) + (read("y", "height") ?? 0)];
  return aboutPoint(origin[0], origin[1], compose(...steps));
}

/**
 * Rewrites a property's value in the syntax of `transform`. Translation and scaling along Z are dropped, since they are
 * not visible.
 */
function asList(property: string, value: string): string {
  if (property === "transform" || value.includes("(")) return value;
  const words = value.split(/\s+/);
  if (property !== "rotate") return `${property}(${words.slice(0, 2)})`;
  const angle = words.filter((word) => word.toLowerCase() !== "z");
  return `${angle.length > 1 ? "rotate3d" : "rotate"}(${angle})`;
}
