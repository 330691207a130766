/** Walks an SVG document as a viewer would, and collects the centre line of everything that it paints. */

import { dictionary, sumBy } from "../../core/collections.js";
import { within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_EXPANSION, MAX_XML_DEPTH } from "../../core/limits.js";
import { boxOfOutlines, type Drawing, type ReadOptions, type Source } from "../../drawing/drawing.js";
import { type Contour, close, mapContour } from "../../geometry/curves/curve.js";
import { type Affine, compose, translation } from "../../geometry/primitives/affine.js";
import { Box, encloses, overlap } from "../../geometry/primitives/box.js";
import { weighCopies } from "../copies.js";
import { DrawingBuilder } from "../drawing-builder.js";
import { coversPage, hasOtherArt } from "./background.js";
import { Bounds, mapBox } from "./bounds.js";
import { type Page, pageOf } from "./page.js";
import { paintOf } from "./paint.js";
import { contoursOf, type LengthReader, SHAPES } from "./shapes.js";
import {
  at,
  drawnChildrenOf,
  frameOf,
  GROUPS,
  isDrawn,
  isViewport,
  lengthReader,
  type Note,
  placeOf,
  type Size,
  scaleOf,
  TEXT,
  Tree,
  viewportOf,
} from "./structure.js";
import { has, is, opacityOf, type Style, styleOf } from "./style.js";
import { transformOf } from "./transforms.js";
import type { Scale } from "./values.js";
import { type Document, type Element, hrefOf, parseXml } from "./xml.js";

/** Properties that change what is shown of an element, and are not followed. */
const EFFECTS = Object.entries({
  "clip-path": "a clip path is ignored, so the whole of this is cut",
  mask: "a mask is ignored, so the whole of this is cut",
  filter: "a filter is ignored, so this is cut where and as it is drawn without it",
  "offset-path": "a motion path is ignored, so this is cut where it is drawn without it",
});

/** Millimetres by which art may pass the edge of a nested viewport before that is worth a warning. */
const OVERFLOW_SLACK = 0.01;

/** What an element takes from those that it is drawn within. */
interface Context {
  readonly map: Affine;
  readonly scale: Scale;
  readonly style: Style;
  readonly layers: readonly string[];
  readonly ids: readonly string[];
  /** Groups here are layers. */
  readonly isTop: boolean;
  /** See `Coat`. */
  readonly veil?: object | undefined;
  readonly size?: Size | undefined;
}

export async function parseSvg(text: string, options: ReadOptions = {}): Promise<Drawing> {
  const document = parseXml(text);
  const harvest = new DrawingBuilder();
  const sheets = document.elements.filter((element) => element.name === "style" && element.text.trim());
  const sheet = sheets.length > 0 ? (await import("./style-sheet.js")).parseStyleSheets(sheets, harvest) : () => [];
  for (const remark of document.remarks.filter((content) => content.startsWith("xml-stylesheet "))) {
    harvest.omit("a style sheet outside the file was not loaded, and may hide art", quote(remark, 60));
  }
  const page = within(`line ${document.root.line}`, () => pageOf(document, options));
  const { map, scale, units, warnings } = page;
  const reader = new Reader(new Tree(document, sheet), harvest, page);
  reader.checkClones(document);
  reader.visit(document.root, { map, scale, style: dictionary({}), layers: [], ids: [], isTop: true });
  reader.noteBackgrounds();
  return { outlines: harvest.outlines, units, warnings: [...warnings, ...harvest.warnings] };
}

class Reader {
  private readonly bounds: Bounds;
  private readonly backgrounds: Element[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly harvest: DrawingBuilder,
    private readonly page: Page,
  ) {
    this.bounds = new Bounds(tree);
  }

  checkClones({ root, elements }: Document): void {
    if (!elements.some(({ name }) => name === "use")) return;
    const alone = new Map<Element | undefined, Element[]>(elements.map((element) => [element, [element]]));
    const characters = weighCopies([root], {
      partsOf: (element) =>
        element.name === "use"
          ? (alone.get(this.tree.originalOf(element)) ?? [])
          : element.name === "defs"
            ? []
            : element.children,
      weightOf: charactersOf,
      deepest: MAX_XML_DEPTH,
      describeCycle: (element) => `${placeOf(element)}: it contains a clone of itself`,
      describeDepth: (element) => `${placeOf(element)}: clones are nested more than ${MAX_XML_DEPTH} deep`,
    });
    checkLimit(characters - sumBy(elements, charactersOf), MAX_EXPANSION, "characters that clones expand to");
  }

  private noteOn(element: Element): Note {
    return (kind) => this.harvest.omit(kind, describe(element));
  }

  private lengthsOf(element: Element, { style, scale }: Context): LengthReader {
    return lengthReader(style, scale, this.noteOn(element));
  }

  visit(element: Element, outer: Context): void {
    const { name } = element;
    if (!isDrawn(element, outer.size)) return;
    const style = at(element, () => styleOf(element, outer.style, this.tree.sheet));
    const note = this.noteOn(element);
    const isGroup = GROUPS.includes(name);
    const isHidden = !isGroup && name !== "use" && is(style, "visibility", "hidden", "collapse");
    if (isHidden || is(style, "display", "none") || opacityOf(style, "opacity") === 0) {
      if (!isGroup || element.children.length > 0) note("hidden art is not cut");
      return;
    }
    if (!isGroup && name !== "use" && !SHAPES.includes(name)) {
      note(
        TEXT.includes(name)
          ? "text is not cut until it is converted to paths"
          : name === "image"
            ? "images are not cut"
            : "these elements are not cut",
      );
      return;
    }
    const context = at(element, () => this.enter(element, style, outer));
    for (const [property, warning] of EFFECTS) if (has(style, property)) note(warning);
    if (SHAPES.includes(name)) at(element, () => this.draw(element, context));
    else if (name === "use") this.clone(element, context);
    else if (isViewport(element)) this.openViewport(element, context, outer);
    else this.visitChildren(element, context);
  }

  private enter(element: Element, style: Style, outer: Context): Context {
    const scale = scaleOf(style, outer.scale);
    const note = this.noteOn(element);
    const measure = (): Box | undefined => this.bounds.measure(element, style, scale, note, outer.size);
    const { name, parent, attributes } = element;
    const layer = layerNameOf(element, outer.isTop);
    // Illustrator wraps its layers in a switch and a group with no name.
    const isWrapper = !parent || name === "switch" || (parent.name === "switch" && !layer);
    const isVeiled =
      opacityOf(style, "opacity") < 1 ||
      !is(style, "mix-blend-mode", "", "normal") ||
      EFFECTS.some(([property]) => has(style, property));
    return {
      map: compose(outer.map, transformOf(element, style, scale, measure, note)),
      scale,
      style,
      layers: layer ? [...outer.layers, layer] : outer.layers,
      ids: attributes.id && parent ? [...outer.ids, attributes.id] : outer.ids,
      isTop: outer.isTop && isWrapper,
      veil: isVeiled ? {} : outer.veil,
    };
  }

  private visitChildren(element: Element, context: Context): void {
    for (const child of drawnChildrenOf(element)) this.visit(child, context);
  }

  private clone(element: Element, context: Context): void {
    const original = this.tree.originalOf(element);
    if (!original) {
      this.harvest.omit(
        "a clone of something that is not in the file is not cut",
        `${quote(hrefOf(element))} (line ${element.line})`,
      );
      return;
    }
    const { x, y, ...size } = at(element, () => frameOf(this.lengthsOf(element, context)));
    this.visit(original, { ...context, map: compose(context.map, translation(x, y)), size });
  }

  private openViewport(element: Element, context: Context, { size }: Context): void {
    const { corner, map, width, height, scale } = at(element, () =>
      viewportOf(element, this.lengthsOf(element, context), context.scale, size),
    );
    const first = this.harvest.outlines.length;
    this.visitChildren(element, { ...context, map: compose(context.map, map), scale });

    const window = mapBox(compose(context.map, corner), new Box(0, 0, width, height));
    const art = boxOfOutlines(this.harvest.outlines.slice(first));
    const clips = !is(context.style, "overflow", "visible", "auto") && width + height >= 0;
    if (clips && !encloses(window, art, OVERFLOW_SLACK)) {
      this.harvest.omit("art runs past the edge of its viewport, and the whole of it is cut", describe(element));
    }
  }

  private draw(element: Element, context: Context): void {
    const { style, layers, ids } = context;
    const note = this.noteOn(element);
    const stroke = paintOf(style, "stroke", this.tree);
    const fill = paintOf(style, "fill", this.tree);
    const drawn = contoursOf(element.name, style, this.lengthsOf(element, context));
    // A fill closes every subpath. Where there is a stroke too, the stroke shows what was meant.
    const hasArea = ({ curves }: Contour): boolean => curves.length > 1 || curves[0].kind !== "line";
    const contours = stroke ? drawn : fill ? drawn.filter(hasArea).map(({ curves }) => close(curves)) : [];
    if (drawn.length === 0) note("shapes of no size are not cut");
    if (contours.length < drawn.length) note("lines with no stroke and no filled area are invisible, and are not cut");
    if (contours.length === 0) return;
    const radii = [style.rx, style.ry].map((radius) => Number.parseFloat(radius ?? ""));
    if (radii[0] * radii[1] < 0) note("a negative radius is replaced by the other one, as in a browser");
    if (["marker", "marker-start", "marker-mid", "marker-end"].some((key) => has(style, key))) {
      note("markers, such as arrowheads, are not cut");
    }
    if (stroke && has(style, "stroke-dasharray")) note("a dashed line is cut as a solid one");
    const hasWidth = Number.parseFloat(style["stroke-width"] ?? "1") !== 0;
    if (stroke && !fill && !hasWidth) note("a line of no width is invisible, and is cut as a hairline");
    if (fill?.isPattern) note("the pattern that fills a shape is not cut");
    const source: Source = {
      ...(fill && { fill: { rule: is(style, "fill-rule", "evenodd") ? "evenodd" : "nonzero" } }),
      layers,
      ids,
      colours: [...new Set([stroke?.colour, fill?.colour])].filter((colour) => colour !== undefined),
      coat: {
        order: this.harvest.outlines.length,
        colour: fill?.colour,
        isOpaque: fill?.isOpaque ?? false,
        hasRim: stroke !== undefined && hasWidth && stroke.colour !== fill?.colour,
        veil: context.veil,
      },
    };
    const placed = contours.map((contour) => mapContour(contour, context.map));
    for (const contour of placed) this.harvest.add(contour, source);
    if (!this.page.box) return;
    const box = boxOfOutlines(placed);
    if (!overlap(box, this.page.box)) note("art that lies off the page is cut all the same");
    if (fill && coversPage(placed, box, this.page.canvas ?? this.page.box)) this.backgrounds.push(element);
  }

  noteBackgrounds(): void {
    if (this.backgrounds.length === 0 || !this.page.box || !hasOtherArt(this.harvest.outlines, this.page.box)) return;
    for (const element of this.backgrounds) {
      this.noteOn(element)(
        "a filled rectangle that covers the page is taken for a part, and the art on it for holes; if it is a background, delete it or select the art",
      );
    }
  }
}

/** What has to be read for each copy. An image's data is never read. */
const charactersOf = ({ name, attributes }: Element): number =>
  name === "image" ? 0 : sumBy(Object.entries(attributes), ([key, value = ""]) => key.length + value.length);

function describe(element: Element): string {
  const textOf = ({ text, children }: Element): string => [text, ...children.map(textOf)].join(" ");
  const label = TEXT.includes(element.name)
    ? textOf(element)
    : (element.attributes["inkscape:label"] ?? element.attributes.id);
  return `<${element.name}>${label?.trim() ? ` ${quote(label)}` : ""} (line ${element.line})`;
}

/** Inkscape marks its layers. Other editors make theirs the groups at the top. */
function layerNameOf({ name, attributes }: Element, isTop: boolean): string | undefined {
  if (name !== "g" || (!isTop && attributes["inkscape:groupmode"] !== "layer")) return undefined;
  return attributes["inkscape:label"] ?? attributes["data-name"] ?? attributes["serif:id"] ?? attributes.id;
}
