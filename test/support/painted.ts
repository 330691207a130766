/** SVG drawings read as they are painted, on the 100 mm page of `svgText`. */

import { areaOf, parseDrawing, select, toRegion } from "../../src/index.js";
import { fontFinder } from "../../src/node/font-finder.js";
import { windingOf } from "./oracle.js";
import { svgText } from "./shapes.js";

/** Only the bundled font is installed. */
export const readSvg = (body, options = {}) =>
  parseDrawing(Buffer.from(svgText(body)), "a.svg", { loadFonts: async () => fontFinder([]), ...options });

export const painted = (body, options = {}) => readSvg(body, { artwork: "painted", ...options });

export const loopsOf = (drawing, selection = {}) => toRegion(select(drawing, selection), { closesFills: true }).loops;

export const areaIn = (drawing, selection = {}) =>
  loopsOf(drawing, selection).reduce((sum, loop) => sum + areaOf(loop), 0);

/** Returns a test of whether the region holds a point, given with Y down as in the file. */
export function coverageOf(drawing, selection = {}) {
  const winding = windingOf(loopsOf(drawing, selection));
  return (x, y) => winding({ x, y: 100 - y }) !== 0;
}
