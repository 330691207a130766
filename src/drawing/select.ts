/** Selects part of a drawing by layer, id, colour or place. */

import { toHex } from "../core/colour.js";
import { InputError } from "../core/errors.js";
import { formatCount, quote } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { suggest } from "../core/validate.js";
import { DEFAULT_JOIN_TOLERANCE } from "./defaults.js";
import type { Drawing, Outline, Source } from "./drawing.js";
import { isPaperColour } from "./painted/marks.js";
import { outlinesAt } from "./pick.js";

/** An outline is selected if, for each kind of name that is given, it has one of those names. */
export interface Selection {
  /** Names of a job's parts. Only an operation in a job can select by them. */
  readonly part?: readonly string[] | undefined;
  readonly layer?: readonly string[] | undefined;
  readonly id?: readonly string[] | undefined;
  /** `colour` is that of a fill or of a stroke. `fill` and `stroke` take one kind of paint alone. */
  readonly colour?: readonly string[] | undefined;
  readonly fill?: readonly string[] | undefined;
  readonly stroke?: readonly string[] | undefined;
  /**
   * Points on the outlines, in the drawing's own coordinates. Each selects the nearest outline, with all that is joined
   * to it.
   */
  readonly at?: readonly (readonly [number, number])[] | undefined;
  /** The outlines that this selects are left out. */
  readonly except?: Omit<Selection, "except"> | undefined;
}

const NAME_KINDS = ["layer", "id", "colour", "fill", "stroke"] as const;
type NameKind = (typeof NAME_KINDS)[number];

function namesIn(source: Source, kind: NameKind): readonly string[] {
  if (kind !== "fill" && kind !== "stroke") return source[`${kind}s`];
  const colour = source[`${kind}Colour`];
  return colour ? [colour] : [];
}

/** Converts the name of a colour to #rrggbb, if it is one. */
const colourNamed = (given: string): string => toHex(given) ?? toHex(`#${given}`) ?? given;

const folded = (name: string): string => name.normalize("NFC").toLowerCase();

/** Returns a test for the elements that a name selects. Throws if it selects none. */
function selectorFor(
  { outlines, paper = [], omitted = [] }: Drawing,
  kind: NameKind,
  given: string,
): (source: Source) => boolean {
  const name = kind === "layer" || kind === "id" ? given : colourNamed(given);
  const isExact = (source: Source): boolean => namesIn(source, kind).includes(name);
  const isAlike = (other: string): boolean => folded(other) === folded(name);
  if (outlines.some(({ source }) => isExact(source))) return isExact;
  const known = namesOf(outlines, kind).map((each) => each.name);
  const found = known.find(isAlike);
  if (found !== undefined) return (source) => namesIn(source, kind).includes(found);
  const hasAlias = ({ layerAliases = [] }: Source): boolean => kind === "layer" && layerAliases.some(isAlike);
  if (outlines.some(({ source }) => hasAlias(source))) return hasAlias;
  if (paper.some(({ source }) => namesIn(source, kind).some(isAlike)))
    throw new InputError(
      `the ${kind} ${quote(given)} is all white, which is cut only if ${mention("colour", "white")} selects it too`,
    );
  const held = omitted.filter(({ source }) => namesIn(source, kind).some(isAlike) || hasAlias(source));
  const kinds = [...new Set(held.map((each) => each.kind))];
  throw new InputError(
    kinds.length > 0
      ? `the ${kind} ${quote(given)} holds only ${kinds.join(" and ")}, which ${mention("include", kinds.join(","))} brings in`
      : `nothing visible in the drawing has the ${kind} ${quote(given)}${suggest(given, known)}`,
  );
}

/** Returns every name of one kind, with the number of outlines that have it. */
export function namesOf(outlines: readonly Outline[], kind: NameKind): { name: string; outlines: number }[] {
  const counts = new Map<string, number>();
  for (const { source } of outlines)
    for (const name of new Set(namesIn(source, kind))) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, count]) => ({ name, outlines: count }));
}

const namesPaper = ({ colour = [], fill = [], stroke = [] }: Selection): boolean =>
  [...colour, ...fill, ...stroke].some((name) => isPaperColour(colourNamed(name)));

export const anyNamesPaper = (selections: readonly Selection[]): boolean => selections.some(namesPaper);

/** Adds the white areas of a painted drawing to its outlines, if any of the selections asks for white. */
export function withPaperFor(selections: readonly Selection[], drawing: Drawing): Drawing {
  const { outlines, paper } = drawing;
  if (!paper || !anyNamesPaper(selections)) return drawing;
  return { ...drawing, outlines: [...outlines, ...paper], paper: undefined };
}

/**
 * Returns the selected part of a drawing. A name that no outline has is an error. Case matters only if it tells two
 * names apart.
 */
export function select(given: Drawing, selection: Selection, join = DEFAULT_JOIN_TOLERANCE): Drawing {
  const drawing = withPaperFor([selection], given);
  const selectors = NAME_KINDS.flatMap((kind) =>
    selection[kind] ? [selection[kind].map((name) => selectorFor(drawing, kind, name))] : [],
  );
  const takesPaper = namesPaper(selection);
  const isNamed = ({ source }: Outline): boolean =>
    (takesPaper || !source.isPaper) && selectors.every((some) => some.some((selects) => selects(source)));
  // Painted areas share their edges, so a point picks only among those that the names allow.
  const pickable = drawing.outlines.filter((outline) => !outline.source.isPainted || isNamed(outline));
  let outlines = (selection.at ? outlinesAt({ ...drawing, outlines: pickable }, selection.at, join) : pickable).filter(
    isNamed,
  );
  if (outlines.length === 0 && selectors.length > 0)
    throw new InputError(`no outline matches the whole selection: ${describeSelection(selection)}`);
  if (!selection.except) return { ...drawing, outlines };
  const excepted = new Set(select(drawing, selection.except, join).outlines);
  outlines = outlines.filter((outline) => !excepted.has(outline));
  if (outlines.length === 0)
    throw new InputError(`no outline is left in the selection: ${describeSelection(selection)}`);
  return { ...drawing, outlines };
}

/** Describes a selection in words. The result is empty if it selects everything. */
export function describeSelection(selection: Selection): string {
  const names = (["part", ...NAME_KINDS] as const).flatMap((kind) =>
    selection[kind] ? [`${kind} ${selection[kind].join(" or ")}`] : [],
  );
  const chosen = [...names, ...(selection.at ? [formatCount(selection.at.length, "chosen outline")] : [])].join(", ");
  return selection.except ? `${chosen || "all"} except ${describeSelection(selection.except)}` : chosen;
}
