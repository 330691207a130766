/** Sets the letters of a `text` element, with its spans and the paths that they follow. */

import { last, sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_TEXT_LENGTH } from "../../core/limits.js";
import { measureContour } from "../../drawing/dashes.js";
import type { Font, FontFinder, FontRequest } from "../../drawing/font.js";
import { isMixedDirection } from "../../drawing/lettering.js";
import { type Contour, mapContour } from "../../geometry/curves/curve.js";
import type { MeasuredPath } from "../../geometry/curves/measured-path.js";
import { type Affine, compose, rotation, scaling, translation } from "../../geometry/primitives/affine.js";
import { heading, radians } from "../../geometry/primitives/point.js";
import type { DrawContext } from "./figure.js";
import { contoursOf, SHAPES } from "./shapes.js";
import { type DocumentIndex, isForOurLanguage, lengthBasisOf, lengthReader, type Warn } from "./structure.js";
import { hasKeyword, opacityOf, type Style, styleOf } from "./style.js";
import { transformOf } from "./transforms.js";
import { lengthOr } from "./values.js";
import type { XmlElement } from "./xml.js";

/** What a span has of its own, in place of its text's. */
type SpanContext = Pick<DrawContext, "style" | "basis" | "ids" | "opacity">;

/** A stretch of text with one style. */
interface TextSpan {
  readonly element: XmlElement;
  readonly context: SpanContext;
  /** How far its baseline is raised. */
  readonly rise: number;
  readonly path: TextPath | undefined;
}

interface TextPath {
  readonly measured: MeasuredPath;
  readonly offset: number;
}

const POSITION_KEYS = ["x", "y", "dx", "dy", "rotate"] as const;

type Character = { readonly text: string; readonly span: TextSpan } & Partial<
  Record<(typeof POSITION_KEYS)[number], number>
>;

/** A glyph with its origin on the baseline, in user units with Y down. */
interface SetGlyph {
  readonly span: TextSpan;
  readonly contours: readonly Contour[];
  readonly size: Affine;
  readonly x: number;
  readonly y: number;
  readonly advance: number;
  readonly angle: number;
}

/** Glyphs that are aligned together, from one absolute position to the next. */
interface Chunk {
  readonly span: TextSpan;
  readonly glyphs: SetGlyph[];
  readonly start: number;
  end: number;
}

interface Letter {
  readonly context: SpanContext;
  readonly contours: readonly Contour[];
}

const SPAN_ELEMENTS = ["tspan", "a", "textPath"];

/** How far each baseline lies above the alphabetic one, in ems. These are the usual proportions of a Latin font. */
const BASELINES = new Map([
  ["middle", 0.26],
  ["central", 0.35],
  ["mathematical", 0.4],
  ["hanging", 0.74],
  ["text-before-edge", 0.92],
  ["text-top", 0.92],
  ["text-after-edge", -0.23],
  ["ideographic", -0.23],
]);
const SHIFTS = new Map([
  ["super", 0.35],
  ["sub", -0.2],
]);

/** Returns the contours of each glyph, in user units. */
export function setText(
  element: XmlElement,
  context: SpanContext,
  index: DocumentIndex,
  fonts: FontFinder,
  warn: Warn,
): Letter[] {
  const characters: Character[] = [];
  collect({ element, context, rise: 0, path: undefined }, characters, index, warn);
  while (characters.at(-1)?.text === " " && !keepsSpaces(last(characters).span.context.style)) characters.pop();
  const chunks = layOut(characters, fonts, warn);
  const wanted = lengthOr(element.attributes.textLength, "width", context.basis, 0);
  return chunks.flatMap((chunk) => {
    const fitted = wanted > 0 && chunks.length === 1 ? fitTo(chunk, wanted, element.attributes.lengthAdjust) : chunk;
    const { style } = chunk.span.context;
    const shift =
      -(fitted.end - fitted.start) *
      (hasKeyword(style, "text-anchor", "middle") ? 0.5 : Number(hasKeyword(style, "text-anchor", "end")));
    return fitted.glyphs.flatMap((glyph): Letter[] => {
      const { span, contours } = glyph;
      const map = mapOf(glyph, shift);
      if (!map || contours.length === 0 || hasKeyword(span.context.style, "visibility", "hidden", "collapse"))
        return [];
      return [{ context: span.context, contours: contours.map((contour) => mapContour(contour, map)) }];
    });
  });
}

const keepsSpaces = (style: Style): boolean =>
  style["xml:space"] === "preserve" || hasKeyword(style, "white-space", "pre", "pre-wrap", "break-spaces");

/** Adds a span's characters, and gives them the positions that it lists unless an inner span has. */
function collect(span: TextSpan, characters: Character[], index: DocumentIndex, warn: Warn): void {
  const { element, context } = span;
  const { style, basis } = context;
  const first = characters.length;
  if (UNSUPPORTED_STYLES.some(([property, values]) => values.test(style[property] ?? "")))
    warn(
      warning("text-style-ignored", "vertical, right-to-left, underlined and small-capital text is set as plain text"),
    );
  const addText = (content: string): void => {
    const cased = hasKeyword(style, "text-transform", "uppercase")
      ? content.toUpperCase()
      : hasKeyword(style, "text-transform", "lowercase")
        ? content.toLowerCase()
        : content;
    for (const given of cased.normalize("NFC").replace(/[\t\r\n]/g, " ")) {
      const before = characters.at(-1)?.text ?? " ";
      if (given === " " && !keepsSpaces(style) && before === " ") continue;
      const startsWord = hasKeyword(style, "text-transform", "capitalize") && !/[\p{L}\p{N}'\u2019]/u.test(before);
      const text = startsWord ? given.toUpperCase() : given;
      checkLimit(characters.push({ text, span }), MAX_TEXT_LENGTH, "characters in one text");
    }
  };
  let position = 0;
  for (const child of element.children) {
    addText(element.text.slice(position, child.textBefore));
    position = child.textBefore;
    const inner =
      SPAN_ELEMENTS.includes(child.name) && isForOurLanguage(child) ? spanOf(child, span, index) : undefined;
    if (inner) collect(inner, characters, index, warn);
  }
  addText(element.text.slice(position));
  for (const key of POSITION_KEYS) {
    const words = (element.attributes[key] ?? "").split(/[\s,]+/).filter(Boolean);
    const count = key === "rotate" && words.length > 0 ? Infinity : words.length;
    for (let i = 0; i < count && first + i < characters.length; i++)
      characters[first + i][key] ??= lengthOr(
        words[i] ?? last(words),
        key.endsWith("x") ? "width" : "height",
        basis,
        0,
      );
  }
}

const UNSUPPORTED_STYLES: readonly (readonly [string, RegExp])[] = [
  ["writing-mode", /^(tb|vertical|sideways)/],
  ["direction", /^rtl/],
  ["text-decoration", /line/],
  ["font-variant", /small-caps/],
  ["font-variant-caps", /caps/],
];

/** Returns nothing if the span is not drawn. */
function spanOf(element: XmlElement, outer: TextSpan, index: DocumentIndex): TextSpan | undefined {
  const style = styleOf(element, outer.context.style, index.sheet);
  if (hasKeyword(style, "display", "none")) return undefined;
  const { ids, opacity, basis: outerBasis } = outer.context;
  const basis = lengthBasisOf(style, outerBasis);
  const { fontSize } = outerBasis;
  const shift = style["baseline-shift"] ?? "";
  const rise = lengthOr(shift, "width", { ...basis, width: fontSize }, (SHIFTS.get(shift) ?? 0) * fontSize);
  const path = element.name === "textPath" ? pathOf(element, outer.context, index) : outer.path;
  if (element.name === "textPath" && !path) return undefined;
  const { id } = element.attributes;
  const context = {
    ...outer.context,
    style,
    basis,
    ids: id ? [...ids, id] : ids,
    opacity: opacity * opacityOf(style, "opacity"),
  };
  return { element, context, rise: outer.rise + rise, path };
}

function pathOf(element: XmlElement, { basis }: SpanContext, index: DocumentIndex): TextPath | undefined {
  const shape = index.originalOf(element);
  if (!shape || !SHAPES.includes(shape.name)) return undefined;
  const style = index.styleInPlace(shape);
  const [contour] = contoursOf(shape.name, style, lengthReader(style, basis));
  const measured =
    contour &&
    measureContour(
      mapContour(
        contour,
        transformOf(shape, style, basis, () => undefined),
      ),
    );
  return (
    measured && {
      measured,
      offset: lengthOr(element.attributes.startOffset, "width", { ...basis, width: measured.length }, 0),
    }
  );
}

const WEIGHTS = new Map([
  ["bold", 700],
  ["bolder", 700],
  ["lighter", 300],
]);

function stretchOf(text: string): FontRequest["stretch"] {
  const percent = Number.parseFloat(text);
  return /condensed/i.test(text) || percent < 100
    ? "condensed"
    : /expanded/i.test(text) || percent > 100
      ? "expanded"
      : undefined;
}

/** The size and the family come last in the `font` shorthand, and the parser of styles has split them off. */
function requestOf(style: Style): FontRequest {
  const weight = style["font-weight"]?.toLowerCase() ?? "";
  return {
    families: (style["font-family"] ?? "").split(",").flatMap((name) => name.replace(/["']/g, "").trim() || []),
    weight: WEIGHTS.get(weight) ?? (Number(weight) || 400),
    isItalic: /^(italic|oblique)/i.test(style["font-style"] ?? ""),
    stretch: stretchOf(style["font-stretch"] ?? ""),
  };
}

function fontFor(text: string, style: Style, fonts: FontFinder, warn: Warn): Font | undefined {
  const request = requestOf(style);
  const found = fonts(request, text);
  if (found?.isSubstitute) {
    const traits = [(request.weight ?? 0) >= 600 && "bold", request.stretch, request.isItalic && "italic"]
      .filter(Boolean)
      .join(" ");
    const [family] = request.families;
    const wanted = family ? `the font ${quote(family, 60)}${traits && ` in ${traits}`}` : "a font that is not named";
    warn(
      warning("font-substituted", `${found.font.name} stands in for ${wanted}, so check the letters and their width`),
    );
  }
  return found?.font;
}

/** Splits the characters into runs that are set at once, with their kerning. */
function runsOf(characters: readonly Character[]): Character[][] {
  const runs: Character[][] = [];
  for (const [i, character] of characters.entries()) {
    const { span, x, y, dx, dy, rotate } = character;
    const before = characters[i - 1];
    const isSpaced = before?.text === " " && !hasKeyword(span.context.style, "word-spacing", "", "normal", "0", "0px");
    if (before?.span === span && (x ?? y) === undefined && !dx && !dy && rotate === before.rotate && !isSpaced)
      last(runs).push(character);
    else runs.push([character]);
  }
  return runs;
}

function layOut(characters: readonly Character[], fonts: FontFinder, warn: Warn): Chunk[] {
  const chunks: Chunk[] = [];
  let [x, y] = [0, 0];
  for (const run of runsOf(characters)) {
    const [first] = run;
    const { span } = first;
    const { style, basis } = span.context;
    const isNewPath = span.path !== chunks.at(-1)?.span.path;
    x = span.path && isNewPath ? span.path.offset + (first.x ?? 0) : (first.x ?? x);
    y = span.path ? (isNewPath ? 0 : y) : (first.y ?? y);
    x += first.dx ?? 0;
    y += first.dy ?? 0;
    if (chunks.length === 0 || isNewPath || (first.x ?? first.y) !== undefined)
      chunks.push({ span, glyphs: [], start: x, end: x });
    const text = run.map((each) => each.text).join("");
    const font = fontFor(text, style, fonts, warn);
    if (!font)
      throw new InputError(`no installed font has all the letters of ${quote(text)}; convert the text to paths`);
    if (isMixedDirection(text))
      throw new InputError(
        `the text ${quote(text)} mixes left-to-right and right-to-left characters; convert it to paths`,
      );
    const factor = basis.fontSize / (font.em ?? font.capHeight);
    const [letterSpacing, wordSpacing] = ["letter", "word"].map((kind) =>
      lengthOr(style[`${kind}-spacing`], "width", basis, 0),
    );
    const baseline = BASELINES.get(style["alignment-baseline"] ?? style["dominant-baseline"] ?? "") ?? 0;
    const { glyphs, advance } = font.set(text, {
      isKerned: !hasKeyword(style, "font-kerning", "none"),
      hasLigatures: letterSpacing === 0 && !/none|no-common/i.test(style["font-variant-ligatures"] ?? ""),
    });
    for (const [i, { contours, at }] of glyphs.entries()) {
      last(chunks).glyphs.push({
        span,
        contours,
        size: scaling(factor, -factor),
        x: x + factor * at.x + i * letterSpacing,
        y: y - factor * at.y - span.rise + baseline * basis.fontSize,
        advance: factor * ((glyphs[i + 1]?.at.x ?? advance) - at.x),
        angle: radians(first.rotate ?? 0),
      });
    }
    x +=
      factor * advance + glyphs.length * letterSpacing + wordSpacing * sumBy(run, (each) => Number(each.text === " "));
    last(chunks).end = x;
  }
  return chunks;
}

/** Brings a chunk to its `textLength`, by its spacing or by stretching its glyphs too. */
function fitTo(chunk: Chunk, length: number, adjustment: string | undefined): Chunk {
  const { start, end, glyphs } = chunk;
  const factor = length / (end - start);
  const gap = (length - (end - start)) / Math.max(1, glyphs.length - 1);
  const fit = (glyph: SetGlyph, i: number): SetGlyph =>
    adjustment === "spacingAndGlyphs"
      ? {
          ...glyph,
          x: start + (glyph.x - start) * factor,
          advance: glyph.advance * factor,
          size: compose(scaling(factor, 1), glyph.size),
        }
      : { ...glyph, x: glyph.x + i * gap };
  return end > start ? { ...chunk, end: start + length, glyphs: glyphs.map(fit) } : chunk;
}

/** Returns the map from a glyph's own units to user units. A glyph whose middle is off the end of its path is not drawn. */
function mapOf({ span: { path }, size, x, y, advance, angle }: SetGlyph, shift: number): Affine | undefined {
  if (!path) return compose(translation(x + shift, y), rotation(angle), size);
  const middle = x + shift + advance / 2;
  if (middle < 0 || middle > path.measured.length) return undefined;
  const { point, tangent } = path.measured.at(middle);
  return compose(
    translation(point.x, point.y),
    rotation(heading(tangent)),
    translation(-advance / 2, y),
    rotation(angle),
    size,
  );
}
