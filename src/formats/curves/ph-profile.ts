/** Reads `NAME.ph.json`, which gives outlines exactly, as PH curves, lines and arcs. */

import * as z from "zod";
import { InputError, within } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { versionOne } from "../../core/quantities.js";
import { listOf } from "../../core/validate.js";
import {
  checkCoordinates,
  type Drawing,
  forcedUnits,
  type ReadOptions,
  UNNAMED_SOURCE,
} from "../../drawing/drawing.js";
import { bulgeArc, type Contour, type Curve, close, mapContour } from "../../geometry/curves/curve.js";
import { line, spansOf } from "../../geometry/curves/segment.js";
import { PhCurve } from "../../geometry/ph/ph-curve.js";
import { scaling } from "../../geometry/primitives/affine.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { DrawingBuilder } from "../drawing-builder.js";
import { parseJson } from "../text/json.js";

const MAX_COEFFICIENTS = 32;

/** A curve whose parametric speed falls to this fraction of its mean has stopped, to within rounding. */
const MIN_SPEED_RATIO = 1e-10;

const position = z.tuple([z.number(), z.number()], "expected [x, y]").transform(([x, y]) => point(x, y));
const coefficients = listOf(z.number().min(-1e6).max(1e6), 1, MAX_COEFFICIENTS);

const segmentSchema = z.discriminatedUnion(
  "type",
  [
    z
      .strictObject({ type: z.literal("ph"), u: coefficients, v: coefficients })
      .refine(({ u, v }) => u.length === v.length, "u and v must have the same number of coefficients"),
    z.strictObject({ type: z.literal("line"), to: position }),
    z.strictObject({ type: z.literal("arc"), to: position, bulge: z.number() }),
  ],
  'the type must be "ph", "line" or "arc"',
);

const contourSchema = z.strictObject({
  start: position,
  closed: z.boolean().default(false),
  segments: listOf(segmentSchema, 1),
});

const profileSchema = z.strictObject({ version: versionOne("PH profiles"), contours: listOf(contourSchema, 1) });

export function parsePhProfile(text: string, options: ReadOptions = {}): Drawing {
  const units = options.units ? forcedUnits(options.units) : { millimetres: 1, reason: "a PH profile is in mm" };
  const builder = new DrawingBuilder();
  for (const [i, given] of parseJson(text, profileSchema).contours.entries()) {
    const contour = contourOf(given, `contours[${i}]`);
    builder.add(units.millimetres === 1 ? contour : mapContour(contour, scaling(units.millimetres)), UNNAMED_SOURCE);
  }
  return { outlines: builder.outlines, units, warnings: [] };
}

function contourOf({ start, closed, segments }: z.output<typeof contourSchema>, name: string): Contour {
  let at = start;
  const curves = segments.flatMap((segment, i) =>
    within(`${name}.segments[${i}]`, () => {
      if (segment.type !== "ph") checkCoordinates({ closed, curves: [line(at, segment.to)] });
      const added = curvesOf(segment, at);
      checkCoordinates({ closed, curves: added });
      at = added[added.length - 1].end;
      return added;
    }),
  );
  return closed ? close(curves) : { closed, curves };
}

function curvesOf(segment: z.output<typeof segmentSchema>, from: Point): Curve[] {
  switch (segment.type) {
    case "line":
      return [line(from, segment.to)];
    case "arc":
      if (segment.to.x === from.x && segment.to.y === from.y) {
        throw new InputError("an arc cannot end where it starts; draw a circle as two arcs of bulge 1");
      }
      return bulgeArc(from, segment.to, segment.bulge);
    case "ph": {
      const curve = new PhCurve(from, segment.u, segment.v);
      const slowest = curve.slowestParameter();
      if (curve.speedAt(slowest) <= MIN_SPEED_RATIO * curve.length) {
        throw new InputError(
          `u and v are both zero at t = ${formatNumber(slowest)}, so the curve has no direction there`,
        );
      }
      return spansOf(curve);
    }
  }
}
