/** Works out the size of an SVG page and of its user unit. This is the only place that decides an SVG's scale. */

import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatNumber, quote } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { forcedUnits, MILLIMETRES_PER, type ReadOptions, type Units } from "../../drawing/drawing.js";
import { type Affine, compose, scaling, translation } from "../../geometry/primitives/affine.js";
import { Box, heightOf, mapBox, widthOf } from "../../geometry/primitives/box.js";
import { parseDeclarations } from "./style.js";
import {
  DEFAULT_FONT_SIZE,
  fitViewBox,
  INCHES_PER,
  type LengthBasis,
  parseLength,
  parseViewBox,
  type Quantity,
  toUserUnits,
} from "./values.js";
import type { XmlDocument } from "./xml.js";

const CSS_DPI = 96;

export interface Page {
  /** Maps user units to millimetres, with Y up from the page's lower left corner. */
  readonly map: Affine;
  readonly basis: LengthBasis;
  /** The page in millimetres, if the file gives it a size. */
  readonly box: Box | undefined;
  /** The area that the viewBox covers, if that leaves margins on the page. */
  readonly canvas?: Box | undefined;
  readonly units: Units;
  readonly warnings: Diagnostic[];
}

export function pageOf(document: XmlDocument, options: ReadOptions): Page {
  const { attributes } = document.root;
  const view = parseViewBox(attributes.viewBox);
  // The page's viewBox sets the scale of everything, so it is never ignored.
  if (attributes.viewBox?.trim() && !(view && view.width > 0 && view.height > 0))
    throw new InputError(`the viewBox ${quote(attributes.viewBox)} must be x, y and a positive width and height`);
  // A size in the style is often only for a web page's layout, so it counts only if it is a physical one.
  const styled = parseDeclarations(attributes.style ?? "").filter(
    ({ value }) => (parseLength(value)?.unit ?? "") in INCHES_PER,
  );
  const sides = ["width", "height"].map((name) =>
    sideOf(name, styled.findLast(({ property }) => property === name)?.value ?? attributes[name]),
  );
  const isPhysical = sides.some((side) => side && side.unit in INCHES_PER);
  const isFixed = isPhysical && view !== undefined;
  const { dpi, why } = isFixed ? { dpi: CSS_DPI, why: "" } : chooseDpi(document, options);
  const unsized = { dpi, width: Number.NaN, height: Number.NaN, fontSize: DEFAULT_FONT_SIZE };
  const [givenWidth, givenHeight] = sides.map((side) => side && toUserUnits(side, "width", unsized));
  const width =
    givenWidth ?? (view && (givenHeight ? (givenHeight * view.width) / view.height : view.width)) ?? Number.NaN;
  const height = givenHeight ?? (view && (width * view.height) / view.width) ?? Number.NaN;
  const basis = { ...unsized, width: view?.width ?? width, height: view?.height ?? height };
  const flip = (factor: number, pageHeight: number): Affine =>
    compose(scaling(factor, -factor), translation(0, -pageHeight || 0));

  const boxOfPage = (maxX: number, maxY: number): Box | undefined =>
    maxX + maxY > 0 ? { minX: 0, minY: 0, maxX, maxY } : undefined;

  if (options.units) {
    const units = forcedUnits(options.units);
    const map = compose(flip(units.millimetres, basis.height), translation(-(view?.x ?? 0), -(view?.y ?? 0)));
    return {
      map,
      basis: { ...basis, dpi: MILLIMETRES_PER.in / units.millimetres },
      box: boxOfPage(basis.width * units.millimetres, basis.height * units.millimetres),
      units,
      warnings: [],
    };
  }
  const toPage = flip(MILLIMETRES_PER.in / dpi, height);
  const map = view ? compose(toPage, fitViewBox(view, width, height, attributes.preserveAspectRatio)) : toPage;
  const unit = `1 unit = ${formatNumber(map[0], 6)} mm`;
  const reason = isFixed ? `${unit}, from the page's size and viewBox` : `${unit}, at ${dpi} dpi, ${why}`;
  const box = boxOfPage(width * toPage[0], height * toPage[0]);
  const viewed = view && mapBox(map, new Box(view.x, view.y, view.x + view.width, view.y + view.height));
  const assumed = `the file does not fix its scale, so its size was assumed: ${dpi} dpi, ${why}. Check the size; ${mention("dpi")} or ${mention("units")} sets it`;
  return {
    map,
    basis,
    box,
    canvas: box && viewed && widthOf(viewed) * heightOf(viewed) < widthOf(box) * heightOf(box) ? viewed : undefined,
    units: { millimetres: map[0], reason },
    warnings: isFixed || options.dpi ? [] : [warning("scale-assumed", assumed)],
  };
}

/** Reads the page's width or height. A percentage counts as no size, since it depends on the viewer's window. */
function sideOf(name: string, text: string | undefined): Quantity | undefined {
  if (!text?.trim() || text.trim() === "auto") return undefined;
  const side = parseLength(text);
  if (!side || side.value <= 0) throw new InputError(`the page's ${name} ${quote(text)} is not a positive length`);
  return side.unit === "%" ? undefined : side;
}

function chooseDpi({ root, remarks }: XmlDocument, options: ReadOptions): { dpi: number; why: string } {
  if (options.dpi) return { dpi: options.dpi, why: "as asked" };
  const inkscape = /^0\.(\d+)/.exec(root.attributes["inkscape:version"] ?? "");
  if (inkscape && Number(inkscape[1]) < 92) return { dpi: 90, why: "as Inkscape wrote before 0.92" };
  const signatures = [...remarks, ...Object.values(root.attributes)];
  if (signatures.some((text) => /Adobe ?Illustrator/i.test(text ?? "")))
    return { dpi: 72, why: "as Illustrator writes" };
  return { dpi: CSS_DPI, why: "the SVG standard" };
}
