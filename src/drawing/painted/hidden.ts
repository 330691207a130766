/** Tells whether a clip or a mask hides any of a shape. */

import type { FillRule } from "../../geometry/boolean/weld.js";
import { boxOfCurves, type Contour, close, flatten } from "../../geometry/curves/curve.js";
import { type Box, centreOf, expandBox, sizeOf } from "../../geometry/primitives/box.js";
import { add, distance, lerp, type Point, polar } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { boxOfOutlines } from "../drawing.js";
import { isClearAround, letsThrough, marksNear } from "./marks.js";
import { ShapeProbe } from "./probe.js";
import type { Mark, MarkShape, Mask } from "./scene.js";

/** Art may pass the edge of a mask by this many millimetres, and still count as not hidden. */
const HIDING_TOLERANCE = 0.01;

/** Outlines are tested at steps of this share of the shape's size. */
const STEP_SHARE = 1 / 64;

const NUDGES = Array.from({ length: 8 }, (_, i) => polar((i * Math.PI) / 4, HIDING_TOLERANCE));

/** Masks are often shared by thousands of shapes, so what is worked out for them is kept. */
const maskProbe = new ShapeProbe(HIDING_TOLERANCE / 4);
const edgeTrees = new WeakMap<MarkShape, BoxTree>();

/** Whether the edge of a mark, or of a mask on it, may pass through a box. */
function hasEdgeIn({ shape, masks }: Mark, box: Box): boolean {
  if (shape.kind === "stroke") return true;
  const edgesOf = ({ curves, closed }: Contour): Box[] =>
    (closed ? curves : close(curves).curves).map((curve) => boxOfCurves([curve]));
  const tree = edgeTrees.get(shape) ?? new BoxTree(shape.contours.flatMap(edgesOf));
  edgeTrees.set(shape, tree);
  return (
    tree.overlapping(box).length > 0 || masks.some((mask) => marksNear(mask, box).some((mark) => hasEdgeIn(mark, box)))
  );
}

/** The shape is the contours, and their inside too if there is a `rule`. */
export function hidesPartOf(mask: Mask, contours: readonly Contour[], rule: FillRule | undefined): boolean {
  const box = boxOfOutlines(contours);
  if (isClearAround(mask, box, HIDING_TOLERANCE)) return false;
  const reach = expandBox(box, HIDING_TOLERANCE);
  const marks = marksNear(mask, reach);
  const shows = (p: Point): boolean => letsThrough({ marks }, maskProbe.at(p));
  if (!marks.some((mark) => hasEdgeIn(mark, reach))) return !shows(centreOf(box));
  const step = Math.max(HIDING_TOLERANCE, STEP_SHARE * Math.max(...sizeOf(box)));
  const around = (p: Point): Point[] => NUDGES.map((nudge) => add(p, nudge));
  if (contours.some((contour) => pointsAlong(contour, step).some((p) => !shows(p) && !around(p).some(shows))))
    return true;
  if (!rule) return false;
  // All of the outline shows, so only a hole in the mask can hide anything, and its corners then lie inside the shape.
  const inside = new ShapeProbe(HIDING_TOLERANCE / 4);
  const shape = { kind: "fill", contours, rule } as const;
  const isFilled = (p: Point): boolean => inside.at(p)(shape);
  return marks
    .flatMap((mark) => mark.shape.contours.flatMap(({ curves }) => curves.map(({ start }) => start)))
    .some((p) => isFilled(p) && around(p).every(isFilled) && ![p, ...around(p)].every(shows));
}

function pointsAlong({ curves }: Contour, step: number): Point[] {
  const corners = flatten(curves, Math.max(HIDING_TOLERANCE / 4, step / 1000));
  return corners.flatMap((corner, i) => {
    const next = corners[i + 1] ?? corner;
    const count = Math.max(1, Math.ceil(distance(corner, next) / step));
    return Array.from({ length: count }, (_, k) => lerp(corner, next, k / count));
  });
}
