/** Lays out the paragraphs of an MTEXT: wraps them into lines, and places those about the point of attachment. */

import { last, sumBy } from "../../../core/collections.js";
import { checkCurveCount } from "../../../drawing/drawing.js";
import type { Font } from "../../../drawing/font.js";
import { translation } from "../../../geometry/primitives/affine.js";
import type { InlineFormat, Paragraph, ParagraphFormat, Span, Stack } from "./inline-codes.js";
import { type Letter, mapLetters, type Run, ruleOf, type Typesetter } from "./typesetter.js";

export interface TextBox {
  /** Lines are wrapped to this width, unless it is zero. */
  readonly width: number;
  /** The entity's own text height. */
  readonly height: number;
  /** Where the point of attachment lies, as shares of the width from the left and of the height from the top. */
  readonly across: number;
  readonly down: number;
  /** The factor on the distance between baselines. Unless it is exact, that distance grows with the tallest letters. */
  readonly spacing: number;
  readonly isSpacingExact: boolean;
}

/** The distance between baselines, as a multiple of the text height. */
const LINE_PITCH = 5 / 3;
/** Beyond a paragraph's own tab stops, there is one at every multiple of this many text heights. */
const TAB_PITCH = 4;
/** A line may be too wide by this share, so that rounding does not wrap a text whose box fits it exactly. */
const WRAP_TOLERANCE = 1e-6;

/**
 * The heights of baselines, as multiples of the height of the stacked text: of the upper half of a level stack and of a
 * slanting one, of a superscript, and of a subscript.
 */
const [STACK_RISE, SLANT_RISE, SUPERSCRIPT_RISE, SUBSCRIPT_RISE] = [1.4, 0.7, 0.8, -0.4];

/** A word or a part of one, a space, a tab or a stack. */
interface Piece extends Run {
  /** This is absent for a stack. */
  readonly text: string | undefined;
  readonly font: Font;
  readonly format: InlineFormat;
  readonly height: number;
  /** True for a superscript or a subscript, which is measured from the baseline of the text before it. */
  readonly isScript?: boolean;
}

interface Line extends Run {
  readonly height: number;
  readonly format: ParagraphFormat;
  readonly indent: number;
}

const isBlank = (piece: Piece | undefined): boolean => piece?.text === " " || piece?.text === "\t";
const widthOf = (pieces: readonly Run[]): number => sumBy(pieces, ({ width }) => width);

/** Returns the letters, with the point of attachment at the origin. */
export function layOut(paragraphs: readonly Paragraph[], typesetter: Typesetter, box: TextBox): Letter[] {
  const lines = paragraphs.flatMap((paragraph) => linesOf(paragraph, typesetter, box));
  const rightOf = ({ format }: Line): number => format.right * box.height;
  const width = box.width || lines.reduce((max, line) => Math.max(max, line.indent + line.width + rightOf(line)), 0);
  const depths = [lines[0].height];
  for (let i = 1; i < lines.length; i++) {
    const pitch = box.isSpacingExact
      ? LINE_PITCH * box.height
      : lines[i].height + (LINE_PITCH - 1) * lines[i - 1].height;
    depths.push(last(depths) + box.spacing * pitch);
  }
  return lines.flatMap((line, i) => {
    const slack = width - line.indent - line.width - rightOf(line);
    const x = line.indent + (line.format.across ?? box.across) * slack - box.across * width;
    return mapLetters(line.letters, translation(x, box.down * last(depths) - depths[i]));
  });
}

/** A line is broken only at a blank, so a word that is wider than the box stands out of it. */
function linesOf({ spans, format, height }: Paragraph, typesetter: Typesetter, box: TextBox): Line[] {
  const lines: Line[] = [];
  const limit = box.width > 0 ? box.width - format.right * box.height : Infinity;
  let indent = (format.left + format.first) * box.height;
  let [pieces, at]: [Piece[], number] = [[], indent];
  const endLine = (isWrapped: boolean): void => {
    const tallest = pieces.reduce((max, piece) => Math.max(max, piece.height), 0) || height;
    while (isBlank(pieces.at(-1))) pieces.pop();
    const slack = isWrapped && format.isJustified ? Math.max(0, limit - indent - widthOf(pieces)) : 0;
    lines.push({ ...setPieces(pieces, tallest, slack, typesetter), height: tallest, format, indent });
    indent = format.left * box.height;
    [pieces, at] = [[], indent];
  };
  for (const word of wordsOf(spans.flatMap((span) => piecesOf(span, typesetter)))) {
    const [first] = word;
    if (first.text === "\t")
      word[0] = { ...first, letters: [], width: tabStopAfter(at / box.height, format) * box.height - at };
    const isTooWide = at + widthOf(word) > limit * (1 + WRAP_TOLERANCE);
    if (isTooWide && !isBlank(first) && pieces.some((piece) => !isBlank(piece))) endLine(true);
    for (const piece of word) pieces.push(piece);
    at += widthOf(word);
  }
  endLine(false);
  return lines;
}

/** Under a hanging indent, the indent of the other lines is a stop too. */
function tabStopAfter(at: number, { tabs, left }: ParagraphFormat): number {
  const from = at + WRAP_TOLERANCE;
  const own = tabs.find((stop) => stop > from) ?? (Math.floor(from / TAB_PITCH) + 1) * TAB_PITCH;
  return left > from ? Math.min(left, own) : own;
}

/** Groups the pieces that no blank separates. Each blank is a group of its own. */
function wordsOf(pieces: readonly Piece[]): Piece[][] {
  const words: Piece[][] = [];
  for (const [i, piece] of pieces.entries()) {
    if (i === 0 || isBlank(piece) || isBlank(pieces[i - 1])) words.push([piece]);
    else last(words).push(piece);
  }
  return words;
}

function piecesOf({ content, format }: Span, typesetter: Typesetter): Piece[] {
  if (typeof content !== "string") return [setStack(content, format, typesetter)];
  checkCurveCount(content.length);
  const font = typesetter.fontFor(content, format.font);
  const texts = content.match(/[ \t]|[^ \t]+/g) ?? [];
  return texts.map((text) => ({ ...typesetter.set(text, font, format), text, font, format, height: format.height }));
}

/** Sets a line. Neighbouring words of one format are set at once, which keeps their rules whole. `slack` goes to the spaces. */
function setPieces(pieces: readonly Piece[], height: number, slack: number, typesetter: Typesetter): Run {
  const extra = slack / (pieces.filter(({ text }) => text === " ").length || 1);
  const isPlain = ({ text }: Piece): boolean => text !== undefined && text !== "\t" && (text !== " " || extra === 0);
  const groups: Piece[][] = [];
  for (const [i, piece] of pieces.entries()) {
    if (i > 0 && isPlain(piece) && isPlain(pieces[i - 1]) && piece.format === pieces[i - 1].format)
      last(groups).push(piece);
    else groups.push([piece]);
  }
  let [width, baseline] = [0, 0];
  const letters = groups.flatMap((group) => {
    const [first] = group;
    const { text, font, format } = first;
    const run =
      text === undefined || text === "\t"
        ? first
        : typesetter.set(group.map((piece) => piece.text).join(""), font, format, text === " " ? extra : 0);
    width += run.width;
    if (!first.isScript) baseline = format.rise * (height - first.height);
    return mapLetters(run.letters, translation(width - run.width, baseline));
  });
  return { letters, width };
}

function setStack({ upper, divider, lower }: Stack, format: InlineFormat, typesetter: Typesetter): Piece {
  const { height } = format;
  const font = typesetter.fontFor(upper + lower + (divider === "#" ? "/" : ""), format.font);
  const set = (text: string, size = height): Run => typesetter.set(text, font, { ...format, height: size, rules: [] });
  const [above, below] = [set(upper), set(lower)];
  const at = ({ letters }: Run, x: number, rise: number): Letter[] =>
    mapLetters(letters, translation(x, rise * height));
  const piece = { text: undefined, font, format, width: Math.max(above.width, below.width) };
  if (divider === "") return { ...piece, letters: above.letters, height };
  if (divider === "#") {
    const slash = set("/", (1 + SLANT_RISE) * height);
    const letters = [
      ...at(above, 0, SLANT_RISE),
      ...at(slash, above.width, 0),
      ...at(below, above.width + slash.width, 0),
    ];
    return { ...piece, letters, width: widthOf([above, slash, below]), height: (1 + SLANT_RISE) * height };
  }
  if (divider === "^" && (upper === "" || lower === "")) {
    const letters = [...at(above, 0, SUPERSCRIPT_RISE), ...at(below, 0, SUBSCRIPT_RISE)];
    return { ...piece, letters, height, isScript: true };
  }
  const inset = (run: Run): number => (divider === "/" ? (piece.width - run.width) / 2 : 0);
  const bar =
    divider === "/" && piece.width > 0 ? [ruleOf(piece.width, ((1 + STACK_RISE) / 2) * height, font, format)] : [];
  const letters = [...at(above, inset(above), STACK_RISE), ...bar, ...at(below, inset(below), 0)];
  return { ...piece, letters, height: (1 + STACK_RISE) * height };
}
