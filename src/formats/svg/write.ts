/**
 * Writes paths as SVG at true size. Lines and arcs are exact. SVG has no rational curves, so spans are approximated by
 * cubics.
 */

import { groupBy } from "../../core/collections.js";
import { formatNumber } from "../../core/format.js";
import { bezier, pointsOn } from "../../geometry/curves/bezier.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import type { LayeredPath, Path } from "../../geometry/curves/path.js";
import { divide, pointAt, type Segment, speedAt, tangentAt } from "../../geometry/curves/segment.js";
import { type Box, boxOf, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { along, distance, ORIGIN, type Point } from "../../geometry/primitives/point.js";
import { escapeMarkup } from "../text/markup.js";

/** The maximum distance, in millimetres, between a span and its cubics. It is a twentieth of the fitting tolerance. */
const CUBIC_TOLERANCE = 5e-5;
const SAMPLE_FRACTIONS = [0.25, 0.5, 0.75];
const DECIMALS = 7;
/** The page's margin around the paths, in millimetres. */
const MARGIN = 1;

/** Formats a point for SVG. SVG's Y runs down, so it is negated. */
export const svgCoordinates = ({ x, y }: Point, decimals = DECIMALS): string =>
  `${formatNumber(x, decimals)} ${formatNumber(-y, decimals)}`;

/** Returns the opening tag of a page that shows the box, with a user unit of one millimetre. */
export function svgOpeningTag(box: Box, margin: number): string {
  const [width, height] = [widthOf(box), heightOf(box)].map((side) => formatNumber(side + 2 * margin, DECIMALS));
  const corner = svgCoordinates({ x: box.minX - margin, y: box.maxY + margin });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="${corner} ${width} ${height}">`;
}

/** Returns an SVG file at true size. */
export function toSvg(paths: readonly LayeredPath[]): string {
  const box = paths.length > 0 ? boxOfCurves(paths.flatMap(({ segments }) => segments)) : boxOf([ORIGIN]);
  const elements = [...groupBy(paths, ({ layer }) => layer)].flatMap(([layer, members]) => {
    const own = members.map((path) => `<path d="${pathData(path)}"/>`);
    return layer === undefined ? own : [`<g id="${escapeMarkup(layer)}">`, ...own, "</g>"];
  });
  return [
    svgOpeningTag(box, MARGIN),
    '<g fill="none" stroke="#000000" stroke-width="0.1">',
    ...elements,
    "</g>",
    "</svg>",
    "",
  ].join("\n");
}

export function pathData({ closed, segments }: Path): string {
  return [`M${svgCoordinates(segments[0].start)}`, ...segments.flatMap(commandsOf), ...(closed ? ["Z"] : [])].join(
    "\n",
  );
}

function commandsOf(segment: Segment): string[] {
  const { start, end } = segment;
  if (segment.kind === "line") return [`L${svgCoordinates(end)}`];
  if (segment.kind === "arc") {
    const radius = formatNumber(segment.radius, DECIMALS);
    return [`A${radius} ${radius} 0 0 ${Number(segment.sweep < 0)} ${svgCoordinates(end)}`];
  }
  const handles = [
    along(start, tangentAt(segment, 0), speedAt(segment, 0) / 3),
    along(end, tangentAt(segment, 1), -speedAt(segment, 1) / 3),
  ];
  const fits = pointsOn(bezier([start, ...handles, end]), SAMPLE_FRACTIONS).every(
    (p, i) => distance(p, pointAt(segment, SAMPLE_FRACTIONS[i])) <= CUBIC_TOLERANCE,
  );
  if (fits || distance(start, end) <= CUBIC_TOLERANCE)
    return [`C${[...handles, end].map((p) => svgCoordinates(p)).join(" ")}`];
  return divide(segment, [0.5]).flatMap(commandsOf);
}
