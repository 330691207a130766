/** Turns a drawing into the region that it bounds. The outlines are repaired, fitted, welded and nested. */

import { last, mapped } from "../core/collections.js";
import { type Diagnostic, warning } from "../core/diagnostics.js";
import { formatCount, formatXY } from "../core/format.js";
import { weld } from "../geometry/boolean/weld.js";
import type { Contour } from "../geometry/curves/curve.js";
import { close } from "../geometry/curves/curve.js";
import { type FittedPath, fitContour } from "../geometry/curves/fit.js";
import type { Path, Region } from "../geometry/curves/path.js";
import type { Drawing, Outline } from "./drawing.js";
import { occludedLoops } from "./occluded.js";
import { unitePainted } from "./painted/unite.js";
import { dropDuplicateLoops } from "./repair/duplicate-loops.js";
import { type RepairResult, repair } from "./repair/repair.js";

/** The default maximum distance, in millimetres, between a drawn curve and the PH curves that are fitted to it. */
export const FIT_TOLERANCE = 0.001;

/** All lengths are millimetres. */
export interface RegionOptions {
  /** How far a fitted curve may be from the drawn one. Default 0.001 mm. */
  readonly tolerance?: number;
  /** The tolerance for runs of tiny lines, which often need a larger one. Default: `tolerance`. */
  readonly polylineTolerance?: number;
  /** Loose ends this close are joined. Default 0.1 mm. */
  readonly join?: number;
  /** An outline that is smaller than this both ways is a speck, and is dropped. Default 0. */
  readonly minSize?: number;
  /** An open SVG path with a fill and a stroke bounds its fill, as it does in a job. By default it stays an open path. */
  readonly closesFills?: boolean;
}

/** An outline, as drawn and as fitted. */
export interface FittedOutline {
  readonly outline: Outline;
  readonly path: FittedPath;
}

/** A region, together with the outlines that it was made from. */
export interface DrawnRegion extends Region {
  /** All outlines, repaired but not yet fitted or welded. */
  readonly outlines: readonly Outline[];
  /** The outlines that do not close, and so bound nothing. */
  readonly open: readonly Path[];
  /** The loops as they were drawn. Where outlines were welded, the wall is the welded loop. */
  readonly walls: readonly Contour[];
  /** No loop is further than this from its wall. */
  readonly error: number;
  /** Reports the repairs that were made. The drawing's own warnings are not included. */
  readonly warnings: readonly Diagnostic[];
}

/** Repairs the outlines and fits each one separately, without welding them. */
export function fitOutlines(
  drawing: Drawing,
  options: RegionOptions = {},
): { fitted: FittedOutline[]; warnings: readonly Diagnostic[] } {
  return fitRepaired(repair(unitePainted(drawing.outlines, true), options.join, options.minSize), options);
}

function fitRepaired(
  { outlines, warnings }: RepairResult,
  options: RegionOptions,
): { fitted: FittedOutline[]; warnings: readonly Diagnostic[] } {
  const tolerance = options.tolerance ?? FIT_TOLERANCE;
  if (!(tolerance >= MIN_FIT_TOLERANCE))
    throw new RangeError(`the fitting tolerance must be at least ${MIN_FIT_TOLERANCE} mm`);
  const fitted = mapped(outlines, (outline) => ({
    outline,
    path: fitContour(outline, tolerance, options.polylineTolerance),
  }));
  const unique = dropDuplicateLoops(fitted.filter(({ path }) => path.segments.length > 0));
  return { fitted: unique.kept, warnings: [...warnings, ...unique.warnings] };
}

/** The minimum fitting tolerance, in millimetres. Below it, fitting would chase rounding noise. */
const MIN_FIT_TOLERANCE = 1e-7;

/**
 * A subpath with both a fill and a stroke is left open when it is read, so that its stroke can be followed or joined to
 * others. If it is joined to none, it bounds the area that its fill shows.
 */
function withFillsClosed({ outlines, warnings }: RepairResult, drawing: Drawing): RepairResult {
  const isBent = ({ closed, curves }: Outline): boolean => !closed && (curves.length > 1 || curves[0].kind !== "line");
  const endsOf = ({ curves }: Outline): string =>
    [curves[0].start, last(curves).end]
      .map(({ x, y }) => `${x} ${y}`)
      .sort()
      .join();
  const sources = new Map(
    drawing.outlines
      .filter((outline) => isBent(outline) && outline.source.fill)
      .map((outline) => [endsOf(outline), outline.source]),
  );
  if (sources.size === 0) return { outlines, warnings };
  const filled = new Set(outlines.filter((outline) => isBent(outline) && sources.has(endsOf(outline))));
  const places = [...filled].map(({ curves }) => curves[0].start);
  const closing = warning(
    "closed-by-fill",
    "an open path is filled, so it is closed by a straight line, as its fill shows",
    { places },
  );
  return {
    outlines: outlines.map((outline) =>
      filled.has(outline)
        ? { ...close(outline.curves), source: sources.get(endsOf(outline)) ?? outline.source }
        : outline,
    ),
    warnings: filled.size > 0 ? [...warnings, closing] : warnings,
  };
}

/** Returns the region inside a drawing's closed outlines. */
export function toRegion(drawing: Drawing, options: RegionOptions = {}): DrawnRegion {
  const repaired = repair(unitePainted(drawing.outlines, false), options.join, options.minSize);
  const { fitted, warnings: repairs } = fitRepaired(
    options.closesFills ? withFillsClosed(repaired, drawing) : repaired,
    options,
  );
  const closed = fitted.filter(({ path }) => path.closed);
  const {
    loops,
    contacts: allContacts,
    intact,
    redundant,
  } = weld(
    mapped(closed, ({ outline, path }) => ({ path, fill: outline.source.fill ?? { rule: "nonzero" } })),
    options.tolerance ?? FIT_TOLERANCE,
  );
  const warnings = [...repairs];
  // Painted and hatched areas touch wherever the picture has them do so, and that changes nothing.
  const isDrawn = (index: number): boolean =>
    !closed[index].outline.source.isPainted && !closed[index].outline.source.isHatch;
  const contacts = new Map([...allContacts].filter(([index]) => isDrawn(index)));
  const buried = redundant.filter(isDrawn);
  if (contacts.size > 0) {
    // Two outlines often report the same contact, so places that print alike are listed once.
    const places = [...new Map([...contacts.values()].map((place) => [formatXY(place), place])).values()];
    const effect = "where lines cross or touch, so lines inside the result are not cut";
    warnings.push(
      warning("outlines-welded", `welded ${formatCount(contacts.size, "outline")} ${effect}`, {
        places,
        groupMessage: `welded outlines ${effect}`,
      }),
    );
  }
  if (buried.length > 0) {
    warnings.push(
      warning(
        "subpath-inside-fill",
        'skipped a subpath: the fill rule fills both sides of it. To make it a hole, reverse it or use fill-rule="evenodd"',
        { places: buried.map((index) => closed[index].path.segments[0].start) },
      ),
    );
  }
  const occluded = occludedLoops(closed, intact.values());
  if (occluded.length > 0) {
    warnings.push(
      warning(
        "occluded-shape",
        "a shape cannot be seen, because it lies on its own colour or under another shape, but it is cut as a hole or island; delete it if that is not intended",
        { places: occluded },
      ),
    );
  }
  const walls = loops.map((loop): Contour => {
    const index = intact.get(loop);
    return index === undefined ? { closed: true, curves: loop.segments } : closed[index].outline;
  });
  const open = fitted.filter(({ path }) => !path.closed).map(({ path }) => path);
  return { loops, outlines: fitted.map(({ outline }) => outline), walls, open, error: maxFitError(closed), warnings };
}

export const maxFitError = (fitted: readonly FittedOutline[]): number =>
  fitted.reduce((max, { path }) => Math.max(max, path.error), 0);
