/** The room that a part takes up on a sheet, for nesting: all that it draws, less the windows in which other parts may lie. */

import { concatenated } from "../core/collections.js";
import type { Outline } from "../drawing/drawing.js";
import { boxOfPicture } from "../drawing/picture.js";
import { repair, repairedLoops } from "../drawing/repair/repair.js";
import { combineRegions } from "../geometry/boolean/combine.js";
import { flatten } from "../geometry/curves/curve.js";
import { areaOf, type Path, reversePath } from "../geometry/curves/path.js";
import { line } from "../geometry/curves/segment.js";
import { boxOf, cornersOf, expandBox, overlap } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import { Enclosure, nestLoops, POLYGON_TOLERANCE, SAME_LINE_TOLERANCE } from "../geometry/spatial/nesting.js";
import { selectsOutlines } from "../operations/definition.js";
import { definitionOf } from "../operations/registry.js";
import type { Artwork, Body } from "../setup/designs.js";
import { convexHull } from "../setup/nesting/loops.js";
import { selectAsRead } from "../setup/selection.js";
import type { Machine } from "../tooling/machine.js";
import { type Job, processOf } from "./job.js";
import { resolveWithoutParts } from "./sheets.js";
import { penetrationsOf } from "./through-cuts.js";

/** What a job does to its outlines, as they were read. */
export interface OutlineRoles {
  /** Some operation selects these. */
  readonly used: ReadonlySet<Outline>;
  /** It cuts through along these. */
  readonly parted: ReadonlySet<Outline>;
  /** What lies inside these would be cut up, or would come loose. */
  readonly wasted: ReadonlySet<Outline>;
  /** It burns pictures, which then take up their whole frames. */
  readonly burnsPictures: boolean;
}

export function rolesOf(job: Job, artworks: readonly Artwork[], machine: Machine): OutlineRoles {
  const process = processOf(machine);
  const [used, parted, wasted] = [0, 1, 2].map(() => new Set<Outline>());
  for (const { boundary } of job.operations)
    for (const outline of boundary ? selectAsRead(artworks, boundary, job.join) : []) used.add(outline);
  for (const { setup, operations } of resolveWithoutParts(job, machine)) {
    const penetrations = penetrationsOf(
      operations,
      operations.map(() => 0),
      setup,
      process,
    );
    const needsTabs =
      process === "mill" && !setup.stock.isHeldAllOver && operations.some(({ effects }) => effects.tabHeight);
    for (const [i, { definition, effects, written, operation }] of operations.entries()) {
      if (!selectsOutlines(definition) || operation.isDowels) continue;
      const { reachesBottom, mayGoThrough, isThrough } = penetrations[i];
      const isParting =
        !!definition.frees && !effects.clears && (reachesBottom || (mayGoThrough && isThrough === undefined));
      const removesInside =
        definition.input === "holes" ? !definition.isDrilling : definition.input === "region" && !effects.runsOn;
      for (const outline of selectAsRead(artworks, written.select, job.join)) {
        used.add(outline);
        if (isParting) parted.add(outline);
        if (removesInside || (isParting && needsTabs && effects.tabHeight === undefined)) wasted.add(outline);
      }
    }
  }
  const burnsPictures = job.operations.some(({ op }) => definitionOf(op).input === "picture");
  return { used, parted, wasted, burnsPictures };
}

/** Polygons by the even-odd rule, within `POLYGON_TOLERANCE` of the curves. None repeats its first point. */
export function footprintOf(
  { drawing, asRead }: Body,
  { parted, wasted, burnsPictures }: OutlineRoles,
  join: number,
): Point[][] {
  const { outlines, model, picture } = drawing;
  const all = repair(outlines, join).outlines;
  const solids = outermost(all.flatMap(({ closed, curves }) => (closed ? [new Enclosure(curves)] : [])));
  const isCovered = (p: Point): boolean => solids.some((solid) => solid.locate(p) !== "outside");
  const lines = all.flatMap(({ closed, curves }) => (closed ? [] : [flatten(curves, POLYGON_TOLERANCE)]));
  // Lines that lie outside every loop may still be the edge of the part, with gaps in it.
  const loose = concatenated(lines.filter((points) => !points.every(isCovered)));
  const hull = convexHull(loose.flatMap((p) => cornersOf(expandBox(boxOf([p]), POLYGON_TOLERANCE))));
  // A 3D operation works on the model's whole box, and a laser on a picture's.
  const boxes = [model?.box, picture && (burnsPictures || outlines.length === 0) ? boxOfPicture(picture) : undefined];
  const others = [...(loose.length > 0 ? [[...hull]] : []), ...boxes.flatMap((box) => (box ? [cornersOf(box)] : []))];
  const outer = [...solids.map(cornersOfLoop), ...others];
  if (others.length > 0) return united(outer);

  const loopsIn = (role: ReadonlySet<Outline>): Enclosure[] =>
    repairedLoops(
      outlines.filter((_, i) => role.has(asRead[i])),
      join,
    );
  const [cut, lost] = [loopsIn(parted), loopsIn(wasted)];
  const nesting = nestLoops(cut);
  const marks = all.map(({ curves }) => flatten(curves, POLYGON_TOLERANCE));
  const windows = cut.filter((loop, i) => {
    const { parent, copyOf } = nesting[i];
    if (parent === undefined || copyOf !== undefined || nesting[parent].parent !== undefined) return false;
    const isLost = lost.some((other) => other.relationOf(loop) === "same");
    return (
      !isLost &&
      !marks.some(
        (points) =>
          overlap(boxOf(points), loop.box) &&
          points.some((p) => loop.locate(p, SAME_LINE_TOLERANCE + join) === "inside"),
      )
    );
  });
  return [...united(outer), ...windows.map(cornersOfLoop)];
}

function outermost(loops: readonly Enclosure[]): Enclosure[] {
  const nesting = nestLoops(loops);
  return loops.filter((_, i) => nesting[i].parent === undefined && nesting[i].copyOf === undefined);
}

const cornersOfLoop = ({ polygon }: Enclosure): Point[] => polygon.points.slice(0, -1);

/** Polygons within this many millimetres of each other touch. */
const WELD_TOLERANCE = 1e-4;

function united(polygons: readonly Point[][]): Point[][] {
  if (polygons.length < 2) return [...polygons];
  const loops = polygons.map((corners): Path => {
    const loop = {
      closed: true,
      segments: corners.map((corner, i) => line(corner, corners[(i + 1) % corners.length])),
    };
    return areaOf(loop) > 0 ? loop : reversePath(loop);
  });
  return combineRegions([loops], ([isInside]) => isInside, WELD_TOLERANCE).loops.map(({ segments }) =>
    segments.map(({ start }) => start),
  );
}
