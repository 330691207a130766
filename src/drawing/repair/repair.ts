/** Joins the loose curves of a file into whole outlines, and reports what was repaired and what is still open. */

import { last } from "../../core/collections.js";
import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { formatCount, formatLength } from "../../core/format.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { type Box, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { distance, type Point } from "../../geometry/primitives/point.js";
import { Enclosure } from "../../geometry/spatial/nesting.js";
import { DEFAULT_JOIN_TOLERANCE } from "../defaults.js";
import { type Outline, styleKey } from "../drawing.js";
import { DUPLICATE_TOLERANCE, dropDuplicateCurves } from "./duplicate-curves.js";
import { ENDPOINT_TOLERANCE } from "./ends.js";
import { type JoinResult, joinOutlines, wideLoopsOf } from "./join.js";
import { joinOverlapping } from "./near-overlaps.js";
import { checkOpenGaps } from "./open-gaps.js";
import { dropOverlaps } from "./overlaps.js";

/** A gap of up to this many millimetres is closed without a warning. */
const MAX_SILENT_GAP = 0.01;

export interface RepairResult {
  readonly outlines: readonly Outline[];
  readonly warnings: readonly Diagnostic[];
}

/** Drops duplicates, joins loose ends that are within `gap` of each other, and then drops what is smaller than `minSize`. */
export function repair(outlines: readonly Outline[], gap = DEFAULT_JOIN_TOLERANCE, minSize = 0): RepairResult {
  // An outline that ends where it starts is closed first, even if it shares an edge with another.
  const drawn = outlines
    .filter((outline) => !isDot(outline))
    .flatMap((outline) =>
      outline.closed || outline.source.isPoint || !meetsItself(outline)
        ? [outline]
        : joinOutlines([outline], 0).outlines,
    );
  const { outlines: unique, duplicates: copies } = dropDuplicateCurves(drawn.filter(({ source }) => !source.isWhole));
  const closed = unique.filter((outline) => outline.closed);
  const { joined, overlaps, restored } = joinWithoutOverlaps(
    unique.filter((outline) => !outline.closed),
    copies.flatMap(({ spares }) => spares),
    closed,
    gap,
  );
  const dropped = copies.filter(({ spares }) => spares.length === 0 || !spares.every((spare) => restored.has(spare)));
  const whole = drawn.filter(({ source }) => source.isWhole && !source.isDash);
  const dashes = dropDuplicateCurves(drawn.filter(({ source }) => source.isDash));
  const duplicates = [...[...dropped, ...dashes.duplicates].map(({ at }) => at), ...overlaps];
  const dots = outlines.filter(isDot).map(({ curves }) => curves[0].start);
  const warnings: Diagnostic[] = [];
  if (dots.length > 0) {
    warnings.push(
      note("zero-size-outline", `skipped ${formatCount(dots.length, "outline")} of zero size`, {
        places: dots,
        groupMessage: "skipped outlines of zero size",
      }),
    );
  }
  if (duplicates.length > 0) {
    warnings.push(
      note("duplicate-lines", `dropped ${formatCount(duplicates.length, "duplicate")}, drawn on top of other lines`, {
        places: duplicates,
        groupMessage: "dropped duplicates, drawn on top of other lines",
      }),
    );
  }
  if (joined.ambiguities.length > 0) {
    warnings.push(
      warning(
        "ambiguous-junction",
        "lines branch and could be closed in more than one way; the outermost lines, or those of one layer, were used as the outline, and the rest were left open. Put fold lines on a layer of their own",
        { places: joined.ambiguities },
      ),
    );
  }
  const groupMessage = `closed gaps between loose ends that were within ${formatLength(gap)} of each other`;
  for (const { at, width } of joined.gaps) {
    if (width > MAX_SILENT_GAP)
      warnings.push(note("gap-closed", `closed a gap of ${formatLength(width)}`, { at, groupMessage }));
  }
  const repaired = [...closed, ...joined.outlines, ...whole, ...dashes.outlines];
  const specks = new Set(repaired.filter((outline) => isWithinSize(outline, minSize)));
  if (specks.size > 0) {
    const size = `smaller than the tolerance of ${formatLength(minSize, 4)}`;
    const places = [...specks].map(({ curves }) => curves[0].start);
    warnings.push(
      note("speck-dropped", `dropped ${formatCount(specks.size, "speck")} ${size}`, {
        places,
        groupMessage: `dropped specks ${size}`,
      }),
    );
  }
  const isKept = (outline: Outline): boolean => !specks.has(outline);
  return {
    outlines: repaired.filter(isKept),
    warnings: [...warnings, ...checkOpenGaps(joined.outlines.filter(isKept), gap)],
  };
}

/**
 * Joins the open outlines, and drops the stretches that they hold twice. A stretch that overlaps another layer's line
 * or a closed outline may be needed to close a part of its own, so it is dropped only if it turns out to be in no loop.
 * The `spares` are whole curves of that kind, and those that are needed are `restored`.
 */
function joinWithoutOverlaps(
  open: readonly Outline[],
  spares: readonly Outline[],
  closed: readonly Outline[],
  gap: number,
): {
  joined: Pick<JoinResult, "outlines" | "gaps" | "ambiguities">;
  overlaps: Point[];
  restored: ReadonlySet<Outline>;
} {
  const tolerances = {
    width: DUPLICATE_TOLERANCE,
    overshoot: Math.max(gap, MAX_SILENT_GAP),
    minRemnant: Math.max(DUPLICATE_TOLERANCE, Math.min(gap, MAX_SILENT_GAP)),
  };
  const sameStyle = dropOverlaps(open, {
    ...tolerances,
    canDuplicate: (a, b) => styleKey(a.source) === styleKey(b.source),
  });
  const { pieces, joined, duplicates } = joinOverlapping(sameStyle.contours, closed, gap);
  const overlaps = [...sameStyle.duplicates, ...duplicates];
  if (joined.unclosed.size === 0) return { joined, overlaps, restored: new Set() };
  const { parts, looped, unclosed } = closeWithSpares(pieces, joined, spares, gap);
  const restored = new Set(parts.flat());
  const rest = dropOverlaps(unclosed, { ...tolerances, fixed: [...closed, ...looped, ...restored] });
  if (parts.length === 0 && rest.duplicates.length === 0) return { joined, overlaps, restored };
  // Each of those parts is joined alone, or its spare curves would again be taken for duplicates.
  const results = [[...looped, ...rest.contours], ...parts].map((each) => joinOutlines(each, gap));
  return {
    joined: {
      outlines: results.flatMap(({ outlines }) => outlines),
      gaps: results.flatMap(({ gaps }) => gaps),
      ambiguities: results.flatMap(({ ambiguities }) => ambiguities),
    },
    overlaps: [...overlaps, ...rest.duplicates],
    restored,
  };
}

/**
 * Returns the pieces of each loop that the spare curves close. The other outlines are `looped` if they close without
 * them, and otherwise `unclosed`. Spares alone make no part.
 */
function closeWithSpares(
  open: readonly Outline[],
  joined: JoinResult,
  spares: readonly Outline[],
  gap: number,
): { parts: Outline[][]; looped: Outline[]; unclosed: Outline[] } {
  const unchanged = {
    parts: [],
    looped: open.filter((each) => !joined.unclosed.has(each)),
    unclosed: [...joined.unclosed],
  };
  if (spares.length === 0) return unchanged;
  const minWidth = Math.max(gap, DUPLICATE_TOLERANCE);
  const [isSpare, looped] = [new Set(spares), new Set(wideLoopsOf(joined, minWidth).flat())];
  const trial = joinOverlapping([...open.filter((each) => !looped.has(each)), ...spares], [], gap);
  const parts = wideLoopsOf(trial.joined, minWidth).filter((members) => !members.every((each) => isSpare.has(each)));
  if (parts.length === 0) return unchanged;
  const taken = new Set([...spares, ...parts.flat()]);
  return { parts, looped: [...looped], unclosed: trial.pieces.filter((each) => !taken.has(each)) };
}

/**
 * Returns the bounding box of each outline after repair. Repair comes first because loose lines enclose other shapes
 * only once they form a loop.
 */
export const repairedBounds = (outlines: readonly Outline[], gap?: number): { box: Box; closed: boolean }[] =>
  repair(outlines, gap).outlines.map(({ closed, curves }) => ({ box: boxOfCurves(curves), closed }));

const meetsItself = ({ curves }: Outline): boolean => distance(curves[0].start, last(curves).end) <= ENDPOINT_TOLERANCE;

/** A place to drill has no size, and is neither a dot nor a speck. */
function isWithinSize({ curves, source }: Outline, size: number): boolean {
  if (source.isPoint) return false;
  if (curves.some(({ end }) => distance(end, curves[0].start) > Math.SQRT2 * size)) return false;
  const box = boxOfCurves(curves);
  return Math.max(widthOf(box), heightOf(box)) <= size;
}

const isDot = (outline: Outline): boolean => isWithinSize(outline, ENDPOINT_TOLERANCE);

/** Returns the loops that the outlines form after repair. */
export const repairedLoops = (outlines: readonly Outline[], gap?: number): Enclosure[] =>
  repair(outlines, gap).outlines.flatMap(({ closed, curves }) => (closed ? [new Enclosure(curves)] : []));
