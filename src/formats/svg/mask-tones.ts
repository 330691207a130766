/**
 * Works out the tone that a paint has in a mask. Canva, Illustrator and the PDF converters draw a mask in black, and turn
 * it into tones with a filter, so the filters that only change colours are followed here.
 */

import { channelsOf, hexOfChannels, toHex } from "../../core/colour.js";
import { WHITE } from "../../drawing/painted/marks.js";
import { clamp } from "../../geometry/primitives/point.js";
import { parsePaint } from "./paint-values.js";
import type { DocumentIndex } from "./structure.js";
import type { Style } from "./style.js";
import { parseNumbers } from "./values.js";
import type { XmlElement } from "./xml.js";

/** A row each for red, green, blue and alpha. It has the factors of the four, and a constant. */
export type ColourMatrix = readonly number[];

/** What `mask-type: alpha` amounts to. */
export const WHITENING: ColourMatrix = [0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0];

/** Returns nothing for any other step, or for a matrix that makes empty space visible. */
function matrixOf({ name, attributes }: XmlElement): ColourMatrix | undefined {
  const { type = "matrix", values = "", in: input = "SourceGraphic" } = attributes;
  if (name !== "feColorMatrix" || type !== "matrix" || input !== "SourceGraphic") return undefined;
  const { numbers } = parseNumbers(values);
  return numbers.length === WHITENING.length && numbers.every(Number.isFinite) && numbers.at(-1) === 0
    ? numbers
    : undefined;
}

const stepsOf = (style: Style, index: DocumentIndex): readonly XmlElement[] =>
  index.find(parsePaint(style.filter ?? "").address ?? "")?.children ?? [];

/** Returns an element's filter, if that is one colour matrix. */
export function colourFilterOf(style: Style, index: DocumentIndex): ColourMatrix | undefined {
  const steps = stepsOf(style, index);
  return steps.length === 1 ? matrixOf(steps[0]) : undefined;
}

/** Whether an element's filter lays it on white. Illustrator writes so a mask that does not clip. */
export function hasWhiteBackdrop(style: Style, index: DocumentIndex): boolean {
  const [flood, blend, ...others] = stepsOf(style, index);
  if (flood?.name !== "feFlood" || blend?.name !== "feBlend" || others.length > 0) return false;
  const { in: top, mode = "normal" } = blend.attributes;
  return (
    top === "SourceGraphic" && mode === "normal" && toHex(index.styleInPlace(flood)["flood-color"] ?? "") === WHITE
  );
}

/** Returns what an opaque colour looks like on black, after each of the matrices in turn. */
export function toneOf(colour: string, matrices: readonly ColourMatrix[]): string {
  const [red, green, blue, alpha] = matrices.reduce(
    (given, matrix) =>
      given.map((_, row) =>
        clamp(
          given.reduce((sum, value, k) => sum + matrix[5 * row + k] * value, matrix[5 * row + 4]),
          0,
          1,
        ),
      ),
    [...channelsOf(colour).map((channel) => channel / 255), 1],
  );
  return hexOfChannels([red, green, blue].map((channel) => 255 * channel * alpha));
}
