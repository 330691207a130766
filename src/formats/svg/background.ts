/**
 * Detects page backgrounds. Editors export the colour of a frame or artboard as a rectangle, which would be cut as a
 * part, with the art as its holes.
 */

import { boxOfOutlines, type Outline } from "../../drawing/drawing.js";
import { type Contour, flatten } from "../../geometry/curves/curve.js";
import { type Box, encloses, heightOf, overlap, widthOf } from "../../geometry/primitives/box.js";
import { polylineArea } from "../../geometry/primitives/point.js";

/** A background may fall short of an edge of the page by this fraction of the page's longer side. */
const MAX_MARGIN = 0.025;

/**
 * A background fills at least `MIN_FILL_RATIO` of its bounding box, even with rounded corners. To measure that, it is
 * flattened to within `FLATTEN_TOLERANCE` times its width.
 */
const MIN_FILL_RATIO = 0.95;
const FLATTEN_TOLERANCE = 1e-3;

/** True if the contours are a single rectangle that roughly covers the page. `box` is their bounding box. */
export function coversPage(contours: readonly Contour[], box: Box, page: Box): boolean {
  const margin = MAX_MARGIN * Math.max(widthOf(page), heightOf(page));
  if (contours.length > 1 || !encloses(box, page, margin) || widthOf(box) * heightOf(box) === 0) return false;
  const points = flatten(contours[0].curves, FLATTEN_TOLERANCE * widthOf(box));
  const area = polylineArea([...points, points[0]]);
  return Math.abs(area) >= MIN_FILL_RATIO * widthOf(box) * heightOf(box);
}

/** True if more than one of the outlines reaches onto the page. */
export const hasOtherArt = (outlines: readonly Outline[], page: Box): boolean =>
  outlines.filter((outline) => overlap(boxOfOutlines([outline]), page)).length > 1;
