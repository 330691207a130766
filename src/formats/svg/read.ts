/** Reads an SVG file, by its outlines or as it is painted. */

import { dictionary, sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_EXPANSION, MAX_XML_DEPTH } from "../../core/limits.js";
import type { ElementMark } from "../../drawing/drawing.js";
import {
  type CutIntent,
  checkCoordinates,
  type Drawing,
  type ReadOptions,
  type Source,
} from "../../drawing/drawing.js";
import { paintedAreas } from "../../drawing/painted/areas.js";
import { totalReadingCost } from "../copy-cost.js";
import { DrawingBuilder } from "../drawing-builder.js";
import type { Figure } from "./figure.js";
import { type Names, OutlineReader } from "./outline-reading.js";
import { pageOf } from "./page.js";
import { paintsOf } from "./paint.js";
import { SvgPainter } from "./painter.js";
import { isForShaper, shaperIntentOf } from "./shaper.js";
import { DocumentIndex, placeOf } from "./structure.js";
import { charactersOf } from "./walk.js";
import { parseXml, type XmlDocument, type XmlElement } from "./xml.js";

export async function parseSvg(text: string, options: ReadOptions = {}): Promise<Drawing> {
  const document = parseXml(text);
  const { root, elements } = document;
  const builder = new DrawingBuilder();
  const sheets = elements.filter((element) => element.name === "style" && element.text.trim());
  const sheet = sheets.length > 0 ? (await import("./style-sheet.js")).parseStyleSheets(sheets, builder) : () => [];
  for (const remark of document.remarks.filter((content) => content.startsWith("xml-stylesheet "))) {
    builder.warn(
      warning(
        "external-style-sheet",
        "a style sheet outside the file was not loaded, so art that it hides would still be cut",
      ),
      quote(remark, 60),
    );
  }
  const page = within(`line ${root.line}`, () => pageOf(document, options));
  const index = new DocumentIndex(document, sheet);
  checkClones(document, index);
  const { artwork, include = [] } = options;
  const isPainted = artwork === "painted";
  const setsText = (isPainted || include.includes("text")) && elements.some(({ name }) => name === "text");
  const painter = new SvgPainter(index, builder, setsText ? await options.loadFonts?.() : undefined, isPainted);
  const outlines = new OutlineReader(painter.walker, builder, page, include.includes("dashes"));

  const marks: ElementMark[] = [];
  const intents: [{ intent?: CutIntent | undefined }, CutIntent | undefined][] = [];
  const draw = (figure: Figure): void => {
    const { layers, layerAliases, ids, style } = figure.context;
    const names: Names = {
      layers,
      ...(layerAliases.length > 0 && { layerAliases }),
      ids,
      ...(figure.isText && { isText: true }),
    };
    const placed = painter.place(figure);
    const paints = paintsOf(style, index);
    const source: Source | undefined = isPainted
      ? { ...names, colours: [] }
      : outlines.add(figure, placed, paints, names);
    if (!source) return;
    placed.forEach(checkCoordinates);
    intents.push([source, shaperIntentOf(figure.element, paints, root)]);
    for (const { role, ...mark } of painter.marksOf(figure, placed))
      marks.push({ ...mark, source, isFill: role === "fill", isUnstyled: style.fill === undefined });
  };
  const { map, basis, units } = page;
  const names = { layers: [], layerAliases: [], ids: [] };
  painter.walker.visit(root, { map, basis, style: dictionary({}), ...names, isTop: true, opacity: 1, masks: [], draw });
  if (
    isForShaper(
      intents.map(([, intent]) => intent),
      root,
    )
  )
    for (const [source, intent] of intents) if (intent) source.intent = intent;
  outlines.warnOfBackgrounds();
  const { omitted } = builder;
  const warnings = [...page.warnings, ...builder.warnings];
  const scene = { marks, page: page.box };
  if (!isPainted) return { outlines: builder.outlines, units, warnings, omitted, scene };
  const painted = paintedAreas(scene, options.finalSize, warnings);
  return { ...painted, units, omitted };
}

function checkClones({ root, elements }: XmlDocument, index: DocumentIndex): void {
  if (!elements.some(({ name }) => name === "use")) return;
  const singletons = new Map<XmlElement | undefined, XmlElement[]>(elements.map((element) => [element, [element]]));
  const characters = totalReadingCost([root], {
    childrenOf: (element) =>
      element.name === "use"
        ? (singletons.get(index.originalOf(element)) ?? [])
        : element.name === "defs"
          ? []
          : element.children,
    costOf: charactersOf,
    maxDepth: MAX_XML_DEPTH,
    describeCycle: (element) => `${placeOf(element)}: it contains a clone of itself`,
    describeDepth: (element) => `${placeOf(element)}: clones are nested more than ${MAX_XML_DEPTH} deep`,
  });
  checkLimit(characters - sumBy(elements, charactersOf), MAX_EXPANSION, "characters that clones expand to");
}
