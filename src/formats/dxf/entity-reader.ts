/** Turns each visible entity into outlines, or says why it is left out and what would bring it in. */

import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { quote } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { Source } from "../../drawing/drawing.js";
import type { FontFinder } from "../../drawing/font.js";
import type { Inclusion } from "../../drawing/reading-choices.js";
import type { Fill } from "../../geometry/boolean/weld.js";
import { type Contour, mapContour } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { compose } from "../../geometry/primitives/affine.js";
import { toXY } from "../../geometry/primitives/vec3.js";
import type { DrawingBuilder } from "../drawing-builder.js";
import type { InheritedColours } from "./colours.js";
import type { DxfDocument } from "./document.js";
import { checkRange, type Entity, geometryOf } from "./entities.js";
import { type Frame, planeOf, pointIn } from "./frames.js";
import { areaOfHatch, areaOfSolid } from "./hatches.js";
import { dashesOf, hasGaps } from "./line-types.js";
import { type DxfRecord, isText, type Warn } from "./records.js";
import { fitPointWarning } from "./splines.js";
import { EMBEDDED_OBJECT, setText } from "./text/set-text.js";
import { Typesetter } from "./text/typesetter.js";

/** Where an entity lies and how it looks, with all that it inherits from its layer and from the INSERTs round it. */
export interface EntityContext {
  readonly frame: Frame;
  readonly layer: string;
  /** The layers of the INSERTs round it, outermost first. */
  readonly layerAliases: readonly string[];
  readonly ids: readonly string[];
  readonly colour: string;
  readonly inherited: InheritedColours;
  /** The name of its line type, in upper case. */
  readonly lineType: string;
  readonly isPlotted: boolean;
  /** Reports something about the entity. `detail` follows its type. */
  warn(kind: Diagnostic, detail?: string): void;
}

const ANNOTATIONS = new Set("DIMENSION ARC_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE".split(" "));
const AREAS = new Set(["HATCH", "SOLID", "TRACE"]);

function sourceOf({ layer, layerAliases, ids }: EntityContext, colour: string, isFilled: boolean): Source {
  const paint = isFilled ? { fillColour: colour } : { strokeColour: colour };
  return { layers: [layer], ...(layerAliases.length > 0 && { layerAliases }), ids, colours: [colour], ...paint };
}

export class EntityReader {
  /** The areas of one colour share a fill. */
  private readonly fills = new Map<string, Fill>();

  /** `fonts` is present if text is to be set. */
  constructor(
    private readonly document: DxfDocument,
    private readonly builder: DrawingBuilder,
    private readonly include: readonly Inclusion[],
    private readonly fonts: FontFinder | undefined,
  ) {}

  read(entity: Entity, context: EntityContext): void {
    const { record } = entity;
    const count = this.builder.outlines.length;
    if (record.type === "POINT") this.readPoint(record, context);
    else if (AREAS.has(record.type)) this.readArea(record, context);
    else if (isText(record)) this.readText(record, context);
    else this.readCurve(entity, context);
    if (!context.isPlotted && this.builder.outlines.length > count)
      context.warn(warning("unplotted-layer", "entities on a layer that is not plotted are still cut"));
  }

  private readPoint(record: DxfRecord, context: EntityContext): void {
    const source = sourceOf(context, context.colour, false);
    if (this.include.includes("points")) {
      const at = toXY(pointIn(context.frame, record.point(10)));
      const contour = { closed: false, curves: [line(at, at)] };
      checkRange([contour]);
      this.builder.add(contour, { ...source, isWhole: true, isPoint: true });
    } else {
      this.builder.omit("points", source);
      context.warn(warning("unsupported-entity", `points are not drilled without ${mention("include", "points")}`));
    }
  }

  private readArea(record: DxfRecord, context: EntityContext): void {
    const { colour, frame, warn } = context;
    const source = sourceOf(context, colour, true);
    if (!this.include.includes("hatches")) {
      this.builder.omit("hatches", source);
      warn(warning("unsupported-entity", `hatches and solids are not cut without ${mention("include", "hatches")}`));
      return;
    }
    const { contours, isTilted } =
      record.type === "HATCH" ? areaOfHatch(record, frame, warn) : areaOfSolid(record, frame);
    reportShape(contours.length, isTilted, warn);
    const fill = this.fills.get(colour) ?? { rule: "nonzero" };
    this.fills.set(colour, fill);
    this.add(contours, { ...source, fill, isHatch: true });
  }

  private readText(record: DxfRecord, context: EntityContext): void {
    const words = (record.type === "MTEXT" ? record.rawText(3, 1) : record.rawText(1)).trim();
    if (words === "" && !record.codes.includes(EMBEDDED_OBJECT)) return;
    const warn: Warn = (kind) => context.warn(kind, ` ${quote(words)}`);
    if (!this.fonts) {
      // Whether its letters would be fills or strokes depends on the font.
      this.builder.omit("text", { ...sourceOf(context, context.colour, true), strokeColour: context.colour });
      const needed = this.include.includes("text") ? "fonts to set it in" : mention("include", "text");
      warn(warning("annotation-skipped", `text is not cut without ${needed}`));
      return;
    }
    const typesetter = new Typesetter(this.fonts, this.document.textStyles, warn);
    const { letters, plane } = setText(record, context, typesetter);
    if (letters.length > 0) reportShape(letters.length, plane.isTilted, warn);
    const placed = letters.map(({ contours, map }) =>
      contours.map((each) => mapContour(each, compose(plane.map, map))),
    );
    checkRange(placed.flat());
    for (const [i, { colour, isFilled }] of letters.entries()) {
      const fill = isFilled && ({ fill: { rule: "nonzero" } } as const);
      this.add(placed[i], { ...sourceOf(context, colour, isFilled), ...fill, isWhole: true, isText: true });
    }
  }

  private readCurve(entity: Entity, context: EntityContext): void {
    const { record, members } = entity;
    const { frame, warn } = context;
    const geometry = geometryOf(entity, frame, false);
    if (!geometry) {
      warn(
        ANNOTATIONS.has(record.type)
          ? warning("annotation-skipped", "dimensions and other annotations are not cut")
          : warning("unsupported-entity", `${record.type} entities are not cut`),
      );
      return;
    }
    checkRange(geometry.contours);
    reportShape(geometry.contours.length, geometry.isTilted, warn);
    if (record.type === "SPLINE" && !record.codes.includes(10)) warn(fitPointWarning());
    const hasWidth = (part: DxfRecord): boolean => [40, 41, 43].some((code) => part.numbers(code).some(Boolean));
    if (record.type.endsWith("POLYLINE") && [record, ...members].some(hasWidth))
      warn(warning("polyline-width", "a polyline with a width is cut along its centre line"));
    const source = sourceOf(context, context.colour, false);
    const dashes = geometry.contours.length > 0 ? this.dashesOf(entity, context) : undefined;
    this.add(dashes ?? geometry.contours, dashes ? { ...source, isWhole: true, isDash: true } : source);
  }

  /** Returns nothing for a curve that is cut as a solid line. */
  private dashesOf(entity: Entity, { frame, lineType, warn }: EntityContext): Contour[] | undefined {
    const { lineTypes, variables } = this.document;
    const definition = lineTypes.get(lineType);
    if (/^(CONTINUOUS|BYLAYER|)$/.test(lineType) || (definition && !hasGaps(definition))) return undefined;
    if (!this.include.includes("dashes")) {
      const dashed = "lines that may be dashed, such as centre lines, are cut as solid ones";
      warn(warning("dashed-line", `${dashed} without ${mention("include", "dashes")}`));
      return undefined;
    }
    if (!definition) {
      warn(
        warning(
          "line-type-missing",
          `the line type ${quote(lineType)} is not defined in the file, so it is cut as a solid line`,
        ),
      );
      return undefined;
    }
    const scale = Math.abs((variables.get("$LTSCALE") || 1) * (entity.record.number(48, 1) || 1));
    return dashesOf(geometryOf(entity, frame, true)?.contours ?? [], definition, scale, planeOf(frame, 0), warn);
  }

  private add(contours: readonly Contour[], source: Source): void {
    for (const contour of contours) this.builder.add(contour, source);
  }
}

function reportShape(count: number, isTilted: boolean, warn: Warn): void {
  if (count === 0) warn(note("zero-size-shape", "shapes of zero size are not cut"));
  if (isTilted) warn(warning("tilted-entity", "entities that are not level are cut as seen from above"));
}
