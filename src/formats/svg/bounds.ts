/** Measures the bounding boxes that `transform-box: fill-box` and `objectBoundingBox` refer to. */

import { sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { checkLimit, MAX_XML_DEPTH } from "../../core/limits.js";
import { boxOfOutlines, checkCurveCount } from "../../drawing/drawing.js";
import type { FontFinder } from "../../drawing/font.js";
import { compose, IDENTITY, translation } from "../../geometry/primitives/affine.js";
import { Box, mapBox, unionOf } from "../../geometry/primitives/box.js";
import { checkElementCount } from "../drawing-builder.js";
import { contoursOf, SHAPES } from "./shapes.js";
import {
  type DocumentIndex,
  drawnChildrenOf,
  frameOf,
  GROUPS,
  isDrawn,
  isViewport,
  lengthBasisOf,
  lengthReader,
  type SymbolSize,
  TEXT,
  viewportOf,
  type Warn,
  withinElement,
} from "./structure.js";
import { hasKeyword, type Style, styleOf } from "./style.js";
import { setText } from "./text.js";
import { transformOf } from "./transforms.js";
import type { LengthBasis } from "./values.js";
import type { XmlElement } from "./xml.js";

export class ElementBounds {
  /** Nested elements are measured again at each level, so the work is counted against the limits. */
  private elements = 0;
  private curves = 0;
  /** The clones that are being measured. */
  private readonly open = new Set<XmlElement>();

  /** Text has a size only if there are `fonts`. */
  constructor(
    private readonly index: DocumentIndex,
    private readonly fonts: FontFinder | undefined,
  ) {}

  /**
   * Returns an element's box before its own transform is applied, and before a clone's own x and y. As in browsers,
   * unpainted geometry counts, and a group's box encloses its children's boxes.
   */
  measure(element: XmlElement, style: Style, basis: LengthBasis, warn: Warn, size?: SymbolSize): Box | undefined {
    checkElementCount(++this.elements);
    const { name } = element;
    const read = lengthReader(style, basis);
    const fonts = name === "text" ? this.fonts : undefined;
    if (fonts || SHAPES.includes(name)) {
      const contours = fonts
        ? setText(element, { style, basis, ids: [], opacity: 1 }, this.index, fonts, warn).flatMap(
            (glyph) => glyph.contours,
          )
        : contoursOf(name, style, read, { warn });
      this.curves += sumBy(contours, ({ curves }) => curves.length);
      checkCurveCount(this.curves);
      return contours.length > 0 ? boxOfOutlines(contours) : undefined;
    }
    if (name === "use") {
      const original = this.index.originalOf(element);
      checkLimit(this.open.size, MAX_XML_DEPTH, "clones inside one another");
      if (!original || this.open.has(element)) return undefined;
      this.open.add(element);
      try {
        return this.measureInParent(original, style, basis, warn, frameOf(read));
      } finally {
        this.open.delete(element);
      }
    }
    if (GROUPS.includes(name)) {
      const viewport = isViewport(element) ? viewportOf(element, read, basis, size) : { map: IDENTITY, basis };
      if (!viewport) return undefined;
      const { map, basis: inner } = viewport;
      const boxes = drawnChildrenOf(element).flatMap((child) => this.measureInParent(child, style, inner, warn) ?? []);
      return boxes.length > 0 ? mapBox(map, unionOf(boxes)) : undefined;
    }
    if (TEXT.includes(name)) {
      warn(
        warning(
          "text-size-unknown",
          "the size of text is not known, so art whose transform depends on that size may be out of place",
        ),
      );
      return undefined;
    }
    const { x, y, width, height } = frameOf(read);
    return width && height ? new Box(x, y, x + width, y + height) : undefined;
  }

  /** Returns an element's box in its parent's coordinates. */
  private measureInParent(
    element: XmlElement,
    parent: Style,
    outer: LengthBasis,
    warn: Warn,
    size?: SymbolSize,
  ): Box | undefined {
    if (!isDrawn(element, size)) return undefined;
    return withinElement(element, () => {
      const style = styleOf(element, parent, this.index.sheet);
      const basis = lengthBasisOf(style, outer);
      const box = hasKeyword(style, "display", "none") ? undefined : this.measure(element, style, basis, warn, size);
      if (!box) return undefined;
      const { x, y } = element.name === "use" ? frameOf(lengthReader(style, basis)) : { x: 0, y: 0 };
      const map = transformOf(element, style, basis, () => box);
      return mapBox(compose(map, translation(x, y)), box);
    });
  }
}
