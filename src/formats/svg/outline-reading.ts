/** The default reading of an SVG: the centre line of everything that is painted, whatever covers or clips it. */

import { warning } from "../../core/diagnostics.js";
import { mention } from "../../core/mentions.js";
import { dashContour } from "../../drawing/dashes.js";
import { boxOfOutlines, type Source } from "../../drawing/drawing.js";
import { hidesPartOf } from "../../drawing/painted/hidden.js";
import type { Mask, StrokedShape } from "../../drawing/painted/scene.js";
import { type Contour, close, mapContour } from "../../geometry/curves/curve.js";
import { IDENTITY } from "../../geometry/primitives/affine.js";
import { overlap } from "../../geometry/primitives/box.js";
import type { DrawingBuilder } from "../drawing-builder.js";
import { coversPage, hasOtherArt } from "./background.js";
import type { Figure } from "./figure.js";
import type { Page } from "./page.js";
import type { Paints } from "./paint.js";
import { strokeOf } from "./pen.js";
import { hasKeyword, isSet } from "./style.js";
import type { SvgWalker } from "./walk.js";
import type { XmlElement } from "./xml.js";

const PAINTED = mention("artwork", "painted");

export const UNAPPLIED_MASKS = {
  "clip-path": warning("clip-path-ignored", `a clip path is ignored without ${PAINTED}, so the whole element is cut`),
  mask: warning("mask-ignored", `a mask is ignored without ${PAINTED}, so the whole element is cut`),
  viewport: warning(
    "viewport-overflow",
    `art runs past the edge of its viewport, and is not clipped without ${PAINTED}`,
  ),
};

/** An element's source, as far as both readings agree on it. */
export type Names = Pick<Source, "layers" | "layerAliases" | "ids" | "isText" | "intent">;

export class OutlineReader {
  private readonly backgrounds: XmlElement[] = [];
  private readonly reportedMasks = new Set<Mask>();

  constructor(
    private readonly walker: SvgWalker,
    private readonly builder: DrawingBuilder,
    private readonly page: Page,
    private readonly cutsDashes: boolean,
  ) {}

  /** Adds a figure's outlines, and returns their source if there are any. `placed` is its contours in millimetres. */
  add(figure: Figure, placed: readonly Contour[], { fill, stroke }: Paints, names: Names): Source | undefined {
    const { element, context } = figure;
    const { style } = context;
    const warn = this.walker.warnerFor(element);
    // A fill closes every subpath. If there is a stroke too, the subpaths stay as the stroke shows them.
    const hasArea = ({ curves }: Contour): boolean => curves.length > 1 || curves[0].kind !== "line";
    const contours = stroke ? placed : fill ? placed.filter(hasArea).map(({ curves }) => close(curves)) : [];
    if (contours.length < placed.length)
      warn(warning("unpainted-shape", "lines with no stroke and no filled area are invisible, and are not cut"));
    if (contours.length === 0) return undefined;
    if (["marker-start", "marker-mid", "marker-end"].some((key) => isSet(style, key)))
      warn(warning("marker-skipped", `markers, such as arrowheads, are not cut without ${PAINTED}`));
    const line = stroke && strokeOf(figure, placed);
    if (line?.dashes && !this.cutsDashes)
      warn(warning("dashed-line", `a dashed line is cut as a solid one without ${mention("include", "dashes")}`));
    const hasWidth = line !== undefined && line.pen.width > 0;
    if (stroke && !fill && !hasWidth)
      warn(warning("zero-width-stroke", "a line of zero width is invisible, but is cut as a hairline"));
    if (fill?.pattern) warn(warning("pattern-skipped", `the pattern that fills a shape is not cut without ${PAINTED}`));
    const dashes = this.cutsDashes && line ? dashesAlong(line) : undefined;
    const rule = !figure.isText && hasKeyword(style, "fill-rule", "evenodd") ? "evenodd" : "nonzero";
    const source: Source = {
      ...(fill && !dashes && { fill: { rule } }),
      ...names,
      colours: [...new Set([stroke?.colour, fill?.colour])].filter((colour) => colour !== undefined),
      ...(fill?.colour && { fillColour: fill.colour }),
      ...(stroke?.colour && { strokeColour: stroke.colour }),
      ...((dashes || figure.isText) && { isWhole: true }),
      ...(dashes && { isDash: true }),
      coat: {
        order: this.builder.outlines.length,
        colour: fill?.colour,
        isOpaque: fill?.colour !== undefined && fill.opacity >= 1,
        hasRim: hasWidth && stroke?.colour !== fill?.colour,
        veil: context.compositingGroup,
      },
    };
    for (const contour of dashes ?? contours) this.builder.add(contour, source);
    this.reportMasks(context.masks, contours, source);
    if (!this.page.box) return source;
    const box = boxOfOutlines(contours);
    if (!overlap(box, this.page.box)) warn(warning("art-off-page", "art that lies off the page is still cut"));
    if (fill && coversPage(contours, box, this.page.canvas ?? this.page.box)) this.backgrounds.push(element);
    return source;
  }

  private reportMasks(masks: readonly Mask[], contours: readonly Contour[], { fill }: Source): void {
    for (const mask of masks) {
      const origin = this.walker.origins.get(mask);
      if (!origin || this.reportedMasks.has(mask) || !hidesPartOf(mask, contours, fill?.rule)) continue;
      this.reportedMasks.add(mask);
      this.walker.warnerFor(origin.element)(UNAPPLIED_MASKS[origin.kind]);
    }
  }

  warnOfBackgrounds(): void {
    if (this.backgrounds.length === 0 || !this.page.box || !hasOtherArt(this.builder.outlines, this.page.box)) return;
    for (const element of this.backgrounds) {
      this.walker.warnerFor(element)(
        warning(
          "page-background",
          "a filled rectangle that covers the page is treated as a part, and the art on it as holes; if it is a background, delete it or select only the art",
        ),
      );
    }
  }
}

const dashesAlong = ({ contours, dashes, stretch = IDENTITY }: StrokedShape): Contour[] | undefined =>
  dashes && contours.flatMap((contour) => dashContour(contour, dashes)).map((dash) => mapContour(dash, stretch));
