/** Decides the unit of a DXF file from its header, and reports the doubts about it. */

import { type Diagnostic, risk, warning } from "../../core/diagnostics.js";
import { MM_PER_INCH } from "../../core/display-units.js";
import { formatSize } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { boxOfOutlines, MILLIMETRES_PER, type Outline, type Units } from "../../drawing/drawing.js";
import { isPlausibleSize } from "../../drawing/plausible-size.js";
import { sizeOf } from "../../geometry/primitives/box.js";
import type { DxfDocument } from "./document.js";

/** The values of $INSUNITS that a drawing of a part could have. */
const UNITS: Readonly<Record<number, readonly [string, number] | undefined>> = {
  1: ["inch", 25.4],
  2: ["foot", 304.8],
  4: ["mm", 1],
  5: ["cm", 10],
  6: ["m", 1000],
  8: ["microinch", 25.4e-6],
  9: ["mil", 0.0254],
  10: ["yard", 914.4],
  13: ["micrometre", 0.001],
  14: ["dm", 100],
  21: ["US survey foot", 1200 / 3.937],
};

/** The values of $MEASUREMENT. */
const IMPERIAL = 0;
const METRIC = 1;

/**
 * A metric drawing that claims inches is doubted if its longer side has at least this many units. From there on, it is
 * nearer to a typical part of 100 mm, by ratio, when it is read in millimetres.
 */
const MIN_DOUBTED_INCHES = 20;
/**
 * An imperial drawing that claims millimetres is doubted only up to this many units, since many programs write an
 * imperial $MEASUREMENT into every file.
 */
const MAX_DOUBTED_MILLIMETRES = 12;

const unitCodeOf = ({ variables }: DxfDocument): number => variables.get("$INSUNITS") ?? 0;

const whyAssumed = (code: number): string =>
  code === 0 ? "the file names no unit" : `$INSUNITS ${code} is not a unit that a part would be drawn in`;

export function unitsOf(document: DxfDocument): Units {
  const code = unitCodeOf(document);
  const [name, millimetres = 1] = UNITS[code] ?? [];
  return {
    millimetres,
    reason: name ? `1 unit = 1 ${name}, from $INSUNITS` : `1 unit = 1 mm, assumed: ${whyAssumed(code)}`,
  };
}

/** Reports a unit that was assumed, or that the header contradicts. The outlines were read in that unit. */
export function checkUnits(document: DxfDocument, outlines: readonly Outline[]): Diagnostic[] {
  const code = unitCodeOf(document);
  const [name, millimetres = 1] = UNITS[code] ?? [];
  if (!name) {
    const advice = `Check the size; ${mention("units", "in")} reads it as inches`;
    return [warning("units-assumed", `${whyAssumed(code)}, so mm were assumed. ${advice}`)];
  }
  const system = document.variables.get("$MEASUREMENT");
  const isInches = millimetres === MM_PER_INCH;
  if (outlines.length === 0 || !(isInches ? system === METRIC : millimetres === 1 && system === IMPERIAL)) return [];
  const size = sizeOf(boxOfOutlines(outlines));
  const count = Math.max(...size) / millimetres;
  // An implausible size has a risk of its own, with the same remedy.
  if (!isPlausibleSize(size) || (isInches ? count < MIN_DOUBTED_INCHES : count > MAX_DOUBTED_MILLIMETRES)) return [];
  const [stated, other] = isInches ? (["in", "mm"] as const) : (["mm", "in"] as const);
  const otherSize = size.map((side) => (side / millimetres) * MILLIMETRES_PER[other]);
  const conflict = isInches ? "inches, but $MEASUREMENT says metric" : "mm, but $MEASUREMENT says imperial";
  const remedy = `${mention("units", other)} would make it ${formatSize(otherSize)}, and ${mention("units", stated)} confirms this size`;
  return [
    risk("units-disagree", `the file's $INSUNITS says ${conflict}. It was read as ${formatSize(size)}; ${remedy}`),
  ];
}
