/** What the walk of an SVG document passes down, and the figures that it finds. */

import type { Mask } from "../../drawing/painted/scene.js";
import type { Contour } from "../../geometry/curves/curve.js";
import type { Affine } from "../../geometry/primitives/affine.js";
import type { ColourMatrix } from "./mask-tones.js";
import type { Paints } from "./paint.js";
import type { SymbolSize } from "./structure.js";
import type { Style } from "./style.js";
import type { LengthBasis } from "./values.js";
import type { XmlElement } from "./xml.js";

/** What an element inherits from the elements that it is drawn within. */
export interface DrawContext {
  readonly map: Affine;
  readonly basis: LengthBasis;
  readonly style: Style;
  /** The names of its layers, and the same as the file spells them. */
  readonly layers: readonly string[];
  readonly layerAliases: readonly string[];
  readonly ids: readonly string[];
  /** True at the top level, where groups count as layers. */
  readonly isTop: boolean;
  /**
   * Identifies the innermost enclosing element that fades, clips or filters its content. It becomes `PaintInfo.veil`.
   */
  readonly compositingGroup?: object | undefined;
  readonly size?: SymbolSize | undefined;
  /** The product of the opacities of the enclosing elements. */
  readonly opacity: number;
  readonly masks: readonly Mask[];
  /** The paints that `context-fill` and `context-stroke` stand for. */
  readonly contextPaints?: Paints | undefined;
  /** The clip, mask, marker or pattern that is being read, if there is one. */
  readonly inside?: XmlElement | undefined;
  /** In a mask, and only there: what is done to the colours, from the innermost element out. */
  readonly recolourings?: readonly ColourMatrix[] | undefined;
  /** Takes each figure, in the order of painting. */
  draw(figure: Figure): void;
}

/** A shape or a letter, in the user units of its context. */
export interface Figure {
  readonly element: XmlElement;
  readonly context: DrawContext;
  readonly contours: readonly Contour[];
  /** The joints that lie within one of a path's arcs, and so are none of its vertices. */
  readonly arcJoints?: ReadonlySet<object>;
  readonly isText?: boolean;
}
