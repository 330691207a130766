/** The height map of a probed surface, for auto-levelling. */

import * as z from "zod";
import { versionOne } from "../../core/quantities.js";
import { clamp } from "../../geometry/primitives/point.js";

const coordinate = z.number().min(-1e5).max(1e5);

export const heightGridSchema = z.strictObject({
  version: versionOne("height maps"),
  /** The left, front, right and back edges of the probed area, in work coordinates. */
  area: z
    .tuple([coordinate, coordinate, coordinate, coordinate])
    .refine(([x0, y0, x1, y1]) => x1 > x0 && y1 > y0, "must run from the left front to the right back"),
  /** The surface's work Z at each point. Rows are listed from front to back, and each runs from left to right. */
  heights: z
    .array(z.array(coordinate).min(2))
    .min(2)
    .refine(
      (rows) => rows.every((row) => row.length === rows[0].length),
      "every row must have the same number of heights",
    ),
});

/** A probed surface, in work coordinates. */
export type HeightGrid = z.output<typeof heightGridSchema>;

/** Interpolates the height bilinearly. Outside the area, it returns the height at the nearest edge. */
export function heightAt({ area: [x0, y0, x1, y1], heights }: HeightGrid, x: number, y: number): number {
  const locate = (fraction: number, points: number): [number, number] => {
    const at = clamp(fraction, 0, 1) * (points - 1);
    const before = Math.min(points - 2, Math.floor(at));
    return [before, at - before];
  };
  const [column, fractionX] = locate((x - x0) / (x1 - x0), heights[0].length);
  const [row, fractionY] = locate((y - y0) / (y1 - y0), heights.length);
  const [frontHeight, backHeight] = [heights[row], heights[row + 1]].map(
    (line) => line[column] + fractionX * (line[column + 1] - line[column]),
  );
  return frontHeight + fractionY * (backHeight - frontHeight);
}
