/** The boxes that `transform-box: fill-box` refers to. */
import { sumBy } from "../../core/collections.js";
import { boxOfOutlines, checkCurves } from "../../drawing/drawing.js";
import { type Affine, compose, IDENTITY, mapPoint, translation } from "../../geometry/primitives/affine.js";
import { Box, boxOf, unionOf } from "../../geometry/primitives/box.js";
import { point } from "../../geometry/primitives/point.js";
import { checkElements } from "../drawing-builder.js";
import { contoursOf, SHAPES } from "./shapes.js";
import {
  at,
  drawnChildrenOf,
  frameOf,
  GROUPS,
  isDrawn,
  isViewport,
  lengthReader,
  type Note,
  type Size,
  scaleOf,
  TEXT,
  type Tree,
  viewportOf,
} from "./structure.js";
import { is, type Style, styleOf } from "./style.js";
import { transformOf } from "./transforms.js";
import type { Scale } from "./values.js";
import type { Element } from "./xml.js";

/** The box round the images of its corners. */
export function mapBox(map: Affine, { minX, minY, maxX, maxY }: Box): Box {
  const corners = [point(minX, minY), point(maxX, minY), point(minX, maxY), point(maxX, maxY)];
  return boxOf(corners.map((corner) => mapPoint(map, corner)));
}

export class Bounds {
  /** Nested boxes are measured once for each level, so the work is counted. */
  private elements = 0;
  private curves = 0;

  constructor(private readonly tree: Tree) {}

  /**
   * Before the element's own transform, and a clone's own x and y. As in browsers, unpainted geometry counts, and a
   * group's box is that of its children's boxes.
   */
  measure(element: Element, style: Style, scale: Scale, note: Note, size?: Size): Box | undefined {
    checkElements(++this.elements);
    const { name } = element;
    const read = lengthReader(style, scale);
    if (SHAPES.includes(name)) {
      const contours = contoursOf(name, style, read);
      this.curves += sumBy(contours, ({ curves }) => curves.length);
      checkCurves(this.curves);
      return contours.length > 0 ? boxOfOutlines(contours) : undefined;
    }
    if (name === "use") {
      const original = this.tree.originalOf(element);
      return original && this.placed(original, style, scale, note, frameOf(read));
    }
    if (GROUPS.includes(name)) {
      const { map, scale: inner } = isViewport(element)
        ? viewportOf(element, read, scale, size)
        : { map: IDENTITY, scale };
      const boxes = drawnChildrenOf(element).flatMap((child) => this.placed(child, style, inner, note) ?? []);
      return boxes.length > 0 ? mapBox(map, unionOf(boxes)) : undefined;
    }
    if (TEXT.includes(name)) {
      note("the size of text is not known, so art that is transformed by it may be out of place");
      return undefined;
    }
    const { x, y, width, height } = frameOf(read);
    return width && height ? new Box(x, y, x + width, y + height) : undefined;
  }

  /** In its parent's coordinates. */
  private placed(element: Element, parent: Style, outer: Scale, note: Note, size?: Size): Box | undefined {
    if (!isDrawn(element, size)) return undefined;
    return at(element, () => {
      const style = styleOf(element, parent, this.tree.sheet);
      const scale = scaleOf(style, outer);
      const box = is(style, "display", "none") ? undefined : this.measure(element, style, scale, note, size);
      if (!box) return undefined;
      const { x, y } = element.name === "use" ? frameOf(lengthReader(style, scale)) : { x: 0, y: 0 };
      const map = transformOf(element, style, scale, () => box);
      return mapBox(compose(map, translation(x, y)), box);
    });
  }
}
