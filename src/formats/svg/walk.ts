/** Walks an SVG document as a viewer would, and passes on each figure that it paints, with the masks that it lies under. */

import { sumBy } from "../../core/collections.js";
import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_EXPANSION, MAX_XML_DEPTH } from "../../core/limits.js";
import { mention } from "../../core/mentions.js";
import type { FontFinder } from "../../drawing/font.js";
import { clipToBox } from "../../drawing/painted/marks.js";
import type { Mask } from "../../drawing/painted/scene.js";
import { compose, translation } from "../../geometry/primitives/affine.js";
import { Box } from "../../geometry/primitives/box.js";
import { checkElementCount, type DrawingBuilder } from "../drawing-builder.js";
import { ElementBounds } from "./bounds.js";
import type { DrawContext } from "./figure.js";
import { colourFilterOf, hasWhiteBackdrop } from "./mask-tones.js";
import { paintsOf } from "./paint.js";
import { contoursOf, type LengthReader, SHAPES } from "./shapes.js";
import {
  type DocumentIndex,
  describeElement,
  drawnChildrenOf,
  frameOf,
  GROUPS,
  isDrawn,
  isForOurLanguage,
  isViewport,
  lengthBasisOf,
  lengthReader,
  placeOf,
  TEXT,
  viewportOf,
  type Warn,
  withinElement,
} from "./structure.js";
import { hasKeyword, isSet, opacityOf, type Style, styleOf } from "./style.js";
import { setText } from "./text.js";
import { transformOf } from "./transforms.js";
import { hrefOf, type XmlElement } from "./xml.js";

/** These properties change how an element appears, but are not applied. Each has its own warning. */
const IGNORED_EFFECTS = Object.entries({
  filter: warning(
    "filter-ignored",
    "a filter is ignored, so the element is cut with its unfiltered shape and position",
  ),
  "offset-path": warning(
    "motion-path-ignored",
    "a motion path is ignored, so the element is cut at its original position",
  ),
});

const COMPOSITING = ["clip-path", "mask", ...IGNORED_EFFECTS.map(([property]) => property)];

/** What made a mask. */
export interface MaskOrigin {
  readonly element: XmlElement;
  readonly kind: "clip-path" | "mask" | "viewport";
}

/** Returns the masks that an element's own style puts on it. `measure` gives the box of its geometry. */
export type MaskReader = (element: XmlElement, context: DrawContext, measure: () => Box | undefined) => Mask[];

export class SvgWalker {
  readonly origins = new Map<Mask, MaskOrigin>();
  /** How many images have been met in masks. */
  imagesInMasks = 0;
  private readonly bounds: ElementBounds;
  /** The clips, masks, markers and patterns that are being read, from the outermost in. */
  private readonly open: XmlElement[] = [];
  private depth = 0;
  private elements = 0;
  private characters = 0;

  /** Text is set only if there are `fonts`. What lies in clips and masks is reported only if the drawing `isPainted`. */
  constructor(
    readonly index: DocumentIndex,
    private readonly builder: DrawingBuilder,
    private readonly masksOf: MaskReader,
    private readonly fonts: FontFinder | undefined,
    private readonly isPainted: boolean,
  ) {
    this.bounds = new ElementBounds(index, fonts);
  }

  warnerFor(element: XmlElement): Warn {
    return this.isPainted || this.open.length === 0
      ? (kind) => this.builder.warn(kind, describeElement(element))
      : () => {};
  }

  visit(element: XmlElement, outer: DrawContext): void {
    const { name } = element;
    if (!isDrawn(element, outer.size)) return;
    if (outer.inside) this.countCopy(element);
    const style = withinElement(element, () => styleOf(element, outer.style, this.index.sheet));
    const warn = this.warnerFor(element);
    const isGroup = GROUPS.includes(name);
    const isText = name === "text" && this.fonts !== undefined;
    const isHidden = !isGroup && !isText && name !== "use" && hasKeyword(style, "visibility", "hidden", "collapse");
    const isClear = opacityOf(style, "opacity") === 0 && outer.inside?.name !== "clipPath";
    if (isHidden || isClear || hasKeyword(style, "display", "none") || !isForOurLanguage(element)) {
      if (!outer.inside && (!isGroup || element.children.length > 0)) warn(note("hidden-art", "hidden art is not cut"));
      return;
    }
    const context = withinElement(element, () => this.enter(element, style, outer));
    if (!isGroup && !isText && name !== "use" && !SHAPES.includes(name)) {
      if (name === "text" && !outer.inside)
        this.builder.omit("text", {
          layers: context.layers,
          layerAliases: context.layerAliases,
          ids: context.ids,
          colours: [],
        });
      if (name === "image" && outer.recolourings) this.imagesInMasks++;
      else warn(unsupportedWarning(name));
      return;
    }
    const isFollowed =
      context.recolourings !== outer.recolourings ||
      (outer.inside?.name === "mask" && element.parent === outer.inside && hasWhiteBackdrop(style, this.index));
    for (const [property, kind] of IGNORED_EFFECTS)
      if (isSet(style, property) && !(isFollowed && property === "filter")) warn(kind);
    checkLimit(++this.depth, MAX_XML_DEPTH, `levels of elements, at ${placeOf(element)}`);
    if (isGroup && !isViewport(element)) this.visitChildren(element, context);
    else if (isGroup) this.openViewport(element, context, outer);
    else if (name === "use") this.clone(element, context);
    else withinElement(element, () => this.draw(element, context));
    this.depth--;
  }

  /** Draws the children of a clip, a mask, a marker or a pattern. They inherit from where it stands, and not from its user. */
  visitContent(container: XmlElement, outer: DrawContext): void {
    if (this.isOpen(container)) return;
    this.countCopy(container);
    this.whileOpen(container, () => {
      const style = this.index.styleInPlace(container);
      const basis = lengthBasisOf(style, outer.basis);
      this.visitChildren(container, { ...outer, style, basis, inside: container, isTop: false, size: undefined });
    });
  }

  /** Whether the container is being read. A reference to it from within is ignored, as in a browser. */
  isOpen(container: XmlElement): boolean {
    return this.open.includes(container);
  }

  whileOpen<T>(container: XmlElement, read: () => T): T {
    checkLimit(this.open.length + 1, MAX_OPEN_CONTAINERS, "clips, masks, markers and patterns inside one another");
    this.open.push(container);
    const { depth } = this;
    try {
      return read();
    } finally {
      this.open.pop();
      this.depth = depth;
    }
  }

  private countCopy(element: XmlElement): void {
    checkElementCount(++this.elements);
    this.characters += charactersOf(element);
    checkLimit(this.characters, MAX_EXPANSION, "characters that clips, masks, markers and patterns expand to");
  }

  private lengthsOf(element: XmlElement, { style, basis }: DrawContext): LengthReader {
    return lengthReader(style, basis, this.warnerFor(element));
  }

  private enter(element: XmlElement, style: Style, outer: DrawContext): DrawContext {
    const basis = lengthBasisOf(style, outer.basis);
    const warn = this.warnerFor(element);
    const measure = (report: Warn): Box | undefined => this.bounds.measure(element, style, basis, report, outer.size);
    const { name, parent, attributes } = element;
    const layer = layerNameOf(element, outer.isTop);
    // Illustrator wraps its layers in a switch and a group with no name.
    const isWrapper = !parent || name === "switch" || (parent.name === "switch" && !layer);
    const opacity = opacityOf(style, "opacity");
    const isComposited =
      opacity < 1 ||
      !hasKeyword(style, "mix-blend-mode", "", "normal") ||
      COMPOSITING.some((property) => isSet(style, property));
    const shown = layer && decodeIllustratorName(layer);
    const map = compose(
      outer.map,
      transformOf(element, style, basis, () => measure(warn), warn),
    );
    const frame = name === "use" ? frameOf(lengthReader(style, basis, warn)) : undefined;
    const filter = outer.recolourings && colourFilterOf(style, this.index);
    const context = {
      ...outer,
      map: frame ? compose(map, translation(frame.x, frame.y)) : map,
      basis,
      style,
      layers: shown ? [...outer.layers, shown] : outer.layers,
      layerAliases: layer && layer !== shown ? [...outer.layerAliases, layer] : outer.layerAliases,
      ids: attributes.id && parent && !outer.inside ? [...outer.ids, attributes.id] : outer.ids,
      isTop: outer.isTop && isWrapper,
      compositingGroup: isComposited ? {} : outer.compositingGroup,
      size: frame,
      opacity: outer.opacity * opacity,
      ...(filter && { recolourings: [filter, ...(outer.recolourings ?? [])] }),
    };
    const masks = this.masksOf(element, context, () => measure(() => {}));
    return masks.length > 0 ? { ...context, masks: [...outer.masks, ...masks] } : context;
  }

  private visitChildren(element: XmlElement, context: DrawContext): void {
    for (const child of drawnChildrenOf(element)) this.visit(child, context);
  }

  private clone(element: XmlElement, context: DrawContext): void {
    const original = this.index.originalOf(element);
    const contextPaints = this.isPainted ? paintsOf(context.style, this.index, context.contextPaints) : undefined;
    if (original) this.visit(original, { ...context, contextPaints });
    else
      this.builder.warn(
        warning("missing-clone-original", "a clone whose original is not in the file is not cut"),
        `${quote(hrefOf(element))} (line ${element.line})`,
      );
  }

  private openViewport(element: XmlElement, context: DrawContext, { size }: DrawContext): void {
    const viewport = withinElement(element, () =>
      viewportOf(element, this.lengthsOf(element, context), context.basis, size),
    );
    if (!viewport) {
      this.warnerFor(element)(
        warning("empty-viewport", "a viewport or a viewBox of no size shows nothing, so its art is not cut"),
      );
      return;
    }
    const { corner, map, width, height, basis } = viewport;
    const clips = !hasKeyword(context.style, "overflow", "visible", "auto") && width + height >= 0;
    const masks = clips ? [clipToBox(new Box(0, 0, width, height), compose(context.map, corner))] : [];
    for (const mask of masks) this.origins.set(mask, { element, kind: "viewport" });
    this.visitChildren(element, {
      ...context,
      map: compose(context.map, map),
      basis,
      masks: [...context.masks, ...masks],
    });
  }

  private draw(element: XmlElement, context: DrawContext): void {
    const warn = this.warnerFor(element);
    if (element.name === "text" && this.fonts) {
      for (const letter of setText(element, context, this.index, this.fonts, warn))
        context.draw({ element, context: { ...context, ...letter.context }, contours: letter.contours, isText: true });
      return;
    }
    const { style } = context;
    const arcJoints = new Set<object>();
    const contours = contoursOf(element.name, style, this.lengthsOf(element, context), { warn, arcJoints });
    const radii = [style.rx, style.ry].map((radius) => Number.parseFloat(radius ?? ""));
    if (contours.length > 0 && radii[0] * radii[1] < 0)
      warn(warning("negative-radius", "a negative radius is replaced by the other one, as in a browser"));
    if (contours.length > 0) context.draw({ element, context, contours, arcJoints });
    else if (!context.inside) warn(note("zero-size-shape", "shapes of zero size are not cut"));
  }
}

/** Each level takes several frames of the stack. Real files have two or three. */
const MAX_OPEN_CONTAINERS = 20;

/** Returns the warning for an element that is visible but has no outline to cut. */
function unsupportedWarning(name: string): Diagnostic {
  if (name === "text") return warning("text-skipped", `text is not cut without ${mention("include", "text")}`);
  if (TEXT.includes(name))
    return warning("text-skipped", "flowed text is not cut until it is converted to text or to paths");
  if (name === "image") return warning("image-skipped", "images are not cut");
  return warning("unsupported-element", "unsupported elements are not cut");
}

/** Returns the number of characters that are read for each copy of an element. An image's data is never read. */
export const charactersOf = ({ name, attributes, text }: XmlElement): number =>
  name === "image"
    ? 0
    : text.trim().length + sumBy(Object.entries(attributes), ([key, value = ""]) => key.length + value.length);

/**
 * Returns the name of a group that is a layer. Inkscape marks its layers, and other editors write theirs as top-level
 * groups.
 */
function layerNameOf({ name, attributes }: XmlElement, isTop: boolean): string | undefined {
  if (name !== "g" || (!isTop && attributes["inkscape:groupmode"] !== "layer")) return undefined;
  return attributes["inkscape:label"] ?? attributes["data-name"] ?? attributes["serif:id"] ?? attributes.id;
}

/** Illustrator and CorelDRAW write a character that an id cannot hold by its code, as in `Cut_x20_Lines`. */
const decodeIllustratorName = (name: string): string =>
  name.replace(/_x([\da-f]{2,4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
