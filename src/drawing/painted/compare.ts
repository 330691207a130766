/**
 * Compares the region that outlines bound with what is painted, on a grid of points.
 *
 * A thin stroke is taken for what it usually is in a drawing for cutting: a line to cut along, and no area. So is a
 * white shape with a thin stroke, unless it lies on a colour, and any stroke that states a kind of cut.
 */

import { addTo, minBy, sumBy } from "../../core/collections.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { areaOf } from "../../geometry/curves/path.js";
import { IDENTITY, invert, mapPoint } from "../../geometry/primitives/affine.js";
import { type Box, encloses, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { boxOfOutlines, type Drawing, type ElementMark, mapOutline, type Outline, type Source } from "../drawing.js";
import { toRegion } from "../region.js";
import { boundOfShape, isClearAround, isPaperColour, topmost } from "./marks.js";
import { ShapeProbe } from "./probe.js";
import type { MarkShape } from "./scene.js";

/** The grid has about this many points. */
const GRID_POINTS = 5000;

/**
 * A stroke is wide if it is at least a share of a size, and at least so many millimetres. The first rule is for the
 * whole drawing, and lets an editor's default line pass on a small part. The second is for the selected art.
 */
const WIDE_IN_DRAWING = { share: 0.05, millimetres: 0.4 };
const WIDE_IN_SELECTION = { share: 0.015, millimetres: 2 };

export type Cause = "white" | "stroke" | "clip" | "overlap";

export interface Difference {
  /** The area in which the readings differ, as a share of that which either has. */
  readonly share: number;
  /** What makes most of the difference, and a place where it does, in the drawing's coordinates. */
  readonly cause: Cause;
  readonly at: Point;
}

export interface Comparison {
  /** The factor by which the drawing is scaled afterwards. */
  readonly scale: number;
  /** White shapes among these cover the art, although they are not among the outlines. */
  readonly covers: ReadonlySet<Source>;
  /** A shape that lies on another of a different colour may be meant as a hole in it. */
  readonly allowsHoles: boolean;
}

/** `outlines` are all those of some of the drawing's elements. Returns nothing if the readings agree. */
export function differenceFromPainted(
  drawing: Drawing,
  outlines: readonly Outline[],
  { scale, covers, allowsHoles }: Comparison,
): Difference | undefined {
  const chosen = new Set(outlines.map(({ source }) => source));
  const toScene = invert(drawing.placement ?? IDENTITY);
  const own = drawing.scene?.marks.filter(({ source }) => chosen.has(source)) ?? [];
  if (own.length === 0) return undefined;
  const limitFor = (art: readonly Outline[], { share, millimetres }: typeof WIDE_IN_DRAWING): number =>
    Math.max(share * Math.max(...sizeOf(boxOfOutlines(art))), millimetres / scale);
  const wide = Math.min(limitFor(drawing.outlines, WIDE_IN_DRAWING), limitFor(outlines, WIDE_IN_SELECTION));
  const isArea = ({ shape, source }: ElementMark): boolean =>
    shape.kind === "fill" || (!source.intent && shape.pen.width >= wide);
  const isCover = ({ source, colour }: ElementMark): boolean =>
    covers.has(source) && isPaperColour(colour) && !source.strokeColour;
  const areas = (drawing.scene?.marks ?? []).filter(
    (mark) => (chosen.has(mark.source) || isCover(mark)) && isArea(mark),
  );
  const inks = areas.filter(({ colour }) => !isPaperColour(colour));
  if (inks.length === 0) return undefined;
  const inkTree = new BoxTree(inks.map(boundOf));
  const inksNear = (mark: ElementMark): ElementMark[] => inkTree.overlapping(boundOf(mark)).map((i) => inks[i]);
  const isLineWork = (mark: ElementMark): boolean =>
    isPaperColour(mark.colour) &&
    mark.source.strokeColour !== undefined &&
    !inksNear(mark).some((ink) => orderOf(ink) <= orderOf(mark));
  const marks = areas.filter((mark) => !isLineWork(mark));
  const mayDiffer = (mark: ElementMark): boolean =>
    mark.shape.kind === "stroke" ||
    isPaperColour(mark.colour) ||
    mark.masks.some((mask) => !isClearAround(mask, boundOf(mark))) ||
    inksNear(mark).some(
      (other) =>
        other !== mark &&
        !(allowsHoles && isVisibleOn(mark, other)) &&
        mark.shape.contours.some(({ curves }) => encloses(boundOf(other), boxOfCurves(curves))),
    );
  if (!marks.some(mayDiffer)) return undefined;

  const sources = new Set(marks.map(({ source }) => source));
  const drawn = outlines.filter(({ source }) => sources.has(source)).map((outline) => mapOutline(outline, toScene));
  const box = unionOf(marks.map(({ shape }) => boundOfShape(withoutMitres(shape))));
  const [width, height] = sizeOf(box);
  const step = Math.max(Math.sqrt((width * height) / GRID_POINTS), Math.max(width, height) / GRID_POINTS);
  const { loops } = toRegion({ ...drawing, outlines: drawn }, { closesFills: true });
  const region: MarkShape = {
    kind: "fill",
    rule: "nonzero",
    contours: loops.map(({ segments }) => ({ closed: true, curves: segments })),
  };
  const probe = new ShapeProbe(step / 20);
  const tree = new BoxTree(marks.map(boundOf));
  const places = new Map<Cause, Point[]>();
  let either = 0;
  for (let y = box.minY + step / 2; y < box.maxY; y += step) {
    for (let x = box.minX + step / 2; x < box.maxX; x += step) {
      const p = point(x, y);
      const isCovered = probe.at(p);
      const near = tree
        .around(p, 0)
        .sort((a, b) => a - b)
        .map((i) => marks[i]);
      const here = near.filter(({ shape }) => isCovered(shape));
      const top = topmost(here, isCovered);
      const [isPainted, isDrawn] = [
        top !== undefined && !isPaperColour(top.colour),
        loops.length > 0 && isCovered(region),
      ];
      if (isPainted || isDrawn) either++;
      const cause = isPainted !== isDrawn && causeOf(top, here, allowsHoles);
      if (cause) addTo(places, cause, p);
    }
  }
  if (places.size === 0) return undefined;
  const [cause, points] = minBy([...places], ([, each]) => -each.length);
  // A few filled marks among lines to cut are a small part of the whole.
  const whole =
    drawn.length < outlines.length ? sumBy(toRegion({ ...drawing, outlines }).loops, areaOf) / step ** 2 : 0;
  return {
    share: sumBy([...places.values()], ({ length }) => length) / Math.max(either, whole),
    cause,
    at: mapPoint(drawing.placement ?? IDENTITY, points[points.length >> 1]),
  };
}

const boundOf = ({ shape }: ElementMark): Box => boundOfShape(shape);

/** Editors write mitre limits of thousands, which would spread the grid far beyond the art. */
const withoutMitres = (shape: MarkShape): MarkShape =>
  shape.kind === "stroke" ? { ...shape, pen: { ...shape.pen, miterLimit: 1 } } : shape;

const orderOf = ({ source }: ElementMark): number => source.coat?.order ?? 0;

/** Whether the edge of a mark that lies on another can be seen, is stated to be a cut, or was never meant to be looked at. */
const isVisibleOn = ({ colour, source, isUnstyled }: ElementMark, under: ElementMark): boolean =>
  colour !== under.colour || !!source.coat?.hasRim || !!source.intent || isUnstyled;

/** `here` is the marks whose shapes cover a point at which the readings differ, and `top` is the one that shows. */
function causeOf(top: ElementMark | undefined, here: readonly ElementMark[], allowsHoles: boolean): Cause | undefined {
  if (!top) return here.length > 0 ? "clip" : "stroke";
  if (top.shape.kind === "stroke") return "stroke";
  if (here.some(({ colour }) => isPaperColour(colour))) return "white";
  const under = here[here.indexOf(top) - 1];
  return allowsHoles && under && isVisibleOn(top, under) ? undefined : "overlap";
}
