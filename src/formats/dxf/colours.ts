/** Converts DXF's indexed and true colours to #rrggbb. */

import { colord } from "colord";
import type { DxfRecord } from "./records.js";

/** Colour 7 is white on a dark screen and black on paper. */
const BASIC_COLOURS = [
  "#ff0000",
  "#ffff00",
  "#00ff00",
  "#00ffff",
  "#0000ff",
  "#ff00ff",
  "#000000",
  "#808080",
  "#c0c0c0",
];
const SHADES = [100, 80, 60, 50, 30];

/**
 * Converts an AutoCAD colour index. Indices from 10 are 24 hues in five shades, each saturated and pale. Indices from
 * 250 are greys.
 */
function indexedColour(index: number): string {
  if (index >= 250) return colord({ h: 0, s: 0, v: 20 + 16 * (index - 250) }).toHex();
  if (index < 10) return BASIC_COLOURS[index - 1] ?? "#000000";
  return colord({ h: 15 * Math.floor(index / 10 - 1), s: index % 2 ? 50 : 100, v: SHADES[(index % 10) >> 1] }).toHex();
}

const BY_BLOCK = 0;
const BY_LAYER = 256;

/** The colours that "by layer" and "by block" stand for. */
export interface InheritedColours {
  readonly ofLayer: string;
  readonly ofBlock: string;
}

export const DEFAULT_COLOUR = indexedColour(7);

export const colourOfIndex = (index: number, { ofLayer, ofBlock }: InheritedColours): string =>
  index === BY_BLOCK ? ofBlock : index < BY_LAYER ? indexedColour(index) : ofLayer;

/** Returns the colour of an entity or a layer. A layer that is off has a negative index. */
export const colourOf = (record: DxfRecord, inherited: InheritedColours): string =>
  record.codes.includes(420)
    ? trueColour(record.number(420))
    : colourOfIndex(Math.abs(record.number(62, BY_LAYER)), inherited);

export const trueColour = (value: number): string => `#${(value & 0xffffff).toString(16).padStart(6, "0")}`;
