/** A drawing as read from a file: exact curves, in millimetres with Y up, and where each came from. */

import type { Warning } from "../core/diagnostics.js";
import { mapPlaces } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { checkLimit, MAX_COORDINATE, MAX_CURVES } from "../core/limits.js";
import type { Fill } from "../geometry/boolean/weld.js";
import { boxOfCurves, type Contour, mapContour } from "../geometry/curves/curve.js";
import { type Affine, compose, mapPoint, translation } from "../geometry/primitives/affine.js";
import { type Box, centreOf, unionOf } from "../geometry/primitives/box.js";
import { type Model, mapModel } from "../surface/model.js";

/** An element or entity of the file. Its outlines share this object. */
export interface Source {
  /** Present if it is filled: the rule then decides between its outlines. */
  readonly fill?: Fill;
  /** The layers that it lies in, outermost first. */
  readonly layers: readonly string[];
  /** Its own id or handle, after those of the groups that it lies in. */
  readonly ids: readonly string[];
  /** As #rrggbb: the stroke's colour, then the fill's. */
  readonly colours: readonly string[];
  /** Its loose ends are meant, like those of a letter's strokes, so it needs no repair. */
  readonly isWhole?: boolean;
  readonly coat?: PaintInfo;
}

/** How an element of a picture is painted, which tells whether its edges can be seen. */
export interface PaintInfo {
  /** Higher ones are painted later. */
  readonly order: number;
  /** Of its fill, if that has one colour. */
  readonly colour: string | undefined;
  readonly isOpaque: boolean;
  /** It has a stroke that stands out from its fill. */
  readonly hasRim: boolean;
  /** The innermost element round it that fades, clips or filters it. It then hides only what is in the same one. */
  readonly veil: object | undefined;
}

/** The same for elements of the same layers and colours. */
export const styleKey = ({ layers, colours }: Source): string => JSON.stringify([layers, colours]);

/** A run of curves as drawn, with the element that it came from. */
export interface Outline extends Contour {
  readonly source: Source;
}

export interface Units {
  /** Millimetres in one unit of the file's coordinates. */
  readonly millimetres: number;
  /** How that was decided, in words. */
  readonly reason: string;
}

/** What a file holds, in millimetres with Y up. */
export interface Drawing {
  readonly outlines: readonly Outline[];
  readonly units: Units;
  /** Everything in the file that is not among the outlines, and every doubt about it. */
  readonly warnings: readonly Warning[];
  /** If the file is a 3D one. The outlines are then its sections. */
  readonly model?: Model | undefined;
  /** For a hot wire: the tip's section, if it has its own. */
  readonly tip?: Drawing;
  /** How it has been moved since it was read. */
  readonly placement?: Affine;
}

export const MILLIMETRES_PER = { mm: 1, in: 25.4 } as const;

/** What a file does not say of itself, or says wrongly. */
export interface ReadOptions {
  /** What one unit of the file's coordinates is, whatever the file says. */
  readonly units?: keyof typeof MILLIMETRES_PER | undefined;
  /** The size of an SVG px. */
  readonly dpi?: number | undefined;
  /** For a model: a factor on its size, the axis that is to point up, and the depths at which to take its outlines. */
  readonly scale?: number | undefined;
  readonly up?: UpAxis | undefined;
  readonly section?: readonly number[] | undefined;
}

export type UpAxis = "z" | "y" | "x" | "-z" | "-y" | "-x";

export const UNNAMED: Source = { layers: [], ids: [], colours: [] };

/** The units that `--units` asks for. */
export function forcedUnits(units: keyof typeof MILLIMETRES_PER): Units {
  return { millimetres: MILLIMETRES_PER[units], reason: `1 unit = 1 ${units}, as asked` };
}

export function boxOfOutlines(outlines: readonly Contour[]): Box {
  return boxOfCurves(outlines.flatMap((outline) => outline.curves));
}

export const isBlank = ({ outlines, model }: Drawing): boolean => outlines.length === 0 && !model;

/** Round its outlines and its model. It must not be blank. */
export function boxOfDrawing({ outlines, model }: Drawing): Box {
  return unionOf([boxOfOutlines(outlines), ...(model ? [model.box] : [])]);
}

export function mapOutline(outline: Outline, map: Affine): Outline {
  return { ...mapContour(outline, map), source: outline.source };
}

export type Origin = "lower-left" | "center" | "drawing";

/** Moves the drawing so that X0 Y0 lies at that place on its bounding box. */
export function placeOrigin(drawing: Drawing, origin: Origin): Drawing {
  if (origin === "drawing" || isBlank(drawing)) return drawing;
  const box = boxOfDrawing(drawing);
  const { x, y } = origin === "center" ? centreOf(box) : { x: box.minX, y: box.minY };
  return mapDrawing(drawing, translation(-x, -y));
}

/** Turned over from left to right, within the same bounding box. */
export function mirrored(drawing: Drawing): Drawing {
  if (isBlank(drawing)) return drawing;
  return mapDrawing(drawing, [-1, 0, 0, 1, 2 * centreOf(boxOfDrawing(drawing)).x, 0]);
}

export function mapDrawing(drawing: Drawing, map: Affine): Drawing {
  return {
    ...drawing,
    placement: drawing.placement ? compose(map, drawing.placement) : map,
    outlines: drawing.outlines.map((outline) => mapOutline(outline, map)),
    ...(drawing.model && { model: mapModel(drawing.model, map) }),
    warnings: drawing.warnings.map((each) => mapPlaces(each, (place) => mapPoint(map, place))),
  };
}

export const checkCurveCount = (count: number): void => checkLimit(count, MAX_CURVES, "curves, copies included");

/** Refuses coordinates that are not numbers, or too large to compute with. */
export function checkCoordinates({ curves }: Contour): void {
  let magnitude = 0;
  for (const curve of curves) {
    for (const { x, y } of curve.kind === "bezier" ? curve.points : [curve.start, curve.end])
      magnitude = Math.max(magnitude, Math.abs(x), Math.abs(y));
  }
  checkMagnitude(magnitude);
}

export function checkMagnitude(magnitude: number): void {
  if (!(magnitude <= MAX_COORDINATE)) {
    throw new InputError(`a coordinate is not a number, or lies more than ${MAX_COORDINATE / 1e6} km from the origin`);
  }
}
