/**
 * Finds where each mark of a scene shows. All the edges go into one subdivision of the plane, and each face takes the
 * topmost mark that covers it. So neighbouring areas share their edges exactly, and those are parts of the true curves.
 */

import { addTo } from "../../core/collections.js";
import { UserError } from "../../core/errors.js";
import { checkLimit, MAX_COORDINATE } from "../../core/limits.js";
import { labelledAreas } from "../../geometry/boolean/labelled-areas.js";
import { type Subdivision, type Tally, tally } from "../../geometry/boolean/subdivision.js";
import { subdivide, weld } from "../../geometry/boolean/weld.js";
import { close, mapContour } from "../../geometry/curves/curve.js";
import { fitContour } from "../../geometry/curves/fit.js";
import type { Path } from "../../geometry/curves/path.js";
import { type Affine, compose, invert, scaling } from "../../geometry/primitives/affine.js";
import type { Point } from "../../geometry/primitives/point.js";
import { checkCoordinates, checkCurveCount } from "../drawing.js";
import { boundOfShape, isClearAround, loopsOfStroke, marksNear, topmost, WHITE } from "./marks.js";
import type { Mark, MarkShape, Mask, StrokedShape } from "./scene.js";

/** Curves are fitted within this many millimetres, and edges that come as near each other are made one. */
const PAINT_TOLERANCE = 0.0004;

export interface PaintOptions<M extends Mark> {
  /** Marks with the same label make one area. The label 0 is the paper's. */
  labelOf(mark: M): number;
  /** The colour of a label's area. */
  colourOf(label: number): string;
  readonly page: Mask | undefined;
  /** The factor by which the scene is enlarged first. The areas and the width are those of the enlarged scene. */
  readonly magnification: number;
  /** An area whose mean width is less than this is given to its neighbour. */
  readonly minWidth: number;
}

/** The loops of each label, with its area on their left, and a place on each sliver that was given away. */
interface Painting {
  readonly areas: Map<number, Path[]>;
  readonly slivers: Point[];
}

/** A scene is halved at most this many times. */
const MAX_HALVINGS = 6;

/**
 * Where too many edges meet to be sorted out at once, the lower and the upper half of the marks are painted apart. That
 * leaves only the edges that show in each.
 */
export function paint<M extends Mark>(scene: readonly M[], options: PaintOptions<M>, halvings = 0): Painting {
  const painting = paintAtOnce(scene, options);
  if (!(painting instanceof Error)) return painting;
  if (scene.length < 2 || halvings === MAX_HALVINGS) throw painting;
  const back = scaling(1 / options.magnification);
  const marks = [scene.slice(0, scene.length >> 1), scene.slice(scene.length >> 1)].flatMap((half) =>
    [...paint(half, { ...options, minWidth: 0 }, halvings + 1).areas].map(([label, loops]) => {
      const contours = loops.map(({ segments }) => mapContour({ closed: true, curves: segments }, back));
      return { shape: { kind: "fill", contours, rule: "nonzero" } as const, colour: WHITE, masks: [], label };
    }),
  );
  const whole = paintAtOnce(marks, { ...options, labelOf: ({ label }) => label });
  if (whole instanceof Error) throw whole;
  return whole;
}

/** Returns the error if the edges cannot be subdivided. */
function paintAtOnce<M extends Mark>(
  scene: readonly M[],
  { labelOf, colourOf, page, magnification, minWidth }: PaintOptions<M>,
): Painting | UserError {
  const paths: Path[] = [];
  const shapeOfPath: MarkShape[] = [];
  const added = new Set<MarkShape | Mask>();
  let curves = 0;
  const addShape = (shape: MarkShape): void => {
    if (added.has(shape)) return;
    added.add(shape);
    for (const path of loopsOf(shape, magnification)) {
      curves += path.segments.length;
      checkCurveCount(curves);
      paths.push(path);
      shapeOfPath.push(shape);
    }
  };
  const addMask = (mask: Mask): void => {
    if (added.has(mask)) return;
    added.add(mask);
    for (const { shape, masks } of mask.marks) {
      addShape(shape);
      masks.forEach(addMask);
    }
  };
  const marksOn = new Map<MarkShape, number[]>();
  const marks = scene.flatMap((mark) => withNeededMasks(mark, page));
  for (const [i, { shape, masks }] of marks.entries()) {
    addShape(shape);
    masks.forEach(addMask);
    addTo(marksOn, shape, i);
  }
  if (paths.length === 0) return { areas: new Map(), slivers: [] };
  if (page) addMask(page);

  let plane: Subdivision;
  try {
    ({ plane } = subdivide(paths, PAINT_TOLERANCE));
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
  const windings = plane.windings((chain) => {
    const counts: Tally<MarkShape> = new Map();
    for (const [path, passes] of chain.paths) tally(counts, shapeOfPath[path], passes);
    return counts;
  });
  const labelIn = (around: Tally<MarkShape>): number => {
    const covers = (shape: MarkShape): boolean =>
      shape.kind === "fill" && shape.rule === "evenodd" ? (around.get(shape) ?? 0) % 2 !== 0 : around.has(shape);
    // The paper beyond the page has a label of its own, so that a crack which runs out at the page's edge is enclosed.
    if (page && !topmost(page.marks, covers)) return OFF_PAGE;
    const near = [...around.keys()].flatMap((shape) => marksOn.get(shape) ?? []).sort((a, b) => a - b);
    const mark = topmost(
      near.map((i) => marks[i]),
      covers,
    );
    return mark ? labelOf(mark) : PAPER;
  };
  const labels = new Map<Tally<MarkShape>, number>();
  const { areas, slivers } = labelledAreas(
    plane.chains,
    (chain, isLeft) => {
      const around = windings(chain, isLeft);
      const label = labels.get(around) ?? labelIn(around);
      labels.set(around, label);
      return label;
    },
    minWidth,
    (a, b) => a > PAPER && b > PAPER && colourOf(a) === colourOf(b),
  );
  for (const label of [PAPER, OFF_PAGE]) areas.delete(label);
  return { areas, slivers };
}

const PAPER = 0;
const OFF_PAGE = -1;

/** Leaves out a mark that lies wholly outside the page or a mask, and the masks that certainly hide none of it. */
function withNeededMasks<M extends Mark>(mark: M, page: Mask | undefined): M[] {
  const box = boundOfShape(mark.shape);
  if (![...mark.masks, ...(page ? [page] : [])].every((mask) => marksNear(mask, box).length > 0)) return [];
  return [{ ...mark, masks: mark.masks.filter((mask) => !isClearAround(mask, box)) }];
}

function loopsOf(shape: MarkShape, magnification: number): Path[] {
  const map = scaling(magnification);
  const contours = shape.contours.map((contour) => mapContour(contour, map));
  contours.forEach(checkCoordinates);
  const loops =
    shape.kind === "fill"
      ? contours.map((contour) => fitContour(contour.closed ? contour : close(contour.curves), PAINT_TOLERANCE))
      : strokeRegion({ ...shape, contours }, magnification, map);
  return loops.filter(({ segments }) => segments.length > 0);
}

/** A stroke is welded on its own first, so that the lines inside it do not meet those of other marks. */
function strokeRegion(shape: StrokedShape, magnification: number, map: Affine): readonly Path[] {
  const { pen, dashes, stretch } = shape;
  checkLimit(pen.width * magnification, MAX_COORDINATE, "millimetres of width in a stroke");
  const enlarged = {
    ...shape,
    pen: { ...pen, width: pen.width * magnification },
    dashes: dashes && {
      lengths: dashes.lengths.map((length) => length * magnification),
      phase: dashes.phase * magnification,
    },
  };
  const fill = { rule: "nonzero" } as const;
  const { loops } = weld(
    loopsOfStroke(enlarged, PAINT_TOLERANCE).map((path) => ({ path, fill })),
    PAINT_TOLERANCE,
  );
  if (!stretch) return loops;
  const whole = compose(map, stretch, invert(map));
  return loops.map(({ segments }) =>
    fitContour(mapContour({ closed: true, curves: segments }, whole), PAINT_TOLERANCE),
  );
}
