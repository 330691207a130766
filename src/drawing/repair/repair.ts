/** Joins the loose curves of a file into whole outlines, and reports what was repaired and what is still open. */

import { last } from "../../core/collections.js";
import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { formatCount, formatNumber } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { boxOfCurves } from "../../geometry/curves/curve.js";
import { type Box, boxOf, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { distance, lerp, type Point } from "../../geometry/primitives/point.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { DEFAULT_JOIN_TOLERANCE } from "../defaults.js";
import { type Outline, styleKey } from "../drawing.js";
import { DUPLICATE_TOLERANCE, dropDuplicateCurves } from "./duplicate-curves.js";
import { ENDPOINT_TOLERANCE } from "./ends.js";
import { type Gap, type JoinResult, joinOutlines } from "./join.js";
import { dropOverlaps } from "./overlaps.js";

/** A gap of up to this many millimetres is closed without a warning. */
const MAX_SILENT_GAP = 0.01;

/**
 * A gap that stays open is reported if it is within `MAX_REPORTED_GAP` millimetres, or within `REPORTED_GAP_FACTOR`
 * times the joining distance. A wider gap is assumed to be intended.
 */
const MAX_REPORTED_GAP = 2;
const REPORTED_GAP_FACTOR = 2;

export interface RepairResult {
  readonly outlines: readonly Outline[];
  readonly warnings: readonly Diagnostic[];
}

/** Drops duplicates, and joins loose ends that are within `gap` of each other. */
export function repair(outlines: readonly Outline[], gap = DEFAULT_JOIN_TOLERANCE): RepairResult {
  // An outline that ends where it starts is closed first, even if it shares an edge with another.
  const drawn = outlines
    .filter((outline) => !isDot(outline))
    .flatMap((outline) => (outline.closed || !meetsItself(outline) ? [outline] : joinOutlines([outline], 0).outlines));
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
  const groupMessage = `closed gaps between loose ends that were within ${formatNumber(gap)} mm of each other`;
  for (const { at, width } of joined.gaps) {
    if (width > MAX_SILENT_GAP)
      warnings.push(note("gap-closed", `closed a gap of ${formatNumber(width)} mm`, { at, groupMessage }));
  }
  return {
    outlines: [...closed, ...joined.outlines, ...drawn.filter(({ source }) => source.isWhole)],
    warnings: [...warnings, ...openGapWarnings(joined.outlines, gap)],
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

function isDot({ curves }: Outline): boolean {
  if (curves.some(({ end }) => distance(end, curves[0].start) > ENDPOINT_TOLERANCE)) return false;
  const box = boxOfCurves(curves);
  return Math.max(widthOf(box), heightOf(box)) <= ENDPOINT_TOLERANCE;
}

/**
 * Warns of pairs of loose ends that are each other's nearest, and near enough that they were probably meant to meet.
 * Ends within `gap` are not reported, since they were left open at a junction.
 */
function openGapWarnings(outlines: readonly Outline[], gap: number): Diagnostic[] {
  const maxGap = Math.max(MAX_REPORTED_GAP, REPORTED_GAP_FACTOR * gap);
  const open = outlines.filter((outline) => !outline.closed);
  const ends = open.flatMap(({ curves }) => [curves[0].start, last(curves).end]);
  const tree = new BoxTree(ends.map((end) => boxOf([end])));
  const nearest = ends.map((end, i) => {
    const box = boxOfCurves(open[i >> 1].curves);
    const isNearlyClosed = distance(end, ends[i ^ 1]) < Math.max(widthOf(box), heightOf(box)) / 2;
    return tree.nearest(end, maxGap, (j) => j !== i && (j !== (i ^ 1) || isNearlyClosed));
  });
  const gaps = nearest.flatMap((j, i): Gap[] => {
    if (j === undefined || j < i || nearest[j] !== i) return [];
    const width = distance(ends[i], ends[j]);
    return width <= Math.max(gap, ENDPOINT_TOLERANCE) ? [] : [{ at: lerp(ends[i], ends[j], 0.5), width }];
  });
  const joinSetting = (width: number): string => mention("join", Math.ceil(width * 100 + 0.01) / 100);
  const widest = gaps.reduce((max, { width }) => Math.max(max, width), 0);
  const groupMessage = `gaps of up to ${formatNumber(widest)} mm are left open; ${joinSetting(widest)} would close them`;
  return gaps.map(({ at, width }) =>
    warning("gap-left-open", `a gap of ${formatNumber(width)} mm is left open; ${joinSetting(width)} would close it`, {
      at,
      groupMessage,
    }),
  );
}
