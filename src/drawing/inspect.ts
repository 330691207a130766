/** Reports what a drawing holds, and what would stand in the way of cutting it. */

import { groupBy } from "../core/collections.js";
import { type Diagnostic, groupDiagnostics, warning } from "../core/diagnostics.js";
import { areaOf, reversePath } from "../geometry/curves/path.js";
import { largestToolFor, type Reach } from "../geometry/offset/largest-tool.js";
import { type Box, boxOf } from "../geometry/primitives/box.js";
import { ORIGIN, type Point } from "../geometry/primitives/point.js";
import { boxOfDrawing, type CutIntent, type Drawing, isBlank, type Outline, pointsIn, type Units } from "./drawing.js";
import { type DrawnRegion, toRegion } from "./region.js";
import { namesOf } from "./select.js";

export type Names = ReturnType<typeof namesOf>;

/** What `hodocam inspect` reports. */
export interface Inspection {
  readonly box: Box;
  readonly units: Units;
  /** This is present if the file is a 3D model. */
  readonly model?: { readonly height: number; readonly triangles: number; readonly surfaces: number } | undefined;
  /** The outlines after repair and before welding. */
  readonly outlines: readonly Outline[];
  /** The places to drill. */
  readonly points: readonly Point[];
  readonly region: DrawnRegion;
  readonly parts: number;
  readonly holes: number;
  /** The names by which outlines can be selected, each with the number of outlines that have it. */
  readonly layers: Names;
  readonly ids: Names;
  readonly colours: Names;
  readonly fills: Names;
  readonly strokes: Names;
  /** The cuts that a drawing for the Shaper Origin states. */
  readonly intents: readonly (CutIntent & { readonly outlines: number })[];
  /** The largest tool that can follow every wall, on each side. */
  readonly largestTool: { readonly outside: Reach; readonly inside: Reach };
  /** Repeats are grouped, and the gravest come first. */
  readonly warnings: readonly Diagnostic[];
}

/** Repairs and welds a drawing, and measures it. */
export function inspect(drawing: Drawing, options: { readonly join?: number } = {}): Inspection {
  const region = toRegion(drawing, options);
  const { loops, outlines, warnings } = region;
  const parts = loops.filter((loop) => areaOf(loop) > 0).length;
  const kept = { ...drawing, outlines: [...outlines, ...drawing.outlines.filter(({ source }) => source.isPoint)] };
  const isEmpty = isBlank(kept);
  const { model } = drawing;
  const intents = drawing.outlines.flatMap(({ source }) => source.intent ?? []);
  return {
    box: isEmpty ? boxOf([ORIGIN]) : boxOfDrawing(kept),
    model: model && { height: model.height, triangles: model.triangles.length / 9, surfaces: model.surfaces.length },
    units: drawing.units,
    outlines,
    points: pointsIn(drawing.outlines),
    region,
    parts,
    holes: loops.length - parts,
    layers: namesOf(drawing.outlines, "layer"),
    ids: namesOf(drawing.outlines, "id"),
    colours: namesOf(drawing.outlines, "colour"),
    fills: namesOf(drawing.outlines, "fill"),
    strokes: namesOf(drawing.outlines, "stroke"),
    intents: [...groupBy(intents, (intent) => JSON.stringify(intent)).values()].map((same) => ({
      ...same[0],
      outlines: same.length,
    })),
    largestTool: { outside: largestToolFor(loops.map(reversePath)), inside: largestToolFor(loops) },
    warnings: groupDiagnostics([
      ...drawing.warnings,
      ...warnings,
      ...(isEmpty ? [warning("empty-drawing", "the drawing has no outlines")] : []),
    ]),
  };
}
