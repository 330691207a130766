/**
 * Turns figures into marks of one opaque colour each. It reads the clips, masks, markers and patterns that they refer
 * to, whose content is made of figures too.
 */

import { sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";
import { boxOfOutlines, checkCoordinates, checkCurveCount } from "../../drawing/drawing.js";
import type { FontFinder } from "../../drawing/font.js";
import { boundOfShape, clipToBox, isPaperColour, WHITE } from "../../drawing/painted/marks.js";
import type { Mark, MarkShape, Mask } from "../../drawing/painted/scene.js";
import { type Contour, mapContour } from "../../geometry/curves/curve.js";
import { type Affine, compose, IDENTITY, invert, stretchesOf } from "../../geometry/primitives/affine.js";
import { type Box, heightOf, mapBox, widthOf } from "../../geometry/primitives/box.js";
import type { DrawingBuilder } from "../drawing-builder.js";
import type { DrawContext, Figure } from "./figure.js";
import { markersOf } from "./markers.js";
import { hasWhiteBackdrop, toneOf, WHITENING } from "./mask-tones.js";
import { UNAPPLIED_MASKS } from "./outline-reading.js";
import { type Paint, paintsOf } from "./paint.js";
import { parsePaint } from "./paint-values.js";
import { MAX_TILES, tilingOf } from "./patterns.js";
import { strokeOf } from "./pen.js";
import { type DocumentIndex, regionOf, type Warn } from "./structure.js";
import { hasKeyword, isSet } from "./style.js";
import { transformOf } from "./transforms.js";
import { SvgWalker } from "./walk.js";
import type { XmlElement } from "./xml.js";

/** Paint that is at least this opaque counts as solid, and fainter paint as clear. */
const MIN_OPACITY = 0.5;

/** The colour that stands for a paint whose own cannot be worked out. */
const UNKNOWN_COLOUR = "#808080";
const BLACK = "#000000";

/** A mark, and whether it belongs to its element's fill, its stroke or its markers. */
export interface RoleMark extends Mark {
  readonly role: "fill" | "stroke" | "markers";
}

/** In the reading by outlines, no more clips and masks are read once they have this many curves. */
const MAX_COMPARED_CURVES = 100_000;

const UNREAD_MASKS = {
  mask: warning(
    "mask-ignored",
    "a mask that holds an image or is in another file is ignored, so the whole element is cut",
  ),
  "clip-path": warning(
    "clip-path-ignored",
    "a clip that is not a clipPath in this file is ignored, so the whole element is cut",
  ),
};

const ROLES = ["fill", "stroke", "markers"] as const;

export class SvgPainter {
  readonly walker: SvgWalker;
  private readonly masks = new Map<XmlElement, Map<string, Mask | undefined>>();
  /** Converters write the same clip again for each shape under it. As one object, its edges are worked on once. */
  private readonly clipShapes = new Map<string, MarkShape>();
  private curves = 0;
  /** Those of the clips and masks, if they serve only for comparison. */
  private comparedCurves = 0;

  /** Unless `isPainted`, the marks serve only for comparison: markers and patterns are not drawn, and no rounding is reported. */
  constructor(
    private readonly index: DocumentIndex,
    builder: DrawingBuilder,
    fonts: FontFinder | undefined,
    private readonly isPainted: boolean,
  ) {
    this.walker = new SvgWalker(index, builder, (...given) => this.masksOf(...given), fonts, isPainted);
  }

  /** Returns a figure's contours in millimetres. */
  place({ contours, context }: Figure): Contour[] {
    const count = sumBy(contours, ({ curves }) => curves.length);
    if (context.inside && !this.isPainted) this.comparedCurves += count;
    else this.curves += count;
    checkCurveCount(this.curves);
    return contours.map((contour) => mapContour(contour, context.map));
  }

  /** Returns a figure's marks in the order of painting. `placed` is its contours in millimetres. */
  marksOf(figure: Figure, placed: readonly Contour[]): RoleMark[] {
    const { style, map, contextPaints } = figure.context;
    if (!(stretchesOf(map)[1] > 0)) return [];
    const paints = paintsOf(style, this.index, contextPaints);
    const order = (style["paint-order"] ?? "")
      .split(/\s+/)
      .flatMap((word) => ROLES.find((role) => role === word) ?? []);
    return [...new Set([...order, ...ROLES])].flatMap((role): RoleMark[] => {
      if (role === "markers") return this.isPainted ? this.markerMarks(figure).map((mark) => ({ ...mark, role })) : [];
      const paint = paints[role];
      if (!paint) return [];
      const rule = !figure.isText && hasKeyword(style, "fill-rule", "evenodd") ? "evenodd" : "nonzero";
      const shape: MarkShape = role === "fill" ? { kind: "fill", contours: placed, rule } : strokeOf(figure, placed);
      if (shape.kind === "stroke" && shape.pen.width === 0) return [];
      return this.paintShape(figure, shape, paint).map((mark) => ({ ...mark, role }));
    });
  }

  private paintShape(figure: Figure, shape: MarkShape, paint: Paint): Mark[] {
    const { element, context } = figure;
    const warn: Warn = this.isPainted ? this.walker.warnerFor(element) : () => {};
    const opacity = paint.opacity * context.opacity;
    if (opacity < MIN_OPACITY) {
      warn(warning("faint-paint", "paint that is less than half opaque is left out"));
      return [];
    }
    if (opacity < 1) warn(warning("translucent-paint", "paint that is at least half opaque counts as solid"));
    if (!hasKeyword(context.style, "mix-blend-mode", "", "normal"))
      warn(warning("blend-ignored", "a blend mode is ignored, so the element covers what is under it"));
    const tiles = paint.pattern && this.isPainted ? this.patternMarks(figure, shape, paint.pattern) : undefined;
    if (tiles) return tiles;
    const own = paint.colour ?? paint.meanColour ?? UNKNOWN_COLOUR;
    const colour = context.recolourings ? toneOf(own, context.recolourings) : own;
    if (paint.meanColour) warn(warning("gradient-flattened", "a gradient counts as the mean of its colours"));
    else if (paint.pattern)
      warn(warning("pattern-skipped", `a pattern of more than ${MAX_TILES} tiles counts as solid ${UNKNOWN_COLOUR}`));
    else if (!paint.colour)
      warn(warning("unknown-colour", `a paint whose colour cannot be worked out counts as ${UNKNOWN_COLOUR}`));
    if (context.recolourings && colour !== BLACK && !isPaperColour(colour))
      warn(
        warning(
          "mask-rounded",
          "a mask's tones count as clear where they are light, and as opaque where they are dark",
        ),
      );
    return [{ shape, colour, masks: context.masks }];
  }

  private contentMarks(container: XmlElement, context: DrawContext): Mark[] {
    const marks: Mark[] = [];
    const draw = (figure: Figure): void => {
      const placed = this.place(figure);
      placed.forEach(checkCoordinates);
      for (const mark of container.name === "clipPath" ? this.clipMarks(figure, placed) : this.marksOf(figure, placed))
        marks.push(mark);
    };
    this.walker.visitContent(container, { ...context, draw });
    return marks;
  }

  private clipMarks({ context: { style, masks }, isText }: Figure, contours: readonly Contour[]): Mark[] {
    const rule = !isText && hasKeyword(style, "clip-rule", "evenodd") ? "evenodd" : "nonzero";
    const key = JSON.stringify([rule, contours]);
    const shape = this.clipShapes.get(key) ?? { kind: "fill", contours, rule };
    this.clipShapes.set(key, shape);
    return [{ shape, colour: WHITE, masks }];
  }

  private markerMarks(figure: Figure): Mark[] {
    const { context } = figure;
    const contextPaints = paintsOf(context.style, this.index, context.contextPaints);
    return markersOf(figure, this.index).flatMap(({ marker, map, basis, window, corner }) => {
      const clips = !hasKeyword(this.index.styleInPlace(marker), "overflow", "visible", "auto");
      const masks = clips ? [...context.masks, clipToBox(window, compose(context.map, corner))] : context.masks;
      return this.contentMarks(marker, { ...context, map: compose(context.map, map), basis, masks, contextPaints });
    });
  }

  private patternMarks({ contours, context }: Figure, shape: MarkShape, pattern: XmlElement): Mark[] | undefined {
    const area = mapBox(invert(context.map), boundOfShape(shape));
    const tiling = tilingOf(pattern, boxOfOutlines(contours), area, context.basis, this.index);
    const stencil = { marks: [{ shape, colour: WHITE, masks: [] }] };
    return tiling?.places.flatMap((place) => {
      const map = compose(context.map, place);
      const masks = [...context.masks, stencil, clipToBox(tiling.tile, map)];
      return this.contentMarks(tiling.content, { ...context, map: compose(map, tiling.fit), masks, opacity: 1 });
    });
  }

  /** Outlines are cut whatever their clips and masks hold, so one that cannot be read does not stop that reading. */
  private masksOf(element: XmlElement, context: DrawContext, measure: () => Box | undefined): Mask[] {
    return (["clip-path", "mask"] as const).flatMap((kind) => {
      if (!isSet(context.style, kind)) return [];
      try {
        const masks = this.masksFor(kind, context, measure);
        if (!masks) this.walker.warnerFor(element)(UNREAD_MASKS[kind]);
        for (const mask of masks ?? [])
          if (!this.walker.origins.has(mask)) this.walker.origins.set(mask, { element, kind });
        return masks ?? [];
      } catch (error) {
        if (this.isPainted || !(error instanceof InputError)) throw error;
        this.walker.warnerFor(element)(UNAPPLIED_MASKS[kind]);
        return [];
      }
    });
  }

  /** Returns nothing if it cannot be applied. A reference to something that is missing, or is being read, is ignored as in a browser. */
  private masksFor(
    kind: "clip-path" | "mask",
    context: DrawContext,
    measure: () => Box | undefined,
  ): Mask[] | undefined {
    const { address } = parsePaint(context.style[kind] ?? "");
    if (!address?.startsWith("#")) return undefined;
    const container = this.index.find(address);
    if (container?.name !== (kind === "mask" ? "mask" : "clipPath") || this.walker.isOpen(container)) return [];
    const { clipPathUnits, maskUnits, maskContentUnits } = container.attributes;
    const needsBox =
      [clipPathUnits, maskContentUnits].includes("objectBoundingBox") ||
      (kind === "mask" && maskUnits !== "userSpaceOnUse") ||
      isSet(this.index.styleInPlace(container), "clip-path");
    const box = needsBox ? measure() : undefined;
    const known = this.masks.get(container) ?? new Map<string, Mask | undefined>();
    const key = JSON.stringify([context.map, box, context.basis]);
    if (!known.has(key)) {
      checkLimit(this.comparedCurves, MAX_COMPARED_CURVES, "curves in clips and masks");
      this.masks.set(
        container,
        known.set(key, needsBox && !box ? { marks: [] } : this.readMask(container, context, box)),
      );
    }
    const mask = known.get(key);
    return mask && [mask];
  }

  /** Returns nothing if it holds an image. */
  private readMask(container: XmlElement, user: DrawContext, box: Box | undefined): Mask | undefined {
    const { attributes } = container;
    const style = this.index.styleInPlace(container);
    const isClip = container.name === "clipPath";
    const isRelative = attributes[isClip ? "clipPathUnits" : "maskContentUnits"] === "objectBoundingBox";
    const unit: Affine = box && isRelative ? [widthOf(box), 0, 0, heightOf(box), box.minX, box.minY] : IDENTITY;
    const own = isClip ? transformOf(container, style, user.basis, () => box) : IDENTITY;
    const masks = isClip
      ? this.walker.whileOpen(container, () =>
          this.masksOf(container, { ...user, style: { "clip-path": style["clip-path"] } }, () => box),
        )
      : this.regionOfMask(container, user, box);
    const recolourings = isClip ? undefined : hasKeyword(style, "mask-type", "alpha") ? [WHITENING] : [];
    const images = this.walker.imagesInMasks;
    const map = compose(user.map, own, unit);
    const marks = this.contentMarks(container, { ...user, map, masks, opacity: 1, recolourings });
    const hasImage = this.walker.imagesInMasks > images;
    this.walker.imagesInMasks = images;
    const isOnWhite =
      !isClip && container.children.some((child) => hasWhiteBackdrop(this.index.styleInPlace(child), this.index));
    return hasImage ? undefined : { marks: [...(isOnWhite ? masks.flatMap((region) => region.marks) : []), ...marks] };
  }

  private regionOfMask({ attributes }: XmlElement, { map, basis }: DrawContext, box: Box | undefined): Mask[] {
    const sides = { x: "-10%", y: "-10%", width: "120%", height: "120%", ...attributes };
    const region = regionOf(sides, attributes.maskUnits === "userSpaceOnUse" ? undefined : box, basis);
    // With no page, a share of the viewport has no size, and so sets no limit.
    return Number.isNaN(widthOf(region) + heightOf(region)) ? [] : [clipToBox(region, map)];
  }
}
