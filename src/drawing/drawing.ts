/** A drawing as read from a file: exact curves, in millimetres with Y up, and where each came from. */

import type { Warning } from "../core/diagnostics.js";
import { mapPlaces } from "../core/diagnostics.js";
import { MM_PER_INCH } from "../core/display-units.js";
import { InputError } from "../core/errors.js";
import { checkLimit, MAX_COORDINATE, MAX_CURVES } from "../core/limits.js";
import type { Fill } from "../geometry/boolean/weld.js";
import { boxOfCurves, type Contour, mapContour } from "../geometry/curves/curve.js";
import { type Affine, compose, isIdentity, mapPoint, translation } from "../geometry/primitives/affine.js";
import { type Box, unionOf } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import { type Model, mapModel } from "../surface/model.js";
import type { FontFinder } from "./font.js";
import { ORIGINS } from "./origins.js";
import type { Mark } from "./painted/scene.js";
import { boxOfPicture, type Picture } from "./picture.js";
import type { ArtworkReading, Inclusion } from "./reading-choices.js";

/** An element or entity of the file. All its outlines share this object. */
export interface Source {
  /** This is present if the element is filled. The fill rule then decides which of its outlines are holes. */
  readonly fill?: Fill;
  /** The layers that contain the element, outermost first. */
  readonly layers: readonly string[];
  /** The ids of the groups that contain the element, followed by its own id or handle. */
  readonly ids: readonly string[];
  /** Other names that select it as a layer, if no layer has them: one as the file spells it, or that of an INSERT. */
  readonly layerAliases?: readonly string[];
  /** The stroke's colour and then the fill's, as #rrggbb. */
  readonly colours: readonly string[];
  /** The colours of its fill and of its stroke, where it has them. The lines of a DXF count as strokes. */
  readonly fillColour?: string | undefined;
  readonly strokeColour?: string | undefined;
  /** True if the loose ends are intended, like those of a letter's strokes, so that the element is not repaired. */
  readonly isWhole?: boolean;
  /** True for a letter of a text that hodocam has set. */
  readonly isText?: boolean;
  /** True for the dashes of a line that is cut as a perforation. */
  readonly isDash?: boolean;
  /** True for a place to drill. Its outline is one line of zero length. */
  readonly isPoint?: boolean;
  /** True for a filled area of a DXF. Those of one colour share their `fill`, so they unite where they meet. */
  readonly isHatch?: boolean;
  /** True for a model's section or silhouette. */
  readonly isFromModel?: boolean;
  readonly coat?: PaintInfo;
  /** True for an area as it is painted. All those of one drawing share their `fill`, and none overlaps another. */
  readonly isPainted?: boolean;
  /** True for a painted area that is white. Only its colour selects it. */
  readonly isPaper?: boolean;
  /** How the file says that it is to be cut. */
  readonly intent?: CutIntent | undefined;
}

/** A cut as a drawing for the Shaper Origin states it. A guide and an anchor are not to be cut. */
export interface CutIntent {
  readonly cut: "outside" | "inside" | "on" | "pocket" | "guide" | "anchor";
  readonly depth?: number;
}

/** What an element paints with its fill, or else with its stroke or its markers. */
export interface ElementMark extends Mark {
  readonly source: Source;
  readonly isFill: boolean;
  /** The file states no fill for the element, so it is black only by default. */
  readonly isUnstyled: boolean;
}

/** What a viewer paints of an SVG, in the coordinates in which the drawing was read. */
export interface Scene {
  readonly marks: readonly ElementMark[];
  readonly page: Box | undefined;
}

/** How an SVG element is painted, which determines whether its edges can be seen. */
export interface PaintInfo {
  /** An element with a higher number is painted later. */
  readonly order: number;
  /** The colour of the fill, if that is a single colour. */
  readonly colour: string | undefined;
  readonly isOpaque: boolean;
  /** True if the element has a stroke that stands out from its fill. */
  readonly hasRim: boolean;
  /**
   * The element's compositing group: the innermost element around it that fades, clips or filters it. An element in
   * such a group hides only what is in the same group.
   */
  readonly veil: object | undefined;
}

/** Returns a key that is equal for elements with the same layers and colours. */
export const styleKey = ({ layers, colours }: Source): string => JSON.stringify([layers, colours]);

/** A run of curves as drawn, with the element that it came from. */
export interface Outline extends Contour {
  readonly source: Source;
}

export interface Units {
  /** Millimetres in one unit of the file's coordinates. */
  readonly millimetres: number;
  /** How the unit was decided, in words for the user. */
  readonly reason: string;
}

/** Something in a file that was left out, and that `include` would bring in. */
export interface OmittedArt {
  readonly kind: Inclusion;
  readonly source: Source;
}

/** What a file holds, in millimetres with Y up. */
export interface Drawing {
  readonly outlines: readonly Outline[];
  readonly units: Units;
  /** Reports everything in the file that is not among the outlines, and every assumption made in reading it. */
  readonly warnings: readonly Warning[];
  /** This is present if an SVG was read by its outlines. */
  readonly scene?: Scene | undefined;
  /** The white areas of a drawing that was read as it is painted. They are not among its outlines until they are selected. */
  readonly paper?: readonly Outline[] | undefined;
  /** What `include` would add, by the names that could select it. */
  readonly omitted?: readonly OmittedArt[];
  /** This is present if the file is a picture. */
  readonly picture?: Picture | undefined;
  /** This is present if the file is a 3D model. The outlines are then its sections. */
  readonly model?: Model | undefined;
  /** The section at the tip of a hot-wire cut, if the tip has its own drawing. */
  readonly tip?: Drawing;
  /** What each entry of a job's `parts` draws, in its own coordinates, if this is the artwork of a job that has parts. */
  readonly parts?: readonly Drawing[];
  /** The transform that has been applied to the drawing since it was read. */
  readonly placement?: Affine;
}

export const MILLIMETRES_PER = { mm: 1, in: MM_PER_INCH } as const;

/** Options that supply what a file does not state, or override what it states wrongly. */
export interface ReadOptions {
  /** The unit of the file's coordinates. It overrides the unit that the file states. */
  readonly units?: keyof typeof MILLIMETRES_PER | undefined;
  /** The number of SVG px, or of a picture's pixels, in an inch. */
  readonly dpi?: number | undefined;
  /** These three apply to a model: its scale factor, the axis that is to point up, and the depths of its sections. */
  readonly scale?: number | undefined;
  readonly up?: UpAxis | undefined;
  readonly section?: readonly number[] | undefined;
  /** Adds a model's outline as seen from above, with its through holes, as the layer `silhouette`. */
  readonly silhouette?: boolean | undefined;
  /** Whether an SVG is read by its outlines, which is the default, or as a browser paints it. */
  readonly artwork?: ArtworkReading | undefined;
  /** What to read that is otherwise left out. */
  readonly include?: readonly Inclusion[] | undefined;
  /** Whether a picture is traced to outlines. By default it is, unless it has a `reliefDepth`. */
  readonly trace?: boolean | undefined;
  /** What is darker than this percentage of white is traced. By default it lies halfway between the ink and the paper. */
  readonly threshold?: number | undefined;
  /** Marks and holes that are less than this many millimetres across are not traced. */
  readonly speck?: number | undefined;
  /** Makes a model of a picture as a height map, with its darkest shade this far below its lightest. */
  readonly reliefDepth?: number | undefined;
  /** The job's tolerance, within which a height map is meshed. Default: 0.01 mm. */
  readonly tolerance?: number | undefined;
  /** Swaps a picture's black and white. */
  readonly invert?: boolean | undefined;
  /**
   * The size that the drawing will be given later. Tolerances are those of that size, but the result is not scaled. Only
   * a picture is given that size at once.
   */
  readonly finalSize?: FinalSize | undefined;
  /** It is called if the file has text to set. `readDrawing` supplies the installed fonts; without it, text is left out. */
  readonly loadFonts?: (() => Promise<FontFinder>) | undefined;
}

/** One of a factor, a width and a height. */
export interface FinalSize {
  readonly scale?: number | undefined;
  readonly width?: number | undefined;
  readonly height?: number | undefined;
}

export type UpAxis = "z" | "y" | "x" | "-z" | "-y" | "-x";

export const UNNAMED_SOURCE: Source = { layers: [], ids: [], colours: [] };

/** Returns the units for a file whose own unit is overridden by the `units` option. */
export function forcedUnits(units: keyof typeof MILLIMETRES_PER): Units {
  return { millimetres: MILLIMETRES_PER[units], reason: `1 unit = 1 ${units}, as asked` };
}

/** Returns the places to drill among the outlines. */
export const pointsIn = (outlines: readonly Outline[]): Point[] =>
  outlines.flatMap(({ source, curves }) => (source.isPoint ? [curves[0].start] : []));

export function boxOfOutlines(outlines: readonly Contour[]): Box {
  return boxOfCurves(outlines.flatMap((outline) => outline.curves));
}

export const isBlank = ({ outlines, model, picture }: Drawing): boolean => outlines.length === 0 && !model && !picture;

/** Returns the bounding box of the outlines, the model and the picture. The drawing must not be blank. */
export function boxOfDrawing({ outlines, model, picture }: Drawing): Box {
  return unionOf([boxOfOutlines(outlines), ...(model ? [model.box] : []), ...(picture ? [boxOfPicture(picture)] : [])]);
}

export function mapOutline(outline: Outline, map: Affine): Outline {
  return { ...mapContour(outline, map), source: outline.source };
}

export type Origin = keyof typeof ORIGINS;

/** Moves the drawing so that X0 Y0 lies at that place on its bounding box. Here the box also stands for the stock. */
export function placeOrigin(drawing: Drawing, origin: Origin): Drawing {
  if (origin === "drawing" || isBlank(drawing)) return drawing;
  const box = boxOfDrawing(drawing);
  const [across, back] = ORIGINS[origin].share;
  const [x, y] = [(1 - across) * box.minX + across * box.maxX, (1 - back) * box.minY + back * box.maxY];
  return mapDrawing(drawing, translation(-x, -y));
}

/** Like `mapDrawing`, but the copy has elements of its own, so that no fill rule ties it to another copy. */
export function copyOfDrawing(drawing: Drawing, map: Affine): Drawing {
  const sources = new Map<Source, Source>();
  const fills = new Map<Fill, Fill>();
  const copyOfFill = (fill: Fill): Fill => {
    const own = fills.get(fill) ?? { ...fill };
    fills.set(fill, own);
    return own;
  };
  const moved = mapDrawing(drawing, map);
  const outlines = moved.outlines.map(({ closed, curves, source }) => {
    const own = sources.get(source) ?? { ...source, ...(source.fill && { fill: copyOfFill(source.fill) }) };
    sources.set(source, own);
    return { closed, curves, source: own };
  });
  return { ...moved, outlines };
}

export function mapDrawing(drawing: Drawing, map: Affine): Drawing {
  if (isIdentity(map)) return drawing;
  return {
    ...drawing,
    placement: drawing.placement ? compose(map, drawing.placement) : map,
    outlines: drawing.outlines.map((outline) => mapOutline(outline, map)),
    ...(drawing.paper && { paper: drawing.paper.map((outline) => mapOutline(outline, map)) }),
    ...(drawing.model && { model: mapModel(drawing.model, map) }),
    ...(drawing.picture && { picture: { ...drawing.picture, map: compose(map, drawing.picture.map) } }),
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
