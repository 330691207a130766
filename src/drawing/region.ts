/** Turns a drawing into the region that it bounds. The outlines are repaired, fitted, welded and nested. */

import { mapped } from "../core/collections.js";
import { type Diagnostic, warning } from "../core/diagnostics.js";
import { formatCount, formatXY } from "../core/format.js";
import { weld } from "../geometry/boolean/weld.js";
import type { Contour } from "../geometry/curves/curve.js";
import { type FittedPath, fitContour } from "../geometry/curves/fit.js";
import type { Path, Region } from "../geometry/curves/path.js";
import type { Drawing, Outline } from "./drawing.js";
import { occludedLoops } from "./occluded.js";
import { dropDuplicateLoops } from "./repair/duplicate-loops.js";
import { repair } from "./repair/repair.js";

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
  const { outlines, warnings } = repair(drawing.outlines, options.join, options.minSize);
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

/** Returns the region inside a drawing's closed outlines. */
export function toRegion(drawing: Drawing, options: RegionOptions = {}): DrawnRegion {
  const { fitted, warnings: repairs } = fitOutlines(drawing, options);
  const closed = fitted.filter(({ path }) => path.closed);
  const {
    loops,
    contacts,
    intact,
    redundant: buried,
  } = weld(
    mapped(closed, ({ outline, path }) => ({ path, fill: outline.source.fill ?? { rule: "nonzero" } })),
    options.tolerance ?? FIT_TOLERANCE,
  );
  const warnings = [...repairs];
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
