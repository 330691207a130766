/** Reads `NAME.nurbs.json`, which gives untrimmed NURBS surfaces by their degrees, knots and control points. */

import * as z from "zod";
import type { Diagnostic } from "../../core/diagnostics.js";
import { InputError, within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { versionOne } from "../../core/quantities.js";
import { listOf } from "../../core/validate.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { MAX_NURBS_DEGREE } from "../../surface/nurbs/evaluate.js";
import { MAX_CONTROL_POINTS, type Nurbs, nurbs } from "../../surface/nurbs/nurbs.js";
import { parseJson } from "../text/json.js";

/** The contents of a model file, in its own units. */
export interface ModelFile {
  readonly surfaces: Nurbs[];
  /** The geometry that the file holds only as a mesh, with nine numbers for each triangle. */
  readonly triangles: Float64Array;
  /** The file's unit in millimetres, if it names one. */
  readonly millimetres: number | undefined;
  readonly warnings: Diagnostic[];
}

const MILLIMETRES_IN = { mm: 1, cm: 10, m: 1000, in: 25.4 } as const;

const degree = z.int().min(1).max(MAX_NURBS_DEGREE);
const knots = listOf(z.number());
const controlPoint = listOf(z.number()).refine(
  (p) => p.length === 3 || p.length === 4,
  "expected [x, y, z] or [x, y, z, weight]",
);

const surfaceSchema = z.strictObject({
  name: z.string().optional(),
  degreeU: degree,
  degreeV: degree,
  knotsU: knots.optional(),
  knotsV: knots.optional(),
  points: listOf(listOf(controlPoint, 2), 2),
});

const fileSchema = z.strictObject({
  version: versionOne("NURBS files"),
  units: z.enum(["mm", "cm", "m", "in"]).optional(),
  surfaces: listOf(surfaceSchema, 1),
});

export function parseNurbsJson(text: string): ModelFile {
  if (text.trim() === "") throw new InputError("the file is empty");
  const file = parseJson(text, fileSchema);
  let size = 0;
  const surfaces = file.surfaces.map(({ name, degreeU, degreeV, knotsU, knotsV, points }, i) =>
    within(`surfaces[${i}]${name ? ` ${quote(name)}` : ""}`, () => {
      const surface = nurbs({
        degrees: [degreeU, degreeV],
        knots: [knotsU ?? evenKnots(degreeU, points.length), knotsV ?? evenKnots(degreeV, points[0].length)],
        points: points.map((row) => row.map(([x, y, z]): Vec3 => [x, y, z])),
        weights: points.map((row) => row.map((p) => p[3] ?? 1)),
      });
      size += surface.values.length / 4;
      if (size > MAX_CONTROL_POINTS)
        throw new InputError(`the file has more than ${MAX_CONTROL_POINTS} control points`);
      return surface;
    }),
  );
  return {
    surfaces,
    triangles: new Float64Array(),
    millimetres: file.units && MILLIMETRES_IN[file.units],
    warnings: [],
  };
}

/** Returns a clamped, uniform knot vector whose knots are whole numbers. */
const evenKnots = (degree: number, count: number): number[] =>
  Array.from({ length: count + degree + 1 }, (_, i) => Math.max(0, Math.min(i, count) - degree));
