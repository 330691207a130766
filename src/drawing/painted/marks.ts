/** What the marks of a scene cover, and which of them shows at a place. */

import { brightnessOf } from "../../core/colour.js";
import { boxOutline } from "../../geometry/curves/box-outline.js";
import { boxOfCurves, type Contour, mapContour } from "../../geometry/curves/curve.js";
import { fitContour } from "../../geometry/curves/fit.js";
import { MeasuredPath } from "../../geometry/curves/measured-path.js";
import type { Path } from "../../geometry/curves/path.js";
import { dotOutline, strokeOutline } from "../../geometry/offset/stroke.js";
import { type Affine, IDENTITY } from "../../geometry/primitives/affine.js";
import { type Box, encloses, expandBox, mapBox } from "../../geometry/primitives/box.js";
import { point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { dashBetween, dashRanges } from "../dashes.js";
import type { Mark, MarkShape, Mask, StrokedShape } from "./scene.js";

export const WHITE = "#ffffff";

/** Whether a colour is that of the paper. CorelDRAW writes white as #fefefe. */
export const isPaperColour = (colour: string): boolean => /^#(f[d-f]){3}$/.test(colour);

export const isLight = (colour: string): boolean => brightnessOf(colour) >= 0.5;

/** Returns a clip to the image of a box. */
export function clipToBox(box: Box, map: Affine = IDENTITY): Mask {
  const contours = [mapContour({ closed: true, curves: boxOutline(box).segments }, map)];
  return { marks: [{ shape: { kind: "fill", contours, rule: "nonzero" }, colour: WHITE, masks: [] }] };
}

/** Returns the last of the marks that shows at a place. `covers` tells whether a shape covers that place. */
export function topmost<M extends Mark>(marks: readonly M[], covers: (shape: MarkShape) => boolean): M | undefined {
  return marks.findLast(({ shape, masks }) => covers(shape) && masks.every((mask) => letsThrough(mask, covers)));
}

export function letsThrough({ marks }: Mask, covers: (shape: MarkShape) => boolean): boolean {
  const mark = topmost(marks, covers);
  return mark !== undefined && isLight(mark.colour);
}

const bounds = new WeakMap<MarkShape, Box>();

/** Returns a box round all that a shape can cover. */
export function boundOfShape(shape: MarkShape): Box {
  const bound = bounds.get(shape) ?? measureShape(shape);
  bounds.set(shape, bound);
  return bound;
}

const markTrees = new WeakMap<Mask, BoxTree>();

/** Returns the marks of a mask that may reach into a box, in their order. */
export function marksNear(mask: Mask, box: Box): Mark[] {
  const tree = markTrees.get(mask) ?? new BoxTree(mask.marks.map(({ shape }) => boundOfShape(shape)));
  markTrees.set(mask, tree);
  return tree
    .overlapping(box)
    .sort((a, b) => a - b)
    .map((i) => mask.marks[i]);
}

function measureShape(shape: MarkShape): Box {
  const box = boxOfCurves(shape.contours.flatMap(({ curves }) => curves));
  if (shape.kind === "fill") return box;
  const { pen, stretch = IDENTITY } = shape;
  const reach = Math.max(pen.join === "miter" ? pen.miterLimit : 1, pen.cap === "square" ? Math.SQRT2 : 1);
  return mapBox(stretch, expandBox(box, (reach * pen.width) / 2));
}

/** Whether a mask is an upright rectangle round a box, and so certainly hides nothing in it. */
export function isClearAround({ marks }: Mask, box: Box, tolerance = 0): boolean {
  if (marks.length !== 1) return false;
  const [{ shape, colour, masks }] = marks;
  if (shape.kind !== "fill" || shape.contours.length !== 1 || !isLight(colour)) return false;
  return (
    encloses(boundOfShape(shape), box, tolerance) &&
    isRectangle(shape.contours[0]) &&
    masks.every((mask) => isClearAround(mask, box, tolerance))
  );
}

function isRectangle({ curves }: Contour): boolean {
  const sides = curves.filter(({ kind, start, end }) => kind !== "line" || start.x !== end.x || start.y !== end.y);
  const isLevel = (i: number): boolean => sides[i % 4].start.y === sides[i % 4].end.y;
  return (
    sides.length === 4 &&
    sides.every(
      ({ kind, start, end }, i) =>
        kind === "line" && (isLevel(i) || start.x === end.x) && isLevel(i) !== isLevel(i + 1),
    )
  );
}

/** Returns the loops of a stroke, before its stretch. They may cross, and the nonzero rule fills them. */
export function loopsOfStroke({ contours, pen, dashes }: StrokedShape, tolerance: number): Path[] {
  return contours.flatMap((contour) => {
    const path = fitContour(contour, tolerance);
    if (path.segments.length === 0) return dotOutline(contour.curves[0].start, point(1, 0), pen, tolerance);
    const vertices = new Set(contour.curves.map(({ start }) => start));
    if (!dashes) return strokeOutline(path, pen, vertices, tolerance);
    const measured = new MeasuredPath(path);
    return dashRanges(measured, dashes).flatMap((range) => {
      if (range[1] - range[0] > tolerance) return strokeOutline(dashBetween(measured, range), pen, vertices, tolerance);
      const { point: centre, tangent } = measured.at(range[0]);
      return dotOutline(centre, tangent, pen, tolerance);
    });
  });
}
