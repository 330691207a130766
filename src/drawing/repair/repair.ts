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
import { type JoinResult, joinOutlines } from "./join.js";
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
  const { joined, overlaps } = joinWithoutOverlaps(
    unique.filter((outline) => !outline.closed),
    closed,
    gap,
  );
  const duplicates = [...copies, ...overlaps];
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
  const repaired = [...closed, ...joined.outlines, ...drawn.filter(({ source }) => source.isWhole)];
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
 */
function joinWithoutOverlaps(
  open: readonly Outline[],
  closed: readonly Outline[],
  gap: number,
): { joined: JoinResult; overlaps: Point[] } {
  const tolerances = {
    width: DUPLICATE_TOLERANCE,
    overshoot: Math.max(gap, MAX_SILENT_GAP),
    minRemnant: Math.max(DUPLICATE_TOLERANCE, Math.min(gap, MAX_SILENT_GAP)),
  };
  const sameStyle = dropOverlaps(open, {
    ...tolerances,
    canDuplicate: (a, b) => styleKey(a.source) === styleKey(b.source),
  });
  const joined = joinOutlines(sameStyle.contours, gap);
  if (joined.unclosed.size === 0) return { joined, overlaps: sameStyle.duplicates };
  const looped = sameStyle.contours.filter((outline) => !joined.unclosed.has(outline));
  const rest = dropOverlaps([...joined.unclosed], { ...tolerances, fixed: [...closed, ...looped] });
  return {
    joined: rest.duplicates.length > 0 ? joinOutlines([...looped, ...rest.contours], gap) : joined,
    overlaps: [...sameStyle.duplicates, ...rest.duplicates],
  };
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
