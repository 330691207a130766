/** Makes the outlines of a drawing that is read as it is painted. */

import { note, type Warning, warning } from "../../core/diagnostics.js";
import { withWarnings } from "../../core/errors.js";
import { formatCount, formatLength } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { mapContour } from "../../geometry/curves/curve.js";
import { type Affine, IDENTITY, mapPoint, scaling } from "../../geometry/primitives/affine.js";
import { type Box, centreOf, encloses, mapBox, overlap, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import { clamp, type Point } from "../../geometry/primitives/point.js";
import {
  boxOfOutlines,
  type Drawing,
  type ElementMark,
  type FinalSize,
  type Outline,
  type Scene,
  type Source,
} from "../drawing.js";
import { boundOfShape, clipToBox, isPaperColour } from "./marks.js";
import { paint } from "./paint.js";
import type { MarkShape } from "./scene.js";

/**
 * Rounded coordinates leave slivers between shapes that were meant to meet. A sliver is narrower than this share of the
 * drawing's final size, within this range of millimetres.
 */
const SLIVER_SHARE = 2e-4;
const SLIVER_RANGE = [0.02, 0.1];

/** If what shows needs this many times the enlargement that was foreseen, it is painted again. */
const MAX_MISJUDGED_SIZE = 2;

export function paintedAreas(
  scene: Scene,
  size: FinalSize = {},
  earlier: readonly Warning[] = [],
): Pick<Drawing, "outlines" | "paper" | "warnings"> {
  const { marks, page } = scene;
  const boxes = marks.map(({ shape }) => mapBox(stretchOf(shape), boxOfOutlines(shape.contours)));
  const foreseen = page ?? unionOf(marks.map(({ shape }) => boundOfShape(shape)));
  const warnings = [...earlier, ...(page ? checkPage(marks, boxes, page) : [])];
  let areas = withWarnings(warnings, () => areasAtSize(scene, foreseen, size));
  const box = areas.outlines.length > 0 ? boxOfOutlines(areas.outlines) : foreseen;
  if (magnificationOf(box, size) > MAX_MISJUDGED_SIZE * magnificationOf(foreseen, size))
    areas = withWarnings(warnings, () => areasAtSize(scene, box, size));
  if (areas.outlines.length === 0 && areas.paper.length > 0)
    warnings.push(
      warning(
        "all-white",
        `all the paint is white, which counts as the paper; select it with ${mention("colour", "white")}`,
      ),
    );
  return { ...areas, warnings: [...warnings, ...areas.warnings] };
}

function magnificationOf(box: Box, { scale = 1, width, height }: FinalSize): number {
  const [across, up] = sizeOf(box);
  const factor = width !== undefined ? width / across : height !== undefined ? height / up : scale;
  return factor > 0 && factor < Infinity ? factor : 1;
}

function areasAtSize(
  { marks, page }: Scene,
  box: Box,
  size: FinalSize,
): { outlines: Outline[]; paper: Outline[]; warnings: Warning[] } {
  const magnification = magnificationOf(box, size);
  const minWidth = clamp(SLIVER_SHARE * magnification * Math.max(...sizeOf(box)), SLIVER_RANGE[0], SLIVER_RANGE[1]);
  const { sources, labelOf } = labeller();
  const { areas, slivers } = paint(marks, {
    labelOf,
    colourOf: (label) => sources[label - 1].colours[0],
    page: page && clipToBox(page),
    magnification,
    minWidth,
  });
  const back = scaling(1 / magnification);
  const all = [...areas]
    .sort(([a], [b]) => a - b)
    .flatMap(([label, loops]) =>
      loops.map(
        ({ segments }): Outline => ({
          ...mapContour({ closed: true, curves: segments }, back),
          source: sources[label - 1],
        }),
      ),
    );
  const narrow = `narrower than ${formatLength(minWidth)}`;
  const warnings: Warning[] = [];
  const fills = new Map(marks.filter(({ isFill }) => isFill).map(({ source, colour }) => [source, colour]));
  const hairlines = marks.filter(
    ({ shape, colour, source }) =>
      shape.kind === "stroke" &&
      shape.pen.width * magnification < minWidth &&
      !isPaperColour(colour) &&
      !(fills.get(source) === colour && shape.contours.every(({ closed }) => closed)),
  );
  if (hairlines.length > 0) {
    const message = `strokes ${narrow} have no area, and are left out; to cut along them, set ${mention("artwork", "outlines")}`;
    warnings.push(warning("hairline-dropped", message, { places: hairlines.map(({ shape }) => startOfShape(shape)) }));
  }
  if (slivers.length > 0) {
    const what = `${narrow} to the colours beside them`;
    const details = { places: slivers.map((place) => mapPoint(back, place)), groupMessage: `gave slivers ${what}` };
    warnings.push(note("slivers-merged", `gave ${formatCount(slivers.length, "sliver")} ${what}`, details));
  }
  return {
    outlines: all.filter(({ source }) => !source.isPaper),
    paper: all.filter(({ source }) => source.isPaper),
    warnings,
  };
}

const stretchOf = (shape: MarkShape): Affine => (shape.kind === "stroke" && shape.stretch) || IDENTITY;

const startOfShape = (shape: MarkShape): Point => mapPoint(stretchOf(shape), shape.contours[0].curves[0].start);

/** Marks that no selection can tell apart share a label, from 1, and a source. */
function labeller(): { sources: Source[]; labelOf(mark: ElementMark): number } {
  // Areas never overlap, so either rule fills them. This one also nests loops that are picked from different areas.
  const fill = { rule: "evenodd" } as const;
  const sources: Source[] = [];
  const labels = new Map<string, number>();
  const labelOf = ({ source, colour, isFill }: ElementMark): number => {
    const key = JSON.stringify([source, colour, isFill]);
    const label =
      labels.get(key) ??
      sources.push({
        ...source,
        fill,
        colours: [colour],
        [isFill ? "fillColour" : "strokeColour"]: colour,
        isWhole: true,
        isPainted: true,
        ...(isPaperColour(colour) && { isPaper: true }),
      });
    labels.set(key, label);
    return label;
  };
  return { sources, labelOf };
}

/** Art may pass the page's edge by this share of the page's size without a word. */
const PAGE_TOLERANCE = 1e-3;

function checkPage(marks: readonly ElementMark[], boxes: readonly Box[], page: Box): Warning[] {
  const tolerance = PAGE_TOLERANCE * Math.max(...sizeOf(page));
  const beyond = boxes.filter(
    (box, i) => marks[i].masks.length === 0 && !isPaperColour(marks[i].colour) && !encloses(page, box, tolerance),
  );
  const off = beyond.filter((box) => !overlap(page, box));
  if (off.length > 0)
    return [warning("art-off-page", "art that lies off the page is left out", { places: off.map(centreOf) })];
  return beyond.length > 0
    ? [note("art-past-page", "art that runs past the page ends at its edge", { places: beyond.map(centreOf) })]
    : [];
}
